//! The edit that would mend a finding.

use crate::layout::{Setting, Split, Table};

#[derive(Clone, Debug, PartialEq)]
#[allow(dead_code, reason = "the inspector does not offer fixes yet")]
pub enum Fix {
    /// An option with its values, as [`Setting::apply`] takes them.
    Set(Setting, Vec<String>),
    /// Removes the cut at this position, or adds one.
    ToggleCut(usize),
    LeaveOut(Vec<u64>),
    PutBack(Vec<u64>),
    /// Another reading of the same input, with what is different about it, such as "with line 3 as the header".
    Adopt {
        name: String,
        table: Box<Table>,
        split: Box<Split>,
    },
}
