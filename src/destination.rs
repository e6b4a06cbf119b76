//! Where output goes. A regular file is replaced in one step, or not at all.

use crate::source::Input;
use anyhow::{Context, Result, bail};
use std::collections::{HashMap, HashSet};
use std::fs::{self, File, OpenOptions, Permissions};
use std::io::{self, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

const NEW_FILE_MODE: u32 = 0o666;

pub struct Destination {
    file: File,
    name: String,
    /// The path that the file will replace, and its name until then if it has one.
    staged: Option<(PathBuf, Option<tempfile::TempPath>)>,
    is_terminal: bool,
}

impl Destination {
    /// Standard output if there is no path, or it is `-`.
    pub fn open(path: Option<&Path>, input: Option<&Input>) -> Result<Self> {
        let path = path.filter(|path| *path != Path::new("-"));
        let name = path.map_or("standard output".into(), |path| path.display().to_string());
        let stdout = || io::stdout().as_fd().try_clone_to_owned().map(File::from);
        let existing = path.map_or_else(|| stdout()?.metadata(), fs::metadata).ok();
        if existing.as_ref().zip(input).is_some_and(|(existing, input)| input.is(existing)) {
            bail!("{name} is the input, which gutter never overwrites; choose another path");
        }
        if existing.as_ref().is_some_and(fs::Metadata::is_dir) {
            bail!("{name} is a folder; give a file name");
        }
        let opened = match path {
            None => stdout().map(|file| (file, None)),
            // /dev/stdout and its like stand for a file that is already open, perhaps to append.
            Some(path) if existing.as_ref().is_some_and(|it| !it.is_file() || names_descriptor(path)) => {
                OpenOptions::new().append(true).open(path).map(|file| (file, None))
            }
            Some(path) => stage(path, existing).map(|(file, staged)| (file, Some(staged))),
        };
        let (file, staged) = opened.with_context(|| format!("cannot write {name}"))?;
        Ok(Self { is_terminal: io::IsTerminal::is_terminal(&file), file, name, staged })
    }

    /// The device and number of the regular file that it would replace or write into.
    fn existing(&self) -> Option<(u64, u64)> {
        identity(self.staged.as_ref().map_or_else(|| self.file.metadata(), |(path, _)| path.metadata()))
    }

    pub fn is_terminal(&self) -> bool {
        self.is_terminal
    }

    /// The path that it will replace, however that was spelled.
    fn target(&self) -> Option<PathBuf> {
        let (path, _) = self.staged.as_ref()?;
        Some(folder_of(path).canonicalize().ok()?.join(path.file_name()?))
    }

    /// Puts the file in place, once it is on the disk. Dropping the destination instead leaves no trace.
    pub fn commit(self) -> Result<()> {
        commit_all(vec![self])
    }

    /// Does all that may fail for want of room, so that only the renaming is left.
    fn secure(&mut self) -> io::Result<()> {
        let Some((target, name)) = &mut self.staged else { return Ok(()) };
        self.file.sync_all()?;
        if name.is_none() {
            *name = Some(link_beside(&self.file, target)?);
        }
        Ok(())
    }

    fn rename(self) -> io::Result<()> {
        let Some((target, name)) = self.staged else { return Ok(()) };
        let name = name.map_or_else(|| link_beside(&self.file, &target), Ok)?;
        Ok(name.persist(target)?)
    }
}

/// The files of one run. All are opened before any work, so that a bad path fails at once.
pub struct Destinations {
    pub table: Destination,
    /// Those of the record types after the first, if each has a file.
    pub later_tables: Vec<Destination>,
    pub rejects: Option<Destination>,
    layout: Option<Destination>,
}

impl Destinations {
    pub fn open(
        table: Option<&Path>,
        rejects: Option<&Path>,
        layout: Option<&Path>,
        input: &Input,
    ) -> Result<Self> {
        let open = |path: Option<&Path>| Destination::open(path, Some(input));
        let optional = |path: Option<&Path>| path.map(|path| open(Some(path))).transpose();
        let (table, rejects, layout) = (open(table)?, optional(rejects)?, optional(layout)?);
        let destinations = Self { table, later_tables: Vec::new(), rejects, layout };
        destinations.check_apart().map(|()| destinations)
    }

    /// Sends each table to a file of its own, in place of the one that was opened.
    pub fn divide_table(&mut self, paths: &[PathBuf], input: &Input) -> Result<()> {
        let mut tables = paths.iter().map(|path| Destination::open(Some(path), Some(input)));
        self.table = tables.next().context("there is no table to write")??;
        self.later_tables = tables.collect::<Result<_>>()?;
        self.check_apart()
    }

    /// All but the layout.
    fn of_data(&self) -> impl Iterator<Item = &Destination> {
        [&self.table].into_iter().chain(&self.later_tables).chain(&self.rejects)
    }

    fn check_apart(&self) -> Result<()> {
        let mut seen = HashSet::new();
        if !self
            .of_data()
            .chain(&self.layout)
            .filter_map(Destination::target)
            .all(|target| seen.insert(target))
        {
            crate::message::usage!(
                "two of the table, --rejects and --save-layout go to the same file; give each its own"
            );
        }
        Ok(())
    }

    /// Fails if the table or the rejects would replace the layout that is read. A layout may be saved over its
    /// earlier self, but not over a publisher's description.
    pub fn spare_layout(&self, read: &Path, is_ours: bool) -> Result<()> {
        spare(self.of_data().chain(self.layout.iter().filter(|_| !is_ours)), [read], "the layout")
    }

    pub fn spare_inputs<'a>(&self, read: impl IntoIterator<Item = &'a Path>) -> Result<()> {
        spare(self.of_data().chain(&self.layout), read, "an input")
    }

    /// `layout` is the text of the layout file.
    pub fn commit(mut self, layout: &str) -> Result<()> {
        if let Some(destination) = &mut self.layout {
            destination.write_all(layout.as_bytes())?;
        }
        commit_all(
            [self.table]
                .into_iter()
                .chain(self.later_tables)
                .chain(self.rejects)
                .chain(self.layout)
                .collect(),
        )
    }
}

