//! A frame's rows and headings as plain sketches, without what is only drawn around them.

use super::labels::{Label, bars, borders, labels};
use crate::detect::forest::{commonest, share_of};
use crate::detect::lines::Frame;
use crate::detect::sheet::{Entry, Sheet, spread};
use crate::split::Geometry;
use crate::text::{has_wide_gap, words};
use foldhash::HashSet;

/// Columns are learned from about this many rows.
const MOST_ROWS: usize = 250;
/// Fewer will do if they are long, or if their frame is not the likeliest.
const FEWEST_ROWS: usize = 48;
const MOST_TEXT: usize = 20_000;
/// The marks of [`crate::layout::Table::heading_mark`] for headings that stand inside a drawing.
const BETWEEN_BARS: &str = "|";
const INSIDE_RULE: &str = "-";

pub struct Body {
    rows: Vec<Vec<u8>>,
    pub headings: Vec<Vec<u8>>,
    pub labels: Vec<Label>,
    pub borders: Vec<usize>,
    /// The positions across which stars stand for numbers that were too wide.
    pub starred: HashSet<usize>,
}

impl Body {
    /// `rows` are those of the frame that stand in the same columns, and `mark` is one of [`heading_marks`].
    pub fn new(sheet: &Sheet, frame: &Frame, rows: &[usize], mark: Option<&str>) -> Self {
        let header = &sheet.entries[frame.header.clone()];
        let usual = usual_rows(sheet, rows, if frame.cost == 0.0 { MOST_TEXT } else { 0 });
        let borders = borders(&usual, header.last().map(|entry| &entry.sketch[..]));
        let unbordered = |sketch: &[u8]| {
            let mut sketch = sketch.to_vec();
            (Geometry::blank_borders(&borders, &mut sketch), sketch)
        };
        let intact = usual.iter().map(|row| unbordered(row)).filter(|(is_intact, _)| *is_intact);
        let mut rows: Vec<Vec<u8>> = intact.map(|(_, sketch)| sketch).collect();
        let starred = blank_stars(&mut rows);
        let headings: Vec<Vec<u8>> =
            header.iter().map(|entry| unbordered(&unmarked(entry, mark)).1).collect();
        let (below, above) = (sheet.above(frame.header.end), sheet.above(frame.header.start));
        let rule = below.rules.first().or(above.rules.last()).filter(|_| !header.is_empty());
        let dividers = match header.last() {
            Some(entry) if mark == Some(BETWEEN_BARS) => bars(&entry.sketch).collect(),
            _ => borders.clone(),
        };
        let sketches: Vec<&[u8]> = rows.iter().map(Vec::as_slice).collect();
        let labels = labels(&headings, rule.map(Vec::as_slice), &dividers, &sketches);
        Self { rows, headings, labels, borders, starred }
    }

    pub fn rows(&self) -> Vec<&[u8]> {
        self.rows.iter().map(Vec::as_slice).collect()
    }
}

/// Distinct rows from all over the table, so that repeating them changes nothing.
fn usual_rows<'a>(sheet: &'a Sheet, rows: &[usize], text: usize) -> Vec<&'a [u8]> {
    /// A row this much longer than most is none that columns could be learned from.
    const OVERLONG: usize = 4_000;
    let (length, _) = commonest(spread(rows, MOST_ROWS).iter().map(|&row| sheet.entries[row].sketch.len()));
    let mut seen = HashSet::default();
    let sketches = rows.iter().filter(|&&row| !is_long_key(sheet, row) || rows.len() < 3);
    let sketches = sketches.map(|&row| &sheet.entries[row].sketch[..]);
    let all: Vec<&[u8]> =
        sketches.filter(|row| row.len() <= length + OVERLONG && seen.insert(*row)).collect();
    covering(&all, (text / length.max(1)).clamp(FEWEST_ROWS, MOST_ROWS))
}

/// About `most` rows from all over, and those that have text where these have none.
pub fn covering<'a>(all: &[&'a [u8]], most: usize) -> Vec<&'a [u8]> {
    let mut usual = spread(all, most);
    let mut inked = vec![false; all.iter().map(|row| row.len()).max().unwrap_or(0)];
    let mut adds_ink = |row: &[u8]| {
        let positions = row.iter().zip(&mut inked).filter(|(byte, _)| **byte != b' ');
        positions.fold(false, |adds, (_, inked)| !std::mem::replace(inked, true) || adds)
    };
    usual.iter().for_each(|row| _ = adds_ink(row));
    usual.extend(all.iter().filter(|row| adds_ink(row)));
    usual
}

