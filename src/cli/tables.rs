//! Which tables a batch run writes, and to which files: one, or one for each record type.

use super::args::Args;
use crate::detect::Settled;
use crate::files::plans_of;
use crate::layout::{Format, Layout, Writing};
use crate::message::{listed, usage};
use crate::output::safe_names;
use crate::source::Source;
use crate::split::Plan;
use anyhow::Result;
use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

const TYPE: &[u8] = b"{type}";

/// What stands before and after each `{type}` in a path.
fn around_type(path: &Path) -> Vec<&[u8]> {
    let (mut rest, mut parts) = (path.as_os_str().as_bytes(), Vec::new());
    while let Some(at) = memchr::memmem::find(rest, TYPE) {
        parts.push(&rest[..at]);
        rest = &rest[at + TYPE.len()..];
    }
    parts.push(rest);
    parts
}

fn pattern(args: &Args) -> Option<Vec<&[u8]>> {
    args.output.as_deref().map(around_type).filter(|parts| parts.len() > 1)
}

pub fn plans(args: &Args, source: &Source, settled: &Settled) -> Result<Vec<Plan>> {
    let Layout { records, writing, .. } = &settled.layout;
    if !records.has_types() || !records.r#type.is_empty() {
        return plans_of(source, settled, [&records.r#type[..]]);
    }
    let has_room = pattern(args).is_some() || writing.format() == Format::Xlsx;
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

/// The file of each plan, if the output's name has a place for its type. A type's name is the same whichever
/// others are written.
pub fn paths(args: &Args, plans: &[Plan]) -> Option<Vec<PathBuf>> {
    let parts = pattern(args).filter(|_| plans[0].layout.records.has_types())?;
    let names = safe_names(plans[0].layout.records.types.iter().map(|it| it.code.as_str()));
    let path = |plan: &Plan| {
        let name = &names[*plan.layout.records.written_types().last()?];
        Some(OsString::from_vec(parts.join(name.as_bytes())).into())
    };
    plans.iter().map(path).collect()
}
