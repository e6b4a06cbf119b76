//! The inputs of a run. Each is fitted by itself and held to the columns of the first.

mod columns;
mod fit;
mod told;
mod type_paths;

pub use fit::{is_empty, plans_of};
pub use told::in_file;
pub use type_paths::paths_by_type;

use crate::detect::Settled;
use crate::layout::Layout;
use crate::message::Message;
use crate::scan::{self, Control, Decision, Inputs, Survey, Visit};
use crate::source::Source;
use crate::split::Plan;
use anyhow::{Context, Result};
use columns::Columns;
use fit::{Fitted, Later, Outcome};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use told::Told;

/// Only the files in hand are open, so each round of passes fits them anew.
pub struct Files<'a> {
    first: &'a Source,
    settled: &'a Settled,
    plans: Vec<Plan>,
    later: Vec<Later>,
    /// What is asked of the later files; detection settles the rest.
    requested: Layout,
    decisions: Vec<Decision>,
    /// How many files the current round has behind it.
    pub done: Arc<AtomicU64>,
}

impl<'a> Files<'a> {
    /// `plans` has one for each table that is made of the input.
    pub fn new(first: &'a Source, settled: &'a Settled, plans: Vec<Plan>) -> Self {
        let (later, requested, decisions, done) = Default::default();
        Self { first, settled, plans, later, requested, decisions, done }
    }

    /// Fails at once if one of the files cannot be opened.
    pub fn followed_by(self, paths: &[PathBuf], requested: &Layout) -> Result<Self> {
        let later = paths.iter().map(|path| Later::at(path)).collect::<Result<_>>()?;
        // Record types that one file lacks must still have their place.
        let requested =
            if self.settled.layout.records.has_types() { &self.settled.layout } else { requested };
        Ok(Self { later, requested: requested.clone(), ..self })
    }

    /// Settles the conversions that are open, from all the files. Returns what is to be said of them.
    pub fn decide(&mut self, control: &Control) -> Result<Vec<Message>> {
        if !self.plans.iter().any(Survey::is_needed) {
            return Ok(Vec::new());
        }
        self.decisions = scan::decide(self, control)?;
        let (mut messages, has_types) = (Vec::new(), self.plans.len() > 1);
        for (plan, decision) in self.plans.iter_mut().zip(&self.decisions) {
            decision.apply_to_plan(plan);
            let label = has_types.then(|| format!("type {}", plan.layout.records.r#type.concat()));
            let said = decision.findings.iter().map(|finding| finding.message(&plan.layout));
            messages.extend(said.map(|message| in_file(label.as_deref(), message)));
        }
        Ok(messages)
    }

    /// The layout of the first file, with the conversions that were decided if there is one table to have them.
    pub fn layout(&self) -> Layout {
        let mut layout = self.settled.layout.clone();
        if let [decision] = &self.decisions[..] {
            decision.apply(&mut layout);
        }
        layout
    }

    /// Calls `each` with every later file in order, while those after it are fitted on the other cores.
    fn each_later(&self, each: impl FnMut(&Later, Outcome) -> Result<()>) -> Result<()> {
        if self.later.is_empty() {
            return Ok(());
        }
        let columns = Columns::of(&self.plans[0], &self.settled.sample);
        crate::parallel::each(
            &self.later,
            |later| later.fit(&self.requested, self.settled, &self.plans, &columns),
            each,
        )
    }
}

impl Inputs for Files<'_> {
    type Told = Vec<Message>;

    fn plans(&self) -> &[Plan] {
        &self.plans
    }

    fn are_several(&self) -> bool {
        !self.later.is_empty()
    }

    fn each(&self, visit: Visit) -> Result<Vec<Message>> {
        let mut told = Told::new(self.are_several());
        let mut pass = |source: &Source, plans: &[Plan]| {
            let report = visit(source, plans);
            let report =
                if self.are_several() { report.with_context(|| source.input.name.clone()) } else { report }?;
            self.done.fetch_add(1, Relaxed);
            let no_rows = (report.rows == 0).then(|| Message::note("no line is a row"));
            anyhow::Ok((report.messages(&plans[0].layout), no_rows))
        };
        self.done.store(0, Relaxed);
        let (messages, no_rows) = pass(self.first, &self.plans)?;
        let is_blank = no_rows.is_some() && is_empty(self.first, &self.settled.sample)?;
        told.add(&self.first.input.name, messages.into_iter().chain(no_rows.filter(|_| !is_blank)));
        self.each_later(|later, outcome| {
            let said = match outcome {
                Outcome::Empty => vec![Message::note("the file is empty")],
                Outcome::Misfit(why) => {
                    vec![Message::warning(format!(
                        "left out, since {why}; give --cuts or --layout to read all alike"
                    ))]
                }
                Outcome::Fits(fitted, mut plans) => {
                    self.decisions
                        .iter()
                        .zip(&mut plans)
                        .for_each(|(decision, plan)| decision.apply_to_plan(plan));
                    let (messages, no_rows) = pass(&fitted.source, &plans)?;
                    fitted.settled.messages().into_iter().chain(messages).chain(no_rows).collect()
                }
            };
            told.add(&later.name(), said);
            Ok(())
        })?;
        Ok(told.finish())
    }
}

/// Does `work` with the files at `paths`, all under one layout.
fn under<T>(paths: &[PathBuf], layout: &Layout, work: impl FnOnce(Files) -> Result<T>) -> Result<T> {
    let (first, later) = paths.split_first().context("there is no file")?;
    let Fitted { source, settled } = Fitted::new(Later::at(first)?.open()?, layout)?;
    let plan = Plan::new(&settled.layout, &settled.sample, source.encoding)?;
    work(Files::new(&source, &settled, vec![plan]).followed_by(later, layout)?)
}

/// Settles from all the files the conversions that a layout leaves open.
pub fn decision(paths: &[PathBuf], layout: &Layout, control: &Control) -> Result<Decision> {
    under(paths, layout, |files| Ok(scan::decide(&files, control)?.swap_remove(0)))
}

/// The files that a layout does not fit, by their index in `paths`, each with the reason.
pub fn misfits(paths: &[PathBuf], layout: &Layout, control: &Control) -> Result<Vec<(usize, String)>> {
    under(paths, layout, |files| {
        let mut reasons = vec![fit::misfit(files.settled)];
        files.each_later(|_, outcome| {
            reasons.push(match outcome {
                Outcome::Empty => None,
                Outcome::Misfit(why) => Some(why),
                Outcome::Fits(fitted, _) => fit::misfit(&fitted.settled),
            });
            control.reach(reasons.len() as u64)
        })?;
        Ok(reasons.into_iter().enumerate().filter_map(|(index, reason)| Some((index, reason?))).collect())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_layout_tells_which_files_it_does_not_fit() {
        let texts = [
            "tool  count\nsaw       2\nawl      10\n",
            "name  price\nrasp      7\n",
            "tool  count\nvice      1\n",
        ];
        let folder = tempfile::tempdir().unwrap();
        let paths = ["a", "b", "c"].map(|name| folder.path().join(name));
        paths.iter().zip(texts).for_each(|(path, text)| std::fs::write(path, text).unwrap());
        let layout = crate::testing::open(texts[0].as_bytes(), &[]).unwrap().1.layout;
        let control = Control::default();
        let unfit = misfits(&paths, &layout, &control).unwrap();
        assert!(matches!(&unfit[..], [(1, why)] if why.contains("name")), "{unfit:?}");
    }
}
