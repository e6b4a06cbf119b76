//! From a frame to the rules by which a layout tells each line's role.

use super::Frame;
use crate::detect::sheet::{Entry, Sheet};
use crate::layout::Table;
use crate::split::likeness;
use std::collections::{BTreeSet, HashSet};

/// More lines than this after a table in a partial sample are not a footer.
const LONGEST_FOOTER: usize = 30;

/// The rules that make exactly the frame's rows the rows, as far as rules can.
pub fn table_of(sheet: &Sheet, frame: &Frame, is_whole: bool) -> Table {
    let header = &sheet.entries[frame.header.clone()];
    let rows = || frame.rows.iter().map(|&row| &sheet.entries[row]);
    let first_row = header.last().map_or(sheet.entries[frame.rows[0]].number(), |last| last.number() + 1);
    let left_out = |lines: std::ops::Range<usize>| {
        let others = lines.filter(|index| frame.rows.binary_search(index).is_err());
        others
            .map(|index| &sheet.entries[index])
            .filter(|entry| !header.iter().any(|it| it.reads_like(entry)))
    };
    let row_marks: HashSet<&str> = rows().filter_map(Entry::comment_mark).collect();
    let comment_mark = |entry: &Entry| entry.comment_mark().filter(|mark| !row_marks.contains(mark));
    let comments: BTreeSet<&str> = left_out(0..sheet.entries.len()).filter_map(comment_mark).collect();
    let uncommented =
        |lines| left_out(lines).filter(|entry| comment_mark(entry).is_none()).collect::<Vec<_>>();
    let (mut inside, mut after) =
        (uncommented(frame.lines()), uncommented(frame.lines().end..sheet.entries.len()));
    if !is_whole && after.len() <= LONGEST_FOOTER {
        inside.append(&mut after);
    }
    let furniture = furniture(&inside, rows());
    let known: HashSet<String> = furniture.iter().map(|text| likeness(text)).collect();
    let end =
        after.into_iter().find(|entry| !known.contains(&likeness(&entry.line.text))).filter(|_| is_whole);
    Table {
        first_line: header.first().map_or(first_row, Entry::number),
        first_row,
        headings: header.iter().map(|entry| entry.line.text.to_string()).collect(),
        last_line: end.map(|entry| entry.number() - 1),
        ends_before: end.map(|entry| entry.line.text.trim_end().to_owned()),
        comments: comments.into_iter().map(str::to_owned).collect(),
        furniture,
        ..Table::default()
    }
}

/// One text for each kind of line left out. Text that a row could have too is no rule: such a line stays a row.
fn furniture<'a>(left_out: &[&Entry], rows: impl Iterator<Item = &'a Entry<'a>>) -> Vec<String> {
    if left_out.is_empty() {
        return Vec::new();
    }
    let mut known: HashSet<String> = rows.map(|row| likeness(&row.line.text)).collect();
    let texts = left_out.iter().map(|entry| entry.line.text.trim());
    texts.filter(|text| known.insert(likeness(text))).map(str::to_owned).collect()
}
