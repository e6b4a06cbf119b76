//! From the evidence of a table's columns to the conversions that apply, and which of them are beyond doubt.

use super::conversion::{Conversion, Reading, Step};
use super::evidence::{Evidence, Numbers};
use super::missing::repeated_digits;
use super::number::{Mark, Printed, Style};
use crate::message::listed;

/// A code lies at least this many times as far from zero as any value on its side.
const FAR: f64 = 2.5;
/// At this distance, seeing it once is enough.
const VERY_FAR: f64 = 10.0;
/// So many numbers like `1,250`, and so many like `880` beside them, show that the mark groups digits.
const MANY: u64 = 8;
const SEVERAL: u64 = 3;
/// Three dots end a text that was cut short.
const FEWEST_LEADERS: usize = 4;

/// A conversion that applies to a column.
#[derive(Clone, Debug, PartialEq)]
pub struct Offer {
    pub step: Step,
    /// Such as "number with trailing minus".
    pub words: String,
    /// A cell, and what it would become.
    pub before: String,
    pub after: String,
    /// How many cells it would make empty.
    pub emptied: u64,
    /// Why the column does not prove it, if it does not.
    pub doubt: Option<&'static str>,
}

impl Offer {
    fn new(step: Step, words: String, before: &str, doubt: Option<&'static str>) -> Self {
        let after =
            Conversion::from_iter([step.clone()]).converted(before).unwrap_or_else(|| before.to_owned());
        Self { step, words, before: before.to_owned(), after, emptied: 0, doubt }
    }

    fn missing((code, count): &(String, u64), doubt: Option<&'static str>) -> Self {
        Self {
            emptied: *count,
            ..Self::new(Step::Missing(code.clone()), format!("{code} looks missing"), code, doubt)
        }
    }

    pub fn apply(&self, conversion: &mut Conversion) {
        conversion.add(self.step.clone());
    }
}

/// What the columns of a table show together.
#[derive(Clone, Debug)]
pub struct Neighbours {
    /// For each mark, whether some column can only be read with it.
    marks: [bool; 2],
    /// The missing codes that some column proves.
    codes: Vec<String>,
}

impl Neighbours {
    pub fn of(columns: &[Evidence]) -> Self {
        let proves =
            |mark: Mark| columns.iter().any(|column| column.marks() == [mark] && !column.is_unmarked());
        let mut neighbours = Self { marks: Mark::BOTH.map(proves), codes: Vec::new() };
        let proven = columns.iter().flat_map(|column| column.missing_codes(&neighbours));
        let mut codes: Vec<String> =
            proven.filter(|offer| offer.doubt.is_none()).map(|offer| offer.before).collect();
        codes.sort();
        codes.dedup();
        neighbours.codes = codes;
        neighbours
    }

    /// The one mark that the table uses.
    fn mark(&self) -> Option<Mark> {
        Mark::BOTH.into_iter().find(|&mark| self.marks[mark as usize]).filter(|_| self.marks != [true; 2])
    }
}

impl Evidence {
    /// Every conversion that applies, in order. `declared` is the reading that the user or a description gave.
    pub fn offers(&self, declared: Option<&Reading>, neighbours: &Neighbours) -> Vec<Offer> {
        let readings = match declared {
            Some(Reading::Text) => return Vec::new(),
            Some(Reading::Number(None)) => vec![self.declared_number(neighbours)],
            Some(Reading::Date(None)) => self.date_offers(true),
            Some(_) => Vec::new(),
            None => [self.number_offers(neighbours), self.date_offers(false)].concat(),
        };
        let is_dates = self.dates.iter().any(|dates| dates.count == self.values);
        let is_numbers = self.marks().iter().any(|&mark| !self.numbers(mark).are_codes());
        let mut offers = Vec::from_iter(self.leaders());
        if declared.is_some() || (self.values > 0 && (is_dates || is_numbers)) {
            offers.extend(self.fillers.0.iter().map(|filler| Offer::missing(filler, None)));
        }
        if declared.is_some() || is_numbers {
            offers.extend(self.missing_codes(neighbours));
        }
        offers.extend(readings);
        offers
    }

    /// The offer of a reading that only a description can tell.
    pub fn described_offer(&self, reading: &Reading) -> Offer {
        Offer::new(Step::Read(reading.clone()), "number with implied decimals".into(), &self.first, None)
    }

    fn is_unmarked(&self) -> bool {
        self.unmarked.count == self.values
    }

