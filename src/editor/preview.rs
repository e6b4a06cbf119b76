//! The lines in view and the text that they give, through the same path as Save.

use super::document::Document;
use super::follow::is_cut;
use super::{Editor, Mode};
use crate::batch::{Batch, BatchLine, Tie};
use crate::finding::Flag;
use crate::rows::{Carry, Rows};
use crate::source::{Line, Place, lines_in};
use crate::split::{Assembly, Cells, Role, Scratch};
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
    /// Whether it is a total that equals the rows above it.
    pub adds_up: bool,
    /// The plan's part that cuts it.
    pub part: usize,
    /// The field that the line as a whole stands for, as a heading or a `key: value` line does.
    pub field: Option<usize>,
    /// The bytes of each field.
    pub spans: Vec<Range<usize>>,
}

impl ShownLine {
    /// Running text reads better whole, and shows no boundaries.
    pub fn is_divided(&self) -> bool {
        !(self.role.is_detected_text() || matches!(self.role, Role::Section | Role::Group | Role::Blank))
    }
}

/// What a previewed fix does to a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    Added,
    Altered,
    Removed,
}

#[derive(Clone, Debug)]
pub struct ShownRow {
    /// That of its first line.
    pub place: Place,
    pub cells: Cells,
    /// What Save writes for it, or why it cannot.
    pub written: Result<String, String>,
    pub flag: Option<Flag>,
    pub change: Option<Change>,
}

impl ShownRow {
    fn new(place: Place, cells: Cells, encoded: Result<(String, Option<Flag>)>) -> Self {
        let (written, flag) = match encoded {
            Ok((text, flag)) => (Ok(text), flag),
            Err(error) => (Err(super::words::of_error(&error)), None),
        };
        Self { place, cells, written, flag, change: None }
    }
}

/// What the output pane shows: the rows from the top of the view on.
pub struct Output {
    pub document: Document,
    /// What is written before the first row, if anything.
    pub header: Option<ShownRow>,
    pub rows: Vec<ShownRow>,
    /// Whether the document is that of a fix which has not been taken yet.
    pub is_proposed: bool,
}

impl Output {
    pub(super) fn empty(document: &Document) -> Self {
        Self { document: document.clone(), header: None, rows: Vec::new(), is_proposed: false }
    }

    fn of(document: &Document, batch: &Batch, top: Place, most: usize) -> Self {
        let encoder = &document.encoder;
        let header =
            ShownRow::new(Place::START, document.plan.header().unwrap_or_default(), encoder.beginning());
        let is_written =
            header.cells.len() > 0 || header.written.as_ref().is_ok_and(|text| text.contains('\n'));
        let shown = |row: usize| {
            let cells: Cells = batch.row_text(row).collect();
            let encoded = encoder.row(&cells);
            ShownRow::new(batch.line_of(row).place, cells, encoded)
        };
        // The rows of a folded table all start in its first block.
        let is_below = |row: &usize| batch.line_of(*row).place.offset >= top.offset;
        let rows = (0..batch.rows.len())
            .find(is_below)
            .unwrap_or(if document.plan.assembly == Assembly::Folded { 0 } else { usize::MAX })
            ..batch.rows.len();
        Self {
            header: is_written.then_some(header),
            rows: rows.take(most).map(shown).collect(),
            ..Self::empty(document)
        }
    }

    /// Marks what differs from `present`, and shows the rows that would go among the others.
    fn in_place_of(mut self, present: Self) -> Self {
        let change = |new: &ShownRow, old: Option<&ShownRow>| match old {
            None => Some(Change::Added),
            Some(old) => (old.written != new.written).then_some(Change::Altered),
        };
        let end = |output: &Self| output.rows.last().map_or(u64::MAX, |row| row.place.offset);
        let (own_end, present_end) = (end(&self), end(&present));
        let at = |rows: &[ShownRow], row: &ShownRow| {
            rows.binary_search_by_key(&row.place.offset, |it| it.place.offset).ok()
        };
        self.header.iter_mut().for_each(|header| header.change = change(header, present.header.as_ref()));
        // Where one side was cut short for room, the other's later rows are no change.
        let is_even = self.rows.len() == present.rows.len();
        for row in self.rows.iter_mut().filter(|row| !is_even || row.place.offset <= present_end) {
            row.change = change(row, at(&present.rows, row).map(|index| &present.rows[index]));
        }
        let is_gone =
            |row: &ShownRow| at(&self.rows, row).is_none() && (!is_even || row.place.offset <= own_end);
        let gone: Vec<ShownRow> = present.rows.into_iter().filter(is_gone).collect();
        self.rows.extend(gone.into_iter().map(|row| ShownRow { change: Some(Change::Removed), ..row }));
        self.rows.sort_by_key(|row| row.place.offset);
        Self { is_proposed: true, ..self }
    }
}

