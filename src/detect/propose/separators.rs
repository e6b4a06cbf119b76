//! Proposals that split at separators: a mark, white space, or wide gaps.

use super::{Origin, Proposal, Subject, heading_cuts};
use crate::detect::columns::body::unmarked;
use crate::detect::columns::headings;
use crate::detect::forest::{commonest, share_of};
use crate::detect::marks::{self, CSV_MARKS};
use crate::detect::sheet::{Entry, spread};
use crate::layout::{Positions, Separated, Separator, Split, Splitter};
use crate::split::{Cells, Separators};
use crate::text::{Span, has_wide_gap, words};

const MOST_ROWS: usize = 200;
/// A separator is tried if this share of the rows have it, and a number of cells if as many rows have that.
const MOSTLY: f32 = 0.6;

impl Subject<'_> {
    fn few_rows(&self) -> impl Iterator<Item = &Entry<'_>> + Clone {
        spread(self.rows, MOST_ROWS).into_iter().map(|row| &self.sheet.entries[row])
    }

    /// The parts of the rule under the headings.
    fn underlines(&self) -> Vec<Span> {
        self.sheet
            .above(self.frame.header.end)
            .rules
            .first()
            .map(|rule| words(rule).collect())
            .unwrap_or_default()
    }

    fn header(&self) -> &[Entry<'_>] {
        &self.sheet.entries[self.frame.header.clone()]
    }
}

pub fn proposals(subject: Subject) -> Vec<Proposal> {
    let usages = marks::usages(subject.few_rows().map(|row| &row.marks));
    let marks =
        usages.iter().filter(|usage| usage.present >= MOSTLY).map(|usage| at_mark(subject, usage.mark()));
    let wide_gaps = (has_equal_wide_gaps(subject) || has_ragged_phrases(subject))
        .then(|| Separator::Pattern(r"\s{2,}".into()));
    let mut found = Vec::new();
    for at in marks.chain([Separator::Whitespace]).chain(wide_gaps) {
        let counts = Counts::of(subject, &Split::of(at.clone()));
        if at != Separator::Whitespace {
            found.push((counts.as_headed(at.clone()), false));
        }
        for fields in counts.likely(subject, &at) {
            let in_order = counts.headed.iter().any(|&headed| headed != fields);
            let headings = in_order.then(|| headings_in_order(subject, &at, fields)).flatten();
            let max_fields = (at == Separator::Whitespace && counts.widest > fields).then_some(fields);
            let by = Splitter::Separated(Separated { at: at.clone(), fields: Some(fields), headings });
            found.push((Split { max_fields, ..Split::of(by) }, in_order));
        }
    }
    found.dedup();
    let proposal = |(split, headings_in_order)| {
        subject.proposal(split, Origin { headings_in_order, ..Origin::default() })
    };
    found.into_iter().filter(|(split, _)| split.field_count() > 1).map(proposal).collect()
}

/// The user's own split, with its fields counted.
pub fn as_given<'a>(subject: Subject<'a>, split: &Split) -> Proposal<'a> {
    let mut split = split.clone();
    if !split.is_positional() && split.fields().is_none() {
        split.set_fields(Some(Counts::of(subject, &split).fields()));
    }
    subject.proposal(split, Origin::default())
}

/// Whether a split's separator only pads or frames cells that stand in line.
pub fn is_padding(subject: Subject, split: &Split) -> bool {
    let edges = |row: &Entry| words(&row.sketch).take(MOST_ROWS).map(|word| word.start).collect::<Vec<_>>();
    let first = subject.few_rows().next().map(edges);
    let is_padded = share_of(subject.few_rows(), |row| has_wide_gap(row.sketch.trim_ascii())) > 1.0 - MOSTLY;
    match split.separated().map(|separated| &separated.at) {
        Some(Separator::Whitespace) if !has_equal_wide_gaps(subject) => {
            is_padded || subject.few_rows().chain(subject.header()).all(|row| Some(edges(row)) == first)
        }
        Some(Separator::Pattern(_)) => !has_equal_wide_gaps(subject),
        Some(Separator::Bars | Separator::Csv(b'|')) => is_padded,
        _ => false,
    }
}

/// Whether the headings and all rows have as many commas, and the headings no padding, as no aligned table has.
pub fn is_plain_csv(subject: Subject) -> bool {
    let lines = subject.few_rows().chain(subject.header());
    let has_commas =
        marks::usages(lines.map(|line| &line.marks)).iter().any(|it| it.mark() == b',' && it.steady == 1.0);
    has_commas && subject.header().last().is_some_and(|heading| !has_wide_gap(&heading.sketch))
}

fn at_mark(subject: Subject, mark: u8) -> Separator {
    let is_framed = share_of(subject.few_rows(), |row| row.sketch.trim_ascii_start().starts_with(b"|")) > 0.5;
    let is_drawn = !subject.sheet.above(subject.frame.rows[0]).rules.is_empty()
        || subject.few_rows().any(|row| !row.text.contains('|'));
    // A quote that opens a cell and does not end it is only text.
    let is_text = |cell: &[u8]| cell.starts_with(b"\"") && !cell.ends_with(b"\"");
    let has_stray_quote = |row: &Entry| marks::cells(row.text.as_bytes(), mark).any(is_text);
    match mark {
        b'|' if is_framed || is_drawn => Separator::Bars,
        b',' => Separator::Csv(mark),
        _ if CSV_MARKS.contains(&mark) && !subject.few_rows().any(has_stray_quote) => Separator::Csv(mark),
        _ => Separator::Texts(vec![char::from(mark).into()]),
    }
}

