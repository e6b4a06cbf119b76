//! Builds the candidate layouts, and chooses among them by the tables that they give.

use super::block::{self, Block};
use super::grid::{Entry, entries};
use super::labels::any_drawn;
use super::{Proposal, Settled, left_out, positional, separated, unpadded};
use crate::finding::{Doubt, Finding, Fix};
use crate::layout::{Layout, Separator, Setting, Split};
use crate::message::{counted, usage};
use crate::source::{Encoding, Sample, Source};
use crate::split::{Cells, Class, Plan, Role, Scratch, Trouble};
use crate::text::{Span, has_wide_gap, number::looks_numeric};
use anyhow::Result;

const FLAGGED_ROW: f32 = 1.0;
const REPAIRED_ROW: f32 = 0.1;
const LINE_LEFT_OUT: f32 = 0.5;
const CROWDED_CELL: f32 = 0.7;
const CROWDED_HEADING: f32 = 0.4;
const ODD_CELL: f32 = 0.4;
/// Positions are easier to correct and keep empty cells, so white space must do this much better.
const FAVOUR_OF_POSITIONS: f32 = 0.12;
/// A table with more trouble than this for each line is in doubt.
const POOR: f32 = 0.35;

/// Fills in the table, and the split unless the user chose it.
pub fn detect(settled: &mut Settled, source: &Source) -> Result<()> {
    let mut found = propose(&settled.layout, &settled.sample, source.encoding)?;
    if found.needs_more_lines && source.is_complete() && source.len() <= Sample::THOROUGH {
        settled.sample = super::sample(&settled.layout, source, Sample::THOROUGH)?;
        found = propose(&settled.layout, &settled.sample, source.encoding)?;
    }
    take(settled, found)
}

pub fn detect_in_sample(settled: &mut Settled, encoding: Encoding) -> Result<()> {
    let found = propose(&settled.layout, &settled.sample, encoding)?;
    take(settled, found)
}

fn take(settled: &mut Settled, mut found: Found) -> Result<()> {
    let layout = &mut settled.layout;
    if let Some(number) = layout.lines.table.filter(|&number| number > found.tables.len().max(1)) {
        usage!(
            "--table {number}: found only {}; --describe lists the lines of each",
            counted(found.tables.len().max(1) as u64, "table")
        );
    }
    if found.is_settings {
        layout.lines.section.get_or_insert_with(|| separated::SECTION_PATTERN.into());
        if layout.columns.names.is_empty() && layout.lines.header != Some(false) {
            layout.columns.names = ["section", "key", "value"].map(String::from).into();
        }
    }
    settled.doubts = found.proposal.doubts.clone();
    if layout.chosen.split {
        settled.doubts.retain(|doubt| doubt.cut.is_none() && !layout.split.is_positional());
    }
    // Lines that the user's rules drop may be fewer in the next file, so their count must not place the table.
    let table = &mut found.proposal.table;
    let first = settled.sample.lines.iter().find(|line| !line.is_blank());
    if first.is_some_and(|line| line.place.number == table.first_row) {
        (table.first_line, table.first_row) = (1, 1);
    }
    adopt(layout, found.proposal);
    (settled.tables, settled.table) = (found.tables, found.table);
    Ok(())
}

/// Takes a proposal into a layout, keeping what the user set.
fn adopt(layout: &mut Layout, proposal: Proposal) {
    let Proposal { table, split: found, .. } = proposal;
    let split = &mut layout.split;
    layout.table = Some(table);
    if layout.chosen.split {
        return split.set_fields(split.fields().or(found.fields()));
    }
    let fields = found.fields().filter(|_| split.max_fields.is_none() && !split.omit_empty);
    split.max_fields = split.max_fields.or(found.max_fields);
    split.choose(found.by);
    split.set_fields(fields);
}

