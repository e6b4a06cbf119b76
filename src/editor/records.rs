//! Saying what a line is in a report or a file of record types. gutter finds the pattern for all such lines.

use super::choices::Choice;
use super::document::Document;
use super::prompt::Prompt;
use super::{Editor, Key, words};
use crate::layout::{Origin, Setting, pattern};
use crate::message::listed;
use crate::structure::by_hand::{self, Proposal, Said};
use anyhow::{Context, Result, ensure};

impl Editor {
    /// A pattern is shown at work before it is kept, and may be edited. Anything else is simply done.
    pub(super) fn say_of_line(&mut self, said: Said) -> Result<()> {
        let line = self.line_to_edit()?;
        let Proposal { setting, values, new } =
            by_hand::propose(said, &line, self.layout(), &self.document.source)?;
        if !matches!(said, Said::GroupHeading | Said::Total) {
            return self.set(setting, &values);
        }
        let prompt = Prompt::previewing(words::label(setting), values[new].clone(), move |document, text| {
            let mut values = values.clone();
            values.splice(new..=new, (!text.is_empty()).then(|| text.to_owned()));
            document.with_setting(setting, &values)
        });
        self.ask(prompt.highlighting(|text| pattern(text).ok()).live_at_once());
        Ok(())
    }

    pub(super) fn flatten(&mut self) -> Result<()> {
        let document = self.document.with_setting(Setting::Flatten, &[String::new()])?;
        ensure!(
            document.layout() != self.layout(),
            "no groups, totals or records were found; _ says what a line is"
        );
        self.commit(document);
        Ok(())
    }

    /// The selected positions if there are any, then the likely ones, then the cursor's.
    pub(super) fn list_type_codes(&mut self) -> Result<()> {
        let (selected, here) = (self.selected_positions(), self.view.position + 1);
        self.view.anchor = None;
        let suggested = by_hand::type_suggestions(self.layout(), &self.document.source)?;
        let selected = (!selected.is_empty()).then_some((selected.start + 1, selected.end));
        let mut spans: Vec<(usize, usize)> = Vec::new();
        for span in selected.into_iter().chain(suggested.iter().map(|it| it.at)).chain([(here, here)]) {
            spans.extend((!spans.contains(&span)).then_some(span));
        }
        let choice = |(first, last): (usize, usize)| {
            let codes = suggested.iter().find(|it| it.at == (first, last)).map_or(&[][..], |it| &it.codes);
            let size =
                if codes.is_empty() { "at the cursor".into() } else { format!("{} codes", codes.len()) };
            let glimpse = listed(codes.iter().map(|(code, lines)| format!("{code} ({lines})")), ", ");
            // The ruler counts from 0, and the option from 1.
            let label = if first == last {
                format!("the code at {}", first - 1)
            } else {
                format!("the code at {}-{}", first - 1, last - 1)
            };
            Choice::lazy([label, size, glimpse], move |document| {
                let mut layout = document.layout().clone();
                Setting::TypeAt.apply(&[format!("{first}-{last}")], &mut layout)?;
                Setting::Type.apply(&[], &mut layout)?;
                document.detected(layout)
            })
        };
        self.list("What tells record types apart", None, spans.into_iter().map(choice).collect(), 0)
    }

    /// Each type by itself, as the rows.
    pub(super) fn list_types(&mut self) -> Result<()> {
        let records = &self.layout().records;
        let choice = |code: &String| {
            Ok(Choice::of(format!("type {code}"), with_types(&self.document, std::slice::from_ref(code))?))
        };
        let items = records.types.iter().map(|it| choice(&it.code)).collect::<Result<_>>()?;
        let next = records.written_types().last().map_or(0, |written| written + 1);
        self.list("The record type to write", Some(Key::Char('t')), items, next)
    }

    /// The code of the cursor's line, and those of the types that are written.
    fn codes(&self) -> Result<(String, Vec<String>)> {
        let records = &self.layout().records;
        let own = if let Origin::Type(index) = self.origin() { records.types.get(index) } else { None };
        let own = own.context("no record types are told apart yet; :types does that")?;
        Ok((
            own.code.clone(),
            records.written_types().iter().map(|&it| records.types[it].code.clone()).collect(),
        ))
    }

    pub(super) fn write_this_type(&mut self) -> Result<()> {
        self.commit(with_types(&self.document, &[self.codes()?.0])?);
        Ok(())
    }

    /// Parents stand in the order in which their types first occur.
    pub(super) fn toggle_parent(&mut self) -> Result<()> {
        let (own, mut parents) = self.codes()?;
        let rows = parents
            .pop()
            .filter(|rows| *rows != own)
            .context("the rows are of this type; move to a line above them")?;
        let all = self.layout().records.types.iter().map(|it| it.code.clone());
        let codes: Vec<String> =
            all.filter(|code| parents.contains(code) != (*code == own)).chain([rows]).collect();
        self.commit(with_types(&self.document, &codes)?);
        Ok(())
    }
}

/// With no codes, every type is to be written by itself. Names go to their types, which keep them while others are shown.
pub(super) fn with_types(document: &Document, codes: &[String]) -> Result<Document> {
    let (mut layout, columns) = (document.layout().clone(), document.field_columns());
    for part in &document.plan.parts {
        let Origin::Type(index) = part.origin else { continue };
        let names = &mut layout.records.types[index].names;
        for (place, field) in part.fields.clone().enumerate() {
            let column = &document.plan.shape.columns[columns[field]];
            if let Some(name) = column.rename.clone().filter(|_| column.cells.len() == 1) {
                names.resize(part.count, String::new());
                names[place] = name;
            }
        }
    }
    layout.records.r#type = codes.to_vec();
    if codes.is_empty() {
        layout.columns = Default::default();
    }
    document.edited(layout)
}
