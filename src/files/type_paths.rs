//! An output's name with a place for the record type.

use crate::layout::Records;
use crate::output::safe_names;
use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

const TYPE: &[u8] = b"{type}";

/// What stands before and after each `{type}` in a path.
fn around_type(path: &Path) -> Vec<&[u8]> {
    let (mut rest, mut parts) = (path.as_os_str().as_bytes(), Vec::new());
    while let Some(at) = memchr::memmem::find(rest, TYPE) {
        parts.push(&rest[..at]);
        rest = &rest[at + TYPE.len()..];
    }
    parts.push(rest);
    parts
}

/// The path of each record type, whichever of them are written. `None` without types, or a place for them.
pub fn paths_by_type(path: &Path, records: &Records) -> Option<Vec<PathBuf>> {
    let parts = Some(around_type(path)).filter(|parts| parts.len() > 1 && records.has_types())?;
    let names = safe_names(records.types.iter().map(|it| it.code.as_str()));
    Some(names.iter().map(|name| OsString::from_vec(parts.join(name.as_bytes())).into()).collect())
}
