//! Every option that edits the layout, as a command.

use super::boundaries::as_cuts;
use super::document::Document;
use super::menu::{Item, Menu};
use super::prompt::Prompt;
use super::{Editor, commands, words};
use crate::layout::{Layout, Origin, Positions, Setting, Split, pattern};
use anyhow::Result;

/// Where lines are of several kinds, typed cuts are those of the cursor's kind alone.
fn with_own_cuts(
    document: &Document,
    origin: Origin,
    setting: Setting,
    values: &[String],
) -> Result<Document> {
    let (mut typed, mut layout) = (Layout::default(), document.layout().clone());
    setting.apply(values, &mut typed)?;
    layout.split_mut(origin).filter(|split| !split.is_positional()).into_iter().for_each(Split::switch);
    *as_cuts(&mut layout, origin)? = Positions::exact(typed.split.cuts().iter().copied());
    document.edited(layout)
}

impl Editor {
    pub(super) fn set(&mut self, setting: Setting, values: &[String]) -> Result<()> {
        self.commit(self.document.with_setting(setting, values)?);
        Ok(())
    }

    /// Flips a switch, offers a choice's words, or asks for a value.
    pub(super) fn change(&mut self, setting: Setting) -> Result<()> {
        let values = setting.values(self.layout());
        if setting.is_switch() {
            let turns_on = values.is_empty();
            if setting == Setting::Whitespace && !turns_on {
                return self.switch_method();
            }
            return self.set(setting, turns_on.then(String::new).as_slice());
        }
        if !setting.choices().is_empty() {
            let item = |choice: String| {
                let now = if values.contains(&choice) { "(now)" } else { "" };
                Item::new(choice.clone(), now, move |editor| {
                    editor.set(setting, std::slice::from_ref(&choice))
                })
            };
            self.offer(Menu::new(setting.help(), setting.choices().into_iter().map(item).collect()));
            return Ok(());
        }
        let offered = match setting {
            Setting::Encoding => self.document.source.encoding.name(),
            Setting::Cuts => crate::message::listed(self.split().boundaries(), ","),
            Setting::Widths => self.widths(),
            Setting::Delimiter => self.layout().writing.delimiter().to_string().replace('\t', "\\t"),
            Setting::Names => crate::layout::list_text(
                &self
                    .document
                    .plan
                    .shape
                    .columns
                    .iter()
                    .map(|column| column.name().to_owned())
                    .collect::<Vec<_>>(),
            )
            .trim_end_matches(',')
            .to_owned(),
            _ if setting.repeats() && setting != Setting::Separator => String::new(),
            _ => values.last().cloned().unwrap_or_default(),
        };
        self.ask(self.setting_prompt(setting, offered));
        Ok(())
    }

    fn widths(&self) -> String {
        let end = self.longest_line();
        crate::message::listed(
            crate::text::spans_between(&self.split().boundaries())
                .map(|span| (span.end.min(end).max(span.start + 1)) - span.start),
            ",",
        )
    }

    /// For an option that repeats, the text is one more value. No text unsets the option.
    pub(super) fn setting_prompt(&self, setting: Setting, text: String) -> Prompt {
        let earlier = if setting.repeats() && setting != Setting::Separator {
            setting.values(self.layout())
        } else {
            Vec::new()
        };
        self.adding_prompt(setting, earlier, text)
    }

    fn adding_prompt(&self, setting: Setting, earlier: Vec<String>, text: String) -> Prompt {
        let help = match &earlier[..] {
            [] => commands::named(&setting.name()).map(|command| command.help.clone()).unwrap_or_default(),
            _ => format!("Adds to {}; nothing clears them", earlier.join("  ")),
        };
        let origin =
            (self.document.plan.parts.len() > 1 || self.origin() != Origin::First).then(|| self.origin());
        let prompt = Prompt::previewing(words::label(setting), text, move |document, text| {
            let values: Vec<String> = if text.is_empty() {
                Vec::new()
            } else {
                earlier.iter().cloned().chain([text.to_owned()]).collect()
            };
            match origin.filter(|_| matches!(setting, Setting::Cuts | Setting::Widths) && !text.contains('/'))
            {
                Some(origin) => with_own_cuts(document, origin, setting, &values),
                None => document.with_setting(setting, &values),
            }
        });
        let prompt = prompt.explained(help);
        match setting {
            Setting::Keep | Setting::Drop | Setting::Section | Setting::SeparatorRegex => {
                prompt.highlighting(|text| pattern(text).ok())
            }
            Setting::Separator => {
                prompt.highlighting(|text| pattern(&regex::escape(&text.replace("\\t", "\t"))).ok())
            }
            Setting::Where => prompt.highlighting(|text| pattern(text.split_once(':')?.1).ok()),
            Setting::Cuts | Setting::Widths | Setting::Names | Setting::Select | Setting::Exclude => {
                prompt.pasting(Self::type_list)
            }
            Setting::LeaveOut | Setting::PutBack | Setting::FillDown => prompt.pasting(Self::type_list),
            _ => prompt,
        }
    }

    pub(super) fn add_separator(&mut self) -> Result<()> {
        self.ask(self.adding_prompt(
            Setting::Separator,
            Setting::Separator.values(self.layout()),
            String::new(),
        ));
        Ok(())
    }

    /// Between positions and separators. Each keeps its settings while the other is in use.
    pub(super) fn switch_method(&mut self) -> Result<()> {
        let origin = self.origin();
        self.edit(|layout| {
            layout.split_mut(origin).into_iter().for_each(Split::switch);
            Ok(())
        })
    }
}
