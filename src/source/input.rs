//! The file or pipe that the user named, before any decoding.

use super::gzip::Gunzip;
use super::sniff;
use super::store::{HEAD_BYTES, Store};
use anyhow::{Context, Result, bail};
use std::fs::{File, Metadata};
use std::io::{self, Read, Seek};
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

/// Smaller files are read at once. That also serves /proc and /sys, whose sizes are made up.
const READ_WHOLE: u64 = 256 << 10;

/// How a stream is waited for and kept.
#[derive(Clone, Copy, Debug, Default)]
pub struct Spooling {
    pub keep_all: bool,
    /// How long to wait for a stream's head before going on with what has come.
    pub patience: Option<Duration>,
    /// Whether the caller samples again as more arrives, so that nothing need be waited for.
    pub live: bool,
}

pub struct Input {
    pub path: Option<PathBuf>,
    pub name: String,
    pub compressed: bool,
    pub(super) bytes: Arc<Store>,
    pub(super) spooling: Spooling,
    /// A regular file's state when it was opened.
    opened: Option<Metadata>,
    /// The file itself, while it is still read from.
    file: Option<File>,
    /// Its first and last bytes, to tell growth from rewriting.
    ends: Vec<u8>,
}

impl Input {
    pub fn open(path: Option<&Path>, spooling: Spooling) -> Result<Arc<Self>> {
        let name = path.map_or("standard input".into(), |path| path.display().to_string());
        let file = match path {
            Some(path) => File::open(path),
            None => io::stdin().as_fd().try_clone_to_owned().map(File::from),
        };
        let mut file = file.map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => anyhow::anyhow!("cannot open {name}: no such file; check the path"),
            io::ErrorKind::PermissionDenied => {
                anyhow::anyhow!("cannot open {name}: permission denied; check its mode")
            }
            _ => anyhow::anyhow!("cannot open {name}: {error}"),
        })?;
        let metadata = file.metadata()?;
        if metadata.is_dir() {
            bail!("{name} is a folder (a directory); name a file inside it");
        }
        let opened = metadata.is_file().then_some(metadata);
        let large = opened.as_ref().map(Metadata::len).filter(|&len| len > READ_WHOLE);
        let (bytes, file) = match large {
            Some(len) if file.stream_position()? == 0 => (Store::of_file(file.try_clone()?, len), Some(file)),
            None if opened.is_some() => {
                let mut bytes = Vec::new();
                file.read_to_end(&mut bytes).with_context(|| format!("cannot read {name}"))?;
                (Store::of_bytes(bytes), None)
            }
            _ => {
                widen_pipe(&file);
                (Store::of_stream(Box::new(file), spooling.keep_all), None)
            }
        };
        let ends = file.as_ref().zip(large).map_or(Ok(Vec::new()), |(file, len)| ends_of(file, len))?;
        let path = path.map(Path::to_owned);
        Self { path, name, compressed: false, bytes, spooling, opened, file, ends }.unpacked()
    }

    #[cfg(test)]
    pub fn of_bytes(bytes: &[u8]) -> Result<Arc<Self>> {
        let (bytes, spooling) = (Store::of_bytes(bytes.to_vec()), Spooling::default());
        let (name, ends) = ("sample.txt".into(), Vec::new());
        Self { path: None, name, compressed: false, bytes, spooling, opened: None, file: None, ends }
            .unpacked()
    }

    fn unpacked(mut self) -> Result<Arc<Self>> {
        self.bytes.wait_for(2, None);
        if sniff::is_gzip(&self.bytes.bytes_at(0, 2)?) {
            let unzipped = Gunzip::new(self.bytes.reader(0));
            self.bytes = Store::of_stream(Box::new(unzipped), self.spooling.keep_all);
            self.compressed = true;
        }
        self.await_head(&self.bytes)?;
        if let Some(what) = sniff::foreign_format(&self.bytes.bytes_at(0, 64 << 10)?) {
            bail!("{} is {what}", self.name);
        }
        Ok(Arc::new(self))
    }

    pub(super) fn await_head(&self, store: &Store) -> Result<()> {
        store.wait_for(1, None);
        store.wait_for(HEAD_BYTES, self.spooling.patience);
        store.failure().with_context(|| format!("cannot read {}", self.name))
    }

    pub fn reopen(&self) -> Result<Arc<Self>> {
        Self::open(self.path.as_deref(), self.spooling)
    }

    /// The input's own name without folders or `.gz`.
    pub fn file_name(&self) -> Option<String> {
        let name = self.path.as_ref()?.file_name()?.to_string_lossy();
        Some(name.strip_suffix(".gz").unwrap_or(&name).to_owned())
    }

    pub fn is_regular_file(&self) -> bool {
        self.path.is_some() && self.opened.is_some()
    }

    /// Whether writing to the file with this metadata would write to the input.
    pub fn is(&self, other: &Metadata) -> bool {
        let now = self.path.as_ref().and_then(|path| path.metadata().ok()).filter(|now| !is_device(now));
        self.opened.iter().chain(&now).any(|own| own.dev() == other.dev() && own.ino() == other.ino())
    }

    /// Whether the path now holds something else than was opened.
    pub fn is_stale(&self) -> bool {
        let now = self.path.as_ref().and_then(|path| path.metadata().ok());
        now.zip(self.opened.as_ref()).is_some_and(|(now, opened)| stamp(&now) != stamp(opened))
    }

    /// Fails if what was read may mix two versions of the file. A log that only grew passes, and gives true.
    pub fn has_grown(&self) -> Result<bool> {
        let (Some(file), Some(opened)) = (&self.file, &self.opened) else { return Ok(false) };
        let now = file.metadata()?;
        let grew = now.len() > opened.len() && ends_of(file, opened.len())? == self.ends;
        if stamp(&now) != stamp(opened) && !grew {
            bail!("{} changed while it was being read; try again", self.name);
        }
        Ok(grew)
    }
}

fn is_device(metadata: &Metadata) -> bool {
    std::os::unix::fs::FileTypeExt::is_char_device(&metadata.file_type())
}

fn stamp(metadata: &Metadata) -> (u64, u64, i64, i64) {
    (metadata.ino(), metadata.len(), metadata.mtime(), metadata.mtime_nsec())
}

fn ends_of(file: &File, len: u64) -> io::Result<Vec<u8>> {
    use std::os::unix::fs::FileExt;
    const END: usize = 4096;
    let mut ends = vec![0; 2 * END];
    file.read_exact_at(&mut ends[..END], 0)?;
    file.read_exact_at(&mut ends[END..], len - END as u64)?;
    Ok(ends)
}

/// A larger pipe means fewer switches between the writer and gutter. It is fine if this is refused.
fn widen_pipe(_file: &File) {
    #[cfg(target_os = "linux")]
    let _ = rustix::pipe::fcntl_setpipe_size(_file, 1 << 20);
}
