//! What a format with numbers, dates and nulls of its own writes each column as.

use crate::batch::Batch;
use crate::layout::{Format, Writing};
use crate::split::Plan;
use crate::text::number::is_lossless_number;
use crate::value::Reading;

/// Whether the format has numbers of its own, so that every cell of a column must be seen first.
pub fn is_typed(writing: &Writing) -> bool {
    writing.template.is_none() && matches!(writing.format(), Format::Jsonl | Format::Xlsx)
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ColumnType {
    #[default]
    Text,
    /// An empty cell is a missing value, as it is in all that follow.
    TextOrNull,
    /// Every cell is a lossless number.
    Numbers,
    /// In these two, a cell that did not convert is text.
    ConvertedNumbers,
    Dates,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Seen {
    #[default]
    Nothing,
    Numbers,
    Text,
}

#[derive(Clone, Debug, Default)]
pub struct Types {
    seen: Vec<Seen>,
    rows: u64,
}

impl Types {
    pub fn add(&mut self, batch: &Batch) {
        self.rows += batch.rows.len() as u64;
        self.seen.resize(batch.width, Seen::Nothing);
        for (column, seen) in self.seen.iter_mut().enumerate().filter(|(_, seen)| **seen != Seen::Text) {
            let mut filled = batch.column(column).filter(|cell| !cell.is_empty()).peekable();
            if filled.peek().is_some() {
                *seen = if filled.all(is_lossless_number) { Seen::Numbers } else { Seen::Text };
            }
        }
    }

    pub fn rows(&self) -> u64 {
        self.rows
    }

    /// Moves the other's rows here. It keeps what it has seen, which spares it a second look at text.
    pub fn take_in(&mut self, other: &mut Self) {
        self.rows += std::mem::take(&mut other.rows);
        self.seen.resize(other.seen.len().max(self.seen.len()), Seen::Nothing);
        self.seen.iter_mut().zip(&other.seen).for_each(|(own, &other)| *own = other.max(*own));
    }

    /// By the cells and by how `plan` converted them.
    pub fn of_columns(&self, plan: &Plan) -> Vec<ColumnType> {
        let seen = self.seen.iter().copied().chain(std::iter::repeat(Seen::Nothing));
        let column = |(&index, seen): (&usize, Seen)| {
            let conversion = &plan.shape.columns[index].conversion;
            let has_missing = !(conversion.missing.is_empty() && plan.layout.values.missing.is_empty());
            match (&conversion.reading, seen) {
                (Some(Reading::Date(_)), _) => ColumnType::Dates,
                (Some(Reading::Number(_) | Reading::Implied(_)) | None, Seen::Numbers) => ColumnType::Numbers,
                (Some(Reading::Number(_) | Reading::Implied(_)), _) => ColumnType::ConvertedNumbers,
                _ if has_missing => ColumnType::TextOrNull,
                _ => ColumnType::Text,
            }
        };
        plan.shape.output.iter().zip(seen).map(column).collect()
    }
}
