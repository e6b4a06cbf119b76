//! Recognising numbers. Nothing here rewrites one.

/// The parts of a number as programs write it: `-12.50e3`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Number<'a> {
    pub sign: Option<u8>,
    pub whole: &'a [u8],
    pub fraction: Option<&'a [u8]>,
    pub exponent: Option<&'a [u8]>,
}

fn take_digits(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.iter().position(|b| !b.is_ascii_digit()).unwrap_or(text.len()))
}

fn take_sign(text: &[u8]) -> (Option<u8>, &[u8]) {
    match text {
        [sign @ (b'-' | b'+'), rest @ ..] => (Some(*sign), rest),
        _ => (None, text),
    }
}

impl<'a> Number<'a> {
    pub fn parse(text: &'a [u8]) -> Option<Self> {
        let (sign, rest) = take_sign(text);
        let (whole, rest) = take_digits(rest);
        let (fraction, rest) = match rest.strip_prefix(b".").map(take_digits) {
            Some((fraction, rest)) => (Some(fraction), rest),
            None => (None, rest),
        };
        let exponent = match rest {
            [] => None,
            [b'e' | b'E', power @ ..] => match take_digits(take_sign(power).1) {
                ([_, ..], []) => Some(power),
                _ => return None,
            },
            _ => return None,
        };
        let number = Self { sign, whole, fraction, exponent };
        (whole.len() + number.decimals() > 0).then_some(number)
    }

    pub fn decimals(self) -> usize {
        self.fraction.map_or(0, <[u8]>::len)
    }

    pub fn zero_padded(self) -> bool {
        matches!(self.whole, [b'0', _, ..])
    }

    /// Whether a 64-bit float holds all its digits.
    pub fn fits_float(self) -> bool {
        let digits = self.whole.iter().chain(self.fraction.unwrap_or_default());
        let small_power = self.exponent.is_none_or(|power| take_sign(power).1.len() <= 2);
        digits.skip_while(|&&digit| digit == b'0').count() <= 15 && self.decimals() <= 30 && small_power
    }

    /// Whether it is written as JSON writes numbers.
    pub fn is_plain(self) -> bool {
        let well_formed = !self.whole.is_empty() && self.fraction.is_none_or(|digits| !digits.is_empty());
        well_formed && self.sign != Some(b'+') && !self.zero_padded()
    }

    /// Whether a program that reads it as a number can show the same text again.
    pub fn is_lossless(self) -> bool {
        let negative_zero = self.sign.is_some() && self.whole == b"0" && self.fraction.is_none();
        // Without a point, `2E5` is as likely a code.
        let may_be_code = self.exponent.is_some() && self.fraction.is_none();
        self.is_plain() && !(negative_zero || may_be_code) && self.fits_float()
    }
}

/// Whether [`Number::is_lossless`] holds of a text, told at once for the usual short ones.
#[inline]
pub fn is_lossless_number(text: &[u8]) -> bool {
    matches!(text, [b'0'..=b'9']) || Number::parse(text).is_some_and(Number::is_lossless)
}

/// Whether a word is one of those that tables use where a number is missing or has no value.
pub fn is_placeholder(word: &str) -> bool {
    const WORDS: [&str; 14] = [
        "na", "n/a", "n.a.", "nan", "nat", "null", "none", "nil", "missing", "#n/a", "nd", "n.d.", "inf",
        "infinity",
    ];
    // Such as M or XXX.
    let is_one_capital = word.bytes().all(|byte| byte.is_ascii_uppercase() && word.as_bytes()[0] == byte);
    (is_one_capital && !word.is_empty()) || WORDS.iter().any(|known| known.eq_ignore_ascii_case(word))
}

/// A number as people write it too: with a decimal comma or grouped digits.
pub fn looks_numeric(text: &[u8]) -> bool {
    Number::parse(text).is_some() || has_marks(text)
}

/// Such as `1,234.5` and `1.234,5`.
fn has_marks(text: &[u8]) -> bool {
    let body = take_sign(text).1;
    let is_mark = |byte: &u8| matches!(byte, b',' | b'.' | b'\'');
    if !body.iter().all(|byte| byte.is_ascii_digit() || is_mark(byte)) {
        return false;
    }
    let grouped = |digits: &[u8], mark: u8| {
        let mut groups = digits.split(|&byte| byte == mark);
        groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && first[0] != b'0')
            && groups.all(|group| group.len() == 3)
            && digits.iter().all(|&byte| byte == mark || byte.is_ascii_digit())
    };
    let (Some(&first_mark), Some(point)) =
        (body.iter().find(|byte| is_mark(byte)), body.iter().rposition(is_mark))
    else {
        return false;
    };
    let (whole, fraction) = (&body[..point], &body[point + 1..]);
    let is_plain = !whole.is_empty() && !whole.iter().any(is_mark);
    let has_whole = is_plain || (body[point] != first_mark && grouped(whole, first_mark));
    grouped(body, first_mark) || (has_whole && body[point] != b'\'' && !fraction.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_may_have_the_marks_people_use() {
        for text in ["001", "-.5", "1,234.5", "1.234,5", "0,125"] {
            assert!(looks_numeric(text.as_bytes()), "{text}");
        }
        for text in ["", "-", ".", "08.11.10", "1,2,3", "1e", "inf", "10.0.0.1"] {
            assert!(!looks_numeric(text.as_bytes()), "{text}");
        }
    }

    #[test]
    fn only_numbers_that_come_back_the_same_are_lossless() {
        let lossless = |text: &str| Number::parse(text.as_bytes()).is_some_and(Number::is_lossless);
        for text in ["0", "-12", "1.50", "0.6745E+01", "123456789012345"] {
            assert!(lossless(text), "{text}");
        }
        for text in ["007", "+1", ".5", "5.", "-0", "2E5", "123456789012345678", "1.0e999"] {
            assert!(!lossless(text), "{text}");
        }
    }
}
