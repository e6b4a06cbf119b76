//! The strip under the panes, for what must be read beside a preview: a finding, or a list of layouts.

use super::paint::{Canvas, wrapped};
use super::target::Target;
use crate::editor::{Choices, Editor, Key, Mode, Review};
use crate::message::Level;
use crate::text::width;
use ratatui::layout::Rect;
use ratatui::style::Style;

const MOST_TEXT_ROWS: usize = 3;

/// The rows that it wants, out of all `rows` inside the frame.
pub fn height(editor: &Editor, inner_width: u16, rows: u16) -> u16 {
    let wanted = match &editor.mode {
        Mode::Review(review) => sentences(review, inner_width).iter().map(Vec::len).sum(),
        Mode::Choices(choices) => choices.items.len(),
        _ => 0,
    };
    wanted.min(usize::from(rows / 3)) as u16
}

pub fn draw(canvas: &mut Canvas, area: Rect, editor: &Editor) {
    match &editor.mode {
        Mode::Review(review) => draw_review(canvas, area, review, editor.findings.len()),
        Mode::Choices(choices) => draw_choices(canvas, area, choices),
        _ => {}
    }
}

fn button(review: &Review) -> &'static str {
    match review.has_fix() {
        true if review.is_of_repair() => " y Reject ",
        true => " y Fix ",
        false => "",
    }
}

/// The finding's text and its remedy, as rows.
fn sentences(review: &Review, inner_width: u16) -> [Vec<String>; 2] {
    let room = usize::from(inner_width).saturating_sub(2);
    let beside_button = room.saturating_sub(button(review).len() + 1);
    [(&review.text, room), (&review.remedy, beside_button)]
        .map(|(text, room)| wrapped(text, room).into_iter().take(MOST_TEXT_ROWS).collect())
}

fn draw_review(canvas: &mut Canvas, area: Rect, review: &Review, count: usize) {
    let theme = canvas.theme;
    let style = if review.finding.level() == Level::Warning { theme.doubt() } else { Style::new().bold() };
    canvas.title(area, &format!("Finding {} of {}", review.index + 1, count.max(review.index + 1)), style);
    let [text, remedy] = sentences(review, area.width);
    for (row, line) in text.iter().enumerate() {
        canvas.pen(area, row).blanks(1, Style::new()).fitted(line, Style::new().bold());
    }
    for (row, line) in remedy.iter().enumerate() {
        let mut pen = canvas.pen(area, text.len() + row);
        pen.blanks(1, Style::new());
        if !review.has_fix() {
            pen.fitted(line, Style::new());
            continue;
        }
        pen.clickable(Target::Key(Key::Char('y')), |pen| {
            let (text, style) =
                if row == 0 { (button(review), theme.good().reversed()) } else { ("", Style::new()) };
            pen.cell(text, button(review).len(), style).blanks(1, Style::new()).fitted(line, Style::new());
        });
    }
}

fn draw_choices(canvas: &mut Canvas, area: Rect, choices: &Choices) {
    let (theme, items, room) = (canvas.theme, &choices.items, usize::from(area.height));
    let title = format!("{} ({} of {})", choices.title, choices.selected + 1, items.len());
    canvas.title(area, &title, Style::new().bold());
    let widest = |widths: &mut dyn Iterator<Item = usize>| widths.max().unwrap_or(0) + 2;
    let label_width =
        widest(&mut items.iter().map(|item| width(&item.label))).min(usize::from(area.width) * 3 / 5);
    let size_width = widest(&mut items.iter().map(|item| width(&item.size)));
    // By pages, so that an item stays under the pointer for its second click.
    let first = choices.selected / room.max(1) * room;
    for (row, (index, item)) in items.iter().enumerate().skip(first).take(room).enumerate() {
        let style = |usual: Style| if index == choices.selected { Style::new().reversed() } else { usual };
        canvas.pen(area, row).clickable(Target::Item(index), |pen| {
            pen.write(&format!("{:>2} ", index + 1), style(theme.key()));
            pen.cell(&item.label, label_width, style(Style::new())).cell(
                &item.size,
                size_width,
                style(Style::new()),
            );
            pen.cell(&item.glimpse, pen.room, style(theme.faint()));
        });
    }
    let below = Rect { y: area.bottom(), height: 1, ..area };
    let next = (first + room).checked_rem(items.len()).filter(|_| items.len() > room);
    if let Some(next) = next.map(|next| if first + room < items.len() { next } else { 0 }) {
        canvas.pen(below, 0).button_at_right(" more ▾ ", theme.key(), Target::Item(next));
    }
}
