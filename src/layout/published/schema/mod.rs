//! A table of fields in CSV or TSV, with headings: csvkit's `column,start,length` and its like.

mod sheet;

pub use sheet::Sheet;

use super::description::Description;
use super::headings::{Role, role};
use super::record::small;
use super::table::range;
use crate::limits;
use crate::message::{Message, listed};
use crate::text::Unit;
use anyhow::{Context, Result, bail, ensure};
use sheet::{Columns, Row, rows, whole};
use std::collections::HashSet;

/// A text whose lines all have as many commas or semicolons, with tabs in their place.
pub fn with_tabs(text: &str) -> Option<String> {
    [b',', b';'].into_iter().find_map(|delimiter| {
        let rows: Vec<Row> = rows(text, delimiter).collect();
        let columns = rows.first().map(|first| first.cells.len()).filter(|&columns| columns > 1)?;
        let is_regular = rows.iter().all(|row| row.cells.len() == columns);
        is_regular.then(|| rows.iter().map(|row| listed(&row.cells, "\t") + "\n").collect())
    })
}

/// The first aligned table in a text that has a heading for lengths, which show no arithmetic to find it by.
pub fn aligned(text: &str) -> Option<Result<Description>> {
    let cells = |line: &str| {
        let cells = line.split(['|', '\t']).flat_map(|part| part.split("  ")).map(str::trim);
        listed(cells.filter(|cell| cell.contains(char::is_alphanumeric)), "\t")
    };
    let has_lengths =
        |line: &str| line.split('\t').any(|cell| role(cell) == Some(Role::Width)) && line.contains('\t');
    let lines: Vec<String> = text.lines().take(limits::COLUMNS).map(cells).collect();
    let top = lines.iter().position(|line| has_lengths(line))?;
    let goes_on = |line: &&String| line.is_empty() || (line.contains('\t') && !has_lengths(line));
    let below = lines[top + 1..].iter().take_while(goes_on).count();
    let last = lines[..=top + below].iter().rposition(|line| !line.is_empty())?;
    // The empty lines keep the numbers of the others.
    let mut read = Sheet::find(&("\n".repeat(top) + &lines[top..=last].join("\n")))?.read();
    if let Ok(description) = &mut read {
        let note =
            format!("the names and lengths are from lines {}-{} of the description", top + 1, last + 1);
        description.remarks.insert(0, Message::note(note));
    }
    Some(read)
}

/// A row's numbers as they are written.
struct Entry<'a> {
    row: &'a Row,
    start: Option<usize>,
    end: Option<usize>,
    width: Option<usize>,
}

