//! Dates and times: reading one by a format, and the formats that one may have.

use super::number::take_digits;
use jiff::civil::{Date, Time};
use jiff::fmt::strtime::BrokenDownTime;
use jiff::tz::Offset;
use std::io::Write;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
/// No date is longer, so longer text is not looked at.
const LONGEST: usize = 48;

/// What a cell tells of a date, a time or both.
pub struct Moment {
    has_day: bool,
    nanoseconds: Option<i32>,
    offset: Option<Offset>,
    /// The day is the first of the month where none is given.
    pub date: Option<Date>,
    pub time: Option<Time>,
}

impl Moment {
    /// `None` if any part that was read could not be written again.
    #[inline]
    pub fn parse(text: &[u8], format: &str) -> Option<Self> {
        match padded_date(text, format.as_bytes()) {
            None => Self::parse_any(text, format),
            date => Some(Self { has_day: true, nanoseconds: None, offset: None, date, time: None }),
        }
    }

    fn parse_any(text: &[u8], format: &str) -> Option<Self> {
        let parts = BrokenDownTime::parse(format, text).ok()?;
        let date = match (parts.year(), parts.month(), parts.day()) {
            (None, None, None) if parts.iso_week().is_none() && parts.day_of_year().is_none() => None,
            (Some(year), Some(month), None) if parts.hour().is_none() => {
                Some(Date::new(year, month, 1).ok()?)
            }
            _ => Some(parts.to_date().ok()?),
        };
        let has_time = parts.hour().or(parts.minute()).or(parts.second()).is_some();
        let time = if has_time { Some(parts.to_time().ok()?) } else { None };
        // `%Y` would take the 25 of 2025 for the year 25, and a leap second would become the one before it.
        let is_altered = date.is_some_and(|date| date.year() < 1000)
            || (parts.second() == Some(59) && memchr::memmem::find(text, b":60").is_some());
        let has_day = parts.day().is_some() || parts.month().is_none();
        let moment =
            Self { has_day, nanoseconds: parts.subsec_nanosecond(), offset: parts.offset(), date, time };
        ((date.is_some() || has_time) && !is_altered).then_some(moment)
    }

    /// A number by which moments of one format compare.
    pub fn seconds(&self) -> f64 {
        let moment = self.date.unwrap_or_default().to_datetime(self.time.unwrap_or_default());
        moment.duration_since(Default::default()).as_secs_f64()
    }

    /// Appends it in ISO 8601. `text` is what it was read from, whose decimals of a second it keeps.
    pub fn write(&self, text: &[u8], out: &mut Vec<u8>) {
        if let Some(date) = self.date {
            let year = date.year();
            push_pairs(&[(year / 100) as i8], b'-', out);
            push_pairs(
                &[(year % 100) as i8, date.month(), date.day()][..2 + usize::from(self.has_day)],
                b'-',
                out,
            );
        }
        let Some(time) = self.time else { return };
        out.extend(self.date.map(|_| b'T'));
        push_pairs(&[time.hour(), time.minute(), time.second()], b':', out);
        if let Some(nanoseconds) = self.nanoseconds {
            let digits = format!("{nanoseconds:09}");
            let places = decimals_of_second(text).max(digits.trim_end_matches('0').len()).clamp(1, 9);
            let _ = write!(out, ".{}", &digits[..places]);
        }
        if let Some(offset) = self.offset {
            out.push(if offset.is_negative() { b'-' } else { b'+' });
            let minutes = offset.seconds().abs() / 60;
            push_pairs(&[(minutes / 60) as i8, (minutes % 60) as i8], b':', out);
        } else if [&b"Z"[..], b"UTC", b"GMT"].iter().any(|zone| text.ends_with(zone)) {
            out.push(b'Z');
        }
    }
}

/// Reads the commonest dates, of ten characters in digits, several times as fast as a format is followed.
#[inline]
fn padded_date(text: &[u8], format: &[u8]) -> Option<Date> {
    let (text, &[b'%', first, mark, b'%', second, next_mark, b'%', third]) =
        (<&[u8; 10]>::try_from(text).ok()?, format)
    else {
        return None;
    };
    let (year, month, day, marks) = match &[first, second, third] {
        b"Ymd" => (0, 5, 8, [4, 7]),
        b"dmY" => (6, 3, 0, [2, 5]),
        b"mdY" => (6, 0, 3, [2, 5]),
        _ => return None,
    };
    let number = |start: usize, digits: usize| {
        text[start..start + digits]
            .iter()
            .try_fold(0, |sum, byte| byte.is_ascii_digit().then(|| sum * 10 + i16::from(byte - b'0')))
    };
    let is_shaped = marks.map(|at| text[at]) == [mark, next_mark] && text[year] != b'0';
    Date::new(number(year, 4)?, number(month, 2)? as i8, number(day, 2)? as i8).ok().filter(|_| is_shaped)
}

fn push_pairs(numbers: &[i8], between: u8, out: &mut Vec<u8>) {
    for &number in numbers {
        out.extend_from_slice(&[b'0' + number as u8 / 10, b'0' + number as u8 % 10, between]);
    }
    out.pop();
}

fn decimals_of_second(text: &[u8]) -> usize {
    let start = text.windows(4).position(|run| run[0] == b':' && matches!(run[3], b'.' | b','));
    start.map_or(0, |start| take_digits(&text[start + 4..]).0.len())
}

