//! Boundaries inside a strip, where fields touch in some rows and show their edge in others.

use super::ink::Ink;
use crate::split::{Align, Class, Field};
use crate::text::number::Number;
use crate::text::{Span, cuts_word, inked};

/// How many later candidates are tried as the far end of a field.
const ENDS_TRIED: usize = 4;

/// The cuts in `strip`, each with whether it is normal for fields to touch there.
pub fn inner_cuts(rows: &[&[u8]], ink: &Ink, strip: Span) -> Vec<(usize, bool)> {
    let candidates: Vec<usize> =
        (strip.start + 1..strip.end).filter(|&at| is_candidate(rows, ink, strip, at)).collect();
    let (mut cuts, mut start, mut failures) = (Vec::new(), strip.start, 0);
    let is_leader =
        |at: usize| rows.iter().filter(|row| row.get(at) == Some(&b'.')).count() >= ink.starts[at];
    for (index, &cut) in candidates.iter().enumerate() {
        let ends = candidates[index + 1..].iter().copied().chain([strip.end]).take(ENDS_TRIED);
        let left = Span::new(start, cut);
        if ends.into_iter().any(|end| splits_cleanly(rows, left, Span::new(cut, end))) {
            cuts.push((cut, ink.crossing(cut) > 0));
            (start, failures) = (cut, 0);
        } else if is_wide_edge(ink, cut)
            && !is_leader(cut)
            && is_filled_apart(rows, Span::new(start, strip.end), cut)
        {
            let is_usual = ink.crossing(cut) >= 3 && ink.crossing(cut) * 10 >= ink.rows;
            cuts.push((cut, is_usual && !rows.iter().any(|row| parts_letters(row, cut))));
            (start, failures) = (cut, 0);
        } else if failures > 40 {
            break;
        } else {
            failures += 1;
        }
    }
    cuts
}

/// Whether a small letter follows another letter at `cut`, as it does within a word.
fn parts_letters(row: &[u8], cut: usize) -> bool {
    matches!(row.get(cut - 1..=cut), Some([before, b'a'..=b'z']) if before.is_ascii_alphabetic())
}

/// Whether most rows with text on both sides of `cut` have a blank there. The commonest length of
/// a column's values makes an edge too, but only the longer values have text beyond it.
fn is_filled_apart(rows: &[&[u8]], span: Span, cut: usize) -> bool {
    let on_both_sides = || {
        rows.iter().filter(|row| {
            Span::new(span.start, cut).ink(row).is_some() && Span::new(cut, span.end).ink(row).is_some()
        })
    };
    on_both_sides().filter(|row| !cuts_word(row, cut)).count() * 2 > on_both_sides().count().max(2)
}

fn is_candidate(rows: &[&[u8]], ink: &Ink, strip: Span, at: usize) -> bool {
    let is_fullest = |position: usize, around: std::ops::Range<usize>| {
        ink.at[around].iter().all(|&count| count * 97 <= ink.at[position] * 100)
    };
    let ends_here = ink.ends[at] > 0 && is_fullest(at - 1, at.saturating_sub(4).max(strip.start)..at);
    let starts_here = ink.starts[at] > 0 && is_fullest(at, at..(at + 4).min(strip.end));
    let signed = || rows.iter().filter(|row| inked(row, at)).all(|row| matches!(row[at], b'-' | b'+'));
    ends_here || starts_here || ink.crossing(at) == 0 || is_wide_edge(ink, at) || signed()
}

/// Whether most rows start a word here after padding, and only a few run through.
fn is_wide_edge(ink: &Ink, at: usize) -> bool {
    ink.wide_starts[at] >= 3 && ink.wide_starts[at] * 2 > ink.rows && ink.starts[at] * 10 >= ink.at[at] * 7
}

/// Whether cutting between two neighbouring spans gives, in the rows where they touch, cells like those of the other rows.
pub fn splits_cleanly(rows: &[&[u8]], left: Span, right: Span) -> bool {
    let cut = right.start;
    let (mut touching, mut apart, mut misfits) = (Vec::new(), Vec::new(), 0);
    let (mut left_numbers, mut right_numbers, mut right_words) = (true, true, true);
    for &row in rows {
        let (before, after) = (left.ink(row).map(|ink| ink.of(row)), right.ink(row).map(|ink| ink.of(row)));
        let is_number = |cell: Option<&[u8]>| {
            cell.map(|cell| cell.strip_suffix(b"-").unwrap_or(cell)).is_none_or(|cell| {
                matches!(Class::of(cell), Class::Number | Class::Mark) && !cell.contains(&b' ')
            })
        };
        let touches = cuts_word(row, cut);
        // A placeholder among numbers is forgiven, but not in a row that the cut changes.
        let forgiven =
            !touches && misfits * 10 < rows.len() && after.is_none_or(|cell| !cell.contains(&b' '));
        misfits += usize::from(!is_number(after));
        left_numbers &= is_number(before);
        right_numbers &= is_number(after) || forgiven;
        right_words &= after.is_none_or(|cell| {
            inked(row, cut) && (!touches || row[cut] != b'%') && !Class::of(cell).is_numeric()
        });
        if !(right_numbers || (left_numbers && right_words)) {
            return false;
        }
        if before.is_some() && after.is_some() {
            if touches { &mut touching } else { &mut apart }.push(row);
        }
    }
    let decimals = |row: &[u8], span: Span| {
        span.ink(row).and_then(|ink| Number::parse(ink.of(row))).map(Number::decimals)
    };
    if apart.is_empty() {
        let signed_decimals = |row: &&[u8]| {
            matches!(row[cut], b'-' | b'+') && decimals(row, left) > Some(0) && decimals(row, right) > Some(0)
        };
        return !touching.is_empty() && touching.iter().all(signed_decimals);
    }
    let (before, after) = (Field::learn(&apart, left), Field::learn(&apart, right));
    if before.count(Class::Mark) == before.filled || after.count(Class::Mark) == after.filled {
        return false;
    }
    if !right_numbers || !after.holds_numbers() {
        let always_follows = (apart.len() + touching.len()) * 10
            >= rows.iter().filter(|row| left.ink(row).is_some()).count() * 9;
        return left_numbers
            && right_words
            && always_follows
            && apart.len() * 5 >= touching.len()
            && apart.len() >= 2;
    }
    let mut usual_decimals: Vec<Option<usize>> = apart.iter().map(|row| decimals(row, right)).collect();
    usual_decimals.sort_unstable();
    usual_decimals.dedup();
    let alike = |row: &&[u8]| {
        let same_decimals = after.align == Align::Left
            || usual_decimals.contains(&decimals(row, right))
            || inked(apart[0], cut);
        let in_place = right.ink(row).is_some_and(|cell| after.displacement(cell) == 0);
        let is_usual = |cell: &[u8]| {
            (before.has_spaces() || !cell.contains(&b' '))
                && (before.wide_spaced > 0 || !crate::text::has_wide_gap(cell))
        };
        let whole = left.ink(row).is_some_and(|cell| is_usual(cell.of(row)));
        same_decimals && in_place && whole && decimals(row, right).is_some()
    };
    let is_signed = touching.iter().all(|row| matches!(row[cut], b'-' | b'+'))
        && (before.is_numeric() || before.align == Align::Both);
    let ends_cleanly = left_numbers
        || is_signed
        || (after.align != Align::Left
            && !rows.iter().any(|row| cuts_word(row, right.end) && !matches!(row[right.end], b'-' | b'+'))
            && misfits == 0);
    ends_cleanly
        && after.align != Align::Neither
        && touching.iter().all(alike)
        && (left_numbers || is_signed || !before.holds_numbers())
}
