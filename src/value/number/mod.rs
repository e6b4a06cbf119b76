//! Numbers as reports print them. All work is on the digits, so nothing is rounded.

mod affix;

use bitflags::bitflags;

/// The decimal mark. The other of the two may group digits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mark {
    #[default]
    Point,
    Comma,
}

impl Mark {
    pub const BOTH: [Self; 2] = [Self::Point, Self::Comma];

    pub fn byte(self) -> u8 {
        if self == Self::Point { b'.' } else { b',' }
    }
}

bitflags! {
    /// How a printed number differs from a plain one.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Style: u16 {
        const CURRENCY = 1;
        const PERCENT = 1 << 1;
        const GROUPED = 1 << 2;
        const DECIMAL_COMMA = 1 << 3;
        const PARENTHESES = 1 << 4;
        const TRAILING_SIGN = 1 << 5;
        const CREDIT = 1 << 6;
        /// U+2212, or a sign that stands apart from its digits.
        const ODD_MINUS = 1 << 7;
        const FORTRAN = 1 << 8;
        const PLUS = 1 << 9;
        /// Such as `.5` and `5.`.
        const BARE_POINT = 1 << 10;
        const ZERO_PADDED = 1 << 11;
    }
}

impl Style {
    /// One for each flag, in their order.
    const WORDS: [&str; 12] = [
        "currency",
        "percent sign",
        "grouping",
        "decimal comma",
        "parentheses",
        "trailing minus",
        "CR",
        "typeset minus",
        "Fortran exponent",
        "plus sign",
        "bare point",
        "leading zeros",
    ];

    pub fn words(self) -> impl Iterator<Item = &'static str> {
        self.iter().map(|flag| Self::WORDS[flag.bits().trailing_zeros() as usize])
    }
}

const GROUPERS: [&str; 8] = [",", ".", " ", "'", "\u{a0}", "\u{202f}", "\u{2009}", "\u{2019}"];

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Printed<'a> {
    pub is_negative: bool,
    /// With the marks that group it.
    pub whole: &'a [u8],
    pub fraction: &'a [u8],
    /// With its sign, and without its letter.
    pub exponent: &'a [u8],
    /// The currency or percent sign.
    pub unit: &'a [u8],
    pub style: Style,
}

#[inline]
pub(super) fn take_digits(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.iter().position(|byte| !byte.is_ascii_digit()).unwrap_or(text.len()))
}

fn strip_any<'a>(text: &'a [u8], prefixes: &[&str]) -> Option<&'a [u8]> {
    prefixes.iter().find_map(|prefix| text.strip_prefix(prefix.as_bytes()))
}

impl<'a> Printed<'a> {
    #[inline(always)]
    pub fn parse(text: &'a [u8], mark: Mark) -> Option<Self> {
        Self::plain(text, mark).or_else(|| Self::styled(text, mark))
    }

    /// The usual number, which is told without looking for all else that one may have.
    #[inline(always)]
    fn plain(text: &'a [u8], mark: Mark) -> Option<Self> {
        let is_negative = text.first() == Some(&b'-');
        let (whole, rest) = take_digits(&text[usize::from(is_negative)..]);
        let fraction = match rest {
            [] => rest,
            [b'.', digits @ ..] if mark == Mark::Point && matches!(take_digits(digits), ([_, ..], [])) => {
                digits
            }
            _ => return None,
        };
        let style = if matches!(whole, [b'0', _, ..]) { Style::ZERO_PADDED } else { Style::empty() };
        (!whole.is_empty()).then_some(Self { is_negative, whole, fraction, style, ..Self::default() })
    }

    fn styled(text: &'a [u8], mark: Mark) -> Option<Self> {
        let first_digit = text.iter().position(u8::is_ascii_digit)?;
        let start = first_digit - usize::from(first_digit > 0 && text[first_digit - 1] == mark.byte());
        let (before, mut number) = (&text[..start], Self::default());
        // No sign or unit joins a letter to a digit, as most codes do.
        if before.last().is_some_and(u8::is_ascii_alphabetic) {
            return None;
        }
        let rest = number.take_whole(&text[start..], mark)?;
        let rest = number.take_fraction(rest, mark);
        let after = number.take_exponent(rest);
        match (before, after) {
            ([], []) => {}
            ([b'-'], []) => number.is_negative = true,
            _ => number.take_affixes(before, after)?,
        }
        Some(number)
    }

    /// With a decimal point, or else with a decimal comma.
    #[inline]
    pub fn with_either_mark(text: &'a [u8]) -> Option<Self> {
        let may_have_comma = || text.iter().any(|byte| matches!(byte, b',' | b'.'));
        Self::parse(text, Mark::Point).or_else(|| may_have_comma().then(|| Self::parse(text, Mark::Comma))?)
    }

