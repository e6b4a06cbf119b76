//! What a file and each of its columns hold, gathered in bounded memory.

mod column;
mod counter;
mod describe;
mod facts;
pub mod groups;
mod kind;
mod sum;
mod summary;

pub use describe::{describe, file_facts, headline};
pub use summary::ColumnSummary;

use crate::batch::{Batch, Holds};
use crate::rows::{Carry, Rows};
use crate::scan::{Control, Pass};
use crate::source::{Sample, Source};
use crate::split::Plan;
use anyhow::Result;
use column::{ColumnProfile, Part};
use counter::{Counter, Tallied, Tally};
use groups::Group;
use kind::Reader;

/// The values counted exactly, shared among all columns.
const VALUES_IN_ALL: usize = 160_000;
/// These tell each column's decimal mark and the formats of its dates.
const LINES_FOR_READERS: usize = 300;

#[derive(Clone, Debug, Default)]
pub struct Profile {
    pub lines: u64,
    pub rows: u64,
    pub columns: Vec<ColumnSummary>,
    pub endings: Vec<(&'static str, u64)>,
    /// The commonest line lengths, and whether their counts are exact.
    pub lengths: (Vec<(String, u64)>, bool),
    pub groups: Vec<Group>,
}

const ENDINGS: [(&str, &str); 3] = [("\n", "LF"), ("\r\n", "CRLF"), ("\r", "CR")];

/// What one batch holds.
#[derive(Default)]
struct Parts {
    columns: Vec<Part>,
    endings: [u64; 3],
    lengths: Vec<Tallied<()>>,
    /// How many lines each group has.
    groups: Vec<u64>,
}

/// What all cores share, to make parts with.
struct Method<'a> {
    plan: &'a Plan,
    readers: Vec<Reader>,
    groups: Vec<Group>,
}

impl<'a> Method<'a> {
    fn new(plan: &'a Plan, sample: &Sample) -> Self {
        let first = Rows::new(plan).of_lines(
            sample.lines.iter().take(LINES_FOR_READERS),
            true,
            &mut Carry::default(),
        );
        let readers = (0..plan.shape.output.len()).map(|column| Reader::of(first.column(column))).collect();
        Self { plan, readers, groups: groups::of(sample, &plan.roles) }
    }

    fn parts(&self, batch: &Batch) -> Parts {
        let columns =
            self.readers.iter().enumerate().map(|(column, reader)| Part::of(batch, column, reader)).collect();
        let (mut endings, mut lengths, mut groups) =
            ([0; 3], Tally::for_at_most(batch.lines.len()), vec![0; self.groups.len()]);
        for line in &batch.lines {
            let text = batch.text.str(line.text);
            ENDINGS.iter().position(|(ending, _)| *ending == line.ending).inspect(|&kind| endings[kind] += 1);
            let length =
                if line.holds == Holds::default() { text.len() } else { self.plan.measure.length(text) };
            lengths.add(length as u64, (), 1);
            self.groups
                .iter()
                .position(|group| group.pattern.is_match(text))
                .inspect(|&group| groups[group] += 1);
        }
        Parts { columns, endings, lengths: lengths.finish(), groups }
    }
}

/// The parts so far.
struct Whole {
    lines: u64,
    rows: u64,
    columns: Vec<ColumnProfile>,
    endings: [u64; 3],
    lengths: Counter,
    groups: Vec<Group>,
}

impl Whole {
    fn new(method: &Method) -> Self {
        let count = method.readers.len();
        let columns = vec![ColumnProfile::new((VALUES_IN_ALL / count.max(1)).clamp(8, 4096)); count];
        Self {
            lines: 0,
            rows: 0,
            columns,
            endings: [0; 3],
            lengths: Counter::new(1024),
            groups: method.groups.clone(),
        }
    }

    fn take_in(&mut self, parts: Parts, batch: &Batch) {
        self.lines += batch.lines.len() as u64;
        self.rows += batch.rows.len() as u64;
        self.columns.iter_mut().zip(&parts.columns).for_each(|(column, part)| column.take_in(part, batch));
        self.endings.iter_mut().zip(parts.endings).for_each(|(all, count)| *all += count);
        self.lengths.add_all(&parts.lengths, |length| length.key.to_string());
        self.groups.iter_mut().zip(parts.groups).for_each(|(group, count)| group.lines += count);
    }

    fn profile(&self, method: &Method) -> Profile {
        let endings = ENDINGS.iter().zip(self.endings).map(|(&(_, name), count)| (name, count));
        Profile {
            lines: self.lines,
            rows: self.rows,
            columns: self
                .columns
                .iter()
                .zip(&method.readers)
                .map(|(column, reader)| column.summary(reader))
                .collect(),
            endings: endings.filter(|&(_, count)| count > 0).collect(),
            lengths: (self.lengths.commonest(6), self.lengths.is_exact()),
            groups: self.groups.clone(),
        }
    }
}

/// Profiles the columns that `plan` writes. `progress` may ask for the profile so far after each chunk.
pub fn profile(
    source: &Source,
    plan: &Plan,
    sample: &Sample,
    control: &Control,
    mut progress: impl FnMut(&dyn Fn() -> Profile) + Send,
) -> Result<(Profile, crate::scan::Report)> {
    let method = Method::new(plan, sample);
    let mut whole = Whole::new(&method);
    let report = Pass::new(source, plan, control).in_larger_chunks().run(
        |batch, parts| {
            *parts = method.parts(batch);
            Ok(())
        },
        |worked, _| {
            whole.take_in(std::mem::take(&mut worked.made), &worked.batch);
            progress(&|| whole.profile(&method));
            Ok(())
        },
    )?;
    Ok((whole.profile(&method), report))
}

#[cfg(test)]
mod tests;
