//! What the fast splitters are given, and what they give back.

use crate::batch::{Bits, Buffer, ByteRange, mark};

/// Only those that the splitters in use look at are up to date.
#[derive(Default)]
pub struct Marks {
    pub ink: Bits,
    /// With some signs, and all that is not ASCII.
    pub letters: Bits,
    /// Digits and the point, with the slash that lies between them.
    pub figures: Bits,
    pub delimiters: Bits,
    pub quotes: Bits,
}

impl Marks {
    pub fn of_aligned(&mut self, text: &Buffer, with_figures: bool) {
        mark(text, [ByteRange(b'!', 0xff), ByteRange(b'A', 0xff)], [&mut self.ink, &mut self.letters]);
        if with_figures {
            mark(text, [ByteRange(b'.', b'9')], [&mut self.figures]);
        }
    }

    pub fn of_delimited(&mut self, text: &Buffer, delimiter: u8) {
        let sets = [ByteRange(delimiter, delimiter), ByteRange(b'"', b'"')];
        mark(text, sets, [&mut self.delimiters, &mut self.quotes]);
    }
}

/// What is still to be checked in a line that was cut.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cut {
    Done,
    /// A field of numbers may hold letters.
    Lettered,
}
