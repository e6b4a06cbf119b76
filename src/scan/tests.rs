//! Every way through the converter gives the same bytes, and loses nothing.

use super::Control;
use crate::message::listed;
use crate::source::{Input, Spooling};
use crate::testing::{convert, convert_with, read_csv, seeded};
use proptest::prelude::*;
use proptest::sample::{select, subsequence};

/// Mostly tidy rows of four fields, so that the fast ways take many and must refuse some.
fn table() -> impl Strategy<Value = String> {
    let cell = prop_oneof![
        8 => "[a-z]{0,6}|-?[0-9]{1,4}(\\.[0-9])?",
        3 => "[a-c,\"\\\\;= (+|東éｶ]{1,7}",
        1 => "[a-z ]{9,70}|a\tb|e\u{301}|\u{a0}x|👩‍👩‍👧|\u{1b}\\[1mb|\u{7f}|\u{1a}",
    ];
    let padded =
        |cell: &String| format!("{cell}{}", " ".repeat(9usize.saturating_sub(crate::text::width(cell))));
    let row = prop::collection::vec(cell, 4)
        .prop_map(move |cells| cells.iter().map(padded).collect::<String>().trim_end_matches(' ').to_owned());
    let other = select(vec![
        "",
        "   ",
        "-------- --",
        "[part]",
        "key      id       size     note",
        "lonely-and-long-key",
        "         12       x",
        "\u{c}Page 2",
    ]);
    let line = (
        prop_oneof![8 => row, 1 => other.prop_map(String::from)],
        select(vec!["\n", "\n", "\n", "\r\n", "\r"]),
    );
    (prop::collection::vec(line, 0..40), any::<bool>()).prop_map(|(lines, ended)| {
        let text: String = lines.into_iter().flat_map(|(text, ending)| [text, ending.into()]).collect();
        if ended { text } else { text.trim_end().to_owned() }
    })
}

fn options() -> impl Strategy<Value = Vec<&'static str>> {
    let splitting = select(vec![
        "",
        "",
        "--cuts 9,18,27",
        "--cuts 3,4,80",
        "--fortran (A8,1X,A12,T3,A9)",
        "--whitespace",
        "--separator ,",
    ]);
    let others = vec![
        "--all-lines",
        "--skip 2",
        "--skip-last 3",
        "--drop ^a",
        "--leave-out 3,9",
        "--unit bytes",
        "--select 2,1,2",
        "--crlf",
        "--escape backslash",
        "-d ;",
        "--spreadsheet",
        "--section ^\\[(.*)\\]",
        "--fill-down 1",
        "--wrap long-key",
        "--quote never",
        "--to tsv",
        "--to jsonl",
        "--quote always",
        "--join 1-2",
        "--where 2:a",
        "--wrap ruled",
        "--no-trim",
    ];
    (splitting, subsequence(others, 0..3)).prop_map(|(splitting, others)| {
        others.into_iter().chain([splitting]).flat_map(str::split_whitespace).collect()
    })
}

fn outcome(
    text: &str,
    options: &[&str],
    control: &Control,
) -> Result<(String, Vec<crate::message::Message>), String> {
    convert_with(text.as_bytes(), options, control).map_err(|error| format!("{error:#}"))
}

fn ink(text: &str) -> String {
    text.split_whitespace().collect()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn fast_threaded_and_tiny_chunks_agree_with_the_plain_way(text in table(), options in options(), threads in 1..4usize, chunk in 1..300usize) {
        let plain = outcome(&text, &options, &Control::with(1, 1 << 20, false));
        prop_assert_eq!(&outcome(&text, &options, &Control::with(1, 1 << 20, true)), &plain);
        prop_assert_eq!(&outcome(&text, &options, &Control::with(threads, chunk, true)), &plain);
    }

    #[test]
    fn any_cuts_keep_every_character_in_order(
        lines in prop::collection::vec("[ -~東é\u{301}\t\u{a0}👩ｶﾞ]{1,40}", 1..8),
        cuts in prop::collection::btree_set(0..45usize, 0..8),
        unit in select(vec!["cells", "chars", "bytes"]),
    ) {
        let (text, cuts) = (lines.join("\n") + "\n", listed(cuts, ","));
        let rows = read_csv(&convert(&text, &["--all-lines", "--encoding", "utf-8", "--cuts", &cuts, "--unit", unit]));
        let expected: Vec<String> = lines.iter().map(|line| ink(line)).filter(|line| !line.is_empty()).collect();
        prop_assert_eq!(rows.iter().map(|row| ink(&row.concat())).collect::<Vec<_>>(), expected);
    }

    #[test]
    fn repairs_keep_every_character_in_order(text in table().prop_map(|text| text.replace(['|', '\u{1b}', '\u{1a}', '\u{c}', ',', ';', '\t'], "x"))) {
        let rows = read_csv(&convert(&text, &["--all-lines", "--carriage-control", "none"]));
        prop_assert_eq!(ink(&rows.concat().concat()), ink(&text));
    }

    #[test]
    fn csv_is_what_the_csv_crate_writes(cells in prop::collection::vec("[a,\"\n\r 東]{0,5}", 1..5), always in any::<bool>()) {
        let quote = if always { crate::layout::Quote::Always } else { Default::default() };
        let encoder = crate::output::Encoder::new(&crate::layout::Writing { quote, ..Default::default() }, None, cells.len(), &[]);
        let ours = encoder.unwrap().row(&cells.iter().collect()).unwrap().0.into_bytes();
        let mut theirs = csv::WriterBuilder::new().quote_style(if always { csv::QuoteStyle::Always } else { csv::QuoteStyle::Necessary }).from_writer(Vec::new());
        theirs.write_record(&cells).unwrap();
        prop_assert_eq!(String::from_utf8(ours), String::from_utf8(theirs.into_inner().unwrap()));
    }

    #[test]
    fn unquoting_is_the_inverse_of_writing(cells in prop::collection::vec("[ab\"\\\\ \t\u{a0}東]{0,5}", 1..5)) {
        let written = convert(&format!("{}|\n", cells.join("|")), &["--all-lines", "--separator", "|", "--no-trim", "-d", " ", "--escape", "backslash"]);
        let read = read_csv(&convert(&written, &["--all-lines", "--whitespace", "--unquote", "--no-trim"]));
        prop_assert_eq!(read, [[cells, vec![String::new()]].concat()]);
    }

    #[test]
    fn a_pipe_that_delivers_in_dribbles_agrees_with_a_file(text in table(), size in 1..50usize) {
        let (reader, mut writer) = std::io::pipe().unwrap();
        let bytes = text.clone().into_bytes();
        std::thread::spawn(move || bytes.chunks(size).for_each(|piece| _ = std::io::Write::write_all(&mut writer, piece)));
        let path = format!("/dev/fd/{}", std::os::fd::AsRawFd::as_raw_fd(&reader));
        let input = Input::open(Some(path.as_ref()), Spooling::default()).unwrap();
        let (source, settled) = crate::cli::settled(input, Default::default(), Vec::new()).unwrap();
        let (plan, mut out) = (crate::split::Plan::new(&settled.layout, &settled.sample, source.encoding).unwrap(), Vec::new());
        super::convert(&source, &plan, &mut out, None, &Control::with(2, size, true)).unwrap();
        prop_assert_eq!(String::from_utf8(out).unwrap(), convert(&text, &[]));
    }
}
