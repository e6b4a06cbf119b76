//! A source with a layout, and everything derived from the two. An edit makes a new one or fails whole.

use crate::detect::{self, Settled};
use crate::finding::Finding;
use crate::layout::{Layout, Lines, Method, Shape, Subsplit};
use crate::output::{Encoder, Types, is_typed};
use crate::rows::{Carry, Rows};
use crate::source::{Input, Sample, Source};
use crate::split::{Plan, row_sketches};
use anyhow::Result;
use std::sync::{Arc, OnceLock};

/// What undo keeps: a layout, and what detection said of it.
#[derive(Clone, Debug, Default)]
pub struct Version {
    pub layout: Layout,
    pub doubts: Vec<Finding>,
    pub tables: Vec<(u64, u64)>,
    pub table: usize,
}

#[derive(Clone)]
pub struct Document {
    pub version: Version,
    pub source: Arc<Source>,
    pub sample: Arc<Sample>,
    pub plan: Arc<Plan>,
    pub encoder: Arc<Encoder>,
    /// By position, the share of rows that have text there.
    pub density: Arc<Vec<f32>>,
    plausible_cuts: Arc<OnceLock<Vec<usize>>>,
}

impl Document {
    pub fn new(source: Arc<Source>, settled: Settled) -> Result<Self> {
        let Settled { layout, sample, doubts, tables, table, .. } = settled;
        Self::build(Version { layout, doubts, tables, table }, source, Arc::new(sample))
    }

