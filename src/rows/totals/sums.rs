//! What some rows add up to, field by field.

use super::exact::Exact;
use crate::value::Mark;

#[derive(Clone, Copy, Debug, Default)]
pub struct Sum {
    /// How many cells held a number.
    pub count: u64,
    pub nonzero: u64,
    total: Exact,
    has_overflowed: bool,
    /// The least and the greatest.
    range: Option<(Exact, Exact)>,
}

impl Sum {
    fn of(value: Exact) -> Self {
        Self {
            count: 1,
            nonzero: u64::from(value.units != 0),
            total: value,
            has_overflowed: false,
            range: Some((value, value)),
        }
    }

    fn merge(&mut self, other: &Self) {
        let total = self.total.plus(other.total);
        (self.count, self.nonzero) = (self.count + other.count, self.nonzero + other.nonzero);
        (self.total, self.has_overflowed) =
            (total.unwrap_or_default(), self.has_overflowed || other.has_overflowed || total.is_none());
        let widened = |(a, b): ((Exact, Exact), (Exact, Exact))| {
            (
                std::cmp::min_by(a.0, b.0, |a, b| a.compare(*b)),
                std::cmp::max_by(a.1, b.1, |a, b| a.compare(*b)),
            )
        };
        self.range = self.range.zip(other.range).map(widened).or(self.range).or(other.range);
    }

    pub fn total(&self) -> Option<Exact> {
        (!self.has_overflowed).then_some(self.total)
    }

    pub fn is_shown_by(&self, figure: Exact) -> bool {
        self.total().is_some_and(|total| figure.shows(total))
    }

    /// Whether a figure lies among values of one sign. A mean, a ratio or a balance does, and their sum cannot.
    pub fn surrounds(&self, figure: Exact) -> bool {
        self.range.is_some_and(|(least, greatest)| {
            (least.units >= 0 || greatest.units <= 0)
                && least.compare(figure).is_le()
                && figure.compare(greatest).is_le()
        })
    }

    pub fn is_mean(&self, figure: Exact) -> bool {
        let mean = self.total.roughly() / self.count as f64;
        (mean - figure.roughly()).abs() <= 10f64.powi(-(figure.decimals as i32))
    }

    /// Whether a figure is larger than any one value, as their sum would be.
    pub fn is_exceeded_by(&self, figure: Exact) -> bool {
        self.range.is_some_and(|(least, greatest)| {
            figure.roughly().abs() > least.roughly().abs().max(greatest.roughly().abs())
        })
    }
}

#[derive(Clone, Debug, Default)]
pub struct Sums {
    pub rows: u64,
    pub fields: Vec<Sum>,
}

impl Sums {
    pub fn add_row<'a>(&mut self, cells: impl Iterator<Item = &'a str>, mark: Mark) {
        self.rows += 1;
        for (field, cell) in cells.enumerate() {
            if self.fields.len() <= field {
                self.fields.push(Sum::default());
            }
            if let Some(value) = Exact::printed(cell.trim(), mark) {
                self.fields[field].merge(&Sum::of(value));
            }
        }
    }

    pub fn merge(&mut self, other: &Self) {
        self.rows += other.rows;
        self.fields.resize(self.fields.len().max(other.fields.len()), Sum::default());
        self.fields.iter_mut().zip(&other.fields).for_each(|(own, other)| own.merge(other));
    }

    pub fn field(&self, field: usize) -> Sum {
        self.fields.get(field).copied().unwrap_or_default()
    }

    /// Whether a figure counts the rows, or those that have a number in some field.
    pub fn is_counted_by(&self, figure: Exact) -> bool {
        let counts = self.fields.iter().map(|sum| sum.count).filter(|&count| count > 0).chain([self.rows]);
        figure.decimals == 0 && counts.into_iter().any(|count| figure.units == i128::from(count))
    }
}
