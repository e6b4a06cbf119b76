//! Finds runs of lines whose positions follow on from each other, past the prose and lists of codes between them.

use super::entry::{Entry, FORMS, Form};
use super::line::Line;
use crate::layout::published::headings::{Role, roles_in};
use std::collections::HashSet;

/// How many lines may lie between two fields that meet. Codebooks list every code of a field.
const FAR: usize = 150;
/// The same for fields with a wide gap between them, or out of line with each other.
const NEAR: usize = 12;
/// Headings, rules and blank lines above the first row.
const HEADING_LINES: usize = 6;
/// Bounds the search in a text that is all numbers.
const MOST_STEPS: usize = 40_000;

pub struct Run {
    pub form: Form,
    pub rows: Vec<Entry>,
    /// A line above the rows that speaks of positions.
    pub heading: Option<usize>,
    /// Whether it is beyond chance, as a table must be that nobody pointed to.
    pub is_sure: bool,
    score: f32,
}

impl Run {
    pub fn lines(&self) -> std::ops::RangeInclusive<usize> {
        self.rows.first().map_or(0, |row| row.line)..=self.rows.last().map_or(0, |row| row.line)
    }

    /// Whether an end is the position after its field.
    pub fn ends_are_exclusive(&self) -> bool {
        let shared = self.rows.windows(2).filter(|pair| pair[1].shares_edge(&pair[0])).count();
        matches!(self.form, Form::Range | Form::FromTo) && shared * 2 >= self.rows.len()
    }

    /// `None` if the rows are as likely anything else.
    fn judged(form: Form, rows: Vec<Entry>, lines: &[Line]) -> Option<Self> {
        let (links, first) = (rows.len().checked_sub(1).filter(|&links| links > 0)?, rows[0].first);
        let count = |test: &dyn Fn(&Entry) -> bool| rows.iter().filter(|row| test(row)).count();
        let heading = heading_above(lines, rows[0].line);
        let is_announced = heading.is_some_and(|line| announces(&roles_in(&lines[line].text), form));
        let near = rows.windows(2).filter(|pair| pair[1].is_near(&pair[0])).count();
        // Runs of years follow on too.
        let is_plain = near * 5 >= links * 3 && if links == 1 { first <= 1 } else { first < 1000 };
        let has_widths =
            count(&|row| row.first < row.last) > 0 && count(&|row| !row.is_lone) * 8 >= rows.len();
        let has_words = count(&|row| lines[row.line].text.contains(char::is_alphabetic)) * 2 > rows.len();
        let evidence: f32 = rows.windows(2).map(|pair| link_score(&pair[0], &pair[1])).sum();
        let score =
            (evidence + count(&|row| row.is_confirmed) as f32 / 2.0) * if is_announced { 1.25 } else { 1.0 };
        let has_ranges = form == Form::Range && count(&|row| !row.is_lone) * 2 > rows.len();
        let is_sure = is_plain && links > 1 && first <= 2 && (is_announced || has_ranges);
        ((is_plain || is_announced) && has_widths && has_words).then_some(Self {
            form,
            rows,
            heading,
            is_sure,
            score,
        })
    }
}

fn link_score(before: &Entry, next: &Entry) -> f32 {
    let closeness = match (next.meets(before), next.is_near(before)) {
        (true, _) => 1.0,
        (_, true) => 0.6,
        _ => 0.1,
    };
    closeness * [before, next].iter().map(|entry| if entry.is_lone { 0.6 } else { 1.0 }).product::<f32>()
}

fn heading_above(lines: &[Line], row: usize) -> Option<usize> {
    const MOST_WORDS: usize = 16;
    let is_short = |text: &str| text.split_whitespace().count() <= MOST_WORDS && !text.ends_with('.');
    let above =
        (row.saturating_sub(HEADING_LINES)..row).rev().take_while(|&line| lines[line].items.len() < 2);
    above.into_iter().find(|&line| is_short(&lines[line].text) && !roles_in(&lines[line].text).is_empty())
}

/// Whether headings with these roles promise this form.
fn announces(roles: &[Role], form: Form) -> bool {
    let place = |wanted: &[Role]| roles.iter().position(|role| wanted.contains(role));
    let start = place(&[Role::Start]).or(place(&[Role::Position]));
    start.is_some_and(|start| match form {
        Form::Range => true,
        Form::FromTo => place(&[Role::End]).is_some(),
        Form::Length { comes_first, .. } => {
            place(&[Role::Width]).is_some_and(|width| (width < start) == comes_first)
        }
    })
}

/// The tables in a text, in order.
pub fn runs(lines: &[Line]) -> Vec<Run> {
    let mut found: Vec<Run> = FORMS.into_iter().flat_map(|form| runs_of_form(lines, form)).collect();
    found.sort_by(|a, b| b.score.total_cmp(&a.score));
    let mut is_taken = vec![false; lines.len()];
    found.retain(|run| {
        let is_free = !is_taken[run.lines()].contains(&true);
        if is_free {
            is_taken[run.lines()].fill(true);
        }
        is_free
    });
    found.sort_by_key(|run| *run.lines().start());
    found
}

