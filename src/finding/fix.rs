//! The edit that would mend a finding.

use super::LineRuns;
use crate::layout::{Layout, Setting, Split, Table};
use crate::message::Message;
use anyhow::{Context, Result};
use std::collections::BTreeSet;

#[derive(Clone, Debug, PartialEq)]
pub enum Fix {
    /// An option with its values, as [`Setting::apply`] takes them.
    Set(Setting, Vec<String>),
    /// Removes the cut at this position, or adds one.
    ToggleCut(usize),
    LeaveOut(Vec<u64>),
    PutBack(Vec<u64>),
    /// Makes every cut exact, so that no row is repaired.
    RejectRepairs,
    /// Another reading of the same input, with what is different about it, such as "with line 3 as the header".
    Adopt {
        name: String,
        table: Box<Table>,
        split: Box<Split>,
    },
    /// A description of the input, in place of all that was detected, and what is to be said once it is taken.
    Describe(Box<Layout>, Vec<Message>),
}

impl Fix {
    /// What it would do to `layout`, as an order that names no option and no key.
    pub fn text(&self, layout: &Layout) -> String {
        let runs = |lines: &[u64]| LineRuns::from_iter(lines.iter().copied());
        match self {
            Self::Set(Setting::Flatten, _) => "give one flat row a record".into(),
            Self::Set(Setting::Spreadsheet, _) => "write such cells as text, for a spreadsheet".into(),
            Self::Set(Setting::Table, number) => format!("take table {}", number.concat()),
            Self::Set(setting, values) => {
                let name = setting.name().replace('-', " ");
                match (&values[..], setting.is_switch()) {
                    ([], _) => format!("turn {name} off"),
                    (_, true) => format!("turn {name} on"),
                    _ => format!("set {name} to {}", values.join(" and ")),
                }
            }
            Self::ToggleCut(cut) if layout.split.cuts().contains(cut) => {
                format!("remove the boundary at {cut}")
            }
            Self::ToggleCut(cut) => format!("add a boundary at {cut}"),
            Self::LeaveOut(lines) => format!("leave out {}", runs(lines)),
            Self::PutBack(lines) => format!("put back {}", runs(lines)),
            Self::RejectRepairs => "cut at the boundaries as they stand".into(),
            Self::Adopt { name, .. } => format!("read it {name}"),
            Self::Describe(..) => "use these names and positions".into(),
        }
    }

    /// Afterwards, the table may have to be found again: see [`Setting::steers_detection`].
    pub fn apply(&self, layout: &mut Layout) -> Result<()> {
        const NOT_POSITIONS: &str = "these lines are not cut at positions";
        let lines = &mut layout.lines;
        match self {
            Self::Set(setting, values) => setting.apply(values, layout)?,
            Self::ToggleCut(cut) => _ = layout.split.positions_mut().context(NOT_POSITIONS)?.toggle_cut(*cut),
            Self::LeaveOut(numbers) => single_out(numbers, &mut lines.leave_out, &mut lines.put_back),
            Self::PutBack(numbers) => single_out(numbers, &mut lines.put_back, &mut lines.leave_out),
            Self::RejectRepairs => layout.split.positions_mut().context(NOT_POSITIONS)?.flexible.clear(),
            Self::Adopt { table, split, .. } => {
                if layout.table.as_ref().is_none_or(|own| own.headings != table.headings) {
                    lines.header = Some(!table.headings.is_empty());
                }
                (layout.table, layout.split) = (Some(Table::clone(table)), Split::clone(split));
            }
            Self::Describe(described, _) => {
                let (encoding, writing) = (layout.reading.encoding.take(), layout.writing.clone());
                *layout = Layout { writing, ..Layout::clone(described) };
                layout.reading.encoding = layout.reading.encoding.take().or(encoding);
            }
        }
        layout.chosen.line_numbers |= matches!(self, Self::LeaveOut(_) | Self::PutBack(_));
        Ok(())
    }

    /// Whether the user has already said, one way or the other, what it would say.
    pub fn is_decided(&self, layout: &Layout) -> bool {
        let is_named =
            |number| layout.lines.leave_out.contains(number) || layout.lines.put_back.contains(number);
        match self {
            Self::LeaveOut(lines) | Self::PutBack(lines) => {
                layout.chosen.line_numbers && lines.iter().all(is_named)
            }
            Self::Set(setting, values) => setting.values(layout) == *values,
            _ => false,
        }
    }
}

/// A line that was named for the opposite only loses that mention.
fn single_out(numbers: &[u64], named: &mut BTreeSet<u64>, opposite: &mut BTreeSet<u64>) {
    named.extend(numbers.iter().filter(|number| !opposite.remove(number)));
}
