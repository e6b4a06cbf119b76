//! A found block as a proposal: its rules for lines, its boundaries and its doubts.

use super::Proposal;
use super::block::Block;
use super::columns::heading_cuts;
use super::gaps::Piece;
use super::grid::Entry;
use super::labels::{any_drawn, phrases};
use super::model::Fit;
use super::touching::parts_letters;
use crate::finding::{Doubt, Finding, Fix};
use crate::layout::{Split, Table, Wrap};
use crate::split::{Class, likeness};
use crate::text::{Span, number::looks_numeric, spans_between, words};
use std::collections::{BTreeSet, HashSet};

/// More lines than this after a table in a partial sample are not a footer.
const LONGEST_FOOTER: usize = 30;

pub fn propose(entries: &[Entry], block: &Block, whole: bool) -> Proposal {
    let header_lines = block.header.as_ref().map_or(&[][..], |header| &header.lines);
    let mut table = table_of(entries, header_lines, &block.rows, whole);
    table.heading_mark = block.header.as_ref().and_then(|header| header.mark).map(str::to_owned);
    table.wrap = block.wrap;
    let columns = &block.model.columns;
    let mut split = columns.split.clone();
    let sketches = block.header.iter().flat_map(|header| header.sketches(entries));
    let in_headings: Vec<Vec<usize>> =
        sketches.map(|sketch| heading_cuts(&block.model.blanked(&sketch).0, columns)).collect();
    let entry = |(index, &cut): (usize, &usize)| {
        [cut].into_iter().chain(in_headings.iter().map(|cuts| cuts[index])).collect::<Vec<_>>()
    };
    split.heading_cuts = split
        .cuts
        .iter()
        .enumerate()
        .map(entry)
        .filter(|entry| entry.iter().any(|&at| at != entry[0]))
        .collect();
    Proposal { doubts: doubts(entries, block), table, split: Split::of(split) }
}

/// The rules that make exactly `rows` the rows, as far as rules can.
pub fn table_of(entries: &[Entry], header: &[usize], rows: &[usize], whole: bool) -> Table {
    let number = |index: usize| entries[index].line.place.number;
    let text = |index: usize| entries[index].line.text.trim_end().to_owned();
    let first_row =
        header.last().map_or_else(|| rows.first().map_or(1, |&row| number(row)), |&last| number(last) + 1);
    let mut table = Table {
        first_line: header.first().map_or(first_row, |&first| number(first)),
        first_row,
        headings: header.iter().map(|&index| entries[index].line.text.to_string()).collect(),
        ..Table::default()
    };
    let (Some(&first), Some(&last)) = (header.last().or(rows.first()), rows.last()) else { return table };
    let is_noise = |index: &usize| {
        let entry = &entries[*index];
        entry.is_text()
            && rows.binary_search(index).is_err()
            && !header.iter().any(|&line| entries[line].reads_like(entry))
    };
    let mut noise: Vec<usize> = (first..last).filter(is_noise).collect();
    let mut after: Vec<usize> = (last..entries.len()).filter(is_noise).collect();
    let row_marks: HashSet<&str> = rows.iter().filter_map(|&index| entries[index].comment_mark()).collect();
    let marks = (0..entries.len()).filter(is_noise).filter_map(|index| entries[index].comment_mark());
    let marks: BTreeSet<&str> = marks.filter(|mark| !row_marks.contains(mark)).collect();
    let is_comment = |index: &usize| entries[*index].comment_mark().is_some_and(|mark| marks.contains(mark));
    table.comments = marks.iter().map(|&mark| mark.to_owned()).collect();
    noise.retain(|index| !is_comment(index));
    after.retain(|index| !is_comment(index));
    if noise.is_empty() && after.is_empty() {
        return table;
    }
    if !whole && after.len() <= LONGEST_FOOTER {
        noise.append(&mut after);
    }
    // Text that a row could have too is no rule: such a line stays a row, and the check flags it.
    let mut known: HashSet<String> = rows.iter().map(|&index| likeness(&entries[index].line.text)).collect();
    table.furniture = noise
        .into_iter()
        .map(text)
        .filter(|text| known.insert(likeness(text)))
        .map(|text| text.trim_start().to_owned())
        .collect();
    let furniture: HashSet<String> = table.furniture.iter().map(|text| likeness(text)).collect();
    if let Some(&end) =
        after.iter().find(|&&index| !furniture.contains(&likeness(&text(index)))).filter(|_| whole)
    {
        (table.last_line, table.ends_before) = (Some(number(end) - 1), Some(text(end)));
    }
    table
}

