//! Lines cut at positions: each field is trimmed and checked by counting zeros in a mask.
//!
//! A block of lines is cut one field at a time, so that what is known of a field stays in registers and every
//! loop runs as often as the last. The loops over lines have no branches, so that the compiler takes several at once.

use super::block::{BLOCK, Block, Offsets};
use super::marks::Marks;
use super::wide::Widths;
use crate::batch::{Slice, WINDOW, low_bits};
use crate::simd;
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
    words: [Words; 3],
}

/// Where the cells of a block go: the first at `cells[0]`, and each next line's `stride` further.
pub struct Target<'a> {
    pub cells: &'a mut [Slice],
    pub stride: usize,
    pub lines: usize,
}

impl Target<'_> {
    #[inline(always)]
    fn put(&mut self, field: usize, cells: &Words) {
        let spread = cells[..self.lines].iter().map(|&cell| Slice::of_word(cell));
        simd::scatter(spread, &mut self.cells[field..], self.stride);
    }
}

/// A word of bits, or a cell, for each line.
type Words = [u64; BLOCK];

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
        Some(Self {
            windows: windows(&fields, &edges),
            edges,
            fields,
            gaps,
            own_edges: Vec::new(),
            words: Default::default(),
        })
    }

    pub fn needs_figures(&self) -> bool {
        self.fields.iter().any(|field| field.parts_no_digits)
    }

    #[inline(always)]
    pub fn cut(&mut self, block: &mut Block, text: &[u8], marks: &Marks, widths: &Widths, target: Target) {
        let mut scan = Scan { block, text, marks, words: &mut self.words, target };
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
    words: &'a mut [Words; 3],
    target: Target<'a>,
}

impl Scan<'_> {
    #[inline(always)]
    fn window(&mut self, window: &Window) {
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
        let (block, lines) = (&mut *self.block, self.target.lines.min(BLOCK));
        let (at, [ink, word_starts, other]) = (block.offsets_of(window.from as u32), &mut *self.words);
        self.marks.ink.load(&at[..lines], ink);
        for line in 0..lines {
            ink[line] &= low_bits(((block.ends[line] - at[line]) as usize).min(WINDOW + 1));
            let ink = ink[line];
            // The subtraction clears the first word start of every field at once, so any left is a second word.
            // Only in a field without ink does it reach the last bit.
            word_starts[line] = ink & (!(ink << 1) | first_bits);
            let borrowed = (word_starts[line] | last_bits).wrapping_sub(first_bits);
            block.doubts[line] |= ink & (ink >> 1) & strict_ends
                | borrowed & word_starts[line] & single_word
                | !(borrowed | ink) & required_ends;
        }
        if numbers != 0 {
            self.marks.letters.load(&at[..lines], other);
            (0..lines).for_each(|line| block.letters[line] |= other[line] & word_starts[line] & numbers);
        }
        if no_digit_ends != 0 {
            self.marks.figures.load(&at[..lines], other);
            for line in 0..lines {
                let figures = other[line] & ink[line];
                block.doubts[line] |= figures & (figures >> 1) & no_digit_ends;
            }
        }
        for (field, &mask) in window.fields.clone().zip(&window.masks) {
            (0..lines).for_each(|line| other[line] = trimmed(at[line], ink[line] & mask));
            self.target.put(field, other);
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
        let (block, lines, [ink, cells, other]) =
            (&mut *self.block, self.target.lines.min(BLOCK), &mut *self.words);
        let [strict_end, single_word, is_required] =
            [stretch.strict_end, stretch.single_word, stretch.is_required]
                .map(|is_so| u64::from(is_so).wrapping_neg());
        self.marks.ink.load(&from[..lines], ink);
        let mut widest = 0;
        for line in 0..lines {
            let (width, window) = (to[line] - from[line], ink[line]);
            let ink = window & low_bits(width as usize);
            // Adding the lowest bit clears the first run of ink; any ink left is a second word.
            let first = ink & ink.wrapping_neg();
            let is_crossed = ((ink << 1) & window) >> (width % 64) & u64::from(to[line] < block.ends[line]);
            other[line] = is_crossed & strict_end | ink.wrapping_add(first) & ink & single_word;
            (cells[line], widest) = (trimmed(from[line], ink), widest.max(width));
        }
        for line in (0..if widest as usize > WINDOW { lines } else { 0 })
            .filter(|&it| (to[it] - from[it]) as usize > WINDOW)
        {
            let (cell, doubts) =
                wide_cell(self.text, stretch, from[line] as usize, (to[line] - from[line]) as usize);
            (cells[line], other[line]) = (cell.into_word(), doubts);
        }
        for line in 0..lines {
            let is_empty = Slice::of_word(cells[line]).is_empty();
            block.doubts[line] |=
                other[line] | u64::from(is_empty) & is_required | u64::from(!is_empty & field.is_none());
        }
        if stretch.holds_numbers {
            self.marks.letters.load(&cells.map(|cell| Slice::of_word(cell).start)[..lines], other);
            (0..lines).for_each(|line| block.letters[line] |= other[line] & 1);
        }
        if stretch.parts_no_digits {
            self.marks.figures.load(&to.map(|to| to.saturating_sub(1))[..lines], other);
            (0..lines).for_each(|line| {
                block.doubts[line] |= u64::from((other[line] & 3 == 3) & (to[line] > from[line]))
            });
        }
        if let Some(field) = field {
            self.target.put(field, cells);
        }
    }
}

/// From the first set bit to the last, for bits that start at `at`.
#[inline(always)]
fn trimmed(at: u32, ink: u64) -> u64 {
    let first = u64::from(ink.trailing_zeros()) % 64;
    (u64::from(at) + first) | (64 - u64::from(ink.leading_zeros()) - first) << 32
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
