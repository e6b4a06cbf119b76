//! The one way from lines to rows, a batch at a time: lines, records, spans, context, columns.
//!
//! Most of the work needs nothing from earlier batches, and can run on any core. The few steps that do
//! are given the [`Carry`] in turn, and only move spans about.

mod columns;
mod context;
mod fast;
mod lines;
mod records;
mod spans;
pub mod totals;
mod values;

use crate::batch::{Batch, Slice};
use crate::source::{Chunk, Line};
use crate::split::Plan;

/// What a batch needs to know of those before it.
#[derive(Clone, Debug, Default)]
pub struct Carry {
    held: records::Held,
    context: context::Context,
    ledger: totals::Ledger,
    above: columns::Above,
}

/// The steps that take batches in the order of the input. Each has its own part of the [`Carry`].
#[derive(Clone, Copy, Debug)]
pub enum Step {
    Records,
    Context,
    Fill,
}

impl Step {
    pub const COUNT: usize = 3;
}

impl Carry {
    pub fn copy_part(&mut self, step: Step, other: &Self) {
        match step {
            Step::Records => self.held.clone_from(&other.held),
            Step::Context => (self.context, self.ledger) = (other.context.clone(), other.ledger.clone()),
            Step::Fill => self.above.clone_from(&other.above),
        }
    }
}

/// Gives a step the carry, once the batches before have had it.
pub trait Carrier {
    fn in_turn(&mut self, step: Step, work: impl FnOnce(&mut Carry));
}

impl Carrier for Carry {
    fn in_turn(&mut self, _: Step, work: impl FnOnce(&mut Carry)) {
        work(self);
    }
}

/// A plan with the buffers to follow it, for one thread.
pub struct Rows {
    /// Its own copy: a regex keeps one cache for its first thread, and makes the others queue.
    plan: Plan,
    lines: lines::Reader,
    spans: spans::Splitters,
    spare: Vec<Slice>,
}

impl Rows {
    pub fn new(plan: &Plan) -> Self {
        Self::with_speed(plan, true)
    }

    /// Without `is_fast`, every line takes the plain way, to which tests hold the fast ones.
    pub fn with_speed(plan: &Plan, is_fast: bool) -> Self {
        let (lines, spans) = (lines::Reader::new(is_fast), spans::Splitters::new(plan, is_fast));
        Self { plan: plan.clone(), lines, spans, spare: Vec::new() }
    }

    /// Fills `batch` with the lines of a chunk and their rows. Those of an unfinished record wait for the next.
    pub fn of_chunk(&mut self, chunk: &Chunk, batch: &mut Batch, carrier: &mut impl Carrier) {
        batch.clear();
        self.lines.read(&self.plan, chunk, batch);
        self.convert(batch, chunk.is_last, carrier);
    }

    /// The same for lines that are already decoded. `is_last` ends the record in hand, as the input's end does.
    pub fn of_lines<'a>(
        &mut self,
        lines: impl IntoIterator<Item = &'a Line<'a>>,
        is_last: bool,
        carry: &mut Carry,
    ) -> Batch {
        let mut batch = Batch::default();
        lines.into_iter().for_each(|line| lines::push(&self.plan, line, &mut batch));
        self.convert(&mut batch, is_last, carry);
        batch
    }

    fn convert(&mut self, batch: &mut Batch, is_last: bool, carrier: &mut impl Carrier) {
        let plan = &self.plan;
        if plan.assembles() {
            records::tie_lines(plan, batch);
            carrier.in_turn(Step::Records, |carry| records::assemble(plan, batch, &mut carry.held, is_last));
        }
        records::number(plan, batch);
        self.spans.cut(plan, batch);
        if !plan.layout.records.keys_in_total.is_empty() {
            context::fill_up(plan, batch);
        }
        let has_totals = !plan.layout.records.totals.is_empty();
        if plan.has_context() || has_totals {
            let headings = context::headings(plan, batch);
            let stops = if has_totals { totals::stops(plan, batch) } else { Vec::new() };
            carrier.in_turn(Step::Context, |carry| {
                carry.context.apply(plan, batch, &headings);
                carry.ledger.check(plan, batch, &stops);
            });
        }
        columns::divide(plan, batch, &mut self.spare);
        columns::join(plan, batch, &mut self.spare);
        if plan.shape.columns.iter().any(|column| column.fill_down) {
            carrier.in_turn(Step::Fill, |carry| carry.above.fill_down(plan, batch));
        }
        values::convert(plan, batch);
        columns::filter(plan, batch);
        columns::select(plan, batch, &mut self.spare);
    }
}
