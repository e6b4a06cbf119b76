//! One table in pieces: later pages whose columns stand at other positions, and so have their own cuts.

use super::{Division, Ink, clean_rows};
use crate::detect::forest::share;
use crate::layout::{Layout, Piece, Positions};
use crate::source::{Encoding, Line, Sample};
use crate::split::{Role, Roles};
use crate::text::{Span, words};

/// The pieces after the first, for a layout whose cuts are those of its first page.
pub fn pieces(layout: &Layout, sample: &Sample, encoding: Encoding) -> Vec<Piece> {
    let (Some(positions), Ok(roles)) = (layout.split.positions(), Roles::new(layout)) else {
        return Vec::new();
    };
    let (measure, heading) = (layout.reading.measure(encoding), layout.headings().last());
    let is_heading = |line: &Line| {
        heading.is_some_and(|heading| line.text.split_whitespace().eq(heading.split_whitespace()))
            && roles.of(line) == Role::RepeatedHeader
    };
    let words_of = |text: &str| Vec::from_iter(words(&measure.sketched(text)));
    let first = heading.map(|heading| words_of(heading)).unwrap_or_default();
    let heading_cuts = positions.cuts_in_heading(layout.headings().len().saturating_sub(1));
    let numbered = &sample.lines[..sample.lines.partition_point(|line| line.place.known_number().is_some())];
    let (mut pieces, mut current, mut above) = (Vec::new(), first.clone(), Vec::<Vec<u8>>::new());
    for page in numbered.chunk_by(|_, next| !is_heading(next) && !next.cleaned) {
        let own_rows = page.iter().filter(|line| roles.of(line) == Role::Row);
        let rows: Vec<Vec<u8>> = own_rows.map(|line| measure.sketched(&line.text)).collect();
        let (slices, own) = (Vec::from_iter(rows.iter().map(Vec::as_slice)), words_of(&page[0].text));
        let found = if !is_heading(&page[0]) {
            let has_moved = have_moved(&Vec::from_iter(above.iter().map(Vec::as_slice)), &slices);
            has_moved.then(|| fitted(positions, &slices)).flatten().inspect(|_| current.clear())
        } else if own != current && own.len() == first.len() {
            current = own;
            Some(moved(positions, &heading_cuts, [&first, &current], &slices))
        } else {
            None
        };
        pieces.extend(found.map(|positions| Piece::starting_at(&page[0], positions)));
        if !rows.is_empty() {
            above = rows;
        }
    }
    pieces
}

/// The piece that a user says these lines are, if their rows divide into as many fields as the table has.
pub fn piece_of(layout: &Layout, lines: &[Line], encoding: Encoding) -> Option<Piece> {
    let (roles, measure) = (Roles::new(layout).ok()?, layout.reading.measure(encoding));
    let rows = lines.iter().filter(|line| roles.of(line) == Role::Row);
    let rows = Vec::from_iter(rows.map(|line| measure.sketched(&line.text)));
    let positions = fitted(layout.split.positions()?, &Vec::from_iter(rows.iter().map(Vec::as_slice)))?;
    Some(Piece::starting_at(lines.first()?, positions))
}

/// Whether the rows of two pages are each in line, but mostly not with each other.
pub fn have_moved(above: &[&[u8]], below: &[&[u8]]) -> bool {
    const FEWEST_ROWS: usize = 3;
    let edges = |rows: &[&[u8]]| -> Vec<usize> {
        let ink = Ink::of(rows);
        (0..ink.at.len()).filter(|&at| 3 * ink.starts[at].max(ink.ends[at]) > 2 * rows.len()).collect()
    };
    above.len().min(below.len()) >= FEWEST_ROWS && {
        let (above, below) = (edges(above), edges(below));
        let (same, fewer) =
            (above.iter().filter(|at| below.contains(at)).count(), above.len().min(below.len()));
        fewer > 2 && share(same, fewer) < 0.5
    }
}

/// As many cuts as `positions` has, at the likeliest gaps of other rows.
fn fitted(positions: &Positions, rows: &[&[u8]]) -> Option<Positions> {
    clean_rows(rows, &[]).iter().find_map(|clean| {
        let division = Division::new(clean, &[], &[])?;
        let own = division.positions(&division.columns(&division.for_columns(positions.cuts.len() + 1)?));
        (own.cuts.len() == positions.cuts.len())
            .then(|| Positions { numbers: positions.numbers.clone(), ..own })
    })
}

/// Each cut between the same two heading words as before, where it crosses the fewest of the rows' words.
fn moved(
    positions: &Positions,
    heading_cuts: &[usize],
    [old, new]: [&[Span]; 2],
    rows: &[&[u8]],
) -> Positions {
    let ink = Ink::of(rows);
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
