//! Totals, found by arithmetic and shape, and the patterns that take them.

use super::page::{Page, indent, is_text};
use crate::batch::Role;
use crate::layout::pattern;
use crate::profile::groups::escaped;
use crate::rows::totals::{Exact, Figure, Ledger, Sum, Sums, figures};
use crate::source::Line;
use crate::split::{Part, Plan, is_rule};
use regex::Regex;
use std::collections::BTreeSet;

/// Chance seldom makes this many digits agree with a sum. Fewer will do in a line that is unlike the rows.
const TELLING_DIGITS: u32 = 5;
/// A total that is wrong is seldom further from its sum than this factor.
const NEAR: f64 = 3.0;
const MOST_PATTERNS: usize = 6;
/// The level of the scope that a blank line or rule begins, which lies inside every group.
const PARAGRAPH: usize = usize::MAX;

/// What speaks for a line being a total, from least to most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    /// It is a row, or text with no figure of the table's.
    None,
    /// It would do as one, if lines like it are: it is unlike the rows, or its figures are large enough.
    Possible,
    /// Its shape says so, although it does not add up.
    Shape,
    Sum,
}

/// These only lend weight to a line whose figures are as large as a total's.
pub fn has_word_for_total(text: &str) -> bool {
    const STEMS: [&str; 8] = ["total", "summe", "summa", "somme", "gesamt", "totaal", "合計", "итог"];
    let lower = text.to_lowercase();
    STEMS.iter().any(|stem| lower.contains(stem))
        || lower.split(|c: char| !c.is_alphabetic()).any(|word| word == "sum")
}

/// Zeros at the end say little, since round numbers are common.
fn digits(value: Exact) -> u32 {
    value.units.unsigned_abs().to_string().trim_end_matches('0').len() as u32
}

/// How many digits of a line's figures are sums of over `rows` rows, if at least half of those under a column are.
fn summed_digits(figures: &[Figure], sums: &Sums, rows: u64) -> u32 {
    let is_sum = |figure: &&Figure| {
        let shows =
            |field: usize| sums.field(field).nonzero > rows && sums.field(field).is_shown_by(figure.value);
        figure.field.is_some_and(shows)
            || (digits(figure.value) >= TELLING_DIGITS && (0..sums.fields.len()).any(shows))
    };
    let is_other =
        |figure: &&Figure| figure.field.is_some_and(|field| !sums.field(field).is_shown_by(figure.value));
    let summed: Vec<&Figure> = figures.iter().filter(is_sum).collect();
    let others = figures
        .iter()
        .filter(|figure| is_other(figure) && !is_sum(figure) && !figure.text.contains('%'))
        .count();
    // Among small numbers, many a row is the sum of two others, so a figure's first digit counts only once.
    let distinct: BTreeSet<(&str, u32)> =
        summed.iter().map(|figure| (&*figure.text, digits(figure.value))).collect();
    let later_digits = distinct.iter().map(|(_, digits)| digits.saturating_sub(1)).sum::<u32>();
    if summed.len() >= others.max(1) { later_digits + 1 } else { 0 }
}

/// Whether most figures under a column exceed its values, and are at most `factor` away from their sum.
fn are_large(figures: &[Figure], sums: &Sums, factor: f64) -> bool {
    let placed = || figures.iter().filter_map(|figure| Some((sums.field(figure.field?), figure.value)));
    let is_large = |(sum, value): &(Sum, Exact)| {
        let ratio = sum.total().map_or(1.0, |total| (value.roughly() / total.roughly()).abs());
        sum.is_exceeded_by(*value) && (1.0 / factor..=factor).contains(&ratio)
    };
    sums.rows > 1 && placed().filter(is_large).count() * 2 >= placed().count().max(1)
}

struct Walk<'a> {
    plan: &'a Plan,
    part: &'a Part,
    /// Lines that these match are known to be totals.
    known: &'a [Regex],
    ledger: Ledger,
}

