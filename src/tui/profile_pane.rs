//! The profile of the column under the cursor.

use super::paint::Canvas;
use super::target::Target;
use crate::editor::{Editor, example};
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
        (!spec.conversion.is_none(), "converted"),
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
    let first = 1 + draw_offers(canvas, area, editor);
    for (row, (label, text)) in facts.iter().enumerate() {
        canvas.pen(area, first + row).cell(label, LABEL_WIDTH, theme.faint()).fitted(text, Style::new());
    }
}

/// Each conversion that applies, with a cell before and after. Returns how many rows they take.
fn draw_offers(canvas: &mut Canvas, area: Rect, editor: &Editor) -> usize {
    let (theme, mut offers) = (canvas.theme, editor.offers(editor.cursor_column()));
    offers.sort_by_key(|offer| offer.doubt.is_some());
    offers.truncate((usize::from(area.height) / 3).max(1));
    for (index, offer) in offers.iter().enumerate() {
        let (key, target) = if index == 0 { ("+", "convert") } else { (" ", "column-menu") };
        let words = format!("{}{}", offer.words, if offer.doubt.is_some() { "?" } else { "" });
        canvas.pen(area, 1 + 2 * index).clickable(Target::Command(target), |pen| {
            pen.cell(key, 2, theme.key()).fitted(&words, theme.good());
        });
        canvas.pen(area, 2 + 2 * index).clickable(Target::Command(target), |pen| {
            pen.blanks(2, Style::new()).fitted(&example(offer), Style::new());
        });
    }
    2 * offers.len()
}
