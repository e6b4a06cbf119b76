//! What tells whether the gap between two pieces is a boundary, or a blank inside a cell.

use super::labels::{Label, any_drawn, phrases};
use super::pieces::Piece;
use crate::detect::cell::{decimals, is_unbalanced};
use crate::detect::forest::{Features, difference, distinct, mean, share, share_of};
use crate::detect::sheet::spread;
use crate::split::{Align, Class};
use crate::text::{Span, cuts_word};

/// Widths and counts beyond this are all the same.
const MANY: usize = 12;
const ROWS_FOR_WORDS: usize = 40;

/// How the rows fill the two sides of a gap.
#[derive(Clone, Copy, Default)]
struct Spacing {
    width: usize,
    /// The share of the rows with text on the right that have some on the left too, and the other way round.
    right_with_left: f32,
    left_with_right: f32,
    /// Of the rows with both: the shares in which they touch, and are one blank or four or more apart.
    touching: f32,
    bridged: f32,
    far: f32,
}

impl Spacing {
    fn of(rows: &[&[u8]], left: &Piece, right: &Piece) -> Self {
        let distance = |row: &&[u8]| Some(right.span.ink(row)?.start - left.span.ink(row)?.end);
        let distances: Vec<usize> = rows.iter().filter_map(distance).collect();
        Self {
            width: right.span.start - left.span.end,
            right_with_left: share(distances.len(), right.field.filled),
            left_with_right: share(distances.len(), left.field.filled),
            touching: share_of(&distances, |&distance| distance == 0),
            bridged: share_of(&distances, |&distance| distance == 1),
            far: share_of(&distances, |&distance| distance >= 4),
        }
    }

    /// Whether the rows pad here, as they do only between columns.
    fn is_padded(self) -> bool {
        self.right_with_left > 0.0 && self.bridged + self.touching < 0.9
    }
}

struct Gaps<'a> {
    few_rows: Vec<&'a [u8]>,
    pieces: &'a [Piece],
    labels: &'a [Label],
    spacings: Vec<Spacing>,
    /// The pieces that have labels, and those that have text.
    headed: Vec<usize>,
    filled: Vec<usize>,
}

/// The features of each gap between neighbouring pieces.
pub fn describe(rows: &[&[u8]], pieces: &[Piece], labels: &[Label]) -> Vec<Features> {
    let indexes =
        |test: fn(&Piece) -> bool| (0..pieces.len()).filter(|&index| test(&pieces[index])).collect();
    let gaps = Gaps {
        few_rows: spread(rows, ROWS_FOR_WORDS),
        spacings: pieces.windows(2).map(|pair| Spacing::of(rows, &pair[0], &pair[1])).collect(),
        headed: indexes(|piece| !piece.labels.is_empty()),
        filled: indexes(|piece| !piece.is_empty()),
        pieces,
        labels,
    };
    let mut style = Features::default();
    style.of("table").add("rows", rows.len().min(2 * MANY));
    gaps.describe_style(&mut style);
    let describe = |gap: usize| {
        let mut features = style.clone();
        gaps.describe_spacing(gap, features.of("gap"));
        gaps.describe_words(gap, &mut features);
        gaps.describe_headings(gap, features.of("headings"));
        describe_piece(&pieces[gap], &gaps.few_rows, features.of("left"));
        describe_piece(&pieces[gap + 1], &gaps.few_rows, features.of("right"));
        gaps.describe_neighbour(gap.checked_sub(1), gap.checked_sub(1), features.of("before"));
        gaps.describe_neighbour(Some(gap + 1), Some(gap + 2), features.of("after"));
        features
    };
    (0..gaps.spacings.len()).map(describe).collect()
}

