//! Places in a program's text.

use std::ops::Range;

/// One of the files that make up a program, by its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(pub u32);

impl FileId {
    /// The file that the user named.
    pub const MAIN: Self = Self(0);
}

/// A range of bytes in a file that the user wrote.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    file: FileId,
    start: u32,
    end: u32,
}

impl Span {
    /// The place of generated code, which has none.
    pub const NONE: Self = Self { file: FileId(u32::MAX), start: u32::MAX, end: 0 };

    /// The bytes from `start` up to `end` of the main file.
    pub fn new(start: usize, end: usize) -> Self {
        let narrow = |offset: usize| u32::try_from(offset).unwrap_or(u32::MAX);
        Self { file: FileId::MAIN, start: narrow(start), end: narrow(end.max(start)) }
    }

    /// The same bytes of another `file`. Generated code stays in none.
    pub fn in_file(self, file: FileId) -> Self {
        if self == Self::NONE { self } else { Self { file, ..self } }
    }

    /// Its file, or `None` for generated code.
    pub fn file(self) -> Option<FileId> {
        (self != Self::NONE).then_some(self.file)
    }

    /// The bytes covered, or `None` for generated code.
    pub fn range(self) -> Option<Range<usize>> {
        (self != Self::NONE).then_some(self.start as usize..self.end as usize)
    }

    /// The smallest span that covers both, or this one if they are in different files.
    pub fn to(self, other: Self) -> Self {
        if self.file != other.file {
            return self.or(other);
        }
        Self { start: self.start.min(other.start), end: self.end.max(other.end), ..self }
    }

    /// Whether `inner` lies in this span.
    pub fn contains(self, inner: Self) -> bool {
        self.file == inner.file && self.start <= inner.start && inner.end <= self.end
    }

    /// This span, or `other` where this is generated code.
    pub fn or(self, other: Self) -> Self {
        if self == Self::NONE { other } else { self }
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Self {
        Self::new(range.start, range.end)
    }
}
