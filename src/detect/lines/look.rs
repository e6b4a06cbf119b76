//! What a line looks like, and how much two lines look alike.

use crate::detect::cell::{self, is_bracketed, is_placeholder};
use crate::detect::forest::{Features, distinct, share, share_of};
use crate::detect::marks;
use crate::detect::sheet::Entry;
use crate::split::Class;
use crate::text::{Span, is_letter, words};

/// A line's role shows within this many positions, so a long line costs no more than a short one.
pub const POSITIONS: usize = 256;

/// One bit a position.
#[derive(Clone, Copy, Default)]
pub struct Mask([u64; POSITIONS / 64]);

impl Mask {
    pub fn set(&mut self, position: usize) {
        self.0[position / 64] |= 1 << (position % 64);
    }

    pub fn count(self) -> usize {
        self.shared(self)
    }

    pub fn shared(self, other: Self) -> usize {
        self.0.iter().zip(other.0).map(|(own, other)| (own & other).count_ones() as usize).sum()
    }
}

pub struct Look<'a> {
    pub entry: &'a Entry<'a>,
    pub sketch: &'a [u8],
    pub words: Vec<Span>,
    /// Runs of words that are one blank apart.
    pub phrases: usize,
    /// Of its cells, if a mark divides the file, and else of its words.
    pub classes: Vec<Class>,
    /// A hash of its text with spacing and digits evened out.
    pub wording: u64,
    pub ink: Mask,
    pub digits: Mask,
    pub letters: Mask,
    pub starts: Mask,
    /// The last position of each word.
    pub ends: Mask,
    middles: Mask,
    /// The first and last positions of the phrases, where padding lies beside them.
    pub padded: Mask,
}

impl<'a> Look<'a> {
    pub fn new(entry: &'a Entry<'a>, divider: Option<u8>) -> Self {
        let sketch = Span::new(0, POSITIONS).of(&entry.sketch);
        let words: Vec<Span> = words(sketch).collect();
        let [mut ink, mut digits, mut letters, mut starts, mut ends, mut middles, mut padded] =
            [Mask::default(); 7];
        for pair in words.windows(2).filter(|pair| pair[1].start > pair[0].end + 1) {
            padded.set(pair[0].end - 1);
            padded.set(pair[1].start);
        }
        for word in &words {
            starts.set(word.start);
            ends.set(word.end - 1);
            middles.set(word.start + word.len() / 2);
            for (position, &byte) in (word.start..).zip(word.of(sketch)) {
                ink.set(position);
                if byte.is_ascii_digit() {
                    digits.set(position);
                } else if is_letter(byte) {
                    letters.set(position);
                }
            }
        }
        let evened = sketch.trim_ascii().chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
        let evened = evened.map(|run| if run[0].is_ascii_digit() { b'0' } else { run[0] });
        let wording = cell::hash(evened.filter(|&byte| byte != b' '));
        let phrases = words.chunk_by(|a, b| b.start == a.end + 1).count();
        let classes = Vec::new();
        let look = Self {
            entry,
            sketch,
            words,
            phrases,
            classes,
            wording,
            ink,
            digits,
            letters,
            starts,
            ends,
            middles,
            padded,
        };
        Self { classes: look.cells(divider).into_iter().map(Class::of).collect(), ..look }
    }