impl Gaps<'_> {
    /// What one blank means is seen from how the table spaces its other columns.
    fn describe_style(&self, features: &mut Features) {
        let padded = || (0..self.spacings.len()).filter(|&gap| self.spacings[gap].is_padded());
        let heading_distance =
            |gap: usize| Some(self.pieces[gap + 1].heading()?.start - self.pieces[gap].heading()?.end);
        let has_labels = !self.labels.is_empty();
        let in_line = |piece: &Piece| {
            piece.heading().is_some_and(|it| it.start == piece.span.start || it.end == piece.span.end)
        };
        features.add("pieces", self.pieces.len().min(2 * MANY));
        features.add("wide gaps", share_of(&self.spacings, |spacing| spacing.width > 1));
        features.add("narrowest padded gap", padded().map(|gap| self.spacings[gap].width.min(MANY)).min());
        features.add("narrow padded gaps", share_of(padded(), |gap| self.spacings[gap].width < 2));
        features.add("nearest headings", padded().filter_map(heading_distance).min());
        features
            .add("close headings", share_of(padded().filter_map(heading_distance), |distance| distance < 2));
        features.add("drawn", any_drawn(self.labels));
        features
            .add("labels against pieces", has_labels.then(|| share(self.labels.len(), self.filled.len())));
        features.add(
            "phrases against pieces",
            has_labels.then(|| share(phrases(self.labels).len(), self.filled.len())),
        );
        features.add(
            "phrases against padding",
            has_labels.then(|| difference(phrases(self.labels).len(), padded().count())),
        );
        features.add("headings in line", share_of(&self.headed, |&index| in_line(&self.pieces[index])));
        features.add(
            "headings of several words",
            share_of(&self.headed, |&index| self.pieces[index].labels.len() > 1),
        );
        features.add("numeric pieces", share_of(self.pieces, |piece| piece.field.is_numeric()));
    }

    fn describe_spacing(&self, gap: usize, features: &mut Features) {
        let spacing = self.spacings[gap];
        let next_filled = self.filled.partition_point(|&index| index <= gap);
        let sides =
            next_filled.checked_sub(1).map(|before| self.filled[before]).zip(self.filled.get(next_filled));
        let between_rows =
            sides.map(|(left, &right)| self.pieces[right].span.start - self.pieces[left].span.end);
        features.add("+width", spacing.width.min(MANY));
        features.add("width between the rows' text", between_rows.map(|width| width.min(2 * MANY)));
        features.add("right with left", spacing.right_with_left);
        features.add("left with right", spacing.left_with_right);
        features.add("touching", spacing.touching);
        features.add("bridged", spacing.bridged);
        features.add("+far", spacing.far);
        features.add("gaps before", gap.min(3));
        features.add("gaps after", (self.spacings.len() - 1 - gap).min(3));
    }

    /// The words that face each other across the gap.
    fn describe_words(&self, gap: usize, features: &mut Features) {
        const LONGEST_BRACKET: usize = 40;
        let (left, right) = (self.pieces[gap].span, self.pieces[gap + 1].span);
        let is_blank = |byte: &u8| *byte == b' ';
        let rows = || self.few_rows.iter().copied();
        let last: Vec<&[u8]> =
            rows().filter_map(|row| left.ink(row)?.of(row).rsplit(is_blank).next()).collect();
        let first: Vec<&[u8]> =
            rows().filter_map(|row| right.ink(row)?.of(row).split(is_blank).next()).collect();
        let is_enclosed = |row: &[u8]| {
            let before = Span::new(left.end.saturating_sub(LONGEST_BRACKET), left.end).of(row);
            before.iter().rfind(|byte| b"()[]{}".contains(byte)).is_some_and(|byte| b"([{".contains(byte))
        };
        let cuts = |test: fn(&u8) -> bool| {
            share_of(rows(), |row| {
                cuts_word(row, right.start) && row[right.start - 1..=right.start].iter().all(test)
            })
        };
        let is_thousands = |word: &&[u8]| word.iter().take_while(|byte| byte.is_ascii_digit()).count() == 3;
        features.add("-in brackets", share_of(rows(), is_enclosed));
        let parts_decimals = |row: &[u8]| {
            let decimal = |span: Span| {
                span.ink(row)
                    .is_some_and(|ink| decimals(ink.of(row)) > 0 && Class::of(ink.of(row)) == Class::Number)
            };
            decimal(left) && decimal(right)
        };
        features.add("+between decimals", share_of(rows(), parts_decimals));
        features.add("through letters", cuts(u8::is_ascii_alphabetic));
        features.add("through digits", cuts(u8::is_ascii_digit));
        features.add("after a comma", share_of(&last, |word| word.ends_with(b",")));
        features.add("after a colon", share_of(&last, |word| word.ends_with(b":")));
        features.add("after a currency", share_of(&last, |word| *word == b"$"));
        features.add("before three digits", share_of(&first, is_thousands));
        features.add("before a zero", share_of(&first, |word| matches!(word, [b'0', b'0'..=b'9', ..])));
        features.add("before a sign", share_of(&first, |word| matches!(word, [b'-' | b'+', _, ..])));
        describe_facing_words(&last, features.of("last words"));
        describe_facing_words(&first, features.of("first words"));
    }

    /// The nearest headings on either side, between which there is at most one boundary as a rule.
    fn describe_headings(&self, gap: usize, features: &mut Features) {
        let (from, to) = (self.pieces[gap].span.end, self.pieces[gap + 1].span.start);
        let next = self.headed.partition_point(|&index| index <= gap);
        let (before, after) = (next.checked_sub(1).map(|at| self.headed[at]), self.headed.get(next).copied());
        let left = before.and_then(|index| self.pieces[index].labels.last());
        let right = after.and_then(|index| self.pieces[index].labels.first());
        let rivals =
            before.zip(after).map(|(before, after)| (before..after).filter(move |&other| other != gap));
        let spanning =
            [left, right].into_iter().flatten().find(|it| it.span.start < from && it.span.end > to);
        features.add(
            "distance",
            left.zip(right).map(|(left, right)| (right.span.start - left.span.end).min(MANY)),
        );
        features.add("left ends after", left.map(|left| difference(left.span.end, from)));
        features.add("right starts after", right.map(|right| difference(right.span.start, to)));
        features.add("pieces from the left", before.map(|before| gap - before));
        features.add("pieces to the right", after.map(|after| after - gap - 1));
        features.add("continues", right.map(|right| right.continues));
        features.add("left length", left.map(|left| left.span.len()));
        features.add("right length", right.map(|right| right.span.len()));
        features.add("drawn on both sides", left.zip(right).map(|(left, right)| left.drawn && right.drawn));
        features.add("-spanning", spanning.is_some());
        features.add("-drawn across", spanning.is_some_and(|label| label.drawn));
        let widest = rivals.clone().and_then(|rivals| rivals.map(|other| self.spacings[other].width).max());
        features
            .add("wider than its rivals", widest.map(|widest| difference(self.spacings[gap].width, widest)));
        features.add(
            "padded rivals",
            rivals.clone().map(|it| it.filter(|&other| self.spacings[other].is_padded()).count()),
        );
        let is_at_heading = |other: usize| {
            left.is_some_and(|left| left.span.end == self.pieces[other].span.end)
                || right.is_some_and(|right| right.span.start == self.pieces[other + 1].span.start)
        };
        features.add(
            "rivals at a heading",
            rivals.map(|rivals| rivals.filter(|&other| is_at_heading(other)).count()),
        );
    }

    fn describe_neighbour(&self, gap: Option<usize>, piece: Option<usize>, features: &mut Features) {
        let spacing = gap.and_then(|gap| self.spacings.get(gap));
        let piece = piece.and_then(|piece| self.pieces.get(piece));
        let pair = gap.and_then(|gap| self.pieces.get(gap..gap + 2));
        features.add("width", spacing.map(|spacing| spacing.width.min(MANY)));
        features.add("bridged", spacing.map(|spacing| spacing.bridged));
        features.add("filled", piece.map(|piece| share(piece.field.filled, piece.field.rows)));
        features.add("numeric", piece.map(|piece| piece.field.is_numeric()));
        features.add("labels", piece.map(|piece| piece.labels.len()));
        features
            .add("heading distance", pair.and_then(|it| Some(it[1].heading()?.start - it[0].heading()?.end)));
    }
}

