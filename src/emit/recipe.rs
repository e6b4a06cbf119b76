//! A layout reduced to what every target can do: filter lines by patterns, slice by characters, trim.

use super::Target;
use crate::layout::{Records, Separator, Split, Splitter, Values, Wrap};
use crate::message::{Message, listed};
use crate::output::unique_names;
use crate::profile::groups::escaped;
use crate::source::{Encoding, Source};
use crate::split::{Cells, Plan};
use crate::text::span_at;

/// What is trimmed. Spelled out, since each target has its own idea of white space.
pub const BLANKS: &str = " \t\u{a0}\u{3000}";
pub const BLANK_LINE: &str = r"^[ \t\f\x1a]*$";

const LEAVE_OUT: &str = "leave that out, or convert with gutter and read its CSV";

/// A part of the layout or the input that a target cannot express at all, and what to do about it.
pub struct Obstacle {
    pub part: String,
    pub advice: &'static str,
}

impl Obstacle {
    pub fn new(part: impl Into<String>, advice: &'static str) -> Self {
        Self { part: part.into(), advice }
    }
}

#[derive(Clone, Debug)]
pub enum Piece {
    /// Characters from `start`, counted from 0, to the line's end or for a length.
    Slice { start: usize, length: Option<usize> },
    /// The first group of a pattern.
    Extract(String),
}

#[derive(Clone, Debug)]
pub struct Column {
    pub pieces: Vec<Piece>,
    pub glue: String,
}

#[derive(Clone, Debug)]
pub struct Recipe {
    pub path: String,
    pub encoding: Encoding,
    pub compressed: bool,
    pub skip: u64,
    pub keep: Vec<String>,
    pub drop: Vec<String>,
    pub trim: bool,
    pub filters: Vec<(Column, String)>,
    pub columns: Vec<(String, Column)>,
    pub has_header: bool,
    pub longest_line: usize,
    /// Whether lines end in a lone CR, or not all alike.
    pub has_mixed_ends: bool,
}

