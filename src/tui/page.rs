//! The help and the details: pages of entries, in as many columns as there is room for.

use super::paint::{Canvas, Pen, wrapped};
use super::profile_pane;
use super::target::Target;
use crate::editor::commands::{self, COMMANDS, Command};
use crate::editor::{Editor, Key, Page, Topic, in_keys};
use crate::message::{counted, listed};
use crate::text::{excerpt, width};
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;

/// A key and a command's summary fit in this, so that 80 cells hold two.
const NARROW_COLUMN: usize = 38;
const WIDE_COLUMN: usize = 76;
const WIDEST_LABEL: usize = 18;

const MOUSE: [(&str, &str); 9] = [
    ("click", "Any key, fact or item shown"),
    ("ruler", "Add or remove a boundary"),
    ("boundary", "Drag it to move it"),
    ("text", "Drag to select columns"),
    ("margin", "Line menu; drag to select"),
    ("name", "Double click to rename"),
    ("right", "The menu of what is there"),
    ("wheel", "Scroll; sideways with Shift"),
    ("Shift", "The terminal's own selection"),
];

struct Entry {
    label: String,
    text: String,
    command: Option<&'static str>,
}

type Section = (String, Vec<Entry>);

enum Row {
    Heading(String),
    /// With the width of its section's labels.
    Entry(Entry, usize),
}

fn entry((label, text): (impl Into<String>, impl Into<String>)) -> Entry {
    Entry { label: label.into(), text: text.into(), command: None }
}

/// A search shows each command's whole help, and finds the options too.
fn help(is_searching: bool) -> Vec<Section> {
    let of_command = |command: &'static Command| Entry {
        label: if is_searching && command.key().is_some() { command.keys.into() } else { command.way() },
        text: if is_searching { command.help.clone() } else { command.summary().into() },
        command: Some(&command.name),
    };
    let of_group = |group: &'static [Command]| {
        let is_later = |it: &&Command| is_searching || !commands::ESSENTIALS.contains(&it.name.as_str());
        let (with_key, without): (Vec<_>, Vec<_>) =
            group.iter().filter(is_later).partition(|it| is_searching || it.key().is_some());
        let names =
            (!without.is_empty()).then(|| entry(("", listed(without.iter().map(|it| it.way()), " "))));
        (group[0].group.to_owned(), with_key.into_iter().map(of_command).chain(names).collect())
    };
    let essentials = commands::ESSENTIALS.into_iter().filter_map(commands::named).map(of_command);
    let first = (!is_searching).then(|| ("The ten keys that do the job".into(), essentials.collect()));
    let mouse = ("Mouse".into(), MOUSE.into_iter().map(entry).collect());
    first
        .into_iter()
        .chain([mouse])
        .chain(COMMANDS.chunk_by(|a, b| a.group == b.group).map(of_group))
        .collect()
}

fn details(editor: &Editor) -> Vec<Section> {
    let column = profile_pane::facts(editor)
        .into_iter()
        .flat_map(|(kind, facts)| [("kind", kind)].into_iter().chain(facts));
    let column = (profile_pane::title(editor), column.map(entry).collect());
    let (document, profile) = (&editor.document, editor.profile.found());
    let file =
        crate::profile::file_facts(&document.source, &document.plan, &document.version.tables, &profile);
    let groups = profile.groups.iter().filter(|group| group.lines > 0);
    let groups = groups.map(|group| entry((counted(group.lines, "line"), excerpt(&group.example))));
    let notes = editor.notes.iter().map(|note| entry(("note", in_keys(&note.text))));
    let findings = editor.findings.iter().map(|finding| entry(("finding", finding.text())));
    vec![
        column,
        (document.source.input.name.clone(), file.into_iter().map(entry).collect()),
        ("Groups of lines (L keeps or drops one)".into(), groups.collect()),
        ("Notes, and findings (! reviews them)".into(), notes.chain(findings).collect()),
    ]
}

