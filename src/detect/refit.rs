//! Finds a stored layout's table in a file that may have other titles and more rows.

use super::columns::pages;
use crate::finding::{Finding, Misfit};
use crate::layout::{Layout, Piece, Table, Wrap};
use crate::scan::{Control, find_line};
use crate::source::{Line, Place, Sample, Source};
use crate::split::{Cells, Class, Plan, Role, Scratch, likeness};
use anyhow::Result;

pub fn refit(layout: &mut Layout, source: &Source, sample: &Sample) -> Result<Vec<Finding>> {
    let mut doubts = Vec::new();
    let wants_header = layout.lines.header;
    let Some(mut table) = layout.table.take().filter(|_| !layout.lines.all) else { return Ok(doubts) };
    let numbered: Vec<&Line> =
        sample.lines.iter().filter(|line| line.place.known_number().is_some() && !line.is_blank()).collect();
    let is_positional = layout.split.is_positional();
    doubts.extend(find_headings(&mut table, &numbered, is_positional));
    match wants_header {
        Some(false) => (table.first_row, table.headings) = (table.first_line, Vec::new()),
        Some(true) if table.headings.is_empty() => {
            if let Some(line) = numbered.iter().find(|line| line.place.number >= table.first_row) {
                (table.first_line, table.first_row) = (line.place.number, line.place.number + 1);
                table.headings = vec![line.text.to_string()];
            }
        }
        _ => {}
    }
    learn_page_titles(&mut table, &numbered);
    find_end(&mut table, source, &numbered)?;
    layout.table = Some(table);
    find_pieces(layout, source, sample);
    doubts.extend(check_fields(layout, source, sample)?);
    Ok(doubts)
}

/// Moves the table to where its headings are now. Says what is wrong if they are gone or have moved sideways.
fn find_headings(table: &mut Table, lines: &[&Line], is_positional: bool) -> Option<Finding> {
    let first = table.headings.first()?;
    let reads_like = |line: &&Line| line.text.split_whitespace().eq(first.split_whitespace());
    let in_place = lines.iter().position(|line| line.place.number == table.first_line && reads_like(line));
    let found = in_place.or_else(|| lines.iter().position(reads_like));
    let start = found.or_else(|| lines.iter().position(|line| line.place.number >= table.first_line))?;
    let now: Vec<&&Line> = lines[start..].iter().take(table.headings.len()).collect();
    let is_same = now.iter().zip(&table.headings).all(|(line, old)| {
        if is_positional {
            line.text.trim_end() == old.trim_end()
        } else {
            line.text.split_whitespace().eq(old.split_whitespace())
        }
    });
    (table.first_line, table.first_row) = (now[0].place.number, now[now.len() - 1].place.number + 1);
    table.headings = now.iter().map(|line| line.text.to_string()).collect();
    (!is_same).then(|| Finding::new(Misfit::OtherHeadings, [table.first_line]))
}

/// Another file's pages change their widths elsewhere. Pieces that are still in place keep the cuts that they were given.
fn find_pieces(layout: &mut Layout, source: &Source, sample: &Sample) {
    let is_in_place = |piece: &Piece| {
        let line = sample.lines.iter().find(|line| line.place.known_number() == Some(piece.first_line));
        line.is_some_and(|line| line.text == piece.heading)
    };
    if layout.wrap() != Wrap::Folded && !layout.pieces().iter().all(is_in_place) {
        layout.table.get_or_insert_default().pieces.clear();
        layout.table.get_or_insert_default().pieces = pages::pieces(layout, sample, source.encoding);
    }
}

/// A paged report's titles change with its month, so those above the table count too if they recur.
fn learn_page_titles(table: &mut Table, lines: &[&Line]) {
    if table.furniture.is_empty() {
        return;
    }
    let (above, below) = lines.split_at(lines.partition_point(|line| line.place.number < table.first_line));
    let mut known: std::collections::HashSet<String> =
        table.furniture.iter().map(|text| likeness(text)).collect();
    let is_before_header = |at: usize| {
        below[at..]
            .iter()
            .take(12)
            .any(|line| table.headings.first().is_some_and(|first| *first == line.text))
    };
    let recurring: std::collections::HashSet<String> = (table.headings.len()..below.len())
        .filter(|&at| is_before_header(at))
        .map(|at| likeness(&below[at].text))
        .collect();
    for title in above
        .iter()
        .rev()
        .take(10)
        .map(|line| line.text.trim())
        .filter(|text| text.contains(char::is_alphabetic))
    {
        if recurring.contains(&likeness(title)) && known.insert(likeness(title)) {
            table.furniture.push(title.to_owned());
        }
    }
}

