mod clicks;

use super::mouse::Mouse;
use super::paint::Theme;
use super::target::Targets;
use super::{draw, fit};
use crate::editor::testing::{editor, finish, press, preview};
use crate::editor::{Editor, Key, Mode, commands::COMMANDS};
use crate::testing::seeded;
use crossterm::event::{KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use proptest::prelude::*;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Color;
use ratatui::{Terminal, backend::TestBackend};
use std::io::Read;

const READINGS: &str = "\
Oximeter export, bed 4

Date      Time      rSO2  Event
08.11.10  14:57:17    67  probe on
08.11.10  14:57:22   100
08.11.10  14:57:27     9  drift, slow
";

fn frame(editor: &mut Editor, width: u16, height: u16, coloured: bool) -> (Buffer, Targets) {
    let (mut terminal, mut targets) =
        (Terminal::new(TestBackend::new(width, height)).unwrap(), Targets::default());
    finish(editor);
    fit(editor, Rect::new(0, 0, width, height));
    let buffer =
        terminal.draw(|frame| targets = draw(frame, editor, Theme { coloured })).unwrap().buffer.clone();
    (buffer, targets)
}

fn drawn(editor: &mut Editor, width: u16, height: u16, coloured: bool) -> Buffer {
    frame(editor, width, height, coloured).0
}

fn screen(editor: &mut Editor, width: u16, height: u16) -> String {
    let buffer = drawn(editor, width, height, true);
    let row =
        |y| (0..width).map(|x| buffer[(x, y)].symbol()).collect::<String>().trim_end().to_owned() + "\n";
    (0..height).map(row).collect()
}

#[test]
fn the_screen_shows_roles_boundaries_csv_and_profile() {
    let mut editor = editor(READINGS, &[]);
    press(&mut editor, "jjjww");
    let (screen, path) =
        (screen(&mut editor, 80, 20), concat!(env!("CARGO_MANIFEST_DIR"), "/src/tui/screen.txt"));
    if std::env::var_os("GUTTER_UPDATE_DOCS").is_some() {
        std::fs::write(path, &screen).unwrap();
    }
    assert_eq!(screen, std::fs::read_to_string(path).unwrap());
}

#[test]
fn a_line_of_thousands_of_characters_scrolls() {
    let line: String = (0..1000).map(|n| format!("{n:6}")).collect();
    let mut editor = editor(&format!("{line}\n{line}\n"), &[]);
    press(&mut editor, "$");
    let screen = screen(&mut editor, 80, 24);
    assert!(
        screen.contains("│   998│   999") && screen.contains("998,999") && screen.contains("Column 1000"),
        "{screen}"
    );
}

#[test]
fn the_header_stays_in_view_and_the_grid_aligns() {
    let mut editor = editor(&format!("name  size\n{}", "ab       7\nabc    120\n".repeat(40)), &[]);
    press(&mut editor, "G=");
    let screen = screen(&mut editor, 80, 24);
    assert!(
        screen.contains("1 head  name") && screen.contains("ab   │    7") && screen.contains(" 81 "),
        "{screen}"
    );
}

#[test]
fn controls_get_stand_ins_everywhere() {
    let mut editor = editor("a\u{1b}[2Jb  c\u{7}\n1\u{9b}       2\n", &["--header", "--cuts", "8"]);
    for keys in ["", "=", "i", "{Esc}r"] {
        press(&mut editor, keys);
        let screen = screen(&mut editor, 80, 24);
        assert!(
            screen.contains("a␛[2Jb") && !screen.chars().any(|c| c.is_control() && c != '\n'),
            "{screen}"
        );
    }
}

#[test]
fn without_colour_no_cell_has_one() {
    let buffer = drawn(&mut editor(READINGS, &[]), 80, 24, false);
    assert!(buffer.content.iter().all(|cell| cell.fg == Color::Reset && cell.bg == Color::Reset));
}

#[test]
fn a_prompt_highlights_its_matches() {
    let mut editor = editor(READINGS, &[]);
    press(&mut editor, "e:");
    let buffer = drawn(&mut editor, 80, 24, false);
    assert_eq!(
        buffer
            .content
            .iter()
            .filter(|cell| cell.symbol() == ":" && cell.modifier.contains(ratatui::style::Modifier::REVERSED))
            .count(),
        6
    );
}

#[test]
fn a_wide_file_shows_where_the_cursor_is_and_that_there_is_more() {
    let row = |n: usize| (0..34).map(|column| format!("{:8}", n * 1000 + column)).collect::<String>() + "\n";
    let mut editor = editor(&(1..40).map(row).collect::<String>(), &[]);
    press(&mut editor, "wwwwwwwwwwww");
    let screen = screen(&mut editor, 80, 24);
    for part in ["Column 13 of 34", "┬13──", "\n◀", "▶\n", "1011,1012", "8011,8012"] {
        assert!(screen.contains(part), "no {part:?} in\n{screen}");
    }
}

#[test]
fn a_joined_boundary_looks_different() {
    let mut editor = editor(READINGS, &[]);
    press(&mut editor, "J{Enter}");
    let screen = screen(&mut editor, 80, 24);
    assert!(screen.contains("08.11.10  ░14:57:17│") && screen.contains("Date Time───"), "{screen}");
}

#[test]
fn the_help_starts_with_ten_keys_is_short_and_can_be_searched() {
    let mut editor = editor(READINGS, &[]);
    press(&mut editor, "?");
    assert!(screen(&mut editor, 80, 24).contains("The ten keys that do the job"));
    press(&mut editor, "    ");
    assert!(!screen(&mut editor, 80, 24).contains("more ▾"));
    press(&mut editor, "/last n lines");
    let screen = screen(&mut editor, 80, 24);
    assert!(screen.contains(":skip-last") && !screen.contains("Undo"), "{screen}");
}

/// It runs itself again, in a terminal of its own, to panic there.
#[test]
fn a_panic_on_any_thread_gives_the_terminal_back() {
    if std::env::var_os("GUTTER_TEST_PANIC").is_some() {
        let _session = super::terminal::Session::start().unwrap();
        return std::thread::spawn(|| panic!("as a job might")).join().unwrap();
    }
    let pair = portable_pty::native_pty_system().openpty(Default::default()).unwrap();
    let mut command = portable_pty::CommandBuilder::new("sh");
    let script =
        r#""$0" --nocapture a_panic_on_any_thread; echo "status $? $(stty -a | grep -ow -e '-\?icanon')""#;
    command.args(["-c", script, std::env::current_exe().unwrap().to_str().unwrap()]);
    [("GUTTER_TEST_PANIC", "1"), ("TERM", "xterm"), ("RUST_BACKTRACE", "0")]
        .iter()
        .for_each(|(name, value)| command.env(name, value));
    let mut child = pair.slave.spawn_command(command).unwrap();
    drop(pair.slave);
    let mut output = Vec::new();
    // The read ends with an error when the terminal closes.
    let _ = pair.master.try_clone_reader().unwrap().read_to_end(&mut output);
    child.wait().unwrap();
    let output = String::from_utf8_lossy(&output);
    let (taken, after) = output.split_once("\x1b[?1049l").unwrap();
    assert!(taken.contains("\x1b[?1049h") && taken.contains("\x1b[?1000l"), "{output:?}");
    assert!(after.contains("as a job might") && after.contains("status 101 icanon"), "{output:?}");
}

#[derive(Clone, Debug)]
enum Input {
    Key(Key),
    /// Run from the palette, with a text for its prompt.
    Command(usize, &'static str),
    Mouse(MouseEventKind, u16, u16),
    Resize(u16, u16),
}

/// Commands that would write or read files.
const WITH_FILES: &[&str] =
    &["save", "save-layout", "remember", "emit", "rejects", "layout", "quit", "palette"];

fn input() -> impl Strategy<Value = Input> {
    let named = [
        "Enter",
        "Esc",
        "Tab",
        "Shift-Tab",
        "Left",
        "Right",
        "Up",
        "Down",
        "PageDown",
        "PageUp",
        "Backspace",
        "Delete",
    ];
    let (left, texts) = (
        MouseButton::Left,
        vec![
            "",
            "1",
            "2",
            "3,9",
            "1-2",
            "2:.",
            "^0",
            " ",
            ":",
            "(a)",
            "%2$s",
            "utf-16le",
            "cp037",
            "(A2,T1,A9)",
        ],
    );
    let kinds = vec![
        MouseEventKind::Down(left),
        MouseEventKind::Down(MouseButton::Right),
        MouseEventKind::Drag(left),
        MouseEventKind::Up(left),
        MouseEventKind::ScrollDown,
        MouseEventKind::ScrollUp,
    ];
    prop_oneof![
        6 => "[ -~é東&&[^sqM:]]".prop_map(|text| Input::Key(Key::Char(text.chars().next().unwrap()))),
        5 => prop::sample::select(named.to_vec()).prop_map(|name| Input::Key(Key::Named(name))),
        5 => (0..COMMANDS.len(), prop::sample::select(texts)).prop_map(|(index, text)| Input::Command(index, text)),
        3 => (prop::sample::select(kinds), 0..80u16, 1..20u16).prop_map(|(kind, x, y)| Input::Mouse(kind, x, y)),
        1 => (prop_oneof![0..4u16, 0..120u16], prop_oneof![0..4u16, 0..40u16]).prop_map(|(width, height)| Input::Resize(width, height)),
    ]
}

fn send(editor: &mut Editor, input: Input, area: &mut Rect, mouse: &mut Mouse) {
    match input {
        Input::Key(key) => editor.key(key),
        Input::Command(index, text) if !WITH_FILES.contains(&COMMANDS[index].name.as_str()) => {
            press(editor, "{Esc}:");
            COMMANDS[index].name.chars().for_each(|c| editor.key(Key::Char(c)));
            editor.key(Key::ENTER);
            if matches!(editor.mode, Mode::Prompt(_) | Mode::Menu(_)) {
                press(editor, text);
                editor.key(Key::ENTER);
            }
        }
        Input::Command(..) => {}
        // The last row holds the buttons that save and quit.
        Input::Mouse(_, _, row) if row + 1 >= area.height || matches!(editor.mode, Mode::Page(_)) => {}
        Input::Mouse(kind, column, row) => {
            let (_, targets) = frame(editor, area.width, area.height, true);
            mouse.handle(editor, MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE }, &targets);
        }
        Input::Resize(width, height) => *area = Rect::new(0, 0, width, height),
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn any_input_leaves_a_true_preview_and_can_be_undone(
        text in prop::sample::select(vec![
            include_str!("../../assets/depots.txt"), include_str!("../../assets/orders.dat"), "a: 1\nb: 2,000.50-\n\na: 3\nb: 4\n\na: 5\n",
            READINGS, "", "[a]\nk=1\n[b]\nk=東京\tx\n", "a,b\n\"x\ny\",2\n3,4,5\n", "+--+---+\n|a | b |\n+--+---+\n|1 | é |\n|22| 3 |\n+--+---+\n",
            "vol   size\nlong-long-key\n        12\nb        3\n\nx  y  z\n1  2  3\n",
        ]),
        inputs in prop::collection::vec(input(), 0..30),
    ) {
        let (mut editor, mut area) = (editor(text, &[]), Rect::new(0, 0, 80, 24));
        let (first, mut mouse) = (editor.layout().clone(), Mouse::default());
        for input in inputs {
            send(&mut editor, input, &mut area, &mut mouse);
            drawn(&mut editor, area.width, area.height, true);
        }
        press(&mut editor, "{Esc}{Esc}g");
        editor.resize(80, 2000, 2000);
        let (document, mut saved) = (&editor.document, Vec::new());
        let is_text = document.layout().writing.format() != crate::layout::Format::Xlsx;
        // File names are added in writing, and open conversions are decided from the whole input.
        let is_shown = document.layout().writing.file_column.is_none() && !crate::scan::Survey::is_needed(&document.plan);
        if is_text && is_shown && crate::scan::convert(&document.source, &document.plan, &mut saved, None, &Default::default()).is_ok() {
            prop_assert_eq!(preview(&editor).replace('\u{feff}', ""), String::from_utf8(saved).unwrap().replace('\u{feff}', ""));
        }
        let reread = crate::layout::file::from_text(&crate::layout::file::to_text(editor.layout()).unwrap());
        prop_assert!(reread.is_ok(), "{:?}", reread.err());
        (0..60).for_each(|_| editor.key(Key::Char('u')));
        prop_assert_eq!(editor.layout(), &first);
    }
}