impl Sheet {
    fn entries(&self, columns: &Columns) -> Result<Vec<Entry<'_>>> {
        let mut entries = Vec::new();
        for row in &self.rows {
            let number = |column: Option<usize>| {
                let cell = column.map(|column| row.cell(column)).filter(|cell| !cell.is_empty());
                let not_whole = |cell| format!("line {}: \"{cell}\" is not a whole number", row.line);
                cell.map(|cell| whole(cell).with_context(|| not_whole(cell))).transpose()
            };
            let (start, end) = match columns.start.and_then(|column| range(row.cell(column))) {
                Some((first, last)) => (Some(first), Some(last)),
                None => (number(columns.start)?, number(columns.end)?),
            };
            // A row without positions heads a section, or lists a field's values.
            let width = number(columns.width)?;
            if start.or(end).or(width).is_some() {
                ensure!(
                    start.is_some() || columns.start.is_none(),
                    "line {}: the start is missing",
                    row.line
                );
                entries.push(Entry { row, start, end, width });
            }
        }
        Ok(entries)
    }

    /// What the first position is called. csvkit looks only at the first row, so its schemas are read its way.
    fn base(&self, entries: &[Entry], columns: &Columns, remarks: &mut Vec<Message>) -> usize {
        let Some(column) = columns.start else { return 1 };
        let is_csvkit =
            ["column", "start", "length"].iter().all(|it| self.headings.cells.iter().any(|cell| cell == *it));
        match entries
            .iter()
            .take(if is_csvkit { 1 } else { usize::MAX })
            .filter_map(|entry| entry.start)
            .min()
        {
            Some(1) => 1,
            Some(lowest @ 2..) if !is_csvkit && !self.heading(column).to_lowercase().contains("offset") => {
                remarks.push(Message::warning(format!(
                    "the schema's lowest start is {lowest}, which does not show whether they count from 0 or 1; taken from 0. \
                     To count from 1, add a field that starts at 1"
                )));
                0
            }
            _ => 0,
        }
    }

    pub fn read(&self) -> Result<Description> {
        let columns = self.columns();
        let (entries, mut remarks) = (self.entries(&columns)?, self.remarks(&columns));
        let has_ends = entries.iter().any(|entry| entry.end.is_some());
        if columns.width.is_none() && !(has_ends && columns.start.is_some()) {
            bail!("line {}: a schema needs a length, a width, or a start and an end", self.headings.line);
        }
        let base = self.base(&entries, &columns, &mut remarks);
        let past_end = if has_ends { past_end(&entries, base)? } else { 0 };
        remarks.extend(contradiction(&entries, past_end));
        let mut description = Description { unit: Some(Unit::Chars), remarks, ..Description::default() };
        let mut next = base;
        for Entry { row, start, end, width } in entries {
            let first = start
                .or(end.zip(width).map(|(end, width)| (end + past_end).saturating_sub(width)))
                .unwrap_or(next);
            let width = width.or(end.map(|end| (end + past_end).saturating_sub(first)));
            let width = width
                .or(has_ends.then_some(1))
                .with_context(|| format!("line {}: the length is missing", row.line))?;
            let start = first
                .checked_sub(base)
                .with_context(|| format!("line {}: a start of 0 follows one of 1", row.line))?;
            let name = columns.name.map_or("", |column| row.cell(column));
            let field =
                description.record.add(name, start, width).with_context(|| format!("line {}", row.line))?;
            field.decimals = columns.decimals.and_then(|column| row.number(column)).map_or(0, small);
            next = first + width;
        }
        Ok(description)
    }
}

/// The first sign that the rows disagree with themselves, or describe more than one record.
fn contradiction(entries: &[Entry], past_end: usize) -> Option<Message> {
    let disagrees = |entry: &&Entry| {
        entry
            .start
            .zip(entry.end)
            .zip(entry.width)
            .is_some_and(|((start, end), width)| start + width != end + past_end)
    };
    if let Some(entry) = entries.iter().find(disagrees) {
        let line = entry.row.line;
        return Some(Message::warning(format!(
            "line {line} of the schema: the start, end and length disagree; the end is not used"
        )));
    }
    let first = entries.first()?.start?;
    let restarts = |run: &&[Entry]| {
        run[0].start > Some(first) && run[1].start == Some(first) && run[2].start < run[0].start
    };
    let line = entries.windows(3).find(restarts)?[1].row.line;
    Some(Message::warning(format!(
        "line {line} of the schema: the positions start again; if that is another file or record type, leave its rows out"
    )))
}

/// 1 if an end is a field's last position, 0 if it is the one after. Lengths or neighbouring fields show which.
fn past_end(entries: &[Entry], base: usize) -> Result<usize> {
    let count = |test: &dyn Fn(&Entry) -> Option<bool>| {
        entries.iter().filter(|entry| test(entry) == Some(true)).count()
    };
    let agreeing = |past: usize| count(&|entry| Some(entry.start? + entry.width? == entry.end? + past));
    if entries.iter().any(|entry| entry.width.is_some()) {
        return Ok(usize::from(agreeing(1) >= agreeing(0)));
    }
    let starts: HashSet<usize> = entries.iter().filter_map(|entry| entry.start).collect();
    let meeting = |past: usize| count(&|entry| Some(starts.contains(&(entry.end? + past))));
    if base == 1 || entries.iter().any(|entry| entry.start == entry.end) {
        let all_meet = meeting(0) + 1 == entries.len() && meeting(1) == 0 && entries.len() > 1;
        return Ok(usize::from(!all_meet));
    }
    match (meeting(0), meeting(1)) {
        (1.., _) | (0, 0) => Ok(0),
        (0, meeting) if meeting + 1 == entries.len() => Ok(1),
        _ => bail!(
            "line 1: it is unclear whether `end` is a field's last position or the one after; give lengths instead"
        ),
    }
}
