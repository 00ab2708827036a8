//! What each call and each cast has been found to do on each class.

use rustc_hash::FxHashMap;

use crate::numbering::{ClassId, SelectorId};

const LINES: usize = 512;

/// A map from a class and a selector, with the latest answers where one load finds them.
pub(super) struct Cache<T> {
    /// No class has the number 0, so neither has the key of a line that is in use.
    lines: Box<[(u64, T); LINES]>,
    all: FxHashMap<u64, T>,
}

fn locate(class: ClassId, selector: SelectorId) -> (usize, u64) {
    ((class as usize * 37 + selector as usize) % LINES, u64::from(selector) << 32 | u64::from(class))
}

impl<T: Copy> Cache<T> {
    pub fn new(filler: T) -> Self {
        Self { lines: Box::new([(0, filler); LINES]), all: FxHashMap::default() }
    }

    #[inline(always)]
    pub fn get(&self, class: ClassId, selector: SelectorId) -> Option<&T> {
        let (line, key) = locate(class, selector);
        let (found, answer) = &self.lines[line];
        if *found == key { Some(answer) } else { self.displaced(key) }
    }

    #[cold]
    fn displaced(&self, key: u64) -> Option<&T> {
        self.all.get(&key)
    }

    pub fn insert(&mut self, class: ClassId, selector: SelectorId, answer: T) {
        let (line, key) = locate(class, selector);
        self.lines[line] = (key, answer);
        self.all.insert(key, answer);
    }
}
