//! Takes input after input, and writes the rows of each under one header for each table.

use super::control::Control;
use super::pass::Pass;
use super::report::Report;
use crate::batch::{Batch, Buffer, Cells, Slice};
use crate::finding::Flag;
use crate::layout::Format;
use crate::output::{ColumnType, Encoded, Encoder, Rejects, SheetRows, Types, Workbook, safe_names};
use crate::source::Source;
use crate::split::Plan;
use anyhow::{Context, Result};
use std::io::Write;

pub type Out<'a> = &'a mut (dyn Write + Send);

pub struct Outputs<'a> {
    /// One for each plan, or one for all if it is a workbook with a sheet for each.
    pub tables: Vec<Out<'a>>,
    pub rejects: Option<Out<'a>>,
}

/// One chunk's share of a table.
#[derive(Default)]
struct Piece {
    encoded: Encoded,
    for_sheet: SheetRows,
    spare: Vec<Slice>,
}

/// What has been delivered, and where the rest goes.
struct Sink<'a> {
    outputs: Outputs<'a>,
    /// What is still to be written before each table's first row.
    beginnings: Vec<String>,
    /// One for each output, if they are workbooks.
    workbooks: Vec<Workbook>,
    rejected: Buffer,
}

pub struct Writer<'a> {
    encoders: Vec<Encoder>,
    lister: Rejects,
    has_files: bool,
    /// With the number of their line, until the first input's report takes them.
    header_flags: Vec<(u64, Flag)>,
    sink: Sink<'a>,
}

/// The header and types of the columns that are written, with the column of file names in front.
fn columns_of(plan: &Plan, types: &Types) -> (Option<Cells>, Vec<ColumnType>) {
    let (header, mut columns) = (plan.header(), types.of_columns(plan));
    let Some(name) = &plan.layout.writing.file_column else { return (header, columns) };
    columns.insert(0, ColumnType::Text);
    // Other formats have no header where the input has none, but JSON always has keys.
    let numbered = || plan.shape.output.iter().map(|index| format!("column{}", index + 1)).collect::<Cells>();
    let header = header.or_else(|| (plan.layout.writing.format() == Format::Jsonl).then(numbered));
    (header.map(|header| [name.as_str()].into_iter().chain(header.iter()).collect()), columns)
}

fn put_in_front(name: &str, batch: &mut Batch, spare: &mut Vec<Slice>) {
    let name = batch.text.push(name.as_bytes());
    batch.rebuild(batch.width + 1, spare, |cells, row, _, _| {
        row[0] = name;
        row[1..].copy_from_slice(cells);
    });
}

impl<'a> Writer<'a> {
    /// `has_files` says that the rejects are to name each line's file.
    pub fn new(plans: &[Plan], types: &[Types], mut outputs: Outputs<'a>, has_files: bool) -> Result<Self> {
        let writing = &plans[0].layout.writing;
        let books = if writing.format() == Format::Xlsx { outputs.tables.len() } else { 0 };
        let mut workbooks: Vec<Workbook> = (0..books).map(|_| Workbook::default()).collect();
        let (mut encoders, mut beginnings, mut header_flags) = (Vec::new(), Vec::new(), Vec::new());
        let codes = plans.iter().map(|plan| plan.layout.records.r#type.last().map_or("", String::as_str));
        for (index, ((plan, types), sheet)) in plans.iter().zip(types).zip(safe_names(codes)).enumerate() {
            let (header, columns) = columns_of(plan, types);
            let encoder = Encoder::new(writing, header.clone(), columns.len(), &columns)?;
            let line = plan.layout.table.as_ref().map_or(1, |table| table.first_line.max(1));
            let (beginning, flag) = encoder.beginning().with_context(|| format!("line {line}"))?;
            if let Some(workbook) = workbooks.get_mut(index % books.max(1)) {
                workbook.add_sheet(
                    (plans.len() > 1).then_some(&sheet),
                    header.as_ref(),
                    columns,
                    types.rows(),
                )?;
            }
            encoders.push(encoder);
            beginnings.push(beginning);
            header_flags.extend(flag.map(|flag| (line, flag)));
        }
        outputs.rejects.iter_mut().try_for_each(|rejects| rejects.write_all(Rejects::header(has_files)))?;
        let sink = Sink { outputs, beginnings, workbooks, rejected: Buffer::default() };
        Ok(Self { encoders, lister: Rejects::new(writing), has_files, header_flags, sink })
    }

    /// Writes the rows of one input. Its plans give the same columns as those that the writer was made for.
    pub fn add(&mut self, source: &Source, plans: &[Plan], control: &Control) -> Result<Report> {
        let Self { encoders, lister, has_files, sink, .. } = self;
        let (name, is_workbook) = (source.input.name.as_str(), !sink.workbooks.is_empty());
        let mut report = Pass::of_plans(source, plans, control).run_each(
            |index, batch, pieces: &mut Vec<Piece>| {
                pieces.resize_with(plans.len(), Piece::default);
                let piece = &mut pieces[index];
                if plans[index].layout.writing.file_column.is_some() {
                    put_in_front(name, batch, &mut piece.spare);
                }
                if is_workbook {
                    piece.for_sheet = SheetRows::of(batch);
                    return Ok(());
                }
                encoders[index].rows(batch, &mut piece.encoded)
            },
            |worked, _| {
                worked.made.iter().enumerate().try_for_each(|(index, piece)| sink.deliver(index, piece))?;
                let Some(rejects) = &mut sink.outputs.rejects else { return Ok(()) };
                lister.list(&worked.batch, has_files.then_some(name), &mut sink.rejected)?;
                Ok(rejects.write_all(sink.rejected.bytes())?)
            },
        )?;
        self.header_flags.drain(..).for_each(|(line, flag)| report.flag_header(line, &flag));
        Ok(report)
    }

    pub fn finish(self) -> Result<()> {
        let Sink { workbooks, outputs, .. } = self.sink;
        workbooks.into_iter().zip(outputs.tables).try_for_each(|(workbook, out)| workbook.finish(out))
    }
}

impl Sink<'_> {
    fn deliver(&mut self, table: usize, piece: &Piece) -> Result<()> {
        match &mut self.workbooks[..] {
            [] => {
                let out = &mut self.outputs.tables[table];
                out.write_all(std::mem::take(&mut self.beginnings[table]).as_bytes())?;
                Ok(out.write_all(piece.encoded.bytes.bytes())?)
            }
            [shared] => shared.add_rows(table, &piece.for_sheet),
            each => each[table].add_rows(0, &piece.for_sheet),
        }
    }
}
