//! Print files and terminal captures give the table that a clean file does.

mod support;

use std::io::Write;
use support::{Folder, TOOLS, TOOLS_CSV, gutter};

const LEDGER: &str = "\
1LEDGER               PAGE 1
0ACCT   NAME        BALANCE
+____   ____        _______
04711   Ann Lee       10.00
 4712   Bob Ray      200.00
1LEDGER               PAGE 2
0ACCT   NAME        BALANCE
+____   ____        _______
04720   Di Fox        44.00
+4720   Di Fox
 4721   Ed Gum         5.00
";
const LEDGER_CSV: &str =
    "ACCT,NAME,BALANCE\n4711,Ann Lee,10.00\n4712,Bob Ray,200.00\n4720,Di Fox,44.00\n4721,Ed Gum,5.00\n";

/// Letters, digits and blanks in code page 037.
fn ebcdic(text: &str) -> Vec<u8> {
    let code = |byte: u8| match byte.to_ascii_lowercase() {
        digit @ b'0'..=b'9' => 0xf0 + (digit - b'0'),
        letter @ b'a'..=b'z' => {
            let index = letter - b'a';
            0x81 + index + 7 * u8::from(index > 8) + 8 * u8::from(index > 17) + 0x40 * u8::from(byte < b'a')
        }
        b'\n' => 0x25,
        _ => 0x40,
    };
    text.bytes().map(code).collect()
}

#[test]
fn carriage_control_is_followed_with_a_note_and_can_be_refused() {
    let run = gutter(LEDGER, &[]);
    assert_eq!(run.out, LEDGER_CSV);
    run.assert_said(0, "note: the first position is read as carriage control");
    assert!(gutter(LEDGER, &["--carriage-control", "none"]).out.contains("04711"));
    assert_eq!(gutter("0a  1\n b  2\n", &["--carriage-control", "asa", "--no-header"]).clean(), "a,1\nb,2\n");
}

#[test]
fn carriage_control_is_found_in_records_without_line_ends() {
    let records: String = LEDGER.lines().map(|line| format!("{line:33}")).collect();
    assert_eq!(gutter(records, &["-q", "--record-length", "33"]).clean(), LEDGER_CSV);
}

#[test]
fn a_layout_that_took_carriage_control_for_text_still_does() {
    let folder = Folder::with("in.txt", LEDGER);
    let before = folder.gutter(&["in.txt", "--carriage-control", "none", "--save-layout", "l.toml"]).out;
    let first_version = folder
        .read("l.toml")
        .replace("carriage_control = \"none\"", "")
        .replace("version = 2", "version = 1");
    folder.write("l.toml", first_version);
    assert_eq!(folder.gutter(&["in.txt", "--layout", "l.toml"]).out, before);
}

#[test]
fn codes_for_printers_and_terminals_leave_no_trace() {
    let mallet = "mallet       10  2019-11-30";
    let captures = [
        TOOLS.replace("tool", "t\x08to\x08o_\x08o_\x08l"),
        TOOLS.replace("tool", "\x1bE\x1b&l1O\x1b(s16.67Htool"),
        TOOLS.replace("tool", "\x1b]0;title\x07\x1b[H\x1b[2Jtool"),
        TOOLS.replace("mallet       ", "\x1b[1mmallet\x1b[m\x0f\x1b[7C"),
        TOOLS.replace(mallet, &format!("{mallet}\r{mallet}")),
        TOOLS.replace(mallet, &format!("{mallet}\r______")).replace('\n', "\r\n"),
        TOOLS.replace(mallet, &format!("50% done\r\x1b[K{mallet}")),
        TOOLS.replace("\nmallet", "\x0cmallet"),
        TOOLS.replace('\n', "\u{85}"),
        TOOLS.replace("\nmallet", "\u{85}mallet"),
        TOOLS.replace("\nmallet", "\rmallet"),
    ];
    for capture in captures {
        assert_eq!(gutter(&capture, &["-q"]).clean(), TOOLS_CSV, "{capture:?}");
    }
    let in_latin_1: Vec<u8> = TOOLS.bytes().map(|byte| if byte == b'\n' { 0x85 } else { byte }).collect();
    assert_eq!(gutter(in_latin_1, &["-q"]).clean(), TOOLS_CSV);
}

#[test]
fn equal_rows_that_end_in_cr_are_two_rows() {
    assert_eq!(gutter("a  1\ra  1\r", &["--no-header"]).clean(), "a,1\na,1\n");
}

#[test]
fn a_garbled_ellipsis_ends_no_line() {
    assert_eq!(
        gutter(TOOLS.replace("hand saw", "hand\u{85}saw"), &["--unit", "chars"]).out,
        TOOLS_CSV.replace("hand saw", "hand\u{85}saw")
    );
}

#[test]
fn codes_are_followed_across_the_blocks_of_a_large_file() {
    let rows = |ending: &str| (0..30_000).map(|n| format!("{n:5}  x{n}\r{n:5}{ending}")).collect::<String>();
    let expected: String = (0..30_000).map(|n| format!("{n},x{n}\n")).collect();
    for ending in ["\n", "\u{85}"] {
        assert!(gutter(rows(ending), &["-q", "--no-header"]).clean() == expected, "{ending:?}");
    }
}

#[test]
fn sound_ebcdic_raises_no_warning() {
    let run = gutter(ebcdic("Name     Town\nBob Ray  Bodo\nDi Fox   Oslo\n"), &["--strict", "--header"]);
    assert_eq!((run.out.as_str(), run.status), ("Name,Town\nBob Ray,Bodo\nDi Fox,Oslo\n", 0), "{}", run.said);
}

#[test]
fn the_mark_gives_the_byte_order_of_utf_32() {
    let bytes: Vec<u8> =
        "\u{feff}".chars().chain(TOOLS.chars()).flat_map(|c| (c as u32).to_be_bytes()).collect();
    assert_eq!(gutter(bytes, &["--encoding", "utf-32"]).clean(), TOOLS_CSV);
}

#[test]
fn gzip_may_end_in_zeros_but_not_in_anything_else() {
    let member = |text: &str| {
        let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        packer.write_all(text.as_bytes()).unwrap();
        packer.finish().unwrap()
    };
    let packed = [member(&TOOLS[..40]), member(&TOOLS[40..]), vec![0; 100_000]].concat();
    assert_eq!(gutter(&packed, &[]).clean(), TOOLS_CSV);
    gutter([packed, b"more text".to_vec()].concat(), &[]).assert_said(1, "gzip data is damaged");
}

#[test]
fn a_code_that_shows_only_deep_in_a_large_file_gives_a_warning_and_a_way_out() {
    let rows: String = (0..100_000).map(|n| format!("{n:6}  x\n")).collect();
    let expected: String = (0..100_000).map(|n| format!("{n},x\n")).collect();
    for joint in ["\x0c", "\u{85}", "\r  8000  x\n"] {
        let folder = Folder::with("in.txt", rows.replace("  8000  x\n", &format!("  8000  x{joint}")));
        folder.gutter(&["in.txt", "--no-header"]).assert_said(0, "--carriage-control inline");
        let run = folder.gutter(&["in.txt", "--no-header", "--carriage-control", "inline", "-q"]);
        assert!(run.clean() == expected, "{joint:?}");
    }
}
