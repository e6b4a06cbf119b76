//! Lines in or beside a table that were not taken as rows, but may be.

use super::block::Block;
use super::grid::Entry;
use super::model::Fit;
use crate::finding::{Doubt, Finding, Fix};
use crate::text::number::looks_numeric;

pub fn rows_left_out(entries: &[Entry], block: &Block) -> Option<Finding> {
    let lines = block.lines();
    let is_row = |index: &usize| block.rows.binary_search(index).is_ok();
    let is_heading = |index: usize| {
        let mut headings = block.header.iter().flat_map(|header| &header.lines);
        headings.any(|&line| entries[line].reads_like(&entries[index]))
    };
    let nearby = lines.start.saturating_sub(if block.header.is_some() { 0 } else { 2 })
        ..(lines.end + 2).min(entries.len());
    let left_out =
        nearby.filter(|index| entries[*index].is_uncommented_text() && !is_row(index) && !is_heading(*index));
    let row_like = left_out.take(200).filter(|&index| {
        let mut beside = [index.wrapping_sub(1), index + 1].into_iter().filter(is_row);
        block.model.fit(&entries[index]) == Fit::Well
            || beside.any(|row| has_values_like(&entries[index], &entries[row]))
    });
    let numbers: Vec<u64> = row_like.filter_map(|index| entries[index].line.place.known_number()).collect();
    (!numbers.is_empty())
        .then(|| Finding::new(Doubt::RowsLeftOut, numbers.clone()).fixed_by(Fix::PutBack(numbers)))
}

/// Whether a line ends in as many values as a row, each a number or one of the row's words.
/// That shows a row even where it does not line up. The first cell may be any words.
fn has_values_like(line: &Entry, row: &Entry) -> bool {
    let [own, theirs] = [line, row].map(|entry| entry.word_texts().collect::<Vec<_>>());
    let Some(extra) = own.len().checked_sub(theirs.len()) else { return false };
    let values = &own[extra + 1..];
    let pairs = values.iter().zip(&theirs[1..]);
    pairs.filter(|(a, b)| a == b || (looks_numeric(a) && looks_numeric(b))).count() >= 2
        && values.iter().any(|word| looks_numeric(word))
        && values.iter().all(|word| looks_numeric(word) || theirs.contains(word))
        && !own[..extra].iter().any(|word| looks_numeric(word))
}
