//! Column operations as the user wrote them, and resolved against the cells of a row.

use super::section;
use crate::message::{counted, listed, usage};
use crate::value::{Conversion, Step};
use anyhow::Result;
use serde::{Deserialize, Serialize};
use std::ops::Range;

section! {
    /// In the order in which they apply. Each names columns as they stand after the one before.
    Columns {
        split: Vec<Subsplit>,
        join: Vec<String>,
        names: Vec<String>,
        fill_down: Vec<String>,
        r#as: Vec<String>,
        r#where: Vec<String>,
        select: Vec<String>,
        exclude: Vec<String>,
    }
}

impl Columns {
    /// Takes the conversion of each column, from the first on.
    pub fn store_conversions<'a>(&mut self, conversions: impl IntoIterator<Item = &'a Conversion>) {
        let numbered = conversions.into_iter().zip(1usize..);
        self.r#as = numbered.flat_map(|(it, n)| it.steps().map(move |step| format!("{n}:{step}"))).collect();
    }
}

/// One column divided further by a separator.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Subsplit {
    pub column: String,
    pub separator: String,
    /// `None` until surveyed.
    pub parts: Option<usize>,
}

impl Subsplit {
    /// From each field's separator and number of parts, if it has them.
    pub fn list(by_field: Vec<Option<(String, usize)>>) -> Vec<Self> {
        let numbered = by_field.into_iter().zip(1usize..);
        numbered
            .filter_map(|(it, number)| {
                it.map(|(separator, parts)| Self {
                    column: number.to_string(),
                    separator,
                    parts: Some(parts),
                })
            })
            .collect()
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Column {
    /// The neighbouring cells that it joins.
    pub cells: Range<usize>,
    pub glue: String,
    pub heading: String,
    pub rename: Option<String>,
    pub fill_down: bool,
    pub conversion: Conversion,
    pub filters: Vec<String>,
}

impl Column {
    pub fn name(&self) -> &str {
        self.rename.as_ref().unwrap_or(&self.heading)
    }
}

/// [`Columns`] from `join` on, with every name turned into an index. The inspector edits this form.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Shape {
    pub columns: Vec<Column>,
    pub output: Vec<usize>,
}

impl Shape {
    pub fn resolve(spec: &Columns, headings: &[String]) -> Result<Self> {
        let mut columns = joined(&spec.join, headings)?;
        if spec.names.len() > columns.len() {
            let (names, found) =
                (counted(spec.names.len() as u64, "name"), counted(columns.len() as u64, "column"));
            usage!("--names gives {names} for {found}; give fewer names, or set the columns with --cuts");
        }
        for (column, name) in columns.iter_mut().zip(&spec.names) {
            column.rename = Some(name.clone()).filter(|name| !name.is_empty());
        }
        let names: Vec<String> = columns.iter().map(|column| column.name().to_owned()).collect();
        for index in find_all(&spec.fill_down, &names)? {
            columns[index].fill_down = true;
        }
        for conversion in &spec.r#as {
            let (wanted, step) = conversion_parts(conversion)?;
            let found = find_range(wanted, &names).or_else(|_| find_all(&list(wanted), &names))?;
            found.into_iter().for_each(|index| columns[index].conversion.add(step.clone()));
        }
        for filter in &spec.r#where {
            let found = |(column, pattern)| Some((find_column(column, &names).ok()?, pattern));
            let Some((index, pattern)) = halves(filter, ':').find_map(found) else {
                filter.split_once(':').map(|(column, _)| find_column(column, &names)).transpose()?;
                usage!("--where takes COLUMN:PATTERN, such as 2:^a, not \"{filter}\"");
            };
            columns[index].filters.push(pattern.to_owned());
        }
        let selected =
            if spec.select.is_empty() { (0..names.len()).collect() } else { find_all(&spec.select, &names)? };
        let mut kept = vec![true; selected.len()];
        let selected_names: Vec<String> = selected.iter().map(|&index| names[index].clone()).collect();
        find_all(&spec.exclude, &selected_names)?.into_iter().for_each(|index| kept[index] = false);
        let output: Vec<usize> =
            selected.into_iter().zip(kept).filter_map(|(index, kept)| kept.then_some(index)).collect();
        if output.is_empty() {
            usage!("that leaves no column to write; keep at least one");
        }
        Ok(Self { columns, output })
    }

    /// Writes the shape back, with columns by number.
    pub fn store(&self, spec: &mut Columns) {
        let numbered = || self.columns.iter().zip(1usize..);
        let join = |column: &Column| {
            let glue = if column.glue == " " { String::new() } else { format!(":{}", column.glue) };
            format!("{}-{}{glue}", column.cells.start + 1, column.cells.end)
        };
        spec.join = self.columns.iter().filter(|column| column.cells.len() > 1).map(join).collect();
        let named =
            self.columns.iter().rposition(|column| column.rename.is_some()).map_or(0, |last| last + 1);
        spec.names =
            self.columns[..named].iter().map(|column| column.rename.clone().unwrap_or_default()).collect();
        spec.fill_down =
            numbered().filter(|(column, _)| column.fill_down).map(|(_, n)| n.to_string()).collect();
        spec.store_conversions(self.columns.iter().map(|column| &column.conversion));
        spec.r#where = numbered()
            .flat_map(|(c, n)| c.filters.iter().map(move |filter| format!("{n}:{filter}")))
            .collect();
        let number = |index: usize| (index + 1).to_string();
        if self.output.is_sorted_by(|a, b| a < b) {
            let excluded = (0..self.columns.len()).filter(|index| self.output.binary_search(index).is_err());
            (spec.select, spec.exclude) = (Vec::new(), excluded.map(number).collect());
        } else {
            (spec.select, spec.exclude) = (self.output.iter().copied().map(number).collect(), Vec::new());
        }
    }

    pub fn column_of(&self, cell: usize) -> usize {
        self.columns.partition_point(|column| column.cells.end <= cell).min(self.columns.len() - 1)
    }

    /// Follows the arrival of a new cell just right of `cell`.
    pub fn cell_added(&mut self, cell: usize) {
        let index = self.column_of(cell);
        for column in &mut self.columns[index + 1..] {
            column.cells = column.cells.start + 1..column.cells.end + 1;
        }
        self.columns[index].cells.end += 1;
        if self.columns[index].cells.len() == 2 {
            self.unjoin(index);
        }
    }

    /// Follows the loss of the cell just right of `cell`.
    pub fn cell_removed(&mut self, cell: usize) {
        let index = self.column_of(cell);
        if self.column_of(cell + 1) != index {
            self.join(index, " ");
        }
        self.columns[index].cells.end -= 1;
        for column in &mut self.columns[index + 1..] {
            column.cells = column.cells.start - 1..column.cells.end - 1;
        }
    }

    /// Joins a column with its right neighbour. The result is written if either was.
    pub fn join(&mut self, index: usize, glue: &str) {
        let right = self.columns.remove(index + 1);
        let left = &mut self.columns[index];
        (left.cells.end, left.glue) = (right.cells.end, glue.to_owned());
        left.rename = left.rename.take().or(right.rename);
        // What either was read as does not hold of both together.
        left.conversion = Conversion::default();
        left.filters.extend(right.filters);
        if self.output.contains(&index) {
            self.output.retain(|&shown| shown != index + 1);
        }
        self.output.iter_mut().filter(|shown| **shown > index).for_each(|shown| *shown -= 1);
    }

    pub fn unjoin(&mut self, index: usize) {
        let cells = self.columns[index].cells.clone();
        let added = cells.len() - 1;
        self.columns[index].cells.end = cells.start + 1;
        self.columns[index].conversion = Conversion::default();
        let parts = cells.skip(1).map(|cell| Column { cells: cell..cell + 1, ..Column::default() });
        self.columns.splice(index + 1..index + 1, parts);
        let widened = |&shown: &usize| match shown.cmp(&index) {
            std::cmp::Ordering::Less => shown..=shown,
            std::cmp::Ordering::Equal => shown..=shown + added,
            std::cmp::Ordering::Greater => shown + added..=shown + added,
        };
        self.output = self.output.iter().flat_map(widened).collect();
    }
}

