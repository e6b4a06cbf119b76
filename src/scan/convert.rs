//! The pass that converts and checks every line.

use super::{Control, Report, each_row, pipeline};
use crate::layout::{Format, Writing};
use crate::output::{Delimited, Encoder, Workbook, is_typed};
use crate::source::{Chunk, Line, Place, Source};
use crate::split::{Cells, Flag, Outcome, Plan, Rows, Sink, Tuned, Workspace};
use crate::text::number::Number;
use anyhow::{Context, Result};
use std::io::Write;

type Out<'a> = &'a mut (dyn Write + Send);

/// Writes the table to `out`, and every line left out or flagged to `rejects`.
pub fn convert(
    source: &Source,
    plan: &Plan,
    out: Out,
    mut rejects: Option<Out>,
    control: &Control,
) -> Result<Report> {
    let mut types = Types::new(plan);
    if is_typed(&plan.layout.writing) {
        source.spool_whole()?;
        each_row(source, plan, control, &mut types, |_| {})?;
    }
    let encoder = Encoder::new(plan, &types.numeric())?;
    let is_workbook = plan.layout.writing.format() == Format::Xlsx;
    if let Some(rejects) = &mut rejects {
        rejects.write_all(b"line,reason,text\n")?;
    }
    let (mut report, mut beginning) = (Report::default(), Vec::new());
    let header_line = plan.layout.table.as_ref().map_or(1, |table| table.first_line.max(1));
    if let Some(flag) = encoder.begin(&mut beginning).with_context(|| format!("line {header_line}"))? {
        report.flag(header_line, &flag);
    }
    run(source, plan, &encoder, rejects.is_some(), control, |batch, _, _| {
        if !is_workbook {
            out.write_all(&std::mem::take(&mut beginning))?;
            out.write_all(&batch.out)?;
        }
        rejects.iter_mut().try_for_each(|rejects| rejects.write_all(&batch.rejects))?;
        report.absorb(std::mem::take(&mut batch.report));
        Ok(())
    })?;
    if is_workbook {
        let mut workbook = Workbook::new(plan.header().as_ref(), types.numeric(), report.rows)?;
        each_row(source, plan, control, &mut workbook, |_| {})?;
        workbook.finish(out)?;
    }
    Ok(report)
}

/// What the check found in one chunk.
pub struct Checkpoint<'a> {
    pub report: Report,
    pub flagged: &'a [Place],
    pub next: Place,
    /// The state of the rows at `next`, if any carries over lines.
    pub rows: Option<&'a Rows>,
}

/// Converts without writing, and tells what was found chunk by chunk.
pub fn check(
    source: &Source,
    plan: &Plan,
    control: &Control,
    mut found: impl FnMut(Checkpoint) + Send,
) -> Result<()> {
    run(source, plan, &Encoder::new(plan, &[])?, false, control, |batch, rows, chunk| {
        let (report, rows) = (std::mem::take(&mut batch.report), plan.carries_state().then_some(rows));
        found(Checkpoint { report, flagged: &batch.flagged, next: chunk.next, rows });
        Ok(())
    })
}

fn run(
    source: &Source,
    plan: &Plan,
    encoder: &Encoder,
    lists_rejects: bool,
    control: &Control,
    mut deliver: impl FnMut(&mut Batch, &Rows, &Chunk) -> Result<()> + Send,
) -> Result<()> {
    let tuned = Tuned::new(plan, encoder).filter(|_| control.tuned);
    let is_small = source.is_complete() && source.len() <= control.chunk_bytes as u64;
    let worker = || Worker {
        // A regex keeps one cache for its first thread, and makes the others queue.
        plan: plan.clone(),
        rows: Rows::default(),
        workspace: Workspace::default(),
        batch: Batch {
            encoder,
            rejects_writer: lists_rejects.then(|| {
                Delimited::new(&Writing {
                    spreadsheet: plan.layout.writing.spreadsheet,
                    ..Writing::default()
                })
            }),
            out: Vec::new(),
            rejects: Vec::new(),
            flagged: Vec::new(),
            report: Report::default(),
        },
    };
    pipeline::run(
        source.chunks(Place::START, control.chunk_bytes, plan.layout.lines.skip_last),
        if plan.carries_state() || is_small { 1 } else { control.threads },
        control,
        worker,
        |worker, chunk| worker.convert(chunk, tuned.as_ref()),
        |worker, chunk| deliver(&mut worker.batch, &worker.rows, chunk),
    )?;
    source.input.has_grown().map(drop)
}

