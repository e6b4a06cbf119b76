//! Where the fields of records without gaps start, from how the characters at each position behave down the rows.

mod column;
mod features;

use super::body::covering;
use crate::detect::forest::{self, Features, mean, share_of};
use crate::detect::sheet::spread;
use crate::parallel;
use crate::text::{Span, cuts_word, inked, number::Number, word_at};
use column::{Column, describe_step};

/// Real records have more fields than the invented ones that the model also learns from. In cross-validation,
/// most positions that it scores above this are boundaries, and most below are not.
const LIKELY: f32 = 0.3;
const PLAUSIBLE: f32 = 0.1;

const MOST_ROWS: usize = 120;
const FEW_ROWS: usize = 24;
const LONGEST_NUMBER: usize = 24;
/// Beyond this, a record is left in one piece.
const MOST_POSITIONS: usize = 4_000;

/// The likely cuts of rows that may be packed records, and how much speaks for that.
pub struct Packing {
    pub cuts: Vec<usize>,
    /// The sum of the chances of the cuts that go through text in most rows, and that as a share of all cuts.
    pub touching: f32,
    pub touching_share: f32,
}

pub fn packing(rows: &[&[u8]]) -> Option<Packing> {
    /// With no more cuts inside words, or no greater a share, the rows are a table with some long values.
    const FEWEST_TOUCHING: f32 = 1.5;
    const LEAST_SHARE: f32 = 0.1;
    let records = may_be_packed(rows).then(|| Records::new(rows))?;
    let likely: Vec<(usize, f32)> = records.chances().into_iter().filter(|it| it.1 > LIKELY).collect();
    let touches = |cut: usize| share_of(&records.rows, |row| cuts_word(row, cut));
    let touching: f32 = likely.iter().map(|&(cut, chance)| chance * touches(cut).sqrt()).sum();
    let touching_share = touching / likely.len() as f32;
    let cuts = likely.iter().map(|&(cut, _)| records.with_room(cut)).collect();
    (touching > FEWEST_TOUCHING && touching_share > LEAST_SHARE).then_some(Packing {
        cuts,
        touching,
        touching_share,
    })
}

/// Whether the rows have a run of characters that is too long, and too full of digits or capitals, for most single values.
fn may_be_packed(rows: &[&[u8]]) -> bool {
    const LONG: usize = 9;
    const DIGITS: usize = 8;
    let is_long = |run: &[u8]| {
        let digits = run.iter().filter(|byte| byte.is_ascii_digit()).count();
        run.len() >= LONG
            && !is_decimal(run)
            && (digits >= DIGITS || (digits > 0 && run.len() >= DIGITS + LONG))
    };
    let has_long_run = |row: &[u8]| row.split(|byte| *byte == b' ' || byte.is_ascii_lowercase()).any(is_long);
    rows.len() > 1 && share_of(spread(rows, 16), has_long_run) > 0.5
}

/// Whether a word is one number with a point, of no more digits than a program prints.
fn is_decimal(word: &[u8]) -> bool {
    word.len() < LONGEST_NUMBER && word.contains(&b'.') && Number::parse(word).is_some()
}

/// The positions at which a cut is plausible, judged by the characters alone.
pub fn plausible_cuts(rows: &[&[u8]]) -> Vec<usize> {
    Records::new(rows).chances().into_iter().filter(|it| it.1 >= PLAUSIBLE).map(|(cut, _)| cut).collect()
}

pub struct Records<'a> {
    rows: Vec<&'a [u8]>,
    columns: Vec<Column>,
    /// The features of the step from each position to the next.
    steps: Vec<Features>,
    /// What the whole record is made of.
    style: Features,
    /// The length of a group of fields that repeats, if one does.
    period: Option<usize>,
}

