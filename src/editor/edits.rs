//! The ways from one document to the next: by hand, by an option, by a fix, and by detecting again.

use super::document::{Document, Version};
use super::follow;
use crate::detect::{self, Settled};
use crate::finding::{Finding, Fix};
use crate::layout::{Columns, Layout, Method, Positions, Setting, Table, Wrap};
use crate::source::{Input, Source};
use crate::split::Plan;
use anyhow::Result;
use std::sync::Arc;

impl Document {
    /// With a layout edited by hand.
    pub fn edited(&self, mut layout: Layout) -> Result<Self> {
        let doubts = self.version.doubts.iter().filter_map(|doubt| still_open(doubt, self.layout(), &layout));
        let doubts = doubts.collect();
        layout.chosen.split |= self.layout().split != layout.split;
        self.keeping_columns(layout, |mut layout| {
            detect::survey(&mut layout, &self.sample, self.source.encoding)?;
            self.at(Version { layout, doubts, ..self.version.clone() })
        })
    }

    /// Finds the table anew, and the split too unless the user chose it.
    pub fn detected(&self, layout: Layout) -> Result<Self> {
        self.keeping_columns(Layout { table: None, ..layout }, |layout| self.loaded(layout, None))
    }

    /// The same, but the user's corrections of a flat table guide it.
    pub fn improved(&self, layout: Layout) -> Result<Self> {
        let is_corrected = layout.chosen.split || layout.lines.header == Some(true);
        if !is_corrected || !is_flat(&layout) {
            return self.detected(layout);
        }
        self.keeping_columns(layout, |layout| Self::new(self.source.clone(), self.improve(layout)?))
    }

    /// Cuts that were only detected are no corrections.
    fn improve(&self, mut layout: Layout) -> Result<Settled> {
        if !layout.chosen.split {
            layout.split.choose(Positions::default());
        }
        detect::improve(layout, &self.source)
    }

    /// The columns that detection finds under a new header, unless the user has chosen them.
    fn under_header(&self, layout: &Layout) -> Option<Layout> {
        let is_open = !layout.chosen.split && is_flat(layout) && !layout.headings().is_empty();
        let found = is_open
            .then(|| self.improve(Layout { columns: Columns::default(), ..layout.clone() }))?
            .ok()?
            .layout;
        let own = found.table.filter(|table| table.headings == layout.headings())?;
        let table = Table { heading_mark: own.heading_mark, pieces: own.pieces, ..layout.table.clone()? };
        Some(Layout { table: Some(table), split: found.split, ..layout.clone() })
    }

    /// A layout from a file, fitted to this input, or to a newer `input`.
    pub fn loaded(&self, layout: Layout, input: Option<Arc<Input>>) -> Result<Self> {
        let source = match input {
            Some(input) => Arc::new(Source::new(input, &layout.reading.framing())?),
            None => self.source_for(&layout)?,
        };
        let settled = crate::structure::settle(layout, &source)?;
        Self::new(source, settled)
    }

    /// With an option set, and the table found anew if the option bears on that.
    pub fn with_setting(&self, setting: Setting, values: &[String]) -> Result<Self> {
        let mut layout = self.layout().clone();
        setting.apply(values, &mut layout)?;
        let is_new_method = |method| method != Method::Positions && method != self.layout().split.method();
        let finds_rows_anew =
            setting.method().is_some_and(is_new_method) && self.layout().headings().is_empty();
        let finds_records_anew =
            setting == Setting::Wrap && (joins_lines(&layout) || joins_lines(self.layout()));
        if setting.steers_detection() || finds_rows_anew || finds_records_anew {
            return self.detected(layout);
        }
        if matches!(setting, Setting::Cuts | Setting::Widths) {
            detect::drop_closing_cut(&mut layout, &self.sample, self.source.encoding)?;
        }
        self.edited(layout)
    }

    pub fn fixed(&self, fix: &Fix) -> Result<Self> {
        if let Fix::Set(setting, values) = fix {
            return self.with_setting(*setting, values);
        }
        let mut layout = self.layout().clone();
        fix.apply(&mut layout)?;
        if matches!(fix, Fix::Describe(..)) { self.loaded(layout, None) } else { self.edited(layout) }
    }

    /// Builds a document, in which what was set on each column stays with that column's text.
    fn keeping_columns(
        &self,
        mut layout: Layout,
        build: impl FnOnce(Layout) -> Result<Self>,
    ) -> Result<Self> {
        let old = self.layout();
        let has_settings = old.columns != Columns::default();
        let basis = self.version.basis.clone().or(has_settings.then(|| self.plan.clone()));
        let sets_columns = layout.columns != old.columns;
        let keeps_fields = layout.writing != old.writing
            && Layout { writing: old.writing.clone(), ..layout.clone() } == *old;
        let basis = basis.filter(|_| !sets_columns);
        let Some(from) = basis.as_ref().filter(|_| !keeps_fields) else {
            return build(layout).map(|document| document.based_on(basis));
        };
        layout.columns = Columns::default();
        let bare = build(layout)?;
        let mut version = bare.version.clone();
        version.layout.columns = follow::columns(from, &bare.plan, &bare.sample);
        Ok(bare.at(version).unwrap_or(bare).based_on(basis))
    }

    fn based_on(mut self, basis: Option<Arc<Plan>>) -> Self {
        self.version.basis = basis;
        self
    }

    /// Edits where the table lies, which takes the place of `--all-lines`.
    pub fn with_table(&self, change: impl FnOnce(&mut Table)) -> Result<Self> {
        let mut layout = self.layout().clone();
        if std::mem::take(&mut layout.lines.all) {
            layout.table = None;
        }
        let table = layout.table.get_or_insert_default();
        let headings = table.headings.clone();
        change(table);
        if table.headings != headings {
            layout.lines.header = Some(!table.headings.is_empty());
            if let Some(found) = self.under_header(&layout) {
                let mut document = self.edited(found)?;
                document.version.layout.chosen.split = false;
                return Ok(document);
            }
            detect::keep_headings_whole(&mut layout);
        }
        self.edited(layout)
    }
}

fn joins_lines(layout: &Layout) -> bool {
    matches!(layout.wrap(), Wrap::Continued | Wrap::Pairs | Wrap::Folded)
}

fn is_flat(layout: &Layout) -> bool {
    layout.records == Default::default() && !joins_lines(layout)
}

/// A doubt as it stands after an edit by hand. It goes once the user has dealt with what it is about.
fn still_open(doubt: &Finding, old: &Layout, new: &Layout) -> Option<Finding> {
    let (same_split, same_table) = (old.split == new.split, old.table == new.table);
    let same_lines = (&old.lines, &old.records) == (&new.lines, &new.records);
    let is_open = match (doubt.cut, &doubt.fix) {
        (Some(cut), _) => {
            old.split.method() == new.split.method()
                && old.split.cuts().contains(&cut) == new.split.cuts().contains(&cut)
        }
        (None, Some(Fix::LeaveOut(_) | Fix::PutBack(_))) => same_table,
        (None, Some(Fix::Set(..))) => old.records == new.records,
        (None, _) => same_split && same_table && same_lines,
    };
    let doubt = is_open.then(|| doubt.clone())?;
    // A whole other layout would take the edit back.
    Some(match doubt.cut.filter(|_| !(same_split && same_table)) {
        Some(cut) => doubt.fixed_by(Fix::ToggleCut(cut)),
        None => doubt,
    })
}
