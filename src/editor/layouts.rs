//! Commands on the layout as a whole: detecting it, loading and keeping it, and following the input.

use super::Editor;
use super::completion::typed_path;
use super::document::Document;
use super::menu::{Item, Menu};
use super::paths::PathPrompt;
use super::prompt::Prompt;
use super::{Mode, in_keys};
use crate::destination::Destination;
use crate::layout::{Layout, file, published};
use crate::message::{Level, Message};
use anyhow::{Context, Result, bail, ensure};
use std::io::Write;
use std::path::PathBuf;

impl Editor {
    /// The boundaries that the user placed, and a header that they marked, are taken as given.
    pub(super) fn detect_again(&mut self) -> Result<()> {
        let mut layout = self.layout().clone();
        let chosen = layout.split.positions().filter(|_| layout.chosen.split);
        layout.chosen.split = chosen.is_some_and(|positions| !positions.exact_cuts().is_empty());
        let said = match layout.chosen.split {
            true => "detected again, keeping your boundaries; C first forgets them",
            false => "detected again",
        };
        let document = self.document.improved(layout)?;
        self.tell(said);
        self.commit(document);
        Ok(())
    }

    pub(super) fn load_layout(&mut self) -> Result<()> {
        let prompt = Prompt::finishing("Load the layout", String::new(), |editor, text| {
            let (layout, notes) =
                published::load(&typed_path(text), editor.document.source.input.path.as_deref())?;
            editor.take_layout(layout, &notes, text)
        });
        let paste = |editor: &mut Editor, text: &str| match text.contains('\n') {
            true => editor.take_description(text).inspect(|()| editor.mode = Mode::Normal),
            false => editor.type_text(text),
        };
        let help = "A layout file or a published description; or paste a table of names and positions";
        self.ask(prompt.explained(help).completing_paths().pasting(paste));
        Ok(())
    }

    pub(super) fn take_description(&mut self, text: &str) -> Result<()> {
        ensure!(
            text.contains('\n'),
            "a paste here takes a table of names and positions; r takes names, and c boundaries"
        );
        let (mut layout, notes) =
            published::pasted(text, &self.document.source).context("the pasted text")?;
        layout.writing = self.layout().writing.clone();
        self.take_layout(layout, &notes, "the pasted positions")
    }

    fn take_layout(&mut self, mut layout: Layout, notes: &[Message], name: &str) -> Result<()> {
        layout.reading.encoding = layout.reading.encoding.or(self.layout().reading.encoding.clone());
        let notes = notes.iter().cloned().chain(layout.implied_note());
        let document = self.document.loaded(layout, None)?;
        self.tell(format!("loaded {name}: {}", document.size()));
        self.commit(document);
        let doubts = self.document.version.doubts.iter().map(|doubt| Message::warning(doubt.text()));
        self.add_gravest(&doubts.chain(notes).collect::<Vec<_>>());
        self.show_table_start()
    }

    /// Adds the first warning, or else the first note, to what the command has said.
    pub(super) fn add_gravest(&mut self, notes: &[Message]) {
        if let Some((status, note)) =
            self.status.as_mut().zip(notes.iter().rev().max_by_key(|note| note.level))
        {
            status.text += &format!("; {}", in_keys(&note.text));
            status.is_problem |= note.level == Level::Warning;
        }
    }

    pub(super) fn save_layout(&mut self) -> Result<()> {
        let offered = self.outputs.layout.clone().unwrap_or_else(|| self.beside_input("toml"));
        self.ask_path(PathPrompt::new("Save the layout to", offered, |editor, path| {
            let mut out = Destination::open(Some(path), Some(&editor.document.source.input))?;
            out.write_all(file::to_text(editor.common_layout())?.as_bytes())?;
            out.commit()?;
            editor.saved = editor.common_layout().clone();
            editor.tell(format!("saved the layout to {}", path.display()));
            Ok(())
        }));
        Ok(())
    }