    fn word_texts(&self) -> impl Iterator<Item = &'a [u8]> {
        self.words.iter().map(|word| word.of(self.sketch))
    }

    /// Its cells between marks, or its words, without a comment mark that stands alone.
    pub fn cells(&self, divider: Option<u8>) -> Vec<&'a [u8]> {
        let start = |text: &'a [u8]| Span::new(0, POSITIONS).of(text);
        match divider.filter(|mark| self.entry.text.as_bytes().contains(mark) || self.sketch.contains(mark)) {
            Some(b'\t') => marks::cells(start(self.entry.text.as_bytes()), b'\t').collect(),
            Some(mark) => marks::cells(self.sketch, mark).collect(),
            None => self.word_texts().skip(usize::from(self.has_lone_mark())).collect(),
        }
    }

    pub fn has_lone_mark(&self) -> bool {
        self.entry.comment_mark().is_some_and(|mark| self.word_texts().next() == Some(mark.as_bytes()))
    }

    pub fn indent(&self) -> usize {
        self.words.first().map_or(0, |word| word.start)
    }

    pub fn numeric_share(&self) -> f32 {
        share_of(&self.classes, |class| class.is_numeric())
    }

    /// The share of the ink of both lines at which they have the same sort of character.
    pub fn agreement(&self, other: &Look) -> f32 {
        let both = self.ink.shared(other.ink);
        let unlike = self.digits.shared(other.letters) + self.letters.shared(other.digits);
        share(both - unlike, self.ink.count() + other.ink.count() - both)
    }

    /// The share of its words that start or end where one of the other line does.
    pub fn in_line_with(&self, other: &Look) -> f32 {
        share(self.starts.shared(other.starts).max(self.ends.shared(other.ends)), self.words.len())
    }

    /// The share of the cells of the longer line that are of the same class in both.
    pub fn same_classes(&self, other: &Look) -> f32 {
        let same = self.classes.iter().zip(&other.classes).filter(|(own, other)| own == other).count();
        share(same, self.classes.len().max(other.classes.len()))
    }

    /// Whether several of its cells are numbers, and most of its words stand in line or are as many as the other's.
    pub fn has_numbers_like(&self, other: &Look) -> bool {
        let numbers = self.classes.iter().filter(|&&class| class == Class::Number).count();
        numbers > 1
            && self.entry.comment_mark().is_none()
            && (self.in_line_with(other) > 0.5 || self.classes.len() == other.classes.len())
    }

    /// Whether it is no comment, and has several words that each start or end where one of the other line does.
    pub fn lines_up_with(&self, other: &Look) -> bool {
        let has_edge =
            |word: &Span| other.words.iter().any(|it| it.start == word.start || it.end == word.end);
        self.entry.comment_mark().is_none() && self.phrases > 1 && self.words.iter().all(has_edge)
    }

    /// Whether it is no comment, and its first two runs of words stand where those of the other line do.
    pub fn starts_like(&self, other: &Look) -> bool {
        let second = |look: &Look| {
            look.words.windows(2).find(|pair| pair[1].start > pair[0].end + 1).map(|pair| pair[1])
        };
        let edges = second(other).map(|word| (word.start, word.end));
        let is_in_line =
            |word: &Span| edges.is_some_and(|(start, end)| word.start == start || word.end == end);
        let from = second(self).map_or(usize::MAX, |word| word.start);
        self.entry.comment_mark().is_none()
            && self.indent() == other.indent()
            && self.words.iter().filter(|word| word.start >= from).take(2).any(is_in_line)
    }

    /// Whether it has the cells of the other line, several of them numbers, after a longer first one.
    pub fn ends_like(&self, other: &Look) -> bool {
        let rest = other.classes.get(1..).unwrap_or_default();
        self.entry.comment_mark().is_none()
            && rest.iter().filter(|class| class.is_numeric()).count() > 2
            && self.classes.ends_with(rest)
    }

    /// Whether it has a decimal, a date or a time, as headings seldom have.
    pub fn has_measure(&self) -> bool {
        self.classes.contains(&Class::Figure) || self.word_texts().any(|word| cell::decimals(word) > 0)
    }

    /// Whether it has no digit, and a phrase in line with each of a row's, which has some.
    pub fn heads(&self, row: &Look) -> bool {
        let is_in_line = self.phrases == row.phrases && self.lines_up_with(row);
        is_in_line && self.digits.count() == 0 && row.numeric_share() > 0.0
    }

    /// Whether the two are so alike that they surely have one role.
    pub fn is_twin_of(&self, other: &Look) -> bool {
        const ALIKE: f32 = 0.6;
        let is_aligned = self.agreement(other) >= ALIKE && self.in_line_with(other) >= ALIKE;
        let has_same_cells = self.classes == other.classes && self.numeric_share() > 0.0;
        self.entry.comment_mark() == other.entry.comment_mark() && (is_aligned || has_same_cells)
    }

    pub fn describe(&self, features: &mut Features) {
        let (ink, text) = (self.ink.count(), self.sketch.trim_ascii());
        let count = |test: fn(&u8) -> bool| text.iter().filter(|byte| test(byte)).count();
        features.add("length", text.len());
        features.add("words", self.words.len());
        features.add("phrases", self.phrases);
        features.add("words a phrase", share(self.words.len(), self.phrases));
        features.add("cells", self.classes.len());
        features.add("ink", share(ink, text.len()));
        features.add("digits", share(self.digits.count(), ink));
        features.add("letters", share(self.letters.count(), ink));
        features.add("capitals", share(count(u8::is_ascii_uppercase), self.letters.count()));
        features.add("numeric cells", self.numeric_share());
        features.add("cells of letters", share_of(&self.classes, |&class| class == Class::Word));
        features.add(
            "cells without a letter",
            share_of(self.word_texts(), |word| !word.iter().copied().any(is_letter)),
        );
        features.add("decimals", share_of(self.word_texts(), |word| cell::decimals(word) > 0));
        features.add("bracketed words", share_of(self.word_texts(), is_bracketed));
        features.add("placeholders", share_of(self.word_texts(), is_placeholder));
        features
            .add("small words", share_of(self.word_texts(), |word| word.iter().all(u8::is_ascii_lowercase)));
        features.add("distinct words", share(distinct(self.word_texts()), self.words.len()));
        features
            .add("distinct characters", distinct(text.iter().take(40).filter(|&&byte| byte != b' ')).min(8));
        features.add("equals signs", count(|&byte| byte == b'=').min(3));
        features.add("strokes", share(count(|byte| b"-=*_".contains(byte)), ink));
        self.describe_ends(features);
    }

    fn describe_ends(&self, features: &mut Features) {
        let text = self.sketch.trim_ascii();
        let (first, last) = (text.first().unwrap_or(&b' '), text.last().unwrap_or(&b' '));
        let ends_with = |marks: &'static [u8]| move |word: &[u8]| marks.contains(&word[word.len() - 1]);
        let is_prompt = |word: &[u8]| word[1..].iter().any(|byte| b"$#>".contains(byte)) || word == b"$";
        features.add("comment mark", self.entry.comment_mark().is_some());
        features.add("lone comment mark", self.has_lone_mark());
        features.add("starts with a digit", first.is_ascii_digit());
        features.add("starts with a mark", first.is_ascii_punctuation());
        features.add("ends with a digit", last.is_ascii_digit());
        features.add("ends a sentence", b".,;".contains(last));
        features.add("ends with a colon", *last == b':');
        features.add("first colon", self.word_texts().position(ends_with(b":=")));
        features.add("words before a comma", share_of(self.word_texts(), ends_with(b",")));
        features.add("prompt", self.word_texts().take(2).any(is_prompt));
    }

    pub fn compare(&self, other: Option<&Look>, features: &mut Features) {
        let over = |own: Mask, theirs: Mask| share(own.shared(theirs), own.count());
        let against = |count: fn(&Look) -> usize| other.map(|other| share(count(self), count(other)));
        features.add("agreement", other.map(|other| self.agreement(other)));
        features.add("in line", other.map(|other| self.in_line_with(other)));
        features.add("same classes", other.map(|other| self.same_classes(other)));
        features.add("padded in line", other.map(|other| self.padded.shared(other.padded).min(8)));
        features.add("middles over ink", other.map(|other| over(self.middles, other.ink)));
        features.add("ink over middles", other.map(|other| over(other.middles, self.ink)));
        features.add("ink over ink", other.map(|other| over(self.ink, other.ink)));
        features.add("letters over digits", other.map(|other| over(self.letters, other.digits)));
        features.add("cells against", against(|look| look.classes.len()));
        features.add("phrases against", against(|look| look.phrases));
        features.add("length against", against(|look| look.sketch.len() - look.indent()));
        features.add("further indented", other.map(|other| self.indent() as f32 - other.indent() as f32));
        features.add("its numeric cells", other.map(Look::numeric_share));
        features.add("its comment mark", other.map(|other| other.entry.comment_mark().is_some()));
    }
}
