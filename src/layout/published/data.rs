//! The data that a description is meant for: its name, and how well its first lines fit the fields.

use super::record::{Field, Record};
use crate::source::{Framing, Input, Place, Source, Spooling, lines_in};
use crate::text::{Measure, Span, Unit, cuts_word, number};
use anyhow::Result;
use std::cell::OnceCell;
use std::path::Path;

const SAMPLED_BYTES: usize = 128 << 10;
/// Wide records have many fields, so a check looks at no more lines than this.
const CHECKED_LINES: usize = 200;

#[derive(Default)]
pub struct Data<'a> {
    pub path: Option<&'a Path>,
    /// Whether the description stands in the data's own file.
    pub follows: bool,
    /// Sketches. A file is opened only if something asks for them.
    lines: OnceCell<Vec<Vec<u8>>>,
}

impl<'a> Data<'a> {
    pub fn at(path: Option<&'a Path>, follows: bool) -> Self {
        Self { path, follows, lines: OnceCell::new() }
    }

    pub fn of(source: &'a Source) -> Result<Self> {
        Ok(Self { path: source.input.path.as_deref(), follows: false, lines: sketches(source)?.into() })
    }

    #[cfg(test)]
    pub fn named(name: &'a str, text: &str) -> Self {
        let lines: Vec<Vec<u8>> = text.lines().map(|line| line.into()).collect();
        Self { path: Some(Path::new(name)), follows: false, lines: lines.into() }
    }

    /// Its file's name, without folders or `.gz`.
    pub fn name(&self) -> Option<String> {
        let name = self.path?.file_name()?.to_string_lossy();
        Some(name.trim_end_matches(".gz").to_owned())
    }

    /// Its first lines. A pipe has none, since looking would use them up.
    pub fn lines(&self) -> &[Vec<u8>] {
        let peek = || sketches(&open(self.path.filter(|path| path.is_file())?).ok()?).ok();
        self.lines.get_or_init(|| peek().unwrap_or_default())
    }

    pub fn fit<'b>(&'b self, record: &'b Record, skip: u64) -> Fit<'b> {
        let lines = self.lines().iter().skip(skip as usize).map(Vec::as_slice);
        let lines = lines.filter(|line| !line.trim_ascii().is_empty()).take(CHECKED_LINES);
        Fit { record, lines: lines.collect() }
    }
}

pub fn open(path: &Path) -> Result<Source> {
    Source::new(Input::open(Some(path), Spooling::default())?, &Framing::default())
}

/// About `size` bytes of a source's first lines.
pub fn head(source: &Source, size: usize) -> Result<String> {
    let bytes = source.bytes_from(Place::START, size)?;
    Ok(lines_in(&bytes, Place::START, source.encoding).map(|line| line.text.into_owned() + "\n").collect())
}

fn sketches(source: &Source) -> Result<Vec<Vec<u8>>> {
    let measure = Measure { unit: Unit::Chars, tab_width: 1, bytes: source.encoding.byte_width() };
    Ok(head(source, SAMPLED_BYTES)?.lines().map(|line| measure.sketched(line)).collect())
}

/// A record beside some lines of data.
pub struct Fit<'a> {
    record: &'a Record,
    pub lines: Vec<&'a [u8]>,
}

impl Fit<'_> {
    /// Whether the fields hold all of the text, the text reaches the last of them, and numbers are in place.
    pub fn is_exact(&self) -> bool {
        self.record.lines() == 1
            && !self.lines.is_empty()
            && self.lines.iter().all(|line| covers(self.record, line))
            && self.past_the_lines() == 0
            && self.without_numbers().is_none()
    }

    /// How many fields start after the end of every line.
    pub fn past_the_lines(&self) -> usize {
        let longest = self.lines.iter().map(|line| line.len()).max().unwrap_or(usize::MAX);
        self.record.fields.iter().filter(|field| field.start >= longest).count()
    }

    /// A field of numbers in which most lines have something else.
    pub fn without_numbers(&self) -> Option<&Field> {
        self.record.fields.iter().filter(|field| field.numeric).find(|field| {
            let others = self.lines.iter().filter(|line| holds_number(field, line) == Some(false));
            others.count() * 2 > self.lines.len()
        })
    }

    /// The side to which a move by one position would spare nearly all of the many words that are cut.
    pub fn better_side(&self) -> Option<&'static str> {
        let starts = || self.record.fields.iter().map(|field| field.start).filter(|&start| start > 0);
        let cut = |shift: isize| {
            let in_line = |line: &&[u8]| {
                starts().filter(|start| cuts_word(line, start.saturating_add_signed(shift))).count()
            };
            self.lines.iter().map(in_line).sum::<usize>()
        };
        let (now, possible) = (cut(0), starts().count() * self.lines.len());
        let side = [(-1, "left"), (1, "right")].into_iter().find(|&(shift, _)| cut(shift) * 10 < now);
        side.filter(|_| now * 3 > possible && starts().count() > 2).map(|(_, side)| side)
    }
}

pub fn cell<'a>(field: &Field, line: &'a [u8]) -> &'a [u8] {
    Span::new(field.start, field.end).of(line).trim_ascii()
}

/// `None` for a cell that is blank, or holds a mark such as `.` or `---` for a missing value.
pub fn holds_number(field: &Field, line: &[u8]) -> Option<bool> {
    let cell = cell(field, line);
    cell.iter().any(u8::is_ascii_alphanumeric).then(|| number::looks_numeric(cell))
}

/// Whether every letter and digit of a line is in a field.
pub fn covers(record: &Record, line: &[u8]) -> bool {
    let mut rest = line.to_vec();
    for field in &record.fields {
        rest[field.start.min(line.len())..field.end.min(line.len())].fill(b' ');
    }
    !rest.iter().any(u8::is_ascii_alphanumeric)
}