#[derive(Clone, Default)]
struct Found {
    proposal: Proposal,
    tables: Vec<(u64, u64)>,
    table: usize,
    is_settings: bool,
    is_packed: bool,
    /// A rule or box marks out the columns.
    is_drawn: bool,
    /// Ways to divide the heading line into headings.
    heading_spans: Vec<Vec<Span>>,
    /// The one doubt that holds however the table's rows are split.
    rows_left_out: Option<Finding>,
    /// A table begins or ends somewhere that the sample does not reach.
    needs_more_lines: bool,
}

fn propose(layout: &Layout, sample: &Sample, encoding: Encoding) -> Result<Found> {
    let entries = entries(&sample.lines, layout.reading.measure(encoding), layout.lines.all);
    let header = if layout.lines.all { Some(false) } else { layout.lines.header };
    let separated = |split: Split| {
        let mut proposal = separated::propose(&entries, split, header, sample.whole);
        proposal.split.set_fields(proposal.split.fields().filter(|_| !layout.lines.all));
        Found { proposal, ..Found::default() }
    };
    if layout.chosen.split && !layout.split.is_positional() {
        return Ok(separated(layout.split.clone()));
    }
    if !layout.chosen.split {
        if let Some(proposal) = separated::settings(&entries).filter(|_| !layout.lines.all) {
            return Ok(Found { proposal, is_settings: true, ..Found::default() });
        }
        let words = unpadded::words_in_row(&entries);
        if let Some(split) = separated::delimited(&entries) {
            let mut found = separated(split);
            if words.is_some_and(|words| words >= 3 * found.proposal.split.field_count()) {
                let doubt = Finding::new(Doubt::BlanksDivideToo, [found.proposal.table.first_row]);
                found
                    .proposal
                    .doubts
                    .push(doubt.fixed_by(Fix::Set(Setting::Whitespace, vec![String::new()])));
            }
            return Ok(found);
        }
        if words.is_some() {
            return Ok(separated(Split::of(Separator::Whitespace)));
        }
        if let Some(split) = unpadded::at_wide_gaps(&entries) {
            return Ok(separated(split));
        }
    }
    let mut found = by_positions(layout, &entries, sample.whole);
    let trouble_of = |found: &Found| trouble(layout, found, sample, encoding);
    if layout.chosen.split {
        return Ok(found);
    }
    let mut least = trouble_of(&found)?;
    if least > FAVOUR_OF_POSITIONS && found.proposal.split.borders().is_empty() && !found.is_packed {
        let for_headings =
            found.heading_spans.iter().map(|spans| separated::word_for_each_heading(&found.proposal, spans));
        let in_table = for_headings.map(|mut proposal| {
            proposal.doubts.extend(found.rows_left_out.clone());
            Found { proposal, heading_spans: Vec::new(), ..found.clone() }
        });
        for by_words in in_table.chain([separated(separated::by_whitespace(&entries))]).collect::<Vec<_>>() {
            let trouble = trouble_of(&by_words).unwrap_or(f32::MAX);
            if trouble + FAVOUR_OF_POSITIONS < least
                && trouble < POOR / 2.0
                && by_words.proposal.split.field_count() > 1
            {
                (found, least) = (by_words, trouble);
            }
        }
    }
    if least > POOR && found.proposal.doubts.is_empty() {
        let first = found.proposal.table.first_row;
        found.proposal.doubts.push(Finding::new(Doubt::NoClearTable, [first]));
    }
    Ok(found)
}

