//! A folder of programs as a gallery.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use kafka_core::{Diagnostic, Span};
use kafka_driver::{Bench, Document, Outcome, System};

use super::{Entry, Gallery};
use crate::page::QUESTION_BYTES;

/// What is wrong, and in which file.
type Fault = (Document, Diagnostic);

impl Gallery {
    /// The programs below `folder`, with a group for each folder. The page opens on the first. The errors are one for
    /// each file that the page could not use.
    pub fn read(bench: &Bench, folder: &Path) -> Result<Self, Vec<Fault>> {
        let about = |error| vec![(Document::unread(&folder.to_string_lossy()), error)];
        let mut paths = Vec::new();
        if !folder.is_dir() {
            let problem = if folder.exists() { "this is a file, not a folder" } else { "no such folder" };
            return Err(about(Diagnostic::new(Span::NONE, problem)));
        }
        kafka_litmus::files(bench, folder, &mut paths).map_err(about)?;
        if paths.is_empty() {
            let extensions = bench.languages().iter().map(|language| format!(".{}", language.extension()));
            let extensions: Vec<_> = extensions.chain([".kafka".to_owned()]).collect();
            let help = format!("a program's name ends in {}", kafka_core::text::list(&extensions, "or"));
            return Err(about(Diagnostic::new(Span::NONE, "there is no program in this folder").help(help)));
        }
        let own =
            folder.canonicalize().ok().and_then(|it| Some(it.file_name()?.to_string_lossy().into_owned()));
        let place = |path: &Path| {
            let parts = path.strip_prefix(folder).unwrap_or(path).iter();
            let mut parts: Vec<_> = parts.map(|part| part.to_string_lossy().into_owned()).collect();
            let name = parts.pop().unwrap_or_default();
            (parts.join(" / "), name)
        };
        paths.sort_by_cached_key(|path| <[String; 2]>::from(place(path)).map(|name| in_order(&name)));
        let (mut entries, mut faults) = (Vec::new(), Vec::new());
        for path in paths {
            let (group, name) = place(&path);
            let group = if group.is_empty() { own.as_deref().unwrap_or("Programs") } else { &group };
            match open(bench, &path) {
                Ok(document) => {
                    match load(bench, &document).and_then(|()| Entry::new(bench, group, &name, &document)) {
                        Ok(entry) => entries.push(entry),
                        Err(error) => faults.push((document, error)),
                    }
                }
                Err(error) => faults.push((Document::unread(&path.to_string_lossy()), error)),
            }
        }
        if faults.is_empty() { Ok(Self { entries, start: 0 }) } else { Err(faults) }
    }
}

/// A key that puts `week2` before `week10`.
fn in_order(name: &str) -> Vec<u8> {
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let padded = runs.flat_map(|run| {
        let zeros = if run[0].is_ascii_digit() { 20_usize.saturating_sub(run.len()) } else { 0 };
        std::iter::repeat_n(b'0', zeros).chain(run.iter().map(u8::to_ascii_lowercase))
    });
    padded.collect()
}

fn open(bench: &Bench, path: &Path) -> Result<Document, Diagnostic> {
    let wrong = |problem: String| Diagnostic::new(Span::NONE, problem);
    // Opening anything but a plain file may block.
    if path.exists() && !path.is_file() {
        return Err(wrong("this is not a plain file".to_owned()));
    }
    let mut bytes = Vec::new();
    (File::open(path).and_then(|file| file.take(QUESTION_BYTES as u64).read_to_end(&mut bytes)))
        .map_err(|error| wrong(format!("cannot read the file: {error}")))?;
    if serde_json::Value::from(String::from_utf8_lossy(&bytes)).to_string().len() > QUESTION_BYTES {
        return Err(wrong(crate::page::too_large()));
    }
    bench.open(&path.to_string_lossy(), &bytes, None)
}

/// Whether some semantics can read the program. It may well be ill-typed, but its `expect` lines are well-formed.
fn load(bench: &Bench, document: &Document) -> Result<(), Diagnostic> {
    let reads = |system: &System| match system {
        System::Standalone(checker) => (checker.compile(document))
            .is_ok_and(|judged| judged.err().is_none_or(|verdict| verdict.outcome != Outcome::Unsupported)),
        _ => false,
    };
    bench.expectations(document)?;
    document.load().or_else(|error| if bench.systems().iter().any(reads) { Ok(()) } else { Err(error) })
}
