//! The lines in view and the text that they give, through the same path as Save.

use super::Editor;
use crate::output::Encoder;
use crate::source::{Line, Place, lines_in};
use crate::split::{Cells, Flag, Outcome, Role, Rows, Sink};
use anyhow::Result;
use std::ops::Range;

/// From no further back than this, the state that carries over lines is worked out exactly.
const EXACT_REACH: u64 = 2 << 20;
/// Otherwise this many lines give it, until the check has come by.
const LOOK_BACK: isize = 300;
const LOOK_AHEAD: usize = 200;

#[derive(Clone, Debug)]
pub struct ShownLine {
    pub line: Line<'static>,
    pub role: Role,
    pub flag: Option<Flag>,
    /// The bytes of each field.
    pub spans: Vec<Range<usize>>,
    /// The row that starts here.
    pub row: Option<ShownRow>,
}

#[derive(Clone, Debug)]
pub struct ShownRow {
    pub cells: Cells,
    /// What Save writes for it, or why it cannot.
    pub written: Result<String, String>,
}

impl ShownRow {
    fn new(cells: &Cells, encode: impl FnOnce(&mut Vec<u8>) -> Result<Option<Flag>>) -> (Self, Option<Flag>) {
        let mut out = Vec::new();
        let (written, flag) = match encode(&mut out) {
            Ok(flag) => (Ok(String::from_utf8_lossy(&out).into_owned()), flag),
            Err(error) => (Err(error.to_string()), None),
        };
        (Self { cells: cells.clone(), written }, flag)
    }
}

struct Collector<'a> {
    encoder: &'a Encoder,
    from: u64,
    row: Option<ShownRow>,
    shown: Vec<ShownLine>,
}

impl Sink for Collector<'_> {
    fn row(&mut self, line: &Line, cells: &Cells) -> Result<Option<Flag>> {
        let (row, flag) = (line.place.offset >= self.from)
            .then(|| ShownRow::new(cells, |out| self.encoder.row(cells, out)))
            .unzip();
        self.row = row;
        Ok(flag.flatten())
    }

    fn line(&mut self, line: &Line, Outcome { role, flag, spans }: Outcome) {
        if line.place.offset >= self.from {
            self.shown.push(ShownLine {
                line: line.clone().into_owned(),
                role,
                flag,
                spans: spans.to_vec(),
                row: self.row.take(),
            });
        }
    }
}

impl Editor {
    /// What is written before the first row, if anything.
    pub fn header_row(&self) -> Option<ShownRow> {
        let (row, _) = ShownRow::new(&self.document.plan.header().unwrap_or_default(), |out| {
            self.document.encoder.begin(out)
        });
        Some(row)
            .filter(|row| row.cells.len() > 0 || row.written.as_ref().is_ok_and(|text| text.contains('\n')))
    }

    pub(super) fn preview(&mut self) -> Result<Vec<ShownLine>> {
        let (source, plan, encoder) =
            (self.document.source.clone(), self.document.plan.clone(), self.document.encoder.clone());
        let (top, count) = (self.view.top, self.lines_in_view());
        let tail = source.tail_start(plan.layout.lines.skip_last)?;
        let mut collector = Collector { encoder: &encoder, from: top.offset, row: None, shown: Vec::new() };
        let mut feed = |rows: &mut Rows, line: Line| {
            rows.feed(&plan, &Line { in_tail: line.place.offset >= tail, ..line }, &mut collector)
        };
        let mut rows = Rows::default();
        if plan.carries_state() {
            let exact = self.state_before(top);
            let is_exact = exact.is_some();
            let mut place;
            (place, rows) = exact
                .map_or_else(|| source.step(top, -LOOK_BACK).map(|place| (place, Rows::default())), Ok)?;
            let bytes = if place.offset < top.offset {
                source.bytes_from(place, (top.offset - place.offset) as usize + 2)?
            } else {
                Vec::new()
            };
            for line in
                lines_in(&bytes, place, source.encoding).take_while(|line| line.place.offset < top.offset)
            {
                place = line.next_place();
                feed(&mut rows, line)?;
            }
            self.state_at_top = is_exact.then(|| (place, rows.clone()));
        }
        let extra = if plan.carries_state() { LOOK_AHEAD } else { 0 };
        for (index, line) in source.lines_from(top, count + extra)?.into_iter().enumerate() {
            if index >= count && !rows.is_waiting() {
                break;
            }
            feed(&mut rows, line)?;
        }
        rows.flush(&plan, &mut collector)?;
        collector.shown.truncate(count);
        Ok(collector.shown)
    }

