//! Asking for a line of text, with the table following each key.

use super::document::Document;
use super::{Editor, Key, Mode, completion, words};
use crate::finding::LineRuns;
use crate::layout::Layout;
use crate::source::Sample;
use anyhow::{Result, ensure};
use regex::Regex;
use tui_input::{Input, InputRequest};

type Preview = Box<dyn Fn(&Document, &str) -> Result<Document>>;
type Finish = Box<dyn Fn(&mut Editor, &str) -> Result<()>>;

enum Effect {
    Preview(Preview),
    Finish(Finish),
}

#[derive(Clone, Copy)]
enum Tab {
    Nothing,
    CompletesPath,
    /// Accepts the text, and asks the same of the next or the previous thing.
    Steps(fn(&mut Editor, isize) -> Result<()>),
}

/// What to do with pasted text. The prompt is open while it runs.
type Paste = fn(&mut Editor, &str) -> Result<()>;

pub struct Prompt {
    pub label: String,
    pub help: String,
    pub input: Input,
    pub error: Option<String>,
    /// Whether the text is still the one offered, which typing replaces.
    pub is_offer: bool,
    pub highlight: Option<Regex>,
    /// Which lines the text matches, in words.
    pub matches: Option<String>,
    highlighter: fn(&str) -> Option<Regex>,
    effect: Effect,
    tab: Tab,
    paste: Paste,
    previews_offer: bool,
    /// What Esc goes back to, once a preview has replaced it.
    before: Option<Document>,
}

impl Prompt {
    fn new(label: impl Into<String>, text: String, effect: Effect) -> Self {
        let (label, is_offer, input) = (label.into(), !text.is_empty(), Input::new(text));
        Self {
            label,
            help: String::new(),
            input,
            error: None,
            is_offer,
            highlight: None,
            matches: None,
            highlighter: |_| None,
            effect,
            tab: Tab::Nothing,
            paste: Editor::type_text,
            previews_offer: false,
            before: None,
        }
    }

    pub(super) fn previewing(
        label: impl Into<String>,
        text: String,
        preview: impl Fn(&Document, &str) -> Result<Document> + 'static,
    ) -> Self {
        Self::new(label, text, Effect::Preview(Box::new(preview)))
    }

    pub(super) fn editing(
        label: impl Into<String>,
        text: String,
        edit: impl Fn(&mut Layout, &str) -> Result<()> + 'static,
    ) -> Self {
        Self::previewing(label, text, move |document, text| {
            let mut layout = document.layout().clone();
            edit(&mut layout, text)?;
            document.edited(layout)
        })
    }

    /// A prompt that does nothing until Enter.
    pub(super) fn finishing(
        label: impl Into<String>,
        text: String,
        finish: impl Fn(&mut Editor, &str) -> Result<()> + 'static,
    ) -> Self {
        Self::new(label, text, Effect::Finish(Box::new(finish)))
    }

    /// The offered text is a proposal, to be shown before any key.
    pub(super) fn live_at_once(self) -> Self {
        Self { previews_offer: true, ..self }
    }

    pub(super) fn highlighting(self, highlighter: fn(&str) -> Option<Regex>) -> Self {
        Self { highlighter, ..self }
    }

    pub(super) fn explained(self, help: impl Into<String>) -> Self {
        Self { help: help.into(), ..self }
    }

    pub(super) fn completing_paths(self) -> Self {
        Self { tab: Tab::CompletesPath, ..self }
    }

    pub(super) fn stepping(self, step: fn(&mut Editor, isize) -> Result<()>) -> Self {
        Self { tab: Tab::Steps(step), ..self }
    }

    pub(super) fn pasting(self, paste: Paste) -> Self {
        Self { paste, ..self }
    }

    /// Whether the table follows each key.
    pub(super) fn is_live(&self) -> bool {
        matches!(self.effect, Effect::Preview(_))
    }

    pub(super) fn tab_word(&self) -> Option<&'static str> {
        match self.tab {
            Tab::Nothing => None,
            Tab::CompletesPath => Some("complete"),
            Tab::Steps(_) => Some("next column"),
        }
    }

    fn complete_path(&mut self) {
        const MOST_SHOWN: usize = 40;
        let (text, names) = completion::completed(self.input.value());
        (self.input, self.is_offer, self.error) = (Input::new(text), false, None);
        self.help = match names.len() {
            0 => "No file starts like that".into(),
            1 => String::new(),
            _ => crate::message::listed(names.iter().take(MOST_SHOWN), "  "),
        };
    }
}

fn matches(regex: &Regex, sample: &Sample) -> String {
    let numbered = sample.lines.iter().filter(|line| line.place.known_number().is_some());
    let found: LineRuns =
        numbered.filter(|line| regex.is_match(&line.text)).map(|line| line.place.number).collect();
    let reach = if sample.whole { "" } else { " near the start" };
    if found.count() == 0 { format!("No line matches{reach}") } else { format!("It matches {found}{reach}") }
}

