//! Where each way of assembling ends a record, and what it finds fault with.

use crate::batch::{Batch, BatchLine, Role, Tie};
use crate::finding::{Flag, Trouble};
use crate::split::{Assembly, Plan, counts_blank_lines, leaves_quote_open, lines_in_record};
use std::ops::Range;

/// Whether no record goes on past a line. Blank lines and a page's furniture may stand inside one.
fn is_break(line: &BatchLine) -> bool {
    matches!(
        line.role,
        Role::Section | Role::Group | Role::Total | Role::Parent | Role::OtherType | Role::Footer
    )
}

fn is_member(plan: &Plan, line: &BatchLine) -> bool {
    let counts_blank = matches!(plan.assembly, Assembly::Lines(_)) && counts_blank_lines(&plan.layout);
    line.role == Role::Row || (line.role == Role::Blank && counts_blank)
}

/// The end of the record that starts `within`, unless it may go on beyond.
pub fn record_end(plan: &Plan, batch: &Batch, within: Range<usize>) -> Option<usize> {
    let (first, lines) = (&batch.lines[within.start], &batch.lines);
    let mut later = within.start + 1..within.end;
    match plan.assembly {
        Assembly::Csv(delimiter) if first.tie == Tie::Opens => {
            let closes = |&at: &usize| !leaves_quote_open(batch.text.get(lines[at].text), delimiter, true);
            later.find(closes).map(|last| last + 1)
        }
        _ if first.role != Role::Row => Some(later.start),
        Assembly::LongKey if first.tie == Tie::Opens => {
            later.next().map(|next| next + usize::from(lines[next].tie == Tie::Follows))
        }
        Assembly::Ruled => later.find(|&at| lines[at].role != Role::Row),
        Assembly::Continued => later.find(|&at| {
            is_break(&lines[at]) || (lines[at].role == Role::Row && lines[at].tie != Tie::Follows)
        }),
        Assembly::Pairs => end_of_pairs(&lines[within.clone()]).map(|end| within.start + end),
        Assembly::Lines(count) => {
            end_of_lines(plan, count, &lines[within.clone()]).map(|end| within.start + end)
        }
        _ => Some(later.start),
    }
}

fn end_of_lines(plan: &Plan, count: usize, lines: &[BatchLine]) -> Option<usize> {
    let stops = || lines.iter().enumerate().filter(|(_, line)| is_member(plan, line) || is_break(line));
    let taken =
        lines_in_record(count, stops().map(|(_, line)| if is_break(line) { Tie::Opens } else { line.tie }))?;
    stops().nth(taken - 1).map(|(last, _)| last + 1)
}

/// A block ends at a gap that is no page break, or where a key comes again.
fn end_of_pairs(lines: &[BatchLine]) -> Option<usize> {
    let (mut seen, mut has_gap, mut has_page_break) = (Vec::new(), false, false);
    for (at, line) in lines.iter().enumerate() {
        match (line.role, line.tie) {
            (Role::Row, Tie::Key(key)) => {
                let is_listed = seen.len() > 1 && seen.last() == Some(&key);
                if (has_gap && !has_page_break) || (seen.contains(&key) && !is_listed) {
                    return Some(at);
                }
                seen.push(key);
                (has_gap, has_page_break) = (false, false);
            }
            (Role::Blank | Role::Rule, _) => has_gap = true,
            (Role::Furniture, _) => has_page_break = true,
            _ if is_break(line) => return Some(at),
            _ => {}
        }
    }
    None
}

/// Makes the later lines of a record its continuation.
pub fn join(plan: &Plan, batch: &mut Batch, record: Range<usize>) {
    match (plan.assembly, batch.lines[record.start].role) {
        (Assembly::Csv(delimiter), _) if record.len() > 1 => {
            return join_quoted(plan, batch, record, delimiter);
        }
        (Assembly::Lines(count), Role::Row) => give_steps(plan, count, batch, record.clone()),
        _ => {}
    }
    let later = batch.lines[record].iter_mut().skip(1);
    later.filter(|line| is_member(plan, line)).for_each(|line| line.role = Role::Continuation);
}

fn join_quoted(plan: &Plan, batch: &mut Batch, record: Range<usize>, delimiter: u8) {
    let (fields, lines) = (plan.parts[0].count, &mut batch.lines[record]);
    let is_full =
        |line: &&BatchLine| memchr::memchr_iter(delimiter, batch.text.get(line.text)).count() + 1 == fields;
    // One comma on each of two lines is too easily chance.
    let is_telling = fields > 1 && fields + lines.len() > 4;
    if is_telling && lines.iter().filter(is_full).count() * 4 > lines.len() * 3 {
        let flag = Flag::new(Trouble::JoinedByQuote, batch.text.str(lines[0].text));
        lines[0].flag(flag);
    }
    let role = if lines[0].role == Role::Row { Role::Continuation } else { lines[0].role };
    for line in &mut lines[1..] {
        line.role = role;
        line.flag.take_if(|flag| flag.trouble != Trouble::Undecodable);
    }
}

/// Tells each line which of its record's lines it is. In a short record, their shapes say which are missing.
fn give_steps(plan: &Plan, count: usize, batch: &mut Batch, record: Range<usize>) {
    let lines = &mut batch.lines[record];
    let mut left = lines.iter().filter(|line| is_member(plan, line)).count();
    if left < count {
        let flag = Flag::new(Trouble::CutShort, batch.text.str(lines[0].text));
        lines[0].flag(flag);
    }
    let mut next = 0;
    for line in lines.iter_mut().filter(|line| is_member(plan, line)) {
        let step = usize::from(line.part).clamp(next, count - left);
        (line.part, next, left) = (step as u16, step + 1, left - 1);
    }
}
