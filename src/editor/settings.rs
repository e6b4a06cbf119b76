//! Every option that edits the layout, as a command.

use super::Editor;
use super::document::Document;
use super::menu::{Item, Menu};
use super::prompt::Prompt;
use crate::layout::{Setting, pattern};
use anyhow::Result;

fn with_setting(document: &Document, setting: Setting, values: &[String]) -> Result<Document> {
    let mut layout = document.layout().clone();
    setting.apply(values, &mut layout)?;
    let finds_rows_anew = setting.method().is_some_and(|method| {
        method != crate::layout::Method::Positions && method != document.layout().split.method()
    });
    if setting.steers_detection() || (finds_rows_anew && document.layout().headings().is_empty()) {
        return document.detected(layout);
    }
    if matches!(setting, Setting::Cuts | Setting::Widths) {
        crate::detect::drop_closing_cut(&mut layout, &document.sample, document.source.encoding)?;
    }
    document.edited(layout)
}

impl Editor {
    pub(super) fn set(&mut self, setting: Setting, values: &[String]) -> Result<()> {
        self.commit(with_setting(&self.document, setting, values)?);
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
            self.tell(format!("--{} is {}", setting.name(), if turns_on { "on" } else { "off" }));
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
            Setting::Cuts => crate::message::listed(self.layout().split.boundaries(), ","),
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
            crate::text::spans_between(&self.layout().split.boundaries())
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
            [] => setting.help().trim_end_matches("; repeats").to_owned(),
            _ => format!("Adds to {}; nothing clears them", earlier.join("  ")),
        };
        let prompt = Prompt::previewing(format!("--{}", setting.name()), text, move |document, text| {
            let values: Vec<String> = if text.is_empty() {
                Vec::new()
            } else {
                earlier.iter().cloned().chain([text.to_owned()]).collect()
            };
            with_setting(document, setting, &values)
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
        self.edit(|layout| {
            layout.split.switch();
            Ok(())
        })?;
        let now = crate::profile::splitting(&self.document.plan);
        self.status.get_or_insert(super::Status { text: format!("split: {now}"), is_problem: false });
        Ok(())
    }
}
