//! From rows, and what stands over them, to columns and the boundaries between them.

use super::gaps::{Piece, weigh};
use super::ink::Ink;
use super::labels::{Label, any_drawn, phrases};
use super::{packed, touching};
use crate::layout::Positions;
use crate::split::{Align, Class, Geometry, Trouble};
use crate::text::{Span, cuts_word};

/// Evidence nearer to zero than this is a close call.
const CLOSE_CALL: f32 = 0.75;
/// How many rows may overflow through a gap for each that shows it, from bold to careful.
const TOLERANCES: [f32; 2] = [1.2, 0.15];

#[derive(Clone, Debug, Default)]
pub struct Columns {
    pub pieces: Vec<Piece>,
    pub split: Positions,
    pub geometry: Geometry,
    /// Positions where a boundary was nearly placed, or nearly not.
    pub close_calls: Vec<usize>,
    pub packed: bool,
}

/// `rows` are sketches with their `borders` blanked.
pub fn infer(rows: &[&[u8]], labels: &[Label], borders: &[usize]) -> Columns {
    let ink = Ink::of(rows);
    // Under the last heading, text may run on as it likes.
    let free_text = phrases(labels).last().map_or(usize::MAX, |last| {
        let is_text = ink.starts.get(last.start).is_some_and(|&starts| starts * 2 > rows.len())
            && ink.ends.get(last.end).is_none_or(|&ends| ends * 2 < rows.len());
        if is_text { last.start } else { usize::MAX }
    });
    let mut tried = Vec::new();
    for tolerance in TOLERANCES {
        let displaced = ink.displaced(rows, tolerance, free_text);
        if displaced == tried || !displaced.contains(&true) {
            continue;
        }
        let pick = |wanted: bool| {
            rows.iter()
                .zip(&displaced)
                .filter(|(_, is)| **is == wanted)
                .map(|(row, _)| *row)
                .collect::<Vec<_>>()
        };
        let (clean, overflowing) = (pick(false), pick(true));
        if clean.len() >= 2 {
            let columns = from_clean_rows(&clean, &Ink::of(&clean), labels, borders);
            let tested = super::spread(&overflowing, 24);
            let fits = |row: &&&[u8]| {
                matches!(columns.geometry.place(row).trouble, None | Some((Trouble::Repaired, ..)))
            };
            // Leaving rows aside is right if they then fit by repair, or are few enough to be noise.
            if tested.iter().filter(fits).count() * 10 >= tested.len() * 7
                || overflowing.len() * 25 <= rows.len()
            {
                return columns;
            }
        }
        tried = displaced;
    }
    from_clean_rows(rows, &ink, labels, borders)
}

fn from_clean_rows(rows: &[&[u8]], ink: &Ink, labels: &[Label], borders: &[usize]) -> Columns {
    let mut pieces = Vec::new();
    for strip in ink.strips() {
        pieces.extend(divided(rows, strip, false, &touching::inner_cuts(rows, ink, strip)));
    }
    let packed = labels.is_empty() && is_mostly_packed(rows, &pieces);
    if packed {
        let few = super::spread(rows, 300);
        let cut_up = |piece: Piece| {
            let is_one_value =
                piece.span.len() < 8 || !(piece.field.is_numeric() || packed::is_packed(rows, piece.span));
            let cuts = if is_one_value { Vec::new() } else { packed::cuts(&few, piece.span) };
            divided(
                rows,
                piece.span,
                piece.touches,
                &cuts.into_iter().map(|cut| (cut, true)).collect::<Vec<_>>(),
            )
        };
        pieces = pieces.into_iter().flat_map(cut_up).collect();
    }
    let one_each = labels.len() == pieces.len() && !any_drawn(labels);
    let divide = |piece| divided_under_headings(rows, ink, piece, labels, one_each);
    let mut pieces: Vec<Piece> = pieces.into_iter().flat_map(divide).collect();
    let orphans = assign(labels, &mut pieces);
    let scores = weigh(rows, &pieces, labels, borders);
    let (mut joined, mut close_calls): (Vec<Piece>, _) = (Vec::new(), Vec::new());
    for (index, piece) in pieces.into_iter().enumerate() {
        let score = index.checked_sub(1).map_or(f32::MAX, |gap| if packed { f32::MAX } else { scores[gap] });
        if score.abs() < CLOSE_CALL {
            close_calls.push(piece.span.start);
        }
        match joined.last_mut() {
            Some(last) if score <= 0.0 => {
                last.span = last.span.union(piece.span);
                last.labels.extend(piece.labels);
            }
            _ => joined.push(piece),
        }
    }
    for piece in joined.iter_mut().filter(|piece| piece.field.extent != piece.span) {
        piece.field = Piece::new(rows, piece.span, false).field;
    }
    add_empty_columns(rows, orphans, &mut joined);
    let split = boundaries(&joined, borders, packed);
    // A boundary lies somewhere in its gap, so a doubt about the gap is one about that boundary.
    for call in &mut close_calls {
        if let Some(index) = joined.iter().skip(1).position(|piece| piece.span.start == *call) {
            *call = split.cuts[index];
        }
    }
    Columns {
        geometry: Geometry::learn(&split, &super::spread(rows, 400)),
        pieces: joined,
        split,
        close_calls,
        packed,
    }
}

