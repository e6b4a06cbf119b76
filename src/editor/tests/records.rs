//! Reports and record types, from the offer and by hand.

use crate::editor::testing::{after, press, preview, status};
use crate::editor::{Editor, Mode};
use crate::testing::convert;

const DEPOTS: &str = include_str!("../../../assets/depots.txt");
const ORDERS: &str = include_str!("../../../assets/orders.dat");

fn whole(editor: &mut Editor) -> String {
    press(editor, "g");
    editor.resize(80, 100, 100);
    preview(editor)
}

#[test]
fn flattening_is_offered_on_opening_and_taken_with_one_key() {
    assert!(matches!(after(DEPOTS, "").mode, Mode::Review(_)));
    assert!(!after(DEPOTS, "j").is_edited());
    let mut editor = after(DEPOTS, "y");
    assert!(
        status(&editor).starts_with("put the groups in front, left out the totals"),
        "{}",
        status(&editor)
    );
    assert_eq!(whole(&mut editor), convert(DEPOTS, &["--flatten"]));
    assert!(editor.findings.is_empty() && editor.facts().iter().any(|fact| fact.text == "9 totals add up"));
}

#[test]
fn pointing_at_headings_and_totals_gives_the_same_table() {
    let mut editor = after(DEPOTS, "#6{Enter}_g");
    assert!(
        matches!(&editor.mode, Mode::Prompt(prompt) if prompt.matches.as_deref() == Some("It matches lines 6, 18, 31"))
    );
    press(&mut editor, "{Enter}#7{Enter}_g{Enter}#11{Enter}_t{Enter}#16{Enter}_t{Enter}G_t{Enter}");
    assert_eq!(whole(&mut editor), convert(DEPOTS, &["--flatten"]));
}

#[test]
fn the_method_and_typed_cuts_are_those_of_the_cursors_type() {
    let mut editor = after(ORDERS, "vl_y{Enter}gj_wm");
    let is_positional =
        |editor: &Editor, index: usize| editor.layout().records.types[index].split.is_positional();
    assert!(is_positional(&editor, 0) && !is_positional(&editor, 1));
    press(&mut editor, "c1,6{Enter}");
    assert_eq!(whole(&mut editor), convert(ORDERS, &["--type-at", "1", "--type", "D", "--cuts", "1,6"]));
}

#[test]
fn a_star_gathers_the_types_that_are_not_named() {
    let mut editor = after(ORDERS, "vl_y{Enter}:type{Enter}H,*{Enter}");
    assert_eq!(whole(&mut editor), convert(ORDERS, &["--type-at", "1", "--type", "H,*"]));
}

#[test]
fn a_type_is_chosen_by_its_line_and_another_becomes_its_parent() {
    let mut editor = after(ORDERS, "vl_y{Enter}gj_w");
    assert_eq!(whole(&mut editor), convert(ORDERS, &["--type-at", "1", "--type", "D"]));
    press(&mut editor, "_p");
    assert_eq!(whole(&mut editor), convert(ORDERS, &["--type-at", "1", "--type", "H,D"]));
}
