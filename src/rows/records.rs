//! The second stage: which lines make one record.

use crate::batch::{Batch, BatchLine, Role, Tie};
use crate::finding::{Flag, Trouble};
use crate::layout::{Separator, Wrap};
use crate::limits;
use crate::split::{Plan, leaves_quote_open};
use std::ops::Range;

/// The lines of a record that the last batch left unfinished, each with its text.
pub type Held = Vec<(BatchLine, Vec<u8>)>;

/// Gives each line of a row its record, and the batch its rows.
pub fn number(batch: &mut Batch) {
    for (line, index) in batch.lines.iter_mut().zip(0..) {
        if line.role == Role::Row {
            batch.rows.push(index);
        }
        line.record = batch.rows.len().saturating_sub(1) as u32;
    }
}

fn csv_delimiter(plan: &Plan) -> Option<u8> {
    if let Separator::Csv(delimiter) = plan.layout.split.separated()?.at { Some(delimiter) } else { None }
}

/// Does what can be done for [`assemble`] without knowing the lines before.
pub fn tie_lines(plan: &Plan, batch: &mut Batch) {
    let delimiter = csv_delimiter(plan);
    for line in &mut batch.lines {
        // A rule that leaves a line out takes its record whole, but a quote in a title opens nothing.
        let starts_record = matches!(line.role, Role::Row | Role::Dropped | Role::LeftOut);
        line.tie = match delimiter {
            Some(delimiter)
                if starts_record && leaves_quote_open(batch.text.get(line.text), delimiter, false) =>
            {
                Tie::Opens
            }
            None if line.role == Role::Row && plan.layout.wrap() == Wrap::LongKey => {
                tie_of_long_key(plan, line, batch.text.str(line.text))
            }
            _ => Tie::None,
        };
    }
}

fn tie_of_long_key(plan: &Plan, line: &BatchLine, text: &str) -> Tie {
    let cutter = &plan.parts[usize::from(line.part)].cutter;
    if cutter.geometry().is_some_and(|geometry| geometry.is_long_key(&plan.measure.sketched(text))) {
        Tie::Opens
    } else if text.starts_with(char::is_whitespace) && cutter.cells(text).0.get(0).trim().is_empty() {
        Tie::Follows
    } else {
        Tie::None
    }
}

/// Makes the later lines of each record its continuation, and holds back a last record that may go on.
pub fn assemble(plan: &Plan, batch: &mut Batch, held: &mut Held, is_last: bool) {
    let taken_up = held.drain(..).map(|(line, text)| BatchLine { text: batch.text.push(&text), ..line });
    batch.lines.splice(0..0, taken_up.collect::<Vec<_>>());
    let mut first = 0;
    while first < batch.lines.len() {
        let limit = longest_record(&batch.lines, first);
        let end = match record_end(plan, batch, first..limit) {
            Some(end) => end,
            None if is_last || limit < batch.lines.len() => limit,
            None => break,
        };
        if end > first + 1 {
            join_lines(plan, batch, first..end);
        }
        first = end;
    }
    held.extend(
        batch
            .lines
            .drain(first..)
            .map(|line| (batch.text.get(line.text).to_vec(), line))
            .map(|(text, line)| (line, text)),
    );
}

/// Where a record that starts at `first` is taken to be broken.
fn longest_record(lines: &[BatchLine], first: usize) -> usize {
    let lines = &lines[first..lines.len().min(first + limits::LINES_IN_RECORD)];
    let is_near = |line: &BatchLine| line.place.offset - lines[0].place.offset <= limits::LINE_BYTES as u64;
    first + if lines.last().is_some_and(is_near) { lines.len() } else { lines.partition_point(is_near) }
}

/// The end of the record that starts `within`, unless it may go on beyond.
fn record_end(plan: &Plan, batch: &Batch, within: Range<usize>) -> Option<usize> {
    let (first, lines) = (&batch.lines[within.start], &batch.lines);
    let mut later = within.start + 1..within.end;
    match (csv_delimiter(plan), plan.layout.wrap()) {
        (Some(delimiter), _) if first.tie == Tie::Opens => {
            let closes = |&at: &usize| !leaves_quote_open(batch.text.get(lines[at].text), delimiter, true);
            later.find(closes).map(|last| last + 1)
        }
        (None, Wrap::LongKey) if first.tie == Tie::Opens => {
            later.next().map(|next| next + usize::from(lines[next].tie == Tie::Follows))
        }
        (_, Wrap::Ruled) if first.role == Role::Row => later.find(|&at| lines[at].role != Role::Row),
        _ => Some(within.start + 1),
    }
}

fn join_lines(plan: &Plan, batch: &mut Batch, record: Range<usize>) {
    let first = &batch.lines[record.start];
    let role = if first.role == Role::Row { Role::Continuation } else { first.role };
    if let Some(delimiter) = csv_delimiter(plan).filter(|_| first.tie == Tie::Opens) {
        let fields = plan.layout.split.field_count();
        let is_full = |line: &&BatchLine| {
            memchr::memchr_iter(delimiter, batch.text.get(line.text)).count() + 1 == fields
        };
        // One comma on each of two lines is too easily chance.
        let is_telling = fields > 1 && fields + record.len() > 4;
        if is_telling && batch.lines[record.clone()].iter().filter(is_full).count() * 4 > record.len() * 3 {
            let flag = Flag::new(Trouble::JoinedByQuote, batch.text.str(first.text));
            batch.lines[record.start].flag(flag);
        }
    }
    for line in &mut batch.lines[record.start + 1..record.end] {
        line.role = role;
        line.flag.take_if(|flag| flag.trouble != Trouble::Undecodable);
    }
}
