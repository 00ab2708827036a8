//! Labels: what a generated object remembers of the cast that made it, for blame.
//!
//! The label of a cast of the program is an integer that names its instruction. That of a guard is a record:
//!
//! ```text
//! header  guard  repeats  root  boundary  crossing
//! ```
//!
//! `guard` numbers a step into a type, and `root` is the label of the cast of the program that it descends from.
//! The last two lead on to the two casts that [`Blame`] names.
//!
//! Under KafKa's own casts those are labels, so blame keeps no object alive, and a run of equal steps, as in
//! `x = x.next()`, is one record. A plug-in may change an object's label later, so there both are the object.

use kafka_core::{Blame, Boundary, ExprKind, Limit, PathStep};

use crate::classes::Classes;
use crate::code::{Code, Pc};
use crate::heap::Heap;
use crate::value::Word;

const GUARD: usize = 1;
const REPEATS: usize = 2;
const ROOT: usize = 3;
const BOUNDARY: usize = 4;
const CROSSING: usize = 5;
/// The words in the label of a guard.
pub(crate) const LABEL_WORDS: usize = 6;

/// The label of the cast at `cast`, which has the span of the instruction at `placed`.
pub(crate) fn site(cast: Pc, placed: Pc) -> Word {
    Word((u64::from(placed) << 32 | u64::from(cast)) << 1)
}

/// The inverse of [`site`].
pub(crate) fn unsite(label: Word) -> Option<(Pc, Pc)> {
    label.as_int().map(|both| (both as Pc, (both >> 32) as Pc))
}

pub(crate) struct Labels<'a> {
    pub heap: &'a Heap,
    pub classes: &'a Classes,
    pub code: &'a Code,
}

impl Labels<'_> {
    /// The label of the object at `at`, which is unset if no cast has made or changed it.
    pub fn of(&self, at: usize) -> Word {
        let shape = &self.classes[self.heap.class(at)];
        if shape.is_wrapper() || !self.classes.standard {
            self.heap.words[at + shape.size - 1]
        } else {
            Word::UNSET
        }
    }

    /// The label of the cast of the program that `label` descends from.
    pub fn root(&self, label: Word) -> Word {
        label.as_object().map_or(label, |record| self.heap.words[record + ROOT])
    }

    /// The parts of the label of a guard in a method of the object at `owner`.
    pub fn guard(&self, guard: u32, owner: usize) -> [Word; LABEL_WORDS - 1] {
        let (number, once, own) = (Word::count(guard as usize), Word::count(1), self.of(owner));
        if !self.classes.standard {
            return [number, once, self.root(own), Word::object(owner), Word::object(owner)];
        }
        let promiser = self.promiser(owner, self.code.guards[guard]);
        match own.as_object().map(|record| &self.heap.words[record..record + LABEL_WORDS]) {
            Some(last) if promiser == owner && last[GUARD] == number => [
                number,
                Word::count(last[REPEATS].as_count() + 1),
                last[ROOT],
                last[BOUNDARY],
                last[CROSSING],
            ],
            _ => [number, once, self.root(own), self.of(promiser), own],
        }
    }

    /// The wrapper whose type a guard enforces: for an argument, the nearest one inside `owner` that gave the
    /// method its signature, if there is one; otherwise `owner` itself.
    fn promiser(&self, owner: usize, step: PathStep) -> usize {
        let guards = |&layer: &usize| {
            let method = self.classes[self.heap.class(layer)].class.method(step.method, step.arity);
            method.is_some_and(|method| matches!(method.body.kind(), ExprKind::Cast(..)))
        };
        step.argument.and_then(|_| self.heap.layers(owner).skip(1).find(guards)).unwrap_or(owner)
    }

    /// The blame for a failure of the cast with this label, if its paths fit in `memory` bytes.
    pub fn blame(&self, label: Word, memory: usize) -> Result<Option<Blame>, Limit> {
        let (boundary, crossing) =
            (self.trace(label, BOUNDARY, memory)?, self.trace(label, CROSSING, memory)?);
        Ok(boundary.zip(crossing).map(|(boundary, crossing)| Blame::new(boundary, crossing)))
    }

    fn trace(&self, mut label: Word, side: usize, memory: usize) -> Result<Option<Boundary>, Limit> {
        let mut path = Vec::new();
        // A chain is no longer than the heap, unless casts that update objects in place have tied it in a knot.
        for _ in 0..self.heap.words.len() / LABEL_WORDS {
            let Some(at) = label.as_object() else { break };
            let record = &self.heap.words[at..at + LABEL_WORDS];
            let (step, repeats) =
                (self.code.guards[record[GUARD].as_count() as u32], record[REPEATS].as_count());
            if path.len() + repeats > memory / (2 * size_of::<PathStep>()) {
                return Err(Limit::Memory(memory));
            }
            path.extend(std::iter::repeat_n(step, repeats));
            label = match record[side] {
                next if self.classes.standard => next,
                owner if side == BOUNDARY => self.of(self.promiser(owner.place(), step)),
                owner => self.of(owner.place()),
            };
        }
        path.reverse();
        Ok(unsite(label).and_then(|(cast, placed)| {
            let ExprKind::Cast(cast, _) = self.code.notes[cast as usize].redex.as_ref()?.kind() else {
                return None;
            };
            let mut boundary = Boundary::new(self.code.span(placed), cast.origin, cast.target);
            boundary.path = path;
            Some(boundary)
        }))
    }
}
