//! What is done to the cells of one column.

use super::date::{self, Moment};
use super::number::{Mark, Printed};
use super::{implied, missing};
use crate::message::usage;
use anyhow::Result;

/// A description may scale by a power of ten either way. No format has more digits than this.
const MOST_IMPLIED: i32 = 64;

/// What a column's cells are read as. A mark or format that is `None` is still to be told from the whole column.
#[derive(Clone, Debug, PartialEq)]
pub enum Reading {
    Text,
    Number(Option<Mark>),
    Implied(i32),
    Date(Option<String>),
}

impl Reading {
    pub const POINT: Option<Self> = Some(Self::Number(Some(Mark::Point)));

    pub fn implied(decimals: i32) -> Option<Self> {
        (-MOST_IMPLIED..=MOST_IMPLIED).contains(&decimals).then_some(Self::Implied(decimals))
    }
}

/// One KIND of `--as`.
#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    DropLeaders,
    Missing(String),
    Read(Reading),
}

impl Step {
    pub fn parse(text: &str) -> Result<Self> {
        let (name, value) = text.split_once('=').map_or((text, None), |(name, value)| (name, Some(value)));
        Ok(Self::Read(match (name.trim(), value) {
            ("leaders", None) => return Ok(Self::DropLeaders),
            ("missing", Some(code)) => return Ok(Self::Missing(code.to_owned())),
            ("text", None) => Reading::Text,
            ("number", None) => Reading::Number(None),
            ("number", Some("point" | ".")) => Reading::Number(Some(Mark::Point)),
            ("number", Some("comma" | ",")) => Reading::Number(Some(Mark::Comma)),
            ("number", Some(mark)) => usage!("the decimal mark is point or comma, not \"{mark}\""),
            ("date", None) => Reading::Date(None),
            ("date", Some(format)) if date::is_usable(format) => Reading::Date(Some(format.to_owned())),
            ("date", Some(format)) => {
                usage!("\"{format}\" gives no whole date or time; write it like %d.%m.%Y or %H:%M")
            }
            ("implied", Some(decimals)) => match decimals.trim().parse().ok().and_then(Reading::implied) {
                Some(reading) => reading,
                None => usage!("implied takes a number of decimals up to {MOST_IMPLIED}, not \"{decimals}\""),
            },
            _ => usage!(
                "\"{text}\" is none of number, date, date=FORMAT, implied=N, missing=CODE, leaders and text"
            ),
        }))
    }
}

impl std::fmt::Display for Step {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::DropLeaders => write!(f, "leaders"),
            Self::Missing(code) => write!(f, "missing={code}"),
            Self::Read(Reading::Text) => write!(f, "text"),
            Self::Read(Reading::Number(None)) => write!(f, "number"),
            Self::Read(Reading::Number(Some(Mark::Point))) => write!(f, "number=point"),
            Self::Read(Reading::Number(Some(Mark::Comma))) => write!(f, "number=comma"),
            Self::Read(Reading::Implied(decimals)) => write!(f, "implied={decimals}"),
            Self::Read(Reading::Date(None)) => write!(f, "date"),
            Self::Read(Reading::Date(Some(format))) => write!(f, "date={format}"),
        }
    }
}

/// In the order in which they apply.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Conversion {
    pub drops_leaders: bool,
    pub missing: Vec<String>,
    pub reading: Option<Reading>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outcome {
    Same,
    /// The new text was appended.
    Changed,
    Missing,
    Failed,
}

impl Conversion {
    pub fn is_none(&self) -> bool {
        *self == Self::default()
    }

    /// Whether the whole column must be seen before it can be applied.
    pub fn is_open(&self) -> bool {
        matches!(self.reading, Some(Reading::Number(None) | Reading::Date(None)))
    }

    pub fn add(&mut self, step: Step) {
        match step {
            Step::DropLeaders => self.drops_leaders = true,
            Step::Missing(code) if self.missing.contains(&code) => {}
            Step::Missing(code) => self.missing.push(code),
            Step::Read(reading) => self.reading = Some(reading),
        }
    }

    pub fn steps(&self) -> impl Iterator<Item = Step> {
        let leaders = self.drops_leaders.then_some(Step::DropLeaders);
        let missing = self.missing.iter().cloned().map(Step::Missing);
        leaders.into_iter().chain(missing).chain(self.reading.clone().map(Step::Read))
    }

    /// Converts one cell. A reading that is still open leaves it as it is.
    #[inline]
    pub fn apply(&self, cell: &[u8], out: &mut Vec<u8>) -> Outcome {
        let trimmed = cell.trim_ascii();
        let text = if self.drops_leaders { missing::without_leaders(trimmed).0 } else { trimmed };
        if self.missing.iter().any(|code| code.as_bytes() == text) {
            return Outcome::Missing;
        }
        let written = match &self.reading {
            None | Some(Reading::Text | Reading::Number(None) | Reading::Date(None)) => {
                if text.len() == trimmed.len() {
                    return Outcome::Same;
                }
                out.extend_from_slice(text);
                Some(())
            }
            Some(_) if text.is_empty() => return Outcome::Missing,
            Some(Reading::Number(Some(mark))) => match Printed::parse(text, *mark) {
                Some(number) if number.style.is_empty() && text.len() == cell.len() => return Outcome::Same,
                number => number.map(|number| number.write(out)),
            },
            Some(Reading::Implied(decimals)) => implied::write(text, *decimals, out),
            Some(Reading::Date(Some(format))) => {
                Moment::parse(text, format).map(|moment| moment.write(text, out))
            }
        };
        written.map_or(Outcome::Failed, |()| Outcome::Changed)
    }

    /// What a cell becomes, or `None` if it does not convert.
    pub fn converted(&self, cell: &str) -> Option<String> {
        let mut out = Vec::new();
        match self.apply(cell.as_bytes(), &mut out) {
            Outcome::Same => Some(cell.to_owned()),
            Outcome::Changed | Outcome::Missing => String::from_utf8(out).ok(),
            Outcome::Failed => None,
        }
    }
}

impl FromIterator<Step> for Conversion {
    fn from_iter<I: IntoIterator<Item = Step>>(steps: I) -> Self {
        let mut conversion = Self::default();
        steps.into_iter().for_each(|step| conversion.add(step));
        conversion
    }
}
