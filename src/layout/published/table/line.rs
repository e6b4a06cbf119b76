//! One line of a text as numbers, ranges and cells, each with its place.

use regex::Regex;
use std::ops::Range;
use std::sync::LazyLock;

/// A table's positions come before its explanations, whose numbers mean nothing here.
const MOST_ITEMS: usize = 8;
const LONGEST_LINE: usize = 400;
const TAB_WIDTH: usize = 8;

static ITEM: LazyLock<Regex> = LazyLock::new(|| {
    let range = r"(\d{1,6})(?: {0,4}(?:--?|to|TO|thru|through|\.\.) {0,4}| ?: ?)(\d{1,6})";
    let picture = r"(?:[A-Za-z]+2?|S?9)\( *(\d{1,5})(?:, *\d+)?\)(?:V(?:9\((\d{1,2})\)|(9+)))?";
    let format = r"(?:\$(?:CHAR)?|[AIFEDN]N?)(\d{1,5})(?:\.\d*)?|(\d{1,5})\.\d*";
    Regex::new(&format!(r"(?-u)(?:{range}|{picture}|{format}|(\d{{1,6}}))(?:\b|\B)"))
        .expect("a fixed pattern")
});

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    Number(usize),
    Range(usize, usize),
    /// The width in a format such as `I4`, `$8.` or `X(10)`.
    Width(usize),
}

#[derive(Clone, Debug)]
pub struct Item {
    pub value: Value,
    pub at: Range<usize>,
}

pub struct Line {
    /// With tabs as a mark and blanks up to their stop, and with plain dashes and bars.
    pub text: String,
    pub items: Vec<Item>,
}

/// `1-11`, `1 to 11` or `1:11`, as all of a text.
pub fn range(text: &str) -> Option<(usize, usize)> {
    let line = text.starts_with(|c: char| c.is_ascii_digit()).then(|| Line::new(text))?;
    match line.items[..] {
        [Item { value: Value::Range(first, last), ref at }] if at.len() == line.text.len() => {
            Some((first, last))
        }
        _ => None,
    }
}

fn plain(line: &str) -> String {
    let mut text = String::new();
    for c in line.trim_end().chars().take(LONGEST_LINE) {
        match c {
            '\t' => text.extend(
                std::iter::once('\t').chain(std::iter::repeat_n(' ', TAB_WIDTH - 1 - text.len() % TAB_WIDTH)),
            ),
            '‐'..='―' | '−' => text.push('-'),
            _ if c.is_whitespace() => text.push(' '),
            _ if crate::text::is_bar(c) => text.push('|'),
            _ => text.push(c),
        }
    }
    text
}

impl Line {
    pub fn new(line: &str) -> Self {
        let (text, mut items, mut from) = (plain(line), Vec::new(), 0);
        while items.len() < MOST_ITEMS
            && let Some(found) = ITEM.captures_at(&text, from)
        {
            let number = |group: usize| found.get(group)?.as_str().parse::<usize>().ok();
            let mut at = found.get_match().range();
            let decimals = number(4).or(found.get(5).map(|nines| nines.len())).unwrap_or(0);
            let value = match (number(1), number(2), number(3).or(number(6)).or(number(7))) {
                (Some(first), Some(last), _) if first <= last => Value::Range(first, last),
                // In `12 - 3 digits` the dash only leads on to the explanation.
                (Some(first), ..) => {
                    at.end = at.start + found[1].len();
                    Value::Number(first)
                }
                (.., Some(width)) => Value::Width(width + decimals),
                _ => Value::Number(number(8).unwrap_or(0)),
            };
            from = at.end;
            if stands_apart(&text, &at) {
                items.push(Item { value, at });
            }
        }
        Self { text, items }
    }

    /// Whether an item has a word close on each side, as in `last 2 digits`.
    pub fn is_in_sentence(&self, item: &Item) -> bool {
        let (before, after) = (&self.text[..item.at.start], &self.text[item.at.end..]);
        before.strip_suffix(' ').is_some_and(|text| text.ends_with(char::is_lowercase))
            && after.strip_prefix(' ').is_some_and(|text| text.starts_with(char::is_lowercase))
    }

    /// Which cell an offset lies in, if tabs or bars divide the line.
    pub fn cell_at(&self, offset: usize) -> Option<usize> {
        self.text.contains(['\t', '|']).then(|| self.text[..offset].matches(['\t', '|']).count())
    }

    /// The texts between wide gaps, tabs, bars and the `removed` parts.
    pub fn cells(&self, removed: &[Range<usize>]) -> Vec<Range<usize>> {
        let bytes = self.text.as_bytes();
        let is_blank = |at: usize| bytes.get(at).is_none_or(|byte| b" \t|".contains(byte));
        let divides = |&at: &usize| {
            let is_gap =
                is_blank(at) && (bytes[at] != b' ' || is_blank(at + 1) || is_blank(at.wrapping_sub(1)));
            is_gap || removed.iter().any(|part| part.contains(&at))
        };
        let (mut cells, mut start) = (Vec::new(), 0);
        for end in (0..bytes.len()).filter(divides).chain([bytes.len()]) {
            if end > start && self.text[start..end].contains(char::is_alphanumeric) {
                cells.push(start..end);
            }
            start = end + 1;
        }
        cells
    }
}

/// Whether it is no part of a word, a date or a longer number.
fn stands_apart(text: &str, at: &Range<usize>) -> bool {
    let joins = |mut outwards: std::vec::IntoIter<char>| match (outwards.next(), outwards.next()) {
        (Some('-' | '/' | '.'), Some(further)) => further.is_alphanumeric(),
        (next, _) => next.is_some_and(|next| next.is_alphanumeric() || matches!(next, '_' | '%')),
    };
    let before: Vec<char> = text[..at.start].chars().rev().take(2).collect();
    let after: Vec<char> = text[at.end..].chars().take(2).collect();
    !joins(before.into_iter()) && !joins(after.into_iter())
}
