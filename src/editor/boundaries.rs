//! Commands on boundaries, by key and by mouse.

use super::document::Version;
use super::prompt::Prompt;
use super::{Editor, Slot};
use crate::layout::{Layout, Method, Positions, Setting};
use crate::message::listed;
use crate::text::{span_at, spans_between};
use anyhow::{Context, Result, bail, ensure};

pub(super) struct Drag {
    index: usize,
    before: Version,
    /// A press on the ruler that does not move is a click, which removes the boundary.
    is_click: bool,
}

/// The split as cuts that can be edited. Described fields become cuts at their starts.
fn as_cuts(layout: &mut Layout) -> Result<&mut Positions> {
    let split = &mut layout.split;
    if split.method() == Method::Ranges {
        split.by = Positions::exact(split.boundaries()).into();
    }
    split.positions_mut().context("separators split these lines; m switches to positions")
}

impl Editor {
    pub(super) fn toggle_boundary(&mut self) -> Result<()> {
        let position = self.view.position;
        self.edit(|layout| {
            ensure!(
                as_cuts(layout)?.toggle_cut(position),
                "a boundary at position 0 divides nothing; move right first"
            );
            Ok(())
        })
    }

    /// Of two as near, the one on the cursor's left.
    fn nearest_boundary(&self) -> Result<usize> {
        ensure!(self.layout().split.is_positional(), "separators split these lines; m switches to positions");
        let boundaries = self.layout().split.boundaries();
        (0..boundaries.len())
            .min_by_key(|&index| boundaries[index].abs_diff(self.view.position))
            .context("there is no boundary yet; Space adds one")
    }

    pub(super) fn remove_nearest_boundary(&mut self) -> Result<()> {
        let index = self.nearest_boundary()?;
        self.edit(|layout| as_cuts(layout).map(|split| _ = split.remove_cut(split.cuts[index])))
    }

    /// The cursor goes along, so that the same boundary stays nearest.
    pub(super) fn shift_boundary(&mut self, by: isize) -> Result<()> {
        let index = self.nearest_boundary()?;
        self.edit(|layout| {
            as_cuts(layout)
                .map(|split| _ = split.move_cut(index, split.cuts[index].saturating_add_signed(by)))
        })?;
        self.view.position = self.layout().split.boundaries()[index];
        Ok(())
    }

    pub(super) fn clear_boundaries(&mut self) -> Result<()> {
        self.edit(|layout| {
            layout.split.choose(Positions::default());
            Ok(())
        })
    }

    /// Moves to the next or previous of `stops`, or the line's start.
    pub(super) fn step_among(&mut self, stops: &[usize], forward: bool) {
        let position = self.view.position;
        let next = if forward {
            stops.iter().find(|&&stop| stop > position)
        } else {
            stops.iter().rfind(|&&stop| stop < position).or(Some(&0))
        };
        self.view.position = next.copied().unwrap_or(position);
    }

    pub(super) fn step_to_plausible(&mut self, forward: bool) {
        self.view.classes = true;
        let stops = self.document.plausible_cuts().to_vec();
        self.step_among(&stops, forward);
    }

    pub(super) fn next_doubt(&mut self) -> Result<()> {
        let doubts = &self.document.version.doubts;
        let positions = || doubts.iter().filter_map(|doubt| doubt.cut);
        match (
            positions().filter(|&cut| cut > self.view.position).min().or(positions().min()),
            doubts.first(),
        ) {
            (Some(cut), _) => self.view.position = cut,
            (None, Some(doubt)) => bail!("{}", doubt.text()),
            (None, None) => self.tell("detection has no doubts"),
        }
        Ok(())
    }

    /// Asks for widths, offering those selected, and repeats them to the end of the lines.
    pub(super) fn repeat_widths(&mut self) -> Result<()> {
        let cuts = self.layout().split.boundaries();
        let column = |position: usize| cuts.partition_point(|&cut| cut <= position);
        let anchor = self.view.anchor.take().unwrap_or(self.view.position);
        let (from, to) = (anchor.min(self.view.position), anchor.max(self.view.position));
        let start = span_at(&cuts, column(from)).start;
        // A selection that ends on a boundary does not take in the column after it.
        let selected =
            spans_between(&cuts).take(column(to.saturating_sub(1).max(from)) + 1).skip(column(from));
        let widths = listed(
            selected.map(|span| {
                if span.end == usize::MAX { to.max(span.start + 1) - span.start } else { span.len() }
            }),
            ",",
        );
        let end = self.longest_line();
        let repeated = move |layout: &mut Layout, text: &str| {
            let mut period = Layout::default();
            Setting::Widths.apply(&[format!("{text},1")], &mut period)?;
            let length = *period.split.cuts().last().context("give the widths to repeat, such as 5,1,1,1")?;
            let split = as_cuts(layout)?;
            for cut in split.cuts.clone().into_iter().rev().take_while(|&cut| cut > start) {
                split.remove_cut(cut);
            }
            let repeats = (start..end)
                .step_by(length)
                .flat_map(|base| period.split.cuts().iter().map(move |cut| base + cut));
            split.cuts.extend(repeats.filter(|&cut| cut < end).take(crate::limits::COLUMNS));
            Ok(())
        };
        self.ask(
            Prompt::editing(format!("Widths to repeat from position {start}"), widths, repeated)
                .live_at_once(),
        );
        Ok(())
    }

    /// A press of the mouse button, `x` cells into the text. `row` counts the lines shown, and is `None` on the ruler.
    pub fn press(&mut self, x: usize, row: Option<usize>) -> Result<()> {
        self.end_drag();
        self.status = None;
        if let Some(shown) = row.and_then(|row| self.shown.get(row)) {
            (self.view.cursor, self.view.follows) = (shown.line.place, false);
        }
        let is_positional = self.layout().split.is_positional();
        let boundaries = if is_positional || row.is_none() {
            self.layout().split.boundaries()
        } else {
            self.cursor_line_cuts().unwrap_or_default()
        };
        match self.view.slots(&boundaries).nth(x) {
            Some(Slot::Boundary(index)) => {
                self.view.position = boundaries[index];
                self.drag = is_positional.then(|| Drag {
                    index,
                    before: self.document.version.clone(),
                    is_click: row.is_none(),
                });
            }
            Some(Slot::Position(position)) => {
                self.view.position = position;
                return if row.is_none() { self.toggle_boundary() } else { Ok(()) };
            }
            None => {}
        }
        Ok(())
    }

    pub fn drag_to(&mut self, x: usize) -> Result<()> {
        let Some(drag) = &mut self.drag else { return Ok(()) };
        let mut layout = self.document.layout().clone();
        let split = as_cuts(&mut layout)?;
        let bars_before = drag.index.saturating_sub(split.cuts.partition_point(|&cut| cut < self.view.left));
        let (from, target) = (split.cuts[drag.index], (self.view.left + x).saturating_sub(bars_before));
        drag.is_click &= target == from;
        self.view.position = split.move_cut(drag.index, target);
        if self.view.position != from {
            self.show(self.document.edited(layout)?);
        }
        Ok(())
    }

    pub fn release(&mut self) -> Result<()> {
        let is_click = self.drag.as_ref().is_some_and(|drag| drag.is_click);
        self.end_drag();
        if is_click { self.toggle_boundary() } else { Ok(()) }
    }

    pub(super) fn end_drag(&mut self) {
        if let Some(drag) = self.drag.take() {
            self.record(drag.before);
        }
    }
}
