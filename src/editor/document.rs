//! A source with a layout, and everything derived from the two. An edit makes a new one or fails whole.

use super::follow;
use crate::batch::Batch;
use crate::detect::{self, Settled};
use crate::finding::Finding;
use crate::layout::{Layout, Split};
use crate::message::{counted, listed};
use crate::output::{Encoder, Types, is_typed};
use crate::rows::{Carry, Rows};
use crate::source::{Line, Place, Sample, Source, lines_in};
use crate::split::{Plan, row_sketches};
use anyhow::Result;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, OnceLock};

/// What undo keeps: a layout, and what detection said of it.
#[derive(Clone, Debug, Default)]
pub struct Version {
    pub layout: Layout,
    pub doubts: Vec<Finding>,
    pub tables: Vec<(u64, u64)>,
    pub table: usize,
    /// The plan under which the columns were last set, if the fields have changed since. Settings are
    /// carried from there, so that they find their text again after it was merged with other text.
    pub(super) basis: Option<Arc<Plan>>,
}

#[derive(Clone)]
pub struct Document {
    pub version: Version,
    pub source: Arc<Source>,
    pub sample: Arc<Sample>,
    pub plan: Arc<Plan>,
    pub encoder: Arc<Encoder>,
    /// For each of the plan's parts: its split, and by position the share of its lines that have text there.
    parts: Arc<Vec<(Split, Vec<f32>)>>,
    plausible_cuts: Arc<OnceLock<Vec<usize>>>,
}

impl Document {
    pub fn new(source: Arc<Source>, settled: Settled) -> Result<Self> {
        let Settled { layout, sample, doubts, tables, table, .. } = settled;
        Self::build(Version { layout, doubts, tables, table, basis: None }, source, Arc::new(sample))
    }

    fn build(version: Version, source: Arc<Source>, sample: Arc<Sample>) -> Result<Self> {
        let plan = Plan::new(&version.layout, &sample, source.encoding)?;
        let mut types = Types::default();
        if is_typed(&plan.layout.writing) {
            types.add(&Rows::new(&plan).of_lines(&sample.lines, true, &mut Carry::default()));
        }
        let splits = plan.parts.iter().map(|part| version.layout.split_of(part.origin).into_owned());
        let parts = splits.zip(densities(&plan, &sample)).collect();
        let encoder = Arc::new(Encoder::new(
            &plan.layout.writing,
            plan.header(),
            plan.shape.output.len(),
            &types.of_columns(&plan),
        )?);
        Ok(Self {
            version,
            source,
            sample,
            plan: Arc::new(plan),
            encoder,
            parts: Arc::new(parts),
            plausible_cuts: Arc::default(),
        })
    }

    pub fn layout(&self) -> &Layout {
        &self.version.layout
    }

    pub fn plausible_cuts(&self) -> &[usize] {
        self.plausible_cuts.get_or_init(|| {
            let rows = row_sketches(&self.sample, &self.plan.roles, self.plan.measure, &[]);
            detect::plausible_cuts(&rows.iter().map(Vec::as_slice).collect::<Vec<_>>())
        })
    }

    pub fn settled(&self) -> Settled {
        let Version { layout, doubts, tables, table, .. } = self.version.clone();
        Settled { layout, doubts, tables, table, sample: Sample::clone(&self.sample), notes: Vec::new() }
    }

    pub(super) fn source_for(&self, layout: &Layout) -> Result<Arc<Source>> {
        let framing = layout.reading.framing();
        if framing == self.layout().reading.framing() {
            return Ok(self.source.clone());
        }
        Ok(Arc::new(Source::new(self.source.input.clone(), &framing)?))
    }

    /// The same input under another version, exactly as it is.
    pub fn at(&self, version: Version) -> Result<Self> {
        let source = self.source_for(&version.layout)?;
        let selects = |Layout { lines, records, .. }: &Layout| {
            let patterns = [&lines.keep, &lines.drop, &records.groups, &records.totals].map(Vec::clone);
            (lines.skip, lines.skip_last, lines.section.clone(), patterns)
        };
        let same_lines =
            Arc::ptr_eq(&source, &self.source) && selects(self.layout()) == selects(&version.layout);
        let sample = if same_lines {
            self.sample.clone()
        } else {
            Arc::new(detect::sample(&version.layout, &source, Sample::USUAL)?)
        };
        Self::build(version, source, sample)
    }

