//! A count of lines, with the numbers of the first of them.

use crate::message::{grouped, listed};
use std::fmt;

/// Enough to mend any file by hand, and little enough to keep for each kind of finding.
const RUNS_KEPT: usize = 500;
const MOST_NAMED: usize = 10_000;
const RUNS_SHOWN: usize = 6;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct LineRuns {
    count: u64,
    /// The first and last number of each run of neighbours.
    runs: Vec<(u64, u64)>,
}

impl LineRuns {
    /// Adds a line after all those that it has.
    pub fn push(&mut self, number: u64) {
        self.push_run((number, number));
        self.count += 1;
    }

    fn push_run(&mut self, run: (u64, u64)) {
        let has_room = self.runs.len() < RUNS_KEPT;
        match self.runs.last_mut() {
            Some(last) if last.1 + 1 == run.0 => last.1 = run.1,
            _ if has_room => self.runs.push(run),
            _ => {}
        }
    }

    pub fn append(&mut self, later: &Self) {
        later.runs.iter().for_each(|&run| self.push_run(run));
        self.count += later.count;
    }

    /// Every number, unless there are too many to name one by one.
    pub fn all(&self) -> Option<Vec<u64>> {
        let kept = self.runs.iter().flat_map(|&(first, last)| first..=last).take(MOST_NAMED);
        Some(kept.collect::<Vec<_>>()).filter(|numbers| numbers.len() as u64 == self.count)
    }

    pub fn count(&self) -> u64 {
        self.count
    }

    pub fn first(&self) -> Option<u64> {
        self.runs.first().map(|run| run.0)
    }
}

impl FromIterator<u64> for LineRuns {
    fn from_iter<I: IntoIterator<Item = u64>>(numbers: I) -> Self {
        let mut lines = Self::default();
        numbers.into_iter().for_each(|number| lines.push(number));
        lines
    }
}

/// Such as `line 4`, or `lines 1-3, 9 and 20 more`.
impl fmt::Display for LineRuns {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let shown = || self.runs.iter().take(RUNS_SHOWN);
        let run = |&(first, last): &(u64, u64)| {
            if first == last { first.to_string() } else { format!("{first}-{last}") }
        };
        write!(f, "line{} {}", if self.count == 1 { "" } else { "s" }, listed(shown().map(run), ", "))?;
        match self.count - shown().map(|(first, last)| last - first + 1).sum::<u64>() {
            0 => Ok(()),
            more => write!(f, " and {} more", grouped(more)),
        }
    }
}
