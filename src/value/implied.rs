//! Numbers whose decimal point is not written, and whose sign may be punched over a digit.

use super::number::{Mark, Printed, Style};

/// The digits from 0 to 9 with a plus and with a minus, as a mainframe's zoned decimals show in text.
const OVERPUNCHED: [(&[u8; 10], bool); 3] =
    [(b"{ABCDEFGHI", false), (b"}JKLMNOPQR", true), (b"pqrstuvwxy", true)];

/// Appends the number that `text` stands for. A written point wins over `decimals`.
pub fn write(text: &[u8], decimals: i32, out: &mut Vec<u8>) -> Option<()> {
    let signed = with_plain_sign(text);
    let number = Printed::parse(signed.as_deref().unwrap_or(text), Mark::Point)?;
    if text.contains(&b'.') {
        number.write(out);
        return Some(());
    }
    if number.style.contains(Style::GROUPED) {
        return None;
    }
    let (places, zeros) = (decimals.max(0) as usize, decimals.min(0).unsigned_abs() as usize);
    let mut digits = vec![b'0'; places.saturating_sub(number.whole.len())];
    digits.extend(number.whole.iter().chain(std::iter::repeat_n(&b'0', zeros)));
    let (whole, fraction) = digits.split_at(digits.len() - places);
    let is_negative = number.is_negative && digits.iter().any(|&digit| digit != b'0');
    Printed { whole, fraction, is_negative, ..number }.write(out);
    Some(())
}

/// `1234N` as `-12345`, if its last or first digit is overpunched.
fn with_plain_sign(text: &[u8]) -> Option<Vec<u8>> {
    let at = text.iter().position(|byte| !byte.is_ascii_digit())?;
    if (at != 0 && at != text.len() - 1) || !text[at + 1..].iter().all(u8::is_ascii_digit) {
        return None;
    }
    let (digit, is_negative) = OVERPUNCHED.iter().find_map(|(signs, is_negative)| {
        Some((signs.iter().position(|&sign| sign == text[at])?, *is_negative))
    })?;
    let sign = if is_negative { &b"-"[..] } else { b"" };
    Some([sign, &text[..at], &[b'0' + digit as u8], &text[at + 1..]].concat())
}