/// Whether a format gives a whole date or a time, tried on a moment that it prints itself.
pub fn is_usable(format: &str) -> bool {
    let moment =
        jiff::civil::date(2001, 2, 3).at(4, 5, 6, 700_000_000).to_zoned_datetime(jiff::tz::TimeZone::UTC);
    let printed = moment.and_then(|moment| jiff::fmt::strtime::format(format, &moment));
    printed.is_ok_and(|text| Moment::parse(text.as_bytes(), format).is_some())
}

/// The formats under which `text` is a date or time, with the day before the month first.
pub fn formats_of(text: &[u8]) -> Vec<String> {
    let text = str::from_utf8(text).ok().filter(|text| text.len() <= LONGEST);
    let mut formats = text.and_then(Outline::of).map_or(Vec::new(), |outline| outline.formats());
    formats.retain(|format| text.is_some_and(|text| Moment::parse(text.as_bytes(), format).is_some()));
    formats
}

/// Whether nothing but a date or time of day is written this way, unlike `20250131`, `2024.1.5` or `0:07`.
pub fn is_unmistakable(text: &[u8], format: &str) -> bool {
    let is_dotted = format.starts_with("%Y.") || (format.contains("%y") && format.contains('.'));
    let is_padded = || text.split(|byte| !byte.is_ascii_digit()).take(3).all(|digits| digits.len() != 1);
    !format.starts_with("%Y%m") && !format.starts_with("%H") && (!is_dotted || is_padded())
}

/// A format with the parts of its date left open.
#[derive(Default)]
struct Outline {
    /// With a [`SLOT`] for each open part.
    format: String,
    /// How many digits each has, or `None` for the name of a month.
    slots: Vec<Option<usize>>,
}

const SLOT: &str = "\0";

impl Outline {
    fn of(mut text: &str) -> Option<Self> {
        let mut outline = Self::default();
        while let Some(first) = text.chars().next() {
            text = match first {
                '0'..='9' => outline.take_number(text),
                'a'..='z' | 'A'..='Z' => outline.take_word(text)?,
                '+' | '-' if outline.format.contains("%M") && matches!(text.len(), 5 | 6) => {
                    outline.format += if text.contains(':') { "%:z" } else { "%z" };
                    ""
                }
                ' ' => {
                    outline.format.push(' ');
                    text.trim_start_matches(' ')
                }
                '-' | '/' | '.' | ',' | ':' | '_' => {
                    outline.format.push(first);
                    &text[1..]
                }
                _ => return None,
            };
        }
        Some(outline)
    }

    fn take_number<'a>(&mut self, text: &'a str) -> &'a str {
        let skip_digits = |text: &'a str| text.trim_start_matches(|c: char| c.is_ascii_digit());
        let mut rest = skip_digits(text);
        let digits = text.len() - rest.len();
        if digits > 2 || !rest.starts_with(':') {
            self.slots.push(Some(digits));
            self.format += SLOT;
            return rest;
        }
        self.format += "%H:%M";
        rest = skip_digits(&rest[1..]);
        if let Some(after) = rest.strip_prefix(':').map(skip_digits) {
            self.format += if after.starts_with(',') { ":%S,%f" } else { ":%S%.f" };
            rest = after.strip_prefix(['.', ',']).map_or(after, skip_digits);
        }
        rest
    }

    fn take_word<'a>(&mut self, text: &'a str) -> Option<&'a str> {
        let (word, rest) = text.split_at(text.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(text.len()));
        let lower = word.to_ascii_lowercase();
        let is_among = |names: &[&str]| names.iter().any(|name| *name == lower || name[..3] == lower);
        match word {
            "T" | "Z" | "UTC" | "GMT" => self.format += word,
            _ if matches!(&*lower, "am" | "pm") => self.format = self.format.replace("%H", "%I") + "%p",
            _ if is_among(&WEEKDAYS) => self.format += if word.len() == 3 { "%a" } else { "%A" },
            _ if is_among(&MONTHS) => {
                self.slots.push(None);
                self.format += SLOT;
            }
            _ => return None,
        }
        Some(rest)
    }

    /// The orders in which the open parts may stand.
    fn orders(&self) -> &'static [&'static [&'static str]] {
        match self.slots[..] {
            [] => &[&[]],
            [Some(8)] => &[&["%Y%m%d"]],
            [None, Some(4)] => &[&["%b", "%Y"]],
            [Some(4), None, Some(_)] => &[&["%Y", "%b", "%d"]],
            [Some(4), Some(_), Some(_)] => &[&["%Y", "%m", "%d"]],
            [Some(_), None, Some(4)] => &[&["%d", "%b", "%Y"]],
            [Some(_), None, Some(2)] => &[&["%d", "%b", "%y"], &["%y", "%b", "%d"]],
            [None, Some(_), Some(4)] => &[&["%b", "%d", "%Y"]],
            [None, Some(_), Some(2)] => &[&["%b", "%d", "%y"]],
            [Some(_), Some(_), Some(4)] => &[&["%d", "%m", "%Y"], &["%m", "%d", "%Y"]],
            [Some(1 | 2), Some(_), Some(2)] => {
                &[&["%d", "%m", "%y"], &["%m", "%d", "%y"], &["%y", "%m", "%d"]]
            }
            _ => &[],
        }
    }

    fn formats(&self) -> Vec<String> {
        let filled = |order: &&[&str]| {
            order.iter().fold(self.format.clone(), |format, part| format.replacen(SLOT, part, 1))
        };
        // "May" is both the short name and the long one.
        let with_long_name = |format: String| {
            let long = format.contains("%b").then(|| format.replace("%b", "%B"));
            [format].into_iter().chain(long)
        };
        self.orders().iter().map(filled).flat_map(with_long_name).collect()
    }
}
