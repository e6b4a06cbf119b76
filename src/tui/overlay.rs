//! What covers the panes for a while: a menu, the help, the details.

use super::paint::{Canvas, wrapped};
use super::profile_pane;
use crate::editor::commands::COMMANDS;
use crate::editor::{Editor, Menu, Mode, Page};
use crate::message::counted;
use crate::text::{excerpt, width};
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use ratatui::widgets::{Block, Widget};

const WIDEST: u16 = 100;
const MENU_ROWS: u16 = 14;

/// Returns where the terminal's cursor belongs, in a menu.
pub fn draw(canvas: &mut Canvas, body: Rect, editor: &Editor) -> Option<Position> {
    match &editor.mode {
        Mode::Menu(menu) => return Some(draw_menu(canvas, body, menu)),
        Mode::Page(page, scrolled) => draw_page(canvas, body, editor, *page, *scrolled),
        _ => {}
    }
    None
}

/// Clears and frames an area, and returns the room inside.
fn framed(canvas: &mut Canvas, area: Rect, title: &str) -> Rect {
    canvas.clear(area);
    Block::bordered().render(area, canvas.buffer);
    let inner = Block::bordered().inner(area);
    canvas.title(inner, title, Style::new().bold());
    inner.inner(ratatui::layout::Margin::new(1, 0))
}

fn draw_menu(canvas: &mut Canvas, body: Rect, menu: &Menu) -> Position {
    let (items, theme) = (menu.matches(), canvas.theme);
    let height = (items.len().max(1) as u16 + 3).min(MENU_ROWS).min(body.height);
    let inner = framed(
        canvas,
        Rect { y: body.bottom() - height, height, width: body.width.min(WIDEST), ..body },
        &menu.title,
    );
    let mut pen = canvas.pen(inner, 0);
    let x = super::bars::input(pen.write("> ", theme.key()), &menu.input, Style::new());
    let room = usize::from(inner.height).saturating_sub(1);
    let label_width = items.iter().map(|item| width(&item.label)).max().unwrap_or(0).min(24) + 2;
    let keys_width = items
        .iter()
        .map(|item| width(&item.keys))
        .max()
        .filter(|&widest| widest > 0)
        .map_or(0, |widest| widest + 2);
    let first = (menu.selected + 1).saturating_sub(room);
    for (row, (index, item)) in items.iter().enumerate().skip(first).enumerate() {
        let style = |usual: Style| if index == menu.selected { Style::new().reversed() } else { usual };
        let mut pen = canvas.pen(inner, row + 1);
        pen.cell(&item.label, label_width, style(Style::new()).bold()).cell(
            &item.keys,
            keys_width,
            style(theme.key()),
        );
        pen.cell(&item.detail, pen.room, style(Style::new()));
    }
    if items.is_empty() {
        let is_line_number =
            menu.input.value().parse::<u64>().is_ok() && menu.title == crate::editor::commands::PALETTE;
        canvas
            .pen(inner, 1)
            .write(if is_line_number { "Enter goes to that line" } else { "Nothing matches" }, theme.faint());
    }
    Position::new(x, inner.y)
}

/// A heading, or a label with its text.
enum PageLine {
    Heading(String),
    Entry(String, String),
}

fn help() -> Vec<PageLine> {
    let mut lines = Vec::new();
    for group in COMMANDS.chunk_by(|a, b| a.group == b.group) {
        lines.push(PageLine::Heading(group[0].group.into()));
        let label = |command: &crate::editor::commands::Command| {
            if command.keys.is_empty() { format!(":{}", command.name) } else { command.keys.into() }
        };
        lines.extend(group.iter().map(|command| PageLine::Entry(label(command), command.help.clone())));
        if group[0].group == COMMANDS[0].group {
            lines.push(PageLine::Entry(
                "mouse".into(),
                "Click the ruler to add or remove a boundary; drag one to move it".into(),
            ));
        }
    }
    lines
}

