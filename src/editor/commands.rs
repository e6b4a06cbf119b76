//! The one table of commands. It gives the keys, the menus, the help, the palette and docs/keys.md.

use super::menu::{Item, Menu};
use super::{Editor, Key, Topic};
use crate::layout::Setting;
use crate::source::Place;
use crate::structure::by_hand::Said;
use anyhow::Result;
use clap::ValueEnum;
use std::sync::LazyLock;

pub const PALETTE: &str = "Commands";
/// The group of the options that the table does not list.
pub const OPTIONS: &str = "Options";
/// The ten that do the job, with which the help begins.
pub const ESSENTIALS: [&str; 10] = [
    "review",
    "alternative",
    "split",
    "header-here",
    "line-out",
    "column-menu",
    "line-menu",
    "undo",
    "save",
    "quit",
];

#[derive(Clone, Copy)]
enum Action {
    Run(fn(&mut Editor) -> Result<()>),
    /// For what cannot fail.
    Do(fn(&mut Editor)),
    Set(Setting),
}
use Action::{Do, Run, Set};

pub struct Command {
    pub group: &'static str,
    pub name: String,
    /// With spaces between.
    pub keys: &'static str,
    /// A few words, and perhaps more after a colon.
    pub help: String,
    action: Action,
}

/// Name, keys, help and action.
type Entry = (&'static str, &'static str, &'static str, Action);

#[rustfmt::skip]
const TABLE: &[(&str, &[Entry])] = &[
    ("Review", &[
        ("review", "!", "Review the findings: the worst first, each with its fix", Run(Editor::start_review)),
        ("alternative", "a", "Try other layouts: the next likeliest, in a list", Run(Editor::list_alternatives)),
        ("next-table", "t", "Try the other tables: or record types, in a list", Run(Editor::list_tables)),
        ("separators", "", "List ways to split", Run(Editor::list_separators)),
        ("headers", "", "List likely headers", Run(Editor::list_headers)),
        ("next-flagged", "]", "Next flagged line", Run(|it| it.next_flagged(true))),
        ("previous-flagged", "[", "Previous flagged line", Run(|it| it.next_flagged(false))),
        ("next-left-out", "", "Next line left out", Run(Editor::next_left_out)),
    ]),
    ("Boundaries", &[
        ("split", "Space", "Add or remove a boundary: the one left of the cursor", Run(Editor::toggle_boundary)),
        ("move-left", "< Shift-Left", "Move a boundary left: the nearest", Run(|it| it.shift_boundary(-1))),
        ("move-right", "> Shift-Right", "Move a boundary right: the nearest", Run(|it| it.shift_boundary(1))),
        ("cell-here", "", "A cell starts here, in this line alone: the nearest boundary moves to the cursor's word", Run(Editor::start_cell_here)),
        ("remove", "Delete Backspace", "Remove a boundary: the nearest, or those selected", Run(Editor::remove_boundaries)),
        ("merge", "", "Merge with the next: remove the boundary right of the cursor", Run(Editor::remove_next_boundary)),
        ("next-boundary", "Tab w", "Next boundary", Do(|it| it.step_among(&it.stops(), true))),
        ("previous-boundary", "Shift-Tab b", "Previous boundary", Do(|it| it.step_among(&it.stops(), false))),
        ("cuts", "c", "Type the boundaries: each is how many positions lie left of it", Set(Setting::Cuts)),
        ("widths", "W", "Type the widths: the last column runs to the line's end", Set(Setting::Widths)),
        ("clear", "C", "Remove all boundaries", Run(Editor::clear_boundaries)),
        ("detect", "d", "Detect again: it keeps the boundaries that you placed", Run(Editor::detect_again)),
        ("method", "m", "Positions or separators: switch between them", Run(Editor::switch_method)),
        ("separator", "e", "Split at a text: \\t is a tab", Set(Setting::Separator)),
        ("add-separator", "", "Split at one more", Run(Editor::add_separator)),
        ("unit", "U", "What a position counts", Set(Setting::Unit)),
    ]),
    ("Columns", &[
        ("column-menu", "Enter", "This column's menu", Run(Editor::open_column_menu)),
        ("rename", "r", "Rename this column: Tab goes on to the next", Run(Editor::rename_column)),
        ("names", "R", "Name all columns: an empty name keeps the heading", Set(Setting::Names)),
        ("column-out", "-", "Column out, or back: this one, or those selected", Run(Editor::toggle_columns)),
        ("join-next", "J", "Join with the next: or those selected, by a glue that you type", Run(Editor::join_columns)),
        ("unjoin", "K", "Part a joined column", Run(Editor::unjoin_column)),
        ("divide", "|", "Divide at a separator", Run(Editor::subsplit_column)),
        ("fill", "f", "Fill down, or stop: empty cells take the value above", Run(Editor::toggle_fill_down)),
        ("filter", "F", "Filter the rows: keep those in which this column matches", Run(Editor::filter_column)),
        ("column-left", "{", "Write this column earlier: reorder", Run(|it| it.move_column(-1))),
        ("column-right", "}", "Write this column later: reorder", Run(|it| it.move_column(1))),
        ("mark", "v", "Start or end a selection: of columns, and of lines", Do(|it| it.view.anchor = it.view.anchor.xor(Some(it.view.here())))),
    ]),
    ("Values", &[
        ("convert", "+", "Convert this column: as its panel offers; or those selected", Run(Editor::convert_columns)),
        ("clean", "A", "Clean all columns: with every conversion that a whole column supports", Run(Editor::clean_all)),
        ("as-written", "", "Keep this column as written: or those selected", Run(Editor::keep_as_written)),
    ]),
    ("Lines", &[
        ("line-menu", "_", "This line's menu", Run(Editor::open_line_menu)),
        ("header-here", "^", "This line is the header: or those selected; one beside the header is stacked with it", Run(Editor::header_here)),
        ("toggle-header", "H", "Header on or off", Run(Editor::toggle_header)),
        ("line-out", "x", "Line out, or back: this one, or those selected", Run(Editor::toggle_lines)),
        ("lines-like", "X", "Leave out lines like this", Run(Editor::drop_lines_like_this)),
        ("section-here", "S", "This is a section heading", Run(Editor::section_like_this)),
        ("rows-start", "(", "The rows start here", Run(Editor::rows_start_here)),
        ("rows-end", ")", "The rows end here", Run(Editor::rows_end_here)),
        ("columns-move", "", "The columns move here: the rows from this line on get boundaries of their own, or lose them", Run(Editor::columns_move_here)),
        ("groups", "L", "Keep or drop lines by shape", Run(Editor::choose_group)),
        ("reject-repair", "", "Reject a repair: the boundaries that gave way in this line become exact", Run(Editor::reject_repair)),
    ]),
    ("Records", &[
        ("flatten", "", "Flatten: find groups, totals and records of several lines", Run(Editor::flatten)),
        ("group-here", "", "This line heads a group", Run(|it| it.say_of_line(Said::GroupHeading))),
        ("total-here", "", "This line is a total", Run(|it| it.say_of_line(Said::Total))),
        ("continues-here", "", "This line continues the one above", Run(|it| it.say_of_line(Said::Continuation))),
        ("record-here", "", "A record of several lines starts here", Run(|it| it.say_of_line(Said::RecordStart))),
        ("types", "", "Tell record types apart: by a likely code, or the one that is selected", Run(Editor::list_type_codes)),
        ("type-here", "", "Write the records of this line's type", Run(Editor::write_this_type)),
        ("parent-here", "", "Put this type's fields in front of the rows below it, or stop", Run(Editor::toggle_parent)),
    ]),
    ("Session", &[
        ("save", "s Ctrl-s", "Save the table", Run(Editor::save)),
        ("next-file", "Ctrl-n", "Next file: of several, under the same layout", Run(|it| it.step_file(1))),
        ("previous-file", "Ctrl-p", "Previous file", Run(|it| it.step_file(-1))),
        ("files", "", "List the files: first those that do not fit", Run(Editor::list_files)),
        ("copy", "", "Copy the table: to the clipboard", Run(Editor::copy)),
        ("undo", "u", "Undo", Run(Editor::undo)),
        ("redo", "Ctrl-r", "Redo", Run(Editor::redo)),
        ("palette", ":", "Find any command", Do(|it| it.offer(palette()))),
        ("help", "? F1", "Show the keys", Do(|it| it.open_page(Topic::Help))),
        ("cancel", "Esc", "Cancel: a save, a search, a selection or the check", Do(Editor::cancel)),
        ("quit", "q Ctrl-c", "Quit: it offers to save what is unsaved", Do(Editor::quit)),
        ("delimiter", "D", "The output delimiter: \\t is a tab", Set(Setting::Delimiter)),
        ("encoding", "E", "The input's encoding: such as utf-16le, windows-1252, shift_jis, cp437 or cp037", Set(Setting::Encoding)),
    ]),
    ("Looking", &[
        ("search", "/", "Search: for a text or pattern", Run(Editor::ask_search)),
        ("next-match", "n", "Next match", Run(|it| it.search_on(true, false))),
        ("previous-match", "N", "Previous match", Run(|it| it.search_on(false, false))),
        ("next-odd", "o", "Next odd cell: one that breaks this column's pattern", Run(|it| it.next_odd_cell(true))),
        ("previous-odd", "O", "Previous odd cell", Run(|it| it.next_odd_cell(false))),
        ("describe", "i", "Describe column and file", Do(|it| it.open_page(Topic::Details))),
        ("grid", "=", "Output as a grid, or text", Do(|it| it.view.grid ^= true)),
        ("invisibles", "V", "Show invisible characters: blanks, tabs and line ends", Do(|it| it.view.invisibles ^= true)),
    ]),
    ("Packed records", &[
        ("classes", "p", "Colour by character class: and mark plausible cuts", Do(|it| it.view.classes ^= true)),
        ("next-plausible", ".", "Next plausible cut", Do(|it| it.step_to_plausible(true))),
        ("previous-plausible", ",", "Previous plausible cut", Do(|it| it.step_to_plausible(false))),
        ("repeat", "*", "Repeat the selected widths: to the end of the line", Run(Editor::repeat_widths)),
    ]),
    ("Moving", &[
        ("left", "Left h", "One position left", Do(|it| it.move_positions(-1))),
        ("right", "Right l", "One position right", Do(|it| it.move_positions(1))),
        ("up", "Up k", "One line up", Run(|it| it.move_lines(-1))),
        ("down", "Down j", "One line down", Run(|it| it.move_lines(1))),
        ("line-start", "0 Home", "To the start of the line", Do(|it| it.view.position = 0)),
        ("line-end", "$ End", "To the end: of the longest line", Do(|it| it.view.position = it.longest_line().saturating_sub(1))),
        ("pan-left", "", "A screen left", Do(|it| it.pan(-1))),
        ("pan-right", "", "A screen right", Do(|it| it.pan(1))),
        ("first-line", "g", "To the first line", Run(|it| it.jump_to(Place::START))),
        ("last-line", "G", "To the last line: it follows a live pipe", Run(Editor::go_to_last_line)),
        ("go-to", "#", "To a line by its number", Run(Editor::ask_line_number)),
        ("half-page-down", "Ctrl-d", "Half a page down", Run(|it| it.page(1))),
        ("half-page-up", "Ctrl-u", "Half a page up", Run(|it| it.page(-1))),
        ("page-down", "PageDown", "A page down", Run(|it| it.page(2))),
        ("page-up", "PageUp", "A page up", Run(|it| it.page(-2))),
    ]),
    ("Layouts", &[
        ("layout", "", "Load a layout: a layout file or a published description, which can also be pasted", Run(Editor::load_layout)),
        ("save-layout", "", "Save the layout: as a file", Run(Editor::save_layout)),
        ("remember", "M", "Remember this layout: for files with such a name", Run(Editor::remember_layout)),
        ("forget", "", "Forget a layout: from a list of those remembered", Run(Editor::forget_layout)),
        ("start-over", "", "Start over: detect as with no options and no remembered layout", Run(Editor::start_over)),
        ("restore", "", "Restore edits: those left unsaved another time", Run(Editor::restore)),
        ("emit", "", "Write code: the layout for another tool", Run(Editor::emit_code)),
        ("rejects", "", "Write the rejects: a list of the lines left out or flagged", Run(Editor::save_rejects)),
    ]),
];

pub static COMMANDS: LazyLock<Vec<Command>> = LazyLock::new(|| {
    let in_group = |&(group, entries): &(&'static str, &'static [Entry])| {
        entries.iter().map(move |&(name, keys, help, action)| Command {
            group,
            name: name.into(),
            keys,
            help: help.into(),
            action,
        })
    };
    let mut commands: Vec<Command> = TABLE.iter().flat_map(in_group).collect();
    for &setting in Setting::value_variants() {
        if !commands.iter().any(|command| command.name == setting.name()) {
            let help = setting.help().trim_end_matches("; repeats").replace("--", ":");
            commands.push(Command {
                group: OPTIONS,
                name: setting.name(),
                keys: "",
                help,
                action: Set(setting),
            });
        }
    }
    commands
});

impl Command {
    pub(super) fn run(&self, editor: &mut Editor) -> Result<()> {
        match self.action {
            Run(run) => return run(editor),
            Set(setting) => return editor.change(setting),
            Do(action) => action(editor),
        }
        Ok(())
    }

    pub fn key(&self) -> Option<Key> {
        self.keys.split_whitespace().next().map(Key::named)
    }

    /// What the user types to run it.
    pub fn way(&self) -> String {
        self.key().map_or_else(|| format!(":{}", self.name), |key| key.to_string())
    }

    pub fn summary(&self) -> &str {
        self.help.split(": ").next().unwrap_or_default()
    }

    pub(super) fn item(&'static self, label: &str, detail: &str) -> Item {
        let mut item = Item::new(label, detail, |editor| self.run(editor));
        item.keys = self.key().map(|key| key.to_string()).unwrap_or_default();
        item
    }
}

pub fn named(name: &str) -> Option<&'static Command> {
    COMMANDS.iter().find(|command| command.name == name)
}

pub(super) fn for_key(key: Key) -> Option<&'static Command> {
    COMMANDS.iter().find(|command| command.keys.split_whitespace().any(|name| Key::named(name) == key))
}

fn palette() -> Menu {
    Menu::new(PALETTE, COMMANDS.iter().map(|command| command.item(&command.name, &command.help)).collect())
}
