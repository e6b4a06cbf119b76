//! From the terminal's keys to the editor's.

use crate::editor::{Editor, Key};
use crossterm::event::{KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

pub enum Request {
    None,
    Suspend,
}

pub fn handle(editor: &mut Editor, event: KeyEvent) -> Request {
    match key(event).filter(|_| event.kind != KeyEventKind::Release) {
        Some(Key::Ctrl('z')) => return Request::Suspend,
        Some(key) => {
            // A key close behind Esc arrives as that key with Alt.
            if event.modifiers.contains(KeyModifiers::ALT) {
                editor.key(Key::ESC);
            }
            editor.key(key);
        }
        None => {}
    }
    Request::None
}

fn key(event: KeyEvent) -> Option<Key> {
    let shifted = event.modifiers.contains(KeyModifiers::SHIFT);
    Some(Key::Named(match event.code {
        KeyCode::Char('j') if event.modifiers.contains(KeyModifiers::CONTROL) => "Enter",
        KeyCode::Char(c) if event.modifiers.contains(KeyModifiers::CONTROL) => return Some(Key::Ctrl(c)),
        KeyCode::Char(c) => return Some(Key::Char(c)),
        KeyCode::Left if shifted => "Shift-Left",
        KeyCode::Right if shifted => "Shift-Right",
        KeyCode::BackTab => "Shift-Tab",
        KeyCode::Left => "Left",
        KeyCode::Right => "Right",
        KeyCode::Up => "Up",
        KeyCode::Down => "Down",
        KeyCode::Home => "Home",
        KeyCode::End => "End",
        KeyCode::PageUp => "PageUp",
        KeyCode::PageDown => "PageDown",
        KeyCode::Tab => "Tab",
        KeyCode::Enter => "Enter",
        KeyCode::Esc => "Esc",
        KeyCode::Backspace => "Backspace",
        KeyCode::Delete => "Delete",
        KeyCode::F(1) => "F1",
        _ => return None,
    }))
}
