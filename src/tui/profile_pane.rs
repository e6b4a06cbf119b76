//! The profile of the column under the cursor.

use super::paint::Canvas;
use super::target::Target;
use crate::editor::Editor;
use crate::profile::headline;
use ratatui::layout::Rect;
use ratatui::style::Style;

const LABEL_WIDTH: usize = 9;

pub fn title(editor: &Editor) -> String {
    let (shape, column) = (&editor.document.plan.shape, editor.cursor_column());
    let spec = &shape.columns[column];
    let states = [
        (!shape.output.contains(&column), "left out"),
        (spec.fill_down, "filled down"),
        (!spec.filters.is_empty(), "filtered"),
    ];
    let states: String =
        states.iter().filter(|state| state.0).map(|(_, state)| format!(" ({state})")).collect();
    let name = if spec.name().is_empty() { String::new() } else { format!(": {}", spec.name()) };
    format!("Column {} of {}{name}{states}", column + 1, shape.columns.len())
}

/// The headline and the labelled facts, once some rows have been profiled.
pub fn facts(editor: &Editor) -> Option<(String, Vec<(&'static str, String)>)> {
    let (profile, column) = (editor.profile.found(), editor.cursor_column());
    let summary = profile.columns.get(column)?;
    let partial =
        (!editor.profile.succeeded()).then(|| ("so far", crate::message::counted(profile.rows, "row")));
    Some((
        headline(&editor.document.plan, column, summary),
        partial.into_iter().chain(summary.facts()).collect(),
    ))
}

pub fn draw(canvas: &mut Canvas, area: Rect, editor: &Editor) {
    let theme = canvas.theme;
    let title = canvas.title(area, &title(editor), theme.column(editor.cursor_column()).bold());
    canvas.targets.add(title, Target::Command("column-menu"));
    canvas.targets.add(area, Target::Command("describe"));
    let area = Rect { x: area.x + 1, width: area.width.saturating_sub(1), ..area };
    let Some((headline, facts)) = facts(editor) else { return };
    let short = if crate::text::width(&headline) > area.width.into() {
        headline.replace("-aligned", "").replace("positions ", "")
    } else {
        headline
    };
    canvas.pen(area, 0).fitted(&short, Style::new());
    for (row, (label, text)) in facts.iter().enumerate() {
        canvas.pen(area, row + 1).cell(label, LABEL_WIDTH, theme.faint()).fitted(text, Style::new());
    }
}
