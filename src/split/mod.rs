//! What one line is, and where its fields lie. [`Plan`] holds all that a layout says of that, ready to run.

mod csv;
mod cutter;
mod field;
mod groups;
mod habits;
mod headings;
mod pairs;
mod parts;
mod plan;
mod positions;
mod realign;
mod roles;
mod second_look;
mod separators;
mod steps;
mod types;

pub use crate::batch::{Cells, Role};
pub use crate::finding::Trouble;
pub use csv::leaves_quote_open;
pub use cutter::{Cutter, Scratch, Way};
pub use field::{Align, Class, Field};
pub use headings::cut_heading;
pub use pairs::{bare_value, leading_key};
pub use parts::{Part, counts_blank_lines};
pub use plan::{Assembly, Plan, pair_separator, row_sketches};
pub use positions::Geometry;
pub use roles::{Roles, is_rule, likeness};
pub use second_look::{Judged, judge};
pub use separators::Separators;
pub use steps::{Steps, kind_of, lines_in_record};
pub use types::code_at;
