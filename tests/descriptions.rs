//! Published descriptions, from the file to the table. The forms of each language are unit tests.

mod support;

use support::{Folder, Run};

const TREES: &str = "0001Ash 12\n0002Elm  7\n";
const TREES_CSV: &str = "id,tree,age\n0001,Ash,12\n0002,Elm,7\n";
const TABLE: &str =
    "# Columns  Name  Type\n#  1-4     id    integer\n#  5-8     tree  text\n#  9-10    age   integer\n";

fn described(description: &str, data: &str) -> Run {
    let folder = Folder::with("trees.dat", data);
    folder.write("description", description);
    folder.gutter(&["trees.dat", "--layout", "description"])
}

#[test]
fn a_tab_is_one_position_unless_the_program_expands_it() {
    assert_eq!(described("input a $ 1-3 b $ 4-5;", "x\tyzz\n").clean(), "a,b\nx\ty,zz\n");
    assert_eq!(described("infile f expandtabs; input a $ 1-8 b $ 9-10;", "x\tzz\n").clean(), "a,b\nx,zz\n");
}

#[test]
fn a_record_length_comes_from_the_description() {
    let program = "infile f recfm=f lrecl=10; input id 1-4 tree $ 5-8 age 9-10;";
    assert_eq!(described(program, &TREES.replace('\n', "")).clean(), TREES_CSV);
}

#[test]
fn a_table_says_which_lines_it_used_and_is_checked_against_the_data() {
    let readme = format!("Trees\n\n{TABLE}\nAges of 90-99 are estimates.\n");
    let run = described(&readme, TREES);
    assert_eq!(run.out, TREES_CSV);
    run.assert_said(0, "note: the names and positions of 3 fields are from lines 4-6");
    described(&readme, "Ash 0001 x\nElm 0002 y\n")
        .assert_said(0, "warning: the description's fields do not fit the data: id");
}

#[test]
fn looking_at_the_data_takes_nothing_from_a_pipe() {
    let folder = Folder::with("trees.dat", TREES);
    folder.write("readme", TABLE);
    assert_eq!(folder.shell("gutter -q --layout readme <(cat trees.dat)").clean(), TREES_CSV);
}

#[test]
fn a_description_may_stand_in_the_file_of_its_data() {
    let files = [
        format!("{TABLE}#\n# Counted in 2019.\nid  treeage\n{TREES}"),
        format!("data t;\ninput id 1-4 tree $ 5-8 age 9-10;\ndatalines;\n{TREES};\nrun;\n"),
        format!("DATA LIST /id 1-4 tree 5-8 (A) age 9-10.\nBEGIN DATA\n{TREES}END DATA.\n"),
        format!("dictionary {{\nid %4f\nstr4 tree %4s\nage %2f\n}}\n{TREES}"),
    ];
    for file in files {
        assert_eq!(
            Folder::with("all", &file).gutter(&["-q", "all", "--layout", "all"]).clean(),
            TREES_CSV,
            "{file}"
        );
    }
}

#[test]
fn a_readme_with_its_data_after_the_end_needs_no_option() {
    let rule = "-".repeat(40);
    let fields = " 1- 4 I4 --- id Tag\n 5- 8 A4 --- tree Kind\n 9-10 I2 yr age Age\n";
    let readme = format!(
        "Byte-by-byte Description of file: t.dat\n{rule}\n{fields}{rule}\n\nThanks.\n{rule}\n(End)\n{rule}\n"
    );
    assert_eq!(support::gutter(readme + TREES, &["-q"]).clean(), TREES_CSV);
}

#[test]
fn a_schema_may_name_its_delimiter_as_for_excel() {
    assert_eq!(described("sep=;\nname;length\nid;4\ntree;4\nage;2\n", TREES).clean(), TREES_CSV);
}

#[test]
fn a_record_of_several_lines_is_one_row() {
    let descriptions = [
        "input id 1-4 tree $ 5-8 #3 age 1-2;",
        "DATA LIST RECORDS=3 /3 age 1-2 /1 id 1-4 tree 5-8 (A).",
        "dictionary {\nid %4f\nstr4 tree %4s\n_newline(2) age %2f\n}",
    ];
    for description in descriptions {
        assert_eq!(
            described(description, "0001Ash\n\n12\n0002Elm\n\n 7\n").clean(),
            TREES_CSV,
            "{description}"
        );
    }
}

#[test]
fn record_types_bring_their_own_names() {
    let folder = Folder::with("in.dat", "01North\n02Ash12\n02Elm 7\n");
    folder.write(
        "in.sas",
        "input k 1-2 @; if k = 1 then input wood $ 3-7; else if k = 2 then input tree $ 3-5 age 6-7;",
    );
    let typed = |types| folder.gutter(&["-q", "in.dat", "--layout", "in.sas", "--type", types]).clean();
    folder.gutter(&["in.dat", "--layout", "in.sas"]).assert_said(2, r#"the record types are "01", "02""#);
    assert_eq!(typed("02"), "k,tree,age\n02,Ash,12\n02,Elm,7\n");
    assert_eq!(typed("01,02"), "k,wood,k,tree,age\n01,North,02,Ash,12\n01,North,02,Elm,7\n");
}

#[test]
fn a_description_is_decoded_as_data_is() {
    let folder = Folder::with("trees.dat", TREES);
    folder.write(
        "s.csv",
        encoding_rs::WINDOWS_1251.encode("name,length\nномер,4\nпорода дерева,4\nвозраст,2\n").0,
    );
    assert!(folder.gutter(&["trees.dat", "--layout", "s.csv"]).clean().starts_with("номер,порода дерева,"));
}