/// Every way to divide `text` at a `mark`, since a name may hold the mark too.
fn halves(text: &str, mark: char) -> impl Iterator<Item = (&str, &str)> {
    text.match_indices(mark).map(|(at, _)| (&text[..at], &text[at + 1..]))
}

/// The columns and the step of `COLUMNS:KIND`. A name may hold a colon, and so may a format.
pub(super) fn conversion_parts(text: &str) -> Result<(&str, Step)> {
    let mut readings = halves(text, ':').map(|(columns, kind)| Ok((columns, Step::parse(kind)?)));
    match readings.next() {
        Some(Err(error)) => readings.find(Result::is_ok).unwrap_or(Err(error)),
        Some(first) if !text.starts_with(':') => first,
        _ => usage!("give COLUMNS:KIND, such as 3:number, not \"{text}\""),
    }
}

/// Items between commas; one that holds a comma is quoted as in CSV.
pub(super) fn list(text: &str) -> Vec<String> {
    let reader = csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(text.as_bytes());
    reader
        .into_records()
        .flatten()
        .flat_map(|record| record.iter().map(str::to_owned).collect::<Vec<_>>())
        .collect()
}

fn joined(joins: &[String], headings: &[String]) -> Result<Vec<Column>> {
    let mut groups = Vec::new();
    for join in joins {
        let found = |(range, glue)| Some((find_range(range, headings).ok()?, glue));
        let (cells, glue) = match halves(join, ':').chain([(join.as_str(), " ")]).find_map(found) {
            Some(group) => group,
            None => (find_range(join.split(':').next().unwrap_or(join), headings)?, " "),
        };
        if cells.len() < 2 {
            usage!("--join takes neighbours from left to right, such as 1-2 or 1-3:GLUE, not \"{join}\"");
        }
        groups.push((cells[0]..cells[0] + cells.len(), glue, cells.is_sorted()));
    }
    groups.sort_by_key(|(cells, ..)| cells.start);
    if groups.iter().any(|group| !group.2) || groups.windows(2).any(|pair| pair[0].0.end > pair[1].0.start) {
        usage!(
            "each --join takes columns from left to right, numbered as before any join, and no two may overlap"
        );
    }
    let (mut columns, mut groups, mut cell) = (Vec::new(), groups.into_iter().peekable(), 0);
    while cell < headings.len() {
        let (cells, glue, _) =
            groups.next_if(|(cells, ..)| cells.start == cell).unwrap_or((cell..cell + 1, " ", true));
        let heading = listed(headings[cells.clone()].iter().filter(|heading| !heading.is_empty()), glue);
        cell = cells.end;
        columns.push(Column { cells, glue: glue.to_owned(), heading, ..Column::default() });
    }
    Ok(columns)
}

