//! Layouts that travel: saved, remembered, published and emitted.

mod support;
use support::{Folder, TOOLS, TOOLS_CSV, asset};

#[test]
fn a_version_1_file_with_every_key_reads_as_it_always_did() {
    let lines = [
        "skipped",
        "Title",
        "# item   | day time  size   note",
        "== north",
        "saw      | Mon10:00    12   a/b",
        "// remark",
        "void     | Mon10:00    12",
        "         | Tue11:30   007   \"c\"",
        "awl      | Wed12:00     1",
        "// nut   | Thu13:00     2   =d",
        "Page 7",
        "== south",
        "clamp    | Fri14:00     3",
        "glue     | Sat15:00",
        "End of list",
        "tape     | Sun16:00     4",
        "skipped",
    ];
    let folder = Folder::with("in.dat", lines.map(|line| format!("{line:40}")).concat());
    let layout = include_str!("support/version-1.toml");
    folder.write("all.toml", layout);
    let rows = [
        "MonT10:00|north|saw| 12|a",
        "TueT11:30|north|saw|  7|\"c\"",
        "ThuT13:00|north|// nut|  2|=d",
        "FriT14:00|south|clamp|  3|",
    ];
    assert_eq!(
        folder.gutter(&["-q", "--layout", "all.toml", "in.dat"]).out,
        format!("\u{feff}{}\r\n", rows.join("\r\n"))
    );
    folder.write("csv.toml", layout.replace("template = ", "# "));
    let out = folder.gutter(&["-q", "--layout", "csv.toml", "in.dat"]).out;
    assert!(
        out.starts_with("\u{feff}\"when\";\"site\";\"item\";\"size\";\"note 1\"\r\n")
            && out.contains(";\"007\";\"\\\"c\\\"\"\r\n")
            && out.contains(";2;\"'=d\""),
        "{out}"
    );
}

#[test]
fn a_saved_layout_replays_to_the_same_bytes_and_options_override_it() {
    for name in ["gauges.txt", "oximeter.R14", "packed.dly", "orders.dat"] {
        let folder = Folder::with("in.txt", asset(name));
        let first = folder.gutter(&["in.txt", "--save-layout", "l.toml", "--select", "2,1"]).out;
        assert_eq!(folder.gutter(&["in.txt", "--layout", "l.toml"]).out, first, "{name}");
        assert_eq!(
            folder.gutter(&["in.txt", "--layout", "l.toml", "--select", "1-", "-d", ";"]).out,
            folder.gutter(&["in.txt", "-d", ";"]).out,
            "{name}"
        );
    }
}

#[test]
fn a_layout_fits_a_later_file_with_other_titles_and_more_pages() {
    let march = asset("gauges.txt");
    let (pages, footer) = march.split_at(march.find("30 readings").unwrap());
    let april = format!("Sent on Monday\n\n{}{}", pages.repeat(2), footer.replace("30", "60"))
        .replace("provisional", "checked");
    let folder = Folder::with("march.txt", &march);
    folder.write("april.txt", april);
    let first = folder.gutter(&["march.txt", "--save-layout", "l.toml"]).out;
    assert_eq!(
        folder.gutter(&["april.txt", "--layout", "l.toml", "-q"]).clean(),
        first.clone() + first.split_once('\n').unwrap().1
    );
}

#[test]
fn a_layout_without_headings_loses_no_row_unseen_when_the_titles_are_fewer() {
    let orders = asset("orders.dat");
    let folder = Folder::with("titled.dat", &orders);
    folder.write("bare.dat", orders.split_once('\n').unwrap().1);
    let kept = folder.gutter(&["titled.dat", "--keep", "^D", "--save-layout", "kept.toml"]).clean();
    assert_eq!(folder.gutter(&["bare.dat", "--layout", "kept.toml"]).clean(), kept);
    folder.gutter(&["titled.dat", "--save-layout", "detected.toml"]);
    folder.gutter(&["titled.dat", "--layout", "detected.toml", "--quiet"]).clean();
    folder
        .gutter(&["bare.dat", "--layout", "detected.toml", "--strict"])
        .assert_said(3, "it leaves out line 1, which looks like a row");
}

