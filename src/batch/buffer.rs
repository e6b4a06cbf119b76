//! Bytes that only grow at their end, with room to spare behind them.

use crate::simd::{AlignedBytes, Copier};

/// Short texts are copied in one piece of this size; the excess is overwritten by what follows.
pub const COPY: usize = Copier::STRETCH;
/// Enough for such a copy or load that starts at the last byte.
const SPARE: usize = 2 * COPY;

/// A stretch of a [`Buffer`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, align(8))]
pub struct Slice {
    pub start: u32,
    pub len: u32,
}

impl Slice {
    #[inline(always)]
    pub fn new(start: usize, len: usize) -> Self {
        Self { start: start as u32, len: len as u32 }
    }

    /// With the start in the low half.
    #[inline(always)]
    pub fn into_word(self) -> u64 {
        u64::from(self.start) | u64::from(self.len) << 32
    }

    #[inline(always)]
    pub fn of_word(word: u64) -> Self {
        Self { start: word as u32, len: (word >> 32) as u32 }
    }

    #[inline(always)]
    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.start as usize + self.len as usize
    }

    pub fn is_empty(self) -> bool {
        self.len == 0
    }

    /// The slice of `part`, which lies within `whole`, the text of this slice or a copy of it.
    pub fn narrowed(self, whole: &str, part: &str) -> Self {
        Self::new(self.start as usize + (part.as_ptr().addr() - whole.as_ptr().addr()), part.len())
    }
}

#[derive(Clone, Debug)]
pub struct Buffer {
    bytes: AlignedBytes,
    len: usize,
}

impl Default for Buffer {
    fn default() -> Self {
        let mut buffer = Self { bytes: AlignedBytes::default(), len: 0 };
        buffer.grow(0);
        buffer
    }
}

impl Buffer {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn clear(&mut self) {
        self.len = 0;
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..self.len]
    }

    /// The bytes, then at least twice [`COPY`] more of no meaning.
    pub fn padded(&self) -> &[u8] {
        &self.bytes
    }

    #[inline(always)]
    pub fn get(&self, slice: Slice) -> &[u8] {
        &self.bytes[slice.range()]
    }

    pub fn str(&self, slice: Slice) -> &str {
        str::from_utf8(self.get(slice)).expect("text is decoded, and cut between characters")
    }

    /// At least `count` bytes after the end, to be written to and then taken in by [`Self::advance`].
    #[inline(always)]
    pub fn room(&mut self, count: usize) -> &mut [u8] {
        if self.bytes.len() < self.len + count + SPARE {
            self.grow(count);
        }
        &mut self.bytes[self.len..]
    }

    #[cold]
    fn grow(&mut self, count: usize) {
        self.bytes.grow_to((self.len + count + SPARE).max(self.len + self.len / 4));
    }

    #[inline(always)]
    pub fn advance(&mut self, count: usize) {
        self.len += count;
    }

    #[inline(always)]
    pub fn retreat(&mut self, count: usize) {
        self.len -= count;
    }

    /// Adds a slice of another buffer.
    #[inline(always)]
    pub fn push_from(&mut self, other: &Self, slice: Slice) {
        let (start, len) = (slice.start as usize, slice.len as usize);
        if len > COPY {
            self.push(other.get(slice));
            return;
        }
        self.room(COPY)[..COPY].copy_from_slice(&other.bytes[start..start + COPY]);
        self.advance(len);
    }

    #[inline(always)]
    pub fn push(&mut self, bytes: &[u8]) -> Slice {
        self.room(bytes.len())[..bytes.len()].copy_from_slice(bytes);
        self.advance(bytes.len());
        Slice::new(self.len - bytes.len(), bytes.len())
    }

    /// The parts that are not empty, with `glue` between them. One alone is not copied.
    #[inline]
    pub fn join(&mut self, parts: impl IntoIterator<Item = Slice>, glue: &[u8]) -> Slice {
        let mut parts = parts.into_iter().filter(|part| !part.is_empty()).peekable();
        let first = parts.next().unwrap_or_default();
        if parts.peek().is_none() {
            return first;
        }
        let start = self.len;
        self.push_again(first);
        for part in parts {
            self.push(glue);
            self.push_again(part);
        }
        Slice::new(start, self.len - start)
    }

    #[inline]
    pub fn push_again(&mut self, slice: Slice) {
        self.room(slice.len as usize);
        self.bytes.copy_within(slice.range(), self.len);
        self.advance(slice.len as usize);
    }
}

impl std::io::Write for Buffer {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        Ok(self.push(bytes).len as usize)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}
