//! The inspector without its terminal: a cursor, commands that edit the layout, and undo.

mod background;
mod boundaries;
mod change;
mod choices;
mod cleaning;
mod columns;
pub mod commands;
mod completion;
mod cursor;
mod document;
mod edits;
mod exports;
mod facts;
mod files;
mod follow;
mod hints;
mod history;
mod job;
mod keeper;
mod key;
mod layouts;
mod lines;
mod lists;
mod menu;
mod menus;
mod names;
mod page;
mod paths;
mod pointer;
mod preview;
mod prompt;
mod question;
mod records;
mod recovery;
mod review;
mod save;
mod seek;
mod settings;
mod task;
mod view;
mod words;

pub use choices::Choices;
pub use cleaning::example;
pub use facts::Fact;
pub use key::Key;
pub use menu::{Menu, MenuPlace};
pub use page::{Page, Topic};
pub use pointer::Spot;
pub use preview::{Change, Output, ShownLine, ShownRow};
pub use review::Review;
pub use save::Outputs;
pub use view::Slot;
pub use words::in_keys;

use crate::detect::Settled;
use crate::finding::Finding;
use crate::layout::Layout;
use crate::layout::stored::Shelf;
use crate::message::{Level, Message};
use crate::profile::Profile;
use crate::rows::Carry;
use crate::scan::{Decision, Survey};
use crate::source::{Place, Source};
use anyhow::Result;
use document::Document;
use job::Job;
use std::sync::Arc;
use std::time::Duration;

/// How long a command waits for background work before it lets the user go on.
const MOMENT: Duration = Duration::from_millis(150);

pub enum Mode {
    Normal,
    Prompt(Box<prompt::Prompt>),
    Menu(Menu),
    Choices(Box<Choices>),
    Review(Box<Review>),
    Question(question::Question),
    Page(Page),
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
    pub output: Output,
    pub mode: Mode,
    pub status: Option<Status>,
    pub exit: Option<Exit>,
    pub outputs: Outputs,
    /// Text for the terminal to put on the clipboard.
    pub copied: Option<String>,
    pub search: Option<regex::Regex>,
    pub index: Job<background::Index>,
    pub check: Job<background::Check>,
    pub profile: Job<Profile>,
    /// Those that are neither mended nor dismissed, the worst first.
    pub findings: Vec<Finding>,
    /// What was said when the input was opened, and what the last Save said.
    pub notes: Vec<Message>,
    pub save_messages: Vec<Message>,
    tally: background::Tally,
    /// What the sample's values show, and the pass that settles conversions which were left open.
    survey: Job<Option<Survey>>,
    deciding: Option<Job<Decision>>,
    files: files::Files,
    dismissed: Vec<Finding>,
    history: history::History,
    /// The layout as options gave it, to detect from again while a stream arrives.
    requested: Layout,
    opened: Layout,
    saved: Layout,
    keeper: Option<keeper::Keeper>,
    shelf: Shelf,
    task: Option<task::Task>,
    /// Whether the save that is being asked about ends the session.
    quits_after_save: bool,
    seeking: Option<seek::Seeking>,
    drag: Option<pointer::Drag>,
    state_at_top: Option<(Place, Carry)>,
    /// The length of the input when it was last sampled, while that matters.
    sampled_at: Option<u64>,
}

impl Editor {
    pub fn new(
        source: Source,
        mut settled: Settled,
        requested: Layout,
        outputs: Outputs,
        shelf: Shelf,
    ) -> Result<Self> {
        let (notes, sampled_at) = (settled.notes.clone(), (!source.is_complete()).then_some(0));
        settled.doubts.splice(0..0, review::listed_positions(&requested, &source));
        let document = Document::new(Arc::new(source), settled)?;
        let mut editor = Self {
            index: background::index(document.source.clone()),
            check: background::check(&document),
            profile: background::profile(&document),
            survey: background::survey(&document),
            deciding: cleaning::decide(&document, &[]),
            files: Default::default(),
            opened: document.layout().clone(),
            saved: document.layout().clone(),
            output: Output::empty(&document),
            view: view::View::default(),
            shown: Vec::new(),
            mode: Mode::Normal,
            status: None,
            exit: None,
            copied: None,
            search: None,
            findings: Vec::new(),
            save_messages: Vec::new(),
            tally: Default::default(),
            dismissed: Vec::new(),
            history: Default::default(),
            keeper: None,
            task: None,
            quits_after_save: false,
            seeking: None,
            drag: None,
            state_at_top: None,
            document,
            notes,
            requested,
            outputs,
            shelf,
            sampled_at,
        };
        editor.act(Self::show_table_start);
        editor.act(Self::greet);
        Ok(editor)
    }

