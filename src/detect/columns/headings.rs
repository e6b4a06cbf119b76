//! Where to cut a heading line so that each heading stays whole and with its column.

use super::labels::{Label, heading_words, phrases};
use super::pieces::Piece;
use crate::text::{Span, cuts_word, word_at};

/// For headings that stand over their columns.
pub fn cuts_in_place(line: &[u8], cuts: &[usize], columns: &[Piece]) -> Vec<usize> {
    let clear_of_words = |(&cut, pair): (&usize, &[Piece])| {
        let (left, right) = (pair[0].heading(), pair[1].heading());
        let heads = |piece: &Piece| word_at(line, cut).overlap(piece.span) * 2 >= piece.span.len();
        // Headings that fill their fields touch, and read as one word.
        if cuts_word(line, cut) && left.and(right).is_none() && pair.iter().all(heads) {
            return cut;
        }
        // A box's cell or a rule's part may hold the headings of two columns.
        let is_shared = |label: &Label| label.drawn && label.span.start < cut && cut < label.span.end;
        let is_bare = |piece: &Piece| piece.labels.is_empty();
        if pair.iter().any(is_bare)
            && pair.iter().flat_map(|it| &it.labels).any(is_shared)
            && !cuts_word(line, cut)
        {
            return cut;
        }
        let cut = cut.max(left.map_or(0, |left| left.end)).min(right.map_or(usize::MAX, |right| right.start));
        let Some(word) = cuts_word(line, cut).then(|| word_at(line, cut)) else { return cut };
        if cut - word.start >= word.end - cut { word.end } else { word.start }
    };
    cuts.iter().zip(columns.windows(2)).map(clear_of_words).collect()
}

/// What a way to share out a line's words costs: for a column left without any, for a wide gap inside a heading,
/// for parting words one blank apart, and for each position between a heading and its column, up to a limit.
const NO_HEADING: f32 = 1.0;
const WIDE_GAP_INSIDE: f32 = 2.0;
const PARTED: f32 = 0.3;
const PER_POSITION: f32 = 0.05;
const MOST_POSITIONS: usize = 12;
const MOST_WORDS: usize = 6;
/// Beyond this many pairs of a word and a column, the search is not worth its time.
const MOST_STEPS: usize = 100_000;

/// How many headings there may be: one for each word, for each that continues no other, or for each run.
pub fn counts(lines: &[Vec<u8>]) -> [usize; 3] {
    let words = heading_words(&lines[lines.len().saturating_sub(1)..]);
    [words.len(), words.iter().filter(|word| !word.continues).count(), phrases(&words).len()]
}

/// For headings that may be out of line: gives the words to the columns in order, as evenly and as near as can be.
pub fn cuts_in_order(line: &[u8], columns: &[Span]) -> Option<Vec<usize>> {
    let words = heading_words(&[line.to_vec()]);
    if words.len() == columns.len() {
        return Some(words[1..].iter().map(|word| word.span.start).collect());
    }
    if words.len() * columns.len() > MOST_STEPS {
        return None;
    }
    let cost = |column: Span, from: usize, to: usize| {
        let own = &words[from..to];
        let Some(span) = own.iter().map(|word| word.span).reduce(Span::union) else { return NO_HEADING };
        let distance = span.start.abs_diff(column.start).min(span.end.abs_diff(column.end));
        let wide_gaps = own.windows(2).filter(|pair| !pair[0].is_close_to(&pair[1])).count();
        let is_parted = from > 0 && words[from - 1].is_close_to(&own[0]);
        PER_POSITION * distance.min(MOST_POSITIONS) as f32
            + WIDE_GAP_INSIDE * wide_gaps as f32
            + PARTED * (f32::from(is_parted) + 2.0 * f32::from(own[0].continues))
    };
    // After each column, by the number of words used: the least cost, and the number used before it.
    let mut steps = vec![vec![(f32::INFINITY, 0); words.len() + 1]];
    steps[0][0].0 = 0.0;
    for (index, &column) in columns.iter().enumerate() {
        let best = |to: usize| {
            let ways = (to.saturating_sub(MOST_WORDS)..=to)
                .map(|from| (steps[index][from].0 + cost(column, from, to), from));
            ways.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default()
        };
        steps.push((0..=words.len()).map(best).collect());
    }
    let mut used = words.len();
    let mut cuts = Vec::new();
    for step in steps[2..].iter().rev() {
        used = step[used].1;
        cuts.push(words.get(used).map_or(line.len(), |word| word.span.start));
    }
    cuts.reverse();
    steps[columns.len()][words.len()].0.is_finite().then_some(cuts)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headings_out_of_line_go_to_the_columns_in_order() {
        let columns = [Span::new(0, 10), Span::new(14, 24), Span::new(28, 38)];
        assert_eq!(cuts_in_order(b"time  wave height  phase", &columns), Some(vec![6, 19]));
        assert_eq!(cuts_in_order(b"                             (rad)", &columns), Some(vec![29, 29]));
    }
}
