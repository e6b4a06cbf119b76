//! What the cursor and the selection are on: a line, its boundaries, columns.

use super::{Editor, ShownLine};
use crate::layout::{Origin, Split, Splitter};
use crate::source::Line;
use anyhow::{Result, ensure};
use std::ops::{Range, RangeInclusive};

/// Each selected line is named in the layout by its number.
const MOST_SELECTED_LINES: u64 = 10_000;

impl Editor {
    pub fn cursor_line(&self) -> Option<&ShownLine> {
        self.shown.iter().find(|shown| shown.line.place.offset == self.view.cursor.offset)
    }

    /// The part of the plan whose boundaries the ruler shows and the keys edit: that of the cursor's line.
    pub fn part(&self) -> usize {
        self.cursor_line().map_or(0, |shown| shown.part)
    }

    pub(super) fn origin(&self) -> Origin {
        self.document.plan.parts[self.part()].origin
    }

    pub fn split(&self) -> &Split {
        self.document.split_of(self.part())
    }

    /// The positions at which a line is really cut.
    pub fn cuts_of(&self, shown: &ShownLine) -> Vec<usize> {
        let (plan, split) = (&self.document.plan, self.document.split_of(shown.part));
        let heading = plan.layout.headings().iter().position(|heading| *heading == shown.line.text);
        if let Some((index, positions)) = heading.zip(split.positions()) {
            return positions.cuts_in_heading(index);
        }
        let may_have_moved =
            shown.flag.is_some() && split.positions().is_some() && split.borders().is_empty();
        if split.is_positional() && !may_have_moved && shown.spans.len() != 1 {
            return split.boundaries();
        }
        let mut glyphs = plan.measure.glyphs(&shown.line.text).peekable();
        let position_of = |(index, span): (usize, &Range<usize>)| {
            while glyphs.next_if(|glyph| glyph.offset < span.start).is_some() {}
            let beyond_text =
                || split.cuts().get(index).map_or(0, |&cut| cut).max(plan.measure.length(&shown.line.text));
            glyphs.peek().map_or_else(beyond_text, |glyph| glyph.start)
        };
        shown.spans.iter().skip(1).enumerate().map(position_of).collect()
    }

    /// The boundaries that the cursor moves among: the layout's, or with separators those of the nearest row.
    pub fn stops(&self) -> Vec<usize> {
        if self.split().is_positional() {
            return self.split().boundaries();
        }
        let divided = |shown: &&ShownLine| !shown.spans.is_empty();
        self.cursor_line()
            .filter(divided)
            .or_else(|| self.shown.iter().find(divided))
            .map_or(Vec::new(), |shown| self.cuts_of(shown))
    }

    /// Which field of the cursor's line is at a position. `stops` are [`Self::stops`].
    fn index_at(&self, position: usize, stops: &[usize]) -> usize {
        let index = match &self.split().by {
            Splitter::Ranges(ranges) => {
                let begun = (0..ranges.len()).filter(|&field| ranges[field].start <= position);
                begun.max_by_key(|&field| ranges[field].start).unwrap_or(0)
            }
            _ => stops.partition_point(|&cut| cut <= position),
        };
        index.min(self.split().field_count() - 1)
    }

    /// The field of a row that this position of the cursor's line goes into.
    pub fn field_at(&self, position: usize, stops: &[usize]) -> Option<usize> {
        self.document.field_of(self.part(), self.index_at(position, stops))
    }

    fn column_at(&self, position: usize) -> usize {
        let (plan, stops) = (&self.document.plan, self.stops());
        let of_line = self.cursor_line().and_then(|shown| shown.field);
        let field = of_line.or_else(|| self.field_at(position, &stops)).unwrap_or(0);
        let cell_in_field = |((separator, parts), shown): (&(String, usize), &ShownLine)| {
            let mut offsets = Vec::new();
            plan.measure.offsets(&shown.line.text, &[position], &mut offsets);
            let start = shown.spans.get(self.index_at(position, &stops))?.start;
            Some(shown.line.text.get(start..offsets[0])?.matches(separator.as_str()).count().min(parts - 1))
        };
        let cell = plan.subsplits[field].as_ref().zip(self.cursor_line()).and_then(cell_in_field);
        plan.shape.column_of(plan.first_cell_of(field) + cell.unwrap_or(0))
    }

