//! Every line is accounted for: it is a row, plainly none, or named by a warning.

mod support;
use support::{Folder, gutter};

fn gauges(rows: std::ops::Range<usize>) -> String {
    let row = |n: usize| {
        format!(
            "{:<10}{:05}{:>9.2}{:>6}  ok\n",
            ["Alder", "Mill", "Holt"][n % 3],
            n * 37,
            n as f32 * 1.7,
            n * 7 % 500
        )
    };
    rows.map(row).collect()
}

const HEADINGS: &str = "Station   Code     Level  Flow  State\n";

fn warnings(said: &str) -> Vec<&str> {
    said.lines().filter(|line| line.starts_with("warning:")).collect()
}

#[test]
fn a_stored_line_number_is_questioned_and_one_given_now_is_not() {
    let folder = Folder::with("in.txt", format!("{HEADINGS}{}", gauges(0..9)));
    assert_eq!(folder.gutter(&["in.txt", "--leave-out", "7", "--save-layout", "l.toml"]).said, "");
    let replayed = folder.gutter(&["in.txt", "--layout", "l.toml"]);
    assert!(
        replayed.said.starts_with("warning: line 7: ") && replayed.said.contains("looks like a row"),
        "{}",
        replayed.said
    );
}

#[test]
fn rows_after_the_line_that_ended_an_earlier_table_are_named() {
    let folder = Folder::with("old.txt", format!("{HEADINGS}{}\n9 readings listed.\n", gauges(0..9)));
    folder.write("new.txt", format!("{HEADINGS}{}4 readings listed.\n{}", gauges(0..4), gauges(4..8)));
    folder.gutter(&["old.txt", "--save-layout", "l.toml"]);
    let run = folder.gutter(&["new.txt", "--layout", "l.toml"]);
    assert!(run.out.lines().count() == 9 || run.said.contains("warning: lines 7-10: "), "{}", run.said);
}

#[test]
fn other_headings_between_the_samples_are_flagged() {
    let text = format!(
        "{HEADINGS}{}Station   Code      Flow Level  State\n{}",
        gauges(0..2_700).repeat(8),
        gauges(0..2_700).repeat(7)
    );
    let said = gutter(&text, &[]).said;
    assert!(said.contains("warning: line 21602: ") && said.contains("looks like headings"), "{said}");
}

#[test]
fn a_long_run_of_repairs_is_a_warning() {
    let shifted: String =
        gauges(0..40).lines().map(|line| format!("{}xxxxxxxx{}\n", &line[..4], &line[4..])).collect();
    let said = gutter(format!("{HEADINGS}{}{shifted}{}", gauges(0..900), gauges(0..900)), &[]).said;
    assert!(warnings(&said).iter().any(|warning| warning.contains("lines 902-941")), "{said}");
}

#[test]
fn a_short_row_is_flagged_only_if_white_space_was_detected() {
    let text = "site depth temp\n".to_owned()
        + &"a 5 1.5\nnorth 120 12.25\nbb 33 3\nquay 1000 0.125\n".repeat(5)
        + "ledge 14.5\nreef 12 6.5\n";
    assert!(gutter(&text, &[]).said.contains("warning: line 22: "));
    assert_eq!(gutter(&text, &["--whitespace"]).said, "");
}

#[test]
fn a_rule_for_lines_takes_a_quoted_record_whole() {
    assert_eq!(
        gutter("id,note\n1,\"a\nb\"\n2,x\n3,y\n4,z\n", &["--drop", "^1"]).out,
        "id,note\n2,x\n3,y\n4,z\n"
    );
}

#[test]
fn stray_quotes_that_join_full_lines_are_flagged() {
    let said = gutter("a,b,c\nx,1,2\n\"y,3,4\nz,5,6\nw 5\",7,8\nv,9,1\nu,2,3\n", &[]).said;
    assert!(said.contains("warning: line 3: a quote"), "{said}");
}

