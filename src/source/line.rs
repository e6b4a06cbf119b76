//! Lines: where they end, and their text without what only steered a terminal or printer.

use super::encoding::Encoding;
use super::{escapes, overprint, printing};
use std::borrow::Cow;

/// The number of a line that lies beyond what has been counted.
pub const UNNUMBERED: u64 = u64::MAX / 2;

/// Where a line is in the decoded input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub offset: u64,
    /// From 1, or at least [`UNNUMBERED`].
    pub number: u64,
}

impl Place {
    pub const START: Place = Place { offset: 0, number: 1 };

    pub fn unnumbered(offset: u64) -> Self {
        Self { offset, number: if offset == 0 { 1 } else { UNNUMBERED + UNNUMBERED / 2 } }
    }

    pub fn known_number(self) -> Option<u64> {
        (self.number < UNNUMBERED).then_some(self.number)
    }

    /// The place of the line after one of `length` bytes.
    pub fn after(self, length: usize) -> Self {
        Self { offset: self.offset + length as u64, number: self.number + 1 }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Line<'a> {
    pub place: Place,
    pub text: Cow<'a, str>,
    pub ending: &'static str,
    /// In bytes of the input, with the ending.
    pub length: usize,
    pub undecodable: bool,
    /// Whether escape sequences, overstrikes, form feeds or a Ctrl-Z were taken out.
    pub cleaned: bool,
    /// Whether it is overprinted, or holds a form feed or U+0085, in a file not known to use such codes.
    pub has_stray_code: bool,
    /// Whether it is among the lines that `--skip-last` counts.
    pub in_tail: bool,
}

impl<'a> Line<'a> {
    /// The first line of `bytes`, which must not end between a CR and its LF.
    pub fn first_of(bytes: &'a [u8], place: Place, encoding: Encoding) -> Self {
        let end = memchr::memchr2(b'\n', b'\r', bytes).unwrap_or(bytes.len());
        let ending = match &bytes[end..] {
            [] => "",
            [b'\r', b'\n', ..] => "\r\n",
            [b'\r', ..] => "\r",
            _ => "\n",
        };
        let (text, undecodable) = encoding.decode(&bytes[..end]);
        let unmarked = text.trim_start_matches('\u{feff}').len();
        let text = cleaned(text, ending.is_empty());
        Self {
            place,
            cleaned: text.len() != unmarked,
            has_stray_code: printing::has_inner_form_feed(&bytes[..end])
                || text.contains('\u{85}')
                || (ending == "\r" && overprint::is_struck_again(bytes, end)),
            text,
            ending,
            length: end + ending.len(),
            undecodable,
            in_tail: false,
        }
    }

    pub fn next_place(&self) -> Place {
        self.place.after(self.length)
    }

    pub fn is_blank(&self) -> bool {
        self.text.trim_start().is_empty()
    }

    pub fn into_owned(self) -> Line<'static> {
        Line { text: self.text.into_owned().into(), ..self }
    }
}

pub fn lines_in(mut bytes: &[u8], mut place: Place, encoding: Encoding) -> impl Iterator<Item = Line<'_>> {
    std::iter::from_fn(move || {
        let line = (!bytes.is_empty()).then(|| Line::first_of(bytes, place, encoding))?;
        bytes = &bytes[line.length..];
        place = line.next_place();
        Some(line)
    })
}

/// The offsets just after each line end, from the last back. A final CR is passed over: its LF may follow.
pub fn ends_backwards(bytes: &[u8]) -> impl Iterator<Item = usize> + '_ {
    let ends_line = |&at: &usize| bytes[at] == b'\n' || bytes.get(at + 1).is_some_and(|&next| next != b'\n');
    memchr::memrchr2_iter(b'\n', b'\r', bytes).filter(ends_line).map(|at| at + 1)
}

pub fn count_ends(bytes: &[u8]) -> u64 {
    let lone_returns = memchr::memchr_iter(b'\r', bytes).filter(|&at| bytes.get(at + 1) != Some(&b'\n'));
    let [feeds, returns] = crate::simd::count_both(bytes, *b"\n\r");
    (feeds + if returns > 0 { lone_returns.count() } else { 0 }) as u64
}

fn cleaned(text: Cow<'_, str>, ends_input: bool) -> Cow<'_, str> {
    const CTRL_Z: char = '\u{1a}';
    let mut kept = text.trim_start_matches(['\u{feff}', '\u{c}']).trim_end_matches('\u{c}');
    if ends_input || kept.chars().all(|c| c == CTRL_Z) {
        kept = kept.trim_end_matches(CTRL_Z);
    }
    if escapes::has_controls(kept) {
        escapes::shown(kept).trim_matches('\u{c}').to_owned().into()
    } else if kept.len() < text.len() {
        kept.to_owned().into()
    } else {
        text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn texts(bytes: &[u8]) -> Vec<String> {
        lines_in(bytes, Place::START, Encoding::UTF_8).map(|line| line.text.into_owned()).collect()
    }

    #[test]
    fn every_kind_of_line_end_counts_once() {
        assert_eq!(texts(b"a\nb\r\nc\rd"), ["a", "b", "c", "d"]);
        assert_eq!(count_ends(b"a\nb\r\nc\rd"), 3);
        assert_eq!(ends_backwards(b"a\nb\r\nc\rd\r").collect::<Vec<_>>(), [7, 5, 2]);
    }

    #[test]
    fn styling_goes_and_other_controls_stay() {
        assert_eq!(texts(b"\x0c\x1b[1;31mred\x1b[0m \x1b\x1a\nend\x1a"), ["red \x1b\x1a", "end"]);
    }
}
