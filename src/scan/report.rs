//! What a pass found.

use crate::batch::{Batch, Role};
use crate::finding::{Finding, Flag, LineRuns, Remark, Trouble};
use crate::layout::Layout;
use crate::message::Message;
use crate::split::Plan;
use crate::text::excerpt;
use std::collections::BTreeMap;

/// An overflow is the exception, so this many repairs with no clean row between are something else.
const LONG_RUN_OF_REPAIRS: u64 = 12;

const TOTALS_NAMED: usize = 10;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Report {
    pub rows: u64,
    pub last_line: u64,
    /// The lines with text that detection left out, and the start of the first.
    left_out: (LineRuns, String),
    /// For each trouble: its lines, the flag of the first, and that one's column.
    troubles: BTreeMap<Trouble, (LineRuns, Flag, Option<usize>)>,
    /// The totals that were checked, and how many add up.
    totals: (LineRuns, u64),
    /// The first totals that differ, each of which is a finding of its own.
    differing: Vec<Finding>,
    /// The repaired rows since the last clean one, and the first such run that was long.
    repairs: LineRuns,
    long_repairs: Option<LineRuns>,
    pub(super) has_grown: bool,
}

impl Report {
    pub fn add(&mut self, plan: &Plan, batch: &Batch) {
        self.rows += batch.rows.len() as u64;
        self.last_line = batch.lines.last().map_or(self.last_line, |last| last.place.number);
        for line in &batch.lines {
            match &line.flag {
                Some(flag) => self.flag(plan, line.place.number, flag),
                None if line.role == Role::Row && self.repairs.count() > 0 => self.end_repairs(),
                None => {}
            }
            if line.adds_up || (line.role == Role::Total && line.flag.is_some()) {
                self.totals.0.push(line.place.number);
                self.totals.1 += u64::from(line.adds_up);
            }
            if line.role.is_detected_text() {
                if self.left_out.0.count() == 0 {
                    self.left_out.1 = excerpt(batch.text.str(line.text));
                }
                self.left_out.0.push(line.place.number);
            }
        }
    }

    /// Adds a flag on the headings, which stand before all the lines that it has.
    pub fn flag_header(&mut self, number: u64, flag: &Flag) {
        let mut lines = LineRuns::from_iter([number]);
        self.troubles.remove(&flag.trouble).into_iter().for_each(|(later, ..)| lines.append(&later));
        self.troubles.insert(flag.trouble, (lines, flag.clone(), None));
    }

    fn flag(&mut self, plan: &Plan, number: u64, flag: &Flag) {
        let column = || flag.field.map(|field| plan.shape.column_of(plan.first_cell_of(field)));
        if flag.trouble == Trouble::TotalDiffers && self.differing.len() < TOTALS_NAMED {
            return self.differing.push(Finding { column: column(), ..Finding::new(flag.clone(), [number]) });
        }
        let first = || (LineRuns::default(), flag.clone(), column());
        self.troubles.entry(flag.trouble).or_insert_with(first).0.push(number);
        if flag.trouble == Trouble::Repaired {
            self.repairs.push(number);
        }
    }

    fn end_repairs(&mut self) {
        let run = std::mem::take(&mut self.repairs);
        if run.count() >= LONG_RUN_OF_REPAIRS {
            self.long_repairs.get_or_insert(run);
        }
    }

    /// How many lines are flagged.
    pub fn flagged(&self) -> u64 {
        self.troubles.values().map(|(lines, ..)| lines.count()).sum::<u64>() + self.differing.len() as u64
    }

    pub fn lines_with(&self, trouble: Trouble) -> u64 {
        self.troubles.get(&trouble).map_or(0, |(lines, ..)| lines.count())
    }

    pub fn findings(&self) -> Vec<Finding> {
        let remark =
            |remark: Remark, lines: &LineRuns| Finding { lines: lines.clone(), ..Finding::new(remark, []) };
        let (lines, first) = &self.left_out;
        let left_out = (lines.count() > 0).then(|| remark(Remark::TextLeftOut(first.clone()), lines));
        let flagged = self.troubles.values().map(|(lines, flag, column)| Finding {
            lines: lines.clone(),
            cut: flag.cut,
            column: *column,
            fix: flag.fix(lines),
            what: flag.clone().into(),
        });
        let last_run = Some(&self.repairs).filter(|run| run.count() >= LONG_RUN_OF_REPAIRS);
        let repairs = self.long_repairs.as_ref().or(last_run).map(|run| remark(Remark::RunOfRepairs, run));
        let grew = self.has_grown.then(|| Finding::new(Remark::Grew, [self.last_line]));
        let (lines, adding_up) = (&self.totals.0, self.totals.1);
        let totals = (lines.count() > 0).then(|| remark(Remark::Totals { adding_up }, lines));
        left_out
            .into_iter()
            .chain(totals)
            .chain(self.differing.clone())
            .chain(flagged)
            .chain(repairs)
            .chain(grew)
            .collect()
    }

    pub fn messages(&self, layout: &Layout) -> Vec<Message> {
        self.findings().iter().map(|finding| finding.message(layout)).collect()
    }
}