fn divided(rows: &[&[u8]], span: Span, touches: bool, cuts: &[(usize, bool)]) -> Vec<Piece> {
    let starts = [(span.start, touches)].into_iter().chain(cuts.iter().copied());
    let ends = cuts.iter().map(|&(cut, _)| cut).chain([span.end]);
    starts.zip(ends).map(|((start, touches), end)| Piece::new(rows, Span::new(start, end), touches)).collect()
}

fn is_mostly_packed(rows: &[&[u8]], pieces: &[Piece]) -> bool {
    let width =
        |pieces: &mut dyn Iterator<Item = &Piece>| pieces.map(|piece| piece.span.len()).sum::<usize>();
    let packed = width(&mut pieces.iter().filter(|piece| packed::is_packed(rows, piece.span)));
    packed >= 40 || (packed > 0 && packed * 3 >= width(&mut pieces.iter()))
}

/// Cuts a piece that lies under several headings, where the fewest words are in the way.
/// With `one_each` there is a heading for every piece already, so they may only be out of line.
fn divided_under_headings(
    rows: &[&[u8]],
    ink: &Ink,
    piece: Piece,
    labels: &[Label],
    one_each: bool,
) -> Vec<Piece> {
    let from = labels.partition_point(|label| label.span.end <= piece.span.start);
    let over =
        &labels[from..from + labels[from..].partition_point(|label| label.span.start < piece.span.end)];
    let belongs = |label: &Label| {
        label.span.overlap(piece.span) * 2 >= label.span.len().min(piece.span.len())
            && label.span.overlap(piece.span) > 1
    };
    let over: Vec<Label> = over.iter().copied().filter(belongs).collect();
    let mut cuts: Vec<(usize, bool)> = Vec::new();
    for pair in over.windows(2) {
        let (left, right) = (pair[0].span, pair[1].span);
        let fitness = |&cut: &usize| {
            let at_heading = f32::from(cut == right.start) + 0.9 * f32::from(cut == left.end);
            let between = f32::from((left.end..=right.start).contains(&cut));
            let edge = ink.wide_starts[cut].max(ink.wide_ends[cut]) + ink.starts[cut].max(ink.ends[cut]);
            (edge as f32 / 2.0 - ink.crossing(cut) as f32) / ink.rows as f32
                + 0.2 * at_heading
                + 0.2 * between
        };
        let lowest = cuts.last().map_or(piece.span.start, |&(cut, _)| cut).max(left.start) + 1;
        let Some(cut) =
            (lowest..right.end.min(piece.span.end)).max_by(|a, b| fitness(a).total_cmp(&fitness(b)))
        else {
            continue;
        };
        if one_each && ink.crossing(cut) == ink.rows {
            continue;
        }
        let is_apart = pair[0].drawn || pair[1].drawn || right.start > left.end + 1;
        let shows_edge = || {
            let (before, after) = (Span::new(piece.span.start, cut), Span::new(cut, piece.span.end));
            let distances: Vec<usize> =
                rows.iter().filter_map(|row| Some(after.ink(row)?.start - before.ink(row)?.end)).collect();
            let padded = distances.iter().filter(|&&distance| distance >= 2).count();
            padded >= 2 && padded * 3 >= distances.len() && (cut == right.start || cut == left.end)
        };
        if is_apart || (!pair[1].continues && shows_edge()) {
            cuts.push((cut, ink.crossing(cut) * 2 > ink.at[cut] && ink.crossing(cut) > 1));
        }
    }
    if cuts.is_empty() { vec![piece] } else { divided(rows, piece.span, piece.touches, &cuts) }
}

