//! A Layout made ready to run: patterns compiled, columns resolved, fields learned from the sample.

use super::cells::Cells;
use super::flag::{Flag, Trouble};
use super::positions::Geometry;
use super::roles::{Role, Roles};
use super::separators::Separators;
use crate::layout::{Layout, Method, Shape, Splitter, find_column, pattern};
use crate::limits;
use crate::message::{grouped, usage};
use crate::source::{Encoding, Sample};
use crate::text::{Measure, Span, is_bar};
use anyhow::{Result, bail};
use regex::Regex;
use std::ops::Range;

/// Fields are learned from about this many bytes of rows, so that an edit shows at once.
const LEARNED_BYTES: usize = 48 << 10;

#[derive(Clone, Debug)]
pub(super) enum Cutter {
    Positions(Geometry),
    /// `edges` are all starts and ends in order; `gaps` index the stretches between them that no range covers.
    Ranges {
        ranges: Vec<(usize, usize)>,
        edges: Vec<usize>,
        gaps: Vec<usize>,
    },
    Separators(Separators),
}

/// Buffers for cutting one line after another.
#[derive(Clone, Debug, Default)]
pub struct Scratch {
    sketch: Vec<u8>,
    offsets: Vec<usize>,
    /// The bytes of each field in the line last cut.
    pub spans: Vec<Range<usize>>,
}

#[derive(Clone, Debug)]
pub struct Plan {
    pub layout: Layout,
    pub measure: Measure,
    pub encoding: Encoding,
    pub roles: Roles,
    pub shape: Shape,
    /// For the section and each field: the separator that divides it further, and into how many cells.
    pub subsplits: Vec<Option<(String, usize)>>,
    pub(super) filters: Vec<(usize, Regex)>,
    pub(super) cutter: Cutter,
}

impl Plan {
    pub fn new(layout: &Layout, sample: &Sample, encoding: Encoding) -> Result<Self> {
        let mut plan = Self::for_fields(layout, sample, encoding)?;
        let headings = plan.field_headings();
        for subsplit in &layout.columns.split {
            let field = find_column(&subsplit.column, &headings)?;
            plan.subsplits[field] = Some((subsplit.separator.clone(), subsplit.parts.unwrap_or(2)));
        }
        check_count(plan.first_cell_of(plan.subsplits.len()))?;
        plan.shape = Shape::resolve(&layout.columns, &plan.cell_headings(headings))?;
        for (index, column) in plan.shape.columns.iter().enumerate() {
            for filter in &column.filters {
                plan.filters.push((index, pattern(filter)?));
            }
        }
        if matches!(layout.writing.delimiter(), '"' | '\n' | '\r') {
            usage!("--delimiter cannot be a quote or a line end; choose another character");
        }
        Ok(plan)
    }

    /// A plan that can only cut lines into fields: the column operations are not resolved.
    pub fn for_fields(layout: &Layout, sample: &Sample, encoding: Encoding) -> Result<Self> {
        let (measure, roles, split) = (layout.reading.measure(encoding), Roles::new(layout)?, &layout.split);
        check_count(split.field_count())?;
        let cutter = match &split.by {
            Splitter::Positions(positions) => {
                let sketches = row_sketches(sample, &roles, measure, &positions.borders);
                Cutter::Positions(Geometry::learn(
                    positions,
                    &sketches.iter().map(Vec::as_slice).collect::<Vec<_>>(),
                ))
            }
            Splitter::Ranges(ranges) => ranges_cutter(ranges),
            Splitter::Separated(_) => Cutter::Separators(Separators::new(split)?),
        };
        let subsplits = vec![None; usize::from(roles.has_sections()) + split.field_count()];
        let (layout, shape) = (layout.clone(), Shape::default());
        Ok(Self { layout, measure, encoding, roles, shape, subsplits, filters: Vec::new(), cutter })
    }

