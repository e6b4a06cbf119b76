//! Groups, totals, records of several lines and record types, as options and layouts give them.

mod support;
use support::{Folder, asset, gutter};

const DEPOTS: [&str; 6] =
    ["--group", "^Depot: (?<Depot>.*)", "--group", "^ Aisle: (?<Aisle>.*)", "--total", "(?i)total"];

fn with_layout(text: &str, layout: &str) -> support::Run {
    let folder = Folder::with("in.txt", text);
    folder.write("l.toml", format!("version = 2\n{layout}"));
    folder.gutter(&["in.txt", "--layout", "l.toml"])
}

#[test]
fn headings_become_leading_columns_and_totals_are_checked() {
    let run = gutter(asset("depots.txt"), &DEPOTS);
    assert!(run.out.starts_with("Depot,Aisle,Item,Count,Value\nNorth,A1,bow saw,12,130.50\n"), "{}", run.out);
    assert!(run.out.ends_with("Moor,B4,sieve,1,7.25\n") && run.out.lines().count() == 13, "{}", run.out);
    assert!(
        run.said.contains("9 totals") && run.said.contains("all add up") && !run.said.contains("warning"),
        "{}",
        run.said
    );
}

#[test]
fn a_total_that_differs_is_named_with_its_figure_and_the_sum() {
    let run = gutter(asset("depots.txt").replacen("191.70", "291.70", 1), &DEPOTS);
    run.assert_said(0, "the total is 291.70, but its rows add up to 191.70");
    assert!(run.said.contains("8 add up") && run.out.lines().count() == 13, "{}", run.said);
}

#[test]
fn totals_take_signs_counts_and_shares() {
    let text =
        "a      10.00-   25%\nb      (5.25)   75%\nc   1,020.00    10%\nSum 1,004.75    37%\nSum of 3 rows\n";
    let run = gutter(text, &["--all-lines", "--cuts", "2,14", "--total", "^Sum"]);
    assert_eq!(run.said, "note: left out 2 totals (lines 4-5): all add up\n");
}

#[test]
fn an_outer_heading_clears_the_inner_ones_unless_a_page_repeats_it() {
    let text = "A: x\nB: 1\nr\nA: x\ns\nA: y\nt\n";
    let run = gutter(text, &["--all-lines", "--group", "^A: (.*)", "--group", "^B: (.*)"]);
    assert_eq!(run.clean(), "x,1,r\nx,1,s\ny,,t\n");
}

#[test]
fn keys_fill_down_but_a_cell_that_is_really_blank_stays_so() {
    let layout = "[lines]\nall = true\n[split]\ncuts = [2, 6]\n[records]\nkeys = [1, 2]\n";
    assert_eq!(
        with_layout("1 Ann x\n      y\n2     z\n      w\n", layout).clean(),
        "1,Ann,x\n1,Ann,y\n2,,z\n2,,w\n"
    );
}

#[test]
fn a_key_on_the_total_fills_up() {
    let layout =
        "[lines]\nall = true\n[split]\ncuts = [2]\n[records]\ntotals = ['\\*']\nkeys_in_total = [1]\n";
    let run = with_layout("   1\n   2\nN  3 *\n   4\nS  4 *\n   5\n", layout);
    assert_eq!(run.out, "N,1\nN,2\nS,4\n,5\n");
    run.assert_said(0, "warning: line 6: no total follows");
}

#[test]
fn each_line_of_a_record_has_its_own_cuts() {
    let options = ["--all-lines", "--record-lines", "2", "--cuts", "3,7/2"];
    assert_eq!(
        gutter("001ASH 12\nNOOslo\n002ELM  7\nSEKiruna\n", &options).clean(),
        "001,ASH,12,NO,Oslo\n002,ELM,7,SE,Kiruna\n"
    );
}

#[test]
fn a_record_that_lacks_a_line_is_flagged_and_shifts_no_other() {
    let options = ["--all-lines", "--record-lines", "2", "--cuts", "3,7/2"];
    let run =
        gutter("001ASH 12\nNOOslo\n002ELM  7\n003OAK 31\nSEUmea\nDKVejle\n005FIR 10\nFIOulu\n", &options);
    assert_eq!(
        run.out,
        "001,ASH,12,NO,Oslo\n002,ELM,7,,\n003,OAK,31,SE,Umea\n,,,DK,Vejle\n005,FIR,10,FI,Oulu\n"
    );
    run.assert_said(0, "warning: lines 3, 6: ");
}

#[test]
fn an_unknown_key_is_flagged_and_its_text_kept() {
    let layout =
        "[lines]\nall = true\nwrap = 'pairs'\n[split]\nseparators = [':']\n[records]\nlabels = ['a', 'b']\n";
    let run = with_layout("a: 1\nb: x\n   y\n\nb: 2\nc: 3\n", layout);
    assert_eq!(run.out, "a,b\n1,x y\n,2 c: 3\n");
    run.assert_said(0, "warning: line 6: ");
}

#[test]
fn a_type_gets_its_parents_fields_and_an_unknown_code_is_flagged() {
    let types = "[[records.types]]\ncode = 'H'\nsplit = { cuts = [1] }\n[[records.types]]\ncode = 'D'\nsplit = { cuts = [1, 4] }\n";
    let layout = format!(
        "[lines]\nall = true\n[split]\ncuts = [1]\n[records]\ntype_at = [1, 1]\ntype = ['H', 'D']\n{types}"
    );
    let run = with_layout("H70\nDsaw1\nX\nH71\nDawl2\n", &layout);
    assert_eq!(run.out, "H,70,D,saw,1\nH,71,D,awl,2\n");
    run.assert_said(0, "warning: line 3: the code \"X\"");
}
