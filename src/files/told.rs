//! The messages of a run over several files.

use crate::message::{Level, Message, counted};

/// Past this many files, notes are only counted. Warnings never are.
const FILES_WITH_NOTES: u64 = 10;

/// A message with the name of what it is about, if that has to be told.
pub fn in_file(name: Option<&str>, message: Message) -> Message {
    match name {
        Some(name) => Message { text: format!("{name}: {}", message.text), ..message },
        None => message,
    }
}

pub struct Told {
    names_files: bool,
    messages: Vec<Message>,
    with_notes: u64,
}

impl Told {
    pub fn new(names_files: bool) -> Self {
        Self { names_files, messages: Vec::new(), with_notes: 0 }
    }

    pub fn add(&mut self, file: &str, messages: impl IntoIterator<Item = Message>) {
        let mut has_notes = false;
        for message in messages {
            has_notes |= message.level == Level::Note;
            if message.level == Level::Warning || self.with_notes < FILES_WITH_NOTES {
                self.messages.push(in_file(self.names_files.then_some(file), message));
            }
        }
        self.with_notes += u64::from(has_notes);
    }

    pub fn finish(mut self) -> Vec<Message> {
        if self.with_notes > FILES_WITH_NOTES {
            let files = counted(self.with_notes - FILES_WITH_NOTES, "more file");
            self.messages.push(Message::note(format!("the notes on {files} are not shown")));
        }
        self.messages
    }
}
