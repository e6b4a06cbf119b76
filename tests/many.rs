//! Several files in, and a file for each record type out.

mod support;

use support::Folder;

fn meters() -> Folder {
    let folder = Folder::with(
        "a.txt",
        "Meter     Reading  Status\nM-01       1044.2  ok\nM-02         87.0  low battery\n",
    );
    folder.write("b.txt", "Meter  Reading  Status\nM-03       2.5  new\nM-04      93.4  ok\n");
    folder
}

const METERS: &str =
    "Meter,Reading,Status\nM-01,1044.2,ok\nM-02,87.0,low battery\nM-03,2.5,new\nM-04,93.4,ok\n";

#[test]
fn files_of_different_widths_make_one_table() {
    let folder = meters();
    assert_eq!(folder.gutter(&["a.txt", "b.txt"]).clean(), METERS);
    let named =
        folder.shell("gutter a.txt - --file-column from --select 2 --to jsonl < <(cat b.txt)").clean();
    assert_eq!(named.lines().nth(2), Some(r#"{"from":"standard input","Reading":2.5}"#));
}

#[test]
fn a_file_with_other_columns_is_named_and_left_out() {
    let folder = meters();
    folder.write("renamed.txt", "Meter  Voltage  Status\nM-05       2.5  new\nM-06      93.4  ok\n");
    folder.write("short.txt", "M-05       2.5\nM-06      93.4\n");
    folder.write("swapped.txt", "M-05  new    2.5\nM-06  ok    93.4\n");
    let run = folder.gutter(&["a.txt", "renamed.txt", "short.txt", "swapped.txt", "b.txt", "--strict"]);
    assert_eq!(run.out, METERS);
    run.assert_said(3, "warning: renamed.txt: left out, since its column 2 has the heading \"Voltage\"");
    run.assert_said(3, "warning: short.txt: left out, since it has 2 columns");
    run.assert_said(3, "warning: swapped.txt: left out, since its column 2 has words");
}

#[test]
fn empty_files_add_nothing_wherever_they_stand() {
    let folder = meters();
    folder.write("empty.txt", "");
    folder.write("headings.txt", "Meter     Reading  Status\n");
    let run = folder.gutter(&["empty.txt", "a.txt", "empty.txt", "headings.txt", "b.txt", "--strict"]);
    assert_eq!(run.out, METERS);
    run.assert_said(0, "note: empty.txt: the file is empty");
}

#[test]
fn messages_and_rejects_name_file_and_line() {
    let folder = meters();
    folder.write("c.txt", "Meter  Reading  Status\nM-05       2.5  =1+A1\nM-06      93.4  ok\n");
    folder.gutter(&["a.txt", "c.txt", "--rejects", "r.csv"]).assert_said(0, "warning: c.txt: line 2: ");
    assert!(folder.read("r.csv").starts_with("file,line,reason,text\nc.txt,2,"));
}

#[test]
fn values_and_types_are_decided_from_all_files() {
    let folder = Folder::with("a.txt", "Day         Code\n01/02/2025  12\n03/02/2025  14\n");
    folder.write("b.txt", "Day         Code\n25/02/2025  007\n26/02/2025  15\n");
    let out = folder.gutter(&["a.txt", "b.txt", "--clean", "--to", "jsonl"]).out;
    assert_eq!(out.lines().next(), Some(r#"{"Day":"2025-02-01","Code":"12"}"#));
}

#[test]
fn a_missing_file_leaves_the_output_untouched_and_no_input_is_replaced() {
    let folder = meters();
    folder.write("out.csv", "before");
    folder.gutter(&["a.txt", "gone.txt", "-o", "out.csv"]).assert_said(1, "cannot open gone.txt");
    assert_eq!(
        (folder.read("out.csv"), folder.gutter(&["a.txt", "gone.txt"]).out),
        ("before".into(), "".into())
    );
    let before = folder.read("b.txt");
    for option in ["-o", "--rejects", "--save-layout"] {
        folder.gutter(&["a.txt", "b.txt", option, "./b.txt"]).assert_said(1, "is an input");
    }
    assert_eq!(folder.read("b.txt"), before);
}

#[test]
fn more_files_than_may_be_open_come_in_order() {
    let (folder, mut expected) = (Folder::new(), String::new());
    for number in 100..200 {
        folder.write(&format!("{number}.txt"), format!("x  {number}\n"));
        expected += &format!("{number}.txt,x,{number}\n");
    }
    assert_eq!(
        folder.shell("ulimit -n 40; gutter *.txt --all-lines --cuts 2 --file-column f").clean(),
        expected
    );
}

const ORDERS: &str = "H  7001  Alder\nD  saw    1,100.50\n/  note\nD  awl        3.00\nH  7002  Brack\n";

fn orders() -> Folder {
    let folder = Folder::with("in.txt", ORDERS);
    let of_type = |(code, cuts)| format!("[[records.types]]\ncode = '{code}'\nsplit = {{ cuts = {cuts} }}\n");
    let types = [("H", "[2, 8]"), ("D", "[2, 8]"), ("/", "[2]")].map(of_type).concat();
    folder.write(
        "types.toml",
        format!("version = 2\n[lines]\nall = true\n[records]\ntype_at = [1, 1]\n{types}"),
    );
    folder
}

#[test]
fn each_type_of_a_pipe_gets_a_file_and_each_finding_comes_once() {
    let folder = orders();
    let run = folder.shell("(cat in.txt; echo 'X  odd') | gutter --layout types.toml --clean -o 'out-{type}.csv' --rejects r.csv");
    assert_eq!(run.said.matches("line 6").count(), 1, "{}", run.said);
    run.assert_said(0, "note: type D: column 3: number");
    assert_eq!(folder.read("out-H.csv"), "H,7001,Alder\nH,7002,Brack\n");
    assert_eq!(folder.read("out-D.csv"), "D,saw,1100.50\nD,awl,3.00\n");
    assert_eq!(folder.read("out-_.csv"), "/,note\n");
    assert_eq!(folder.read("r.csv").lines().count(), 2);
}

#[test]
fn each_type_gets_a_sheet() {
    let folder = orders();
    folder.gutter(&["in.txt", "in.txt", "--layout", "types.toml", "-o", "out.xlsx"]).clean();
    let book = folder.unzipped("out.xlsx", "xl/workbook.xml");
    assert!(["H", "D", "_"].iter().all(|name| book.contains(&format!("<sheet name=\"{name}\""))), "{book}");
    assert_eq!(folder.unzipped("out.xlsx", "xl/worksheets/sheet2.xml").matches("<t>awl</t>").count(), 2);
}

#[test]
fn a_failure_in_one_type_leaves_all_files_untouched() {
    let folder = orders();
    folder.write("H.csv", "before");
    let run = folder.gutter(&["in.txt", "--layout", "types.toml", "--quote", "never", "-o", "{type}.csv"]);
    run.assert_said(1, "line 2");
    assert_eq!(
        (folder.names(), folder.read("H.csv")),
        (["H.csv", "in.txt", "types.toml"].map(String::from).into(), "before".into())
    );
}

#[test]
fn several_types_do_not_share_one_table() {
    let run = orders().gutter(&["in.txt", "--layout", "types.toml"]);
    run.assert_said(2, "the record types are \"H\", \"D\", \"/\"; choose one with --type, or write them all");
}
