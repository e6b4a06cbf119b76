//! A Layout made ready to run: patterns compiled, columns resolved, fields learned from the sample.

use super::cutter::{Cutter, Scratch, sketches};
use super::habits::Habits;
use super::headings;
use super::positions::Geometry;
use super::roles::Roles;
use crate::batch::{Cells, Role};
use crate::finding::Flag;
use crate::layout::{Layout, Method, Shape, Split, Wrap, find_column, pattern};
use crate::limits;
use crate::message::{grouped, usage};
use crate::source::{Encoding, Line, Sample};
use crate::text::{Measure, Span};
use anyhow::{Result, bail};
use regex::Regex;
use std::ops::Range;

/// Fields are learned from about this many bytes of rows, so that an edit shows at once.
const LEARNED_BYTES: usize = 48 << 10;

/// One kind of line that gives fields to a row.
#[derive(Clone, Debug)]
pub struct Part {
    pub cutter: Cutter,
    /// Its fields among those of a row.
    pub fields: Range<usize>,
    pub habits: Habits,
}

#[derive(Clone, Debug)]
pub struct Plan {
    pub layout: Layout,
    pub measure: Measure,
    pub encoding: Encoding,
    pub roles: Roles,
    /// That of the layout's split, then one for each piece of the table.
    pub parts: Vec<Part>,
    piece_starts: Vec<u64>,
    pub shape: Shape,
    /// For each field of a row: the separator that divides it further, and into how many cells.
    pub subsplits: Vec<Option<(String, usize)>>,
    pub filters: Vec<(usize, Regex)>,
}

impl Plan {
    pub fn new(layout: &Layout, sample: &Sample, encoding: Encoding) -> Result<Self> {
        let mut plan = Self::for_fields(layout, sample, encoding)?;
        plan.learn_habits(sample);
        plan.resolve_columns()?;
        if matches!(layout.writing.delimiter(), '"' | '\n' | '\r') {
            usage!("--delimiter cannot be a quote or a line end; choose another character");
        }
        Ok(plan)
    }

    /// A plan that can only cut lines into fields: the column operations are not resolved.
    pub fn for_fields(layout: &Layout, sample: &Sample, encoding: Encoding) -> Result<Self> {
        check_count(layout.split.field_count())?;
        let (measure, roles) = (layout.reading.measure(encoding), Roles::new(layout)?);
        let leading = usize::from(roles.has_sections());
        let fields = leading..leading + layout.split.field_count();
        let mut plan = Self {
            layout: layout.clone(),
            measure,
            encoding,
            roles,
            parts: Vec::new(),
            piece_starts: layout.pieces().iter().map(|piece| piece.first_line).collect(),
            shape: Shape::default(),
            subsplits: vec![None; fields.end],
            filters: Vec::new(),
        };
        let piece = |piece: &crate::layout::Piece| Split {
            no_trim: layout.split.no_trim,
            ..Split::of(piece.positions.clone())
        };
        for split in [layout.split.clone()].into_iter().chain(layout.pieces().iter().map(piece)) {
            let rows = if split.positions().is_some() {
                plan.sampled_rows(sample, plan.parts.len())
            } else {
                Vec::new()
            };
            let cutter = Cutter::new(&split, measure, &rows)?;
            plan.parts.push(Part { cutter, fields: fields.clone(), habits: Habits::default() });
        }
        Ok(plan)
    }

    fn sampled_rows<'a>(&self, sample: &'a Sample, part: usize) -> Vec<&'a str> {
        let is_own =
            |line: &&Line| self.part_at(line.place.number) == part && self.roles.of(line) == Role::Row;
        spread(sample.lines.iter().filter(is_own).map(|line| &*line.text).collect())
    }

    fn learn_habits(&mut self, sample: &Sample) {
        for index in 0..self.parts.len() {
            let (rows, part) = (self.sampled_rows(sample, index), &self.parts[index]);
            self.parts[index].habits =
                Habits::learn(&self.layout, &part.cutter, part.fields.len(), &rows, sample);
        }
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

    /// The part that cuts a row on this line.
    #[inline]
    pub fn part_at(&self, number: u64) -> usize {
        self.piece_starts.partition_point(|&start| start <= number)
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

    /// The column that each field of a line ends up in, or begins.
    pub fn field_columns(&self) -> Vec<usize> {
        let mut cell = 0;
        let column = |subsplit: &Option<(String, usize)>| {
            let first = cell;
            cell += subsplit.as_ref().map_or(1, |(_, parts)| *parts);
            self.shape.column_of(first)
        };
        self.subsplits.iter().map(column).collect::<Vec<_>>().split_off(self.leading())
    }

    /// The fields of a line that a column comes from. A leading one comes from none.
    pub fn fields_of(&self, column: usize) -> Option<Range<usize>> {
        let field_of = |cell: usize| match self.layout.columns.split.is_empty() {
            true => cell,
            false => (1..self.subsplits.len()).take_while(|&field| self.first_cell_of(field) <= cell).count(),
        };
        let (cells, leading) = (&self.shape.columns[column].cells, self.leading());
        Some(field_of(cells.start).saturating_sub(leading)..field_of(cells.end - 1).checked_sub(leading)? + 1)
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

    /// Whether a record may have several lines.
    pub fn assembles(&self) -> bool {
        self.layout.wrap() != Wrap::None || self.layout.split.method() == Method::Csv
    }

    /// Whether a row depends on the lines before it.
    pub fn carries_state(&self) -> bool {
        self.leading() > 0 || self.assembles() || self.shape.columns.iter().any(|column| column.fill_down)
    }

    /// The heading of each field of a row.
    pub fn field_headings(&self) -> Vec<String> {
        let section = self.roles.has_sections().then(|| "section".to_owned());
        section.into_iter().chain(headings::of_fields(&self.layout, &self.parts[0].cutter)).collect()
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
