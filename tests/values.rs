//! Values are converted when asked, and only as far as the whole input bears out.

mod support;

use support::{Folder, gutter};

const LEDGER: &str = "\
Account   Date            Amount   Reading
0400      31.12.2024   1,234.50-      12.5
0401      01.01.2025     (12.00)     -9999
0402      15.01.2025     880.25       13.1
";
const CLEANED: &str = "\
Account,Date,Amount,Reading
0400,2024-12-31,-1234.50,12.5
0401,2025-01-01,-12.00,
0402,2025-01-15,880.25,13.1
";

#[test]
fn cleaning_says_what_it_did_to_each_column() {
    let run = gutter(LEDGER, &["--clean", "--strict"]);
    assert_eq!(run.out, CLEANED);
    run.assert_said(0, "column 3 (Amount): number with grouping, parentheses, trailing minus");
    run.assert_said(0, "column 4 (Reading): 1 cell with \"-9999\" became empty");
    assert!(!run.said.contains("Account"), "{}", run.said);
}

#[test]
fn each_conversion_can_be_asked_for_alone() {
    let options = ["--as", "Date:date=%d.%m.%Y", "--as", "3,4:number", "--missing", "-9999"];
    assert_eq!(gutter(LEDGER, &options).clean(), CLEANED);
    let kept = gutter(LEDGER, &["--clean", "--as", "2-4:text", "--quiet"]).clean();
    assert_eq!(kept, gutter(LEDGER, &[]).out);
}

#[test]
fn the_last_row_of_a_large_input_counts() {
    let text = format!("Day         Sum\n{}", "01/02/2025  1,250\n".repeat(60_000));
    let unsure = gutter(&text, &["--clean"]);
    assert!(unsure.out.ends_with("01/02/2025,\"1,250\"\n"));
    unsure.assert_said(0, "--as 1:date=%d/%m/%Y or --as 1:date=%m/%d/%Y settles it");
    unsure.assert_said(0, "--as 2:number=point or --as 2:number=comma settles it");
    let settled = gutter(text + "01/13/2025  12,750\n02/13/2025  0,125\n", &["--clean"]);
    assert!(settled.out.starts_with("Day,Sum\n2025-01-02,1.250\n"), "{}", settled.said);
}

#[test]
fn a_cell_that_does_not_convert_stays_and_is_named() {
    let text = "Item      Amount\nsaw     1,200.50\nvice     pending\nrasp       12.25\nawl         3.00\nnut         0.10\n";
    let run = gutter(
        text,
        &["--header", "--put-back", "3", "--as", "Amount:number", "--to", "jsonl", "--select", "Amount"],
    );
    assert!(run.out.starts_with("{\"Amount\":1200.50}\n{\"Amount\":\"pending\"}\n{\"Amount\":12.25}\n"));
    run.assert_said(0, "warning: line 3: \"pending\" does not convert");
    assert!(
        gutter(text, &["--header", "--put-back", "3", "--as", "2:number", "--missing", "pending"])
            .clean()
            .contains("vice,\n")
    );
    gutter(text, &["--header", "--put-back", "3", "--as", "Item:date"])
        .assert_said(0, "warning: column 1 (Item) stays as written");
}

#[test]
fn a_saved_layout_does_not_decide_afresh() {
    let folder = Folder::with("may.txt", "Paid        Sum\n25/04/2025  1.250,50\n26/04/2025  3,10\n");
    folder.write("june.txt", "Paid        Sum\n01/06/2025  1.250\n");
    folder.gutter(&["may.txt", "--clean", "--save-layout", "paid.toml"]);
    assert_eq!(folder.gutter(&["june.txt", "--layout", "paid.toml"]).clean(), "Paid,Sum\n2025-06-01,1250\n");
}

#[test]
fn a_description_gives_implied_decimals_only_to_cleaning() {
    let folder = Folder::with("a.sas", "DATA a; INPUT @1 ID $2. @3 PAY 5.2; RUN;");
    folder.write("a.dat", "0100150\n02 12.5\n03    .\n");
    let read = |more: &[&str]| folder.gutter(&[&["a.dat", "--layout", "a.sas"], more].concat()).out;
    assert_eq!(read(&[]), "ID,PAY\n01,00150\n02,12.5\n03,.\n");
    assert!(!folder.gutter(&["a.dat", "--layout", "a.sas", "--clean"]).said.contains("--clean"));
    assert_eq!(read(&["--clean"]), "ID,PAY\n01,1.50\n02,12.5\n03,\n");
}

#[test]
fn filters_see_converted_cells() {
    let run = gutter(LEDGER, &["--clean", "--where", "Amount:^-", "--select", "Date", "--quiet"]);
    assert_eq!(run.clean(), "Date\n2024-12-31\n2025-01-01\n");
}

#[test]
fn json_has_numbers_and_nulls() {
    let out = gutter(LEDGER, &["--clean", "--to", "jsonl"]).out;
    let second = r#"{"Account":"0401","Date":"2025-01-01","Amount":-12.00,"Reading":null}"#;
    assert_eq!(out.lines().nth(1), Some(second));
}

#[test]
fn a_sheet_has_dates_numbers_and_room_for_them() {
    let folder = Folder::with("in.txt", LEDGER);
    folder.gutter(&["in.txt", "--clean", "-o", "out.xlsx"]);
    let sheet = folder.unzipped("out.xlsx", "xl/worksheets/sheet1.xml");
    for part in ["<v>45657</v>", "<v>-1234.5</v>", "<t>0400</t>", "<col min=\"2\" max=\"2\" width=\"12.7"] {
        assert!(sheet.contains(part), "{part} in {sheet}");
    }
}

#[test]
fn a_wrong_conversion_is_wrong_usage() {
    for (option, said) in [
        ("number", "COLUMNS:KIND"),
        ("2:money", "none of number"),
        ("2:date=%d", "no whole date"),
        ("2:implied=many", "number of decimals"),
        ("Price:number", "no column \"Price\""),
    ] {
        gutter(LEDGER, &["--as", option]).assert_said(2, said);
    }
}
