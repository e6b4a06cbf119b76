//! The plain way to cut one line into fields. It takes any line, and is the oracle for the fast ways.

use super::positions::{Geometry, draws_border};
use super::separators::Separators;
use crate::batch::Cells;
use crate::finding::{Flag, Trouble};
use crate::layout::{Positions, Split, Splitter};
use crate::text::{Measure, Span, is_bar};
use anyhow::Result;
use std::borrow::Cow;
use std::ops::Range;

#[derive(Clone, Debug)]
pub enum Way {
    Positions(Geometry),
    /// `edges` are all starts and ends in order; `gaps` index the stretches between them that no range covers.
    Ranges {
        ranges: Vec<(usize, usize)>,
        edges: Vec<usize>,
        gaps: Vec<usize>,
    },
    Separators(Separators),
}

/// Buffers for cutting one line after another.
#[derive(Clone, Debug, Default)]
pub struct Scratch {
    sketch: Vec<u8>,
    offsets: Vec<usize>,
    /// The bytes of each field in the line last cut.
    pub spans: Vec<Range<usize>>,
}

#[derive(Clone, Debug)]
pub struct Cutter {
    pub way: Way,
    pub measure: Measure,
    pub trims: bool,
}

impl Cutter {
    /// `rows` are some of the lines that it is to cut, from which positions learn what their fields hold.
    pub fn new(split: &Split, measure: Measure, rows: &[&str]) -> Result<Self> {
        let way = match &split.by {
            Splitter::Positions(positions) => {
                let sketches = sketches(rows, measure, &positions.borders);
                Way::Positions(Geometry::learn(
                    positions,
                    &sketches.iter().map(Vec::as_slice).collect::<Vec<_>>(),
                ))
            }
            Splitter::Ranges(ranges) => by_ranges(ranges),
            Splitter::Separated(_) => Way::Separators(Separators::new(split)?),
        };
        Ok(Self { way, measure, trims: !split.no_trim })
    }

    pub fn geometry(&self) -> Option<&Geometry> {
        if let Way::Positions(geometry) = &self.way { Some(geometry) } else { None }
    }

    /// Appends the fields of a row to `cells`.
    pub fn cut(&self, text: &str, scratch: &mut Scratch, cells: &mut Cells) -> Option<Flag> {
        let flag = self.divide(text, scratch);
        scratch.spans.iter().for_each(|span| cells.push(&self.cell(&text[span.clone()])));
        flag
    }

    pub fn cells(&self, text: &str) -> (Cells, Option<Flag>) {
        let mut cells = Cells::default();
        let flag = self.cut(text, &mut Scratch::default(), &mut cells);
        (cells, flag)
    }

