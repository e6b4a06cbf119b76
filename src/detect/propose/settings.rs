//! The one format that is known by its syntax: `key=value` lines under `[section]` lines.

use crate::detect::sheet::Sheet;
use crate::layout::{Layout, Separator, Table};
use crate::text::has_wide_gap;

const SECTION_PATTERN: &str = r"^\s*\[([^\]]*)\]\s*(?:[;#].*)?$";
const COMMENT_MARKS: [char; 2] = [';', '#'];

#[derive(PartialEq)]
enum Kind {
    Section,
    Pair,
    /// A value with padding inside is several columns of a table.
    PaddedPair,
    Other,
}

fn kind(text: &str) -> Kind {
    let uncommented = |text: &str| text.split(COMMENT_MARKS).next().unwrap_or_default().trim().to_owned();
    let after_section = text.strip_prefix('[').and_then(|rest| rest.split_once(']'));
    match text.split_once('=') {
        _ if after_section.is_some_and(|(_, rest)| uncommented(rest).is_empty()) => Kind::Section,
        Some((key, _)) if key.is_empty() || has_wide_gap(key.trim().as_bytes()) => Kind::Other,
        Some((_, value)) if has_wide_gap(uncommented(value).as_bytes()) => Kind::PaddedPair,
        Some(_) => Kind::Pair,
        None => Kind::Other,
    }
}

pub fn are_settings(sheet: &Sheet) -> bool {
    let texts = sheet.entries.iter().map(|entry| entry.text.trim());
    if !texts.clone().any(|text| text.starts_with('[')) {
        return false;
    }
    let kinds: Vec<Kind> = texts.filter(|text| !text.starts_with(COMMENT_MARKS)).map(kind).collect();
    let count = |wanted: Kind| kinds.iter().filter(|&kind| *kind == wanted).count();
    count(Kind::Section) > 0
        && count(Kind::PaddedPair) < count(Kind::Pair)
        && count(Kind::Other) * 4 <= kinds.len()
}

/// Makes a layout read settings as a section, a key and a value.
pub fn apply(layout: &mut Layout) {
    layout.table = Some(Table { comments: COMMENT_MARKS.map(String::from).into(), ..Table::default() });
    layout.lines.section.get_or_insert_with(|| SECTION_PATTERN.into());
    layout.split.separate_at(Separator::Texts(vec!["=".into()]));
    let fields = *layout.split.max_fields.get_or_insert(2);
    layout.split.set_fields(Some(fields).filter(|&fields| fields == 2));
    if layout.columns.names.is_empty() && layout.lines.header != Some(false) {
        layout.columns.names = ["section", "key", "value"].map(String::from).into();
    }
}
