//! The third stage: each record cut into spans, and checked. Only here do positions and separators differ.

use super::fast::{Cut, Fast};
use crate::batch::{Batch, BatchLine, Buffer, Role, Slice, Tie, simd};
use crate::finding::{Flag, Trouble};
use crate::layout::Method;
use crate::split::{Part, Plan, Scratch};
use std::borrow::Cow;

/// The ways to cut the lines of a plan, with their buffers.
pub struct Splitters {
    fast: Fast,
    plain: Plain,
    /// The cells of each line of a record, before they are joined.
    wrapped: Vec<Slice>,
}

#[derive(Default)]
struct Plain {
    scratch: Scratch,
    /// A copy of the line, since decoded cells are added to the text that it lies in.
    line: String,
}

impl Splitters {
    pub fn new(plan: &Plan, is_fast: bool) -> Self {
        Self { fast: Fast::new(plan, is_fast), plain: Plain::default(), wrapped: Vec::new() }
    }

    pub fn cut(&mut self, plan: &Plan, batch: &mut Batch) {
        batch.set_width(plan.subsplits.len());
        self.fast.prepare(&batch.text);
        simd::with_bit_instructions(
            #[inline(always)]
            || self.cut_records(plan, batch),
        );
    }

    #[inline(always)]
    fn cut_records(&mut self, plan: &Plan, batch: &mut Batch) {
        let width = batch.width;
        let (cells, text, lines) = batch.parts_mut();
        let (mut rows, mut at) = (cells.chunks_exact_mut(width), 0);
        while at < lines.len() {
            let later = lines[at + 1..].iter().take_while(|line| line.role == Role::Continuation).count();
            if lines[at].role == Role::Row
                && let Some(row) = rows.next()
            {
                let part = &plan.parts[usize::from(lines[at].part)];
                let row = &mut row[part.fields.clone()];
                let cut = match &mut lines[at..=at + later] {
                    [line] => self.cut_line(part, line, text, row),
                    record => self.cut_wrapped(plan, part, record, text, row),
                };
                if cut == Cut::Lettered {
                    check_numbers(part, row, text, &mut lines[at]);
                }
            }
            at += later + 1;
        }
    }

    #[inline(always)]
    fn cut_line(&mut self, part: &Part, line: &mut BatchLine, text: &mut Buffer, cells: &mut [Slice]) -> Cut {
        match self.fast.cut(line, text, cells) {
            Some(cut) => cut,
            None => self.plain.cut(part, line.text, line, text, cells),
        }
    }

    #[inline(never)]
    fn cut_wrapped(
        &mut self,
        plan: &Plan,
        part: &Part,
        record: &mut [BatchLine],
        text: &mut Buffer,
        cells: &mut [Slice],
    ) -> Cut {
        let opens = record[0].tie == Tie::Opens;
        if opens && plan.layout.split.method() == Method::Csv {
            let whole = with_line_ends(record, text);
            return self.plain.cut(part, whole, &mut record[0], text, cells);
        }
        let mut wrapped = std::mem::take(&mut self.wrapped);
        wrapped.clear();
        wrapped.resize(record.len() * cells.len(), Slice::default());
        for (index, (line, cells)) in record.iter_mut().zip(wrapped.chunks_exact_mut(cells.len())).enumerate()
        {
            if opens && index == 0 {
                let key = text.str(line.text);
                cells[0] = line.text.narrowed(key, key.trim());
            } else {
                self.cut_line(part, line, text, cells);
            }
        }
        let width = cells.len();
        for (field, cell) in cells.iter_mut().enumerate() {
            *cell = text.join(wrapped[field..].iter().step_by(width).copied(), b" ");
        }
        self.wrapped = wrapped;
        Cut::Lettered
    }
}

/// The lines of a record as one text, with the endings between them.
fn with_line_ends(record: &[BatchLine], text: &mut Buffer) -> Slice {
    let (start, mut ending) = (text.len(), "");
    for line in record {
        text.push(ending.as_bytes());
        text.push_again(line.text);
        ending = line.ending;
    }
    Slice::new(start, text.len() - start)
}

impl Plain {
    #[inline(never)]
    fn cut(
        &mut self,
        part: &Part,
        whole: Slice,
        line: &mut BatchLine,
        text: &mut Buffer,
        cells: &mut [Slice],
    ) -> Cut {
        text.str(whole).clone_into(&mut self.line);
        let flag = part.cutter.divide(&self.line, &mut self.scratch);
        cells.fill(Slice::default());
        for (cell, span) in cells.iter_mut().zip(&self.scratch.spans) {
            *cell = match part.cutter.cell(&self.line[span.clone()]) {
                Cow::Borrowed(value) => whole.narrowed(&self.line, value),
                Cow::Owned(value) => text.push(value.as_bytes()),
            };
        }
        let is_short = part.habits.is_always_full && self.scratch.spans.len() < cells.len();
        if let Some(flag) = flag.or_else(|| is_short.then(|| Flag::new(Trouble::TooFew, &self.line))) {
            line.flag(flag);
        }
        Cut::Lettered
    }
}

/// Flags a word in a column of numbers.
#[inline(always)]
fn check_numbers(part: &Part, cells: &[Slice], text: &Buffer, line: &mut BatchLine) {
    for numbers in &part.habits.numbers {
        let cell = cells[numbers.field];
        let may_be_word = text.get(cell).first().is_some_and(|&first| first >= b'A' || first <= b' ');
        if may_be_word && numbers.is_stray(text.str(cell)) {
            let field = Some(part.fields.start + numbers.field);
            return line.flag(Flag { field, ..Flag::new(Trouble::WordInNumbers, text.str(cell)) });
        }
    }
}
