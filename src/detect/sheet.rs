//! The sample as detection sees it: its lines of text, each with one byte a position and what stands around it.

use super::marks::{self, CSV_MARKS, Counts};
use crate::source::Line;
use crate::split::is_rule;
use crate::text::{Measure, Unit, is_box_drawing, words};
use std::borrow::Cow;

/// The blank lines and rules between two lines of text.
#[derive(Clone, Debug, Default)]
pub struct Margin {
    pub blanks: usize,
    /// Their sketches, from the top.
    pub rules: Vec<Vec<u8>>,
    pub starts_with_rule: bool,
    /// A form feed may have stood here, or at the start of the line below.
    pub ends_page: bool,
}

impl Margin {
    pub fn is_empty(&self) -> bool {
        self.blanks == 0 && self.rules.is_empty()
    }
}

pub struct Entry<'a> {
    pub line: &'a Line<'a>,
    /// With the lines that a quoted cell runs on to.
    pub text: Cow<'a, str>,
    /// Without the blanks at its end.
    pub sketch: Vec<u8>,
    pub marks: Counts,
}

impl Entry<'_> {
    pub fn number(&self) -> u64 {
        self.line.place.number
    }

    /// The mark that the line starts with, if it is one that often opens a comment.
    pub fn comment_mark(&self) -> Option<&'static str> {
        let text = self.text.trim_start();
        ["#", "//", ";", "%", "!"].into_iter().find(|mark| text.starts_with(mark))
    }

    pub fn reads_like(&self, other: &Entry) -> bool {
        self.text.split_whitespace().eq(other.text.split_whitespace())
    }
}

pub struct Sheet<'a> {
    pub entries: Vec<Entry<'a>>,
    pub measure: Measure,
    /// The lines that were too long to be judged.
    pub overlong: Vec<&'a Line<'a>>,
    /// One above each entry, and one below the last.
    margins: Vec<Margin>,
}

impl<'a> Sheet<'a> {
    /// With `all_text`, no line is taken for a rule.
    pub fn new(lines: &'a [Line<'a>], measure: Measure, all_text: bool) -> Self {
        let (lines, overlong) = apart_from_overlong(lines);
        let counts: Vec<Counts> = lines.iter().map(|line| marks::count(&line.text)).collect();
        let usages = marks::usages(counts.iter());
        let delimiter = usages.first().map(|usage| usage.mark()).filter(|mark| CSV_MARKS.contains(mark));
        let (mut entries, mut margins, mut margin) = (Vec::new(), Vec::new(), Margin::default());
        let mut index = 0;
        while let Some(&line) = lines.get(index) {
            let mut sketch = measure.sketched(&line.text);
            sketch.truncate(sketch.trim_ascii_end().len());
            let record = delimiter.and_then(|delimiter| quoted_record(&lines[index..], delimiter));
            let length = record.as_ref().map_or(1, |(_, length)| *length);
            margin.ends_page |= line.cleaned;
            if sketch.is_empty() {
                margin.blanks += 1;
            } else if delimiter.is_some_and(|delimiter| ends_dropped_record(&lines[..=index], delimiter)) {
                // The pipeline drops a record whole.
            } else if !all_text && is_rule(&line.text) {
                margin.starts_with_rule |= margin.is_empty();
                margin.rules.push(sketch);
            } else {
                let (text, marks) = match record {
                    Some((text, _)) => (Cow::Owned(text.clone()), marks::count(&text)),
                    None => (Cow::Borrowed(&*line.text), counts[index]),
                };
                entries.push(Entry { line, text, sketch, marks });
                margins.push(std::mem::take(&mut margin));
            }
            index += length;
        }
        margins.push(margin);
        undo_double_spacing(&mut margins);
        Self { entries, measure, overlong, margins }
    }

    pub fn above(&self, index: usize) -> &Margin {
        &self.margins[index]
    }

    pub fn below(&self, index: usize) -> &Margin {
        &self.margins[index + 1]
    }
}

/// A line far longer than the rest would take long and tell nothing. Among rows it stays one, with a doubt.
fn apart_from_overlong<'a>(lines: &'a [Line<'a>]) -> (Vec<&'a Line<'a>>, Vec<&'a Line<'a>>) {
    const ALWAYS_READ: usize = 16 << 10;
    const TIMES_THE_MEDIAN: usize = 64;
    let mut lengths: Vec<usize> =
        lines.iter().filter(|line| !line.is_blank()).map(|line| line.text.len()).collect();
    lengths.sort_unstable();
    let most = ALWAYS_READ.max(lengths.get(lengths.len() / 2).map_or(0, |median| median * TIMES_THE_MEDIAN));
    lines.iter().partition(|line| line.text.len() <= most)
}