    fn build(version: Version, source: Arc<Source>, sample: Arc<Sample>) -> Result<Self> {
        let plan = Plan::new(&version.layout, &sample, source.encoding)?;
        let mut types = Types::default();
        if is_typed(&plan.layout.writing) {
            types.add(&Rows::new(&plan).of_lines(&sample.lines, true, &mut Carry::default()));
        }
        let rows = row_sketches(&sample, &plan.roles, plan.measure, &[]);
        let mut density = vec![0.0; rows.iter().map(Vec::len).max().unwrap_or(0)];
        for row in &rows {
            density.iter_mut().zip(row).for_each(|(count, &byte)| *count += f32::from(byte != b' '));
        }
        density.iter_mut().for_each(|count| *count /= rows.len() as f32);
        let encoder = Arc::new(Encoder::new(
            &plan.layout.writing,
            plan.header(),
            plan.shape.output.len(),
            &types.numeric(),
        )?);
        Ok(Self {
            version,
            source,
            sample,
            plan: Arc::new(plan),
            encoder,
            density: Arc::new(density),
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
        let Version { layout, doubts, tables, table } = self.version.clone();
        Settled { layout, doubts, tables, table, sample: Sample::clone(&self.sample), notes: Vec::new() }
    }

    fn source_for(&self, layout: &Layout) -> Result<Arc<Source>> {
        let framing = layout.reading.framing();
        if framing == self.layout().reading.framing() {
            return Ok(self.source.clone());
        }
        Ok(Arc::new(Source::new(self.source.input.clone(), &framing)?))
    }

    /// The same input under another version, exactly as it is.
    pub fn at(&self, version: Version) -> Result<Self> {
        let source = self.source_for(&version.layout)?;
        let selects = |lines: &Lines| {
            (lines.skip, lines.skip_last, lines.keep.clone(), lines.drop.clone(), lines.section.clone())
        };
        let same_lines = Arc::ptr_eq(&source, &self.source)
            && selects(&self.layout().lines) == selects(&version.layout.lines);
        let sample = if same_lines {
            self.sample.clone()
        } else {
            Arc::new(detect::sample(&version.layout, &source, Sample::USUAL)?)
        };
        Self::build(version, source, sample)
    }

    /// With a layout edited by hand. A doubt about a boundary goes once the user has dealt with it.
    pub fn edited(&self, mut layout: Layout) -> Result<Self> {
        let (old, new) = (&self.layout().split, &layout.split);
        let is_open = |doubt: &&Finding| {
            doubt.cut.map_or(old == new, |cut| {
                old.method() == new.method() && old.cuts().contains(&cut) == new.cuts().contains(&cut)
            })
        };
        let doubts = self.version.doubts.iter().filter(is_open).cloned().collect();
        if old != new {
            layout.chosen.split = true;
        }
        self.carry_columns(&mut layout)?;
        detect::survey(&mut layout, &self.sample, self.source.encoding)?;
        self.at(Version { layout, doubts, ..self.version.clone() })
    }

    /// Finds the table anew, and the split too unless the user chose it.
    pub fn detected(&self, mut layout: Layout) -> Result<Self> {
        let (source, columns) = (self.source_for(&layout)?, std::mem::take(&mut layout.columns));
        layout.table = None;
        let mut settled = detect::settle(layout, &source)?;
        if columns != Default::default() {
            settled.layout.columns = columns;
            self.carry_columns(&mut settled.layout)?;
        }
        Self::new(source, settled)
    }

    /// A layout from a file, fitted to this input, or to a newer `input`.
    pub fn loaded(&self, layout: Layout, input: Option<Arc<Input>>) -> Result<Self> {
        let source = match input {
            Some(input) => Arc::new(Source::new(input, &layout.reading.framing())?),
            None => self.source_for(&layout)?,
        };
        let settled = detect::settle(layout, &source)?;
        Self::new(source, settled)
    }

    /// Keeps names and the other column operations with their columns when the fields change.
    /// Where that cannot be told, they are dropped if they no longer apply.
    fn carry_columns(&self, layout: &mut Layout) -> Result<()> {
        let old = self.layout();
        let same_fields = old.split.field_count() == layout.split.field_count()
            && old.lines.section.is_some() == layout.lines.section.is_some();
        let same_names = old.split == layout.split && old.table == layout.table && old.lines == layout.lines;
        if layout.columns != old.columns
            || layout.columns == Default::default()
            || (same_fields && same_names)
        {
            return Ok(());
        }
        let (mut shape, mut subsplits) = (self.plan.shape.clone(), self.plan.subsplits.clone());
        match (old.lines.section.is_some(), layout.lines.section.is_some()) {
            (false, true) => {
                shape.insert_first();
                subsplits.insert(0, None);
            }
            (true, false) => {
                shape.remove_first();
                subsplits.remove(0);
            }
            _ => {}
        }
        if old.split.is_positional()
            && layout.split.method() == Method::Positions
            && old.split.boundaries().len() + 1 == old.split.field_count()
        {
            follow_cuts(&old.split.boundaries(), layout.split.cuts(), &mut shape, &mut subsplits);
        }
        shape.store(&mut layout.columns);
        layout.columns.split = Subsplit::list(subsplits);
        let mut trial = layout.clone();
        if detect::survey_counts(&mut trial, &self.sample, self.source.encoding)
            .and_then(|()| Plan::new(&trial, &Sample::default(), self.source.encoding))
            .is_err()
        {
            layout.columns = Default::default();
        }
        Ok(())
    }
}

/// A cut has only moved if it and one of the new cuts are each other's nearest.
fn follow_cuts(
    old: &[usize],
    new: &[usize],
    shape: &mut Shape,
    subsplits: &mut Vec<Option<(String, usize)>>,
) {
    let nearest = |cuts: &[usize], to: usize| {
        let after = cuts.partition_point(|&cut| cut < to);
        cuts[after.saturating_sub(1)..cuts.len().min(after + 1)]
            .iter()
            .copied()
            .min_by_key(|cut| cut.abs_diff(to))
    };
    let has_mate = |cut: usize, own: &[usize], other: &[usize]| {
        old.len() == new.len() || nearest(other, cut).and_then(|mate| nearest(own, mate)) == Some(cut)
    };
    let leading = subsplits.len() - old.len() - 1;
    let parts = |subsplit: &Option<(String, usize)>| subsplit.as_ref().map_or(1, |(_, parts)| *parts);
    let last_cell = |subsplits: &[Option<(String, usize)>], field: usize| {
        subsplits[..=leading + field].iter().map(parts).sum::<usize>() - 1
    };
    for field in (0..old.len()).rev().filter(|&field| !has_mate(old[field], old, new)) {
        let removed = subsplits.remove(leading + field + 1);
        (0..parts(&removed)).for_each(|_| shape.cell_removed(last_cell(subsplits, field)));
    }
    for field in (0..new.len()).filter(|&field| !has_mate(new[field], new, old)) {
        shape.cell_added(last_cell(subsplits, field));
        subsplits.insert(leading + field + 1, None);
    }
}
