//! Which text of each row is its field's name, and whether the row says that it holds numbers.

use super::entry::Entry;
use super::line::Line;
use super::run::Run;
use crate::layout::published::headings::{UNKNOWN_RANK, is_technical, name_rank, role};
use crate::layout::published::tokens::Format;
use std::collections::HashSet;

const NUMBER_TYPES: &[&str] = &["integer", "int", "real", "float", "double", "numeric", "num", "decimal"];
const OTHER_TYPES: &[&str] = &[
    "character",
    "char",
    "string",
    "str",
    "text",
    "alpha",
    "alphanumeric",
    "alphanum",
    "varchar",
    "number",
    "date",
    "pic",
    "a",
    "n",
    "an",
    "a/n",
    "c",
    "i",
    "f",
    "e",
    "x",
];

struct Cell<'a> {
    text: &'a str,
    start: usize,
    /// Its place among the cells between tabs or bars.
    index: Option<usize>,
}

fn type_word(text: &str) -> String {
    let word = text.split(['(', '*', ' ']).next().unwrap_or_default();
    Format::parse(word).map(|format| format.letters.to_lowercase()).unwrap_or_default()
}

fn is_type(text: &str) -> bool {
    let word = type_word(text);
    let is_one_word = text.split('(').next().is_some_and(|head| !head.trim().contains(' ')) || word == "pic";
    is_one_word && (NUMBER_TYPES.contains(&word.as_str()) || OTHER_TYPES.contains(&word.as_str()))
}

/// A text without the marks around it.
fn bare(text: &str) -> &str {
    let text = text.trim_start_matches(|c: char| !(c.is_alphanumeric() || matches!(c, '_' | '%')));
    let text = text.trim_end_matches([' ', ':', '-', '=', '.', ',', ';', '*', '`', '"', '\'', '(', '[']);
    text.trim_end_matches(|c| (c == ')' && !text.contains('(')) || (c == ']' && !text.contains('[')))
}

fn cells<'a>(line: &'a Line, removed: &[std::ops::Range<usize>]) -> Vec<Cell<'a>> {
    let cell = |at: std::ops::Range<usize>| Cell {
        index: line.cell_at(at.start),
        start: at.start,
        text: bare(&line.text[at]),
    };
    line.cells(removed).into_iter().map(cell).filter(|cell| cell.text.contains(char::is_alphabetic)).collect()
}

/// The names of a run's rows, each with whether its type is one of numbers.
pub fn names(run: &Run, lines: &[Line]) -> Vec<(String, bool)> {
    let mut rows: Vec<Vec<Cell>> =
        run.rows.iter().map(|row: &Entry| cells(&lines[row.line], &row.parts)).collect();
    drop_position_words(&mut rows);
    let headed = run.heading.and_then(|heading| under_heading(&lines[heading], &rows));
    let is_one_cell =
        headed.is_none() && rows.iter().filter(|cells| cells.len() == 1).count() * 2 > rows.len();
    let mut names = headed.unwrap_or_else(|| most_telling(&rows));
    drop_numbering(&mut names);
    names.iter_mut().for_each(|name| *name = first_sentence(name));
    cut_at_types(&mut names);
    if is_one_cell {
        keep_identifiers(&mut names);
    }
    let is_numeric = |cells: &[Cell], name: &str| {
        cells.iter().any(|cell| {
            cell.text != name && is_type(cell.text) && NUMBER_TYPES.contains(&type_word(cell.text).as_str())
        })
    };
    names.into_iter().zip(&rows).map(|(name, cells)| (name.to_owned(), is_numeric(cells, name))).collect()
}

/// Takes the `columns` out of `Year (columns 1-4)`, where most rows have such a word.
fn drop_position_words(rows: &mut [Vec<Cell>]) {
    fn without(text: &str) -> Option<&str> {
        let (rest, word) = text.rsplit_once([' ', '(']).unwrap_or(("", text));
        (role(word).is_some() || word.to_lowercase().starts_with("characters")).then(|| bare(rest))
    }
    if rows.iter().filter(|cells| cells.iter().any(|cell| without(cell.text).is_some())).count() * 4
        > rows.len() * 3
    {
        for cells in rows {
            if let Some(cell) = cells.iter_mut().find(|cell| without(cell.text).is_some()) {
                cell.text = without(cell.text).unwrap_or_default();
            }
            cells.retain(|cell| !cell.text.is_empty());
        }
    }
}

/// The share of the rows that these texts tell apart. Types tell none apart.
fn distinctness(texts: &[&str]) -> f32 {
    let distinct: HashSet<&&str> = texts.iter().filter(|text| !text.is_empty()).collect();
    let are_types = texts.iter().filter(|text| is_type(text)).count() * 4 > texts.len() * 3;
    // Names such as A1 and A2 look like formats, but formats soon repeat.
    let are_names = !are_types || (distinct.len() == texts.len() && texts.len() > 8);
    if are_names { distinct.len() as f32 / texts.len() as f32 } else { 0.0 }
}

