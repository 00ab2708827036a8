//! The elements of arrays.

use std::ops::Range;

use kafka_core::{Literal, UNDECIDED, slice};

use super::Heap;
use crate::classes::Classes;
use crate::value::Word;

/// An operator on many elements needs this many more words.
pub(crate) struct NoRoom(pub usize);

/// The words of a row with room to grow from `length` elements.
pub(crate) fn roomy(length: usize) -> usize {
    10 + length + length / 2
}

#[inline(always)]
fn bound(word: Word, heap: &Heap) -> Option<Option<i64>> {
    if word == Word::VOID { Some(None) } else { heap.int(word).map(Some) }
}

impl Heap {
    /// The elements in the row that the word at `slot` points to. There is no row until the first is pushed.
    #[inline(always)]
    pub fn elements(&self, slot: usize) -> std::ops::Range<usize> {
        self.words[slot].as_object().map_or(0..0, |row| row + 2..row + 2 + self.words[row + 1].as_count())
    }

    /// How many they are.
    #[inline(always)]
    pub fn size(&self, slot: usize) -> Word {
        self.words[slot].as_object().map_or(Word::count(0), |row| self.words[row + 1])
    }

    /// The element at `index`, if there is one.
    #[inline(always)]
    pub fn element(&mut self, slot: usize, index: Word) -> Option<&mut Word> {
        let row = self.words[slot].as_object()?;
        // A negative index looks large, and so does any word that is no integer.
        let at = index.0.rotate_right(1);
        (at < self.words[row + 1].0 >> 1).then(|| &mut self.words[row + 2 + at as usize])
    }

    pub fn is_full(&self, slot: usize) -> bool {
        self.words[slot]
            .as_object()
            .is_none_or(|row| 2 + self.elements(slot).len() == self.site(row) as usize)
    }

    /// Adds an element, if the row has room.
    #[inline(always)]
    fn push(&mut self, slot: usize, value: Word) -> Option<()> {
        let row = self.words[slot].as_object()?;
        let length = self.words[row + 1].as_count();
        (2 + length < self.site(row) as usize).then_some(())?;
        (self.words[row + 1], self.words[row + 2 + length]) = (Word::count(length + 1), value);
        Some(())
    }

    /// Adds an element, in a larger row if that is needed and the heap has room.
    #[inline(always)]
    pub fn push_or_grow(&mut self, slot: usize, value: Word) -> Option<()> {
        self.push(slot, value).or_else(|| self.grow(slot, value))
    }

    #[inline(never)]
    fn grow(&mut self, slot: usize, value: Word) -> Option<()> {
        let size = roomy(self.elements(slot).len());
        self.has_room(size).then(|| self.enlarge(slot, size))?;
        self.push(slot, value)
    }

    #[inline]
    pub fn pop(&mut self, slot: usize) -> Option<Word> {
        let elements = self.elements(slot);
        let last = elements.clone().next_back()?;
        self.words[elements.start - 1] = Word::count(elements.len() - 1);
        Some(std::mem::replace(&mut self.words[last], Word::UNSET))
    }

    /// Moves the elements to a row of `size` words.
    #[inline(always)]
    fn enlarge(&mut self, slot: usize, size: usize) {
        let elements = self.elements(slot);
        let row = self.record(size, &[Word::count(elements.len())]);
        if !elements.is_empty() {
            self.words.copy_within(elements, row.place() + 2);
        }
        self.words[slot] = row;
    }

    /// `#scan`, `#replace_elements` or `#add_elements`, by the number of `operands`. The core has their meaning.
    #[inline(never)]
    pub fn bulk(&mut self, operands: &[Word], classes: &Classes) -> Result<Word, NoRoom> {
        if let &[xs, key] = operands {
            let found = self.plain(xs, classes).and_then(|(slot, _)| self.scan(slot, key));
            return Ok(Word((found.unwrap_or(UNDECIDED) << 1) as u64));
        }
        let Some((slot, old, new, step)) = self.change(operands, classes) else { return Ok(Word::FALSE) };
        self.replace(slot, old, new, step).map(|()| Word::TRUE)
    }

    /// The slot of an array that no cast has made, and the number of its elements' type.
    #[inline(always)]
    fn plain(&self, word: Word, classes: &Classes) -> Option<(usize, u32)> {
        let at = word.as_object()?;
        classes[self.class(at)].own_row.map(|(row, t)| (at + row as usize, t))
    }

    #[inline(always)]
    fn source(&self, word: Word, t: u32, classes: &Classes) -> Option<Range<usize>> {
        Some(self.elements(self.plain(word, classes).filter(|it| it.1 == t)?.0))
    }

    /// The arguments of `replace`, if the arrays are plain and of one type.
    #[inline(always)]
    fn change(
        &self,
        operands: &[Word],
        classes: &Classes,
    ) -> Option<(usize, Range<usize>, Range<usize>, i64)> {
        let (slot, t) = self.plain(operands[0], classes)?;
        let length = self.elements(slot).len();

        match *operands {
            [_, ys, from, to, step] => {
                let (ys, step) = (self.source(ys, t, classes)?, self.int(step)?);
                let (start, count) = slice(ys.len(), bound(from, self)?, bound(to, self)?, step)?;
                Some((slot, length..length, ys.start + start..ys.start + start + count, step))
            }
            [_, from, to, ys] => {
                let (start, count) = slice(length, bound(from, self)?, bound(to, self)?, 1)?;
                Some((
                    slot,
                    start..start + count,
                    if ys == Word::VOID { 0..0 } else { self.source(ys, t, classes)? },
                    1,
                ))
            }
            _ => None,
        }
    }

    fn scan(&self, slot: usize, key: Word) -> Option<i64> {
        let simple = |word| self.boxed(word).filter(|it| matches!(it, Literal::Int(_) | Literal::String(_)));
        let boxed = if key.as_int().is_some() { None } else { Some(simple(key)?) };
        for (at, &x) in self.words[self.elements(slot)].iter().enumerate() {
            if x == key || x.as_int().is_none() && Some(simple(x)?) == boxed {
                return Some(at as i64);
            }
        }
        Some(-1)
    }

    /// Puts in place of the `old` elements as many words as `new` has, from its start in steps of `step`.
    #[inline(always)]
    fn replace(
        &mut self,
        slot: usize,
        old: Range<usize>,
        new: Range<usize>,
        step: i64,
    ) -> Result<(), NoRoom> {
        let before = self.elements(slot);
        let (length, room) = (
            before.len() - old.len() + new.len(),
            self.words[slot].as_object().map_or(0, |row| self.site(row) as usize - 2),
        );
        // A row that is replaced by itself stays as it is, in its old place, until it has been read.
        if length > room || before.contains(&new.start) && old.start < before.len() {
            let size = if before.is_empty() { 4 + length } else { roomy(length) };
            self.has_room(size).then(|| self.enlarge(slot, size)).ok_or(NoRoom(size))?;
        }
        let Some(row) = self.words[slot].as_object() else { return Ok(()) };
        let (first, words) = (row + 2, &mut self.words[..]);
        if old.len() != new.len() {
            words[row + 1] = Word::count(length);
            if old.end < before.len() {
                words.copy_within(first + old.end..first + before.len(), first + old.start + new.len());
            }
            if length < before.len() {
                words[first + length..first + before.len()].fill(Word::UNSET);
            }
        }
        if step == 1 && new.len() > 8 {
            words.copy_within(new, first + old.start);
        } else {
            let mut from = new.start;
            for to in first + old.start..first + old.start + new.len() {
                words[to] = words[from];
                from = from.wrapping_add_signed(step as isize);
            }
        }
        Ok(())
    }
}
