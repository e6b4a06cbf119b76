//! The `key: value` pairs in a line.

use crate::layout::pattern;
use crate::message::listed;
use anyhow::Result;
use regex::Regex;
use std::collections::HashMap;
use std::ops::Range;

#[derive(Clone, Debug)]
pub struct Pairs {
    /// Any known key with its separator. The first group is what stands before it, and the second the key.
    keys: Regex,
    fields: HashMap<String, usize>,
    /// By field: whether its key is the first text of a line in the sample.
    starts_lines: Vec<bool>,
}

/// The key with which a line starts, if it starts like a pair. `separator` is `:` or `=`.
pub fn leading_key<'a>(text: &'a str, separator: &str) -> Option<&'a str> {
    const LONGEST_KEY: usize = 48;
    let (key, value) = text.trim_start().split_once(separator)?;
    // Dots may lead from a key to its separator.
    let key = key.trim_end_matches(['.', ' ', '\t']);
    let is_parted = separator != ":" || value.chars().next().is_none_or(char::is_whitespace);
    let is_name = key.starts_with(char::is_alphabetic) && key.len() <= LONGEST_KEY && !key.contains("  ");
    (is_name && is_parted).then_some(key)
}

impl Pairs {
    pub fn new(labels: &[String], separator: &str, lines: &[&str]) -> Result<Self> {
        let mut longest_first: Vec<&String> = labels.iter().collect();
        longest_first.sort_by_key(|label| std::cmp::Reverse(label.len()));
        let any = listed(longest_first.iter().map(|label| regex::escape(label)), "|");
        let keys = pattern(&format!(r"(^\s*|[,;]\s*|\s+)({any})[\s.]*{}", regex::escape(separator)))?;
        let fields: HashMap<String, usize> = labels.iter().cloned().zip(0..).collect();
        let mut starts_lines = vec![false; labels.len()];
        for key in lines.iter().filter_map(|line| leading_key(line, separator)) {
            fields.get(key).into_iter().for_each(|&field| starts_lines[field] = true);
        }
        Ok(Self { keys, fields, starts_lines })
    }

    /// The field of each pair, with the bytes of its value. Empty unless the line starts with a known key.
    pub fn find(&self, text: &str) -> Vec<(usize, Range<usize>)> {
        let mut found: Vec<(usize, Range<usize>)> = Vec::new();
        for groups in self.keys.captures_iter(text) {
            let (whole, Some(&field)) = (groups.get_match(), self.fields.get(&groups[2])) else { continue };
            match found.last_mut() {
                None if whole.start() > 0 => break,
                // A key that has lines of its own is only text inside a value, unless padding sets it off.
                Some(_) if self.starts_lines[field] && !groups[1].contains("  ") => continue,
                Some((_, before)) => before.end = whole.start(),
                None => {}
            }
            found.push((field, whole.end()..text.len()));
        }
        found
    }
}

/// A value without its padding, and without quotes that enclose all of it.
pub fn bare_value(raw: &str) -> &str {
    let value = raw.trim();
    let inner = value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inner.filter(|inner| !inner.contains('"')).unwrap_or(value)
}
