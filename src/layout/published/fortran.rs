//! Fortran format specifications, such as `(3(I4),I7,1X,1P2E11.3)`.

use super::description::Description;
use super::record::{Edit, small};
use crate::limits;
use crate::message::Message;
use anyhow::{Result, anyhow, bail, ensure};

const MOST_DEPTH: usize = 16;
const MOST_EDITS: usize = 4 * limits::COLUMNS;
const DATA_EDITS: &[&str] = &["I", "F", "E", "ES", "EN", "EX", "D", "G", "A", "L", "B", "O", "Z"];
/// After these letters the second number is a least count of digits.
const WHOLE_NUMBERS: &[&str] = &["I", "B", "O", "Z"];
/// These steer signs, blanks, rounding and the decimal mark, and take no positions.
const MODES: &[&str] = &["S", "SP", "SS", "BN", "BZ", "DC", "DP", "RU", "RD", "RZ", "RN", "RC", "RP"];

/// A format without the label, keyword or quotes that it has in a program.
fn bare(text: &str) -> &str {
    let text = text.trim();
    let statement = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == ' ').split_at_checked(6);
    match statement {
        Some((keyword, format)) if keyword.eq_ignore_ascii_case("format") => format.trim_start(),
        _ => ['\'', '"']
            .iter()
            .find_map(|&quote| text.strip_prefix(quote)?.strip_suffix(quote))
            .unwrap_or(text),
    }
}

pub fn is_fortran(text: &str) -> bool {
    bare(text).starts_with('(') && bare(text).ends_with(')')
}

pub fn fortran(text: &str) -> Result<Description> {
    let mut parser = Parser { rest: bare(text), is_data: &|letters| DATA_EDITS.contains(&letters) };
    let (mut description, mut scale, mut any_scaled) = (Description::default(), 0, false);
    for step in parser.group(0)? {
        match step {
            Step::Scale(power) => scale = power,
            Step::Plain(edit) => description.record.go(edit)?,
            Step::Scalable { width, decimals } => {
                let decimals = decimals + scale;
                description.record.go(Edit::Field { width, decimals })?;
                any_scaled |= scale != 0;
            }
        }
    }
    ensure!(!description.record.fields.is_empty(), "it describes no field");
    let caveat = "a scale factor (P) before an F edit counts as implied decimals, so a value with a point is not scaled";
    description.remarks.extend(any_scaled.then(|| Message::note(caveat)));
    Ok(description)
}

/// The edits of a format in another language, with repeats written out. `is_data` tells a data edit's letters.
pub fn edits(text: &str, is_data: &dyn Fn(&str) -> bool) -> Result<Vec<Edit>> {
    let edit = |step| match step {
        Step::Plain(edit) => Ok(edit),
        Step::Scalable { width, decimals } => Ok(Edit::Field { width, decimals }),
        Step::Scale(_) => Err(anyhow!("the format P is binary, not text")),
    };
    Parser { rest: text, is_data }.group(0)?.into_iter().map(edit).collect()
}

#[derive(Clone, Copy)]
enum Step {
    Plain(Edit),
    /// `kP`, which divides the numbers that follow by 10 to this power, unless they have an exponent.
    Scale(i32),
    /// An F edit: the others write an exponent.
    Scalable {
        width: usize,
        decimals: i32,
    },
}

struct Parser<'a> {
    rest: &'a str,
    is_data: &'a dyn Fn(&str) -> bool,
}

impl<'a> Parser<'a> {
    /// The next character. Blanks mean nothing in a format, nor does the mark of a continued line.
    fn peek(&mut self) -> Option<char> {
        self.rest = self.rest.trim_start_matches(|c: char| c.is_whitespace() || c == '&');
        self.rest.chars().next().map(|c| c.to_ascii_uppercase())
    }

    fn take_if(&mut self, test: impl Fn(char) -> bool) -> Option<char> {
        self.peek().filter(|&c| test(c)).inspect(|c| self.rest = &self.rest[c.len_utf8()..])
    }

    fn eat(&mut self, wanted: char) -> bool {
        self.take_if(|c| c == wanted).is_some()
    }

