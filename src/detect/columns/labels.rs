//! What stands over the columns: heading words, the segments of a rule, the cells of a box.

use crate::detect::forest::{share, share_of};
use crate::text::{Span, inked, words};

#[derive(Clone, Copy, Debug)]
pub struct Label {
    pub span: Span,
    /// A rule or box marks out exactly one column.
    pub drawn: bool,
    /// It reads as the next word of the heading before it: `on` after `Mounted`.
    pub continues: bool,
}

impl Label {
    /// Whether at most one blank lies between two words.
    pub fn is_close_to(&self, next: &Label) -> bool {
        !self.drawn && !next.drawn && next.span.start <= self.span.end + 1
    }
}

pub fn any_drawn(labels: &[Label]) -> bool {
    labels.iter().any(|label| label.drawn)
}

pub fn bars(sketch: &[u8]) -> impl Iterator<Item = usize> {
    memchr::memchr_iter(b'|', sketch)
}

/// The positions at which nearly every row has the same mark to frame its cells.
/// Tree drawings and stray marks fall short.
pub fn borders(rows: &[&[u8]], heading: Option<&[u8]>) -> Vec<usize> {
    const MOSTLY: f32 = 0.7;
    let stands_alone = |row: &[u8], at: usize| !inked(row, at.wrapping_sub(1)) && !inked(row, at + 1);
    let of_mark = |mark: u8| {
        let mut places: Vec<usize> = rows.iter().flat_map(|row| memchr::memchr_iter(mark, row)).collect();
        places.sort_unstable();
        let usual = places
            .chunk_by(|a, b| a == b)
            .filter(|run| share(run.len(), rows.len()) >= MOSTLY)
            .map(|run| run[0]);
        let is_headed = |&at: &usize| heading.is_none_or(|heading| heading.get(at) == Some(&mark));
        let is_alone = |&at: &usize| share_of(rows, |row| stands_alone(row, at)) >= MOSTLY;
        let borders: Vec<usize> =
            usual.filter(|at| mark == b'|' || (is_alone(at) && is_headed(at))).collect();
        let is_padded =
            |row: &&[u8]| borders.iter().any(|&at| !inked(row, at.wrapping_sub(1)) || !inked(row, at + 1));
        let has_text_before = |&at: &usize| {
            rows.iter().any(|row| {
                row.get(at) == Some(&mark)
                    && row[..at].iter().any(|&byte| byte != mark && !b" +-`".contains(&byte))
            })
        };
        // One star or hash in line is more likely a flag.
        let is_enough = borders.len() > usize::from(b"*#".contains(&mark));
        (is_enough && rows.iter().any(is_padded) && borders.last().is_some_and(has_text_before))
            .then_some(borders)
    };
    b"|;!:*#".iter().copied().find_map(of_mark).unwrap_or_default()
}

/// The words of stacked heading lines, merged where they stand over each other.
pub fn heading_words(lines: &[Vec<u8>]) -> Vec<Label> {
    let mut merged = vec![b' '; lines.iter().map(Vec::len).max().unwrap_or(0)];
    for line in lines.iter().rev() {
        merged
            .iter_mut()
            .zip(line)
            .filter(|(_, byte)| **byte != b' ')
            .for_each(|(merged, &byte)| *merged = byte);
    }
    let mut spans: Vec<Span> = lines.iter().flat_map(|line| words(line)).collect();
    spans.sort_by_key(|span| span.start);
    spans.dedup_by(|next, kept| {
        let overlaps = next.start < kept.end;
        *kept = if overlaps { kept.union(*next) } else { *kept };
        overlaps
    });
    let lower = spans.iter().filter(|span| merged[span.start].is_ascii_lowercase()).count();
    let label = |(index, &span): (usize, &Span)| {
        let before =
            index.checked_sub(1).map(|before| spans[before]).filter(|before| before.end + 1 == span.start);
        let continues = before.is_some_and(|before| {
            let (first, after_capital) =
                (merged[span.start], merged[before.start].is_ascii_uppercase() || lower * 3 <= spans.len());
            (first.is_ascii_lowercase() && after_capital && lower * 2 <= spans.len())
                || matches!(first, b'(' | b'[')
        });
        Label { span, drawn: false, continues }
    };
    spans.iter().enumerate().map(label).collect()
}

