//! From the mouse's events to the editor's gestures.

use super::target::{Target, Targets};
use crate::editor::{Editor, Key, Mode};
use crossterm::event::{KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;
use std::time::{Duration, Instant};

const WHEEL_LINES: isize = 3;
const WHEEL_POSITIONS: isize = 8;
const DOUBLE_CLICK: Duration = Duration::from_millis(450);

#[derive(Default)]
pub struct Mouse {
    last_press: Option<(Position, Instant)>,
}

impl Mouse {
    pub fn handle(&mut self, editor: &mut Editor, event: MouseEvent, targets: &Targets) {
        let at = Position::new(event.column, event.row);
        match (event.kind, targets.at(at)) {
            (MouseEventKind::Down(MouseButton::Left), target) => self.press(editor, target, at),
            (MouseEventKind::Down(MouseButton::Right), Target::Spot(spot)) => {
                editor.respond(|editor| editor.right_click(spot));
            }
            (MouseEventKind::Down(MouseButton::Right), Target::Key(Key::ESC)) => editor.key(Key::ESC),
            (MouseEventKind::Drag(MouseButton::Left), _) if editor.is_dragging() => {
                let row =
                    at.y.checked_sub(targets.text.y)
                        .and_then(|y| usize::from(y).checked_sub(editor.pinned().len()));
                self.last_press = self.last_press.filter(|(pressed, _)| *pressed == at);
                editor.act(|editor| editor.drag_to(at.x.saturating_sub(targets.text.x).into(), row));
            }
            (MouseEventKind::Up(MouseButton::Left), _) if editor.is_dragging() => {
                editor.respond(Editor::release)
            }
            _ => wheel(editor, event),
        }
    }

    fn press(&mut self, editor: &mut Editor, target: Target, at: Position) {
        let is_double =
            self.last_press.take().is_some_and(|(place, time)| place == at && time.elapsed() < DOUBLE_CLICK);
        match target {
            Target::Key(key) => editor.key(key),
            Target::Command(name) => editor.respond(|editor| editor.click_command(name)),
            Target::Item(index) => editor.respond(|editor| editor.click_item(index)),
            Target::Spot(spot) if is_double => editor.respond(|editor| editor.double_click(spot)),
            Target::Spot(spot) => {
                self.last_press = Some((at, Instant::now()));
                editor.respond(|editor| editor.press(spot));
            }
            Target::Nothing => {}
        }
    }
}

fn wheel(editor: &mut Editor, event: MouseEvent) {
    let is_shifted = event.modifiers.contains(KeyModifiers::SHIFT);
    let (by, is_sideways) = match event.kind {
        MouseEventKind::ScrollDown => (1, is_shifted),
        MouseEventKind::ScrollUp => (-1, is_shifted),
        MouseEventKind::ScrollRight => (1, true),
        MouseEventKind::ScrollLeft => (-1, true),
        _ => return,
    };
    if is_sideways {
        editor.move_positions(by * WHEEL_POSITIONS);
        editor.act(|_| Ok(()));
    } else if matches!(editor.mode, Mode::Menu(_) | Mode::Choices(_) | Mode::Page(_)) {
        editor.key(Key::Named(if by > 0 { "Down" } else { "Up" }));
    } else {
        editor.act(|editor| editor.scroll(by * WHEEL_LINES));
    }
}
