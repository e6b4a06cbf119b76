//! `--flatten` on generated reports, and on small cases of each kind.

use super::by_hand::{Said, propose, type_suggestions};
use super::generator::Report;
use crate::message::{Level, Message};
use crate::scan::Control;
use crate::source::Place;
use crate::testing::{convert, convert_with, open, read_csv};

fn run(text: &str, options: &[&str]) -> (String, Vec<Message>) {
    convert_with(text.as_bytes(), options, &Control::with(2, 200, true)).unwrap()
}

fn warnings(messages: &[Message]) -> Vec<&str> {
    messages.iter().filter(|message| message.level == Level::Warning).map(|message| &*message.text).collect()
}

#[test]
fn generated_reports_are_flattened_or_warned_of() {
    let count = u64::from(crate::testing::seeded(60).cases);
    let (mut wrong, mut silent, mut unproven, mut unoffered) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for seed in 0..count {
        let report = Report::new(seed);
        let (out, messages) = run(&report.text, &["--flatten"]);
        let is_proven = messages.iter().any(|message| {
            message.text.contains(&format!("left out {} totals", report.totals))
                && message.text.ends_with("all add up")
        });
        if read_csv(&out)[1..] != report.rows {
            wrong.push(seed);
            silent.extend(warnings(&messages).is_empty().then_some(seed));
        } else if report.totals > 0 && !is_proven {
            unproven.push(seed);
        }
        unoffered.extend(
            run(&report.text, &[])
                .1
                .iter()
                .all(|message| !message.text.contains("--flatten"))
                .then_some(seed),
        );
    }
    println!(
        "of {count}: wrong {wrong:?}, silently {silent:?}, totals not all proven {unproven:?}, not offered {unoffered:?}"
    );
    let most = |percent: u64| (count * percent).div_ceil(100) as usize;
    assert!(
        wrong.len() <= most(5)
            && silent.len() <= most(1)
            && unproven.len() <= most(3)
            && unoffered.len() <= most(1)
    );
}

#[test]
fn a_flattened_layout_fits_next_months_report() {
    let june = include_str!("../../assets/depots.txt");
    let july = june.replace("North", "Far Fell").replace("B4", "D12");
    let layout = open(june.as_bytes(), &["--flatten"]).unwrap().1.layout;
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, crate::layout::file::to_text(&layout).unwrap()).unwrap();
    let (out, messages) = run(&july, &["--layout", file.path().to_str().unwrap()]);
    assert_eq!(out, convert(june, &["--flatten"]).replace("North", "Far Fell").replace("B4", "D12"));
    assert!(out.contains("Moor,D12,sieve,1,7.25") && warnings(&messages).is_empty(), "{messages:?}");
}

#[test]
fn each_kind_of_record_is_flattened_and_offered() {
    let cases = [
        (
            "Name : rope\nBin  : B2\nNote : worn\n\nName : lamp\nBin  : A1\n\nName : pump\nBin  : C7\nNote : spare\n       seal\n",
            "Name,Bin,Note\nrope,B2,worn\nlamp,A1,\npump,C7,spare seal\n",
        ),
        (
            "    mass  depth  \\\n0   1.25     10\n1  13.50    200\n2   0.75      3\n\n   grade\n0      A\n1      B\n2      A\n",
            ",mass,depth,grade\n0,1.25,10,A\n1,13.50,200,B\n2,0.75,3,A\n",
        ),
        (
            "Id  State  Ports\n1   up     e1, e2, e3,\n           e4, e5\n2   down   e6\n3   up     e7, e8, e9,\n           e10\n",
            "Id,State,Ports\n1,up,\"e1, e2, e3, e4, e5\"\n2,down,e6\n3,up,\"e7, e8, e9, e10\"\n",
        ),
        (
            "Shop   Item   Sold\n       saw      12\n       awl     103\nNorth          115\n       rope     40\n       oar     207\nQuay           247\n",
            "Shop,Item,Sold\nNorth,saw,12\nNorth,awl,103\nQuay,rope,40\nQuay,oar,207\n",
        ),
        (
            &"1 12\n  -4.3735  -0.7656  10.2498\n2 14\n   3.2978  -1.5440  -2.9087\n".repeat(2),
            &"1,12,-4.3735,-0.7656,10.2498\n2,14,3.2978,-1.5440,-2.9087\n".repeat(2),
        ),
    ];
    for (text, expected) in cases {
        assert_eq!(convert(text, &["--flatten"]), expected);
        assert!(warnings(&run(text, &[]).1).iter().any(|warning| warning.contains("--flatten")), "{text}");
    }
}

