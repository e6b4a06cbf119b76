//! One pass of a plan over the whole input, on all cores.

use super::control::Control;
use super::pipeline::{self, Ticket, Turns};
use super::report::Report;
use crate::batch::Batch;
use crate::rows::{Carrier, Carry, Rows, Step};
use crate::source::{Chunk, Place, Source};
use crate::split::Plan;
use anyhow::Result;

/// A batch has at most this many cells, however short its lines are.
const CELLS_AT_ONCE: usize = 1 << 17;

/// A batch, and what was made of it.
#[derive(Default)]
pub struct Worked<T> {
    pub batch: Batch,
    /// As the last batch that used these buffers left it.
    pub made: T,
    /// The place after its chunk.
    pub next: Option<Place>,
    /// What is carried on from there, if the pass was asked to keep that.
    pub carry: Carry,
}

struct InTurn<'a> {
    turns: &'a [Turns<Carry>; Step::COUNT],
    ticket: Ticket<'a>,
    copy: Option<&'a mut Carry>,
}

impl Carrier for InTurn<'_> {
    fn in_turn(&mut self, step: Step, work: impl FnOnce(&mut Carry)) {
        self.turns[step as usize].take(self.ticket, |carry| {
            work(carry);
            self.copy.iter_mut().for_each(|copy| copy.copy_part(step, carry));
        });
    }
}

pub struct Pass<'a> {
    source: &'a Source,
    plan: &'a Plan,
    control: &'a Control,
    keeps_carry: bool,
}

impl<'a> Pass<'a> {
    pub fn new(source: &'a Source, plan: &'a Plan, control: &'a Control) -> Self {
        Self { source, plan, control, keeps_carry: false }
    }

    pub fn keeping_carry(self) -> Self {
        Self { keeps_carry: true, ..self }
    }

    /// Calls `work` with each batch on any core, and then `deliver` in the order of the input, with the report so far.
    pub fn run<T: Default + Send>(
        self,
        work: impl Fn(&mut Batch, &mut T) -> Result<()> + Sync,
        mut deliver: impl FnMut(&mut Worked<T>, &Report) -> Result<()> + Send,
    ) -> Result<Report> {
        let Self { source, plan, control, keeps_carry } = self;
        let (turns, work, mut report) = (&Default::default(), &work, Report::default());
        let worker = || {
            let mut rows = Rows::with_speed(plan, control.is_fast);
            move |chunk: &Chunk, ticket: Ticket, worked: &mut Worked<T>| {
                let mut carrier = InTurn { turns, ticket, copy: keeps_carry.then_some(&mut worked.carry) };
                rows.of_chunk(chunk, &mut worked.batch, &mut carrier);
                worked.next = Some(chunk.next);
                work(&mut worked.batch, &mut worked.made)
            }
        };
        let width = plan.first_cell_of(plan.subsplits.len()).max(plan.shape.output.len());
        let chunks = source.chunks(Place::START, control.chunk_bytes, plan.layout.lines.skip_last);
        let is_small = source.is_complete() && source.len() <= control.chunk_bytes as u64;
        let threads = if is_small { 1 } else { control.threads };
        pipeline::run(chunks.of_at_most(CELLS_AT_ONCE / width), threads, control, worker, |worked| {
            report.add(plan, &worked.batch);
            deliver(worked, &report)
        })?;
        report.has_grown = source.input.has_grown()?;
        Ok(report)
    }

    /// For a consumer that does all its work in order.
    pub fn each_batch(self, mut each: impl FnMut(&Batch) -> Result<()> + Send) -> Result<Report> {
        self.run(|_, (): &mut ()| Ok(()), |worked, _| each(&worked.batch))
    }
}
