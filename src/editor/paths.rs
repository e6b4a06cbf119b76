//! Asking for a path to write to.

use super::completion::typed_path;
use super::prompt::Prompt;
use super::question::Question;
use super::{Editor, Key, Mode};
use crate::layout::Format;
use anyhow::{Result, ensure};
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// Extensions that promise no format.
const PLAIN_EXTENSIONS: [&str; 6] = ["txt", "text", "dat", "out", "tab", "psv"];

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

    pub fn for_table(self) -> Self {
        Self { is_for_table: true, ..self }
    }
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
        let by_type = crate::files::paths_by_type(path, &self.layout().records).filter(|_| is_for_table);
        let written = by_type.unwrap_or_else(|| vec![path.to_owned()]);
        let inputs: Vec<_> = self.paths().iter().filter_map(|path| path.canonicalize().ok()).collect();
        let is_input = |path: &PathBuf| {
            path.metadata().is_ok_and(|found| self.document.source.input.is(&found))
                || path.canonicalize().is_ok_and(|path| inputs.contains(&path))
        };
        ensure!(
            !written.iter().any(is_input),
            "that is the input, which gutter never overwrites; choose another path"
        );
        let existing = written.iter().find(|path| path.is_file());
        let (writing, shown) = (&self.layout().writing, existing.map_or(path, PathBuf::as_path).display());
        let is_chosen = writing.template.is_some() || self.outputs.table.as_deref() == Some(path);
        let extension = path.extension().map(|it| it.to_string_lossy().to_lowercase());
        let foreign = extension
            .filter(|it| Format::of_path(path).is_none() && !PLAIN_EXTENSIONS.contains(&it.as_str()));
        let format = writing.format().extension().to_uppercase();
        Ok(match (foreign.filter(|_| is_for_table && !is_chosen), existing.is_some()) {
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
}
