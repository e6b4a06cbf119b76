//! Holds a structure that was found against the flat table that it would replace.

use super::page::Page;
use super::{LINES_FOR_AN_OFFER, report};
use crate::batch::{Batch, BatchLine, Role};
use crate::detect::Settled;
use crate::rows::{Carry, Rows};
use std::collections::HashSet;

/// The first lines of the page as `settled` reads them.
pub fn head_under(page: &Page, settled: &Settled) -> Option<Batch> {
    let own = Settled { layout: settled.layout.clone(), sample: page.sample.clone(), ..Settled::default() };
    let lines = page.sample.lines.iter().take(LINES_FOR_AN_OFFER);
    Some(Rows::new(&report::plan_of(&own, page).ok()?).of_lines(lines, true, &mut Carry::default()))
}

/// Whether most lines that `found` calls headings or parts of a record are faultless rows of a wide table with one
/// line of headings, or are that line. Then what seemed structure is only variety among the rows or the pages.
pub fn takes_whole_rows(page: &Page, flat: &Settled, found: &Settled) -> bool {
    const WIDE: usize = 5;
    let is_open_to_doubt = found.layout.records.lines.is_some() || !found.layout.records.groups.is_empty();
    if !is_open_to_doubt || flat.layout.headings().len() != 1 || flat.layout.split.field_count() < WIDE {
        return false;
    }
    let (Some(before), Some(after)) = (head_under(page, flat), head_under(page, found)) else { return false };
    let is_taken = |line: &&BatchLine| matches!(line.role, Role::Group | Role::Continuation);
    let taken: HashSet<u64> = after.lines.iter().filter(is_taken).map(|line| line.place.offset).collect();
    let heading = &flat.layout.headings()[0];
    let names_each_column = heading.split_whitespace().count() >= before.width
        && !heading.contains(|c: char| c == ':' || c.is_numeric());
    let is_heading = |line: &BatchLine| line.role == Role::Group && after.text.str(line.text) == heading;
    if names_each_column && after.lines.iter().any(is_heading) {
        return true;
    }
    let is_whole = |&row: &usize| {
        let (line, filled) =
            (before.line_of(row), before.row_text(row).filter(|cell| !cell.is_empty()).count());
        taken.contains(&line.place.offset) && line.flag.is_none() && filled >= WIDE.max(before.width / 2)
    };
    (0..before.rows.len()).filter(is_whole).count() * 10 > taken.len() * 9
}
