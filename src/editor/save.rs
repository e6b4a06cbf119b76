//! Writing files from the inspector: the table, its rejects, code for other tools.

use super::job::{Job, Shared};
use super::menu::{Item, Menu};
use super::paths::typed_path;
use super::prompt::Prompt;
use super::question::Question;
use super::{Editor, Exit, Key, MOMENT, Mode};
use crate::destination::{Destination, Destinations};
use crate::emit::{self, Target};
use crate::layout::{Format, Layout, Setting};
use crate::message::{Level, Message, counted};
use crate::scan::Control;
use crate::split::Trouble;
use anyhow::{Result, ensure};
use clap::ValueEnum;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::rc::Rc;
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

/// Terminals drop a longer text without a word: many stop at 100,000 bytes of Base64.
const CLIPBOARD_BYTES: usize = 74_000;
/// Extensions that promise no format.
const PLAIN_EXTENSIONS: [&str; 6] = ["txt", "text", "dat", "out", "tab", "psv"];

#[derive(Default)]
pub(super) struct Written {
    said: String,
    messages: Vec<Message>,
    copied: Option<String>,
}

impl Written {
    fn new(said: String, messages: Vec<Message>) -> Self {
        Self { said, messages, copied: None }
    }
}

type WriteTo = dyn Fn(&mut Editor, &Path) -> Result<()>;

/// Asks for a path to write to. It is asked again if the user thinks better of the one typed.
#[derive(Clone)]
pub(super) struct PathPrompt {
    label: &'static str,
    offered: PathBuf,
    is_for_table: bool,
    write: Rc<WriteTo>,
}

impl PathPrompt {
    pub fn new(
        label: &'static str,
        offered: PathBuf,
        write: impl Fn(&mut Editor, &Path) -> Result<()> + 'static,
    ) -> Self {
        Self { label, offered, is_for_table: false, write: Rc::new(write) }
    }
}

pub(super) struct Task {
    pub job: Job<Written>,
    pub quits: bool,
    /// The layout that counts as saved if this succeeds.
    saves: Option<Layout>,
}

impl Editor {
    /// A path beside the input with another extension, and never the input's own.
    pub(super) fn beside_input(&self, extension: &str) -> PathBuf {
        let input = &self.document.source.input;
        let Some(path) = input.path.as_ref().filter(|_| input.is_regular_file()) else {
            return format!("output.{extension}").into();
        };
        let unpacked = if path.extension().is_some_and(|it| it == "gz") {
            path.with_extension("")
        } else {
            path.clone()
        };
        let beside = unpacked.with_extension(extension);
        if beside == *path { unpacked.with_extension(format!("out.{extension}")) } else { beside }
    }

    pub(super) fn ask_path(&mut self, asking: PathPrompt) {
        let text = asking.offered.to_string_lossy().into_owned();
        let help = if asking.is_for_table {
            "The extension sets the format: .csv .tsv .jsonl .md .xlsx"
        } else {
            ""
        };
        let prompt = Prompt::finishing(asking.label, text.clone(), move |editor, typed| {
            ensure!(!typed.trim().is_empty() && typed != "-", "give a file name");
            // The offer may hold bytes that its text cannot.
            let path = if typed == text { asking.offered.clone() } else { typed_path(typed) };
            let Some((question, consent)) = editor.objection(&path, asking.is_for_table)? else {
                return (asking.write)(editor, &path);
            };
            let (write, again) =
                (asking.write.clone(), PathPrompt { offered: path.clone(), ..asking.clone() });
            let question =
                Question::new(question).answer(Key::Char('y'), consent, move |editor| write(editor, &path));
            editor.mode = Mode::Question(question.answer(Key::Char('n'), "choose another name", |editor| {
                editor.ask_path(again);
                Ok(())
            }));
            Ok(())
        });
        self.ask(prompt.explained(help).completing_paths());
    }

    /// What must be asked before writing to a path, and the word for yes.
    fn objection(&self, path: &Path, is_for_table: bool) -> Result<Option<(String, &'static str)>> {
        ensure!(
            !path.metadata().is_ok_and(|found| self.document.source.input.is(&found)),
            "that is the input, which gutter never overwrites; choose another path"
        );
        let (writing, shown) = (&self.layout().writing, path.display());
        let is_chosen = writing.template.is_some() || self.outputs.table.as_deref() == Some(path);
        let extension = path.extension().map(|it| it.to_string_lossy().to_lowercase());
        let foreign = extension
            .filter(|it| Format::of_path(path).is_none() && !PLAIN_EXTENSIONS.contains(&it.as_str()));
        let format = writing.format().extension().to_uppercase();
        Ok(match (foreign.filter(|_| is_for_table && !is_chosen), path.is_file()) {
            (Some(foreign), exists) => {
                let deed = if exists {
                    format!("Overwrite {shown} with {format}")
                } else {
                    format!("Write {format} to {shown}")
                };
                Some((
                    format!("gutter writes .csv, .tsv, .jsonl, .md and .xlsx, but not .{foreign}. {deed}?"),
                    "write it",
                ))
            }
            (None, true) => Some((format!("Overwrite {shown}, which exists?"), "overwrite")),
            (None, false) => None,
        })
    }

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

