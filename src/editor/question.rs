//! A question that one key answers.

use super::{Editor, Key, Mode};
use anyhow::Result;

type Action = Box<dyn FnOnce(&mut Editor) -> Result<()>>;

pub struct Question {
    pub text: String,
    /// Each key, with a word for what it does.
    pub(super) answers: Vec<(Key, &'static str, Action)>,
}

impl Question {
    pub(super) fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), answers: Vec::new() }
    }

    /// Esc gives the last answer, which must therefore lose nothing.
    pub(super) fn answer(
        mut self,
        key: Key,
        word: &'static str,
        action: impl FnOnce(&mut Editor) -> Result<()> + 'static,
    ) -> Self {
        self.answers.push((key, word, Box::new(action)));
        self
    }
}

impl Editor {
    pub(super) fn question_key(&mut self, mut question: Question, key: Key) -> Result<()> {
        let key = if let Key::Char(c) = key { Key::Char(c.to_ascii_lowercase()) } else { key };
        let last = question.answers.len().checked_sub(1).filter(|_| key == Key::ESC);
        match question.answers.iter().position(|answer| answer.0 == key).or(last) {
            Some(index) => return question.answers.swap_remove(index).2(self),
            None => self.mode = Mode::Question(question),
        }
        Ok(())
    }
}
