//! Methods that only read or write one field or element. Its call becomes an instruction that does that itself, where
//! nothing can go wrong.
//!
//! They are found by following a method's instructions, for an index that is a small integer in range.

#![allow(missing_docs)]

use kafka_core::Base;

use crate::code::{Action, Code, Edge, Pc, Reg};
use crate::numbering::{ClassId, SelectorId};
use crate::value::Word;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Access {
    Read,
    Write,
    Get,
    Set,
    Push,
    Length,
    /// None: the result is the word in `slot`.
    Constant,
}

#[derive(Clone, Copy, Debug)]
pub struct Leaf {
    /// The class that has it.
    pub class: ClassId,
    pub access: Access,
    pub slot: u32,
    pub steps: u8,
    pub checks: u8,
    /// Whether its result is void, and not the value that it stores.
    pub is_void: bool,
    /// The one cast of the value that it reads or stores: as in [`Action::Cast`], where no object passes [`NO_CAST`].
    pub tags: u8,
    pub selector: SelectorId,
    pub is_tested: bool,
}

pub(crate) const NO_CAST: SelectorId = SelectorId::MAX;

/// A leaf has no more instructions than this on its path.
const LONGEST: usize = 24;

/// What a register holds.
#[derive(Clone, Copy, PartialEq)]
enum Known {
    Nothing,
    Index,
    Value,
    Length,
    Constant(Word),
}

impl Leaf {
    /// The method of this `arity` that starts at `entry`, if it is one.
    pub(crate) fn of(code: &Code, class: ClassId, entry: Pc, arity: usize) -> Option<Self> {
        let parameters: &[&[Known]] = match arity {
            0 => &[&[]],
            1 => &[&[Known::Index], &[Known::Value]],
            2 => &[&[Known::Index, Known::Value]],
            _ => &[],
        };
        parameters.iter().find_map(|parameters| Self::follow(code, class, entry, parameters))
    }

    fn follow(code: &Code, class: ClassId, mut pc: Pc, parameters: &[Known]) -> Option<Self> {
        use Known::{Constant, Index, Length, Nothing, Value};
        let mut known = [Nothing; 16];
        known[1..=parameters.len()].copy_from_slice(parameters);
        let (mut steps, mut checks, mut done, mut test, mut row) = (0, 0, None, None, None);
        for _ in 0..LONGEST {
            let instruction = code.instructions[pc as usize];
            let is = |register: Reg| known.get(register as usize).copied().unwrap_or(Nothing);
            (steps, pc) = (steps + instruction.steps, pc + 1);
            let mut jump =
                |is_taken: bool, edge: Edge| is_taken.then(|| (steps, pc) = (steps + edge.steps, edge.to));
            let mut access = |access, slot| done.replace((access, slot)).is_none().then_some(());
            let mut check = |from, tags: u8, selector, counts: bool| {
                checks += u8::from(counts);
                match is(from) {
                    Value => (*test.get_or_insert((tags, selector)) == (tags, selector)).then_some(Value),
                    other => {
                        (matches!(other, Index | Length) && tags >> Base::Int as u8 & 1 != 0).then_some(other)
                    }
                }
            };
            let written = match (instruction.action, parameters) {
                (Action::Move { to, from }, _) => Some((to, is(from))),
                (Action::Load { to, halves }, _) => Some((to, Constant(Word::from_halves(halves)))),
                (Action::Tag { from, base, checks }, _) => {
                    Some((from, check(from, 1 << base as u8, NO_CAST, checks)?))
                }
                (Action::Cast { to, from, selector, checks, tags, .. }, _) => {
                    Some((to, check(from, tags, selector, checks)?))
                }
                (Action::Jump { edge }, _) => jump(true, edge).and(None),
                (Action::CompareTo { a, b: 0, orders: 0b001, when, edge }, _) if is(a) == Index => {
                    jump(!when, edge).and(None)
                }
                (Action::Equal { a, b, when, edge, .. }, _) if (is(a), is(b)) == (Index, Length) => {
                    jump(!when, edge).and(None)
                }
                (Action::Read { to, slot }, []) => access(Access::Read, slot).map(|()| Some((to, Value)))?,
                (Action::Get { to, slot, index }, [Index]) if is(index) == Index => {
                    access(Access::Get, slot).map(|()| Some((to, Value)))?
                }
                (Action::Write { slot, from }, [Value]) if is(from) == Value => {
                    access(Access::Write, slot).map(|()| None)?
                }
                (Action::Push { slot, from }, [Value]) if is(from) == Value => {
                    access(Access::Push, slot).map(|()| None)?
                }
                (Action::Set { slot, index, from }, [_, _]) if (is(index), is(from)) == (Index, Value) => {
                    access(Access::Set, slot).map(|()| None)?
                }
                (Action::Length { to, slot }, _) => {
                    row = Some(slot);
                    Some((to, Length))
                }
                (Action::Return { from }, _) => {
                    let ((access, slot), is_void) = match (done, is(from), parameters) {
                        (None, Length, []) => ((Access::Length, row?), false),
                        (None, Constant(word), _) if test.is_none() && !parameters.contains(&Index) => {
                            ((Access::Constant, word.0.try_into().ok()?), false)
                        }
                        (Some(done), Value, _) => (done, false),
                        (
                            Some(done @ (Access::Write | Access::Set | Access::Push, _)),
                            Constant(Word::VOID),
                            _,
                        ) => (done, true),
                        _ => return None,
                    };
                    let (tags, selector) = test.unwrap_or((0, NO_CAST));
                    return Some(Self {
                        class,
                        access,
                        slot,
                        steps: steps.try_into().ok()?,
                        checks,
                        is_void,
                        tags,
                        selector,
                        is_tested: test.is_some(),
                    });
                }
                _ => return None,
            };
            if let Some((to, value)) = written {
                *known.get_mut(to as usize)? = value;
            }
        }
        None
    }
}
