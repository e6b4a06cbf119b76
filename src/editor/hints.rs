//! The keys worth showing at each moment.

use super::{Editor, Key, MenuPlace, Mode, commands};

/// Keys, and a word for what they do. A click on one presses it.
pub type Hint = (Vec<Key>, &'static str);

fn hint(keys: &'static str, word: &'static str) -> Hint {
    (keys.split_whitespace().map(Key::named).collect(), word)
}

impl Editor {
    /// The most needed first, since a narrow screen loses the last.
    pub fn hints(&self) -> Vec<Hint> {
        let shown = |hints: &[(bool, &'static str, &'static str)]| {
            hints.iter().filter(|(is_shown, ..)| *is_shown).map(|&(_, keys, word)| hint(keys, word)).collect()
        };
        match &self.mode {
            Mode::Normal => self.command_hints(),
            Mode::Prompt(prompt) => shown(&[
                (true, "Enter", "accept"),
                (true, "Esc", "cancel"),
                (prompt.tab_word().is_some(), "Tab", prompt.tab_word().unwrap_or_default()),
                (prompt.is_offer, "Left", "edit"),
                (prompt.is_offer, "", "typing replaces it"),
                (!prompt.is_offer, "Ctrl-u", "clear"),
            ]),
            Mode::Menu(menu) => {
                vec![
                    hint("Enter", "choose"),
                    hint("Esc", "cancel"),
                    hint("Up Down", "move"),
                    hint(
                        "",
                        if menu.place == MenuPlace::Bottom {
                            "typing narrows"
                        } else {
                            "or the key beside it"
                        },
                    ),
                ]
            }
            Mode::Choices(_) => {
                vec![
                    hint("Enter", "keep"),
                    hint("Esc", "go back"),
                    hint("s", "keep and save"),
                    hint("Up Down", "try"),
                    hint("", "or its number"),
                ]
            }
            Mode::Review(review) => shown(&[
                (
                    review.has_fix(),
                    "y",
                    if review.is_of_repair() { "reject the repair" } else { "take the fix" },
                ),
                (true, "n", if review.is_of_repair() { "keep it" } else { "dismiss" }),
                (self.findings.len() > 1, "!", "next"),
                (review.finding.lines.count() > 1, "]", "next line"),
                (true, "a", "layouts"),
                (true, "Esc", "close"),
                (true, "s", "save"),
                (true, "?", "help"),
                (true, "q", "quit"),
            ]),
            Mode::Question(question) => {
                question.answers.iter().map(|(key, word, _)| (vec![*key], *word)).collect()
            }
            Mode::Page(page) => shown(&[
                (page.search.is_none(), "/", "search"),
                (true, "Esc", "close"),
                (true, "Up Down", "scroll"),
                (true, "PageUp PageDown", "turn"),
            ]),
        }
    }

    fn command_hints(&self) -> Vec<Hint> {
        let (is_positional, is_selecting) = (self.split().is_positional(), self.view.anchor.is_some());
        let hints = [
            (true, "help", "help"),
            (true, "save", "save"),
            (true, "quit", "quit"),
            (self.task.is_some() || self.seeking.is_some(), "cancel", "cancel"),
            (is_selecting && is_positional, "remove", "merge"),
            (is_selecting, "join-next", "join"),
            (is_selecting, "column-out", "leave out"),
            (is_selecting, "convert", "clean"),
            (self.view.classes, "next-plausible", "plausible"),
            (self.view.classes && !is_selecting, "mark", "select"),
            (self.view.classes || is_selecting, "repeat", "repeat"),
            (!self.findings.is_empty(), "review", "review"),
            (!self.paths().is_empty(), "next-file", "file"),
            (self.layout().records.has_types(), "next-table", "types"),
            (!self.layout().records.has_types(), "alternative", "layouts"),
            (is_positional, "split", "split"),
            (!is_positional, "separator", "separator"),
            (true, "undo", "undo"),
            (true, "palette", "commands"),
            (is_positional, "move-left move-right", "move"),
            (!is_positional, "method", "positions"),
            (self.document.version.tables.len() > 1, "next-table", "tables"),
            (true, "next-boundary", "next"),
            (true, "rename", "rename"),
            (true, "header-here", "header"),
            (true, "line-out", "line out"),
            (true, "column-out", "column out"),
            (true, "clean", "clean"),
            (true, "grid", "grid"),
            (true, "search", "search"),
        ];
        let keys = |names: &str| names.split(' ').filter_map(|name| commands::named(name)?.key()).collect();
        hints
            .into_iter()
            .filter(|(is_shown, ..)| *is_shown)
            .map(|(_, names, word)| (keys(names), word))
            .collect()
    }
}
