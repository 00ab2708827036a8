//! The collector: Cheney's copying algorithm, which needs no stack and reclaims cycles.

use kafka_core::Literal;

use super::{Heap, RECORD};
use crate::classes::Classes;
use crate::hooks::{Hooks, Slot};
use crate::value::Word;

/// A word needs room in both spaces.
pub(super) const BYTES_PER_WORD: usize = 2 * size_of::<Word>();
/// In a header, says that the rest of it is the object's new place.
const MOVED: u64 = 1 << 63;

/// The bytes that a built literal holds.
pub(super) fn footprint(literal: &Literal) -> usize {
    2 * size_of::<Literal>() + if let Literal::String(text) = literal { 32 + text.len() } else { 0 }
}

/// The spaces that a collection empties.
struct Old {
    words: Vec<Word>,
    /// A literal that has moved leaves its new word behind.
    built: Vec<Result<Literal, Word>>,
}

impl Heap {
    /// Keeps what `roots` reach. Says whether that and `wanted` more words fit in `memory` bytes, with enough
    /// to spare that the run does not spend its time collecting.
    pub fn collect<H: Hooks>(
        &mut self,
        roots: &mut [Word],
        classes: &Classes,
        wanted: usize,
        memory: usize,
    ) -> bool {
        let words = std::mem::replace(&mut self.words, std::mem::take(&mut self.spare));
        let mut old = Old { words, built: self.built.drain(..).map(Ok).collect() };
        for (depth, root) in roots.iter_mut().rev().enumerate() {
            *root = self.evacuate::<H>(H::traced(*root, Slot::Root(depth)), &mut old, classes);
        }
        let mut next = 0;
        while next < self.words.len() {
            let end = next + size(self.words[next], classes);
            for at in next + 1..end {
                let word = H::traced(self.words[at], Slot::Part(end - 1 - at));
                self.words[at] = self.evacuate::<H>(word, &mut old, classes);
            }
            next = end;
        }

        self.top = next;
        let text: usize = self.built.iter().map(footprint).sum();
        let (needed, room) = (self.words.len() + wanted, memory.saturating_sub(text) / BYTES_PER_WORD);
        let work = needed + roots.len() + self.built.len();
        self.threshold = room.min(needed + work + (3 * work).min(32 * self.nursery) + self.nursery + 1);
        self.words.reserve(self.threshold.saturating_sub(self.top));
        old.words.clear();
        old.words.shrink_to(2 * self.threshold);
        self.spare = old.words;
        needed + work / 16 < room && self.prepare(wanted)
    }

    /// The word after the collection, copying what it points to if that is still to do.
    #[inline(always)]
    fn evacuate<H: Hooks>(&mut self, word: Word, old: &mut Old, classes: &Classes) -> Word {
        if let Some(at) = word.as_object() {
            let header = old.words[at];
            if header.0 & MOVED != 0 {
                return Word(header.0 & !MOVED);
            }
            let moved = Word::object(self.words.len());
            match old.words[at..at + size(header, classes)] {
                [a, b] => self.words.extend([a, b]),
                [a, b, c] => self.words.extend([a, b, c]),
                [a, b, c, d] => self.words.extend([a, b, c, d]),
                ref all => self.words.extend_from_slice(all),
            }
            if H::forwards(&self.words[moved.place() + 1..]) {
                old.words[at] = Word(moved.0 | MOVED);
            }
            return moved;
        }
        let Some(index) = word.as_built() else { return word };
        let moved = old.built[index].as_ref().err().copied().unwrap_or(Word::built(self.built.len()));
        self.built.extend(std::mem::replace(&mut old.built[index], Err(moved)));
        moved
    }
}

fn size(header: Word, classes: &Classes) -> usize {
    match header.0 as u32 {
        RECORD => (header.0 >> 32) as usize,
        class => classes[class].size,
    }
}
