//! The marks that may divide lines into cells, and how steadily they do.

use super::forest::{commonest, share};
use crate::text::is_bar;

pub const MARKS: [u8; 10] = *b",;\t|:!^~&@";
/// The marks whose cells may be quoted.
pub const CSV_MARKS: [u8; 4] = *b",;\t|";

/// How often a line has each of [`MARKS`] outside quotes.
pub type Counts = [u16; MARKS.len()];

pub fn count(text: &str) -> Counts {
    let (mut counts, mut is_quoted) = (Counts::default(), false);
    let has_pairs = memchr::memchr_iter(b'"', text.as_bytes()).count().is_multiple_of(2);
    for c in text.chars().filter(|&c| !c.is_ascii_alphanumeric() && c != ' ') {
        is_quoted ^= c == '"' && has_pairs;
        let c = if is_bar(c) { '|' } else { c };
        if let Some(index) = MARKS.iter().position(|&mark| char::from(mark) == c).filter(|_| !is_quoted) {
            counts[index] = counts[index].saturating_add(1);
        }
    }
    counts
}

/// One mark in a set of lines.
#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    index: usize,
    /// The commonest count in the lines that have it.
    pub usual: usize,
    /// The shares of the lines with that count, and with any.
    pub steady: f32,
    pub present: f32,
}

impl Usage {
    pub fn mark(self) -> u8 {
        MARKS[self.index]
    }

    pub fn count_in(self, counts: &Counts) -> usize {
        counts[self.index].into()
    }
}

/// The marks that the lines have, the likeliest divider first.
pub fn usages<'a>(lines: impl Iterator<Item = &'a Counts> + Clone) -> Vec<Usage> {
    /// More marks in a line than this say no more that they divide it.
    const TELLING: usize = 4;
    let all = lines.clone().count();
    let usage = |index: usize| {
        let counts = lines.clone().map(|counts| usize::from(counts[index])).filter(|&count| count > 0);
        let (usual, agreeing) = commonest(counts.clone());
        Usage { index, usual, steady: share(agreeing, all), present: share(counts.count(), all) }
    };
    let weight = |usage: &Usage| usage.steady * (TELLING + usage.usual.min(TELLING)) as f32;
    let mut usages: Vec<Usage> = (0..MARKS.len()).map(usage).filter(|usage| usage.usual > 0).collect();
    usages.sort_by(|a, b| weight(b).total_cmp(&weight(a)));
    usages
}

/// The text between the marks that are outside quotes.
pub fn cells(text: &[u8], mark: u8) -> impl Iterator<Item = &[u8]> {
    let mut is_quoted = false;
    let cells = text.split(move |&byte| {
        is_quoted ^= byte == b'"';
        byte == mark && !is_quoted
    });
    cells.map(|cell| match cell.trim_ascii() {
        [b'"', inner @ .., b'"'] => inner,
        cell => cell,
    })
}
