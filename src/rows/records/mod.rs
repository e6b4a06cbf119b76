//! The second stage: which lines make one record.

mod folded;
mod joining;
mod ties;

pub use ties::tie_lines;

use crate::batch::{Batch, BatchLine, Role};
use crate::limits;
use crate::split::{Assembly, Plan};

/// The lines of a record that the last batch left unfinished, each with its text.
pub type Held = Vec<(BatchLine, Vec<u8>)>;

/// Gives each line of a row its record, and the batch its rows.
pub fn number(plan: &Plan, batch: &mut Batch) {
    if plan.assembly == Assembly::Folded {
        return folded::number(plan, batch);
    }
    for (line, index) in batch.lines.iter_mut().zip(0..) {
        if line.role == Role::Row {
            batch.rows.push(index);
        }
        line.record = batch.rows.len().saturating_sub(1) as u32;
    }
}

/// Makes the later lines of each record its continuation, and holds back those whose record may go on.
pub fn assemble(plan: &Plan, batch: &mut Batch, held: &mut Held, is_last: bool) {
    let taken_up: Vec<BatchLine> =
        held.drain(..).map(|(line, text)| BatchLine { text: batch.text.push(&text), ..line }).collect();
    batch.lines.splice(0..0, taken_up);
    let known_end = if is_last { Some(batch.lines.len()) } else { known_end(plan, &batch.lines) };
    let (mut first, end) = (0, known_end.unwrap_or(batch.lines.len()));
    while first < end {
        let limit = longest_record(&batch.lines[..end], first);
        let record = match joining::record_end(plan, batch, first..limit) {
            Some(end) => first..end,
            None if known_end.is_some() || limit < end => first..limit,
            None => break,
        };
        first = record.end;
        joining::join(plan, batch, record);
    }
    for line in batch.lines.drain(first..) {
        let text = batch.text.get(line.text).to_vec();
        held.push((line, text));
    }
}

/// Where the lines end that need nothing from later batches, if rows wait for a line far below them.
fn known_end(plan: &Plan, lines: &[BatchLine]) -> Option<usize> {
    if plan.assembly == Assembly::Folded {
        return Some(0);
    }
    if plan.layout.records.keys_in_total.is_empty() {
        return None;
    }
    let after_total = lines.iter().rposition(|line| line.role == Role::Total).map_or(0, |last| last + 1);
    let has_waited_too_long = after_total < lines.len() && longest_record(lines, after_total) < lines.len();
    Some(if has_waited_too_long { lines.len() } else { after_total })
}

/// Where a record that starts at `first` is taken to be broken.
fn longest_record(lines: &[BatchLine], first: usize) -> usize {
    let lines = &lines[first..lines.len().min(first + limits::LINES_IN_RECORD)];
    let is_near = |line: &BatchLine| line.place.offset - lines[0].place.offset <= limits::LINE_BYTES as u64;
    first + if lines.last().is_some_and(is_near) { lines.len() } else { lines.partition_point(is_near) }
}
