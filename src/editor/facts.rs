//! What the title says of the table: facts, and never a verdict.

use super::Editor;
use crate::finding::{LineRuns, Remark, What};
use crate::layout::{Layout, Separator, Split, Splitter, choice_name};
use crate::message::{counted, grouped, listed};
use crate::text::Unit;

pub struct Fact {
    pub text: String,
    /// The command that shows or changes it.
    pub command: &'static str,
}

pub(super) fn header_lines(layout: &Layout) -> Option<LineRuns> {
    let table = layout.table.as_ref().filter(|table| !table.headings.is_empty() && !layout.lines.all)?;
    Some((table.first_line..).take(table.headings.len()).collect())
}

/// Such as `split at ;`.
pub(super) fn splitting(split: &Split) -> String {
    let shown = |text: &String| match text.as_str() {
        "\t" => "tabs".into(),
        text if text.contains(char::is_whitespace) => format!("\"{text}\""),
        text => text.to_owned(),
    };
    match &split.by {
        Splitter::Positions(_) => "cut at positions".into(),
        Splitter::Ranges(_) => "cut as described".into(),
        Splitter::Separated(separated) => match &separated.at {
            Separator::Whitespace => "split at white space".into(),
            Separator::Bars => "split at bars".into(),
            Separator::Pattern(pattern) => format!("split at the pattern {pattern}"),
            at => format!("split at {}", listed(at.texts().iter().flatten().map(shown), " or ")),
        },
    }
}

fn totals(adding_up: u64, all: u64) -> String {
    let of_all = if adding_up == all { String::new() } else { format!("{} of ", grouped(adding_up)) };
    format!("{of_all}{} add{} up", counted(all, "total"), if adding_up == 1 { "s" } else { "" })
}

impl Editor {
    /// The most telling first, since a narrow title has no room for the last.
    pub fn facts(&self) -> Vec<Fact> {
        let (document, version) = (&self.document, &self.document.version);
        let so_far = |count: u64, noun: &str| {
            counted(count, noun).replacen(' ', if self.tally.is_whole { " " } else { "+ " }, 1)
        };
        let without = if document.plan.header().is_some() { "names given" } else { "no header" };
        let header = header_lines(self.layout()).map_or(without.into(), |lines| format!("header on {lines}"));
        let tables = (version.tables.len() > 1)
            .then(|| format!("table {} of {}", version.table + 1, version.tables.len()));
        let records = &self.layout().records;
        let written = listed(records.written_types().iter().map(|&index| &records.types[index].code), "+");
        let tables = records
            .has_types()
            .then(|| format!("type {written} of {}", counted(records.types.len() as u64, "type")))
            .or(tables);
        let left_out = (self.tally.left_out > 0).then(|| so_far(self.tally.left_out, "line") + " left out");
        let unit = Some(document.plan.measure.unit).filter(|&unit| unit != Unit::Cells);
        let totals = self.tally.findings.iter().find_map(|finding| match finding.what {
            What::Remark(Remark::Totals { adding_up }) => Some(totals(adding_up, finding.lines.count())),
            _ => None,
        });
        let (files, misfits) = (self.paths().len(), self.misfits().len());
        let unfit = if misfits > 0 { format!(" ({misfits} unfit)") } else { String::new() };
        let facts = [
            ((files > 0).then(|| format!("file {} of {files}{unfit}", self.files.shown + 1)), "files"),
            (Some(so_far(self.tally.rows, "row")), "describe"),
            (Some(counted(document.plan.shape.output.len() as u64, "column")), "alternative"),
            (totals, "next-left-out"),
            (tables, "next-table"),
            (Some(header), "headers"),
            (left_out, "next-left-out"),
            (Some(splitting(self.split())), "separators"),
            (unit.map(|unit| format!("by {}", choice_name(unit))), "unit"),
            (Some(document.source.encoding.name()).filter(|name| name != "utf-8"), "encoding"),
        ];
        facts.into_iter().filter_map(|(text, command)| Some(Fact { text: text?, command })).collect()
    }
}
