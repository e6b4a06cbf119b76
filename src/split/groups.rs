//! The lines that head groups, and the values that they give.

use crate::layout::{Layout, pattern};
use anyhow::Result;
use regex::Regex;
use std::ops::Range;

/// One level of headings.
#[derive(Clone, Debug)]
pub struct Level {
    pub pattern: Regex,
    /// The leading fields that it sets.
    pub fields: Range<usize>,
    pub is_section: bool,
}

impl Level {
    /// The section, then the groups from the outermost in.
    pub fn all(layout: &Layout) -> Result<Vec<Self>> {
        let section = layout.lines.section.iter().map(|text| (text, true));
        let mut levels: Vec<Self> = Vec::new();
        for (text, is_section) in section.chain(layout.records.groups.iter().map(|text| (text, false))) {
            let (pattern, start) = (pattern(text)?, levels.last().map_or(0, |last| last.fields.end));
            let count = if is_section { 1 } else { (pattern.captures_len() - 1).max(1) };
            levels.push(Self { pattern, fields: start..start + count, is_section });
        }
        Ok(levels)
    }

    /// The numbers of the captures that are values. Without any, all of the match is.
    fn captures(&self) -> Range<usize> {
        let first = usize::from(self.pattern.captures_len() > 1);
        first..first + self.fields.len()
    }

    pub fn values<'a>(&self, text: &'a str) -> impl Iterator<Item = &'a str> {
        let found = self.pattern.captures(text);
        self.captures().map(move |index| {
            found.as_ref().and_then(|found| found.get(index)).map_or(&text[..0], |it| it.as_str().trim())
        })
    }

    pub fn names(&self) -> impl Iterator<Item = String> {
        let given: Vec<Option<&str>> = self.pattern.capture_names().collect();
        self.captures().zip(self.fields.clone()).map(move |(index, field)| match given[index] {
            _ if self.is_section => "section".into(),
            Some(name) => name.into(),
            None if field == 0 => "group".into(),
            None => format!("group {}", field + 1),
        })
    }
}
