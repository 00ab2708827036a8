//! A text that remembers, through every change, which of its parts stand for some places of the original.

use std::ops::Range;

/// A set of those places, as bits.
pub(super) type Places = u64;

#[derive(Clone, Hash)]
pub(super) struct Draft {
    pub text: String,
    /// For each byte, the places that it is in.
    places: Vec<Places>,
}

/// A part of what replaces some text.
#[derive(Clone)]
pub(super) enum Piece {
    /// A part of the text as it is before the change.
    Old(Range<usize>),
    New(&'static str),
}

/// Replacements that are made together. One that starts inside an earlier one counts from its end if it is a removal, and
/// otherwise not at all.
#[derive(Clone, Default)]
pub(super) struct Change(Vec<(Range<usize>, Vec<Piece>)>);

impl Change {
    pub fn cut(range: Range<usize>) -> Self {
        Self::put(range, [])
    }

    pub fn put(range: Range<usize>, pieces: impl IntoIterator<Item = Piece>) -> Self {
        Self(vec![(range, pieces.into_iter().collect())])
    }

    pub fn and(self, other: Self) -> Self {
        [self, other].into_iter().collect()
    }
}

impl FromIterator<Self> for Change {
    fn from_iter<T: IntoIterator<Item = Self>>(changes: T) -> Self {
        let mut all: Vec<_> = changes.into_iter().flat_map(|change| change.0).collect();
        all.sort_by_key(|(range, _)| (range.start, usize::MAX - range.end));
        Self(all)
    }
}

impl Draft {
    pub fn new(text: &str) -> Self {
        Self { text: text.to_owned(), places: vec![0; text.len()] }
    }

    /// Makes `range` a part of `places`.
    pub fn mark(&mut self, range: Range<usize>, places: Places) {
        self.places.get_mut(range).into_iter().flatten().for_each(|byte| *byte |= places);
    }

    /// The places that all of `range` is in.
    pub fn places(&self, range: Range<usize>) -> Places {
        let range = range.start..range.end.max(range.start + 1);
        self.places.get(range).into_iter().flatten().copied().reduce(|a, b| a & b).unwrap_or(0)
    }

    /// What replaces a part of a place is in that place, and what moves takes its own places along.
    pub fn changed(&self, change: &Change) -> Self {
        let (mut new, mut done) = (Self::new(""), 0);
        for (range, pieces) in &change.0 {
            if range.start >= done {
                new.copy(self, done..range.start, 0);
                let around = self.places(range.clone());
                for piece in pieces {
                    match piece {
                        Piece::Old(part) => new.copy(self, part.clone(), around),
                        Piece::New(text) => {
                            new.text += text;
                            new.places.resize(new.text.len(), around);
                        }
                    }
                }
            } else if !pieces.is_empty() {
                continue;
            }
            done = done.max(range.end);
        }
        new.copy(self, done..self.text.len(), 0);
        new
    }

    fn copy(&mut self, old: &Self, range: Range<usize>, around: Places) {
        if let Some(text) = old.text.get(range.clone()) {
            self.text += text;
            self.places.extend(old.places[range].iter().map(|own| own | around));
        }
    }
}
