//! Kinds of table that must come out right with no options.

mod support;
use support::{Folder, gutter};

/// Each case is a name, the input and the CSV, parted by lines that start with `@@`.
#[test]
fn each_kind_of_table_comes_out_right() {
    for case in include_str!("support/tables.txt").split("@@ case ").skip(1) {
        let (name, rest) = case.split_once('\n').unwrap();
        let (input, expected) = rest.split_once("@@ gives").unwrap();
        let (_, expected) = expected.split_once('\n').unwrap();
        assert_eq!(gutter(input, &[]).out, expected, "{name}");
    }
}

#[test]
fn values_that_grow_late_come_out_whole_from_a_file_and_a_pipe() {
    let rows = "   6     7.48     9.6\n".repeat(100_000);
    let folder = Folder::with("in.txt", format!("{rows}1007  -118.33  -207.5\n{rows}"));
    for command in ["gutter in.txt", "cat in.txt | gutter"] {
        assert_eq!(folder.shell(command).clean().lines().nth(100_000), Some("1007,-118.33,-207.5"));
    }
}

#[test]
fn a_line_that_the_sample_missed_is_still_checked() {
    let rows = "ab      12   3.5\n".repeat(30_000);
    let run = gutter(
        format!("{rows}the logger was restarted here\n{rows}{}", "ab      12   3.5\n".repeat(1_111)),
        &[],
    );
    run.assert_said(0, "warning: line 30001:");
    assert_eq!(run.out.lines().count(), 61_112);
}

#[test]
fn the_largest_table_is_taken_and_the_others_offered() {
    let two = "port  speed\neth0   1000\n\nuser   uid  shell\nroot     0  bash\nann   1000  zsh\nbob   1001  fish\n";
    let run = gutter(two, &[]);
    run.assert_said(0, "note: found 2 tables (lines 1-2, 4-7) and took table 2; --table N");
    assert!(run.out.starts_with("user,uid,shell\n"));
    assert_eq!(gutter(two, &["--table", "1", "-q"]).clean(), "port,speed\neth0,1000\n");
}

#[test]
fn packed_records_get_cuts_and_a_warning() {
    let records: String = (1..=28)
        .map(|day| format!("202403{day:02}AB{:+05}{:+05}X{:04}\n", day * 37 - 500, 400 - day * 31, day * 7))
        .collect();
    let run = gutter(records, &[]);
    run.assert_said(0, "have no gaps, so the boundaries are guesses");
    assert!(run.out.starts_with("20240301,AB,-0463,+0369,X,0007\n"), "{}", run.out);
}

#[test]
fn a_delimiter_found_only_in_comments_loses_nothing() {
    assert_eq!(gutter("# a,\"\nb,", &["--all-lines"]).status, 0);
    assert_eq!(gutter("; a ;\"\n |;", &[]).status, 0);
}

fn stock_page(number: usize, footer: &str) -> String {
    let rows: String = (0..6)
        .map(|row| format!("{number}0000{row}  Hex bolt  {:>9}  {:>10}.50\n", row * 37, row * 211))
        .collect();
    format!(
        "TOOL SHOP       STOCK LIST     PAGE {number}\nRUN 03/04/2024\nBY NAME\n\nITEM    PRODUCT         QTY          VALUE\n{rows}\n{footer}"
    )
}

#[test]
fn a_page_title_of_several_lines_does_not_end_the_table() {
    let report: String = (1..=3).map(|number| stock_page(number, "")).collect();
    let table = gutter(report, &["--quiet"]).clean();
    assert_eq!((table.lines().next(), table.lines().count()), (Some("ITEM,PRODUCT,QTY,VALUE"), 19));
}

#[test]
fn a_layout_that_ends_after_the_first_page_gives_a_warning() {
    let page = |number| stock_page(number, "Printed in the shop.\n");
    let folder = support::Folder::with("short.txt", page(1));
    folder.write("long.txt", page(1) + &page(2));
    folder.gutter(&["short.txt", "--quiet", "--save-layout", "l.toml"]).clean();
    folder
        .gutter(&["long.txt", "--layout", "l.toml", "--strict"])
        .assert_said(3, "where the headings come again");
}

#[test]
fn a_message_among_the_rows_of_a_log_is_left_out_with_a_note() {
    let rows = |minutes: std::ops::Range<u32>| {
        minutes
            .map(|minute| format!("2024-03-03 10:{minute}:00 CH1   22.{minute}  1000.4\n"))
            .collect::<String>()
    };
    let log = rows(10..30) + "*** sensor reset ***\n" + &rows(30..50);
    let run = gutter(log, &[]);
    run.assert_said(0, "line 21");
    assert_eq!(run.out.lines().count(), 40);
}

