//! The lines in view and the text that they give, through the same path as Save.

use super::Editor;
use crate::batch::{Batch, BatchLine};
use crate::finding::Flag;
use crate::rows::{Carry, Rows};
use crate::source::{Line, Place, lines_in};
use crate::split::{Cells, Role, Scratch};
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
    fn new(cells: Cells, encoded: Result<(String, Option<Flag>)>) -> (Self, Option<Flag>) {
        let (written, flag) = match encoded {
            Ok((text, flag)) => (Ok(text), flag),
            Err(error) => (Err(error.to_string()), None),
        };
        (Self { cells, written }, flag)
    }
}

impl Editor {
    /// What is written before the first row, if anything.
    pub fn header_row(&self) -> Option<ShownRow> {
        let (row, _) =
            ShownRow::new(self.document.plan.header().unwrap_or_default(), self.document.encoder.beginning());
        Some(row)
            .filter(|row| row.cells.len() > 0 || row.written.as_ref().is_ok_and(|text| text.contains('\n')))
    }

    pub(super) fn preview(&mut self) -> Result<Vec<ShownLine>> {
        let (source, plan) = (self.document.source.clone(), self.document.plan.clone());
        let (top, count, mut rows) = (self.view.top, self.lines_in_view(), Rows::new(&plan));
        let tail = source.tail_start(plan.layout.lines.skip_last)?;
        let mut carry =
            if plan.carries_state() { self.carry_at(top, tail, &mut rows)? } else { Carry::default() };
        let mut lines = source.lines_from(top, count + if plan.assembles() { LOOK_AHEAD } else { 0 })?;
        lines.iter_mut().for_each(|line| line.in_tail = line.place.offset >= tail);
        let batch = rows.of_lines(&lines, true, &mut carry);
        let in_view = batch.lines_with_rows().filter(|(line, _)| line.place.offset >= top.offset).take(count);
        Ok(in_view.map(|(line, row)| self.shown_line(&batch, line, row)).collect())
    }

    /// What the lines above `top` carry down to it.
    fn carry_at(&mut self, top: Place, tail: u64, rows: &mut Rows) -> Result<Carry> {
        let (source, exact) = (self.document.source.clone(), self.state_before(top));
        let is_exact = exact.is_some();
        let (from, mut carry) =
            exact.map_or_else(|| source.step(top, -LOOK_BACK).map(|place| (place, Carry::default())), Ok)?;
        if from.offset < top.offset {
            let bytes = source.bytes_from(from, (top.offset - from.offset) as usize + 2)?;
            let above =
                lines_in(&bytes, from, source.encoding).take_while(|line| line.place.offset < top.offset);
            let above: Vec<Line> =
                above.map(|line| Line { in_tail: line.place.offset >= tail, ..line }).collect();
            above.chunks(LOOK_AHEAD).for_each(|lines| _ = rows.of_lines(lines, false, &mut carry));
        }
        self.state_at_top = is_exact.then(|| (top, carry.clone()));
        Ok(carry)
    }

    fn shown_line(&self, batch: &Batch, outcome: &BatchLine, row: Option<usize>) -> ShownLine {
        let (plan, line, mut scratch) =
            (&self.document.plan, batch.source_line(outcome).into_owned(), Scratch::default());
        if outcome.role.is_in_row() || outcome.role == Role::Filtered {
            plan.parts[usize::from(outcome.part)].cutter.divide(&line.text, &mut scratch);
        } else if let Some(index) = plan.layout.headings().iter().position(|heading| *heading == line.text) {
            plan.cut_heading(&line.text, index, &mut scratch);
        }
        let shown = |cells: Cells| {
            let encoded = self.document.encoder.row(&cells);
            ShownRow::new(cells, encoded)
        };
        let (row, written) = row.map(|row| shown(batch.row_text(row).collect())).unzip();
        let mut outcome = outcome.clone();
        written.flatten().into_iter().for_each(|flag| outcome.flag(flag));
        ShownLine {
            line,
            role: outcome.role,
            flag: outcome.flag.map(|flag| *flag),
            spans: scratch.spans,
            row,
        }
    }

    /// The nearest known state at or before `place`, if it is within reach.
    fn state_before(&self, place: Place) -> Option<(Place, Carry)> {
        let check = self.check.found();
        let checked =
            check.states[..check.states.partition_point(|(at, _)| at.offset <= place.offset)].last();
        let start = (Place::START, Carry::default());
        let known = [Some(&start), checked, self.state_at_top.as_ref()].into_iter().flatten();
        let nearest = known.filter(|(at, _)| at.offset <= place.offset).max_by_key(|(at, _)| at.offset)?;
        (place.offset - nearest.0.offset <= EXACT_REACH).then(|| nearest.clone())
    }

    pub fn pinned_lines(&self) -> Vec<ShownLine> {
        let (plan, first) =
            (&self.document.plan, self.layout().table.as_ref().map_or(1, |table| table.first_line));
        let pinned = |(index, heading): (usize, &String)| {
            let mut scratch = Scratch::default();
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
        let leading = plan.leading();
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
