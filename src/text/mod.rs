//! Measuring, classifying and safely showing text. Nothing else in the crate measures text.

mod measure;
pub mod number;
mod show;

pub use measure::{ByteWidth, Measure, Unit, standalone_width, width};
pub use show::{bar, clipped, excerpt, stand_in, visible};

/// Positions `start..end` of a line, in the layout's unit. Byte offsets are `Range<usize>`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }

    pub fn len(self) -> usize {
        self.end.saturating_sub(self.start)
    }

    pub fn overlap(self, other: Span) -> usize {
        self.end.min(other.end).saturating_sub(self.start.max(other.start))
    }

    pub fn union(self, other: Span) -> Span {
        Span::new(self.start.min(other.start), self.end.max(other.end))
    }

    /// The part of a sketch (see [`Measure::sketch`]) that lies in this span.
    pub fn of(self, sketch: &[u8]) -> &[u8] {
        sketch.get(self.start..self.end.min(sketch.len())).unwrap_or_default()
    }

    /// This span without the blanks at its ends, or `None` if all of it is blank.
    pub fn ink(self, sketch: &[u8]) -> Option<Span> {
        let part = self.of(sketch);
        let first = part.iter().position(|&b| b != b' ')?;
        let last = part.iter().rposition(|&b| b != b' ')?;
        Some(Span::new(self.start + first, self.start + last + 1))
    }
}

/// The spans into which `cuts` divide a line. The last runs to any line's end.
pub fn spans_between(cuts: &[usize]) -> impl Iterator<Item = Span> + '_ {
    (0..=cuts.len()).map(|index| span_at(cuts, index))
}

pub fn span_at(cuts: &[usize], index: usize) -> Span {
    let start = index.checked_sub(1).map_or(0, |before| cuts[before]);
    Span::new(start, cuts.get(index).copied().unwrap_or(usize::MAX))
}

/// The runs of non-blanks in a sketch.
pub fn words(sketch: &[u8]) -> impl Iterator<Item = Span> + '_ {
    let mut at = 0;
    std::iter::from_fn(move || {
        let start = at + sketch[at..].iter().position(|&b| b != b' ')?;
        at = sketch[start..].iter().position(|&b| b == b' ').map_or(sketch.len(), |length| start + length);
        Some(Span::new(start, at))
    })
}

pub fn inked(sketch: &[u8], position: usize) -> bool {
    sketch.get(position).is_some_and(|&b| b != b' ')
}

/// Whether a boundary at `cut` has text directly on both sides.
pub fn cuts_word(sketch: &[u8], cut: usize) -> bool {
    cut > 0 && inked(sketch, cut - 1) && inked(sketch, cut)
}

/// The run of text on both sides of a cut.
pub fn word_at(sketch: &[u8], cut: usize) -> Span {
    let start = (0..cut).rev().take_while(|&at| inked(sketch, at)).last().unwrap_or(cut);
    Span::new(start, (cut..).find(|&at| !inked(sketch, at)).unwrap_or(cut))
}

pub fn has_wide_gap(sketch: &[u8]) -> bool {
    sketch.windows(2).any(|pair| pair == b"  ")
}

/// A letter in a sketch, where every byte above ASCII stands for one.
#[inline]
pub fn is_letter(byte: u8) -> bool {
    byte.is_ascii_alphabetic() | (byte >= 0x80)
}

pub fn is_bar(c: char) -> bool {
    matches!(c, '|' | '│' | '┃' | '║' | '¦' | '┆' | '┇' | '┊' | '┋' | '╎' | '╏')
}

pub fn is_box_drawing(c: char) -> bool {
    ('\u{2500}'..='\u{257f}').contains(&c)
}