    /// The marks under which every value is a number. Where none is written, the point stands for both.
    fn marks(&self) -> Vec<Mark> {
        let holds =
            |&mark: &Mark| self.count_of(mark) == self.values && (mark == Mark::Point || !self.is_unmarked());
        let marks: Vec<Mark> = Mark::BOTH.into_iter().filter(holds).collect();
        self.mark_beside_grouping().filter(|_| marks.len() > 1).map_or(marks, |mark| vec![mark])
    }

    /// Where each number has three digits after its one mark: the decimal mark, if that one must be grouping.
    fn mark_beside_grouping(&self) -> Option<Mark> {
        let mark = Mark::BOTH.into_iter().find(|&mark| self.marked[mark as usize].decimals.is_empty())?;
        let grouped = self.numbers(mark);
        let is_point_currency =
            |(unit, _): &(String, u64)| ["$", "US$", "£", "¥", "₹"].contains(&unit.as_str());
        // Decimals would not always come in threes, or not at all.
        let is_mixed = self.marked[mark as usize].count >= MANY && self.unmarked.ordinary() >= SEVERAL;
        (is_mixed || (mark == Mark::Point && grouped.units.0.iter().any(is_point_currency))).then_some(mark)
    }

    fn leaders(&self) -> Option<Offer> {
        let (count, first, dots) = &self.led;
        let doubt = (count * 3 < self.values).then_some("may end in dots of its own");
        (*dots >= FEWEST_LEADERS).then(|| Offer::new(Step::DropLeaders, "dot leaders".into(), first, doubt))
    }

    fn number_offer(&self, mark: Mark, doubt: Option<&'static str>) -> Offer {
        let numbers = self.numbers(mark);
        let with = if numbers.style.is_empty() { "" } else { " with " };
        let words = format!("number{with}{}", listed(numbers.style.words(), ", "));
        let marked = self.marked.iter().find_map(|numbers| numbers.example.as_ref());
        let before = numbers.example.as_ref().or(marked).unwrap_or(&self.first);
        Offer::new(Step::Read(Reading::Number(Some(mark))), words, before, doubt)
    }

    /// With the mark that reads the most cells, or else that of the neighbours, or else the point.
    fn declared_number(&self, neighbours: &Neighbours) -> Offer {
        let rank = |&mark: &Mark| (self.count_of(mark), neighbours.mark().unwrap_or(Mark::Point) == mark);
        self.number_offer(Mark::BOTH.into_iter().max_by_key(rank).unwrap_or(Mark::Point), None)
    }

    fn number_offers(&self, neighbours: &Neighbours) -> Vec<Offer> {
        let mark = match (&self.marks()[..], neighbours.mark()) {
            ([], _) => return Vec::new(),
            (&[mark, ..], _) if self.numbers(mark).are_codes() => return Vec::new(),
            (&[mark], _) | (_, Some(mark)) => mark,
            (_, None) => {
                let offer = |mark| self.number_offer(mark, Some("can be read with either decimal mark"));
                return Mark::BOTH.map(offer).into();
            }
        };
        let numbers = self.numbers(mark);
        if numbers.style.is_empty() {
            return Vec::new();
        }
        let may_be_list = numbers.style == Style::DECIMAL_COMMA && neighbours.marks[Mark::Point as usize];
        let doubt = numbers.doubt().or(may_be_list.then_some("has a comma where other columns have a point"));
        vec![self.number_offer(mark, doubt)]
    }

    fn date_offers(&self, is_declared: bool) -> Vec<Offer> {
        let most =
            self.dates.iter().map(|dates| dates.count).max().filter(|_| is_declared).unwrap_or(self.values);
        let fitting =
            self.dates.iter().filter(|dates| dates.count == most && (is_declared || !dates.is_mistakable));
        let mut formats: Vec<&str> = fitting.map(|dates| &*dates.format).collect();
        formats.dedup_by_key(|format| format.replace("%B", "%b"));
        let offer = |format: &&str| {
            let doubt = match formats.len() {
                1 if is_declared => None,
                _ if format.contains("%y") => Some("has a year of two digits"),
                1 => None,
                _ => Some("may have the day or the month first"),
            };
            let step = Step::Read(Reading::Date(Some((*format).to_owned())));
            let kind = if format.starts_with("%I") || format.starts_with("%H") { "time" } else { "date" };
            Offer::new(step, format!("{kind} as {format}"), &self.first, doubt)
        };
        formats.iter().map(offer).collect()
    }

