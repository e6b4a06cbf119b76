//! CSV and its relatives. The csv crate's writer cannot escape a backslash or refuse to go unquoted,
//! so cells are written here, and a property test holds the bytes to the crate's.

use super::encoded::{Encoded, RowError};
use super::formula::{TELLTALES, needs_text_mark, runs_as_formula};
use crate::batch::{Batch, Bits, Buffer, ByteSet, COPY, Slice, low_bits, mark};
use crate::finding::{Flag, Trouble};
use crate::layout::{Escape, Format, Quote, Writing};
use crate::simd::{self, Copier};
use crate::text::excerpt;
use crate::text::number::Number;
use anyhow::{Result, bail};

/// The most that is written to for a short cell, if it is all quotes.
const ROOM_FOR_CELL: usize = 3 * COPY + 4;
/// How much is written before more room is asked for.
const ROOM_AT_ONCE: usize = 16 << 10;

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

    /// Writes the batch's cells from number `first` on, up to one that may need care, and returns the number of that.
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
                let (cells, width, copier) =
                    (batch.cells(), batch.width, Copier::new(batch.text.padded(), special.bytes()));
                let (mut next, mut row_end) = (first, (first / width + 1) * width);
                let (room, mut at) = (out.room(ROOM_AT_ONCE + width * ROOM_FOR_CELL), 0);
                let (delimiter, is_crlf) = (self.delimiter as u8, self.line_end.len() > 1);
                while let Some(row) = cells.get(next..row_end).filter(|_| at <= ROOM_AT_ONCE) {
                    let stretches = row.iter().map(|cell| (cell.start, cell.len));
                    let (count, length) =
                        copier.copy::<MARKED, QUOTED>(stretches, delimiter, &mut room[at..]);
                    (next, at) = (next + count, at + length);
                    if next < row_end {
                        let Some(length) = self.quote_cell(batch, cells[next], special, &mut room[at..])
                        else {
                            break;
                        };
                        (next, at) = (next + 1, at + length);
                    }
                    if next == row_end {
                        room[at - 1..=at].copy_from_slice(if is_crlf { b"\r\n" } else { b"\n\n" });
                        (row_end, at) = (row_end + width, at + usize::from(is_crlf));
                    }
                }
                out.advance(at);
                next
            },
        )
    }

    /// Writes a short cell whose special bytes are only delimiters and quotes, and a delimiter. Returns their length.
    #[inline(always)]
    fn quote_cell(&self, batch: &Batch, cell: Slice, special: &Bits, target: &mut [u8]) -> Option<usize> {
        let (start, len) = (cell.start as usize, cell.len as usize);
        let (source, mut marks) = (&batch.text.padded()[start..], special.from(start) & low_bits(len));
        (len <= COPY && marks != 0 && self.quote != Quote::Never && self.escape == Escape::Double)
            .then_some(())?;
        target[0] = b'"';
        target[1..][..COPY].copy_from_slice(&source[..COPY]);
        let mut end = len + 1;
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
        target[end..end + 2].copy_from_slice(&[b'"', self.delimiter as u8]);
        Some(end + 2)
    }

    /// Puts the line's end in place of the last delimiter.
    fn end_row(&self, out: &mut Buffer) {
        out.retreat(self.delimiter.len_utf8());
        out.push(self.line_end.as_bytes());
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