    /// The value of a field that [`Self::divide`] found.
    pub fn cell<'a>(&self, raw: &'a str) -> Cow<'a, str> {
        match &self.way {
            Way::Separators(separators) => separators.cell(raw),
            _ if self.trims => raw.trim().into(),
            _ => raw.into(),
        }
    }

    /// Sets the spans of `scratch` to the bytes of each field.
    pub fn divide(&self, text: &str, scratch: &mut Scratch) -> Option<Flag> {
        match &self.way {
            Way::Separators(separators) => separators.divide(text, &mut scratch.spans),
            Way::Positions(geometry) => self.cut_by_positions(geometry, text, scratch),
            Way::Ranges { ranges, edges, gaps } => {
                self.cut_at(text, edges, scratch);
                let mut in_gaps = gaps.iter().map(|&gap| text[scratch.spans[gap].clone()].trim());
                let uncovered = in_gaps.find(|gap| !gap.is_empty());
                let offsets = &scratch.offsets;
                scratch.spans.clear();
                scratch.spans.extend(ranges.iter().map(|&(start, end)| offsets[start]..offsets[end]));
                uncovered.map(|text| Flag::new(Trouble::Uncovered, text))
            }
        }
    }

    /// Divides heading line `index` at the cuts that it has under `positions`.
    pub fn divide_heading(&self, text: &str, positions: &Positions, index: usize, scratch: &mut Scratch) {
        self.cut_at(text, &positions.cuts_in_heading(index), scratch);
        self.trim_borders(text, &positions.borders, scratch);
    }

    fn cut_at(&self, text: &str, cuts: &[usize], scratch: &mut Scratch) {
        self.measure.offsets(text, cuts, &mut scratch.offsets);
        let mut start = 0;
        scratch.spans.clear();
        for &end in scratch.offsets.iter().chain([&text.len()]) {
            scratch.spans.push(start..end);
            start = end;
        }
    }

    fn cut_by_positions(&self, geometry: &Geometry, text: &str, scratch: &mut Scratch) -> Option<Flag> {
        self.measure.sketch(text, &mut scratch.sketch);
        let intact = Geometry::blank_borders(&geometry.borders, &mut scratch.sketch);
        if !intact && let Some(flag) = self.follow_bars(geometry, text, scratch) {
            return Some(flag);
        }
        let placement = geometry.place(&scratch.sketch);
        self.cut_at(text, placement.cuts.as_ref().unwrap_or(&geometry.cuts), scratch);
        self.trim_borders(text, &geometry.borders, scratch);
        let broken_box = (!intact).then(|| (Trouble::Misfit, Span::new(0, scratch.sketch.len()), None));
        let (trouble, span, cut) = broken_box.or(placement.trouble)?;
        self.measure.offsets(text, &[span.start, span.end], &mut scratch.offsets);
        Some(Flag { cut, ..Flag::new(trouble, &text[scratch.offsets[0]..scratch.offsets[1]]) })
    }

    /// Cuts a line that has all the bars of its box, but elsewhere: the cuts move with them.
    fn follow_bars(&self, geometry: &Geometry, text: &str, scratch: &mut Scratch) -> Option<Flag> {
        let bars: Vec<usize> = memchr::memchr_iter(b'|', &self.measure.sketched(text)).collect();
        if bars.len() != geometry.borders.len() {
            return None;
        }
        let moved = |(&cut, &flexible): (&usize, &bool)| {
            let border = geometry.borders.partition_point(|&border| border <= cut).checked_sub(1);
            border.filter(|_| flexible).map_or(cut, |border| bars[border] + (cut - geometry.borders[border]))
        };
        let mut cuts: Vec<usize> = geometry.cuts.iter().zip(&geometry.flexible).map(moved).collect();
        cuts.sort_unstable();
        self.cut_at(text, &cuts, scratch);
        self.trim_borders(text, &bars, scratch);
        Some(Flag::new(
            if geometry.flexible.contains(&false) { Trouble::Guessed } else { Trouble::Repaired },
            text,
        ))
    }

    /// Narrows each field by a border's bar at either of its ends.
    fn trim_borders(&self, text: &str, borders: &[usize], scratch: &mut Scratch) {
        if borders.is_empty() {
            return;
        }
        self.measure.offsets(text, borders, &mut scratch.offsets);
        let bar_at = |at: usize| {
            let bar = text[at..].chars().next().filter(|&c| {
                (is_bar(c) || u8::try_from(c).is_ok_and(draws_border))
                    && scratch.offsets.binary_search(&at).is_ok()
            });
            bar.map(char::len_utf8)
        };
        for span in &mut scratch.spans {
            while let Some(first) =
                text[span.clone()].find(|c: char| !c.is_whitespace()).map(|at| span.start + at)
                && let Some(length) = bar_at(first)
            {
                span.start = first + length;
            }
            while let Some(last) =
                text[span.clone()].rfind(|c: char| !c.is_whitespace()).map(|at| span.start + at)
                && bar_at(last).is_some()
            {
                span.end = last;
            }
        }
    }
}

fn by_ranges(ranges: &[Span]) -> Way {
    let mut edges: Vec<usize> = ranges.iter().flat_map(|span| [span.start, span.end]).collect();
    edges.sort_unstable();
    edges.dedup();
    let index = |edge: usize| edges.partition_point(|&other| other < edge);
    let ranges: Vec<(usize, usize)> =
        ranges.iter().map(|span| (index(span.start), index(span.end))).collect();
    let mut covered = vec![false; edges.len() + 1];
    ranges.iter().for_each(|&(start, end)| covered[start + 1..=end].fill(true));
    Way::Ranges { gaps: (0..covered.len()).filter(|&stretch| !covered[stretch]).collect(), ranges, edges }
}

/// Sketches of rows without their borders.
pub fn sketches(rows: &[&str], measure: Measure, borders: &[usize]) -> Vec<Vec<u8>> {
    let sketch = |text: &&str| {
        let mut sketch = measure.sketched(text);
        Geometry::blank_borders(borders, &mut sketch);
        sketch
    };
    rows.iter().map(sketch).collect()
}
