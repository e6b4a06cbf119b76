//! Writing files from the inspector: the table, its rejects, code for other tools.

use super::job::{Job, Shared};
use super::menu::{Item, Menu};
use super::prompt::Prompt;
use super::{Editor, Exit, MOMENT, Mode};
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

/// What was done, and what else there is to say.
type Written = (String, Vec<Message>);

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

    /// Asks for a path to write to, and then whether to overwrite what is there.
    pub(super) fn ask_output(
        &mut self,
        label: &str,
        offered: PathBuf,
        write: impl Fn(&mut Editor, &Path) -> Result<()> + Clone + 'static,
    ) {
        let text = offered.to_string_lossy().into_owned();
        self.ask(Prompt::finishing(label, text.clone(), move |editor, typed| {
            ensure!(!typed.trim().is_empty() && typed != "-", "give a file name");
            // The offer may hold bytes that its text cannot.
            let path = if typed == text { offered.clone() } else { typed_path(typed) };
            if !path.exists() {
                return write(editor, &path);
            }
            ensure!(
                !editor.document.source.input.is(&path.metadata()?),
                "that is the input, which gutter never overwrites; choose another path"
            );
            if !path.is_file() {
                return write(editor, &path);
            }
            let (question, write) = (format!("Overwrite {}, which exists?", path.display()), write.clone());
            editor.mode = Mode::Confirm(question, Box::new(move |editor| write(editor, &path)));
            Ok(())
        }));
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
        self.ask_output(
            "Save to",
            offered.unwrap_or_else(|| self.beside_input(extension)),
            move |editor, path| {
                // A format given outright wins over the extension of the path given with it.
                if let Some(format) = Format::of_path(path).filter(|&format| {
                    format != editor.layout().writing.format() && chosen.as_deref() != Some(path)
                }) {
                    editor.edit(|layout| {
                        layout.writing.to = Some(format);
                        Ok(())
                    })?;
                }
                editor.save_when_clear(Some(path.to_owned()))
            },
        );
        if let Mode::Prompt(prompt) = &mut self.mode {
            prompt.help = "The extension sets the format: .csv .tsv .jsonl .md .xlsx".into();
        }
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
            Item::new("for a spreadsheet", "such cells open as text (--spreadsheet)", move |editor| {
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
            let writing = &plan.layout.writing;
            let mismatch = writing.format().mismatch(&path).filter(|_| writing.template.is_none());
            let aside = mismatch.map(|text| format!(": {text}")).unwrap_or_default();
            Ok((
                format!("saved {} to {}{aside}", counted(report.rows, "row"), path.display()),
                report.messages(&plan.layout),
            ))
        });
        Ok(())
    }

    pub(super) fn save_rejects(&mut self) -> Result<()> {
        self.ask_output(
            "List the lines left out or flagged in",
            self.beside_input("rejects.csv"),
            |editor, path| {
                let (source, plan, path) =
                    (editor.document.source.so_far()?, editor.document.plan.clone(), path.to_owned());
                editor.start_task(None, move |control| {
                    let mut rejects = Destination::open(Some(&path), Some(&source.input))?;
                    crate::scan::convert(&source, &plan, &mut std::io::sink(), Some(&mut rejects), control)?;
                    rejects.commit().map(|()| (format!("listed them in {}", path.display()), Vec::new()))
                });
                Ok(())
            },
        );
        Ok(())
    }

    pub(super) fn emit_code(&mut self) -> Result<()> {
        let item = |&target: &Target| {
            Item::new(target.name(), "", move |editor| {
                editor.ask_output(
                    "Write the code to",
                    editor.beside_input(target.extension()),
                    move |editor, path| {
                        let (source, plan, path) =
                            (editor.document.source.so_far()?, editor.document.plan.clone(), path.to_owned());
                        editor.start_task(None, move |control| {
                            let (code, messages) = emit::emit(target, &source, &plan, control)?;
                            let mut out = Destination::open(Some(&path), Some(&source.input))?;
                            out.write_all(code.as_bytes())?;
                            out.commit().map(|()| (format!("wrote {}", path.display()), messages))
                        });
                        Ok(())
                    },
                );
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
        self.task = Some(Task { job, quits: false, saves });
        self.finish_task();
    }

    pub(super) fn finish_task(&mut self) {
        let Some(Task { job, quits, saves }) = self.task.take_if(|task| !task.job.is_running()) else {
            return;
        };
        if let Some(Err(error)) = job.outcome() {
            return self.complain(format!("not saved: {error}"));
        }
        let (done, messages) = std::mem::take(&mut *job.found());
        match messages.iter().find(|message| message.level == Level::Warning) {
            Some(warning) => self.complain(format!("{done}; but {}", warning.text)),
            None => self.tell(done),
        }
        if let Some(layout) = saves {
            (self.saved, self.save_messages) = (layout, messages);
        }
        if quits {
            self.quit();
        }
    }
}

/// No shell stands between a prompt and the file system, so `~/` is expanded here.
pub(super) fn typed_path(text: &str) -> PathBuf {
    text.strip_prefix("~/")
        .zip(std::env::home_dir())
        .map_or_else(|| text.into(), |(rest, home)| home.join(rest))
}
