//! How lines make records, where one line is not simply one row.

use super::section;
use super::split::Split;

section! {
    Records {
        // How many lines a record has.
        lines: Option<usize>,
        // The split of each line of a record after its first.
        later_lines: Vec<Split>,
    }
}
