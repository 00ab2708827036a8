//! Programs of several files.
//!
//! A front-end sees them as one text, in which each file follows those that it imports. Its places are then moved to the
//! files themselves.

use kafka_core::{Diagnostic, FileId, Span, grow, limits};

use crate::{Parsed, decode};

/// A program has no more files than this.
const MOST: usize = 500;

/// A program's root.
pub trait Folder {
    /// The bytes at a `path` below it, if there is such a file. The error says why that cannot be read.
    fn read(&self, path: &str) -> Result<Option<Vec<u8>>, String>;

    /// Whether there is a folder at that `path`.
    fn has_folder(&self, path: &str) -> bool;
}

/// One file of a program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct File {
    /// Its path below the root, with `/`.
    pub path: String,
    /// Its decoded text.
    pub text: String,
}

/// A request for a file.
#[derive(Clone, Debug)]
pub struct Wanted {
    /// The paths that it may have, from the folder of the file that asks. One that starts with `/` is from the main file's.
    pub paths: Vec<String>,
    /// Where it is asked for.
    pub span: Span,
    /// Whether the program may do without it, as when a library has its name.
    pub is_optional: bool,
}

/// A file, with what a first reading has found in it.
pub struct Unit<T> {
    /// Its path from the main file's folder, without the extension.
    pub name: String,
    /// Its place in the whole text.
    pub range: std::ops::Range<usize>,
    /// For each file that it wants, the index of that unit.
    pub found: Vec<Option<usize>>,
    /// What the reading gave.
    pub outline: T,
}

/// The files of one program. The index of each is its [`FileId`].
pub struct Files<'a> {
    /// Those that have been read so far.
    pub all: Vec<File>,
    pub(crate) folder: Option<&'a dyn Folder>,
    /// The whole text, and where each file starts in it.
    text: String,
    starts: Vec<(usize, usize)>,
}

type Outliner<'a, T> = &'a dyn Fn(&str) -> Result<(Vec<Wanted>, T), Diagnostic>;

impl<'a> Files<'a> {
    /// The program whose main file has this path as its `name`, and this `text`. Without a `folder` it can import no file.
    pub fn new(name: &str, text: &str, folder: Option<&'a dyn Folder>) -> Self {
        let all = vec![File { path: name.to_owned(), text: text.to_owned() }];
        Self { all, folder, text: String::new(), starts: Vec::new() }
    }

    /// Reads each file by `outline`, which says what files it wants. The main file comes last.
    pub fn load<T>(&mut self, outline: Outliner<'_, T>) -> Result<Vec<Unit<T>>, Diagnostic> {
        let mut units = Vec::new();
        self.visit(&mut vec![0], &mut units, outline).map(|_| units)
    }

    /// The text of all the files.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The main file's folder below the root, which is empty or ends in `/`.
    pub fn home(&self) -> &str {
        folder_of(&self.all[0].path)
    }

    /// The text of `unit` alone, at its place in the whole.
    pub fn padded<T>(&self, unit: &Unit<T>) -> String {
        "\n".repeat(unit.range.start) + &self.text[unit.range.clone()]
    }

    /// Adds the unit of the last of the `open` files, and gives its index.
    fn visit<T>(
        &mut self,
        open: &mut Vec<usize>,
        units: &mut Vec<Unit<T>>,
        read: Outliner<'_, T>,
    ) -> Result<usize, Diagnostic> {
        let file = open[open.len() - 1];
        let here = |this: &mut Self, error| {
            this.starts = vec![(0, file)];
            error
        };
        let ((wanted, outline), mut found) =
            (read(&self.all[file].text).map_err(|error| here(self, error))?, Vec::new());
        for wanted in wanted {
            let Some(other) = self.open(open, &wanted).map_err(|error| here(self, error))? else {
                found.push(None);
                continue;
            };
            open.push(other);
            let known = self.starts.iter().position(|it| it.1 == other);
            found.push(Some(known.map_or_else(|| grow(|| self.visit(open, units, read)), Ok)?));
            open.pop();
        }
        self.text.extend((!units.is_empty()).then_some('\n'));
        let (File { path, text }, start) = (&self.all[file], self.text.len());
        self.text.push_str(text);
        self.starts.push((start, file));
        let path = path.strip_prefix(self.home()).unwrap_or(path);
        let name = path.rsplit_once('.').map_or(path, |it| it.0).to_owned();
        units.push(Unit { name, range: start..self.text.len(), found, outline });
        Ok(units.len() - 1)
    }

