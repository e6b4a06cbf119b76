//! Options in the inspector's own terms.

use super::commands;
use crate::layout::Setting;
use regex::{Captures, Regex};
use std::sync::LazyLock;

/// What a prompt for an option asks.
pub(super) fn label(setting: Setting) -> String {
    match setting {
        Setting::Cuts => "Boundaries at".into(),
        Setting::Separator => "Split at".into(),
        Setting::SeparatorRegex => "Split at the pattern".into(),
        Setting::Keep => "Keep only lines that match".into(),
        Setting::Drop => "Leave out lines that match".into(),
        Setting::Section => "Section headings match".into(),
        Setting::Group => "Group headings match".into(),
        Setting::Total => "Totals match".into(),
        _ => capitalised(&setting.name().replace('-', " ")),
    }
}

pub(super) fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// A text that the command line shares, with each option as the command of that name. Quoted text stays.
pub fn in_keys(text: &str) -> String {
    static OPTION: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r#""[^"]*"|(^| )--([a-z-]+)(: )?"#).expect("the pattern is valid"));
    let reworded = |found: &Captures| match found.get(2).and_then(|name| commands::named(name.as_str())) {
        // The prompt already says which option an error is about.
        Some(_) if found.get(3).is_some() => found[1].to_owned(),
        Some(command) => format!("{}{}", &found[1], command.way()),
        None => found[0].to_owned(),
    };
    if text.contains("--") { OPTION.replace_all(text, reworded).into_owned() } else { text.to_owned() }
}

pub(super) fn of_error(error: &anyhow::Error) -> String {
    in_keys(&format!("{error:#}"))
}