/// Whether a line may be a first cell that is too long for its column, with the rest of its row below.
pub fn is_long_key(sheet: &Sheet, index: usize) -> bool {
    const LEAST_INDENT: usize = 4;
    let Some([own, below]) = sheet.entries.get(index..index + 2) else { return false };
    let indent = |entry: &Entry| entry.sketch.len() - entry.sketch.trim_ascii_start().len();
    let is_one_word = !own.sketch.trim_ascii().contains(&b' ');
    (indent(own) + LEAST_INDENT..own.sketch.len()).contains(&indent(below))
        && !has_wide_gap(own.sketch.trim_ascii())
        && (is_one_word || has_wide_gap(below.sketch.trim_ascii()))
        && sheet.below(index).is_empty()
}

/// Stars that run into a number fill their whole field, and would hide the gap before it.
fn blank_stars(rows: &mut [Vec<u8>]) -> HashSet<usize> {
    const RUN: &[u8] = b"****";
    let mut starred = HashSet::default();
    let has_stars = |row: &Vec<u8>| row.contains(&b'*') && row.windows(RUN.len()).any(|run| run == RUN);
    if share_of(&*rows, has_stars) == 1.0 {
        return starred;
    }
    for row in rows.iter_mut().filter(|row| has_stars(row)) {
        let mut start = 0;
        for run in row.chunk_by_mut(|a, b| a == b) {
            if run.starts_with(RUN) {
                starred.extend(start..=start + run.len());
                run.fill(b' ');
            }
            start += run.len();
        }
    }
    starred
}

/// What may be no part of the headings: a comment mark before them, or a drawing around them.
pub fn heading_marks<'a>(sheet: &'a Sheet, frame: &Frame) -> Vec<Option<&'a str>> {
    let header = &sheet.entries[frame.header.clone()];
    let Some(last) = header.last() else { return vec![None] };
    let is_lone = |entry: &Entry, mark: &str| {
        entry.text.trim_start().strip_prefix(mark).is_some_and(|rest| rest.starts_with(char::is_whitespace))
    };
    // Formats tag their heading line in many ways: `#`, `#L`, `~A`, `Data:`.
    let is_tag = |word: &&str| {
        let is_short = word.len() <= 3 && word.starts_with(|c| "#%;!/~*@$>".contains(c));
        (is_short || word.ends_with(':')) && header.iter().all(|entry| is_lone(entry, word))
    };
    let tag = last.text.split_whitespace().next().filter(is_tag);
    let rows = || spread(&frame.rows, MOST_ROWS).into_iter().map(|row| &sheet.entries[row]);
    let rows_have_bars = share_of(rows(), |row| row.sketch.contains(&b'|')) > 0.5;
    let has_bars = matches!(last.sketch.trim_ascii_start(), [b'|', .., b'|'])
        || words(&last.sketch).any(|word| word.of(&last.sketch) == b"|");
    if words(&last.sketch).count() * 2 < strokes(&last.sketch).count() || last.text.contains('─') {
        vec![Some(INSIDE_RULE)]
    } else if has_bars && !rows_have_bars {
        vec![Some(BETWEEN_BARS)]
    } else {
        tag.map(Some).into_iter().chain([None]).collect()
    }
}

/// The runs of a line that only draw.
fn strokes(sketch: &[u8]) -> impl Iterator<Item = std::ops::Range<usize>> {
    let draws = |byte: &u8| b"-=+|".contains(byte);
    let runs = sketch.chunk_by(move |a, b| draws(a) == draws(b)).scan(0, |end, run| {
        *end += run.len();
        Some(*end - run.len()..*end)
    });
    runs.filter(move |run| run.len() > 1 && draws(&sketch[run.start]))
}

pub fn unmarked(entry: &Entry, mark: Option<&str>) -> Vec<u8> {
    let mut sketch = entry.sketch.clone();
    match mark {
        None => {}
        Some(INSIDE_RULE) => strokes(&entry.sketch).for_each(|run| sketch[run].fill(b' ')),
        Some(BETWEEN_BARS) => bars(&entry.sketch).for_each(|at| sketch[at] = b' '),
        Some(_) => words(&entry.sketch).take(1).for_each(|word| sketch[word.start..word.end].fill(b' ')),
    }
    sketch
}
