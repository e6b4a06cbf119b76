//! Fast ways to the same cells as the plain [`Cutter`] gives, from bit masks of the text.
//! Each takes only a line that is surely clean, and leaves any other to the plain way.

mod block;
mod marks;
mod positions;
mod separated;
mod wide;

use crate::batch::{BatchLine, Buffer, Slice};
use crate::simd;
use crate::split::{Cutter, Part, Plan, Way};
pub use block::BLOCK;
use block::Block;
pub use marks::Cut;
use marks::Marks;
use positions::{Target, Windows};
use wide::Widths;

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
    widths: Widths,
    block: Block,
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
        Self {
            splitters: plan.parts.iter().map(splitter).collect(),
            delimiter,
            marks: Marks::default(),
            widths: Widths::new(plan.measure),
            block: Block::default(),
        }
    }

    pub fn prepare(&mut self, text: &Buffer, lines: &[BatchLine]) {
        let needs_figures =
            |splitter: &Splitter| matches!(splitter, Splitter::Positions(it) if it.needs_figures());
        match self.delimiter {
            _ if self.splitters.iter().all(Option::is_none) => {}
            Some(delimiter) => self.marks.of_delimited(text, delimiter),
            None => self.marks.of_aligned(text, self.splitters.iter().flatten().any(needs_figures)),
        }
        let has_positions =
            self.splitters.iter().flatten().any(|splitter| matches!(splitter, Splitter::Positions(_)));
        if has_positions && lines.iter().any(|line| line.holds.non_ascii) {
            simd::with_bit_instructions(
                #[inline(always)]
                || self.widths.mark(text),
            );
        }
    }

    /// Cuts up to [`BLOCK`] lines of one part, and sets the outcome of each: `None` if it needs the plain way.
    /// A line's `count` cells start `stride` after those of the line before.
    #[inline(always)]
    pub fn cut<'a>(
        &mut self,
        part: usize,
        lines: impl Iterator<Item = &'a BatchLine>,
        text: &mut Buffer,
        (cells, count, stride): (&mut [Slice], usize, usize),
        outcomes: &mut [Option<Cut>],
    ) {
        let (marks, block) = (&self.marks, &mut self.block);
        match &mut self.splitters[part] {
            None => outcomes.fill(None),
            Some(Splitter::Positions(windows)) => {
                block.fill(lines);
                simd::with_bit_instructions(
                    #[inline(always)]
                    || {
                        windows.cut(
                            block,
                            text.padded(),
                            marks,
                            &self.widths,
                            Target { cells, stride, lines: outcomes.len() },
                        )
                    },
                );
                outcomes.iter_mut().enumerate().for_each(|(line, outcome)| *outcome = block.outcome(line));
            }
            Some(splitter) => simd::with_bit_instructions(
                #[inline(always)]
                || {
                    for (index, (line, outcome)) in lines.zip(outcomes).enumerate() {
                        let cells = &mut cells[index * stride..][..count];
                        *outcome = match splitter {
                            _ if line.holds.controls => None,
                            Splitter::Delimiter { is_csv } => {
                                separated::at_delimiter(line.text, *is_csv, text, marks, cells)
                            }
                            _ => separated::at_whitespace(line, text, &marks.ink, cells),
                        };
                    }
                },
            ),
        }
    }
}
