use super::*;
use crate::testing::seeded;
use proptest::prelude::*;

fn converted(kind: &str, cell: &str) -> Option<String> {
    Conversion::from_iter([Step::parse(kind).unwrap()]).converted(cell)
}

fn evidence(cells: &[&str]) -> Evidence {
    let mut all = Evidence::default();
    for part in cells.chunks(2) {
        let mut evidence = Evidence::default();
        evidence.add(part.iter().map(|cell| cell.as_bytes()), false);
        all.merge(&evidence);
    }
    all
}

/// The cells of the first column after what is beyond doubt, and whether anything is in doubt.
fn cleaned(columns: &[&[&str]]) -> (Vec<String>, bool) {
    let all: Vec<Evidence> = columns.iter().map(|cells| evidence(cells)).collect();
    let (sure, unsure): (Vec<_>, Vec<_>) =
        all[0].offers(None, &Neighbours::of(&all)).into_iter().partition(|offer| offer.doubt.is_none());
    let conversion: Conversion = sure.into_iter().map(|offer| offer.step).collect();
    (columns[0].iter().map(|cell| conversion.converted(cell).unwrap()).collect(), !unsure.is_empty())
}

fn cells(text: &str) -> Vec<&str> {
    text.split('|').collect()
}

#[test]
fn printed_numbers_become_plain() {
    let cases = [
        ("$ (5,382)", "-5382"),
        ("1,488.00-", "-1488.00"),
        ("12.50 CR", "-12.50"),
        ("\u{2212}3.0%", "-3.0"),
        ("12,34,567.10", "1234567.10"),
        ("CHF 1'200.50", "1200.50"),
        ("-$.50", "-0.50"),
        ("0.48D+02", "0.48E+02"),
        ("-0.2940017-108", "-0.2940017E-108"),
        ("1.5e3", "1.5e3"),
        ("12,345,678,901,234,567,890.10", "12345678901234567890.10"),
    ];
    for (printed, plain) in cases {
        assert_eq!(converted("number=point", printed).as_deref(), Some(plain), "{printed}");
    }
    for text in cells("1,25|1,2345|(5|5)|-5-|(-5)|$5%|EUR100|1.2.3|1.5-100|12 34|0,125|1,234 567|5 kg|1e|$") {
        assert_eq!(converted("number=point", text), None, "{text}");
    }
}

#[test]
fn exact_values_count_in_their_last_decimal() {
    let exact = |text: &str| Printed::parse(text.as_bytes(), Mark::Point)?.exact();
    assert_eq!(
        cells("(1,200.50)|1.5E3|25D-3").into_iter().map(exact).collect::<Vec<_>>(),
        [Some((-120_050, 2)), Some((1500, 0)), Some((25, 3))]
    );
    assert_eq!(exact("1E99999999999"), None);
}

#[test]
fn implied_decimals_yield_to_a_written_point() {
    let cases =
        [("0001234N", "-123.45"), ("000}", "0.00"), ("J234", "-12.34"), ("-5", "-0.05"), ("12.5", "12.5")];
    for (printed, plain) in cases {
        assert_eq!(converted("implied=2", printed).as_deref(), Some(plain), "{printed}");
    }
    assert_eq!(converted("implied=-2", "012").as_deref(), Some("1200"));
    assert_eq!(converted("implied=2", "12Z"), None);
}

#[test]
fn a_date_loses_nothing_or_does_not_convert() {
    let iso = converted("date=%d/%b/%Y:%H:%M:%S%.f %z", "10/Oct/2000:13:55:36.250 -0700");
    assert_eq!(iso.as_deref(), Some("2000-10-10T13:55:36.250-07:00"));
    assert_eq!(converted("date=%Y%j", "2024060").as_deref(), Some("2024-02-29"));
    assert_eq!(converted("date=%d/%m/%Y", "30/02/2025"), None);
    assert_eq!(converted("date=%d/%m/%Y", "01/02/25"), None);
    assert_eq!(converted("date=%H:%M:%S", "23:59:60"), None);
    assert!(Step::parse("date=%d.%m").is_err() && Step::parse("date=%").is_err());
}

#[test]
fn a_column_is_cleaned_as_far_as_it_proves() {
    let cases = [
        ("1,250|3.5|N/A", "1250|3.5|"),
        ("$ 412,870|(7,215)", "412870|-7215"),
        ("1.250,5|7|-", "1250.5|7|"),
        ("12.5|-9999|13.1|***", "12.5||13.1|"),
        ("21.5|999.9|18.0", "21.5||18.0"),
        ("03/04/2025|01/05/2025|25/04/2025", "2025-04-03|2025-05-01|2025-04-25"),
        ("May 4, 2025|May 5, 2025|June 1, 2025", "2025-05-04|2025-05-05|2025-06-01"),
        ("Mon Jan  6 09:05:00 2025", "2025-01-06T09:05:00"),
        ("2:05 PM|12:30 AM", "14:05:00|00:30:00"),
        ("Oats.......|Rye . . . .|Acme Inc.", "Oats|Rye|Acme Inc."),
    ];
    for (column, expected) in cases {
        assert_eq!(cleaned(&[&cells(column)]).0, cells(expected), "{column}");
    }
}

