//! What is done to the text of cells, apart from the conversions of single columns.

use super::section;

section! {
    Values {
        // Asks for every conversion that a whole column supports. Once they are in `columns.as`, it is false.
        clean: bool,
        // In any column, a cell with just one of these texts becomes empty.
        missing: Vec<String>,
        // From a description: a field, from 1, and the decimals that it has where no point is written.
        implied: Vec<(usize, i32)>,
    }
}
