//! Printed numbers, dates and missing codes: reading one cell, and telling what a whole column supports.

mod conversion;
mod date;
mod evidence;
mod implied;
mod missing;
mod number;
mod offer;

pub use conversion::{Conversion, Outcome, Reading, Step};
pub use date::Moment;
pub use evidence::{Counts, Evidence, Numbers};
pub use missing::is_filler;
pub use number::{Mark, Printed, Style};
pub use offer::{Neighbours, Offer};

#[cfg(test)]
mod tests;