    /// The column under the cursor, among all columns, written or not.
    pub fn cursor_column(&self) -> usize {
        let shape = &self.document.plan.shape;
        let is_here = |&(_, line, position): &(usize, u64, usize)| {
            (line, position) == (self.view.cursor.offset, self.view.position)
        };
        match self.view.picked.filter(is_here) {
            Some((column, ..)) => column.min(shape.columns.len() - 1),
            None => self.column_at(self.view.position),
        }
    }

    /// Where a column begins in the cursor's line, if that is where it comes from.
    pub(super) fn start_of_column(&self, column: usize) -> Option<usize> {
        let (columns, part) = (self.document.field_columns(), self.part());
        let column_of = |index: usize| self.document.field_of(part, index).map(|field| columns[field]);
        let indexes = || 0..self.split().field_count();
        let divided = || indexes().rfind(|&index| column_of(index).is_some_and(|first| first < column));
        let field = indexes().find(|&index| column_of(index) == Some(column)).or_else(divided)?;
        let by_separator =
            || field.checked_sub(1).map_or(Some(0), |before| self.stops().get(before).copied());
        self.split().span_of(field).map(|span| span.start).or_else(by_separator)
    }

    /// The cursor stays on this column until it moves, also if no position of its line shows that column.
    pub(super) fn go_to_column(&mut self, column: usize) {
        if self.cursor_column() != column {
            self.view.position = self.start_of_column(column).unwrap_or(self.view.position);
        }
        self.view.picked = Some((column, self.view.cursor.offset, self.view.position));
    }

    pub fn selected_positions(&self) -> Range<usize> {
        let (anchor, position) = (self.view.anchor.map(|anchor| anchor.position), self.view.position);
        anchor.map_or(position..position, |anchor| anchor.min(position)..anchor.max(position))
    }

    /// A selection that ends on a boundary does not take in the column after it.
    pub fn selected_columns(&self) -> RangeInclusive<usize> {
        let positions = self.selected_positions();
        if positions.is_empty() {
            return self.cursor_column()..=self.cursor_column();
        }
        let (first, last) = (self.column_at(positions.start), self.column_at(positions.end - 1));
        first.min(last)..=last.max(first)
    }

    /// The offsets of the first and last selected line.
    pub fn selected_offsets(&self) -> RangeInclusive<u64> {
        let cursor = self.view.cursor.offset;
        let anchor = self.view.anchor.map_or(cursor, |anchor| anchor.line.offset);
        anchor.min(cursor)..=anchor.max(cursor)
    }

    /// The lines with text that are selected, or else the cursor's. This ends the selection.
    pub(super) fn take_lines(&mut self) -> Result<Vec<Line<'static>>> {
        let cursor = self.view.cursor;
        let anchor = self.view.anchor.take().map_or(cursor, |anchor| anchor.line);
        ensure!(
            anchor.known_number().and(cursor.known_number()).is_some(),
            "this line has no number until the index reaches it; try again in a moment"
        );
        let (first, count) = (
            if anchor.offset < cursor.offset { anchor } else { cursor },
            anchor.number.abs_diff(cursor.number) + 1,
        );
        ensure!(
            count <= MOST_SELECTED_LINES,
            "at most {MOST_SELECTED_LINES} lines can be selected; ( and ) bound the rows"
        );
        let mut lines = self.document.source.lines_from(first, count as usize)?;
        lines.retain(|line| !line.is_blank());
        ensure!(!lines.is_empty(), "this line is blank; move to one with text");
        Ok(lines)
    }

    /// The selected columns, or else the cursor's. This ends the selection.
    pub(super) fn take_columns(&mut self) -> RangeInclusive<usize> {
        let columns = self.selected_columns();
        self.view.anchor = None;
        columns
    }
}
