//! Lines cut at positions: each field is trimmed and checked by counting zeros in a mask.

use super::marks::{Cut, Marks};
use super::wide::Widths;
use crate::batch::{BatchLine, Buffer, Slice, WINDOW, low_bits};
use crate::split::{Part, Way};
use std::ops::Range;

/// The stretch of a line that a field, or a gap between fields, takes.
#[derive(Clone, Copy, Debug, Default)]
struct Stretch {
    /// Indexes into the edges.
    from: usize,
    to: usize,
    /// A blank inside the cell needs the plain way.
    single_word: bool,
    /// So does text on both sides of its right edge, or figures where only other text may touch.
    strict_end: bool,
    parts_no_digits: bool,
    /// And so does an empty cell.
    is_required: bool,
    holds_numbers: bool,
}

/// Neighbouring fields whose ink fits one word, so that they are loaded and checked at once.
/// One without `masks` is a single field too wide for that.
#[derive(Clone, Debug, Default)]
struct Window {
    fields: Range<usize>,
    from: usize,
    masks: Vec<u64>,
    first_bits: u64,
    last_bits: u64,
    single_word: u64,
    strict_ends: u64,
    no_digit_ends: u64,
    required_ends: u64,
    numbers: u64,
}

pub struct Windows {
    /// Positions: 0, the inner ones, and one past any line's end.
    edges: Vec<u32>,
    fields: Vec<Stretch>,
    /// These must be blank.
    gaps: Vec<Stretch>,
    windows: Vec<Window>,
    /// For a line that is not ASCII: how to count it, and its edges in bytes.
    widths: Option<Widths>,
    own_edges: Vec<u32>,
}

/// One line, and what has been seen in it. Neither tally is zero once it has been seen.
struct Scan<'a> {
    marks: &'a Marks,
    text: &'a [u8],
    start: usize,
    length: usize,
    doubts: u64,
    letters: u64,
}

impl Windows {
    pub fn new(part: &Part) -> Option<Self> {
        let between = |from: usize, to: usize| Stretch { from, to, ..Stretch::default() };
        let (inner_edges, mut fields, gaps): (&[usize], Vec<_>, Vec<_>) = match &part.cutter.way {
            Way::Positions(geometry) if geometry.borders.is_empty() => {
                let checked = |field: usize| Stretch {
                    single_word: geometry.single_word[field],
                    strict_end: geometry.touching.get(field) == Some(&false),
                    parts_no_digits: geometry.parts_no_digits.get(field) == Some(&true),
                    is_required: geometry.fields[field].is_required(),
                    ..between(field, field + 1)
                };
                (&geometry.cuts, (0..geometry.fields.len()).map(checked).collect(), Vec::new())
            }
            Way::Ranges { ranges, edges, gaps } => {
                let fields = ranges.iter().map(|&(start, end)| between(start + 1, end + 1)).collect();
                (edges, fields, gaps.iter().map(|&gap| between(gap, gap + 1)).collect())
            }
            _ => return None,
        };
        part.habits.numbers.iter().for_each(|numbers| fields[numbers.field].holds_numbers = true);
        let edges: Vec<u32> = [0]
            .into_iter()
            .chain(inner_edges.iter().map(|&edge| edge as u32))
            .chain([u32::MAX / 2])
            .collect();
        let (windows, widths) = (windows(&fields, &edges), Widths::new(part.cutter.measure));
        Some(Self { edges, fields, gaps, windows, widths, own_edges: Vec::new() })
    }

    pub fn needs_figures(&self) -> bool {
        self.fields.iter().any(|field| field.parts_no_digits)
    }

    #[inline(always)]
    pub fn cut(
        &mut self,
        line: &BatchLine,
        text: &Buffer,
        marks: &Marks,
        cells: &mut [Slice],
    ) -> Option<Cut> {
        if line.holds.tabs {
            return None;
        }
        let (start, length) = (line.text.start as usize, line.text.len as usize);
        let mut scan = Scan { marks, text: text.padded(), start, length, doubts: 0, letters: 0 };
        let edges = if line.holds.non_ascii {
            self.widths.as_ref()?.move_edges(line.text, text.padded(), &self.edges, &mut self.own_edges)?;
            cells.iter_mut().zip(&self.fields).for_each(
                #[inline(always)]
                |(cell, field)| *cell = scan.stretch(field, &self.own_edges),
            );
            &self.own_edges
        } else {
            for window in &self.windows {
                match &mut cells[window.fields.clone()] {
                    [cell] if window.masks.is_empty() => {
                        *cell = scan.stretch(&self.fields[window.fields.start], &self.edges)
                    }
                    cells => scan.window(window, cells),
                }
            }
            &self.edges
        };
        for gap in &self.gaps {
            scan.doubts |= u64::from(scan.stretch(gap, edges).len);
        }
        (scan.doubts == 0).then_some(if scan.letters == 0 { Cut::Done } else { Cut::Lettered })
    }
}

