//! A Layout made ready to run: patterns compiled, columns resolved, fields learned from the sample.

use super::cutter::{Cutter, Scratch, sketches};
use super::groups::Level;
use super::habits::Habits;
use super::headings;
use super::pairs::Pairs;
use super::parts::{self, Part};
use super::positions::Geometry;
use super::roles::Roles;
use super::steps::Steps;
use crate::batch::{Cells, Role};
use crate::finding::Flag;
use crate::layout::{Layout, Origin, Separator, Shape, Wrap, find_column, pattern};
use crate::limits;
use crate::message::{grouped, usage};
use crate::source::{Encoding, Sample};
use crate::text::{Measure, Span, spans_between};
use anyhow::{Result, bail};
use regex::Regex;
use std::ops::Range;

/// Fields are learned from about this many bytes of rows, so that an edit shows at once.
const LEARNED_BYTES: usize = 48 << 10;

/// How lines make a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Assembly {
    OneLine,
    /// A quoted cell may hold line breaks. This is the delimiter.
    Csv(u8),
    LongKey,
    Ruled,
    Continued,
    Pairs,
    Folded,
    Lines(usize),
}

impl Assembly {
    fn of(layout: &Layout) -> Self {
        match (layout.records.lines, layout.wrap(), layout.split.separated().map(|separated| &separated.at)) {
            _ if layout.records.has_types() => Self::OneLine,
            (Some(count), ..) => Self::Lines(count),
            (_, Wrap::Pairs, _) => Self::Pairs,
            (_, Wrap::Continued, _) => Self::Continued,
            (_, Wrap::Ruled, _) => Self::Ruled,
            (_, _, Some(&Separator::Csv(delimiter))) => Self::Csv(delimiter),
            (_, Wrap::LongKey, _) => Self::LongKey,
            (_, Wrap::Folded, _) if !layout.pieces().is_empty() => Self::Folded,
            (_, Wrap::None | Wrap::Folded, _) => Self::OneLine,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Plan {
    /// With record types, its split is that of the rows' type.
    pub layout: Layout,
    pub measure: Measure,
    pub encoding: Encoding,
    pub roles: Roles,
    pub assembly: Assembly,
    /// That of a row's first line is the first.
    pub parts: Vec<Part>,
    pub steps: Steps,
    pub pairs: Option<Pairs>,
    pub shape: Shape,
    /// For each field of a row: the separator that divides it further, and into how many cells.
    pub subsplits: Vec<Option<(String, usize)>>,
    pub filters: Vec<(usize, Regex)>,
}

impl Plan {
    pub fn new(layout: &Layout, sample: &Sample, encoding: Encoding) -> Result<Self> {
        let (mut plan, lines) = Self::with_lines(layout, sample, encoding)?;
        for (part, rows) in plan.parts.iter_mut().zip(&lines).filter(|_| plan.pairs.is_none()) {
            part.habits = Habits::learn(&plan.layout, &part.cutter, part.count, rows, sample);
        }
        plan.resolve_columns()?;
        if matches!(layout.writing.delimiter(), '"' | '\n' | '\r') {
            usage!("--delimiter cannot be a quote or a line end; choose another character");
        }
        Ok(plan)
    }

    /// A plan that can only cut lines into fields: the column operations are not resolved.
    pub fn for_fields(layout: &Layout, sample: &Sample, encoding: Encoding) -> Result<Self> {
        Ok(Self::with_lines(layout, sample, encoding)?.0)
    }

    /// The plan, and the lines from which each part learns.
    fn with_lines<'a>(
        layout: &Layout,
        sample: &'a Sample,
        encoding: Encoding,
    ) -> Result<(Self, Vec<Vec<&'a str>>)> {
        let (origins, measure) = (parts::origins(layout), layout.reading.measure(encoding));
        let layout = Layout { split: layout.split_of(origins[0]).into_owned(), ..layout.clone() };
        let roles = Roles::new(&layout)?.with_types(&layout, &origins, measure);
        let ranges =
            parts::field_ranges(&layout, &origins, roles.levels.last().map_or(0, |last| last.fields.end));
        let width = ranges.iter().map(|fields| fields.end).max().unwrap_or(0);
        check_count(width)?;
        let (lines, steps) = parts::sampled_lines(&layout, &roles, sample, origins.len());
        let lines: Vec<Vec<&str>> = lines.into_iter().map(spread).collect();
        let part = |((origin, fields), rows): ((Origin, Range<usize>), &Vec<&str>)| {
            let split = layout.split_of(origin);
            let (cutter, count) = (Cutter::new(&split, measure, rows)?, split.field_count());
            Ok(Part { origin, cutter, count, fields, habits: Habits::default() })
        };
        let parts = origins.into_iter().zip(ranges).zip(&lines).map(part).collect::<Result<_>>()?;
        let assembly = Assembly::of(&layout);
        let pairs = (assembly == Assembly::Pairs)
            .then(|| Pairs::new(&layout.records.labels, &pair_separator(&layout), &lines[0]));
        let (pairs, subsplits, shape) = (pairs.transpose()?, vec![None; width], Shape::default());
        let plan = Self {
            layout,
            measure,
            encoding,
            roles,
            assembly,
            parts,
            steps,
            pairs,
            shape,
            subsplits,
            filters: Vec::new(),
        };
        Ok((plan, lines))
    }

    fn resolve_columns(&mut self) -> Result<()> {
        let (columns, headings) = (&self.layout.columns, self.field_headings());
        for subsplit in &columns.split {
            let field = find_column(&subsplit.column, &headings)?;
            self.subsplits[field] = Some((subsplit.separator.clone(), subsplit.parts.unwrap_or(2)));
        }
        check_count(self.first_cell_of(self.subsplits.len()))?;
        self.shape = Shape::resolve(columns, &headings::of_cells(headings, &self.subsplits))?;
        for (index, column) in self.shape.columns.iter().enumerate() {
            for filter in &column.filters {
                self.filters.push((index, pattern(filter)?));
            }
        }
        Ok(())
    }

    /// How many fields stand before those of a row's own line.
    pub fn leading(&self) -> usize {
        self.parts[0].fields.start
    }

    /// The same, but writing every column in its own order.
    pub fn with_all_columns(&self) -> Self {
        let mut plan = self.clone();
        plan.shape.output = (0..plan.shape.columns.len()).collect();
        plan
    }

    pub fn geometry(&self) -> Option<&Geometry> {
        self.parts[0].cutter.geometry()
    }

    /// The index of the first cell that comes from `field`, where the leading fields count.
    pub fn first_cell_of(&self, field: usize) -> usize {
        self.subsplits[..field].iter().map(|subsplit| subsplit.as_ref().map_or(1, |(_, parts)| *parts)).sum()
    }

    /// The fields of a row's first line that a column comes from, if it comes from any.
    pub fn fields_of(&self, column: usize) -> Option<Range<usize>> {
        let field_of = |cell: usize| match self.layout.columns.split.is_empty() {
            true => cell,
            false => (1..self.subsplits.len()).take_while(|&field| self.first_cell_of(field) <= cell).count(),
        };
        let (cells, own) = (&self.shape.columns[column].cells, &self.parts[0].fields);
        let (start, end) = (field_of(cells.start).max(own.start), (field_of(cells.end - 1) + 1).min(own.end));
        (start < end && self.pairs.is_none()).then(|| start - own.start..end - own.start)
    }

    /// The positions that a column comes from.
    pub fn span_of(&self, column: usize) -> Option<Span> {
        let span = |field: usize| self.layout.split.span_of(field);
        let fields = self.fields_of(column)?;
        Some(span(fields.start)?.union(span(fields.end - 1)?))
    }

    /// The names of the columns written, if a header row is.
    pub fn header(&self) -> Option<Cells> {
        let (records, is_named) =
            (&self.layout.records, |&index: &usize| !self.layout.records.types[index].names.is_empty());
        let has_headings = (!self.layout.headings().is_empty() && !self.layout.lines.all)
            || self.pairs.is_some()
            || records.written_types().iter().any(is_named);
        let written = has_headings || self.shape.columns.iter().any(|column| column.rename.is_some());
        let name = |&index: &usize| match self.shape.columns[index].name() {
            "" if !has_headings => format!("column{}", index + 1),
            name => name.to_owned(),
        };
        written.then(|| self.shape.output.iter().map(name).collect())
    }

    /// Whether a row may have to wait for lines below it.
    pub fn assembles(&self) -> bool {
        self.assembly != Assembly::OneLine || !self.layout.records.keys_in_total.is_empty()
    }

    /// Whether other lines give values to a row.
    pub fn has_context(&self) -> bool {
        self.leading() > 0 || !self.layout.records.keys.is_empty()
    }

    /// Whether what becomes of a line depends on the lines before it.
    pub fn carries_state(&self) -> bool {
        let fills_down = self.shape.columns.iter().any(|column| column.fill_down);
        self.has_context() || self.assembles() || fills_down || !self.layout.records.totals.is_empty()
    }

    /// Whether a line has text only where a cell may go on from the line above.
    pub fn continues(&self, part: usize, text: &str) -> bool {
        let (cutter, continued) = (&self.parts[part].cutter, &self.layout.records.continued);
        let may_go_on =
            |field: usize| if continued.is_empty() { field > 0 } else { continued.contains(&(field + 1)) };
        match cutter.geometry().filter(|geometry| geometry.borders.is_empty()) {
            Some(geometry) => {
                let sketch = self.measure.sketched(text);
                spans_between(&geometry.cuts)
                    .enumerate()
                    .all(|(field, span)| may_go_on(field) || span.ink(&sketch).is_none())
            }
            None => cutter
                .cells(text)
                .0
                .iter()
                .enumerate()
                .all(|(field, cell)| may_go_on(field) || cell.trim().is_empty()),
        }
    }

    /// The heading of each field of a row.
    pub fn field_headings(&self) -> Vec<String> {
        let mut all: Vec<String> = self.roles.levels.iter().flat_map(Level::names).collect();
        all.resize(self.subsplits.len(), String::new());
        // The first part comes last, since the pieces of a table share its fields.
        for (index, part) in self.parts.iter().enumerate().rev() {
            let own = match self.assembly {
                Assembly::Pairs => self.layout.records.labels.clone(),
                _ => headings::of_part(&self.layout, part, index),
            };
            let skipped = own.len().saturating_sub(part.fields.len());
            all[part.fields.clone()]
                .iter_mut()
                .zip(own.into_iter().skip(skipped))
                .for_each(|(name, own)| *name = own);
        }
        all
    }

    /// The cells of heading line `index`.
    pub fn cut_heading(&self, line: &str, index: usize, scratch: &mut Scratch) -> Cells {
        headings::cut_heading(&self.layout, &self.parts[0].cutter, line, index, scratch)
    }

    /// Appends the fields of a row to `cells`.
    pub fn cut(&self, text: &str, scratch: &mut Scratch, cells: &mut Cells) -> Option<Flag> {
        self.parts[0].cutter.cut(text, scratch, cells)
    }
}

/// What stands between a key and its value.
pub fn pair_separator(layout: &Layout) -> String {
    let texts = layout.split.separated().and_then(|separated| separated.at.texts());
    texts.and_then(|texts| texts.into_iter().next()).unwrap_or(":".into())
}

fn check_count(columns: usize) -> Result<()> {
    if columns > limits::COLUMNS {
        let limit = grouped(limits::COLUMNS as u64);
        bail!("there are more columns than the limit of {limit}; make fewer with --cuts or --max-fields");
    }
    Ok(())
}

/// As many of the rows as fields are learned from, from all over them.
fn spread(rows: Vec<&str>) -> Vec<&str> {
    // Runs of rows rather than every nth, which could fall in step with a pattern in the data.
    const RUN: usize = 5;
    let stride = rows.iter().map(|row| row.len()).sum::<usize>().div_ceil(LEARNED_BYTES).max(1);
    rows.chunks(RUN).step_by(stride).flatten().copied().collect()
}

/// Sketches of rows from all over the sample, without their borders.
pub fn row_sketches(sample: &Sample, roles: &Roles, measure: Measure, borders: &[usize]) -> Vec<Vec<u8>> {
    let rows = sample.lines.iter().filter(|line| roles.of(line) == Role::Row);
    sketches(&spread(rows.map(|line| &*line.text).collect()), measure, borders)
}
