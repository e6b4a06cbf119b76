//! Commands on the boundaries of the cursor's line.

use super::Editor;
use super::prompt::Prompt;
use crate::layout::{Layout, Origin, Piece, Positions, Setting, Wrap};
use crate::message::listed;
use crate::source::Line;
use crate::text::{inked, span_at, spans_between, word_at};
use anyhow::{Context, Result, ensure};
use std::ops::Range;

const NOT_POSITIONS: &str = "separators split these lines; m switches to positions";

pub(super) fn as_cuts(layout: &mut Layout, origin: Origin) -> Result<&mut Positions> {
    layout.positions_mut(origin).context(NOT_POSITIONS)
}

impl Editor {
    fn edit_cuts(&mut self, change: impl FnOnce(&mut Positions)) -> Result<()> {
        let origin = self.origin();
        self.edit(|layout| {
            let (pieces, positions) = (layout.pieces().len(), as_cuts(layout, origin)?);
            let old = positions.cuts.clone();
            change(positions);
            let new = positions.cuts.clone();
            // The pieces of a table share its fields.
            if pieces > 0 && old.len() != new.len() && layout.wrap() != Wrap::Folded {
                for other in (0..pieces).map(Origin::Piece).chain([Origin::First]).filter(|&it| it != origin)
                {
                    as_cuts(layout, other)?.follow(&old, &new);
                }
            }
            Ok(())
        })
    }

    /// Makes the cursor's line a piece of its own, in which the nearest boundary lies at the start of the cursor's word.
    pub(super) fn start_cell_here(&mut self) -> Result<()> {
        let (layout, plan) = (self.layout(), &self.document.plan);
        let usual = self.split().positions().context(NOT_POSITIONS)?.clone();
        ensure!(
            plan.parts.len() == 1 + layout.pieces().len() && !plan.assembles(),
            "this needs rows of one line"
        );
        let (measure, position, index) = (plan.measure, self.view.position, self.nearest_boundary()?);
        let line = self.line_to_edit()?;
        let (sketch, mut own) = (measure.sketched(&line.text), usual.clone());
        // On the boundary itself, the word is two that touch.
        let is_in_word = inked(&sketch, position) && usual.cuts[index] != position;
        own.move_cut(index, if is_in_word { word_at(&sketch, position).start } else { position });
        own.flexible.clear();
        let below = self.document.source.lines_from(line.next_place(), 1)?.pop();
        self.edit(|layout| {
            let pieces = &mut layout.table.get_or_insert_default().pieces;
            let is_free = |line: &Line| pieces.iter().all(|piece| piece.first_line != line.place.number);
            let after = below.filter(is_free).map(|below| Piece::starting_at(&below, usual));
            pieces.retain(|piece| piece.first_line != line.place.number);
            pieces.extend([Piece::starting_at(&line, own)].into_iter().chain(after));
            pieces.sort_by_key(|piece| piece.first_line);
            Ok(())
        })?;
        self.tell(format!("moved the boundary in line {} alone", line.place.number));
        Ok(())
    }

    pub(super) fn toggle_boundary(&mut self) -> Result<()> {
        let position = self.view.position;
        ensure!(self.split().is_positional(), NOT_POSITIONS);
        ensure!(position > 0, "a boundary at position 0 divides nothing; move right first");
        self.edit_cuts(|split| _ = split.toggle_cut(position))
    }

    /// Of two as near, the one on the cursor's left.
    fn nearest_boundary(&self) -> Result<usize> {
        ensure!(self.split().is_positional(), NOT_POSITIONS);
        let boundaries = self.split().boundaries();
        (0..boundaries.len())
            .min_by_key(|&index| boundaries[index].abs_diff(self.view.position))
            .context("there is no boundary yet; Space adds one")
    }

    /// Those inside the selection, or else the nearest.
    pub(super) fn remove_boundaries(&mut self) -> Result<()> {
        let (selected, mut cuts) = (self.selected_positions(), self.split().boundaries());
        let nearest = cuts[self.nearest_boundary()?];
        cuts.retain(|&cut| selected.start < cut && cut < selected.end);
        cuts.extend(cuts.is_empty().then_some(nearest));
        self.view.anchor = None;
        self.edit_cuts(|split| cuts.into_iter().for_each(|cut| _ = split.remove_cut(cut)))
    }

    pub(super) fn remove_next_boundary(&mut self) -> Result<()> {
        let next = self.stops().into_iter().find(|&cut| cut > self.view.position);
        let next = next.context("there is no boundary to the right")?;
        self.edit_cuts(|split| _ = split.remove_cut(next))
    }

    /// The cursor goes along, so that the same boundary stays nearest.
    pub(super) fn shift_boundary(&mut self, by: isize) -> Result<()> {
        let (index, mut moved) = (self.nearest_boundary()?, 0);
        self.edit_cuts(|split| moved = split.move_cut(index, split.cuts[index].saturating_add_signed(by)))?;
        self.view.position = moved;
        Ok(())
    }

    /// A repair is undone by making exact the cuts that gave way for it.
    pub(super) fn reject_repair(&mut self) -> Result<()> {
        let real = self.cursor_line().filter(|shown| shown.flag.is_some()).map(|shown| self.cuts_of(shown));
        let pairs = self.split().cuts().iter().zip(real.unwrap_or_default());
        let moved: Vec<usize> =
            pairs.filter(|(usual, real)| *usual != real).map(|(usual, _)| *usual).collect();
        ensure!(!moved.is_empty(), "this line was not repaired");
        self.tell(format!(
            "rejected the repair: no row moves the boundaries at {} now",
            listed(&moved, ", ")
        ));
        self.edit_cuts(|split| split.flexible.retain(|cut| !moved.contains(cut)))
    }

    pub(super) fn clear_boundaries(&mut self) -> Result<()> {
        if self.origin() != Origin::First {
            return self.edit_cuts(|split| *split = Positions::default());
        }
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

    /// Asks for widths, offering those selected, and repeats them to the end of the lines.
    pub(super) fn repeat_widths(&mut self) -> Result<()> {
        let (cuts, origin) = (self.split().boundaries(), self.origin());
        let column = |position: usize| cuts.partition_point(|&cut| cut <= position);
        let Range { start: from, end: to } = self.selected_positions();
        self.view.anchor = None;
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
            let split = as_cuts(layout, origin)?;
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
}
