//! What a file and each of its columns hold, gathered in bounded memory.

mod column;
mod counter;
mod describe;
pub mod groups;
mod kind;

pub use column::ColumnSummary;
pub use describe::{describe, file_facts, headline};

use crate::batch::Batch;
use crate::scan::{Control, Pass};
use crate::source::{Line, Sample, Source};
use crate::split::Plan;
use anyhow::Result;
use column::ColumnProfile;
use counter::Counter;
use groups::Group;

/// The values counted exactly, shared among all columns.
const VALUES_IN_ALL: usize = 160_000;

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

struct Profiler<'a> {
    plan: &'a Plan,
    lines: u64,
    rows: u64,
    columns: Vec<ColumnProfile>,
    endings: [(&'static str, u64); 3],
    lengths: Counter,
    groups: Vec<Group>,
}

impl Profiler<'_> {
    fn add(&mut self, batch: &Batch) {
        self.rows += batch.rows.len() as u64;
        for row in 0..batch.rows.len() {
            self.columns
                .iter_mut()
                .zip(batch.row_text(row))
                .for_each(|(column, cell)| column.add(cell.trim()));
        }
        batch.lines.iter().for_each(|line| self.line(&batch.source_line(line)));
    }

    fn line(&mut self, line: &Line) {
        self.lines += 1;
        if let Some(kind) = ["\n", "\r\n", "\r"].iter().position(|ending| *ending == line.ending) {
            self.endings[kind].1 += 1;
        }
        let length = self.plan.measure.length(&line.text);
        self.lengths.add(length as u64, || length.to_string());
        if let Some(group) = self.groups.iter_mut().find(|group| group.pattern.is_match(&line.text)) {
            group.lines += 1;
        }
    }

    fn so_far(&self) -> Profile {
        Profile {
            lines: self.lines,
            rows: self.rows,
            columns: self.columns.iter().map(ColumnProfile::summary).collect(),
            endings: self.endings.into_iter().filter(|&(_, count)| count > 0).collect(),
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
    let count = plan.shape.output.len();
    let mut profiler = Profiler {
        plan,
        lines: 0,
        rows: 0,
        columns: vec![ColumnProfile::new((VALUES_IN_ALL / count.max(1)).clamp(8, 4096)); count],
        endings: [("LF", 0), ("CRLF", 0), ("CR", 0)],
        lengths: Counter::new(1024),
        groups: groups::of(sample, &plan.roles),
    };
    let report = Pass::new(source, plan, control).each_batch(|batch| {
        profiler.add(batch);
        progress(&|| profiler.so_far());
        Ok(())
    })?;
    Ok((profiler.so_far(), report))
}
