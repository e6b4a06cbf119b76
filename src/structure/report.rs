//! A table with group headings, totals, keys and continued cells. Each is hidden in turn, and the columns found anew.

use super::blanks::Grid;
use super::page::{Page, indent, without_page_titles};
use super::{groups, totals};
use crate::batch::Role;
use crate::detect::Settled;
use crate::finding::{Finding, Fix, Remark, Trouble};
use crate::layout::{Columns, Layout, Wrap};
use crate::source::Line;
use crate::split::{Judged, Plan, Roles, judge, likeness};
use anyhow::Result;
use std::collections::HashSet;

/// A plan for the fields alone: the user's column operations may name columns that are not there yet.
pub fn plan_of(settled: &Settled, page: &Page) -> Result<Plan> {
    Plan::new(
        &Layout { columns: Columns::default(), ..settled.layout.clone() },
        &settled.sample,
        page.encoding,
    )
}

struct Report<'a> {
    page: &'a Page,
    /// What is known so far, with no table.
    asked: Layout,
    /// The names of the groups' columns, as printed.
    names: Vec<String>,
    /// Lines that must be rows or part of one, unless a pattern takes them.
    rows: Vec<u64>,
    continuations: Vec<u64>,
    /// The offsets of the lines that may be rows: no later page titles, nor what was plainly none in the flat table.
    kept: HashSet<u64>,
    settled: Settled,
}

