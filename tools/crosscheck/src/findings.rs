//! The folder of disagreements. `litmus/` has each as a litmus file, and `real/` as the real tools ran it.

use std::collections::HashMap;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use kafka_core::{Diagnostic, Span};
use kafka_driver::Document;

use crate::campaign::Case;
use crate::{Comparison, Finding, Implementation, Oracle};

type Result<T> = std::result::Result<T, Diagnostic>;

pub struct Findings {
    shrink: bool,
    /// The folder that the user named, or the temporary one once it is needed.
    folder: Option<PathBuf>,
    /// The path of each text that has been saved.
    saved: HashMap<String, PathBuf>,
}

fn unusable(folder: &Path, error: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::new(Span::NONE, format!("{}: cannot keep files there: {error}", folder.display()))
}

impl Findings {
    pub fn new(folder: Option<&Path>, shrink: bool) -> Result<Self> {
        if let Some(file) = folder.and_then(|folder| folder.ancestors().find(|path| path.is_file())) {
            return Err(unusable(file, "it is a file, not a folder"));
        }
        Ok(Self { shrink, folder: folder.map(Path::to_owned), saved: HashMap::new() })
    }

    /// The folder, if anything was saved.
    pub fn folder(&self) -> Option<&Path> {
        self.folder.as_deref().filter(|_| !self.saved.is_empty())
    }

    /// Shrinks and saves the disagreements among `cases`, and gives the file for each case that is one.
    pub fn keep(&mut self, oracle: &Oracle<'_>, cases: &[Case]) -> Result<Vec<Option<PathBuf>>> {
        let disagreements: Vec<_> = cases.iter().filter_map(Case::disagreement).collect();
        let mut shrunk = if self.shrink { oracle.shrink(&disagreements)? } else { Vec::new() }.into_iter();
        let save = |case: &Case| {
            let Some((document, comparison)) = case.disagreement() else { return Ok(None) };
            match shrunk.next().flatten() {
                Some((document, comparison)) => self.save(oracle, &document, &comparison).map(Some),
                None => self.save(oracle, document, comparison).map(Some),
            }
        };
        cases.iter().map(save).collect()
    }

    /// Saves a disagreement under a name that is free, unless the same one is there, and gives its litmus file.
    fn save(&mut self, oracle: &Oracle<'_>, document: &Document, comparison: &Comparison) -> Result<PathBuf> {
        let text = litmus(oracle, document, comparison);
        if let Some(known) = self.saved.get(&text) {
            return Ok(known.clone());
        }
        let folder = match &self.folder {
            Some(folder) => folder.clone(),
            None => self
                .folder
                .insert(temporary().map_err(|error| unusable(&std::env::temp_dir(), error))?)
                .clone(),
        };
        let (real, cause) = (oracle.implementation(), comparison.finding.causes().join("+"));
        let stem = format!("{}-{}", real.name(), if cause.is_empty() { "unexplained" } else { &cause });
        let extension = document.language().map_or("kafka", |language| language.extension());
        let paths = |n: usize| {
            [("litmus", extension), ("real", real.extension())]
                .map(|(part, extension)| folder.join(part).join(format!("{stem}-{n}.{extension}")))
        };
        let free = (1..).find(|&n| paths(n).iter().all(|path| path.symlink_metadata().is_err())).unwrap_or(0);
        let [ours, theirs] = paths(free);
        for (path, text) in [(&ours, &text), (&theirs, &oracle.file(document)?)] {
            path.parent().map_or(Ok(()), fs::create_dir_all).map_err(|error| unusable(&folder, error))?;
            let file = fs::File::create_new(path);
            file.and_then(|mut file| file.write_all(text.as_bytes()))
                .map_err(|error| unusable(&folder, error))?;
        }
        self.saved.insert(text, ours.clone());
        Ok(ours)
    }
}

/// A new folder that stays.
fn temporary() -> io::Result<PathBuf> {
    let mut n = std::process::id();
    loop {
        let folder = std::env::temp_dir().join(format!("kafka-crosscheck-{n}"));
        match fs::create_dir(&folder) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => n += 1,
            made => return made.map(|()| folder),
        }
    }
}

/// The program, under comments that say what each side did.
fn litmus(
    oracle: &Oracle<'_>,
    document: &Document,
    Comparison { model, real, finding, .. }: &Comparison,
) -> String {
    let mut lines = vec![format!("{} gives: {real}", oracle.implementation().title())];
    if let Finding::Known(causes) = finding {
        lines.extend(causes.iter().map(|cause| format!("{}: {}.", cause.name(), cause.summary())));
    }
    if model.ran() && real.output != model.output {
        lines.push(format!("It prints {:?}, and the model {:?}.", real.output, model.output));
    }
    // The interpreter without a checker is not on the bench, so no `expect` line can name it.
    lines.push(match oracle.implementation() {
        Implementation::JavaScript => format!("Our interpreter gives: {}", model.outcome),
        _ => format!("expect {}: {}", oracle.model().name(), model.outcome),
    });
    let comments: String = lines.iter().map(|line| format!("{} {line}\n", document.comment())).collect();
    format!("{comments}\n{}\n", document.text().trim_end())
}