/// A blank line after every line says nothing about any of them.
fn undo_double_spacing(margins: &mut [Margin]) {
    let [_, between @ .., _] = &*margins else { return };
    if between.iter().all(|margin| margin.blanks > margin.rules.len()) {
        for margin in margins {
            margin.blanks = margin.blanks.saturating_sub(1 + margin.rules.len()).div_ceil(2);
            margin.starts_with_rule = !margin.rules.is_empty();
        }
    }
}

fn has_odd_quotes(line: &Line) -> bool {
    memchr::memchr_iter(b'"', line.text.as_bytes()).count() % 2 == 1
}

fn closes_quote(line: &Line, delimiter: u8) -> bool {
    has_odd_quotes(line)
        && line
            .text
            .split(char::from(delimiter))
            .any(|cell| cell.ends_with('"') && !cell.starts_with('"') || cell == "\"")
}

/// Whether the last of these lines closes a quote that a line missing from the sample has opened.
fn ends_dropped_record(lines: &[&Line], delimiter: u8) -> bool {
    matches!(lines, [.., above, line] if above.next_place() != line.place && closes_quote(line, delimiter))
}

/// The text and the number of lines of a record whose quoted cell holds a line break.
fn quoted_record(lines: &[&Line], delimiter: u8) -> Option<(String, usize)> {
    const MOST_LINES: usize = 100;
    let opens = |line: &Line| line.text.split(char::from(delimiter)).any(|cell| cell.starts_with('"'));
    lines.first().filter(|line| has_odd_quotes(line) && opens(line))?;
    let last = 1 + lines[1..].iter().take(MOST_LINES).position(|line| has_odd_quotes(line))?;
    let texts = || lines[..=last].iter().map(|line| &*line.text).collect::<Vec<_>>();
    closes_quote(lines[last], delimiter).then(|| (texts().join("\n"), last + 1))
}

/// At most `most` items, in runs from all over `items`.
pub fn spread<T: Copy>(items: &[T], most: usize) -> Vec<T> {
    const RUN: usize = 4;
    items.chunks(RUN).step_by(items.len().div_ceil(most).max(1)).flatten().copied().collect()
}

/// The unit under which word edges line up best. `measure` has the one to assume without evidence.
pub fn choose_unit(lines: &[Line], measure: Measure) -> Unit {
    const CLEARLY_BETTER: f64 = 1.02;
    const MOST_LINES: usize = 150;
    const MOST_POSITIONS: usize = 10_000;
    let (plain, other): (Vec<&Line>, Vec<&Line>) = lines.iter().partition(|line| line.text.is_ascii());
    // A box is drawn for a terminal.
    if other.iter().all(|line| line.text.chars().all(|c| c.is_ascii() || is_box_drawing(c))) {
        return measure.unit;
    }
    let agreement = |unit: Unit| {
        let edges = |lines: &[&Line]| {
            let mut counts: Vec<[f64; 2]> = Vec::new();
            for line in spread(lines, MOST_LINES) {
                let mut sketch = Measure { unit, ..measure }.sketched(&line.text);
                sketch.truncate(MOST_POSITIONS);
                counts.resize(counts.len().max(sketch.len() + 1), [0.0; 2]);
                for word in words(&sketch) {
                    counts[word.start][0] += 1.0;
                    counts[word.end][1] += 1.0;
                }
            }
            counts.into_flattened()
        };
        // Pairs of lines that share an edge, of which one or both depend on the unit.
        let (fixed, moving) = (edges(&plain), edges(&other));
        let with_fixed: f64 = moving.iter().zip(&fixed).map(|(moving, fixed)| moving * fixed).sum();
        with_fixed + moving.iter().map(|count| count * (count - 1.0) / 2.0).sum::<f64>()
    };
    let mut best = (measure.unit, agreement(measure.unit));
    for unit in [Unit::Cells, Unit::Chars, Unit::Bytes, Unit::Utf8Bytes]
        .into_iter()
        .filter(|&unit| unit != measure.unit)
    {
        let score = agreement(unit);
        if score > best.1 * CLEARLY_BETTER + 1.0 {
            best = (unit, score);
        }
    }
    best.0
}
