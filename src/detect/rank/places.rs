//! Where a table's cells and headings stood in their lines, however those were split.

use crate::detect::forest::{Features, commonest, mean, most, share, share_of};
use crate::split::Cells;
use crate::text::{Measure, Span};

/// More columns than this tell no more.
const MOST_COLUMNS: usize = 60;

pub struct Places {
    measure: Measure,
    /// For each column.
    cells: Vec<Vec<Span>>,
    headings: Vec<Vec<Span>>,
    /// The blanks between neighbouring cells, and between neighbouring headings.
    distances: [Vec<usize>; 2],
}

impl Places {
    pub fn new(measure: Measure, width: usize) -> Self {
        let columns = vec![Vec::new(); width.min(MOST_COLUMNS)];
        Self { measure, cells: columns.clone(), headings: columns, distances: Default::default() }
    }

    pub fn add_row(&mut self, sketch: &[u8], cells: &Cells) {
        locate(self.measure, sketch, cells, &mut self.cells, &mut self.distances[0]);
    }

    pub fn add_heading(&mut self, sketch: &[u8], cells: &Cells) {
        locate(self.measure, sketch, cells, &mut self.headings, &mut self.distances[1]);
    }

    pub fn describe(&self, features: &mut Features) {
        let edges = |cells: &[Span]| {
            (commonest(cells.iter().map(|it| it.start)), commonest(cells.iter().map(|it| it.end)))
        };
        let filled = || self.cells.iter().zip(&self.headings).filter(|(cells, _)| !cells.is_empty());
        let ragged = || {
            filled().map(|(cells, _)| {
                let ((_, starts), (_, ends)) = edges(cells);
                1.0 - share(starts.max(ends), cells.len())
            })
        };
        // For each heading, how far it is from being in line with its values, and whether it is over them at all.
        let headings: Vec<(usize, bool)> = filled()
            .flat_map(|(cells, headings)| {
                let (((start, _), (end, _)), extent) =
                    (edges(cells), cells.iter().copied().fold(cells[0], Span::union));
                headings.iter().map(move |it| {
                    (it.start.abs_diff(start).min(it.end.abs_diff(end)), it.overlap(extent) > 0)
                })
            })
            .collect();
        let of_headings =
            |test: fn(&(usize, bool)) -> bool| (!headings.is_empty()).then(|| share_of(&headings, test));
        features.add("ragged", mean(ragged()));
        features.add("most ragged", most(ragged()));
        features.add("headings in line", of_headings(|it| it.0 == 0));
        features.add("headings over their values", of_headings(|it| it.1));
        features.add("headings astray", headings.iter().filter(|it| !it.1 && it.0 > 0).count().min(4));
        features.add("furthest heading", headings.iter().map(|it| it.0.min(20)).max());
        let is_close = |pair: &[Vec<Span>]| {
            pair[0].last().zip(pair[1].last()).is_some_and(|(a, b)| b.start == a.end + 1)
        };
        let halves = self.headings.windows(2).zip(self.cells.windows(2));
        features.add(
            "-half headings over nothing",
            halves.filter(|(headings, cells)| is_close(headings) && cells.iter().any(Vec::is_empty)).count(),
        );
        features.add("close cells", share_of(&self.distances[0], |&distance| distance < 2));
        features.add("close headings", share_of(&self.distances[1], |&distance| distance < 2));
        features
            .add("-touching headings", self.distances[1].iter().filter(|&&distance| distance == 0).count());
    }
}

fn locate(
    measure: Measure,
    sketch: &[u8],
    cells: &Cells,
    columns: &mut [Vec<Span>],
    distances: &mut Vec<usize>,
) {
    let (mut text, mut end) = (Vec::new(), None);
    for (cell, column) in cells.iter().zip(columns).filter(|(cell, _)| !cell.is_empty()) {
        measure.sketch(cell, &mut text);
        let from = end.unwrap_or(0);
        let Some(distance) = sketch[from..].windows(text.len().max(1)).position(|part| part == text) else {
            continue;
        };
        distances.extend(end.map(|_| distance));
        column.push(Span::new(from + distance, from + distance + text.len()));
        end = Some(from + distance + text.len());
    }
}
