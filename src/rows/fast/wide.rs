//! From positions to bytes in lines that are not ASCII.
//!
//! A character has more bytes than positions. Its surplus ones are marked, so that a position is found by
//! counting the bytes that are not.

use super::block::{BLOCK, Block, Offsets};
use crate::batch::{Bits, BitsView, Buffer, ByteRange, WINDOW, low_bits, mark};
use crate::text::{ByteWidth, Measure, Unit, standalone_width};
use std::sync::OnceLock;

const UNKNOWN: u8 = u8::MAX;

/// By code point: how many more bytes than positions it takes, if it needs no look at its neighbours.
type Surpluses = Box<[u8; 1 << 16]>;

pub struct Widths {
    /// `None` if positions count the bytes of a legacy encoding, which only encoding again tells.
    unit: Option<Unit>,
    surplus: Bits,
    /// The characters that are not in the table.
    rare: Vec<u32>,
    leads: Vec<u32>,
}

impl Widths {
    pub fn new(measure: Measure) -> Self {
        let unit = match (measure.unit, measure.bytes) {
            (Unit::Bytes, ByteWidth::One) => Some(Unit::Chars),
            (Unit::Bytes, ByteWidth::Legacy(_)) => None,
            (unit, _) => Some(unit),
        };
        Self { unit, surplus: Bits::default(), rare: Vec::new(), leads: Vec::new() }
    }

    #[inline(always)]
    pub fn mark(&mut self, text: &Buffer) {
        static TABLES: [OnceLock<Surpluses>; 5] = [const { OnceLock::new() }; 5];
        let surpluses =
            TABLES[self.unit.map_or(4, |unit| unit as usize)].get_or_init(|| surpluses(self.unit));
        // Nearly every character has its first byte in surplus and no other, so only the rest need mending.
        mark(text, [ByteRange(0xc0, 0xff)], [&mut self.surplus]);
        self.rare.clear();
        for &at in self.surplus.offsets(&mut self.leads) {
            let code = text.padded()[at as usize..].first_chunk().map_or(0, |&bytes| decode(bytes));
            match surpluses[usize::from(code)] {
                1 => {}
                UNKNOWN => self.rare.push(at),
                0 => self.surplus.flip(at as usize),
                _ => self.surplus.flip(at as usize + 1),
            }
        }
    }

    /// Sets `found` to where each edge lies in each line. A line with an edge inside a character is in doubt.
    #[inline(always)]
    pub fn find_edges(&self, block: &mut Block, text: &[u8], edges: &[u32], found: &mut Vec<Offsets>) {
        let mut offsets = block.starts;
        found.clear();
        found.push(offsets);
        for pair in edges[..edges.len() - 1].windows(2) {
            self.advance_all(block, &mut offsets, pair[1] - pair[0]);
            for line in block.lines() {
                let is_inside = text[offsets[line] as usize] & 0xc0 == 0x80;
                block.doubts[line] |= u64::from(is_inside & (offsets[line] < block.ends[line]));
            }
            found.push(offsets);
        }
        found.push(block.ends);
        for line in block.lines().filter(|_| !self.rare.is_empty()) {
            let next = self.rare.get(self.rare.partition_point(|&at| at < block.starts[line]));
            block.doubts[line] |= u64::from(next.is_some_and(|&at| at < block.ends[line]));
        }
    }

    /// Moves each line's offset on by `positions`.
    #[inline(always)]
    fn advance_all(&self, block: &Block, offsets: &mut Offsets, positions: u32) {
        const BEYOND: u64 = WINDOW as u64 + 1;
        let (lines, positions) = (block.lines().end, u64::from(positions));
        let (mut surplus, mut bytes) = ([0; BLOCK], [positions.min(BEYOND); BLOCK]);
        self.surplus.load(&offsets[..lines], &mut surplus);
        // The bytes that make up for the surplus ones may hold more of those.
        let mut growth = 1;
        while growth != 0 {
            growth = 0;
            for line in 0..lines {
                let needed =
                    positions + u64::from((surplus[line] & low_bits(bytes[line] as usize)).count_ones());
                growth |= needed.min(BEYOND) ^ bytes[line];
                bytes[line] = needed.min(BEYOND);
            }
        }
        if bytes[..lines].iter().fold(0, |most, &bytes| bytes.max(most)) < BEYOND {
            return (0..lines)
                .for_each(|line| offsets[line] = (offsets[line] + bytes[line] as u32).min(block.ends[line]));
        }
        for (offset, end) in offsets[..lines].iter_mut().zip(block.ends) {
            *offset = advance(self.surplus.view(), *offset, positions as u32, end);
        }
    }
}

/// The offset that lies `positions` after `at`, or the line's `end`.
#[inline(always)]
fn advance(surplus: BitsView, mut at: u32, mut positions: u32, end: u32) -> u32 {
    let mut step = || {
        let bytes = positions.min(WINDOW as u32).min(end - at);
        positions -= bytes - (surplus.from(at as usize) & low_bits(bytes as usize)).count_ones();
        at += bytes;
        positions == 0 || at == end
    };
    // A second step is needed too often, and too irregularly, for a branch.
    step();
    while !step() {}
    at
}

fn surpluses(unit: Option<Unit>) -> Surpluses {
    let mut table = Box::new([UNKNOWN; 1 << 16]);
    for (c, cells) in ('\u{80}'..='\u{ffff}').filter_map(|c| Some((c, standalone_width(c)?))) {
        let positions = match unit {
            None => break,
            Some(Unit::Cells) => cells,
            Some(Unit::Chars) => 1,
            Some(Unit::Bytes | Unit::Utf8Bytes) => c.len_utf8(),
        };
        table[c as usize] = (c.len_utf8() - positions) as u8;
    }
    table
}

/// A character of two or three bytes, or 0 for a longer one. Which it is cannot be predicted, so both are worked out.
#[inline(always)]
fn decode([lead, second, third]: [u8; 3]) -> u16 {
    let short = u16::from(lead & 0x1f) << 6 | u16::from(second & 0x3f);
    let code = std::hint::select_unpredictable(lead >= 0xe0, short << 6 | u16::from(third & 0x3f), short);
    if lead < 0xf0 { code } else { 0 }
}
