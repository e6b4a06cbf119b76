//! An Excel workbook, written row by row through temporary files.

use super::types::ColumnType;
use crate::batch::{Batch, Cells};
use crate::message::grouped;
use crate::text::number::Number;
use crate::value::Moment;
use anyhow::{Context, Result, bail};
use rust_xlsxwriter::{ExcelDateTime, Format};
use std::collections::HashMap;

const MOST_ROWS: u64 = 1_048_576;
const MOST_CHARS: usize = 32_767;
/// In digits. A column is wider than its text, since headings are bold, but long text does not fill the screen.
const MARGIN: usize = 2;
const WIDTHS: std::ops::RangeInclusive<usize> = 9..=60;

/// The rows of a batch with their own text, each with the number of its line.
#[derive(Default)]
pub struct SheetRows(Vec<(u64, Cells)>);

impl SheetRows {
    pub fn of(batch: &Batch) -> Self {
        let row = |row: usize| (batch.line_of(row).place.number, batch.row_text(row).collect());
        Self((0..batch.rows.len()).map(row).collect())
    }
}

/// How a value is shown, so that `1.50` still shows as `1.50`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Shown {
    Number { decimals: usize, exponent: bool },
    Moment { date: bool, time: bool, decimals: usize },
}

impl Shown {
    fn format(&self) -> Format {
        let fraction =
            |decimals: usize| if decimals > 0 { format!(".{}", "0".repeat(decimals)) } else { String::new() };
        Format::new().set_num_format(match *self {
            Self::Number { decimals, exponent } => {
                format!("0{}{}", fraction(decimals), if exponent { "E+00" } else { "" })
            }
            Self::Moment { time: false, .. } => "yyyy-mm-dd".into(),
            Self::Moment { date, decimals, .. } => {
                format!("{}hh:mm:ss{}", if date { "yyyy-mm-dd " } else { "" }, fraction(decimals))
            }
        })
    }
}

/// The value of a cell, if it has one that a sheet holds without loss.
fn value_of(cell: &str, column: ColumnType) -> Option<(f64, Shown)> {
    match column {
        ColumnType::Text | ColumnType::TextOrNull => None,
        ColumnType::Numbers | ColumnType::ConvertedNumbers => {
            let number =
                Number::parse(cell.as_bytes()).filter(|number| number.is_plain() && number.fits_float())?;
            let shown = Shown::Number { decimals: number.decimals(), exponent: number.exponent.is_some() };
            Some((cell.parse().ok()?, shown))
        }
        ColumnType::Dates => serial_of(cell),
    }
}

/// A sheet has no time zones, nothing finer than milliseconds, and no day before 1900.
fn serial_of(cell: &str) -> Option<(f64, Shown)> {
    const MILLISECONDS_A_DAY: f64 = 86_400_000.0;
    let formats = ["%Y-%m-%d", "%Y-%m-%dT%H:%M:%S%.f", "%H:%M:%S%.f"];
    let Moment { date, time, .. } =
        formats.iter().find_map(|format| Moment::parse(cell.as_bytes(), format))?;
    let decimals = cell.split_once('.').map_or(0, |(_, digits)| digits.len());
    let days =
        date.map(|date| ExcelDateTime::from_ymd(date.year() as u16, date.month() as u8, date.day() as u8));
    let days = days.transpose().ok()?.map_or(0.0, |days| days.to_excel());
    let since_midnight =
        time.map_or(0, |time| time.duration_since(jiff::civil::Time::midnight()).as_millis());
    let shown = Shown::Moment { date: date.is_some(), time: time.is_some(), decimals };
    (decimals <= 3).then_some((days + since_midnight as f64 / MILLISECONDS_A_DAY, shown))
}

struct Sheet {
    columns: Vec<ColumnType>,
    widths: Vec<usize>,
    next_row: u32,
}

#[derive(Default)]
pub struct Workbook {
    book: rust_xlsxwriter::Workbook,
    sheets: Vec<Sheet>,
    formats: HashMap<Shown, Format>,
}

impl Workbook {
    /// Fails before anything is written if `rows` do not fit a sheet.
    pub fn add_sheet(
        &mut self,
        name: Option<&String>,
        header: Option<&Cells>,
        columns: Vec<ColumnType>,
        rows: u64,
    ) -> Result<()> {
        if rows + u64::from(header.is_some()) > MOST_ROWS {
            bail!(
                "{} rows do not fit an xlsx sheet, which holds {}; write CSV, or fewer rows with --where",
                grouped(rows),
                grouped(MOST_ROWS)
            );
        }
        let (sheet, mut widths) = (self.book.add_worksheet_with_constant_memory()?, vec![0; columns.len()]);
        name.map(|name| sheet.set_name(name)).transpose()?;
        if let Some(header) = header {
            for (column, name) in header.iter().enumerate() {
                sheet.write_string_with_format(0, column as u16, name, &Format::new().set_bold())?;
                widths[column] = crate::text::width(name);
            }
            sheet.set_freeze_panes(1, 0)?;
        }
        self.sheets.push(Sheet { columns, widths, next_row: u32::from(header.is_some()) });
        Ok(())
    }

    pub fn add_rows(&mut self, sheet: usize, rows: &SheetRows) -> Result<()> {
        rows.0
            .iter()
            .try_for_each(|(line, cells)| self.row(sheet, cells).with_context(|| format!("line {line}")))
    }

    fn row(&mut self, sheet: usize, cells: &Cells) -> Result<()> {
        let (Sheet { columns, widths, next_row }, sheet) =
            (&mut self.sheets[sheet], self.book.worksheet_from_index(sheet)?);
        for (column, cell) in cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty()) {
            let width = if let Some((value, shown)) = value_of(cell, columns[column]) {
                let format = self.formats.entry(shown).or_insert_with_key(Shown::format);
                sheet.write_number_with_format(*next_row, column as u16, value, format)?;
                // An exponent is shown with a sign and two digits, whatever it was written with.
                cell.len() + if matches!(shown, Shown::Number { exponent: true, .. }) { 2 } else { 0 }
            } else if cell.encode_utf16().count() > MOST_CHARS {
                bail!(
                    "a cell is longer than the {} characters that xlsx holds; write CSV",
                    grouped(MOST_CHARS as u64)
                );
            } else {
                sheet.write_string(*next_row, column as u16, cell)?;
                crate::text::width(cell)
            };
            widths[column] = widths[column].max(width);
        }
        *next_row += 1;
        Ok(())
    }

    pub fn finish(mut self, out: &mut (dyn std::io::Write + Send)) -> Result<()> {
        for (sheet, Sheet { widths, .. }) in self.book.worksheets_mut().iter_mut().zip(&self.sheets) {
            for (column, width) in widths.iter().enumerate() {
                sheet.set_column_width(
                    column as u16,
                    (width + MARGIN).clamp(*WIDTHS.start(), *WIDTHS.end()) as f64,
                )?;
            }
        }
        // Through a file, so that a failure of `out` comes back as the I/O error that it is.
        let mut file = tempfile::tempfile().context("cannot create a temporary file; check TMPDIR")?;
        self.book.save_to_writer(&file)?;
        std::io::Seek::rewind(&mut file)?;
        std::io::copy(&mut file, out)?;
        Ok(())
    }
}