/// A column by its number from 1, or else by its name.
pub fn find_column(wanted: &str, names: &[String]) -> Result<usize> {
    if let Some(number) =
        wanted.trim().parse::<usize>().ok().filter(|number| (1..=names.len()).contains(number))
    {
        return Ok(number - 1);
    }
    let named: Vec<usize> = (0..names.len())
        .filter(|&index| !wanted.is_empty() && names[index].trim() == wanted.trim())
        .collect();
    match named[..] {
        [index] => Ok(index),
        [] => {
            let known = listed(names.iter().filter(|name| !name.is_empty()).take(12), ", ");
            let or_name = if known.is_empty() { known } else { format!(", or a name: {known}") };
            usage!("there is no column \"{wanted}\"; give a number from 1 to {}{or_name}", names.len())
        }
        _ => usage!(
            "several columns are named \"{wanted}\"; give a number: {}",
            listed(named.iter().map(|i| i + 1), " or ")
        ),
    }
}

fn find_range(wanted: &str, names: &[String]) -> Result<Vec<usize>> {
    let range = |(from, to): (&str, &str)| {
        let from = find_column(from, names).ok()?;
        let to = if to.is_empty() { names.len() - 1 } else { find_column(to, names).ok()? };
        Some(if from <= to { (from..=to).collect() } else { (to..=from).rev().collect() })
    };
    find_column(wanted, names)
        .map(|index| vec![index])
        .or_else(|error| halves(wanted, '-').find_map(range).ok_or(error))
}

fn find_all(wanted: &[String], names: &[String]) -> Result<Vec<usize>> {
    let mut found = Vec::new();
    for range in wanted {
        found.extend(find_range(range, names)?);
        if found.len() > crate::limits::COLUMNS {
            usage!("that lists more than the limit of {} columns", crate::limits::COLUMNS);
        }
    }
    Ok(found)
}