    pub(super) fn remember_layout(&mut self) -> Result<()> {
        let name = self.document.source.input.file_name().unwrap_or_default();

        self.ask(Prompt::finishing(
            "Use this layout from now on for files named",
            likely_pattern(&name),
            |editor, pattern| {
                editor.shelf.remember(pattern, editor.common_layout())?;
                editor.saved = editor.common_layout().clone();
                editor.tell(format!("remembered for {pattern}"));
                Ok(())
            },
        ));
        Ok(())
    }

    pub(super) fn forget_layout(&mut self) -> Result<()> {
        let item = |(pattern, path): (String, PathBuf)| {
            Item::new(pattern.clone(), path.display().to_string(), move |editor| {
                editor.shelf.forget(&pattern).map(|()| editor.tell(format!("forgot {pattern}")))
            })
        };
        let items: Vec<Item> = self.shelf.remembered().into_iter().map(item).collect();
        ensure!(!items.is_empty(), "no layout is remembered; M keeps this one");
        self.offer(Menu::new("Remembered layouts: Enter forgets one", items));
        Ok(())
    }

    /// As with no options and no remembered layout.
    pub(super) fn start_over(&mut self) -> Result<()> {
        self.tell("detected from nothing");
        self.commit(self.document.loaded(Layout::default(), None)?);
        self.show_table_start()
    }

    /// Reloads a file that changed, and detects again as the start of a stream arrives.
    pub(super) fn follow_input(&mut self) -> Result<()> {
        let source = self.document.source.clone();
        source.failure()?;
        if !self.is_at_rest() || self.task.is_some() {
            return Ok(());
        }
        let is_untouched = self.history.is_empty();
        let layout =
            |editor: &Self| if is_untouched { editor.requested.clone() } else { editor.layout().clone() };
        if source.input.is_stale() {
            let line = self.view.cursor.known_number();
            match source.input.reopen().and_then(|input| self.document.loaded(layout(self), Some(input))) {
                Ok(document) => self.reload(document, is_untouched),
                Err(error) => bail!("the file changed and cannot be read again: {error:#}"),
            }
            line.filter(|&line| line > 1).map(|line| self.go_to_number(line)).transpose()?;
            self.complain("the file changed, and was loaded again");
        } else if let Some(sampled) = self.sampled_at {
            // Sampling again at every doubling keeps the work in proportion.
            let (is_last, len) = (!source.is_trickling(), source.len());
            if source.is_complete()
                || (len > sampled
                    && (len < 8 << 10 || len >= 2 * sampled)
                    && (sampled == 0 || !is_last || sampled < 1 << 20))
            {
                self.sampled_at = (!source.is_complete()).then_some(len);
                self.reload(self.document.loaded(layout(self), None)?, is_untouched);
            }
        }
        Ok(())
    }

    fn reload(&mut self, document: Document, is_untouched: bool) {
        let was_saved = !self.has_unsaved_edits();
        self.mode = Mode::Normal;
        self.show(document);
        if is_untouched {
            self.opened = self.common_layout().clone();
        }
        if was_saved {
            self.saved = self.common_layout().clone();
        }
    }
}

/// An extension of its own tells a format. A common one does not, so then the name without its digits must.
fn likely_pattern(name: &str) -> String {
    const COMMON: [&str; 10] = ["txt", "log", "dat", "data", "out", "csv", "tsv", "lst", "prn", "gz"];
    match name.rsplit_once('.') {
        Some((_, extension)) if !COMMON.contains(&extension.to_lowercase().as_str()) => {
            format!("*.{}", glob::Pattern::escape(extension))
        }
        _ => {
            let mut pattern: Vec<char> =
                glob::Pattern::escape(name).replace(|c: char| c.is_ascii_digit(), "*").chars().collect();
            pattern.dedup_by(|next, last| (*last, *next) == ('*', '*'));
            String::from_iter(pattern)
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_offered_pattern_does_not_claim_every_text_file() {
        let offered = ["bed4.R14", "stock-2024-03.txt", "ledger"].map(super::likely_pattern);
        assert_eq!(offered, ["*.R14", "stock-*-*.txt", "ledger"]);
    }
}