#[test]
fn codes_stay_and_nothing_is_said() {
    let columns = [
        "00501|1,200|N/A",
        "1.10|1.9|2.0.1",
        "192.168.100.200|10.100.200.250",
        "12-|7-A",
        "-99|-104|-87",
        "1D5|2E7",
        "NA|DE|FR",
        "2024.1.5|2024.12.13",
        "20250131|20250228",
        "0:07|1:15",
        "1.400E-02|2.500E+01",
        "cut short...|also cut...",
    ];
    for column in columns {
        assert_eq!(
            cleaned(&[&cells(column)]),
            (cells(column).into_iter().map(String::from).collect(), false)
        );
    }
}

#[test]
fn what_can_be_read_two_ways_stays_and_is_doubted() {
    let columns = [
        "1,250|3,400",
        "01/02/2025|03/04/2025",
        "31.12.24|15.01.25",
        "$5.00|€6.00",
        "5%|120",
        "(1)|(2)",
        "+4930123|+4420555",
        "552 100 554|443 061 841",
        "4.99|12.99|99.99|99.99",
        "1000|4000|9999",
        "12.50|-9.99|30.00",
        "253,0|0,20|8,1",
    ];
    for column in columns {
        assert_eq!(cleaned(&[&cells(column)]), (cells(column).into_iter().map(String::from).collect(), true));
    }
}

#[test]
fn neighbours_tell_the_decimal_mark() {
    assert_eq!(cleaned(&[&["1,250"], &["3.5"]]).0, ["1250"]);
    assert_eq!(cleaned(&[&["1,250"], &["3,5"]]).0, ["1.250"]);
    assert_eq!(cleaned(&[&["1,250"], &["3,5"], &["3.5"]]).0, ["1,250"]);
}

fn in_groups(digits: &str, grouper: &str, later: usize) -> String {
    let (mut rest, mut groups, mut size) = (digits, Vec::new(), 3);
    while rest.len() > size {
        let (before, group) = rest.split_at(rest.len() - size);
        groups.insert(0, group);
        (rest, size) = (before, later);
    }
    groups.insert(0, rest);
    groups.join(grouper)
}

const MARKS: [(&str, usize, &str); 8] = [
    ("", 3, "."),
    (",", 3, "."),
    (",", 2, "."),
    ("'", 3, "."),
    (".", 3, ","),
    (" ", 3, ","),
    ("\u{202f}", 3, ","),
    ("", 3, ","),
];
const NEGATIVES: [&str; 6] = ["-#", "(#)", "#-", "# CR", "#CR", "\u{2212}#"];
const UNITS: [&str; 6] = ["#", "$#", "£ #", "# €", "# %", "USD #"];
const DATES: [&str; 9] = [
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%-d.%-m.%Y",
    "%Y/%m/%d",
    "%-d-%b-%Y",
    "%B %-d, %Y",
    "%d%^b%Y",
    "%a, %d %b %Y",
    "%Y-%m-%d",
];
const TIMES: [&str; 3] = ["", " %H:%M:%S", " %-I:%M:%S %p"];

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn printed_decimals_come_back(
        values in prop::collection::vec((any::<bool>(), "[1-6][0-9]{0,21}", "[0-9]{2}"), 1..8),
        (grouper, later, mark) in prop::sample::select(&MARKS[..]),
        negative in prop::sample::select(&NEGATIVES[..]),
        unit in prop::sample::select(&UNITS[..]),
    ) {
        let (mut printed, mut plain) = (Vec::new(), Vec::new());
        for (is_negative, whole, fraction) in [(false, "1".into(), "50".into())].into_iter().chain(values) {
            let body = unit.replace('#', &format!("{}{mark}{fraction}", in_groups(&whole, grouper, later)));
            printed.push(if is_negative { negative.replace('#', &body) } else { body });
            plain.push(format!("{}{whole}.{fraction}", if is_negative { "-" } else { "" }));
        }
        prop_assert_eq!(cleaned(&[&printed.iter().map(String::as_str).collect::<Vec<_>>()]).0, plain);
    }

    #[test]
    fn printed_dates_come_back(
        seconds in prop::collection::vec(-2_000_000_000i64..4_000_000_000, 1..8),
        date in prop::sample::select(&DATES[..]),
        time in prop::sample::select(&TIMES[..]),
    ) {
        // The 25th of a month shows which part is the day.
        let moments: Vec<_> = seconds.into_iter().chain([24 * 86_400]).map(|it| jiff::Timestamp::from_second(it).unwrap()).collect();
        let print = |format: &str| moments.iter().map(|it| it.strftime(format).to_string()).collect::<Vec<_>>();
        let printed = print(&format!("{date}{time}"));
        let iso = print(if time.is_empty() { "%Y-%m-%d" } else { "%Y-%m-%dT%H:%M:%S" });
        prop_assert_eq!(cleaned(&[&printed.iter().map(String::as_str).collect::<Vec<_>>()]).0, iso);
    }

    #[test]
    fn what_is_beyond_doubt_converts_every_cell(column in prop::collection::vec("[-+(). ,$%0-9:/DEé−]{1,9}", 1..4)) {
        prop_assert_eq!(cleaned(&[&column.iter().map(String::as_str).collect::<Vec<_>>()]).0.len(), column.len());
    }
}
