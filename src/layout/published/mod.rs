//! Layout descriptions that publishers ship with fixed-width data, told apart by their content.

mod cds;
mod fortran;
mod sas;
mod schema;
mod spss;
mod stata;
mod tokens;

pub use cds::embedded;
pub use fortran::fortran;

use super::{Layout, Split, Splitter, file};
use crate::limits;
use crate::message::{Message, counted, listed};
use crate::text::{Span, Unit};
use anyhow::{Context, Result, bail, ensure};
use std::path::Path;

#[derive(Clone, Debug, PartialEq)]
struct Described {
    name: String,
    start: usize,
    end: usize,
    /// Whether a value without a point is meant to be scaled.
    implied_decimals: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Description {
    fields: Vec<Described>,
    /// Lines before the data.
    skip: u64,
    record_length: Option<usize>,
    /// Bytes unless the format says otherwise.
    unit: Option<Unit>,
}

impl Description {
    /// Adds a field at `start`, counted from 0, and returns where it ends.
    fn add(&mut self, name: &str, start: usize, width: usize, implied_decimals: bool) -> Result<usize> {
        let end = start.saturating_add(width);
        ensure!(width > 0, "the field {name} ends before it starts");
        ensure!(
            end <= limits::POSITION,
            "the field {name} lies past the limit of position {}",
            limits::POSITION
        );
        ensure!(
            self.fields.len() < limits::COLUMNS,
            "there are more fields than the limit of {}",
            limits::COLUMNS
        );
        self.fields.push(Described { name: name.to_owned(), start, end, implied_decimals });
        Ok(end)
    }

    /// Adds a field by its first and last column, counted from 1.
    fn add_columns(
        &mut self,
        name: &str,
        first: usize,
        last: usize,
        implied_decimals: bool,
    ) -> Result<usize> {
        ensure!(first > 0, "columns count from 1, but the field {name} starts at 0");
        self.add(name, first - 1, last.saturating_add(1).saturating_sub(first), implied_decimals)
    }

    pub fn set_ranges(&self, split: &mut Split) -> Result<()> {
        ensure!(!self.fields.is_empty(), "it describes no field");
        split.choose(Splitter::Ranges(
            self.fields.iter().map(|field| Span::new(field.start, field.end)).collect(),
        ));
        Ok(())
    }

    pub fn notes(&self) -> Vec<Message> {
        let scaled = self.fields.iter().zip(1..).filter(|(field, _)| field.implied_decimals);
        let name = |(field, number): (&Described, usize)| {
            if field.name.is_empty() { number.to_string() } else { field.name.clone() }
        };
        let names: Vec<String> = scaled.map(name).collect();
        let note = || {
            let (count, shown) = (counted(names.len() as u64, "field"), listed(names.iter().take(5), ", "));
            let more = if names.len() > 5 { ", …" } else { "" };
            Message::note(format!(
                "implied decimals are not applied: a value without a point stays as written in {count} ({shown}{more})"
            ))
        };
        (!names.is_empty()).then(note).into_iter().collect()
    }

    /// Puts the fields into a layout. With a description, every line of data is a row.
    pub fn apply(&self, layout: &mut Layout) -> Result<()> {
        self.set_ranges(&mut layout.split)?;
        layout.chosen.split = true;
        layout.reading.unit = layout.reading.unit.or(self.unit).or(Some(Unit::Bytes));
        layout.reading.record_length = layout.reading.record_length.or(self.record_length);
        layout.lines.all = true;
        layout.lines.skip = self.skip;
        layout.columns.names = self.fields.iter().map(|field| field.name.clone()).collect();
        Ok(())
    }
}

/// Reads a layout file or a published description. `data` is the data file, which some descriptions name.
pub fn load(path: &Path, data: Option<&Path>) -> Result<(Layout, Vec<Message>)> {
    let text = file::read_text(path)?;
    let describes_itself = data.is_some_and(|data| data.canonicalize().ok() == path.canonicalize().ok());
    let read = || {
        if file::is_ours(&text) {
            return Ok((file::from_text(&text)?, Vec::new()));
        }
        let name = data.and_then(Path::file_name).map(|name| name.to_string_lossy());
        let (description, mut layout) =
            (describe(&text, name.as_deref(), describes_itself)?, Layout::default());
        description.apply(&mut layout)?;
        anyhow::Ok((layout, description.notes()))
    };
    read().with_context(|| format!("the layout {}", path.display()))
}

fn describe(text: &str, data_name: Option<&str>, describes_itself: bool) -> Result<Description> {
    let text = &text.replace("\r\n", "\n").replace('\r', "\n");
    if schema::is_schema(text) {
        schema::read(text)
    } else if cds::is_cds(text) {
        cds::read(text, data_name.map(|name| name.trim_end_matches(".gz")), describes_itself)
    } else if stata::is_stata(text) {
        stata::read(text, describes_itself)
    } else if spss::is_spss(text) {
        spss::read(text)
    } else if sas::is_sas(text) {
        sas::read(text)
    } else {
        bail!(
            "line 1: this is none of a gutter layout (which starts with `version = 1`), a schema with column, start and length, \
             a CDS ReadMe, a SAS INPUT statement, an SPSS DATA LIST and a Stata dictionary"
        )
    }
}

#[cfg(test)]
mod tests;
