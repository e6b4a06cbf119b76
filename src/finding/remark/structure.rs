//! The ways in which a file is more than one flat table.

use crate::layout::{Layout, Wrap};
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Structure {
    Groups,
    Totals,
    Keys,
    Lines(usize),
    Continued,
    Pairs,
    Folded,
}

impl Structure {
    pub fn all_of(layout: &Layout) -> Vec<Self> {
        let records = &layout.records;
        let present = [
            (!records.groups.is_empty(), Self::Groups),
            (!records.totals.is_empty(), Self::Totals),
            (!records.keys.is_empty() || !records.keys_in_total.is_empty(), Self::Keys),
            (records.lines.is_some(), Self::Lines(records.lines.unwrap_or(1))),
            (layout.wrap() == Wrap::Continued, Self::Continued),
            (layout.wrap() == Wrap::Pairs, Self::Pairs),
            (layout.wrap() == Wrap::Folded, Self::Folded),
        ];
        present.into_iter().filter_map(|(is_present, structure)| is_present.then_some(structure)).collect()
    }
}

impl fmt::Display for Structure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Groups => write!(f, "group headings"),
            Self::Totals => write!(f, "totals"),
            Self::Keys => write!(f, "keys that are printed once for several rows"),
            Self::Lines(count) => write!(f, "records of {count} lines"),
            Self::Continued => write!(f, "cells that go on in the next line"),
            Self::Pairs => write!(f, "blocks of keys and values"),
            Self::Folded => write!(f, "blocks that a wide table was folded into"),
        }
    }
}
