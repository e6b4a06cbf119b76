//! Vector code, chosen at run time. All of the crate's `unsafe` is here.

#![allow(unsafe_code)]

/// Some ASCII bytes, and either all bytes beyond ASCII or none.
#[derive(Clone, Copy, Debug, Default)]
pub struct ByteSet {
    /// Bit `b >> 4` of entry `b & 15`, which a vector shuffle can look up.
    table: [u8; 16],
    has_high: bool,
}

impl ByteSet {
    pub fn of(bytes: impl IntoIterator<Item = u8>) -> Self {
        let mut set = Self::default();
        for byte in bytes {
            match byte.is_ascii() {
                true => set.table[usize::from(byte & 15)] |= 1 << (byte >> 4),
                false => set.has_high = true,
            }
        }
        set
    }

    pub fn contains(self, byte: u8) -> bool {
        if byte.is_ascii() {
            self.table[usize::from(byte & 15)] & (1 << (byte >> 4)) != 0
        } else {
            self.has_high
        }
    }
}

/// For each set, a word for each 64 bytes.
type Words<'a, const N: usize> = [&'a mut [[u8; 8]]; N];

/// Sets the bit of each byte that is in a set, for every whole 64 bytes.
pub fn classify<const N: usize>(bytes: &[u8], sets: &[ByteSet; N], words: &mut Words<N>) {
    #[cfg(target_arch = "x86_64")]
    if x86::has_wide_vectors() {
        // SAFETY: the processor has the features that the function enables.
        return unsafe { x86::classify_wide(bytes, sets, words) };
    }
    classify_narrow(bytes, sets, words);
}

fn classify_narrow<const N: usize>(bytes: &[u8], sets: &[ByteSet; N], words: &mut Words<N>) {
    #[cfg(target_arch = "x86_64")]
    if x86::is_supported() {
        // SAFETY: the processor has the features that the function enables.
        return unsafe { x86::classify(bytes, sets, words) };
    }
    classify_portably(bytes, sets, words);
}

/// Runs `work` compiled with the processor's bit-counting and vector instructions, if it has them.
/// That only reaches code that is inlined into `work`.
#[inline(always)]
pub fn with_bit_instructions<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if x86::is_supported() {
        // SAFETY: the processor has the features that the function enables.
        return unsafe { x86::run(work) };
    }
    work()
}

fn classify_portably<const N: usize>(bytes: &[u8], sets: &[ByteSet; N], words: &mut Words<N>) {
    // The multiplication gathers the low bit of each of eight bytes.
    let gather =
        |flags: u64| ((flags & 0x0101_0101_0101_0101).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8;
    let flags_of: [u8; 256] =
        std::array::from_fn(|byte| (0..N).map(|set| u8::from(sets[set].contains(byte as u8)) << set).sum());
    for (index, bytes) in bytes.as_chunks::<8>().0.iter().enumerate() {
        let flags = u64::from_le_bytes(bytes.map(|byte| flags_of[usize::from(byte)]));
        for (set, words) in words.iter_mut().enumerate() {
            words[index / 8][index % 8] = gather(flags >> set);
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use super::{ByteSet, Words};
    use std::arch::x86_64::*;

    /// By a byte's high half, its bit in an entry of a set's table.
    const ROW_BITS: i64 = 0x8040_2010_0804_0201_u64 as i64;

    pub fn is_supported() -> bool {
        is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
    }

    /// VBMI2 marks the processors that do not slow down for 512-bit vectors.
    pub fn has_wide_vectors() -> bool {
        is_supported() && is_x86_feature_detected!("avx512bw") && is_x86_feature_detected!("avx512vbmi2")
    }

    #[target_feature(enable = "sse2")]
    fn table(set: &ByteSet) -> __m128i {
        let table = u128::from_le_bytes(set.table);
        _mm_set_epi64x((table >> 64) as i64, table as i64)
    }

    fn high_mask(set: &ByteSet) -> u64 {
        u64::from(set.has_high).wrapping_neg()
    }

    #[target_feature(enable = "avx512bw")]
    pub fn classify_wide<const N: usize>(bytes: &[u8], sets: &[ByteSet; N], words: &mut Words<N>) {
        let blocks = bytes.as_chunks::<64>().0;
        let mut words = words.each_mut().map(|words| &mut words[..blocks.len()]);
        let tables = sets.each_ref().map(|set| _mm512_broadcast_i32x4(table(set)));
        let high_masks = sets.each_ref().map(high_mask);
        for (index, bytes) in blocks.iter().enumerate() {
            // SAFETY: `bytes` is an array of 64 bytes, and this load needs no alignment.
            let vector = unsafe { _mm512_loadu_si512(bytes.as_ptr().cast()) };
            let high_halves = _mm512_and_si512(_mm512_srli_epi16(vector, 4), _mm512_set1_epi8(15));
            let row = _mm512_shuffle_epi8(_mm512_set1_epi64(ROW_BITS), high_halves);
            let high = _mm512_movepi8_mask(vector);
            for (set, words) in words.iter_mut().enumerate() {
                // A shuffle gives zero for a byte with its top bit set.
                let found = _mm512_test_epi8_mask(_mm512_shuffle_epi8(tables[set], vector), row);
                words[index] = (found | high & high_masks[set]).to_le_bytes();
            }
        }
    }

    #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt")]
    pub fn run<T>(work: impl FnOnce() -> T) -> T {
        work()
    }

    #[target_feature(enable = "avx2")]
    pub fn classify<const N: usize>(bytes: &[u8], sets: &[ByteSet; N], words: &mut Words<N>) {
        let tables = sets.each_ref().map(|set| _mm256_broadcastsi128_si256(table(set)));
        let high_masks = sets.each_ref().map(|set| high_mask(set) as i32);
        for (index, bytes) in bytes.as_chunks::<32>().0.iter().enumerate() {
            // SAFETY: `bytes` is an array of 32 bytes, and this load needs no alignment.
            let vector = unsafe { _mm256_loadu_si256(bytes.as_ptr().cast()) };
            let high_halves = _mm256_and_si256(_mm256_srli_epi16(vector, 4), _mm256_set1_epi8(15));
            let row = _mm256_shuffle_epi8(_mm256_set1_epi64x(ROW_BITS), high_halves);
            let high = _mm256_movemask_epi8(vector);
            for (set, words) in words.iter_mut().enumerate() {
                let rows = _mm256_and_si256(_mm256_shuffle_epi8(tables[set], vector), row);
                let found = _mm256_movemask_epi8(_mm256_cmpeq_epi8(rows, row)) | high & high_masks[set];
                words.as_flattened_mut()[4 * index..][..4].copy_from_slice(&found.to_le_bytes());
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_vector_and_portable_paths_agree_on_every_byte() {
        let bytes: Vec<u8> = (0..=255).collect();
        let sets = [ByteSet::of(*b",\"=\t"), ByteSet::of(b'!'..=255)];
        for classify in [classify, classify_narrow, classify_portably] {
            let (mut few, mut ink) = ([[0; 8]; 4], [[0; 8]; 4]);
            classify(&bytes, &sets, &mut [&mut few, &mut ink]);
            assert_eq!(
                few.map(u64::from_le_bytes),
                [1 << b',' | 1 << b'"' | 1 << b'=' | 1 << b'\t', 0, 0, 0]
            );
            assert_eq!(ink.map(u64::from_le_bytes), [!0 << 33, !0, !0, !0]);
        }
    }
}