    /// The numbers like `-9999` that lie outside all others.
    fn missing_codes(&self, neighbours: &Neighbours) -> Vec<Offer> {
        let Some(&mark) = self.marks().first() else { return Vec::new() };
        let numbers = self.numbers(mark);
        let offer = |code: &(String, u64)| {
            let is_proven = numbers.is_missing(code)? || neighbours.codes.contains(&code.0);
            Some(Offer::missing(code, (!is_proven).then_some("may be a value or a missing code")))
        };
        numbers.codes.0.iter().filter_map(offer).collect()
    }
}

impl Numbers {
    /// How many are not like `-9999`.
    fn ordinary(&self) -> u64 {
        self.count - self.codes.0.iter().map(|(_, count)| count).sum::<u64>()
    }

    fn are_codes(&self) -> bool {
        self.style.contains(Style::ZERO_PADDED) || self.like_codes > 0
    }

    /// Such as the devices `253,0` and `0,20`. Decimals are printed all to one length, or without closing zeros.
    fn may_be_pairs(&self) -> bool {
        let is_ragged = !self.decimals.is_one_value() && self.ending_in_0 > 0;
        let is_one_code = self.extent.is_one_value() && self.count > 1;
        self.style == Style::DECIMAL_COMMA && self.with_leading_minus == 0 && (is_ragged || is_one_code)
    }

    /// Why these may not be the plain quantities that they parse as.
    fn doubt(&self) -> Option<&'static str> {
        /// Such as `123 456 789`.
        const SHORTEST_GROUPED_CODE: f64 = 11.0;
        let is_amount = self.style.intersects(Style::CURRENCY | Style::GROUPED);
        let is_signed_twice =
            self.with_leading_minus > 0 && self.style.intersects(Style::PARENTHESES | Style::TRAILING_SIGN);
        let is_all_signed = self.oddly_signed == self.ordinary() && !is_amount;
        let has_one_length = self.lengths.is_one_value() && self.lengths.least >= SHORTEST_GROUPED_CODE;
        let has_commas = self.example.as_ref().is_some_and(|example| example.contains(','));
        match &self.units.0[..] {
            [_, _, ..] => Some("is one of several currencies or units"),
            [(unit, count)] if unit == "%" && *count < self.ordinary() => {
                Some("stands among numbers that are no percentages")
            }
            _ if self.may_be_pairs() => Some("may be two numbers with a comma between them"),
            _ if is_signed_twice => Some("stands among numbers with a leading minus"),
            _ if is_all_signed && (self.decimals.is_empty() || self.style.contains(Style::PARENTHESES)) => {
                Some("has marks that may be no sign, since every value has them")
            }
            _ if self.style == Style::GROUPED
                && self.decimals.is_empty()
                && has_one_length
                && !has_commas =>
            {
                Some("may be a code, since all have one length")
            }
            _ => None,
        }
    }

    /// Whether one of the codes is beyond doubt a missing value. `None` if it lies among the others.
    pub fn is_missing(&self, (code, count): &(String, u64)) -> Option<bool> {
        let number = Printed::with_either_mark(code.as_bytes())?;
        let is_outside = !(self.extent.least..=self.extent.greatest).contains(&number.value());
        is_outside.then(|| self.proves_missing(&number, *count))
    }

    /// Whether a number outside all others, seen `count` times, is too far from them to be one of them.
    fn proves_missing(&self, code: &Printed, count: u64) -> bool {
        let (size, digits) = (code.value().abs(), repeated_digits(code).unwrap_or(0));
        let (least, greatest) = (self.extent.least, self.extent.greatest);
        let is_money = self.style.intersects(Style::CURRENCY | Style::CREDIT)
            || (code.fraction == b"99" && self.ending_in_99 * 5 >= self.ordinary());
        let is_beyond = |times: f64| size >= times * least.abs().max(greatest.abs());
        let is_unlike_refund = (count > 1 && size >= 99.0) || (size >= 999.0 && code.fraction != b"99");
        match code.is_negative {
            _ if is_money => false,
            true if self.ordinary() == 0 => digits >= 4,
            true if digits >= 3 => {
                (least >= 0.0 || size >= FAR * -least) && (is_beyond(FAR) || is_unlike_refund)
            }
            true => count > 1 && (least >= 0.0 || is_beyond(FAR)),
            false if self.ordinary() == 0 => false,
            false if count > 1 => is_beyond(FAR),
            false => is_beyond(VERY_FAR) && !code.fraction.is_empty(),
        }
    }
}
