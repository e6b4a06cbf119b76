//! Loads, stores and copies whose bounds are checked once for many.

/// Sets each word to the bits from its offset on. Past the last whole word of `bits`, it gets that one's.
#[inline(always)]
pub fn gather_bits(bits: &[u8], offsets: &[u32], words: &mut [u64]) {
    let last = bits.len().checked_sub(8).expect("bits end with a spare word");
    let last = last.min(u32::MAX as usize) as u32;
    for (word, &at) in words.iter_mut().zip(offsets) {
        // SAFETY: eight bytes lie from `last` on.
        let bytes = unsafe { bits.as_ptr().add((at / 8).min(last) as usize).cast::<[u8; 8]>().read() };
        *word = u64::from_le_bytes(bytes) >> (at % 8);
    }
}

/// Writes the items `stride` apart.
#[inline(always)]
pub fn scatter<T: Copy>(items: impl ExactSizeIterator<Item = T>, target: &mut [T], stride: usize) {
    let count = items.len();
    assert!(count == 0 || (count - 1).saturating_mul(stride) < target.len());
    for (index, item) in (0..count).zip(items) {
        // SAFETY: the last index was checked.
        unsafe { *target.get_unchecked_mut(index * stride) = item };
    }
}

/// Copies short stretches of one text to the end of another, with one check for each in place of five.
pub struct Copier<'a> {
    text: &'a [u8],
    marks: &'a [u8],
    /// From no later start can [`Self::STRETCH`] bytes and a word of marks be read.
    last_start: usize,
}

impl<'a> Copier<'a> {
    /// A stretch up to this long is copied in one piece; the excess is overwritten by what follows.
    pub const STRETCH: usize = 32;

    /// `marks` has a bit for each byte of `text`. Both have spare bytes at their ends.
    #[inline(always)]
    pub fn new(text: &'a [u8], marks: &'a [u8]) -> Self {
        assert!(text.len() >= Self::STRETCH && marks.len() >= 8);
        Self { text, marks, last_start: (text.len() - Self::STRETCH).min((marks.len() - 8) * 8) }
    }

    /// Writes each start and length with `after` behind it, up to one that is long or, if `MARKED`, has a marked byte.
    /// Returns how many it wrote, and how many bytes.
    #[inline(always)]
    pub fn copy<const MARKED: bool, const QUOTED: bool>(
        &self,
        stretches: impl ExactSizeIterator<Item = (u32, u32)>,
        after: u8,
        room: &mut [u8],
    ) -> (usize, usize) {
        let (count, mut at) = (stretches.len().min(room.len() / (Self::STRETCH + 3)), 0);
        for (index, (start, len)) in (0..count).zip(stretches) {
            let (start, len) = (start as usize, len as usize);
            if start > self.last_start || len > Self::STRETCH {
                return (index, at);
            }
            // SAFETY: the reads are within `last_start` and its spare bytes, and each of `count` stretches has its room.
            unsafe {
                let marks = u64::from_le_bytes(self.marks.as_ptr().add(start / 8).cast::<[u8; 8]>().read());
                if MARKED && (marks >> (start % 8)) & !(u64::MAX << len) != 0 {
                    return (index, at);
                }
                let target = room.as_mut_ptr().add(at);
                target
                    .add(QUOTED.into())
                    .copy_from_nonoverlapping(self.text.as_ptr().add(start), Self::STRETCH);
                if QUOTED {
                    (*target, *target.add(len + 1)) = (b'"', b'"');
                }
                *target.add(len + 2 * usize::from(QUOTED)) = after;
            }
            at += len + 1 + 2 * usize::from(QUOTED);
        }
        (count, at)
    }
}

/// Bytes that start at a cache line, so that no load of 64 takes two.
#[derive(Clone, Debug, Default)]
pub struct AlignedBytes(Vec<CacheLine>);

#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
struct CacheLine([u8; 64]);

impl AlignedBytes {
    /// Adds zeros until it has at least `length` bytes.
    pub fn grow_to(&mut self, length: usize) {
        self.0.resize(self.0.len().max(length.div_ceil(64)), CacheLine([0; 64]));
    }
}

impl std::ops::Deref for AlignedBytes {
    type Target = [u8];

    #[inline(always)]
    fn deref(&self) -> &[u8] {
        // SAFETY: a cache line is 64 bytes, without padding.
        unsafe { std::slice::from_raw_parts(self.0.as_ptr().cast(), self.0.len() * 64) }
    }
}

impl std::ops::DerefMut for AlignedBytes {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [u8] {
        // SAFETY: the same, and any bytes are a valid cache line.
        unsafe { std::slice::from_raw_parts_mut(self.0.as_mut_ptr().cast(), self.0.len() * 64) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn copying_stops_at_what_is_long_marked_out_of_reach_or_without_room() {
        let (text, mut marks) = (b"ab,cd".repeat(20), [0; 24]);
        marks[0] = 1 << 2;
        let copied = |last: (u32, u32), room: usize| {
            let mut room = vec![0; room];
            let stretches = [(0, 2), last].into_iter();
            let (count, length) = Copier::new(&text, &marks).copy::<true, true>(stretches, b';', &mut room);
            (count, String::from_utf8(room[..length].to_vec()).unwrap())
        };
        assert_eq!(copied((3, 2), 70), (2, r#""ab";"cd";"#.into()));
        for (last, room) in [((3, 33), 70), ((1, 2), 70), ((69, 1), 70), ((3, 2), 69)] {
            assert_eq!(copied(last, room), (1, r#""ab";"#.into()));
        }
    }

    #[test]
    fn bits_past_the_end_are_those_of_the_spare_word() {
        let (bits, mut words) = ([[0xff; 8], [0; 8]].concat(), [9; 3]);
        gather_bits(&bits, &[60, 64, u32::MAX], &mut words);
        assert_eq!(words, [15, 0, 0]);
    }
}
