//! What there is to pick from: other layouts, tables, ways to split, and headers.

use super::choices::Choice;
use super::document::Document;
use super::{Editor, Key, facts, lines};
use crate::detect;
use crate::layout::{Layout, Setting};
use crate::message::counted;
use crate::source::Line;
use crate::split::Role;
use anyhow::{Result, ensure};

const MOST_LAYOUTS: usize = 12;
const AS_IT_IS: &str = "as it is";
/// The marks that may separate cells, as the option takes them.
const MARKS: [&str; 10] = [",", ";", "\\t", "|", ":", "=", "!", "/", "*", "&"];
const WIDE_GAPS: &str = r"\s{2,}";
/// How far above and below the first row a header is looked for.
const HEADER_REACH: usize = 4;

impl Editor {
    /// The list opens on its second item, so that one key already tries another layout.
    pub(super) fn list_alternatives(&mut self) -> Result<()> {
        let document = &self.document;
        let others = detect::runners_up(&document.settled(), document.source.encoding).into_iter();
        let others = others.filter_map(|(name, other)| {
            let layout = Layout { columns: self.layout().columns.clone(), ..other };
            Some((name, document.edited(layout).ok()?.without_doubts()))
        });
        let items = self.distinct(others.take(MOST_LAYOUTS).chain(separated(document)));
        ensure!(items.len() > 1, "no other layout is likely; Space and < > change boundaries by hand");
        self.list("Layouts, the likeliest first", Some(Key::Char('a')), items, 1)
    }

    /// The present document, then those of the others that give a table of their own.
    fn distinct(&self, others: impl Iterator<Item = (String, Document)>) -> Vec<Choice> {
        let mut seen = Vec::new();
        let is_new = |(_, document): &(String, Document)| {
            let digest = document.digest();
            (!seen.contains(&digest)).then(|| seen.push(digest)).is_some()
        };
        let all = [(AS_IT_IS.to_owned(), self.document.clone())].into_iter().chain(others);
        all.filter(is_new).map(|(label, document)| Choice::of(label, document)).collect()
    }

    pub(super) fn list_tables(&mut self) -> Result<()> {
        if self.layout().records.has_types() {
            return self.list_types();
        }
        let (version, sample) = (&self.document.version, &self.document.sample);
        ensure!(
            version.tables.len() > 1,
            "only one table was found; ^ makes the line under the cursor a header"
        );
        let taken = version.table;
        let choice = |(index, &(first, last)): (usize, &(u64, u64))| {
            let start = sample.lines.iter().find(|line| line.place.number == first);
            let glimpse = start.map_or(String::new(), |line| line.text.trim().to_owned());
            let size = counted(last.saturating_sub(first).saturating_add(1), "line");
            Choice::lazy([format!("table {} from line {first}", index + 1), size, glimpse], move |document| {
                let mut layout =
                    Layout { columns: Default::default(), table: None, ..document.layout().clone() };
                (layout.lines.table, layout.lines.header, layout.chosen.split) =
                    (Some(index + 1), None, false);
                if index == taken { Ok(document.clone()) } else { document.loaded(layout, None) }
            })
        };
        let items = version.tables.iter().enumerate().map(choice).collect();
        self.list("Tables", Some(Key::Char('t')), items, taken + 1)
    }

    pub(super) fn list_separators(&mut self) -> Result<()> {
        let document = &self.document;
        let runners_up = detect::runners_up(&document.settled(), document.source.encoding).into_iter();
        let positions = runners_up.filter_map(|(_, other)| other.split.positions().cloned()).take(1);
        let by_positions =
            positions.filter(|_| !self.layout().split.is_positional()).filter_map(|positions| {
                let mut layout = self.layout().clone();
                layout.split.choose(positions);
                Some((facts::splitting(&layout.split), document.edited(layout).ok()?))
            });
        let items = self.distinct(by_positions.chain(separated(document)));
        self.list("Ways to split; e takes any text", None, items, 0)
    }

    /// No header, each line near the first row, and the stacks that end just above that row.
    pub(super) fn list_headers(&mut self) -> Result<()> {
        let (document, roles) = (&self.document, &self.document.plan.roles);
        let has_text = |line: &&Line| {
            line.place.known_number().is_some() && !matches!(roles.of(line), Role::Blank | Role::Rule)
        };
        let texts: Vec<Line> = document.sample.lines.iter().filter(has_text).cloned().collect();
        let first_row = texts.iter().position(|line| roles.of(line) == Role::Row).unwrap_or(0);
        let near = first_row.saturating_sub(HEADER_REACH)..texts.len().min(first_row + 2);
        let stacks = near
            .clone()
            .rev()
            .flat_map(|last| (near.start..=last).rev().take(3).map(move |first| first..=last));
        let is_unbroken =
            |stack: &&[Line]| stack.windows(2).all(|pair| pair[0].place.number + 1 == pair[1].place.number);
        let mut stacks: Vec<&[Line]> = stacks.map(|range| &texts[range]).filter(is_unbroken).collect();
        stacks.sort_by_key(|stack| (stack.len(), stack[0].place.number));
        let with_header = |stack: &[Line]| {
            let other = document.with_table(|table| lines::set_header(table, stack)).ok()?;
            Some((
                facts::header_lines(other.layout())
                    .map_or("no header".into(), |lines| format!("header on {lines}")),
                other,
            ))
        };
        let items = self.distinct([&[][..]].into_iter().chain(stacks).filter_map(with_header));
        self.list("Headers; ^ takes any line", None, items, 0)
    }
}

/// The document split at each mark that most rows have, and at blanks.
fn separated(document: &Document) -> impl Iterator<Item = (String, Document)> {
    let rows = || document.sample.lines.iter().filter(|line| document.plan.roles.of(line) == Role::Row);
    let is_common = |mark: &&str| {
        let mark = mark.replace("\\t", "\t");
        rows().filter(|line| line.text.contains(&mark)).count() * 2 > rows().count()
    };
    let marks: Vec<_> = MARKS.into_iter().filter(is_common).map(|mark| (Setting::Separator, mark)).collect();
    let ways = marks.into_iter().chain([(Setting::Whitespace, ""), (Setting::SeparatorRegex, WIDE_GAPS)]);
    ways.filter_map(|(setting, text)| {
        let other = document.with_setting(setting, &[text.to_owned()]).ok()?;
        let way = facts::splitting(&other.layout().split);
        Some((if text == WIDE_GAPS { "split at two blanks or more".into() } else { way }, other))
    })
}