impl Report<'_> {
    /// Gaps, rules and page titles among the rows are hidden too, so that the groups are not taken for tables.
    fn detect_again(&mut self) -> Result<()> {
        self.detect_hiding(|_| false)
    }

    fn detect_hiding(&mut self, is_hidden: impl Fn(&Line) -> bool) -> Result<()> {
        let texts = self.page.texts();
        let first_row = self.rows.first().copied().unwrap_or(u64::MAX);
        let continuations: HashSet<u64> = self.continuations.iter().copied().collect();
        let is_between_rows =
            |line: &Line| line.place.number > first_row && !self.kept.contains(&line.place.offset);
        self.settled = self.page.detect(self.asked.clone(), |line| {
            is_between_rows(line) || is_hidden(line) || continuations.contains(&line.place.number)
        })?;
        let (roles, mut known) = (Roles::new(&self.settled.layout)?, HashSet::new());
        let titles = texts.iter().filter(|line| {
            is_between_rows(line) && roles.of(line) == Role::Row && known.insert(likeness(&line.text))
        });
        let titles: Vec<String> = titles.map(|line| line.text.trim().to_owned()).collect();
        self.settled.layout.table.iter_mut().for_each(|table| table.furniture.extend(titles.clone()));
        self.take_in_rows()
    }

    /// Blank lines and totals may have divided the table into several.
    fn join_tables(&mut self) -> Result<()> {
        if !self.rows.is_empty() {
            return Ok(());
        }
        let first = self.settled.tables.first().map_or(0, |(first, _)| *first);
        let plan = plan_of(&self.settled, self.page)?;
        let is_like_rows = |line: &&&Line| {
            judge(&plan, line).flag.is_some_and(|flag| flag.trouble == Trouble::LikeRow)
                || plan.roles.of(line) == Role::Row
        };
        self.rows = self
            .page
            .texts()
            .iter()
            .filter(|line| line.place.number >= first)
            .filter(is_like_rows)
            .map(|line| line.place.number)
            .collect();
        if self.settled.tables.len() > 1 { self.detect_again() } else { Ok(()) }
    }

    /// Detection may take the groups for tables of their own, and it does not see the continuations.
    fn take_in_rows(&mut self) -> Result<()> {
        let (roles, layout) = (Roles::new(&self.settled.layout)?, &mut self.settled.layout);
        let wanted: HashSet<u64> = self.rows.iter().chain(&self.continuations).copied().collect();
        let lines = || self.settled.sample.lines.iter().filter(|line| wanted.contains(&line.place.number));
        let Some(table) = &mut layout.table else { return Ok(()) };
        // A heading of columns is like a row too, but comes again word for word.
        let is_constant = |line: &Line| {
            !self.rows.contains(&(line.place.number - 1))
                && lines().filter(|other| other.text == line.text).count() > 1
        };
        let is_among_rows = |line: &&Line| {
            roles.of(line) == Role::Furniture
                && (self.continuations.contains(&line.place.number)
                    || line.text.contains(char::is_numeric) && !is_constant(line))
        };
        let mistaken: HashSet<String> =
            lines().filter(is_among_rows).map(|line| likeness(&line.text)).collect();
        table.furniture.retain(|text| !mistaken.contains(&likeness(text)));
        if let Some(first) =
            lines().next().filter(|line| table.headings.is_empty() && line.place.number < table.first_row)
        {
            (table.first_line, table.first_row) = (first.place.number, first.place.number);
        }
        let follows_on =
            |line: &&Line| self.continuations.contains(&line.place.number) || self.settled.tables.len() > 1;
        if let Some(last) = lines().filter(follows_on).rfind(|line| roles.of(line) == Role::Footer) {
            let rest = Page {
                layout: Layout::default(),
                sample: self.settled.sample.clone(),
                encoding: self.page.encoding,
            };
            rest.end_after(table, last.place.number);
            self.settled.tables.clear();
        }
        Ok(())
    }

    fn add_groups(&mut self) -> Result<()> {
        let Some(groups) = groups::find(self.page).filter(|_| self.asked.records.groups.is_empty()) else {
            return Ok(());
        };
        let (asked, settled) = (self.asked.clone(), self.settled.clone());
        self.asked.records.groups =
            groups.levels.iter().map(|level| level.template.pattern.clone()).collect();
        self.asked.lines.drop.extend(groups.not_headings);
        self.names = groups.levels.into_iter().flat_map(|level| level.template.names).collect();
        self.rows = groups.details;
        let details =
            self.page.sample.lines.iter().filter(|line| self.rows.binary_search(&line.place.number).is_ok());
        self.kept.extend(
            details.filter(|line| line.text.contains(char::is_numeric)).map(|line| line.place.offset),
        );
        // The totals are still among the rows, and would blur the columns.
        let (first, rows): (_, HashSet<u64>) =
            (self.rows.first().copied(), self.rows.iter().copied().collect());
        self.detect_hiding(|line| Some(line.place.number) > first && !rows.contains(&line.place.number))?;
        if !self.is_grouped()? {
            (self.asked, self.settled, self.names, self.rows) = (asked, settled, Vec::new(), Vec::new());
        }
        Ok(())
    }

    /// Whether the table that detection now sees lies wholly under the headings, and under several of them.
    fn is_grouped(&self) -> Result<bool> {
        let roles = Roles::new(&self.settled.layout)?;
        let mut roles: Vec<Role> = self.page.sample.lines.iter().map(|line| roles.of(line)).collect();
        roles.retain(|role| matches!(role, Role::Row | Role::Group));
        let with_rows = roles.windows(2).filter(|pair| *pair == [Role::Group, Role::Row]).count();
        Ok(roles.first() == Some(&Role::Group) && with_rows > 1)
    }

    fn add_totals(&mut self) -> Result<Vec<u64>> {
        let plan = plan_of(&self.settled, self.page)?;
        let found = totals::find(self.page, &plan);
        if !found.patterns.is_empty() {
            self.asked.records.totals.extend(found.patterns);
            let roles = Roles::new(&self.asked)?;
            if Grid::new(self.page, &plan).has_key_in_totals(|line| roles.by_user(line) == Some(Role::Total))
            {
                // Without the totals, detection would not see the keys' column.
                self.asked.records.keys_in_total = vec![1];
                self.settled.layout.records = self.asked.records.clone();
            } else {
                self.detect_again()?;
            }
        } else if !self.asked.records.groups.is_empty() {
            self.detect_again()?;
        }
        Ok(found.untold)
    }

    /// Where cells go on over many lines, detection may take those lines for the table. Then it must look again.
    fn look_past_hanging_lines(&mut self) -> Result<()> {
        let (roles, lines) = (Roles::new(&self.settled.layout)?, self.page.leading_texts());
        let hangs_from = |line: &Line, above: &Line| {
            let depth = indent(&line.text);
            depth > indent(&above.text) + 2
                && above
                    .text
                    .as_bytes()
                    .get(depth - 2..=depth)
                    .is_some_and(|gap| gap.starts_with(b"  ") && gap[2] != b' ')
        };
        let Some(first) = lines.iter().position(|line| roles.of(line) == Role::Row) else { return Ok(()) };
        let depth = indent(&lines[first].text);
        let top = (0..first).rfind(|&at| indent(&lines[at].text) != depth);
        if top
            .is_some_and(|top| hangs_from(lines[top + 1], lines[top]) && roles.of(lines[top]) != Role::Header)
        {
            let hanging = lines.iter().filter(|line| indent(&line.text) == depth);
            self.continuations = hanging.map(|line| line.place.number).collect();
            self.detect_again()?;
            self.continuations.clear();
        }
        Ok(())
    }

    fn add_continuations(&mut self, is_asked: bool) -> Result<()> {
        let before = self.settled.clone();
        self.look_past_hanging_lines()?;
        let plan = plan_of(&self.settled, self.page)?;
        let is_open = is_asked || plan.layout.wrap() == Wrap::None;
        if let Some((fields, lines)) = Grid::new(self.page, &plan).continuations(is_asked).filter(|_| is_open)
        {
            self.continuations = lines;
            self.detect_again()?;
            // The columns may be others now.
            let again = Grid::new(self.page, &plan_of(&self.settled, self.page)?).continuations(is_asked);
            let layout = &mut self.settled.layout;
            layout.records.continued =
                if is_asked { Vec::new() } else { again.map_or(fields, |(fields, _)| fields) };
            layout.lines.wrap = Some(Wrap::Continued);
        } else {
            self.settled = before;
        }
        Ok(())
    }

    fn add_keys(&mut self) -> Result<()> {
        let plan = plan_of(&self.settled, self.page)?;
        let is_wrapped = !matches!(plan.layout.wrap(), Wrap::None | Wrap::Continued);
        if !is_wrapped
            && self.asked.records.keys_in_total.is_empty()
            && self.asked.columns.fill_down.is_empty()
        {
            self.settled.layout.records.keys = Grid::new(self.page, &plan).keys(&self.continuations);
        }
        Ok(())
    }

    /// A capture's name cannot hold a blank, so a label that does is given as the column's name.
    fn name_groups(&mut self) {
        let layout = &mut self.settled.layout;
        let is_exact = |name: &String| name.chars().all(char::is_alphanumeric);
        let is_unnamed = layout.columns.names.is_empty() && layout.lines.section.is_none();
        if is_unnamed && !layout.headings().is_empty() && !self.names.iter().all(is_exact) {
            layout.columns.names = std::mem::take(&mut self.names);
        }
    }
}

