//! Making up names that collide with no other.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::Name;

/// Hands out distinct names, and remembers the one that each `K` has been given.
pub struct Namer<K = Name> {
    /// The names in use, each with the last number that was tried after it.
    taken: FxHashMap<Name, usize>,
    given: FxHashMap<K, Name>,
    style: fn(&str, usize) -> String,
}

impl<K: Eq + Hash> Namer<K> {
    /// A namer whose `style` gives the nth alternative to a stem, from 1.
    pub fn new(style: fn(&str, usize) -> String) -> Self {
        Self { taken: FxHashMap::default(), given: FxHashMap::default(), style }
    }

    /// The same, which never hands out one of `names`.
    pub fn avoiding(mut self, names: impl IntoIterator<Item = impl Into<Name>>) -> Self {
        self.taken.extend(names.into_iter().map(|name| (name.into(), 0)));
        self
    }

    /// How many names are in use.
    pub fn count(&self) -> usize {
        self.taken.len()
    }

    /// Lets `name` be handed out again.
    pub fn release(&mut self, name: Name) {
        self.taken.remove(&name);
    }

    /// A new name: `stem` if that is free, or else an alternative.
    pub fn fresh(&mut self, stem: &str) -> Name {
        self.fresh_if(stem, |_| true)
    }

    /// The same, among the names that are `allowed`.
    pub fn fresh_if(&mut self, stem: &str, allowed: impl Fn(Name) -> bool) -> Name {
        let stem = Name::new(stem);
        let (mut name, mut number) = (stem, self.taken.get(&stem).copied().unwrap_or(0));
        while self.taken.contains_key(&name) || !allowed(name) {
            number += 1;
            name = (self.style)(stem.as_str(), number).into();
        }
        self.taken.entry(stem).and_modify(|last| *last = number);
        self.taken.insert(name, 0);
        name
    }

    /// A new name that is an alternative to `stem`.
    pub fn other_than(&mut self, stem: &str) -> Name {
        self.taken.entry(stem.into()).or_default();
        self.fresh(stem)
    }

    /// The one name of `key`, which `choose` picks when it is first asked for.
    pub fn of(&mut self, key: K, choose: impl FnOnce(&mut Self) -> Name) -> Name {
        self.given(&key).unwrap_or_else(|| {
            let name = choose(self);
            *self.given.entry(key).or_insert(name)
        })
    }

    /// The name of `key`, if it has one yet.
    pub fn given(&self, key: &K) -> Option<Name> {
        self.given.get(key).copied()
    }
}

/// The runs of ASCII letters and digits in `text`, joined by underscores, as the start of an identifier.
pub fn ascii_stem(text: &str) -> String {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let stem = words.collect::<Vec<_>>().join("_");
    if stem.starts_with(char::is_alphabetic) { stem } else { format!("x{stem}") }
}

/// The first `length` characters of `text`.
pub fn prefix(text: &str, length: usize) -> &str {
    text.char_indices().nth(length).map_or(text, |(end, _)| &text[..end])
}