    /// The split that cuts the lines of one of the plan's parts.
    pub fn split_of(&self, part: usize) -> &Split {
        &self.parts[part].0
    }

    pub fn density(&self, part: usize) -> &[f32] {
        &self.parts[part].1
    }

    /// The field of a row that a line's field `index` goes into, if it goes into one.
    pub fn field_of(&self, part: usize, index: usize) -> Option<usize> {
        follow::field_of(&self.plan, part, index)
    }

    /// The column that each field of a row ends up in, or begins.
    pub fn field_columns(&self) -> Vec<usize> {
        let cells = follow::cells_of(&self.plan.subsplits);
        cells.iter().map(|cells| self.plan.shape.column_of(cells.start)).collect()
    }

    pub fn without_doubts(mut self) -> Self {
        self.version.doubts.clear();
        self
    }

    fn sampled_rows(&self) -> Batch {
        Rows::new(&self.plan).of_lines(&self.sample.lines, true, &mut Carry::default())
    }

    /// A row of a folded table has cells in every block, so all of the input is read.
    pub fn folded_rows(&self) -> Result<Batch> {
        let bytes = self.source.bytes_from(Place::START, Sample::THOROUGH as usize)?;
        let tail = self.source.tail_start(self.layout().lines.skip_last)?;
        let lines = lines_in(&bytes, Place::START, self.source.encoding);
        let lines: Vec<Line> =
            lines.map(|line| Line { in_tail: line.place.offset >= tail, ..line }).collect();
        Ok(Rows::new(&self.plan).of_lines(&lines, true, &mut Carry::default()))
    }

    /// The same for two documents that make the same table of their samples.
    pub fn digest(&self) -> u64 {
        let (mut hasher, batch) = (DefaultHasher::new(), self.sampled_rows());
        self.plan.header().iter().flat_map(|header| header.iter()).for_each(|name| name.hash(&mut hasher));
        batch.cells().iter().for_each(|&cell| batch.text.get(cell).hash(&mut hasher));
        hasher.finish()
    }

    /// The start of the header, or else of the first row.
    pub fn glimpse(&self) -> String {
        const CELLS: usize = 24;
        let squeezed = |cell: &str| listed(cell.split_whitespace(), " ");
        let first_row = || {
            let batch = self.sampled_rows();
            (0..batch.rows.len().min(1)).flat_map(|row| batch.row_text(row)).collect()
        };
        listed(self.plan.header().unwrap_or_else(first_row).iter().take(CELLS).map(squeezed), "│")
    }

    /// Such as `21 rows × 5 columns`. The rows are counted only if the sample has them all.
    pub fn size(&self) -> String {
        let columns = counted(self.plan.shape.output.len() as u64, "column");
        if !self.sample.whole {
            return columns;
        }
        format!("{} × {columns}", counted(self.sampled_rows().rows.len() as u64, "row"))
    }
}

fn densities(plan: &Plan, sample: &Sample) -> Vec<Vec<f32>> {
    /// The parts of a record are only told apart in order, so these are the first lines.
    const LINES: usize = 500;
    let mut rows = vec![Vec::new(); plan.parts.len()];
    if let [only] = &mut rows[..] {
        *only = row_sketches(sample, &plan.roles, plan.measure, &[]);
    } else {
        let batch = Rows::new(plan).of_lines(sample.lines.iter().take(LINES), true, &mut Carry::default());
        for line in batch.lines.iter().filter(|line| follow::is_cut(line.role)) {
            rows[usize::from(line.part)].push(plan.measure.sketched(batch.text.str(line.text)));
        }
    }
    rows.iter().map(|rows| density(rows)).collect()
}

fn density(sketches: &[Vec<u8>]) -> Vec<f32> {
    let mut counts = vec![0.0; sketches.iter().map(Vec::len).max().unwrap_or(0)];
    for sketch in sketches {
        counts.iter_mut().zip(sketch).for_each(|(count, &byte)| *count += f32::from(byte != b' '));
    }
    counts.iter().map(|count| count / sketches.len() as f32).collect()
}
