//! Which columns a format with numbers of its own can write as numbers.

use crate::batch::Batch;
use crate::layout::{Format, Writing};
use crate::text::number::is_lossless_number;

/// Whether the format has numbers of its own, so that every cell of a column must be seen first.
pub fn is_typed(writing: &Writing) -> bool {
    writing.template.is_none() && matches!(writing.format(), Format::Jsonl | Format::Xlsx)
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Seen {
    #[default]
    Nothing,
    Numbers,
    Text,
}

#[derive(Clone, Debug, Default)]
pub struct Types(Vec<Seen>);

impl Types {
    pub fn add(&mut self, batch: &Batch) {
        self.0.resize(batch.width, Seen::Nothing);
        for (column, seen) in self.0.iter_mut().enumerate().filter(|(_, seen)| **seen != Seen::Text) {
            let mut filled = batch.column(column).filter(|cell| !cell.is_empty()).peekable();
            if filled.peek().is_some() {
                *seen = if filled.all(is_lossless_number) { Seen::Numbers } else { Seen::Text };
            }
        }
    }

    pub fn merge(&mut self, other: &Self) {
        self.0.resize(other.0.len().max(self.0.len()), Seen::Nothing);
        self.0.iter_mut().zip(&other.0).for_each(|(own, &other)| *own = other.max(*own));
    }

    pub fn numeric(&self) -> Vec<bool> {
        self.0.iter().map(|&seen| seen == Seen::Numbers).collect()
    }
}