fn runs_of_form(lines: &[Line], form: Form) -> Vec<Run> {
    let entries_of = |(number, line): (usize, &Line)| -> Vec<Entry> {
        (0..line.items.len()).filter_map(|index| Entry::at(line, number, index, form)).collect()
    };
    let entries: Vec<Entry> = lines.iter().enumerate().flat_map(entries_of).collect();
    let (mut runs, mut seen, mut steps) = (Vec::new(), HashSet::new(), 0);
    for seed in entries.iter().filter(|entry| !entry.is_lone || entry.first <= 2) {
        if steps < MOST_STEPS && !seen.contains(&(seed.line, seed.parts[0].start)) {
            let rows = grow(seed, &entries);
            steps += rows.len();
            seen.extend(rows.iter().map(|row| (row.line, row.parts[0].start)));
            runs.extend(Run::judged(form, rows, lines));
        }
    }
    runs
}

fn grow(seed: &Entry, entries: &[Entry]) -> Vec<Entry> {
    let (mut rows, mut last, mut in_line) = (vec![seed], seed, 0);
    loop {
        let below = &entries[entries.partition_point(|entry| entry.line <= last.line)..];
        let below = &below[..below.partition_point(|entry| entry.line <= last.line + FAR)];
        let is_ragged = in_line * 2 < rows.len();
        let next = next_row(last, below, is_ragged);
        let end = next.map_or(last.line + NEAR, |next| next.line);
        for entry in below.iter().take_while(|entry| entry.line < end) {
            let is_new_line = rows.last().is_some_and(|row| row.line < entry.line);
            if is_new_line && is_subfield(entry, last, &rows, next.is_some()) {
                rows.push(entry);
            }
        }
        let Some(next) = next else { break };
        in_line += usize::from(next.is_in_line_with(last));
        rows.push(next);
        last = next;
    }
    // A number in the prose above may happen to lead into the table.
    let is_stray =
        in_line * 2 >= rows.len() && !rows[1].is_in_line_with(seed) && (seed.is_lone || !rows[1].meets(seed));
    rows.into_iter().skip(is_stray.into()).cloned().collect()
}

/// Whether it divides the field `last`, or joins it to those before. After the table's end it must follow directly.
fn is_subfield(entry: &Entry, last: &Entry, rows: &[&Entry], table_goes_on: bool) -> bool {
    let previous = rows[rows.len() - 1];
    let joins =
        || entry.last == last.last && rows.iter().rev().take(NEAR).any(|row| row.first == entry.first);
    let is_plausible = !entry.is_lone || (previous.line > last.line && entry.meets(previous));
    entry.is_in_line_with(last)
        && is_plausible
        && (entry.is_within(last) || joins())
        && (table_goes_on || entry.line == previous.line + 1)
}

/// The row after `last`: in its column, or out of line where the numbers leave no doubt.
fn next_row<'a>(last: &Entry, below: &'a [Entry], is_ragged: bool) -> Option<&'a Entry> {
    let aligned = next_in_line(last, below);
    let fits_before =
        |entry: &Entry| aligned.is_none_or(|next| entry.line < next.line && next.first >= entry.last);
    let is_sure = |entry: &Entry| match entry.is_lone {
        true => entry.line <= last.line + 3 && (is_ragged || aligned.is_some_and(|next| next.meets(entry))),
        false => is_ragged || aligned.is_some() || entry.meets(last),
    };
    let close = below.iter().take_while(|entry| entry.line <= last.line + NEAR);
    let strays = close.filter(|entry| {
        entry.is_near(last) && !entry.is_in_line_with(last) && fits_before(entry) && is_sure(entry)
    });
    let is_met = aligned.is_some_and(|next| next.meets(last));
    strays.filter(|_| !is_met).min_by_key(|entry| (entry.first, entry.is_lone)).or(aligned)
}

/// In the column of `last`, the first entry that meets it, or else the first that lies after it.
fn next_in_line<'a>(last: &Entry, below: &'a [Entry]) -> Option<&'a Entry> {
    let (mut after, mut behind): (Option<&Entry>, Option<&Entry>) = (None, None);
    for entry in below.iter().filter(|entry| entry.is_in_line_with(last)) {
        if behind.take().is_some_and(|first| begin_another_table(first, entry, last)) {
            break;
        } else if entry.meets(last) {
            return Some(entry);
        } else if entry.first > last.last {
            let reach = if entry.is_near(last) { FAR } else { NEAR };
            after = after.or(Some(entry).filter(|_| entry.line <= last.line + reach));
        } else if !is_close_below(entry, last) || (!entry.is_within(last) && entry.last != last.last) {
            behind = Some(entry).filter(|entry| entry.first <= 1 || !entry.is_within(last));
        }
    }
    after
}

fn is_close_below(entry: &Entry, above: &Entry) -> bool {
    entry.line <= above.line + 2
}

/// Whether two entries, of which the first lies behind `last`, are more than a list of codes.
fn begin_another_table(first: &Entry, second: &Entry, last: &Entry) -> bool {
    let both_behind = second.first <= last.last && !(first.is_lone && second.is_lone);
    second.is_near(first) && (both_behind || (first.first <= 1 && !first.is_lone))
}
