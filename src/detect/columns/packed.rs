//! Where the fields of records without gaps start, from how the characters at each position behave down the rows.

use super::body::covering;
use crate::detect::cell;
use crate::detect::forest::{self, Features, commonest, distinct, mean, share, share_of};
use crate::detect::sheet::spread;
use crate::parallel;
use crate::text::{Span, cuts_word, inked, is_letter, number::Number, word_at};
use std::ops::RangeInclusive;

/// Real records have more fields than the invented ones that the model also learns from. In cross-validation,
/// most positions that it scores above this are boundaries, and most below are not.
const LIKELY: f32 = 0.3;
const PLAUSIBLE: f32 = 0.1;

const MOST_ROWS: usize = 120;
const FEW_ROWS: usize = 24;
const LONGEST_NUMBER: usize = 24;
/// Beyond this, a record is left in one piece.
const MOST_POSITIONS: usize = 4_000;
/// How far to either side a position's surroundings are measured.
const REACH: usize = 12;

/// The likely cuts of rows that may be packed records, and how much speaks for that.
pub struct Packing {
    pub cuts: Vec<usize>,
    /// The sum of the chances of the cuts that go through text in most rows, and that as a share of all cuts.
    pub touching: f32,
    pub touching_share: f32,
}

pub fn packing(rows: &[&[u8]]) -> Option<Packing> {
    let records = may_be_packed(rows).then(|| Records::new(rows))?;
    let likely: Vec<(usize, f32)> = records.chances().into_iter().filter(|it| it.1 > LIKELY).collect();
    let touches = |cut: usize| share_of(&records.rows, |row| cuts_word(row, cut));
    let touching: f32 = likely.iter().map(|&(cut, chance)| chance * touches(cut).sqrt()).sum();
    let touching_share = touching / likely.len() as f32;
    let cuts = likely.iter().map(|&(cut, _)| records.with_room(cut)).collect();
    (touching > 1.0).then_some(Packing { cuts, touching, touching_share })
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

/// The characters at one position, down the rows.
struct Column {
    bytes: Vec<u8>,
    blanks: f32,
    digits: f32,
    letters: f32,
    zeros: f32,
    nines: f32,
    points: f32,
    signs: f32,
    marks: f32,
    largest_digit: Option<usize>,
    entropy: f32,
    /// How often it differs from the row above.
    changes: f32,
}

impl Column {
    fn new(bytes: Vec<u8>) -> Self {
        let inked = || bytes.iter().copied().filter(|&byte| byte != b' ');
        Self {
            blanks: 1.0 - share(inked().count(), bytes.len()),
            digits: share_of(inked(), |byte| byte.is_ascii_digit()),
            letters: share_of(inked(), is_letter),
            zeros: share_of(inked(), |byte| byte == b'0'),
            nines: share_of(inked(), |byte| byte == b'9'),
            points: share_of(inked(), |byte| byte == b'.'),
            signs: share_of(inked(), |byte| b"+-".contains(&byte)),
            marks: share_of(inked(), |byte| byte.is_ascii_punctuation()),
            largest_digit: inked()
                .filter(|byte| (b'0'..b'9').contains(byte))
                .max()
                .map(|it| (it - b'0').into()),
            entropy: entropy(inked().map(u16::from)),
            changes: share_of(bytes.windows(2), |pair| pair[0] != pair[1]),
            bytes,
        }
    }

    fn is_blank(&self) -> bool {
        self.blanks == 1.0
    }

    fn unlikeness(&self, other: &Column) -> f32 {
        const BITS_OF_A_DIGIT: f32 = 3.3;
        let shares = |it: &Column| [it.blanks, it.digits, it.zeros, it.points, it.entropy / BITS_OF_A_DIGIT];
        shares(self).iter().zip(shares(other)).map(|(own, other)| (own - other).abs()).sum()
    }
}

fn entropy(values: impl Iterator<Item = u16>) -> f32 {
    let mut values: Vec<u16> = values.collect();
    values.sort_unstable();
    let shares = values.chunk_by(|a, b| a == b).map(|run| share(run.len(), values.len()));
    shares.map(|share| -share * share.log2()).sum()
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

    pub fn features(&self, at: usize) -> Features {
        let mut features = Features::default();
        features.add("rows", self.rows.len());
        features.add("from the start", at.min(REACH));
        features.add("to the end", (self.columns.len() - at).min(REACH));
        features.add_all(&self.style);
        for (subject, by) in [
            ("third before", -3),
            ("second before", -2),
            ("before", -1),
            ("at", 0),
            ("after", 1),
            ("second after", 2),
        ] {
            let column = self.near(at, by);
            features.of(subject).add("blanks", column.map(|it| it.blanks));
            features.add("digits", column.map(|it| it.digits));
            features.add("letters", column.map(|it| it.letters));
            features.add("zeros", column.map(|it| it.zeros));
            features.add("nines", column.map(|it| it.nines));
            features.add("signs", column.map(|it| it.signs));
            features.add("marks", column.map(|it| it.marks));
            features.add("largest digit", column.and_then(|it| it.largest_digit));
            features.add("entropy", column.map(|it| it.entropy));
            features.add("changes", column.map(|it| it.changes));
        }
        for (subject, across) in [
            ("step before", at.max(2) - 1),
            ("step", at),
            ("step after", (at + 1).min(self.columns.len() - 1)),
        ] {
            features.of(subject).add_all(&self.steps[across - 1]);
        }
        describe_side(self.columns[..at].iter().rev().take(REACH), features.of("left"));
        describe_side(self.columns[at..].iter().take(REACH), features.of("right"));
        self.describe_numbers(at, features.of("numbers"));
        self.describe_words(at, features.of("words"));
        features
    }

    /// The runs of characters on the two sides, row by row.
    fn describe_words(&self, at: usize, features: &mut Features) {
        let sides = || self.rows.iter().take(FEW_ROWS).filter_map(|row| row.split_at_checked(at));
        let is_digit = |byte: &&u8| byte.is_ascii_digit();
        let digits_before = |left: &[u8]| left.iter().rev().take(REACH).take_while(is_digit).count();
        let digits_after = |right: &[u8]| right.iter().take(REACH).take_while(is_digit).count();
        let mark_before = |marks: &[u8]| {
            let places = sides().map(|(left, _)| (left, digits_before(left)));
            let found = places.map(|(left, count)| {
                left.iter().nth_back(count).filter(|it| marks.contains(it)).and(Some(count))
            });
            commonest(found).0
        };
        let mark_after = |marks: &[u8]| {
            let places = sides().map(|(_, right)| (right, digits_after(right)));
            commonest(
                places
                    .map(|(right, count)| right.get(count).filter(|it| marks.contains(it)).and(Some(count))),
            )
            .0
        };
        for (subject, marks) in [("point", &b"."[..]), ("sign", b"+-"), ("divider", b"/:"), ("blank", b" ")] {
            features.of(subject).add("digits since", mark_before(marks));
            features.add("digits until", mark_after(marks));
        }
        let exponent = |(left, _): (&[u8], &[u8])| matches!(left, [.., b'E' | b'D', b'+' | b'-', _, _]);
        features.of("words").add("after an exponent", share_of(sides(), exponent));
        let is_blank = |byte: &u8| *byte == b' ';
        features.add("padding before", share_of(sides(), |(left, _)| left.ends_with(b"  ")));
        features.add(
            "length before",
            mean(
                sides().map(|(left, _)| {
                    left.iter().rev().take(REACH).position(is_blank).unwrap_or(REACH) as f32
                }),
            ),
        );
        features.add(
            "length after",
            mean(
                sides().map(|(_, right)| right.iter().take(REACH).position(is_blank).unwrap_or(REACH) as f32),
            ),
        );
    }

    /// Dates and times are known by their ranges.
    fn describe_numbers(&self, at: usize, features: &mut Features) {
        const YEARS: RangeInclusive<u32> = 1800..=2100;
        let holds = |back: usize, length: usize, range: RangeInclusive<u32>| {
            let number = |row: &[u8]| {
                let start = at.checked_sub(back)?;
                str::from_utf8(Span::new(start, start + length).of(row))
                    .ok()?
                    .trim_start()
                    .parse::<u32>()
                    .ok()
            };
            self.rows
                .iter()
                .take(FEW_ROWS)
                .all(|row| number(row).is_some_and(|number| range.contains(&number)))
        };
        let is_date = |back: usize| {
            holds(back, 4, YEARS) && holds(back, 8, 0..=u32::MAX) && {
                let part = |row: &[u8], from: usize| row.get(at - back + from).copied();
                self.rows.iter().all(|row| part(row, 4) <= Some(b'1') && part(row, 6) <= Some(b'3'))
            }
        };
        let values =
            |span: Span| distinct(self.rows.iter().map(|row| cell::hash(span.of(row).iter().copied())));
        features.add("from a year's start", (0..=4).position(|back| holds(back, 4, YEARS)));
        features.add("from a date's start", (0..=8).position(is_date));
        features.add("a month after", holds(0, 2, 1..=12));
        features.add("a month before", holds(2, 2, 1..=12));
        features.add("a day after", holds(0, 2, 0..=31));
        features.add("a day before", holds(2, 2, 0..=31));
        features.add("values before", share(values(Span::new(at.saturating_sub(3), at)), self.rows.len()));
        features.add("values after", share(values(Span::new(at, at + 3)), self.rows.len()));
        let [before, after, both] =
            [(2, 0), (0, 2), (2, 2)].map(|(back, on)| values(Span::new(at.saturating_sub(back), at + on)));
        features.add("values across", share(both, before.max(after)));
        features.add("independence", share(both, (before * after).min(self.rows.len())));
    }
}

/// How the characters change from one position to the next.
fn describe_step(before: &Column, after: &Column) -> Features {
    let mut features = Features::default();
    let pairs = || before.bytes.iter().copied().zip(after.bytes.iter().copied());
    let inked = || pairs().filter(|&pair| pair != (b' ', b' '));
    let is_digit = |byte: u8| byte.is_ascii_digit();
    let changes =
        || before.bytes.windows(2).zip(after.bytes.windows(2)).map(|(a, b)| (a[0] != a[1], b[0] != b[1]));
    let both = || pairs().filter(|&(a, b)| a != b' ' && b != b' ');
    let joint = entropy(both().map(|(a, b)| u16::from_be_bytes([a, b])));
    let apart = [entropy(both().map(|pair| pair.0.into())), entropy(both().map(|pair| pair.1.into()))];
    features.add("text starts", share_of(inked(), |(a, _)| a == b' '));
    features.add("text ends", share_of(inked(), |(_, b)| b == b' '));
    features.add("text goes on", share_of(pairs().filter(|pair| pair.0 != b' '), |(_, b)| b != b' '));
    features.add("text went before", share_of(pairs().filter(|pair| pair.1 != b' '), |(a, _)| a != b' '));
    features.add("digit to letter", share_of(inked(), |(a, b)| is_digit(a) && is_letter(b)));
    features.add("letter to digit", share_of(inked(), |(a, b)| is_letter(a) && is_digit(b)));
    features.add("to a small letter", share_of(inked(), |(_, b)| b.is_ascii_lowercase()));
    features.add("to a sign", share_of(inked(), |(_, b)| b"+-".contains(&b)));
    features.add("from a sign", share_of(inked(), |(a, _)| b"+-".contains(&a)));
    features.add(
        "zero after a digit",
        share_of(pairs().filter(|pair| (b'1'..=b'9').contains(&pair.0)), |(_, b)| b == b'0'),
    );
    features.add("same character", share_of(both(), |(a, b)| a == b));
    features.add("entropy gained", after.entropy - before.entropy);
    features.add("zeros gained", after.zeros - before.zeros);
    features.add("shared entropy", (apart[0] + apart[1] - joint) / apart[0].min(apart[1]).max(0.01));
    features.add("changes with the one before", share_of(changes().filter(|it| it.0), |it| it.1));
    features.add("changes with the one after", share_of(changes().filter(|it| it.1), |it| it.0));
    features
}

/// The positions on one side, the nearest first.
fn describe_side<'a>(columns: impl Iterator<Item = &'a Column> + Clone, features: &mut Features) {
    let run = |test: fn(&Column) -> bool| columns.clone().take_while(|column| test(column)).count();
    features.add("blank run", run(Column::is_blank));
    features.add("padded run", run(|column| column.blanks > 0.5));
    features.add("full run", run(|column| column.blanks == 0.0));
    features.add("digit run", run(|column| column.digits > 0.9));
    features.add("letter run", run(|column| column.letters > 0.5));
    features.add("constant run", run(|column| column.changes == 0.0));
    features.add("zero run", run(|column| column.zeros > 0.9));
    features.add("to a point", columns.clone().position(|column| column.points > 0.5));
    features.add("letters", mean(columns.clone().map(|column| column.letters)));
    features.add("blanks", mean(columns.clone().map(|column| column.blanks)));
    features.add("entropy", mean(columns.clone().map(|column| column.entropy)));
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
