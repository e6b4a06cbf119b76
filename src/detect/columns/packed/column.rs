//! How the characters at one position behave down the rows, and how that changes at the next.

use crate::detect::forest::{Features, share, share_of};
use crate::text::is_letter;

/// The characters at one position, down the rows.
pub struct Column {
    bytes: Vec<u8>,
    pub blanks: f32,
    pub digits: f32,
    pub letters: f32,
    pub zeros: f32,
    pub nines: f32,
    pub points: f32,
    pub signs: f32,
    pub marks: f32,
    /// Apart from nines, which often stand for no value.
    pub largest_digit: Option<usize>,
    pub entropy: f32,
    /// How often it differs from the row above.
    pub changes: f32,
}

impl Column {
    pub fn new(bytes: Vec<u8>) -> Self {
        let inked = || bytes.iter().copied().filter(|&byte| byte != b' ');
        Self {
            blanks: 1.0 - share(inked().count(), bytes.len()),
            digits: share_of(inked(), |byte| byte.is_ascii_digit()),
            letters: share_of(inked(), is_letter),
            zeros: share_of(inked(), |byte| byte == b'0'),
            nines: share_of(inked(), |byte| byte == b'9'),
            points: share_of(inked(), |byte| byte == b'.'),
            signs: share_of(inked(), |byte| b"+-".contains(&byte)),
            marks: share_of(inked(), |byte| byte.is_ascii_punctuation()),
            largest_digit: inked()
                .filter(|byte| (b'0'..=b'8').contains(byte))
                .max()
                .map(|it| (it - b'0').into()),
            entropy: entropy(inked().map(u16::from)),
            changes: share_of(bytes.windows(2), |pair| pair[0] != pair[1]),
            bytes,
        }
    }

    pub fn is_blank(&self) -> bool {
        self.blanks == 1.0
    }

    pub fn unlikeness(&self, other: &Column) -> f32 {
        const BITS_OF_A_DIGIT: f32 = 3.3;
        let shares = |it: &Column| [it.blanks, it.digits, it.zeros, it.points, it.entropy / BITS_OF_A_DIGIT];
        shares(self).iter().zip(shares(other)).map(|(own, other)| (own - other).abs()).sum()
    }
}

fn entropy(values: impl Iterator<Item = u16>) -> f32 {
    let mut values: Vec<u16> = values.collect();
    values.sort_unstable();
    let shares = values.chunk_by(|a, b| a == b).map(|run| share(run.len(), values.len()));
    shares.map(|share| -share * share.log2()).sum()
}

/// How the characters change from one position to the next.
pub fn describe_step(before: &Column, after: &Column) -> Features {
    let mut features = Features::default();
    let pairs = || before.bytes.iter().copied().zip(after.bytes.iter().copied());
    let inked = || pairs().filter(|&pair| pair != (b' ', b' '));
    let is_digit = |byte: u8| byte.is_ascii_digit();
    let changes =
        || before.bytes.windows(2).zip(after.bytes.windows(2)).map(|(a, b)| (a[0] != a[1], b[0] != b[1]));
    let both = || pairs().filter(|&(a, b)| a != b' ' && b != b' ');
    let joint = entropy(both().map(|(a, b)| u16::from_be_bytes([a, b])));
    let apart = [entropy(both().map(|pair| pair.0.into())), entropy(both().map(|pair| pair.1.into()))];
    features.add("text starts", share_of(inked(), |(a, _)| a == b' '));
    features.add("text ends", share_of(inked(), |(_, b)| b == b' '));
    features.add("text goes on", share_of(pairs().filter(|pair| pair.0 != b' '), |(_, b)| b != b' '));
    features.add("text went before", share_of(pairs().filter(|pair| pair.1 != b' '), |(a, _)| a != b' '));
    features.add("digit to letter", share_of(inked(), |(a, b)| is_digit(a) && is_letter(b)));
    features.add("letter to digit", share_of(inked(), |(a, b)| is_letter(a) && is_digit(b)));
    features.add("to a small letter", share_of(inked(), |(_, b)| b.is_ascii_lowercase()));
    features.add("to a sign", share_of(inked(), |(_, b)| b"+-".contains(&b)));
    features.add("from a sign", share_of(inked(), |(a, _)| b"+-".contains(&a)));
    features.add(
        "zero after a digit",
        share_of(pairs().filter(|pair| (b'1'..=b'9').contains(&pair.0)), |(_, b)| b == b'0'),
    );
    features.add("same character", share_of(both(), |(a, b)| a == b));
    features.add("entropy gained", after.entropy - before.entropy);
    features.add("zeros gained", after.zeros - before.zeros);
    features.add("shared entropy", (apart[0] + apart[1] - joint) / apart[0].min(apart[1]).max(0.01));
    features.add("changes with the one before", share_of(changes().filter(|it| it.0), |it| it.1));
    features.add("changes with the one after", share_of(changes().filter(|it| it.1), |it| it.0));
    features
}
