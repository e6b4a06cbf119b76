//! From sample lines to a Layout, with its doubts. docs/detection.md explains the method.

mod alternatives;
mod cell;
mod choice;
mod columns;
mod doubts;
mod forest;
mod lines;
mod marks;
mod propose;
mod rank;
mod refit;
mod sheet;
mod survey;

pub use columns::packed::plausible_cuts;
pub use columns::pages::piece_of;
pub use survey::{drop_closing_cut, keep_headings_whole, survey, survey_counts};

use crate::finding::Finding;
use crate::layout::{Layout, Positions, published};
use crate::message::{Message, counted, listed, usage};
use crate::source::{Encoding, Sample, Source};
use crate::split::Roles;
use anyhow::Result;
use lines::Given;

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
    fn take(&mut self, found: choice::Detected) -> Result<()> {
        let count = found.tables.len().max(1);
        if let Some(number) = found.layout.lines.table.filter(|&number| number > count) {
            usage!(
                "--table {number}: found only {}; --describe lists the lines of each",
                counted(count as u64, "table")
            );
        }
        (self.layout, self.doubts) = (found.layout, found.doubts);
        (self.tables, self.table) = (found.tables, found.table);
        Ok(())
    }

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
            let bound = if self.tables.len() >= lines::MOST_TABLES { "at least " } else { "" };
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
    choose_unit(&mut layout, &sample, source.encoding);
    let has_new_cuts =
        layout.chosen.split && layout.split.positions().is_some_and(|it| it.touching.is_none());
    let is_stored = layout.table.is_some();
    let mut settled = Settled { layout, sample, notes, ..Settled::default() };
    if is_stored {
        settled.doubts = refit::refit(&mut settled.layout, source, &settled.sample)?;
    } else {
        find_table(&mut settled, &Given::default(), source)?;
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

/// Finds the table of a layout that has none, in these lines alone.
pub fn in_sample(mut layout: Layout, sample: Sample, encoding: Encoding) -> Result<Settled> {
    choose_unit(&mut layout, &sample, encoding);
    let mut settled = Settled { sample, ..Settled::default() };
    settled.take(choice::detect(&layout, &Given::default(), &settled.sample, encoding)?)?;
    survey(&mut settled.layout, &settled.sample, encoding)?;
    Ok(settled)
}

fn choose_unit(layout: &mut Layout, sample: &Sample, encoding: Encoding) {
    if !layout.chosen.unit {
        layout.reading.unit = Some(sheet::choose_unit(&sample.lines, layout.reading.measure(encoding)));
    }
}

/// Detects again, and takes as given what the user has corrected: a marked header, exact cuts, and single lines.
pub fn improve(mut layout: Layout, source: &Source) -> Result<Settled> {
    let sample = sample(&layout, source, Sample::USUAL)?;
    let roles = Roles::new(&layout)?;
    let is_marked = |line: &&crate::source::Line| {
        layout.lines.header == Some(true) && roles.of(line) == crate::split::Role::Header
    };
    let given = Given {
        header: sample.lines.iter().filter(is_marked).map(|line| line.place.number).collect(),
        cuts: layout.split.positions().map(Positions::exact_cuts).unwrap_or_default(),
    };
    let was_chosen = layout.chosen.split;
    layout.chosen.split &= layout.split.positions().is_none();
    let mut settled = Settled { layout, sample, ..Settled::default() };
    find_table(&mut settled, &given, source)?;
    settled.layout.chosen.split = was_chosen;
    survey(&mut settled.layout, &settled.sample, source.encoding)?;
    Ok(settled)
}

fn find_table(settled: &mut Settled, given: &Given, source: &Source) -> Result<()> {
    let mut found = choice::detect(&settled.layout, given, &settled.sample, source.encoding)?;
    if found.needs_more_lines && source.is_complete() && source.len() <= Sample::THOROUGH {
        settled.sample = sample(&settled.layout, source, Sample::THOROUGH)?;
        found = choice::detect(&settled.layout, given, &settled.sample, source.encoding)?;
    }
    settled.take(found)
}

/// Other likely layouts, the likeliest first, each with what is different about it.
pub fn runners_up(settled: &Settled, encoding: Encoding) -> Vec<(String, Layout)> {
    alternatives::runners_up(&settled.layout, &settled.sample, encoding)
}

/// Some files begin with a description of their own fields.
fn take_own_description(layout: &mut Layout, source: &Source) -> Result<Vec<Message>> {
    const SEARCHED: usize = 128 << 10;
    let head = source.bytes_from(crate::source::Place::START, SEARCHED)?;
    if [&b"yte-by-byte"[..], b"yte-per-byte"].iter().all(|title| memchr::memmem::find(&head, title).is_none())
    {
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

#[cfg(test)]
#[path = "../../tests/fit/examples.rs"]
mod examples;
#[cfg(test)]
mod generator;
#[cfg(test)]
mod tests;
