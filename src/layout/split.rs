//! How a line is divided into fields.

use super::positions::Positions;
use crate::text::Span;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Split {
    pub by: Splitter,
    /// The ways used before, the latest first and one of each method, so that switching back loses nothing.
    pub earlier: Vec<Splitter>,
    // These may be given before it is known whether separators will be used.
    pub max_fields: Option<usize>,
    pub omit_empty: bool,
    pub unquote: bool,
    pub no_trim: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Splitter {
    Positions(Positions),
    /// Described fields, which may overlap or leave gaps.
    Ranges(Vec<Span>),
    Separated(Separated),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Separated {
    pub at: Separator,
    /// How many fields a row has. `None` until surveyed.
    pub fields: Option<usize>,
    /// Where the headings are cut, if the separator does not divide them as it does the rows.
    pub headings: Option<Positions>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Separator {
    /// Any of these, of which there is at least one.
    Texts(Vec<String>),
    Pattern(String),
    Whitespace,
    /// An ASCII delimiter, with the quoting of real CSV.
    Csv(u8),
    Bars,
}

/// The name of a way to split, in layout files and in `--describe`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    Positions,
    Ranges,
    Separators,
    Pattern,
    Whitespace,
    Csv,
    Bars,
}

impl Separator {
    /// The literal texts that separate, if it has any.
    pub fn texts(&self) -> Option<Vec<String>> {
        match self {
            Self::Texts(texts) => Some(texts.clone()),
            Self::Csv(delimiter) => Some(vec![char::from(*delimiter).into()]),
            _ => None,
        }
    }

    pub fn pattern(&self) -> Option<&str> {
        if let Self::Pattern(pattern) = self { Some(pattern) } else { None }
    }
}

impl Default for Splitter {
    fn default() -> Self {
        Self::Positions(Positions::default())
    }
}

impl From<Separator> for Splitter {
    fn from(at: Separator) -> Self {
        Self::Separated(Separated { at, fields: None, headings: None })
    }
}

impl From<Positions> for Splitter {
    fn from(positions: Positions) -> Self {
        Self::Positions(positions)
    }
}

impl Splitter {
    pub fn method(&self) -> Method {
        match self {
            Self::Positions(_) => Method::Positions,
            Self::Ranges(_) => Method::Ranges,
            Self::Separated(separated) => match separated.at {
                Separator::Texts(_) => Method::Separators,
                Separator::Pattern(_) => Method::Pattern,
                Separator::Whitespace => Method::Whitespace,
                Separator::Csv(_) => Method::Csv,
                Separator::Bars => Method::Bars,
            },
        }
    }

    pub fn is_positional(&self) -> bool {
        !matches!(self, Self::Separated(_))
    }

    pub fn positions(&self) -> Option<&Positions> {
        if let Self::Positions(positions) = self { Some(positions) } else { None }
    }

    pub fn separated(&self) -> Option<&Separated> {
        if let Self::Separated(separated) = self { Some(separated) } else { None }
    }
}

impl Split {
    pub fn of(by: impl Into<Splitter>) -> Self {
        Self { by: by.into(), ..Self::default() }
    }

    pub fn method(&self) -> Method {
        self.by.method()
    }

    pub fn is_positional(&self) -> bool {
        self.by.is_positional()
    }

    pub fn positions(&self) -> Option<&Positions> {
        self.by.positions()
    }

    pub fn positions_mut(&mut self) -> Option<&mut Positions> {
        if let Splitter::Positions(positions) = &mut self.by { Some(positions) } else { None }
    }

    pub fn separated(&self) -> Option<&Separated> {
        self.by.separated()
    }

    /// None unless positions are in use.
    pub fn cuts(&self) -> &[usize] {
        self.positions().map_or(&[], |positions| &positions.cuts)
    }

    pub fn borders(&self) -> &[usize] {
        self.positions().map_or(&[], |positions| &positions.borders)
    }

    /// How many fields the separators make, once that is known.
    pub fn fields(&self) -> Option<usize> {
        self.separated()?.fields
    }

    /// Does nothing at positions, which give their own count.
    pub fn set_fields(&mut self, fields: Option<usize>) {
        if let Splitter::Separated(separated) = &mut self.by {
            separated.fields = fields;
        }
    }

    pub fn field_count(&self) -> usize {
        match &self.by {
            Splitter::Positions(positions) => positions.cuts.len() + 1,
            Splitter::Ranges(ranges) => ranges.len(),
            Splitter::Separated(separated) => separated.fields.or(self.max_fields).unwrap_or(1),
        }
    }

    /// The positions of a field, unless separators make it.
    pub fn span_of(&self, field: usize) -> Option<Span> {
        match &self.by {
            Splitter::Positions(positions) => Some(crate::text::span_at(&positions.cuts, field)),
            Splitter::Ranges(ranges) => ranges.get(field).copied(),
            Splitter::Separated(_) => None,
        }
    }

    /// The positions at which every row is divided: the cuts, or where the ranges start.
    pub fn boundaries(&self) -> Vec<usize> {
        let Splitter::Ranges(ranges) = &self.by else { return self.cuts().to_vec() };
        let starts: std::collections::BTreeSet<usize> = ranges.iter().map(|range| range.start).collect();
        starts.into_iter().skip(1).collect()
    }

    /// The way in use, then the earlier ones.
    pub fn all(&self) -> impl Iterator<Item = &Splitter> {
        [&self.by].into_iter().chain(&self.earlier)
    }

    /// The positions in use, or else those used before.
    pub fn last_positions(&self) -> Option<&Positions> {
        self.all().find_map(Splitter::positions)
    }

    /// The separators in use, or else those used before.
    pub fn last_separators(&self) -> impl Iterator<Item = &Separator> {
        self.all().filter_map(|splitter| Some(&splitter.separated()?.at))
    }

    pub fn choose(&mut self, by: impl Into<Splitter>) {
        let before = std::mem::replace(&mut self.by, by.into());
        if before != Splitter::default() {
            self.earlier.insert(0, before);
        }
        self.earlier.retain(|earlier| earlier.method() != self.by.method());
    }

    /// Replaces all cuts by exact ones. A box keeps its bars.
    pub fn set_cuts(&mut self, cuts: impl IntoIterator<Item = usize>) {
        let borders = self.last_positions().map(|positions| positions.borders.clone()).unwrap_or_default();
        self.choose(Positions { borders, ..Positions::exact(cuts) });
    }

    /// Splits at `at`, with the fields still to be counted.
    pub fn separate_at(&mut self, at: Separator) {
        let same = self.separated().filter(|separated| separated.at == at);
        let headings = same.and_then(|separated| separated.headings.clone());
        self.choose(Splitter::Separated(Separated { at, fields: None, headings }));
    }

    /// Goes over to positions, or back to the separators last used.
    pub fn switch(&mut self) {
        let was_positional = self.is_positional();
        let other = self.earlier.iter().find(|earlier| earlier.is_positional() != was_positional).cloned();
        let headings = self.separated().and_then(|separated| separated.headings.clone());
        let fresh =
            if was_positional { Separator::Whitespace.into() } else { headings.unwrap_or_default().into() };
        self.choose(other.unwrap_or(fresh));
    }
}
