//! Saving the table, with what must be asked first, and quitting.

use super::menu::{Item, Menu};
use super::paths::PathPrompt;
use super::prompt::Prompt;
use super::question::Question;
use super::task::Written;
use super::{Editor, Exit, Key, MOMENT, Mode};
use crate::destination::{Destination, Destinations};
use crate::layout::{Format, Setting};
use crate::message::counted;
use crate::split::Trouble;
use anyhow::{Result, ensure};
use std::path::PathBuf;
use std::sync::Arc;

/// Where the options said that things should go.
#[derive(Clone, Debug, Default)]
pub struct Outputs {
    pub table: Option<PathBuf>,
    pub rejects: Option<PathBuf>,
    pub layout: Option<PathBuf>,
    pub remember: Option<String>,
    /// Whether Save writes to standard output and quits.
    pub to_pipe: bool,
    /// Whether only what has arrived of a live input is to be written.
    pub so_far: bool,
}

impl Editor {
    pub(super) fn quit(&mut self) {
        if let Some(task) = &mut self.task {
            task.quits = true;
            return self.tell("quitting once the save is done; Esc cancels it");
        }
        if !self.has_unsaved_edits() {
            return self.exit = Some(Exit::Quit);
        }
        let question = Question::new("Your edits are unsaved. Quit anyway?")
            .answer(Key::Char('s'), "save and quit", |editor| {
                editor.quits_after_save = true;
                editor.save()
            })
            .answer(Key::Char('y'), "quit without saving", |editor| {
                editor.exit = Some(Exit::Quit);
                Ok(())
            })
            .answer(Key::Char('n'), "stay", |_| Ok(()));
        self.mode = Mode::Question(question);
    }

    pub(super) fn save(&mut self) -> Result<()> {
        ensure!(self.task.is_none(), "a save is under way; Esc cancels it");
        if self.outputs.to_pipe {
            let finish = |editor: &mut Editor, _: &str| editor.save_when_clear(None);
            self.ask(Prompt::finishing(
                "Enter writes the table to standard output and quits",
                String::new(),
                finish,
            ));
            return Ok(());
        }
        let writing = &self.layout().writing;
        let extension = if writing.template.is_some() { "out.txt" } else { writing.format().extension() };
        let offered = self.outputs.table.clone().filter(|path| {
            Format::of_path(path).is_none()
                || self.opened.writing.to == writing.to
                || Format::of_path(path) == writing.to
        });
        let chosen = offered.clone().filter(|_| writing.to.is_some());
        let offered = offered.unwrap_or_else(|| self.beside_input(extension));
        let asking = PathPrompt::new("Save to", offered, move |editor, path| {
            // A format given outright wins over the extension of the path given with it.
            let is_new = |format: &Format| {
                *format != editor.layout().writing.format() && chosen.as_deref() != Some(path)
            };
            if let Some(format) = Format::of_path(path).filter(is_new) {
                editor.edit(|layout| {
                    layout.writing.to = Some(format);
                    Ok(())
                })?;
            }
            editor.save_when_clear(Some(path.to_owned()))
        });
        self.ask_path(asking.for_table());
        Ok(())
    }

    /// First asks what must be asked: about formulas, then about an input that has not ended.
    fn save_when_clear(&mut self, path: Option<PathBuf>) -> Result<()> {
        self.check.wait(MOMENT);
        let formulas =
            Some(self.check.found().report.lines_with(Trouble::Formula)).filter(|&lines| lines > 0);
        let Some(lines) = formulas else { return self.save_when_arrived(path) };
        let as_text = path.clone();
        let items = vec![
            Item::new("for a spreadsheet", "such cells open as text", move |editor| {
                editor.set(Setting::Spreadsheet, &[String::new()])?;
                editor.save_when_arrived(as_text.clone())
            }),
            Item::new("as they are", "for programs that read CSV", move |editor| {
                editor.save_when_arrived(path.clone())
            }),
        ];
        self.offer(Menu::new(
            format!("Cells in {} would run as formulas. Save them", counted(lines, "line")),
            items,
        ));
        Ok(())
    }

    fn save_when_arrived(&mut self, path: Option<PathBuf>) -> Result<()> {
        let source = &self.document.source;
        if source.is_complete() || source.input.is_regular_file() {
            return self.write_table(path, false);
        }
        let item = |label: &str, so_far: bool| {
            let path = path.clone();
            Item::new(label, "", move |editor| editor.write_table(path.clone(), so_far))
        };
        self.offer(Menu::new(
            "The input is still arriving. Save",
            vec![item("the lines so far", true), item("all of it, when it ends", false)],
        ));
        Ok(())
    }

    fn write_table(&mut self, path: Option<PathBuf>, so_far: bool) -> Result<()> {
        self.outputs.so_far = so_far;
        let Some(path) = path else {
            self.exit = Some(Exit::Write);
            return Ok(());
        };
        let (plan, outputs, shelf) = (self.document.plan.clone(), self.outputs.clone(), self.shelf.clone());
        let source =
            if so_far { Arc::new(self.document.source.so_far()?) } else { self.document.source.clone() };
        if path.metadata().is_ok_and(|found| found.is_dir()) || !path.exists() {
            // A path that cannot be written is refused while its prompt is still open.
            drop(Destination::open(Some(&path), Some(&source.input))?);
        }
        self.outputs.table = Some(path.clone());
        self.start_task(Some(plan.layout.clone()), move |control| {
            let mut destinations = Destinations::open(
                Some(&path),
                outputs.rejects.as_deref(),
                outputs.layout.as_deref(),
                &source.input,
            )?;
            let report = crate::scan::convert(
                &source,
                &plan,
                &mut destinations.table,
                destinations.rejects.as_mut().map(|it| it as _),
                control,
            )?;
            destinations.commit(&crate::layout::file::to_text(&plan.layout)?)?;
            outputs.remember.map(|pattern| shelf.remember(&pattern, &plan.layout)).transpose()?;
            let said = format!("saved {} to {}", counted(report.rows, "row"), path.display());
            Ok(Written::new(said, report.messages(&plan.layout)))
        });
        Ok(())
    }
}
