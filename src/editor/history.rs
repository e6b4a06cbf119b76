//! Edits as steps that say what they did, and can be undone.

use super::document::{Document, Version};
use super::{Editor, change};
use crate::finding::Finding;
use crate::layout::Layout;
use anyhow::{Context, Result};

/// The state on the other side of an edit.
struct Step {
    version: Version,
    dismissed: Vec<Finding>,
    said: String,
    /// Which of several files was in view.
    file: usize,
}

#[derive(Default)]
pub(super) struct History {
    done: Vec<Step>,
    undone: Vec<Step>,
}

impl History {
    pub fn is_empty(&self) -> bool {
        self.done.is_empty() && self.undone.is_empty()
    }
}

impl Editor {
    /// Makes a step from `before` to what is shown. Unless the command has spoken, it says what changed.
    pub(super) fn record(&mut self, before: &Document) {
        if before.layout() == self.layout() {
            return;
        }
        let said = match self.status.take() {
            Some(status) => status.text,
            None => change::described(before, &self.document),
        };
        let (old, new) = (&before.layout().lines, &self.layout().lines);
        let is_by_number = (&old.leave_out, &old.put_back) != (&new.leave_out, &new.put_back);
        let in_all =
            (is_by_number && !self.paths().is_empty()).then(|| "that holds for every file".to_owned());
        match change::caution(before, &self.document).or(in_all) {
            Some(caution) => self.complain(format!("{said}, but {caution}; u undoes it")),
            None => self.tell(said.clone()),
        }
        self.push_step(before.version.clone(), said);
    }

    pub(super) fn push_step(&mut self, version: Version, said: String) {
        self.history.done.push(Step {
            version,
            dismissed: self.dismissed.clone(),
            said,
            file: self.files.shown,
        });
        self.history.undone.clear();
    }

    pub(super) fn commit(&mut self, document: Document) {
        let before = self.document.clone();
        self.show(document);
        self.record(&before);
    }

    /// One undoable edit by hand.
    pub(super) fn edit(&mut self, change: impl FnOnce(&mut Layout) -> Result<()>) -> Result<()> {
        let mut layout = self.layout().clone();
        change(&mut layout)?;
        if layout != *self.layout() {
            self.commit(self.document.edited(layout)?);
        }
        Ok(())
    }

    pub(super) fn undo(&mut self) -> Result<()> {
        self.travel("undo", |history| (&mut history.done, &mut history.undone))
    }

    pub(super) fn redo(&mut self) -> Result<()> {
        self.travel("redo", |history| (&mut history.undone, &mut history.done))
    }

    fn travel(
        &mut self,
        verb: &str,
        ends: fn(&mut History) -> (&mut Vec<Step>, &mut Vec<Step>),
    ) -> Result<()> {
        let file = ends(&mut self.history).0.last().with_context(|| format!("nothing to {verb}"))?.file;
        self.show_file(file)?;
        let (from, to) = ends(&mut self.history);
        let step = &from[from.len() - 1];
        let (document, said) = (self.document.at(step.version.clone())?, step.said.clone());
        let dismissed = std::mem::replace(&mut self.dismissed, step.dismissed.clone());
        from.pop();
        to.push(Step { version: self.document.version.clone(), dismissed, said: said.clone(), file });
        self.show(document);
        self.tell(format!("{verb}ne: {said}"));
        Ok(())
    }
}
