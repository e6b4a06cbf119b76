//! Divides rows at every place where a boundary could be, and gives each piece the labels over it.

use super::ink::Ink;
use super::labels::Label;
use super::touching;
use crate::split::Field;
use crate::text::Span;

/// Text that no row's blank divides, or a label that stands over nothing.
#[derive(Clone, Debug)]
pub struct Piece {
    pub span: Span,
    pub field: Field,
    pub labels: Vec<Label>,
    /// Whether words run across its left edge as a matter of course.
    pub touches: bool,
}

impl Piece {
    pub fn new(rows: &[&[u8]], span: Span, touches: bool) -> Self {
        Self { span, field: Field::learn(rows, span), labels: Vec::new(), touches }
    }

    pub fn is_empty(&self) -> bool {
        self.field.filled == 0
    }

    pub fn is_dense(&self) -> bool {
        self.field.filled * 2 > self.field.rows
    }

    /// From its first label to its last.
    pub fn heading(&self) -> Option<Span> {
        Some(self.labels.first()?.span.union(self.labels.last()?.span))
    }
}

pub fn pieces(rows: &[&[u8]], labels: &[Label]) -> Vec<Piece> {
    let ink = Ink::of(rows);
    let mut pieces = Vec::new();
    for strip in ink.strips() {
        let mut cuts = touching::inner_cuts(rows, &ink, strip);
        let parts: Vec<Span> = spans(strip, &cuts).collect();
        cuts.extend(parts.into_iter().flat_map(|part| cuts_under_headings(&ink, part, labels)));
        cuts.sort_unstable();
        let touches = [false].into_iter().chain(cuts.iter().map(|&(_, touches)| touches));
        pieces
            .extend(spans(strip, &cuts).zip(touches).map(|(span, touches)| Piece::new(rows, span, touches)));
    }
    let orphans = assign(labels, &mut pieces);
    pieces.extend(
        orphans.into_iter().map(|label| Piece { labels: vec![label], ..Piece::new(rows, label.span, false) }),
    );
    pieces.sort_by_key(|piece| piece.span.start);
    pieces
}

fn spans(strip: Span, cuts: &[(usize, bool)]) -> impl Iterator<Item = Span> {
    let cuts = cuts.iter().map(|&(cut, _)| cut);
    [strip.start]
        .into_iter()
        .chain(cuts.clone())
        .zip(cuts.chain([strip.end]))
        .map(|(start, end)| Span::new(start, end))
}

/// Between each two headings over one piece: the cut with the fewest words in the way, and whether fields touch there.
fn cuts_under_headings(ink: &Ink, piece: Span, labels: &[Label]) -> Vec<(usize, bool)> {
    /// What a heading's edge counts for, as a share of the rows.
    const HINT: f32 = 0.2;
    let from = labels.partition_point(|label| label.span.end <= piece.start);
    let over = labels[from..].iter().map(|label| label.span).take_while(|label| label.start < piece.end);
    let belongs = |label: &Span| label.overlap(piece) * 2 >= label.len().min(piece.len());
    let mut cuts: Vec<(usize, bool)> = Vec::new();
    for pair in over.filter(belongs).collect::<Vec<_>>().windows(2) {
        let (left, right) = (pair[0], pair[1]);
        let fitness = |&cut: &usize| {
            let hints = [cut == right.start || cut == left.end, (left.end..=right.start).contains(&cut)];
            let edges = ink.wide_starts[cut].max(ink.wide_ends[cut]) + ink.starts[cut].max(ink.ends[cut]);
            (edges as f32 / 2.0 - ink.crossing(cut) as f32) / ink.rows as f32
                + HINT * hints.map(f32::from).iter().sum::<f32>()
        };
        let lowest = cuts.last().map_or(piece.start, |&(cut, _)| cut).max(left.start) + 1;
        let best = (lowest..right.end.min(piece.end)).max_by(|a, b| fitness(a).total_cmp(&fitness(b)));
        cuts.extend(best.map(|cut| (cut, ink.crossing(cut) * 2 > ink.at[cut] && ink.crossing(cut) > 1)));
    }
    cuts
}

/// Gives each label to the piece below it, and returns those that stand over nothing.
fn assign(labels: &[Label], pieces: &mut [Piece]) -> Vec<Label> {
    let mut orphans = Vec::new();
    for &label in labels {
        let from = pieces.partition_point(|piece| piece.span.end <= label.span.start);
        let below = (from..pieces.len()).take_while(|&index| pieces[index].span.start < label.span.end);
        let weight = |&index: &usize| {
            let overlap = pieces[index].span.overlap(label.span);
            (overlap * (1 + usize::from(pieces[index].is_dense())), std::cmp::Reverse(index))
        };
        match below.max_by_key(weight) {
            Some(index) => pieces[index].labels.push(label),
            None => orphans.push(label),
        }
    }
    orphans
}