    /// Opens with the most pressing of: recovered edits, an offer, a finding, a note.
    fn greet(&mut self) -> Result<()> {
        let note = self.notes.iter().find(|note| note.level == Level::Warning).or(self.notes.first());
        self.status = note.map(|note| Status {
            text: in_keys(note.text.split("; ").next().unwrap_or_default()),
            is_problem: note.level == Level::Warning,
        });
        if self.start_keeping()? { Ok(()) } else { self.announce_findings() }
    }

    pub fn layout(&self) -> &Layout {
        self.document.layout()
    }

    pub fn is_edited(&self) -> bool {
        *self.common_layout() != self.opened
    }

    pub fn has_unsaved_edits(&self) -> bool {
        *self.common_layout() != self.saved
    }

    /// Whether no preview stands in for the document, and no answer is awaited.
    fn is_at_rest(&self) -> bool {
        matches!(self.mode, Mode::Normal | Mode::Review(_)) && self.drag.is_none()
    }

    pub fn key(&mut self, key: Key) {
        self.end_drag();
        let key = if key == Key::Ctrl('c') && !self.is_at_rest() { Key::ESC } else { key };
        self.respond(|editor| match std::mem::replace(&mut editor.mode, Mode::Normal) {
            Mode::Normal => editor.command_key(key),
            Mode::Prompt(prompt) => editor.prompt_key(prompt, key),
            Mode::Menu(menu) => editor.menu_key(menu, key),
            Mode::Choices(choices) => editor.choices_key(choices, key),
            Mode::Review(review) => editor.review_key(*review, key),
            Mode::Question(question) => editor.question_key(question, key),
            Mode::Page(page) => editor.page_key(page, key),
        });
    }

    fn command_key(&mut self, key: Key) -> Result<()> {
        commands::for_key(key).map_or(Ok(()), |command| command.run(self))
    }

    /// Pasted text is text: it never runs as commands.
    pub fn paste(&mut self, text: &str) {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let text = text.trim_end_matches('\n');
        match std::mem::replace(&mut self.mode, Mode::Normal) {
            Mode::Prompt(prompt) => self.respond(|editor| editor.prompt_paste(prompt, text)),
            Mode::Normal | Mode::Review(_) => self.respond(|editor| editor.take_description(text)),
            Mode::Menu(menu) => {
                self.offer(menu);
                text.replace('\n', " ").chars().for_each(|c| self.key(Key::Char(c)));
            }
            other => self.mode = other,
        }
    }

    /// Acts on a key or a click, which ends what the one before had to say.
    pub fn respond(&mut self, action: impl FnOnce(&mut Self) -> Result<()>) {
        self.status = None;
        self.act(action);
        self.quits_after_save &= !self.is_at_rest();
    }

    /// Runs an action, shows its error if it fails, and brings the view up to date.
    pub fn act(&mut self, action: impl FnOnce(&mut Self) -> Result<()>) {
        self.attempt(|editor| {
            let acted = action(editor);
            editor.gather_findings();
            acted.and(editor.follow_cursor().and_then(|()| editor.preview()))
        });
    }

    /// The same for an action that changes nothing in view.
    pub fn attempt(&mut self, action: impl FnOnce(&mut Self) -> Result<()>) {
        if let Err(error) = action(self) {
            self.complain(words::of_error(&error));
        }
    }

    /// The room for lines, and for the rows that they give.
    pub fn resize(&mut self, width: usize, height: usize, output_height: usize) {
        let view = &mut self.view;
        if (view.width, view.height, view.output_height) != (width, height, output_height) {
            (view.width, view.height, view.output_height) = (width, height, output_height);
            self.act(|_| Ok(()));
        }
    }

    /// Takes in what the background and the input have done since the last call.
    pub fn tick(&mut self) {
        self.act(|editor| {
            editor.finish_task();
            editor.finish_seeking()?;
            editor.finish_deciding()?;
            editor.keep_edits()?;
            editor.follow_input()
        });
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
            (self.view.cursor, self.view.top, self.view.anchor) = (Place::START, Place::START, None);
            self.seeking = None;
        }
        // These lines stay on the screen if the next ones cannot be read, so they must suit the new plan.
        for shown in &mut self.shown {
            (shown.part, shown.field) = (shown.part.min(document.plan.parts.len() - 1), None);
        }
        self.document = document;
        self.state_at_top = None;
        self.restart_background(is_new_source);
    }
}

#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
