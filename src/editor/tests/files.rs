//! Saving, copying, and recovering edits.

use super::{TOOLS, TOOLS_CSV};
use crate::editor::testing::{after, editor, finish, press, preview, status};
use crate::editor::{Editor, Exit, Mode};
use crate::layout::Layout;
use crate::layout::stored::Shelf;
use crate::source::{Input, Spooling};
use std::fs;
use std::path::Path;

fn save_as(editor: &mut Editor, path: &Path) {
    press(editor, "s");
    editor.paste(path.to_str().unwrap());
    press(editor, "{Enter}");
}

fn asked(editor: &Editor) -> &str {
    match &editor.mode {
        Mode::Prompt(prompt) => prompt.input.value(),
        Mode::Question(question) => &question.text,
        _ => "",
    }
}

#[test]
fn save_asks_before_overwriting_and_a_failure_keeps_the_edits() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut editor) = (folder.path().join("out.csv"), after(TOOLS, "jx"));
    save_as(&mut editor, &folder.path().join("missing/out.csv"));
    assert!(
        matches!(&editor.mode, Mode::Prompt(prompt) if prompt.error.is_some()) && editor.has_unsaved_edits()
    );
    press(&mut editor, "{Esc}");
    fs::write(&path, "old").unwrap();
    save_as(&mut editor, &path);
    press(&mut editor, "n");
    assert_eq!(
        (fs::read_to_string(&path).unwrap().as_str(), asked(&editor)),
        ("old", path.to_str().unwrap())
    );
    press(&mut editor, "{Enter}y");
    assert_eq!(fs::read_to_string(&path).unwrap(), preview(&editor));
    assert_eq!(status(&editor), format!("saved 2 rows to {}", path.display()));
}

#[test]
fn save_offers_the_spreadsheet_form_first_for_formulas() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut editor) =
        (folder.path().join("out.csv"), editor("a  =SUM(A1)\nb  -2.5\n", &["--cuts", "3", "--no-header"]));
    save_as(&mut editor, &path);
    press(&mut editor, "{Enter}");
    assert_eq!(fs::read_to_string(&path).unwrap(), "\u{feff}a,'=SUM(A1)\r\nb,-2.5\r\n");
}

#[test]
fn an_extension_that_cannot_be_written_is_questioned() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut editor) = (folder.path().join("out.parquet"), editor(TOOLS, &[]));
    save_as(&mut editor, &path);
    assert!(asked(&editor).contains("but not .parquet") && !path.exists());
    press(&mut editor, "y");
    assert_eq!(fs::read_to_string(&path).unwrap(), TOOLS_CSV);
}

#[test]
fn tab_completes_a_path_as_far_as_the_files_agree() {
    let (folder, mut editor) = (tempfile::tempdir().unwrap(), after(TOOLS, "s"));
    fs::create_dir(folder.path().join("tables")).unwrap();
    ["may-1.csv", "may-2.csv"]
        .iter()
        .for_each(|name| fs::write(folder.path().join("tables").join(name), "").unwrap());
    editor.paste(folder.path().join("t").to_str().unwrap());
    press(&mut editor, "{Tab}{Tab}");
    assert_eq!(asked(&editor), folder.path().join("tables/may-").to_str().unwrap());
}

#[test]
fn save_and_quit_quits_only_after_that_save() {
    let folder = tempfile::tempdir().unwrap();
    for (keys, exit) in [("qs{Enter}", Some(Exit::Quit)), ("qs{Esc}s{Enter}y", None)] {
        let mut editor = after(TOOLS, "jx");
        editor.outputs.table = Some(folder.path().join("out.csv"));
        press(&mut editor, keys);
        assert_eq!((editor.exit, editor.has_unsaved_edits()), (exit, false), "{keys}");
    }
}