    /// The nearest known state at or before `place`, if it is within reach.
    fn state_before(&self, place: Place) -> Option<(Place, Rows)> {
        let check = self.check.found();
        let checked =
            check.states[..check.states.partition_point(|(at, _)| at.offset <= place.offset)].last();
        let start = (Place::START, Rows::default());
        let known = [Some(&start), checked, self.state_at_top.as_ref()].into_iter().flatten();
        let nearest = known.filter(|(at, _)| at.offset <= place.offset).max_by_key(|(at, _)| at.offset)?;
        (place.offset - nearest.0.offset <= EXACT_REACH).then(|| nearest.clone())
    }

    pub fn pinned_lines(&self) -> Vec<ShownLine> {
        let (plan, first) =
            (&self.document.plan, self.layout().table.as_ref().map_or(1, |table| table.first_line));
        let pinned = |(index, heading): (usize, &String)| {
            let mut scratch = crate::split::Scratch::default();
            plan.cut_heading(heading, index, &mut scratch);
            let line =
                Line::first_of(b"", Place { offset: u64::MAX, number: first + index as u64 }, plan.encoding);
            ShownLine {
                line: Line { text: heading.clone().into(), ..line },
                role: Role::Header,
                flag: None,
                spans: scratch.spans,
                row: None,
            }
        };
        self.pinned().iter().enumerate().map(pinned).collect()
    }

    pub fn cursor_line(&self) -> Option<&ShownLine> {
        self.shown.iter().find(|shown| shown.line.place.offset == self.view.cursor.offset)
    }

    /// The positions at which a line is really cut.
    pub fn cuts_of(&self, shown: &ShownLine) -> Vec<usize> {
        let plan = &self.document.plan;
        let split = &plan.layout.split;
        let heading = plan.layout.headings().iter().position(|heading| *heading == shown.line.text);
        match heading.zip(split.positions()) {
            Some((index, positions)) => positions.cuts_in_heading(index),
            _ if split.is_positional()
                && (shown.flag.is_none() || plan.geometry().is_none() || !split.borders().is_empty())
                && shown.spans.len() != 1 =>
            {
                split.boundaries()
            }
            _ => {
                let mut glyphs = plan.measure.glyphs(&shown.line.text).peekable();
                let position_of = |(index, span): (usize, &Range<usize>)| {
                    while glyphs.next_if(|glyph| glyph.offset < span.start).is_some() {}
                    let beyond_text = || {
                        split
                            .cuts()
                            .get(index)
                            .map_or(0, |&cut| cut)
                            .max(plan.measure.length(&shown.line.text))
                    };
                    glyphs.peek().map_or_else(beyond_text, |glyph| glyph.start)
                };
                shown.spans.iter().skip(1).enumerate().map(position_of).collect()
            }
        }
    }

    pub(super) fn cursor_line_cuts(&self) -> Option<Vec<usize>> {
        self.cursor_line().map(|shown| self.cuts_of(shown))
    }

    /// The boundaries that the cursor moves among: the layout's, or with separators those of the nearest row.
    pub(super) fn stops(&self) -> Vec<usize> {
        if self.layout().split.is_positional() {
            return self.layout().split.boundaries();
        }
        let divided = |shown: &&ShownLine| !shown.spans.is_empty();
        self.cursor_line()
            .filter(divided)
            .or_else(|| self.shown.iter().find(divided))
            .map_or(Vec::new(), |shown| self.cuts_of(shown))
    }

    /// The field of a line that the cursor is in.
    pub(super) fn cursor_field(&self) -> usize {
        let split = &self.layout().split;
        let field = match &split.by {
            crate::layout::Splitter::Ranges(ranges) => {
                let begun = (0..ranges.len()).filter(|&field| ranges[field].start <= self.view.position);
                begun.max_by_key(|&field| ranges[field].start).unwrap_or(0)
            }
            _ => self.stops().partition_point(|&cut| cut <= self.view.position),
        };
        field.min(split.field_count() - 1)
    }

    /// The column under the cursor, among all columns, written or not.
    pub fn cursor_column(&self) -> usize {
        let plan = &self.document.plan;
        if plan.roles.has_sections() && self.cursor_line().is_some_and(|shown| shown.role == Role::Section) {
            return 0;
        }
        let field = self.cursor_field();
        let leading = usize::from(plan.roles.has_sections());
        let part = plan.subsplits[leading + field].as_ref().zip(self.cursor_line()).and_then(
            |((separator, parts), shown)| {
                let mut offsets = Vec::new();
                plan.measure.offsets(&shown.line.text, &[self.view.position], &mut offsets);
                Some(
                    shown
                        .line
                        .text
                        .get(shown.spans.get(field)?.start..offsets[0])?
                        .matches(separator.as_str())
                        .count()
                        .min(parts - 1),
                )
            },
        );
        plan.shape.column_of(plan.first_cell_of(leading + field) + part.unwrap_or(0))
    }
}
