//! The inspector without its terminal: a cursor, commands that edit the layout, and undo.

mod background;
mod boundaries;
mod columns;
pub mod commands;
mod document;
mod job;
mod keeper;
mod key;
mod layouts;
mod lines;
mod menu;
mod preview;
mod prompt;
mod save;
mod seek;
mod settings;
mod view;

pub use key::Key;
pub use menu::Menu;
pub use preview::{ShownLine, ShownRow};
pub use save::Outputs;
pub use view::Slot;

use crate::detect::Settled;
use crate::layout::Layout;
use crate::layout::stored::Shelf;
use crate::message::{Level, Message};
use crate::profile::Profile;
use crate::rows::Carry;
use crate::source::{Place, Source};
use anyhow::Result;
use document::{Document, Version};
use job::Job;
use std::sync::Arc;
use std::time::Duration;

/// How long a command waits for background work before it lets the user go on.
const MOMENT: Duration = Duration::from_millis(150);

type Confirmed = Box<dyn FnOnce(&mut Editor) -> Result<()>>;

pub enum Mode {
    Normal,
    Prompt(Box<prompt::Prompt>),
    Menu(Menu),
    /// A question that `y` answers with the action, and `n` or Esc with nothing.
    Confirm(String, Confirmed),
    /// A page to read, and how far it is scrolled.
    Page(Page, usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Page {
    Help,
    Details,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Quit,
    /// The table is to go to standard output, once the terminal is restored.
    Write,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Status {
    pub text: String,
    pub is_problem: bool,
}

pub struct Editor {
    pub document: Document,
    pub view: view::View,
    pub shown: Vec<ShownLine>,
    pub mode: Mode,
    pub status: Option<Status>,
    pub exit: Option<Exit>,
    pub outputs: Outputs,
    pub search: Option<regex::Regex>,
    pub index: Job<background::Index>,
    pub check: Job<background::Check>,
    pub profile: Job<Profile>,
    /// What was said when the input was opened, and what the last Save said.
    pub notes: Vec<Message>,
    pub save_messages: Vec<Message>,
    undone: Vec<Version>,
    done: Vec<Version>,
    /// The layout as options gave it, to detect from again while a stream arrives.
    requested: Layout,
    opened: Layout,
    saved: Layout,
    keeper: Option<keeper::Keeper>,
    shelf: Shelf,
    task: Option<save::Task>,
    seeking: Option<seek::Seeking>,
    drag: Option<boundaries::Drag>,
    runners_up: Option<layouts::RunnersUp>,
    state_at_top: Option<(Place, Carry)>,
    /// The length of the input when it was last sampled, while that matters.
    sampled_at: Option<u64>,
}

impl Editor {
    pub fn new(
        source: Source,
        settled: Settled,
        requested: Layout,
        outputs: Outputs,
        shelf: Shelf,
    ) -> Result<Self> {
        let (notes, sampled_at) = (settled.messages(), (!source.is_complete()).then_some(0));
        let document = Document::new(Arc::new(source), settled)?;
        let first = notes.iter().find(|note| note.level == Level::Warning).or(notes.first());
        let mut editor = Self {
            status: first.map(|note| Status {
                text: note.text.split("; ").next().unwrap_or_default().to_owned(),
                is_problem: note.level == Level::Warning,
            }),
            index: background::index(document.source.clone()),
            check: background::check(&document),
            profile: background::profile(&document),
            opened: document.layout().clone(),
            saved: document.layout().clone(),
            view: view::View::default(),
            shown: Vec::new(),
            mode: Mode::Normal,
            exit: None,
            search: None,
            save_messages: Vec::new(),
            undone: Vec::new(),
            done: Vec::new(),
            keeper: None,
            task: None,
            seeking: None,
            drag: None,
            runners_up: None,
            state_at_top: None,
            document,
            notes,
            requested,
            outputs,
            shelf,
            sampled_at,
        };
        editor.offer_recovery();
        editor.act(Self::show_table_start);
        Ok(editor)
    }

    pub fn layout(&self) -> &Layout {
        self.document.layout()
    }

    pub fn is_edited(&self) -> bool {
        *self.layout() != self.opened
    }

    pub fn has_unsaved_edits(&self) -> bool {
        *self.layout() != self.saved
    }

    pub fn key(&mut self, key: Key) {
        self.status = None;
        self.end_drag();
        let key = if key == Key::Ctrl('c') && !matches!(self.mode, Mode::Normal) { Key::ESC } else { key };
        self.act(|editor| match std::mem::replace(&mut editor.mode, Mode::Normal) {
            Mode::Normal => commands::for_key(key).map_or(Ok(()), |command| command.run(editor)),
            Mode::Prompt(prompt) => editor.prompt_key(prompt, key),
            Mode::Menu(menu) => editor.menu_key(menu, key),
            Mode::Confirm(question, action) => match key {
                Key::Char('y' | 'Y') => action(editor),
                Key::Char('n' | 'N') | Key::ESC => Ok(()),
                _ => {
                    editor.mode = Mode::Confirm(question, action);
                    Ok(())
                }
            },
            Mode::Page(page, scrolled) => {
                let page_height = editor.view.height as isize;
                let by = match key.to_string().as_str() {
                    "Down" | "j" => 1,
                    "Up" | "k" => -1,
                    "PageDown" | "Space" | "Ctrl-d" => page_height,
                    "PageUp" | "Ctrl-u" => -page_height,
                    _ => return Ok(()),
                };
                editor.mode = Mode::Page(page, scrolled.saturating_add_signed(by));
                Ok(())
            }
        });
    }

    /// Runs an action, shows its error if it fails, and brings the view up to date.
    pub fn act(&mut self, action: impl FnOnce(&mut Self) -> Result<()>) {
        self.attempt(|editor| {
            let acted = action(editor);
            acted
                .and(editor.follow_cursor().and_then(|()| editor.preview()).map(|shown| editor.shown = shown))
        });
    }

    /// The same for an action that changes nothing in view.
    pub fn attempt(&mut self, action: impl FnOnce(&mut Self) -> Result<()>) {
        if let Err(error) = action(self) {
            self.complain(format!("{error:#}"));
        }
    }

    pub fn resize(&mut self, width: usize, height: usize) {
        if (self.view.width, self.view.height) != (width, height) {
            self.act(|editor| {
                (editor.view.width, editor.view.height) = (width, height);
                Ok(())
            });
        }
    }

    /// Takes in what the background and the input have done since the last call.
    pub fn tick(&mut self) {
        self.act(|editor| {
            editor.finish_task();
            editor.finish_seeking()?;
            editor.keep_edits()?;
            editor.follow_input()
        });
    }

    /// Whether something on the screen may change without a key.
    pub fn is_busy(&self) -> bool {
        self.task.is_some()
            || self.seeking.is_some()
            || self.index.is_running()
            || self.check.is_running()
            || self.profile.is_running()
    }

    /// What is running in the background, and how many bytes it has done.
    pub fn progress(&self) -> Option<(&'static str, u64)> {
        let running = [
            self.task.as_ref().map(|task| ("saving", task.job.control.done())),
            self.seeking.as_ref().map(|seeking| ("searching", seeking.job.control.done())),
            self.index.is_running().then(|| ("indexing", self.index.control.done())),
            self.check.is_running().then(|| ("checking", self.check.control.done())),
            self.profile.is_running().then(|| ("profiling", self.profile.control.done())),
        ];
        running.into_iter().flatten().next()
    }

    fn cancel(&mut self) {
        if let Some(task) = &self.task {
            task.job.control.cancel();
        } else if self.seeking.take().is_none()
            && self.view.anchor.take().is_none()
            && self.search.take().is_none()
            && self.is_busy()
        {
            [&self.index.control, &self.check.control, &self.profile.control]
                .into_iter()
                .for_each(|control| control.cancel());
            self.tell("stopped reading in the background; an edit or ] starts it again");
        }
    }

    fn tell(&mut self, text: impl Into<String>) {
        self.status = Some(Status { text: text.into(), is_problem: false });
    }

    fn complain(&mut self, text: impl Into<String>) {
        self.status = Some(Status { text: text.into(), is_problem: true });
    }

    /// Shows another document, with no step in the history.
    fn show(&mut self, document: Document) {
        let is_new_source = !Arc::ptr_eq(&document.source, &self.document.source);
        if is_new_source {
            (self.view.cursor, self.view.top, self.seeking) = (Place::START, Place::START, None);
        }
        self.document = document;
        self.state_at_top = None;
        self.restart_background(is_new_source);
    }

    fn restart_background(&mut self, is_new_source: bool) {
        if is_new_source || matches!(self.index.outcome(), Some(Err(_))) {
            self.index = background::index(self.document.source.clone());
        }
        self.check = background::check(&self.document);
        self.profile = background::profile(&self.document);
    }

    /// Makes a step in the history from `before` to what is shown.
    fn record(&mut self, before: Version) {
        let had_columns = before.layout.columns != Default::default();
        if had_columns
            && before.layout.split != self.layout().split
            && self.layout().columns == Default::default()
            && self.status.is_none()
        {
            self.tell("the names and column operations no longer apply and were dropped; u undoes this");
        }
        if before.layout != *self.layout() {
            self.done.push(before);
            self.undone.clear();
        }
    }

    fn commit(&mut self, document: Document) {
        let before = self.document.version.clone();
        self.show(document);
        self.record(before);
    }

    /// One undoable edit by hand.
    fn edit(&mut self, change: impl FnOnce(&mut Layout) -> Result<()>) -> Result<()> {
        let mut layout = self.layout().clone();
        change(&mut layout)?;
        if layout != *self.layout() {
            self.commit(self.document.edited(layout)?);
        }
        Ok(())
    }

    fn travel(&mut self, back: bool) -> Result<()> {
        let (from, to) =
            if back { (&mut self.done, &mut self.undone) } else { (&mut self.undone, &mut self.done) };
        let Some(version) = from.last() else {
            anyhow::bail!("nothing to {}", if back { "undo" } else { "redo" })
        };
        let document = self.document.at(version.clone())?;
        from.pop();
        to.push(self.document.version.clone());
        self.show(document);
        Ok(())
    }

    fn quit(&mut self) {
        if let Some(task) = &mut self.task {
            task.quits = true;
            return self.tell("quitting once the save is done; Esc cancels it");
        }
        let leave = |editor: &mut Editor| {
            editor.exit = Some(Exit::Quit);
            Ok(())
        };
        if self.has_unsaved_edits() {
            self.mode = Mode::Confirm("Your edits are unsaved. Quit anyway?".into(), Box::new(leave));
        } else {
            self.exit = Some(Exit::Quit);
        }
    }
}

#[cfg(test)]
mod tests;