/// The page in columns of equal length, and their width.
fn laid_out(editor: &Editor, page: &Page, body: Rect) -> (Vec<Vec<Row>>, usize) {
    let query = page.search.as_ref().map_or(String::new(), |search| search.value().trim().to_lowercase());
    let is_brief = page.topic == Topic::Help && query.is_empty();
    let mut sections = if page.topic == Topic::Help { help(!is_brief) } else { details(editor) };
    for (heading, entries) in &mut sections {
        entries.retain(|Entry { label, text, command }| {
            let all = format!("{heading} {label} {text} {}", command.unwrap_or_default()).to_lowercase();
            query.split_whitespace().all(|word| all.contains(word.trim_start_matches("--")))
        });
    }
    let room = usize::from(body.width).saturating_sub(4);
    let count = (room / if is_brief { NARROW_COLUMN } else { WIDE_COLUMN }).max(1);
    let mut columns: Vec<Vec<Row>> = (0..count).map(|_| Vec::new()).collect();
    for section in sections.into_iter().filter(|(_, entries)| !entries.is_empty()) {
        // Each section goes whole into the shortest column, so that the first ones stand at the top.
        if let Some(column) = columns.iter_mut().min_by_key(|column| column.len()) {
            column.extend((!column.is_empty()).then(|| Row::Heading(String::new())));
            column.extend(rows_of(section, room / count));
        }
    }
    (columns, room / count)
}

fn rows_of((heading, entries): Section, room: usize) -> Vec<Row> {
    let widest = entries.iter().map(|entry| width(&entry.label)).max().unwrap_or(0).min(WIDEST_LABEL);
    let mut rows = vec![Row::Heading(heading)];
    for Entry { mut label, text, command } in entries {
        let indent = if label.is_empty() { 0 } else { widest + 1 };
        let parts = wrapped(&text, room.saturating_sub(indent + 1)).into_iter();
        rows.extend(
            parts.map(|text| Row::Entry(Entry { label: std::mem::take(&mut label), text, command }, indent)),
        );
    }
    rows
}

/// The rows that show at once, and how far the page can be scrolled.
pub fn extent(editor: &Editor, page: &Page, body: Rect) -> (usize, usize) {
    let height = usize::from(body.height.saturating_sub(2));
    (height, laid_out(editor, page, body).0.iter().map(Vec::len).max().unwrap_or(0).saturating_sub(height))
}

/// Returns where the terminal's cursor belongs, in a search.
pub fn draw(canvas: &mut Canvas, body: Rect, status: Rect, editor: &Editor, page: &Page) -> Option<Position> {
    let ((columns, column_width), theme) = (laid_out(editor, page, body), canvas.theme);
    let inner = canvas.framed(body, if page.topic == Topic::Help { "Keys" } else { "Details" });
    let label_style = if page.topic == Topic::Help { theme.key() } else { theme.faint() };
    for (index, column) in columns.iter().enumerate() {
        let area = Rect { x: inner.x + (index * column_width) as u16, width: column_width as u16, ..inner };
        for (y, row) in column.iter().skip(page.scrolled).take(inner.height.into()).enumerate() {
            draw_row(&mut canvas.pen(area.intersection(inner), y), row, label_style);
        }
    }
    if columns.iter().any(|column| column.len() > page.scrolled + usize::from(inner.height)) {
        let below = Rect { y: inner.bottom(), height: 1, ..inner };
        canvas.pen(below, 0).button_at_right(" more ▾ ", theme.key(), Target::Key(Key::Named("PageDown")));
    } else if columns.iter().all(Vec::is_empty) {
        canvas.pen(inner, 0).write("Nothing matches", theme.faint());
    }
    let mut pen = canvas.pen(status, 0);
    let search = page.search.as_ref()?;
    Some(Position::new(
        super::bars::input(pen.write(" Search: ", Style::new().bold()), search, Style::new()),
        status.y,
    ))
}

fn draw_row(pen: &mut Pen, row: &Row, label_style: Style) {
    let target = |command: Option<&'static str>| command.map_or(Target::Nothing, Target::Command);
    match row {
        Row::Heading(text) => _ = pen.fitted(text, Style::new().bold().underlined()),
        // The names of the commands that have no key.
        Row::Entry(names, 0) => {
            for word in names.text.split(' ') {
                let command =
                    commands::named(word.trim_start_matches(':')).map(|command| command.name.as_str());
                pen.button(word, label_style.not_bold(), target(command)).blanks(1, Style::new());
            }
        }
        Row::Entry(entry, indent) => {
            let write = |pen: &mut Pen| {
                _ = pen.cell(&entry.label, *indent, label_style).fitted(&entry.text, Style::new())
            };
            pen.clickable(target(entry.command), write);
        }
    }
}
