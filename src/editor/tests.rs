mod columns;
mod files;
mod pieces;
mod records;
mod review;
mod values;

use super::commands::COMMANDS;
use super::testing::{after, editor, press, preview};
use super::{Editor, Exit, Mode, Spot};
use crate::layout::Setting;
use clap::ValueEnum;

const TOOLS: &str = "\
tool      shelf  bought
hand saw      2  2021-04-09
mallet       10  2019-11-30
clamp         7  2023-01-15
";
const TOOLS_CSV: &str =
    "tool,shelf,bought\nhand saw,2,2021-04-09\nmallet,10,2019-11-30\nclamp,7,2023-01-15\n";

fn first_rows(text: &str, keys: &'static str) -> String {
    preview(&after(text, keys)).lines().take(2).collect::<Vec<_>>().join(" / ")
}

#[test]
fn keys_edit_boundaries() {
    let cases = [
        ("", "tool,shelf,bought / hand saw,2,2021-04-09"),
        ("llll ", "tool,,shelf,bought / hand,saw,2,2021-04-09"),
        ("{Tab}{Tab} ", "tool,shelf  bought / hand saw,2  2021-04-09"),
        ("ww>>>>", "tool,shelf  boug,ht / hand saw,2  2021,-04-09"),
        ("${Delete}", "tool,shelf  bought / hand saw,2  2021-04-09"),
        ("c4,17{Enter}", "tool,shelf,bought / hand,saw      2,2021-04-09"),
        ("W9,8,1{Enter}", "tool,shelf,bought / hand saw,2,2021-04-09"),
        ("C", "tool      shelf  bought / hand saw      2  2021-04-09"),
        ("Cd", "tool,shelf,bought / hand saw,2,2021-04-09"),
        ("Cllll d", "tool,,shelf,bought / hand,saw,2,2021-04-09"),
    ];
    for (keys, expected) in cases {
        assert_eq!(first_rows(TOOLS, keys), expected, "{keys}");
    }
}

#[test]
fn keys_edit_columns() {
    let cases = [
        ("ritem{Enter}", "item,shelf,bought / hand saw,2,2021-04-09"),
        ("w-", "tool,bought / hand saw,2021-04-09"),
        ("w--", "tool,shelf,bought / hand saw,2,2021-04-09"),
        ("}}", "shelf,bought,tool / 2,2021-04-09,hand saw"),
        ("ww{{}", "tool,bought,shelf / hand saw,2021-04-09,2"),
        ("J{Enter}", "tool shelf,bought / hand saw 2,2021-04-09"),
        ("J:{Enter}K", "tool,shelf,bought / hand saw,2,2021-04-09"),
        ("ww|-{Enter}", "tool,shelf,bought 1,bought 2,bought 3 / hand saw,2,2021,04,09"),
        ("F^m{Enter}", "tool,shelf,bought / mallet,10,2019-11-30"),
        ("D;{Enter}", "tool;shelf;bought / hand saw;2;2021-04-09"),
        (":quote{Enter}always{Enter}", "\"tool\",\"shelf\",\"bought\" / \"hand saw\",\"2\",\"2021-04-09\""),
    ];
    for (keys, expected) in cases {
        assert_eq!(first_rows(TOOLS, keys), expected, "{keys}");
    }
}

#[test]
fn names_and_choices_stay_with_their_columns_as_boundaries_change() {
    assert_eq!(first_rows(TOOLS, "wwrday{Enter}b-0llll "), "tool,,day / hand,saw,2021-04-09");
    assert_eq!(first_rows(TOOLS, "wwrday{Enter}b "), "tool      shelf,day / hand saw      2,2021-04-09");
}

#[test]
fn keys_edit_lines() {
    assert_eq!(first_rows(TOOLS, "jx"), "tool,shelf,bought / mallet,10,2019-11-30");
    assert_eq!(preview(&after(TOOLS, "jxx")), TOOLS_CSV);
    assert_eq!(first_rows(TOOLS, "j^"), "tool hand saw,shelf 2,bought 2021-04-09 / mallet,10,2019-11-30");
    assert_eq!(preview(&after(TOOLS, "j)")), "tool,shelf,bought\nhand saw,2,2021-04-09\n");
    assert_eq!(first_rows(TOOLS, "jj("), "tool,shelf,bought / mallet,10,2019-11-30");
    assert!(after(TOOLS, "H").layout().headings().is_empty());
    assert_eq!(after(TOOLS, "HH").layout().headings().len(), 1);
}

#[test]
fn patterns_are_proposed_for_sections_and_for_lines_to_drop() {
    let report = "Region: North\n  saw     12\n  awl      3\n  total   15\nRegion: South\n  saw    100\n  nut      7\n  total  107\n";
    assert_eq!(
        preview(&after(report, "S{Enter}jjjX{Enter}")),
        "North,saw,12\nNorth,awl,3\nSouth,saw,100\nSouth,nut,7\n"
    );
}

#[test]
fn a_group_of_lines_can_be_kept() {
    let mut editor = editor(include_str!("../../assets/orders.dat"), &["--all-lines"]);
    press(&mut editor, "L{Enter}{Enter}");
    assert_eq!(editor.layout().lines.keep, ["^D"]);
    assert!(preview(&editor).starts_with("D01001,hand saw,"));
}

#[test]
fn a_half_typed_pattern_keeps_the_last_good_preview() {
    let mut editor = after(TOOLS, ":drop{Enter}mal");
    let good = preview(&editor);
    assert!(!good.contains("mallet"));
    press(&mut editor, "(");
    assert!(
        matches!(&editor.mode, Mode::Prompt(prompt) if prompt.error.as_ref().is_some_and(|error| error.contains("unclosed group")))
    );
    assert_eq!(preview(&editor), good);
    press(&mut editor, "{Esc}");
    assert_eq!(preview(&editor), TOOLS_CSV);
    assert!(!editor.is_edited());
}

