//! Findings, lists, and what is said.

use super::{TOOLS, TOOLS_CSV};
use crate::editor::testing::{after, editor, press, preview, status};
use crate::editor::{Change, Editor, Mode, in_keys};

const GAUGES: &str = include_str!("../../../assets/gauges.txt");

fn reviewed(editor: &Editor) -> String {
    let Mode::Review(review) = &editor.mode else { return String::new() };
    format!("{} {}", review.text, review.remedy)
}

fn facts(editor: &Editor) -> String {
    crate::message::listed(editor.facts().into_iter().map(|fact| fact.text), " · ")
}

#[test]
fn the_title_states_facts() {
    let editor = editor(
        "Stock\n\nname;size\nsaw;2\nawl;10\nnut;7\n",
        &["--skip", "2", "--header", "--separator", ";"],
    );
    assert_eq!(facts(&editor), "3 rows · 2 columns · header on line 3 · 1 line left out · split at ;");
}

#[test]
fn a_fix_is_previewed_before_it_is_taken_and_its_finding_then_goes() {
    let mut editor = editor(TOOLS, &["--cuts", "6,9,17"]);
    press(&mut editor, "!");
    assert!(
        reviewed(&editor).ends_with("Remove the boundary at 6: 3 rows × 3 columns."),
        "{}",
        reviewed(&editor)
    );
    assert_eq!((preview(&editor).as_str(), editor.is_edited()), (TOOLS_CSV, false));
    assert_eq!((editor.view.cursor.number, editor.view.position), (2, 6));
    assert_eq!(editor.output.rows[0].change, Some(Change::Altered));
    press(&mut editor, "y");
    assert_eq!((preview(&editor).as_str(), status(&editor)), (TOOLS_CSV, "removed the boundary at 6"));
    assert!(editor.findings.is_empty() && matches!(editor.mode, Mode::Normal));
}

#[test]
fn another_key_leaves_the_review_and_acts_on_the_table_as_it_is() {
    let mut editor = editor(TOOLS, &["--cuts", "6,9,17"]);
    press(&mut editor, "! ");
    assert_eq!(editor.layout().split.cuts(), [9, 17]);
}

#[test]
fn a_dismissed_finding_stays_away_until_that_is_undone() {
    let mut editor = after(GAUGES, "!n");
    assert!(editor.findings.is_empty() && !editor.is_edited());
    press(&mut editor, "rplace{Enter}");
    assert!(editor.findings.is_empty());
    press(&mut editor, "uu");
    assert_eq!(editor.findings.len(), 1);
}

#[test]
fn a_repair_can_be_rejected() {
    for keys in ["!y", "]_!"] {
        let editor = after(GAUGES, keys);
        assert!(preview(&editor).contains("\nBrack Weir side c"), "{keys}");
        assert!(!preview(&editor).contains("side channel,"), "{keys}");
    }
}

#[test]
fn a_table_of_positions_is_offered_from_the_preamble_or_pasted() {
    let (table, rows) =
        ("Columns  Name\n1-4      id\n5-8      tree\n9-10     age\n", "0001oak 12\n0002fir  7\n0003yew 98\n");
    let expected = "id,tree,age\n0001,oak,12\n0002,fir,7\n0003,yew,98\n";
    assert!(preview(&after(&format!("{table}\n{}", rows.repeat(3)), "y")).starts_with(expected));
    let mut editor = editor(rows, &[]);
    editor.paste(table);
    assert_eq!(preview(&editor), expected);
}

#[test]
fn a_list_previews_each_item_and_esc_goes_back() {
    let mut editor = editor("a;b c\n1;2 3\n4;5 6\n", &["--whitespace", "--header"]);
    press(&mut editor, ":separators{Enter}");
    let Mode::Choices(list) = &editor.mode else { panic!("no list") };
    let index = list.items.iter().position(|item| item.label == "split at ;").unwrap();
    assert_eq!(list.items[index].size, "2 rows × 2 columns");
    (0..index).for_each(|_| press(&mut editor, "{Down}"));
    assert_eq!(preview(&editor), "a,b c\n1,2 3\n4,5 6\n");
    press(&mut editor, "{Esc}");
    assert!(!editor.is_edited());
}

#[test]
fn a_key_that_is_not_the_lists_keeps_the_choice_as_one_step() {
    let mut editor = after(&format!("{TOOLS}\nport  speed\neth0   1000\n"), "t=");
    assert!(editor.view.grid && preview(&editor) == "port,speed\neth0,1000\n");
    press(&mut editor, "u");
    assert!(!editor.is_edited());
}

