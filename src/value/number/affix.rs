//! The signs and units that stand around a number's digits.

use super::{Printed, Style, strip_any};

const MINUS: &str = "\u{2212}";
const BLANKS: [&str; 4] = [" ", "\u{a0}", "\u{202f}", "\u{2009}"];
const CURRENCY_SIGNS: [&str; 24] = [
    "$", "€", "£", "¥", "₹", "₽", "₩", "₪", "₺", "₫", "฿", "₴", "₦", "₱", "¢", "￥", "US$", "R$", "A$", "C$",
    "HK$", "NZ$", "S$", "MX$",
];
/// These count only with a blank before the digits or after them, since `EUR100` may be a code.
const CURRENCY_WORDS: &str = "USD EUR GBP JPY CHF CAD AUD NZD CNY INR SEK NOK DKK PLN CZK HUF BRL MXN ZAR RUB KRW \
                              SGD HKD TRY kr kr. zł Kč Ft Fr. Rs Rs.";

impl<'a> Printed<'a> {
    /// Reads what stands around the digits: at most one sign and one unit.
    pub(super) fn take_affixes(&mut self, before: &'a [u8], after: &'a [u8]) -> Option<()> {
        let (mut signs, mut open) = (0, 0);
        for (mut text, is_after) in [(before, false), (after, true)] {
            let mut follows_blank = false;
            while !text.is_empty() {
                let (affix, rest) = Affix::first_of(text)?;
                match (affix, is_after) {
                    (Affix::Blank, _) => {}
                    (Affix::Open, false) => {
                        (open, signs) = (open + 1, signs + self.signed(true, Style::PARENTHESES))
                    }
                    (Affix::Close, true) => open -= 1,
                    (Affix::Sign(negative), true) => signs += self.signed(negative, Style::TRAILING_SIGN),
                    (Affix::Sign(true), false) => signs += self.signed(true, Style::ODD_MINUS),
                    (Affix::Sign(false), false) => signs += self.signed(false, Style::PLUS),
                    (Affix::Credit(negative), true) => signs += self.signed(negative, Style::CREDIT),
                    (Affix::Percent, true) => self.set_unit(text, rest, Style::PERCENT)?,
                    (Affix::CurrencySign, _) => self.set_unit(text, rest, Style::CURRENCY)?,
                    (Affix::CurrencyWord, _) if follows_blank || (!is_after && !rest.is_empty()) => {
                        self.set_unit(text, rest, Style::CURRENCY)?
                    }
                    _ => return None,
                }
                (text, follows_blank) = (rest, affix == Affix::Blank);
            }
        }
        // The usual minus is no oddity beside a unit.
        if !self.unit.is_empty() && before.contains(&b'-') {
            self.style.remove(Style::ODD_MINUS);
        }
        (signs <= 1 && open == 0).then_some(())
    }

    /// Returns how many signs that makes.
    fn signed(&mut self, is_negative: bool, style: Style) -> u32 {
        self.is_negative = is_negative;
        self.style |= style;
        1
    }

    fn set_unit(&mut self, text: &'a [u8], rest: &[u8], style: Style) -> Option<()> {
        self.style |= style;
        std::mem::replace(&mut self.unit, &text[..text.len() - rest.len()]).is_empty().then_some(())
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Affix {
    Blank,
    Open,
    Close,
    /// Whether it is negative.
    Sign(bool),
    Credit(bool),
    Percent,
    CurrencySign,
    CurrencyWord,
}

impl Affix {
    fn first_of(text: &[u8]) -> Option<(Self, &[u8])> {
        let single = match text[0] {
            b' ' => Self::Blank,
            b'(' => Self::Open,
            b')' => Self::Close,
            b'-' => Self::Sign(true),
            b'+' => Self::Sign(false),
            b'%' => Self::Percent,
            // These are what dates and codes go on with.
            b'0'..=b'9' | b':' | b'.' | b',' | b'/' => return None,
            _ => return Self::longer(text),
        };
        Some((single, &text[1..]))
    }

    fn longer(text: &[u8]) -> Option<(Self, &[u8])> {
        let spellings: [(Self, &[&str]); 5] = [
            (Self::CurrencySign, &CURRENCY_SIGNS),
            (Self::Sign(true), &[MINUS]),
            (Self::Credit(true), &["CR", "Cr", "cr"]),
            (Self::Credit(false), &["DR", "Dr", "dr"]),
            (Self::Blank, &BLANKS),
        ];
        let currency_word = || {
            let (word, rest) =
                text.split_at(text.iter().position(|byte| b" )".contains(byte)).unwrap_or(text.len()));
            let is_known = word.len() > 1 && CURRENCY_WORDS.split(' ').any(|known| known.as_bytes() == word);
            is_known.then_some((Self::CurrencyWord, rest))
        };
        spellings
            .into_iter()
            .find_map(|(affix, texts)| Some((affix, strip_any(text, texts)?)))
            .or_else(currency_word)
    }
}
