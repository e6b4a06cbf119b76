//! How many rows have text at each position, and the rows that overflow and so blur that.

use crate::split::Class;
use crate::text::{Span, inked, words};

/// Counts of rows, by position.
pub struct Ink {
    pub rows: usize,
    pub at: Vec<usize>,
    pub starts: Vec<usize>,
    /// Of words that end just before the position.
    pub ends: Vec<usize>,
    /// Of the starts and ends, those with at least two blanks and then another word beside them.
    pub wide_starts: Vec<usize>,
    pub wide_ends: Vec<usize>,
    /// Of the starts and ends, those with a number on either side of the gap.
    numeric_starts: Vec<usize>,
    numeric_ends: Vec<usize>,
}

impl Ink {
    pub fn of(rows: &[&[u8]]) -> Self {
        let zeros = || vec![0; rows.iter().map(|row| row.len()).max().unwrap_or(0) + 2];
        let [
            mut at,
            mut starts,
            mut ends,
            mut wide_starts,
            mut wide_ends,
            mut numeric_starts,
            mut numeric_ends,
        ] = [(); 7].map(|()| zeros());
        for row in rows {
            let mut before: Option<(Span, bool)> = None;
            for word in words(row) {
                let numeric = row[word.end - 1].is_ascii_digit() && Class::of(word.of(row)).is_numeric();
                starts[word.start] += 1;
                ends[word.end] += 1;
                if let Some((before, was_numeric)) = before.replace((word, numeric)) {
                    let (wide, numeric) =
                        (usize::from(word.start - before.end > 1), usize::from(numeric || was_numeric));
                    wide_starts[word.start] += wide;
                    wide_ends[before.end] += wide;
                    numeric_starts[word.start] += numeric;
                    numeric_ends[before.end] += numeric;
                }
            }
        }
        let mut open = 0;
        for (position, count) in at.iter_mut().enumerate() {
            open = open + starts[position] - ends[position];
            *count = open;
        }
        Self { rows: rows.len(), at, starts, ends, wide_starts, wide_ends, numeric_starts, numeric_ends }
    }

    /// The rows in which a boundary here would cut a word.
    pub fn crossing(&self, position: usize) -> usize {
        self.at.get(position).map_or(0, |at| at - self.starts[position])
    }

    /// The runs of positions at which some row has text.
    pub fn strips(&self) -> Vec<Span> {
        words(&self.at.iter().map(|&count| if count > 0 { b'x' } else { b' ' }).collect::<Vec<_>>()).collect()
    }

    /// The positions that most rows leave blank, beside an edge that they share.
    /// `tolerance` is how many rows may have text there for each that shows the edge.
    fn usual_blanks(&self, tolerance: f32) -> Vec<usize> {
        let is_clear = |edges: usize, wide: usize, numeric: usize, blank: usize| {
            edges >= 2
                && edges * 5 >= self.rows
                && wide.max(numeric) * 2 > edges
                && self.at[blank] as f32 <= edges as f32 * tolerance
        };
        let before_start = |blank: usize| {
            is_clear(
                self.starts[blank + 1],
                self.wide_starts[blank + 1],
                self.numeric_starts[blank + 1],
                blank,
            )
        };
        let after_end =
            |blank: usize| is_clear(self.ends[blank], self.wide_ends[blank], self.numeric_ends[blank], blank);
        (0..self.at.len() - 1)
            .filter(|&blank| self.at[blank] > 0 && (before_start(blank) || after_end(blank)))
            .collect()
    }

    fn is_between_columns(&self, blank: usize) -> bool {
        self.ends[blank].min(self.starts[blank + 1]) * 2 > self.rows
    }

    /// For each row, whether it runs through a usual blank and has lost its alignment from there on.
    /// Positions from `free_text` on are not held against a row.
    pub fn displaced(&self, rows: &[&[u8]], tolerance: f32, free_text: usize) -> Vec<bool> {
        const WORDS_FOLLOWED: usize = 3;
        let blanks = self.usual_blanks(tolerance);
        let is_shared = |edges: usize, position: usize| edges >= 2 && edges * 2 > self.at[position];
        let is_aligned = |word: &Span| {
            is_shared(self.starts[word.start], word.start) || is_shared(self.ends[word.end], word.end - 1)
        };
        let is_surely_aligned =
            |word: &Span| self.starts[word.start].max(self.ends[word.end]) * 4 >= self.rows * 3;
        let is_displaced = |row: &&[u8]| {
            blanks.iter().take_while(|&&blank| blank < free_text).filter(|&&blank| inked(row, blank)).any(
                |&blank| {
                    let rest =
                        words(&row[blank..]).map(|word| Span::new(word.start + blank, word.end + blank));
                    let mut following: Vec<Span> = rest.take(1 + WORDS_FOLLOWED).collect();
                    let crossing = following.remove(0);
                    let ends_astray = !is_shared(self.ends[crossing.end], crossing.end - 1);
                    let covers_blank = |word: &Span| {
                        blanks
                            .get(blanks.partition_point(|&blank| blank < word.start))
                            .is_some_and(|&blank| blank < word.end.min(free_text))
                    };
                    let astray = following
                        .iter()
                        .filter(|word| {
                            !is_aligned(word)
                                || (ends_astray && covers_blank(word) && !is_surely_aligned(word))
                        })
                        .count();
                    let only_itself = following.is_empty() && ends_astray && self.at[blank] * 8 <= self.rows;
                    only_itself
                        || (!following.is_empty()
                            && astray * 2 >= following.len()
                            && (ends_astray || astray == following.len()))
                },
            )
        };
        // One row among many that alone fills several gaps is out of place, however its words fall.
        let rare: Vec<usize> = blanks
            .iter()
            .copied()
            .filter(|&blank| {
                blank < free_text && self.at[blank] * 20 <= self.rows && self.is_between_columns(blank)
            })
            .collect();
        rows.iter()
            .map(|row| is_displaced(row) || rare.iter().filter(|&&blank| inked(row, blank)).count() >= 2)
            .collect()
    }
}
