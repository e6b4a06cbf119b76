//! A table of fields in CSV or TSV, with headings: csvkit's `column,start,length` and its like.

use super::description::Description;
use super::headings::{Role, name_rank, role};
use super::record::small;
use super::table::range;
use crate::limits;
use crate::message::{Message, listed};
use crate::text::Unit;
use anyhow::{Context, Result, bail, ensure};
use std::collections::HashSet;

/// A sheet may have this many lines of titles above its headings.
const TITLE_LINES: usize = 10;

struct Row {
    line: u64,
    cells: csv::StringRecord,
}

impl Row {
    fn cell(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or_default()
    }

    fn number(&self, column: usize) -> Option<usize> {
        whole(self.cell(column))
    }
}

/// Spreadsheets write whole numbers as `12.0` too.
fn whole(cell: &str) -> Option<usize> {
    cell.strip_suffix(".0").unwrap_or(cell).parse::<u32>().ok().map(|number| number as usize)
}

fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true).trim(csv::Trim::All);
    let records = builder.from_reader(text.as_bytes()).into_records().map_while(Result::ok);
    let rows = records.map(|cells| Row { line: cells.position().map_or(0, csv::Position::line), cells });
    rows.filter(|row| !row.cells.iter().all(str::is_empty)).take(4 * limits::COLUMNS)
}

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
    let mut read = Schema::find(&("\n".repeat(top) + &lines[top..=last].join("\n")))?.read();
    if let Ok(description) = &mut read {
        let note =
            format!("the names and lengths are from lines {}-{} of the description", top + 1, last + 1);
        description.remarks.insert(0, Message::note(note));
    }
    Some(read)
}

pub struct Schema {
    headings: Row,
    rows: Vec<Row>,
    /// Whether the text can only be meant as a schema. Tabs also align the tables of a readme.
    pub is_certain: bool,
}

/// Which column holds what.
struct Columns {
    name: Option<usize>,
    start: Option<usize>,
    end: Option<usize>,
    width: Option<usize>,
    decimals: Option<usize>,
}

/// A row's numbers as they are written.
struct Entry<'a> {
    row: &'a Row,
    start: Option<usize>,
    end: Option<usize>,
    width: Option<usize>,
}

impl Schema {
    pub fn find(text: &str) -> Option<Self> {
        [b',', b'\t', b';'].into_iter().find_map(|delimiter| {
            let is_known =
                |cell: &&str| cell.len() < 40 && (role(cell).is_some() || name_rank(cell).is_some());
            let are_headings =
                |row: &Row| row.cells.iter().take(limits::COLUMNS).filter(is_known).count() >= 2;
            let mut rows = rows(text, delimiter);
            let headings = rows.by_ref().take(TITLE_LINES).find(are_headings)?;
            let is_certain = headings.line == 1 && delimiter != b'\t';
            let schema = Self { headings, rows: rows.collect(), is_certain };
            let roles = [Role::Start, Role::End, Role::Width, Role::Position];
            roles.into_iter().any(|role| schema.column(role).is_some()).then_some(schema)
        })
    }

    fn heading(&self, column: usize) -> &str {
        self.headings.cell(column)
    }

    fn all_columns(&self) -> std::ops::Range<usize> {
        const MOST_COLUMNS: usize = 200;
        0..self.headings.cells.len().min(MOST_COLUMNS)
    }

    fn is_numeric(&self, column: usize) -> bool {
        let cells = || self.rows.iter().map(|row| row.cell(column)).filter(|cell| !cell.is_empty());
        let numbers = cells().filter(|cell| whole(cell).is_some() || range(cell).is_some()).count();
        numbers > 0 && numbers * 2 >= cells().count()
    }

    fn column(&self, wanted: Role) -> Option<usize> {
        let headed = self.all_columns().filter(|&column| role(self.heading(column)) == Some(wanted));
        let usable = headed.filter(|&column| {
            self.is_numeric(column) && !(wanted == Role::Position && self.counts_rows(column))
        });
        // `Length` is likelier the field's than `Storage length` is.
        usable.min_by_key(|&column| self.heading(column).split([' ', '_']).count())
    }

