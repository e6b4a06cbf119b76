//! Fast ways to the same cells as the plain [`Cutter`] gives, from bit masks of the text.
//! Each takes only a line that is surely clean, and leaves any other to the plain way.

mod positions;
mod separated;
mod wide;

use crate::batch::{BatchLine, Buffer, ByteSet, Marks, Slice};
use crate::split::{Cutter, Part, Plan, Way};
use positions::Windows;

/// What is still to be checked in a line that was cut.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cut {
    Done,
    /// A field of numbers may hold letters.
    Lettered,
}

enum Splitter {
    Positions(Box<Windows>),
    Whitespace,
    Delimiter { is_csv: bool },
}

pub struct Fast {
    /// For each part of the plan.
    splitters: Vec<Option<Splitter>>,
    /// Ink, then letters and figures for positions, or the delimiter and quotes for a separator.
    sets: [ByteSet; 3],
    marks: Marks<3>,
}

fn delimiter_of(cutter: &Cutter) -> Option<u8> {
    if let Way::Separators(separators) = &cutter.way { separators.plain_delimiter() } else { None }
}

impl Fast {
    pub fn new(plan: &Plan, is_fast: bool) -> Self {
        let delimiter = delimiter_of(&plan.parts[0].cutter);
        let splitter = |part: &Part| match &part.cutter.way {
            _ if !is_fast || !part.cutter.trims || delimiter_of(&part.cutter) != delimiter => None,
            Way::Separators(separators) if separators.is_plain_whitespace() => Some(Splitter::Whitespace),
            Way::Separators(separators) => {
                delimiter.map(|_| Splitter::Delimiter { is_csv: separators.is_csv() })
            }
            _ if delimiter.is_some() => None,
            _ => Windows::new(part).map(|windows| Splitter::Positions(Box::new(windows))),
        };
        let ink = ByteSet::of(b'!'..=0x80);
        let sets = match delimiter {
            Some(delimiter) => [ink, ByteSet::of([delimiter]), ByteSet::of(*b"\"")],
            None => [ink, ByteSet::of(b'A'..=0x80), ByteSet::of(*b"0123456789.")],
        };
        Self { splitters: plan.parts.iter().map(splitter).collect(), sets, marks: Marks::default() }
    }

    pub fn prepare(&mut self, text: &Buffer) {
        if self.splitters.iter().any(Option::is_some) {
            self.marks.fill(text, &self.sets);
        }
    }

    /// Sets all of `cells`, or gives `None` if the line needs the plain way.
    #[inline(always)]
    pub fn cut(&mut self, line: &BatchLine, text: &mut Buffer, cells: &mut [Slice]) -> Option<Cut> {
        if line.holds.controls {
            return None;
        }
        match self.splitters[usize::from(line.part)].as_mut()? {
            Splitter::Positions(windows) => windows.cut(line, text, &self.marks, cells),
            Splitter::Whitespace => separated::at_whitespace(line, text, &self.marks.0[0], cells),
            Splitter::Delimiter { is_csv } => {
                separated::at_delimiter(line.text, *is_csv, text, &self.marks, cells)
            }
        }
    }
}
