//! A run in the inspector, and what is printed after it.

use super::args::Args;
use super::{batch, reproduce, say, start};
use crate::editor::{Editor, Exit, Outputs};
use crate::layout::stored::Shelf;
use crate::message::{Level, Message};
use crate::source::{Input, Spooling};
use anyhow::Result;
use std::io::IsTerminal;
use std::path::Path;
use std::time::Duration;

/// The first screen waits this long for a pipe, and then follows it as it arrives.
const PATIENCE: Duration = Duration::from_millis(60);

pub fn run(args: &Args, shelf: Shelf) -> Result<Vec<Message>> {
    let (layout, earlier) = start::requested(args, &shelf)?;
    let input = Input::open(args.path(), Spooling { keep_all: true, patience: Some(PATIENCE), live: true })?;
    let (source, settled) = start::settled(input.clone(), layout.clone(), earlier)?;
    let table = args.output.clone().filter(|path| path != Path::new("-"));
    let to_pipe = table.is_none() && (args.output.is_some() || !std::io::stdout().is_terminal());
    let (rejects, remember) = (args.rejects.clone(), args.remember.clone());
    let outputs =
        Outputs { table, rejects, layout: args.save_layout.clone(), remember, to_pipe, so_far: false };
    let mut editor = Editor::new(source, settled, layout, outputs, shelf.clone())?.with_files(&args.files)?;
    crate::tui::run(&mut editor)?;
    editor.attempt(|editor| editor.show_file(0));

    let mut messages = std::mem::take(&mut editor.save_messages);
    messages
        .iter()
        .filter(|message| message.level == Level::Warning)
        .for_each(|message| say(message, args.quiet));
    if editor.exit == Some(Exit::Write) {
        let source = &editor.document.source;
        let arrived = editor.outputs.so_far.then(|| source.so_far()).transpose()?;
        messages = batch::write(
            args,
            &shelf,
            arrived.as_ref().unwrap_or(source),
            &editor.document.settled(),
            batch::open(args, &source.input)?,
        )?;
    }
    // Only now are the edits of no more use.
    editor.attempt(Editor::keep_edits);
    if editor.is_edited() {
        let said =
            reproduce::command(&editor, &shelf).map(|command| format!("to do the same again: {command}"));
        say(
            &Message::note(
                said.unwrap_or_else(|error| format!("no command can repeat these edits: {error:#}")),
            ),
            args.quiet,
        );
    }
    Ok(messages)
}