#[test]
fn a_flat_table_is_left_alone() {
    for text in [
        include_str!("../../assets/gauges.txt"),
        include_str!("../../assets/oximeter.R14"),
        "n  f\n1  1\n2  1\n3  2\n4  4\n5  8\n",
    ] {
        assert_eq!(run(text, &["--flatten"]), run(text, &[]));
    }
}

#[test]
fn pointing_at_a_line_proposes_the_option_for_all_such_lines() {
    let text = include_str!("../../assets/depots.txt");
    let mut options: Vec<String> = Vec::new();
    for (said, number) in [(Said::GroupHeading, 7), (Said::GroupHeading, 6), (Said::Total, 11)] {
        let (source, settled, _) =
            open(text.as_bytes(), &options.iter().map(String::as_str).collect::<Vec<_>>()).unwrap();
        let line = source.lines_from(Place::START, number).unwrap().pop().unwrap();
        let proposal = propose(said, &line, &settled.layout, &source).unwrap();
        let name = format!("--{}=", proposal.setting.name());
        options.retain(|option| !option.starts_with(&name));
        options.extend(proposal.values.iter().map(|value| format!("{name}{value}")));
    }
    assert_eq!(
        convert(text, &options.iter().map(String::as_str).collect::<Vec<_>>()),
        convert(text, &["--flatten"])
    );
}

#[test]
fn a_star_that_is_a_code_takes_only_its_own_lines() {
    let options = ["--type-at", "1", "--type", "*", "--cuts", "1"];
    assert_eq!(convert("Hnorth\n*12\n*40\nT2\n", &options), "*,12\n*,40\n");
}

#[test]
fn column_headings_that_differ_between_pages_head_no_groups() {
    let text = include_str!("../../assets/gauges.txt").replacen("Remark", "Remark of the keeper", 1);
    assert_eq!(run(&text, &["--flatten"]).0, run(&text, &[]).0);
}

#[test]
fn a_code_is_suggested_before_the_text_that_follows_it() {
    let notes = ["COFFEE AND CAKE", "INSURANCE", "RENT FOR MAY", "COFFEE", "SHOES", "INTEREST PAID"];
    let entry = |(n, note): (usize, &str)| format!("22    {:012}\n2301{note}\n", n * 7919);
    let text = format!("1100420001ACCOUNT\n{}", notes.into_iter().enumerate().map(entry).collect::<String>());
    let (source, settled, _) = open(text.as_bytes(), &[]).unwrap();
    assert_eq!(type_suggestions(&settled.layout, &source).unwrap()[0].at, (1, 2));
}

#[test]
fn types_are_suggested_and_each_gets_its_own_columns() {
    let text = "H  7001  Alder Stores\nD  bow saw     11   216.11\nD  mallet       1   141.02\nH  7002  Brack Supply\nD  rasp        30    12.50\nD  bench vice   2  1180.00\nH  7003  Cold Harbour\nD  awl        144     0.75\n";
    let (source, settled, _) = open(text.as_bytes(), &[]).unwrap();
    assert_eq!(type_suggestions(&settled.layout, &source).unwrap()[0].at, (1, 1));
    assert!(
        convert(text, &["--type-at", "1", "--type", "H,D"]).ends_with("H,7003,Cold Harbour,D,awl,144,0.75\n")
    );
    assert!(
        convert(text, &["--type-at", "1", "--type", "H,*", "--cuts", "1/1"])
            .starts_with("H,7001  Alder Stores,D,bow saw")
    );
}
