//! Commands on lines: which are rows, headings and sections.

use super::Editor;
use super::menu::{Item, Menu};
use crate::detect;
use crate::finding::Fix;
use crate::layout::{Method, Setting, Table};
use crate::message::counted;
use crate::profile::groups;
use crate::source::Line;
use crate::split::Role;
use crate::text::excerpt;
use anyhow::{Context, Result, ensure};

impl Editor {
    pub(super) fn line_to_edit(&mut self) -> Result<Line<'static>> {
        self.view.anchor = None;
        Ok(self.take_lines()?.swap_remove(0))
    }

    fn edit_table(&mut self, change: impl FnOnce(&mut Table)) -> Result<()> {
        self.commit(self.document.with_table(change)?);
        Ok(())
    }

    /// Several lines are put back only if none of them is a row.
    pub(super) fn toggle_lines(&mut self) -> Result<()> {
        let role_here = self.cursor_line().map(|shown| shown.role);
        let (lines, roles) = (self.take_lines()?, &self.document.plan.roles);
        if let ([line], Some(Role::Header)) = (&lines[..], role_here) {
            return self.edit_table(|table| remove_heading(table, line));
        }
        ensure!(
            role_here != Some(Role::Filtered),
            "a column's filter leaves this row out; F on that column changes it"
        );
        let role = |line: &Line| role_here.filter(|_| lines.len() == 1).unwrap_or_else(|| roles.of(line));
        let numbers = |wanted: &dyn Fn(Role) -> bool| -> Vec<u64> {
            lines.iter().filter(|line| wanted(role(line))).map(|line| line.place.number).collect()
        };
        let fix = match numbers(&Role::is_in_row) {
            rows if rows.is_empty() => Fix::PutBack(numbers(&|role| role != Role::Header)),
            rows => Fix::LeaveOut(rows),
        };
        self.edit(|layout| fix.apply(layout))
    }

    pub(super) fn toggle_header(&mut self) -> Result<()> {
        if !self.layout().headings().is_empty() && !self.layout().lines.all {
            return self.edit_table(|table| set_header(table, &[]));
        }
        if self.layout().split.method() == Method::Ranges && !self.layout().columns.names.is_empty() {
            self.tell("took away the names that the description gave");
            return self.edit(|layout| Setting::Names.apply(&[], layout));
        }
        let document = &self.document;
        let first =
            document.sample.lines.iter().find(|line| document.plan.roles.of(line) == Role::Row).cloned();
        let first = first.filter(|line| line.place.known_number().is_some());
        let first = first.context("there is no row to take as the header")?;
        self.edit_table(|table| set_header(table, &[first]))
    }

    /// One line directly above or below the header is stacked with it; anything else replaces it.
    pub(super) fn header_here(&mut self) -> Result<()> {
        let lines = self.take_lines()?;
        let has_header = !self.layout().headings().is_empty() && !self.layout().lines.all;
        let table = self.layout().table.as_ref().filter(|_| has_header);
        match (table, &lines[..]) {
            (Some(table), [line]) if line.place.number + 1 == table.first_line => self.edit_table(|table| {
                table.first_line -= 1;
                table.headings.insert(0, line.text.to_string());
            }),
            (Some(table), [line]) if line.place.number == table.first_row => self.edit_table(|table| {
                table.first_row += 1;
                table.headings.push(line.text.to_string());
            }),
            _ => self.edit_table(|table| set_header(table, &lines)),
        }
    }

    pub(super) fn rows_start_here(&mut self) -> Result<()> {
        let number = self.line_to_edit()?.place.number;
        if self.layout().headings().is_empty() {
            return self.edit(|layout| {
                layout.lines.skip = number - 1;
                let table = layout.table.get_or_insert_default();
                (table.first_line, table.first_row) = (1, 1);
                forget_end_before(table, number);
                Ok(())
            });
        }
        self.edit_table(|table| {
            if number <= table.first_line {
                (table.first_line, table.headings) = (number, Vec::new());
            }
            table.first_row = number;
            forget_end_before(table, number);
        })
    }

    pub(super) fn rows_end_here(&mut self) -> Result<()> {
        let line = self.line_to_edit()?;
        let next =
            self.document.source.lines_from(line.next_place(), 50)?.into_iter().find(|line| !line.is_blank());
        self.edit_table(|table| {
            table.last_line = next.as_ref().map(|next| next.place.number - 1);
            table.ends_before = next.map(|next| next.text.trim_end().to_owned());
        })
    }

    /// Gives the rows from here on their own boundaries, or takes those away again.
    pub(super) fn columns_move_here(&mut self) -> Result<()> {
        const MOST_LINES: usize = 60;
        let (line, pieces) = (self.line_to_edit()?, self.layout().pieces());
        ensure!(self.layout().split.positions().is_some(), "these lines are not cut at positions");
        let index = match pieces.binary_search_by_key(&line.place.number, |piece| piece.first_line) {
            Ok(index) => return self.edit_table(|table| _ = table.pieces.remove(index)),
            Err(index) => index,
        };
        let source = &self.document.source;
        let mut lines = source.lines_from(line.place, MOST_LINES)?;
        lines.retain(|line| pieces.get(index).is_none_or(|next| line.place.number < next.first_line));
        let piece = detect::piece_of(self.layout(), &lines, source.encoding).with_context(|| {
            let columns = counted(self.layout().split.field_count() as u64, "column");
            format!("the rows from here on do not divide into {columns}; correct the boundaries above first")
        })?;
        self.edit_table(|table| table.pieces.insert(index, piece))
    }

    pub(super) fn drop_lines_like_this(&mut self) -> Result<()> {
        let text = &self.cursor_line().context("there is no line here")?.line.text;
        self.ask(
            self.setting_prompt(Setting::Drop, groups::lines_like(text, &self.document.sample))
                .live_at_once(),
        );
        Ok(())
    }

    pub(super) fn section_like_this(&mut self) -> Result<()> {
        let shown = self.cursor_line().context("there is no line here")?;
        let current = self.layout().lines.section.clone().filter(|_| shown.role == Role::Section);
        let proposed =
            current.unwrap_or_else(|| groups::sections_like(&shown.line.text, &self.document.sample));
        self.ask(self.setting_prompt(Setting::Section, proposed).live_at_once());
        Ok(())
    }

    /// Scrolls past a long preamble.
    pub(super) fn show_table_start(&mut self) -> Result<()> {
        let first_line = self.layout().table.as_ref().map_or(1, |table| table.first_line);
        let start = self
            .document
            .sample
            .lines
            .iter()
            .find(|line| line.place.number >= first_line && !line.is_blank());
        match start.map(|line| line.place).filter(|place| place.number > 5 || self.view.top.offset > 0) {
            Some(place) => (self.view.cursor, self.view.top) = (place, self.document.source.step(place, -2)?),
            None => self.view.top = crate::source::Place::START,
        }
        Ok(())
    }

    pub(super) fn choose_group(&mut self) -> Result<()> {
        self.profile.wait(super::MOMENT);
        let mut groups = self.profile.found().groups.clone();
        groups.retain(|group| group.lines > 0);
        groups.sort_by_key(|group| std::cmp::Reverse(group.lines));
        let so_far = if self.profile.succeeded() { "" } else { " so far" };
        let item = |group: groups::Group| {
            let (pattern, example) = (group.pattern.as_str().to_owned(), excerpt(&group.example));
            Item::new(counted(group.lines, "line"), format!("{example}  {pattern}"), move |editor| {
                let choice = |label: &str, setting: Setting| {
                    let pattern = pattern.clone();
                    Item::new(label, pattern.clone(), move |editor| {
                        editor.set(
                            setting,
                            &setting
                                .values(editor.layout())
                                .into_iter()
                                .chain([pattern.clone()])
                                .collect::<Vec<_>>(),
                        )
                    })
                };
                editor.offer(Menu::new(
                    format!("Lines like {example}"),
                    vec![choice("keep only these", Setting::Keep), choice("drop these", Setting::Drop)],
                ));
                Ok(())
            })
        };
        self.offer(Menu::new(format!("Groups of lines{so_far}"), groups.into_iter().map(item).collect()));
        Ok(())
    }
}

/// With no lines, the old header becomes rows.
pub(super) fn set_header(table: &mut Table, lines: &[Line]) {
    table.headings = lines.iter().map(|line| line.text.to_string()).collect();
    match lines.first().zip(lines.last()) {
        Some((first, last)) => {
            (table.first_line, table.first_row) = (first.place.number, last.place.number + 1)
        }
        None => table.first_row = table.first_line,
    }
    forget_end_before(table, table.first_row.saturating_sub(1));
}

fn remove_heading(table: &mut Table, line: &Line) {
    table.headings.retain(|heading| *heading != line.text);
    table.first_line = if table.headings.is_empty() {
        table.first_row
    } else {
        table.first_line + u64::from(line.place.number == table.first_line)
    };
}

fn forget_end_before(table: &mut Table, number: u64) {
    if table.last_line.is_some_and(|last| last < number) {
        (table.last_line, table.ends_before) = (None, None);
    }
}
