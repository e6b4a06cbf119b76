//! The pass that sees every value before any is converted, and what is decided from it.

use super::control::Control;
use super::inputs::{Inputs, One};
use super::pass::Pass;
use crate::batch::Batch;
use crate::finding::{Cleaning, Finding};
use crate::layout::{Layout, Origin};
use crate::rows::{Carry, Rows};
use crate::source::{Line, Source};
use crate::split::Plan;
use crate::text::clipped;
use crate::value::{Conversion, Evidence, Neighbours, Offer, Reading, Step};
use anyhow::Result;

/// What the values of a table show, column by column, written or not.
#[derive(Clone, Debug)]
pub struct Survey {
    evidence: Vec<Evidence>,
    /// The reading that the user gave each, or else the description.
    declared: Vec<Option<Reading>>,
    described: Vec<Option<Reading>>,
    neighbours: Neighbours,
}

/// The conversion of each column with nothing left open, and what is to be said of them.
#[derive(Clone, Debug, Default)]
pub struct Decision {
    conversions: Vec<Conversion>,
    pub findings: Vec<Finding>,
}

/// A decision for each of the inputs' plans. A stream is kept on disk for the pass that follows.
pub fn decide(inputs: &impl Inputs, control: &Control) -> Result<Vec<Decision>> {
    let surveys = Survey::of_all(inputs, control)?;
    Ok(surveys.iter().zip(inputs.plans()).map(|(survey, plan)| survey.decide(plan)).collect())
}

/// The plan that gives every cell as it is before it is read. Filters see converted text, so they wait.
fn unread(plan: &Plan) -> Plan {
    let mut plan = plan.with_all_columns();
    plan.filters.clear();
    plan.shape.columns.iter_mut().for_each(|column| column.conversion.reading = None);
    plan
}

fn gather(plan: &Plan, batch: &Batch) -> Vec<Evidence> {
    let of_column = |index: usize| {
        let mut evidence = Evidence::default();
        evidence.add(batch.column(index), plan.shape.columns[index].conversion.is_open());
        evidence
    };
    (0..plan.shape.columns.len()).map(of_column).collect()
}

/// For each column, the implied decimals that a description gave its one field.
fn described_readings(plan: &Plan) -> Vec<Option<Reading>> {
    let of_types = plan.parts.iter().filter_map(|part| match part.origin {
        Origin::Type(index) => Some((part.fields.start, &plan.layout.records.types[index].implied)),
        _ => None,
    });
    let untyped = (!plan.layout.records.has_types()).then(|| (plan.leading(), &plan.layout.values.implied));
    let mut readings = vec![None; plan.shape.columns.len()];
    for (start, implied) in of_types.chain(untyped) {
        for &(number, decimals) in implied {
            let field = number.checked_sub(1).and_then(|index| index.checked_add(start));
            let Some(field) = field.filter(|&field| plan.subsplits.get(field) == Some(&None)) else {
                continue;
            };
            let column = plan.shape.column_of(plan.first_cell_of(field));
            readings[column] =
                Reading::implied(decimals).filter(|_| plan.shape.columns[column].cells.len() == 1);
        }
    }
    readings
}

impl Survey {
    /// Whether a plan leaves any conversion to be decided.
    pub fn is_needed(plan: &Plan) -> bool {
        plan.layout.values.clean || plan.shape.columns.iter().any(|column| column.conversion.is_open())
    }

    fn new(plan: &Plan, evidence: Vec<Evidence>) -> Self {
        let declared = plan.shape.columns.iter().map(|column| column.conversion.reading.clone()).collect();
        Self {
            neighbours: Neighbours::of(&evidence),
            evidence,
            declared,
            described: described_readings(plan),
        }
    }

    pub fn of(source: &Source, plan: &Plan, control: &Control) -> Result<Self> {
        Ok(Self::of_all(&One(source, plan), control)?.remove(0))
    }