#[test]
fn the_clipboard_takes_the_whole_table_or_nothing() {
    assert_eq!(after(TOOLS, ":copy{Enter}").copied.as_deref(), Some(TOOLS_CSV));
    let long = after(&"0123456789  abcdefghij\n".repeat(4000), ":copy{Enter}");
    assert!(long.copied.is_none() && status(&long).contains("limit of 74,000 bytes"), "{}", status(&long));
}

fn opened_in(folder: &Path) -> Editor {
    let spooling = Spooling { keep_all: true, patience: None, live: false };
    let input = Input::open(Some(&folder.join("in.txt")), spooling).unwrap();
    let source = crate::source::Source::new(input, &Layout::default().reading.framing()).unwrap();
    let settled = crate::detect::settle(Layout::default(), &source).unwrap();
    let shelf = Shelf { config: None, state: Some(folder.into()) };
    let mut editor = Editor::new(source, settled, Layout::default(), Default::default(), shelf).unwrap();
    finish(&mut editor);
    editor
}

#[test]
fn several_files_are_shown_under_one_layout_and_saved_together() {
    let folder = tempfile::tempdir().unwrap();
    let texts =
        [TOOLS, "port  speed\neth0   1000\n", "tool      shelf  bought\nrasp          4  2020-02-02\n"];
    let paths = ["in.txt", "other.txt", "more.txt"].map(|name| folder.path().join(name));
    paths.iter().zip(texts).for_each(|(path, text)| fs::write(path, text).unwrap());
    let mut editor = opened_in(folder.path()).with_files(&paths).unwrap();
    press(&mut editor, "g{Ctrl-n}");
    assert!(
        status(&editor).starts_with("this file does not fit") && !editor.is_edited(),
        "{}",
        status(&editor)
    );
    press(&mut editor, "{Ctrl-n}ritem{Enter}");
    assert_eq!(editor.facts()[0].text, "file 3 of 3 (1 unfit)");
    assert_eq!(preview(&editor), "item,shelf,bought\nrasp,4,2020-02-02\n");
    press(&mut editor, "s{Enter}");
    assert!(
        status(&editor).contains("other.txt: left out") && !editor.has_unsaved_edits(),
        "{}",
        status(&editor)
    );
    let saved = fs::read_to_string(folder.path().join("all.csv")).unwrap();
    assert_eq!(saved, TOOLS_CSV.replace("tool", "item") + "rasp,4,2020-02-02\n");
    press(&mut editor, "u");
    assert!(preview(&editor).starts_with("tool,shelf,bought\nrasp"));
}

#[test]
fn every_record_type_is_saved_with_the_names_that_it_was_given() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("in.txt"), include_str!("../../../assets/orders.dat")).unwrap();
    let mut editor = opened_in(folder.path());
    press(&mut editor, "gvl_y{Enter}gj_w0rkind{Enter}s{Down}{Enter}{Enter}");
    assert!(status(&editor).starts_with("saved 3 record types"), "{}", status(&editor));
    let saved = |code: &str| fs::read_to_string(folder.path().join(format!("in-{code}.csv"))).unwrap();
    assert!(saved("D").starts_with("kind,") && saved("H").starts_with('H'), "{}", saved("D"));
}

/// Dropping the editor without a quit is what a crash leaves.
fn end(mut editor: Editor, keys: &'static str) {
    press(&mut editor, keys);
    editor.keep_edits().unwrap();
}

#[test]
fn recovered_edits_outlive_esc_and_another_inspectors_quit() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("in.txt"), TOOLS).unwrap();
    let (first, mut second) = (opened_in(folder.path()), opened_in(folder.path()));
    press(&mut second, "jx");
    second.keep_edits().unwrap();
    end(first, "ritem{Enter}");
    end(second, "qy");
    end(opened_in(folder.path()), "{Esc}q");
    let mut editor = opened_in(folder.path());
    press(&mut editor, "y");
    assert!(preview(&editor).starts_with("item,shelf,bought\nhand saw"));
    end(editor, "qy");
    assert_eq!(folder.path().join("unsaved").read_dir().unwrap().count(), 0);
}