    /// The same, but writing every column in its own order.
    pub fn with_all_columns(&self) -> Self {
        let mut plan = self.clone();
        plan.shape.output = (0..plan.shape.columns.len()).collect();
        plan
    }

    pub fn geometry(&self) -> Option<&Geometry> {
        if let Cutter::Positions(geometry) = &self.cutter { Some(geometry) } else { None }
    }

    /// The index of the first cell that comes from `field`, where a section counts as the first field.
    pub fn first_cell_of(&self, field: usize) -> usize {
        self.subsplits[..field].iter().map(|subsplit| subsplit.as_ref().map_or(1, |(_, parts)| *parts)).sum()
    }

    /// The column that each field of a line ends up in, or begins.
    pub fn field_columns(&self) -> Vec<usize> {
        let mut cell = 0;
        let column = |subsplit: &Option<(String, usize)>| {
            let first = cell;
            cell += subsplit.as_ref().map_or(1, |(_, parts)| *parts);
            self.shape.column_of(first)
        };
        self.subsplits
            .iter()
            .map(column)
            .collect::<Vec<_>>()
            .split_off(usize::from(self.roles.has_sections()))
    }

    /// The fields of a line that a column comes from. The section comes from none.
    pub fn fields_of(&self, column: usize) -> Option<Range<usize>> {
        let field_of = |cell: usize| match self.layout.columns.split.is_empty() {
            true => cell,
            false => (1..self.subsplits.len()).take_while(|&field| self.first_cell_of(field) <= cell).count(),
        };
        let (cells, section) = (&self.shape.columns[column].cells, usize::from(self.roles.has_sections()));
        Some(field_of(cells.start).saturating_sub(section)..field_of(cells.end - 1).checked_sub(section)? + 1)
    }

    /// The positions that a column comes from.
    pub fn span_of(&self, column: usize) -> Option<Span> {
        let span = |field: usize| self.layout.split.span_of(field);
        let fields = self.fields_of(column)?;
        Some(span(fields.start)?.union(span(fields.end - 1)?))
    }

    /// The names of the columns written, if a header row is.
    pub fn header(&self) -> Option<Cells> {
        let has_headings = !self.layout.headings().is_empty() && !self.layout.lines.all;
        let written = has_headings || self.shape.columns.iter().any(|column| column.rename.is_some());
        let name = |&index: &usize| match self.shape.columns[index].name() {
            "" if !has_headings => format!("column{}", index + 1),
            name => name.to_owned(),
        };
        written.then(|| self.shape.output.iter().map(name).collect())
    }

    /// Whether a row depends on the lines before it, so that chunks cannot be converted apart.
    pub fn carries_state(&self) -> bool {
        self.roles.has_sections()
            || self.layout.wrap() != crate::layout::Wrap::None
            || self.layout.split.method() == Method::Csv
            || self.shape.columns.iter().any(|column| column.fill_down)
    }

    /// The headings of the section and each field. Stacked ones are joined with a space.
    pub fn field_headings(&self) -> Vec<String> {
        let mut headings = vec![String::new(); self.layout.split.field_count()];
        let lines = self.layout.headings().iter().filter(|_| !self.layout.lines.all);
        for (index, line) in lines.enumerate() {
            let cells = self.cut_heading(line, index, &mut Scratch::default());
            for (heading, part) in headings.iter_mut().zip(cells.iter()).filter(|(_, part)| !part.is_empty())
            {
                heading.push_str(if heading.is_empty() { "" } else { " " });
                heading.push_str(part);
            }
        }
        self.roles.has_sections().then(|| "section".to_owned()).into_iter().chain(headings).collect()
    }

    fn cell_headings(&self, field_headings: Vec<String>) -> Vec<String> {
        let divided = |(heading, subsplit): (String, &Option<(String, usize)>)| match subsplit {
            None => vec![heading],
            Some((separator, parts)) if heading.split(separator.as_str()).count() == *parts => {
                heading.split(separator.as_str()).map(|part| part.trim().to_owned()).collect()
            }
            Some((_, parts)) if heading.is_empty() => vec![heading; *parts],
            Some((_, parts)) => (1..=*parts).map(|part| format!("{heading} {part}")).collect(),
        };
        field_headings.into_iter().zip(&self.subsplits).flat_map(divided).collect()
    }

