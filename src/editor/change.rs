//! What an edit did, in words, from the documents before and after it. So no command has to say it itself.

use super::document::Document;
use super::facts;
use crate::finding::LineRuns;
use crate::layout::{Layout, Setting, Shape, Wrap};
use crate::message::{counted, listed};
use crate::split::row_sketches;
use crate::text::{cuts_word, excerpt, is_letter};
use clap::ValueEnum;
use std::collections::BTreeSet;

pub fn described(old: &Document, new: &Document) -> String {
    let (before, after) = (old.layout(), new.layout());
    if let Some(said) = records(before, after) {
        return format!("{said}: {}", new.size());
    }
    let of_lines = setting(before, after, Setting::steers_detection)
        .or_else(|| header(before, after))
        .or_else(|| single_lines(before, after))
        .or_else(|| extent(before, after));
    if let Some(said) = of_lines.is_none().then(|| pieces(before, after)).flatten() {
        return said;
    }
    let changes: Vec<String> = of_lines.into_iter().chain(split(old, new)).collect();
    if !changes.is_empty() {
        return changes.join(", and ");
    }
    let divides = (before.columns.split != after.columns.split).then(|| {
        let is_more = new.plan.shape.columns.len() > old.plan.shape.columns.len();
        let what = if is_more { "divided the column" } else { "made the column whole" };
        format!("{what}, which gives {}", counted(new.plan.shape.columns.len() as u64, "column"))
    });
    divides
        .or_else(|| columns(&old.plan.shape, &new.plan.shape))
        .or_else(|| setting(before, after, |_| true))
        .unwrap_or_else(|| "changed the layout".into())
}

/// What the user may not have meant. It is said once, with the edit.
pub fn caution(old: &Document, new: &Document) -> Option<String> {
    let has_settings = |document: &Document| document.layout().columns != Default::default();
    if has_settings(old) && !has_settings(new) && old.layout().split != new.layout().split {
        return Some("what was set on the columns no longer applies".into());
    }
    let (before, positions) = (old.layout().split.cuts(), new.layout().split.positions()?);
    let [placed] = only_in(&positions.exact_cuts(), before)[..] else { return None };
    let is_mostly_ink = |position: usize| new.density(0).get(position).is_some_and(|&share| share > 0.5);
    if !is_mostly_ink(placed - 1) || !is_mostly_ink(placed) {
        return None;
    }
    let rows = row_sketches(&new.sample, &new.plan.roles, new.plan.measure, &positions.borders);
    // Where letters meet digits, two codes may well touch.
    let cuts_run =
        |row: &[u8], cut: usize| cuts_word(row, cut) && is_letter(row[cut - 1]) == is_letter(row[cut]);
    let cuts_most = |cut: usize| rows.iter().filter(|row| cuts_run(row, cut)).count() * 2 > rows.len();
    // Where a boundary already does so, the records are packed, or the user has been told.
    (cuts_most(placed) && !before.iter().any(|&cut| cuts_most(cut)))
        .then(|| "it cuts a word in most rows".into())
}

fn only_in(these: &[usize], others: &[usize]) -> Vec<usize> {
    these.iter().copied().filter(|cut| others.binary_search(cut).is_err()).collect()
}

fn split(old: &Document, new: &Document) -> Option<String> {
    let differs = |&part: &usize| old.split_of(part).by != new.split_of(part).by;
    let part = (0..old.plan.parts.len().min(new.plan.parts.len())).find(differs)?;
    let (before, after) = (old.split_of(part), new.split_of(part));
    let columns = counted(new.plan.shape.columns.len() as u64, "column");
    if !before.is_positional() || !after.is_positional() {
        return Some(format!("{} into {columns}", facts::splitting(after)));
    }
    let (before, after) = (before.boundaries(), after.boundaries());
    Some(match (&only_in(&before, &after)[..], &only_in(&after, &before)[..]) {
        ([], []) => return None,
        ([], [added]) => format!("added a boundary at {added}"),
        ([removed], []) => format!("removed the boundary at {removed}"),
        ([from], [to]) => format!("moved the boundary from {from} to {to}"),
        (removed, []) => format!("removed {} boundaries", removed.len()),
        _ => format!("set the boundaries for {columns}"),
    })
}