    /// A run of characters, which a blank ends: formats in prose are often written without their commas.
    fn take_while(&mut self, test: fn(&char) -> bool) -> String {
        self.peek();
        let (run, rest) = self.rest.split_at(self.rest.find(|c| !test(&c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        run.to_ascii_uppercase()
    }

    fn number(&mut self) -> Option<usize> {
        let digits = self.take_while(char::is_ascii_digit);
        (!digits.is_empty()).then(|| digits.parse().unwrap_or(u32::MAX) as usize)
    }

    /// The steps up to the bracket that closes this group, or at depth 0 to the end.
    fn group(&mut self, depth: usize) -> Result<Vec<Step>> {
        ensure!(depth <= MOST_DEPTH, "groups are nested deeper than the limit of {MOST_DEPTH}");
        let mut steps = Vec::new();
        loop {
            if self.eat(')') {
                ensure!(depth > 0, "a `)` closes no group");
                return Ok(steps);
            } else if self.peek().is_none() {
                ensure!(depth == 0, "a `(` is not closed");
                return Ok(steps);
            } else if self.take_if(|c| matches!(c, ',' | ':' | '$')).is_none() {
                let (item, count) = self.item(depth)?;
                let total = item.len().saturating_mul(count);
                ensure!(count > 0, "a repeat count is 0");
                ensure!(
                    total.saturating_add(steps.len()) <= MOST_EDITS,
                    "it repeats to more fields than the limit of {}",
                    limits::COLUMNS
                );
                steps.extend(item.iter().cycle().take(total));
            }
        }
    }

    /// An edit or a group, and how often it repeats.
    fn item(&mut self, depth: usize) -> Result<(Vec<Step>, usize)> {
        let written = self.rest;
        let sign = self.take_if(|c| matches!(c, '+' | '-'));
        let number = self.number();
        let count = number.unwrap_or(1);
        let once = |edit| Some((vec![Step::Plain(edit)], 1));
        let item = if number.is_some() && self.eat('P') {
            let power = small(count);
            Some((vec![Step::Scale(if sign == Some('-') { -power } else { power })], 1))
        } else if sign.is_some() {
            None
        } else if self.eat('(') {
            Some((self.group(depth + 1)?, count))
        } else if self.eat('X') {
            once(Edit::Right(count))
        } else if self.eat('/') {
            once(Edit::Down(count))
        } else if number.is_some() && self.eat('H') {
            self.rest.get(count..).inspect(|rest| self.rest = rest).and(once(Edit::Right(count)))
        } else if let Some(quote) = self.take_if(|c| matches!(c, '\'' | '"')) {
            self.literal(quote).and_then(|width| once(Edit::Right(width)))
        } else {
            self.lettered().map(|step| (vec![step], count))
        };
        let Some(item) = item else {
            let written = written.split([',', ')']).next().unwrap_or_default().trim();
            bail!(
                "`{written}` is not supported; a format takes data edits with a width (I4, F8.2, A6), nX, Tn, kP, / and groups"
            )
        };
        Ok(item)
    }

    /// The width of a text that a format for writing puts between its fields.
    fn literal(&mut self, quote: char) -> Option<usize> {
        let mut width = 0;
        loop {
            let (text, rest) = self.rest.split_once(quote)?;
            width += text.chars().count();
            self.rest = rest.strip_prefix(quote).unwrap_or(rest);
            if !rest.starts_with(quote) {
                return Some(width);
            }
            width += 1;
        }
    }

    fn lettered(&mut self) -> Option<Step> {
        let letters = self.take_while(char::is_ascii_alphabetic);
        if MODES.contains(&letters.as_str()) {
            return Some(Step::Plain(Edit::Right(0)));
        }
        let width = self.number()?;
        let decimals =
            if self.rest.starts_with('.') && self.eat('.') { self.number().map_or(0, small) } else { 0 };
        // The digits of an exponent, as in E12.4E3, are within the width.
        if letters.starts_with(['E', 'G']) && self.rest.starts_with(['E', 'e']) && self.eat('E') {
            self.number()?;
        }
        if self.rest.starts_with(char::is_alphanumeric) {
            return None;
        }
        Some(Step::Plain(match letters.as_str() {
            "T" => Edit::To(width),
            "TR" => Edit::Right(width),
            "TL" => Edit::Left(width),
            "NEWREC" => Edit::Down(width),
            "F" => return Some(Step::Scalable { width, decimals }),
            letters if !(self.is_data)(letters) => return None,
            letters if WHOLE_NUMBERS.contains(&letters) => Edit::Field { width, decimals: 0 },
            _ => Edit::Field { width, decimals },
        }))
    }
}
