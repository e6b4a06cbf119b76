//! Lines that white space or one byte divides into just as many fields as a row has.

use super::marks::{Cut, Marks};
use crate::batch::{BatchLine, Bits, Buffer, Slice, WINDOW, low_bits};

#[inline(always)]
pub fn at_whitespace(line: &BatchLine, text: &Buffer, ink: &Bits, cells: &mut [Slice]) -> Option<Cut> {
    // These start the white space beyond ASCII.
    if line.holds.non_ascii && text.get(line.text).iter().any(|byte| matches!(byte, 0xc2 | 0xe1..=0xe3)) {
        return None;
    }
    let range = line.text.range();
    let (mut started, mut ended, mut before) = (0, 0, 0);
    // One step past the end closes a word that reaches it.
    for at in (range.start..=range.end).step_by(WINDOW) {
        let bits = ink.from(at) & low_bits((range.end - at).min(WINDOW));
        let shifted = bits << 1 | before;
        let (mut starts, mut ends) = (bits & !shifted, shifted & !bits & low_bits(WINDOW));
        while starts != 0 {
            cells.get_mut(started)?.start = (at as u32) + starts.trailing_zeros();
            (started, starts) = (started + 1, starts & (starts - 1));
        }
        while ends != 0 {
            let cell = cells.get_mut(ended)?;
            cell.len = (at as u32) + ends.trailing_zeros() - cell.start;
            (ended, ends) = (ended + 1, ends & (ends - 1));
        }
        before = bits >> (WINDOW - 1);
    }
    (ended == cells.len()).then_some(Cut::Lettered)
}

#[inline(always)]
pub fn at_delimiter(
    line: Slice,
    is_csv: bool,
    text: &mut Buffer,
    marks: &Marks,
    cells: &mut [Slice],
) -> Option<Cut> {
    let (Marks { delimiters, quotes, .. }, end) = (marks, line.range().end);
    let mut at = line.start as usize;
    for cell in cells {
        if at > end {
            return None;
        }
        let after = if is_csv && at < end && text.padded()[at] == b'"' {
            let closing;
            (*cell, closing) = quoted(at + 1, end, text, quotes)?;
            (closing + 1 == end || delimiters.from(closing + 1) & 1 == 1).then_some(closing + 1)?
        } else {
            let after = delimiters.first(at, end).unwrap_or(end);
            *cell = Slice::new(at, after - at);
            after
        };
        trim(cell, text);
        at = after + 1;
    }
    (at > end).then_some(Cut::Lettered)
}

/// The value that starts at `start` after an opening quote, and where the closing quote is.
#[inline(always)]
fn quoted(start: usize, end: usize, text: &mut Buffer, quotes: &Bits) -> Option<(Slice, usize)> {
    let (mut from, rewritten) = (start, text.len());
    loop {
        let quote = quotes.first(from, end)?;
        let is_doubled = quote + 1 < end && text.padded()[quote + 1] == b'"';
        if !is_doubled && from == start {
            return Some((Slice::new(start, quote - start), quote));
        }
        text.push_again(Slice::new(from, quote - from + usize::from(is_doubled)));
        if !is_doubled {
            return Some((Slice::new(rewritten, text.len() - rewritten), quote));
        }
        from = quote + 2;
    }
}

#[inline(always)]
fn trim(cell: &mut Slice, text: &Buffer) {
    let bytes = text.get(*cell);
    let may_be_blank = |byte: &u8| !byte.is_ascii_graphic();
    if bytes.first().is_some_and(may_be_blank) || bytes.last().is_some_and(may_be_blank) {
        let value = text.str(*cell);
        *cell = cell.narrowed(value, value.trim());
    }
}
