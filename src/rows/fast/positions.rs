//! Lines cut at positions: each field is trimmed and checked by counting zeros in a mask.
//!
//! A block of lines is cut one field at a time, so that what is known of a field stays in registers and every
//! loop runs as often as the last.

use super::block::{Block, Offsets};
use super::marks::Marks;
use super::wide::Widths;
use crate::batch::{Slice, WINDOW, low_bits};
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
    /// For each edge, where it lies in each line of a block that is not ASCII.
    own_edges: Vec<Offsets>,
}

/// Where the cells of a block go: the first at `cells[0]`, and each next line's `stride` further.
pub struct Target<'a> {
    pub cells: &'a mut [Slice],
    pub stride: usize,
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
        let inner_edges = inner_edges.iter().map(|&edge| edge as u32);
        let edges: Vec<u32> = [0].into_iter().chain(inner_edges).chain([u32::MAX / 2]).collect();
        Some(Self { windows: windows(&fields, &edges), edges, fields, gaps, own_edges: Vec::new() })
    }

    pub fn needs_figures(&self) -> bool {
        self.fields.iter().any(|field| field.parts_no_digits)
    }

    #[inline(always)]
    pub fn cut(&mut self, block: &mut Block, text: &[u8], marks: &Marks, widths: &Widths, target: Target) {
        let mut scan = Scan { block, text, marks, target };
        if scan.block.has_wide_lines {
            widths.find_edges(scan.block, text, &self.edges, &mut self.own_edges);
            let edges = |stretch: &Stretch| (&self.own_edges[stretch.from], &self.own_edges[stretch.to]);
            for (index, field) in self.fields.iter().enumerate() {
                scan.stretch(*field, edges(field), Some(index));
            }
            for gap in &self.gaps {
                scan.stretch(*gap, edges(gap), None);
            }
            return;
        }
        for window in &self.windows {
            match window.masks.is_empty() {
                true => scan.ascii_stretch(
                    self.fields[window.fields.start],
                    &self.edges,
                    Some(window.fields.start),
                ),
                false => scan.window(window),
            }
        }
        for gap in &self.gaps {
            scan.ascii_stretch(*gap, &self.edges, None);
        }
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

struct Scan<'a> {
    block: &'a mut Block,
    text: &'a [u8],
    marks: &'a Marks,
    target: Target<'a>,
}

impl Scan<'_> {
    #[inline(always)]
    fn window(&mut self, window: &Window) {
        let (ink, letters, figures) =
            (self.marks.ink.view(), self.marks.letters.view(), self.marks.figures.view());
        let &Window {
            first_bits,
            last_bits,
            single_word,
            strict_ends,
            required_ends,
            no_digit_ends,
            numbers,
            ..
        } = window;
        let (block, from) = (&mut *self.block, window.from as u32);
        for line in block.lines() {
            let (at, end) = ((block.starts[line] + from).min(block.ends[line]), block.ends[line]);
            let in_line = low_bits(((end - at) as usize).min(WINDOW + 1));
            let ink = ink.from(at as usize) & in_line;
            // The subtraction clears the first word start of every field at once, so any left is a second word.
            // Only in a field without ink does it reach the last bit.
            let word_starts = ink & (!(ink << 1) | first_bits);
            let borrowed = (word_starts | last_bits).wrapping_sub(first_bits);
            block.doubts[line] |= ink & (ink >> 1) & strict_ends
                | borrowed & word_starts & single_word
                | !(borrowed | ink) & required_ends;
            if numbers != 0 {
                block.letters[line] |= letters.from(at as usize) & word_starts & numbers;
            }
            if no_digit_ends != 0 {
                let figures = figures.from(at as usize) & in_line;
                block.doubts[line] |= figures & (figures >> 1) & no_digit_ends;
            }
            block.windows[line] = (ink, at);
        }
        let (cells, stride) = (&mut *self.target.cells, self.target.stride);
        for (mut cell, &mask) in window.fields.clone().zip(&window.masks) {
            for &(ink, at) in &block.windows[block.lines()] {
                cells[cell] = trimmed(at, ink & mask);
                cell += stride;
            }
        }
    }

    #[inline(always)]
    fn ascii_stretch(&mut self, stretch: Stretch, edges: &[u32], field: Option<usize>) {
        let [from, to] = [stretch.from, stretch.to].map(
            #[inline(always)]
            |edge| self.block.offsets_of(edges[edge]),
        );
        self.stretch(stretch, (&from, &to), field);
    }

    /// A stretch that is no `field` is a gap.
    #[inline(always)]
    fn stretch(&mut self, stretch: Stretch, (from, to): (&Offsets, &Offsets), field: Option<usize>) {
        let (ink, letters, figures) =
            (self.marks.ink.view(), self.marks.letters.view(), self.marks.figures.view());
        let (block, cells, stride) = (&mut *self.block, &mut *self.target.cells, self.target.stride);
        let [strict_end, single_word] =
            [stretch.strict_end, stretch.single_word].map(|is_so| u64::from(is_so).wrapping_neg());
        for line in block.lines() {
            let (at, width) = (from[line] as usize, (to[line] - from[line]) as usize);
            let window = ink.from(at);
            let ink = window & low_bits(width);
            let mut cell = trimmed(at as u32, ink);
            // Adding the lowest bit clears the first run of ink; any ink left is a second word.
            let first = ink & ink.wrapping_neg();
            let is_crossed = ((ink << 1) & window) >> (width % 64) & u64::from(to[line] < block.ends[line]);
            let mut doubts = is_crossed & strict_end | ink.wrapping_add(first) & ink & single_word;
            if width > WINDOW {
                (cell, doubts) = wide_cell(self.text, stretch, at, width);
            }
            if stretch.holds_numbers {
                block.letters[line] |= letters.from(cell.start as usize) & 1;
            }
            if stretch.parts_no_digits && width > 0 {
                doubts |= u64::from(figures.from(at + width - 1) & 3 == 3);
            }
            block.doubts[line] |= doubts | u64::from(stretch.is_required & cell.is_empty());
            match field {
                Some(field) => cells[field + line * stride] = cell,
                None => block.doubts[line] |= u64::from(cell.len),
            }
        }
    }
}

/// From the first set bit to the last, for bits that start at `at`.
#[inline(always)]
fn trimmed(at: u32, ink: u64) -> Slice {
    let first = ink.trailing_zeros() % 64;
    Slice { start: at + first, len: 64 - ink.leading_zeros() - first }
}

/// The cell, and whether it is in doubt.
#[inline(never)]
fn wide_cell(text: &[u8], stretch: Stretch, at: usize, width: usize) -> (Slice, u64) {
    let untrimmed = text[at..at + width].trim_ascii_start();
    let cell = untrimmed.trim_ascii_end();
    let cuts_word = stretch.strict_end && text[at + width - 1] > b' ' && text[at + width] > b' ';
    let is_doubtful = cuts_word || (stretch.single_word && cell.contains(&b' '));
    (Slice::new(at + width - untrimmed.len(), cell.len()), is_doubtful.into())
}
