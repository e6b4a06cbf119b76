//! Which of a text's several descriptions is that of the data.

use super::data::Data;
use super::description::Description;
use crate::message::{Message, listed};
use anyhow::{Result, bail, ensure};
use glob::{MatchOptions, Pattern};

/// A part costs a look through the whole text, so their number is limited.
const MOST_PARTS: usize = 500;

/// The parts of a text. `None` if there are none, as in a text of another kind.
pub fn gather(parts: impl Iterator<Item = Part>) -> Option<Vec<Part>> {
    let parts: Vec<Part> = parts.take(MOST_PARTS + 1).collect();
    (!parts.is_empty()).then_some(parts)
}

/// What a text says about one file. A fault in it matters only if it is chosen.
pub struct Part {
    pub line: usize,
    /// The names or patterns of the files that it is for.
    pub files: Vec<String>,
    pub read: Result<Description>,
}

/// How closely a description names a file.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Naming {
    /// By a pattern for the files of another folder, which counts only if the data fits.
    Elsewhere,
    OtherExtension,
    Pattern,
    Exact,
}

fn naming(written: &str, data: &Data) -> Option<Naming> {
    let name = data.name()?;
    let mut parts = written.trim().trim_end_matches(".gz").rsplit(['/', '\\']);
    let (file, folder) = (parts.next()?, parts.next());
    // A large file comes in numbered pieces.
    let whole = name.trim_end_matches(|c: char| c.is_ascii_digit()).strip_suffix('.').unwrap_or(&name);
    let options = MatchOptions { case_sensitive: false, ..MatchOptions::new() };
    let matches = |name: &str| Pattern::new(file).is_ok_and(|pattern| pattern.matches_with(name, options));
    let own_folder =
        data.path?.canonicalize().ok().and_then(|path| Some(path.parent()?.file_name()?.to_owned()));
    if file == name {
        Some(Naming::Exact)
    } else if [&name, whole, whole.trim_end_matches(".dat")].into_iter().any(matches) {
        let is_elsewhere = file.starts_with('*') && folder.is_some_and(|it| own_folder != Some(it.into()));
        Some(if is_elsewhere { Naming::Elsewhere } else { Naming::Pattern })
    } else {
        stem(file).eq_ignore_ascii_case(stem(&name)).then_some(Naming::OtherExtension)
    }
}

fn stem(name: &str) -> &str {
    name.rsplit_once('.').map_or(name, |(stem, _)| stem)
}

fn fits(description: &Description, data: &Data) -> bool {
    data.fit(&description.record, description.skip).is_exact()
}

/// Keeps the parts that name the data most closely, and says whether any does. If none does, all stay.
pub fn keep_named(parts: &mut Vec<Part>, data: &Data) -> bool {
    let closeness = |part: &Part| {
        let closest = part.files.iter().filter_map(|file| naming(file, data)).max();
        closest.filter(|&naming| {
            naming != Naming::Elsewhere || part.read.as_ref().is_ok_and(|read| fits(read, data))
        })
    };
    let closest = parts.iter().map(closeness).max().flatten();
    parts.retain(|part| closeness(part) == closest);
    closest.is_some()
}

/// The part that names the data, or else the only one that fits it.
pub fn choose(mut parts: Vec<Part>, data: &Data) -> Result<Description> {
    ensure!(parts.len() <= MOST_PARTS, "it describes more files than the limit of {MOST_PARTS}");
    keep_named(&mut parts, data);
    parts.dedup_by(|a, b| matches!((&a.read, &b.read), (Ok(a), Ok(b)) if a.fields().eq(b.fields())));
    let (count, lines) = (parts.len(), listed(parts.iter().take(12).map(|part| part.line), ", "));
    let Some(first_line) = parts.first().map(|part| part.line) else { bail!("it describes no field") };
    if count == 1 || parts.iter().all(|part| part.read.is_err()) {
        return parts.swap_remove(0).read;
    }
    let mut sound: Vec<_> = parts.into_iter().filter_map(|part| Some((part.line, part.read.ok()?))).collect();
    let fitting: Vec<usize> = (0..sound.len()).filter(|&index| fits(&sound[index].1, data)).collect();
    let (index, say, reason): (_, fn(String) -> Message, _) = match fitting[..] {
        [index] => (index, Message::note, "fits the data"),
        _ if sound.len() == 1 => (0, Message::warning, "could be read"),
        _ => bail!(
            "line {first_line}: there are {count} descriptions (at lines {lines}), and neither the data's name nor its \
             lines show which is meant; copy that one to a file of its own"
        ),
    };
    let (line, mut description) = sound.swap_remove(index);
    description
        .remarks
        .push(say(format!("of {count} descriptions, only the one at line {line} {reason}, and it is used")));
    Ok(description)
}
