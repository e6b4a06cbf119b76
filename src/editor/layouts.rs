//! Commands on the layout as a whole: detecting it, loading and keeping it, and following the input.

use super::document::{Document, Version};
use super::keeper::Keeper;
use super::menu::{Item, Menu};
use super::prompt::Prompt;
use super::save::typed_path;
use super::{Editor, Mode};
use crate::destination::Destination;
use crate::detect;
use crate::layout::{Layout, Positions, file, published};
use anyhow::{Result, bail, ensure};
use std::io::Write;
use std::path::PathBuf;

/// The layouts that `a` cycles through, the first being the one it started from.
pub(super) struct RunnersUp {
    layouts: Vec<(String, Version)>,
    shown: usize,
}

impl Editor {
    /// Keeps the boundaries that the user placed, each in place of a detected one in its gap.
    pub(super) fn detect_again(&mut self) -> Result<()> {
        let mut layout = self.layout().clone();
        let chosen = layout.split.positions().filter(|_| layout.chosen.split);
        let placed = chosen.map(Positions::exact_cuts).unwrap_or_default();
        layout.chosen.split = false;
        let mut document = self.document.detected(layout)?;
        if !placed.is_empty() {
            let mut layout = Layout { columns: self.layout().columns.clone(), ..document.layout().clone() };
            let mut positions = layout.split.last_positions().cloned().unwrap_or_default();
            let is_blank = |a: usize, b: usize| {
                document.density.iter().take(a.max(b)).skip(a.min(b)).all(|&share| share == 0.0)
            };
            for cut in positions.cuts.clone() {
                if placed.iter().any(|&own| own.abs_diff(cut) <= 1 || is_blank(own, cut)) {
                    positions.remove_cut(cut);
                }
            }
            placed.iter().for_each(|&cut| _ = positions.add_cut(cut));
            layout.split.choose(positions);
            document = self.document.edited(layout)?;
        }
        self.tell(if placed.is_empty() {
            "detected again"
        } else {
            "detected again, keeping your boundaries; C first forgets them"
        });
        self.commit(document);
        Ok(())
    }

    pub(super) fn next_runner_up(&mut self) -> Result<()> {
        let current = self.runners_up.take().filter(|it| it.layouts[it.shown].1.layout == *self.layout());
        let mut cycle = current.unwrap_or_else(|| {
            let start = &self.document.version;
            let others = detect::runners_up(&self.document.settled(), self.document.source.encoding);
            let others = others
                .into_iter()
                .map(|(name, layout)| (name, Version { layout, doubts: Vec::new(), ..start.clone() }));
            RunnersUp {
                layouts: [("as it was".to_owned(), start.clone())].into_iter().chain(others).collect(),
                shown: 0,
            }
        });
        ensure!(
            cycle.layouts.len() > 1,
            "no other layout is likely; Space and < > change boundaries by hand"
        );
        cycle.shown = (cycle.shown + 1) % cycle.layouts.len();
        let (name, version) = cycle.layouts[cycle.shown].clone();
        self.tell(format!("layout {} of {}: {name}", cycle.shown + 1, cycle.layouts.len()));
        self.runners_up = Some(cycle);
        self.commit(self.document.at(version)?);
        Ok(())
    }

    pub(super) fn load_layout(&mut self) -> Result<()> {
        let prompt = Prompt::finishing("Load the layout", String::new(), |editor, text| {
            let (mut layout, notes) =
                published::load(&typed_path(text), editor.document.source.input.path.as_deref())?;
            layout.reading.encoding = layout.reading.encoding.or(editor.layout().reading.encoding.clone());
            editor.commit(editor.document.loaded(layout, None)?);
            match editor.document.version.doubts.first() {
                Some(doubt) => editor.complain(doubt.text()),
                None => editor.tell(notes.first().map_or(format!("loaded {text}"), |note| note.text.clone())),
            }
            editor.show_table_start()
        });
        self.ask(
            prompt
                .explained("A layout file, a schema CSV, a CDS ReadMe, or a SAS, SPSS or Stata description"),
        );
        Ok(())
    }

    pub(super) fn save_layout(&mut self) -> Result<()> {
        self.ask_output(
            "Save the layout to",
            self.outputs.layout.clone().unwrap_or_else(|| self.beside_input("toml")),
            |editor, path| {
                let mut out = Destination::open(Some(path), Some(&editor.document.source.input))?;
                out.write_all(file::to_text(editor.layout())?.as_bytes())?;
                out.commit()?;
                editor.saved = editor.layout().clone();
                editor.tell(format!("saved the layout to {}", path.display()));
                Ok(())
            },
        );
        Ok(())
    }

    pub(super) fn remember_layout(&mut self) -> Result<()> {
        let name = self.document.source.input.file_name().unwrap_or_default();

        self.ask(Prompt::finishing(
            "Use this layout from now on for files named",
            likely_pattern(&name),
            |editor, pattern| {
                editor.shelf.remember(pattern, editor.layout())?;
                editor.saved = editor.layout().clone();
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
        ensure!(!items.is_empty(), "no layout is remembered; the command remember keeps this one");
        self.offer(Menu::new("Remembered layouts: Enter forgets one", items));
        Ok(())
    }

    /// As with no options and no remembered layout.
    pub(super) fn start_over(&mut self) -> Result<()> {
        self.tell("detected from nothing; u undoes this");
        self.commit(self.document.loaded(Layout::default(), None)?);
        self.show_table_start()
    }

    pub(super) fn offer_recovery(&mut self) {
        let input = &self.document.source.input;
        let Some(path) = input.path.clone().filter(|_| input.is_regular_file()) else { return };
        let unsaved = self
            .shelf
            .unsaved_edits(&path)
            .and_then(|found| found.inspect_err(|error| self.complain(format!("{error:#}"))).ok());
        self.keeper = Some(Keeper::new(self.shelf.clone(), path, unsaved.clone()));
        if let Some(layout) = unsaved {
            let restore = move |editor: &mut Editor| {
                editor.document.loaded(layout, None).map(|document| editor.commit(document))
            };
            self.mode = Mode::Confirm(
                "This file has unsaved edits from last time. Restore them?".into(),
                Box::new(restore),
            );
        }
    }

    /// Previews and open questions are passed over: only settled edits are kept.
    pub fn keep_edits(&mut self) -> Result<()> {
        let is_settled = self.exit.is_some() || (matches!(self.mode, Mode::Normal) && self.drag.is_none());
        let unsaved =
            Some(self.document.layout()).filter(|_| self.has_unsaved_edits() && self.exit.is_none());
        self.keeper.as_mut().filter(|_| is_settled).map_or(Ok(()), |keeper| keeper.keep(unsaved))
    }

    /// Reloads a file that changed, and detects again as the start of a stream arrives.
    pub(super) fn follow_input(&mut self) -> Result<()> {
        let source = self.document.source.clone();
        source.failure()?;
        if !matches!(self.mode, Mode::Normal) || self.drag.is_some() || self.task.is_some() {
            return Ok(());
        }
        let is_untouched = self.done.is_empty() && self.undone.is_empty();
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
        self.show(document);
        if is_untouched {
            self.opened = self.layout().clone();
        }
        if was_saved {
            self.saved = self.layout().clone();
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
