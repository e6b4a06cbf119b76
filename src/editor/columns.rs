//! Commands on the selected columns, or the one under the cursor.

use super::Editor;
use super::prompt::Prompt;
use crate::layout::{Layout, Shape, Subsplit, pattern};
use anyhow::{Context, Result, ensure};

impl Editor {
    pub(super) fn reshape(&mut self, change: impl FnOnce(&mut Shape) -> Result<()>) -> Result<()> {
        let mut shape = self.document.plan.shape.clone();
        change(&mut shape)?;
        self.edit(|layout| {
            shape.store(&mut layout.columns);
            Ok(())
        })
    }

    /// A prompt whose text changes the shape.
    pub(super) fn reshaping(
        &self,
        label: String,
        text: String,
        change: impl Fn(&mut Shape, &str) -> Result<()> + 'static,
    ) -> Prompt {
        let shape = self.document.plan.shape.clone();
        Prompt::editing(label, text, move |layout, text| {
            let mut shape = shape.clone();
            change(&mut shape, text)?;
            shape.store(&mut layout.columns);
            Ok(())
        })
    }

    /// They are put back only if none of them is written.
    pub(super) fn toggle_columns(&mut self) -> Result<()> {
        let columns = self.take_columns();
        self.reshape(|Shape { output, .. }| {
            if output.iter().any(|shown| columns.contains(shown)) {
                output.retain(|shown| !columns.contains(shown));
                ensure!(!output.is_empty(), "that would leave no column to write");
            } else {
                let after =
                    output.iter().rposition(|shown| shown < columns.start()).map_or(0, |before| before + 1);
                output.splice(after..after, columns);
            }
            Ok(())
        })
    }

    pub(super) fn move_column(&mut self, by: isize) -> Result<()> {
        let column = self.cursor_column();
        self.reshape(|shape| {
            let from = shape
                .output
                .iter()
                .position(|&shown| shown == column)
                .context("this column is left out; - puts it back")?;
            let to = from.saturating_add_signed(by).min(shape.output.len() - 1);
            shape.output.swap(from, to);
            Ok(())
        })
    }

    pub(super) fn toggle_fill_down(&mut self) -> Result<()> {
        let columns = self.take_columns();
        self.reshape(|shape| {
            let fills = !shape.columns[*columns.start()].fill_down;
            shape.columns[columns].iter_mut().for_each(|column| column.fill_down = fills);
            Ok(())
        })
    }

    pub(super) fn join_columns(&mut self) -> Result<()> {
        let (first, last) = self.take_columns().into_inner();
        let (columns, last) = (&self.document.plan.shape.columns, last.max(first + 1));
        ensure!(last < columns.len(), "there is no column to the right; move to the left one of the two");
        let join = move |shape: &mut Shape, glue: &str| {
            (first..last).for_each(|_| shape.join(first, glue));
            Ok(())
        };
        let label = format!("Join columns {} to {} with", first + 1, last + 1);
        let prompt = self.reshaping(label, columns[first].glue.clone(), join);
        self.ask(
            prompt.explained("The glue between their cells; a space unless you type another").live_at_once(),
        );
        Ok(())
    }

    pub(super) fn unjoin_column(&mut self) -> Result<()> {
        let column = self.cursor_column();
        self.reshape(|shape| {
            ensure!(
                shape.columns[column].cells.len() > 1,
                "this column is not joined; J joins it with the next"
            );
            shape.unjoin(column);
            Ok(())
        })
    }

    pub(super) fn filter_column(&mut self) -> Result<()> {
        let column = self.cursor_column();
        let filter = self.document.plan.shape.columns[column].filters.last().cloned().unwrap_or_default();
        let label = format!("Keep rows whose column {} matches", column + 1);
        let prompt = self.reshaping(label, filter, move |shape, text| {
            pattern(text)?;
            let filters = &mut shape.columns[column].filters;
            filters.pop();
            filters.extend((!text.is_empty()).then(|| text.to_owned()));
            Ok(())
        });
        self.ask(prompt.highlighting(|text| pattern(text).ok()));
        Ok(())
    }

    /// Divides the field under the cursor at a separator, or makes it whole again.
    pub(super) fn subsplit_column(&mut self) -> Result<()> {
        let document = self.document.clone();
        let of_line = self.cursor_line().and_then(|shown| shown.field);
        let field = of_line
            .or(self.field_at(self.view.position, &self.stops()))
            .context("this text is in no column")?;
        let (separator, old_parts) = document.plan.subsplits[field].clone().unwrap_or((String::new(), 1));
        let divide = move |layout: &mut Layout, text: &str| {
            let mut subsplits = document.plan.subsplits.clone();
            subsplits[field] = None;
            layout.columns.split = Subsplit::list(subsplits);
            let mut parts = 1;
            if !text.is_empty() {
                layout.columns.split.push(Subsplit {
                    column: (field + 1).to_string(),
                    separator: text.to_owned(),
                    parts: None,
                });
                crate::detect::survey_counts(layout, &document.sample, document.source.encoding)?;
                parts = layout.columns.split.last().and_then(|subsplit| subsplit.parts).unwrap_or(1);
            }
            let (mut shape, first) = (document.plan.shape.clone(), document.plan.first_cell_of(field));
            (parts..old_parts).for_each(|_| shape.cell_removed(first));
            (old_parts..parts).for_each(|cell| shape.cell_added(first + cell - 1));
            shape.store(&mut layout.columns);
            Ok(())
        };
        let prompt = Prompt::editing("Divide this column at (nothing makes it whole)", separator, divide);
        self.ask(prompt.highlighting(|text| pattern(&regex::escape(text)).ok()));
        Ok(())
    }
}
