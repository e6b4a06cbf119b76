//! CSV and its relatives. The csv crate's writer cannot escape a backslash or refuse to go unquoted,
//! so cells are written here, and a property test holds the bytes to the crate's.

use super::encoded::{Encoded, Marks, RowError};
use super::formula::{TELLTALES, needs_text_mark, runs_as_formula};
use crate::batch::{Batch, Bits, Buffer, ByteRange, ByteSet, COPY, Slice, low_bits, mark, simd};
use crate::finding::{Flag, Trouble};
use crate::layout::{Escape, Format, Quote, Writing};
use crate::text::excerpt;
use crate::text::number::Number;
use anyhow::{Result, bail};

/// The most that a short cell takes with its quotes and its delimiter.
const ROOM_FOR_CELL: usize = COPY + 3;

#[derive(Clone, Debug)]
pub struct Delimited {
    delimiter: char,
    quote: Quote,
    escape: Escape,
    marks_formulas: bool,
    warns_of_formulas: bool,
    /// By byte: whether a cell that holds it needs quotes.
    forces_quotes: [bool; 256],
    line_end: &'static str,
    /// The bytes that keep a cell from being copied as it is. `None` if every cell needs care.
    special: Option<ByteSet>,
}

impl Delimited {
    pub fn new(writing: &Writing, line_end: &'static str) -> Self {
        let delimiter = writing.delimiter();
        // Tab-separated values as registered have no quoting, so a quote is text like any other.
        let is_plain_tsv = writing.quote == Quote::Never && delimiter == '\t';
        let forces_quotes = std::array::from_fn(|byte| match byte as u8 {
            b'\n' | b'\r' => true,
            byte if byte.is_ascii() && byte as char == delimiter => true,
            b'"' => !is_plain_tsv,
            b'\\' => writing.escape == Escape::Backslash && !is_plain_tsv,
            _ => false,
        });
        let mut delimited = Self {
            delimiter,
            quote: writing.quote,
            escape: writing.escape,
            marks_formulas: writing.spreadsheet,
            warns_of_formulas: !writing.spreadsheet && writing.format() != Format::Xlsx,
            forces_quotes,
            line_end,
            special: None,
        };
        delimited.special = delimited.special();
        delimited
    }

    fn special(&self) -> Option<ByteSet> {
        let is_simple = self.delimiter.is_ascii() && !matches!(self.delimiter, ' ' | '\\' | '-');
        let forces_quotes = |&byte: &u8| self.forces_quotes[usize::from(byte)] && !b"\n\r".contains(&byte);
        let signs = if self.marks_formulas { &b"-"[..] } else { b"" };
        let special = (0..0x80).filter(forces_quotes).chain(TELLTALES.iter().chain(signs).copied());
        (is_simple && self.quote != Quote::NonNumeric).then(|| ByteSet::of(special))
    }

    pub fn rows(&self, batch: &mut Batch, Encoded { bytes, marks }: &mut Encoded) -> Result<(), RowError> {
        let has_line_breaks = memchr::memchr2(b'\n', b'\r', &batch.text.bytes()[batch.read..]).is_some();
        let Some(special) = self.special.filter(|_| !has_line_breaks && batch.width > 1) else {
            return self.careful_rows(batch, bytes);
        };
        mark(&batch.text, [special], [&mut marks.special]);
        if !marks.special.any && self.quote != Quote::Always {
            return simd::with_bit_instructions(
                #[inline(always)]
                || self.quick_rows::<false>(batch, marks, bytes),
            );
        }
        let delimiter = self.delimiter as u8;
        if self.quote != Quote::Never && !TELLTALES.contains(&delimiter) {
            mark(&batch.text, [ByteRange(delimiter, delimiter)], [&mut marks.delimiters]);
        }
        simd::with_bit_instructions(
            #[inline(always)]
            || self.quick_rows::<true>(batch, marks, bytes),
        )
    }

    fn careful_rows(&self, batch: &mut Batch, out: &mut Buffer) -> Result<(), RowError> {
        for row in 0..batch.rows.len() {
            for column in 0..batch.width {
                self.careful_cell(batch, row, column, out)?;
            }
            self.end_row(out);
        }
        Ok(())
    }

    /// `QUOTES` is false if no cell can need any.
    #[inline(always)]
    fn quick_rows<const QUOTES: bool>(
        &self,
        batch: &mut Batch,
        marks: &Marks,
        out: &mut Buffer,
    ) -> Result<(), RowError> {
        for row in 0..batch.rows.len() {
            let mut column = 0;
            while column < batch.width {
                column +=
                    self.short_cells::<QUOTES>(&batch.row(row)[column..], batch.text.padded(), marks, out);
                if column < batch.width {
                    self.careful_cell(batch, row, column, out)?;
                    column += 1;
                }
            }
            self.end_row(out);
        }
        Ok(())
    }

