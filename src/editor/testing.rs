//! Helpers for the tests of the editor and of its screen.

use super::{Editor, Key};
use crate::testing::open;

/// An editor on `text`, with nothing remembered or recovered.
pub fn editor(text: &str, options: &[&str]) -> Editor {
    let (source, settled, requested) = open(text.as_bytes(), options).unwrap();
    let mut editor = Editor::new(source, settled, requested, Default::default(), Default::default()).unwrap();
    finish(&mut editor);
    editor
}

/// Characters are themselves; other keys are named in braces, as `{Enter}` or `{Ctrl-r}`. `{{}` is a brace.
pub fn press(editor: &mut Editor, mut keys: &'static str) {
    while let Some(c) = keys.chars().next() {
        let name = keys.strip_prefix('{').and_then(|rest| Some(&rest[..1 + rest.get(1..)?.find('}')?]));
        editor.key(name.map_or(Key::Char(c), Key::named));
        keys = &keys[name.map_or(c.len_utf8(), |name| name.len() + 2)..];
        finish(editor);
    }
}

pub fn after(text: &str, keys: &'static str) -> Editor {
    let mut editor = editor(text, &[]);
    press(&mut editor, keys);
    editor
}

/// Waits for the background work, and takes in its results.
pub fn finish(editor: &mut Editor) {
    while editor.is_busy() {
        std::thread::sleep(std::time::Duration::from_micros(200));
        editor.tick();
    }
    editor.act(|_| Ok(()));
}

/// What the output pane shows, without the rows that a previewed fix would take away.
pub fn preview(editor: &Editor) -> String {
    let rows = editor.output.header.iter().chain(&editor.output.rows);
    let rows = rows.filter(|row| row.change != Some(super::Change::Removed));
    rows.map(|row| row.written.clone().unwrap_or_else(|error| error)).collect()
}

pub fn status(editor: &Editor) -> &str {
    editor.status.as_ref().map_or("", |status| &status.text)
}
