//! Options and their literal output.

mod support;
use support::{Folder, TOOLS, TOOLS_CSV, asset, gutter};

const R14_EDGES: &str = "0,8,17,21,26,30,43,56,59,63,67,72,76,89,102,105,109,113,118,122,135,148,151,155,159,164,168,181,194,197,201,217,233,249,265";

#[test]
fn a_clean_table_needs_no_options_and_says_nothing() {
    assert_eq!(gutter(TOOLS, &[]).clean(), TOOLS_CSV);
}

#[test]
fn one_oximeter_record_gives_34_cells_and_a_blanked_field_moves_nothing() {
    let line = asset("oximeter.R14").lines().next().unwrap().to_owned() + "\n";
    let expected = line.split_whitespace().collect::<Vec<_>>().join(",") + "\n";
    assert_eq!(expected.split(',').count(), 34);
    assert_eq!(gutter(&line, &[]).clean(), expected);
    assert_eq!(gutter(&line, &["--cuts", R14_EDGES]).clean(), expected);
    assert_eq!(
        gutter(line.replace("-2.9254", "       "), &["--cuts", R14_EDGES]).clean(),
        expected.replace("-2.9254", "")
    );
}

#[test]
fn cuts_and_widths_count_display_cells_and_the_last_column_runs_on() {
    assert_eq!(gutter("東京12 and more\n", &["--widths", "4,2,1"]).clean(), "東京,12,and more\n");
    assert_eq!(gutter("東京12\n", &["--cuts", "2", "--unit", "chars"]).clean(), "東京,12\n");
    assert_eq!(gutter("é1\n", &["--cuts", "2", "--unit", "bytes"]).clean(), "é,1\n");
}

#[test]
fn line_options_choose_the_rows() {
    let cases: [(&[&str], &str); 6] = [
        (&["--skip", "2"], "mallet,10,2019-11-30\n\"clamp, G\",007,NA\n"),
        (&["--skip-last", "2"], "tool,shelf,bought\nhand saw,2,2021-04-09\n"),
        (&["--drop", "^m", "--drop", "^c"], "tool,shelf,bought\nhand saw,2,2021-04-09\n"),
        (&["--leave-out", "2,3"], "tool,shelf,bought\n\"clamp, G\",007,NA\n"),
        (
            &["--no-header", "--names", "a,,c", "--skip-last", "2"],
            "a,column2,c\ntool,shelf,bought\nhand saw,2,2021-04-09\n",
        ),
        (&["--skip", "1", "--header", "--select", "hand saw"], "hand saw\nmallet\n\"clamp, G\"\n"),
    ];
    for (options, expected) in cases {
        assert_eq!(gutter(TOOLS, options).clean(), expected, "{options:?}");
    }
    assert!(gutter(asset("orders.dat"), &["--keep", "^D"]).clean().starts_with("D01001,hand saw,"));
    assert_eq!(
        gutter("Title\n\n-- ---\nab cde\n", &["--all-lines", "--cuts", "5"]).out,
        "Title,\n-- --,-\nab cd,e\n"
    );
}

