//! The third stage: each record cut into spans, and checked. Only here do positions and separators differ.

use super::fast::{BLOCK, Cut, Fast};
use crate::batch::{Batch, BatchLine, Buffer, Role, Slice, Tie};
use crate::finding::{Flag, Trouble};
use crate::split::{Assembly, Part, Plan, Scratch, bare_value, leading_key, pair_separator};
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
        self.fast.prepare(&batch.text, &batch.lines);
        let is_each_a_line = || batch.lines.iter().all(|line| line.role != Role::Continuation);
        match plan.assembly {
            Assembly::OneLine => self.cut_rows(plan, batch),
            Assembly::Lines(_) | Assembly::Folded => self.cut_side_by_side(plan, batch),
            _ if plan.pairs.is_none() && is_each_a_line() => self.cut_rows(plan, batch),
            _ => self.cut_records(plan, batch),
        }
        check_lengths(plan, batch);
    }

    /// For records of one line.
    fn cut_rows(&mut self, plan: &Plan, batch: &mut Batch) {
        let width = batch.width;
        let (mut cells, text, lines, mut rows) = batch.rows_mut();
        while let Some(&first) = rows.first() {
            let index = lines[first as usize].part;
            let count =
                rows.iter().take(BLOCK).take_while(|&&line| lines[line as usize].part == index).count();
            let (part, block, own, outcomes) = (
                &plan.parts[usize::from(index)],
                &rows[..count],
                &mut cells[..count * width],
                &mut [None; BLOCK][..count],
            );
            let own_lines = block.iter().map(|&line| &lines[line as usize]);
            self.fast.cut(
                index.into(),
                own_lines,
                text,
                (&mut own[part.fields.start..], part.count, width),
                outcomes,
            );
            for (row, &outcome) in
                outcomes.iter().enumerate().filter(|(_, outcome)| **outcome != Some(Cut::Done))
            {
                let (row, line) =
                    (&mut own[row * width..][part.fields.clone()], &mut lines[block[row] as usize]);
                outcome.unwrap_or_else(|| self.plain.cut(part, line.text, line, text, row));
                check_numbers(part, row, text, line);
            }
            (cells, rows) = (&mut cells[count * width..], &rows[count..]);
        }
    }

    /// For records whose lines each have fields of their own.
    fn cut_side_by_side(&mut self, plan: &Plan, batch: &mut Batch) {
        let (width, mut own) = (batch.width, std::mem::take(&mut self.wrapped));
        let (cells, text, lines) = batch.parts_mut();
        cells.fill(Slice::default());
        for line in lines.iter_mut().filter(|line| line.role.is_in_row()) {
            let part = &plan.parts[usize::from(line.part)];
            own.resize(part.count, Slice::default());
            if self.cut_line(part, line, text, &mut own) == Cut::Lettered {
                check_numbers(part, &own, text, line);
            }
            let row = &mut cells[line.record as usize * width..][..width];
            let (key, fields) = own.split_at(part.count - part.fields.len());
            row[part.fields.clone()].copy_from_slice(fields);
            if let (Role::Row, [key]) = (line.role, key) {
                row[plan.leading()] = *key;
            }
        }
        self.wrapped = own;
    }

    /// For records whose lines add to the same fields.
    fn cut_records(&mut self, plan: &Plan, batch: &mut Batch) {
        let width = batch.width;
        let (cells, text, lines) = batch.parts_mut();
        let records =
            lines.chunk_by_mut(|_, next| next.role != Role::Row).filter(|record| record[0].role == Role::Row);
        for (row, record) in cells.chunks_exact_mut(width).zip(records) {
            let part = &plan.parts[usize::from(record[0].part)];
            let row = &mut row[part.fields.clone()];
            let length = record.iter().rposition(|line| line.role.is_in_row()).map_or(1, |last| last + 1);
            let cut = match &mut record[..length] {
                record if plan.pairs.is_some() => cut_pairs(plan, record, text, row),
                [line] => self.cut_line(part, line, text, row),
                record => self.cut_wrapped(plan, record, text, row),
            };
            if cut == Cut::Lettered {
                check_numbers(part, row, text, &mut record[0]);
            }
        }
    }

    fn cut_line(&mut self, part: &Part, line: &mut BatchLine, text: &mut Buffer, cells: &mut [Slice]) -> Cut {
        let mut outcome = [None];
        self.fast.cut(line.part.into(), std::iter::once(&*line), text, (cells, part.count, 0), &mut outcome);
        outcome[0].unwrap_or_else(|| self.plain.cut(part, line.text, line, text, cells))
    }

    #[inline(never)]
    fn cut_wrapped(
        &mut self,
        plan: &Plan,
        record: &mut [BatchLine],
        text: &mut Buffer,
        cells: &mut [Slice],
    ) -> Cut {
        let opens = record[0].tie == Tie::Opens;
        if matches!(plan.assembly, Assembly::Csv(_)) {
            let whole = with_line_ends(record, text);
            return self.plain.cut(&plan.parts[0], whole, &mut record[0], text, cells);
        }
        let mut wrapped = std::mem::take(&mut self.wrapped);
        wrapped.clear();
        wrapped.resize(record.len() * cells.len(), Slice::default());
        for (index, (line, cells)) in record.iter_mut().zip(wrapped.chunks_exact_mut(cells.len())).enumerate()
        {
            if opens && index == 0 {
                let key = text.str(line.text);
                cells[0] = line.text.narrowed(key, key.trim());
            } else if line.role.is_in_row() {
                self.cut_line(&plan.parts[usize::from(line.part)], line, text, cells);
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

/// Each value goes to the field of its key. A line without a known key goes on with the value before it.
#[inline(never)]
fn cut_pairs(plan: &Plan, record: &mut [BatchLine], text: &mut Buffer, cells: &mut [Slice]) -> Cut {
    let mut values: Vec<(usize, Slice)> = Vec::new();
    for line in record.iter_mut().filter(|line| line.role.is_in_row()) {
        let own = text.str(line.text);
        let pairs = plan.pairs.iter().flat_map(|pairs| pairs.find(own));
        let count = values.len();
        values.extend(pairs.map(|(field, bytes)| (field, line.text.narrowed(own, bare_value(&own[bytes])))));
        if values.len() == count {
            let is_indented = own.starts_with(char::is_whitespace);
            if count == 0 || !is_indented && leading_key(own, &pair_separator(&plan.layout)).is_some() {
                line.flag(Flag::new(Trouble::UnknownKey, own));
            }
            values.push((values.last().map_or(0, |last| last.0), line.text.narrowed(own, own.trim())));
        }
    }
    cells.fill(Slice::default());
    values.sort_by_key(|(field, _)| *field);
    for same in values.chunk_by(|a, b| a.0 == b.0) {
        cells[same[0].0] = text.join(same.iter().map(|(_, value)| *value), b" ");
    }
    Cut::Done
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

fn check_lengths(plan: &Plan, batch: &mut Batch) {
    let Some(longest) = plan.parts.iter().filter_map(|part| part.habits.longest).max() else { return };
    let (_, text, lines) = batch.parts_mut();
    for line in lines.iter_mut().filter(|line| line.text.len as usize > longest && line.role == Role::Row) {
        line.flag(Flag::new(Trouble::Overlong, text.str(line.text)));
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
