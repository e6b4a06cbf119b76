//! The rows above and below the panes: the title, the status or prompt, and the hints.

use super::paint::{Canvas, Pen};
use crate::editor::{Editor, Mode};
use crate::message::counted;
use crate::text::{Unit, clipped, width};
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;

pub fn title(canvas: &mut Canvas, area: Rect, editor: &Editor) {
    let (theme, document) = (canvas.theme, &editor.document);
    let mut pen = canvas.pen(area, 0);
    let (flagged, doubts) = (editor.check.found().report.flagged(), document.version.doubts.len() as u64);
    let to_check = [
        (flagged > 0).then(|| format!("{} to check", counted(flagged, "line"))),
        (doubts > 0).then(|| counted(doubts, "doubt")),
    ];
    let to_check = to_check.into_iter().flatten().collect::<Vec<_>>().join(", ");
    match editor.progress() {
        Some(_) if document.source.is_trickling() => _ = pen.at_right("reading ", theme.faint()),
        Some((what, done)) => {
            _ = pen.at_right(
                &format!("{what} {}% ", done * 100 / document.source.len().max(done).max(1)),
                theme.faint(),
            )
        }
        None if !editor.check.succeeded() => _ = pen.at_right("check stopped ", theme.doubt()),
        None if to_check.is_empty() => _ = pen.at_right("all lines fit ", theme.faint()),
        None => {}
    }
    if !to_check.is_empty() {
        pen.at_right(&format!("{to_check} "), theme.doubt());
    }
    let lines = counted(editor.index.found().lines, "line").replacen(
        ' ',
        if editor.index.succeeded() { " " } else { "+ " },
        1,
    );
    let unit = Some(document.plan.measure.unit)
        .filter(|&unit| unit != Unit::Cells)
        .map(|unit| format!("  by {}", crate::layout::choice_name(unit)));
    let facts = format!(
        "  {}  {lines}  {}{}",
        document.source.encoding.name(),
        counted(document.plan.shape.output.len() as u64, "column"),
        unit.unwrap_or_default()
    );
    let input = &document.source.input;
    let name = input
        .path
        .as_ref()
        .and_then(|path| path.file_name())
        .map_or(input.name.as_str().into(), |name| name.to_string_lossy());
    let name = clipped(&name, pen.room.saturating_sub(width(&facts) + 2).max(12));
    pen.write(" ", Style::new())
        .write(&name, Style::new().bold())
        .write(if editor.has_unsaved_edits() { "*" } else { "" }, Style::new());
    pen.fitted(&facts, theme.faint());
}

/// Draws a line of text being edited, and returns the column of its cursor.
pub fn input(pen: &mut Pen, input: &tui_input::Input, style: Style) -> u16 {
    let before = width(&input.value().chars().take(input.cursor()).collect::<String>());
    pen.skip = (before + 1).saturating_sub(pen.room);
    let cursor = pen.x + before.saturating_sub(pen.skip) as u16;
    pen.write(input.value(), style);
    cursor
}

/// Returns where the terminal's cursor belongs, in a prompt.
pub fn status(canvas: &mut Canvas, area: Rect, editor: &Editor) -> Option<Position> {
    let theme = canvas.theme;
    let mut pen = canvas.pen(area, 0);
    pen.blanks(1, Style::new());
    let (text, style) = match &editor.mode {
        Mode::Prompt(prompt) => {
            pen.write(&clipped(&prompt.label, pen.room * 3 / 4), Style::new().bold())
                .write(": ", Style::new());
            let x = input(
                &mut pen,
                &prompt.input,
                if prompt.is_offer { Style::new().reversed() } else { Style::new() },
            );
            if let Some(error) = &prompt.error {
                overflowing(canvas, area, error, theme.problem(), false);
            } else if !prompt.help.is_empty() {
                overflowing(canvas, area, &prompt.help, theme.faint(), false);
            }
            return Some(Position::new(x, area.y));
        }
        Mode::Confirm(question, _) => (format!("{question} (y/n)"), theme.doubt()),
        Mode::Normal => match remark(editor) {
            Some((text, true)) => (text, theme.problem()),
            Some((text, false)) => (text, Style::new()),
            None => Default::default(),
        },
        _ => Default::default(),
    };
    let place = place(editor);
    if width(&text) + width(&place) + 2 <= pen.room {
        pen.at_right(&place, theme.faint());
    }
    overflowing(canvas, area, &text, style, true);
    None
}

/// Writes a message that ends on the status row, or just above it, covering the frame if it is long.
fn overflowing(canvas: &mut Canvas, status: Rect, text: &str, style: Style, ends_on_status: bool) {
    const MOST_ROWS: usize = 3;
    let mut lines = super::paint::wrapped(text, usize::from(status.width).saturating_sub(2));
    lines.truncate(MOST_ROWS);
    for (up, line) in lines.iter().rev().enumerate() {
        let up = up as u16 + u16::from(!ends_on_status);
        let Some(y) = status.y.checked_sub(up) else { return };
        let row = Rect { y, ..status };
        if up > 0 {
            canvas.clear(row);
        }
        canvas.pen(row, 0).blanks(1, Style::new()).fitted(line, style);
    }
}

/// What there is to say: of the last command, or else of the cursor's place. True if it is a problem.
fn remark(editor: &Editor) -> Option<(String, bool)> {
    if let Some(status) = &editor.status {
        return Some((status.text.clone(), status.is_problem));
    }
    if let Some(doubt) =
        editor.document.version.doubts.iter().find(|doubt| doubt.cut == Some(editor.view.position))
    {
        return Some((format!("{}; Space changes that", doubt.text()), true));
    }
    let shown = editor.cursor_line()?;
    let line = shown.line.place.known_number().map_or("this line".into(), |number| format!("line {number}"));
    match (&shown.flag, shown.role.reason()) {
        (Some(flag), _) => Some((
            format!("{line}: {}", flag.reason()),
            flag.trouble.level() == crate::message::Level::Warning,
        )),
        (None, reason) => Some((format!("left out: {}", reason.filter(|_| !shown.line.is_blank())?), false)),
    }
}

/// The cursor's position, and the character there with its code.
fn place(editor: &Editor) -> String {
    let (position, measure) = (editor.view.position, editor.document.plan.measure);
    let glyph = editor.cursor_line().and_then(|shown| {
        measure.glyphs(&shown.line.text).find(|glyph| glyph.start + glyph.width > position)
    });
    let codes =
        |text: &str| crate::message::listed(text.chars().take(3).map(|c| format!("U+{:04X}", c as u32)), " ");
    format!(
        "position {position}{} ",
        glyph.map_or(String::new(), |glyph| format!("  '{}' {}", glyph.text, codes(glyph.text)))
    )
}

pub fn hints(canvas: &mut Canvas, area: Rect, editor: &Editor) {
    let theme = canvas.theme;
    let mut pen = canvas.pen(area, 0);
    for (keys, word) in editor.hints() {
        if width(&keys) + width(word) + 2 > pen.room {
            break;
        }
        pen.blanks(1, Style::new()).write(&keys, theme.key()).write(&format!(" {word} "), Style::new());
    }
}
