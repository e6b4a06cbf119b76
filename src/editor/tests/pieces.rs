//! Tables whose columns do not stand in the same place in all lines.

use crate::editor::testing::{editor, press, preview, status};

const MOVED: &str = "\
Code      Supplier          Units
AB-12     Oak Mill             12
CD-34     Harbour Light       140
EF-56     Elm Paper             7
GH-78  Barley Union   31
IJ-90  Willow Cable    8
KL-11  Tower Pump    206
";

#[test]
fn later_rows_get_boundaries_of_their_own_and_lose_them_again() {
    let mut editor = editor(MOVED, &["--cuts", "10,26"]);
    let before = preview(&editor);
    press(&mut editor, "#5{Enter}_m");
    assert_eq!(status(&editor), "gave the rows from line 5 on their own boundaries");
    assert!(
        preview(&editor).ends_with(
            "EF-56,Elm Paper,7\nGH-78,Barley Union,31\nIJ-90,Willow Cable,8\nKL-11,Tower Pump,206\n"
        )
    );
    press(&mut editor, "_m");
    assert_eq!(preview(&editor), before);
}

#[test]
fn a_boundary_added_or_removed_in_one_piece_is_so_in_all() {
    let mut editor = editor(MOVED, &["--cuts", "10,26"]);
    press(&mut editor, "#5{Enter}_m0lll ");
    assert!(
        preview(&editor).contains("EF-,56,Elm Paper,7\nGH-,78,Barley Union,31\n"),
        "{}",
        preview(&editor)
    );
    press(&mut editor, "g${Delete}");
    assert!(preview(&editor).contains("EF-,56,Elm Paper             7\nGH-,78,Barley Union   31\n"));
}

#[test]
fn a_cell_out_of_place_is_mended_in_its_line_alone() {
    let text = "Firm            Town        Jobs\nOak Mill        Quay End      12\nElm Paper Ltd San Remo         7\nTower Pump      Weir         206\n";
    let mut editor = editor(text, &["--cuts", "16,28"]);
    press(&mut editor, "#3{Enter}0{Tab}h{Enter}c");
    assert_eq!(status(&editor), "moved the boundary in line 3 alone");
    assert_eq!(
        preview(&editor),
        "Firm,Town,Jobs\nOak Mill,Quay End,12\nElm Paper Ltd,San Remo,7\nTower Pump,Weir,206\n"
    );
    assert!(editor.findings.is_empty());
}

#[test]
fn on_its_boundary_a_cell_starts_inside_the_word() {
    let mut editor = editor("Device    Port\nlong-phoneGi1\nswitch    Gi2\n", &["--cuts", "10"]);
    press(&mut editor, "#2{Enter}0{Tab}{Enter}c");
    assert_eq!(preview(&editor), "Device,Port\nlong-phone,Gi1\nswitch,Gi2\n");
}