/// Runs of labels that are at most one blank apart.
pub fn phrases(labels: &[Label]) -> Vec<Span> {
    let runs = labels.chunk_by(Label::is_close_to);
    runs.map(|run| run[0].span.union(run[run.len() - 1].span)).collect()
}

/// The stretches into which blanks, crossings or a change of stroke divide a rule.
fn segments(rule: &[u8]) -> Vec<Span> {
    let stroke = b"-=_~"
        .iter()
        .copied()
        .max_by_key(|&stroke| rule.iter().filter(|&&byte| byte == stroke).count())
        .unwrap_or(b'-');
    let divides = |at: usize| {
        let is_lone = rule.get(at + 1) != Some(&rule[at]) && (at == 0 || rule[at - 1] != rule[at]);
        rule[at] != stroke && rule[at] != b':' && (is_lone || rule[at] == b'|')
    };
    words(&(0..rule.len()).map(|at| if divides(at) { b' ' } else { rule[at] }).collect::<Vec<_>>()).collect()
}

/// The labels for a table. What is drawn wins over words, except where several headings stand within it.
pub fn labels(headings: &[Vec<u8>], rule: Option<&[u8]>, borders: &[usize], rows: &[&[u8]]) -> Vec<Label> {
    let words = heading_words(headings);
    let mut drawn = rule.map(segments).filter(|segments| agrees(segments, &words, rows)).unwrap_or_default();
    let width = rows.iter().map(|row| row.len()).chain(headings.iter().map(Vec::len)).max().unwrap_or(0);
    let mut cells: Vec<Span> =
        crate::text::spans_between(borders).map(|span| Span::new(span.start, span.end.min(width))).collect();
    cells.iter_mut().skip(1).for_each(|cell| cell.start += 1);
    let is_used = |cell: &Span| {
        rows.iter().copied().chain(headings.iter().map(Vec::as_slice)).any(|row| cell.ink(row).is_some())
    };
    cells.retain(is_used);
    // A lone bar may stand between groups of columns, and two may only frame the table.
    let is_box = cells.len() >= 2 && (cells.len() >= 3 || !headings.is_empty() || borders.len() >= 3);
    if is_box && drawn.len() <= cells.len() {
        drawn = cells;
    }
    let mut labels = Vec::new();
    let mut words = words.into_iter().peekable();
    for span in drawn {
        labels.extend(std::iter::from_fn(|| words.next_if(|word| word.span.end <= span.start)));
        let within: Vec<Label> =
            std::iter::from_fn(|| words.next_if(|word| word.span.start < span.end)).collect();
        let holds_several = phrases(&within).windows(2).any(|pair| {
            (pair[0].end..pair[1].start).any(|gap| rows.iter().all(|row| !inked(row, gap)))
                && pair.iter().all(|phrase| rows.iter().any(|row| phrase.ink(row).is_some()))
        });
        if holds_several {
            labels.extend(within)
        } else {
            labels.push(Label { span, drawn: true, continues: false })
        }
    }
    labels.extend(words);
    // A word may stick out of the segment under it.
    labels.dedup_by(|next, kept| {
        next.span.start = next.span.start.max(kept.span.end);
        next.span.len() == 0
    });
    labels
}

/// Whether a rule's gaps are between columns, and not a decoration that headings and rows run through.
fn agrees(segments: &[Span], words: &[Label], rows: &[&[u8]]) -> bool {
    let gaps: Vec<Span> = segments.windows(2).map(|pair| Span::new(pair[0].end, pair[1].start)).collect();
    let is_bridged = |gap: &&Span| {
        let bridging = rows.iter().filter(|row| (gap.start - 1..=gap.end).all(|at| inked(row, at))).count();
        bridging * 2 > rows.len()
            || words.iter().any(|word| word.span.start < gap.start && word.span.end > gap.end)
    };
    let unheaded =
        segments.iter().filter(|segment| words.iter().all(|word| word.span.overlap(**segment) == 0)).count();
    let dashed = segments.len() > 4
        && segments.iter().all(|segment| segment.len() == segments[0].len())
        && unheaded * 3 > segments.len();
    !gaps.is_empty() && !dashed && gaps.iter().filter(is_bridged).count() * 4 <= gaps.len()
}
