//! A program in the layout of the GTP benchmarks: a version of each module in `typed/` and perhaps one in `untyped/`,
//! beside the files of `both/` and `base/`.

use std::path::Path;
use std::sync::Arc;

use kafka_core::{Diagnostic, Span};
use kafka_sources::{Folder, Language};

use crate::folder::{BOTH, Root, TYPED, UNTYPED};
use crate::{Bench, Document};

/// Such a folder.
pub struct Benchmark {
    root: Root,
    language: Option<Arc<dyn Language>>,
    modules: Vec<String>,
}

fn error(message: String) -> Diagnostic {
    Diagnostic::new(Span::NONE, message)
}

/// The names of the files in `folder`, in order.
fn listed(folder: &Path) -> Vec<String> {
    let entries =
        std::fs::read_dir(folder).into_iter().flatten().flatten().filter(|entry| entry.path().is_file());
    let mut names: Vec<String> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    names.sort();
    names
}

impl Benchmark {
    /// Whether `folder` has the layout.
    pub fn is_at(folder: &Path) -> bool {
        folder.join(TYPED).is_dir()
    }

    /// The benchmark in `folder`. Its main file is `main`, or else the one whose stem is `main`.
    pub fn open(bench: &Bench, folder: &Path, main: Option<&str>) -> Result<Self, Diagnostic> {
        let mut modules = listed(&folder.join(TYPED));
        let is_main = |name: &String| name.starts_with("main.") && bench.reads(name.as_ref());
        let found = || modules.iter().cloned().chain(listed(&folder.join(BOTH))).find(is_main);
        let main = main.map(str::to_owned).or_else(found).ok_or_else(|| {
            error(format!("neither {TYPED}/ nor {BOTH}/ has a main file"))
                .help("call it main.rkt, main.py or the like")
        })?;
        modules.retain(|name| Path::new(name).extension() == Path::new(&main).extension());
        let root = Root { folder: folder.to_owned(), main: format!("{TYPED}/{main}"), untyped: None };
        Ok(Self { root, language: bench.language(&main, None)?, modules })
    }

    /// The benchmark that has `file` in its `typed/`, `untyped/` or `both/`, as the program that starts there.
    pub fn around(bench: &Bench, file: &Path) -> Option<Result<Document, Diagnostic>> {
        let (inner, name) = (file.parent()?, file.file_name()?.to_str()?);
        let version = inner.join(".").canonicalize().ok()?.file_name()?.to_str()?.to_owned();
        let folder = if inner.ends_with(&version) { inner.parent()?.to_owned() } else { inner.join("..") };
        let has = |part| folder.join(part).is_dir();
        let is_laid_out =
            [TYPED, UNTYPED, BOTH].contains(&&*version) && has(TYPED) && (has(BOTH) || has(UNTYPED));
        let open = |mut it: Self| {
            if version == UNTYPED {
                it.modules = listed(&folder.join(UNTYPED));
            }
            it.document(|_| version != UNTYPED)
        };
        is_laid_out.then(|| Self::open(bench, &folder, Some(name)).and_then(open))
    }

    /// The folder, as it was given.
    pub fn name(&self) -> String {
        self.root.folder.to_string_lossy().into_owned()
    }

    /// The names of the program's files in `typed/`, in order.
    pub fn modules(&self) -> &[String] {
        &self.modules
    }

    /// Whether it has an untyped version of its modules. The error names one that lacks its own.
    pub fn has_untyped(&self) -> Result<bool, Diagnostic> {
        let (folder, untyped) = (self.root.folder.join(UNTYPED), listed(&self.root.folder.join(UNTYPED)));
        match self.modules.iter().find(|name| folder.is_dir() && !untyped.contains(name)) {
            Some(name) => Err(error(format!("{TYPED}/ has {name}, and {UNTYPED}/ has not"))
                .help(format!("a module that has only one version belongs in {BOTH}/"))),
            None => Ok(folder.is_dir()),
        }
    }

    /// The program that has the typed version of the modules whose index `is_typed`, and the untyped one of the others.
    pub fn document(&self, is_typed: impl Fn(usize) -> bool) -> Result<Document, Diagnostic> {
        let untyped = self.modules.iter().enumerate().filter(|it| !is_typed(it.0)).map(|it| it.1.clone());
        let root = Root { untyped: Some(untyped.collect()), ..self.root.clone() };
        let name = root.locate(&root.main).to_string_lossy().into_owned();
        let bytes = root.read(&root.main).and_then(|bytes| bytes.ok_or("there is no such file".to_owned()));
        let bytes = bytes.map_err(|why| error(format!("cannot read {name}: {why}")))?;
        Ok(Document::decoded(&name, &bytes, self.language.clone())?.rooted(root))
    }
}
