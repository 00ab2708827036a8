//! From spans, which count bytes, to the editor's positions and addresses, and back.

use std::path::PathBuf;

use kafka_core::Span;
use kafka_driver::Document;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::{Value, json};

use crate::protocol::{Buffer, Position, Range};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b':').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// The path of a `file:` address on this machine.
pub(super) fn path_of(uri: &str) -> Option<PathBuf> {
    let rest = uri.strip_prefix("file:")?;
    let path = rest.strip_prefix("//").map_or(rest, |rest| rest.strip_prefix("localhost").unwrap_or(rest));
    let path = percent_decode_str(path).decode_utf8().ok().filter(|path| path.starts_with('/'))?;
    Some(path[usize::from(cfg!(windows))..].into())
}

fn uri_of(path: &str) -> String {
    let path = if cfg!(windows) { format!("/{}", path.replace('\\', "/")) } else { path.to_owned() };
    format!("file://{}", utf8_percent_encode(&path, ESCAPED))
}

/// A document, with the buffer that it was decoded from.
pub(super) struct Places<'a> {
    pub uri: &'a str,
    pub document: &'a Document,
    lines: Lines<'a>,
}

struct Lines<'a> {
    text: &'a str,
    starts: Vec<usize>,
    /// The byte-order marks that decoding took off the first.
    skipped: usize,
}

impl<'a> Places<'a> {
    pub fn new(buffer: &'a Buffer, document: &'a Document) -> Self {
        let skipped = buffer.text.chars().take_while(|&c| c == '\u{feff}').count();
        Self { uri: &buffer.uri, document, lines: Lines::new(document.text(), skipped) }
    }

    /// Where `span` is, if that is in the buffer.
    pub fn range(&self, span: Span) -> Option<Range> {
        self.document.file_of(span).filter(|file| std::ptr::eq(*file, self.document))?;
        self.lines.range(span)
    }

    /// Where `span` is, in the buffer or in a file that it imports.
    pub fn location(&self, span: Span) -> Option<Value> {
        Some(match self.document.other_file(span) {
            None => json!({ "uri": self.uri, "range": self.range(span)? }),
            Some(path) => {
                let lines = Lines::new(self.document.file_of(span)?.text(), 0);
                json!({ "uri": uri_of(path), "range": lines.range(span)? })
            }
        })
    }

    /// The byte at `position`. Past the end of a line is its end.
    pub fn offset(&self, Position { line, character }: Position) -> usize {
        let Lines { text, starts, skipped } = &self.lines;
        let Some(&start) = starts.get(line) else { return text.len() };
        let mut units = if line == 0 { *skipped } else { 0 };
        let before = text[start..].chars().take_while(|&c| {
            units += c.len_utf16();
            c != '\n' && units <= character
        });
        start + before.map(char::len_utf8).sum::<usize>()
    }
}

impl<'a> Lines<'a> {
    fn new(text: &'a str, skipped: usize) -> Self {
        let starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Self { text, starts, skipped }
    }

    fn range(&self, span: Span) -> Option<Range> {
        let position = |offset| {
            let offset = self.text.floor_char_boundary(offset);
            let line = self.starts.partition_point(|&start| start <= offset) - 1;
            let units = self.text[self.starts[line]..offset].encode_utf16().count();
            Position { line, character: units + if line == 0 { self.skipped } else { 0 } }
        };
        let bytes = span.range().filter(|bytes| bytes.start <= self.text.len())?;
        Some(Range { start: position(bytes.start), end: position(bytes.end) })
    }
}
