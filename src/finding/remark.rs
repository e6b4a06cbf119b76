//! What a pass sees in the input as a whole, and in no single line.

use super::{LineRuns, Wording};
use crate::layout::Layout;
use crate::message::{Level, counted, grouped};

#[derive(Clone, Debug, PartialEq)]
pub enum Remark {
    /// Lines that are plainly no rows, with the start of the first.
    TextLeftOut(String),
    /// How many of the totals on the lines add up.
    Totals { adding_up: u64 },
    /// So many rows in a run needed a repair that the columns have more likely moved.
    RunOfRepairs,
    /// The file grew after it was opened. The line is the last one read.
    Grew,
    /// Lines above the data are a table of its positions.
    ListsPositions,
}

impl Wording for Remark {
    fn level(&self) -> Level {
        if matches!(self, Self::TextLeftOut(_) | Self::Totals { .. }) { Level::Note } else { Level::Warning }
    }

    fn text(&self, lines: &LineRuns) -> String {
        match self {
            Self::TextLeftOut(first) => {
                format!(
                    "left out {} of text ({lines}), starting with {first}",
                    counted(lines.count(), "line")
                )
            }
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
            Self::Totals { .. } => return None,
            Self::RunOfRepairs => "check them in the inspector",
            Self::ListsPositions => "--layout on the same file uses them",
            Self::Grew => "convert it again when it is complete",
        };
        Some(advice.into())
    }
}
