//! What a run reads: one input, or several that give the same tables.

use super::report::Report;
use crate::source::Source;
use crate::split::Plan;
use anyhow::Result;

/// A pass over one input, given a plan for each table that is made of it.
pub type Visit<'a> = &'a mut dyn FnMut(&Source, &[Plan]) -> Result<Report>;

pub trait Inputs {
    /// What it makes of the reports of one round of passes.
    type Told;

    /// Those of the first input. The others' have the same columns.
    fn plans(&self) -> &[Plan];

    fn are_several(&self) -> bool;

    /// Visits each input in order.
    fn each(&self, visit: Visit) -> Result<Self::Told>;
}

pub struct One<'a>(pub &'a Source, pub &'a Plan);

impl Inputs for One<'_> {
    type Told = Report;

    fn plans(&self) -> &[Plan] {
        std::slice::from_ref(self.1)
    }

    fn are_several(&self) -> bool {
        false
    }

    fn each(&self, visit: Visit) -> Result<Report> {
        visit(self.0, self.plans())
    }
}
