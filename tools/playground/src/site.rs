//! The playground as a folder of static files, in which a WebAssembly module answers the page's questions.

use std::collections::BTreeMap;
use std::hash::Hasher;
use std::path::Path;
use std::time::Duration;
use std::{fs, io};

use include_dir::{Dir, include_dir};
use kafka_core::{Diagnostic, Span};
use kafka_driver::Bench;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::catalog::catalog;
use crate::{Gallery, page};

/// The files that join those of the page, or take their place.
static FILES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/site");
const MODULE: &str = "kafka.wasm";
const MANIFEST: &str = "kafka-site.json";
/// A browser renews its copy of the site when this file changes, so the site's fingerprint is added to it.
const SERVICE_WORKER: &str = "offline.js";

/// The files of a site, but for its module.
pub struct Site(BTreeMap<String, Vec<u8>>);

/// The files that were written, with their fingerprints.
#[derive(Default, Deserialize, Serialize)]
struct Manifest {
    files: BTreeMap<String, String>,
}

impl Site {
    /// A site for a module that has this `bench`. A run gets `fuel` steps, and a question gets `timeout`.
    pub fn new(bench: &Bench, gallery: &Gallery, fuel: u64, timeout: Duration) -> Self {
        let embedded = page::FILES.files().chain(FILES.files());
        let embedded =
            embedded.map(|file| (file.path().to_string_lossy().into_owned(), file.contents().to_vec()));
        let mut catalog = catalog(bench, gallery);
        catalog["limits"] = json!({ "fuel": fuel.to_string(), "seconds": timeout.as_secs_f64(), "bytes": page::QUESTION_BYTES });
        Self(embedded.chain([("catalog.json".to_owned(), catalog.to_string().into())]).collect())
    }

    /// Whether the sources of this crate in `checkout` have the page that was built into it, so that a module which is
    /// built from them will understand that page.
    pub fn fits(checkout: &Path) -> bool {
        [("page", &page::FILES), ("site", &FILES)].iter().all(|(name, files)| {
            let folder = checkout.join("tools/playground").join(name);
            files.files().all(|file| fs::read(folder.join(file.path())).is_ok_and(|it| it == file.contents()))
        })
    }

    /// Whether the site can be written to `folder` without loss: that is new or empty, or holds an earlier site, and
    /// every file that would be replaced is as that left it.
    pub fn check(&self, folder: &Path) -> Result<(), Diagnostic> {
        self.earlier(folder).map(drop)
    }

    /// Writes the site to `folder`, with `module`, if it passes [`Site::check`]. Other people's files stay.
    pub fn write(mut self, folder: &Path, module: Vec<u8>) -> Result<(), Diagnostic> {
        let mut ours = self.earlier(folder)?;
        self.0.insert(MODULE.to_owned(), module);
        let whole = fingerprint(&json!(self.manifest()).to_string().into_bytes());
        self.0.entry(SERVICE_WORKER.to_owned()).or_default().extend(format!("\n// Site {whole}\n").bytes());
        let manifest = format!("{:#}\n", json!(self.manifest())).into_bytes();
        ours.retain(|name| !self.0.contains_key(name));
        let write = || -> io::Result<()> {
            fs::create_dir_all(folder)?;
            self.0.iter().try_for_each(|(name, bytes)| fs::write(folder.join(name), bytes))?;
            ours.iter().try_for_each(|stale| fs::remove_file(folder.join(stale)))?;
            fs::write(folder.join(MANIFEST), manifest)
        };
        write().map_err(|error| Diagnostic::new(Span::NONE, format!("cannot write the site: {error}")))
    }

    fn manifest(&self) -> Manifest {
        Manifest { files: self.0.iter().map(|(name, bytes)| (name.clone(), fingerprint(bytes))).collect() }
    }

    /// The files in `folder` that are as an earlier site left them.
    fn earlier(&self, folder: &Path) -> Result<Vec<String>, Diagnostic> {
        let refuse = |problem: String, help: &str| Diagnostic::new(Span::NONE, problem).help(help);
        let names = folder.read_dir().and_then(|entries| {
            entries.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned())).collect()
        });
        let names: Vec<String> = match names {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
            names => names
                .map_err(|error| refuse(format!("cannot use this as a folder: {error}"), "name another"))?,
        };
        // To write to a link would change a file elsewhere.
        let read = |name: &str| {
            let path = folder.join(name);
            path.symlink_metadata().ok().filter(fs::Metadata::is_file).and_then(|_| fs::read(path).ok())
        };
        let Manifest { files } = match read(MANIFEST).and_then(|bytes| serde_json::from_slice(&bytes).ok()) {
            Some(manifest) => manifest,
            None if names.iter().all(|name| name.starts_with('.')) => Manifest::default(),
            None => {
                let problem = "this folder has files in it, and is not an earlier site".to_owned();
                return Err(refuse(problem, "name a new or an empty folder"));
            }
        };
        let is_intact = |name: &String| {
            files.get(name).is_some_and(|left| read(name).is_some_and(|bytes| fingerprint(&bytes) == *left))
        };
        let (ours, others): (Vec<_>, Vec<_>) = names.into_iter().partition(is_intact);
        match others.iter().find(|name| self.0.contains_key(*name) || *name == MODULE) {
            Some(name) => Err(refuse(
                format!("{name} is not as the earlier site left it, and would be overwritten"),
                "move it away, or name another folder",
            )),
            None => Ok(ours),
        }
    }
}

fn fingerprint(bytes: &[u8]) -> String {
    let mut hasher = fnv::FnvHasher::default();
    hasher.write(bytes);
    format!("{:016x}", hasher.finish())
}
