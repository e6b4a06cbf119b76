//! From a file or pipe to decoded lines, in order or from any place.

mod asa;
mod chunks;
mod convert;
mod ebcdic;
mod encoding;
mod escapes;
mod framing;
mod gzip;
mod input;
mod line;
mod overprint;
mod printing;
mod sample;
mod sniff;
mod store;

pub use chunks::{Chunk, Chunks};
pub use encoding::Encoding;
pub use framing::{CarriageControl, Framing, decoded};
pub use input::{Input, Spooling};
pub use line::{Line, Place, lines_in};
pub use sample::Sample;

use crate::limits;
use crate::message::Message;
use anyhow::Result;
use framing::Framed;
use std::sync::Arc;
use store::Store;

const FETCHED: usize = 16 << 10;

/// An input with its encoding and framing settled.
pub struct Source {
    pub input: Arc<Input>,
    pub encoding: Encoding,
    pub record_length: Option<usize>,
    /// Whether its lines are not those of the file, because carriage control or unusual line ends were followed.
    pub has_printer_codes: bool,
    /// What was assumed in reading it.
    pub notes: Vec<Message>,
    text: Arc<Store>,
}

impl Source {
    pub fn new(input: Arc<Input>, framing: &Framing) -> Result<Self> {
        let Framed { text, encoding, record_length, has_printer_codes, notes } = framing.apply(&input)?;
        Ok(Self { input, encoding, record_length, has_printer_codes, notes, text })
    }

    /// The decoded bytes that have arrived.
    pub fn len(&self) -> u64 {
        self.text.len()
    }

    pub fn is_complete(&self) -> bool {
        self.text.is_complete()
    }

    pub fn failure(&self) -> Result<()> {
        Ok(self.text.failure()?)
    }

    /// Whether a stream is slow: it has neither ended nor filled the part that detection sees.
    pub fn is_trickling(&self) -> bool {
        !self.is_complete() && self.len() < store::HEAD_BYTES
    }

    /// Keeps a stream on disk and waits for its end, so that it can be read more than once.
    pub fn spool_whole(&self) -> Result<()> {
        self.text.extend_to(u64::MAX);
        self.failure()
    }

    /// All lines from `place` on. A stream that is not spooled whole can be read this way once.
    pub fn chunks(&self, place: Place, size: usize, tail_lines: usize) -> Chunks {
        let mut reader = self.text.reader(place.offset);
        reader.patience = Some(std::time::Duration::from_millis(250));
        Chunks::new(Box::new(reader), place, size, tail_lines)
    }

    /// The whole lines that have arrived, as a source that has ended.
    pub fn so_far(&self) -> Result<Self> {
        let text = self.text.frozen_at(self.end_of_lines()?);
        Ok(Self { input: self.input.clone(), notes: Vec::new(), text, ..*self })
    }

    /// The offset after the last line that has arrived whole.
    pub fn end_of_lines(&self) -> Result<u64> {
        let (complete, len) = (self.is_complete(), self.len());
        if complete || len == 0 || self.text.bytes_at(len - 1, 1)? == b"\n" {
            Ok(len)
        } else {
            Ok(self.line_before(len, 1)?.0)
        }
    }

    /// The place `by` lines after or before `place`, or as far as there are lines.
    pub fn step(&self, place: Place, by: isize) -> Result<Place> {
        if by >= 0 {
            return Ok(self.lines_from(place, by as usize + 1)?.last().map_or(place, |line| line.place));
        }
        let (offset, lines) = self.line_before(place.offset, by.unsigned_abs())?;
        Ok(if offset == 0 { Place::START } else { Place { offset, number: place.number - lines as u64 } })
    }

    /// The place of the line at `offset`, counted on from a `known` place before it.
    pub fn count_on(&self, known: Place, offset: u64) -> Result<Place> {
        let between = self.text.bytes_at(known.offset, (offset - known.offset) as usize)?;
        Ok(Place { offset, number: known.number + line::count_ends(&between) })
    }

    /// Whole lines from `place` on: about `size` bytes of them, and at least one if one has arrived.
    pub fn bytes_from(&self, place: Place, mut size: usize) -> Result<Vec<u8>> {
        loop {
            let complete = self.is_complete();
            let mut bytes = self.text.bytes_at(place.offset, size)?;
            let at_end = bytes.len() < size;
            let whole =
                if at_end && complete { Some(bytes.len()) } else { line::ends_backwards(&bytes).next() };
            if whole.is_none() && bytes.len() >= limits::LINE_BYTES + 2 {
                return Err(chunks::line_too_long(place));
            }
            if at_end && whole.is_none() && !self.is_trickling() && !complete {
                // The line runs past what a stream keeps in memory.
                self.text.extend_to(place.offset + size as u64);
            } else if at_end || whole.is_some() {
                bytes.truncate(whole.unwrap_or(0));
                return Ok(bytes);
            } else {
                size = (size * 4).min(limits::LINE_BYTES + 2);
            }
        }
    }

    /// Up to `count` lines from `place` on.
    pub fn lines_from(&self, mut place: Place, count: usize) -> Result<Vec<Line<'static>>> {
        let mut lines: Vec<Line> = Vec::new();
        while lines.len() < count {
            let bytes = self.bytes_from(place, FETCHED)?;
            let wanted = count - lines.len();
            lines.extend(lines_in(&bytes, place, self.encoding).take(wanted).map(Line::into_owned));
            match lines.last() {
                Some(last) if !bytes.is_empty() => place = last.next_place(),
                _ => break,
            }
        }
        Ok(lines)
    }

    /// The start of the `count`th line that begins before `offset`, and how many there were.
    pub fn line_before(&self, offset: u64, count: usize) -> Result<(u64, usize)> {
        let (mut end, mut found) = (offset, 0);
        while found < count && end > 0 {
            let from = end.saturating_sub(FETCHED as u64 + 1);
            let bytes = self.text.bytes_at(from, (end - from) as usize)?;
            for start in line::ends_backwards(&bytes).filter(|&start| start < bytes.len()) {
                found += 1;
                if found == count {
                    return Ok((from + start as u64, found));
                }
            }
            if from == 0 {
                return Ok((0, found + 1));
            }
            end = from + 1;
        }
        Ok((end, found))
    }

    /// The offset from which lines are among the last `count`.
    pub fn tail_start(&self, count: usize) -> Result<u64> {
        if count == 0 || !self.is_complete() {
            Ok(u64::MAX)
        } else {
            Ok(self.line_before(self.len(), count)?.0)
        }
    }
}
