//! A list of things to do. One beside the cursor takes the keys that it shows; any other is narrowed by typing.

use super::{Editor, Key, Mode};
use anyhow::Result;
use tui_input::Input;

type Action = Box<dyn Fn(&mut Editor) -> Result<()>>;

pub struct Item {
    pub label: String,
    pub keys: String,
    pub detail: String,
    action: Action,
}

impl Item {
    pub(super) fn new(
        label: impl Into<String>,
        detail: impl Into<String>,
        action: impl Fn(&mut Editor) -> Result<()> + 'static,
    ) -> Self {
        Self { label: label.into(), keys: String::new(), detail: detail.into(), action: Box::new(action) }
    }
}

/// Where a menu opens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MenuPlace {
    Bottom,
    /// Beside the cursor.
    Column,
    Line,
}

pub struct Menu {
    pub title: String,
    pub place: MenuPlace,
    pub input: Input,
    pub selected: usize,
    items: Vec<Item>,
}

impl Menu {
    pub(super) fn new(title: impl Into<String>, items: Vec<Item>) -> Self {
        Self { title: title.into(), place: MenuPlace::Bottom, input: Input::default(), selected: 0, items }
    }

    pub(super) fn at(self, place: MenuPlace) -> Self {
        Self { place, ..self }
    }

    /// The items that hold every typed word, those named so first.
    pub fn matches(&self) -> Vec<&Item> {
        let query = self.input.value().to_lowercase();
        let name = query.trim().trim_start_matches('-').replace(' ', "-");
        let holds =
            |text: &str| query.split_whitespace().all(|word| text.contains(word.trim_start_matches('-')));
        let mut found: Vec<&Item> = self
            .items
            .iter()
            .filter(|item| holds(&format!("{} {}", item.label, item.detail).to_lowercase()))
            .collect();
        found.sort_by_key(|item| {
            (item.label != name, !item.label.starts_with(&name), !holds(&item.label.to_lowercase()))
        });
        found
    }
}

impl Editor {
    pub(super) fn offer(&mut self, menu: Menu) {
        self.mode = Mode::Menu(menu);
    }

    pub(super) fn menu_key(&mut self, mut menu: Menu, key: Key) -> Result<()> {
        let last = menu.matches().len().saturating_sub(1);
        match key {
            Key::ESC => return Ok(()),
            Key::ENTER if self.is_line_number(&menu) => {
                return self.go_to_number(menu.input.value().parse()?);
            }
            Key::ENTER => {
                if let Some(item) = menu.matches().get(menu.selected) {
                    return (item.action)(self);
                }
            }
            Key::Named("Down" | "Tab") | Key::Ctrl('n') => menu.selected = (menu.selected + 1).min(last),
            Key::Named("Up" | "Shift-Tab") | Key::Ctrl('p') => {
                menu.selected = menu.selected.saturating_sub(1)
            }
            Key::Named("PageDown") => menu.selected = (menu.selected + 10).min(last),
            Key::Named("PageUp") => menu.selected = menu.selected.saturating_sub(10),
            _ if menu.place != MenuPlace::Bottom => {
                if let Some(item) = menu.items.iter().find(|item| item.keys == key.to_string()) {
                    return (item.action)(self);
                }
                let by = isize::from(key == Key::Char('j')) - isize::from(key == Key::Char('k'));
                menu.selected = menu.selected.saturating_add_signed(by).min(last);
            }
            _ => {
                if super::prompt::request(key).and_then(|request| menu.input.handle(request)).is_some() {
                    menu.selected = 0;
                }
            }
        }
        self.offer(menu);
        Ok(())
    }

    /// `:120` goes to a line, as in many editors.
    fn is_line_number(&self, menu: &Menu) -> bool {
        menu.title == super::commands::PALETTE && menu.input.value().parse::<u64>().is_ok()
    }
}
