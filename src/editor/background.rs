//! The passes that run while the user works: the line index, the check, the profile, and the survey of values.

use super::document::Document;
use super::job::Job;
use super::{Editor, cleaning};
use crate::batch::Role;
use crate::finding::Finding;
use crate::output::Encoded;
use crate::profile::{self, Profile};
use crate::rows::Carry;
use crate::scan::{self, Pass, Report, Survey};
use crate::source::{Place, Source};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// `]` reaches this many flagged lines; all are counted.
const MOST_FLAGGED: usize = 500_000;
const MOST_STATES: u64 = 4_096;
/// A new edit is likely soon, so a long pass starts only after this.
pub const PAUSE: Duration = Duration::from_millis(100);
const PROFILE_REFRESH: Duration = Duration::from_millis(300);

/// The place of a line every so often, and how many lines there are up to `end`.
#[derive(Default)]
pub struct Index {
    pub places: Vec<Place>,
    pub lines: u64,
    pub end: u64,
}

pub fn index(source: Arc<Source>) -> Job<Index> {
    Job::start(move |job: &super::job::Shared<Index>| {
        scan::each_chunk(&source, Place::START, 0, &job.control, |chunk| {
            if !chunk.bytes().is_empty() {
                // Counted first, so that the lock is held for an instant only.
                let reached = (chunk.last_number(), chunk.end_offset());
                let mut index = job.found();
                index.places.push(chunk.place);
                (index.lines, index.end) = reached;
            }
            Ok(true)
        })
    })
}

#[derive(Default)]
pub struct Check {
    pub report: Report,
    pub flagged: Vec<Place>,
    /// How many lines with text are in no row.
    pub left_out: u64,
    /// Where a preview can start from, if rows depend on the lines before them.
    pub states: Vec<(Place, Carry)>,
}

/// What the check had found when it was last looked at.
#[derive(Default)]
pub struct Tally {
    pub rows: u64,
    pub left_out: u64,
    pub findings: Vec<Finding>,
    pub is_whole: bool,
}

impl Job<Check> {
    pub fn tally(&self) -> Option<Tally> {
        let (is_whole, check) = (self.succeeded(), self.found_now()?);
        Some(Tally {
            rows: check.report.rows,
            left_out: check.left_out,
            findings: check.report.findings(),
            is_whole,
        })
    }
}

/// Whether a line has text that the table lacks.
pub fn is_left_out(role: Role) -> bool {
    !matches!(role, Role::Row | Role::Blank | Role::Rule) && role.reason().is_some()
}

fn settle_down(source: &Source) {
    if source.len() > 1 << 20 {
        std::thread::sleep(PAUSE);
    }
}

pub fn check(document: &Document) -> Job<Check> {
    let (source, plan, encoder) = (document.source.clone(), document.plan.clone(), document.encoder.clone());
    Job::start(move |job: &super::job::Shared<Check>| {
        settle_down(&source);
        job.control.reach(0)?;
        let report = Pass::new(&source, &plan, &job.control).keeping_carry().run(
            |batch, encoded: &mut Encoded| encoder.rows(batch, encoded),
            |worked, report| {
                // Worked out first, so that the lock is held for an instant only.
                let (lines, mut report) = (&worked.batch.lines, report.clone());
                let flagged: Vec<Place> =
                    lines.iter().filter(|line| line.flag.is_some()).map(|line| line.place).collect();
                let left_out = lines.iter().filter(|line| is_left_out(line.role)).count();
                let mut check = job.found();
                std::mem::swap(&mut check.report, &mut report);
                check.left_out += left_out as u64;
                let room = MOST_FLAGGED - check.flagged.len();
                check.flagged.extend(flagged.into_iter().take(room));
                let due =
                    check.states.last().map_or(0, |(place, _)| place.offset) + source.len() / MOST_STATES;
                let next = worked.next.filter(|next| plan.carries_state() && next.offset > due);
                check.states.extend(next.map(|next| (next, worked.carry.clone())));
                Ok(())
            },
        )?;
        job.found().report = report;
        Ok(())
    })
}

/// Profiles every column, written or not.
pub fn profile(document: &Document) -> Job<Profile> {
    let (source, plan, sample) = (document.source.clone(), document.plan.clone(), document.sample.clone());
    Job::start(move |job: &super::job::Shared<Profile>| {
        settle_down(&source);
        job.control.reach(0)?;
        let plan = plan.with_all_columns();
        let mut shown: Option<Instant> = None;
        let (whole, _) = profile::profile(&source, &plan, &sample, &job.control, |so_far| {
            if shown.is_none_or(|at| at.elapsed() > PROFILE_REFRESH) {
                let profile = so_far();
                *job.found() = profile;
                shown = Some(Instant::now());
            }
        })?;
        *job.found() = whole;
        Ok(())
    })
}

pub fn survey(document: &Document) -> Job<Option<Survey>> {
    let (source, plan, sample) = (document.source.clone(), document.plan.clone(), document.sample.clone());
    Job::start(move |job: &super::job::Shared<Option<Survey>>| {
        settle_down(&source);
        job.control.reach(0)?;
        let survey = Survey::of_lines(&plan, &sample.lines);
        *job.found() = Some(survey);
        Ok(())
    })
}

impl Editor {
    /// Whether something on the screen may change without a key.
    pub fn is_busy(&self) -> bool {
        let looks_at_files = self.files.misfits.as_ref().is_some_and(|job| job.is_running());
        let has_decided = self.deciding.is_some() && self.is_at_rest();
        self.progress().is_some() || self.survey.is_running() || looks_at_files || has_decided
    }

    /// What is running in the background, and how many bytes it has done.
    pub fn progress(&self) -> Option<(&'static str, u64)> {
        let running = [
            self.task.as_ref().map(|task| ("saving", task.job.control.done())),
            self.seeking.as_ref().map(|seeking| ("searching", seeking.job.control.done())),
            self.deciding.as_ref().filter(|job| job.is_running()).map(|job| ("cleaning", job.control.done())),
            self.index.is_running().then(|| ("indexing", self.index.control.done())),
            self.check.is_running().then(|| ("checking", self.check.control.done())),
            self.profile.is_running().then(|| ("profiling", self.profile.control.done())),
        ];
        running.into_iter().flatten().next()
    }

    pub(super) fn cancel(&mut self) {
        if let Some(task) = &self.task {
            task.job.control.cancel();
        } else if self.seeking.take().is_none()
            && self.view.anchor.take().is_none()
            && self.search.take().is_none()
            && self.progress().is_some()
        {
            self.deciding = None;
            [&self.index.control, &self.check.control, &self.profile.control]
                .into_iter()
                .for_each(|control| control.cancel());
            self.tell("stopped reading in the background; an edit or ] starts it again");
        }
    }

    pub(super) fn restart_background(&mut self, is_new_source: bool) {
        if is_new_source || matches!(self.index.outcome(), Some(Err(_))) {
            self.index = index(self.document.source.clone());
        }
        self.tally = Default::default();
        self.check = check(&self.document);
        self.profile = profile(&self.document);
        self.survey = survey(&self.document);
        self.deciding = cleaning::decide(&self.document, self.paths());
        self.look_for_misfits();
    }
}
