//! Records of a fixed number of lines, found by a period in the lines' shapes.

use super::alike::Outline;
use super::page::{Page, indent, share, without_page_titles};
use crate::detect::Settled;
use crate::layout::Layout;
use crate::source::Line;
use crate::split::{Steps, kind_of};
use crate::text::Measure;
use anyhow::Result;
use std::ops::Range;

const LONGEST_PERIOD: usize = 24;
const POSITIONS_COMPARED: usize = 160;
/// The period is told from this many lines.
const LINES_COMPARED: usize = 600;
/// Lines of one kind differ in at most this share of the widest line's positions.
const ALIKE: f32 = 0.22;
const MOST_OF_INK: f32 = 0.8;
/// A record's first line differs from its neighbour in this many positions, and this many times as much as from its like.
const CLEAR_DIFFERENCE: f32 = 4.0;
const CONTRAST: f32 = 3.0;

/// The kind of character at each position. A single blank between letters counts as one, since words vary in length.
type Shape = [u8; POSITIONS_COMPARED];

fn shape(text: &str) -> Shape {
    let mut shape = [kind_of(b' '); POSITIONS_COMPARED];
    shape.iter_mut().zip(text.chars()).for_each(|(kind, c)| *kind = kind_of(u8::try_from(c).unwrap_or(b'a')));
    for at in 1..POSITIONS_COMPARED - 1 {
        if shape[at - 1] == kind_of(b'a') && shape[at + 1] == kind_of(b'a') {
            shape[at] = kind_of(b'a');
        }
    }
    shape
}

/// The positions that pass a test. Counted in a byte, which the compiler does for many positions at once.
fn count(a: &Shape, b: &Shape, test: impl Fn(u8, u8) -> bool) -> f32 {
    a.iter().zip(b).fold(0u8, |count, (&a, &b)| count.wrapping_add(test(a, b).into())).into()
}

fn distance(a: &Shape, b: &Shape) -> f32 {
    count(a, b, |a, b| a != b)
}

pub struct Shapes<'a> {
    lines: Vec<&'a Line<'static>>,
    shapes: Vec<Shape>,
    /// The most by which lines of one kind differ.
    tolerance: f32,
}

impl<'a> Shapes<'a> {
    pub fn new(page: &'a Page) -> Self {
        let lines = without_page_titles(&page.leading_texts());
        let mut widths: Vec<usize> =
            lines.iter().map(|line| line.text.trim_end().len().min(POSITIONS_COMPARED)).collect();
        widths.sort_unstable();
        let wide = widths.get(widths.len() * 9 / 10).copied().unwrap_or(0);
        Self {
            shapes: lines.iter().map(|line| shape(&line.text)).collect(),
            lines,
            tolerance: ALIKE * wide as f32,
        }
    }

    fn between(&self, a: usize, b: usize) -> f32 {
        distance(&self.shapes[a], &self.shapes[b])
    }

    /// Two short lines are near each other whatever they hold, so most of their ink must agree too.
    fn are_alike(&self, a: usize, b: usize) -> bool {
        let (a, b, blank) = (&self.shapes[a], &self.shapes[b], kind_of(b' '));
        let ink = || count(a, b, |a, b| (a != blank) | (b != blank));
        distance(a, b) <= self.tolerance && distance(a, b) <= MOST_OF_INK * ink()
    }

    /// The runs of at least two records in which each line is like the one a period further.
    fn runs(&self, period: usize, within: usize) -> Vec<Range<usize>> {
        let is_alike: Vec<bool> = (period..within).map(|at| self.are_alike(at - period, at)).collect();
        let mut start = 0;
        let run = |same: &[bool]| {
            start += same.len();
            (same[0] && same.len() >= period).then(|| start - same.len()..start + period)
        };
        is_alike.chunk_by(|a, b| a == b).filter_map(run).collect()
    }

    /// The shortest period that explains most of the lines, or all from some line to the end.
    pub fn period(&self) -> Option<usize> {
        let within = self.lines.len().min(LINES_COMPARED);
        (2..=LONGEST_PERIOD.min(within / 2)).find(|&period| {
            let runs = self.runs(period, within);
            let Some(longest) = runs.iter().max_by_key(|run| run.len()) else { return false };
            let is_long =
                longest.len() >= 3 * period || (longest.len() == within && self.follows_gap(period));
            let is_most = share(runs.iter().map(Range::len).sum(), within) > 0.6 || longest.end + 2 >= within;
            is_long
                && is_most
                && self.has_contrast(period, longest.clone())
                && !self.is_other_structure(period, longest.clone())
        })
    }

