//! An Excel workbook, written row by row through a temporary file.

use crate::batch::{Batch, Cells};
use crate::message::grouped;
use crate::text::number::Number;
use anyhow::{Context, Result, bail};
use rust_xlsxwriter::Format;
use std::collections::HashMap;

const MOST_ROWS: u64 = 1_048_576;
const MOST_CHARS: usize = 32_767;

pub struct Workbook {
    book: rust_xlsxwriter::Workbook,
    numeric: Vec<bool>,
    next_row: u32,
    /// By decimals and exponent, so that `1.50` still shows as `1.50`.
    formats: HashMap<(usize, bool), Format>,
}

impl Workbook {
    /// Fails before anything is written if `rows` do not fit a sheet.
    pub fn new(header: Option<&Cells>, numeric: Vec<bool>, rows: u64) -> Result<Self> {
        if rows + u64::from(header.is_some()) > MOST_ROWS {
            bail!(
                "{} rows do not fit an xlsx sheet, which holds {}; write CSV, or fewer rows with --where",
                grouped(rows),
                grouped(MOST_ROWS)
            );
        }
        let mut book = rust_xlsxwriter::Workbook::new();
        let sheet = book.add_worksheet_with_constant_memory()?;
        if let Some(header) = header {
            for (column, name) in header.iter().enumerate() {
                sheet.write_string_with_format(0, column as u16, name, &Format::new().set_bold())?;
            }
            sheet.set_freeze_panes(1, 0)?;
        }
        Ok(Self { book, numeric, next_row: u32::from(header.is_some()), formats: HashMap::new() })
    }

    pub fn rows(&mut self, batch: &Batch) -> Result<()> {
        (0..batch.rows.len()).try_for_each(|row| {
            self.row(batch.row_text(row)).with_context(|| format!("line {}", batch.line_of(row).place.number))
        })
    }

    fn row<'a>(&mut self, cells: impl Iterator<Item = &'a str>) -> Result<()> {
        let sheet = self.book.worksheet_from_index(0)?;
        for (column, cell) in cells.enumerate().filter(|(_, cell)| !cell.is_empty()) {
            if let Some(number) = Number::parse(cell.as_bytes()).filter(|_| self.numeric[column]) {
                let format = self
                    .formats
                    .entry((number.decimals(), number.exponent.is_some()))
                    .or_insert_with_key(number_format);
                sheet.write_number_with_format(self.next_row, column as u16, cell.parse::<f64>()?, format)?;
            } else if cell.encode_utf16().count() > MOST_CHARS {
                bail!(
                    "a cell is longer than the {} characters that xlsx holds; write CSV",
                    grouped(MOST_CHARS as u64)
                );
            } else {
                sheet.write_string(self.next_row, column as u16, cell)?;
            }
        }
        self.next_row += 1;
        Ok(())
    }

    pub fn finish(mut self, out: &mut (dyn std::io::Write + Send)) -> Result<()> {
        // Through a file, so that a failure of `out` comes back as the I/O error that it is.
        let mut file = tempfile::tempfile().context("cannot create a temporary file; check TMPDIR")?;
        self.book.save_to_writer(&file)?;
        std::io::Seek::rewind(&mut file)?;
        std::io::copy(&mut file, out)?;
        Ok(())
    }
}

fn number_format(&(decimals, exponent): &(usize, bool)) -> Format {
    let point = if decimals > 0 { "." } else { "" };
    Format::new().set_num_format(format!(
        "0{point}{}{}",
        "0".repeat(decimals),
        if exponent { "E+00" } else { "" }
    ))
}