/// Whether the cells are all the same two or more blanks apart, but in different places.
fn has_equal_wide_gaps(subject: Subject) -> bool {
    let wide_gaps = |row: &Entry| {
        let words: Vec<Span> = words(&row.sketch).take(MOST_ROWS).collect();
        let gaps = words.windows(2).map(|pair| Span::new(pair[0].end, pair[1].start));
        gaps.filter(|gap| gap.len() > 1).collect::<Vec<_>>()
    };
    let gaps: Vec<Vec<Span>> = subject.few_rows().chain(subject.header()).map(wide_gaps).collect();
    let Some(first) = gaps[0].first() else { return false };
    gaps.iter().all(|own| own.len() == gaps[0].len() && own.iter().all(|gap| gap.len() == first.len()))
        && gaps.iter().any(|own| *own != gaps[0])
}

/// Whether every line has as many phrases, though they do not stand in line.
fn has_ragged_phrases(subject: Subject) -> bool {
    let phrases = |row: &Entry| {
        let words: Vec<Span> = words(&row.sketch).take(MOST_ROWS).collect();
        words
            .chunk_by(|a, b| b.start == a.end + 1)
            .map(|run| run[0].union(run[run.len() - 1]))
            .collect::<Vec<_>>()
    };
    let all: Vec<Vec<Span>> = subject.few_rows().chain(subject.header()).map(phrases).collect();
    let is_in_line = |own: &Vec<Span>| {
        own.iter().zip(&all[0]).all(|(own, first)| own.start == first.start || own.end == first.end)
    };
    all.iter().all(|own| own.len() == all[0].len() && own[0].start == 0) && !all.iter().all(is_in_line)
}

/// How many cells a split makes of the rows and of each heading line.
struct Counts {
    rows: Vec<usize>,
    usual: usize,
    widest: usize,
    headed: Vec<usize>,
}

impl Counts {
    fn of(subject: Subject, split: &Split) -> Self {
        let separators = Separators::new(split).ok();
        let count = |text: &str| {
            let mut cells = Cells::default();
            separators.as_ref().map(|separators| separators.split(text, &mut cells, &mut Vec::new()));
            cells.len()
        };
        let unmarked = |entry: &Entry| {
            let text = subject.heading_mark.and_then(|mark| entry.text.trim_start().strip_prefix(mark));
            count(text.unwrap_or(&entry.text))
        };
        // The widest row is one of the longest, or of those with the most marks.
        let all = subject.frame.rows.iter().map(|&row| &subject.sheet.entries[row]);
        let wide =
            all.clone().max_by_key(|row| row.marks.iter().map(|&count| usize::from(count)).sum::<usize>());
        let wordy = all.max_by_key(|row| words(&row.sketch).count());
        let rows: Vec<usize> =
            subject.few_rows().chain(wide).chain(wordy).map(|row| count(&row.text)).collect();
        let (usual, widest) = (commonest(rows.iter().copied()).0, rows.iter().copied().max().unwrap_or(1));
        Self { rows, usual, widest, headed: subject.header().iter().map(unmarked).collect() }
    }

    /// As many as the headings and most rows have, or else as the widest row has.
    fn fields(&self) -> usize {
        let is_steady = share_of(&self.rows, |&count| count == self.usual) >= MOSTLY;
        let headed = self.headed.iter().copied().max();
        headed.map_or(self.widest, |headed| if is_steady { headed.max(self.usual) } else { headed }).max(1)
    }

    fn as_headed(&self, at: Separator) -> Split {
        Split::of(Splitter::Separated(Separated { at, fields: Some(self.fields()), headings: None }))
    }

    /// The numbers of fields to try. At white space, the last field may take the rest of a line.
    fn likely(&self, subject: Subject, at: &Separator) -> Vec<usize> {
        let Some(heading) = subject.header().last() else { return vec![self.widest] };
        let mut counts = vec![self.usual];
        if *at == Separator::Whitespace {
            counts.extend(headings::counts(&[unmarked(heading, subject.heading_mark)]));
            counts.push(subject.underlines().len());
        }
        counts.sort_unstable();
        counts.dedup();
        counts.retain(|&fields| {
            fields > 0 && (share_of(&self.rows, |&count| count >= fields) >= MOSTLY || self.widest == fields)
        });
        counts
    }
}

/// Where to cut headings that the separator does not divide into one for each field.
fn headings_in_order(subject: Subject, at: &Separator, fields: usize) -> Option<Positions> {
    let words_of = |row: &Entry| words(&row.sketch).take(fields).collect::<Vec<_>>();
    let in_row = [subject.underlines()]
        .into_iter()
        .chain(subject.few_rows().map(words_of))
        .find(|words| words.len() == fields);
    let columns = in_row.filter(|_| *at == Separator::Whitespace).unwrap_or(vec![Span::default(); fields]);
    let in_heading =
        |entry: &Entry| headings::cuts_in_order(&unmarked(entry, subject.heading_mark), &columns);
    let in_headings: Vec<Vec<usize>> = subject.header().iter().map(in_heading).collect::<Option<_>>()?;
    // A layout's cuts rise, even where a line has no heading between two of them.
    let rising = in_headings.last()?.iter().scan(0, |last, &cut| {
        *last = cut.max(*last + 1);
        Some(*last)
    });
    let cuts: Vec<usize> = rising.collect();
    let (flexible, heading_cuts) = (cuts.iter().copied().collect(), heading_cuts(&cuts, &in_headings));
    Some(Positions { cuts, flexible, heading_cuts, ..Positions::default() })
}
