//! The names that the heading lines give to fields and cells.

use super::cutter::{Cutter, Scratch};
use super::parts::Part;
use crate::batch::Cells;
use crate::layout::{Layout, Origin, Wrap};
use crate::text::{is_bar, is_box_drawing};

/// The cells of heading line `index`.
pub fn cut_heading(
    layout: &Layout,
    cutter: &Cutter,
    line: &str,
    index: usize,
    scratch: &mut Scratch,
) -> Cells {
    let mark = layout.table.as_ref().and_then(|table| table.heading_mark.as_deref());
    let unmarked = mark.filter(|mark| !is_drawing(mark)).and_then(|mark| without_mark(line, mark));
    let (line, mut cells, split) = (unmarked.as_deref().unwrap_or(line), Cells::default(), &layout.split);
    let apart = split.separated().and_then(|separated| separated.headings.as_ref());
    match split.positions().or(apart.filter(|positions| positions.cuts.len() + 1 == split.field_count())) {
        Some(positions) => {
            cutter.divide_heading(line, positions, index, scratch);
            scratch.spans.iter().for_each(|span| cells.push(line[span.clone()].trim()));
        }
        None => _ = cutter.cut(line, scratch, &mut cells),
    }
    match mark.filter(|mark| is_drawing(mark)) {
        Some(mark) => cells.iter().map(|heading| heading.trim_matches(|c| draws(c, mark))).collect(),
        None => cells,
    }
}

/// These marks say that the headings stand between bars, or inside a rule.
fn is_drawing(mark: &str) -> bool {
    matches!(mark, "|" | "-")
}

fn draws(c: char, mark: &str) -> bool {
    c.is_whitespace() || is_bar(c) || is_box_drawing(c) || (mark == "-" && "-=_+".contains(c))
}

/// The line with blanks in place of a comment mark that stands alone at its start.
fn without_mark(line: &str, mark: &str) -> Option<String> {
    let rest = line.trim_start().strip_prefix(mark).filter(|rest| rest.starts_with(char::is_whitespace))?;
    Some(format!("{}{}{rest}", &line[..line.len() - rest.len() - mark.len()], " ".repeat(mark.len())))
}

/// The heading of each field of part number `index`.
pub fn of_part(layout: &Layout, part: &Part, index: usize) -> Vec<String> {
    let cut =
        |line: &str| part.cutter.cells(line).0.iter().map(|heading| heading.trim().to_owned()).collect();
    let has_line_each = layout.records.lines == Some(layout.headings().len());
    let mut headings: Vec<String> = match part.origin {
        Origin::Type(index) => layout.records.types[index].names.clone(),
        _ if has_line_each => cut(&layout.headings()[index]),
        Origin::First => stacked(layout, &part.cutter),
        Origin::Piece(piece) if layout.wrap() == Wrap::Folded => cut(&layout.pieces()[piece].heading),
        Origin::Piece(_) | Origin::LaterLine(_) => Vec::new(),
    };
    headings.resize(part.count, String::new());
    // A backslash says that the table goes on in another block.
    if let Some(last) = headings.last_mut().filter(|_| layout.wrap() == Wrap::Folded) {
        last.truncate(last.trim_end_matches([' ', '\\']).len());
    }
    headings
}

/// The headings of a table's first line. Stacked ones are joined with a space.
fn stacked(layout: &Layout, cutter: &Cutter) -> Vec<String> {
    let mut headings = vec![String::new(); layout.split.field_count()];
    for (index, line) in layout.headings().iter().filter(|_| !layout.lines.all).enumerate() {
        let cells = cut_heading(layout, cutter, line, index, &mut Scratch::default());
        for (heading, part) in headings.iter_mut().zip(cells.iter()).filter(|(_, part)| !part.is_empty()) {
            heading.push_str(if heading.is_empty() { "" } else { " " });
            heading.push_str(part);
        }
    }
    headings
}

/// The heading of each cell, once fields have been divided further.
pub fn of_cells(field_headings: Vec<String>, subsplits: &[Option<(String, usize)>]) -> Vec<String> {
    let divided = |(heading, subsplit): (String, &Option<(String, usize)>)| match subsplit {
        None => vec![heading],
        Some((separator, parts)) if heading.split(separator.as_str()).count() == *parts => {
            heading.split(separator.as_str()).map(|part| part.trim().to_owned()).collect()
        }
        Some((_, parts)) if heading.is_empty() => vec![heading; *parts],
        Some((_, parts)) => (1..=*parts).map(|part| format!("{heading} {part}")).collect(),
    };
    field_headings.into_iter().zip(subsplits).flat_map(divided).collect()
}
