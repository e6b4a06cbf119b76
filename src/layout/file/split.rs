//! A split as a layout file has it: the keys of all methods side by side. They are promised to stay.

use crate::layout::positions::Positions;
use crate::layout::section;
use crate::layout::split::{Method, Separated, Separator, Split, Splitter};
use crate::limits;
use crate::text::Span;
use std::collections::BTreeSet;

/// A value that cannot be used, with its key.
#[derive(Debug)]
pub struct Fault {
    pub key: String,
    pub cause: String,
}

impl Fault {
    pub fn new(key: &str, cause: &str) -> Self {
        Self { key: key.into(), cause: cause.into() }
    }
}

impl std::fmt::Display for Fault {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}: {}", self.key, self.cause)
    }
}

section! {
    StoredSplit {
        by: Option<Method>,
        cuts: Vec<usize>,
        flexible: BTreeSet<usize>,
        touching: Option<BTreeSet<usize>>,
        heading_cuts: Vec<Vec<usize>>,
        headings_at_cuts: bool,
        borders: Vec<usize>,
        numbers: Vec<usize>,
        ranges: Vec<(usize, usize)>,
        separators: Vec<String>,
        pattern: Option<String>,
        fields: Option<usize>,
        max_fields: Option<usize>,
        omit_empty: bool,
        unquote: bool,
        no_trim: bool,
    }
}

impl StoredSplit {
    pub fn of(split: &Split) -> Self {
        let &Split { max_fields, omit_empty, unquote, no_trim, .. } = split;
        let mut stored = Self { max_fields, omit_empty, unquote, no_trim, ..Self::default() };
        // The latest is written last, since two methods may share a key.
        split.earlier.iter().rev().chain([&split.by]).for_each(|splitter| stored.write(splitter));
        stored.headings_at_cuts = split.separated().is_some_and(|separated| separated.headings.is_some());
        Self { by: Some(split.method()), fields: split.fields(), ..stored }
    }

    fn write(&mut self, splitter: &Splitter) {
        match splitter {
            Splitter::Positions(positions) => self.write_positions(positions.clone()),
            Splitter::Ranges(ranges) => {
                self.ranges = ranges.iter().map(|span| (span.start, span.end)).collect()
            }
            Splitter::Separated(Separated { at, headings, .. }) => {
                match at {
                    Separator::Texts(texts) => self.separators = texts.clone(),
                    Separator::Csv(delimiter) => self.separators = vec![char::from(*delimiter).into()],
                    Separator::Pattern(pattern) => self.pattern = Some(pattern.clone()),
                    Separator::Whitespace | Separator::Bars => {}
                }
                headings.iter().for_each(|headings| self.write_positions(headings.clone()));
            }
        }
    }

    fn write_positions(&mut self, positions: Positions) {
        Positions {
            cuts: self.cuts,
            flexible: self.flexible,
            touching: self.touching,
            heading_cuts: self.heading_cuts,
            borders: self.borders,
            numbers: self.numbers,
        } = positions;
    }

    /// The method that it names, or else the first whose keys it has.
    pub fn method(&self) -> Option<Method> {
        self.by.or_else(|| self.methods_with_keys().next())
    }

    fn methods_with_keys(&self) -> impl Iterator<Item = Method> {
        let given = [
            (!self.cuts.is_empty(), Method::Positions),
            (!self.ranges.is_empty(), Method::Ranges),
            (!self.separators.is_empty(), Method::Separators),
            (self.pattern.is_some(), Method::Pattern),
        ];
        given.into_iter().filter_map(|(given, method)| given.then_some(method))
    }

    pub fn parse(&self) -> Result<Split, Fault> {
        self.check()?;
        let method = self.method().unwrap_or(Method::Positions);
        let shares_keys =
            |other: Method| other == method || (other, method) == (Method::Separators, Method::Csv);
        let earlier = self.methods_with_keys().filter(|&other| !shares_keys(other));
        let &Self { max_fields, omit_empty, unquote, no_trim, .. } = self;
        Ok(Split {
            by: self.splitter(method)?,
            earlier: earlier.map(|other| self.splitter(other)).collect::<Result<_, _>>()?,
            max_fields,
            omit_empty,
            unquote,
            no_trim,
        })
    }

    fn splitter(&self, method: Method) -> Result<Splitter, Fault> {
        let at = match (method, &self.separators[..]) {
            (Method::Positions, _) => return Ok(self.positions().into()),
            (Method::Ranges, _) => {
                return Ok(Splitter::Ranges(
                    self.ranges.iter().map(|&(start, end)| Span::new(start, end)).collect(),
                ));
            }
            (Method::Separators, []) => return Err(Fault::new("by", "give the separators too")),
            (Method::Separators, texts) => Separator::Texts(texts.to_vec()),
            (Method::Pattern, _) => {
                Separator::Pattern(self.pattern.clone().ok_or(Fault::new("by", "give the pattern too"))?)
            }
            (Method::Csv, [one]) if one.len() == 1 => Separator::Csv(one.as_bytes()[0]),
            (Method::Csv, _) => return Err(Fault::new("by", "csv needs one ASCII character in separators")),
            (Method::Whitespace, _) => Separator::Whitespace,
            (Method::Bars, _) => Separator::Bars,
        };
        let headings = self.headings_at_cuts.then(|| self.positions());
        Ok(Splitter::Separated(Separated { at, fields: self.fields, headings }))
    }

    fn positions(&self) -> Positions {
        let Self { cuts, flexible, touching, heading_cuts, borders, numbers, .. } = self.clone();
        Positions { cuts, flexible, touching, heading_cuts, borders, numbers }
    }

    fn check(&self) -> Result<(), Fault> {
        let is_count = |count: &usize| (1..=limits::COLUMNS).contains(count);
        let is_range = |&(start, end): &(usize, usize)| start < end && end <= limits::POSITION;
        let rules = [
            (!self.cuts.contains(&0), "cuts", "a cut at 0 divides nothing; remove it"),
            (self.cuts.is_sorted_by(|a, b| a < b), "cuts", "cuts must rise"),
            (self.cuts.iter().all(|&cut| cut <= limits::POSITION), "cuts", "a cut is past the limit"),
            (self.borders.is_sorted(), "borders", "positions must rise"),
            (self.ranges.iter().all(is_range), "ranges", "each is [start, end], with start below end"),
            (!self.separators.contains(&String::new()), "separators", "give the text that separates"),
            (self.fields.iter().all(is_count), "fields", "give a number of columns within the limit"),
            (self.max_fields.iter().all(is_count), "max_fields", "give a number of columns within the limit"),
        ];
        rules
            .into_iter()
            .find(|(holds, ..)| !holds)
            .map_or(Ok(()), |(_, key, cause)| Err(Fault::new(key, cause)))
    }
}

impl serde::Serialize for Split {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        StoredSplit::of(self).serialize(serializer)
    }
}

impl<'de> serde::Deserialize<'de> for Split {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        StoredSplit::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}

impl serde::Serialize for Positions {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut stored = StoredSplit::default();
        stored.write_positions(self.clone());
        stored.serialize(serializer)
    }
}

impl<'de> serde::Deserialize<'de> for Positions {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredSplit::deserialize(deserializer)?;
        stored.check().map(|()| stored.positions()).map_err(serde::de::Error::custom)
    }
}
