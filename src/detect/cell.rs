//! What one cell's text is like.

use crate::split::Class;
use crate::text::is_letter;

pub fn hash(bytes: impl IntoIterator<Item = u8>) -> u64 {
    bytes.into_iter().fold(0, |hash: u64, byte| {
        (hash.rotate_left(7) ^ u64::from(byte)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    })
}

/// How a cell's first word begins, such as "capital, small letters" or "digits, point, digits". A sign does not count.
pub fn shape(cell: &[u8]) -> u64 {
    const RUNS: usize = 3;
    let sort = |byte: u8| match byte {
        b'0'..=b'9' => b'9',
        b'A'..=b'Z' => b'A',
        _ if is_letter(byte) => b'a',
        _ => byte,
    };
    let unsigned = match cell {
        [b'-' | b'+', b'0'..=b'9' | b'.', ..] => &cell[1..],
        _ => cell,
    };
    let word = unsigned.split(|&byte| byte == b' ').next().unwrap_or_default();
    hash(word.chunk_by(|&a, &b| sort(a) == sort(b)).take(RUNS).map(|run| sort(run[0])))
}

/// How many digits follow its last point.
pub fn decimals(cell: &[u8]) -> usize {
    let after_point = cell.iter().rposition(|&byte| byte == b'.').map_or(&[][..], |point| &cell[point + 1..]);
    after_point.iter().take_while(|byte| byte.is_ascii_digit()).count()
}

/// Its shape, with its decimals if it is a number that has any, and else with its length.
pub fn form(cell: &[u8]) -> u64 {
    shape(cell) ^ if decimals(cell) > 0 { decimals(cell) } else { cell.len() << 8 } as u64
}

/// Whether it is one of the usual ways to write that there is no value.
pub fn is_placeholder(cell: &[u8]) -> bool {
    const WORDS: [&[u8]; 8] = [b"na", b"n/a", b"nan", b"null", b"none", b"nil", b"<na>", b"inf"];
    WORDS.iter().any(|word| word.eq_ignore_ascii_case(cell)) || Class::of(cell) == Class::Mark
}

/// Such as `23.4-0.4`.
pub fn has_touching_numbers(cell: &[u8]) -> bool {
    let is_figures = cell.iter().all(|byte| byte.is_ascii_digit() || b".+-".contains(byte));
    let has_inner_sign = cell.windows(2).any(|pair| matches!(pair, [b'0'..=b'9', b'-' | b'+']));
    is_figures && has_inner_sign && cell.iter().filter(|&&byte| byte == b'.').count() > 1
}

pub fn is_bracketed(cell: &[u8]) -> bool {
    matches!(cell, [b'(' | b'[' | b'<', .., b')' | b']' | b'>'])
}

/// Whether a bracket or quote lacks its mate, as in a part of a cell.
pub fn is_unbalanced(cell: &[u8]) -> bool {
    let count = |marks: &[u8]| cell.iter().filter(|byte| marks.contains(byte)).count();
    count(b"([{") != count(b")]}") || count(b"\"") % 2 == 1
}