    /// The cells of heading line `index`.
    pub fn cut_heading(&self, line: &str, index: usize, scratch: &mut Scratch) -> Cells {
        let mark = self.layout.table.as_ref().and_then(|table| table.heading_mark.as_deref());
        let unmarked = mark.and_then(|mark| {
            let rest =
                line.trim_start().strip_prefix(mark).filter(|rest| rest.starts_with(char::is_whitespace))?;
            Some(format!("{}{}{rest}", &line[..line.len() - rest.len() - mark.len()], " ".repeat(mark.len())))
        });
        let (line, mut cells) = (unmarked.as_deref().unwrap_or(line), Cells::default());
        let split = &self.layout.split;
        let apart = split.separated().and_then(|separated| separated.headings.as_ref());
        if let Some(positions) =
            split.positions().or(apart.filter(|it| it.cuts.len() + 1 == split.field_count()))
        {
            self.cut_at(line, &positions.cuts_in_heading(index), scratch);
            self.trim_borders(line, &positions.borders, scratch);
            scratch.spans.iter().for_each(|span| cells.push(line[span.clone()].trim()));
        } else {
            self.cut(line, scratch, &mut cells);
        }
        cells
    }

    /// Appends the fields of a row to `cells`.
    pub fn cut(&self, text: &str, scratch: &mut Scratch, cells: &mut Cells) -> Option<Flag> {
        let flag = match &self.cutter {
            Cutter::Separators(separators) => return separators.split(text, cells, &mut scratch.spans),
            Cutter::Positions(geometry) => self.cut_by_positions(geometry, text, scratch),
            Cutter::Ranges { ranges, edges, gaps } => {
                self.cut_at(text, edges, scratch);
                let uncovered = gaps
                    .iter()
                    .map(|&gap| text[scratch.spans[gap].clone()].trim())
                    .find(|gap| !gap.is_empty());
                let offsets = &scratch.offsets;
                scratch.spans.clear();
                scratch.spans.extend(ranges.iter().map(|&(start, end)| offsets[start]..offsets[end]));
                uncovered.map(|text| Flag::new(Trouble::Uncovered, text))
            }
        };
        for span in &scratch.spans {
            let cell = &text[span.clone()];
            cells.push(if self.layout.split.no_trim { cell } else { cell.trim() });
        }
        flag
    }

    fn cut_at(&self, text: &str, cuts: &[usize], scratch: &mut Scratch) {
        self.measure.offsets(text, cuts, &mut scratch.offsets);
        let mut start = 0;
        scratch.spans.clear();
        for &end in scratch.offsets.iter().chain([&text.len()]) {
            scratch.spans.push(start..end);
            start = end;
        }
    }