/// Gives each label to the piece below it, and returns those that stand over nothing.
fn assign(labels: &[Label], pieces: &mut [Piece]) -> Vec<Label> {
    let mut orphans = Vec::new();
    for &label in labels {
        let from = pieces.partition_point(|piece| piece.span.end <= label.span.start);
        let below = (from..pieces.len()).take_while(|&index| pieces[index].span.start < label.span.end);
        let weight = |&index: &usize| {
            (
                pieces[index].span.overlap(label.span) * (1 + usize::from(pieces[index].is_dense())),
                std::cmp::Reverse(index),
            )
        };
        match below.max_by_key(weight) {
            Some(index) => pieces[index].labels.push(label),
            None => orphans.push(label),
        }
    }
    if is_out_of_line(labels, pieces) {
        let words: Vec<Span> = labels.iter().map(|label| label.span).collect();
        if let Some(spans) = [phrases(labels), words].into_iter().find(|spans| spans.len() == pieces.len()) {
            // Each is one column's heading, wherever it stands.
            pieces
                .iter_mut()
                .zip(spans)
                .for_each(|(piece, span)| piece.labels = vec![Label { span, drawn: true, continues: false }]);
            return Vec::new();
        }
    }
    let is_tight = is_tight(pieces);
    orphans.retain(|&label| !adopt(label, pieces, is_tight));
    orphans.reverse();
    orphans.retain(|&label| !adopt(label, pieces, is_tight));
    orphans.reverse();
    orphans
}

/// Whether one blank parts two headings more often than two words of one, over the columns that have values.
fn is_tight(pieces: &[Piece]) -> bool {
    let within: usize = pieces
        .iter()
        .map(|piece| piece.labels.windows(2).filter(|pair| pair[0].is_close_to(&pair[1])).count())
        .sum();
    let between = pieces.windows(2).filter(|pair| {
        pair[0].labels.last().zip(pair[1].labels.first()).is_some_and(|(a, b)| a.is_close_to(b))
    });
    between.count() > within
}

fn is_out_of_line(labels: &[Label], pieces: &[Piece]) -> bool {
    let is_in_line = |piece: &&Piece| {
        let over = piece.labels.iter().map(|label| label.span).reduce(Span::union);
        over.is_some_and(|over| over.start == piece.field.anchor.start || over.end == piece.field.anchor.end)
    };
    // A word one blank after another needs no heading of its own.
    let is_next_word = |index: usize| {
        let field = &pieces[index].field;
        index > 0
            && pieces[index - 1].span.end + 1 == field.extent.start
            && field.count(Class::Word) == field.filled
    };
    let lacks_heading =
        |index: usize| pieces[index].labels.is_empty() && pieces[index].is_dense() && !is_next_word(index);
    !any_drawn(labels)
        && (0..pieces.len()).any(lacks_heading)
        && pieces.iter().filter(is_in_line).count() * 10 < pieces.len() * 6
}

/// Gives a label that stands over nothing to a neighbour: as a further word of its heading, or as all of it.
fn adopt(label: Label, pieces: &mut [Piece], is_tight: bool) -> bool {
    if label.drawn {
        return false;
    }
    let next = pieces.partition_point(|piece| piece.span.end <= label.span.start);
    let heading = |piece: &Piece| piece.labels.iter().map(|label| label.span).reduce(Span::union);
    let follows = next.checked_sub(1).filter(|&index| {
        let (piece, over) = (&pieces[index], heading(&pieces[index]));
        let ends_there = piece.field.grows_left()
            || (piece.field.align == Align::Both && over.is_some_and(|over| over.start > piece.span.start));
        over.is_some_and(|over| {
            over.end + 1 == label.span.start
                && (label.continues || !(ends_there && over.end == piece.span.end))
        })
    });
    let precedes = Some(next).filter(|&index| index < pieces.len()).filter(|&index| {
        let (piece, over) = (&pieces[index], heading(&pieces[index]));
        let ends_there = |over: Span| {
            over.end == piece.span.end && over.start != piece.span.start || piece.field.grows_left()
        };
        over.is_some_and(|over| {
            label.span.end + 1 == over.start && (piece.labels[0].continues || ends_there(over) || !is_tight)
        })
    });
    let distance = |&index: &usize| {
        pieces[index]
            .span
            .start
            .saturating_sub(label.span.end)
            .max(label.span.start.saturating_sub(pieces[index].span.end))
    };
    let bare = next
        .checked_sub(1)
        .into_iter()
        .chain(next..pieces.len().min(next + 1))
        .filter(|&index| pieces[index].labels.is_empty());
    // A heading that ends with its right-aligned values is complete.
    let is_complete = |&index: &usize| {
        pieces[index].field.grows_left()
            && heading(&pieces[index]).is_some_and(|over| over.end == pieces[index].span.end)
    };
    let Some(index) = follows
        .filter(|index| precedes.is_none() || !is_complete(index))
        .or(precedes)
        .or(bare.min_by_key(distance))
    else {
        return false;
    };
    pieces[index].labels.push(label);
    pieces[index].labels.sort_by_key(|label| label.span.start);
    true
}