/// The edit that a key makes in a line of text.
pub(super) fn request(key: Key) -> Option<InputRequest> {
    Some(match key {
        Key::Char(c) => InputRequest::InsertChar(c),
        Key::Named("Backspace") | Key::Ctrl('h') => InputRequest::DeletePrevChar,
        Key::Named("Delete") | Key::Ctrl('d') => InputRequest::DeleteNextChar,
        Key::Named("Left") | Key::Ctrl('b') => InputRequest::GoToPrevChar,
        Key::Named("Right") | Key::Ctrl('f') => InputRequest::GoToNextChar,
        Key::Named("Home") | Key::Ctrl('a') => InputRequest::GoToStart,
        Key::Named("End") | Key::Ctrl('e') => InputRequest::GoToEnd,
        Key::Ctrl('u') => InputRequest::DeleteLine,
        Key::Ctrl('w') => InputRequest::DeletePrevWord,
        Key::Ctrl('k') => InputRequest::DeleteTillEnd,
        _ => return None,
    })
}

impl Editor {
    pub(super) fn ask(&mut self, mut prompt: Prompt) {
        if prompt.previews_offer {
            self.preview_prompt(&mut prompt);
        }
        self.mode = Mode::Prompt(Box::new(prompt));
    }

    /// A text that fails leaves the last good preview in place.
    fn preview_prompt(&mut self, prompt: &mut Prompt) {
        let text = prompt.input.value();
        prompt.highlight = Some(text)
            .filter(|text| !text.is_empty())
            .and_then(prompt.highlighter)
            .or(prompt.highlight.take().filter(|_| !text.is_empty()));
        prompt.error = None;
        let sample = &prompt.before.as_ref().unwrap_or(&self.document).sample;
        prompt.matches = prompt.highlight.as_ref().map(|regex| matches(regex, sample));
        if let Effect::Preview(preview) = &prompt.effect {
            match preview(prompt.before.get_or_insert_with(|| self.document.clone()), text) {
                Ok(document) => self.show(document),
                Err(error) => prompt.error = Some(words::of_error(&error)),
            }
        }
    }

    pub(super) fn prompt_key(&mut self, mut prompt: Box<Prompt>, key: Key) -> Result<()> {
        match (key, prompt.tab) {
            (Key::ESC, _) => {
                prompt.before.into_iter().for_each(|before| self.show(before));
                return Ok(());
            }
            (Key::ENTER, _) if self.accept(&mut prompt) => return Ok(()),
            (Key::Named("Tab"), Tab::CompletesPath) => prompt.complete_path(),
            (Key::Named("Tab"), Tab::Steps(step)) if self.accept(&mut prompt) => return step(self, 1),
            (Key::Named("Shift-Tab"), Tab::Steps(step)) if self.accept(&mut prompt) => return step(self, -1),
            _ => self.edit_prompt(&mut prompt, request(key)),
        }
        self.mode = Mode::Prompt(prompt);
        Ok(())
    }

    /// False if the text has an error, which the prompt then shows.
    fn accept(&mut self, prompt: &mut Prompt) -> bool {
        match &prompt.effect {
            Effect::Finish(finish) => {
                prompt.error = finish(self, prompt.input.value()).err().as_ref().map(words::of_error);
            }
            // An offer that only showed the present value changes nothing.
            Effect::Preview(_) if prompt.before.is_none() && !prompt.is_offer => self.preview_prompt(prompt),
            Effect::Preview(_) => {}
        }
        if let Some(before) = prompt.before.as_ref().filter(|_| prompt.error.is_none()) {
            self.record(before);
        }
        prompt.error.is_none()
    }

    fn edit_prompt(&mut self, prompt: &mut Prompt, requests: impl IntoIterator<Item = InputRequest>) {
        let mut has_changed = false;
        for request in requests {
            if std::mem::take(&mut prompt.is_offer) && matches!(request, InputRequest::InsertChar(_)) {
                prompt.input.reset();
            }
            has_changed |= prompt.input.handle(request).is_some_and(|changed| changed.value);
        }
        if has_changed {
            self.preview_prompt(prompt);
        }
    }

    pub(super) fn prompt_paste(&mut self, prompt: Box<Prompt>, text: &str) -> Result<()> {
        let paste = prompt.paste;
        self.mode = Mode::Prompt(prompt);
        match (paste(self, text), &mut self.mode) {
            (Err(error), Mode::Prompt(prompt)) => prompt.error = Some(words::of_error(&error)),
            (pasted, _) => return pasted,
        }
        Ok(())
    }

    /// Types one line into the open prompt.
    pub(super) fn type_text(&mut self, text: &str) -> Result<()> {
        ensure!(
            !text.contains('\n'),
            "this takes one line, and the pasted text has {}",
            text.lines().count()
        );
        if let Mode::Prompt(mut prompt) = std::mem::replace(&mut self.mode, Mode::Normal) {
            self.edit_prompt(&mut prompt, text.chars().map(InputRequest::InsertChar));
            self.mode = Mode::Prompt(prompt);
        }
        Ok(())
    }

    /// Types the items of a list that has one a line, or tabs between them.
    pub(super) fn type_list(&mut self, text: &str) -> Result<()> {
        let items: Vec<String> = text.split(['\n', '\t']).map(|item| item.trim().to_owned()).collect();
        self.type_text(&if items.len() > 1 { crate::layout::list_text(&items) } else { text.to_owned() })
    }
}
