//! Seeded reports with known answers, in many of the styles that report writers have.

use fastrand::Rng;

const PLACES: [&str; 10] =
    ["North", "Quay", "High Moor", "Holt", "East Fen", "Garth", "Ivel", "Old Mill", "Eske", "Jura"];
const ITEMS: [&str; 10] =
    ["saw", "bench vice", "rope", "oar", "wood screw", "hinge", "rake", "awl", "tin of tar", "sieve"];
const LABELS: [[&str; 2]; 3] = [["Depot", "Aisle"], ["COST CENTRE", "ACCOUNT"], ["Filiale", "Abteilung"]];
const TOTALS: [&str; 7] = ["Total", "Subtotal", "Zwischensumme", "Yhteensä", "** Razem", "Total for {}", ""];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Heading {
    Labelled,
    Worded,
    Bare,
    Framed,
    /// No heading: the key stands on the group's first row.
    Key,
}

#[derive(Debug)]
struct Style {
    heading: Heading,
    labels: [&'static str; 2],
    is_nested: bool,
    /// The label of a total, if there are any.
    total: Option<&'static str>,
    has_rule_over_total: bool,
    has_grand_total: bool,
    is_spaced: bool,
    has_decimal_comma: bool,
    has_trailing_minus: bool,
    has_shares: bool,
    page_length: Option<usize>,
}

pub struct Report {
    pub text: String,
    pub rows: Vec<Vec<String>>,
    pub totals: usize,
    style: Style,
    lines_on_page: usize,
    pages: usize,
}

fn pick<T: Copy>(random: &mut Rng, from: &[T]) -> T {
    from[random.usize(..from.len())]
}

impl Report {
    pub fn new(seed: u64) -> Self {
        let random = &mut Rng::with_seed(seed);
        let heading =
            pick(random, &[Heading::Labelled, Heading::Worded, Heading::Bare, Heading::Framed, Heading::Key]);
        let style = Style {
            heading,
            labels: pick(random, &LABELS),
            is_nested: heading != Heading::Key && random.u8(..3) == 0,
            total: (random.u8(..4) > 0).then(|| pick(random, &TOTALS)),
            has_rule_over_total: random.bool(),
            has_grand_total: random.bool(),
            is_spaced: random.bool(),
            has_decimal_comma: random.u8(..4) == 0,
            has_trailing_minus: random.u8(..4) == 0,
            has_shares: random.u8(..4) == 0,
            page_length: random.bool().then(|| random.usize(22..40)),
        };
        let mut report =
            Self { text: String::new(), rows: Vec::new(), totals: 0, style, lines_on_page: 0, pages: 0 };
        report.start_page();
        let mut places = PLACES;
        random.shuffle(&mut places);
        let groups = places.iter().take(random.usize(3..7)).map(|place| report.outer_group(random, place));
        let all = groups.fold((0, 0), |all, own| (all.0 + own.0, all.1 + own.1));
        if report.style.has_grand_total && report.style.total.is_some() {
            report.total("Grand total", all);
        }
        report
    }

    fn line(&mut self, text: String) {
        self.text += text.trim_end();
        self.text.push('\n');
        self.lines_on_page += 1;
    }

    fn start_page(&mut self) {
        (self.pages, self.lines_on_page) = (self.pages + 1, 0);
        self.line(format!("Stock in hand, 30 June{:>38}", format!("Page {}", self.pages)));
        self.line(String::new());
        self.cells([self.style.labels[0], "Item", "Count", "Value ", "Share"]);
        self.line("-".repeat(64));
    }

    fn cells(&mut self, [key, item, count, value, share]: [&str; 5]) {
        let key = if self.style.heading == Heading::Key { format!("{key:<13}") } else { "    ".into() };
        let share = if self.style.has_shares { share } else { "" };
        self.line(format!("{key}{item:<22}{count:>6}{value:>15}{share:>8}"));
    }

    fn amount(&self, cents: i64) -> String {
        let (group, point) = if self.style.has_decimal_comma { (".", ',') } else { (",", '.') };
        let whole = crate::message::grouped(cents.unsigned_abs() / 100).replace(',', group);
        format!("{whole}{point}{:02}{}", cents.abs() % 100, if cents < 0 { '-' } else { ' ' })
    }

    fn outer_group(&mut self, random: &mut Rng, place: &str) -> (i64, i64) {
        let label = self.style.labels[0];
        match self.style.heading {
            Heading::Labelled => self.line(format!("{label}: {place}")),
            Heading::Worded => self.line(format!("{label} {place}")),
            Heading::Bare => self.line(place.into()),
            Heading::Framed => self.line(format!("== {place} ==")),
            Heading::Key => {}
        }
        let mut all = (0, 0);
        for inner in 1..=if self.style.is_nested { random.usize(1..4) } else { 1 } {
            let mut keys = vec![place.to_owned()];
            if self.style.is_nested {
                keys.push(format!("{}{inner}", &place[..1]));
                self.line(format!("  {}: {}", self.style.labels[1], keys[1]));
            }
            let own = self.rows_of(random, &keys);
            all = (all.0 + own.0, all.1 + own.1);
        }
        if self.style.is_spaced {
            self.line(String::new());
        }
        all
    }

    fn rows_of(&mut self, random: &mut Rng, keys: &[String]) -> (i64, i64) {
        let mut sums = (0, 0);
        for row in 0..pick(random, &[1, 2, 3, 3, 4, 5, 7]) + usize::from(self.rows.is_empty()) {
            if self.style.page_length.is_some_and(|length| self.lines_on_page >= length) {
                self.line(String::new());
                self.start_page();
            }
            let sign = if self.style.has_trailing_minus && random.u8(..5) == 0 { -1 } else { 1 };
            let (count, cents) = (random.i64(1..300), sign * random.i64(100..400_000));
            let cells = [
                pick(random, &ITEMS).into(),
                count.to_string(),
                self.amount(cents),
                format!("{}%", random.u8(1..99)),
            ];
            self.cells([if row == 0 { &keys[0] } else { "" }, &cells[0], &cells[1], &cells[2], &cells[3]]);
            let own =
                cells.iter().take(3 + usize::from(self.style.has_shares)).map(|cell| cell.trim().to_owned());
            self.rows.push(keys.iter().cloned().chain(own).collect());
            sums = (sums.0 + count, sums.1 + cents);
        }
        if let Some(label) = self.style.total {
            self.total(&label.replace("{}", &keys[keys.len() - 1]), sums);
        }
        sums
    }

    fn total(&mut self, label: &str, (count, cents): (i64, i64)) {
        if self.style.has_rule_over_total {
            self.cells(["", "", "-----", "----------- ", ""]);
        }
        self.cells(["", label, &count.to_string(), &self.amount(cents), "41%"]);
        self.totals += 1;
    }
}
