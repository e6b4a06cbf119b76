//! Decimals that are added without rounding.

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

    /// A number as a report prints it, with `point` as its decimal mark.
    pub fn printed(text: &str, point: u8) -> Option<Self> {
        let is_negative = text.contains(['-', '(', '\u{2212}']) || text.ends_with("CR");
        let body = text.trim_end_matches("CR").trim_matches(|c: char| "-+()$€£¥% \u{2212}".contains(c));
        let (whole, fraction) = body.split_once(char::from(point)).unwrap_or((body, ""));
        let mut groups = whole.split([',', '.', ' ', '\'']);
        let mut digits = groups.next()?.to_owned();
        for group in groups {
            digits += Some(group).filter(|group| group.len() == 3)?;
        }
        digits += fraction;
        let units: i128 = digits.parse().ok().filter(|_| digits.bytes().all(|byte| byte.is_ascii_digit()))?;
        Some(Self { units: if is_negative { -units } else { units }, decimals: fraction.len() as u32 })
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
