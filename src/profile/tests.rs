use super::kind::Kind;
use super::*;
use crate::testing::open;

fn profile_with(text: &str, control: &Control) -> Profile {
    let (source, settled, _) = open(text.as_bytes(), &["--all-lines", "--separator", "|"]).unwrap();
    let plan = Plan::new(&settled.layout, &settled.sample, source.encoding).unwrap();
    profile(&source, &plan, &settled.sample, control, |_| {}).unwrap().0
}

fn lines(cells: impl IntoIterator<Item = impl std::fmt::Display>) -> String {
    cells.into_iter().map(|cell| format!("{cell}|x\n")).collect()
}

fn summary(cells: impl IntoIterator<Item = impl std::fmt::Display>) -> ColumnSummary {
    profile_with(&lines(cells), &Control::default()).columns.remove(0)
}

fn ends(least: &str, greatest: &str) -> Option<[String; 2]> {
    Some([least.into(), greatest.into()])
}

#[test]
fn sums_are_exact_and_leave_out_missing_codes() {
    let column = summary(["001", "0.1", "0.2", "", "-9999", "n/a", "0.2"]);
    assert_eq!((column.kind, column.filled, column.empty, column.odd), (Kind::Decimal, 6, 1, 1));
    assert_eq!((&column.sum, column.mean), (&Some(("1.5".into(), true)), Some(0.375)));
    assert_eq!(column.range, ends("0.1", "001"));
    assert_eq!(column.missing_codes, [("-9999".into(), 1), ("n/a".into(), 1)]);
    assert!(column.is_odd("n/a") && column.is_odd("-9999") && !column.is_odd("7"));
}

#[test]
fn nines_that_are_values_count() {
    let column = summary(1..=999);
    assert_eq!((column.range, column.sum), (ends("1", "999"), Some(("499500".into(), true))));
    assert!(column.missing_codes.is_empty());
}

#[test]
fn printed_numbers_are_numbers() {
    let column = summary(["1,234.50-", "(12.00)", "$ 880.25"]);
    assert_eq!((column.kind, column.sum), (Kind::Decimal, Some(("-366.25".into(), true))));
    assert_eq!(summary(["1.250", "3,5"]).sum, Some(("1253.5".into(), true)));
}

#[test]
fn dates_range_by_the_calendar() {
    assert_eq!(summary(["31.12.24", "01.01.25", "15.01.25"]).range, ends("31.12.24", "15.01.25"));
    assert_eq!(summary(["9:05 PM", "11:00 AM", "10:15 PM"]).range, ends("11:00 AM", "10:15 PM"));
}

#[test]
fn many_values_give_a_marked_estimate_that_keeps_a_frequent_one() {
    let column = summary((0..50_000).map(|n| if n % 5 == 4 { 7 } else { n + 10 }));
    assert!(!column.counts_exact && column.distinct.abs_diff(40_001) < 4_000, "{}", column.distinct);
    assert_eq!(column.commonest[0].0, "7");
    assert!(column.facts().iter().any(|(name, text)| *name == "distinct" && text.starts_with('~')));
}

#[test]
fn threads_change_nothing_and_chunks_nothing_that_is_exact() {
    let shown = |text: &str, threads, chunk_bytes| {
        format!("{:?}", profile_with(text, &Control::with(threads, chunk_bytes, true)).columns)
    };
    let numbers = |kinds: u32| lines((0..9_000u32).map(|n| format!("{}.5", n * 7919 % kinds)));
    assert_eq!(shown(&numbers(8_000), 1, 300), shown(&numbers(8_000), 4, 300));
    assert_eq!(shown(&numbers(1_200), 3, 100), shown(&numbers(1_200), 1, 1 << 20));
}