    /// A workbook is no text, so its rows are copied with tabs, as a spreadsheet takes them.
    pub(super) fn copy(&mut self) -> Result<()> {
        let mut layout = self.layout().clone();
        layout.writing.to =
            layout.writing.to.map(|format| if format == Format::Xlsx { Format::Tsv } else { format });
        let (source, plan) = (self.document.source.so_far()?, self.document.edited(layout)?.plan);
        self.start_task(None, move |control| {
            let mut room = std::io::Cursor::new(vec![0; CLIPBOARD_BYTES].into_boxed_slice());
            let converted = crate::scan::convert(&source, &plan, &mut room, None, control);
            let length = room.position() as usize;
            ensure!(
                converted.is_ok() || length < CLIPBOARD_BYTES,
                "the table is longer than the clipboard's limit of {} bytes; s saves it",
                crate::message::grouped(CLIPBOARD_BYTES as u64)
            );
            let said = format!("sent {} to the terminal's clipboard", counted(converted?.rows, "row"));
            let text =
                String::from_utf8_lossy(&room.get_ref()[..length]).trim_start_matches('\u{feff}').to_owned();
            Ok(Written { copied: Some(text), ..Written::new(said, Vec::new()) })
        });
        Ok(())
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
        self.ask_path(PathPrompt { is_for_table: true, ..asking });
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

    pub(super) fn save_rejects(&mut self) -> Result<()> {
        let offered = self.beside_input("rejects.csv");
        self.ask_path(PathPrompt::new("List the lines left out or flagged in", offered, Self::write_rejects));
        Ok(())
    }

    fn write_rejects(&mut self, path: &Path) -> Result<()> {
        let (source, plan, path) =
            (self.document.source.so_far()?, self.document.plan.clone(), path.to_owned());
        self.start_task(None, move |control| {
            let mut rejects = Destination::open(Some(&path), Some(&source.input))?;
            crate::scan::convert(&source, &plan, &mut std::io::sink(), Some(&mut rejects), control)?;
            rejects.commit().map(|()| Written::new(format!("listed them in {}", path.display()), Vec::new()))
        });
        Ok(())
    }

    fn write_code(&mut self, target: Target, path: &Path) -> Result<()> {
        let (source, plan, path) =
            (self.document.source.so_far()?, self.document.plan.clone(), path.to_owned());
        self.start_task(None, move |control| {
            let (code, messages) = emit::emit(target, &source, &plan, control)?;
            let mut out = Destination::open(Some(&path), Some(&source.input))?;
            out.write_all(code.as_bytes())?;
            out.commit().map(|()| Written::new(format!("wrote {}", path.display()), messages))
        });
        Ok(())
    }

    pub(super) fn emit_code(&mut self) -> Result<()> {
        let item = |&target: &Target| {
            Item::new(target.name(), "", move |editor| {
                let write = move |editor: &mut Editor, path: &Path| editor.write_code(target, path);
                editor.ask_path(PathPrompt::new(
                    "Write the code to",
                    editor.beside_input(target.extension()),
                    write,
                ));
                Ok(())
            })
        };
        self.offer(Menu::new(
            "Write the layout as code for",
            Target::value_variants().iter().map(item).collect(),
        ));
        Ok(())
    }

    fn start_task(
        &mut self,
        saves: Option<Layout>,
        work: impl FnOnce(&Control) -> Result<Written> + Send + 'static,
    ) {
        if self.task.is_some() {
            return self.complain("a save is under way; Esc cancels it");
        }
        let job =
            Job::start(|job: &Shared<Written>| work(&job.control).map(|written| *job.found() = written));
        job.wait(MOMENT);
        self.task = Some(Task { job, quits: std::mem::take(&mut self.quits_after_save), saves });
        self.finish_task();
    }

    pub(super) fn finish_task(&mut self) {
        let Some(Task { job, quits, saves }) = self.task.take_if(|task| !task.job.is_running()) else {
            return;
        };
        if let Some(Err(error)) = job.outcome() {
            return self.complain(format!("not written: {}", super::in_keys(&error)));
        }
        let Written { said, messages, copied } = std::mem::take(&mut *job.found());
        let warning = messages.iter().find(|message| message.level == Level::Warning);
        self.gather_findings();
        match (warning, self.findings.len() as u64) {
            (Some(warning), _) if saves.is_none() => {
                self.complain(format!("{said}; but {}", super::in_keys(&warning.text)))
            }
            (Some(_), open @ 1..) => {
                self.complain(format!("{said}, with {} left; ! reviews", counted(open, "finding")))
            }
            _ => self.tell(said),
        }
        self.copied = copied;
        if let Some(layout) = saves {
            (self.saved, self.save_messages) = (layout, messages);
        }
        if quits {
            self.quit();
        }
    }
}
