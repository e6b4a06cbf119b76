//! From sample lines to a Layout, with its doubts. docs/detection.md explains the method.

mod block;
mod choice;
mod columns;
mod gaps;
mod grid;
mod header;
mod ink;
mod labels;
mod left_out;
mod model;
mod packed;
mod positional;
mod refit;
mod seed;
mod separated;
mod survey;
mod touching;
mod unpadded;
mod walk;

pub use choice::runners_up;
pub use survey::{drop_closing_cut, keep_headings_whole, survey, survey_counts};

use crate::finding::Finding;
use crate::layout::{Layout, Split, Table, published};
use crate::message::{Message, counted, listed};
use crate::source::{Sample, Source};
use crate::split::Roles;
use anyhow::Result;

/// One way to read the sample.
#[derive(Clone, Debug, Default)]
struct Proposal {
    table: Table,
    split: Split,
    doubts: Vec<Finding>,
}

/// A layout with nothing left open.
#[derive(Clone, Debug, Default)]
pub struct Settled {
    pub layout: Layout,
    pub sample: Sample,
    pub doubts: Vec<Finding>,
    pub notes: Vec<Message>,
    /// The first and last line of each table found, and which of them was taken.
    pub tables: Vec<(u64, u64)>,
    pub table: usize,
}

impl Settled {
    pub fn messages(&self) -> Vec<Message> {
        const MOST_DOUBTS: usize = 4;
        let doubts = self.doubts.iter().take(MOST_DOUBTS).map(|doubt| doubt.message(&self.layout));
        let more = self.doubts.len().checked_sub(MOST_DOUBTS).filter(|&more| more > 0);
        let more = more.map(|more| {
            Message::warning(format!(
                "there are {} of these kinds; the inspector marks them",
                counted(more as u64, "more doubt")
            ))
        });
        let others = (self.tables.len() > 1 && self.layout.lines.table.is_none()).then(|| {
            let places =
                listed(self.tables.iter().take(8).map(|(first, last)| format!("{first}-{last}")), ", ");
            let rest = if self.tables.len() > 8 { ", …" } else { "" };
            let bound = if self.tables.len() >= block::MOST_TABLES { "at least " } else { "" };
            Message::note(format!(
                "found {bound}{} tables (lines {places}{rest}) and took table {}; --table N takes another",
                self.tables.len(),
                self.table + 1
            ))
        });
        self.notes.iter().cloned().chain(others).chain(doubts).chain(more).collect()
    }
}

/// The lines that the user's rules leave for detection.
pub fn sample(layout: &Layout, source: &Source, whole_up_to: u64) -> Result<Sample> {
    let roles = Roles::new(layout)?;
    let is_heading =
        |line: &crate::source::Line| layout.headings().iter().any(|heading| *heading == line.text);
    Sample::take(source, whole_up_to, layout.lines.skip_last, |line| {
        roles.by_user(line).is_none() || is_heading(line)
    })
}

/// Decides everything that `layout` leaves open, and fits a table that it already has to this input.
pub fn settle(mut layout: Layout, source: &Source) -> Result<Settled> {
    let mut notes = Vec::new();
    if layout.table.is_none() && !layout.chosen.split && !layout.lines.all && layout.lines.skip == 0 {
        notes = take_own_description(&mut layout, source)?;
    }
    let sample = sample(&layout, source, Sample::USUAL)?;
    if !layout.chosen.unit {
        layout.reading.unit = Some(grid::choose_unit(&sample.lines, layout.reading.measure(source.encoding)));
    }
    let has_new_cuts =
        layout.chosen.split && layout.split.positions().is_some_and(|it| it.touching.is_none());
    let is_stored = layout.table.is_some();
    let mut settled = Settled { layout, sample, notes, ..Settled::default() };
    if is_stored {
        settled.doubts = refit::refit(&mut settled.layout, source, &settled.sample)?;
    } else {
        choice::detect(&mut settled, source)?;
    }
    let Settled { layout, sample, .. } = &mut settled;
    if has_new_cuts {
        drop_closing_cut(layout, sample, source.encoding)?;
    }
    if has_new_cuts || !is_stored {
        survey(layout, sample, source.encoding)?;
    }
    survey_counts(layout, sample, source.encoding)?;
    Ok(settled)
}

/// The same for a layout without a table, from this sample alone.
pub fn in_sample(mut layout: Layout, sample: Sample, encoding: crate::source::Encoding) -> Result<Settled> {
    if !layout.chosen.unit {
        layout.reading.unit = Some(grid::choose_unit(&sample.lines, layout.reading.measure(encoding)));
    }
    let mut settled = Settled { layout, sample, ..Settled::default() };
    choice::detect_in_sample(&mut settled, encoding)?;
    survey(&mut settled.layout, &settled.sample, encoding)?;
    Ok(settled)
}

/// Some files begin with a description of their own fields.
fn take_own_description(layout: &mut Layout, source: &Source) -> Result<Vec<Message>> {
    const SEARCHED: usize = 128 << 10;
    let head = source.bytes_from(crate::source::Place::START, SEARCHED)?;
    if memchr::memmem::find(&head, b"yte-by-byte").is_none() {
        return Ok(Vec::new());
    }
    let text = listed(
        crate::source::lines_in(&head, crate::source::Place::START, source.encoding).map(|line| line.text),
        "\n",
    );
    let names = std::mem::take(&mut layout.columns.names);
    let notes = match published::embedded(&text) {
        Some(Ok(description)) if description.apply(layout).is_ok() => {
            vec![Message::note(format!(
                "the names and positions are those that the file's first {} lines describe",
                layout.lines.skip
            ))]
        }
        Some(Err(error)) => {
            vec![Message::warning(format!("the file's own description was not used: {error:#}"))]
        }
        _ => Vec::new(),
    };
    if !names.is_empty() {
        layout.columns.names = names;
    }
    Ok(notes)
}

/// The positions at which a cut is plausible, judged by the characters alone.
pub fn plausible_cuts(rows: &[&[u8]]) -> Vec<usize> {
    let span = crate::text::Span::new(0, rows.iter().map(|row| row.len()).max().unwrap_or(0));
    let scored = packed::evidence(&spread(rows, 200), span).into_iter().enumerate();
    scored.filter(|&(_, score)| score >= packed::LIKELY * 0.7).map(|(position, _)| position).collect()
}

/// At most `most` items, in runs from all over `items`.
fn spread<T: Copy>(items: &[T], most: usize) -> Vec<T> {
    const RUN: usize = 4;
    items.chunks(RUN).step_by(items.len().div_ceil(most).max(1)).flatten().copied().collect()
}

#[cfg(test)]
mod generator;
#[cfg(test)]
mod tests;