impl Walk<'_> {
    /// Whether a line lacks a cell that rows have, or is not cut as they are.
    fn is_odd(&self, line: &Line, role: Role) -> (bool, Sums) {
        let ((cells, flag), mut own) = (self.part.cutter.cells(&line.text), Sums::default());
        own.add_row(cells.iter(), self.part.habits.mark);
        let fields = self.part.habits.fields.iter().enumerate();
        let mut usual = fields.filter(|(_, field)| field.filled * 2 > field.rows);
        let is_lacking = |(index, field): (usize, &crate::split::Field)| {
            cells.get(index).is_empty()
                || (field.is_numeric()
                    && cells.get(index).contains(|c: char| c.is_alphabetic() || c == '*')
                    && own.field(index).count == 0)
        };
        (
            role != Role::Row
                || flag.is_some_and(|flag| flag.trouble != crate::finding::Trouble::Repaired)
                || usual.any(is_lacking),
            own,
        )
    }

    fn weigh(&mut self, line: &Line, role: Role, is_set_off: bool) -> Evidence {
        let (is_odd, own) = self.is_odd(line, role);
        let is_known = self.known.iter().any(|total| total.is_match(&line.text));
        let may_be_sum = |sums: &Sums| {
            (0..own.fields.len()).any(|field| {
                own.field(field)
                    .total()
                    .is_some_and(|value| value.units != 0 && sums.field(field).is_shown_by(value))
            })
        };
        let is_named = has_word_for_total(&line.text);
        let evidence =
            match is_odd || is_known || is_named || is_set_off || self.ledger.sums().any(may_be_sum) {
                true => self.weigh_figures(
                    &figures(self.part, &line.text),
                    is_odd,
                    is_named || is_set_off,
                    is_known,
                ),
                false => Evidence::None,
            };
        if evidence < Evidence::Shape && !is_known && role == Role::Row {
            self.ledger.add(&own);
        }
        evidence
    }

    fn weigh_figures(
        &mut self,
        figures: &[Figure],
        is_odd: bool,
        is_marked: bool,
        is_known: bool,
    ) -> Evidence {
        // In any even series the third value is the sum of the first two.
        let rows = if is_odd || is_marked { 1 } else { 2 };
        let summed = self.ledger.sums().map(|sums| summed_digits(figures, sums, rows)).max().unwrap_or(0);
        let amounts = || figures.iter().filter(|figure| !figure.text.contains('%'));
        let placed = || amounts().filter_map(|figure| Some((figure.field?, figure.value)));
        let is_count = |sums: &Sums| {
            sums.rows > 2
                && matches!(figures, [one] if one.value.shows(Exact::count(sums.rows)) && one.value.decimals == 0)
        };
        let is_copy = |sums: &Sums| {
            sums.rows == 1
                && placed().count() > 0
                && placed().all(|(field, value)| sums.field(field).is_shown_by(value))
        };
        let any = |test: &dyn Fn(&Sums) -> bool| self.ledger.sums().any(test);
        let evidence = match () {
            _ if summed >= TELLING_DIGITS || (summed > 2 && is_odd) || (summed > 0 && is_marked) => {
                Evidence::Sum
            }
            _ if is_marked && (any(&|sums| are_large(figures, sums, NEAR)) || (is_odd && any(&is_count))) => {
                Evidence::Shape
            }
            _ if !figures.is_empty()
                && (is_odd
                    || is_marked
                    || any(&|sums| are_large(figures, sums, f64::INFINITY))
                    || any(&is_copy)) =>
            {
                Evidence::Possible
            }
            _ => Evidence::None,
        };
        if !figures.is_empty() && (evidence >= Evidence::Shape || is_known) {
            self.ledger.close(figures);
        }
        evidence
    }

    /// The evidence for each line that is neither a heading nor blank.
    fn over<'l>(mut self, lines: &'l [Line<'static>]) -> Vec<(&'l Line<'static>, Evidence)> {
        let (mut found, first_row) =
            (Vec::new(), self.plan.layout.table.as_ref().map_or(1, |table| table.first_row));
        for (at, line) in lines.iter().enumerate() {
            let role = self.plan.roles.of(line);
            let is_last_of_block = || {
                lines
                    .get(at + 1)
                    .is_none_or(|next| !is_text(next) || self.plan.roles.level_of(&next.text).is_some())
            };
            let is_under_rule =
                at > 1 && is_rule(&lines[at - 1].text) && self.plan.roles.of(&lines[at - 2]) == Role::Row;
            let is_all_ruled = at > 2
                && is_rule(&lines[at - 3].text)
                && self.plan.roles.of(&lines[at - 2]) == Role::Row
                && found.len() > 2;
            match role {
                Role::Section | Role::Group => {
                    self.ledger.open(self.plan.roles.level_of(&line.text).unwrap_or(0))
                }
                Role::Blank | Role::Rule
                    if self.ledger.sums().last().is_some_and(|sums| sums.rows > 1)
                        && !is_rule(&line.text)
                        && lines.get(at + 2).is_some_and(is_text) =>
                {
                    self.ledger.open(PARAGRAPH)
                }
                _ if line.place.number < first_row => {
                    found.extend(is_text(line).then_some((line, Evidence::None)))
                }
                Role::Row | Role::Furniture | Role::Footer | Role::Comment => {
                    found.push((
                        line,
                        self.weigh(line, role, is_under_rule && !is_all_ruled && is_last_of_block()),
                    ));
                }
                _ => {}
            }
        }
        found
    }
}

