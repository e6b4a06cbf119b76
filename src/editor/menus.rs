//! The menus of a column and of a line: the commands that apply to what the cursor is on.

use super::menu::{Item, Menu, MenuPlace};
use super::{Editor, commands};
use crate::split::Role;
use anyhow::{Context, Result};

/// Whether it applies, a command's name, and what it would do here.
type Entry<'a> = (bool, &'static str, &'a str);

/// Commands without a key of their own have one while their menu is open.
const KEYS_IN_MENU: &[(&str, &str)] = &[
    ("merge", "m"),
    ("cell-here", "c"),
    ("columns-move", "m"),
    ("all-lines", "a"),
    ("as-written", "w"),
    ("reject-repair", "!"),
    ("flatten", "f"),
    ("group-here", "g"),
    ("total-here", "t"),
    ("continues-here", "c"),
    ("record-here", "r"),
    ("types", "y"),
    ("type-here", "w"),
    ("parent-here", "p"),
];

fn items(entries: &[Entry]) -> Vec<Item> {
    let item = |&(_, name, label): &Entry| {
        let mut item = commands::named(name)?.item(label, "");
        item.keys.extend(KEYS_IN_MENU.iter().filter(|(own, _)| *own == name).map(|(_, key)| *key));
        Some(item)
    };
    entries.iter().filter(|(applies, ..)| *applies).filter_map(item).collect()
}

impl Editor {
    pub(super) fn open_column_menu(&mut self) -> Result<()> {
        let (shape, selected) = (&self.document.plan.shape, self.selected_columns());
        let (index, is_one) = (*selected.start(), selected.start() == selected.end());
        let (column, is_written) =
            (&shape.columns[index], selected.clone().any(|it| shape.output.contains(&it)));
        let (is_positional, position) = (self.split().is_positional(), self.view.position);
        let is_boundary = self.split().boundaries().contains(&position);
        let is_in_row = self.cursor_line().is_some_and(|shown| shown.role == Role::Row);
        let has_next = index + 1 < shape.columns.len();
        let entries = [
            (is_one, "rename", "Rename"),
            (is_one && is_positional && position > 0 && !is_boundary, "split", "Add a boundary here"),
            (is_one && is_positional && is_boundary, "split", "Remove the boundary on its left"),
            (is_one && is_positional && has_next, "merge", "Remove the boundary on its right"),
            (is_one && is_positional && is_in_row, "cell-here", "A cell starts here, in this line alone"),
            (!is_one && is_positional, "remove", "Remove the boundaries between them"),
            (has_next, "join-next", if is_one { "Join with the next" } else { "Join them" }),
            (column.cells.len() > 1, "unjoin", "Part it again"),
            (is_one, "divide", "Divide at a separator"),
            (true, "column-out", if is_written { "Leave out" } else { "Put back" }),
            (
                true,
                "fill",
                if column.fill_down { "Stop filling from above" } else { "Fill empty cells from above" },
            ),
            (!is_one, "convert", "Clean them"),
            (
                selected.clone().any(|it| !shape.columns[it].conversion.is_none()),
                "as-written",
                "Keep as written",
            ),
            (true, "clean", "Clean all columns"),
            (is_one, "filter", "Keep the rows that match"),
            (is_one && is_written, "column-left", "Write it earlier"),
            (is_one && is_written, "column-right", "Write it later"),
            (!is_one && is_positional, "repeat", "Repeat these widths"),
            (self.view.anchor.is_some() && is_one, "types", "This code tells record types apart"),
            (is_one, "next-odd", "Find an odd cell"),
            (is_one, "describe", "Describe"),
        ];
        let title = if is_one {
            format!("Column {}", index + 1)
        } else {
            format!("Columns {}-{}", index + 1, selected.end() + 1)
        };
        let offers =
            self.offers(index).into_iter().filter(|_| is_one).zip('1'..='9').map(|(offer, digit)| {
                let label = format!("Convert: {}", offer.words);
                let mut item = Item::new(label, "", move |editor| editor.take_offer(index, &offer));
                item.keys = digit.into();
                item
            });
        let mut items = items(&entries);
        items.splice(1..1, offers);
        self.offer(Menu::new(title, items).at(MenuPlace::Column));
        Ok(())
    }

    pub(super) fn open_line_menu(&mut self) -> Result<()> {
        let shown = self.cursor_line().context("there is no line here")?;
        let selected = self.selected_offsets();
        let (is_one, is_row) = (selected.start() == selected.end(), shown.role.is_in_row());
        let is_repaired = shown.flag.is_some()
            && self.split().is_positional()
            && self.cuts_of(shown) != self.split().cuts();
        let (is_header, has_types) = (shown.role == Role::Header, self.layout().records.has_types());
        let starts_piece = self.layout().pieces().iter().any(|it| it.first_line == shown.line.place.number);
        let entries = [
            (
                !is_one || !is_header,
                "header-here",
                if is_one { "This is the header" } else { "These are the header" },
            ),
            (is_one && is_header, "toggle-header", "This is a row, and there is no header"),
            (true, "line-out", if is_row || is_header { "Leave out" } else { "Take as a row" }),
            (is_one, "lines-like", "Leave out all lines like it"),
            (is_one && is_repaired, "reject-repair", "Reject the repair"),
            (shown.role.is_detected_text(), "all-lines", "Take every line as a row"),
            (is_one, "rows-start", "The rows start here"),
            (is_one, "rows-end", "The rows end here"),
            (
                is_one && self.split().is_positional() && !has_types,
                "columns-move",
                if starts_piece { "The columns stay as above" } else { "The columns move here" },
            ),
            (is_one && shown.role == Role::Section, "section-here", "Edit the section pattern"),
            (is_one && !has_types, "group-here", "This heads a group"),
            (is_one && !has_types, "total-here", "This is a total"),
            (is_one && !has_types, "continues-here", "This continues the line above"),
            (is_one && !has_types, "record-here", "A record starts here"),
            (is_one && !has_types, "flatten", "Find groups, totals and records"),
            (is_one && has_types && !is_row, "type-here", "Write this type's records"),
            (shown.role == Role::OtherType, "parent-here", "Put its fields in front of the rows"),
            (shown.role == Role::Parent, "parent-here", "Take its fields out of the rows"),
            (is_one, "types", "A code tells record types apart"),
            (is_one, "groups", "Keep or drop lines by shape"),
        ];
        let number = shown.line.place.known_number().filter(|_| is_one);
        let title = number.map_or("These lines".into(), |number| format!("Line {number}"));
        self.offer(Menu::new(title, items(&entries)).at(MenuPlace::Line));
        Ok(())
    }
}
