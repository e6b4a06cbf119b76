//! Decimals that are added without rounding.

use crate::value::{Mark, Printed};
use std::cmp::Ordering;
use std::fmt;

/// `units` of ten to the power of minus `decimals`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Exact {
    pub units: i128,
    pub decimals: u32,
}

impl Exact {
    pub fn count(count: u64) -> Self {
        Self { units: count.into(), decimals: 0 }
    }

    /// A number as a report prints it.
    pub fn printed(text: &str, mark: Mark) -> Option<Self> {
        // A code such as `12E3` is no amount, and reports do not add up powers of ten.
        let printed = Printed::parse(text.as_bytes(), mark).filter(|printed| printed.exponent.is_empty())?;
        printed.exact().map(|(units, decimals)| Self { units, decimals })
    }

    fn in_units_of(self, decimals: u32) -> Option<i128> {
        self.units.checked_mul(10i128.checked_pow(decimals - self.decimals)?)
    }

    /// `None` past 38 digits.
    pub fn plus(self, other: Self) -> Option<Self> {
        let decimals = self.decimals.max(other.decimals);
        Some(Self { units: self.in_units_of(decimals)?.checked_add(other.in_units_of(decimals)?)?, decimals })
    }

    pub fn minus(self, other: Self) -> Option<Self> {
        self.plus(Self { units: other.units.checked_neg()?, ..other })
    }

    /// Whether `self` is `sum`, or `sum` rounded to the fewer decimals that `self` is printed with.
    pub fn shows(self, sum: Self) -> bool {
        let Some(difference) = self.minus(sum) else { return false };
        let last_place = 10u128.checked_pow(difference.decimals - self.decimals).unwrap_or(0);
        difference.units.unsigned_abs() <= last_place / 2
    }

    /// Only for telling which of two is nearer or larger.
    pub fn roughly(self) -> f64 {
        self.units as f64 / 10f64.powi(self.decimals as i32)
    }

    pub fn compare(self, other: Self) -> Ordering {
        self.minus(other)
            .map_or_else(|| self.roughly().total_cmp(&other.roughly()), |difference| difference.units.cmp(&0))
    }
}

impl fmt::Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let digits = format!("{:01$}", self.units.unsigned_abs(), self.decimals as usize + 1);
        let (whole, fraction) = digits.split_at(digits.len() - self.decimals as usize);
        write!(
            f,
            "{}{whole}{}{fraction}",
            if self.units < 0 { "-" } else { "" },
            if fraction.is_empty() { "" } else { "." }
        )
    }
}
