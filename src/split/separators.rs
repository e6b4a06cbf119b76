//! Splitting at separators: literals, a pattern, white space, bars or real CSV.

use super::cells::Cells;
use super::flag::{Flag, Trouble};
use crate::layout::{Separator, Split, pattern};
use crate::message::listed;
use crate::text::is_bar;
use anyhow::Result;
use regex::Regex;
use std::io::{Cursor, SeekFrom};
use std::ops::Range;

#[derive(Clone, Debug)]
enum Finder {
    Byte(u8),
    Regex(Regex),
    Whitespace,
    Bars,
    Csv(u8),
}

#[derive(Clone, Debug)]
pub struct Separators {
    finder: Finder,
    omit_empty: bool,
    unquote: bool,
    trim: bool,
    /// The last field takes the rest of the line, which is no fault if the user asked for that.
    most: usize,
    rest_is_expected: bool,
}

impl Separators {
    /// Makes as many fields as a line has if the layout does not say how many.
    pub fn new(split: &Split) -> Result<Self> {
        let finder = match split.separated().map(|separated| &separated.at) {
            Some(Separator::Csv(delimiter)) => Finder::Csv(*delimiter),
            Some(Separator::Bars) => Finder::Bars,
            Some(Separator::Pattern(text)) => Finder::Regex(pattern(text)?),
            Some(Separator::Texts(texts)) if texts.concat().len() == 1 => {
                Finder::Byte(texts[0].as_bytes()[0])
            }
            Some(Separator::Texts(several)) => {
                let mut longest_first = several.to_vec();
                longest_first.sort_by_key(|text| std::cmp::Reverse(text.len()));
                Finder::Regex(pattern(&listed(longest_first.iter().map(|text| regex::escape(text)), "|"))?)
            }
            Some(Separator::Whitespace) | None => Finder::Whitespace,
        };
        let most =
            split.fields().into_iter().chain(split.max_fields).min().unwrap_or(crate::limits::COLUMNS + 1);
        Ok(Self {
            omit_empty: split.omit_empty || matches!(finder, Finder::Whitespace),
            unquote: split.unquote,
            trim: !split.no_trim,
            rest_is_expected: split.max_fields == Some(most),
            most,
            finder,
        })
    }

    /// Whether `text` ends inside a quoted CSV cell. `open` says that it starts inside one.
    pub fn leaves_quote_open(&self, text: &str, open: bool) -> bool {
        matches!(self.finder, Finder::Csv(delimiter) if csv_quoting(text, delimiter, open, &mut |_| {}) == Quoting::Open)
    }

    pub fn is_csv(&self) -> bool {
        matches!(self.finder, Finder::Csv(_))
    }

    /// Appends the cells of `text`, and sets `spans` to the bytes of each.
    pub fn split(&self, text: &str, cells: &mut Cells, spans: &mut Vec<Range<usize>>) -> Option<Flag> {
        spans.clear();
        let mut fields = Fields { of: self, text, spans, start: 0, overfull: false };
        let mut bad_quote = false;
        let mut end = text.len();
        match &self.finder {
            Finder::Csv(delimiter) if text.contains('"') => {
                bad_quote = csv_quoting(text, *delimiter, false, &mut |at| fields.separate(at..at + 1))
                    != Quoting::Closed;
            }
            Finder::Bars => end = fields.between_bars(),
            _ if self.unquote && !self.is_csv() => {
                let (protected, closed) = protected_spans(text);
                bad_quote = !closed;
                let mut protected = protected.iter().peekable();
                self.find(text, |found| {
                    while protected.next_if(|span| span.end <= found.start).is_some() {}
                    // A match may start in an escaped character and run on past it.
                    match protected.peek().filter(|span| span.start < found.end.max(found.start)) {
                        None => fields.separate(found),
                        Some(span) if span.start < found.start && span.end < found.end => {
                            fields.separate(span.end..found.end)
                        }
                        Some(_) => {}
                    }
                });
            }
            _ => self.find(text, |found| fields.separate(found)),
        }
        let overfull = fields.finish(end);
        for (index, span) in spans.iter().enumerate() {
            let raw = &text[span.clone()];
            let is_rest = overfull && index + 1 == spans.len();
            let decoded = match self.finder {
                Finder::Csv(_) if raw.starts_with('"') && !is_rest => read_quoted(raw),
                Finder::Bars if raw.contains("\\|") => Some(raw.replace("\\|", "|")),
                Finder::Csv(_) | Finder::Bars => None,
                _ => (self.unquote && raw.contains(['"', '\\'])).then(|| unquoted(raw)),
            };
            let cell = decoded.as_deref().unwrap_or(raw);
            cells.push(if self.trim { cell.trim() } else { cell });
        }
        let extra = spans.last().filter(|_| overfull && !self.rest_is_expected);
        let extra = extra.map(|span| Flag::new(Trouble::ExtraText, &text[span.clone()]));
        bad_quote.then(|| Flag::new(Trouble::BadQuote, text)).or(extra)
    }

