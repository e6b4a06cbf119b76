//! Which tables a batch run writes, and to which files: one, or one for each record type.

use super::args::Args;
use crate::detect::Settled;
use crate::files::{paths_by_type, plans_of};
use crate::layout::{Format, Layout, Writing};
use crate::message::{listed, usage};
use crate::source::Source;
use crate::split::Plan;
use anyhow::Result;
use std::path::PathBuf;

pub fn plans(args: &Args, source: &Source, settled: &Settled) -> Result<Vec<Plan>> {
    let Layout { records, writing, .. } = &settled.layout;
    if !records.has_types() || !records.r#type.is_empty() {
        return plans_of(source, settled, [&records.r#type[..]]);
    }
    let has_pattern = args.output.as_deref().and_then(|path| paths_by_type(path, records)).is_some();
    let has_room = has_pattern || writing.format() == Format::Xlsx;
    if records.types.len() > 1 && !(has_room && args.writes_data()) {
        let codes = listed(records.types.iter().map(|it| crate::text::excerpt(&it.code)), ", ");
        usage!(
            "the record types are {codes}; choose one with --type, or write them all with -o 'out-{{type}}.csv' or -o out.xlsx"
        );
    }
    plans_of(source, settled, records.types.iter().map(|it| std::slice::from_ref(&it.code)))
}

/// An empty input has no columns for the options to name, and gives no text.
pub fn plan_of_nothing(source: &Source, settled: &Settled) -> Result<Plan> {
    let to = settled.layout.writing.to.filter(|&format| format == Format::Xlsx);
    Plan::new(
        &Layout { writing: Writing { to, ..Writing::default() }, ..Layout::default() },
        &settled.sample,
        source.encoding,
    )
}

/// The file of each plan, if the output's name has a place for its type.
pub fn paths(args: &Args, plans: &[Plan]) -> Option<Vec<PathBuf>> {
    let all = paths_by_type(args.output.as_deref()?, &plans[0].layout.records)?;
    plans.iter().map(|plan| Some(all[*plan.layout.records.written_types().last()?].clone())).collect()
}