impl Recipe {
    pub fn of(plan: &Plan, source: &Source, target: Target) -> Result<Self, Obstacle> {
        let layout = &plan.layout;
        let is_schema = target == Target::Csvkit;
        // Implied decimals change nothing by themselves.
        let mut conversions = layout.values.clone();
        conversions.implied.clear();
        let obstacles = [
            (plan.roles.has_sections(), "sections (--section)"),
            (layout.wrap() != Wrap::None, "records that wrap over lines"),
            (
                layout.records != Records::default(),
                "groups, totals, record types or records of several lines",
            ),
            (conversions != Values::default() || !layout.columns.r#as.is_empty(), "conversions of values"),
            (layout.writing.file_column.is_some(), "--file-column"),
            (!layout.columns.fill_down.is_empty(), "--fill-down"),
            (!layout.columns.split.is_empty(), "--split-column"),
            (layout.writing.template.is_some(), "--template"),
            (layout.split.unquote, "--unquote"),
            (is_schema && !layout.columns.join.is_empty(), "--join"),
            (is_schema && !layout.columns.r#where.is_empty(), "--where"),
            (is_schema && layout.split.no_trim, "--no-trim"),
            (is_schema && !layout.split.is_positional(), "splitting by separators"),
        ];
        if let Some((_, part)) = obstacles.into_iter().find(|(present, _)| *present) {
            return Err(Obstacle::new(part, LEAVE_OUT));
        }
        let column = |index: usize| {
            let column = &plan.shape.columns[index];
            let pieces = column.cells.clone().map(|field| piece(&layout.split, field)).collect::<Option<_>>();
            pieces
                .map(|pieces| Column { pieces, glue: column.glue.clone() })
                .ok_or(Obstacle::new("splitting by a pattern, by bars or by several separators", LEAVE_OUT))
        };
        let mut filters = Vec::new();
        for (index, spec) in plan.shape.columns.iter().enumerate() {
            for filter in &spec.filters {
                filters.push((column(index)?, filter.clone()));
            }
        }
        let columns: Vec<Column> =
            plan.shape.output.iter().map(|&index| column(index)).collect::<Result<_, _>>()?;
        let path = source.input.path.as_ref().filter(|_| source.input.is_regular_file());
        let path = path
            .map_or(Some("input.txt"), |path| path.to_str())
            .ok_or(Obstacle::new("a path that is not UTF-8", "rename the file"))?;
        if matches!(target, Target::Duckdb) && path.contains(['*', '?', '[']) {
            return Err(Obstacle::new(
                "a path with *, ? or [, which it reads as a pattern",
                "rename the file",
            ));
        }
        let first_row =
            layout.table.as_ref().filter(|_| !layout.lines.all).map_or(1, |table| table.first_row.max(1));
        Ok(Self {
            path: path.to_owned(),
            encoding: source.encoding,
            compressed: source.input.compressed,
            // Spark reads many files in pieces, and so knows no line numbers.
            skip: if target == Target::Spark { 0 } else { layout.lines.skip.max(first_row - 1) },
            keep: layout.lines.keep.clone(),
            drop: [BLANK_LINE.to_owned()].into_iter().chain(layout.lines.drop.iter().cloned()).collect(),
            trim: !layout.split.no_trim,
            filters,
            columns: names(plan, target).into_iter().zip(columns).collect(),
            has_header: plan.header().is_some(),
            longest_line: 0,
            has_mixed_ends: false,
        })
    }

    /// The recipe with every pattern rewritten.
    pub fn with_patterns(&self, rewrite: impl Fn(&str) -> String) -> Self {
        let mut recipe = self.clone();
        let Self { keep, drop, filters, columns, .. } = &mut recipe;
        let (tested, tests): (Vec<_>, Vec<_>) =
            filters.iter_mut().map(|(column, test)| (column, test)).unzip();
        let pieces =
            columns.iter_mut().map(|(_, column)| column).chain(tested).flat_map(|column| &mut column.pieces);
        let extracts =
            pieces.filter_map(|piece| if let Piece::Extract(text) = piece { Some(text) } else { None });
        for pattern in keep.iter_mut().chain(drop).chain(tests).chain(extracts) {
            *pattern = rewrite(pattern);
        }
        recipe
    }

    /// The patterns that the user gave.
    pub fn patterns(&self) -> impl Iterator<Item = &String> {
        self.keep.iter().chain(&self.drop).chain(self.filters.iter().map(|(_, filter)| filter))
    }
}

/// Says which names had to be changed.
pub fn renaming(plan: &Plan, target: Target) -> Option<Message> {
    let header = plan.header().unwrap_or_default();
    let renamed = names(plan, target).into_iter().zip(header.iter()).filter(|(name, old)| name != old);
    let renamed = listed(renamed.map(|(name, _)| name).take(8), ", ");
    (!renamed.is_empty()).then(|| {
        Message::note(format!("{} needs distinct names, so these were made: {renamed}", target.name()))
    })
}

pub fn names(plan: &Plan, target: Target) -> Vec<String> {
    let (header, count) = (plan.header(), plan.shape.output.len());
    let names = unique_names(header.as_ref(), count);
    if !matches!(target, Target::Duckdb | Target::Spark) {
        return names;
    }
    // These take names that differ only in case for the same.
    let folded = unique_names(Some(&names.iter().map(|name| name.to_lowercase()).collect::<Cells>()), count);
    names
        .into_iter()
        .zip(folded)
        .map(|(name, folded)| name.clone() + &folded[name.to_lowercase().len()..])
        .collect()
}

fn piece(split: &Split, field: usize) -> Option<Piece> {
    let is_last = field + 1 == split.field_count();
    match &split.by {
        Splitter::Positions(positions) => {
            let span = span_at(&positions.cuts, field);
            let inside =
                || positions.borders.iter().copied().filter(|border| (span.start..span.end).contains(border));
            let opening = inside().next().filter(|&border| border == span.start || field == 0);
            let closing = inside().next_back().filter(|&border| is_last && Some(border) != opening);
            let (start, end) = (opening.map_or(span.start, |border| border + 1), closing.unwrap_or(span.end));
            Some(Piece::Slice { start, length: (end != usize::MAX).then(|| end - start) })
        }
        Splitter::Ranges(ranges) => {
            Some(Piece::Slice { start: ranges[field].start, length: Some(ranges[field].len()) })
        }
        Splitter::Separated(separated) if separated.at == Separator::Whitespace => Some(Piece::Extract(
            format!(r"^[ \t]*(?:[^ \t]+[ \t]+){{{field}}}({})", if is_last { ".*" } else { r"[^ \t]+" }),
        )),
        Splitter::Separated(separated) => {
            let one = &separated.at.texts()?.concat();
            if one.chars().count() > 1 || split.omit_empty {
                return None;
            }
            let (mark, other) = (escaped(one), format!("[^{}]*", escaped(one)));
            Some(Piece::Extract(format!(
                "^(?:{other}{mark}){{{field}}}({})",
                if is_last { ".*" } else { &other }
            )))
        }
    }
}
