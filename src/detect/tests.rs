use super::generator::generate;
use super::{Settled, improve};
use crate::layout::{Layout, Table};
use crate::message::Level;
use crate::scan::Control;
use crate::testing::{convert_with, open, read_csv, seeded};
use proptest::prelude::*;

/// Some generated tables are ambiguous, so the property is one of shares.
#[test]
fn generated_tables_come_out_right_or_with_a_warning() {
    let cases = u64::from(seeded(400).cases);
    let (mut wrong, mut silent) = (Vec::new(), Vec::new());
    for seed in 0..cases {
        let generated = generate(seed);
        let (out, messages) = convert_with(generated.text.as_bytes(), &[], &Control::default()).unwrap();
        if read_csv(&out) != generated.table {
            wrong.push(seed);
            if messages.iter().all(|message| message.level == Level::Note) {
                silent.push(seed);
            }
        }
    }
    assert!(
        wrong.len() as u64 * 100 <= cases * 2 && silent.len() as u64 * 100 <= cases,
        "wrong: {wrong:?}; silently: {silent:?}"
    );
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_bytes_give_a_rectangle_or_an_error(
        bytes in prop_oneof![
            prop::collection::vec(any::<u8>(), 0..300),
            "([a-c1-3 .,|#=+\"\t東é-]{0,30}\n){0,12}".prop_map(String::into_bytes),
            "(([a-z]{1,6}|-?[0-9]{1,4}|[|]|---|\\(|\\)| ){0,1} {0,3}|\n){0,90}".prop_map(String::into_bytes),
        ],
        options in prop::sample::select(vec![&[][..], &["--header"], &["--no-header"], &["--all-lines"], &["--whitespace"], &["--skip", "1"]]),
    ) {
        if let Ok((out, _)) = convert_with(&bytes, options, &Control::default()) {
            let rows = read_csv(&out);
            prop_assert!(rows.iter().all(|row| row.len() == rows[0].len()));
        }
    }

    #[test]
    fn a_damaged_table_gives_a_rectangle(seed in any::<u64>(), cuts in prop::collection::vec((any::<prop::sample::Index>(), 0..30usize, "[ \n|#-]{0,3}"), 1..6)) {
        let mut chars: Vec<char> = generate(seed).text.chars().collect();
        for (index, removed, inserted) in cuts {
            let at = index.index(chars.len() + 1);
            chars.splice(at..(at + removed).min(chars.len()), inserted.chars());
        }
        let rows = read_csv(&convert_with(String::from_iter(chars).as_bytes(), &[], &Control::default()).unwrap().0);
        prop_assert!(rows.iter().all(|row| row.len() == rows[0].len()));
    }
}

const TOOLS: &str = "Workshop list\n\ntool      shelf  code\nhand saw      2  AB12\nmallet       10  CD34\nchisel        7  EF56\nclamp         1  GH78\n";

fn improved(correct: impl FnOnce(&mut Layout)) -> Settled {
    let (source, mut settled, _) = open(TOOLS.as_bytes(), &[]).unwrap();
    correct(&mut settled.layout);
    improve(settled.layout, &source).unwrap()
}

#[test]
fn detecting_again_keeps_a_placed_cut_and_finds_the_others() {
    let settled = improved(|layout| layout.split.set_cuts([19]));
    let positions = settled.layout.split.positions().unwrap();
    assert_eq!((positions.cuts.len(), positions.exact_cuts()), (3, vec![19]));
}

#[test]
fn detecting_again_keeps_a_marked_header() {
    let settled = improved(|layout| {
        let headings = vec![TOOLS.lines().nth(3).unwrap().to_owned()];
        layout.table = Some(Table { first_line: 4, first_row: 5, headings, ..Table::default() });
        layout.lines.header = Some(true);
    });
    let table = settled.layout.table.unwrap();
    assert_eq!((table.first_line, table.first_row, table.last_line), (4, 5, None));
}
