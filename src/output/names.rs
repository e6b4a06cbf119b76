//! Names for files and sheets, made from the codes of record types.

use crate::layout::OTHER_CODES;
use std::collections::HashSet;

/// With a number after it, a name still fits the 31 UTF-16 units of a sheet's name.
const LONGEST: usize = 26;

/// No name can leave its folder, hide, or pass for an option, and none differ only in case.
pub fn safe_names<'a>(codes: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    // Excel keeps this name for itself.
    let mut taken = HashSet::from(["history".to_owned()]);
    let distinct = |code: &str| {
        let base = safe(code);
        let numbered = (2..).map(|number| format!("{base}-{number}"));
        [base.clone()]
            .into_iter()
            .chain(numbered)
            .find(|name| taken.insert(name.to_lowercase()))
            .unwrap_or_default()
    };
    codes.into_iter().map(distinct).collect()
}

fn safe(code: &str) -> String {
    match code.trim() {
        "" => "blank".into(),
        OTHER_CODES => "other".into(),
        code => {
            let is_safe = |c: char| c.is_alphanumeric() && c.len_utf16() == 1;
            code.chars().take(LONGEST).map(|c| if is_safe(c) { c } else { '_' }).collect()
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn codes_become_safe_and_distinct() {
        let names = super::safe_names(["H", "h", "../x", "/", "?", "", "*", "Å1", "History"]);
        assert_eq!(names, ["H", "h-2", "___x", "_", "_-2", "blank", "other", "Å1", "History-2"]);
    }
}
