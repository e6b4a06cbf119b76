//! Edits that an inspector left unsaved when it did not end by a quit.

use super::keeper::Keeper;
use super::question::Question;
use super::{Editor, Key, Mode};
use crate::layout::stored::LeftEdits;
use anyhow::{Context, Result};

impl Editor {
    fn left_edits(&self) -> Option<LeftEdits> {
        let input = &self.document.source.input;
        self.shelf.left_edits(input.path.as_ref().filter(|_| input.is_regular_file())?)
    }

    /// True if there are edits from before, about which the user is now asked.
    pub(super) fn start_keeping(&mut self) -> Result<bool> {
        let input = &self.document.source.input;
        let path = input.path.as_ref().filter(|_| input.is_regular_file());
        self.keeper = path.and_then(|path| self.shelf.own_edits(path)).map(Keeper::new);
        let Some(left) = self.left_edits() else { return Ok(false) };
        let question = Question::new("This file has unsaved edits from last time. Restore them?")
            .answer(Key::Char('y'), "restore", Self::restore)
            .answer(Key::Char('n'), "discard", move |editor| {
                left.discard();
                editor.tell("discarded the unsaved edits");
                Ok(())
            })
            .answer(Key::ESC, "decide later", |editor| {
                editor.tell("the unsaved edits are still kept; :restore brings them back");
                Ok(())
            });
        self.mode = Mode::Question(question);
        Ok(true)
    }

    pub(super) fn restore(&mut self) -> Result<()> {
        let left = self.left_edits().context("this file has no unsaved edits from another time")?;
        let document = self.document.loaded(left.layout()?, None)?;
        self.tell("restored the unsaved edits");
        self.commit(document);
        self.keep_edits()?;
        self.keeper.iter().for_each(|keeper| keeper.supersede(left.clone()));
        Ok(())
    }

    /// Previews and open questions are passed over: only settled edits are kept.
    pub fn keep_edits(&mut self) -> Result<()> {
        let is_settled = self.exit.is_some() || self.is_at_rest();
        let Some(mut keeper) = self.keeper.take_if(|_| is_settled) else { return Ok(()) };
        let kept = keeper
            .keep(Some(self.common_layout()).filter(|_| self.has_unsaved_edits() && self.exit.is_none()));
        self.keeper = Some(keeper);
        kept
    }
}