#[test]
fn separators_split_as_specified() {
    let cases: [(&str, &[&str], &str); 10] = [
        (" two words ", &["--whitespace"], "two,words"),
        (" two words ", &["--separator-regex", r"\s+"], ",two,words,"),
        ("Soup is good food", &["--separator", "o"], "S,up is g,,d f,,d"),
        ("Soup is good food", &["--separator", "o", "--omit-empty"], "S,up is g,d f,d"),
        ("Soup is good food", &["--separator-regex", "o+"], "S,up is g,d f,d"),
        ("abc", &["--separator-regex", "x*", "--omit-empty"], "a,b,c"),
        ("axbc", &["--separator-regex", "x*"], ",a,b,c,"),
        (
            "data item,other data, item",
            &["--separator", " ", "--separator", ",", "--omit-empty"],
            "data,item,other,data,item",
        ),
        (r#"a "b c" d\ e "f\"g""#, &["--whitespace", "--unquote"], r#"a,b c,d e,"f""g""#),
        ("k=v=w", &["--separator", "=", "--max-fields", "2"], "k,v=w"),
    ];
    for (line, options, expected) in cases {
        assert_eq!(
            gutter(format!("{line}\n"), &[&["--all-lines", "--no-trim"], options].concat()).clean(),
            format!("{expected}\n"),
            "{options:?}"
        );
    }
}

#[test]
fn an_unclosed_quote_is_flagged_and_loses_nothing() {
    let run = gutter("a \"b c\n", &["--whitespace", "--unquote"]);
    run.assert_said(0, "warning: line 1: a quote is unclosed");
    assert_eq!(run.out, "a,\"\"\"b c\"\n");
}

#[test]
fn real_csv_and_tsv_are_recognised() {
    let csv = "id,note\n1,\"two\n\nlines, \"\"quoted\"\"\"\n2,plain\n";
    assert_eq!(gutter(csv, &[]).clean(), csv);
    assert_eq!(gutter("a\tb c\tn\nx y\t\t1\nz\tw\t22\n", &[]).clean(), "a,b c,n\nx y,,1\nz,w,22\n");
    assert_eq!(gutter("a;n\nx;1,5\ny;2,25\n", &[]).clean(), "a,n\nx,\"1,5\"\ny,\"2,25\"\n");
}

#[test]
fn output_is_rectangular_and_extra_text_is_kept_and_flagged() {
    let run = gutter("a:b:c\n1:2:3\n4:5\n6:7:8:9\n1:1:1\n", &["--separator", ":"]);
    run.assert_said(0, "warning: line 4: there is more than the last column should hold");
    assert_eq!(run.out, "a,b,c\n1,2,3\n4,5,\n6,7,8:9\n1,1,1\n");
}

#[test]
fn settings_files_give_sections_that_do_not_leak() {
    let ini = "; top\n[CustomTableProfile0]\nprofilename=no\n[customtableprofile1]\nnote=[other]\nprofilename = A=1\n;profilename=no\n[other]\nprofilename=no\n";
    let run = gutter(ini, &["-q", "--where", "section:^customtableprofile", "--where", "key:^profilename$"]);
    assert_eq!(run.clean(), "section,key,value\ncustomtableprofile1,profilename,A=1\n");
}

#[test]
fn column_operations_apply_in_order() {
    let log = "08.11.10 14:57:17 - 12 a/b\n         14:57:22   13 c/d\n";
    let run =
        |options: &[&str]| gutter(log, &[&["--cuts", "8,17,19,22", "--no-header"], options].concat()).clean();
    assert_eq!(run(&["--join", "1-2", "--join", "3-4:"]), "08.11.10 14:57:17,-12,a/b\n14:57:22,13,c/d\n");
    assert_eq!(
        run(&["--names", "day,time", "--fill-down", "day", "--where", "time:22$", "--select", "4,day-time"]),
        "column4,day,time\n13,08.11.10,14:57:22\n"
    );
    assert_eq!(run(&["--split-column", "5:/", "--exclude", "1-4"]), "a,b\nc,d\n");
}

#[test]
fn writing_options_shape_the_text() {
    let run = |options: &[&str]| gutter("007|1.5|a \"b\"|\n", &[&["--separator", "|"], options].concat());
    assert_eq!(run(&["--quote", "non-numeric"]).clean(), "\"007\",1.5,\"a \"\"b\"\"\",\"\"\n");
    assert_eq!(
        run(&["--escape", "backslash", "-d", ";", "--crlf", "--bom"]).clean(),
        "\u{feff}007;1.5;\"a \\\"b\\\"\";\r\n"
    );
    assert_eq!(run(&["--template", "%2$7s|%1$d"]).clean(), "    1.5|7\n");
    run(&["--quote", "never"]).assert_said(1, "error: line 1: the cell");
    run(&["--template", "%3$d"]).assert_said(0, "warning: line 1:");
}

#[test]
fn other_formats_keep_text_as_text() {
    let table = "id,id,big,note\n1.50,007,123456789012345678,a|*b*\n,8,1,<i>\n";
    assert_eq!(
        gutter(table, &["--to", "jsonl"]).clean(),
        "{\"id\":1.50,\"id_2\":\"007\",\"big\":\"123456789012345678\",\"note\":\"a|*b*\"}\n{\"id\":null,\"id_2\":\"8\",\"big\":\"1\",\"note\":\"<i>\"}\n"
    );
    assert_eq!(
        gutter(table, &["--to", "markdown", "--select", "4"]).clean(),
        "| note |\n| --- |\n| a\\|\\*b\\* |\n| \\<i\\> |\n"
    );
    let folder = Folder::with("in.txt", TOOLS);
    folder.gutter(&["in.txt", "-o", "out.tsv"]).clean();
    assert!(folder.read("out.tsv").ends_with("clamp, G\t007\tNA\n"));
    folder.gutter(&["in.txt", "-o", "out.xlsx"]).clean();
    assert!(std::fs::read(folder.path("out.xlsx")).unwrap().starts_with(b"PK"));
}

#[test]
fn too_many_rows_for_a_sheet_is_an_error() {
    let folder = Folder::with("in.txt", "1\n".repeat(1_048_577));
    folder
        .gutter(&["in.txt", "--all-lines", "--cuts", "0", "--skip", "0", "-o", "out.xlsx"])
        .assert_said(1, "1,048,577 rows do not fit");
    assert_eq!(folder.names(), ["in.txt"]);
}

#[test]
fn formulas_bring_a_warning_and_spreadsheet_defuses_them() {
    let table = "=a       n\n=SUM(A1) -2.5\n--all    -\n";
    let run = gutter(table, &["--cuts", "9", "--header"]);
    run.assert_said(0, "--spreadsheet");
    assert_eq!(run.out, "=a,n\n=SUM(A1),-2.5\n--all,-\n");
    assert_eq!(
        gutter(table, &["--cuts", "9", "--header", "--spreadsheet"]).clean(),
        "\u{feff}'=a,n\r\n'=SUM(A1),-2.5\r\n'--all,-\r\n"
    );
}

#[test]
fn notes_warnings_and_statuses() {
    let folder = Folder::with(
        "in.txt",
        "Stock list for the month\n\nname   size\nsaw      12\nawl       3\nnut      40\nbolt    100\n",
    );
    folder.gutter(&["in.txt", "--strict"]).assert_said(0, "note: left out 1 line of text (line 1)");
    folder.gutter(&["in.txt", "-q"]).clean();
    folder
        .gutter(&["in.txt", "--cuts", "9", "-q", "--strict", "--rejects", "rejects.csv"])
        .assert_said(3, "warning: line 7: the boundary at 9 cuts \"100\"");
    assert_eq!(
        folder.read("rejects.csv"),
        "line,reason,text\n1,title or other text above the table,Stock list for the month\n2,blank line,\n7,\"the boundary at 9 cuts \"\"100\"\"\",bolt    100\n"
    );
}

#[test]
fn wrong_usage_is_status_2_before_any_output() {
    let cases: [&[&str]; 12] = [
        &["--cuts", "9,3"],
        &["--cuts", "x"],
        &["--cuts", "99999999999"],
        &["--widths", "0"],
        &["--cuts", "3", "--whitespace"],
        &["--keep", "("],
        &["--select", "nope"],
        &["--names", "a,b,c,d"],
        &["--template", "%4$s"],
        &["--template", "%0$s"],
        &["--table", "2"],
        &["--encoding", "x"],
    ];
    for options in cases {
        let run = gutter(TOOLS, options);
        run.assert_said(2, "error: ");
        assert_eq!(run.out, "");
    }
}

#[test]
fn a_closed_pipe_is_a_quiet_success() {
    assert_eq!(
        Folder::new().shell("yes 'abc  123' | gutter | head -n 1; exit ${PIPESTATUS[1]}").clean(),
        "abc,123\n"
    );
}

#[test]
fn describe_profiles_each_column() {
    let text = gutter(asset("gauges.txt"), &["--describe", "-q"]).clean();
    assert!(
        text.contains("column 5: Flow\n  kind      decimal, right-aligned")
            && text.contains("missing?  -9999 (1)"),
        "{text}"
    );
    let json = gutter("n\n001\n2\n", &["--describe", "--to", "jsonl"]).out;
    let column: serde_json::Value = serde_json::from_str(json.lines().nth(1).unwrap()).unwrap();
    assert_eq!([&column["kind"], &column["sum"], &column["min"]], ["integer", "3", "001"]);
}

#[test]
fn help_ends_with_examples_and_the_manual_prints() {
    assert!(gutter("", &["--help"]).clean().trim_end().ends_with("gutter --describe unknown.dat"));
    assert!(gutter("", &["--man"]).clean().contains(".TH gutter"));
    assert!(gutter("", &["--completions", "bash"]).clean().contains("--separator-regex"));
}

#[test]
fn flags_of_one_character_may_touch_without_a_warning() {
    let flags = " 12T \n 13 I\n 14  \n 15TI\n 16T \n 17 I\n".replace('\n', "0\n");
    let cells = gutter(flags, &["--no-header", "--cuts", "3,4,5"]).clean();
    assert_eq!(cells.lines().nth(3), Some("15,T,I,0"));
}
