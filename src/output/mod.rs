//! From a batch's spans to bytes, once for each format.

mod delimited;
mod encoded;
mod formula;
mod json;
mod names;
mod rejects;
mod template;
mod types;
mod xlsx;

pub use encoded::Encoded;
pub use names::safe_names;
pub use rejects::Rejects;
pub use types::{ColumnType, Types, is_typed};
pub use xlsx::{SheetRows, Workbook};

use crate::batch::{Batch, Buffer, Cells};
use crate::finding::Flag;
use crate::layout::{Format, Writing};
use crate::message::usage;
use anyhow::Result;
use delimited::Delimited;
use encoded::RowError;
use json::Json;
use std::collections::HashSet;
use template::Template;

#[derive(Clone, Debug)]
enum Style {
    Delimited(Box<Delimited>),
    Template(Template),
    Json(Json),
    Markdown,
}

/// Writes rows as text. A workbook is not text, so its preview is CSV.
#[derive(Clone, Debug)]
pub struct Encoder {
    style: Style,
    line_end: &'static str,
    bom: bool,
    header: Option<Cells>,
    columns: usize,
}

impl Encoder {
    /// Only a typed format heeds `types`.
    pub fn new(
        writing: &Writing,
        header: Option<Cells>,
        columns: usize,
        types: &[ColumnType],
    ) -> Result<Self> {
        let is_delimited =
            writing.template.is_none() && !matches!(writing.format(), Format::Jsonl | Format::Markdown);
        let for_spreadsheet = writing.spreadsheet && is_delimited;
        let line_end = if writing.crlf || for_spreadsheet { "\r\n" } else { "\n" };
        let style = match (&writing.template, writing.format()) {
            (Some(_), Format::Xlsx) => usage!("--template writes text, not xlsx; give only one of them"),
            (Some(template), _) => Style::Template(Template::parse(template, columns)?),
            (None, Format::Jsonl) => {
                Style::Json(Json::new(unique_names(header.as_ref(), columns), types, line_end))
            }
            (None, Format::Markdown) => Style::Markdown,
            (None, _) => Style::Delimited(Box::new(Delimited::new(writing, line_end))),
        };
        Ok(Self { style, line_end, bom: writing.bom || for_spreadsheet, header, columns })
    }

    /// What comes before the first row.
    pub fn beginning(&self) -> Result<(String, Option<Flag>)> {
        let (text, flag) = match (&self.style, &self.header) {
            (Style::Delimited(_), Some(header)) => self.row(header)?,
            (Style::Markdown, header) => {
                let [untitled, rule] = ["", "---"].map(|cell| Cells::from_iter(vec![cell; self.columns]));
                (self.row(header.as_ref().unwrap_or(&untitled))?.0 + &self.row(&rule)?.0, None)
            }
            _ => Default::default(),
        };
        Ok((if self.bom { format!("\u{feff}{text}") } else { text }, flag))
    }

    /// One row by itself, and what is wrong with it.
    pub fn row(&self, cells: &Cells) -> Result<(String, Option<Flag>)> {
        let (mut batch, mut out) = (Batch::of_row(cells.iter()), Encoded::default());
        self.encode(&mut batch, &mut out).map_err(|failed| failed.error)?;
        Ok((
            String::from_utf8_lossy(out.bytes.bytes()).into_owned(),
            batch.line_of(0).flag.as_deref().cloned(),
        ))
    }

    /// Replaces what `out` holds by the rows of a batch, and flags those that the format finds fault with.
    pub fn rows(&self, batch: &mut Batch, out: &mut Encoded) -> Result<()> {
        out.bytes.clear();
        let encoded = self.encode(batch, out);
        encoded.map_err(|RowError { row, error }| {
            error.context(format!("line {}", batch.line_of(row).place.number))
        })
    }

    fn encode(&self, batch: &mut Batch, out: &mut Encoded) -> Result<(), RowError> {
        match &self.style {
            Style::Delimited(delimited) => delimited.rows(batch, out)?,
            Style::Json(json) => json.rows(batch, out),
            Style::Template(template) => {
                for row in 0..batch.rows.len() {
                    let flag = template.row(&batch.row_text(row).collect(), &mut out.bytes);
                    flag.into_iter().for_each(|flag| batch.flag_row(row, flag));
                    out.bytes.push(self.line_end.as_bytes());
                }
            }
            Style::Markdown => {
                for row in 0..batch.rows.len() {
                    batch.row_text(row).for_each(|cell| markdown_cell(cell, &mut out.bytes));
                    out.bytes.push(b"|");
                    out.bytes.push(self.line_end.as_bytes());
                }
            }
        }
        Ok(())
    }

    pub fn line_end(&self) -> &'static str {
        self.line_end
    }

    pub fn is_delimited(&self) -> bool {
        matches!(self.style, Style::Delimited(_))
    }

    /// One cell as it is written, if the format is CSV or its like and can hold it.
    pub fn delimited_cell(&self, cell: &str) -> Option<String> {
        let (Style::Delimited(delimited), mut out) = (&self.style, Buffer::default()) else { return None };
        delimited.cell(cell.as_bytes(), self.columns == 1, &mut out).ok()?;
        Some(String::from_utf8_lossy(out.bytes()).into_owned())
    }
}

/// Column names of which none is empty and no two are the same.
pub fn unique_names(header: Option<&Cells>, columns: usize) -> Vec<String> {
    let given = |index| header.map_or("", |header| header.get(index));
    let reserved: HashSet<&str> = (0..columns).map(given).collect();
    let mut next_number = std::collections::HashMap::new();
    let mut taken = HashSet::new();
    let name = |index: usize| {
        let base =
            if given(index).is_empty() { format!("column{}", index + 1) } else { given(index).to_owned() };
        let (mut name, number) = (base.clone(), next_number.entry(base.clone()).or_insert(1));
        while taken.contains(&name) || (name != given(index) && reserved.contains(name.as_str())) {
            *number += 1;
            name = format!("{base}_{number}");
        }
        taken.insert(name.clone());
        name
    };
    (0..columns).map(name).collect()
}

fn markdown_cell(cell: &str, out: &mut Buffer) {
    out.push(b"| ");
    for byte in cell.replace("\r\n", "\n").bytes() {
        match byte {
            b'\n' | b'\r' => out.push(b"<br>"),
            _ if br"\|*_`[]<>&~$".contains(&byte) => out.push(&[b'\\', byte]),
            _ => out.push(&[byte]),
        };
    }
    out.push(b" ");
}
