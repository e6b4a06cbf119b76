//! What the cells of one column show of their kind, in bounded memory. The evidence of parts merges.

use super::date::{self, Moment};
use super::missing::{is_filler, repeated_digits, without_leaders};
use super::number::{Mark, Printed, Style};

/// A column with more kinds of filler, or of likely codes, than this has values that only look like them.
const MOST_CODES: usize = 12;
/// As many formats are followed in a column that was declared to be dates.
const MOST_FORMATS: usize = 12;

fn text_of(cell: &[u8]) -> String {
    String::from_utf8_lossy(cell).into_owned()
}

/// A few texts, each with how often it was seen.
#[derive(Clone, Debug, Default)]
pub struct Counts(pub Vec<(String, u64)>);

impl Counts {
    /// Returns whether there was room.
    pub fn add(&mut self, text: &[u8], count: u64) -> bool {
        let has_room = self.0.len() < MOST_CODES;
        match self.0.iter_mut().find(|(known, _)| known.as_bytes() == text) {
            Some((_, total)) => *total += count,
            None if has_room => self.0.push((text_of(text), count)),
            None => return false,
        }
        true
    }

    /// Returns those for which there was no room.
    pub fn merge(&mut self, other: &Self) -> Vec<(String, u64)> {
        other.0.iter().filter(|(text, count)| !self.add(text.as_bytes(), *count)).cloned().collect()
    }
}

/// The least and greatest of some numbers.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub least: f64,
    pub greatest: f64,
}

impl Default for Extent {
    fn default() -> Self {
        Self { least: f64::INFINITY, greatest: f64::NEG_INFINITY }
    }
}

impl Extent {
    pub fn is_empty(self) -> bool {
        self.least > self.greatest
    }

    pub fn is_one_value(self) -> bool {
        self.least == self.greatest
    }

    #[inline]
    fn cover(&mut self, least: f64, greatest: f64) {
        *self = Self { least: self.least.min(least), greatest: self.greatest.max(greatest) };
    }
}

/// The cells that are numbers under one decimal mark.
#[derive(Clone, Debug, Default)]
pub struct Numbers {
    pub count: u64,
    pub style: Style,
    pub units: Counts,
    /// Those like `-9999`, which the other figures leave out.
    pub codes: Counts,
    pub extent: Extent,
    pub lengths: Extent,
    /// How many digits follow the mark, where there is one.
    pub decimals: Extent,
    pub ending_in_0: u64,
    pub ending_in_99: u64,
    pub with_leading_minus: u64,
    /// In parentheses, or with a sign after them or a plus before.
    pub oddly_signed: u64,
    /// Such as `2E5` and `10.100.200.250`.
    pub like_codes: u64,
    /// The first that is not plain.
    pub example: Option<String>,
}

impl Numbers {
    /// Adds `count` cells of one text, whose nearest float is `value`. False if they were set aside as codes.
    #[inline]
    pub fn add(&mut self, cell: &[u8], number: &Printed, value: f64, count: u64) -> bool {
        self.count += count;
        if repeated_digits(number).is_some() && self.codes.add(cell, count) {
            return false;
        }
        self.extent.cover(value, value);
        self.lengths.cover(cell.len() as f64, cell.len() as f64);
        if let [.., last] = number.fraction {
            self.decimals.cover(number.fraction.len() as f64, number.fraction.len() as f64);
            self.ending_in_0 += count * u64::from(*last == b'0');
        }
        self.ending_in_99 += count * u64::from(number.fraction == b"99");
        self.with_leading_minus += count * u64::from(cell[0] == b'-');
        self.like_codes += count * u64::from(!number.exponent.is_empty() && is_like_code(cell, number));
        if !number.style.is_empty() {
            self.add_style(cell, number, count);
        }
        true
    }

    fn add_style(&mut self, cell: &[u8], number: &Printed, count: u64) {
        self.style |= number.style;
        self.oddly_signed += count
            * u64::from(number.style.intersects(Style::PARENTHESES | Style::TRAILING_SIGN | Style::PLUS));
        self.like_codes += count * u64::from(number.style == Style::GROUPED && is_address(cell));
        if !number.unit.is_empty() {
            self.units.add(number.unit, count);
        }
        self.example.get_or_insert_with(|| text_of(cell));
    }

    /// Returns the codes for which there was no room.
    pub fn merge(&mut self, other: &Self) -> Vec<(String, u64)> {
        self.count += other.count;
        self.style |= other.style;
        self.units.merge(&other.units);
        self.extent.cover(other.extent.least, other.extent.greatest);
        self.lengths.cover(other.lengths.least, other.lengths.greatest);
        self.decimals.cover(other.decimals.least, other.decimals.greatest);
        self.ending_in_0 += other.ending_in_0;
        self.ending_in_99 += other.ending_in_99;
        self.with_leading_minus += other.with_leading_minus;
        self.oddly_signed += other.oddly_signed;
        self.like_codes += other.like_codes;
        self.example = self.example.take().or_else(|| other.example.clone());
        self.codes.merge(&other.codes)
    }
}

/// Without a point or a sign, an exponent's letter is as likely part of a code.
fn is_like_code(cell: &[u8], number: &Printed) -> bool {
    !cell.contains(&b'.') && number.fraction.is_empty() && number.exponent[0].is_ascii_digit()
}

