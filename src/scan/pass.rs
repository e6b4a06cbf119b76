//! One pass over the whole input, on all cores, for one plan or for one plan of each record type.

use super::control::Control;
use super::pipeline::{self, Ticket, Turns};
use super::report::Report;
use crate::batch::{Batch, Role};
use crate::rows::{Carrier, Carry, Rows, Step};
use crate::source::{Chunk, Place, Source};
use crate::split::Plan;
use anyhow::Result;

/// A batch has at most this many cells, however short its lines are.
const CELLS_AT_ONCE: usize = 1 << 17;

/// A batch, and what was made of it.
#[derive(Default)]
pub struct Worked<T> {
    /// With several plans it has the rows of the first, and each line as the plan of its type sees it.
    pub batch: Batch,
    rows_of_others: usize,
    /// As the last batch that used these buffers left it.
    pub made: T,
    /// The place after its chunk.
    pub next: Option<Place>,
    /// What is carried on from there, if the pass was asked to keep that.
    pub carry: Carry,
}

impl<T> Worked<T> {
    /// Takes the role and flag of the lines that are rows in another plan's batch of the same chunk.
    fn take_lines(&mut self, other: &mut Batch) {
        self.rows_of_others += other.rows.len();
        for (line, own) in self.batch.lines.iter_mut().zip(&mut other.lines) {
            if line.role == Role::OtherType && own.role != Role::OtherType {
                (line.role, line.flag) = (own.role, own.flag.take());
                // Its fields are not those of the first plan.
                line.flag.iter_mut().for_each(|flag| flag.field = None);
            }
        }
    }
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
    plans: &'a [Plan],
    control: &'a Control,
    chunk_bytes: usize,
    keeps_carry: bool,
}

impl<'a> Pass<'a> {
    pub fn new(source: &'a Source, plan: &'a Plan, control: &'a Control) -> Self {
        Self::of_plans(source, std::slice::from_ref(plan), control)
    }

    /// The plans differ only in the record type that they write.
    pub fn of_plans(source: &'a Source, plans: &'a [Plan], control: &'a Control) -> Self {
        Self { source, plans, control, chunk_bytes: control.chunk_bytes, keeps_carry: false }
    }

    /// For work that costs much for each batch, or gains from the values that repeat within one.
    pub fn in_larger_chunks(self) -> Self {
        Self { chunk_bytes: 4 * self.chunk_bytes, ..self }
    }

    pub fn keeping_carry(self) -> Self {
        Self { keeps_carry: true, ..self }
    }

    /// Calls `work` with each batch on any core, and then `deliver` in the order of the input, with the report so far.
    pub fn run<T: Default + Send>(
        self,
        work: impl Fn(&mut Batch, &mut T) -> Result<()> + Sync,
        deliver: impl FnMut(&mut Worked<T>, &Report) -> Result<()> + Send,
    ) -> Result<Report> {
        self.run_each(|_, batch, made| work(batch, made), deliver)
    }

    /// The same, where `work` has each plan's index and batch in turn.
    pub fn run_each<T: Default + Send>(
        self,
        work: impl Fn(usize, &mut Batch, &mut T) -> Result<()> + Sync,
        mut deliver: impl FnMut(&mut Worked<T>, &Report) -> Result<()> + Send,
    ) -> Result<Report> {
        let Self { source, plans, control, chunk_bytes, keeps_carry } = self;
        let turns: &Vec<[Turns<Carry>; Step::COUNT]> = &plans.iter().map(|_| Default::default()).collect();
        let (plan, work, mut report) = (&plans[0], &work, Report::default());
        let worker = || {
            let mut all: Vec<Rows> =
                plans.iter().map(|plan| Rows::with_speed(plan, control.is_fast)).collect();
            let mut other = Batch::default();
            move |chunk: &Chunk, ticket: Ticket, worked: &mut Worked<T>| {
                (worked.next, worked.rows_of_others) = (Some(chunk.next), 0);
                let copy = keeps_carry.then_some(&mut worked.carry);
                all[0].of_chunk(chunk, &mut worked.batch, &mut InTurn { turns: &turns[0], ticket, copy });
                work(0, &mut worked.batch, &mut worked.made)?;
                for (index, rows) in all.iter_mut().enumerate().skip(1) {
                    rows.of_chunk(
                        chunk,
                        &mut other,
                        &mut InTurn { turns: &turns[index], ticket, copy: None },
                    );
                    work(index, &mut other, &mut worked.made)?;
                    worked.take_lines(&mut other);
                }
                Ok(())
            }
        };
        let width = |plan: &Plan| plan.first_cell_of(plan.subsplits.len()).max(plan.shape.output.len());
        let width = plans.iter().map(width).max().unwrap_or(1);
        let chunks = source.chunks(Place::START, chunk_bytes, plan.layout.lines.skip_last);
        let is_small = source.is_complete() && source.len() <= chunk_bytes as u64;
        let threads = if is_small { 1 } else { control.threads };
        pipeline::run(chunks.of_at_most(CELLS_AT_ONCE / width), threads, control, worker, |worked| {
            report.add(plan, &worked.batch);
            report.rows += worked.rows_of_others as u64;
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
