//! Clicks on what the screen shows.

use super::super::mouse::Mouse;
use super::{READINGS, frame, screen};
use crate::editor::testing::{editor, preview, status};
use crate::editor::{Editor, Mode};
use crossterm::event::MouseButton::{Left, Right};
use crossterm::event::MouseEventKind::{Down, Drag, Up};
use crossterm::event::{KeyModifiers, MouseEvent, MouseEventKind};

struct Hand {
    editor: Editor,
    mouse: Mouse,
}

impl Hand {
    fn on(text: &str) -> Self {
        Self { editor: editor(text, &[]), mouse: Mouse::default() }
    }

    /// On the first place that shows `text`.
    fn send(&mut self, kinds: &[MouseEventKind], text: &str) -> &mut Self {
        let screen = screen(&mut self.editor, 80, 24);
        let place =
            |(row, line): (usize, &str)| Some((line[..line.find(text)?].chars().count() as u16, row as u16));
        let (column, row) =
            screen.lines().enumerate().find_map(place).unwrap_or_else(|| panic!("no {text:?} in\n{screen}"));
        for &kind in kinds {
            let (_, targets) = frame(&mut self.editor, 80, 24, true);
            self.mouse.handle(
                &mut self.editor,
                MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE },
                &targets,
            );
        }
        self
    }

    fn click(&mut self, text: &str) -> &mut Self {
        self.send(&[Down(Left), Up(Left)], text)
    }

    fn drag(&mut self, from: &str, to: &str) -> &mut Self {
        self.send(&[Down(Left)], from).send(&[Drag(Left), Up(Left)], to)
    }
}

#[test]
fn hints_and_palette_rows_run_their_commands() {
    let mut hand = Hand::on(READINGS);
    hand.click("commands").click("headers ").click("no header").click("no header  ");
    assert!(hand.editor.layout().headings().is_empty() && matches!(hand.editor.mode, Mode::Normal));
    assert!(!hand.click("u undo").editor.is_edited());
}

#[test]
fn a_drag_selects_columns_for_the_menu() {
    let mut hand = Hand::on(READINGS);
    hand.drag("08.11.10", "17│").send(&[Down(Right)], "11.10").click("Join them").click("accept");
    assert!(preview(&hand.editor).starts_with("Date Time,rSO2,Event\n"));
}

#[test]
fn a_drag_in_the_margin_selects_lines_for_the_menu() {
    let mut hand = Hand::on(READINGS);
    hand.drag("3 head", "4       08").click("These are the header");
    assert!(status(&hand.editor).starts_with("made lines 3-4 the header"));
}

#[test]
fn a_click_beside_a_menu_only_closes_it() {
    let mut hand = Hand::on(READINGS);
    hand.send(&[Down(Right)], "Event").click("0·····");
    assert!(matches!(hand.editor.mode, Mode::Normal) && !hand.editor.is_edited());
}

#[test]
fn a_pinned_header_does_not_shift_the_line_that_is_clicked() {
    let rows: String = (100..140).map(|number| format!("item{number}  {number}\n")).collect();
    let mut hand = Hand::on(&format!("name     size\n{rows}"));
    crate::editor::testing::press(&mut hand.editor, "G");
    assert_eq!(hand.click("item137").editor.view.cursor.number, 39);
}