    fn follows_gap(&self, at: usize) -> bool {
        self.lines[at].place.number > self.lines[at - 1].place.number + 1
    }

    fn outline(&self, at: usize) -> Outline {
        Outline::of(&self.lines[at].text, Measure { tab_width: 8, ..Measure::SCREEN })
    }

    /// Whether some line of the period always differs clearly from the next, and has other columns. A line that is
    /// the same in every period does not count: it may be a header.
    fn has_contrast(&self, period: usize, run: Range<usize>) -> bool {
        let own = |phase: usize| (run.start + phase..run.end).step_by(period);
        let varies =
            |&phase: &usize| own(phase).any(|at| self.lines[at].text != self.lines[run.start + phase].text);
        let phases: Vec<usize> = (0..period).filter(varies).collect();
        phases.windows(2).any(|pair| {
            let pairs = || own(pair[0]).zip(own(pair[1]));
            let mut across: Vec<f32> = pairs().map(|(a, b)| self.between(a, b)).collect();
            across.sort_by(f32::total_cmp);
            let both = pairs().flat_map(|(a, b)| [a, b]).filter(|at| at + period < run.end);
            let along: Vec<f32> = both.map(|at| self.between(at, at + period)).collect();
            let usual = along.iter().sum::<f32>() / along.len().max(1) as f32;
            let shares_columns =
                || pairs().take(8).filter(|&(a, b)| self.outline(a).has_columns_of(&self.outline(b))).count();
            across[across.len() / 8] >= CLEAR_DIFFERENCE.max(CONTRAST * usual).max(self.tolerance / 2.0)
                && shares_columns() * 2 < pairs().take(8).count()
        })
    }

    /// Groups of one size have a period too, and so have keys that are printed once.
    fn is_other_structure(&self, period: usize, run: Range<usize>) -> bool {
        let start = self.record_start(period, run.clone());
        let heads_tails = |first: usize| {
            (start..start + period).all(|at| at == first || self.outline(at).is_tail_of(&self.outline(first)))
        };
        let has_word =
            |at: usize| self.lines[at].text.split(|c: char| !c.is_alphabetic()).any(|word| word.len() > 2);
        // Besides its rows, a group or page has headings in words, and may have a total.
        let record = start..start + period;
        let like =
            |model: usize| record.clone().filter(move |&at| self.outline(at).is_like(&self.outline(model)));
        let rows: Vec<usize> =
            record.clone().map(like).map(Vec::from_iter).max_by_key(Vec::len).unwrap_or_default();
        let has_heading =
            !rows.contains(&start) && record.clone().any(|at| !rows.contains(&at) && has_word(at));
        record.clone().any(heads_tails) || (has_heading && rows.len() > 1 && rows.len() * 2 + 1 >= period)
    }

    /// The first line in the run that starts a record: one after a gap, or else one that is indented least.
    fn record_start(&self, period: usize, run: Range<usize>) -> usize {
        let merit = |&start: &usize| {
            let own = || (start..run.end).step_by(period);
            let follows_gap = own().skip(1).all(|at| self.follows_gap(at));
            let is_deep = own().map(|at| indent(&self.lines[at].text)).min()
                > Some(indent(&self.lines[run.start].text) + 1);
            let is_shallower = own().map(|at| indent(&self.lines[at].text) + 2).max()
                < Some(indent(&self.lines[run.start].text));
            (
                follows_gap && own().count() > 1,
                is_shallower && run.start > 0,
                !is_deep,
                std::cmp::Reverse(start),
            )
        };
        (run.start..(run.start + period).min(run.end + 1 - period)).max_by_key(merit).unwrap_or(run.start)
    }

    /// The lines from the first record to the last. Lines that are like some line of a record go with them.
    fn extent(&self, period: usize) -> Option<Range<usize>> {
        let runs = self.runs(period, self.lines.len());
        let longest = runs.iter().max_by_key(|run| run.len())?.clone();
        let model = self.record_start(period, longest.clone());
        let is_like = |at: usize, phase: usize| self.are_alike(at, model + phase);
        let belongs = |&at: &usize| (0..period).any(|phase| is_like(at, phase));
        let is_same_kind = |run: &&Range<usize>| (run.start..run.start + period).all(|at| belongs(&at));
        let (first, last) = (
            runs.iter().find(is_same_kind).unwrap_or(&longest),
            runs.iter().rfind(is_same_kind).unwrap_or(&longest),
        );
        let earliest = (0..first.start).rev().take_while(belongs).last().unwrap_or(first.start);
        let start = (earliest..model)
            .find(|&at| is_like(at, 0) && (first.start > at || *first != longest))
            .unwrap_or(model);
        Some(start..(last.end..self.lines.len()).take_while(belongs).last().map_or(last.end, |at| at + 1))
    }

