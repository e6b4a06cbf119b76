//! Fast ways to the same cells as the plain [`Cutter`] gives, from bit masks of the text.
//! Each takes only a line that is surely clean, and leaves any other to the plain way.

mod marks;
mod positions;
mod separated;
mod wide;

use crate::batch::{BatchLine, Buffer, Slice};
use crate::split::{Cutter, Part, Plan, Way};
pub use marks::Cut;
use marks::Marks;
use positions::Windows;

enum Splitter {
    Positions(Box<Windows>),
    Whitespace,
    Delimiter { is_csv: bool },
}

pub struct Fast {
    /// For each part of the plan.
    splitters: Vec<Option<Splitter>>,
    /// The one that any splitter may have.
    delimiter: Option<u8>,
    marks: Marks,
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
            _ => Windows::new(part).map(|windows| Splitter::Positions(Box::new(windows))),
        };
        Self { splitters: plan.parts.iter().map(splitter).collect(), delimiter, marks: Marks::default() }
    }

    pub fn prepare(&mut self, text: &Buffer) {
        let needs_figures =
            |splitter: &Splitter| matches!(splitter, Splitter::Positions(it) if it.needs_figures());
        match self.delimiter {
            _ if self.splitters.iter().all(Option::is_none) => {}
            Some(delimiter) => self.marks.of_delimited(text, delimiter),
            None => self.marks.of_aligned(text, self.splitters.iter().flatten().any(needs_figures)),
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
            Splitter::Whitespace => separated::at_whitespace(line, text, &self.marks.ink, cells),
            Splitter::Delimiter { is_csv } => {
                separated::at_delimiter(line.text, *is_csv, text, &self.marks, cells)
            }
        }
    }
}
