//! The stages in order: label the lines, propose, rank, and doubt.

use super::lines::{self, Block, Given};
use super::propose::{self, Proposal};
use super::rank::{self, Ranked};
use super::sheet::Sheet;
use super::{columns, doubts};
use crate::finding::{Doubt, Finding, Fix};
use crate::layout::{Layout, Setting, Split, Table, Wrap};
use crate::parallel;
use crate::source::{Encoding, Sample};
use anyhow::Result;

/// What detection makes of a sample.
#[derive(Clone, Debug, Default)]
pub struct Detected {
    /// The layout that was given, with its table, and its split unless the user chose that.
    pub layout: Layout,
    pub doubts: Vec<Finding>,
    /// The first and last line of each table found, and which of them was taken.
    pub tables: Vec<(u64, u64)>,
    pub table: usize,
    /// A table or a piece of one may begin or end where the sample does not reach.
    pub needs_more_lines: bool,
}

/// Finds the table in a sample, whatever table `layout` has.
pub fn detect(layout: &Layout, given: &Given, sample: &Sample, encoding: Encoding) -> Result<Detected> {
    let sheet = Sheet::new(&sample.lines, layout.reading.measure(encoding), layout.lines.all);
    let mut found = Detected {
        layout: Layout { table: Some(Table::default()), ..layout.clone() },
        ..Detected::default()
    };
    if !layout.chosen.split && !layout.lines.all && propose::settings::are_settings(&sheet) {
        propose::settings::apply(&mut found.layout);
        return Ok(found);
    }
    let mut blocks = lines::blocks(&sheet, &layout.lines, given);
    found.needs_more_lines = !sample.whole && (blocks.len() != 1 || layout.lines.table.is_some());
    keep_numbered(&sheet, &mut blocks);
    let Some(taken) = take(&blocks, layout.lines.table) else {
        found.needs_more_lines = !sample.whole;
        return Ok(found);
    };
    let ranked = ranked(&sheet, &blocks[taken], layout, given)?;
    let adopted = |proposal: &Proposal| adopted(layout, &sheet, proposal, sample, encoding);
    let best = &ranked[0].proposal;
    found.layout = adopted(best);
    found.doubts = doubts::doubts(&sheet, &ranked, layout, adopted);
    found.doubts.extend(doubts::overlong_rows(&sheet, &found.layout));
    found.doubts.extend(rival_table(&sheet, &blocks, taken).filter(|_| layout.lines.table.is_none()));
    found.needs_more_lines |=
        !sample.whole && propose::first_page(&sheet, best.frame).len() < best.frame.rows.len();
    (found.tables, found.table) = (blocks.iter().map(|block| place(&sheet, block)).collect(), taken);
    Ok(found)
}

/// The likely layouts, the likeliest first, each with how it differs from that.
pub fn likely(layout: &Layout, sample: &Sample, encoding: Encoding) -> Option<Vec<(String, Layout)>> {
    let (sheet, given) =
        (Sheet::new(&sample.lines, layout.reading.measure(encoding), layout.lines.all), Given::default());
    let mut blocks = lines::blocks(&sheet, &layout.lines, &given);
    keep_numbered(&sheet, &mut blocks);
    let ranked = ranked(&sheet, &blocks[take(&blocks, layout.lines.table)?], layout, &given).ok()?;
    let named = |(index, other): (usize, &Ranked)| {
        let name = if index == 0 {
            "as detected".into()
        } else {
            doubts::difference(&sheet, &ranked[0].proposal, &other.proposal).1
        };
        (name, adopted(layout, &sheet, &other.proposal, sample, encoding))
    };
    Some(
        ranked
            .iter()
            .take_while(|other| other.chance >= doubts::CONCEIVABLE)
            .enumerate()
            .map(named)
            .collect(),
    )
}

/// A layout places its table by a line number.
fn keep_numbered(sheet: &Sheet, blocks: &mut Vec<Block>) {
    for block in blocks.iter_mut() {
        block.frames.retain(|frame| sheet.entries[frame.lines().start].line.place.known_number().is_some());
    }
    blocks.retain(|block| !block.frames.is_empty());
}

