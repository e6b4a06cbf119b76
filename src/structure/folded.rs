//! A wide table that was printed in blocks, each with the first column again.

use super::page::{Page, indent};
use crate::detect::Settled;
use crate::layout::{Layout, Piece, Positions, Wrap};
use crate::source::Line;
use crate::text::{Measure, inked, words};

/// So many lines of titles may stand above the first block.
const MOST_TITLES: usize = 12;

type Block<'a> = &'a [&'a Line<'static>];

fn first_word<'a>(line: &'a Line) -> Option<&'a str> {
    line.text.split_whitespace().next()
}

pub fn find(page: &Page) -> Option<Settled> {
    let lines = page.leading_texts();
    let blocks = (0..lines.len().min(MOST_TITLES)).find_map(|start| blocks_from(&lines[start..]))?;
    let measure = page.layout.reading.measure(page.encoding);
    let piece = |(index, block): (usize, &Block)| {
        let other = blocks[usize::from(index == 0)];
        Piece {
            first_line: block[0].place.number,
            heading: block[0].text.to_string(),
            positions: cuts(block, other, measure),
        }
    };
    let mut pieces: Vec<Piece> = blocks.iter().enumerate().map(piece).collect();
    // A line with only the first column's name is no row.
    let rows = blocks
        .iter()
        .flat_map(|block| &block[1..])
        .filter(|line| line.text.split_whitespace().nth(1).is_some());
    let later_headings = blocks[1..].iter().map(|block| &block[0]);
    let mut rows: Vec<&Line> = rows.chain(later_headings).copied().collect();
    rows.sort_by_key(|line| line.place.number);
    let (mut layout, mut table): (Layout, _) = (page.layout.clone(), page.table_of(&blocks[0][..1], &rows));
    layout.split.choose(pieces.remove(0).positions);
    table.pieces = pieces;
    (layout.table, layout.lines.wrap) = (Some(table), Some(Wrap::Folded));
    Some(Settled { layout, sample: page.sample.clone(), ..Settled::default() })
}

/// Blocks of a heading line and the same keys, if the first line heads the first of several.
fn blocks_from<'a>(lines: Block<'a>) -> Option<Vec<Block<'a>>> {
    const MOST_TRIES: usize = 4;
    let key = Some(first_word(lines.get(1)?).filter(|key| key.contains(char::is_alphanumeric))?);
    let lengths = (2..lines.len() - 1).filter(|&length| first_word(lines[length + 1]) == key);
    lengths.filter(|&length| heads_block(lines[length], lines[0], lines[1])).take(MOST_TRIES).find_map(
        |length| {
            let first = &lines[..length];
            let has_same_keys = |block: &Block| {
                block[1..].iter().zip(&first[1..]).all(|(a, b)| first_word(a) == first_word(b))
            };
            let blocks: Vec<Block> = lines
                .chunks_exact(length)
                .take_while(|block| has_same_keys(block) && heads_block(block[0], first[0], first[1]))
                .collect();
            let is_new = |(index, block): (usize, &Block)| {
                blocks[..index].iter().all(|other| !has_same_words(other[0], block[0]))
            };
            // A single row and the line above it are too easily a group's heading and its last row.
            let is_most = blocks.len() * length * if length > 2 { 2 } else { 1 } >= lines.len();
            (blocks.len() > 1 && is_most && blocks.iter().enumerate().all(is_new)).then_some(blocks)
        },
    )
}

/// Whether a line leaves the keys' column blank, or names it as the first heading line does and has no number.
fn heads_block(line: &Line, first_heading: &Line, first_row: &Line) -> bool {
    let key_end = indent(&first_row.text) + first_word(first_row).map_or(0, str::len);
    let is_worded = || {
        line.text.split_whitespace().skip(1).all(|word| word.contains(char::is_alphabetic) || word == "\\")
    };
    let is_named = first_word(line) == first_word(first_heading) && first_word(line) != first_word(first_row);
    indent(&line.text) >= key_end || (is_named && line.text.split_whitespace().count() > 1 && is_worded())
}

/// Headings that differ only in their numbers still differ, since columns may be named by years.
fn has_same_words(a: &Line, b: &Line) -> bool {
    let words = |line: &'_ Line| line.text.split_whitespace().map(str::to_owned).collect::<Vec<_>>();
    let (a, b) = (words(a), words(b));
    a.iter().filter(|word| b.contains(word)).count() * 3 > a.len().max(b.len()) * 2
}

/// After the keys, which are what the rows share with another block's, and after each heading under which the
/// rows have a value and then a blank.
fn cuts(block: Block, other: Block, measure: Measure) -> Positions {
    let sketches = |block: Block| block.iter().map(|line| measure.sketched(&line.text)).collect::<Vec<_>>();
    let (own, other) = (sketches(block), sketches(other));
    let (heading, rows) = (&own[0], &own[1..]);
    let is_clear = |at: usize| own.iter().all(|line| !inked(line, at));
    let same_start =
        |(a, b): (&Vec<u8>, &Vec<u8>)| a.iter().zip(b).position(|(a, b)| a != b).unwrap_or(a.len());
    let first_heading = words(heading)
        .map(|word| word.start)
        .find(|&start| start > words(&rows[0]).next().map_or(0, |key| key.start));
    let shared = rows.iter().zip(&other[1..]).map(same_start).chain(first_heading).min().unwrap_or(0);
    let has_ink = |from: usize, to: usize| rows.iter().any(|row| (from..to).any(|at| inked(row, at)));
    let key_end = (1..=shared).rfind(|&at| is_clear(at) && !is_clear(at - 1)).unwrap_or(shared.max(1));
    let (mut cuts, end) = (vec![key_end], rows.iter().map(Vec::len).max().unwrap_or(0));
    for word in words(heading).filter(|word| word.start >= key_end) {
        let cut = (word.end..end).find(|&at| is_clear(at));
        cuts.extend(cut.filter(|&cut| has_ink(cuts[cuts.len() - 1], cut) && has_ink(cut, end)));
    }
    Positions { touching: Some(Default::default()), ..Positions::exact(cuts) }
}