#[test]
fn switching_to_separators_and_back_loses_neither() {
    let mut editor = after(TOOLS, "llll e-{Enter}");
    let separated = preview(&editor);
    assert!(separated.contains("hand saw      2  2021,04,09"));
    press(&mut editor, "m");
    assert!(preview(&editor).contains("hand,saw,2,2021-04-09"));
    press(&mut editor, "m");
    assert_eq!(preview(&editor), separated);
}

#[test]
fn a_drag_is_one_step_to_undo_and_redo() {
    let mut editor = editor(TOOLS, &["--cuts", "9,17"]);
    editor.act(|editor| editor.press(Spot::Text { x: 9, row: 1 }));
    for x in [8, 6, 4] {
        editor.act(|editor| editor.drag_to(x, None));
    }
    assert!(preview(&editor).contains("hand,saw      2,"));
    editor.act(Editor::release);
    press(&mut editor, "u");
    assert_eq!(editor.layout().split.cuts(), [9, 17]);
    press(&mut editor, "{Ctrl-r}");
    assert_eq!(editor.layout().split.cuts(), [4, 17]);
}

#[test]
fn clicks_on_the_ruler_add_and_remove() {
    let mut editor = editor(TOOLS, &["--cuts", "9,17"]);
    for x in [4, 10] {
        editor.act(|editor| editor.press(Spot::Ruler { x }).and_then(|()| editor.release()));
    }
    assert_eq!(editor.layout().split.cuts(), [4, 17]);
}

#[test]
fn selected_widths_repeat_to_the_end_of_the_line() {
    let mut editor = editor("ID11a22b33c\nID44d55e66f\n", &["--cuts", "2,4,5"]);
    press(&mut editor, "wvww*{Enter}");
    assert_eq!(preview(&editor), "ID,11,a,22,b,33,c\nID,44,d,55,e,66,f\n");
}

#[test]
fn jumps_reach_flagged_lines_odd_cells_matches_and_numbers() {
    let cursor = |keys| {
        let editor = after(include_str!("../../assets/gauges.txt"), keys);
        (editor.view.cursor.number, editor.view.position)
    };
    assert_eq!(cursor("]").0, 11);
    assert_eq!(cursor("wwwwo").0, 8);
    assert_eq!(cursor("/weir{Enter}n"), (11, 6));
    assert_eq!(cursor("/page \\d{Enter}N").0, 21);
    assert_eq!((cursor("#25{Enter}").0, cursor(":7{Enter}").0, cursor("G").0), (25, 7, 41));
}

#[test]
fn one_key_takes_the_next_table_or_the_runner_up() {
    let two = format!("{TOOLS}\nport  speed\neth0   1000\n");
    assert_eq!(preview(&after(&two, "t")), "port,speed\neth0,1000\n");
    let editor = after("2024-01-05 10:00  12\n2024-01-06 11:30   7\n2024-01-07 09:15 130\n", "a");
    assert!(matches!(&editor.mode, Mode::Choices(list) if list.selected == 1) && editor.is_edited());
}

#[test]
fn the_state_above_the_view_reaches_the_preview() {
    let text = format!("[a]\n{}[b]\n{}", "k=1\n".repeat(40), "k=2\n".repeat(40));
    assert_eq!(preview(&after(&text, "G")).lines().last(), Some("b,k,2"));
    assert_eq!(preview(&after(&text, "#30{Enter}")).lines().nth(1), Some("a,k,1"));
}

#[test]
fn quit_asks_only_when_edits_are_unsaved() {
    assert_eq!(after(TOOLS, "q").exit, Some(Exit::Quit));
    assert_eq!(after(TOOLS, "Cuq").exit, Some(Exit::Quit));
    assert_eq!(after(TOOLS, "Cqn").exit, None);
    assert_eq!(after(TOOLS, "Cqy").exit, Some(Exit::Quit));
}

#[test]
fn every_option_is_a_command_and_no_key_or_name_has_two() {
    let mut names: Vec<&str> = COMMANDS.iter().map(|command| command.name.as_str()).collect();
    assert!(Setting::value_variants().iter().all(|setting| names.contains(&setting.name().as_str())));
    let mut keys: Vec<&str> = COMMANDS.iter().flat_map(|command| command.keys.split_whitespace()).collect();
    for list in [&mut names, &mut keys] {
        list.sort_unstable();
        assert_eq!(list.windows(2).find(|pair| pair[0] == pair[1]), None);
    }
}

/// With GUTTER_UPDATE_DOCS set, this rewrites the page.
#[test]
fn the_key_table_in_the_docs_is_the_command_table() {
    let mut tables = String::new();
    for group in COMMANDS.chunk_by(|a, b| a.group == b.group).filter(|group| group[0].group != "Options") {
        tables += &format!("\n## {}\n\n| keys | command | does |\n|---|---|---|\n", group[0].group);
        for command in group {
            let keys: Vec<String> =
                command.keys.split_whitespace().map(|key| format!("`{}`", key.replace('|', "\\|"))).collect();
            tables += &format!(
                "| {} | `{}` | {} |\n",
                keys.join(" "),
                command.name,
                command.help.replace("\\t", "`\\t`")
            );
        }
    }
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/keys.md");
    let page = std::fs::read_to_string(path).unwrap();
    let expected = page.split("\n## ").next().unwrap().to_owned() + &tables;
    if std::env::var_os("GUTTER_UPDATE_DOCS").is_some() {
        std::fs::write(path, &expected).unwrap();
    }
    assert_eq!(std::fs::read_to_string(path).unwrap(), expected, "run again with GUTTER_UPDATE_DOCS=1");
}
