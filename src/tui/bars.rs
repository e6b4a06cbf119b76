//! The rows above and below the panes: the title, the status or prompt, and the hints.

use super::paint::{Canvas, Pen, Theme};
use super::target::Target;
use crate::editor::{Editor, Fact, Key, Mode, in_keys};
use crate::message::{Level, counted};
use crate::text::{clipped, width};
use ratatui::layout::{Margin, Position, Rect};
use ratatui::style::Style;

const BETWEEN_FACTS: &str = " · ";
/// A long file name gives way to the facts, down to this.
const SHORTEST_NAME: usize = 14;

/// Facts for which the title has no room go into the frame's foot.
pub fn title(canvas: &mut Canvas, area: Rect, body: Rect, editor: &Editor) {
    let theme = canvas.theme;
    let mut pen = canvas.pen(area, 0);
    if let Some(first) = editor.findings.first() {
        let style = if first.level() == Level::Warning { theme.doubt().reversed() } else { theme.doubt() };
        let text = format!(" {} ", counted(editor.findings.len() as u64, "finding"));
        pen.button_at_right(&text, style, Target::Command("review"));
    }
    if let Some(text) = activity(editor) {
        pen.button_at_right(&text, theme.faint(), Target::Nothing);
    }
    let (facts, input) = (editor.facts(), &editor.document.source.input);
    let wanted: usize = facts.iter().map(|fact| width(&fact.text) + width(BETWEEN_FACTS)).sum();
    let name = input.file_name().unwrap_or_else(|| input.name.clone());
    let name = clipped(&name, pen.room.saturating_sub(wanted + 2).max(SHORTEST_NAME));
    pen.write(" ", Style::new()).button(&name, Style::new().bold(), Target::Command("describe"));
    pen.button(if editor.has_unsaved_edits() { "*" } else { "" }, Style::new(), Target::Command("save"));
    let rest = write_facts(pen.blanks(1, Style::new()), &facts, theme);
    let foot = Rect { y: body.bottom().saturating_sub(1), height: 1, ..body.inner(Margin::new(1, 0)) };
    if !rest.is_empty() {
        let mut pen = canvas.pen(foot, 0);
        write_facts(&mut pen, rest, theme);
        pen.blanks(1, Style::new());
    }
}

/// Returns those that did not fit.
fn write_facts<'a>(pen: &mut Pen, facts: &'a [Fact], theme: Theme) -> &'a [Fact] {
    for (index, fact) in facts.iter().enumerate() {
        let before = if index == 0 { " " } else { BETWEEN_FACTS };
        if width(before) + width(&fact.text) > pen.room {
            return &facts[index..];
        }
        pen.write(before, theme.faint()).button(&fact.text, Style::new(), Target::Command(fact.command));
    }
    &[]
}

fn activity(editor: &Editor) -> Option<String> {
    /// Less than this is done before it could be read.
    const WORTH_SHOWING: u64 = 256 << 10;
    let source = &editor.document.source;
    match editor.progress() {
        Some(_) if source.is_trickling() => Some("reading ".into()),
        Some((what, done)) => (source.len() > WORTH_SHOWING)
            .then(|| format!("{what} {}% ", done * 100 / source.len().max(done))),
        None => (!editor.check.succeeded()).then(|| "check stopped ".into()),
    }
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
            } else if let Some(matches) = &prompt.matches {
                overflowing(canvas, area, matches, theme.doubt(), false);
            } else if !prompt.help.is_empty() {
                overflowing(canvas, area, &prompt.help, theme.faint(), false);
            }
            return Some(Position::new(x, area.y));
        }
        Mode::Question(question) => (question.text.clone(), theme.doubt()),
        Mode::Normal | Mode::Review(_) | Mode::Choices(_) => match remark(editor) {
            Some((text, true)) => (text, theme.problem()),
            Some((text, false)) => (text, Style::new()),
            None => Default::default(),
        },
        Mode::Menu(_) | Mode::Page(_) => return None,
    };
    let place = place(editor);
    if matches!(editor.mode, Mode::Normal) && width(&text) + width(&place) + 2 <= pen.room {
        pen.button_at_right(&place, theme.faint(), Target::Nothing);
    }
    if !text.is_empty() {
        overflowing(canvas, area, &text, style, true);
    } else if matches!(editor.mode, Mode::Normal) {
        pen.clickable(Target::Command("column-menu"), |pen| {
            pen.write("Enter", theme.key()).write(" column menu", theme.faint());
        });
        pen.blanks(2, Style::new()).clickable(Target::Command("line-menu"), |pen| {
            pen.write("_", theme.key()).write(" line menu", theme.faint());
        });
    }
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
    if !matches!(editor.mode, Mode::Normal) {
        return None;
    }
    let is_doubt =
        |finding: &&crate::finding::Finding| matches!(finding.what, crate::finding::What::Doubt(_));
    if let Some(doubt) =
        editor.findings.iter().filter(is_doubt).find(|doubt| doubt.cut == Some(editor.view.position))
    {
        return Some((format!("{}; Space changes that", doubt.text()), true));
    }
    let shown = editor.cursor_line()?;
    let line = shown.line.place.known_number().map_or("this line".into(), |number| format!("line {number}"));
    match (&shown.flag, shown.role.reason()) {
        (Some(flag), _) => Some((
            format!("{line}: {}", flag.reason()),
            flag.trouble.level() == Level::Warning && editor.questions(flag.trouble),
        )),
        (None, reason) => {
            let reason = in_keys(reason.filter(|_| !shown.line.is_blank())?);
            Some((format!("not a row: {reason}; x makes it one"), false))
        }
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
        let names: Vec<String> = keys.iter().map(|&key| format!(" {}", symbol(key))).collect();
        if width(&names.concat()) + width(word) + 1 > pen.room {
            break;
        }
        for (name, &key) in names.iter().zip(&keys) {
            pen.button(name, theme.key(), Target::Key(key));
        }
        let (style, target) =
            keys.last().map_or((theme.faint(), Target::Nothing), |&key| (Style::new(), Target::Key(key)));
        pen.button(&format!(" {word} "), style, target);
    }
}

fn symbol(key: Key) -> String {
    match key {
        Key::Named("Up") => "↑".into(),
        Key::Named("Down") => "↓".into(),
        Key::Named("Left") => "←".into(),
        _ => key.to_string(),
    }
}
