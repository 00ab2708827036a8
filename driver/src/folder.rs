//! The folder on disk that a program takes its files from.

use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

use kafka_sources::Folder;

/// The folders of a benchmark, as the GTP suite lays them out.
pub(crate) const TYPED: &str = "typed";
pub(crate) const UNTYPED: &str = "untyped";
pub(crate) const BOTH: &str = "both";

#[derive(Clone)]
pub(crate) struct Root {
    pub folder: PathBuf,
    /// The path of the main file below it.
    pub main: String,
    /// For a benchmark, whose main file then is in `typed/`: the files there that come from `untyped/` instead.
    pub untyped: Option<Vec<String>>,
}

impl Root {
    /// Where the file at `path` is on disk. What a benchmark's `typed/` lacks is in `both/`.
    pub fn locate(&self, path: &str) -> PathBuf {
        let (own, inner) = (self.folder.join(path), Path::new(path).strip_prefix(TYPED).ok());
        match self.untyped.as_ref().zip(inner) {
            Some((untyped, inner)) if untyped.iter().any(|name| inner == name) => {
                self.folder.join(UNTYPED).join(inner)
            }
            Some((_, inner)) if !own.exists() => self.folder.join(BOTH).join(inner),
            _ => own,
        }
    }

    fn holds(&self, real: &Path) -> bool {
        self.folder.join(".").canonicalize().is_ok_and(|root| real.starts_with(root))
    }
}

impl Folder for Root {
    fn read(&self, path: &str) -> Result<Option<Vec<u8>>, String> {
        let file = match self.locate(path).canonicalize() {
            Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
                return Ok(None);
            }
            other => other.map_err(|error| error.to_string())?,
        };
        if !self.holds(&file) {
            return Err("it is a link to a place outside the folder that is the program's root".to_owned());
        } else if !file.is_file() {
            return Ok(None);
        }
        let (mut bytes, most) = (Vec::new(), kafka_core::limits::SOURCE_BYTES as u64 + 1);
        let read = std::fs::File::open(file).and_then(|file| file.take(most).read_to_end(&mut bytes));
        read.map(|_| Some(bytes)).map_err(|error| error.to_string())
    }

    fn has_folder(&self, path: &str) -> bool {
        self.locate(path).join(".").canonicalize().is_ok_and(|real| self.holds(&real))
    }
}