fn by_positions(layout: &Layout, entries: &[Entry], whole: bool) -> Found {
    let mut blocks =
        if layout.lines.all { Vec::new() } else { block::find_all(entries, layout.lines.header) };
    let is_numbered = |index: usize| entries[index].line.place.known_number().is_some();
    let count = blocks.len();
    blocks.retain(|block| is_numbered(block.lines().start));
    let text_lines = entries.iter().filter(|entry| entry.is_text()).count();
    let is_listing = |block: &Block| {
        block.model.width() < 2
            && block.header.is_none()
            && !block.model.columns.packed
            && block.rows.len() * 2 < text_lines
    };
    if blocks.iter().all(is_listing)
        || (blocks.len() == 1 && blocks[0].rows.len() == 1 && blocks[0].header.is_none())
    {
        // With no table to be found, no line is left out.
        blocks = block::of_all_lines(entries, layout.lines.header).into_iter().collect();
    }
    let largest =
        (0..blocks.len()).rev().max_by(|&a, &b| blocks[a].size(entries).total_cmp(&blocks[b].size(entries)));
    let table = layout.lines.table.map(|number| number - 1).filter(|&index| index < blocks.len()).or(largest);
    let Some(table) = table else { return Found { needs_more_lines: !whole, ..Found::default() } };
    let place = |block: &Block| {
        (
            entries[block.lines().start].line.place.number,
            entries[..block.lines().end]
                .iter()
                .rev()
                .find_map(|entry| entry.line.place.known_number())
                .unwrap_or(0),
        )
    };
    let mut proposal = positional::propose(entries, &blocks[table], whole);
    let rows_left_out = left_out::rows_left_out(entries, &blocks[table]);
    proposal.doubts.extend(rows_left_out.clone());
    let has_rival = blocks
        .iter()
        .enumerate()
        .any(|(index, block)| index != table && block.size(entries) * 2.0 >= blocks[table].size(entries));
    if has_rival && layout.lines.table.is_none() {
        proposal.doubts.push(Finding::new(Doubt::RivalTable, [place(&blocks[table]).0]));
    }
    let needs_more_lines = !whole && (count > 1 || layout.lines.table.is_some() || count > blocks.len());
    Found {
        proposal,
        tables: blocks.iter().map(place).collect(),
        table,
        is_settings: false,
        is_packed: blocks[table].model.columns.packed,
        is_drawn: any_drawn(&blocks[table].model.labels),
        heading_spans: blocks[table].model.heading_spans(),
        rows_left_out,
        needs_more_lines,
    }
}

/// How much is wrong with the table that a proposal gives, for each line of text.
fn trouble(layout: &Layout, found: &Found, sample: &Sample, encoding: Encoding) -> Result<f32> {
    const MOST_LINES: usize = 200;
    let mut trial = layout.clone();
    adopt(&mut trial, found.proposal.clone());
    let plan = Plan::for_fields(&trial, sample, encoding)?;
    let (mut cost, mut lines, mut rows, mut scratch) = (0.0, 0, Vec::new(), Scratch::default());
    let mut left_out = 0;
    for line in super::spread(&sample.lines.iter().collect::<Vec<_>>(), MOST_LINES) {
        match plan.roles.of(line) {
            Role::Row => {
                let mut cells = Cells::default();
                let flag = plan.cut(&line.text, &mut scratch, &mut cells);
                cost += flag.map_or(0.0, |flag| {
                    if flag.trouble == Trouble::Repaired { REPAIRED_ROW } else { FLAGGED_ROW }
                });
                rows.push(cells);
            }
            // Only lines that could be rows of numbers count against a table: titles are expected.
            Role::Title | Role::Furniture | Role::Footer if found.tables.len() < 2 => {
                let words = || line.text.split_whitespace();
                let is_numeric =
                    words().filter(|word| looks_numeric(word.as_bytes())).count() * 3 >= words().count() * 2;
                left_out += usize::from(is_numeric);
                continue;
            }
            _ => continue,
        }
        lines += 1;
    }
    let width = rows.iter().map(Cells::len).max().unwrap_or(0);
    let is_numeric = |cell: &str| Class::of(cell.as_bytes()).is_numeric();
    let numeric_share = |column: usize| {
        let filled = rows.iter().map(|cells| cells.get(column));
        let (numbers, words): (Vec<&str>, Vec<&str>) = filled
            .filter(|cell| Class::of(cell.as_bytes()) != Class::Mark)
            .partition(|cell| is_numeric(cell));
        // One word that keeps standing in for a number is a placeholder, and nothing is odd there.
        let has_placeholder = words.len() > 2
            && numbers.len() > 1
            && words.iter().all(|word| *word == words[0])
            && Class::of(words[0].as_bytes()) == Class::Word;
        if has_placeholder { 0.5 } else { numbers.len() as f32 / (numbers.len() + words.len()).max(1) as f32 }
    };
    let shares: Vec<f32> = (0..width).map(numeric_share).collect();
    for cells in &rows {
        let is_crowded = |cell: &str| {
            cell.contains(' ')
                && (width == 1
                    || has_wide_gap(cell.as_bytes())
                    || cell.split(' ').all(|word| looks_numeric(word.as_bytes())))
        };
        let is_odd = |(cell, &share): (&str, &f32)| {
            Class::of(cell.as_bytes()) != Class::Mark
                && if is_numeric(cell) { share < 0.5 } else { share > 0.5 }
        };
        let is_short = !trial.split.is_positional() && cells.len() < width;
        cost += CROWDED_CELL
            * f32::from(cells.iter().any(is_crowded) && !(found.is_drawn && trial.split.is_positional()))
            + ODD_CELL * f32::from(cells.iter().zip(&shares).any(is_odd))
            + FLAGGED_ROW * f32::from(is_short);
    }
    let mut headings = plan
        .layout
        .headings()
        .iter()
        .enumerate()
        .map(|(index, line)| plan.cut_heading(line, index, &mut scratch));
    if headings.any(|cells| cells.iter().any(|heading| has_wide_gap(heading.as_bytes()))) && !found.is_drawn {
        cost += CROWDED_HEADING * lines as f32;
    }
    Ok((cost + LINE_LEFT_OUT * left_out as f32) / (lines + left_out).max(1) as f32)
}