#[test]
fn a_file_that_does_not_fit_gives_a_warning() {
    let folder = Folder::with("a.txt", TOOLS);
    folder.write("b.txt", asset("oximeter.R14"));
    folder.gutter(&["a.txt", "--save-layout", "a.toml"]).clean();
    folder.gutter(&["b.txt", "--save-layout", "b.toml"]).clean();
    folder
        .gutter(&["b.txt", "--layout", "a.toml", "--strict"])
        .assert_said(3, "warning: the layout does not fit");
    folder
        .gutter(&["a.txt", "--layout", "b.toml", "--strict"])
        .assert_said(3, "warning: the layout does not fit");
}

#[test]
fn a_faulty_layout_file_is_an_error_with_line_and_cause() {
    let folder = Folder::with("in.txt", TOOLS);
    let cases = [
        ("version = 1\n[split]\nkuts = [3]\n", "line 3: unknown field `kuts`"),
        ("\nversion = 3\nfuture = true\n", "line 2: version 3 is unknown"),
        ("version = 1\n[split]\ncuts = [9, 3]\n", "line 3: cuts: cuts must rise"),
        ("version = 1\n[lines]\nkeep = ['(']\n", "line 3: keep: bad pattern"),
    ];
    for (text, expected) in cases {
        folder.write("l.toml", text);
        folder.gutter(&["in.txt", "--layout", "l.toml"]).assert_said(1, expected);
    }
    folder.write("l.toml", "version = 1\n[split]\ncuts = [9, 17]\n");
    assert_eq!(folder.gutter(&["in.txt", "--layout", "l.toml"]).clean(), TOOLS_CSV);
}

#[test]
fn a_remembered_layout_applies_says_so_and_can_be_listed_bypassed_and_forgotten() {
    let folder = Folder::with("a.R14", TOOLS);
    folder.gutter(&["a.R14", "--select", "shelf", "--remember", "*.R14", "-q"]).clean();
    let run = folder.gutter(&["a.R14"]);
    run.assert_said(0, "note: using the layout remembered for *.R14");
    assert_eq!(run.out, "shelf\n2\n10\n007\n");
    assert!(folder.gutter(&["--remembered"]).clean().starts_with("*.R14\t"));
    assert!(folder.path("config/gutter/layouts/%2A.R14.toml").exists());
    assert_eq!(folder.gutter(&["a.R14", "--no-remembered"]).clean(), TOOLS_CSV);
    folder.gutter(&["--forget", "*.R14"]).clean();
    assert_eq!(folder.gutter(&["a.R14"]).clean(), TOOLS_CSV);
}

#[test]
fn a_description_gives_names_overlaps_and_a_warning_for_uncovered_text() {
    let folder = Folder::with("in.dat", "20240305 01250\n20240306x00990\n");
    folder.write("in.sas", "data a; input day 1-8 year 1-4 @10 price 5.2; run;");
    let run = folder.gutter(&["in.dat", "--layout", "in.sas"]);
    assert_eq!(run.out, "day,year,price\n20240305,2024,01250\n20240306,2024,00990\n");
    run.assert_said(0, "note: implied decimals are not applied");
    run.assert_said(0, "warning: line 2: no field covers \"x\"");
    assert_eq!(
        folder.gutter(&["in.dat", "--fortran", "(I4,2I2,A1,I5)"]).clean(),
        "2024,03,05,,01250\n2024,03,06,x,00990\n"
    );
}

#[test]
fn a_table_that_carries_its_description_needs_no_option() {
    let rule = "-".repeat(40);
    let table = format!(
        "Title: Stars\nByte-by-byte Description of file: t.txt\n{rule}\n   Bytes Format Units Label Explanations\n{rule}\n   1-  2 I2     ---   Seq   Number\n   3-  6 F4.1   mag   Vmag  Magnitude (1)\n{rule}\nNote (1): Rough.\n{rule}\n 110.5\n12 9.0\n"
    );
    assert_eq!(support::gutter(table, &["-q"]).clean(), "Seq,Vmag\n1,10.5\n12,9.0\n");
}