    #[inline]
    fn take_whole(&mut self, text: &'a [u8], mark: Mark) -> Option<&'a [u8]> {
        let (first, mut rest) = take_digits(text);
        self.style.set(Style::ZERO_PADDED, matches!(first, [b'0', _, ..]));
        if rest.len() > 3 && rest[0] != mark.byte() && matches!(first.len(), 1..=3) && first[0] != b'0' {
            rest = take_groups(first.len(), rest)?;
        }
        self.whole = &text[..text.len() - rest.len()];
        self.style.set(Style::GROUPED, self.whole.len() > first.len());
        Some(rest)
    }

    #[inline]
    fn take_fraction(&mut self, text: &'a [u8], mark: Mark) -> &'a [u8] {
        let Some((fraction, rest)) = text.strip_prefix(&[mark.byte()]).map(take_digits) else { return text };
        // A comma after the digits ends an item of a list.
        if fraction.is_empty() && mark == Mark::Comma {
            return text;
        }
        self.fraction = fraction;
        self.style.set(Style::DECIMAL_COMMA, mark == Mark::Comma);
        self.style.set(Style::BARE_POINT, fraction.is_empty() || self.whole.is_empty());
        rest
    }

    #[inline]
    fn take_exponent(&mut self, text: &'a [u8]) -> &'a [u8] {
        // Fortran drops the letter for a third digit. With a short mantissa, that is more likely a range.
        let is_mantissa = self.whole.len() <= 1 && self.fraction.len() >= 3;
        let (power, is_fortran) = match text {
            [b'e' | b'E', power @ ..] => (power, false),
            [b'd' | b'D', power @ ..] => (power, true),
            [b'+' | b'-', b'1'..=b'9', _, _] if is_mantissa => (text, true),
            _ => return text,
        };
        let (digits, rest) = take_digits(strip_any(power, &["+", "-"]).unwrap_or(power));
        if digits.is_empty() || !rest.is_empty() || self.style.contains(Style::GROUPED) {
            return text;
        }
        self.exponent = power;
        self.style.set(Style::FORTRAN, is_fortran);
        rest
    }

    fn whole_digits(&self) -> impl Iterator<Item = u8> {
        self.whole.iter().copied().filter(u8::is_ascii_digit)
    }

    /// Appends the number as programs read it.
    #[inline]
    pub fn write(&self, out: &mut Vec<u8>) {
        if self.is_negative {
            out.push(b'-');
        }
        let start = out.len();
        out.extend(self.whole_digits().skip_while(|&digit| digit == b'0'));
        if out.len() == start {
            out.push(b'0');
        }
        for (mark, digits) in [(b'.', self.fraction), (b'E', self.exponent)] {
            if !digits.is_empty() {
                out.push(mark);
                out.extend_from_slice(digits);
            }
        }
    }

    /// All its digits as one signed number, if they surely fit.
    #[inline]
    fn short_mantissa(&self) -> Option<i64> {
        const DIGITS_IN_64_BITS: usize = 18;
        if self.whole.len() + self.fraction.len() > DIGITS_IN_64_BITS {
            return None;
        }
        let push = |size: i64, byte: &u8| {
            if byte.is_ascii_digit() { size * 10 + i64::from(byte - b'0') } else { size }
        };
        let size = self.fraction.iter().fold(self.whole.iter().fold(0, push), push);
        Some(if self.is_negative { -size } else { size })
    }

    #[inline]
    fn mantissa(&self) -> Option<i128> {
        self.short_mantissa().map(i128::from).or_else(|| {
            let mut digits = self.whole_digits().chain(self.fraction.iter().copied());
            let size = digits
                .try_fold(0i128, |size, digit| size.checked_mul(10)?.checked_add((digit - b'0').into()))?;
            Some(if self.is_negative { -size } else { size })
        })
    }

    /// The value in units of its last decimal, and how many decimals it has. `None` past 38 digits.
    #[inline]
    pub fn exact(&self) -> Option<(i128, u32)> {
        let power: i32 =
            if self.exponent.is_empty() { 0 } else { str::from_utf8(self.exponent).ok()?.parse().ok()? };
        match i32::try_from(self.fraction.len()).ok()?.checked_sub(power)? {
            decimals @ 0..=38 => Some((self.mantissa()?, decimals as u32)),
            zeros @ ..0 => {
                Some((self.mantissa()?.checked_mul(10i128.checked_pow(zeros.unsigned_abs())?)?, 0))
            }
            _ => None,
        }
    }

    /// The nearest float, for comparing sizes.
    #[inline]
    pub fn value(&self) -> f64 {
        // Both of these are floats exactly, so one division rounds rightly.
        const POWERS: [f64; 16] =
            [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
        if self.exponent.is_empty()
            && self.whole.len() + self.fraction.len() < POWERS.len()
            && let Some(units) = self.short_mantissa()
        {
            return units as f64 / POWERS[self.fraction.len()];
        }
        self.value_by_text()
    }

    #[inline(never)]
    fn value_by_text(&self) -> f64 {
        let mut plain = Vec::new();
        self.write(&mut plain);
        str::from_utf8(&plain).ok().and_then(|plain| plain.parse().ok()).unwrap_or(f64::NAN)
    }
}

/// What follows the later groups of a number, whose first has `first` digits. They have three digits each, or in
/// India two before the last. `None` if they have not.
fn take_groups(first: usize, text: &[u8]) -> Option<&[u8]> {
    let Some(grouper) = strip_any(text, &GROUPERS).map(|rest| &text[..text.len() - rest.len()]) else {
        return Some(text);
    };
    let (mut rest, mut last, mut inner) = (text, None, None);
    while let Some((digits @ [_, ..], after)) = rest.strip_prefix(grouper).map(take_digits) {
        if last.is_some_and(|last| *inner.get_or_insert(last) != last) {
            return None;
        }
        (rest, last) = (after, Some(digits.len()));
    }
    let is_indian = inner == Some(2) && first <= 2 && grouper == b",";
    (last.is_none_or(|last| last == 3) && (inner.is_none_or(|inner| inner == 3) || is_indian)).then_some(rest)
}