/// No file is replaced until all are on the disk.
fn commit_all(mut all: Vec<Destination>) -> Result<()> {
    all.iter_mut().try_for_each(|it| it.secure().with_context(|| format!("cannot write {}", it.name)))?;
    all.into_iter().try_for_each(|it| {
        let name = it.name.clone();
        it.rename().with_context(|| format!("cannot write {name}"))
    })
}

fn identity(metadata: io::Result<fs::Metadata>) -> Option<(u64, u64)> {
    metadata.ok().filter(fs::Metadata::is_file).map(|it| (it.dev(), it.ino()))
}

/// Fails if an output would replace one of the files that the run reads as `what`.
fn spare<'a, 'b>(
    outputs: impl Iterator<Item = &'a Destination>,
    read: impl IntoIterator<Item = &'b Path>,
    what: &str,
) -> Result<()> {
    let existing: HashMap<_, _> = outputs.filter_map(|it| Some((it.existing()?, &it.name))).collect();
    match read.into_iter().find_map(|path| existing.get(&identity(path.metadata())?)) {
        Some(name) => bail!("{name} is {what}, which this run reads; choose another path"),
        None => Ok(()),
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = match self.is_terminal {
            true => self.file.write_all(for_terminal(bytes).as_bytes()).map(|()| bytes.len()),
            false => self.file.write(bytes),
        };
        written.map_err(|error| io::Error::new(error.kind(), format!("cannot write {}: {error}", self.name)))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

/// Lines and tabs stay; any other control would steer the terminal.
fn for_terminal(bytes: &[u8]) -> String {
    let text = String::from_utf8_lossy(bytes).replace("\r\n", "\n");
    text.chars()
        .map(|c| crate::text::stand_in(c).filter(|_| !matches!(c, '\n' | '\t')).unwrap_or(c))
        .collect()
}

/// Replaces a small file of gutter's own without waiting for the disk.
pub fn write_whole(path: &Path, bytes: &[u8]) -> Result<()> {
    let mut destination = Destination::open(Some(path), None)?;
    destination.write_all(bytes)?;
    destination.rename().with_context(|| format!("cannot write {}", path.display()))
}

fn names_descriptor(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"].iter().any(|name| path.starts_with(name))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The end of a chain of symbolic links, which need not exist.
fn followed(path: &Path) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        match path.read_link() {
            Ok(next) => path = folder_of(&path).join(next),
            Err(_) => return Ok(path),
        }
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

fn temporary_name() -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".gutter-").permissions(Permissions::from_mode(NEW_FILE_MODE));
    builder
}

fn stage(
    path: &Path,
    existing: Option<fs::Metadata>,
) -> io::Result<(File, (PathBuf, Option<tempfile::TempPath>))> {
    let target = followed(path)?;
    if existing.is_some() {
        // A rename would replace a file that the user may not write to.
        rustix::fs::access(&target, rustix::fs::Access::WRITE_OK)?;
    }
    let folder = folder_of(&target);
    folder
        .metadata()
        .map_err(|error| io::Error::new(error.kind(), "its folder does not exist; create it first"))?;
    let (file, name) = match unnamed_file(folder) {
        Some(file) => (file, None),
        None => temporary_name()
            .tempfile_in(folder)
            .map(|it| it.into_parts())
            .map(|(file, name)| (file, Some(name)))?,
    };
    if let Some(existing) = existing {
        // Only root may give a file away, so a refusal is no failure.
        let _ = std::os::unix::fs::fchown(&file, Some(existing.uid()), Some(existing.gid()));
        file.set_permissions(existing.permissions())?;
    }
    Ok((file, (target, name)))
}

/// A file without a name leaves nothing behind, even if the process is killed.
#[cfg(target_os = "linux")]
fn unnamed_file(folder: &Path) -> Option<File> {
    use rustix::fs::{Mode, OFlags};
    let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
    let file = File::from(rustix::fs::open(folder, flags, Mode::from_raw_mode(NEW_FILE_MODE)).ok()?);
    descriptor_path(&file).exists().then_some(file)
}

#[cfg(not(target_os = "linux"))]
fn unnamed_file(_folder: &Path) -> Option<File> {
    None
}

fn descriptor_path(file: &File) -> PathBuf {
    format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(file)).into()
}

fn link_beside(file: &File, target: &Path) -> io::Result<tempfile::TempPath> {
    use rustix::fs::{AtFlags, CWD, linkat};
    let link = |name: &Path| Ok(linkat(CWD, descriptor_path(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?);
    Ok(temporary_name().make_in(folder_of(target), link)?.into_temp_path())
}
