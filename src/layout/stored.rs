//! Layout files that gutter keeps for the user: remembered for a file pattern, or holding unsaved edits.

use super::{Layout, file};
use crate::destination::write_whole;
use crate::message::usage;
use anyhow::{Context, Result, bail};
use std::fs::File;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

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

    /// A place for the unsaved edits of one inspector, which no other inspector of that input shares.
    pub fn own_edits(&self, input: &Path) -> Option<OwnEdits> {
        let now = SystemTime::now().duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default();
        let ending = format!("{}-{}.toml", std::process::id(), now.as_nanos());
        Some(OwnEdits { path: self.edits_path(input)?.with_extension(ending), lock: None })
    }

    /// The latest unsaved edits of this input whose inspector has ended.
    pub fn left_edits(&self, input: &Path) -> Option<LeftEdits> {
        let plain = self.edits_path(input)?;
        let is_left = |path: &PathBuf| {
            path.file_prefix() == plain.file_prefix()
                && path.extension() == plain.extension()
                && File::open(lock_of(path)).ok().is_none_or(|lock| lock.try_lock_shared().is_ok())
        };
        let paths = plain.parent()?.read_dir().ok()?.flatten().map(|entry| entry.path());
        paths
            .filter(is_left)
            .max_by_key(|path| path.metadata().and_then(|it| it.modified()).ok())
            .map(LeftEdits)
    }

    /// Keeps a layout that options cannot express, for a printed command to name.
    pub fn keep_for_command(&self, layout: &Layout) -> Result<PathBuf> {
        let state = self.state.as_ref().context("there is no state folder; set XDG_STATE_HOME")?;
        store(state.join("layouts").join(hashed(file::to_text(layout)?.as_bytes())), layout)
    }
}

/// The file with a running inspector's edits. A lock beside it tells others that it is in use.
pub struct OwnEdits {
    path: PathBuf,
    lock: Option<File>,
}

impl OwnEdits {
    pub fn keep(&mut self, layout: &Layout) -> Result<()> {
        if self.lock.is_none() {
            make_folder_for(&self.path)?;
            // Where locks do not work, the edits are kept all the same, and may be offered too early.
            self.lock = File::create(lock_of(&self.path)).ok().inspect(|lock| _ = lock.try_lock());
        }
        store(self.path.clone(), layout).map(drop)
    }

    pub fn clear(&mut self) {
        remove_edits(&self.path);
        self.lock = None;
    }
}

/// The file with edits that an inspector left behind.
#[derive(Clone)]
pub struct LeftEdits(PathBuf);

impl LeftEdits {
    pub fn layout(&self) -> Result<Layout> {
        let layout = file::read_text(&self.0).and_then(|text| file::from_text(&text));
        layout.with_context(|| format!("cannot read the unsaved edits in {}", self.0.display()))
    }

    pub fn discard(self) {
        remove_edits(&self.0);
    }
}

fn lock_of(edits: &Path) -> PathBuf {
    edits.with_extension("lock")
}

fn remove_edits(path: &Path) {
    let _ = [path, &lock_of(path)].map(std::fs::remove_file);
}

fn make_folder_for(path: &Path) -> Result<()> {
    use std::os::unix::fs::DirBuilderExt;
    let Some(folder) = path.parent() else { return Ok(()) };
    // Layouts hold headings and titles, which may be private.
    let made = std::fs::DirBuilder::new().recursive(true).mode(0o700).create(folder);
    made.with_context(|| format!("cannot create {}", folder.display()))
}

fn store(path: PathBuf, layout: &Layout) -> Result<PathBuf> {
    make_folder_for(&path)?;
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

    #[test]
    fn edits_under_the_plain_name_are_found_and_those_in_use_are_not() {
        let folder = tempfile::tempdir().unwrap();
        let (input, shelf) = (folder.path(), Shelf { config: None, state: Some(folder.path().into()) });
        let mut own = shelf.own_edits(input).unwrap();
        own.keep(&Layout::default()).unwrap();
        assert!(shelf.left_edits(input).is_none());
        let plain = shelf.edits_path(input).unwrap();
        std::fs::write(&plain, "version = 1\n[lines]\nskip = 3\n").unwrap();
        assert_eq!(shelf.left_edits(input).unwrap().layout().unwrap().lines.skip, 3);
    }
}
