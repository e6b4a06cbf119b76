//! A menu, over the panes.

use super::paint::Canvas;
use super::panes::Panes;
use super::target::Target;
use crate::editor::{Editor, Key, Menu, MenuPlace, Slot, commands};
use crate::text::width;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;

const WIDEST: u16 = 100;
const MOST_ROWS_AT_BOTTOM: u16 = 14;
const WIDEST_LABEL: usize = 44;
const FRAME: u16 = 2;

/// Returns where the terminal's cursor belongs, if the menu takes typing.
pub fn draw(canvas: &mut Canvas, panes: &Panes, editor: &Editor, menu: &Menu) -> Option<Position> {
    let (items, theme) = (menu.matches(), canvas.theme);
    let widest = |widths: &mut dyn Iterator<Item = usize>| {
        widths.max().filter(|&widest| widest > 0).map_or(0, |widest| widest + 2)
    };
    let label_width = widest(&mut items.iter().map(|item| width(&item.label).min(WIDEST_LABEL)));
    let keys_width = widest(&mut items.iter().map(|item| width(&item.keys)));
    let detail_width = widest(&mut items.iter().map(|item| width(&item.detail)));
    let input_rows = usize::from(menu.place == MenuPlace::Bottom);
    let size = (
        (label_width + keys_width + detail_width).clamp(22, WIDEST.into()) as u16 + FRAME,
        items.len().clamp(1, 1000) as u16 + input_rows as u16 + FRAME,
    );
    canvas.targets.add(panes.body, Target::Key(Key::ESC));
    let inner = canvas.framed(place(panes, editor, menu.place, size), &menu.title);
    let mut typed =
        || super::bars::input(canvas.pen(inner, 0).write("> ", theme.key()), &menu.input, Style::new());
    let cursor = (input_rows > 0).then(|| Position::new(typed(), inner.y));
    let room = usize::from(inner.height).saturating_sub(input_rows);
    let first = (menu.selected + 1).saturating_sub(room);
    for (row, (index, item)) in items.iter().enumerate().skip(first).take(room).enumerate() {
        let style = |usual: Style| if index == menu.selected { Style::new().reversed() } else { usual };
        let label = if detail_width > 0 { Style::new().bold() } else { Style::new() };
        canvas.pen(inner, row + input_rows).clickable(Target::Item(index), |pen| {
            pen.cell(&item.label, label_width, style(label)).cell(&item.keys, keys_width, style(theme.key()));
            pen.cell(&item.detail, pen.room, style(Style::new()));
        });
    }
    if first + room < items.len() {
        let below = Rect { y: inner.bottom(), height: 1, ..inner };
        canvas.pen(below, 0).button_at_right(" more ▾ ", theme.key(), Target::Key(Key::Named("PageDown")));
    }
    if items.is_empty() {
        let is_line_number = menu.input.value().parse::<u64>().is_ok() && menu.title == commands::PALETTE;
        let text = if is_line_number { "Enter goes to that line" } else { "Nothing matches" };
        canvas.pen(inner, 1).write(text, theme.faint());
    }
    cursor
}

/// A column's menu stands beside the cursor and a line's below it or at the far side, so that each leaves its subject in view.
fn place(panes: &Panes, editor: &Editor, place: MenuPlace, (width, height): (u16, u16)) -> Rect {
    let (body, text) = (panes.body, panes.text);
    let wanted = match place {
        MenuPlace::Bottom => {
            let height = height.min(MOST_ROWS_AT_BOTTOM);
            Rect::new(body.x, body.bottom().saturating_sub(height), WIDEST, height)
        }
        MenuPlace::Column => {
            let (stops, cursor) = (editor.stops(), Slot::Position(editor.view.position));
            let x = text.x
                + editor
                    .view
                    .slots(&stops)
                    .take(text.width.into())
                    .position(|slot| slot == cursor)
                    .unwrap_or(0) as u16;
            let fits_right = x + 2 + width <= body.right();
            Rect::new(
                if fits_right { x + 2 } else { x.saturating_sub(width + 1) },
                panes.ruler.y,
                width,
                height,
            )
        }
        MenuPlace::Line => {
            let last = *editor.selected_offsets().end();
            let row = editor.shown.iter().position(|shown| shown.line.place.offset == last).unwrap_or(0);
            let below = text.y + (editor.pinned().len() + row + 1) as u16;
            let x = if below + height <= body.bottom() { text.x.saturating_sub(1) } else { body.right() };
            Rect::new(x, below, width, height)
        }
    };
    wanted.clamp(body)
}
