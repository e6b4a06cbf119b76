//! Any table of names and positions: in a readme, pasted from a PDF, or at the head of the data itself.
//! Its columns are told by their arithmetic, since each field starts about where the one above ends.

mod entry;
mod line;
mod names;
mod preamble;
mod run;
mod series;

pub use line::range;

use super::choice::{Part, choose, gather};
use super::data::{Data, covers};
use super::description::Description;
use super::record::{Field, Record};
use crate::message::{Message, counted};
use crate::text::Unit;
use anyhow::{Context, Result};
use line::Line;
use run::Run;

/// The longest codebooks have about half as many.
const MOST_LINES: usize = 50_000;

pub struct Table {
    /// Its first and last line, from 1.
    pub lines: (usize, usize),
    pub description: Description,
}

fn lines_of(text: &str) -> Vec<Line> {
    text.lines().take(MOST_LINES).map(Line::new).collect()
}

/// `None` if the text has no such table.
pub fn read(text: &str, data: &Data) -> Option<Result<Description>> {
    let lines = lines_of(text);
    let runs = run::runs(&lines);
    if data.follows {
        return Some(Ok(checked(above_data(&runs, &lines, data)?.description, data)));
    }
    let tops = std::iter::once(0).chain(runs.iter().map(|run| run.lines().end() + 1));
    let part = |(run, top): (&Run, usize)| Part {
        line: run.lines().start() + 1,
        files: files_named(&lines[top..*run.lines().start()]),
        read: table(run, &lines).map(|table| table.description),
    };
    let parts = gather(runs.iter().zip(tops).map(part))?;
    Some(choose(parts, data).map(|description| checked(description, data)))
}

/// A table in `preamble` that plainly describes the lines below. The data is looked at only if there is one.
pub fn offered<'a>(preamble: &str, data: impl FnOnce() -> Option<Data<'a>>) -> Option<Table> {
    let lines = lines_of(preamble);
    let mut runs = run::runs(&lines);
    runs.retain(|run| run.is_sure);
    let data = runs.first().and_then(|_| data())?;
    above_data(&runs, &lines, &data).filter(|table| {
        let (description, fit) =
            (&table.description, data.fit(&table.description.record, table.description.skip));
        let covered = fit.lines.iter().filter(|line| covers(&description.record, line)).count();
        covered > 1 && covered * 10 >= fit.lines.len() * 9 && misfit(description, &data).is_none()
    })
}

/// The first table that has rows of data after it.
fn above_data(runs: &[Run], lines: &[Line], data: &Data) -> Option<Table> {
    const TRIED: usize = 5;
    runs.iter().take(TRIED).find_map(|run| {
        let mut table = table(run, lines).ok()?;
        let start = preamble::data_start(&table.description.record, data.lines(), *run.lines().end())?;
        table.description.skip = start as u64;
        table.description.remarks[0].text += &format!(", and the data starts at line {}", start + 1);
        Some(table)
    })
}

/// The files that the nearest line above a table speaks of.
fn files_named(above: &[Line]) -> Vec<String> {
    const LINES_ABOVE: usize = 15;
    let is_file = |word: &&str| {
        let extension = word.rsplit_once('.').map_or("", |(_, extension)| extension);
        (2..=5).contains(&extension.len()) && extension.starts_with(|c: char| c.is_ascii_alphabetic())
    };
    let files = |line: &Line| {
        let words = line.text.split(|c: char| c.is_whitespace() || "\"'`,;:()<>".contains(c));
        let files = words.map(|word| word.trim_end_matches('.')).filter(is_file);
        files
            .map(|file| if file.starts_with('.') { format!("*{file}") } else { file.to_owned() })
            .collect::<Vec<_>>()
    };
    above.iter().rev().take(LINES_ABOVE).map(files).find(|files| !files.is_empty()).unwrap_or_default()
}

fn table(run: &Run, lines: &[Line]) -> Result<Table> {
    let base = usize::from(run.rows.iter().all(|row| row.first > 0));
    let past_end = usize::from(!run.ends_are_exclusive());
    let mut record = Record::default();
    for (row, (name, numeric)) in run.rows.iter().zip(names::names(run, lines)) {
        let end = (row.last + past_end).max(row.first + 1) - base;
        let field = Field { name, start: row.first - base, end, numeric, ..Field::default() };
        for field in series::between(&record.fields, &field).into_iter().flatten().chain([field]) {
            let added = record.add(&field.name, field.start, field.end - field.start);
            added.with_context(|| format!("line {}", row.line + 1))?.numeric = field.numeric;
        }
    }
    let in_bytes = run.heading.is_some_and(|heading| lines[heading].text.to_lowercase().contains("byte"));
    let (first, last) = (run.lines().start() + 1, run.lines().end() + 1);
    let count = counted(record.fields.len() as u64, "field");
    let note = Message::note(format!(
        "the names and positions of {count} are from lines {first}-{last} of the description"
    ));
    let unit = Some(if in_bytes { Unit::Bytes } else { Unit::Chars });
    Ok(Table {
        lines: (first, last),
        description: Description { record, unit, remarks: vec![note], ..Description::default() },
    })
}

/// What speaks against a table, which unlike a program was only inferred. Text outside its fields is found later.
fn misfit(description: &Description, data: &Data) -> Option<String> {
    let fit = data.fit(&description.record, description.skip);
    if let Some(field) = fit.without_numbers() {
        Some(format!("{} should hold numbers, but in most lines does not", field.name))
    } else if fit.past_the_lines() * 3 > description.record.fields.len() {
        Some(format!("the lines end before the last {}", counted(fit.past_the_lines() as u64, "field")))
    } else {
        fit.better_side().map(|side| {
            format!("they cut through words, and would not if they lay one position to the {side}")
        })
    }
}

fn checked(mut description: Description, data: &Data) -> Description {
    let warning =
        |misfit| Message::warning(format!("the description's fields do not fit the data: {misfit}"));
    description.remarks.extend(misfit(&description, data).map(warning));
    description
}
