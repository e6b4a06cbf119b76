//! Converting one column, and cleaning all.

use crate::editor::testing::{after, editor, press, preview, status};
use crate::editor::{Mode, example};

const LEDGER: &str = "\
account     amount  depth  day
0071     1,488.00-   12.5  01/02/2025
0072        20.50   -9999  03/04/2025
0073     3,000.25    14.0  05/06/2025
0074        17.00-   13.1  07/08/2025
";

#[test]
fn one_key_takes_the_offer_that_the_panel_shows() {
    let mut editor = after(LEDGER, "w");
    assert_eq!(example(&editor.offers(1)[0]), "1,488.00- → -1488.00");
    press(&mut editor, "+");
    assert!(preview(&editor).contains("0071,-1488.00,12.5,01/02/2025\n0072,20.50,-9999,"));
    assert_eq!(status(&editor), "converted column 2: 1,488.00- is now -1488.00");
    assert!(editor.offers(1).is_empty());
    press(&mut editor, "{Enter}w");
    assert!(!editor.is_edited());
}

#[test]
fn readings_that_both_hold_are_a_list_to_pick_from() {
    let mut editor = after(LEDGER, "www+");
    assert!(matches!(&editor.mode, Mode::Choices(list) if list.items.len() == 2));
    let first = preview(&editor);
    press(&mut editor, "{Down}");
    let both = first + &preview(&editor);
    assert!(both.contains("2025-01-02") && both.contains("2025-02-01"), "{both}");
}

#[test]
fn cleaning_all_is_one_step_and_gives_what_batch_gives() {
    let cleaned = crate::testing::convert(LEDGER, &["--clean"]);
    let mut by_key = after(LEDGER, "A");
    assert_eq!(preview(&by_key), cleaned);
    press(&mut by_key, "u");
    assert!(!by_key.is_edited());
    let by_option = editor(LEDGER, &["--clean"]);
    assert_eq!((preview(&by_option), by_option.is_edited()), (cleaned, false));
}
