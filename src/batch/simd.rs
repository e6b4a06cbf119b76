//! Vector code, chosen at run time. All of the crate's `unsafe` is here.

#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

/// Some bytes, which can be looked for in many at once.
pub trait Bytes: Copy {
    fn contains(self, byte: u8) -> bool;

    /// A bit for each of 32 bytes.
    ///
    /// # Safety
    /// The processor has AVX2.
    #[cfg(target_arch = "x86_64")]
    unsafe fn find(self, bytes: __m256i) -> u32;
}

/// The bytes from one to another, and not all 256. This is the quickest to look for.
#[derive(Clone, Copy, Debug)]
pub struct ByteRange(pub u8, pub u8);

impl Bytes for ByteRange {
    fn contains(self, byte: u8) -> bool {
        (self.0..=self.1).contains(&byte)
    }

    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    unsafe fn find(self, bytes: __m256i) -> u32 {
        // SAFETY: the caller vouches for AVX2.
        unsafe {
            // Only signed bytes can be compared, so the range is moved to start at the lowest.
            let moved = _mm256_add_epi8(bytes, _mm256_set1_epi8(0x80u8.wrapping_sub(self.0) as i8));
            let past = _mm256_set1_epi8((self.1 - self.0 + 1).wrapping_add(0x80) as i8);
            _mm256_movemask_epi8(_mm256_cmpgt_epi8(past, moved)) as u32
        }
    }
}

/// A set of ASCII bytes: bit `b >> 4` of entry `b & 15`, which a vector shuffle can look up.
#[derive(Clone, Copy, Debug, Default)]
pub struct ByteSet([u8; 16]);

impl ByteSet {
    pub fn of(bytes: impl IntoIterator<Item = u8>) -> Self {
        let mut table = [0; 16];
        bytes
            .into_iter()
            .filter(u8::is_ascii)
            .for_each(|byte| table[usize::from(byte & 15)] |= 1 << (byte >> 4));
        Self(table)
    }
}

impl Bytes for ByteSet {
    fn contains(self, byte: u8) -> bool {
        byte.is_ascii() && self.0[usize::from(byte & 15)] & (1 << (byte >> 4)) != 0
    }

    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    unsafe fn find(self, bytes: __m256i) -> u32 {
        let table = u128::from_le_bytes(self.0);
        let (high, low) = ((table >> 64) as i64, table as i64);
        // SAFETY: the caller vouches for AVX2.
        unsafe {
            // A shuffle gives zero for a byte with its top bit set, so only ASCII is found.
            let rows = _mm256_shuffle_epi8(_mm256_set_epi64x(high, low, high, low), bytes);
            let high_halves = _mm256_and_si256(_mm256_srli_epi16(bytes, 4), _mm256_set1_epi8(15));
            let row = _mm256_shuffle_epi8(_mm256_set1_epi64x(0x8040_2010_0804_0201_u64 as i64), high_halves);
            _mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_and_si256(rows, row), row)) as u32
        }
    }
}

/// For each set, a word for each 64 bytes.
type Words<'a, const N: usize> = [&'a mut [[u8; 8]]; N];

/// Sets the bit of each byte that is in a set, and tells for each set whether there is any.
pub fn classify<const N: usize>(blocks: &[[u8; 64]], sets: [impl Bytes; N], words: Words<N>) -> [bool; N] {
    #[cfg(target_arch = "x86_64")]
    if is_supported() {
        // SAFETY: the processor has the features that the function enables.
        return unsafe { classify_vectors(blocks, sets, words) };
    }
    classify_portably(blocks, sets, words)
}

/// Runs `work` compiled with the processor's bit-counting and vector instructions, if it has them.
/// That only reaches code that is inlined into `work`.
#[inline(always)]
pub fn with_bit_instructions<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if is_supported() {
        // SAFETY: the processor has the features that the function enables.
        return unsafe { run(work) };
    }
    work()
}

fn classify_portably<const N: usize>(
    blocks: &[[u8; 64]],
    sets: [impl Bytes; N],
    mut words: Words<N>,
) -> [bool; N] {
    // The multiplication gathers the low bit of each of eight bytes.
    let gather =
        |flags: u64| ((flags & 0x0101_0101_0101_0101).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8;
    let flags_of: [u8; 256] =
        std::array::from_fn(|byte| (0..N).map(|set| u8::from(sets[set].contains(byte as u8)) << set).sum());
    let mut any = 0;
    for (index, bytes) in blocks.as_flattened().as_chunks::<8>().0.iter().enumerate() {
        let flags = u64::from_le_bytes(bytes.map(|byte| flags_of[usize::from(byte)]));
        any |= flags;
        for (set, words) in words.iter_mut().enumerate() {
            words[index / 8][index % 8] = gather(flags >> set);
        }
    }
    std::array::from_fn(|set| gather(any >> set) != 0)
}

#[cfg(target_arch = "x86_64")]
fn is_supported() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
        && is_x86_feature_detected!("popcnt")
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn run<T>(work: impl FnOnce() -> T) -> T {
    work()
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn classify_vectors<const N: usize>(
    blocks: &[[u8; 64]],
    sets: [impl Bytes; N],
    words: Words<N>,
) -> [bool; N] {
    let (words, mut any) = (words.map(|words| &mut words[..blocks.len()]), [0; N]);
    for (index, block) in blocks.iter().enumerate() {
        // SAFETY: both loads lie within the 64 bytes of `block`, and need no alignment.
        let (low, high) = unsafe {
            (_mm256_loadu_si256(block.as_ptr().cast()), _mm256_loadu_si256(block[32..].as_ptr().cast()))
        };
        for set in 0..N {
            // SAFETY: this function enables AVX2.
            let found = unsafe { u64::from(sets[set].find(low)) | u64::from(sets[set].find(high)) << 32 };
            words[set][index] = found.to_le_bytes();
            any[set] |= found;
        }
    }
    any.map(|found| found != 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn found(set: impl Bytes) -> [u64; 4] {
        let bytes: Vec<u8> = (0..=255).collect();
        let (mut chosen, mut portable) = ([[0; 8]; 4], [[0; 8]; 4]);
        assert_eq!(classify(bytes.as_chunks().0, [set], [&mut chosen]), [true]);
        assert_eq!(classify_portably(bytes.as_chunks().0, [set], [&mut portable]), [true]);
        assert_eq!(chosen, portable);
        chosen.map(u64::from_le_bytes)
    }

    #[test]
    fn the_vector_and_portable_paths_agree_on_every_byte() {
        assert_eq!(found(ByteSet::of(*b",\"=\t")), [1 << b',' | 1 << b'"' | 1 << b'=' | 1 << b'\t', 0, 0, 0]);
        assert_eq!(found(ByteRange(b'!', 255)), [!0 << 33, !0, !0, !0]);
        assert_eq!(found(ByteRange(0, 31)), [!0 >> 32, 0, 0, 0]);
        assert_eq!(found(ByteRange(b',', b',')), [1 << b',', 0, 0, 0]);
    }
}
