//! What Save will write for the lines in view, as text or as a grid.

use super::paint::Canvas;
use crate::editor::{Editor, ShownRow};
use crate::layout::Format;
use crate::text::number::looks_numeric;
use crate::text::width;
use ratatui::layout::Rect;
use ratatui::style::Style;

const WIDEST_CELL: usize = 40;
const GRID_GAP: &str = " │ ";

/// A stretch of a row on the screen, and the column that it is a cell of.
type Piece = (String, Option<usize>);

pub fn draw(canvas: &mut Canvas, area: Rect, editor: &Editor) {
    let (theme, writing) = (canvas.theme, &editor.layout().writing);
    let name = if writing.template.is_some() {
        "Template".into()
    } else {
        writing.format().extension().to_uppercase()
    };
    let is_grid = editor.view.grid || writing.format() == Format::Xlsx;
    canvas.title(area, &format!("{name}{}", if is_grid { ", as a grid" } else { "" }), Style::new().bold());
    let area = Rect { x: area.x + 1, width: area.width.saturating_sub(1), ..area };

    let header = editor.header_row().filter(|header| is_grid || header.written != Ok(String::new()));
    let rows: Vec<(&ShownRow, u64)> = editor
        .shown
        .iter()
        .filter_map(|shown| Some((shown.row.as_ref()?, shown.line.place.offset)))
        .collect();
    let at_cursor =
        rows.partition_point(|&(_, offset)| offset <= editor.view.cursor.offset).saturating_sub(1);
    let room = usize::from(area.height).saturating_sub(header.iter().len());
    let first = (at_cursor + 1).saturating_sub(room);
    let rows: Vec<(&ShownRow, Style)> = (header.iter().map(|header| (header, Style::new().bold())))
        .chain(rows.iter().skip(first).take(room).map(|&(row, offset)| {
            (row, if offset == editor.view.cursor.offset { Style::new().bold() } else { Style::new() })
        }))
        .collect();
    let widths: Vec<usize> = (0..editor.document.plan.shape.output.len() * usize::from(is_grid))
        .map(|index| {
            rows.iter().map(|(row, _)| width(row.cells.get(index))).max().unwrap_or(0).min(WIDEST_CELL)
        })
        .collect();
    let lines: Vec<Vec<Piece>> = rows
        .iter()
        .map(|(row, _)| if is_grid { in_grid(editor, row, &widths) } else { as_written(editor, row) })
        .collect();
    let followed = lines.get(header.iter().len() + at_cursor - first.min(at_cursor)).or(lines.last());
    let skip = followed.map_or(0, |pieces| scroll_to(pieces, editor.cursor_column(), area.width.into()));
    for (index, (pieces, (row, emphasis))) in lines.iter().zip(&rows).enumerate() {
        let mut pen = canvas.pen(area, index);
        if let Err(error) = &row.written {
            pen.fitted(error, theme.problem());
            continue;
        }
        pen.skip = skip;
        for (text, column) in pieces {
            let between = if pieces.len() == 1 { Style::new() } else { theme.faint() };
            pen.write(text, column.map_or(between, |column| theme.column(column)).patch(*emphasis));
        }
    }
}

/// The row's very text, divided at its cells where the format is delimited.
fn as_written(editor: &Editor, row: &ShownRow) -> Vec<Piece> {
    let (encoder, written) = (&editor.document.encoder, row.written.as_deref().unwrap_or_default());
    let mut rest = written.trim_start_matches('\u{feff}').strip_suffix(encoder.line_end()).unwrap_or(written);
    if !encoder.is_delimited() {
        return vec![(rest.split(encoder.line_end()).next().unwrap_or_default().to_owned(), None)];
    }
    let mut pieces = Vec::new();
    for (cell, &column) in row.cells.iter().zip(&editor.document.plan.shape.output) {
        let encoded = encoder.delimited_cell(cell);
        let Some((text, after)) = encoded.and_then(|encoded| rest.split_at_checked(encoded.len())) else {
            break;
        };
        let delimiter;
        (delimiter, rest) = after.split_at(after.chars().next().map_or(0, char::len_utf8));
        pieces.extend([(text.to_owned(), Some(column)), (delimiter.to_owned(), None)]);
    }
    pieces
}

fn in_grid(editor: &Editor, row: &ShownRow, widths: &[usize]) -> Vec<Piece> {
    let padded = |(cell, &cells): (&str, &usize)| {
        let text = crate::text::clipped(cell, cells);
        let fill = " ".repeat(cells.saturating_sub(width(&text)));
        if looks_numeric(cell.as_bytes()) { fill + &text } else { text.into_owned() + &fill }
    };
    let cells = row.cells.iter().zip(widths).map(padded).zip(&editor.document.plan.shape.output);
    cells
        .flat_map(|(text, &column)| [(text, Some(column)), (GRID_GAP.to_owned(), None)])
        .take((2 * widths.len()).saturating_sub(1))
        .collect()
}

/// How many cells to scroll so that a column, or the last written one before it, is in view.
fn scroll_to(pieces: &[Piece], column: usize, room: usize) -> usize {
    let exact = pieces.iter().position(|piece| piece.1 == Some(column));
    let Some(index) =
        exact.or_else(|| pieces.iter().rposition(|piece| piece.1.is_some_and(|other| other < column)))
    else {
        return 0;
    };
    let start: usize = pieces[..index].iter().map(|(text, _)| width(text)).sum();
    // In steps, so that the pane does not shift with every row.
    let step = (room / 3).max(1);
    (start + width(&pieces[index].0).min(room / 2) + 1).saturating_sub(room).next_multiple_of(step).min(start)
}
