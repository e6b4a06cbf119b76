//! A text as bit masks, one bit a byte.

use super::buffer::Buffer;
use super::simd::{self, ByteSet};

/// A load at any offset gives at least this many bits and one more.
pub const WINDOW: usize = 56;

#[inline(always)]
pub fn low_bits(count: usize) -> u64 {
    !(u64::MAX << (count % 64))
}

#[derive(Clone, Debug, Default)]
pub struct Bits {
    /// With a word of zeros after those of the text.
    words: Vec<[u8; 8]>,
    pub any: bool,
}

impl Bits {
    /// The bits from `at` on, of which those past [`WINDOW`] and one may be missing.
    #[inline(always)]
    pub fn from(&self, at: usize) -> u64 {
        let bytes = self.words.as_flattened().get(at / 8..at / 8 + 8).and_then(|bytes| bytes.first_chunk());
        bytes.map_or(0, |&bytes| u64::from_le_bytes(bytes)) >> (at % 8)
    }

    /// The first set bit in `from..to`.
    #[inline(always)]
    pub fn first(&self, mut from: usize, to: usize) -> Option<usize> {
        while from < to {
            let bits = self.from(from) & low_bits(WINDOW);
            if bits != 0 {
                return Some(from + bits.trailing_zeros() as usize).filter(|&at| at < to);
            }
            from += WINDOW;
        }
        None
    }

    #[inline(always)]
    pub fn any_in(&self, range: std::ops::Range<usize>) -> bool {
        self.any && self.first(range.start, range.end).is_some()
    }

    pub fn set(&mut self, at: usize) {
        self.words.as_flattened_mut()[at / 8] |= 1 << (at % 8);
        self.any = true;
    }

    /// The offsets of all set bits, written to `offsets`, which never shrinks.
    #[inline(always)]
    pub fn offsets<'a>(&self, offsets: &'a mut Vec<u32>) -> &'a [u32] {
        let mut count = 0;
        for (index, &word) in self.words.iter().enumerate() {
            if offsets.len() <= count + 64 {
                offsets.resize(2 * count + 128, 0);
            }
            // The first is written whether it is there or not: a branch on that would often be mispredicted.
            let mut left = u64::from_le_bytes(word);
            loop {
                offsets[count] = index as u32 * 64 + left.trailing_zeros();
                count += usize::from(left != 0);
                left &= left.wrapping_sub(1);
                if left == 0 {
                    break;
                }
            }
        }
        &offsets[..count]
    }
}

/// For each of some sets of bytes, where a text has one of them.
#[derive(Clone, Debug)]
pub struct Marks<const N: usize>(pub [Bits; N]);

impl<const N: usize> Default for Marks<N> {
    fn default() -> Self {
        Self(std::array::from_fn(|_| Bits::default()))
    }
}

impl<const N: usize> Marks<N> {
    pub fn fill(&mut self, text: &Buffer, sets: &[ByteSet; N]) {
        let (whole, rest) = (text.len() / 64, text.len() % 64);
        let mut words = self.0.each_mut().map(|bits| {
            bits.words.resize(whole + 2, [0; 8]);
            bits.words[whole + 1] = [0; 8];
            &mut bits.words[..=whole]
        });
        simd::classify(&text.padded()[..(whole + 1) * 64], sets, &mut words);
        for bits in &mut self.0 {
            bits.words[whole] = (u64::from_le_bytes(bits.words[whole]) & low_bits(rest)).to_le_bytes();
            bits.any = bits
                .words
                .chunks(64)
                .any(|run| run.iter().fold(0, |any, &word| any | u64::from_le_bytes(word)) != 0);
        }
    }
}
