//! The first stage: a chunk's lines, decoded, each with its role.

use crate::batch::{Batch, BatchLine, Bits, ByteSet, Holds, Marks, Role, Slice, Tie, simd};
use crate::finding::{Flag, Trouble};
use crate::source::{Chunk, Line, Place};
use crate::split::{Plan, judge};

pub struct Reader {
    is_fast: bool,
    /// Line ends, tabs, the other controls, and bytes beyond ASCII.
    sets: [ByteSet; 4],
    marks: Marks<4>,
    ends: Vec<u32>,
}

/// Adds a decoded line.
pub fn push(plan: &Plan, line: &Line, batch: &mut Batch) {
    batch.push_line(line, Role::Row);
    let judged = judge(plan, line);
    if let Some(last) = batch.lines.last_mut() {
        settle(plan, last, judged);
        let is_stray = line.has_stray_code && plan.layout.reading.carriage_control.is_none();
        let trouble =
            line.undecodable.then_some(Trouble::Undecodable).or(is_stray.then_some(Trouble::PrintCode));
        if let Some(trouble) = trouble.filter(|_| last.role.reason().is_none()) {
            last.flag = Some(Box::new(Flag::new(trouble, &line.text)));
        }
    }
}

fn settle(plan: &Plan, line: &mut BatchLine, (role, flag): (Role, Option<Flag>)) {
    (line.role, line.flag, line.part) = (role, flag.map(Box::new), plan.part_at(line.place.number) as u16);
}

impl Reader {
    pub fn new(is_fast: bool) -> Self {
        let controls = (0..b' ').filter(|byte| !b"\t\n\r".contains(byte));
        let sets = [ByteSet::of(*b"\n\r"), ByteSet::of(*b"\t"), ByteSet::of(controls), ByteSet::of([0x80])];
        Self { is_fast, sets, marks: Marks::default(), ends: Vec::new() }
    }

    pub fn read(&mut self, plan: &Plan, chunk: &Chunk, batch: &mut Batch) {
        let mut place = chunk.place;
        if self.is_fast {
            batch.read = batch.text.push(chunk.bytes()).range().end;
            self.marks.fill(&batch.text, &self.sets);
            self.mark_what_needs_decoding(plan, chunk.bytes());
            place = simd::with_bit_instructions(
                #[inline(always)]
                || self.ended_lines(plan, chunk, batch),
            );
        }
        while let Some(line) = chunk.line_at(place, plan.encoding) {
            push(plan, &line, batch);
            place = line.next_place();
        }
    }

    /// Counts among the controls all bytes beyond ASCII that cannot be taken as they are.
    fn mark_what_needs_decoding(&mut self, plan: &Plan, bytes: &[u8]) {
        let [_, _, controls, high] = &mut self.marks.0;
        if !high.any {
            return;
        }
        if plan.encoding.lines_are_utf8() && simdutf8::basic::from_utf8(bytes).is_ok() {
            // The controls above ASCII, a byte-order mark, and the sign of what could not be transcoded.
            let is_odd = |&at: &usize| matches!(bytes[at..], [0xc2, ..0xa0, ..] | [0xef, 0xbb | 0xbf, ..]);
            memchr::memchr2_iter(0xc2, 0xef, bytes).filter(is_odd).for_each(|at| controls.set(at));
        } else {
            high.offsets(&mut self.ends).iter().for_each(|&at| controls.set(at as usize));
        }
    }

    /// Adds the lines that have an ending and are not among those held back. Returns the place after them.
    #[inline(always)]
    fn ended_lines(&mut self, plan: &Plan, chunk: &Chunk, batch: &mut Batch) -> Place {
        let ([ends, tabs, controls, high], bytes) = (&self.marks.0, chunk.bytes());
        let (mut place, mut start, mut singled_out) = (chunk.place, 0, 0);
        for end in ends.offsets(&mut self.ends).iter().map(|&end| end as usize) {
            let ending = match bytes[end..] {
                _ if end >= chunk.tail_from => break,
                _ if end < start => continue,
                [b'\r', b'\n', ..] => "\r\n",
                [b'\r', ..] => "\r",
                _ => "\n",
            };
            let mut length = end - start + ending.len();
            if controls.any_in(start..end) || ending == "\r" {
                length = push_decoded(plan, chunk, place, batch);
            } else {
                let line = undecoded(place, Slice::new(start, end - start), ending, [tabs, high]);
                batch.lines.push(BatchLine { part: plan.part_at(place.number) as u16, ..line });
                if place.number >= singled_out || !starts_plain_row(plan, batch.text.padded(), start, end) {
                    look_closer(plan, batch);
                    singled_out = plan.roles.next_singled_out(place.number + 1);
                }
            }
            (place, start) = (place.after(length), start + length);
        }
        place
    }
}

#[inline(always)]
fn undecoded(place: Place, text: Slice, ending: &'static str, [tabs, high]: [&Bits; 2]) -> BatchLine {
    BatchLine {
        place,
        text,
        length: text.len + ending.len() as u32,
        record: 0,
        part: 0,
        role: Role::Row,
        tie: Tie::None,
        holds: Holds {
            tabs: tabs.any_in(text.range()),
            controls: false,
            non_ascii: high.any_in(text.range()),
        },
        ending,
        undecodable: false,
        cleaned: false,
        flag: None,
    }
}

/// Returns the line's length in the input.
#[inline(never)]
fn push_decoded(plan: &Plan, chunk: &Chunk, place: Place, batch: &mut Batch) -> usize {
    let line = chunk.line_at(place, plan.encoding).expect("a line end lies ahead");
    push(plan, &line, batch);
    line.length
}

#[inline(never)]
fn look_closer(plan: &Plan, batch: &mut Batch) {
    let last = batch.lines.len() - 1;
    let judged = judge(plan, &batch.source_line(&batch.lines[last]));
    settle(plan, &mut batch.lines[last], judged);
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
