//! How lines make records, where one line is not simply one row.

use super::section;
use super::split::Split;
use crate::text::Span;

/// The code of the record type that takes every line whose own code is not listed.
pub const OTHER_CODES: &str = "*";

section! {
    Records {
        // Asks detection to fill in the rest, after which it is false.
        flatten: bool,
        // Patterns for the lines that head a group, outermost first.
        groups: Vec<String>,
        // Patterns for the lines that are totals.
        totals: Vec<String>,
        // The fields, from 1, that are printed only on a group's first row, and only on its total.
        keys: Vec<usize>,
        keys_in_total: Vec<usize>,
        // How many lines a record has.
        lines: Option<usize>,
        // The split of each line of a record after its first.
        later_lines: Vec<Split>,
        // The fields, from 1, that may go on in a line whose other cells are blank.
        continued: Vec<usize>,
        // The keys of `key: value` blocks, one for each field.
        labels: Vec<String>,
        // The first and last position, from 1, of the code that tells record types apart.
        type_at: Option<(usize, usize)>,
        // Rows are of the last of these types, and those before it are their parents.
        r#type: Vec<String>,
        types: Vec<RecordType>,
    }
}

section! {
    RecordType {
        code: String,
        names: Vec<String>,
        // A field, from 1, and the decimals that it has where no point is written.
        implied: Vec<(usize, i32)>,
        split: Split,
    }
}

/// Which of a layout's splits cuts a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    First,
    /// Each of these is an index into the list of its kind.
    Piece(usize),
    LaterLine(usize),
    Type(usize),
}

impl Records {
    pub fn code_span(&self) -> Option<Span> {
        self.type_at.map(|(first, last)| Span::new(first.saturating_sub(1), last))
    }

    pub fn has_types(&self) -> bool {
        self.type_at.is_some() && !self.types.is_empty()
    }

    /// The indexes of the types that are written, parents first. With none named, it is the first type.
    pub fn written_types(&self) -> Vec<usize> {
        let index = |code: &String| self.types.iter().position(|known| known.code == *code);
        let named: Vec<usize> = self.r#type.iter().filter_map(index).collect();
        if named.is_empty() && self.has_types() { vec![0] } else { named }
    }
}
