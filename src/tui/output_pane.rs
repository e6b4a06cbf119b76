//! What Save will write for the lines in view, as text or as a grid.

use super::paint::{Canvas, Pen, Theme};
use super::target::Target;
use crate::editor::{Change, Editor, Output, ShownRow, Spot};
use crate::layout::Format;
use crate::text::number::looks_numeric;
use crate::text::width;
use ratatui::layout::Rect;
use ratatui::style::Style;

const WIDEST_CELL: usize = 40;
const GRID_GAP: &str = " │ ";

/// A cell as it stands on the screen, and what follows it.
type Piece = (String, String);

pub fn draw(canvas: &mut Canvas, area: Rect, editor: &Editor) {
    let (theme, output) = (canvas.theme, &editor.output);
    let is_grid = editor.view.grid || output.document.layout().writing.format() == Format::Xlsx;
    let style = if output.is_proposed { theme.good() } else { Style::new().bold() };
    let title = canvas.title(area, &title(output, is_grid), style);
    canvas.targets.add(title, Target::Command("grid"));
    let header = output.header.as_ref().filter(|header| is_grid || header.written != Ok(String::new()));
    let rows = rows_in_view(editor, header, area.height.into());
    let lines =
        if is_grid { in_grid(&rows) } else { rows.iter().map(|row| as_written(output, row)).collect() };
    let (columns, cursor) = (&output.document.plan.shape.output, editor.cursor_column());
    let followed =
        columns.iter().position(|&it| it == cursor).or_else(|| columns.iter().rposition(|&it| it < cursor));
    let first = first_in_view(&lines, followed.unwrap_or(0), usize::from(area.width).saturating_sub(2));
    for (y, (pieces, row)) in lines.iter().zip(&rows).enumerate() {
        let is_header = y < header.iter().len();
        let is_stressed = is_header || row.place.offset == editor.view.cursor.offset;
        let mut pen = canvas.pen(area, y);
        mark(&mut pen, row.change, first > 0, theme);
        if let Err(error) = &row.written {
            pen.fitted(error, theme.problem());
            continue;
        }
        if pieces.iter().skip(first).map(|(text, after)| width(text) + width(after)).sum::<usize>() > pen.room
        {
            pen.button_at_right("…", theme.faint(), Target::Nothing);
        }
        for ((text, after), &column) in pieces.iter().zip(columns).skip(first) {
            let style = match row.change {
                Some(Change::Removed) => theme.faint().crossed_out(),
                _ if pieces.len() < columns.len() => Style::new(),
                _ => theme.column(column),
            };
            // A proposed fix may have other columns than the cursor knows.
            let spot = Spot::Column { column, line: (!is_header).then_some(row.place) };
            pen.clickable(if output.is_proposed { Target::Nothing } else { Target::Spot(spot) }, |pen| {
                pen.write(text, if is_stressed { style.bold() } else { style }).write(after, theme.faint());
            });
            if pen.room == 0 {
                break;
            }
        }
    }
}

fn title(output: &Output, is_grid: bool) -> String {
    let writing = &output.document.layout().writing;
    let name = if writing.template.is_some() {
        "Template".into()
    } else {
        writing.format().extension().to_uppercase()
    };
    format!(
        "{name}{}{}",
        if output.is_proposed { ", if you press y" } else { "" },
        if is_grid { ", as a grid" } else { "" }
    )
}

fn mark(pen: &mut Pen, change: Option<Change>, is_scrolled: bool, theme: Theme) {
    match change {
        Some(Change::Added) => pen.write("+", theme.good()),
        Some(Change::Altered) => pen.write("~", theme.doubt()),
        Some(Change::Removed) => pen.write("-", theme.problem()),
        None => pen.write(if is_scrolled { "…" } else { " " }, theme.faint()),
    };
}

/// The header, and rows down to the cursor's at least.
fn rows_in_view<'a>(editor: &'a Editor, header: Option<&'a ShownRow>, height: usize) -> Vec<&'a ShownRow> {
    let (rows, room) = (&editor.output.rows, height.saturating_sub(header.iter().len()));
    let through_cursor = rows.partition_point(|row| row.place.offset <= editor.view.cursor.offset);
    header.into_iter().chain(rows.iter().skip(through_cursor.saturating_sub(room)).take(room)).collect()
}

/// The row's very text, divided at its cells where the format is delimited.
fn as_written(output: &Output, row: &ShownRow) -> Vec<Piece> {
    let (encoder, written) = (&output.document.encoder, row.written.as_deref().unwrap_or_default());
    let mut rest = written.trim_start_matches('\u{feff}').strip_suffix(encoder.line_end()).unwrap_or(written);
    if !encoder.is_delimited() {
        return vec![(rest.split(encoder.line_end()).next().unwrap_or_default().to_owned(), String::new())];
    }
    let piece = |cell: &str| {
        let (text, after) = rest.split_at_checked(encoder.delimited_cell(cell)?.len())?;
        let delimiter;
        (delimiter, rest) = after.split_at(after.chars().next().map_or(0, char::len_utf8));
        Some((text.to_owned(), delimiter.to_owned()))
    };
    row.cells.iter().map_while(piece).collect()
}

fn in_grid(rows: &[&ShownRow]) -> Vec<Vec<Piece>> {
    let count = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let widest =
        |index: usize| rows.iter().map(|row| width(row.cells.get(index))).max().unwrap_or(0).min(WIDEST_CELL);
    let widths: Vec<usize> = (0..count).map(widest).collect();
    let padded = |(index, cell): (usize, &str)| {
        let text = crate::text::clipped(cell, widths[index]);
        let fill = " ".repeat(widths[index].saturating_sub(width(&text)));
        let text = if looks_numeric(cell.as_bytes()) { fill + &text } else { text.into_owned() + &fill };
        (text, if index + 1 < count { GRID_GAP.into() } else { String::new() })
    };
    rows.iter().map(|row| row.cells.iter().enumerate().map(padded).collect()).collect()
}

/// The cell at which every row starts, so that cell `followed` is in view in all of them.
fn first_in_view(lines: &[Vec<Piece>], followed: usize, room: usize) -> usize {
    let first_of_line = |pieces: &Vec<Piece>| {
        let (through_followed, mut used) = (&pieces[..pieces.len().min(followed + 1)], 0);
        let overflows = |(text, after): &Piece| {
            used += width(text).min(room) + width(after);
            used > room
        };
        through_followed.iter().rposition(overflows).map_or(0, |last_hidden| last_hidden + 1)
    };
    lines.iter().map(first_of_line).max().unwrap_or(0).min(followed)
}