/// What hints that a column is really several, or part of another.
fn suspicion(entries: &[Entry], block: &Block, index: usize, piece: &Piece) -> Option<&'static str> {
    let (field, rows) = (&piece.field, super::spread(&block.rows, 60));
    let cells = || {
        rows.iter().filter_map(|&row| Some(piece.span.ink(&entries[row].sketch)?.of(&entries[row].sketch)))
    };
    let is_several_numbers = |cell: &&[u8]| {
        let numbers = || words(cell).map(|word| word.of(cell)).filter(|word| looks_numeric(word));
        (cell.contains(&b' ') && numbers().count() == words(cell).count())
            || numbers().filter(|number| number.contains(&b'.')).count() > 1
    };
    let is_inner = index > 0 && index + 1 < block.model.width();
    Some(match () {
        _ if any_drawn(&piece.labels) => return None,
        _ if field.wide_spaced * 3 > field.rows
            && field.wide_spaced > 1
            && !cells().any(|cell| cell.ends_with(b" .")) =>
        {
            "has wide gaps inside its cells, so it may be several columns"
        }
        _ if cells().filter(is_several_numbers).count() * 3 > rows.len() => {
            "has several numbers in a cell, so it may be several columns"
        }
        _ if phrases(&piece.labels).len() > 1 => {
            "stands under several headings, so it may be several columns"
        }
        _ if is_inner
            && piece.labels.is_empty()
            && block.header.is_some()
            && !is_under_heading(block, piece) =>
        {
            "has no heading, so it may be part of its neighbour"
        }
        _ if is_inner
            && block.header.is_none()
            && field.filled <= 2
            && field.rows >= 20
            && !field.is_numeric() =>
        {
            "is nearly empty, so it may be part of its neighbour"
        }
        _ if index > 0
            && (1..=2).contains(&field.filled)
            && field.rows >= 10
            && block.model.columns.pieces[index - 1].field.filled + field.filled == field.rows =>
        {
            "is filled just where its neighbour is empty, so some rows may be shifted"
        }
        _ => return None,
    })
}

fn is_under_heading(block: &Block, piece: &Piece) -> bool {
    block.model.labels.iter().any(|label| label.span.overlap(piece.span) > 0)
}

/// Rows with words in several columns of numbers and no number in any, such as a message in a log.
fn strangers(entries: &[Entry], block: &Block) -> Option<Finding> {
    let columns = &block.model.columns;
    let numeric: Vec<Span> = spans_between(&columns.split.cuts)
        .zip(&columns.pieces)
        .filter(|(_, piece)| piece.field.is_numeric())
        .map(|(span, _)| span)
        .collect();
    let is_stranger = |entry: &&Entry| {
        let mut classes =
            numeric.iter().filter_map(|span| Some(Class::of(span.ink(&entry.sketch)?.of(&entry.sketch))));
        classes.clone().all(|class| !class.is_numeric())
            && classes.any(|class| class == Class::Word)
            && block.model.fit(entry) == Fit::No
            && block.model.heading(&entry.sketch).headed > 1
    };
    let rows = block.rows.iter().map(|&index| &entries[index]);
    let numbers: Vec<u64> =
        rows.filter(is_stranger).filter_map(|entry| entry.line.place.known_number()).collect();
    (!numbers.is_empty() && block.wrap == Wrap::None)
        .then(|| Finding::new(Doubt::Strangers, numbers.clone()).fixed_by(Fix::LeaveOut(numbers)))
}

/// The check passes every row at a cut where fields touch, so one that may only part a word is doubted here.
fn cuts_through_words(entries: &[Entry], block: &Block) -> Option<Finding> {
    let columns = &block.model.columns;
    if columns.packed || any_drawn(&block.model.labels) {
        return None;
    }
    let rows = super::spread(&block.rows, 400);
    columns.split.touching.iter().flatten().find_map(|&cut| {
        let around = |row: usize| entries[row].sketch.get(cut - 1..=cut).unwrap_or(b"  ");
        let never_shows = rows.iter().all(|&row| around(row).iter().all(u8::is_ascii_alphanumeric));
        let row = rows.iter().find(|&&row| never_shows || parts_letters(&entries[row].sketch, cut))?;
        let line = entries[*row].line.place.known_number()?;
        Some(Finding::new(Doubt::MayCutWord(cut), [line]).at_cut(cut).fixed_by(Fix::ToggleCut(cut)))
    })
}

fn doubts(entries: &[Entry], block: &Block) -> Vec<Finding> {
    let columns = &block.model.columns;
    let mut doubts = Vec::new();
    let first_line = entries[block.rows[0]].line.place.number;
    if columns.packed {
        doubts.push(Finding::new(Doubt::Packed, [first_line]));
    }
    for &position in &columns.close_calls {
        let doubt = Doubt::Gap { position, is_cut: columns.split.cuts.contains(&position) };
        doubts.push(Finding::new(doubt, [first_line]).at_cut(position).fixed_by(Fix::ToggleCut(position)));
    }
    doubts.extend(cuts_through_words(entries, block));
    let suspects =
        columns.pieces.iter().enumerate().filter(|_| !columns.packed && columns.split.borders.is_empty());
    let suspicion = |(index, piece): (usize, &Piece)| Some((index, suspicion(entries, block, index, piece)?));
    for (index, why) in suspects.filter_map(suspicion).take(1) {
        doubts.push(Finding::new(Doubt::Column { index, why }, [first_line]).in_column(index));
    }
    doubts.extend(strangers(entries, block));
    doubts
}
