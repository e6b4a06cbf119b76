//! What is done to the text of cells, apart from the conversions of single columns.

use super::section;

section! {
    Values {
        // From a description: a field, from 1, and the decimals that it has where no point is written.
        implied: Vec<(usize, i32)>,
    }
}
