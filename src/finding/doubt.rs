//! Where detection is unsure.

use super::{LineRuns, Wording};
use crate::layout::Layout;
use crate::message::counted;

#[derive(Clone, Debug, PartialEq)]
pub enum Doubt {
    Packed,
    Gap { position: usize, is_cut: bool },
    MayCutWord(usize),
    Column { index: usize, why: &'static str },
    Strangers,
    RowsLeftOut,
    RivalTable,
    NoClearTable,
    BlanksDivideToo,
    HeadingCount { headings: usize, cells: usize },
}

impl Wording for Doubt {
    fn text(&self, lines: &LineRuns) -> String {
        match self {
            Self::Packed => {
                format!("the records from {lines} on have no gaps, so the boundaries are guesses")
            }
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
            Self::MayCutWord(cut) => format!("in {lines}, the boundary at {cut} may cut a word or number"),
            Self::Column { index, why } => format!("from {lines} on, column {} {why}", index + 1),
            Self::Strangers => {
                format!(
                    "there are words in place of the numbers in {} ({lines})",
                    counted(lines.count(), "row")
                )
            }
            Self::RowsLeftOut => {
                format!("{} left out ({lines}) would fit the columns", counted(lines.count(), "line"))
            }
            Self::RivalTable => format!("another table is nearly as large as the one from {lines}"),
            Self::NoClearTable => {
                format!("the lines from {} on form no clear table", lines.first().unwrap_or(1))
            }
            Self::BlanksDivideToo => "blanks divide the rows evenly too, into more cells".into(),
            Self::HeadingCount { headings, cells } => {
                format!("{lines} has {headings} headings, but most rows have {cells} cells")
            }
        }
    }

    fn advice(&self, _: &Layout) -> Option<String> {
        let advice = match self {
            Self::Packed => "give --cuts or --layout if you have them",
            Self::Gap { .. } | Self::MayCutWord(_) => "check it in the inspector, or give --cuts",
            Self::Column { .. } => "check it in the inspector",
            Self::Strangers => "--drop leaves such lines out",
            Self::RowsLeftOut => "--put-back takes line numbers",
            Self::RivalTable => "choose with --table N",
            Self::NoClearTable => "check the result in the inspector",
            Self::BlanksDivideToo => "--whitespace splits there",
            Self::HeadingCount { .. } => "check the names",
        };
        Some(advice.into())
    }
}
