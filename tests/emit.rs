//! Code for other tools. `tests/peers/run` runs it in them.

mod support;

use support::{Folder, TOOLS, asset};

#[test]
fn emitted_code_says_what_it_cannot_express() {
    let folder = Folder::with("in.txt", TOOLS);
    assert_eq!(
        folder.gutter(&["in.txt", "--cuts", "9,17", "--emit", "csvkit", "-q"]).clean(),
        "column,start,length\ntool,0,9\nshelf,9,8\nbought,17,1000\n"
    );
    assert!(
        folder
            .gutter(&["in.txt", "--names", "it's \"x\"", "--emit", "duckdb"])
            .clean()
            .contains("AS \"it's \"\"x\"\"\"")
    );
    folder
        .gutter(&["in.txt", "--fill-down", "1", "--emit", "polars"])
        .assert_said(1, "cannot express --fill-down");
    folder.write("gauges.txt", asset("gauges.txt"));
    let run = folder.gutter(&["gauges.txt", "--emit", "pandas"]);
    run.assert_said(0, "warning: pandas cannot express overflow repair: its table differs from gutter's in 1 line, the first being line 11");
    assert!(run.out.starts_with("# warning: pandas cannot express overflow repair"));
    folder.write("wide.txt", "東京都 1\nabcdef 2\n");
    folder
        .gutter(&["wide.txt", "--cuts", "6", "--emit", "readr"])
        .assert_said(0, "cannot express positions in display cells");
}

#[test]
fn spark_gets_gutter_itself_where_its_functions_would_differ() {
    let folder = Folder::with("in.txt", TOOLS);
    folder.write("gauges.txt", asset("gauges.txt"));
    assert!(folder.gutter(&["in.txt", "--emit", "spark"]).clean().contains("F.substring"));
    for (options, part) in
        [(&["in.txt", "--fill-down", "1"][..], "--fill-down"), (&["gauges.txt"], "overflow repair")]
    {
        let run = folder.gutter(&[options, &["--strict", "--emit", "spark", "--crlf"]].concat());
        run.assert_said(0, &format!("note: Spark's own functions cannot express {part}"));
        assert!(
            run.out.contains("addFile") && run.out.contains("\"[split]\\n\"") && !run.out.contains("crlf")
        );
    }
}

#[test]
fn a_pattern_is_put_into_the_dialect_or_gives_a_warning() {
    let folder = Folder::with("in.txt", "Åse  1\nAnn  2\n");
    let emitted = |pattern| folder.gutter(&["in.txt", "--all-lines", "--drop", pattern, "--emit", "duckdb"]);
    assert!(emitted(r"^\w\wn").clean().contains(r"\p{L}"));
    emitted(r"\bse").assert_said(0, "warning: duckdb cannot express which lines are left out");
}

#[test]
fn a_character_that_a_codec_lacks_gives_a_warning() {
    let folder = Folder::with("in.txt", b"ab  1\n\xad\xa1   2\n");
    let run =
        folder.gutter(&["in.txt", "--encoding", "euc-jp", "--whitespace", "--all-lines", "--emit", "pandas"]);
    run.assert_said(0, "rare characters of this encoding: its table differs from gutter's in 1 line");
}
