//! Names and selections, and that what is set on a column follows its text.

use super::{TOOLS, first_rows};
use crate::editor::Mode;
use crate::editor::testing::{after, editor, press, preview};
use crate::testing::seeded;
use proptest::prelude::*;

#[test]
fn a_name_finds_its_column_again_after_all_boundaries_were_gone() {
    assert_eq!(first_rows(TOOLS, "wwrday{Enter}Cd"), "tool,shelf,day / hand saw,2,2021-04-09");
    assert_eq!(first_rows(TOOLS, "w-Cd"), "tool,bought / hand saw,2021-04-09");
}

#[test]
fn tab_goes_on_to_the_next_name_and_a_pasted_list_names_many() {
    assert!(first_rows(TOOLS, "ra{Tab}{Tab}c{Shift-Tab}b{Enter}").starts_with("a,b,c /"));
    for list in ["x y\r\nz\r\n", "x y\tz", "x y, z"] {
        let mut editor = after(TOOLS, "wr");
        editor.paste(list);
        assert!(preview(&editor).starts_with("tool,x y,z\n"), "{list:?}");
    }
}

#[test]
fn pasted_lines_are_a_list_or_are_refused() {
    let mut editor = after(TOOLS, "c");
    editor.paste("4\n17\n");
    assert_eq!(editor.layout().split.cuts(), [4, 17]);
    press(&mut editor, "{Esc}/");
    editor.paste("saw\nmallet");
    assert!(
        matches!(&editor.mode, Mode::Prompt(prompt) if prompt.input.value().is_empty() && prompt.error.is_some())
    );
}

#[test]
fn a_selection_drives_remove_join_and_leave_out() {
    assert_eq!(first_rows(TOOLS, "v${Delete}"), "tool      shelf  bought / hand saw      2  2021-04-09");
    assert_eq!(first_rows(TOOLS, "v$J+{Enter}"), "tool+shelf+bought / hand saw+2+2021-04-09");
    assert_eq!(first_rows(TOOLS, "vww-"), "bought / 2021-04-09");
}

#[test]
fn each_line_of_a_record_has_its_own_boundaries() {
    let mut editor =
        editor("ab 12\nxyz 7\ncd 34\nuvw 8\n", &["--record-lines", "2", "--cuts", "2/3", "--no-header"]);
    press(&mut editor, "jl ");
    assert_eq!(preview(&editor), "ab,12,x,yz,7\ncd,34,u,vw,8\n");
    press(&mut editor, "kc1{Enter}");
    assert_eq!(preview(&editor), "a,b 12,x,yz,7\nc,d 34,u,vw,8\n");
}

/// Each column has its own letter, so that its text can be told wherever it goes.
const LETTERS: &str = "aaa1   bbb1   ccc1   ddd1\naaa2   bbb2   ccc2   ddd2\naaa3   bbb3   ccc3   ddd3\n";
const EDITS: &[&str] = &[
    "C",
    "d",
    "m",
    "u",
    "{Ctrl-r}",
    "a{Enter}",
    "0w{Delete}",
    "${Delete}",
    "0ww<",
    "0w>",
    "0lllll ",
    "0wwll ",
    "c13{Enter}",
    "c6,13,20{Enter}",
    "c2,20{Enter}",
    "e {Enter}",
    ":whitespace{Enter}",
    "Gx",
    ":section{Enter}^(z){Enter}",
];

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_name_and_a_filling_stay_with_their_text(
        column in 0..4usize,
        edits in prop::collection::vec(prop::sample::select(EDITS), 1..6),
    ) {
        let mut editor = editor(LETTERS, &["--cuts", "6,13,20", "--no-header"]);
        (0..column).for_each(|_| press(&mut editor, "w"));
        press(&mut editor, "rmine{Enter}f");
        editor.history = Default::default();
        for edit in edits {
            press(&mut editor, edit);
            press(&mut editor, "{Esc}g");
            let columns = &editor.document.plan.shape.columns;
            let named: Vec<usize> = (0..columns.len()).filter(|&index| columns[index].name() == "mine").collect();
            prop_assert_eq!(named.len(), 1, "after {}", edit);
            let cell = editor.output.rows[0].cells.get(named[0]);
            prop_assert!(cell.contains(['a', 'b', 'c', 'd'][column]), "{:?} after {}", cell, edit);
            prop_assert!(columns[named[0]].fill_down, "after {}", edit);
        }
    }
}
