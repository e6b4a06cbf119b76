//! The profile of one column: each batch gives a part on any core, and the parts are taken in in order.

use super::counter::{Counter, Distinct, Tallied, Tally};
use super::facts::{Facts, short};
use super::kind::{Kind, Reader, shape_of, write_shape};
use super::summary::ColumnSummary;
use crate::batch::{Batch, Buffer, Slice};
use crate::value::is_filler;
use std::hash::{BuildHasher, Hash};

const BINS: usize = 10;

/// The same in every run, so that estimates are too.
#[inline]
fn hash(value: impl Hash) -> u64 {
    foldhash::quality::FixedState::default().hash_one(value)
}

/// A short cell is hashed as one number, since branching on its length costs more than all the rest.
#[inline]
fn key_of(text: &Buffer, cell: Slice) -> u64 {
    let whole = text.get(cell);
    let (start, len) =
        (cell.start as usize + whole.len() - whole.trim_ascii_start().len(), whole.trim_ascii().len());
    match text.padded()[start..].first_chunk() {
        Some(&bytes) if len < size_of::<u128>() => {
            hash((u128::from_le_bytes(bytes) & ((1 << (8 * len)) - 1)) << 8 | len as u128)
        }
        _ => hash(whole.trim_ascii()),
    }
}

/// What one batch holds of a column. Its examples are slices of that batch.
pub struct Part {
    facts: Facts,
    values: Vec<Tallied<Slice>>,
    shapes: Vec<Tallied<Slice>>,
    /// In the order of the rows.
    numbers: Vec<f64>,
}

impl Part {
    pub fn of(batch: &Batch, column: usize, reader: &Reader) -> Self {
        let mut values = Tally::for_at_most(batch.rows.len());
        let cells = batch.cells().iter().skip(column).step_by(batch.width);
        let places: Vec<usize> = cells.map(|&cell| values.add(key_of(&batch.text, cell), cell, 1)).collect();
        let mut values = values.finish();
        let (mut facts, mut shapes, mut shape) =
            (Facts::default(), Tally::for_at_most(values.len()), Vec::new());
        let read = |value: &Tallied<Slice>| {
            let cell = batch.text.str(value.example).trim_ascii();
            if !cell.is_empty() {
                write_shape(cell, &mut shape);
                shapes.add(hash(&shape), value.example, value.count);
            }
            facts.add(cell, value.count, reader)
        };
        let read: Vec<Option<f64>> = values.iter().map(read).collect();
        let empty = key_of(&batch.text, Slice::default());
        values.retain(|value| value.key != empty);
        Self {
            facts,
            values,
            shapes: shapes.finish(),
            numbers: places.iter().filter_map(|&place| read[place]).collect(),
        }
    }
}

/// Every `stride`th number of a column, for its histogram.
#[derive(Clone, Debug)]
struct Thinned {
    numbers: Vec<f64>,
    stride: usize,
    capacity: usize,
    /// How many to pass over before the next is kept.
    gap: usize,
}

impl Thinned {
    fn extend(&mut self, mut later: &[f64]) {
        while let Some(&number) = later.get(self.gap) {
            if self.numbers.len() == self.capacity {
                self.numbers = self.numbers.iter().copied().step_by(2).collect();
                self.stride *= 2;
            }
            self.numbers.push(number);
            (later, self.gap) = (&later[self.gap + 1..], self.stride - 1);
        }
        self.gap -= later.len();
    }

    /// Without the missing codes, which would squeeze all real values into one bin.
    fn histogram(&self, missing: &[f64]) -> Vec<u64> {
        let values = || self.numbers.iter().copied().filter(|value| !missing.contains(value));
        let (least, greatest) = (values().fold(f64::MAX, f64::min), values().fold(f64::MIN, f64::max));
        let mut bins = vec![0; BINS];
        for value in values() {
            bins[(((value - least) / (greatest - least) * BINS as f64) as usize).min(BINS - 1)] +=
                self.stride as u64;
        }
        bins
    }
}