/// The cells that stand below the heading which best promises names.
fn under_heading<'a>(heading: &Line, rows: &[Vec<Cell<'a>>]) -> Option<Vec<&'a str>> {
    const LEEWAY: usize = 4;
    let headings = cells(heading, &[]);
    let rank = |heading| name_rank(heading).or((!is_technical(heading)).then_some(UNKNOWN_RANK));
    let mut ranked: Vec<(usize, &Cell)> =
        headings.iter().filter_map(|cell| Some((rank(cell.text)?, cell))).collect();
    ranked.sort_by_key(|&(rank, _)| rank);
    let below = |heading: &Cell, cells: &[Cell<'a>]| {
        let by_index = cells.iter().find(|cell| cell.index.is_some() && cell.index == heading.index);
        let nearest = cells.iter().min_by_key(|cell| cell.start.abs_diff(heading.start));
        let by_place = nearest.filter(|cell| cell.start.abs_diff(heading.start) <= LEEWAY);
        by_index.or(by_place).map_or("", |cell| cell.text)
    };
    let columns = ranked
        .into_iter()
        .map(|(_, heading)| rows.iter().map(|cells| below(heading, cells)).collect::<Vec<_>>());
    columns.filter(|_| headings.len() > 1).find(|names| distinctness(names) > 0.5)
}

/// The first column of text that tells the rows apart about as well as any.
fn most_telling<'a>(rows: &[Vec<Cell<'a>>]) -> Vec<&'a str> {
    const TEXT_COLUMNS: usize = 4;
    let column = |index: usize| {
        rows.iter().map(|cells| cells.get(index).map_or("", |cell| cell.text)).collect::<Vec<_>>()
    };
    let best = (0..TEXT_COLUMNS).map(|index| distinctness(&column(index))).fold(0.0, f32::max);
    column((0..TEXT_COLUMNS).find(|&index| distinctness(&column(index)) >= best * 0.6).unwrap_or(0))
}

/// An explanation that serves as a name may run on. The full stop of a short word marks an abbreviation.
fn first_sentence(name: &str) -> &str {
    let ends_sentence = |&at: &usize| name[..at].rsplit(' ').next().is_some_and(|word| word.len() > 3);
    let starts_sentence = |&at: &usize| name[at + 2..].starts_with(char::is_uppercase);
    &name[..name
        .match_indices(". ")
        .map(|(at, _)| at)
        .filter(ends_sentence)
        .find(starts_sentence)
        .unwrap_or(name.len())]
}

fn is_usual(names: &[&str], test: impl Fn(&str) -> bool) -> bool {
    names.iter().filter(|name| test(name)).count() * 4 > names.len() * 3
}

/// Where single blanks divide the columns, a name may come with its row's number.
fn drop_numbering(names: &mut [&str]) {
    fn without(name: &str) -> Option<&str> {
        let (number, rest) = name.split_once(' ')?;
        number.trim_end_matches(['.', ')']).parse::<u32>().ok().map(|_| rest)
    }
    if is_usual(names, |name| without(name).is_some()) {
        names.iter_mut().for_each(|name| *name = without(name).unwrap_or(name));
    }
}

/// …or with its type, before or after it.
fn cut_at_types(names: &mut [&str]) {
    fn after_type(name: &str) -> Option<&str> {
        name.split_once(' ').filter(|(first, _)| is_type(first)).map(|(_, rest)| rest)
    }
    fn before_type(name: &str) -> Option<&str> {
        let word_at = |at: usize| name[at + 1..].split(' ').next().unwrap_or_default();
        let is_type_at = |at: &usize| is_type(word_at(*at)) && word_at(*at) != "a";
        let first = name.match_indices(' ').map(|(at, _)| at).find(is_type_at)?;
        // In `Account Number Numeric` only the second is the type.
        let next = first + 1 + word_at(first).len();
        Some(&name[..if next < name.len() && is_type_at(&next) { next } else { first }])
    }
    for cut in [after_type, before_type] {
        if is_usual(names, |name| cut(name).is_some()) {
            names.iter_mut().for_each(|name| *name = cut(name).unwrap_or(name));
        }
    }
}

/// …or with its explanation, if that can be told from it: `STATE_ID State code`, or `year: the year`.
fn keep_identifiers(names: &mut [&str]) {
    fn before_mark(name: &str) -> Option<&str> {
        [": ", " - ", " = "].iter().filter_map(|mark| name.find(mark)).min().map(|at| bare(&name[..at]))
    }
    fn identifier(name: &str) -> Option<&str> {
        let (first, rest) = name.split_once(' ').unwrap_or((name, "x"));
        let is_code = first.contains('_') || !first.contains(char::is_lowercase);
        (is_code && rest.contains(char::is_lowercase)).then_some(first)
    }
    for cut in [before_mark, identifier] {
        if is_usual(names, |name| cut(name).is_some()) {
            return names.iter_mut().for_each(|name| *name = cut(name).unwrap_or(name));
        }
    }
}