    /// The file that the last of the `open` ones wants.
    fn open(&mut self, open: &[usize], wanted: &Wanted) -> Result<Option<usize>, Diagnostic> {
        let error = |message: String| Diagnostic::new(wanted.span, message);
        let Some(folder) = self.folder else {
            let refusal = crate::outside(
                wanted.span,
                "imports in a program that is not read from a folder",
                "put the whole program in this text, or run its main file with `kafka run`",
            );
            return if wanted.is_optional { Ok(None) } else { Err(refusal) };
        };
        for written in &wanted.paths {
            let from = if written.starts_with('/') { 0 } else { open[open.len() - 1] };
            let path = below(folder_of(&self.all[from].path), written).ok_or_else(|| {
                error(format!("{written} is outside the folder that is the program's root"))
                    .help("that is the main file's, unless --root names one around it")
            })?;
            if let Some(known) = self.all.iter().position(|file| file.path == path) {
                let Some(first) = open.iter().position(|&file| file == known) else { return Ok(Some(known)) };
                if wanted.is_optional && first + 1 == open.len() {
                    continue;
                }
                let cycle: Vec<&str> =
                    open[first..].iter().chain([&known]).map(|&file| &self.all[file].path[..]).collect();
                return Err(error(format!("these files import each other: {}", cycle.join(" -> ")))
                    .help("move what they share into a file of its own"));
            }
            let Some(bytes) =
                folder.read(&path).map_err(|why| error(format!("cannot read {path}: {why}")))?
            else {
                continue;
            };
            let text = match decode(&bytes) {
                _ if bytes.trim_ascii().is_empty() => String::new(),
                Ok(text) if crate::is_faithful(&bytes, &text) => text,
                Ok(_) => {
                    return Err(error(format!("{path} is not valid UTF-8")).help("save it as UTF-8 text"));
                }
                Err(why) => return Err(error(format!("cannot read {path}: {}", why.message))),
            };
            self.all.push(File { path, text });
            if self.all.len() > MOST
                || self.all.iter().map(|file| file.text.len()).sum::<usize>() > limits::SOURCE_BYTES
            {
                return Err(error(format!(
                    "the program is past the limit of {MOST} files or {} MiB",
                    limits::SOURCE_BYTES >> 20
                )));
            }
            return Ok(Some(self.all.len() - 1));
        }
        match wanted.is_optional {
            true => Ok(None),
            false => {
                Err(error(format!("there is no file {}", wanted.paths[0].trim_start_matches(['.', '/']))))
            }
        }
    }

    /// Moves the places of what a front-end has given from the whole text to the files.
    pub(crate) fn place(&self, parsed: Result<Parsed, Diagnostic>) -> Result<Parsed, Diagnostic> {
        if self.starts.iter().all(|it| it.1 == 0) {
            return parsed;
        }
        let moved = |span: Span| {
            let Some(range) = span.range() else { return span };
            let (start, file) = self.starts[self.starts.partition_point(|it| it.0 <= range.start) - 1];
            let end = (range.end - start).min(self.all[file].text.len());
            Span::new(range.start - start, end).in_file(FileId(file as u32))
        };
        let mut parsed = parsed.map_err(|mut error| {
            error.labels.iter_mut().for_each(|label| label.span = moved(label.span));
            error
        })?;
        parsed.program.relocate(moved);
        let notes = &mut parsed.differences;
        let spans = notes.always.iter_mut().chain(&mut notes.unshipped).map(|it| &mut it.0);
        spans.chain(notes.risky.iter_mut().map(|it| &mut it.0)).for_each(|span| *span = moved(*span));
        Ok(parsed)
    }
}

pub(crate) fn folder_of(path: &str) -> &str {
    &path[..path.rfind('/').map_or(0, |at| at + 1)]
}

/// The path that `written` is from this `folder`, unless that leaves the root.
pub(crate) fn below(folder: &str, written: &str) -> Option<String> {
    let mut parts: Vec<&str> = folder.split_terminator('/').collect();
    for part in written.split(['/', '\\']).filter(|part| !matches!(*part, "" | ".")) {
        if part == ".." { _ = parts.pop()? } else { parts.push(part) }
    }
    Some(parts.join("/"))
}