    /// Of some lines only, which is enough to offer a conversion but not to decide on one.
    pub fn of_lines<'a>(plan: &Plan, lines: impl IntoIterator<Item = &'a Line<'a>>) -> Self {
        Self::new(plan, gather(plan, &Rows::new(&unread(plan)).of_lines(lines, true, &mut Carry::default())))
    }

    fn of_all(inputs: &impl Inputs, control: &Control) -> Result<Vec<Self>> {
        let blank = |plan: &Plan| vec![Evidence::default(); plan.shape.columns.len()];
        let mut tables: Vec<Vec<Evidence>> = inputs.plans().iter().map(blank).collect();
        inputs.each(&mut |source, plans| {
            source.spool_whole()?;
            Pass::of_plans(source, &plans.iter().map(unread).collect::<Vec<_>>(), control)
                .in_larger_chunks()
                .run_each(
                    |index, batch, parts: &mut Vec<Vec<Evidence>>| {
                        parts.push(gather(&plans[index], batch));
                        Ok(())
                    },
                    |worked, _| {
                        for (table, part) in tables.iter_mut().zip(worked.made.drain(..)) {
                            table.iter_mut().zip(&part).for_each(|(all, later)| all.merge(later));
                        }
                        Ok(())
                    },
                )
        })?;
        Ok(inputs.plans().iter().zip(tables).map(|(plan, evidence)| Self::new(plan, evidence)).collect())
    }

    /// What applies to a column beyond the conversion that it has.
    pub fn offers(&self, column: usize) -> Vec<Offer> {
        let Some(evidence) = self.evidence.get(column) else { return Vec::new() };
        let described = self.described[column].as_ref().filter(|_| self.declared[column].is_none());
        let mut offers = evidence.offers(self.declared[column].as_ref().or(described), &self.neighbours);
        offers.extend(described.map(|reading| evidence.described_offer(reading)));
        offers
    }

    /// Settles what `--as` left open and, if the plan is to clean, takes every offer that is beyond doubt.
    pub fn decide(&self, plan: &Plan) -> Decision {
        let mut decision = Decision::default();
        let cleans = plan.layout.values.clean;
        for (index, column) in plan.shape.columns.iter().enumerate() {
            let mut conversion = column.conversion.clone();
            let is_seen = plan.shape.output.contains(&index) || !column.filters.is_empty();
            if conversion.is_open() || (cleans && is_seen) {
                let mut offers = self.offers(index);
                offers.retain(|offer| cleans || matches!(offer.step, Step::Read(_)));
                decision.findings.extend(take_offers(plan, index, offers, &mut conversion));
            }
            decision.conversions.push(conversion);
        }
        if cleans && decision.findings.is_empty() {
            decision.findings.push(Finding::new(Cleaning::Nothing, []));
        }
        decision
    }
}

/// Adds the offers that are beyond doubt to `conversion`, and tells of them and of the others.
fn take_offers(plan: &Plan, index: usize, offers: Vec<Offer>, conversion: &mut Conversion) -> Vec<Finding> {
    let column = match plan.shape.columns[index].name() {
        "" => format!("column {}", index + 1),
        name => format!("column {} ({})", index + 1, clipped(name, 40)),
    };
    let is_reading = |offer: &Offer| matches!(offer.step, Step::Read(_));
    let asked = conversion.is_open().then(|| conversion.reading.take()).flatten();
    let mut found = Vec::new();
    if asked.is_some() && !offers.iter().any(is_reading) {
        found.push(Finding::new(Cleaning::NoDates { column: column.clone() }, []));
    }
    let (sure, unsure): (Vec<_>, Vec<_>) = offers.into_iter().partition(|offer| offer.doubt.is_none());
    sure.iter().for_each(|offer| offer.apply(conversion));
    // Whoever asked for numbers with a point knows what they get.
    let is_expected = !plan.layout.values.clean && conversion.reading == Reading::POINT;
    if !sure.is_empty() && !is_expected {
        found.push(Finding::new(Cleaning::Done { column: column.clone(), offers: sure }, []));
    }
    for offers in unsure.chunk_by(|a, b| is_reading(a) && is_reading(b)) {
        let was_asked = asked.is_some() && is_reading(&offers[0]);
        let unsure = Cleaning::Unsure {
            column: column.clone(),
            number: index + 1,
            offers: offers.to_vec(),
            was_asked,
        };
        found.push(Finding::new(unsure, []));
    }
    found.into_iter().map(|finding| finding.in_column(index)).collect()
}

impl Decision {
    /// Stores the conversions, so that another file is not decided afresh.
    pub fn apply(&self, layout: &mut Layout) {
        layout.columns.store_conversions(&self.conversions);
        layout.values.clean = false;
    }

    pub fn apply_to_plan(&self, plan: &mut Plan) {
        self.apply(&mut plan.layout);
        for (column, conversion) in plan.shape.columns.iter_mut().zip(&self.conversions) {
            column.conversion.clone_from(conversion);
        }
    }
}