fn find_end(table: &mut Table, source: &Source, lines: &[&Line]) -> Result<()> {
    let Some(text) = &table.ends_before else { return Ok(()) };
    let wanted = likeness(text);
    let is_unmoved = lines
        .iter()
        .any(|line| Some(line.place.number - 1) == table.last_line && line.text.trim() == text.trim());
    if !is_unmoved {
        source.spool_whole()?;
        // Without a letter a row could look the same, so then only the very text will do.
        let is_end = |line: &Line| match text.contains(char::is_alphabetic) {
            true => {
                line.text
                    .trim_start()
                    .chars()
                    .next()
                    .is_some_and(|first| first.is_ascii_digit() || wanted.starts_with(first))
                    && likeness(&line.text) == wanted
            }
            false => line.text.trim() == text.trim(),
        };
        let found = find_line(source, Place::START, &Control::default(), |line| {
            line.place.number >= table.first_row && is_end(line)
        })?;
        table.last_line = found.map(|line| line.place.number - 1);
    }
    Ok(())
}

/// Says what is wrong if the rows no longer have the fields that the layout was made for.
fn check_fields(layout: &Layout, source: &Source, sample: &Sample) -> Result<Option<Finding>> {
    // Their lines are not all cut alike, and the pass over the file holds each to its own part.
    if layout.records.lines.is_some() || layout.records.has_types() || layout.wrap() == Wrap::Pairs {
        return Ok(None);
    }
    let plan = Plan::for_fields(layout, sample, source.encoding)?;
    let cut = |line: &Line| {
        let mut cells = Cells::default();
        plan.cut(&line.text, &mut Scratch::default(), &mut cells);
        cells
    };
    let lines: Vec<&Line> =
        sample.lines.iter().filter(|line| plan.roles.of(line) == Role::Row).take(200).collect();
    let Some(first) = lines.first().map(|line| line.place.number) else {
        return Ok(sample
            .lines
            .iter()
            .any(|line| plan.roles.of(line).is_detected_text())
            .then(|| Finding::new(Misfit::NoRows, [])));
    };
    let rows: Vec<Cells> = lines.into_iter().map(cut).collect();
    if !layout.split.is_positional() {
        let is_undivided = layout.split.field_count() > 1 && rows.iter().all(|cells| cells.len() <= 1);
        return Ok(is_undivided.then(|| Finding::new(Misfit::NoSeparator, [first])));
    }
    let numbers = layout.split.positions().map_or(&[][..], |positions| &positions.numbers);
    let holds_numbers = |line: &&Line| {
        let cells = cut(line);
        let is_number = |number: &usize| {
            Class::of(cells.get(number.saturating_sub(1)).trim().as_bytes()) == Class::Number
        };
        !numbers.is_empty() && numbers.iter().all(is_number)
    };
    // Without headings only a line number places the table, and this file may have fewer titles.
    let last_title = sample.lines.iter().rfind(|line| plan.roles.of(line) == Role::Title);
    if let Some(line) = last_title.filter(|_| layout.headings().is_empty()).filter(holds_numbers) {
        return Ok(Some(Finding::new(Misfit::RowAbove, [line.place.number])));
    }
    let is_heading = |line: &&Line| layout.headings().first().is_some_and(|first| *first == line.text);
    let mut footers = sample.lines.iter().filter(|line| plan.roles.of(line) == Role::Footer);
    if let Some(line) = footers.find(is_heading).filter(|_| layout.lines.table.is_none()) {
        return Ok(Some(Finding::new(Misfit::HeadingsAgain, [line.place.number])));
    }
    let lost_numbers = |&&number: &&usize| {
        let cells = || rows.iter().map(|cells| cells.get(number.saturating_sub(1)).trim());
        let classes = || cells().map(|cell| Class::of(cell.as_bytes())).filter(|&class| class != Class::Mark);
        classes().filter(|&class| class != Class::Number).count() * 2 > classes().count()
    };
    let lost: Vec<&usize> = numbers.iter().filter(lost_numbers).collect();
    let is_short = numbers.len() > 1
        && numbers
            .iter()
            .all(|number| rows.iter().all(|cells| cells.get(number.saturating_sub(1)).is_empty()));
    if is_short {
        return Ok(Some(Finding::new(Misfit::NumbersEmpty, [first])));
    }
    Ok((!lost.is_empty())
        .then(|| Finding::new(Misfit::NumbersGone(lost.into_iter().copied().collect()), [first])))
}