    /// The lines just above the records, if there is one for each line of a record and all are words.
    fn headings(&self, period: usize, first: usize) -> &[&'a Line<'static>] {
        let above = first.checked_sub(period).map_or(&[][..], |start| &self.lines[start..first]);
        let is_worded = |line: &&Line| {
            let words = || line.text.split_whitespace();
            words().count() > 1
                && words().filter(|word| word.contains(char::is_numeric)).count() * 4 < words().count()
        };
        let is_stacked = above.windows(2).all(|pair| pair[0].place.number + 1 == pair[1].place.number);
        let is_aligned = |(heading, row): (&&Line, &&Line)| {
            heading.text.trim().contains("  ") && indent(&heading.text).abs_diff(indent(&row.text)) < 8
        };
        if is_stacked && above.iter().all(is_worded) && above.iter().zip(&self.lines[first..]).all(is_aligned)
        {
            above
        } else {
            &[]
        }
    }

    /// How far it is from a line to the next that is more like it than those between are.
    pub fn period_from(&self, number: u64) -> Option<usize> {
        let start = self.lines.iter().position(|line| line.place.number == number)?;
        let cost = |period: &usize| {
            let later = (start + period..self.lines.len()).step_by(*period).take(8);
            let distances: Vec<f32> = later.map(|at| self.between(start, at)).collect();
            // A multiple of the period does as well, so each line more costs a little.
            distances.iter().sum::<f32>() / distances.len() as f32 + 0.3 * *period as f32
        };
        (2..=LONGEST_PERIOD)
            .filter(|period| start + period < self.lines.len())
            .min_by(|a, b| cost(a).total_cmp(&cost(b)))
    }
}

/// The table of records of `period` lines, with the columns of each line. Those that the user gave stay.
pub fn settle(page: &Page, shapes: &Shapes, period: usize) -> Result<Settled> {
    let asked = &page.layout;
    let all = page.leading_texts();
    let (headings, rows) = match (asked.lines.header, shapes.extent(period)) {
        _ if asked.lines.all => (&[][..], &all[..]),
        (Some(false), Some(extent)) => (&[][..], &shapes.lines[extent]),
        (Some(true), Some(extent)) if extent.start >= period => {
            (&shapes.lines[extent.start - period..extent.start], &shapes.lines[extent])
        }
        (None, Some(extent)) => (shapes.headings(period, extent.start), &shapes.lines[extent]),
        (Some(true), _) => all.split_at(period.min(all.len())),
        (_, None) => (&[][..], &all[..]),
    };
    let mut layout = Layout { table: Some(page.table_of(headings, rows)), ..asked.clone() };
    let given = |step: usize| {
        asked.chosen.split.then(|| {
            if step == 0 {
                Some(&asked.split)
            } else {
                asked
                    .records
                    .later_lines
                    .get(step - 1)
                    .or(Some(&asked.split).filter(|split| !split.is_positional()))
            }
        })
    };
    let (mut splits, mut doubts) = (Vec::new(), Vec::new());
    for (step, lines) in lines_by_step(period, rows).iter().enumerate() {
        let found = page.columns_of(lines, given(step).flatten())?;
        splits.push(found.layout.split);
        doubts.extend(found.doubts);
    }
    layout.split.choose(splits.remove(0).by);
    (layout.records.lines, layout.records.later_lines) = (Some(period), splits);
    Ok(Settled { layout, sample: page.sample.clone(), doubts, ..Settled::default() })
}

/// The first lines of the whole records, their second lines, and so on.
fn lines_by_step<'a>(period: usize, rows: &[&'a Line<'static>]) -> Vec<Vec<&'a Line<'static>>> {
    let texts: Vec<&str> = rows.iter().map(|line| &*line.text).collect();
    let (mut by_step, mut at) = (vec![Vec::new(); period], 0);
    for record in Steps::learn(period, &texts).records(period, &texts) {
        if record.len() == period || at == 0 {
            by_step.iter_mut().zip(&rows[at..at + record.len()]).for_each(|(lines, line)| lines.push(*line));
        }
        at += record.len();
    }
    by_step
}
