//! From each line's chances to the likeliest ways to read them all as one table: a title, a header, then rows.

use super::survey::Chances;
use crate::detect::forest::mean;
use std::ops::Range;

const MOST_HEADING_LINES: usize = 5;
/// How many headers, and how many changes to the rows, are offered.
const CHOICES: usize = 4;
/// A reading that costs more than this beyond the best, about one in 400, is not offered.
const MOST_COST: f32 = 6.0;
/// The same for single rows, of which there are many more.
const MOST_ROW_COST: f32 = 3.0;

/// One way to read the lines of a table. All are indexes of entries.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Frame {
    pub header: Range<usize>,
    pub rows: Vec<usize>,
    /// How much less likely it is than the likeliest, as a logarithm.
    pub cost: f32,
    /// The cost of the next best choice of a header, and of a row.
    pub header_margin: f32,
    pub row_margin: f32,
    /// It differs from the likeliest only in some rows.
    pub has_other_rows: bool,
}

impl Frame {
    pub fn certain(header: Range<usize>, rows: Vec<usize>) -> Self {
        Self { header, rows, header_margin: cost(0.0), row_margin: cost(0.0), ..Self::default() }
    }

    pub fn lines(&self) -> Range<usize> {
        let first = if self.header.is_empty() { self.rows[0] } else { self.header.start };
        first..self.rows[self.rows.len() - 1] + 1
    }
}

fn cost(chance: f32) -> f32 {
    const LEAST_CHANCE: f32 = 1e-6;
    -chance.max(LEAST_CHANCE).ln()
}

/// The cost of reading a line below the first row the other way.
fn margin(chances: Chances) -> f32 {
    (cost(chances.row) - cost(1.0 - chances.row)).abs()
}

/// The likely frames of the lines `within`, the likeliest first. There are none without a likely row.
/// No header goes on to a line that `is_parted` from the one above.
pub fn frames(
    chances: &[Chances],
    within: Range<usize>,
    needs_header: bool,
    is_parted: impl Fn(usize) -> bool,
) -> Vec<Frame> {
    if !chances[within.clone()].iter().any(|chances| chances.is_row()) {
        return Vec::new();
    }
    let mut starts = starts(chances, &within);
    starts.retain(|start| !start.header.clone().skip(1).any(&is_parted));
    if needs_header && starts.iter().any(|start| !start.header.is_empty()) {
        starts.retain(|start| !start.header.is_empty());
    }
    let least = starts[0].cost;
    let header_margin = starts.get(1).map_or(cost(0.0), |second| second.cost - least);
    let frame = |start: &Start| {
        let later = start.first_row + 1..within.end;
        let row_margin = (start.header.end.max(within.start)..within.end).map(|at| margin(chances[at]));
        Frame {
            header: start.header.clone(),
            rows: [start.first_row].into_iter().chain(later.filter(|&at| chances[at].is_row())).collect(),
            cost: start.cost - least,
            header_margin,
            has_other_rows: false,
            row_margin: row_margin.fold(cost(0.0), f32::min),
        }
    };
    let likely = starts.iter().take(CHOICES).filter(|start| start.cost - least <= MOST_COST);
    let mut frames: Vec<Frame> = likely.map(frame).collect();
    frames.extend(with_other_rows(&frames[0], chances, &within));
    frames
}

/// A header, the first row after it, and the cost of all lines if the table starts so.
struct Start {
    header: Range<usize>,
    first_row: usize,
    cost: f32,
}

/// The best start with each header and with none, the best first.
fn starts(chances: &[Chances], within: &Range<usize>) -> Vec<Start> {
    // For each line: the cost of it and those below if the rows start there or later, and where they start.
    let mut from = vec![(f32::INFINITY, 0); within.len() + 1];
    let mut below = 0.0;
    for index in within.clone().rev() {
        let (own, at) = (chances[index], index - within.start);
        let (as_row, as_other) = (cost(own.row) + below, cost(own.other) + from[at + 1].0);
        from[at] = if as_row <= as_other { (as_row, index) } else { (as_other, from[at + 1].1) };
        below += cost(own.row.max(1.0 - own.row));
    }
    let mut starts = vec![Start { header: 0..0, first_row: from[0].1, cost: from[0].0 }];
    let mut above = 0.0;
    for first in within.clone() {
        let mut total = above;
        for last in (first..within.end - 1).take(MOST_HEADING_LINES) {
            total += cost(chances[last].heading);
            let (rest, first_row) = from[last + 1 - within.start];
            starts.push(Start { header: first..last + 1, first_row, cost: total + rest });
        }
        above += cost(chances[first].other);
        if above > starts[0].cost + cost(0.0) {
            break;
        }
    }
    starts.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    starts
}

/// The frame with one of the most doubtful runs of lines read the other way, or with all of them in, or out.
fn with_other_rows(best: &Frame, chances: &[Chances], within: &Range<usize>) -> Vec<Frame> {
    let is_row = |index: &usize| best.rows.binary_search(index).is_ok();
    let doubtful =
        (best.header.end.max(within.start)..within.end).filter(|&at| margin(chances[at]) < MOST_ROW_COST);
    let doubtful: Vec<usize> = doubtful.collect();
    let runs = doubtful.chunk_by(|a, b| a + 1 == *b && is_row(a) == is_row(b));
    let least_margin = |run: &[usize]| run.iter().map(|&at| margin(chances[at])).fold(MOST_COST, f32::min);
    let mut runs: Vec<(f32, &[usize])> = runs.map(|run| (least_margin(run), run)).collect();
    runs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let changed = |&(cost, run): &(f32, &[usize])| {
        // Lines of a run that are much surer than its most doubtful stay as they are.
        let changes = |at: &usize| run.contains(at) && margin(chances[*at]) <= cost + 1.0;
        let rows = within.clone().filter(|at| is_row(at) != changes(at)).collect();
        Frame { rows, cost, has_other_rows: true, ..best.clone() }
    };
    let all_changed = |were_rows: bool| {
        let lines: Vec<usize> = doubtful.iter().copied().filter(|at| is_row(at) == were_rows).collect();
        let rows = within.clone().filter(|at| is_row(at) != lines.contains(at)).collect();
        let cost = mean(lines.iter().map(|&at| margin(chances[at])));
        Frame { rows, cost, has_other_rows: true, ..best.clone() }
    };
    let frames = runs.iter().take(CHOICES).map(changed).chain([true, false].map(all_changed));
    frames.filter(|frame| !frame.rows.is_empty() && frame.rows != best.rows).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const EITHER: Chances = Chances { other: 0.0, heading: 0.6, row: 0.4 };

    #[test]
    fn a_header_comes_before_the_rows_and_a_doubtful_one_gives_two_frames() {
        let chances = [Chances::OTHER, EITHER, Chances::ROW, Chances::HEADING, Chances::ROW, Chances::OTHER];
        let found: Vec<_> =
            frames(&chances, 0..6, false, |_| false).into_iter().map(|it| (it.header, it.rows)).collect();
        assert_eq!(found, [(1..2, vec![2, 4]), (0..0, vec![1, 2, 4])]);
    }

    #[test]
    fn a_header_that_is_asked_for_is_found() {
        let chances = [Chances { other: 0.0, heading: 0.1, row: 0.9 }, Chances::ROW, Chances::ROW];
        assert_eq!(frames(&chances, 0..3, true, |_| false)[0].header, 0..1);
    }
}