/// The table with this number, or else the first of the largest.
pub fn take(blocks: &[Block], number: Option<usize>) -> Option<usize> {
    let largest = (0..blocks.len()).rev().max_by(|&a, &b| blocks[a].size.total_cmp(&blocks[b].size));
    number.map(|number| number - 1).filter(|&index| index < blocks.len()).or(largest)
}

pub fn proposals<'a>(
    sheet: &'a Sheet,
    block: &'a Block,
    layout: &Layout,
    given: &Given,
) -> Vec<Proposal<'a>> {
    let chosen = layout.chosen.split.then_some(&layout.split);
    parallel::map(&block.frames, |frame| propose::proposals(sheet, frame, chosen, &given.cuts)).concat()
}

fn ranked<'a>(sheet: &'a Sheet, block: &'a Block, layout: &Layout, given: &Given) -> Result<Vec<Ranked<'a>>> {
    let proposals = proposals(sheet, block, layout, given);
    if layout.chosen.split {
        return Ok(rank::by_lines(proposals));
    }
    Ok(rank::ranked(rank::candidates(sheet, proposals)?))
}

/// Takes a proposal into a layout, keeping what the user set.
pub fn adopted(
    layout: &Layout,
    sheet: &Sheet,
    proposal: &Proposal,
    sample: &Sample,
    encoding: Encoding,
) -> Layout {
    let mut table = lines::table_of(sheet, proposal.frame, sample.whole);
    table.heading_mark = proposal.heading_mark.map(str::to_owned);
    table.wrap = if layout.lines.all { Wrap::None } else { proposal.wrap };
    let mut layout =
        Layout { table: Some(table), split: adopted_split(layout, &proposal.split), ..layout.clone() };
    if propose::first_page(sheet, proposal.frame).len() < proposal.frame.rows.len() && !layout.chosen.split {
        let pieces = columns::pages::pieces(&layout, sample, encoding);
        layout.table.get_or_insert_default().pieces = pieces;
    }
    let table = layout.table.get_or_insert_default();
    // The headings still showed best where the columns are.
    if layout.lines.header == Some(false) {
        (table.first_row, table.headings, table.heading_mark) = (table.first_line, Vec::new(), None);
    }
    // Lines that the user's rules drop may be fewer in the next file, so their count must not place the table.
    if sample
        .lines
        .iter()
        .find(|line| !line.is_blank())
        .is_some_and(|line| line.place.number == table.first_row)
    {
        (table.first_line, table.first_row) = (1, 1);
    }
    layout
}

fn adopted_split(layout: &Layout, found: &Split) -> Split {
    let mut split = layout.split.clone();
    let is_counted =
        !layout.lines.all && (layout.chosen.split || (split.max_fields.is_none() && !split.omit_empty));
    if !layout.chosen.split {
        split.max_fields = split.max_fields.or(found.max_fields);
        split.choose(found.by.clone());
        split.set_fields(None);
    }
    split.set_fields(split.fields().or(found.fields().filter(|_| is_counted)));
    split
}

fn rival_table(sheet: &Sheet, blocks: &[Block], taken: usize) -> Option<Finding> {
    /// A table this share of the taken one's size may be the one that was meant.
    const NEARLY: f32 = 0.5;
    let rival = (0..blocks.len())
        .find(|&other| other != taken && blocks[other].size >= NEARLY * blocks[taken].size)?;
    let fix = Fix::Set(Setting::Table, vec![(rival + 1).to_string()]);
    Some(Finding::new(Doubt::RivalTable, [place(sheet, &blocks[taken]).0]).fixed_by(fix))
}

/// A table's first line, and the last that has a number.
fn place(sheet: &Sheet, block: &Block) -> (u64, u64) {
    let mut numbers = sheet.entries[block.lines()].iter().filter_map(|entry| entry.line.place.known_number());
    let first = numbers.next().unwrap_or(1);
    (first, numbers.next_back().unwrap_or(first))
}