fn start<'a>(page: &'a Page, flat: &Settled) -> Result<Report<'a>> {
    let (layout, doubts, tables) = (flat.layout.clone(), flat.doubts.clone(), flat.tables.clone());
    let settled =
        Settled { sample: page.sample.clone(), layout, doubts, notes: Vec::new(), tables, table: flat.table };
    let plan = plan_of(&settled, page)?;
    let is_plainly_none =
        |line: &Line| matches!(judge(&plan, line), Judged { role: Role::Furniture, flag: None, .. });
    let kept = without_page_titles(&page.texts())
        .into_iter()
        .filter(|line| !is_plainly_none(line))
        .map(|line| line.place.offset)
        .collect();
    let (asked, names, rows, continuations) = (page.layout.clone(), Vec::new(), Vec::new(), Vec::new());
    Ok(Report { page, asked, names, rows, continuations, kept, settled })
}

/// `flat` is what detection made of the page as one flat table.
pub fn find(page: &Page, flat: &Settled) -> Result<Option<Settled>> {
    let mut report = start(page, flat)?;
    report.add_groups()?;
    report.join_tables()?;
    let untold = report.add_totals()?;
    report.add_continuations(false)?;
    report.add_keys()?;
    report.name_groups();
    let mut settled = report.settled;
    let is_new = settled.layout.records != flat.layout.records || settled.layout.wrap() != flat.layout.wrap();
    let doubt = Finding::new(Remark::LikeTotal, untold.clone()).fixed_by(Fix::LeaveOut(untold.clone()));
    settled.doubts.extend((!untold.is_empty()).then_some(doubt));
    Ok((is_new || !untold.is_empty()).then_some(settled))
}

/// The table whose cells go on in every line without a first cell, as the user said.
pub fn continued(page: &Page, flat: &Settled) -> Result<Settled> {
    let mut report = start(page, flat)?;
    report.add_continuations(true)?;
    Ok(report.settled)
}
