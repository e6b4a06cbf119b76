//! The ways to read a line's numbers as a field's position, and how two such readings relate.

use super::line::{Item, Line, Value};
use std::ops::Range;

/// Fields with no more than this between them still show that a table's arithmetic holds.
const SMALL_GAP: usize = 3;
/// Numbers that begin their lines are in one column if their indents differ no more than this.
const RAGGED_INDENT: usize = 5;

/// How a table writes positions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    Range,
    FromTo,
    Length { comes_first: bool, in_format: bool },
}

pub const FORMS: [Form; 6] = [
    Form::Range,
    Form::FromTo,
    Form::Length { comes_first: false, in_format: false },
    Form::Length { comes_first: true, in_format: false },
    Form::Length { comes_first: false, in_format: true },
    Form::Length { comes_first: true, in_format: true },
];

/// A position that a line may be giving.
#[derive(Clone, Debug)]
pub struct Entry {
    pub line: usize,
    pub first: usize,
    pub last: usize,
    /// Whether it is one number alone, as any code or count is too.
    pub is_lone: bool,
    /// Whether another number of the line gives its width or its end as well.
    pub is_confirmed: bool,
    /// The text that it was read from, the first position first.
    pub parts: Vec<Range<usize>>,
    place: Place,
}

/// Where the first position stands in its line.
#[derive(Clone, Debug)]
struct Place {
    cell: Option<usize>,
    /// Whether a wide gap or the line's edge is beside it.
    is_set_off: bool,
    /// How many numbers come before it, if no word does.
    leading: Option<usize>,
    /// How many come after it, if no word does.
    trailing: Option<usize>,
}

impl Place {
    fn of(line: &Line, index: usize) -> Self {
        let at = &line.items[index].at;
        let (before, after) = (&line.text[..at.start], &line.text[at.end..]);
        Self {
            cell: line.cell_at(at.start),
            is_set_off: before.ends_with("  ")
                || after.starts_with("  ")
                || before.is_empty()
                || after.is_empty(),
            leading: (!before.contains(char::is_alphabetic)).then_some(index),
            trailing: (!after.contains(char::is_alphabetic)).then_some(line.items.len() - index),
        }
    }
}

/// The nearest of `items` that is a format's width, or else a plain number.
fn nearest<'a>(mut items: impl Iterator<Item = &'a Item>, in_format: bool) -> Option<(usize, &'a Item)> {
    items.find_map(|item| match item.value {
        Value::Width(width) if in_format => Some((width, item)),
        Value::Number(number) if !in_format => Some((number, item)),
        _ => None,
    })
}

impl Entry {
    /// The reading in which the item at `index` gives the first position.
    pub fn at(line: &Line, number: usize, index: usize, form: Form) -> Option<Self> {
        let (before, after) = (line.items[..index].iter().rev(), line.items[index + 1..].iter());
        let (first, last, partner) = match (line.items[index].value, form) {
            (Value::Range(first, last), Form::Range) => (first, Some(last), None),
            (Value::Number(first), Form::Range) => (first, None, None),
            (Value::Number(first), Form::FromTo) => {
                let end = nearest(after, false).filter(|&(last, _)| last >= first);
                (first, end.map(|(last, _)| last), end)
            }
            (Value::Number(first), Form::Length { comes_first, in_format }) => {
                let length =
                    if comes_first { nearest(before, in_format) } else { nearest(after, in_format) }?;
                (first, Some(first + length.0.checked_sub(1)?), Some(length))
            }
            _ => return None,
        };
        let mut parts = vec![line.items[index].at.clone()];
        parts.extend(partner.map(|(_, item)| item.at.clone()));
        let (is_lone, last) = (last.is_none(), last.unwrap_or(first));
        let third = if matches!(form, Form::Length { .. }) { last } else { last + 1 - first };
        let says_so = |item: &&Item| {
            item.value == Value::Number(third) && !parts.contains(&item.at) && !line.is_in_sentence(item)
        };
        let near = line
            .items
            .iter()
            .enumerate()
            .filter(|(other, _)| other.abs_diff(index) <= 2)
            .map(|(_, item)| item);
        let confirming =
            near.filter(says_so).min_by_key(|item| item.at.start.abs_diff(parts[0].start)).cloned();
        let is_confirmed = confirming.is_some();
        parts.extend(confirming.map(|item| item.at));
        Some(Self { line: number, first, last, is_lone, is_confirmed, parts, place: Place::of(line, index) })
    }

    /// Whether both stand in one column of a table.
    pub fn is_in_line_with(&self, other: &Self) -> bool {
        let ((a, here), (b, there)) = ((&self.parts[0], &self.place), (&other.parts[0], &other.place));
        let same = |key: fn(&Place) -> Option<usize>| key(here).is_some() && key(here) == key(there);
        let overlap = a.start <= b.end && b.start <= a.end && here.is_set_off && there.is_set_off;
        let lead_alike = same(|place| place.leading) && a.start.abs_diff(b.start) <= RAGGED_INDENT;
        overlap || lead_alike || same(|place| place.cell) || same(|place| place.trailing)
    }

    /// Whether it starts at the end that `before` gives, as in `0:4` and `4:8`.
    pub fn shares_edge(&self, before: &Self) -> bool {
        self.first == before.last && before.first < before.last && self.first < self.last
    }

    pub fn meets(&self, before: &Self) -> bool {
        self.first == before.last + 1 || self.shares_edge(before)
    }

    pub fn is_near(&self, before: &Self) -> bool {
        self.meets(before) || (self.first > before.last && self.first - before.last - 1 <= SMALL_GAP)
    }

    pub fn is_within(&self, other: &Self) -> bool {
        other.first <= self.first && self.last <= other.last
    }
}
