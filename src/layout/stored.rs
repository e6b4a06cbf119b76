//! Layout files that gutter keeps for the user: remembered for a file pattern, or holding unsaved edits.

use super::{Layout, file};
use crate::destination::write_whole;
use crate::message::usage;
use anyhow::{Context, Result, bail};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

/// The user's folders. Tests give their own.
#[derive(Clone, Debug, Default)]
pub struct Shelf {
    pub config: Option<PathBuf>,
    pub state: Option<PathBuf>,
}

impl Shelf {
    pub fn of_user() -> Self {
        let folder = |variable: &str, in_home: &str| {
            let set = std::env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute());
            Some(set.or_else(|| Some(std::env::home_dir()?.join(in_home)))?.join("gutter"))
        };
        Self { config: folder("XDG_CONFIG_HOME", ".config"), state: folder("XDG_STATE_HOME", ".local/state") }
    }

    /// Each remembered pattern with its file, the most specific first.
    pub fn remembered(&self) -> Vec<(String, PathBuf)> {
        let entries =
            self.config.iter().flat_map(|config| config.join("layouts").read_dir()).flatten().flatten();
        let named =
            |path: PathBuf| Some((decoded(path.file_name()?.to_str()?.strip_suffix(".toml")?)?, path));
        let mut found: Vec<_> = entries.filter_map(|entry| named(entry.path())).collect();
        found.sort_by_key(|(pattern, _)| {
            (std::cmp::Reverse(pattern.replace(['*', '?'], "").len()), pattern.clone())
        });
        found
    }

    pub fn remembered_for(&self, file_name: &str) -> Option<(String, PathBuf)> {
        let matches =
            |pattern: &str| glob::Pattern::new(pattern).is_ok_and(|pattern| pattern.matches(file_name));
        self.remembered().into_iter().find(|(pattern, _)| matches(pattern))
    }

    pub fn remember(&self, pattern: &str, layout: &Layout) -> Result<PathBuf> {
        if pattern.is_empty() || pattern.contains('/') || glob::Pattern::new(pattern).is_err() {
            usage!("\"{pattern}\" is no file name pattern; give one without folders, such as *.R14");
        }
        let config = self.config.as_ref().context("there is no config folder; set XDG_CONFIG_HOME")?;
        let mut general = layout.clone();
        // Line numbers of one file would leave out the wrong lines of the next.
        (general.lines.leave_out, general.lines.put_back) = Default::default();
        store(config.join("layouts").join(encoded(pattern) + ".toml"), &general)
    }

    pub fn forget(&self, pattern: &str) -> Result<()> {
        match self.remembered().into_iter().find(|(known, _)| known == pattern) {
            Some((_, path)) => {
                std::fs::remove_file(&path).with_context(|| format!("cannot remove {}", path.display()))
            }
            None => bail!("no layout is remembered for \"{pattern}\"; --remembered lists the patterns"),
        }
    }

    fn edits_path(&self, input: &Path) -> Option<PathBuf> {
        let name = hashed(input.canonicalize().ok()?.as_os_str().as_bytes());
        Some(self.state.as_ref()?.join("unsaved").join(name))
    }

    pub fn keep_edits(&self, input: &Path, layout: &Layout) -> Result<()> {
        self.edits_path(input).map_or(Ok(()), |path| store(path, layout).map(drop))
    }

    pub fn unsaved_edits(&self, input: &Path) -> Option<Result<Layout>> {
        let path = self.edits_path(input).filter(|path| path.exists())?;
        let layout = file::read_text(&path).and_then(|text| file::from_text(&text));
        Some(layout.with_context(|| format!("cannot read the unsaved edits in {}", path.display())))
    }

    pub fn drop_edits(&self, input: &Path) {
        if let Some(path) = self.edits_path(input) {
            let _ = std::fs::remove_file(path);
        }
    }

    /// Keeps a layout that options cannot express, for a printed command to name.
    pub fn keep_for_command(&self, layout: &Layout) -> Result<PathBuf> {
        let state = self.state.as_ref().context("there is no state folder; set XDG_STATE_HOME")?;
        store(state.join("layouts").join(hashed(file::to_text(layout)?.as_bytes())), layout)
    }
}

fn store(path: PathBuf, layout: &Layout) -> Result<PathBuf> {
    use std::os::unix::fs::DirBuilderExt;
    if let Some(folder) = path.parent() {
        // Layouts hold headings and titles, which may be private.
        let made = std::fs::DirBuilder::new().recursive(true).mode(0o700).create(folder);
        made.with_context(|| format!("cannot create {}", folder.display()))?;
    }
    write_whole(&path, file::to_text(layout)?.as_bytes())?;
    Ok(path)
}

/// FNV-1a: these names must be the same in every release, which the standard hasher does not promise.
fn hashed(bytes: &[u8]) -> String {
    let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    format!("{:016x}.toml", bytes.iter().fold(0xcbf2_9ce4_8422_2325, step))
}

fn encoded(pattern: &str) -> String {
    let safe = |byte: u8| byte.is_ascii_alphanumeric() || b"._-".contains(&byte);
    pattern
        .bytes()
        .map(|byte| if safe(byte) { (byte as char).to_string() } else { format!("%{byte:02X}") })
        .collect()
}

fn decoded(name: &str) -> Option<String> {
    let mut parts = name.split('%');
    let mut bytes = parts.next()?.as_bytes().to_vec();
    for part in parts {
        bytes.push(u8::from_str_radix(part.get(..2)?, 16).ok()?);
        bytes.extend_from_slice(&part.as_bytes()[2..]);
    }
    String::from_utf8(bytes).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stored_names_never_change() {
        assert_eq!(hashed(b"a"), "af63dc4c8601ec8c.toml");
        assert_eq!(encoded("*.R14"), "%2A.R14");
        assert_eq!(decoded("%2A.R14").unwrap(), "*.R14");
    }
}
