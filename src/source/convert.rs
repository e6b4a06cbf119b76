//! Readers that turn other forms of text into lines with ASCII line ends.

use super::encoding::Encoding;
use std::io::{self, Read};

const BLOCK: usize = 64 << 10;

/// Rewrites a stream block by block. An empty block marks the end.
pub struct Rewriter<R, F> {
    inner: R,
    rewrite: F,
    block: Vec<u8>,
    ready: io::Cursor<Vec<u8>>,
    ended: bool,
}

pub fn rewriter<R: Read, F: FnMut(&[u8], &mut Vec<u8>)>(inner: R, rewrite: F) -> Rewriter<R, F> {
    Rewriter { inner, rewrite, block: vec![0; BLOCK], ready: io::Cursor::default(), ended: false }
}

impl<R: Read, F: FnMut(&[u8], &mut Vec<u8>)> Read for Rewriter<R, F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let given = self.ready.read(buffer)?;
            if given > 0 || self.ended || buffer.is_empty() {
                return Ok(given);
            }
            let length = self.inner.read(&mut self.block)?;
            self.ended = length == 0;
            self.ready.set_position(0);
            self.ready.get_mut().clear();
            (self.rewrite)(&self.block[..length], self.ready.get_mut());
        }
    }
}

/// UTF-8 from an encoding that does not keep ASCII. What cannot be decoded becomes U+FFFD.
pub fn transcoded(inner: impl Read + Send + 'static, encoding: Encoding) -> Box<dyn Read + Send> {
    match encoding {
        Encoding::Ebcdic(page) => {
            let table = page.table();
            Box::new(rewriter(inner, move |block, out| {
                block.iter().for_each(|&byte| push(out, table[byte as usize] as char));
            }))
        }
        Encoding::Utf32 { big_endian } => {
            let mut pending = Vec::new();
            Box::new(rewriter(inner, move |block, out| {
                pending.extend_from_slice(block);
                let (units, rest) = pending.as_chunks::<4>();
                for &unit in units {
                    let code = if big_endian { u32::from_be_bytes(unit) } else { u32::from_le_bytes(unit) };
                    push(out, char::from_u32(code).unwrap_or('\u{fffd}'));
                }
                if block.is_empty() && !rest.is_empty() {
                    push(out, '\u{fffd}');
                }
                pending = rest.to_vec();
            }))
        }
        Encoding::Web(encoding) => {
            let mut decoder = encoding.new_decoder();
            Box::new(rewriter(inner, move |block, out| {
                out.resize(decoder.max_utf8_buffer_length(block.len()).unwrap_or(4 * BLOCK), 0);
                let (_, _, written, _) = decoder.decode_to_utf8(block, out, block.is_empty());
                out.truncate(written);
            }))
        }
        Encoding::Cp437 | Encoding::Cp850 => Box::new(inner),
    }
}

fn push(out: &mut Vec<u8>, c: char) {
    out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes());
}

/// Ends a line after every `length` bytes, or characters if the text was transcoded.
/// A line end that is already there ends the record early, so none is hidden in a cell.
pub fn records(inner: impl Read + Send + 'static, length: usize, by_chars: bool) -> Box<dyn Read + Send> {
    let mut filled = 0;
    let mut at_start = true;
    Box::new(rewriter(inner, move |block, out| {
        let unmarked = block.strip_prefix(b"\xef\xbb\xbf").filter(|_| at_start).unwrap_or(block);
        at_start = false;
        for &byte in unmarked {
            if matches!(byte, b'\n' | b'\r') {
                filled = 0;
            } else if !(by_chars && byte & 0xc0 == 0x80) {
                if filled == length {
                    out.push(b'\n');
                    filled = 0;
                }
                filled += 1;
            }
            out.push(byte);
        }
    }))
}

/// Puts an LF in place of `code`, which is the one or two bytes of U+0085.
pub fn ending_lines_at(inner: impl Read + Send + 'static, code: &'static [u8]) -> Box<dyn Read + Send> {
    let mut pending = Vec::new();
    Box::new(rewriter(inner, move |block, out| {
        pending.extend_from_slice(block);
        let mut from = 0;
        for at in memchr::memmem::find_iter(&pending, code) {
            out.extend_from_slice(&pending[from..at]);
            out.push(b'\n');
            from = at + code.len();
        }
        // The next block may complete a code.
        let kept = usize::from(!block.is_empty() && pending[from..].last() == code.first());
        out.extend_from_slice(&pending[from..pending.len() - kept]);
        pending.drain(..pending.len() - kept);
    }))
}
