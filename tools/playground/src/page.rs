//! The files of the page, which are part of the binary.

use include_dir::{Dir, include_dir};

pub(crate) static FILES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/page");

/// The most that the page may ask at once.
pub(crate) const QUESTION_BYTES: usize = 128 << 10;

/// The reason why more is refused.
pub(crate) fn too_large() -> String {
    format!("the program is larger than the playground's limit of {} KiB", QUESTION_BYTES >> 10)
}

/// The text of the file called `name`.
pub(crate) fn file(name: &str) -> Option<&'static str> {
    FILES.get_file(name)?.contents_utf8()
}

/// The media type of the file called `name`.
pub(crate) fn media_type(name: &str) -> &'static str {
    match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("js") => "text/javascript; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "text/plain; charset=utf-8",
    }
}
