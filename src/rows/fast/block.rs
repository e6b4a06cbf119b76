//! Some lines that are cut together, and what has been seen in each.

use super::marks::Cut;
use crate::batch::BatchLine;

/// Few enough that their text and cells stay in the nearest cache.
pub const BLOCK: usize = 32;

/// A place in the text for each line.
pub type Offsets = [u32; BLOCK];

#[derive(Default)]
pub struct Block {
    count: usize,
    pub starts: Offsets,
    pub ends: Offsets,
    pub has_wide_lines: bool,
    /// Not zero once a line has been seen to need the plain way.
    pub doubts: [u64; BLOCK],
    /// Not zero once a field of numbers has been seen to start with a letter.
    pub letters: [u64; BLOCK],
}

impl Block {
    /// Takes at most [`BLOCK`] lines.
    #[inline(always)]
    pub fn fill<'a>(&mut self, lines: impl Iterator<Item = &'a BatchLine>) {
        let (mut count, mut has_wide_lines) = (0, false);
        for (index, line) in (0..BLOCK).zip(lines) {
            (self.starts[index], self.ends[index]) = (line.text.start, line.text.start + line.text.len);
            (self.doubts[index], self.letters[index]) = (u64::from(line.holds.tabs | line.holds.controls), 0);
            (count, has_wide_lines) = (index + 1, has_wide_lines | line.holds.non_ascii);
        }
        (self.count, self.has_wide_lines) = (count, has_wide_lines);
    }

    #[inline(always)]
    pub fn lines(&self) -> std::ops::Range<usize> {
        0..self.count.min(BLOCK)
    }

    /// Where a position lies in each line, if a byte is a position.
    #[inline(always)]
    pub fn offsets_of(&self, position: u32) -> Offsets {
        let mut offsets = self.ends;
        for (offset, start) in offsets.iter_mut().zip(self.starts) {
            *offset = (start + position).min(*offset);
        }
        offsets
    }

    /// `None` if the line needs the plain way.
    #[inline(always)]
    pub fn outcome(&self, line: usize) -> Option<Cut> {
        (self.doubts[line] == 0).then_some(if self.letters[line] == 0 { Cut::Done } else { Cut::Lettered })
    }
}
