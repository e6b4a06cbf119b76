//! A list of layouts to pick from. Both panes show the one that is selected.

use super::document::Document;
use super::{Editor, Key, Mode, words};
use anyhow::Result;

type Make = Box<dyn Fn(&Document) -> Result<Document>>;

pub struct Choice {
    pub label: String,
    pub size: String,
    /// Its first cells, by which it is told from the others at a glance.
    pub glimpse: String,
    make: Make,
}

impl Choice {
    pub(super) fn of(label: impl Into<String>, document: Document) -> Self {
        let (label, size, glimpse) = (label.into(), document.size(), document.glimpse());
        Self { label, size, glimpse, make: Box::new(move |_| Ok(document.clone())) }
    }

    /// For one that is too costly to work out before it is selected.
    pub(super) fn lazy(
        [label, size, glimpse]: [String; 3],
        make: impl Fn(&Document) -> Result<Document> + 'static,
    ) -> Self {
        Self { label, size, glimpse, make: Box::new(make) }
    }
}

pub struct Choices {
    pub title: &'static str,
    pub items: Vec<Choice>,
    pub selected: usize,
    /// The key that opened the list, and so goes on to the next item.
    pub(super) key: Option<Key>,
    before: Document,
}

impl Editor {
    pub(super) fn list(
        &mut self,
        title: &'static str,
        key: Option<Key>,
        items: Vec<Choice>,
        first: usize,
    ) -> Result<()> {
        self.select(
            Box::new(Choices { title, items, selected: 0, key, before: self.document.clone() }),
            first,
        )
    }

    fn select(&mut self, mut choices: Box<Choices>, index: usize) -> Result<()> {
        choices.selected = index % choices.items.len();
        let made = (choices.items[choices.selected].make)(&choices.before);
        let document = made.inspect_err(|error| self.complain(words::of_error(error)));
        let had_table = self.layout().table.clone();
        self.show(document.unwrap_or_else(|_| choices.before.clone()));
        self.mode = Mode::Choices(choices);
        if self.layout().table == had_table { Ok(()) } else { self.show_table_start() }
    }

    pub(super) fn keep_choice(&mut self, choices: &Choices) {
        let Choice { label, size, .. } = &choices.items[choices.selected];
        if choices.before.layout() != self.layout() {
            self.tell(format!("chose {size}, {label}"));
        }
        self.record(&choices.before);
    }

    /// A first click shows an item, and a second keeps it.
    pub(super) fn click_choice(&mut self, choices: Box<Choices>, index: usize) -> Result<()> {
        if index == choices.selected {
            self.choices_key(choices, Key::ENTER)
        } else {
            self.select(choices, index)
        }
    }

    /// A key that means nothing to the list keeps what is shown, and then does what it always does.
    pub(super) fn choices_key(&mut self, choices: Box<Choices>, key: Key) -> Result<()> {
        let (selected, count) = (choices.selected, choices.items.len());
        match key {
            Key::ESC => self.show(choices.before),
            Key::ENTER => self.keep_choice(&choices),
            Key::Named("Down") | Key::Char('j') => self.select(choices, (selected + 1).min(count - 1))?,
            Key::Named("Up") | Key::Char('k') => self.select(choices, selected.saturating_sub(1))?,
            Key::Char(digit @ '1'..='9') => {
                self.select(choices, (digit as usize - '1' as usize).min(count - 1))?
            }
            _ if Some(key) == choices.key => self.select(choices, selected + 1)?,
            _ => {
                self.keep_choice(&choices);
                self.status = None;
                self.preview()?;
                self.command_key(key)?;
            }
        }
        Ok(())
    }
}