fn details(editor: &Editor) -> Vec<PageLine> {
    let (document, entry) =
        (&editor.document, |(label, text): (&str, String)| PageLine::Entry(label.into(), text));
    let mut lines = vec![PageLine::Heading(profile_pane::title(editor))];
    if let Some((headline, facts)) = profile_pane::facts(editor) {
        lines.extend([("kind", headline)].into_iter().chain(facts).map(entry));
    }
    let profile = editor.profile.found();
    lines.push(PageLine::Heading(document.source.input.name.clone()));
    lines.extend(
        crate::profile::file_facts(&document.source, &document.plan, &document.version.tables, &profile)
            .into_iter()
            .map(entry),
    );
    lines.push(PageLine::Heading("Groups of lines (L keeps or drops one)".into()));
    lines.extend(
        profile
            .groups
            .iter()
            .filter(|group| group.lines > 0)
            .map(|group| PageLine::Entry(counted(group.lines, "line"), excerpt(&group.example))),
    );
    let notes = editor
        .notes
        .iter()
        .filter(|note| note.level == crate::message::Level::Note)
        .map(|note| ("note", note.text.clone()));
    let doubts = document.version.doubts.iter().map(|doubt| ("doubt", doubt.text()));
    let found = editor.check.found().report.findings().into_iter().map(|finding| ("check", finding.text()));
    let messages: Vec<PageLine> = notes.chain(doubts).chain(found).map(entry).collect();
    lines.extend((!messages.is_empty()).then(|| PageLine::Heading("Messages".into())));
    lines.extend(messages);
    lines
}

/// The page as screen lines in one or more columns: each column's width, the labels' width, and the lines.
fn laid_out(editor: &Editor, page: Page, body: Rect) -> (usize, usize, Vec<PageLine>) {
    const NARROWEST_COLUMN: usize = 84;
    let room = usize::from(body.width).saturating_sub(4);
    let content = if page == Page::Help { help() } else { details(editor) };
    let column = room / (room / NARROWEST_COLUMN).max(1);
    let label = content
        .iter()
        .map(|line| if let PageLine::Entry(label, _) = line { width(label) } else { 0 })
        .max()
        .unwrap_or(0)
        + 2;
    let mut lines = Vec::new();
    for line in content {
        match line {
            PageLine::Heading(_) if lines.is_empty() => lines.push(line),
            PageLine::Heading(_) => lines.extend([PageLine::Heading(String::new()), line]),
            PageLine::Entry(mut first, text) => lines.extend(
                wrapped(&text, column.saturating_sub(label + 1))
                    .into_iter()
                    .map(|part| PageLine::Entry(std::mem::take(&mut first), part)),
            ),
        }
    }
    (column.max(1), label, lines)
}

fn lines_at_once(body: Rect, column: usize) -> usize {
    usize::from(body.height.saturating_sub(2)) * (usize::from(body.width).saturating_sub(4) / column).max(1)
}

pub fn furthest_scroll(editor: &Editor, page: Page, body: Rect) -> usize {
    let (column, _, lines) = laid_out(editor, page, body);
    lines.len().saturating_sub(lines_at_once(body, column))
}

fn draw_page(canvas: &mut Canvas, body: Rect, editor: &Editor, page: Page, scrolled: usize) {
    let (column, label_width, lines) = laid_out(editor, page, body);
    let shown = lines_at_once(body, column);
    let more = if scrolled + shown < lines.len() { ", more below" } else { "" };
    let inner =
        framed(canvas, body, &format!("{}{more}", if page == Page::Help { "Keys" } else { "Details" }));
    let (theme, rows) = (canvas.theme, usize::from(inner.height).max(1));
    for (index, line) in lines.iter().skip(scrolled).take(shown).enumerate() {
        let area = Rect { x: inner.x + (index / rows * column) as u16, width: column as u16, ..inner };
        let mut pen = canvas.pen(area.intersection(inner), index % rows);
        match line {
            PageLine::Heading(text) => pen.fitted(text, Style::new().bold()),
            PageLine::Entry(label, text) => pen
                .cell(label, label_width, if page == Page::Help { theme.key() } else { theme.faint() })
                .fitted(text, Style::new()),
        };
    }
}
