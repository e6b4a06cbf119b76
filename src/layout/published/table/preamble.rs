//! Where the data begins in a file that first lists its own fields.

use crate::layout::published::data::{cell, covers, holds_number};
use crate::layout::published::record::{Field, Record};

/// The lines that show what a row looks like, from the end of those at hand.
const TYPICAL_LINES: usize = 50;

/// The index of the first row after the table, whose last line is `table_end`.
pub fn data_start(record: &Record, lines: &[Vec<u8>], table_end: usize) -> Option<usize> {
    let has_text = |&index: &usize| lines[index].iter().any(u8::is_ascii_alphanumeric);
    let below: Vec<usize> = (table_end + 1..lines.len()).filter(has_text).collect();
    let typical = &below[below.len() - below.len().div_ceil(2).min(TYPICAL_LINES)..];
    let usually = |test: &dyn Fn(&[u8]) -> bool| {
        typical.iter().filter(|&&index| test(&lines[index])).count() * 5 > typical.len() * 4
    };
    let numeric: Vec<&Field> = record
        .fields
        .iter()
        .filter(|field| usually(&|line| holds_number(field, line) == Some(true)))
        .collect();
    let mark = lines
        .get(table_end)?
        .first()
        .filter(|mark| mark.is_ascii_punctuation() && !usually(&|line| line.first() == Some(mark)));
    let (is_covered, is_even) =
        (usually(&|line| covers(record, line)), usually(&|line| line.len() == record.end()));
    let is_row = |&index: &usize| {
        let line = &lines[index];
        let numbers = || numeric.iter().map(|field| holds_number(field, line));
        let has_numbers = !numbers().any(|it| it == Some(false)) && numbers().any(|it| it == Some(true));
        let headings = record
            .fields
            .iter()
            .filter(|field| cell(field, line).eq_ignore_ascii_case(field.name.as_bytes()));
        let is_alike = if numeric.is_empty() { !is_even || line.len() == record.end() } else { has_numbers };
        is_alike
            && (!is_covered || covers(record, line))
            && (mark.is_none() || line.first() != mark)
            && headings.count() * 2 <= record.fields.len()
    };
    // Without numbers, a sentence can pass for a row; the blank line or rule after it gives it away.
    let goes_on =
        |at: usize| !numeric.is_empty() || below.get(at + 1).is_none_or(|&next| next == below[at] + 1);
    (0..below.len()).find(|&at| below[at..].iter().take(2).all(is_row) && goes_on(at)).map(|at| below[at])
}