    /// Whether a column only numbers the fields. It could also be the starts, but only of fields one wide.
    fn counts_rows(&self, column: usize) -> bool {
        let numbers: Vec<usize> = self.rows.iter().filter_map(|row| row.number(column)).collect();
        let has_range = self.rows.iter().any(|row| range(row.cell(column)).is_some());
        let width = self.column(Role::Width);
        let is_wide = |row: &Row| width.and_then(|width| row.number(width)) != Some(1);
        let counts = numbers.len() > 1 && numbers.windows(2).all(|pair| pair[0] + 1 == pair[1]);
        counts && !has_range && self.rows.iter().rev().skip(1).any(is_wide)
    }

    fn name_column(&self, taken: [Option<usize>; 3]) -> Option<usize> {
        let tells_apart = |&column: &usize| {
            let names: HashSet<&str> =
                self.rows.iter().map(|row| row.cell(column)).filter(|it| !it.is_empty()).collect();
            names.len() * 2 > self.rows.len()
        };
        let texts = self.all_columns().filter(|&column| !self.is_numeric(column));
        let ranked = self.all_columns().filter_map(|column| Some((name_rank(self.heading(column))?, column)));
        let ranked = ranked.filter(|&(_, column)| !taken.contains(&Some(column)));
        let unranked = texts.filter(tells_apart).map(|column| (usize::MAX, column));
        let best = ranked.chain(unranked).min_by_key(|&(rank, column)| {
            (self.is_numeric(column), rank == usize::MAX, !tells_apart(&column), rank)
        });
        best.map(|(_, column)| column)
    }

    /// A column of an unknown heading in which each number is the one above plus its width.
    fn start_by_arithmetic(&self, width: usize) -> Option<usize> {
        let rises = |column: usize| {
            let pairs = self.rows.iter().filter_map(|row| row.number(column).zip(row.number(width)));
            let pairs: Vec<(usize, usize)> = pairs.collect();
            let steps = || pairs.windows(2).map(|pair| (pair[0].0 + pair[0].1).cmp(&pair[1].0));
            steps().all(|step| step.is_le())
                && steps().filter(|step| step.is_eq()).count() * 2 >= pairs.len().max(1)
        };
        self.all_columns().find(|&column| role(self.heading(column)).is_none() && rises(column))
    }

    fn columns(&self) -> Columns {
        let (end, width) = (self.column(Role::End), self.column(Role::Width));
        let start = self.column(Role::Start).or_else(|| self.column(Role::Position));
        let start = start.or_else(|| self.start_by_arithmetic(width?));
        Columns {
            name: self.name_column([start, end, width]),
            start,
            end,
            width,
            decimals: self.column(Role::Decimals),
        }
    }

    /// Says which columns are not used. That matters most where one of them might have held the starts.
    fn remarks(&self, columns: &Columns) -> Vec<Message> {
        let used = [columns.name, columns.start, columns.end, columns.width, columns.decimals];
        let unused = || self.all_columns().filter(|&column| !used.contains(&Some(column)));
        let quoted = |column: usize| format!("\"{}\"", self.heading(column));
        let is_packed = columns.start.is_none() && columns.end.is_none();
        let mut remarks = Vec::new();
        if let Some(column) =
            unused().find(|&column| is_packed && self.is_numeric(column) && !self.counts_rows(column))
        {
            remarks.push(Message::warning(format!(
                "the schema's column {} is not understood, so the fields are laid end to end; if it holds their starts, head it `start`",
                quoted(column)
            )));
        } else if unused().any(|column| !self.heading(column).is_empty()) {
            let names = columns
                .name
                .map_or("there are no names".into(), |name| format!("the names are in {}", quoted(name)));
            remarks.push(Message::note(format!(
                "in the schema {names}; not used: {}",
                listed(unused().take(8).map(quoted), ", ")
            )));
        }
        remarks
    }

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
