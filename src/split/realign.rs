//! Fits a row that overflows to the fields, as an alignment of its words.
//!
//! A value too long for its field pushes what follows to the right. The search gives each field a run
//! of words, carries that shift along, and keeps the few cheapest partial alignments at each step.

use super::field::{Align, Class, Field};
use crate::text::{Span, words};

const BEAM: usize = 8;
const MOST_WORDS_IN_CELL: usize = 12;

const EMPTY_IN_FULL_FIELD: f32 = 3.5;
const EXTRA_WORD: f32 = 2.5;
const WIDE_GAP_IN_CELL: f32 = 2.0;
const NEW_SHIFT: f32 = 0.5;
const PARTLY_RECOVERED: f32 = 0.4;
const OUT_OF_PLACE: f32 = 1.5;
const PER_POSITION_OUT: f32 = 0.15;
/// No one step of a believable alignment costs more.
const WORST_STEP: f32 = 2.9;
/// A clear alignment is this much cheaper than any other.
const CLEAR_MARGIN: f32 = 0.9;

/// The fields that a row is fitted to, and the cuts between them.
pub struct Frame<'a> {
    pub cuts: &'a [usize],
    pub flexible: &'a [bool],
    pub touching: &'a [bool],
    pub fields: &'a [Field],
}

pub struct Alignment {
    pub cuts: Vec<usize>,
    pub believable: bool,
    pub clear: bool,
}

#[derive(Clone, Copy, Default)]
struct Partial {
    used: usize,
    shift: isize,
    cost: f32,
    bad_steps: usize,
    from: usize,
}

/// `trouble` is the first position at which the row does not fit.
pub fn realign(frame: &Frame, sketch: &[u8], trouble: usize) -> Option<Alignment> {
    let pieces = pieces(frame, sketch, trouble);
    let mut steps = vec![vec![Partial::default()]];
    for (index, field) in frame.fields.iter().enumerate() {
        // An exact cut, and the line's end, fix how many words lie left of them.
        let required = match frame.cuts.get(index) {
            None => Some(pieces.len()),
            Some(&cut) => (!frame.flexible[index]).then(|| pieces.partition_point(|piece| piece.end <= cut)),
        };
        let usual_gap = index
            .checked_sub(1)
            .map_or(0, |before| field.extent.start.saturating_sub(frame.fields[before].extent.end));
        let mut next = Vec::new();
        for (from, partial) in steps[index].iter().enumerate() {
            let most = if field.has_spaces() { MOST_WORDS_IN_CELL } else { 3 };
            let ends = required.map_or(partial.used..=pieces.len().min(partial.used + most), |end| end..=end);
            for end in ends.filter(|&end| end >= partial.used) {
                let gap_before = partial.used.checked_sub(1).zip(pieces.get(partial.used));
                let pressed = gap_before
                    .is_none_or(|(before, first)| first.start - pieces[before].end <= usual_gap.clamp(2, 4));
                let (cost, shift) = step(field, sketch, &pieces[partial.used..end], partial.shift, pressed);
                let bad_steps = partial.bad_steps + usize::from(cost > WORST_STEP);
                next.push(Partial { used: end, shift, cost: partial.cost + cost, bad_steps, from });
            }
        }
        next.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        // Two ways to each word are enough to know the runner-up, and keep the beam wide.
        let mut kept: Vec<Partial> = Vec::with_capacity(BEAM);
        for partial in next {
            if kept.len() < BEAM && kept.iter().filter(|other| other.used == partial.used).count() < 2 {
                kept.push(partial);
            }
        }
        steps.push(kept);
    }
    let last = steps.last()?;
    let best = *last.first()?;
    let believable =
        best.bad_steps * 8 <= frame.fields.len() && best.cost <= 1.5 + frame.fields.len() as f32 * 0.9;
    let clear = believable && last.get(1).is_none_or(|second| second.cost - best.cost >= CLEAR_MARGIN);
    let mut cuts = frame.cuts.to_vec();
    let mut partial = best;
    for index in (0..cuts.len()).rev() {
        partial = steps[index + 1][partial.from];
        let lowest = partial.used.checked_sub(1).map_or(0, |before| pieces[before].end);
        cuts[index] =
            cuts[index].clamp(lowest, pieces.get(partial.used).map_or(usize::MAX, |piece| piece.start));
    }
    Some(Alignment { cuts, believable, clear })
}

/// The row's words, divided at exact cuts and at the touching cuts that come before any shift.
fn pieces(frame: &Frame, sketch: &[u8], trouble: usize) -> Vec<Span> {
    let divides =
        |&index: &usize| !frame.flexible[index] || (frame.touching[index] && frame.cuts[index] < trouble);
    let mut cuts = (0..frame.cuts.len()).filter(divides).map(|index| frame.cuts[index]).peekable();
    let mut pieces = Vec::new();
    for mut word in words(sketch) {
        while let Some(cut) = cuts.next_if(|&cut| cut < word.end) {
            if cut > word.start {
                pieces.push(Span::new(word.start, cut));
                word.start = cut;
            }
        }
        pieces.push(word);
    }
    pieces
}

/// The cost of giving `cell` to `field`, and the shift after it.
fn step(field: &Field, sketch: &[u8], cell: &[Span], shift: isize, pressed: bool) -> (f32, isize) {
    let (Some(first), Some(last)) = (cell.first(), cell.last()) else {
        let empty_share = (field.rows - field.filled) as f32 / field.rows.max(1) as f32;
        return (
            if empty_share > 0.0 { (-0.3 * empty_share.ln()).min(1.2) } else { EMPTY_IN_FULL_FIELD },
            shift,
        );
    };
    let span = first.union(*last);
    let mut cost = 0.8 * field.surprise(Class::of(span.of(sketch)));
    if !field.has_spaces() {
        cost += EXTRA_WORD * (cell.len() - 1).min(2) as f32;
    }
    if field.wide_spaced == 0 && cell.windows(2).any(|pair| pair[1].start - pair[0].end > 1) {
        cost += WIDE_GAP_IN_CELL;
    }
    let moved =
        |by: isize| Span::new(span.start.saturating_add_signed(-by), span.end.saturating_add_signed(-by));
    if field.displacement(moved(shift)) == 0 {
        return (cost, shift);
    }
    let displacement = field.displacement(span);
    // Values of one width do not show on which side they are anchored.
    let grown = span.end as isize - field.anchor.end as isize;
    let displacement = if field.align == Align::Both && field.grows_left() && displacement != 0 {
        grown
    } else {
        displacement
    };
    let placing = match displacement {
        0 => 0.1,
        _ if displacement > 0 && pressed => NEW_SHIFT + 0.02 * (displacement - shift).max(0) as f32,
        _ if (0..shift).contains(&displacement) => PARTLY_RECOVERED,
        _ => {
            OUT_OF_PLACE
                + PER_POSITION_OUT * (displacement - shift).abs().min(displacement.abs()).min(20) as f32
        }
    };
    (cost + placing, displacement)
}
