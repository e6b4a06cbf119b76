//! Stage 1: labels each line as a row, a heading or neither, once for every way of splitting.

mod caution;
mod decode;
mod look;
pub(super) mod members;
mod profile;
mod rules;
pub(super) mod survey;

pub use decode::Frame;
pub use rules::table_of;

use super::sheet::Sheet;
use crate::layout::Lines;
use caution::cautious;
use members::Members;
use std::ops::Range;
use survey::{Chances, Survey};

pub const MOST_TABLES: usize = 64;
/// Without a header, fewer rows than this are no table beside another.
const FEWEST_BARE_ROWS: usize = 3;
/// How much larger a header makes a table count, when the largest is chosen.
const WEIGHT_OF_HEADER: f32 = 1.5;

/// What the user has corrected, beyond what a layout says of lines.
#[derive(Default)]
pub struct Given {
    /// The numbers of the heading lines.
    pub header: Vec<u64>,
    pub cuts: Vec<usize>,
}

/// One table among the lines.
pub struct Block {
    /// The likeliest first.
    pub frames: Vec<Frame>,
    pub size: f32,
}

impl Block {
    pub fn lines(&self) -> Range<usize> {
        self.frames[0].lines()
    }

    /// With no table to be found, no line is left out.
    fn of_all_lines(count: usize, lines: &Lines) -> Self {
        let header = 0..usize::from(lines.header == Some(true) && !lines.all && count > 1);
        let rows = (header.end..count).collect();
        let frame =
            if lines.all { Frame::certain(header, rows) } else { Frame { header, rows, ..Frame::default() } };
        Self { frames: vec![frame], size: 0.0 }
    }
}

/// The tables of a sheet, in order. What the user has said of single lines and of the header holds.
pub fn blocks(sheet: &Sheet, lines: &Lines, given: &Given) -> Vec<Block> {
    let mut blocks = if lines.all { Vec::new() } else { search(sheet, lines, given) };
    if blocks.is_empty() && !sheet.entries.is_empty() {
        blocks.push(Block::of_all_lines(sheet.entries.len(), lines));
    }
    blocks
}

fn search(sheet: &Sheet, lines: &Lines, given: &Given) -> Vec<Block> {
    let survey = Survey::new(sheet);
    let first = as_given(survey.chances(), sheet, lines, given);
    let mut seeds = members::seeds(&survey, &first);
    let heaviest = seeds.first().map_or(1.0, |(weight, _)| *weight);
    if !given.header.is_empty() {
        // No row is left above a given header, so the first seed is that of its table.
        seeds = seeds.into_iter().min_by_key(|(_, seed)| seed[0]).into_iter().collect();
    }
    let mut blocks: Vec<Block> = Vec::new();
    let (mut attempts, plain) = (0, plain_tables(&survey));
    let is_parted = |index: usize| sheet.above(index).blanks > 0 && given.header.is_empty();
    for (weight, seed) in &seeds {
        let next = blocks.partition_point(|block| block.lines().end <= seed[0]);
        let within = next.checked_sub(1).map_or(0, |before| blocks[before].lines().end)
            ..blocks.get(next).map_or(first.len(), |block| block.lines().start);
        let seed: Vec<usize> = seed.iter().copied().filter(|index| within.contains(index)).collect();
        if seed.is_empty() || attempts == MOST_TABLES {
            continue;
        }
        attempts += 1;
        let within = within.start.max(end_of_other(&plain, &survey, seed[0]).unwrap_or(0))..within.end;
        let members = Members::new(&survey, &first, &seed, weight / heaviest);
        let chances = as_given(cautious(&members.chances(within.clone()), &survey), sheet, lines, given);
        let frames =
            without_repeats(decode::frames(&chances, within, lines.header == Some(true), is_parted), sheet);
        let Some(best) = frames.first() else { continue };
        let has_header = !best.header.is_empty();
        if has_header || best.rows.len() >= FEWEST_BARE_ROWS || best.rows.len() * 2 >= first.len() {
            let size = members::weight(&survey, &chances, &best.rows)
                * if has_header { WEIGHT_OF_HEADER } else { 1.0 };
            blocks.insert(next, Block { frames, size });
        }
    }
    add_plain_tables(&mut blocks, plain);
    blocks
}

/// The paragraphs of a heading line and rows in line with it. Beside a larger table, a row or two are too few
/// for the models to be sure of.
fn plain_tables(survey: &Survey) -> Vec<Range<usize>> {
    let indexes: Vec<usize> = (0..survey.looks.len()).collect();
    let paragraphs = indexes.chunk_by(|_, &next| survey.sheet.above(next).blanks == 0);
    let is_plain = |lines: &&[usize]| {
        lines.len() > 1 && lines[1..].iter().all(|&row| survey.looks[lines[0]].heads(&survey.looks[row]))
    };
    paragraphs.filter(is_plain).map(|lines| lines[0]..lines[0] + lines.len()).collect()
}

/// Where the last plain table ends that has other headings than the plain one in which `row` lies.
fn end_of_other(plain: &[Range<usize>], survey: &Survey, row: usize) -> Option<usize> {
    let own = plain.iter().position(|lines| lines.contains(&row))?;
    let wording = |lines: &Range<usize>| survey.looks[lines.start].wording;
    let is_same = |lines: &Range<usize>| wording(lines) == wording(&plain[own]);
    plain[..own].last().filter(|_| !plain[..own].iter().any(is_same)).map(|lines| lines.end)
}

fn add_plain_tables(blocks: &mut Vec<Block>, plain: Vec<Range<usize>>) {
    for lines in plain {
        let next = blocks.partition_point(|block| block.lines().end <= lines.start);
        let is_free = blocks.get(next).is_none_or(|block| block.lines().start >= lines.end);
        if is_free && (1..MOST_TABLES).contains(&blocks.len()) {
            let frames = vec![Frame::certain(lines.start..lines.start + 1, lines.skip(1).collect())];
            blocks.insert(next, Block { frames, size: 0.0 });
        }
    }
}

/// A layout leaves out every line that reads like its header.
fn without_repeats(frames: Vec<Frame>, sheet: &Sheet) -> Vec<Frame> {
    let mut kept: Vec<Frame> = Vec::new();
    for mut frame in frames {
        let header = sheet.entries[frame.header.clone()]
            .iter()
            .filter(|entry| entry.text.contains(char::is_alphabetic));
        frame.rows.retain(|&row| !header.clone().any(|heading| heading.reads_like(&sheet.entries[row])));
        if !frame.rows.is_empty()
            && !kept.iter().any(|other| (&other.header, &other.rows) == (&frame.header, &frame.rows))
        {
            kept.push(frame);
        }
    }
    kept
}

/// Makes sure what the user has said of a line.
fn as_given(mut chances: Vec<Chances>, sheet: &Sheet, lines: &Lines, given: &Given) -> Vec<Chances> {
    for (own, entry) in chances.iter_mut().zip(&sheet.entries) {
        let number = entry.number();
        if lines.put_back.contains(&number) {
            *own = Chances::ROW;
        } else if given.header.contains(&number) {
            *own = Chances::HEADING;
        } else if lines.leave_out.contains(&number) || given.header.last().is_some_and(|&last| number < last)
        {
            *own = Chances::OTHER;
        } else if entry.text.contains('\n') || given.header.last().is_some_and(|&last| number == last + 1) {
            // A layout holds no heading with a line break, and a given header ends where it does.
            *own = Chances { heading: 0.0, row: own.row + own.heading, ..*own };
        }
    }
    chances
}
