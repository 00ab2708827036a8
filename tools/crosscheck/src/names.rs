//! Identifiers for a target language. Any text is a name in KafKa, and each kind of name has its own space.

use kafka_core::Name;
use kafka_core::text::{Namer, ascii_stem};

/// A space of names.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Space {
    Class,
    Field,
    Variable,
    /// Methods, with their arity where that is to count as part of the name.
    Method(Option<usize>),
    Private(usize),
}

/// Gives out ASCII identifiers, which differ from each other and from the reserved words.
pub(crate) struct Names(Namer<(Space, Name)>);

impl Names {
    /// Names that avoid the words in `reserved`.
    pub fn new(reserved: &str) -> Self {
        Self(Namer::new(|stem, n| format!("{stem}_{}", n + 1)).avoiding(reserved.split_whitespace()))
    }

    /// The one identifier for `name` in `space`.
    pub fn of(&mut self, space: Space, name: Name) -> String {
        self.0.of((space, name), |namer| namer.fresh(&ascii_stem(name.as_str()))).to_string()
    }

    /// A new identifier that resembles `hint`.
    pub fn fresh(&mut self, hint: &str) -> String {
        self.0.fresh(&ascii_stem(hint)).to_string()
    }
}
