//! The first stage: a chunk's lines, decoded, each with its role.

use crate::batch::{Batch, BatchLine, Bits, ByteRange, Holds, Role, Slice, mark};
use crate::finding::{Flag, Trouble};
use crate::simd;
use crate::source::{Chunk, Line, Place};
use crate::split::{Judged, Plan, judge};

const CONTROLS: ByteRange = ByteRange(0, b' ' - 1);
const BEYOND_ASCII: ByteRange = ByteRange(0x80, 0xff);

#[derive(Default)]
pub struct Reader {
    is_fast: bool,
    controls: Bits,
    high: Bits,
    /// The offsets of the controls, most of them line ends.
    offsets: Vec<u32>,
}

/// Adds a decoded line.
pub fn push(plan: &Plan, line: &Line, batch: &mut Batch) {
    batch.push_line(line, Role::Row);
    let judged = judge(plan, line);
    if let Some(last) = batch.lines.last_mut() {
        settle(last, judged);
        let is_stray = line.has_stray_code && plan.layout.reading.carriage_control.is_none();
        let trouble =
            line.undecodable.then_some(Trouble::Undecodable).or(is_stray.then_some(Trouble::PrintCode));
        if let Some(trouble) = trouble.filter(|_| last.role.reason().is_none()) {
            last.flag = Some(Box::new(Flag::new(trouble, &line.text)));
        }
    }
}

fn settle(line: &mut BatchLine, Judged { role, part, flag }: Judged) {
    (line.role, line.part, line.flag) = (role, part as u16, flag.map(Box::new));
}

impl Reader {
    pub fn new(is_fast: bool) -> Self {
        Self { is_fast, ..Self::default() }
    }

    pub fn read(&mut self, plan: &Plan, chunk: &Chunk, batch: &mut Batch) {
        let mut place = chunk.place;
        if self.is_fast {
            batch.read = batch.text.push(chunk.bytes()).range().end;
            mark(&batch.text, [CONTROLS, BEYOND_ASCII], [&mut self.controls, &mut self.high]);
            let is_plain = !self.high.any || (plan.encoding.lines_are_utf8() && is_plain_utf8(chunk.bytes()));
            place = simd::with_bit_instructions(
                #[inline(always)]
                || self.ended_lines(plan, chunk, is_plain, batch),
            );
        }
        while let Some(line) = chunk.line_at(place, plan.encoding) {
            push(plan, &line, batch);
            place = line.next_place();
        }
    }

    /// Adds the lines that have an ending and are not among those held back. Returns the place after them.
    /// `is_plain` says that what is not ASCII can be taken as it is.
    #[inline(always)]
    fn ended_lines(&mut self, plan: &Plan, chunk: &Chunk, is_plain: bool, batch: &mut Batch) -> Place {
        let (bytes, mut holds) = (chunk.bytes(), Holds::default());
        let (mut place, mut start, mut singled_out) = (chunk.place, 0, 0);
        for at in self.controls.offsets(&mut self.offsets).iter().map(|&at| at as usize) {
            let ending = match bytes[at..] {
                _ if at >= chunk.tail_from => break,
                _ if at < start => continue,
                [b'\n', ..] => "\n",
                [b'\r', b'\n', ..] => "\r\n",
                [b'\t', ..] => {
                    holds.tabs = true;
                    continue;
                }
                _ => "",
            };
            let (text, mut length) = (Slice::new(start, at - start), at - start + ending.len());
            holds.non_ascii = self.high.any_in(text.range());
            if ending.is_empty() || (holds.non_ascii && !is_plain) {
                length = push_decoded(plan, chunk, place, batch);
            } else {
                // Filled in where it lies: a copy of what was just written piecemeal would stall.
                let line = batch.lines.push_mut(BatchLine::ROW);
                (line.place, line.text, line.length, line.ending) = (place, text, length as u32, ending);
                (line.holds, line.part) = (holds, plan.roles.piece_at(place.number) as u16);
                if place.number >= singled_out || !starts_plain_row(plan, batch.text.padded(), start, at) {
                    look_closer(plan, batch);
                    singled_out = plan.roles.next_singled_out(place.number + 1);
                }
            }
            (place, start, holds) = (place.after(length), start + length, Holds::default());
        }
        place
    }
}

/// Whether it is valid, and has no control above ASCII, byte-order mark, or sign of what could not be transcoded.
fn is_plain_utf8(bytes: &[u8]) -> bool {
    let is_odd = |at: usize| {
        matches!(bytes[at..], [0xc2, ..0xa0, ..] | [0xef, 0xbb, 0xbf, ..] | [0xef, 0xbf, 0xbd, ..])
    };
    simdutf8::basic::from_utf8(bytes).is_ok() && !memchr::memchr2_iter(0xc2, 0xef, bytes).any(is_odd)
}

/// Returns the line's length in the input.
#[inline(never)]
fn push_decoded(plan: &Plan, chunk: &Chunk, place: Place, batch: &mut Batch) -> usize {
    let line = chunk.line_at(place, plan.encoding).expect("a control lies ahead");
    push(plan, &line, batch);
    line.length
}

#[inline(never)]
fn look_closer(plan: &Plan, batch: &mut Batch) {
    let last = batch.lines.len() - 1;
    let judged = judge(plan, &batch.source_line(&batch.lines[last]));
    settle(&mut batch.lines[last], judged);
}

/// Whether the first two bytes of text are enough to tell that a line is a row.
#[inline(always)]
fn starts_plain_row(plan: &Plan, padded: &[u8], mut start: usize, end: usize) -> bool {
    const BLANKS: u64 = u64::from_ne_bytes([b' '; 8]);
    while let Some(&word) = padded[start..].first_chunk() {
        let blanks = (u64::from_le_bytes(word) ^ BLANKS).trailing_zeros() as usize / 8;
        start += blanks;
        if blanks < 8 {
            break;
        }
    }
    start < end && padded[start] != b'\t' && plan.roles.starts_plain_row([padded[start], padded[start + 1]])
}
