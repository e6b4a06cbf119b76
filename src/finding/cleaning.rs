//! What was done to the values of a column, and what was left because it can be read in two ways.

use super::{LineRuns, Wording};
use crate::layout::Layout;
use crate::message::{Level, counted, listed};
use crate::text::excerpt;
use crate::value::{Offer, Step};

#[derive(Clone, Debug, PartialEq)]
pub enum Cleaning {
    /// `column` is such as `column 3 (Amount)`, here and below.
    Done {
        column: String,
        offers: Vec<Offer>,
    },
    /// The offers share one doubt, and one of them at most is right. `number` counts from 1.
    Unsure {
        column: String,
        number: usize,
        offers: Vec<Offer>,
        was_asked: bool,
    },
    NoDates {
        column: String,
    },
    Nothing,
}

fn done(offers: &[Offer]) -> String {
    let (missing, others): (Vec<_>, Vec<_>) =
        offers.iter().partition(|offer| matches!(offer.step, Step::Missing(_)));
    let with_example = |offer: &&Offer| match offer.before == offer.after {
        true => offer.words.clone(),
        false => format!("{}, so {} became {}", offer.words, excerpt(&offer.before), excerpt(&offer.after)),
    };
    let emptied = (!missing.is_empty()).then(|| {
        let cells = counted(missing.iter().map(|offer| offer.emptied).sum(), "cell");
        format!(
            "{cells} with {} became empty",
            listed(missing.iter().map(|offer| excerpt(&offer.before)), " or ")
        )
    });
    listed(others.iter().map(with_example).chain(emptied), "; ")
}

/// As a shell takes it.
fn quoted(word: String) -> String {
    let is_bare = word.chars().all(|c| c.is_ascii_alphanumeric() || "%,-./:=_".contains(c));
    if is_bare { word } else { format!("'{}'", word.replace('\'', r"'\''")) }
}

impl Wording for Cleaning {
    fn level(&self) -> Level {
        match self {
            Self::Unsure { was_asked: true, .. } | Self::NoDates { .. } => Level::Warning,
            _ => Level::Note,
        }
    }

    fn text(&self, _: &LineRuns) -> String {
        match self {
            Self::Done { column, offers } => format!("{column}: {}", done(offers)),
            Self::Unsure { column, offers, .. } => {
                let why = offers.iter().find_map(|offer| Some((excerpt(&offer.before), offer.doubt?)));
                let (example, why) = why.unwrap_or_default();
                format!("{column}: {example} stays as written, as it {why}")
            }
            Self::NoDates { column } => {
                format!("{column} stays as written, as it has no date of a known form")
            }
            Self::Nothing => "no column has anything to clean".into(),
        }
    }

    fn advice(&self, _: &Layout) -> Option<String> {
        match self {
            Self::Unsure { number, offers, .. } => {
                let option = |offer: &Offer| format!("--as {}", quoted(format!("{number}:{}", offer.step)));
                Some(format!("{} settles it", listed(offers.iter().map(option), " or ")))
            }
            Self::NoDates { .. } => Some("give its format, as in date=%d.%m.%Y".into()),
            Self::Done { .. } | Self::Nothing => None,
        }
    }
}