fn records(old: &Layout, new: &Layout) -> Option<String> {
    let (before, after) = (&old.records, &new.records);
    let codes = listed(after.written_types().iter().map(|&index| &after.types[index].code), " then ");
    let gained = [
        (after.groups.len() > before.groups.len(), "put the groups in front".to_owned()),
        (after.totals.len() > before.totals.len(), "left out the totals".into()),
        (
            after.keys.len() + after.keys_in_total.len() > before.keys.len() + before.keys_in_total.len(),
            "filled in the keys".into(),
        ),
        (after.lines > before.lines, format!("made one row of {} lines", after.lines.unwrap_or(1))),
        (new.wrap() != old.wrap() && new.wrap() != Wrap::None, "made one row of each record's lines".into()),
        (
            after.has_types() && (&after.r#type, after.type_at) != (&before.r#type, before.type_at),
            format!("took the fields of type {codes}"),
        ),
    ];
    Some(listed(gained.into_iter().filter(|(is_new, _)| *is_new).map(|(_, words)| words), ", "))
        .filter(|said| !said.is_empty())
}

fn header(old: &Layout, new: &Layout) -> Option<String> {
    (old.headings() != new.headings()).then(|| match facts::header_lines(new) {
        Some(lines) => format!("made {lines} the header"),
        None => "turned the header off".into(),
    })
}

fn single_lines(old: &Layout, new: &Layout) -> Option<String> {
    let (old, new) = (&old.lines, &new.lines);
    let moved = |verb: &str, named: BTreeSet<u64>, unnamed: BTreeSet<u64>| {
        let lines: LineRuns = named.union(&unnamed).copied().collect();
        (lines.count() > 0).then(|| format!("{verb} {lines}"))
    };
    moved("left out", &new.leave_out - &old.leave_out, &old.put_back - &new.put_back)
        .or_else(|| moved("put back", &new.put_back - &old.put_back, &old.leave_out - &new.leave_out))
}

fn extent(old: &Layout, new: &Layout) -> Option<String> {
    let (old, new) = old.table.as_ref().zip(new.table.as_ref())?;
    if old.first_row != new.first_row {
        return Some(format!("started the rows at line {}", new.first_row));
    }
    (old.last_line != new.last_line).then(|| match new.last_line {
        Some(last) => format!("ended the rows at line {last}"),
        None => "let the rows run to the end".into(),
    })
}

fn pieces(old: &Layout, new: &Layout) -> Option<String> {
    let only_in = |these: &Layout, others: &Layout| {
        let mut starts = these.pieces().iter().map(|piece| piece.first_line);
        starts.find(|&start| others.pieces().iter().all(|other| other.first_line != start))
    };
    (old.split == new.split).then_some(())?;
    let added =
        only_in(new, old).map(|line| format!("gave the rows from line {line} on their own boundaries"));
    added.or(only_in(old, new).map(|line| format!("gave the rows from line {line} on the boundaries above")))
}

fn columns(old: &Shape, new: &Shape) -> Option<String> {
    let numbers = |columns: &[usize]| {
        let plural = if columns.len() == 1 { "" } else { "s" };
        format!("column{plural} {}", listed(columns.iter().map(|index| index + 1), ", "))
    };
    let pairs = || old.columns.iter().zip(&new.columns).zip(1usize..);
    if old.columns.len() != new.columns.len() {
        let (_, number) = pairs().find(|((old, new), _)| old.cells != new.cells)?;
        return Some(match old.columns.len().checked_sub(new.columns.len()) {
            Some(fewer) => format!("joined columns {number} to {}", number + fewer),
            None => format!("parted column {number}"),
        });
    }
    let sorted = |shape: &Shape| Vec::from_iter(BTreeSet::from_iter(shape.output.iter().copied()));
    let (out, back) = (only_in(&sorted(old), &sorted(new)), only_in(&sorted(new), &sorted(old)));
    let renamed: Vec<_> = pairs().filter(|((old, new), _)| old.name() != new.name()).collect();
    Some(match renamed[..] {
        [((_, column), number)] => format!("named column {number} {}", excerpt(column.name())),
        [_, ..] => format!("named {}", counted(renamed.len() as u64, "column")),
        [] if !out.is_empty() => format!("left out {}", numbers(&out)),
        [] if !back.is_empty() => format!("put back {}", numbers(&back)),
        [] if old.output != new.output => format!("ordered the {}", numbers(&new.output)),
        [] => match pairs().find(|((old, new), _)| old != new)? {
            ((old, new), number) if old.fill_down != new.fill_down => {
                format!(
                    "{} column {number} from above",
                    if new.fill_down { "filled" } else { "stopped filling" }
                )
            }
            ((old, new), number) if old.filters != new.filters => match new.filters.last() {
                Some(filter) => format!("kept the rows whose column {number} matches {}", excerpt(filter)),
                None => format!("removed the filter on column {number}"),
            },
            ((old, new), _) if old.conversion != new.conversion => {
                let changed = pairs().filter(|((old, new), _)| old.conversion != new.conversion);
                let changed = numbers(&changed.map(|(_, number)| number - 1).collect::<Vec<_>>());
                if new.conversion.is_none() {
                    format!("kept {changed} as written")
                } else {
                    format!("converted {changed}")
                }
            }
            _ => return None,
        },
    })
}

/// The first option among the `wanted` that has another value.
fn setting(old: &Layout, new: &Layout, wanted: fn(Setting) -> bool) -> Option<String> {
    // The header has words of its own, and detection sets the unit by itself.
    let is_told_otherwise = |setting: Setting| {
        matches!(setting, Setting::Header | Setting::NoHeader)
            || (setting == Setting::Unit && !new.chosen.unit)
    };
    let mut settings = Setting::value_variants().iter().copied();
    let setting =
        settings.find(|&it| wanted(it) && !is_told_otherwise(it) && it.values(old) != it.values(new))?;
    let name = setting.name().replace('-', " ");
    Some(match (setting, setting.values(new).last()) {
        (_, None) => format!("turned {name} off"),
        _ if setting.is_switch() => format!("turned {name} on"),
        (Setting::Skip, Some(_)) => format!("started the rows at line {}", new.lines.skip + 1),
        (Setting::Drop, Some(value)) => format!("left out the lines that match \"{value}\""),
        (Setting::Keep, Some(value)) => format!("kept only the lines that match \"{value}\""),
        (_, Some(value)) => format!("set {name} to \"{value}\""),
    })
}
