//! Settles how an input's bytes become lines: the encoding, the line ends and a printer's codes.

use super::encoding::Encoding;
use super::input::Input;
use super::printing::{self, Codes};
use super::store::{self, Store};
use super::{convert, sniff};
use crate::limits;
use crate::message::Message;
use anyhow::{Result, bail};
use std::io::Read;
use std::sync::Arc;

const SNIFFED: usize = 32 << 10;

/// How a print file steers the printer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum CarriageControl {
    /// By the first position of each line: a blank, 0, -, 1 or +.
    Asa,
    /// By codes within lines: a form feed or U+0085 ends one, and a lone CR overprints.
    Inline,
    /// Not at all.
    None,
}

/// How bytes become lines. What is `None` is detected.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Framing {
    pub encoding: Option<String>,
    pub record_length: Option<usize>,
    pub carriage_control: Option<CarriageControl>,
}

/// Text in which a line ends at LF, CRLF or CR, and what was settled on the way to it.
pub(super) struct Framed {
    pub text: Arc<Store>,
    pub encoding: Encoding,
    pub record_length: Option<usize>,
    pub has_printer_codes: bool,
    pub notes: Vec<Message>,
}

impl Framing {
    pub(super) fn apply(&self, input: &Input) -> Result<Framed> {
        let derived = |reader: Box<dyn Read + Send>| -> Result<Arc<Store>> {
            let store = Store::of_stream(reader, input.spooling.keep_all);
            input.await_head(&store)?;
            Ok(store)
        };
        let (mut text, mut notes) = (input.bytes.clone(), Vec::new());
        let encoding = choose_encoding(input, self.encoding.as_deref(), &mut notes)?;
        let by_chars = !encoding.keeps_ascii();
        if by_chars {
            text = derived(convert::transcoded(text.reader(0), encoding))?;
        }
        let is_forced = self.carriage_control == Some(CarriageControl::Inline);
        let next_line = printing::next_line_code(&spread_lines(&text)?, encoding, is_forced);
        if let Some(code) = next_line {
            text = derived(convert::ending_lines_at(text.reader(0), code))?;
            notes.push(Message::note("U+0085 is read as a line end"));
        }
        let record_length = self
            .record_length
            .map_or_else(|| propose_records(&text, by_chars, &mut notes), |n| Ok(Some(n)))?;
        if let Some(length) = record_length {
            text = derived(convert::records(text.reader(0), length, by_chars))?;
        }
        let codes = self.codes(&spread_lines(&text)?, &mut notes);
        if codes != Codes::default() {
            text = derived(printing::printed(text.reader(0), codes))?;
        }
        let has_printer_codes = next_line.is_some() || codes != Codes::default();
        Ok(Framed { text, encoding, record_length, has_printer_codes, notes })
    }

    fn codes(&self, lines: &[u8], notes: &mut Vec<Message>) -> Codes {
        match self.carriage_control {
            Some(CarriageControl::None) => Codes::default(),
            Some(CarriageControl::Inline) => Codes { first_position: false, form_feeds: true, returns: true },
            Some(CarriageControl::Asa) => Codes { first_position: true, ..Codes::in_lines(lines) },
            None => {
                let codes = Codes::in_lines(lines);
                notes.extend(codes.notes());
                codes
            }
        }
    }
}

fn choose_encoding(input: &Input, given: Option<&str>, notes: &mut Vec<Message>) -> Result<Encoding> {
    let head = input.bytes.bytes_at(0, SNIFFED)?;
    let (given, marked) = (given.map(Encoding::named).transpose()?, sniff::marked_encoding(&head));
    match (given, marked) {
        // The mark knows the byte order better than a name such as utf-32, which has none.
        (Some(Encoding::Utf32 { .. }), Some(marked @ Encoding::Utf32 { .. })) => return Ok(marked),
        (Some(known), _) | (_, Some(known)) => return Ok(known),
        (None, None) => {}
    }
    let Some(guess) = sniff::guess_encoding(&head, &spread_lines(&input.bytes)?) else {
        bail!("{} holds binary data, not text; if it is text, name its encoding with --encoding", input.name);
    };
    if guess != Encoding::UTF_8 {
        let family = if matches!(guess, Encoding::Ebcdic(_)) { " (EBCDIC)" } else { "" };
        let name = guess.name();
        let is_control = |c| matches!(c, '\u{80}'..='\u{84}' | '\u{86}'..='\u{9f}');
        notes.push(match decoded_as(guess, head)?.contains(is_control) {
            true => Message::warning(format!(
                "read as {name}{family}, which gives control characters; name the right one with --encoding"
            )),
            false => Message::note(format!("read as {name}{family}, a guess; --encoding names another")),
        });
    }
    Ok(guess)
}

/// All of a small text, in the encoding that it most likely has.
pub fn decoded(bytes: Vec<u8>) -> Result<String> {
    let encoding = sniff::marked_encoding(&bytes).or_else(|| sniff::guess_encoding(&bytes, &bytes));
    let text = decoded_as(encoding.unwrap_or(Encoding::UTF_8), bytes)?;
    Ok(text.trim_start_matches('\u{feff}').to_owned())
}

fn decoded_as(encoding: Encoding, mut bytes: Vec<u8>) -> Result<String> {
    if !encoding.keeps_ascii() {
        convert::transcoded(std::io::Cursor::new(std::mem::take(&mut bytes)), encoding)
            .read_to_end(&mut bytes)?;
    }
    Ok(encoding.decode(&bytes).0.into_owned())
}

/// Whole lines from all over the input. Where there are none, words, so that no character is cut.
fn spread_lines(store: &Store) -> Result<Vec<u8>> {
    const PIECES: u64 = 8;
    let len = store.len();
    if len <= PIECES * SNIFFED as u64 {
        return Ok(store.bytes_at(0, len as usize)?);
    }
    let mut lines = Vec::new();
    for piece in 0..PIECES {
        let bytes = store.bytes_at(len.saturating_sub(SNIFFED as u64) * piece / (PIECES - 1), SNIFFED)?;
        let has_lines = memchr::memchr_iter(b'\n', &bytes).nth(1).is_some();
        let is_break = |byte: &u8| if has_lines { *byte == b'\n' } else { *byte <= b' ' };
        let start = bytes.iter().position(is_break).filter(|_| piece > 0).map_or(0, |at| at + 1);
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
