//! The sum of a column.

use crate::value::Printed;

/// A sum in whole units of the smallest decimal for as long as that fits, beside one in floats.
#[derive(Clone, Copy, Debug)]
pub struct Sum {
    exact: Option<(i128, u32)>,
    rounded: f64,
    count: u64,
}

impl Default for Sum {
    fn default() -> Self {
        Self { exact: Some((0, 0)), rounded: 0.0, count: 0 }
    }
}

impl Sum {
    /// Of `count` times a number, whose nearest float is `value`.
    #[inline]
    pub fn of(number: &Printed, value: f64, count: u64) -> Self {
        let times = |(units, decimals): (i128, u32)| Some((units.checked_mul(count.into())?, decimals));
        // A number with an exponent was rounded when it was printed.
        let exact = number.exponent.is_empty().then(|| number.exact()).flatten();
        Self {
            exact: if count == 1 { exact } else { exact.and_then(times) },
            rounded: value * count as f64,
            count,
        }
    }

    #[inline]
    pub fn add(&mut self, other: Self) {
        self.rounded += other.rounded;
        self.count += other.count;
        self.exact = self.exact.zip(other.exact).and_then(|(own, other)| {
            let finest = own.1.max(other.1);
            let scaled = |(units, decimals): (i128, u32)| match finest - decimals {
                0 => Some(units),
                more => units.checked_mul(10i128.checked_pow(more)?),
            };
            Some((scaled(own)?.checked_add(scaled(other)?)?, finest))
        });
    }

    pub fn mean(&self) -> f64 {
        let total =
            self.exact.map_or(self.rounded, |(units, decimals)| units as f64 / 10f64.powi(decimals as i32));
        total / self.count as f64
    }

    /// With whether it is exact.
    pub fn text(&self) -> (String, bool) {
        let Some((units, decimals)) = self.exact else { return (rounded(self.rounded), false) };
        let digits = format!("{:0>1$}", units.unsigned_abs(), decimals as usize + 1);
        let (whole, fraction) = digits.split_at(digits.len() - decimals as usize);
        let (sign, point) = (if units < 0 { "-" } else { "" }, if decimals > 0 { "." } else { "" });
        (format!("{sign}{whole}{point}{fraction}"), true)
    }
}

/// To seven significant digits.
pub fn rounded(value: f64) -> String {
    let value: f64 = format!("{value:.6e}").parse().unwrap_or(value);
    if value == 0.0 || (1e-6..1e15).contains(&value.abs()) { value.to_string() } else { format!("{value:e}") }
}