#[test]
fn headings_that_do_not_match_the_values_cut_none_of_them() {
    let table = "Key       Count    Mode     Path\n00000000ea2e4b37: 00000003 0001\n00000000659bc945: 00000012 0002\n";
    let run = gutter(table, &[]);
    run.assert_said(0, "warning:");
    assert!(run.out.contains("00000000ea2e4b37:,00000003,0001"), "{}", run.out);
}

#[test]
fn placeholders_and_an_empty_column_raise_no_doubt() {
    let row = |number: usize| {
        let most = if number.is_multiple_of(3) { (number * 512).to_string() } else { "unlimited".into() };
        format!("pool{number:<5} {most:<12} {most:<12} {number:>4}          bytes\n")
    };
    let rows: String = (1..=12).map(row).collect();
    let table =
        gutter(format!("NAME      SOFT         HARD         USED  OWNER   UNIT\n{rows}"), &[]).clean();
    assert_eq!(table.lines().nth(3), Some("pool3,1536,1536,3,,bytes"));
}

#[test]
fn the_right_widths_for_packed_records_raise_no_doubt() {
    let widths = format!("11,4,2,4{}", ",5,1,1,1".repeat(31));
    let table = gutter(include_str!("../assets/packed.dly"), &["--widths", &widths]).clean();
    assert!(table.starts_with("ZZC00410001,2023,01,TMAX,133,,,0,294,"), "{table}");
}

#[test]
fn two_tables_with_cells_one_blank_apart_are_not_run_together() {
    let two = "x y\n1.5 2\n10.25 3\n\ndepth heat\n100 2.5\n200 2.6\n300 2.7\n400 2.9\n";
    assert_eq!(gutter(two, &[]).out, "depth,heat\n100,2.5\n200,2.6\n300,2.7\n400,2.9\n");
}

#[test]
fn a_result_of_one_column_gives_a_warning_unless_the_split_was_given() {
    let list = "a#1#x\nbb#22#y\nccc#3#z\n";
    gutter(list, &[]).assert_said(0, "so there is one column");
    assert_eq!(gutter(list, &["--separator", "#", "--no-header"]).clean(), "a,1,x\nbb,22,y\nccc,3,z\n");
}

#[test]
fn names_in_packed_records_stay_whole() {
    let names = ["FEDERAL RESERVE", "NORTH BANK", "UNION SAVINGS AND LOAN", "QUAY TRUST"];
    let record =
        |at: usize| format!("{:09}O{:09}{:<26}{:05}\n", at * 7_919_311, at * 131, names[at % 4], at * 977);
    let table = gutter((1..40).map(record).collect::<String>(), &[]).out;
    assert!(names.iter().all(|name| table.contains(&format!(",{name},"))), "{table}");
}

#[test]
fn a_line_far_longer_than_the_rest_stays_a_row_with_a_warning() {
    let rows = "Alder  12  ok\n".repeat(50);
    let run = gutter(format!("{rows}{}\n{rows}", "ab cd 1 ".repeat(2_100)), &[]);
    run.assert_said(0, "warning: 1 row (line 51)");
    assert_eq!(run.out.lines().count(), 101);
}

#[test]
fn a_title_with_a_word_for_each_column_is_not_taken_for_the_header_silently() {
    let rows: String = (0..40)
        .map(|row| format!("{:7.1}{:10.6}{:10.6}{:6}\n", 1150 + row * 5, 0.18 * f64::from(row), 0.3, row))
        .collect();
    let run = gutter(format!("Readings of last week\n{rows}"), &[]);
    if !run.out.starts_with("1150") {
        run.assert_said(0, "the header was taken from line 1, but the table may have none");
    }
    assert!(run.out.ends_with("1345,7.020000,0.300000,39\n"), "{}", run.out);
}

#[test]
fn packed_cuts_spare_numbers_with_a_point_or_an_exponent() {
    let row = |row: i32| {
        format!(
            "{:02}{:03}A{:12.6} {:.3}E-{}{:+08.3}{:06}\n",
            row % 3 + 11,
            row * 7,
            2000.05 + f64::from(row) * 1.37,
            1.3 + f64::from(row) / 9.0,
            20 + row % 9,
            f64::from(row) * -3.21,
            row * 911
        )
    };
    let run = gutter((1..40).map(row).collect::<String>(), &[]);
    let first: Vec<&str> = run.out.lines().next().unwrap().split(',').collect();
    assert!(
        first.contains(&"2001.420000") && first.iter().any(|cell| cell.starts_with("1.411E-21")),
        "{first:?}"
    );
}
