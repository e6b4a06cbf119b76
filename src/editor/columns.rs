//! Commands on the column under the cursor.

use super::Editor;
use super::prompt::Prompt;
use crate::layout::{Layout, Shape, Subsplit, pattern};
use anyhow::{Context, Result, ensure};

impl Editor {
    fn reshape(&mut self, change: impl FnOnce(&mut Shape, usize) -> Result<()>) -> Result<()> {
        let (mut shape, column) = (self.document.plan.shape.clone(), self.cursor_column());
        change(&mut shape, column)?;
        self.edit(|layout| {
            shape.store(&mut layout.columns);
            Ok(())
        })
    }

    /// A prompt whose text changes the shape.
    fn reshaping(
        &self,
        label: &str,
        text: String,
        change: impl Fn(&mut Shape, usize, &str) -> Result<()> + 'static,
    ) -> Prompt {
        let (shape, column) = (self.document.plan.shape.clone(), self.cursor_column());
        Prompt::editing(label.replace("{}", &(column + 1).to_string()), text, move |layout, text| {
            let mut shape = shape.clone();
            change(&mut shape, column, text)?;
            shape.store(&mut layout.columns);
            Ok(())
        })
    }

    pub(super) fn rename_column(&mut self) -> Result<()> {
        let name = self.document.plan.shape.columns[self.cursor_column()].name().to_owned();
        self.ask(self.reshaping("Name of column {}", name, |shape, index, text| {
            let column = &mut shape.columns[index];
            column.rename = Some(text.to_owned()).filter(|name| !name.is_empty() && *name != column.heading);
            Ok(())
        }));
        Ok(())
    }

    pub(super) fn toggle_column(&mut self) -> Result<()> {
        self.reshape(|shape, column| {
            if shape.output.contains(&column) {
                shape.output.retain(|&shown| shown != column);
                ensure!(!shape.output.is_empty(), "that would leave no column to write");
            } else {
                let after =
                    shape.output.iter().rposition(|&shown| shown < column).map_or(0, |before| before + 1);
                shape.output.insert(after, column);
            }
            Ok(())
        })
    }

    pub(super) fn move_column(&mut self, by: isize) -> Result<()> {
        self.reshape(|shape, column| {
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
        self.reshape(|shape, column| {
            shape.columns[column].fill_down ^= true;
            Ok(())
        })
    }

    pub(super) fn join_columns(&mut self) -> Result<()> {
        let columns = &self.document.plan.shape.columns;
        ensure!(
            self.cursor_column() + 1 < columns.len(),
            "there is no column to the right; move to the left one of the two"
        );
        let glue = columns[self.cursor_column()].glue.clone();
        let join = |shape: &mut Shape, column, glue: &str| {
            shape.join(column, glue);
            Ok(())
        };
        self.ask(
            self.reshaping("Join column {} and the next, with this glue (now a space)", glue, join)
                .live_at_once(),
        );
        Ok(())
    }

    pub(super) fn unjoin_column(&mut self) -> Result<()> {
        self.reshape(|shape, column| {
            ensure!(
                shape.columns[column].cells.len() > 1,
                "this column is not joined; J joins it with the next"
            );
            shape.unjoin(column);
            Ok(())
        })
    }

    pub(super) fn filter_column(&mut self) -> Result<()> {
        let filter = self.document.plan.shape.columns[self.cursor_column()]
            .filters
            .last()
            .cloned()
            .unwrap_or_default();
        let prompt = self.reshaping("Keep rows whose column {} matches", filter, |shape, column, text| {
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
        let field = document.plan.leading() + self.cursor_field();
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
