//! Splitting at separators: literals, a pattern, white space, bars or real CSV.

use super::csv::{Quoting, csv_quoting, csv_value};
use crate::batch::Cells;
use crate::finding::{Flag, Trouble};
use crate::layout::{Separator, Split, pattern};
use crate::message::listed;
use crate::text::is_bar;
use anyhow::Result;
use regex::Regex;
use std::borrow::Cow;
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

    pub fn is_csv(&self) -> bool {
        matches!(self.finder, Finder::Csv(_))
    }

    /// Appends the cells of `text`, and sets `spans` to the bytes of each.
    pub fn split(&self, text: &str, cells: &mut Cells, spans: &mut Vec<Range<usize>>) -> Option<Flag> {
        let flag = self.divide(text, spans);
        spans.iter().for_each(|span| cells.push(&self.cell(&text[span.clone()])));
        flag
    }

    /// The value of a field, without its quotes and escapes.
    pub fn cell<'a>(&self, raw: &'a str) -> Cow<'a, str> {
        let decoded = match self.finder {
            Finder::Csv(_) => csv_value(raw),
            Finder::Bars if raw.contains("\\|") => raw.replace("\\|", "|").into(),
            Finder::Bars => raw.into(),
            _ if self.unquote && raw.contains(['"', '\\']) => unquoted(raw).into(),
            _ => raw.into(),
        };
        match decoded {
            Cow::Borrowed(cell) if self.trim => cell.trim().into(),
            Cow::Owned(cell) if self.trim && cell.trim().len() < cell.len() => cell.trim().to_owned().into(),
            cell => cell,
        }
    }

    /// The one byte that separates, if there is no more to a line without quotes than that.
    pub fn plain_delimiter(&self) -> Option<u8> {
        match self.finder {
            Finder::Csv(delimiter) if !self.omit_empty => Some(delimiter),
            Finder::Byte(delimiter) if !self.omit_empty && !self.unquote => Some(delimiter),
            _ => None,
        }
    }

    pub fn is_plain_whitespace(&self) -> bool {
        matches!(self.finder, Finder::Whitespace) && !self.unquote
    }

    /// Sets `spans` to the bytes of each field of `text`.
    pub fn divide(&self, text: &str, spans: &mut Vec<Range<usize>>) -> Option<Flag> {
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
