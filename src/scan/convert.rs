//! The passes that write the table.

use super::control::Control;
use super::pass::Pass;
use super::report::Report;
use crate::batch::Buffer;
use crate::layout::Format;
use crate::output::{Encoded, Encoder, Rejects, Types, Workbook, is_typed};
use crate::source::Source;
use crate::split::Plan;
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
    let (writing, header) = (&plan.layout.writing, plan.header());
    let (types, rows) =
        if is_typed(writing) { survey_types(source, plan, control)? } else { Default::default() };
    let encoder = Encoder::new(writing, header.clone(), plan.shape.output.len(), &types.numeric())?;
    let is_workbook = writing.format() == Format::Xlsx;
    let mut workbook =
        is_workbook.then(|| Workbook::new(header.as_ref(), types.numeric(), rows)).transpose()?;
    let lister = rejects.is_some().then(|| Rejects::new(writing));
    rejects.iter_mut().try_for_each(|rejects| rejects.write_all(Rejects::HEADER))?;
    let header_line = plan.layout.table.as_ref().map_or(1, |table| table.first_line.max(1));
    let (mut beginning, header_flag) = encoder.beginning().with_context(|| format!("line {header_line}"))?;

    let mut report = Pass::new(source, plan, control).run(
        |batch, (encoded, listed): &mut (Encoded, Buffer)| {
            if !is_workbook {
                encoder.rows(batch, encoded)?;
            }
            lister.iter().try_for_each(|lister| lister.list(batch, listed))
        },
        |worked, _| {
            match &mut workbook {
                Some(workbook) => workbook.rows(&worked.batch)?,
                None => {
                    out.write_all(std::mem::take(&mut beginning).as_bytes())?;
                    out.write_all(worked.made.0.bytes.bytes())?;
                }
            }
            Ok(rejects.iter_mut().try_for_each(|rejects| rejects.write_all(worked.made.1.bytes()))?)
        },
    )?;
    header_flag.iter().for_each(|flag| report.flag_header(header_line, flag));
    workbook.map(|workbook| workbook.finish(out)).transpose()?;
    Ok(report)
}

/// Reads the whole input for the types of its columns, and counts its rows.
fn survey_types(source: &Source, plan: &Plan, control: &Control) -> Result<(Types, u64)> {
    source.spool_whole()?;
    let mut all = Types::default();
    let report = Pass::new(source, plan, control).run(
        |batch, types: &mut Types| {
            types.add(batch);
            Ok(())
        },
        |worked, _| {
            all.merge(&worked.made);
            Ok(())
        },
    )?;
    Ok((all, report.rows))
}
