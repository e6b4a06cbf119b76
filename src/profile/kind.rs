//! The kind and shape of one cell.

use crate::value::{Evidence, Mark, Moment, Printed, Style};
use regex::Regex;
use std::sync::LazyLock;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    Integer,
    Decimal,
    Date,
    Time,
    Code,
    Text,
    #[default]
    Empty,
}

const TIME: &str = r"[0-9]{1,2}:[0-5][0-9](:[0-6][0-9])?([.,][0-9]+)? ?([ap]m|z|[+-][0-9:]{2,5})?";
const MONTH: &str = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*";

static DATE_OR_TIME: LazyLock<[Regex; 2]> = LazyLock::new(|| {
    let numeric = "[0-9]{4}[-/.][01]?[0-9][-/.][0-3]?[0-9]|[0-3]?[0-9][-/.][0-3]?[0-9][-/.]([0-9]{2}){1,2}";
    let named = format!("[0-3]?[0-9][- ]?{MONTH}[- ]?[0-9]{{0,4}}|{MONTH} *[0-3]?[0-9](,? [0-9]{{4}})?");
    [format!("(?i-u)^({numeric}|{named})([ t]+{TIME})?$"), format!("(?i-u)^{TIME}$")]
        .map(|pattern| Regex::new(&pattern).expect("a fixed pattern"))
});

impl Kind {
    pub const FILLED: [Kind; 6] =
        [Self::Integer, Self::Decimal, Self::Date, Self::Time, Self::Code, Self::Text];

    #[inline]
    pub fn of_number(number: &Printed) -> Self {
        let has_point = !number.fraction.is_empty() || number.style.contains(Style::BARE_POINT);
        if has_point || !number.exponent.is_empty() { Self::Decimal } else { Self::Integer }
    }

    pub fn of_moment(moment: &Moment) -> Self {
        if moment.date.is_some() { Self::Date } else { Self::Time }
    }

    /// Of a cell that was not read as a number or a moment. It may still look like one, as `Jan 5` and `36:10` do.
    pub fn of_text(cell: &str) -> Self {
        let has = |wanted: u8| cell.bytes().any(|byte| byte == wanted);
        let has_digit = cell.bytes().any(|byte| byte.is_ascii_digit());
        let is_short_capitals = || cell.len() <= 4 && cell.is_ascii() && !cell.contains(char::is_lowercase);
        // This spares most codes the patterns.
        let starts_well = || {
            cell.as_bytes()[0].is_ascii_digit() || cell.bytes().take(3).all(|byte| byte.is_ascii_alphabetic())
        };
        let matches = |pattern: usize| has_digit && starts_well() && DATE_OR_TIME[pattern].is_match(cell);
        match cell {
            "" => Self::Empty,
            _ if has(b':') && matches(1) => Self::Time,
            _ if matches(0) => Self::Date,
            _ if !has(b' ') && (has_digit || is_short_capitals()) => Self::Code,
            _ => Self::Text,
        }
    }

    /// Whole numbers may stand among decimals, and codes among text.
    pub fn admits(self, cell: Self) -> bool {
        self == cell || matches!((self, cell), (Self::Decimal, Self::Integer) | (Self::Text, Self::Code))
    }

    pub fn is_number(self) -> bool {
        matches!(self, Self::Integer | Self::Decimal)
    }

    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

/// How the cells of one column are read, as far as a sample of them shows.
#[derive(Clone, Debug, Default)]
pub struct Reader {
    prefers_comma: bool,
    /// Those that its dates and times may have.
    pub formats: Vec<String>,
}

impl Reader {
    pub fn of<'a>(cells: impl Iterator<Item = &'a [u8]>) -> Self {
        let mut evidence = Evidence::default();
        evidence.add(cells, true);
        // Times of one width are in order as text, and are slow to read.
        let is_wanted = |format: &String| !format.starts_with("%H") || evidence.first.find(':') == Some(1);
        let common = evidence.dates.iter().filter(|dates| dates.count * 2 > evidence.values);
        Self {
            prefers_comma: evidence.count_of(Mark::Comma) > evidence.count_of(Mark::Point),
            formats: common.map(|dates| dates.format.clone()).filter(is_wanted).collect(),
        }
    }

    /// With its nearest float.
    #[inline]
    pub fn number<'a>(&self, cell: &'a str) -> Option<(Printed<'a>, f64)> {
        let with_comma = self.prefers_comma.then(|| Printed::parse(cell.as_bytes(), Mark::Comma)).flatten();
        let number = with_comma.or_else(|| Printed::with_either_mark(cell.as_bytes()))?;
        let is_code = number.style.contains(Style::FORTRAN) && number.fraction.is_empty();
        Some((number, number.value())).filter(|(_, value)| !is_code && value.is_finite())
    }

    pub fn kind(&self, cell: &str) -> Kind {
        let moment = || self.formats.iter().find_map(|format| Moment::parse(cell.as_bytes(), format));
        let read = self.number(cell).map(|(number, _)| Kind::of_number(&number));
        read.or_else(|| moment().as_ref().map(Kind::of_moment)).unwrap_or_else(|| Kind::of_text(cell))
    }
}

/// Digits as 9, capitals as A, other letters as a.
#[inline]
pub fn write_shape(cell: &str, shape: &mut Vec<u8>) {
    const LONGEST: usize = 32;
    let sort_ascii = |byte: u8| match byte {
        b'0'..=b'9' => b'9',
        b'A'..=b'Z' => b'A',
        b'a'..=b'z' => b'a',
        _ => byte,
    };
    let sort = |c: char| match c {
        _ if c.is_ascii() => sort_ascii(c as u8).into(),
        _ if c.is_uppercase() => 'A',
        _ if c.is_alphabetic() => 'a',
        _ => c,
    };
    shape.clear();
    if cell.len() <= LONGEST && cell.is_ascii() {
        return shape.extend(cell.bytes().map(sort_ascii));
    }
    for c in cell.chars().take(LONGEST).map(sort).chain(cell.chars().nth(LONGEST).map(|_| '…')) {
        shape.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes());
    }
}

pub fn shape_of(cell: &str) -> String {
    let mut shape = Vec::new();
    write_shape(cell, &mut shape);
    String::from_utf8_lossy(&shape).into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_have_the_kinds_a_reader_would_give() {
        let cells = [
            "001",
            "-2.9254",
            "08.11.10",
            "03JAN1990",
            "2024-01-05T10:00:00Z",
            "14:57:17",
            "AB0912040885-0",
            "probe on",
        ];
        let kinds = ["integer", "decimal", "date", "date", "date", "time", "code", "text"];
        assert_eq!(cells.map(|cell| Reader::default().kind(cell).name()), kinds);
    }
}
