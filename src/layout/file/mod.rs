//! The layout file: a Layout as TOML.

mod split;

use super::{Layout, Setting, Splitter};
use crate::limits;
use anyhow::{Context, Result, anyhow, bail};
use clap::ValueEnum;
use split::{Fault, StoredSplit};
use std::io::Read;
use std::path::Path;

const NEWEST_VERSION: u32 = 2;

/// By section, the keys that version 1 has. Version 2 adds keys, and changes none.
const KEYS_OF_VERSION_1: [(&str, &str); 6] = [
    ("reading", "encoding tab_width record_length unit"),
    ("lines", "header all skip skip_last keep drop section table leave_out put_back wrap"),
    ("table", "first_line first_row headings heading_mark last_line ends_before furniture comments wrap"),
    (
        "split",
        "by cuts flexible touching heading_cuts headings_at_cuts borders numbers ranges separators pattern \
         fields max_fields omit_empty unquote no_trim",
    ),
    ("columns", "split join names fill_down where select exclude"),
    ("writing", "to delimiter quote escape crlf bom spreadsheet template"),
];

/// Written as version 1 unless it uses something new, so that an older gutter reads it too.
pub fn to_text(layout: &Layout) -> Result<String> {
    let version = if fits_version_1(layout)? { 1 } else { NEWEST_VERSION };
    Ok(toml::to_string(&Layout { version, ..layout.clone() })?)
}

fn fits_version_1(layout: &Layout) -> Result<bool> {
    let is_old = |(name, section): (&String, &toml::Value)| {
        let known = KEYS_OF_VERSION_1.iter().find(|(known, _)| known == name).map_or("", |(_, keys)| keys);
        let mut keys = section.as_table().into_iter().flat_map(toml::Table::keys);
        keys.all(|key| known.split(' ').any(|known| known == key))
    };
    Ok(layout.wrap().is_in_version_1() && toml::Table::try_from(layout)?.iter().all(is_old))
}

/// Whether a text is meant as a layout file, even a faulty one.
pub fn is_ours(text: &str) -> bool {
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let sections =
        ["[reading]", "[lines]", "[table]", "[split]", "[records]", "[columns]", "[values]", "[writing]"];
    let is_key = |key: &str| key.trim().chars().all(|c| c.is_ascii_lowercase() || c == '_');
    lines.next().is_some_and(|first| {
        sections.contains(&first)
            || first.split_once('=').is_some_and(|(key, _)| is_key(key) && !first.ends_with(';'))
    })
}

/// What is read first: a newer file's keys are unknown for a better reason than a typo.
#[derive(serde::Deserialize)]
struct Versioned {
    version: Option<toml::Spanned<u32>>,
}

/// The split before it is parsed, which tells whether one is given at all.
#[derive(serde::Deserialize)]
struct WithSplit {
    #[serde(default)]
    split: StoredSplit,
}

pub fn from_text(text: &str) -> Result<Layout> {
    check_version(text)?;
    let stored = parsed::<WithSplit>(text)?.split;
    stored.parse().map_err(|fault| located(text, &fault))?;
    let mut layout = Layout { version: 0, ..parsed(text)? };
    check(&layout).map_err(|fault| located(text, &fault))?;
    layout.chosen.unit = layout.reading.unit.is_some();
    layout.chosen.split = stored.method().is_some();
    // A table's lines are found together with its split.
    layout.table = layout.table.filter(|_| layout.chosen.split);
    Ok(layout)
}

fn line_at(text: &str, offset: usize) -> usize {
    text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1
}

fn parsed<T: serde::de::DeserializeOwned>(text: &str) -> Result<T> {
    toml::from_str(text).map_err(|error| {
        anyhow!(
            "line {}: {}",
            line_at(text, error.span().map_or(0, |span| span.start)),
            error.message().trim()
        )
    })
}

fn located(text: &str, fault: &Fault) -> anyhow::Error {
    let starts_with_key = |line: &str| line.split('=').next().is_some_and(|left| left.trim() == fault.key);
    anyhow!("line {}: {fault}", text.lines().position(starts_with_key).unwrap_or(0) + 1)
}

fn check_version(text: &str) -> Result<()> {
    match parsed::<Versioned>(text)?.version {
        None => bail!("line 1: the version is missing; begin the file with `version = 1`"),
        Some(version) if !(1..=NEWEST_VERSION).contains(version.get_ref()) => bail!(
            "line {}: version {} is unknown to this gutter, which reads up to version {NEWEST_VERSION}; install a newer gutter",
            line_at(text, version.span().start),
            version.get_ref()
        ),
        Some(_) => Ok(()),
    }
}

/// Holds a file's values to what the options accept.
fn check(layout: &Layout) -> Result<(), Fault> {
    for setting in Setting::value_variants().iter().filter(|setting| !matches!(setting, Setting::Widths)) {
        let values = setting.values(layout);
        if !values.is_empty() {
            let applied = setting.set(&values, &mut Layout::default());
            applied.map_err(|error| Fault::new(&setting.key(), &error.to_string()))?;
        }
    }
    let is_count = |parts: usize| (1..=limits::COLUMNS).contains(&parts);
    if !layout.columns.split.iter().all(|subsplit| subsplit.parts.is_none_or(is_count)) {
        return Err(Fault::new("parts", "give a number of columns within the limit"));
    }
    let pieces = layout.table.as_ref().map_or(&[][..], |table| &table.pieces);
    if !pieces.is_sorted_by(|a, b| a.first_line < b.first_line) || pieces.len() > limits::PIECES {
        return Err(Fault::new("first_line", "pieces stand in order, and no more of them than the limit"));
    }
    if layout.records.types.len() > limits::TYPES {
        return Err(Fault::new("code", "there are more record types than the limit"));
    }
    if layout.split.by == Splitter::Ranges(Vec::new()) && layout.records.later_lines.is_empty() {
        return Err(Fault::new("by", "give the ranges too"));
    }
    Ok(())
}

/// The text of a layout file or published description.
pub fn read_text(path: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path)
        .and_then(|file| file.take(limits::LAYOUT_FILE_BYTES as u64 + 1).read_to_end(&mut bytes));
    read.with_context(|| format!("cannot read the layout {}", path.display()))?;
    if bytes.len() > limits::LAYOUT_FILE_BYTES {
        bail!(
            "the layout {} is larger than the limit of {} MiB; is it the data?",
            path.display(),
            limits::LAYOUT_FILE_BYTES >> 20
        );
    }
    crate::source::decoded(bytes)
}
