//! Converting values: what a column offers, and cleaning them all.

use super::choices::Choice;
use super::document::Document;
use super::job::{Job, Shared};
use super::{Editor, MOMENT};
use crate::layout::Shape;
use crate::message::{counted, listed};
use crate::scan::{Decision, Survey};
use crate::value::Offer;
use anyhow::{Result, ensure};
use std::path::PathBuf;

/// Decides from the whole of every input what a layout leaves open, if it leaves anything.
pub(super) fn decide(document: &Document, paths: &[PathBuf]) -> Option<Job<Decision>> {
    let (source, plan, paths) = (document.source.clone(), document.plan.clone(), paths.to_vec());
    Survey::is_needed(&plan).then(|| {
        Job::start(move |job: &Shared<Decision>| {
            let decision = match paths.is_empty() {
                true => Survey::of(&source.so_far()?, &plan, &job.control)?.decide(&plan),
                false => crate::files::decision(&paths, &plan.layout, &job.control)?,
            };
            *job.found() = decision;
            Ok(())
        })
    })
}

fn converted(document: &Document, change: impl FnOnce(&mut Shape)) -> Result<Document> {
    let (mut shape, mut layout) = (document.plan.shape.clone(), document.layout().clone());
    change(&mut shape);
    shape.store(&mut layout.columns);
    document.edited(layout)
}

impl Editor {
    /// The conversions that the sample shows to apply to a column, beyond those that it has.
    pub fn offers(&self, column: usize) -> Vec<Offer> {
        self.survey.found().as_ref().map_or(Vec::new(), |survey| survey.offers(column))
    }

    pub(super) fn take_offer(&mut self, column: usize, offer: &Offer) -> Result<()> {
        let document = converted(&self.document, |shape| offer.apply(&mut shape.columns[column].conversion))?;
        let after = if offer.after.is_empty() { "empty" } else { &offer.after };
        self.tell(format!("converted column {}: {} is now {after}", column + 1, offer.before));
        self.commit(document);
        Ok(())
    }

    /// Takes what is beyond doubt. For one column, an offer in doubt is listed with its rivals.
    pub(super) fn convert_columns(&mut self) -> Result<()> {
        self.survey.wait(MOMENT);
        let columns = self.take_columns();
        let offers: Vec<(usize, Offer)> = columns
            .clone()
            .flat_map(|column| self.offers(column).into_iter().map(move |offer| (column, offer)))
            .collect();
        ensure!(!offers.is_empty(), "no conversion applies here; :as and :missing ask for one");
        let (sure, unsure): (Vec<_>, Vec<_>) =
            offers.into_iter().partition(|(_, offer)| offer.doubt.is_none());
        match &sure[..] {
            [] => self.list_offers(unsure),
            [(column, offer), ..] if columns.start() == columns.end() => self.take_offer(*column, offer),
            _ => {
                let take_all = |shape: &mut Shape| {
                    sure.iter()
                        .for_each(|(column, offer)| offer.apply(&mut shape.columns[*column].conversion));
                };
                self.commit(converted(&self.document, take_all)?);
                Ok(())
            }
        }
    }

    fn list_offers(&mut self, offers: Vec<(usize, Offer)>) -> Result<()> {
        let choice = |(column, offer): (usize, Offer)| {
            let words = [offer.words.clone(), format!("column {}", column + 1), example(&offer)];
            Choice::lazy(words, move |document| {
                converted(document, |shape| offer.apply(&mut shape.columns[column].conversion))
            })
        };
        self.list("The cells do not prove any of these", None, offers.into_iter().map(choice).collect(), 0)
    }

    pub(super) fn keep_as_written(&mut self) -> Result<()> {
        let columns = self.take_columns();
        self.reshape(|shape| {
            shape.columns[columns].iter_mut().for_each(|column| column.conversion = Default::default());
            Ok(())
        })
    }

    /// The edit only asks for it. [`Self::finish_deciding`] stores what the whole input supports.
    pub(super) fn clean_all(&mut self) -> Result<()> {
        self.tell("cleaned all columns");
        self.edit(|layout| {
            layout.values.clean = true;
            Ok(())
        })?;
        self.deciding.iter().for_each(|job| job.wait(MOMENT));
        self.finish_deciding()
    }

    pub(super) fn finish_deciding(&mut self) -> Result<()> {
        let is_at_rest = self.is_at_rest();
        let Some(job) = self.deciding.take_if(|job| is_at_rest && !job.is_running()) else { return Ok(()) };
        job.outcome().transpose().map_err(anyhow::Error::msg)?;
        let (decision, before) = (std::mem::take(&mut *job.found()), self.document.clone());
        let mut layout = before.layout().clone();
        decision.apply(&mut layout);
        for known in [&mut self.opened, &mut self.saved].into_iter().filter(|known| *known == before.layout())
        {
            known.clone_from(&layout);
        }
        self.show(before.edited(layout)?);
        let pairs = before.plan.shape.columns.iter().zip(&self.document.plan.shape.columns).zip(1usize..);
        let changed: Vec<usize> = pairs
            .filter(|((old, new), _)| old.conversion != new.conversion)
            .map(|(_, number)| number)
            .collect();
        self.tell(match changed.len() as u64 {
            0 => "no column supports a conversion beyond doubt; i tells why".into(),
            count => format!(
                "cleaned {}: {}; i tells how",
                counted(count, "column"),
                listed(changed.iter().take(12), ", ")
            ),
        });
        self.notes
            .extend(decision.findings.iter().map(|finding| crate::message::Message::note(finding.text())));
        Ok(())
    }
}

/// A cell before and after.
pub fn example(offer: &Offer) -> String {
    format!("{} → {}", offer.before, if offer.after.is_empty() { "(empty)" } else { &offer.after })
}
