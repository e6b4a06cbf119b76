//! What is seen in the input as a whole, and in no single line.

mod structure;

pub use structure::Structure;

use super::{LineRuns, Wording};
use crate::layout::Layout;
use crate::message::{Level, counted, grouped, listed};

#[derive(Clone, Debug, PartialEq)]
pub enum Remark {
    /// Lines that are plainly no rows, with the start of the first.
    TextLeftOut(String),
    /// How many of the totals on the lines add up.
    Totals {
        adding_up: u64,
    },
    /// The file has these, and was read as a flat table. That gives wrong rows, or only leaves values out of them.
    NotFlat {
        kinds: Vec<Structure>,
        has_wrong_rows: bool,
    },
    Flattened(Vec<Structure>),
    /// Rows that are the sum of those above them.
    LikeTotal,
    /// So many rows in a run needed a repair that the columns have more likely moved.
    RunOfRepairs,
    /// The file grew after it was opened. The line is the last one read.
    Grew,
    /// Lines above the data are a table of its positions.
    ListsPositions,
}

impl Wording for Remark {
    fn level(&self) -> Level {
        if matches!(
            self,
            Self::TextLeftOut(_)
                | Self::Totals { .. }
                | Self::Flattened(_)
                | Self::NotFlat { has_wrong_rows: false, .. }
        ) {
            Level::Note
        } else {
            Level::Warning
        }
    }

    fn text(&self, lines: &LineRuns) -> String {
        match self {
            Self::TextLeftOut(first) => {
                format!(
                    "left out {} of text ({lines}), starting with {first}",
                    counted(lines.count(), "line")
                )
            }
            Self::NotFlat { kinds, has_wrong_rows: true } => {
                format!("there are {}, so the rows are wrong from {lines} on", listed(kinds, " and "))
            }
            Self::NotFlat { kinds, .. } => {
                format!("there are {}, whose values the rows lack", listed(kinds, " and "))
            }
            Self::Flattened(kinds) => format!("flattened {}", listed(kinds, " and ")),
            Self::LikeTotal => format!("{lines}: it is the sum of the rows above it, and was kept as a row"),
            Self::Totals { adding_up } => {
                let verdict = match (*adding_up, lines.count()) {
                    (1, 1) => "it adds up".into(),
                    (some, all) if some == all => "all add up".into(),
                    (1, _) => "1 adds up".into(),
                    (some, _) => format!("{} add up", grouped(some)),
                };
                format!("left out {} ({lines}): {verdict}", counted(lines.count(), "total"))
            }
            Self::RunOfRepairs => {
                format!("{lines}: every row needed a repair, so the columns may have moved there")
            }
            Self::ListsPositions => format!("{lines} list names and positions that fit the data"),
            Self::Grew => {
                format!("the file grew while it was read: the table ends at {lines}, which may be unfinished")
            }
        }
    }

    fn advice(&self, _: &Layout) -> Option<String> {
        let advice = match self {
            Self::TextLeftOut(_) => "--all-lines keeps every line",
            Self::Totals { .. } | Self::Flattened(_) => return None,
            Self::NotFlat { .. } => "--flatten gives one flat row a record",
            Self::LikeTotal => "--total takes a pattern for such lines",
            Self::RunOfRepairs => "check them in the inspector",
            Self::ListsPositions => "--layout on the same file uses them",
            Self::Grew => "convert it again when it is complete",
        };
        Some(advice.into())
    }
}