#[derive(Clone, Debug)]
pub struct ColumnProfile {
    facts: Facts,
    values: Counter,
    distinct: Distinct,
    shapes: Counter,
    thinned: Thinned,
}

impl ColumnProfile {
    pub fn new(capacity: usize) -> Self {
        Self {
            facts: Facts::default(),
            values: Counter::new(capacity),
            distinct: Distinct::new(capacity.min(1024)),
            shapes: Counter::new(capacity.min(256)),
            thinned: Thinned {
                numbers: Vec::new(),
                stride: 1,
                capacity: capacity.next_multiple_of(2),
                gap: 0,
            },
        }
    }

    pub fn take_in(&mut self, part: &Part, batch: &Batch) {
        let text = |example: Slice| batch.text.str(example).trim_ascii();
        self.facts.merge(&part.facts);
        self.values.add_all(&part.values, |value| short(text(value.example)));
        part.values.iter().for_each(|value| self.distinct.add(value.key));
        self.shapes.add_all(&part.shapes, |shape| shape_of(text(shape.example)));
        self.thinned.extend(&part.numbers);
    }

    /// How many cells a column of this kind would have that belong in it.
    fn members(&self, kind: Kind) -> u64 {
        Kind::FILLED
            .into_iter()
            .filter(|&other| kind.admits(other))
            .map(|other| self.facts.count(other))
            .sum()
    }

    fn kind(&self) -> Kind {
        let count = |kind: Kind| self.facts.count(kind);
        let is_present =
            |&kind: &Kind| count(kind) > 0 && (kind != Kind::Text || count(kind) * 10 >= count(Kind::Code));
        Kind::FILLED
            .into_iter()
            .rev()
            .filter(is_present)
            .max_by_key(|&kind| self.members(kind))
            .unwrap_or_default()
    }

    pub fn summary(&self, reader: &Reader) -> ColumnSummary {
        let (kind, commonest, counts_exact) = (self.kind(), self.values.commonest(5), self.values.is_exact());
        let filled = Kind::FILLED.into_iter().map(|kind| self.facts.count(kind)).sum();
        let (mut missing_codes, quantities) =
            if kind.is_number() { self.facts.codes_and_quantities() } else { Default::default() };
        let missing: Vec<f64> =
            missing_codes.iter().filter_map(|(code, _)| Some(reader.number(code)?.1)).collect();
        missing_codes.extend(self.facts.fillers.0.iter().cloned());
        missing_codes.sort_by(|a, b| b.1.cmp(&a.1).then_with(|| a.0.cmp(&b.0)));
        let is_repeated_word = |(text, count): &&(String, u64)| {
            kind.is_number() && *count > 1 && !reader.kind(text).is_number() && !is_filler(text.as_bytes())
        };
        missing_codes.extend(commonest.iter().filter(is_repeated_word).cloned());
        let range = match kind {
            Kind::Date | Kind::Time => self.facts.range_of_moments(),
            _ => quantities.as_ref().map(|it| it.range.clone()),
        };
        ColumnSummary {
            kind,
            filled,
            empty: self.facts.count(Kind::Empty),
            odd: filled - self.members(kind),
            distinct: if counts_exact {
                self.values.len() as u64
            } else {
                self.distinct.estimate().min(filled)
            },
            counts_exact,
            commonest,
            shapes: self.shapes.commonest(4),
            shapes_exact: self.shapes.is_exact(),
            missing_codes,
            range: range.or_else(|| self.facts.range_of_texts()),
            sum: quantities.as_ref().map(|it| it.sum.text()),
            mean: quantities.as_ref().map(|it| it.sum.mean()),
            histogram: quantities.map_or(Vec::new(), |_| self.thinned.histogram(&missing)),
            histogram_exact: self.thinned.stride == 1,
            reader: reader.clone(),
        }
    }
}
