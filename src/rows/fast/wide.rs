//! From positions to bytes in a line that is not ASCII, by walking only its other characters.

use crate::batch::Slice;
use crate::text::{ByteWidth, Measure, Unit, standalone_width};
use std::sync::OnceLock;

const LANES: usize = 8;
const UNKNOWN: u8 = u8::MAX;

/// By code point: how many more bytes than positions it takes, if it needs no look at its neighbours.
type Surpluses = Box<[u8; 1 << 16]>;

pub struct Widths(Unit);

impl Widths {
    /// `None` if positions count the bytes of a legacy encoding, which only encoding again tells.
    pub fn new(measure: Measure) -> Option<Self> {
        match (measure.unit, measure.bytes) {
            (Unit::Bytes, ByteWidth::One) => Some(Self(Unit::Chars)),
            (Unit::Bytes, ByteWidth::Legacy(_)) => None,
            (unit, _) => Some(Self(unit)),
        }
    }

    /// Sets `moved` to the byte offset of each edge. `None` if one falls inside a character, or a character is rare.
    #[inline(always)]
    pub fn move_edges(&self, line: Slice, padded: &[u8], edges: &[u32], moved: &mut Vec<u32>) -> Option<()> {
        static TABLES: [OnceLock<Surpluses>; 4] = [const { OnceLock::new() }; 4];
        let surpluses = TABLES[self.0 as usize].get_or_init(|| surpluses(self.0));
        moved.resize(edges.len().next_multiple_of(LANES), 0);
        moved[..edges.len()].copy_from_slice(edges);
        let (range, mut straddled) = (line.range(), [0; LANES]);
        let mut at = range.start;
        while let Some(offset) = first_high(padded, at, range.end) {
            let (code, length) = decode(*padded[offset..].first_chunk()?)?;
            let surplus = Some(surpluses[usize::from(code)]).filter(|&it| it != UNKNOWN).map(u32::from)?;
            let from = (offset - range.start) as u32;
            // Without branches, this is a few vector instructions for all edges.
            for lanes in moved.as_chunks_mut::<LANES>().0 {
                let mut edges = *lanes;
                for (edge, straddled) in edges.iter_mut().zip(&mut straddled) {
                    *straddled |= u32::from((*edge > from) & (*edge < from + length - surplus));
                    *edge += if *edge > from { surplus } else { 0 };
                }
                *lanes = edges;
            }
            at = offset + length as usize;
        }
        (straddled == [0; LANES]).then_some(())
    }
}

#[inline(always)]
fn first_high(padded: &[u8], mut from: usize, to: usize) -> Option<usize> {
    const HIGH: u128 = u128::from_ne_bytes([0x80; 16]);
    while from < to {
        let high = u128::from_le_bytes(*padded[from..].first_chunk()?) & HIGH;
        if high != 0 {
            return Some(from + high.trailing_zeros() as usize / 8).filter(|&at| at < to);
        }
        from += 16;
    }
    None
}

fn surpluses(unit: Unit) -> Surpluses {
    let mut table = Box::new([UNKNOWN; 1 << 16]);
    for (c, cells) in ('\u{80}'..='\u{ffff}').filter_map(|c| Some((c, standalone_width(c)?))) {
        let positions = match unit {
            Unit::Cells => cells,
            Unit::Chars => 1,
            Unit::Bytes | Unit::Utf8Bytes => c.len_utf8(),
        };
        table[c as usize] = (c.len_utf8() - positions) as u8;
    }
    table
}

/// A character of two or three bytes, and its length. Which it is cannot be predicted, so both are worked out.
#[inline(always)]
fn decode([lead, second, third]: [u8; 3]) -> Option<(u16, u32)> {
    let short = u16::from(lead & 0x1f) << 6 | u16::from(second & 0x3f);
    let is_long = lead >= 0xe0;
    let code = std::hint::select_unpredictable(is_long, short << 6 | u16::from(third & 0x3f), short);
    (lead < 0xf0).then_some((code, 2 + u32::from(is_long)))
}