#[test]
fn every_edit_and_its_undoing_say_what_was_done() {
    let cases = [
        ("llll ", "added a boundary at 4"),
        ("lll ", "added a boundary at 3, but it cuts a word in most rows; u undoes it"),
        ("lll >", "moved the boundary from 3 to 4"),
        ("C", "removed 2 boundaries"),
        ("e-{Enter}", "split at - into 3 columns"),
        ("jx", "left out line 2"),
        ("jvjx", "left out lines 2-3"),
        ("jxx", "put back line 2"),
        ("H", "turned the header off"),
        ("vj^", "made lines 1-2 the header"),
        ("j)", "ended the rows at line 2"),
        ("ritem{Enter}", "named column 1 \"item\""),
        ("w-", "left out column 2"),
        ("J{Enter}", "joined columns 1 to 2"),
        ("}", "ordered the columns 2, 1, 3"),
        ("f", "filled column 1 from above"),
        (":crlf{Enter}", "turned crlf on"),
        (":drop{Enter}saw{Enter}", "left out the lines that match \"saw\""),
    ];
    for (keys, said) in cases {
        let mut editor = after(TOOLS, keys);
        assert!(status(&editor).starts_with(said), "{keys}: {}", status(&editor));
        let deed = status(&editor).split(", but").next().unwrap().to_owned();
        press(&mut editor, "u");
        assert_eq!(status(&editor), format!("undone: {deed}"));
    }
}

#[test]
fn messages_name_keys_and_not_options() {
    let editor = after(TOOLS, "c9,4");
    let Mode::Prompt(prompt) = &editor.mode else { panic!("no prompt") };
    assert_eq!(prompt.label, "Boundaries at");
    assert_eq!(prompt.error.as_deref(), Some("cuts must rise, but 4 follows 9; for widths, use W"));
    assert_eq!(in_keys("\"a --skip\" was skipped by --skip"), "\"a --skip\" was skipped by :skip");
}

#[test]
fn an_offer_that_opened_by_itself_is_the_first_to_be_reviewed() {
    let text = format!("{}\n=1+1\n", include_str!("../../../assets/depots.txt"));
    let editor = after(&text, "!");
    assert!(
        matches!(&editor.mode, Mode::Review(review) if review.index == 0 && review.remedy.contains("flat row"))
    );
}

#[test]
fn an_edit_made_from_an_open_list_says_what_it_did() {
    let editor = after("tool      shelf  code\nhand saw      2  AB12\nmallet       10  CD34\n", "a-");
    assert!(status(&editor).starts_with("left out column"), "{}", status(&editor));
}

#[test]
fn the_header_key_takes_away_the_names_of_a_description() {
    let mut editor = editor("AB12\nCD34\n", &["--fortran", "A2,I2", "--names", "code,count"]);
    assert!(editor.facts().iter().any(|fact| fact.text == "names given"));
    press(&mut editor, "H");
    assert_eq!(preview(&editor), "AB,12\nCD,34\n");
}

#[test]
fn after_a_fix_the_review_does_not_go_on_to_one_that_drops_rows() {
    let count = |row: u32| if row == 20 { "many".into() } else { row.to_string() };
    let rows: String = (10..40)
        .map(|row| format!("{}  {:>5}\n", if row == 12 { "fork lift" } else { "saw      " }, count(row)))
        .collect();
    let mut editor = editor(&format!("name       count\n{rows}"), &["--cuts", "7,10"]);
    press(&mut editor, "!");
    assert!(reviewed(&editor).contains("Remove the boundary at 7"), "{}", reviewed(&editor));
    press(&mut editor, "y");
    assert!(matches!(editor.mode, Mode::Normal));
    press(&mut editor, "!");
    assert!(reviewed(&editor).contains("Leave out line 12"), "{}", reviewed(&editor));
}

#[test]
fn two_headings_over_one_column_are_a_finding_until_it_is_named() {
    let mut editor =
        editor("id  time   key  state\n1   20.5ab      up\n2   31.0cd      down\n", &["--cuts", "4,16"]);
    press(&mut editor, "!");
    assert!(reviewed(&editor).starts_with("The headings on line 1 may belong to other columns"));
    press(&mut editor, "rkey{Enter}");
    assert!(editor.findings.is_empty());
}
