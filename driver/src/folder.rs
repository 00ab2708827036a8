//! The folder on disk that a program imports its files from.

use std::io::{ErrorKind, Read};
use std::path::PathBuf;

pub(crate) struct Root(pub PathBuf);

impl kafka_sources::Folder for Root {
    fn read(&self, path: &str) -> Result<Option<Vec<u8>>, String> {
        let file = match self.0.join(path).canonicalize() {
            Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
                return Ok(None);
            }
            other => other.map_err(|error| error.to_string())?,
        };
        if !self.0.canonicalize().is_ok_and(|root| file.starts_with(root)) {
            return Err("it is a link to a place outside the folder of the main file".to_owned());
        } else if !file.is_file() {
            return Ok(None);
        }
        let (mut bytes, most) = (Vec::new(), kafka_core::limits::SOURCE_BYTES as u64 + 1);
        let read = std::fs::File::open(file).and_then(|file| file.take(most).read_to_end(&mut bytes));
        read.map(|_| Some(bytes)).map_err(|error| error.to_string())
    }
}