/// Other likely layouts, each with what is different about it.
pub fn runners_up(settled: &Settled, encoding: Encoding) -> Vec<(String, Layout)> {
    let (layout, sample) = (&settled.layout, &settled.sample);
    let entries = entries(&sample.lines, layout.reading.measure(encoding), layout.lines.all);
    let mut found: Vec<(String, Layout)> = Vec::new();
    let mut offer = |name: String, change: &dyn Fn(&mut Layout)| {
        let mut other = Layout { columns: Default::default(), ..layout.clone() };
        other.chosen.split = false;
        change(&mut other);
        let is_same = |known: &Layout| {
            known.split.method() == other.split.method()
                && known.split.cuts() == other.split.cuts()
                && known.table == other.table
        };
        if !is_same(layout)
            && !found.iter().any(|(_, known)| is_same(known))
            && super::survey(&mut other, sample, encoding).is_ok()
        {
            other.chosen.split = true;
            found.push((name, other));
        }
    };
    for cut in settled.doubts.iter().filter_map(|doubt| doubt.cut).take(4) {
        let has_it = layout.split.cuts().contains(&cut);
        let name = format!("{} a boundary at {cut}", if has_it { "without" } else { "with" });
        offer(name, &|other| _ = other.split.positions_mut().map(|positions| positions.toggle_cut(cut)));
    }
    offer("by positions".into(), &|other| {
        adopt(other, by_positions(layout, &entries, sample.whole).proposal)
    });
    let roles = crate::split::Roles::new(layout).ok();
    let is_row = |entry: &&Entry| roles.as_ref().is_some_and(|roles| roles.of(entry.line) == Role::Row);
    let strips = super::ink::Ink::of(
        &entries.iter().filter(is_row).map(|entry| &entry.sketch[..]).collect::<Vec<_>>(),
    )
    .strips();
    for (name, least) in [("a boundary in every blank stretch", 1), ("boundaries only in wide gaps", 2)] {
        let cuts =
            || strips.windows(2).filter(|pair| pair[1].start >= pair[0].end + least).map(|pair| pair[0].end);
        offer(name.into(), &|other| other.split.set_cuts(cuts()));
    }
    offer("by white space".into(), &|other| {
        other.split.separate_at(Separator::Whitespace);
        other.split.max_fields =
            layout.headings().last().map(|heading| heading.split_whitespace().count().max(1));
    });
    found
}
