//! Paths as they are typed into a prompt.

use std::path::PathBuf;

/// No shell stands between a prompt and the file system, so `~/` is expanded here.
pub(super) fn typed_path(text: &str) -> PathBuf {
    text.strip_prefix("~/")
        .zip(std::env::home_dir())
        .map_or_else(|| text.into(), |(rest, home)| home.join(rest))
}

/// The text as far as the files that it may mean agree, and the names of those files.
pub(super) fn completed(text: &str) -> (String, Vec<String>) {
    let (folder, start) = text.split_at(text.rfind('/').map_or(0, |slash| slash + 1));
    let entries = typed_path(if folder.is_empty() { "." } else { folder }).read_dir().into_iter().flatten();
    let name = |entry: std::fs::DirEntry| {
        let name = entry.file_name().into_string().ok()?;
        let is_meant = name.starts_with(start) && (!name.starts_with('.') || !start.is_empty());
        is_meant.then(|| if entry.path().is_dir() { name + "/" } else { name })
    };
    let mut names: Vec<String> = entries.flatten().filter_map(name).collect();
    names.sort();
    let shared = |(first, last): (&String, &String)| {
        first.chars().zip(last.chars()).take_while(|(a, b)| a == b).map(|(a, _)| a).collect::<String>()
    };
    let agreed = names.first().zip(names.last()).map_or(start.to_owned(), shared);
    (format!("{folder}{agreed}"), names)
}
