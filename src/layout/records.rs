//! How lines make records, where one line is not simply one row.

use super::section;
use super::split::Split;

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
        split: Split,
    }
}
