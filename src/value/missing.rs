//! What tables print where they have no value, and the dots that lead from a label to one.

use super::number::{Printed, Style};

const WORDS: [&str; 13] =
    ["na", "n/a", "n.a.", "n.a", "nan", "nat", "null", "none", "nil", "missing", "#n/a", "<na>", "(na)"];
const LONGEST_FILLER: usize = 24;

/// Whether a cell among numbers or dates says that there is none: `N/A`, `-`, `***`.
#[inline]
pub fn is_filler(cell: &[u8]) -> bool {
    let starts_like_one =
        cell.first().is_some_and(|first| !first.is_ascii_alphanumeric() || b"nNmM".contains(first));
    let is_run = || cell.iter().all(|byte| b"-.?*_".contains(byte));
    let is_among = |words: &[&str]| words.iter().any(|word| word.as_bytes().eq_ignore_ascii_case(cell));
    starts_like_one
        && cell.len() <= LONGEST_FILLER
        && (is_run() || is_among(&WORDS) || is_among(&["–", "—", "…"]))
}

/// How many times its digit stands in a number like `-9999`, `999.9` or `-8888.0`, if it is such a one.
#[inline]
pub fn repeated_digits(number: &Printed) -> Option<usize> {
    let digit =
        *number.whole.first().filter(|&&digit| digit == b'9' || (number.is_negative && digit >= b'7'))?;
    let run = |digits: &[u8]| digits.iter().take_while(|&&other| other == digit).count();
    let (whole, fraction) = (run(number.whole), run(number.fraction));
    let is_bare =
        (number.style - Style::DECIMAL_COMMA - Style::BARE_POINT).is_empty() && number.exponent.is_empty();
    let is_run =
        whole == number.whole.len() && number.fraction[fraction..].iter().all(|&digit| digit == b'0');
    let fewest = match (digit, number.is_negative) {
        (b'9', true) => 2,
        // 99.9 is a percentage like any other.
        (b'9', false) if whole == 3 => 3,
        _ => 4,
    };
    (is_bare && is_run && whole + fraction >= fewest).then_some(whole + fraction)
}

/// A cell without the dots that lead to it or from it, and how many they were. A single dot is the text's own.
#[inline]
pub fn without_leaders(cell: &[u8]) -> (&[u8], usize) {
    if cell.first() != Some(&b'.') && cell.last() != Some(&b'.') {
        return (cell, 0);
    }
    let is_text = |byte: &u8| !b". ".contains(byte);
    let (Some(first), Some(last)) = (cell.iter().position(is_text), cell.iter().rposition(is_text)) else {
        return (cell, 0);
    };
    let dots = |part: &[u8]| Some(part.iter().filter(|&&byte| byte == b'.').count()).filter(|&dots| dots > 1);
    // Two dots before a slash name a folder.
    let (before, after) = (dots(&cell[..first]).filter(|_| cell[first] != b'/'), dots(&cell[last + 1..]));
    let kept = before.map_or(0, |_| first)..after.map_or(cell.len(), |_| last + 1);
    (&cell[kept], before.max(after).unwrap_or(0))
}