impl<'a> Records<'a> {
    pub fn new(rows: &[&'a [u8]]) -> Self {
        let rows = covering(rows, MOST_ROWS);
        let width = rows.iter().map(|row| row.len()).max().unwrap_or(0).min(MOST_POSITIONS);
        let column =
            |at: usize| Column::new(rows.iter().map(|row| row.get(at).copied().unwrap_or(b' ')).collect());
        let columns: Vec<Column> = (0..width).map(column).collect();
        let steps = columns.windows(2).map(|pair| describe_step(&pair[0], &pair[1])).collect();
        let (mut style, inked) = (Features::default(), || columns.iter().filter(|it| !it.is_blank()));
        style.of("record").add("letters", mean(inked().map(|it| it.letters)));
        style.add("points", mean(inked().map(|it| it.points)));
        style.add("zeros", mean(inked().map(|it| it.zeros)));
        style.add("blanks", mean(inked().map(|it| it.blanks)));
        style.add("entropy", mean(inked().map(|it| it.entropy)));
        Self { period: period(&columns), rows, columns, steps, style }
    }

    pub fn starts(&self) -> impl Iterator<Item = usize> {
        (0..self.columns.len()).filter(|&at| !self.columns[at].is_blank()).skip(1)
    }

    /// Each position at which some row has text, but for the first, with the chance that a field starts there.
    fn chances(&self) -> Vec<(usize, f32)> {
        let mut own = vec![None; self.columns.len()];
        let starts: Vec<usize> = self.starts().filter(|&at| !self.is_inside_number(at)).collect();
        let chances = parallel::map(&starts, |&at| forest::PACKED.chance(&self.features(at)));
        starts.iter().zip(chances).for_each(|(&at, chance)| own[at] = Some(chance));
        // Where a group of fields repeats, a position shares the evidence of its likes in the other groups.
        starts.into_iter().map(|at| (at, mean(self.likes(at).filter_map(|like| own[like])))).collect()
    }

    /// A number grows to the left, so the blanks between it and another number are its own.
    fn with_room(&self, start: usize) -> usize {
        let end = self.columns[..start].iter().rposition(|it| !it.is_blank()).map_or(start, |last| last + 1);
        let is_number = |column: &Column| column.letters == 0.0;
        if is_number(&self.columns[start]) && self.columns[end - 1].digits == 1.0 { end } else { start }
    }

    /// Whether the text before a position is nearly always the start of a number that goes on.
    fn is_inside_number(&self, at: usize) -> bool {
        let is_inside = |row: &[u8]| {
            let is_exponent = |from: usize| {
                matches!(
                    row.get(from - 1..from + 3),
                    Some([b'0'..=b'9', b'E' | b'D', b'+' | b'-', b'0'..=b'9'])
                )
            };
            let near = Span::new(at.saturating_sub(LONGEST_NUMBER), at + LONGEST_NUMBER).of(row);
            matches!(row.get(at - 1..=at), Some([b'+' | b'-' | b'.', b'0'..=b'9']))
                || (at.saturating_sub(3).max(1)..=at).any(is_exponent)
                || (cuts_word(row, at) && is_decimal(word_at(near, at.min(LONGEST_NUMBER)).of(near)))
        };
        let with_text_before = self.rows.iter().filter(|row| inked(row, at - 1));
        share_of(with_text_before.take(FEW_ROWS), |row| is_inside(row)) > 0.8
    }

    /// The position itself, and those a few periods away whose surroundings behave the same.
    fn likes(&self, at: usize) -> impl Iterator<Item = usize> {
        const PERIODS: isize = 6;
        const SAME: f32 = 0.3;
        let period = self.period.unwrap_or(0) as isize;
        let is_like = move |&other: &usize| {
            let pairs = (-period / 2 - 1..=period / 2).map(|by| self.near(at, by).zip(self.near(other, by)));
            other < self.columns.len() && mean(pairs.flatten().map(|(a, b)| a.unlikeness(b))) < SAME
        };
        (-PERIODS..=PERIODS).filter_map(move |count| at.checked_add_signed(count * period)).filter(is_like)
    }

    fn near(&self, at: usize, by: isize) -> Option<&Column> {
        self.columns.get(at.checked_add_signed(by)?)
    }
}

/// The shortest distance at which the positions behave much more alike than at others.
fn period(columns: &[Column]) -> Option<usize> {
    const LONGEST: usize = 40;
    const FEWEST_GROUPS: usize = 4;
    const NEARLY_AS_GOOD: f32 = 1.3;
    let unlikeness =
        |period: usize| mean(columns.iter().zip(&columns[period..]).map(|(a, b)| a.unlikeness(b)));
    let all: Vec<(usize, f32)> =
        (2..=LONGEST.min(columns.len() / FEWEST_GROUPS)).map(|it| (it, unlikeness(it))).collect();
    let (least, usual) = (all.iter().map(|it| it.1).reduce(f32::min)?, mean(all.iter().map(|it| it.1)));
    all.iter().find(|it| it.1 <= least * NEARLY_AS_GOOD && it.1 * 1.5 < usual).map(|it| it.0)
}
