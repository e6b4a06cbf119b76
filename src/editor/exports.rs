//! What can be written besides the table's file: the clipboard, the rejects, and code for other tools.

use super::Editor;
use super::menu::{Item, Menu};
use super::paths::PathPrompt;
use super::task::Written;
use crate::destination::Destination;
use crate::emit::{self, Target};
use crate::layout::Format;
use crate::message::counted;
use anyhow::{Result, ensure};
use clap::ValueEnum;
use std::io::Write;
use std::path::Path;

/// Terminals drop a longer text without a word: many stop at 100,000 bytes of Base64.
const CLIPBOARD_BYTES: usize = 74_000;

impl Editor {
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
}