    fn cut_by_positions(&self, geometry: &Geometry, text: &str, scratch: &mut Scratch) -> Option<Flag> {
        self.measure.sketch(text, &mut scratch.sketch);
        let bars = |sketch: &[u8]| memchr::memchr_iter(b'|', sketch).collect::<Vec<_>>();
        let intact = Geometry::blank_borders(&geometry.borders, &mut scratch.sketch);
        let own_bars = (!intact).then(|| bars(&self.measure.sketched(text)));
        if let Some(bars) = own_bars.filter(|bars| bars.len() == geometry.borders.len()) {
            // The bars have moved, and the cuts move with them.
            let moved = |&cut: &usize| match geometry
                .borders
                .partition_point(|&border| border <= cut)
                .checked_sub(1)
            {
                Some(border) if geometry.flexible[geometry.cuts.partition_point(|&other| other < cut)] => {
                    bars[border] + (cut - geometry.borders[border])
                }
                _ => cut,
            };
            let mut cuts: Vec<usize> = geometry.cuts.iter().map(moved).collect();
            cuts.sort_unstable();
            self.cut_at(text, &cuts, scratch);
            self.trim_borders(text, &bars, scratch);
            return Some(Flag::new(
                if geometry.flexible.contains(&false) { Trouble::Guessed } else { Trouble::Repaired },
                text,
            ));
        }
        let placement = geometry.place(&scratch.sketch);
        self.cut_at(text, placement.cuts.as_ref().unwrap_or(&geometry.cuts), scratch);
        self.trim_borders(text, &geometry.borders, scratch);
        let broken_box = (!intact).then(|| (Trouble::Misfit, Span::new(0, scratch.sketch.len()), None));
        let (trouble, span, cut) = broken_box.or(placement.trouble)?;
        self.measure.offsets(text, &[span.start, span.end], &mut scratch.offsets);
        Some(Flag { cut, ..Flag::new(trouble, &text[scratch.offsets[0]..scratch.offsets[1]]) })
    }

    /// Narrows each field by a border's bar at either of its ends.
    fn trim_borders(&self, text: &str, borders: &[usize], scratch: &mut Scratch) {
        if borders.is_empty() {
            return;
        }
        self.measure.offsets(text, borders, &mut scratch.offsets);
        let bar_at = |at: usize| {
            let bar = text[at..]
                .chars()
                .next()
                .filter(|&c| is_bar(c) && scratch.offsets.binary_search(&at).is_ok());
            bar.map(char::len_utf8)
        };
        for span in &mut scratch.spans {
            while let Some(first) =
                text[span.clone()].find(|c: char| !c.is_whitespace()).map(|at| span.start + at)
                && let Some(length) = bar_at(first)
            {
                span.start = first + length;
            }
            while let Some(last) =
                text[span.clone()].rfind(|c: char| !c.is_whitespace()).map(|at| span.start + at)
                && bar_at(last).is_some()
            {
                span.end = last;
            }
        }
    }
}

fn check_count(columns: usize) -> Result<()> {
    if columns > limits::COLUMNS {
        let limit = grouped(limits::COLUMNS as u64);
        bail!("there are more columns than the limit of {limit}; make fewer with --cuts or --max-fields");
    }
    Ok(())
}

fn ranges_cutter(ranges: &[Span]) -> Cutter {
    let mut edges: Vec<usize> = ranges.iter().flat_map(|span| [span.start, span.end]).collect();
    edges.sort_unstable();
    edges.dedup();
    let index = |edge: usize| edges.partition_point(|&other| other < edge);
    let ranges: Vec<(usize, usize)> =
        ranges.iter().map(|span| (index(span.start), index(span.end))).collect();
    let mut covered = vec![false; edges.len() + 1];
    ranges.iter().for_each(|&(start, end)| covered[start + 1..=end].fill(true));
    Cutter::Ranges { gaps: (0..covered.len()).filter(|&stretch| !covered[stretch]).collect(), ranges, edges }
}

/// Sketches of rows from all over the sample, without their borders.
pub fn row_sketches(sample: &Sample, roles: &Roles, measure: Measure, borders: &[usize]) -> Vec<Vec<u8>> {
    let rows: Vec<_> = sample.lines.iter().filter(|line| roles.of(line) == Role::Row).collect();
    let bytes: usize = rows.iter().map(|line| line.text.len()).sum();
    // Runs of rows rather than every nth, which could fall in step with a pattern in the data.
    const RUN: usize = 5;
    let stride = bytes.div_ceil(LEARNED_BYTES).max(1);
    let sketch = |line: &&crate::source::Line| {
        let mut sketch = measure.sketched(&line.text);
        Geometry::blank_borders(borders, &mut sketch);
        sketch
    };
    rows.chunks(RUN).step_by(stride).flatten().map(sketch).collect()
}
