//! A stream as numbered runs of whole lines.

use super::encoding::Encoding;
use super::line::{Line, Place, count_ends, ends_backwards};
use crate::limits;
use crate::simd::AlignedBytes;
use anyhow::{Context, Result, anyhow, ensure};
use std::io::{self, Read};

pub struct Chunk {
    buffer: AlignedBytes,
    len: usize,
    pub place: Place,
    /// The place of the next chunk.
    pub next: Place,
    /// The offset from which lines belong to the held-back tail.
    pub tail_from: usize,
    pub is_last: bool,
}

impl Default for Chunk {
    fn default() -> Self {
        Self {
            buffer: AlignedBytes::default(),
            len: 0,
            place: Place::START,
            next: Place::START,
            tail_from: 0,
            is_last: false,
        }
    }
}

impl Chunk {
    pub fn bytes(&self) -> &[u8] {
        &self.buffer[..self.len]
    }

    /// The line at `place`, unless that is the chunk's end.
    pub fn line_at(&self, place: Place, encoding: Encoding) -> Option<Line<'_>> {
        let start = (place.offset - self.place.offset) as usize;
        let line = (start < self.len).then(|| Line::first_of(&self.bytes()[start..], place, encoding))?;
        Some(Line { in_tail: start >= self.tail_from, ..line })
    }

    pub fn lines(&self, encoding: Encoding) -> impl Iterator<Item = Line<'_>> {
        std::iter::successors(self.line_at(self.place, encoding), move |line| {
            self.line_at(line.next_place(), encoding)
        })
    }

    pub fn last_number(&self) -> u64 {
        self.next.number - u64::from(matches!(self.bytes().last(), None | Some(b'\n' | b'\r')))
    }

    pub fn end_offset(&self) -> u64 {
        self.place.offset + self.len as u64
    }
}

pub struct Chunks {
    reader: Box<dyn Read + Send>,
    size: usize,
    tail_lines: usize,
    most_lines: usize,
    carried: Vec<u8>,
    place: Place,
    ended: bool,
}

pub fn line_too_long(place: Place) -> anyhow::Error {
    let line = place.known_number().map_or("a line".into(), |number| format!("line {number}"));
    anyhow!(
        "{line} is longer than the limit of {} MiB; if the file has no line ends, give --record-length",
        limits::LINE_BYTES >> 20
    )
}

impl Chunks {
    /// The last `tail_lines` lines all come in the last chunk.
    pub fn new(reader: Box<dyn Read + Send>, place: Place, size: usize, tail_lines: usize) -> Self {
        Self { reader, size, tail_lines, most_lines: usize::MAX, carried: Vec::new(), place, ended: false }
    }

    /// Gives no more lines at once, apart from those of the tail.
    pub fn of_at_most(self, lines: usize) -> Self {
        Self { most_lines: lines.max(1), ..self }
    }

    /// Fills `chunk` with the next lines. False once the last chunk, which may be empty, has been given.
    pub fn fill(&mut self, chunk: &mut Chunk) -> Result<bool> {
        if self.ended {
            return Ok(false);
        }
        // Nothing is read after a failure, since it could only be out of order.
        self.ended = true;
        let (mut whole, filled, mut is_last) = self.read_lines(chunk)?;
        let mut lines = count_ends(&chunk.buffer[..whole]) as usize;
        let surplus =
            lines.saturating_sub(self.most_lines).saturating_sub(if is_last { self.tail_lines } else { 0 });
        if surplus > 0 {
            (whole, lines, is_last) =
                (after_lines(&chunk.buffer[..whole], self.most_lines), self.most_lines, false);
        }
        self.carried.clear();
        self.carried.extend_from_slice(&chunk.buffer[whole..filled]);
        (chunk.len, chunk.place, chunk.is_last, self.ended) = (whole, self.place, is_last, is_last);
        chunk.tail_from = if is_last { tail_start(chunk.bytes(), self.tail_lines) } else { whole };
        self.place = Place { offset: chunk.end_offset(), number: self.place.number + lines as u64 };
        chunk.next = self.place;
        Ok(true)
    }

    /// Reads until there is a line to give. Returns the length of those lines, how much was read, and whether that is all.
    fn read_lines(&mut self, chunk: &mut Chunk) -> Result<(usize, usize, bool)> {
        let mut filled = self.carried.len();
        self.make_room(chunk, filled);
        chunk.buffer[..filled].copy_from_slice(&self.carried);
        let mut last_end = ends_backwards(&self.carried).next().unwrap_or(0);
        let mut has_new_end = last_end > 0;
        loop {
            if has_new_end && let Some(whole) = ends_backwards(&chunk.buffer[..filled]).nth(self.tail_lines) {
                return Ok((whole, filled, false));
            }
            ensure!(
                filled <= limits::HELD_BYTES,
                "the lines that --skip-last holds back are over the limit of 1 GiB"
            );
            self.make_room(chunk, filled);
            let read = match self.read(&mut chunk.buffer[filled..filled + self.size]) {
                // An empty chunk lets a pass over a stalled stream see that it was cancelled.
                Err(error) if error.kind() == io::ErrorKind::TimedOut => return Ok((0, filled, false)),
                read => read.context("cannot read the input")?,
            };
            let fresh_from = filled.saturating_sub(1);
            filled += read;
            let bytes = &chunk.buffer[..filled];
            self.check_length(bytes, last_end, fresh_from.max(last_end))?;
            if read == 0 {
                return Ok((filled, filled, true));
            }
            let end = ends_backwards(&bytes[fresh_from..]).next();
            (last_end, has_new_end) = (end.map_or(last_end, |end| fresh_from + end), end.is_some());
        }
    }

    /// Fails if the line that starts at `start` is too long. It has no end before `fresh_from`.
    fn check_length(&self, bytes: &[u8], start: usize, fresh_from: usize) -> Result<()> {
        let end =
            memchr::memchr2(b'\n', b'\r', &bytes[fresh_from..]).map_or(bytes.len(), |at| fresh_from + at);
        if end - start > limits::LINE_BYTES {
            return Err(line_too_long(Place {
                number: self.place.number + count_ends(&bytes[..start]),
                ..self.place
            }));
        }
        Ok(())
    }

    fn make_room(&self, chunk: &mut Chunk, filled: usize) {
        chunk.buffer.grow_to(filled + self.size);
    }

    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.reader.read(buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => return result,
            }
        }
    }
}

/// The offset after the first `lines` line ends, of which there are at least as many.
fn after_lines(bytes: &[u8], lines: usize) -> usize {
    let ends_line = |&at: &usize| bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n');
    memchr::memchr2_iter(b'\n', b'\r', bytes)
        .filter(ends_line)
        .nth(lines - 1)
        .map_or(bytes.len(), |at| at + 1)
}

/// Where the last `lines` lines of a complete text begin.
fn tail_start(bytes: &[u8], lines: usize) -> usize {
    let Some(before) = lines.checked_sub(1) else { return bytes.len() };
    ends_backwards(bytes).filter(|&end| end < bytes.len()).nth(before).unwrap_or(0)
}
