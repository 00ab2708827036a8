//! The numbers that stand for classes and selectors.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// The number of a selector.
pub(crate) type SelectorId = u32;
/// The number of a class.
pub(crate) type ClassId = u32;

/// Numbers from 0 for distinct things.
pub(crate) struct Numbering<T> {
    things: Vec<T>,
    numbers: FxHashMap<T, u32>,
}

impl<T> Default for Numbering<T> {
    fn default() -> Self {
        Self { things: Vec::new(), numbers: FxHashMap::default() }
    }
}

impl<T: Clone + Eq + Hash> Numbering<T> {
    pub fn number(&mut self, thing: T) -> u32 {
        *self.numbers.entry(thing).or_insert_with_key(|thing| {
            self.things.push(thing.clone());
            self.things.len() as u32 - 1
        })
    }
}

impl<T> std::ops::Index<u32> for Numbering<T> {
    type Output = T;

    fn index(&self, number: u32) -> &T {
        &self.things[number as usize]
    }
}
