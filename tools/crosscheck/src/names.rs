//! Identifiers for a target language. Any text is a name in KafKa, and each kind of name has its own space.

use std::collections::{HashMap, HashSet};

use kafka_core::Name;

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
pub(crate) struct Names {
    taken: HashSet<String>,
    suffixes: HashMap<String, usize>,
    given: HashMap<(Space, Name), String>,
}

impl Names {
    /// Names that avoid the words in `reserved`.
    pub fn new(reserved: &str) -> Self {
        let taken = reserved.split_whitespace().map(str::to_owned).collect();
        Self { taken, suffixes: HashMap::new(), given: HashMap::new() }
    }

    /// The one identifier for `name` in `space`.
    pub fn of(&mut self, space: Space, name: Name) -> String {
        if let Some(known) = self.given.get(&(space, name)) {
            return known.clone();
        }
        let identifier = self.fresh(name.as_str());
        self.given.insert((space, name), identifier.clone());
        identifier
    }

    /// A new identifier that resembles `hint`.
    pub fn fresh(&mut self, hint: &str) -> String {
        let words = hint.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
        let mut stem = words.collect::<Vec<_>>().join("_");
        if !stem.starts_with(|c: char| c.is_ascii_alphabetic()) {
            stem.insert(0, 'x');
        }
        let suffix = self.suffixes.entry(stem.clone()).or_default();
        loop {
            *suffix += 1;
            let identifier = if *suffix == 1 { stem.clone() } else { format!("{stem}_{suffix}") };
            if self.taken.insert(identifier.clone()) {
                return identifier;
            }
        }
    }
}
