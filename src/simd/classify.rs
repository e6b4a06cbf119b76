//! Finds the bytes of a set, 32 or 64 at a time.

#[cfg(target_arch = "x86_64")]
use super::vector_bits;
use super::with_bit_instructions;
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

    /// The same for 64.
    ///
    /// # Safety
    /// The processor has AVX-512 for bytes.
    #[cfg(target_arch = "x86_64")]
    unsafe fn find_wide(self, bytes: __m512i) -> u64;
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

    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    unsafe fn find_wide(self, bytes: __m512i) -> u64 {
        // SAFETY: the caller vouches for AVX-512.
        unsafe {
            let moved = _mm512_sub_epi8(bytes, _mm512_set1_epi8(self.0 as i8));
            _mm512_cmple_epu8_mask(moved, _mm512_set1_epi8((self.1 - self.0) as i8))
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

    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    unsafe fn find_wide(self, bytes: __m512i) -> u64 {
        // SAFETY: the caller vouches for AVX-512, and the table has the 16 bytes that are loaded.
        unsafe {
            let rows =
                _mm512_shuffle_epi8(_mm512_broadcast_i32x4(_mm_loadu_si128(self.0.as_ptr().cast())), bytes);
            let high_halves = _mm512_and_si512(_mm512_srli_epi16(bytes, 4), _mm512_set1_epi8(15));
            let row = _mm512_shuffle_epi8(_mm512_set1_epi64(0x8040_2010_0804_0201_u64 as i64), high_halves);
            _mm512_test_epi8_mask(rows, row)
        }
    }
}

/// For each set, a word for each 64 bytes.
type Words<'a, const N: usize> = [&'a mut [[u8; 8]]; N];

/// Sets the bit of each byte that is in a set, and tells for each set whether there is any.
pub fn classify<const N: usize>(blocks: &[[u8; 64]], sets: [impl Bytes; N], words: Words<N>) -> [bool; N] {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: the processor has the features that each function enables.
    match vector_bits() {
        512 => return unsafe { classify_wide(blocks, sets, words) },
        256 => return unsafe { classify_vectors(blocks, sets, words) },
        _ => {}
    }
    classify_portably(blocks, sets, words)
}

/// How often each of two bytes comes.
pub fn count_both(bytes: &[u8], wanted: [u8; 2]) -> [usize; 2] {
    const RUN: usize = 128;
    let (blocks, rest) = bytes.as_chunks::<64>();
    let mut counts = wanted.map(|wanted| rest.iter().filter(|&&byte| byte == wanted).count());
    let mut words = [[[0; 8]; RUN]; 2];
    for run in blocks.chunks(RUN) {
        classify(run, wanted.map(|byte| ByteRange(byte, byte)), words.each_mut().map(|it| &mut it[..]));
        for (count, words) in counts.iter_mut().zip(&words) {
            let ones = words[..run.len()].iter().map(|&word| u64::from_le_bytes(word).count_ones() as usize);
            *count += with_bit_instructions(
                #[inline(always)]
                || ones.sum::<usize>(),
            );
        }
    }
    counts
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

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512bw")]
fn classify_wide<const N: usize>(blocks: &[[u8; 64]], sets: [impl Bytes; N], words: Words<N>) -> [bool; N] {
    let (words, mut any) = (words.map(|words| &mut words[..blocks.len()]), [0; N]);
    for (index, block) in blocks.iter().enumerate() {
        // SAFETY: the load is of the 64 bytes of `block`, and needs no alignment.
        let bytes = unsafe { _mm512_loadu_si512(block.as_ptr().cast()) };
        for set in 0..N {
            // SAFETY: this function enables AVX-512.
            let found = unsafe { sets[set].find_wide(bytes) };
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
        #[cfg(target_arch = "x86_64")]
        if vector_bits() == 512 {
            // SAFETY: such a processor has the narrower vectors too.
            assert_eq!(unsafe { classify_vectors(bytes.as_chunks().0, [set], [&mut chosen]) }, [true]);
            assert_eq!(chosen, portable);
        }
        chosen.map(u64::from_le_bytes)
    }

    #[test]
    fn counts_go_beyond_what_a_byte_holds() {
        assert_eq!(count_both(&b"\n\n\r\n".repeat(9_001), *b"\n\r"), [27_003, 9_001]);
    }

    #[test]
    fn the_vector_and_portable_paths_agree_on_every_byte() {
        assert_eq!(found(ByteSet::of(*b",\"=\t")), [1 << b',' | 1 << b'"' | 1 << b'=' | 1 << b'\t', 0, 0, 0]);
        assert_eq!(found(ByteRange(b'!', 255)), [!0 << 33, !0, !0, !0]);
        assert_eq!(found(ByteRange(0, 31)), [!0 >> 32, 0, 0, 0]);
        assert_eq!(found(ByteRange(b',', b',')), [1 << b',', 0, 0, 0]);
    }
}