/// Patterns that might take a total and its like, from words in its label or else from its shape.
fn candidates(text: &str) -> Vec<String> {
    const MOST_WORDS: usize = 4;
    const FIGURE: &str = r"[^\s\pL]*\d[^\s\pL]*";
    let is_word = |word: &&str| word.chars().count() > 1;
    let words: Vec<&str> =
        text.split(|c: char| !c.is_alphabetic()).filter(is_word).take(MOST_WORDS).collect();
    let mut found: Vec<String> = words.iter().map(|word| format!(r"(?i)\b{}\b", escaped(word))).collect();
    found.extend((1..=words.len()).map(|count| {
        format!(
            r"^[\W\d]*{}\b",
            words[..count].iter().map(|word| escaped(word)).collect::<Vec<_>>().join(r"[\W\d]+")
        )
    }));
    found.extend(
        words.iter().any(|word| word.to_lowercase().contains("total")).then(|| r"(?i)totals?\b".into()),
    );
    found.extend([r"\d\S?\s?\*+(\s|$)", r"^\s*\*+\s", r"^\s*[,;\t|][\s,;|]*[^\s,;|]"].map(String::from));
    let figures = text.split_whitespace().filter(|word| word.contains(|c: char| c.is_ascii_digit())).count();
    found.push(format!(r"^\s*(?:{FIGURE}[\s*|]*\s){{{}}}{FIGURE}[\s*|]*$", figures.saturating_sub(1)));
    // A longer total starts further left.
    found.extend(
        [indent(text).saturating_sub(4), indent(text)]
            .into_iter()
            .filter(|&least| least > 0)
            .map(|least| format!(r"^\s{{{least},}}[^\s\pL][^\pL]*$")),
    );
    found.push(format!(r"^\s{{0,{}}}\S", indent(text)));
    found
}

/// The pattern that takes `text` and most other totals, and no row. Of equals, the one whose words say most.
fn best_pattern(text: &str, weighed: &[(&Line, Evidence)]) -> Option<Regex> {
    let merit = |regex: Regex| {
        let taken: Vec<&(&Line, Evidence)> =
            weighed.iter().filter(|(line, _)| regex.is_match(&line.text)).collect();
        let count = |least: Evidence| taken.iter().filter(|(_, evidence)| *evidence >= least).count();
        let is_sound = count(Evidence::Possible) == taken.len() && count(Evidence::Shape) * 3 >= taken.len();
        let is_worded = regex.as_str().ends_with(r"\b");
        is_sound.then(|| {
            (
                (
                    count(Evidence::Shape),
                    is_worded,
                    if is_worded { taken.len() } else { 0 },
                    regex.as_str().len() * usize::from(is_worded),
                ),
                regex,
            )
        })
    };
    let own = candidates(text)
        .into_iter()
        .rev()
        .filter_map(|text| pattern(&text).ok())
        .filter(|regex| regex.is_match(text));
    own.filter_map(merit).max_by_key(|(merit, _)| *merit).map(|(_, regex)| regex)
}

fn weighed<'a>(page: &'a Page, plan: &Plan, known: &[Regex]) -> Vec<(&'a Line<'static>, Evidence)> {
    Walk { plan, part: &plan.parts[0], known, ledger: Ledger::default() }.over(&page.sample.lines)
}

#[derive(Default)]
pub struct Totals {
    pub patterns: Vec<String>,
    /// The lines that add up, and that no pattern tells from the rows.
    pub untold: Vec<u64>,
}

pub fn find(page: &Page, plan: &Plan) -> Totals {
    let mut known: Vec<Regex> = Vec::new();
    if plan.parts[0].habits.amounts.is_empty() {
        return Totals::default();
    }
    // An outer total only adds up once the inner ones no longer count as rows.
    loop {
        let (weighed, before) = (weighed(page, plan, &known), known.len());
        let mut tried = BTreeSet::new();
        let is_open = |line: &Line, known: &[Regex]| !known.iter().any(|total| total.is_match(&line.text));
        for (line, _) in weighed.iter().filter(|(_, evidence)| *evidence >= Evidence::Shape) {
            if known.len() < MOST_PATTERNS
                && is_open(line, &known)
                && tried.len() < 2 * MOST_PATTERNS
                && tried.insert(line.place.number)
            {
                known.extend(best_pattern(&line.text, &weighed));
            }
        }
        if known.len() == before {
            let untold =
                weighed.iter().filter(|(line, evidence)| *evidence == Evidence::Sum && is_open(line, &known));
            let untold = untold
                .filter(|(line, _)| plan.roles.of(line) == Role::Row)
                .filter_map(|(line, _)| line.place.known_number());
            return Totals {
                untold: untold.collect(),
                patterns: known.iter().map(|regex| regex.as_str().to_owned()).collect(),
            };
        }
    }
}

/// The pattern for a line that the user calls a total.
pub fn pattern_for(page: &Page, plan: &Plan, line: &Line) -> String {
    let mut weighed = weighed(page, plan, &[]);
    weighed
        .iter_mut()
        .filter(|(own, _)| own.place == line.place)
        .for_each(|(_, evidence)| *evidence = Evidence::Sum);
    let best = best_pattern(&line.text, &weighed).map(|regex| regex.as_str().to_owned());
    best.unwrap_or_else(|| crate::profile::groups::lines_like(&line.text, &page.sample))
}
