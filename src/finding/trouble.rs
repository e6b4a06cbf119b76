//! Reasons to look at a line again.

use super::{Fix, LineRuns, Wording};
use crate::layout::{Layout, Setting};
use crate::message::Level;
use crate::text::excerpt;

/// The gravest come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Trouble {
    Undecodable,
    PrintCode,
    /// It was left out, and may be a row.
    LikeRow,
    TotalDiffers,
    UnknownType,
    UnknownKey,
    CutShort,
    NoTotalBelow,
    LikeHeading,
    JoinedByQuote,
    CutsWord,
    Misfit,
    Overlong,
    TooFew,
    WordInNumbers,
    LikeComment,
    Guessed,
    Repaired,
    ExtraText,
    Uncovered,
    BadQuote,
    Formula,
    NotNumber,
    Unconverted,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Flag {
    pub trouble: Trouble,
    /// The text at fault, if it is less than the line.
    pub text: String,
    /// The boundary at fault.
    pub cut: Option<usize>,
    /// The field at fault, among those of the row.
    pub field: Option<usize>,
}

impl Flag {
    pub fn new(trouble: Trouble, text: &str) -> Self {
        Self { trouble, text: excerpt(text), cut: None, field: None }
    }

    pub fn reason(&self) -> String {
        let text = &self.text;
        match self.trouble {
            Trouble::Undecodable => "some bytes are not valid in the file's encoding".into(),
            Trouble::PrintCode => format!("{text} holds a form feed, U+0085 or overprinting"),
            Trouble::TotalDiffers => format!("the total {text}"),
            Trouble::UnknownType => {
                format!("the code {text} is of no known record type, so the line was left out")
            }
            Trouble::UnknownKey => format!("{text} has no column of its own, and stays in the cell above it"),
            Trouble::CutShort => format!("the record with {text} lacks a line, whose cells are empty"),
            Trouble::NoTotalBelow => format!("no total follows {text} to give it its key"),
            Trouble::LikeRow => format!("{text} was left out, but looks like a row"),
            Trouble::LikeHeading => {
                format!("{text} looks like headings, so the columns below it may be others")
            }
            Trouble::JoinedByQuote => {
                format!("a quote in {text} makes one row of lines that each look like one")
            }
            Trouble::CutsWord => format!("the boundary at {} cuts {text}", self.cut.unwrap_or(0)),
            Trouble::Misfit => format!("{text} does not fit the columns"),
            Trouble::Overlong => {
                format!("{text} is far longer than the other rows, so line ends may be missing")
            }
            Trouble::TooFew => format!("{text} has too few values, so some may be in the wrong column"),
            Trouble::WordInNumbers => format!("{text} stands in a column of numbers"),
            Trouble::LikeComment => format!("{text} starts like a comment, but fits the columns"),
            Trouble::Guessed => format!("{text} overflows, and the cells are a guess"),
            Trouble::Repaired => format!("{text} overflows, and the row was repaired"),
            Trouble::ExtraText => format!("there is more than the last column should hold: {text}"),
            Trouble::Uncovered => format!("no field covers {text}"),
            Trouble::BadQuote => "a quote is unclosed or out of place, and was kept as text".into(),
            Trouble::Formula => format!("{text} would run as a formula in a spreadsheet"),
            Trouble::Unconverted => format!("{text} does not convert, and stays as it is written"),
            Trouble::NotNumber => {
                format!("{text} is not a number that the template can write, and was written as it is")
            }
        }
    }

    /// The edit that would mend all `lines` that are flagged like this one.
    pub fn fix(&self, lines: &LineRuns) -> Option<Fix> {
        match self.trouble {
            Trouble::LikeRow => lines.all().map(Fix::PutBack),
            Trouble::LikeHeading
            | Trouble::Misfit
            | Trouble::TooFew
            | Trouble::WordInNumbers
            | Trouble::LikeComment => lines.all().map(Fix::LeaveOut),
            Trouble::CutsWord => self.cut.map(Fix::ToggleCut),
            Trouble::Formula => Some(Fix::Set(Setting::Spreadsheet, vec![String::new()])),
            _ => None,
        }
    }
}

impl Trouble {
    pub fn level(self) -> Level {
        if self == Self::Repaired { Level::Note } else { Level::Warning }
    }
}

/// The flag is that of the first of the lines.
impl Wording for Flag {
    fn level(&self) -> Level {
        self.trouble.level()
    }

    fn text(&self, lines: &LineRuns) -> String {
        format!("{lines}: {}{}", if lines.count() == 1 { "" } else { "in the first, " }, self.reason())
    }

    fn advice(&self, layout: &Layout) -> Option<String> {
        let unless = |is_given: bool, advice: &'static str| (!is_given).then_some(advice);
        let advice = match self.trouble {
            Trouble::Undecodable => {
                unless(layout.reading.encoding.is_some(), "name the right one with --encoding")
            }
            Trouble::LikeRow => unless(!layout.lines.put_back.is_empty(), "--put-back takes line numbers"),
            Trouble::CutsWord | Trouble::Guessed if layout.chosen.split => Some("check it in the inspector"),
            Trouble::CutsWord | Trouble::Guessed => Some("check it in the inspector, or give --cuts"),
            Trouble::LikeHeading | Trouble::Misfit | Trouble::WordInNumbers | Trouble::LikeComment => {
                unless(!layout.lines.drop.is_empty(), "it was kept as a row; --drop leaves such lines out")
                    .or(Some("it was kept as a row"))
            }
            Trouble::PrintCode => Some("--carriage-control inline follows such codes"),
            Trouble::TotalDiffers => Some("a row may be missing or misread"),
            Trouble::UnknownType | Trouble::UnknownKey => Some("detect again without the layout"),
            Trouble::JoinedByQuote => Some("--separator takes quotes as text"),
            Trouble::TooFew
            | Trouble::CutShort
            | Trouble::NoTotalBelow
            | Trouble::Repaired
            | Trouble::NotNumber
            | Trouble::Unconverted
            | Trouble::BadQuote => unless(layout.chosen.rejects, "--rejects lists such lines"),
            Trouble::ExtraText => Some("it stays in that column"),
            Trouble::Overlong => Some("the rest is in the last column"),
            Trouble::Uncovered => Some("it is not in the output; check the layout"),
            Trouble::Formula => Some("--spreadsheet writes such cells as text"),
        };
        advice.map(str::to_owned)
    }
}
