//! Stage 2, for positions: from rows, and what stands over them, to columns and the boundaries between them.

pub mod body;
pub(super) mod gaps;
pub mod headings;
mod ink;
mod labels;
pub mod packed;
pub mod pages;
pub(super) mod pieces;
mod touching;

pub use ink::Ink;
pub use touching::splits_cleanly;

use super::forest;
use crate::layout::Positions;
use crate::split::Align;
use labels::Label;
use pieces::Piece;

/// How many rows may overflow through a gap for each that shows it, from bold to careful.
const TOLERANCES: [f32; 2] = [1.2, 0.15];

/// The sets of rows that may show the columns: without those that seem to overflow, and all.
pub fn clean_rows<'a>(rows: &[&'a [u8]], labels: &[Label]) -> Vec<Vec<&'a [u8]>> {
    let ink = Ink::of(rows);
    // Under the last heading, text may run on as it likes.
    let last = labels::phrases(labels).pop().filter(|last| {
        let is_usual = |edges: Option<&usize>| edges.is_some_and(|&edges| edges * 2 > rows.len());
        is_usual(ink.starts.get(last.start)) && !is_usual(ink.ends.get(last.end))
    });
    let clean = |tolerance: f32| -> Vec<&[u8]> {
        let displaced = ink.displaced(rows, tolerance, last.map_or(usize::MAX, |last| last.start));
        rows.iter().zip(displaced).filter(|(_, is_displaced)| !is_displaced).map(|(row, _)| *row).collect()
    };
    let mut sets: Vec<Vec<&[u8]>> = TOLERANCES.map(clean).into_iter().filter(|set| set.len() > 1).collect();
    sets.push(rows.to_vec());
    sets.dedup();
    sets
}

/// The pieces of some rows, and the chance that each gap between them is a boundary.
pub struct Division<'a> {
    rows: &'a [&'a [u8]],
    borders: &'a [usize],
    pieces: Vec<Piece>,
    pub chances: Vec<f32>,
}

impl<'a> Division<'a> {
    /// There is none with more pieces than a table may have columns.
    pub fn new(rows: &'a [&'a [u8]], labels: &[Label], borders: &'a [usize]) -> Option<Self> {
        let pieces = pieces::pieces(rows, labels);
        if pieces.is_empty() || pieces.len() > crate::limits::COLUMNS {
            return None;
        }
        let chance = |(features, pair): (&forest::Features, &[Piece])| match border_between(pair, borders) {
            Some(_) => 1.0,
            None => forest::GAPS.chance(features),
        };
        let chances =
            gaps::describe(rows, &pieces, labels).iter().zip(pieces.windows(2)).map(chance).collect();
        Some(Self { rows, borders, pieces, chances })
    }

    /// For each gap, whether it is a boundary more likely than not.
    pub fn likeliest(&self) -> Vec<bool> {
        let mut is_boundary: Vec<bool> = self.chances.iter().map(|&chance| chance > 0.5).collect();
        // A heading over nothing makes two gaps of one, which then share its chance.
        let gaps: Vec<usize> = (0..self.chances.len()).collect();
        for run in gaps.chunk_by(|_, &next| self.pieces[next].is_empty()) {
            let best = run.iter().copied().max_by(|&a, &b| self.chances[a].total_cmp(&self.chances[b]));
            if let Some(best) = best.filter(|_| run.iter().map(|&gap| self.chances[gap]).sum::<f32>() > 0.5) {
                is_boundary[best] = true;
            }
        }
        is_boundary
    }

    /// The likeliest gaps that make this many columns, unless that takes one that is out of the question.
    pub fn for_columns(&self, count: usize) -> Option<Vec<bool>> {
        const OUT_OF_THE_QUESTION: f32 = 0.01;
        let mut sorted = self.chances.clone();
        sorted.sort_by(|a, b| b.total_cmp(a));
        let least = *sorted.get(count.checked_sub(2)?)?;
        let is_possible = least > OUT_OF_THE_QUESTION
            && sorted.get(count - 1).is_none_or(|&next| next < 1.0 - OUT_OF_THE_QUESTION);
        is_possible.then(|| self.chances.iter().map(|&chance| chance >= least).collect())
    }

    /// The pieces joined across the gaps that are no boundary.
    pub fn columns(&self, is_boundary: &[bool]) -> Vec<Piece> {
        let indexes: Vec<usize> = (0..self.pieces.len()).collect();
        let joined = |run: &[usize]| {
            let parts = &self.pieces[run[0]..=run[run.len() - 1]];
            let [first, .., last] = parts else { return parts[0].clone() };
            let filled = parts.iter().filter(|part| !part.is_empty()).map(|part| part.span);
            let span = filled.reduce(crate::text::Span::union).unwrap_or(first.span.union(last.span));
            let labels = parts.iter().flat_map(|part| part.labels.clone()).collect();
            Piece { labels, ..Piece::new(self.rows, span, first.touches) }
        };
        indexes.chunk_by(|&gap, _| !is_boundary[gap]).map(joined).collect()
    }

    pub fn positions(&self, columns: &[Piece]) -> Positions {
        let cut = |pair: &[Piece]| {
            border_between(pair, self.borders).unwrap_or_else(|| roomiest(&pair[0], &pair[1]))
        };
        let cuts: Vec<usize> = columns.windows(2).map(cut).collect();
        let touching = cuts.iter().zip(&columns[1..]).filter(|(_, right)| right.touches).map(|(&cut, _)| cut);
        Positions {
            flexible: cuts.iter().copied().collect(),
            touching: Some(touching.collect()),
            borders: self.borders.to_vec(),
            cuts,
            ..Positions::default()
        }
    }
}

fn border_between(pair: &[Piece], borders: &[usize]) -> Option<usize> {
    let next = borders.partition_point(|&border| border < pair[0].span.end);
    borders.get(next).copied().filter(|&border| border < pair[1].span.start)
}

/// The place in a gap at which the values on both sides have room to grow, and the headings stay whole.
fn roomiest(left: &Piece, right: &Piece) -> usize {
    let (lowest, highest) = (left.span.end, right.span.start);
    let left_is_fixed = left.field.grows_left() || left.field.align == Align::Both;
    let cut = match right.field.grows_left() {
        true if left_is_fixed => lowest,
        true => (lowest + highest).div_ceil(2),
        false => highest,
    };
    let between_headings = left.heading().zip(right.heading());
    let room = between_headings.map(|(left, right)| (left.end.max(lowest), right.start.min(highest)));
    room.filter(|(from, to)| from <= to).map_or(cut, |(from, to)| cut.clamp(from, to))
}
