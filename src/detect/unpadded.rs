//! Recognises text whose cells are a fixed number of blanks apart and not aligned at all.
//! Similar lengths make such rows line up by chance, and positions would then cut through numbers.

use super::grid::Entry;
use crate::layout::{Separator, Split};
use crate::split::Class;
use crate::text::{Span, has_wide_gap};

/// Words alone need this many rows before an equal count is more than chance.
const ROWS_OF_WORDS: usize = 8;

/// The number of words in a row, if nearly all rows have as many, with no padding and in different places.
pub fn words_in_row(entries: &[Entry]) -> Option<usize> {
    let text: Vec<&Entry> = entries.iter().filter(|entry| entry.is_uncommented_text()).collect();
    let count = text.get(text.len() / 2)?.words.len();
    let titles = text.iter().position(|entry| entry.words.len() == count)?;
    let rows: Vec<&Entry> = text.iter().copied().filter(|entry| entry.words.len() == count).collect();
    let indent = rows.iter().map(|entry| entry.words[0].start).min()?;
    let is_unpadded =
        |entry: &&Entry| entry.words[0].start == indent && !has_wide_gap(entry.sketch.trim_ascii());
    let unpadded: Vec<&Entry> = rows.iter().copied().filter(is_unpadded).collect();
    let is_steady = rows.len() * 20 >= (text.len() - titles) * 19 && titles <= rows.len();
    if !is_steady
        || unpadded.len() < 2
        || unpadded.len() * 5 < rows.len() * 4
        || rows.iter().any(|entry| entry.word_texts().any(is_no_cell))
    {
        return None;
    }
    let above = entries.windows(2).find(|pair| std::ptr::eq(&pair[1], rows[0])).map(|pair| &pair[0]);
    let marked_heading =
        above.filter(|entry| entry.comment_mark().is_some() && entry.words.len() == count + 1);
    let mut lines: Vec<&[Span]> = unpadded.iter().map(|entry| &entry.words[..]).collect();
    lines.extend(marked_heading.filter(is_unpadded).map(|entry| &entry.words[1..]));
    let shifted = (1..count).find(|&at| lines.iter().any(|words| words[at].start != lines[0][at].start))?;
    let has_number =
        |entry: &Entry| entry.word_texts().skip(shifted - 1).any(|word| Class::of(word).is_numeric());
    let is_one_table = if rows.iter().filter(|entry| has_number(entry)).count() * 2 > rows.len() {
        // A line of other words may head another table, which only the search for tables finds.
        rows.iter().all(|entry| has_number(entry) || entry.reads_like(rows[0]))
    } else {
        titles == 0 && rows.len() >= ROWS_OF_WORDS
    };
    is_one_table.then_some(count)
}

/// The split of lines whose cells are all the same two or more blanks apart, but in different places.
pub fn at_wide_gaps(entries: &[Entry]) -> Option<Split> {
    let text: Vec<&Entry> = entries.iter().filter(|entry| entry.is_uncommented_text()).collect();
    // Each wide gap, from the end of one cell to the start of the next.
    let gaps_of = |entry: &&Entry| -> Vec<Span> {
        let all = entry.words.windows(2).map(|pair| Span::new(pair[0].end, pair[1].start));
        all.filter(|gap| gap.len() > 1).collect()
    };
    let gaps: Vec<Vec<Span>> = text.iter().map(gaps_of).collect();
    let titles = gaps.iter().position(|gaps| !gaps.is_empty())?;
    let (rows, gaps) = (&text[titles..], &gaps[titles..]);
    let (indent, first) = (rows[0].words[0].start, &gaps[0]);
    let is_steady = rows.iter().all(|entry| entry.words[0].start == indent)
        && gaps
            .iter()
            .all(|own| own.len() == first.len() && own.iter().all(|gap| gap.len() == first[0].len()));
    if !is_steady || rows.len() < 3.max(titles) || gaps.iter().all(|own| own == first) {
        return None;
    }
    if rows.iter().all(|entry| entry.words.len() == first.len() + 1) {
        return Some(Split::of(Separator::Whitespace));
    }
    let lines_up = |entry: &&Entry| {
        let mut pairs = entry.words.iter().zip(&rows[0].words);
        pairs.all(|(own, above)| own.start == above.start || own.end == above.end)
    };
    // The pattern would make an empty cell of an indent.
    (indent == 0 && !rows.iter().all(lines_up)).then(|| Split::of(Separator::Pattern(r"\s{2,}".into())))
}

/// A bar is a border. A quote or bracket that its word does not close shows a cell with a blank inside.
fn is_no_cell(word: &[u8]) -> bool {
    word == b"|"
        || [(b'"', b'"'), (b'\'', b'\''), (b'(', b')'), (b'[', b']')]
            .iter()
            .any(|(open, close)| word.first() == Some(open) && !word[1..].contains(close))
}
