//! Commands on lines: which are rows, headings and sections.

use super::Editor;
use super::menu::{Item, Menu};
use crate::layout::{Layout, Setting, Table};
use crate::message::counted;
use crate::profile::groups;
use crate::source::Line;
use crate::split::Role;
use crate::text::excerpt;
use anyhow::{Context, Result, bail, ensure};

impl Editor {
    fn line_to_edit(&self) -> Result<(Line<'static>, Role)> {
        let shown = self.cursor_line().context("there is no line here")?;
        ensure!(!shown.line.is_blank(), "this line is blank; move to one with text");
        ensure!(
            shown.line.place.known_number().is_some(),
            "this line has no number until the index reaches it; try again in a moment"
        );
        Ok((shown.line.clone(), shown.role))
    }

    /// Edits where the table lies, which takes the place of `--all-lines`.
    fn edit_table(&mut self, change: impl FnOnce(&mut Table)) -> Result<()> {
        self.edit(|layout| {
            if std::mem::take(&mut layout.lines.all) {
                layout.table = None;
            }
            let table = layout.table.get_or_insert_default();
            let headings = table.headings.clone();
            change(table);
            if table.headings != headings {
                layout.lines.header = Some(!table.headings.is_empty());
                crate::detect::keep_headings_whole(layout);
            }
            Ok(())
        })
    }

    pub(super) fn toggle_line(&mut self) -> Result<()> {
        let (line, role) = self.line_to_edit()?;
        let number = line.place.number;
        if role == Role::Header {
            return self.edit_table(|table| {
                table.headings.retain(|heading| *heading != line.text);
                table.first_line = if table.headings.is_empty() {
                    table.first_row
                } else {
                    table.first_line + u64::from(number == table.first_line)
                };
            });
        }
        ensure!(role != Role::Filtered, "a column's filter leaves this row out; F on that column changes it");
        self.edit(|Layout { lines, chosen, .. }| {
            chosen.line_numbers = true;
            if !(lines.leave_out.remove(&number) || lines.put_back.remove(&number)) {
                if role.is_in_row() { &mut lines.leave_out } else { &mut lines.put_back }.insert(number);
            }
            Ok(())
        })
    }

    pub(super) fn toggle_header(&mut self) -> Result<()> {
        if !self.layout().headings().is_empty() && !self.layout().lines.all {
            return self
                .edit_table(|table| (table.first_row, table.headings) = (table.first_line, Vec::new()));
        }
        let document = &self.document;
        let first =
            document.sample.lines.iter().find(|line| document.plan.roles.of(line) == Role::Row).cloned();
        self.make_header(
            first
                .filter(|line| line.place.known_number().is_some())
                .context("there is no row to take as the header")?,
        )
    }

    fn make_header(&mut self, line: Line) -> Result<()> {
        self.edit_table(|table| {
            (table.first_line, table.first_row) = (line.place.number, line.place.number + 1);
            table.headings = vec![line.text.into_owned()];
            forget_end_before(table, line.place.number);
        })
    }

    /// A line directly above or below the header is stacked with it; any other replaces it.
    pub(super) fn header_here(&mut self) -> Result<()> {
        let (line, role) = self.line_to_edit()?;
        let number = line.place.number;
        let table =
            self.layout().table.as_ref().filter(|table| {
                !table.headings.is_empty() && !self.layout().lines.all && role != Role::Header
            });
        match table {
            Some(table) if number + 1 == table.first_line => self.edit_table(|table| {
                table.first_line = number;
                table.headings.insert(0, line.text.into_owned());
            }),
            Some(table) if number == table.first_row => self.edit_table(|table| {
                table.first_row += 1;
                table.headings.push(line.text.into_owned());
            }),
            _ => self.make_header(line),
        }
    }

    pub(super) fn rows_start_here(&mut self) -> Result<()> {
        let number = self.line_to_edit()?.0.place.number;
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
        let (line, _) = self.line_to_edit()?;
        let next =
            self.document.source.lines_from(line.next_place(), 50)?.into_iter().find(|line| !line.is_blank());
        self.edit_table(|table| {
            table.last_line = next.as_ref().map(|next| next.place.number - 1);
            table.ends_before = next.map(|next| next.text.trim_end().to_owned());
        })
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

    pub(super) fn next_table(&mut self) -> Result<()> {
        let version = &self.document.version;
        if version.tables.len() < 2 {
            bail!("only one table was found; ^ makes the line under the cursor a header");
        }
        let (number, count) = ((version.table + 1) % version.tables.len() + 1, version.tables.len());
        let mut layout = Layout { columns: Default::default(), ..self.layout().clone() };
        (layout.lines.table, layout.lines.header, layout.chosen.split) = (Some(number), None, false);
        self.tell(format!("table {number} of {count}"));
        self.commit(self.document.detected(layout)?);
        self.show_table_start()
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
                    Item::new(label, format!("--{} {pattern}", setting.name()), move |editor| {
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

fn forget_end_before(table: &mut Table, number: u64) {
    if table.last_line.is_some_and(|last| last < number) {
        (table.last_line, table.ends_before) = (None, None);
    }
}