fn windows(fields: &[Stretch], edges: &[u32]) -> Vec<Window> {
    let mut windows: Vec<Window> = Vec::new();
    for (index, field) in fields.iter().enumerate() {
        let (from, to) = (edges[field.from] as usize, edges[field.to] as usize);
        let goes_on = |window: &Window| {
            !window.masks.is_empty() && fields[index - 1].to == field.from && to - window.from <= WINDOW
        };
        if !windows.last().is_some_and(goes_on) {
            windows.push(Window { fields: index..index, from, ..Window::default() });
        }
        let Some(window) = windows.last_mut() else { continue };
        window.fields.end += 1;
        if to - from <= WINDOW {
            let (first, last) = (1u64 << (from - window.from), 1u64 << (to - 1 - window.from));
            let mask = 2 * last - first;
            window.masks.push(mask);
            window.first_bits |= first;
            window.last_bits |= last;
            window.single_word |= mask * u64::from(field.single_word);
            window.strict_ends |= last * u64::from(field.strict_end);
            window.no_digit_ends |= last * u64::from(field.parts_no_digits);
            window.required_ends |= last * u64::from(field.is_required);
            window.numbers |= mask * u64::from(field.holds_numbers);
        }
    }
    windows
}

impl Scan<'_> {
    #[inline(always)]
    fn window(&mut self, window: &Window, cells: &mut [Slice]) {
        let Marks { ink, letters, figures, .. } = self.marks;
        let from = window.from.min(self.length);
        let (at, in_line) = (self.start + from, low_bits((self.length - from).min(WINDOW + 1)));
        let ink = ink.from(at) & in_line;
        self.doubts |= ink & (ink >> 1) & window.strict_ends;
        // The subtraction clears the first word start of every field at once; any left is a second word.
        let word_starts = ink & (!(ink << 1) | window.first_bits);
        let borrowed = (word_starts | window.last_bits).wrapping_sub(window.first_bits);
        self.doubts |= borrowed & word_starts & window.single_word;
        // Only in a field without ink does the same subtraction reach the last bit.
        self.doubts |= !(borrowed | ink) & window.required_ends;
        self.letters |= letters.from(at) & word_starts & window.numbers;
        if window.no_digit_ends != 0 {
            let figures = figures.from(at) & in_line;
            self.doubts |= figures & (figures >> 1) & window.no_digit_ends;
        }
        for (cell, mask) in cells.iter_mut().zip(&window.masks) {
            *cell = trimmed(at, ink & mask);
        }
    }

    #[inline(always)]
    fn stretch(&mut self, stretch: &Stretch, edges: &[u32]) -> Slice {
        let Marks { ink, letters, figures, .. } = self.marks;
        let (from, to) =
            (self.length.min(edges[stretch.from] as usize), self.length.min(edges[stretch.to] as usize));
        let (at, width) = (self.start + from, to - from);
        if stretch.parts_no_digits && width > 0 {
            self.doubts |= u64::from(figures.from(at + width - 1) & 3 == 3);
        }
        if width > WINDOW {
            return self.wide_stretch(stretch, at, width);
        }
        let window = ink.from(at);
        let ink = window & low_bits(width);
        self.doubts |= ((ink << 1) & window) >> width & u64::from(stretch.strict_end & (to < self.length));
        // Adding the lowest bit clears the first run of ink; any ink left is a second word.
        let first = ink & ink.wrapping_neg();
        self.doubts |= ink.wrapping_add(first) & ink & u64::from(stretch.single_word).wrapping_neg();
        self.doubts |= u64::from(stretch.is_required & (ink == 0));
        if stretch.holds_numbers {
            self.letters |= letters.from(at) & first;
        }
        trimmed(at, ink)
    }

    #[inline(always)]
    fn wide_stretch(&mut self, stretch: &Stretch, at: usize, width: usize) -> Slice {
        let (cell, is_doubtful) = wide_cell(self.text, stretch, at, width);
        self.doubts |= u64::from(is_doubtful);
        self.letters |= u64::from(stretch.holds_numbers);
        cell
    }
}

/// From the first set bit to the last, for bits that start at `at`.
#[inline(always)]
fn trimmed(at: usize, ink: u64) -> Slice {
    let first = ink.trailing_zeros() % 64;
    Slice { start: at as u32 + first, len: 64 - ink.leading_zeros() - first }
}

#[inline(never)]
fn wide_cell(text: &[u8], stretch: &Stretch, at: usize, width: usize) -> (Slice, bool) {
    let untrimmed = text[at..at + width].trim_ascii_start();
    let cell = untrimmed.trim_ascii_end();
    let cuts_word = stretch.strict_end && text[at + width - 1] > b' ' && text[at + width] > b' ';
    let is_doubtful = cuts_word
        || (stretch.is_required && cell.is_empty())
        || (stretch.single_word && cell.contains(&b' '));
    (Slice::new(at + width - untrimmed.len(), cell.len()), is_doubtful)
}