struct Worker<'a> {
    plan: Plan,
    rows: Rows,
    workspace: Workspace,
    batch: Batch<'a>,
}

impl Worker<'_> {
    fn convert(&mut self, chunk: &Chunk, tuned: Option<&Tuned>) -> Result<()> {
        let Self { plan, rows, workspace, batch } = self;
        batch.out.clear();
        batch.rejects.clear();
        batch.flagged.clear();
        if let Some(tuned) = tuned {
            tuned.prepare(chunk, workspace);
        }
        let mut place = chunk.place;
        loop {
            if let Some(tuned) = tuned {
                let stopped = tuned.convert(plan, chunk, workspace, place, &mut batch.out);
                batch.report.rows += stopped.number - place.number;
                place = stopped;
            }
            let Some(line) = chunk.line_at(place, plan.encoding) else { break };
            rows.feed(plan, &line, batch)?;
            place = line.next_place();
        }
        if chunk.is_last { rows.flush(plan, batch) } else { Ok(()) }
    }
}

/// The results of one chunk.
struct Batch<'a> {
    encoder: &'a Encoder,
    rejects_writer: Option<Delimited>,
    out: Vec<u8>,
    rejects: Vec<u8>,
    flagged: Vec<Place>,
    report: Report,
}

impl Sink for Batch<'_> {
    fn row(&mut self, line: &Line, cells: &Cells) -> Result<Option<Flag>> {
        self.report.rows += 1;
        self.encoder.row(cells, &mut self.out).with_context(|| format!("line {}", line.place.number))
    }

    fn line(&mut self, line: &Line, outcome: Outcome) {
        self.report.add(line, &outcome);
        self.flagged.extend(outcome.flag.as_ref().map(|_| line.place));
        if let Some(writer) = &self.rejects_writer
            && let Some(reason) =
                outcome.role.reason().map(str::to_owned).or(outcome.flag.as_ref().map(Flag::reason))
        {
            // Quoting where necessary cannot fail.
            let _ = writer.row(
                &Cells::from_iter([&line.place.number.to_string(), &reason, &*line.text]),
                &mut self.rejects,
            );
            self.rejects.push(b'\n');
        }
    }
}

impl Sink for Workbook {
    fn row(&mut self, line: &Line, cells: &Cells) -> Result<Option<Flag>> {
        Workbook::row(self, cells).map(|()| None).with_context(|| format!("line {}", line.place.number))
    }
}

/// Finds the columns that can be written as numbers: `None` while a column has been empty.
pub struct Types(Vec<Option<bool>>);

impl Types {
    pub fn new(plan: &Plan) -> Self {
        Self(vec![None; plan.shape.output.len()])
    }

    pub fn numeric(&self) -> Vec<bool> {
        self.0.iter().map(|numeric| *numeric == Some(true)).collect()
    }
}

impl Sink for Types {
    fn row(&mut self, _: &Line, cells: &Cells) -> Result<Option<Flag>> {
        for (numeric, cell) in self
            .0
            .iter_mut()
            .zip(cells.iter())
            .filter(|(numeric, cell)| **numeric != Some(false) && !cell.is_empty())
        {
            *numeric = Some(Number::parse(cell.as_bytes()).is_some_and(Number::is_lossless));
        }
        Ok(None)
    }
}
