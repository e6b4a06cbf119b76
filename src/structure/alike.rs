//! Whether two lines could be rows of one table, told without knowing its columns.

use crate::text::{Measure, Span, words};

/// Where a line's words stand, and which of them hold a digit.
pub struct Outline {
    words: Vec<(Span, bool)>,
    /// How many of each mark that may separate cells.
    marks: [usize; 4],
}

impl Outline {
    pub fn of(text: &str, measure: Measure) -> Self {
        const WORDS_COMPARED: usize = 24;
        let sketch = measure.sketched(text);
        let word = |word: Span| (word, word.of(&sketch).iter().any(u8::is_ascii_digit));
        let marks = [b',', b';', b'\t', b'|'].map(|mark| memchr::memchr_iter(mark, text.as_bytes()).count());
        Self { words: words(&sketch).take(WORDS_COMPARED).map(word).collect(), marks }
    }

    pub fn has_digits(&self) -> bool {
        self.words.iter().any(|&(_, has_digit)| has_digit)
    }

    pub fn is_like(&self, other: &Self) -> bool {
        self.lines_up_with(other) || self.reads_like(other) || self.is_divided_like(other)
    }

    /// Whether most cells after the first, in both lines, start or end where a word of their kind does in the other.
    fn lines_up_with(&self, other: &Self) -> bool {
        let aligned = |own: &Self, other: &Self| {
            let is_aligned = |cell: &&[(Span, bool)]| {
                let (first, last) = (cell[0], cell[cell.len() - 1]);
                let meets = |&(theirs, kind): &(Span, bool)| {
                    (first.0.start, first.1) == (theirs.start, kind)
                        || (last.0.end, last.1) == (theirs.end, kind)
                };
                other.words.iter().skip(1).any(meets)
            };
            own.cells().skip(1).filter(is_aligned).count()
        };
        let (count, cells) =
            (aligned(self, other).min(aligned(other, self)), self.cells().count().max(other.cells().count()));
        count >= 1 && count * 2 >= cells
    }

    /// Whether nearly all words of each start or end where one of the other's does.
    pub fn has_columns_of(&self, other: &Self) -> bool {
        let is_within = |own: &Self, other: &Self| {
            let is_aligned = |(word, _): &&(Span, bool)| {
                other.words.iter().any(|(theirs, _)| word.start == theirs.start || word.end == theirs.end)
            };
            own.words.iter().filter(is_aligned).count() * 3 >= own.words.len() * 2
        };
        is_within(self, other) && is_within(other, self)
    }

    /// Whether it is `other` without its first cells: each of its cells stands under one of the same kind.
    pub fn is_tail_of(&self, other: &Self) -> bool {
        const MOST_WORDS_OVER_A_NUMBER: usize = 2;
        let stands_under = |cell: &[(Span, bool)]| {
            let ((word, has_digit), end) = (cell[0], cell[cell.len() - 1].0.end);
            let is_aligned = |(theirs, _): &(Span, bool)| {
                theirs.start == word.start || [word.end, end].contains(&theirs.end)
            };
            let covered = other.words.iter().filter(|(theirs, _)| theirs.overlap(word) > 0).count();
            other.words.iter().any(is_aligned) && (!has_digit || covered <= MOST_WORDS_OVER_A_NUMBER)
        };
        let lacks_first = self
            .words
            .first()
            .zip(other.words.first())
            .is_some_and(|(own, theirs)| own.0.start > theirs.0.end);
        lacks_first && self.cells().all(stands_under)
    }

    /// The runs of words between wide gaps.
    fn cells(&self) -> impl Iterator<Item = &[(Span, bool)]> {
        self.words.chunk_by(|a, b| b.0.start == a.0.end + 1)
    }

    /// Whether both have several words, with numbers in the same places of their order.
    fn reads_like(&self, other: &Self) -> bool {
        const WORDS_TOLD: usize = 6;
        let kinds = |own: &Self| {
            own.words.iter().take(WORDS_TOLD).map(|&(_, has_digit)| has_digit).collect::<Vec<_>>()
        };
        let own = kinds(self);
        own.len() >= 3 && own.iter().filter(|&&has_digit| has_digit).count() >= 2 && own == kinds(other)
    }

    fn is_divided_like(&self, other: &Self) -> bool {
        self.marks.iter().zip(&other.marks).any(|(own, theirs)| *own >= 2 && own == theirs)
            && self.has_digits() == other.has_digits()
            && self.cells().count() == 1
    }
}