fn is_address(cell: &[u8]) -> bool {
    cell.len() > 12 && str::from_utf8(cell).is_ok_and(|text| text.parse::<std::net::Ipv4Addr>().is_ok())
}

/// The cells that are dates under one format.
#[derive(Clone, Debug)]
pub struct Dates {
    pub format: String,
    pub count: u64,
    /// Whether one of them could be something else, such as a version.
    pub is_mistakable: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Evidence {
    /// The cells that are neither empty nor fillers, and the first of them.
    pub values: u64,
    pub first: String,
    pub fillers: Counts,
    /// Those with no point and no comma, and the others under each [`Mark`].
    pub unmarked: Numbers,
    pub marked: [Numbers; 2],
    pub dates: Vec<Dates>,
    /// The cells with dot leaders, the first of them, and the most dots in one.
    pub led: (u64, String, usize),
}

impl Evidence {
    /// Adds some cells of a column. Unless it `is_declared` to be numbers or dates, a reading is given up at the
    /// first cell that it fails on.
    pub fn add<'a>(&mut self, cells: impl Iterator<Item = &'a [u8]>, is_declared: bool) {
        let (mut last_date, mut is_text) = ((&[][..], Vec::new()), false);
        for cell in cells.map(<[u8]>::trim_ascii).filter(|cell| !cell.is_empty()) {
            let (text, dots) = without_leaders(cell);
            if dots > 0 {
                self.add_leaders((1, &text_of(cell), dots));
            }
            if !text[text.len() - 1].is_ascii_digit() && is_filler(text) && self.fillers.add(text, 1) {
                continue;
            }
            if is_text {
                self.values += 1;
                continue;
            }
            if self.values == 0 {
                self.first = text_of(text);
            }
            self.add_number(text, is_declared);
            if is_declared || self.values == 0 || !self.dates.is_empty() {
                self.add_date(text, is_declared, &mut last_date);
            }
            self.values += 1;
            is_text = !is_declared
                && self.dates.is_empty()
                && Mark::BOTH.iter().all(|&mark| self.count_of(mark) < self.values);
        }
    }

    #[inline]
    fn add_number(&mut self, text: &[u8], is_declared: bool) {
        let holds = Mark::BOTH.map(|mark| is_declared || self.count_of(mark) == self.values);
        if holds == [false; 2] {
            return;
        }
        if !text.iter().any(|byte| matches!(byte, b'.' | b',')) {
            return Printed::parse(text, Mark::Point)
                .iter()
                .for_each(|number| _ = self.unmarked.add(text, number, number.value(), 1));
        }
        for mark in Mark::BOTH.into_iter().filter(|&mark| holds[mark as usize]) {
            Printed::parse(text, mark)
                .iter()
                .for_each(|number| _ = self.marked[mark as usize].add(text, number, number.value(), 1));
        }
    }

    /// `last` is the cell before and which formats fitted it, since dates come in runs.
    fn add_date<'a>(&mut self, text: &'a [u8], is_declared: bool, last: &mut (&'a [u8], Vec<bool>)) {
        if last.0 != text || last.1.len() != self.dates.len() {
            last.0 = text;
            last.1.clear();
            last.1.extend(self.dates.iter().map(|dates| Moment::parse(text, &dates.format).is_some()));
        }
        if (self.values == 0 || is_declared) && !last.1.contains(&true) && self.dates.len() < MOST_FORMATS {
            let new = date::formats_of(text).into_iter().map(|format| Dates {
                format,
                count: 0,
                is_mistakable: false,
            });
            self.dates.extend(new);
            last.1.resize(self.dates.len(), true);
        }
        for (dates, _) in self.dates.iter_mut().zip(&last.1).filter(|(_, fits)| **fits) {
            dates.count += 1;
            dates.is_mistakable |= !date::is_unmistakable(text, &dates.format);
        }
        if !is_declared {
            self.dates.retain(|dates| dates.count > self.values);
        }
    }

    fn add_leaders(&mut self, (count, first, dots): (u64, &str, usize)) {
        if self.led.0 == 0 {
            first.clone_into(&mut self.led.1);
        }
        (self.led.0, self.led.2) = (self.led.0 + count, self.led.2.max(dots));
    }

    /// How many cells are numbers under a mark.
    #[inline]
    pub fn count_of(&self, mark: Mark) -> u64 {
        self.unmarked.count + self.marked[mark as usize].count
    }

    pub fn numbers(&self, mark: Mark) -> Numbers {
        let mut all = self.marked[mark as usize].clone();
        all.merge(&self.unmarked);
        all
    }

    /// Adds the evidence of the cells that follow.
    pub fn merge(&mut self, later: &Self) {
        if self.values == 0 {
            self.first.clone_from(&later.first);
        }
        self.values += later.values;
        self.fillers.merge(&later.fillers);
        self.unmarked.merge(&later.unmarked);
        self.marked.iter_mut().zip(&later.marked).for_each(|(own, later)| _ = own.merge(later));
        self.add_leaders((later.led.0, &later.led.1, later.led.2));
        for dates in &later.dates {
            let has_room = self.dates.len() < MOST_FORMATS;
            match self.dates.iter_mut().find(|known| known.format == dates.format) {
                Some(known) => {
                    known.count += dates.count;
                    known.is_mistakable |= dates.is_mistakable;
                }
                None if has_room => self.dates.push(dates.clone()),
                None => {}
            }
        }
    }
}
