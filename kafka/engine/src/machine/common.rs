//! The common cases that are too long to stand in the inner loop. Each gives `None` where the slow path must decide.

use std::cmp::Ordering;

use kafka_core::Base;

use super::cache::Cache;
use crate::classes::{Classes, Plan};
use crate::heap::Heap;
use crate::leaf::{Access, Leaf};
use crate::numbering::SelectorId;
use crate::value::Word;

/// Whether a cast is known to give `value` back.
#[inline(always)]
pub(super) fn passes(value: Word, tags: u8, selector: SelectorId, heap: &Heap, casts: &Cache<Plan>) -> bool {
    match value.as_object() {
        Some(at) => matches!(casts.get(heap.class(at), selector), Some(Plan::Keep)),
        None => tags >> heap.base(value) as u8 & 1 != 0,
    }
}

/// The result of calling a `leaf` of the object at `at`. It changes nothing unless it has one.
#[inline(always)]
pub(super) fn call_leaf(
    leaf: &Leaf,
    at: usize,
    [first, second]: [Word; 2],
    heap: &mut Heap,
    casts: &Cache<Plan>,
) -> Option<Word> {
    let slot = at + leaf.slot as usize;
    let value = match leaf.access {
        Access::Read => Some(heap.words[slot]).filter(|&field| field != Word::UNSET)?,
        Access::Get => *heap.element(slot, first)?,
        Access::Write | Access::Push => first,
        Access::Set => second,
        Access::Length => return Some(heap.size(slot)),
        Access::Constant => return Some(Word(leaf.slot.into())),
    };
    (!leaf.is_tested || passes(value, leaf.tags, leaf.selector, heap, casts)).then_some(())?;
    match leaf.access {
        Access::Write => heap.words[slot] = value,
        Access::Set => *heap.element(slot, first)? = value,
        Access::Push => heap.push_or_grow(slot, value)?,
        _ => return Some(value),
    }
    Some(if leaf.is_void { Word::VOID } else { value })
}

/// `a == b`, or their equality by `parts`. The first comparison of two `arrays`, or of `bools` with integers, has a quirk.
#[inline(never)]
pub(super) fn equal(
    a: Word,
    b: Word,
    parts: bool,
    [arrays, bools]: [bool; 2],
    heap: &Heap,
    classes: &Classes,
) -> Option<bool> {
    let object =
        |word: Word| word.as_object().map(|at| heap.innermost(at)).map(|at| (at, &classes[heap.class(at)]));
    let is_special = match object(a).zip(object(b)) {
        Some(((x, a), (y, b))) if parts && a.is_atom && b.is_atom => {
            return Some(heap.text(heap.words[x + 1])? == heap.text(heap.words[y + 1])?);
        }
        Some(((_, a), (_, b))) => parts && !a.is_plain || arrays && a.row.and(b.row).is_some(),
        None if parts && a != b && a.as_float().or(b.as_float()).is_some() => true,
        None => (bools || parts) && a.as_bool().is_some() != b.as_bool().is_some(),
    };
    heap.equal(a, b).filter(|_| !is_special)
}

/// The order of two numbers or of two ASCII strings.
#[inline(never)]
pub(super) fn order(a: Word, b: Word, heap: &Heap) -> Option<Ordering> {
    let text = |word| heap.text(word).filter(|text| text.is_ascii());
    a.floats(b).map_or_else(|| Some(text(a)?.cmp(text(b)?)), |(x, y)| x.partial_cmp(&y))
}

/// Whether `value` counts as true in a language with this `falsy`.
#[inline(never)]
pub(super) fn is_true(value: Word, falsy: u8, heap: &Heap, classes: &Classes) -> Option<bool> {
    match value.as_object().map(|at| heap.innermost(at)).map(|at| (at, &classes[heap.class(at)])) {
        _ if falsy == 0 => Some(true),
        Some((at, class)) if let (3, Some(row)) = (falsy, class.row) => {
            Some(!heap.elements(at + row).is_empty())
        }
        Some((_, class)) => (falsy == 1 || class.is_plain).then_some(true),
        None if let Some(text) = heap.text(value) => Some(!text.is_empty()),
        None => Some(!heap.is(value, Base::Void) && value.as_number()? != 0.0),
    }
}