impl Editor {
    pub(super) fn preview(&mut self) -> Result<()> {
        let (top, known) = (self.view.top, self.state_before(self.view.top));
        let is_exact = known.is_some();
        let (batch, carry) = self.batch_in_view(&self.document, known)?;
        self.state_at_top = is_exact.then_some((top, carry));
        let most = self.lines_in_view().max(self.view.output_height);
        let output = Output::of(&self.document, &batch, top, most);
        let in_view = batch.lines.iter().filter(|line| line.place.offset >= top.offset);
        self.shown =
            in_view.take(self.lines_in_view()).map(|line| self.shown_line(&batch, line, &output)).collect();
        let fixed = if let Mode::Review(review) = &self.mode { review.fixed.as_ref() } else { None };
        self.output = match fixed.filter(|fixed| std::sync::Arc::ptr_eq(&fixed.source, &self.document.source))
        {
            Some(fixed) => {
                let start = (top.offset <= EXACT_REACH).then(|| (Place::START, Carry::default()));
                Output::of(fixed, &self.batch_in_view(fixed, start)?.0, top, most).in_place_of(output)
            }
            None => output,
        };
        Ok(())
    }

    /// The lines in view and enough more to fill the output pane, with what is carried down to the first.
    fn batch_in_view(&self, document: &Document, known: Option<(Place, Carry)>) -> Result<(Batch, Carry)> {
        let (Document { source, plan, .. }, top) = (document, self.view.top);
        if plan.assembly == Assembly::Folded {
            return Ok((document.folded_rows()?, Carry::default()));
        }
        let (mut rows, tail) = (Rows::new(plan), source.tail_start(plan.layout.lines.skip_last)?);
        let carry =
            if plan.carries_state() { carry_at(document, top, known, &mut rows)? } else { Carry::default() };
        let mut batch_of = |count: usize| {
            let mut lines = source.lines_from(top, count)?;
            lines.iter_mut().for_each(|line| line.in_tail = line.place.offset >= tail);
            anyhow::Ok(rows.of_lines(&lines, true, &mut carry.clone()))
        };
        let count = self.lines_in_view().max(self.view.output_height);
        let near = (!plan.assembles()).then(|| batch_of(count)).transpose()?;
        let is_enough =
            |batch: &Batch| batch.rows.len() >= self.view.output_height || batch.lines.len() < count;
        let batch = near.filter(is_enough).map_or_else(|| batch_of(count + LOOK_AHEAD), Ok)?;
        Ok((batch, carry))
    }

    fn shown_line(&self, batch: &Batch, outcome: &BatchLine, output: &Output) -> ShownLine {
        let (plan, line, mut scratch) =
            (&self.document.plan, batch.source_line(outcome).into_owned(), Scratch::default());
        let (role, index) = (outcome.role, usize::from(outcome.part));
        let part = if is_cut(role) { index } else { plan.roles.part_of(&line).unwrap_or(0) }
            .min(plan.parts.len() - 1);
        let field = match (role, outcome.tie) {
            (Role::Section | Role::Group, _) => plan.roles.levels.get(index).map(|level| level.fields.start),
            (_, Tie::Key(field)) => Some(plan.leading() + usize::from(field)),
            _ => None,
        };
        if is_cut(role) || role == Role::Total {
            plan.parts[part].cutter.divide(&line.text, &mut scratch);
        } else if let Some(index) = plan.layout.headings().iter().position(|heading| *heading == line.text) {
            plan.cut_heading(&line.text, index, &mut scratch);
        }
        let mut outcome = outcome.clone();
        let row = output.rows.iter().find(|row| row.place.offset == line.place.offset);
        row.and_then(|row| row.flag.clone()).into_iter().for_each(|flag| outcome.flag(flag));
        let (flag, adds_up) = (outcome.flag.map(|flag| *flag), outcome.adds_up);
        ShownLine {
            line,
            role,
            flag,
            adds_up,
            part,
            field: field.filter(|&it| it < plan.subsplits.len()),
            spans: scratch.spans,
        }
    }

    /// The nearest known state at or before `place`, if it is within reach.
    fn state_before(&self, place: Place) -> Option<(Place, Carry)> {
        if !self.document.plan.carries_state() {
            return None;
        }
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
            let line = Line { text: heading.clone().into(), ..line };
            ShownLine {
                line,
                role: Role::Header,
                flag: None,
                adds_up: false,
                part: 0,
                field: None,
                spans: scratch.spans,
            }
        };
        self.pinned().iter().enumerate().map(pinned).collect()
    }
}

/// What the lines above `top` carry down to it, from a `known` state or else from some way back.
fn carry_at(
    document: &Document,
    top: Place,
    known: Option<(Place, Carry)>,
    rows: &mut Rows,
) -> Result<Carry> {
    let source = &document.source;
    let (from, mut carry) =
        known.map_or_else(|| source.step(top, -LOOK_BACK).map(|place| (place, Carry::default())), Ok)?;
    if from.offset < top.offset {
        let tail = source.tail_start(document.layout().lines.skip_last)?;
        let bytes = source.bytes_from(from, (top.offset - from.offset) as usize + 2)?;
        let above = lines_in(&bytes, from, source.encoding).take_while(|line| line.place.offset < top.offset);
        let above: Vec<Line> =
            above.map(|line| Line { in_tail: line.place.offset >= tail, ..line }).collect();
        above.chunks(LOOK_AHEAD).for_each(|lines| _ = rows.of_lines(lines, false, &mut carry));
    }
    Ok(carry)
}
