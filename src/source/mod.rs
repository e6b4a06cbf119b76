//! From a file or pipe to decoded lines, in order or from any place.

mod chunks;
mod convert;
mod ebcdic;
mod encoding;
mod input;
mod line;
mod sample;
mod sniff;
mod store;

pub use chunks::{Chunk, Chunks, PADDING};
pub use encoding::Encoding;
pub use input::{Input, Spooling};
pub use line::{Line, Place, lines_in};
pub use sample::Sample;

use crate::limits;
use crate::message::Message;
use anyhow::{Result, bail};
use std::sync::Arc;
use store::Store;

const SNIFFED: usize = 32 << 10;
const FETCHED: usize = 16 << 10;

/// What the first position of a line in a print file is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum CarriageControl {
    /// It steers the printer: a blank, 0, -, 1 or +.
    Asa,
    /// It is text.
    None,
}

/// How bytes become lines. What is `None` is detected.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Framing {
    pub encoding: Option<String>,
    pub record_length: Option<usize>,
    pub carriage_control: Option<CarriageControl>,
}

/// An input with its encoding and framing settled.
pub struct Source {
    pub input: Arc<Input>,
    pub encoding: Encoding,
    pub record_length: Option<usize>,
    /// What was assumed in reading it.
    pub notes: Vec<Message>,
    text: Arc<Store>,
}

impl Source {
    pub fn new(input: Arc<Input>, framing: &Framing) -> Result<Self> {
        let mut notes = Vec::new();
        let encoding = choose_encoding(&input, framing.encoding.as_deref(), &mut notes)?;
        let derived = |reader| -> Result<Arc<Store>> {
            let store = Store::of_stream(reader, input.spooling.keep_all);
            input.await_head(&store)?;
            Ok(store)
        };
        let mut text = input.bytes.clone();
        if !encoding.keeps_ascii() {
            text = derived(convert::transcoded(text.reader(0), encoding))?;
        }
        let by_chars = !encoding.keeps_ascii();
        let record_length = framing
            .record_length
            .map_or_else(|| propose_records(&text, by_chars, &mut notes), |n| Ok(Some(n)))?;
        if let Some(length) = record_length {
            text = derived(convert::records(text.reader(0), length, by_chars))?;
        }
        Ok(Self { input, encoding, record_length, notes, text })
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

fn choose_encoding(input: &Input, given: Option<&str>, notes: &mut Vec<Message>) -> Result<Encoding> {
    let head = input.bytes.bytes_at(0, SNIFFED)?;
    if let Some(name) = given {
        return Encoding::named(name);
    }
    if let Some(marked) = sniff::marked_encoding(&head) {
        return Ok(marked);
    }
    let Some(guess) = sniff::guess_encoding(&head, &spread_lines(&input.bytes)?) else {
        bail!("{} holds binary data, not text; if it is text, name its encoding with --encoding", input.name);
    };
    if guess != Encoding::UTF_8 {
        let family = if matches!(guess, Encoding::Ebcdic(_)) { " (EBCDIC)" } else { "" };
        let name = guess.name();
        let has_controls =
            guess.decode(&head).0.contains(|c| matches!(c, '\u{80}'..='\u{84}' | '\u{86}'..='\u{9f}'));
        notes.push(match has_controls {
            true => Message::warning(format!(
                "read as {name}{family}, which gives control characters; name the right one with --encoding"
            )),
            false => Message::note(format!("read as {name}{family}, a guess; --encoding names another")),
        });
    }
    Ok(guess)
}

/// Lines from all over the input, none cut inside a character.
fn spread_lines(store: &Store) -> Result<Vec<u8>> {
    const PIECES: u64 = 8;
    let len = store.len();
    let whole = store.is_complete() && len <= PIECES * SNIFFED as u64;
    if whole {
        return Ok(store.bytes_at(0, len as usize)?);
    }
    let mut lines = Vec::new();
    for piece in 0..PIECES {
        let bytes = store.bytes_at(len.saturating_sub(SNIFFED as u64) * piece / (PIECES - 1), SNIFFED)?;
        let is_break = |byte: &u8| *byte <= b' ';
        let start = bytes.iter().position(is_break).filter(|_| piece > 0).unwrap_or(0);
        lines.extend_from_slice(
            &bytes[start..bytes.iter().rposition(is_break).map_or(bytes.len(), |at| at + 1)],
        );
    }
    Ok(lines)
}

fn propose_records(text: &Store, by_chars: bool, notes: &mut Vec<Message>) -> Result<Option<usize>> {
    let has_line_end = |bytes: &[u8]| memchr::memchr2(b'\n', b'\r', bytes).is_some();
    if has_line_end(&text.bytes_at(0, SNIFFED)?) || (!text.is_complete() && text.len() < store::HEAD_BYTES) {
        return Ok(None);
    }
    let mut head = text.bytes_at(0, limits::LINE_BYTES)?;
    if has_line_end(&head) {
        return Ok(None);
    }
    let all_seen = text.is_complete() && head.len() as u64 == text.len();
    if by_chars {
        head.retain(|byte| byte & 0xc0 != 0x80);
    }
    let total = if all_seen {
        Some(head.len() as u64)
    } else {
        (text.is_complete() && !by_chars).then(|| text.len())
    };
    let head = &head[..head.len().min(SNIFFED)];
    let cuts_a_character = |length: usize| {
        let text = head.utf8_chunks().next().filter(|chunk| chunk.valid().len() + 3 >= head.len());
        text.is_some_and(|text| {
            (0..text.valid().len()).step_by(length).any(|at| !text.valid().is_char_boundary(at))
        })
    };
    let period = sniff::record_period(head, total).filter(|&length| !cuts_a_character(length));
    notes.extend(period.map(|length| {
        Message::note(format!(
            "no line ends: read as records of {length} bytes; --record-length gives another length"
        ))
    }));
    Ok(period)
}