    /// Writes cells, each with a delimiter after it, up to one that needs care. Returns how many.
    #[inline(always)]
    fn short_cells<const QUOTES: bool>(
        &self,
        cells: &[Slice],
        text: &[u8],
        marks: &Marks,
        out: &mut Buffer,
    ) -> usize {
        let (Marks { special, delimiters }, delimiter) = (marks, self.delimiter as u8);
        let (room, mut at, mut count) = (out.room(cells.len() * ROOM_FOR_CELL), 0, 0);
        let always = u64::from(self.quote == Quote::Always);
        for cell in cells {
            let (start, len) = (cell.start as usize, cell.len as usize);
            let in_cell = |bits: &Bits| if QUOTES { bits.from(start) & low_bits(len) } else { 0 };
            let delimiters = in_cell(delimiters);
            if len > COPY || in_cell(special) != delimiters {
                break;
            }
            let target = &mut room[at..at + ROOM_FOR_CELL];
            // Quotes are always written, and passed over only if they are needed: that spares a branch.
            let quoted = usize::from(QUOTES && (delimiters | always) != 0);
            if QUOTES {
                target[0] = b'"';
            }
            target[quoted..][..COPY].copy_from_slice(&text[start..start + COPY]);
            if QUOTES {
                target[quoted + len] = b'"';
            }
            target[len + 2 * quoted] = delimiter;
            (at, count) = (at + len + 2 * quoted + 1, count + 1);
        }
        out.advance(at);
        count
    }

    /// Puts the line's end in place of the last delimiter.
    #[inline(always)]
    fn end_row(&self, out: &mut Buffer) {
        out.retreat(self.delimiter.len_utf8());
        let ending = if self.line_end.len() == 1 { *b"\n\n" } else { *b"\r\n" };
        out.room(2)[..2].copy_from_slice(&ending);
        out.advance(self.line_end.len());
    }

    /// Writes any cell, with a delimiter after it.
    #[inline(never)]
    fn careful_cell(
        &self,
        batch: &mut Batch,
        row: usize,
        column: usize,
        out: &mut Buffer,
    ) -> Result<(), RowError> {
        let cell = batch.row(row)[column];
        self.cell(batch.text.get(cell), batch.width == 1, out).map_err(|error| RowError { row, error })?;
        out.push(self.delimiter.encode_utf8(&mut [0; 4]).as_bytes());
        if self.warns_of_formulas && runs_as_formula(batch.text.get(cell)) {
            batch.flag_row(row, Flag::new(Trouble::Formula, batch.text.str(cell)));
        }
        Ok(())
    }

    /// `alone` says that it is the only cell of its row.
    pub fn cell(&self, cell: &[u8], alone: bool, out: &mut Buffer) -> Result<()> {
        let is_marked = self.marks_formulas && needs_text_mark(cell);
        let needed = self.needs_quotes(cell) || (is_marked && self.delimiter == '\'');
        let quoted = match self.quote {
            Quote::Necessary => needed || (alone && cell.is_empty()),
            Quote::Always => true,
            // Quotes keep the zeros of `007` from a reader that takes bare cells as numbers.
            Quote::NonNumeric => needed || Number::parse(cell).is_none_or(Number::zero_padded),
            Quote::Never if needed => bail!(
                "the cell {} needs quotes, which --quote never forbids; choose another --delimiter or --quote",
                excerpt(&String::from_utf8_lossy(cell))
            ),
            Quote::Never => false,
        };
        // Every byte that may be needed is written, and passed over if it is not.
        let (room, escape) =
            (out.room(2 * cell.len() + 3), if self.escape == Escape::Double { b'"' } else { b'\\' });
        let mut at = 0;
        let mut put = |byte: u8, is_needed: bool| {
            room[at] = byte;
            at += usize::from(is_needed);
        };
        put(b'"', quoted);
        put(b'\'', is_marked);
        for &byte in cell {
            put(escape, quoted & ((byte == b'"') | (byte == escape)));
            put(byte, true);
        }
        put(b'"', quoted);
        out.advance(at);
        Ok(())
    }

    fn needs_quotes(&self, cell: &[u8]) -> bool {
        cell.iter().fold(false, |needed, &byte| needed | self.forces_quotes[usize::from(byte)])
            || match self.delimiter {
                // A reader takes any run of white space as one separator.
                ' ' => cell.is_empty() || String::from_utf8_lossy(cell).contains(char::is_whitespace),
                delimiter => !delimiter.is_ascii() && String::from_utf8_lossy(cell).contains(delimiter),
            }
    }
}
