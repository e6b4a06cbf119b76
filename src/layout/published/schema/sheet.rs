//! The rows of a schema, and which of its columns holds what.

use crate::layout::published::headings::{Role, name_rank, role};
use crate::layout::published::table::range;
use crate::limits;
use crate::message::{Message, listed};
use std::collections::HashSet;

/// A sheet may have this many lines of titles above its headings.
const TITLE_LINES: usize = 10;

pub struct Row {
    pub line: u64,
    pub cells: csv::StringRecord,
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or_default()
    }

    pub fn number(&self, column: usize) -> Option<usize> {
        whole(self.cell(column))
    }
}

/// Spreadsheets write whole numbers as `12.0` too.
pub fn whole(cell: &str) -> Option<usize> {
    cell.strip_suffix(".0").unwrap_or(cell).parse::<u32>().ok().map(|number| number as usize)
}

pub fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true).trim(csv::Trim::All);
    let records = builder.from_reader(text.as_bytes()).into_records().map_while(Result::ok);
    let rows = records.map(|cells| Row { line: cells.position().map_or(0, csv::Position::line), cells });
    rows.filter(|row| !row.cells.iter().all(str::is_empty)).take(4 * limits::COLUMNS)
}

pub struct Sheet {
    pub headings: Row,
    pub rows: Vec<Row>,
    /// Whether the text can only be meant as a schema. Tabs also align the tables of a readme.
    pub is_certain: bool,
}

/// Which column holds what.
pub struct Columns {
    pub name: Option<usize>,
    pub start: Option<usize>,
    pub end: Option<usize>,
    pub width: Option<usize>,
    pub decimals: Option<usize>,
}

impl Sheet {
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

    pub fn heading(&self, column: usize) -> &str {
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

    pub fn columns(&self) -> Columns {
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
    pub fn remarks(&self, columns: &Columns) -> Vec<Message> {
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
}