#[test]
fn a_row_of_empty_cells_between_bars_is_a_row() {
    let text = " id | name\n----+-----\n  1 | ann\n    |\n  3 | cy\n  4 | di\n";
    assert_eq!(gutter(text, &[]).out, "id,name\n1,ann\n,\n3,cy\n4,di\n");
}

#[test]
fn no_message_advises_an_option_that_was_given() {
    let text = format!("{}Alder Ford Weir 00417 2.41 33\n{}", gauges(0..9), gauges(0..9));
    let said = gutter(&text, &["--all-lines", "--cuts", "12,24", "--rejects", "/dev/null"]).said;
    assert!(!warnings(&said).is_empty() && !said.contains("--cuts") && !said.contains("--rejects"), "{said}");
}

#[test]
fn no_output_replaces_the_layout_that_is_read() {
    let folder = Folder::with("in.txt", gauges(0..5));
    folder.gutter(&["in.txt", "--save-layout", "l.toml"]);
    let layout = folder.read("l.toml");
    for option in ["-o", "--rejects"] {
        let run = folder.gutter(&["in.txt", "--layout", "l.toml", option, "./l.toml"]);
        assert!(run.status == 1 && run.said.contains("is the layout"), "{}", run.said);
    }
    assert_eq!(folder.read("l.toml"), layout);
    assert_eq!(folder.gutter(&["in.txt", "--layout", "l.toml", "--save-layout", "l.toml"]).status, 0);
}

#[test]
fn a_file_that_grows_while_it_is_read_is_reported() {
    let folder = Folder::with("in.txt", gauges(0..2_000).repeat(60));
    // The pipe is full until the file has grown, so the pass cannot end before that.
    let run = folder.shell("gutter in.txt | (head -c 1 >/dev/null; echo more >> in.txt; cat >/dev/null)");
    assert!(run.said.contains("warning: the file grew") && run.said.contains("line 120000"), "{}", run.said);
}

#[test]
fn a_row_that_has_lost_its_line_ends_is_flagged() {
    let text =
        format!("{HEADINGS}{}{}\n{}", gauges(0..20), gauges(0..2000).replace('\n', " "), gauges(0..20));
    gutter(text, &[]).assert_said(0, "warning: line 22: ");
}

#[test]
fn a_stored_table_in_pieces_finds_those_of_the_next_file() {
    let page = |width: usize, rows: usize| {
        let row = |name: &str, count: &str, place: &str| format!("{name:width$}{count:>6}  {place}\n");
        let body = (0..rows).map(|n| row(&"kelp".repeat(1 + n % (width / 5)), &(n * 37).to_string(), "shed"));
        [row("Name", "Count", "Place")].into_iter().chain(body).collect::<String>()
    };
    let folder = Folder::with("june.txt", page(10, 9) + &page(25, 9));
    folder.write("july.txt", page(10, 14) + &page(20, 8));
    folder.gutter(&["june.txt", "--save-layout", "l.toml"]);
    assert!(folder.read("l.toml").contains("pieces"), "{}", folder.read("l.toml"));
    let run = folder.gutter(&["july.txt", "--layout", "l.toml"]);
    assert!(!run.said.contains("warning") && run.out.lines().count() == 23, "{}{}", run.said, run.out);
    assert!(run.out.ends_with("\nkelpkelpkelpkelp,259,shed\n"), "{}", run.out);
}

#[test]
fn each_piece_of_a_table_is_cut_at_its_own_cuts() {
    let folder = Folder::with("in.txt", "ab  1\ncd  2\nname    n\nefghij  3\n");
    let pieces = "[[table.pieces]]\nfirst_line = 3\nheading = 'name    n'\npositions = { cuts = [7] }\n";
    folder.write(
        "l.toml",
        format!("version = 2\n[table]\nfurniture = ['name n']\n{pieces}[split]\ncuts = [3]\n"),
    );
    assert_eq!(folder.gutter(&["in.txt", "--layout", "l.toml"]).out, "ab,1\ncd,2\nefghij,3\n");
}