fn describe_facing_words(words: &[&[u8]], features: &mut Features) {
    features.add("distinct", distinct(words).min(MANY));
    features.add("distinct share", share(distinct(words), words.len()));
    features.add("distinct lengths", distinct(words.iter().map(|word| word.len())).min(4));
    features.add("length", mean(words.iter().map(|word| word.len() as f32)));
    features.add("small letters", share_of(words, |word| word.iter().all(u8::is_ascii_lowercase)));
    features.add("capitalised", share_of(words, |word| matches!(word, [b'A'..=b'Z', b'a'..=b'z', ..])));
    features.add("with a point", share_of(words, |word| word.contains(&b'.')));
    features.add("with a colon", share_of(words, |word| word.contains(&b':')));
    features.add("not ASCII", share_of(words, |word| !word.is_ascii()));
}

fn describe_piece(piece: &Piece, rows: &[&[u8]], features: &mut Features) {
    let (field, heading) = (&piece.field, piece.heading());
    let cells = || rows.iter().filter_map(|row| Some(piece.span.ink(row)?.of(row)));
    features.add("length", piece.span.len());
    features.add("filled", share(field.filled, field.rows));
    features.add("cells", field.filled.min(MANY));
    features.add("numbers", share(field.count(Class::Number), field.filled));
    features.add("figures", share(field.count(Class::Figure), field.filled));
    features.add("words", share(field.count(Class::Word), field.filled));
    features.add("marks", share(field.count(Class::Mark), field.filled));
    features.add("spaced", share(field.spaced, field.filled));
    features.add("widely spaced", share(field.wide_spaced, field.filled));
    features.add("unbalanced", share_of(cells(), is_unbalanced));
    features.add("starts alike", matches!(field.align, Align::Left | Align::Both));
    features.add("ends alike", matches!(field.align, Align::Right | Align::Both));
    features.add("labels", piece.labels.len());
    features.add("heading starts after", heading.map(|heading| difference(heading.start, piece.span.start)));
    features.add("heading ends after", heading.map(|heading| difference(heading.end, piece.span.end)));
}
