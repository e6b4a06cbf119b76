//! An awkward row, planted anywhere in a table, comes out whole or is named by a warning.

use super::{Control, convert};
use crate::finding::Finding;
use crate::message::Level;
use crate::split::Plan;
use crate::testing::{open, read_csv, seeded};
use proptest::prelude::*;
use proptest::sample::select;

type Row = [String; 5];

const HEADINGS: [&str; 5] = ["Station", "Code", "Level", "Flow", "State"];

/// Each with the blanks before its line.
const AWKWARD: [([&str; 5], usize); 10] = [
    (["---", "---", "---", "---", "---"], 0),
    (["-", "-", "-", "-", "-"], 0),
    (["#12 Weir", "00417", "2.41", "33", "ok"], 0),
    (["Run 11", "", "", "", ""], 0),
    (["Holt", "00417", "offline", "33", "ok"], 0),
    (["Holt", "00417", "", "", "low"], 0),
    (["Upper Holt and Ivel weir", "00417", "2.41", "33", "ok"], 0),
    (["Holt", "00417", "1234567.41", "33", "ok"], 0),
    (["東京都港区", "00417", "2.41", "33", "ok"], 0),
    (["Holt", "00417", "2.41", "133", "ok"], 6),
];

#[derive(Clone, Copy, Debug)]
enum Style {
    Aligned,
    Boxed,
    Separated(&'static str),
}

fn line(style: Style, [a, b, c, d, e]: &Row) -> String {
    match style {
        Style::Aligned => format!("{a:<13} {b:<7} {c:>7} {d:>6}  {e}").trim_end().to_owned(),
        Style::Boxed => format!("| {a:<12} | {b:<5} | {c:>6} | {d:>4} | {e:<5} |"),
        Style::Separated(mark) => [a, b, c, d, e].map(String::as_str).join(mark),
    }
}

fn usual_row(random: &mut fastrand::Rng) -> Row {
    let (run, code, level) = (random.u32(1..99), random.u32(..10_000), random.f32() * 90.0);
    let state = ["ok", "low", "high"][random.usize(..3)];
    [
        format!("Run {run}"),
        format!("{code:05}"),
        format!("{level:.2}"),
        random.u32(..500).to_string(),
        state.into(),
    ]
}

fn names(finding: &Finding, number: u64) -> bool {
    finding.level() == Level::Warning && finding.lines.all().is_some_and(|lines| lines.contains(&number))
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn it_comes_out_whole_or_a_warning_names_its_line(
        (awkward, indent) in select(&AWKWARD[..]),
        style in select(&[Style::Aligned, Style::Aligned, Style::Boxed, Style::Separated(","), Style::Separated("\t")][..]),
        preamble in select(&["", "Run 7\n\n", "# exported by logger\n# units: m\n"][..]),
        // The largest is more than the sample holds.
        count in prop_oneof![30 => 12..60usize, 1 => Just(12_000)],
        place in prop_oneof![Just(0.0), Just(1.0), 0.0..1.0],
        seed in any::<u64>(),
    ) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut lines: Vec<String> = (0..count).map(|_| line(style, &usual_row(&mut random))).collect();
        let (at, awkward) = ((place * count as f64) as usize, awkward.map(String::from));
        // Directly under the headings, a line of dashes is their underlining.
        let at = at.max(usize::from(awkward[0].starts_with('-')));
        lines.insert(at, " ".repeat(indent) + &line(style, &awkward));
        let text = format!("{preamble}{}\n{}\n", line(style, &HEADINGS.map(String::from)), lines.join("\n"));

        let (source, settled, _) = open(text.as_bytes(), &[]).unwrap();
        let (plan, mut out) = (Plan::new(&settled.layout, &settled.sample, source.encoding).unwrap(), Vec::new());
        let found = convert(&source, &plan, &mut out, None, &Control::default()).unwrap().findings();
        let is_whole = read_csv(str::from_utf8(&out).unwrap()).iter().any(|row| *row == awkward);
        let number = (preamble.lines().count() + at + 2) as u64;
        let is_named = found.iter().chain(&settled.doubts).any(|finding| names(finding, number));
        prop_assert!(is_whole || is_named, "line {number} of\n{}", crate::text::clipped(&text, 3000));
    }
}