    fn find(&self, text: &str, mut found: impl FnMut(Range<usize>)) {
        match &self.finder {
            Finder::Byte(byte) | Finder::Csv(byte) => {
                memchr::memchr_iter(*byte, text.as_bytes()).for_each(|at| found(at..at + 1));
            }
            // The regex crate already skips an empty match that follows another match.
            Finder::Regex(regex) => regex.find_iter(text).for_each(|separator| found(separator.range())),
            Finder::Whitespace | Finder::Bars => {
                text.match_indices(char::is_whitespace).for_each(|(at, blank)| found(at..at + blank.len()));
            }
        }
    }
}

/// Collects the spans between separators, up to the most that a row may have.
struct Fields<'a> {
    of: &'a Separators,
    text: &'a str,
    spans: &'a mut Vec<Range<usize>>,
    start: usize,
    overfull: bool,
}

impl Fields<'_> {
    fn is_omitted(&self, span: &Range<usize>) -> bool {
        self.of.omit_empty
            && (span.is_empty() || (self.of.trim && self.text[span.clone()].trim_start().is_empty()))
    }

    fn push(&mut self, span: Range<usize>) {
        if self.is_omitted(&span) {
            return;
        }
        if self.spans.len() < self.of.most {
            self.spans.push(span);
        } else if let Some(last) = self.spans.last_mut() {
            last.end = span.end;
            self.overfull = true;
        }
    }

    fn separate(&mut self, separator: Range<usize>) {
        self.push(self.start..separator.start);
        self.start = separator.end;
    }

    /// Outer bars frame the row and make no field. Returns where the last field ends.
    fn between_bars(&mut self) -> usize {
        let text = self.text;
        for (at, bar) in text.match_indices(is_bar).filter(|&(at, _)| !text[..at].ends_with('\\')) {
            if text[..at].trim_end().is_empty() {
                self.start = at + bar.len();
            } else if text[at + bar.len()..].trim_start().is_empty() {
                return at;
            } else {
                self.separate(at..at + bar.len());
            }
        }
        text.len()
    }

    fn finish(mut self, end: usize) -> bool {
        self.push(self.start..end);
        self.overfull
    }
}

/// The quoted stretches and escaped characters, and whether every quote is closed.
fn protected_spans(text: &str) -> (Vec<Range<usize>>, bool) {
    let (mut spans, mut opened) = (Vec::new(), None);
    let mut chars = text.char_indices();
    while let Some((at, c)) = chars.next() {
        match (c, opened) {
            ('\\', _) => {
                let escaped = chars.next().filter(|_| opened.is_none());
                spans.extend(escaped.map(|(next, c)| at..next + c.len_utf8()));
            }
            ('"', None) => opened = Some(at),
            ('"', Some(start)) => {
                spans.push(start..at + 1);
                opened = None;
            }
            _ => {}
        }
    }
    spans.extend(opened.map(|start| start..text.len()));
    (spans, opened.is_none())
}

/// A field without its quotes and escapes. One with an unclosed quote stays as it is.
fn unquoted(raw: &str) -> String {
    let (mut cell, mut open) = (String::with_capacity(raw.len()), false);
    let mut chars = raw.chars();
    while let Some(c) = chars.next() {
        match c {
            '\\' => cell.push(chars.next().unwrap_or('\\')),
            '"' => open = !open,
            _ => cell.push(c),
        }
    }
    if open { raw.to_owned() } else { cell }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quoting {
    Closed,
    Open,
    /// Text follows a closing quote.
    Malformed,
}

/// Follows the quotes of a CSV line and reports its delimiters, which the csv crate does not tell.
pub fn csv_quoting(text: &str, delimiter: u8, mut open: bool, found: &mut dyn FnMut(usize)) -> Quoting {
    let (bytes, mut at, mut field_start, mut malformed) = (text.as_bytes(), 0, 0, false);
    while let Some(next) = memchr::memchr2(b'"', delimiter, &bytes[at..]) {
        at += next;
        match (bytes[at], open, bytes.get(at + 1)) {
            (b'"', true, Some(b'"')) => at += 1,
            (b'"', true, after) => {
                (open, malformed) = (false, malformed || after.is_some_and(|&b| b != delimiter))
            }
            (b'"', false, _) => open = at == field_start,
            (_, true, _) => {}
            (_, false, _) => {
                found(at);
                field_start = at + 1;
            }
        }
        at += 1;
    }
    if open {
        Quoting::Open
    } else if malformed {
        Quoting::Malformed
    } else {
        Quoting::Closed
    }
}

/// The value of a quoted CSV field, or `None` if reading it would drop a stray quote.
fn read_quoted(raw: &str) -> Option<String> {
    thread_local! {
        // Building a reader costs far more than reading a field.
        static READER: std::cell::RefCell<csv::Reader<Cursor<Vec<u8>>>> = std::cell::RefCell::new(
            csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(Cursor::default()),
        );
    }
    if csv_quoting(raw, b'\n', false, &mut |_| {}) != Quoting::Closed {
        return None;
    }
    READER.with_borrow_mut(|reader| {
        raw.as_bytes().clone_into(reader.get_mut().get_mut());
        reader.seek_raw(SeekFrom::Start(0), csv::Position::new()).ok()?;
        let mut record = csv::StringRecord::new();
        reader.read_record(&mut record).ok()?;
        record.get(0).map(str::to_owned)
    })
}
