//! How a stored layout fails to suit an input.

use super::{LineRuns, Wording};
use crate::layout::Layout;
use crate::message::listed;

#[derive(Clone, Debug, PartialEq)]
pub enum Misfit {
    OtherHeadings,
    NoRows,
    NoSeparator,
    RowAbove,
    HeadingsAgain,
    NumbersEmpty,
    /// The fields, from 1.
    NumbersGone(Vec<usize>),
}

impl Wording for Misfit {
    fn text(&self, lines: &LineRuns) -> String {
        let how = match self {
            Self::OtherHeadings => {
                format!("the headings on {lines} are not those that it was made for, or stand elsewhere")
            }
            Self::NoRows => "it leaves no line as a row".into(),
            Self::NoSeparator => format!("its separator is not in the rows from {lines} on"),
            Self::RowAbove => format!("it leaves out {lines}, which looks like a row"),
            Self::HeadingsAgain => format!("its table ends before {lines}, where the headings come again"),
            Self::NumbersEmpty => format!("its columns of numbers are all empty from {lines} on"),
            Self::NumbersGone(fields) => {
                format!(
                    "column {} held numbers, but does not from {lines} on",
                    listed(fields.iter().take(5), ", ")
                )
            }
        };
        format!("the layout does not fit: {how}")
    }

    fn advice(&self, _: &Layout) -> Option<String> {
        Some("check the result, or detect again without it".into())
    }
}
