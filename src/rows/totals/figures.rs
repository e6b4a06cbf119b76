//! The numbers on a total's line, each with the field that it stands under.

use super::exact::Exact;
use crate::split::{Part, Way};
use crate::text::{Span, words};

#[derive(Clone, Debug)]
pub struct Figure {
    pub value: Exact,
    pub text: String,
    /// Among the fields of the part, if it stands under one that holds numbers.
    pub field: Option<usize>,
}

/// Stars and the like beside a total only mark its level.
fn unmarked(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || "*|=:;,".contains(c))
}

fn figure(part: &Part, text: &str, field: Option<usize>) -> Option<Figure> {
    let text = unmarked(text);
    let field = field.filter(|&field| part.habits.amounts.contains(&field));
    Some(Figure { value: Exact::printed(text, part.habits.mark)?, text: text.into(), field })
}

pub fn figures(part: &Part, text: &str) -> Vec<Figure> {
    match &part.cutter.way {
        Way::Positions(geometry) => {
            by_place(part, text, &|position| geometry.cuts.partition_point(|&cut| cut <= position))
        }
        Way::Separators(separators) if !separators.is_plain_whitespace() => by_cell(part, text),
        Way::Separators(_) => from_the_right(part, text),
        Way::Ranges { .. } => by_cell(part, text),
    }
}

fn by_cell(part: &Part, text: &str) -> Vec<Figure> {
    let in_cell = |(field, cell): (usize, &str)| match figure(part, cell, Some(field)) {
        Some(figure) => vec![figure],
        None => cell.split_whitespace().filter_map(|word| figure(part, word, None)).collect(),
    };
    part.cutter.cells(text).0.iter().enumerate().flat_map(in_cell).collect()
}

/// White space keeps no empty cell, so only a line with a figure for each field of numbers tells which is which.
fn from_the_right(part: &Part, text: &str) -> Vec<Figure> {
    let mut found: Vec<Figure> =
        text.split_whitespace().filter_map(|word| figure(part, word, None)).collect();
    if found.len() >= part.habits.amounts.len() {
        found
            .iter_mut()
            .rev()
            .zip(part.habits.amounts.iter().rev())
            .for_each(|(figure, &field)| figure.field = Some(field));
    }
    found
}

/// A total is wider than its column's values, so only its last digit tells where it stands.
fn by_place(part: &Part, text: &str, field_at: &dyn Fn(usize) -> usize) -> Vec<Figure> {
    const MOST_WORDS_IN_FIGURE: usize = 6;
    let (measure, mut offsets, mut found) = (part.cutter.measure, Vec::new(), Vec::new());
    let sketch = measure.sketched(text);
    let words: Vec<Span> = words(&sketch).collect();
    let edges: Vec<usize> = words.iter().flat_map(|word| [word.start, word.end]).collect();
    measure.offsets(text, &edges, &mut offsets);
    let offset = |edge: usize| offsets[edges.partition_point(|&other| other < edge)];
    let mut rest = &words[..];
    let read = |run: &[Span]| {
        let span = run[0].union(run[run.len() - 1]);
        let last_digit = span.start + span.of(&sketch).iter().rposition(u8::is_ascii_digit)?;
        // Blanks may group its digits, but two numbers under two fields are two.
        let is_one = run.windows(2).all(|pair| pair[1].start == pair[0].end + 1)
            && (run.len() == 1
                || field_at(run[0].end - 1) == field_at(last_digit)
                || !part.habits.amounts.contains(&field_at(run[0].end - 1)));
        figure(part, &text[offset(span.start)..offset(span.end)], Some(field_at(last_digit)))
            .filter(|_| is_one)
    };
    while !rest.is_empty() {
        let mut lengths = (1..=rest.len().min(MOST_WORDS_IN_FIGURE)).rev();
        let longest = lengths.find_map(|length| Some((length, read(&rest[..length])?)));
        rest = &rest[longest.as_ref().map_or(1, |(length, _)| *length)..];
        found.extend(longest.map(|(_, figure)| figure));
    }
    found
}
