//! What tells whether a field of packed records starts at a position.

use super::column::Column;
use super::{FEW_ROWS, Records};
use crate::detect::cell;
use crate::detect::forest::{Features, commonest, distinct, mean, share, share_of};
use crate::text::Span;
use std::ops::RangeInclusive;

/// How far to either side a position's surroundings are measured.
const REACH: usize = 12;

impl Records<'_> {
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
