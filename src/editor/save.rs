//! Saving the table, with what must be asked first, and quitting.

use super::document::Document;
use super::menu::{Item, Menu};
use super::paths::PathPrompt;
use super::prompt::Prompt;
use super::question::Question;
use super::records::with_types;
use super::task::Written;
use super::{Editor, Exit, Key, MOMENT, Mode};
use crate::destination::{Destination, Destinations};
use crate::files::{Files, paths_by_type, plans_of};
use crate::layout::stored::Shelf;
use crate::layout::{Format, Setting};
use crate::message::{Message, counted};
use crate::scan::{self, Control};
use crate::source::Source;
use crate::split::Trouble;
use anyhow::{Result, ensure};
use std::path::{Path, PathBuf};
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
        self.show_file(0)?;
        let records = &self.layout().records;
        let Some(&shown) = records.written_types().last() else { return self.ask_where(None) };
        let code = records.types[shown].code.clone();
        let one = Item::new(format!("the records of type {code}"), "as they are shown", move |editor| {
            editor.edit(|layout| {
                let codes = &mut layout.records.r#type;
                codes.extend(codes.is_empty().then(|| code.clone()));
                Ok(())
            })?;
            editor.ask_where(None)
        });
        let all = |detail: &str, ending: &'static str| {
            Item::new("every type", detail, move |editor| {
                editor.commit(with_types(&editor.document, &[])?);
                let mut path = editor.beside_input("csv").with_extension("").into_os_string();
                path.push(ending);
                let given = editor.outputs.table.clone().filter(|given| editor.holds_all_types(given));
                editor.ask_where(Some(given.unwrap_or(path.into())))
            })
        };
        let to_files = [all("a file each", "-{type}.csv"), all("a sheet each", ".xlsx")];
        let items = [one].into_iter().chain(to_files.into_iter().filter(|_| !self.outputs.to_pipe));
        self.offer(Menu::new("Save", items.collect()));
        Ok(())
    }

    fn holds_all_types(&self, path: &Path) -> bool {
        paths_by_type(path, &self.layout().records).is_some() || Format::of_path(path) == Some(Format::Xlsx)
    }

    fn ask_where(&mut self, proposed: Option<PathBuf>) -> Result<()> {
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
        let beside = || {
            let path = self.beside_input(extension);
            if self.paths().is_empty() { path } else { path.with_file_name(format!("all.{extension}")) }
        };
        let offered = proposed.or(offered).unwrap_or_else(beside);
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
        let records = &self.layout().records;
        ensure!(
            records.types.len() < 2 || !records.r#type.is_empty() || self.holds_all_types(&path),
            "several types need {{type}} in the name, or .xlsx"
        );
        let source =
            if so_far { Arc::new(self.document.source.so_far()?) } else { self.document.source.clone() };
        if path.metadata().is_ok_and(|found| found.is_dir()) || !path.exists() {
            // A path that cannot be written is refused while its prompt is still open.
            drop(Destination::open(Some(&path), Some(&source.input))?);
        }
        self.outputs.table = Some(path.clone());
        let (document, inputs) = (Document::clone(&self.document), self.paths().to_vec());
        let saving = Saving {
            document,
            source,
            inputs,
            path,
            outputs: self.outputs.clone(),
            shelf: self.shelf.clone(),
        };
        self.start_task(Some(self.common_layout().clone()), move |control| saving.run(control));
        Ok(())
    }
}

/// All that a save needs, away from the editor.
struct Saving {
    document: Document,
    source: Arc<Source>,
    /// Empty unless there are several.
    inputs: Vec<PathBuf>,
    path: PathBuf,
    outputs: Outputs,
    shelf: Shelf,
}

impl Saving {
    fn run(&self, control: &Control) -> Result<Written> {
        let (Self { source, path, outputs, .. }, layout) = (self, self.document.layout());
        let mut destinations = Destinations::open(
            Some(path),
            outputs.rejects.as_deref(),
            outputs.layout.as_deref(),
            &source.input,
        )?;
        let (what, messages) = if self.inputs.is_empty() && !layout.records.has_types() {
            let rejects = destinations.rejects.as_mut().map(|out| out as _);
            let report =
                scan::convert(source, &self.document.plan, &mut destinations.table, rejects, control)?;
            (counted(report.rows, "row"), report.messages(layout))
        } else {
            self.write_many(&mut destinations, control)?
        };
        destinations.commit(&crate::layout::file::to_text(layout)?)?;
        outputs.remember.as_ref().map(|pattern| self.shelf.remember(pattern, layout)).transpose()?;
        Ok(Written::new(format!("saved {what} to {}", path.display()), messages))
    }

    /// Several inputs, or record types. Returns what was written, in words, and the messages.
    fn write_many(
        &self,
        destinations: &mut Destinations,
        control: &Control,
    ) -> Result<(String, Vec<Message>)> {
        let (source, settled) = (&*self.source, self.document.settled());
        let records = &settled.layout.records;
        let plans = match records.has_types() && records.r#type.is_empty() {
            true => {
                plans_of(source, &settled, records.types.iter().map(|it| std::slice::from_ref(&it.code)))?
            }
            false => plans_of(source, &settled, [&records.r#type[..]])?,
        };
        if let Some(all) = paths_by_type(&self.path, records) {
            let own = plans
                .iter()
                .filter_map(|plan| Some(all[*plan.layout.records.written_types().last()?].clone()));
            destinations.divide_table(&own.collect::<Vec<_>>(), &source.input)?;
        }
        destinations.spare_inputs(self.inputs.iter().map(PathBuf::as_path))?;
        let what = if self.inputs.is_empty() {
            counted(plans.len() as u64, "record type")
        } else {
            "the files".into()
        };
        let mut files = Files::new(source, &settled, plans)
            .followed_by(self.inputs.get(1..).unwrap_or_default(), &settled.layout)?;
        let decided = files.decide(control)?;
        let Destinations { table, later_tables, rejects, .. } = destinations;
        let tables = [table].into_iter().chain(later_tables).map(|out| out as _).collect();
        let told = scan::write(
            &files,
            scan::Outputs { tables, rejects: rejects.as_mut().map(|out| out as _) },
            control,
        )?;
        Ok((what, [decided, told].concat()))
    }
}
