//! Where detection is unsure.

use super::{LineRuns, Wording};
use crate::layout::Layout;
use crate::message::counted;

#[derive(Clone, Debug, PartialEq)]
pub enum Doubt {
    Packed,
    OneColumn,
    NoClearTable,
    RivalTable,
    /// The rest say how the next likeliest table differs.
    MayBeHeader,
    MayBeNoHeader,
    MayBeRows,
    MayBeNoRows,
    Headings,
    Gap {
        position: usize,
        is_cut: bool,
    },
    /// `way` is such as "by white space".
    OtherSplit {
        way: String,
        columns: usize,
    },
}

impl Wording for Doubt {
    fn text(&self, lines: &LineRuns) -> String {
        let first = lines.first().unwrap_or(1);
        match self {
            Self::Packed => {
                format!("the records from {lines} on have no gaps, so the boundaries are guesses")
            }
            Self::OneColumn => {
                format!("nothing was found to divide the rows from {lines} on, so there is one column")
            }
            Self::NoClearTable => format!("the lines from {first} on form no clear table"),
            Self::RivalTable => format!("another table is nearly as large as the one from {lines}"),
            Self::MayBeHeader => format!("the header may be {lines} instead"),
            Self::MayBeNoHeader => format!("the header was taken from {lines}, but the table may have none"),
            Self::MayBeRows => {
                format!("{} left out ({lines}) may belong to the rows", counted(lines.count(), "line"))
            }
            Self::MayBeNoRows => {
                format!("{} ({lines}) may not belong to the table", counted(lines.count(), "row"))
            }
            Self::Headings => format!("the headings on {lines} may belong to other columns"),
            Self::Gap { position, is_cut: true } => {
                format!(
                    "from {lines} on, the gap at position {position} was taken as a boundary, but may be inside a cell"
                )
            }
            Self::Gap { position, is_cut: false } => {
                format!(
                    "from {lines} on, the gap at position {position} was taken as part of a cell, but may be a boundary"
                )
            }
            Self::OtherSplit { way, columns } => {
                format!(
                    "the rows from {lines} on also divide {way}, into {}",
                    counted(*columns as u64, "column")
                )
            }
        }
    }

    fn advice(&self, layout: &Layout) -> Option<String> {
        let advice = match self {
            Self::Packed => "give --cuts or --layout if you have them",
            Self::OneColumn => "give --separator or --cuts if there are more",
            Self::RivalTable => "choose with --table N",
            Self::MayBeHeader if layout.lines.header.is_none() && layout.lines.skip == 0 => {
                "check it in the inspector, or give --header and --skip"
            }
            Self::MayBeNoHeader if layout.lines.header.is_none() => {
                "check it in the inspector, or give --no-header"
            }
            Self::MayBeRows => "--put-back takes line numbers",
            Self::MayBeNoRows => "--leave-out takes line numbers",
            Self::Headings if layout.columns.names.is_empty() => {
                "check them in the inspector, or give --names"
            }
            Self::Gap { .. } => "check it in the inspector, or give --cuts",
            Self::OtherSplit { .. } => {
                "check it in the inspector, or give --whitespace, --separator or --cuts"
            }
            _ => "check the result in the inspector",
        };
        Some(advice.into())
    }
}
