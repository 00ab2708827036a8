//! Finding the litmus files in a folder.

use std::path::{Path, PathBuf};

use kafka_core::{Diagnostic, Span};
use kafka_driver::Bench;

/// Adds `path`, or the programs under it in the order of their names. Hidden entries and links to folders are
/// left out.
pub fn files(bench: &Bench, path: &Path, found: &mut Vec<PathBuf>) -> Result<(), Diagnostic> {
    if !path.is_dir() {
        found.push(path.to_owned());
        return Ok(());
    }
    let entries = path.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut entries: Vec<PathBuf> = entries.map_err(|error| {
        Diagnostic::new(Span::NONE, format!("{}: cannot read the folder: {error}", path.display()))
    })?;
    entries.retain(|entry| !entry.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b".")));
    entries.retain(|entry| if entry.is_dir() { !entry.is_symlink() } else { bench.reads(entry) });
    entries.sort();
    entries.iter().try_for_each(|entry| files(bench, entry, found))
}
