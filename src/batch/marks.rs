//! A text as bit masks, one bit a byte.

use super::buffer::Buffer;
use crate::simd::{self, Bytes};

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

/// Bits to read from in a loop: it is not loaded again after each write elsewhere.
#[derive(Clone, Copy)]
pub struct BitsView<'a>(&'a [u8]);

impl BitsView<'_> {
    /// The bits from `at` on, of which those past [`WINDOW`] and one may be missing.
    #[inline(always)]
    pub fn from(self, at: usize) -> u64 {
        let bytes = self.0.get(at / 8..at / 8 + 8).and_then(|bytes| bytes.first_chunk());
        bytes.map_or(0, |&bytes| u64::from_le_bytes(bytes)) >> (at % 8)
    }
}

impl Bits {
    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        self.words.as_flattened()
    }

    #[inline(always)]
    pub fn view(&self) -> BitsView<'_> {
        BitsView(self.bytes())
    }

    #[inline(always)]
    pub fn from(&self, at: usize) -> u64 {
        self.view().from(at)
    }

    /// Sets each word to the bits from its offset on.
    #[inline(always)]
    pub fn load(&self, offsets: &[u32], words: &mut [u64]) {
        simd::gather_bits(self.bytes(), offsets, words);
    }

    pub fn flip(&mut self, at: usize) {
        self.words.as_flattened_mut()[at / 8] ^= 1 << (at % 8);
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

/// Sets each of `marks` to where `text` has a byte of its set.
pub fn mark<const N: usize>(text: &Buffer, sets: [impl Bytes; N], mut marks: [&mut Bits; N]) {
    let (blocks, rest) = text.bytes().as_chunks::<64>();
    let words = marks.each_mut().map(|bits| {
        bits.words.resize(blocks.len() + 2, [0; 8]);
        &mut bits.words[..]
    });
    let any = simd::classify(blocks, sets, words);
    for ((bits, set), any) in marks.into_iter().zip(sets).zip(any) {
        let last = rest.iter().rev().fold(0, |word, &byte| word << 1 | u64::from(set.contains(byte)));
        bits.words[blocks.len()..].copy_from_slice(&[u64::to_le_bytes(last), [0; 8]]);
        bits.any = any || last != 0;
    }
}
