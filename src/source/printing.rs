//! Finds the codes with which a print file ends, overprints or spaces its lines, and follows them.

use super::asa;
use super::convert::rewriter;
use super::encoding::Encoding;
use super::overprint::returned;
use crate::limits;
use crate::message::Message;
use crate::text::ByteWidth;
use memchr::memmem;
use std::io::Read;

const FORM_FEED: u8 = 0x0c;
const NEXT_LINE: &[u8] = "\u{85}".as_bytes();

/// The bytes of U+0085, if it ends these lines. Within lines of the usual length it is a garbled ellipsis.
pub fn next_line_code(lines: &[u8], encoding: Encoding, is_forced: bool) -> Option<&'static [u8]> {
    if !encoding.lines_are_utf8() {
        // It is the byte that Windows has for an ellipsis, so it counts only where nothing else ends a line.
        let is_alone =
            encoding.byte_width() == ByteWidth::One && memchr::memchr2(b'\n', b'\r', lines).is_none();
        return (is_alone && memchr::memchr_iter(0x85, lines).count() > 1).then_some(&NEXT_LINE[1..]);
    }
    let has_code = |line: &&[u8]| memmem::find(line, NEXT_LINE).is_some();
    let ends_lines = || {
        let (with, without): (Vec<&[u8]>, Vec<&[u8]>) =
            lines.split(|byte| b"\n\r".contains(byte)).partition(has_code);
        let longest = without.iter().map(|line| line.len()).max().unwrap_or(0);
        with.iter()
            .all(|line| line.len() * 2 > longest * 3 || line.ends_with(NEXT_LINE) && line.len() > longest)
    };
    (is_forced || (has_code(&lines) && ends_lines())).then_some(NEXT_LINE)
}

/// Which of a printer's codes are followed.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Codes {
    /// ASA carriage control.
    pub first_position: bool,
    /// A form feed between two texts ends a line.
    pub form_feeds: bool,
    /// A lone CR prints over its line.
    pub returns: bool,
}

impl Codes {
    pub fn in_lines(text: &[u8]) -> Self {
        let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
        let lines = || text.split_inclusive(|&byte| byte == b'\n').map(parted);
        let may_be_asa = lines().all(|(line, _)| asa::can_begin(line));
        let has_lone_return = memchr::memchr_iter(b'\r', text).any(|at| text.get(at + 1) != Some(&b'\n'));
        Self {
            first_position: may_be_asa && asa::is_likely(&lines().map(|(line, _)| line).collect::<Vec<_>>()),
            form_feeds: text.contains(&FORM_FEED)
                && text.split(|byte| b"\n\r".contains(byte)).any(has_inner_form_feed),
            returns: has_lone_return
                && lines().any(|(line, ending)| !ending.is_empty() && returned(line).is_some()),
        }
    }

    pub fn notes(self) -> impl Iterator<Item = Message> {
        let said = [
            (self.first_position, "the first position is read as carriage control (ASA), not as text"),
            (self.form_feeds, "a form feed within a line is read as a line end"),
            (self.returns, "a lone CR is read as overprinting, where that hides no text"),
        ];
        let note = |(_, text)| Message::note(format!("{text}; --carriage-control none does without"));
        said.into_iter().filter(|&(is_followed, _)| is_followed).map(note)
    }
}

/// A line and its LF or CRLF.
fn parted(line: &[u8]) -> (&[u8], &[u8]) {
    let text = line.strip_suffix(b"\n").map_or(line, |text| text.strip_suffix(b"\r").unwrap_or(text));
    line.split_at(text.len())
}

/// Whether a line has a form feed with text on both sides.
pub fn has_inner_form_feed(line: &[u8]) -> bool {
    inner_form_feed(line).is_some()
}

/// The lines as the printer would have put them on paper.
pub fn printed(inner: impl Read + Send + 'static, codes: Codes) -> Box<dyn Read + Send> {
    let (mut pending, mut printer, mut at_start) = (Vec::new(), asa::Printer::default(), true);
    Box::new(rewriter(inner, move |block, out| {
        let unmarked = block.strip_prefix("\u{feff}".as_bytes()).filter(|_| at_start).unwrap_or(block);
        at_start = false;
        pending.extend_from_slice(unmarked);
        let whole = match memchr::memrchr(b'\n', unmarked) {
            Some(at) => pending.len() - unmarked.len() + at + 1,
            // Lines that end in CR alone must not pile up.
            None if pending.len() > limits::LINE_BYTES => {
                memchr::memrchr(b'\r', &pending).map_or(pending.len(), |at| at + 1)
            }
            None if block.is_empty() => pending.len(),
            None => 0,
        };
        for (line, ending) in pending[..whole].split_inclusive(|&byte| byte == b'\n').map(parted) {
            let overprinted = (codes.returns && line.contains(&b'\r')).then(|| returned(line)).flatten();
            let mut line = overprinted.as_deref().unwrap_or(line);
            let mut print = |line: &[u8], ending: &[u8]| match codes.first_position {
                true => printer.print(line, ending, out),
                false => out.extend(line.iter().chain(ending)),
            };
            while let Some(at) = codes.form_feeds.then(|| inner_form_feed(line)).flatten() {
                print(&line[..at], b"\n");
                line = &line[at..];
            }
            print(line, ending);
        }
        pending.drain(..whole);
        if block.is_empty() {
            printer.flush(out);
        }
    }))
}

/// The first form feed that has text on both sides.
fn inner_form_feed(line: &[u8]) -> Option<usize> {
    let indent = line.len() - line.trim_ascii_start().len();
    memchr::memchr(FORM_FEED, line.trim_ascii()).map(|at| indent + at)
}