fn add_empty_columns(rows: &[&[u8]], orphans: Vec<Label>, pieces: &mut Vec<Piece>) {
    let is_tight = is_tight(pieces);
    for heading in orphans.chunk_by(|a, b| a.is_close_to(b) && (b.continues || !is_tight)) {
        let span = heading[0].span.union(heading[heading.len() - 1].span);
        let index = pieces.partition_point(|piece| piece.span.end <= span.start);
        match pieces.get_mut(index) {
            Some(piece) if piece.span.start < span.end => {
                piece.labels.extend(heading);
                piece.labels.sort_by_key(|label| label.span.start);
            }
            _ => pieces.insert(index, Piece { labels: heading.to_vec(), ..Piece::new(rows, span, false) }),
        }
    }
}

/// Puts each boundary in its gap so that the values on both sides have room to grow.
fn boundaries(pieces: &[Piece], borders: &[usize], packed: bool) -> Positions {
    let mut split =
        Positions { borders: borders.to_vec(), touching: Some(Default::default()), ..Positions::default() };
    for pair in pieces.windows(2) {
        let (left, right) = (&pair[0], &pair[1]);
        let (lowest, highest) = (left.span.end, right.span.start);
        let left_is_fixed = left.field.grows_left() || left.field.align == Align::Both;
        let roomiest = match right.field.grows_left() {
            true if left_is_fixed => lowest,
            true => (lowest + highest).div_ceil(2),
            false => highest,
        };
        let heading_gap = left
            .labels
            .last()
            .zip(right.labels.first())
            .map(|(left, right)| (left.span.end.max(lowest), right.span.start.min(highest)));
        let clear_of_headings = heading_gap
            .filter(|(from, to)| from <= to)
            .map_or(roomiest, |(from, to)| roomiest.clamp(from, to));
        let cut = borders
            .iter()
            .copied()
            .find(|border| (lowest..highest).contains(border))
            .unwrap_or(clear_of_headings);
        split.cuts.push(cut);
        if !packed {
            split.flexible.insert(cut);
        }
        if right.touches || packed {
            split.touching.get_or_insert_default().insert(cut);
        }
    }
    split
}

/// Where to cut a heading line so that each heading stays whole and with its column.
pub fn heading_cuts(line: &[u8], columns: &Columns) -> Vec<usize> {
    let mut cuts = columns.split.cuts.clone();
    for (cut, pair) in cuts.iter_mut().zip(columns.pieces.windows(2)) {
        let (left, right) = (pair[0].labels.last(), pair[1].labels.first());
        *cut = match (left, right) {
            (Some(left), Some(right)) if left.span.end <= right.span.start => {
                (*cut).clamp(left.span.end, right.span.start)
            }
            _ => *cut,
        };
        if cuts_word(line, *cut) {
            let start = line[..*cut].iter().rposition(|&byte| byte == b' ').map_or(0, |blank| blank + 1);
            let end =
                line[*cut..].iter().position(|&byte| byte == b' ').map_or(line.len(), |blank| *cut + blank);
            let heads = |piece: &Piece| Span::new(start, end).overlap(piece.span) * 2 >= piece.span.len();
            let is_shared = (left.is_none() || right.is_none()) && heads(&pair[0]) && heads(&pair[1]);
            let goes_left =
                if left.is_some() == right.is_some() { *cut - start >= end - *cut } else { left.is_some() };
            *cut = if is_shared {
                *cut
            } else if goes_left {
                end
            } else {
                start
            };
        }
    }
    cuts
}
