//! CSV and its relatives. The csv crate's writer cannot escape a backslash or refuse to go unquoted,
//! so cells are written here, and a property test holds the bytes to the crate's.

use super::encoded::{Encoded, RowError};
use super::formula::{TELLTALES, needs_text_mark, runs_as_formula};
use crate::batch::{Batch, Bits, Buffer, ByteSet, COPY, low_bits, mark, simd};
use crate::finding::{Flag, Trouble};
use crate::layout::{Escape, Format, Quote, Writing};
use crate::text::excerpt;
use crate::text::number::Number;
use anyhow::{Result, bail};

/// The most that is written to for a short cell, if it is all quotes.
const ROOM_FOR_CELL: usize = 3 * COPY + 4;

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

    pub fn rows(&self, batch: &mut Batch, Encoded { bytes, special }: &mut Encoded) -> Result<(), RowError> {
        let has_line_breaks = memchr::memchr2(b'\n', b'\r', &batch.text.bytes()[batch.read..]).is_some();
        let Some(set) = self.special.filter(|_| !has_line_breaks && batch.width > 1) else {
            return self.careful_rows(batch, bytes);
        };
        mark(&batch.text, [set], [special]);
        let mut done = 0;
        while done < batch.cells().len() {
            done = match (special.any, self.quote == Quote::Always) {
                (_, true) => self.quick_cells::<true, true>(batch, done, special, bytes),
                (true, false) => self.quick_cells::<true, false>(batch, done, special, bytes),
                (false, false) => self.quick_cells::<false, false>(batch, done, special, bytes),
            };
            if done < batch.cells().len() {
                self.careful_cell(batch, done / batch.width, done % batch.width, bytes)?;
                done += 1;
                if done % batch.width == 0 {
                    self.end_row(bytes);
                }
            }
        }
        Ok(())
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

    /// Writes the batch's cells from number `first` on, up to one that needs care, and returns the number of that.
    /// `MARKED` is false if no byte is special, and `QUOTED` true if every cell is to be in quotes.
    fn quick_cells<const MARKED: bool, const QUOTED: bool>(
        &self,
        batch: &Batch,
        first: usize,
        special: &Bits,
        out: &mut Buffer,
    ) -> usize {
        simd::with_bit_instructions(
            #[inline(always)]
            || {
                let (cells, text, special, delimiter) =
                    (batch.cells(), batch.text.padded(), special.view(), self.delimiter as u8);
                let (mut next, mut row_end) = (first, (first / batch.width + 1) * batch.width);
                while let Some(row) = cells.get(next..row_end) {
                    let (room, mut at) = (out.room(row.len() * ROOM_FOR_CELL), 0);
                    for (index, cell) in row.iter().enumerate() {
                        let (start, len) = (cell.start as usize, cell.len as usize);
                        let (source, target) =
                            (&text[start..start + 2 * COPY], &mut room[at..at + ROOM_FOR_CELL]);
                        let marks = if MARKED { special.from(start) & low_bits(len) } else { 0 };
                        let written = match (len <= COPY, marks) {
                            (true, 0) => Some(copy_cell::<QUOTED>(source, len, target)),
                            (true, _) => self.quote_cell(source, len, marks, target),
                            (false, _) => None,
                        };
                        let Some(written) = written else {
                            out.advance(at);
                            return next + index;
                        };
                        target[written] = delimiter;
                        at += written + 1;
                    }
                    out.advance(at);
                    out.retreat(1);
                    self.put_line_end(out);
                    (next, row_end) = (row_end, row_end + batch.width);
                }
                cells.len()
            },
        )
    }

    /// Writes a short cell whose special bytes, at `marks`, are only delimiters and quotes. Returns its length.
    #[inline(always)]
    fn quote_cell(&self, source: &[u8], len: usize, mut marks: u64, target: &mut [u8]) -> Option<usize> {
        (self.quote != Quote::Never && self.escape == Escape::Double).then_some(())?;
        let mut end = copy_cell::<true>(source, len, target) - 1;
        while marks != 0 {
            let at = marks.trailing_zeros() as usize;
            match source[at] {
                // A quote is doubled by copying the rest again, one place further.
                b'"' => {
                    end += 1;
                    target[end - (len - at)..][..COPY].copy_from_slice(&source[at..][..COPY]);
                }
                byte if byte == self.delimiter as u8 && !TELLTALES.contains(&byte) => {}
                _ => return None,
            }
            marks &= marks - 1;
        }
        target[end] = b'"';
        Some(end + 1)
    }

    /// Puts the line's end in place of the last delimiter.
    fn end_row(&self, out: &mut Buffer) {
        out.retreat(self.delimiter.len_utf8());
        self.put_line_end(out);
    }

    #[inline(always)]
    fn put_line_end(&self, out: &mut Buffer) {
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

/// Writes a short cell that has no special byte, and returns its length.
#[inline(always)]
fn copy_cell<const QUOTED: bool>(source: &[u8], len: usize, target: &mut [u8]) -> usize {
    target[usize::from(QUOTED)..][..COPY].copy_from_slice(&source[..COPY]);
    if QUOTED {
        (target[0], target[len + 1]) = (b'"', b'"');
    }
    len + 2 * usize::from(QUOTED)
}
