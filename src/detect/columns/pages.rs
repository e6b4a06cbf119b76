//! One table in pieces: later pages that have the same headings at other positions, and so their own cuts.

use super::Ink;
use crate::layout::{Layout, Piece, Positions};
use crate::source::{Encoding, Line, Sample};
use crate::split::{Role, Roles};
use crate::text::{Span, words};

/// The pieces after the first, for a layout whose cuts are those of its first page.
pub fn pieces(layout: &Layout, sample: &Sample, encoding: Encoding) -> Vec<Piece> {
    let (Some(positions), Some(heading)) = (layout.split.positions(), layout.headings().last()) else {
        return Vec::new();
    };
    let Ok(roles) = Roles::new(layout) else { return Vec::new() };
    let measure = layout.reading.measure(encoding);
    let is_heading = |line: &Line| line.text.split_whitespace().eq(heading.split_whitespace());
    let numbered = &sample.lines[..sample.lines.partition_point(|line| line.place.known_number().is_some())];
    let pages = numbered.chunk_by(|_, next| !is_heading(next));
    let mut pages =
        pages.filter(|page| is_heading(&page[0]) && roles.of(&page[0]) == Role::RepeatedHeader).peekable();
    if pages.peek().is_none() {
        return Vec::new();
    }
    let first: Vec<Span> = words(&measure.sketched(heading)).collect();
    let heading_cuts = positions.cuts_in_heading(layout.headings().len() - 1);
    let (mut pieces, mut current) = (Vec::new(), first.clone());
    for page in pages {
        let own: Vec<Span> = words(&measure.sketched(&page[0].text)).collect();
        if own == current || own.len() != first.len() {
            continue;
        }
        let rows = page.iter().filter(|line| roles.of(line) == Role::Row);
        let rows: Vec<Vec<u8>> = rows.map(|line| measure.sketched(&line.text)).collect();
        let moved = moved(positions, &heading_cuts, [&first, &own], &rows);
        let (first_line, heading) = (page[0].place.number, page[0].text.to_string());
        pieces.push(Piece { first_line, heading, positions: moved });
        current = own;
    }
    pieces
}

/// Each cut between the same two heading words as before, where it crosses the fewest of the rows' words.
fn moved(
    positions: &Positions,
    heading_cuts: &[usize],
    [old, new]: [&[Span]; 2],
    rows: &[Vec<u8>],
) -> Positions {
    let ink = Ink::of(&rows.iter().map(Vec::as_slice).collect::<Vec<_>>());
    let shifted = |position: usize, word: usize| (position + new[word].start).saturating_sub(old[word].start);
    let nearest_word = |position: usize| {
        let distance = |word: &Span| word.start.abs_diff(position).min(word.end.abs_diff(position));
        (0..old.len()).min_by_key(|&word| distance(&old[word])).unwrap_or(0)
    };
    let borders: Vec<usize> = positions.borders.iter().map(|&at| shifted(at, nearest_word(at))).collect();
    let mut cuts: Vec<usize> = Vec::new();
    for (&cut, &in_heading) in positions.cuts.iter().zip(heading_cuts) {
        let next = old.partition_point(|word| word.start < in_heading);
        let lowest =
            cuts.last().map_or(0, |&last| last).max(next.checked_sub(1).map_or(0, |word| new[word].start))
                + 1;
        let expected = shifted(cut, nearest_word(cut)).max(lowest);
        let between = next.checked_sub(1).map_or(0, |word| new[word].end)
            ..=new.get(next).map_or(usize::MAX, |word| word.start);
        let highest = new.get(next).map_or(expected, |word| word.end.max(expected));
        let cost = |&at: &usize| {
            (ink.crossing(at), !borders.contains(&at), !between.contains(&at), at.abs_diff(expected))
        };
        cuts.push((lowest..=highest).min_by_key(cost).unwrap_or(lowest));
    }
    let like = |set: &std::collections::BTreeSet<usize>| {
        positions.cuts.iter().zip(&cuts).filter(|(old, _)| set.contains(old)).map(|(_, &new)| new).collect()
    };
    Positions {
        flexible: like(&positions.flexible),
        touching: positions.touching.as_ref().map(like),
        numbers: positions.numbers.clone(),
        heading_cuts: Vec::new(),
        borders,
        cuts,
    }
}
