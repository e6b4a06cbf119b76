//! The kinds of line that a layout cuts, and where the fields of each go in a row.

use super::cutter::Cutter;
use super::habits::Habits;
use super::roles::Roles;
use super::steps::Steps;
use crate::batch::Role;
use crate::layout::{Layout, Origin, Wrap};
use crate::source::{Line, Sample};
use std::ops::Range;

/// One kind of line that gives fields to a row.
#[derive(Clone, Debug)]
pub struct Part {
    pub origin: Origin,
    pub cutter: Cutter,
    /// How many fields a line has.
    pub count: usize,
    /// Where its last fields go among those of a row: all, none for a type that is not written, and all
    /// but the first for a folded block that repeats its key.
    pub fields: Range<usize>,
    pub habits: Habits,
}

/// Where the split of each part comes from. That of a row's first line is the first.
pub fn origins(layout: &Layout) -> Vec<Origin> {
    let records = &layout.records;
    if let Some(&row_type) = records.written_types().last() {
        let others = (0..records.types.len()).filter(|&index| index != row_type);
        return [row_type].into_iter().chain(others).map(Origin::Type).collect();
    }
    let later: Vec<Origin> = match records.lines {
        Some(lines) => (0..lines - 1).map(Origin::LaterLine).collect(),
        None => (0..layout.pieces().len()).map(Origin::Piece).collect(),
    };
    [Origin::First].into_iter().chain(later).collect()
}

/// For each of `origins`, the fields that it gives, when `leading` fields of headings stand first.
pub fn field_ranges(layout: &Layout, origins: &[Origin], leading: usize) -> Vec<Range<usize>> {
    let (mut ranges, mut next) = (vec![0..0; origins.len()], leading);
    let mut place = |count: usize| {
        next += count;
        next - count..next
    };
    let count = |origin: Origin| layout.split_of(origin).field_count();
    if layout.records.has_types() {
        for origin in layout.records.written_types().into_iter().map(Origin::Type) {
            let index = origins.iter().position(|&own| own == origin).unwrap_or(0);
            if ranges[index].is_empty() {
                ranges[index] = place(count(origin));
            }
        }
        return ranges;
    }
    for (index, &origin) in origins.iter().enumerate() {
        ranges[index] = match origin {
            Origin::First if layout.wrap() == Wrap::Pairs => place(layout.records.labels.len().max(1)),
            Origin::Piece(piece) if layout.wrap() == Wrap::Folded => {
                place(count(origin) - usize::from(repeats_key(layout, piece)))
            }
            Origin::Piece(_) => ranges[0].clone(),
            _ => place(count(origin)),
        };
    }
    ranges
}

/// Whether a folded block starts with the first block's first column: it has no heading, or the same.
fn repeats_key(layout: &Layout, piece: usize) -> bool {
    let piece = &layout.pieces()[piece];
    let first_heading = |line: &str, cuts: &[usize]| {
        line.chars().take(cuts.first().map_or(0, |&cut| cut)).collect::<String>()
    };
    let own = first_heading(&piece.heading, &piece.positions.cuts);
    let first = layout.headings().first().map(|line| first_heading(line, layout.split.cuts()));
    !piece.positions.cuts.is_empty()
        && (own.trim().is_empty() || first.is_some_and(|first| first.trim() == own.trim()))
}

/// The sampled lines of each of `count` parts, and the shapes of a record's lines if it has several.
pub fn sampled_lines<'a>(
    layout: &Layout,
    roles: &Roles,
    sample: &'a Sample,
    count: usize,
) -> (Vec<Vec<&'a str>>, Steps) {
    let mut by_part = vec![Vec::new(); count];
    let is_cut = |line: &&Line| matches!(roles.of(line), Role::Row | Role::Parent | Role::OtherType);
    let lines = sample.lines.iter().filter(is_cut);
    if layout.records.lines.is_none() || layout.records.has_types() {
        lines.for_each(|line| {
            roles.part_of(line).into_iter().for_each(|part| by_part[part].push(&*line.text))
        });
        return (by_part, Steps::default());
    }
    // Only in the unbroken run at the start is it known which line of a record each is.
    let numbered = sample.lines.iter().take_while(|line| line.place.known_number().is_some());
    let lines: Vec<&str> = numbered
        .filter(|line| is_cut(line) || counts_blank_lines(layout) && line.is_blank())
        .map(|line| &*line.text)
        .collect();
    let steps = Steps::learn(count, &lines);
    for record in steps.records(count, &lines).filter(|record| record.len() == count) {
        by_part.iter_mut().zip(record).for_each(|(lines, line)| lines.push(*line));
    }
    (by_part, steps)
}

/// In described data, a line of a record may have no value at all.
pub fn counts_blank_lines(layout: &Layout) -> bool {
    layout.split.method() == crate::layout::Method::Ranges
}
