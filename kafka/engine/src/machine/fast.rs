//! The inner loop.

use kafka_core::{Base, EXACT, Quirk};

use super::{Frame, Machine};
use crate::classes::Plan;
use crate::code::{Action, Floating, Pc, THIS};
use crate::value::Word;

/// Whether the order of `a` and `b` is among `orders`.
#[inline(always)]
fn ordered<T: PartialOrd>(a: T, b: T, orders: u8) -> bool {
    orders >> (u8::from(a >= b) + u8::from(a > b)) & 1 != 0
}

/// The operands of a division that every way of rounding agrees on.
#[inline(always)]
fn divisible(a: Word, b: Word) -> Option<(u64, u64)> {
    a.doubled(b).filter(|&(a, b)| a >= 0 && b > 0).map(|(a, b)| (a as u64, b as u64))
}

#[inline(always)]
fn floating(a: Word, b: Word, op: impl Fn(f64, f64) -> f64) -> Option<Word> {
    a.floats(b).and_then(|(a, b)| Word::float(op(a, b)))
}

#[inline(always)]
fn double(op: Floating, a: Word, b: Word) -> Option<Word> {
    let (x, y) = a.as_number().zip(b.as_number())?;
    match op {
        Floating::Divide => Word::float(x / y),
        Floating::Add => Word::double(x + y),
        Floating::Sub => Word::double(x - y),
        Floating::Mul => Word::double(x * y),
        Floating::Div => Word::double(x / y),
        Floating::Rem => divisible(a, b).map(|(a, b)| Word(a % b)),
    }
}

impl Machine<'_> {
    /// Runs up to an instruction that is not a common case or for which there is no fuel; or, with `ONCE`, for at
    /// most one instruction. Says whether it ran that one.
    pub(super) fn fast<const ONCE: bool>(&mut self) -> bool {
        let (code, heap) = (&self.code.instructions[..], &mut self.heap);
        let (mut pc, mut fuel) = (self.pc as usize, self.fuel);
        let mut registers = &mut self.stack[self.base..];
        // The first step with each quirk is left to the slow path, which notes it.
        let exact = if self.quirks.has(Quirk::Inexact) { u64::MAX } else { 4 * EXACT as u64 };
        let [zeros, arrays, bools] = [Quirk::NegativeZero, Quirk::ArrayIdentity, Quirk::BoolAsInt]
            .map(|quirk| !self.quirks.has(quirk));

        macro_rules! r {
            ($register:expr) => {
                registers[$register as usize]
            };
        }
        macro_rules! this {
            ($slot:expr) => {
                r!(THIS).place() + $slot as usize
            };
        }

        let ran = loop {
            let instruction = &code[pc];
            fuel -= i64::from(instruction.steps);
            if fuel < 0 {
                break false;
            }
            macro_rules! common {
                ($case:expr) => {
                    match $case {
                        Some(found) => found,
                        None => break false,
                    }
                };
            }
            macro_rules! go {
                ($to:expr) => {{
                    pc = $to as usize;
                    if ONCE {
                        break true;
                    }
                    continue;
                }};
            }
            macro_rules! branch {
                ($taken:expr, $edge:expr) => {
                    if $taken {
                        fuel -= i64::from($edge.steps);
                        go!($edge.to)
                    }
                };
            }
            macro_rules! integer {
                ($to:expr, $operands:expr, $doubled:expr $(, $otherwise:expr)?) => {{
                    let n = $operands.and_then($doubled).map(|n| n as u64).filter(|n| n.wrapping_add(2 * EXACT as u64) <= exact);
                    r!($to) = match n {
                        Some(n) => Word(n),
                        None => common!(None::<Word>$(.or($otherwise))?),
                    }
                }};
            }

            match instruction.action {
                Action::Move { to, from } => r!(to) = r!(from),
                Action::Load { to, halves: [low, high] } => {
                    r!(to) = Word(u64::from(high) << 32 | u64::from(low))
                }
                Action::New { to, class, first, count, placed } => {
                    let (size, site) = (self.classes[class].size, if placed { pc as Pc } else { self.call });
                    common!(heap.has_room(size).then_some(()));
                    r!(to) = heap.allocate(class, site, size, &registers[first as usize..][..count as usize]);
                }
                Action::Read { to, slot } => {
                    r!(to) = common!(Some(heap.words[this!(slot)]).filter(|&field| field != Word::UNSET));
                }
                Action::Write { slot, from } => heap.words[this!(slot)] = r!(from),
                Action::Call { to, receiver, first, selector, placed } => {
                    let receiver = r!(receiver);
                    let callee = common!(self.calls.get(heap.class(common!(receiver.as_object())), selector));
                    common!((first as usize + callee.registers as usize <= registers.len()).then_some(()));
                    self.frames.push(Frame { pc: pc as Pc + 1, base: self.base as u32, call: self.call, to });
                    self.base += first as usize;
                    self.call = if placed { pc as Pc } else { self.call };
                    registers = &mut registers[first as usize..];
                    r!(THIS) = receiver;
                    go!(callee.entry)
                }
                Action::TailCall { count, receiver, first, selector, placed } => {
                    let receiver = r!(receiver);
                    let callee = common!(self.calls.get(heap.class(common!(receiver.as_object())), selector));
                    common!((callee.registers as usize <= registers.len()).then_some(()));
                    self.call = if placed { pc as Pc } else { self.call };
                    r!(THIS) = receiver;
                    (1..count + 1).for_each(|parameter| r!(parameter) = r!(first + parameter));
                    go!(callee.entry)
                }
                Action::Return { from } => {
                    let (result, caller) = (r!(from), common!(self.frames.pop()));
                    (self.base, self.call) = (caller.base as usize, caller.call);
                    registers = &mut self.stack[caller.base as usize..];
                    r!(caller.to) = result;
                    go!(caller.pc)
                }
                Action::Cast { to, from, selector, checks, tags, .. } => {
                    let value = r!(from);
                    let keeps = |at| matches!(self.casts.get(heap.class(at), selector), Some(Plan::Keep));
                    common!(
                        value.as_object().map_or_else(|| heap.is_among(value, tags), keeps).then_some(())
                    );
                    self.checks += u64::from(checks);
                    r!(to) = value;
                }
                Action::Tag { from, base, checks } => {
                    common!(heap.is(r!(from), base).then_some(()));
                    self.checks += u64::from(checks);
                }

                Action::Get { to, slot, index } => r!(to) = *common!(heap.element(this!(slot), r!(index))),
                Action::Set { slot, index, from } => {
                    *common!(heap.element(this!(slot), r!(index))) = r!(from)
                }
                Action::Push { slot, from } => common!(heap.push(this!(slot), r!(from))),
                Action::Pop { to, slot } => r!(to) = common!(heap.pop(this!(slot))),
                Action::Length { to, slot } => r!(to) = Word::count(heap.elements(this!(slot)).len()),

                Action::Add { to, a, b } => integer!(
                    to,
                    r!(a).doubled(r!(b)),
                    |(a, b)| a.checked_add(b),
                    floating(r!(a), r!(b), |a, b| a + b)
                ),
                Action::Offset { to, a, by } => {
                    integer!(
                        to,
                        r!(a).doubled(Word(0)),
                        |(a, _)| a.checked_add(2 * i64::from(by)),
                        r!(a).as_float().filter(|_| by != 0).and_then(|a| Word::float(a + f64::from(by)))
                    );
                }
                Action::Sub { to, a, b } => integer!(
                    to,
                    r!(a).doubled(r!(b)),
                    |(a, b)| a.checked_sub(b),
                    floating(r!(a), r!(b), |a, b| a - b)
                ),
                Action::Mul { to, a, b } => {
                    integer!(
                        to,
                        r!(a).doubled(r!(b)),
                        |(a, b)| a.checked_mul(b >> 1).filter(|&n| n != 0 || a | b >= 0 || !zeros),
                        floating(r!(a), r!(b), |a, b| a * b)
                    )
                }
                Action::Quotient { to, a, b } => {
                    integer!(to, divisible(r!(a), r!(b)), |(a, b)| Some(a / b * 2))
                }
                Action::Remainder { to, a, b } => integer!(to, divisible(r!(a), r!(b)), |(a, b)| Some(a % b)),
                Action::Floating { to, a, b, op } => r!(to) = common!(double(op, r!(a), r!(b))),

                Action::Jump { edge } => branch!(true, edge),
                Action::Branch { on, when, edge } => branch!(common!(r!(on).as_bool()) == when, edge),
                Action::Compare { a, b, orders, when, edge } => {
                    let holds = match r!(a).doubled(r!(b)) {
                        Some((a, b)) => ordered(a, b, orders),
                        None => common!(r!(a).floats(r!(b)).map(|(a, b)| ordered(a, b, orders))),
                    };
                    branch!(holds == when, edge);
                }
                Action::CompareTo { a, b, orders, when, edge } => {
                    let holds = match r!(a).as_int() {
                        Some(a) => ordered(a, b.into(), orders),
                        None => ordered(common!(r!(a).as_float()), b.into(), orders),
                    };
                    branch!(holds == when, edge);
                }
                Action::Equal { a, b, parts, when, edge } => {
                    let (a, b) = (r!(a), r!(b));
                    if let Some((a, b)) = a.doubled(b) {
                        branch!((a == b) == when, edge);
                        go!(pc + 1)
                    }
                    let class =
                        |word: Word| word.as_object().map(|at| &self.classes[heap.class(heap.innermost(at))]);
                    let is_special = match class(a).zip(class(b)) {
                        Some((a, b)) => parts && !a.is_plain || arrays && a.row.and(b.row).is_some(),
                        None => (bools || parts) && a.as_bool().is_some() != b.as_bool().is_some(),
                    };
                    branch!(common!(heap.equal(a, b).filter(|_| !is_special)) == when, edge);
                }
                Action::Truth { on, falsy, is_negated, when, edge } => {
                    let value = r!(on);
                    let is_true = match (value.as_bool(), value.as_object()) {
                        (Some(truth), _) => truth,
                        _ if falsy == 0 => true,
                        (_, Some(at)) => {
                            match (heap.innermost(at), &self.classes[heap.class(heap.innermost(at))]) {
                                (at, class) if let (3, Some(row)) = (falsy, class.row) => {
                                    !heap.elements(at + row).is_empty()
                                }
                                (_, class) => common!((falsy == 1 || class.is_plain).then_some(true)),
                            }
                        }
                        _ => !heap.is(value, Base::Void) && common!(value.as_number()) != 0.0,
                    };
                    branch!((is_true != is_negated) == when, edge);
                }
                Action::Born { a, selector, when, edge } => {
                    let born =
                        r!(a).as_object().map(|at| self.births.get(heap.class(heap.innermost(at)), selector));
                    branch!(*common!(born.unwrap_or(Some(&false))) == when, edge);
                }
                Action::Same { a, word, when, edge } => {
                    let (a, b) = (r!(a), Word(i64::from(word) as u64));
                    common!((!(bools && a.is_alike(b)) && a.as_float().is_none()).then_some(()));
                    branch!((a == b) == when, edge);
                }
                Action::Is { a, base, when, edge } => {
                    common!((!(bools && base == Base::Int && r!(a).as_bool().is_some())).then_some(()));
                    branch!(heap.is(r!(a), base) == when, edge);
                }
                Action::Operate { .. } | Action::Throw { .. } | Action::Impossible | Action::Halt => {
                    break false;
                }
            }
            go!(pc + 1)
        };
        self.fuel = if ran { fuel } else { fuel + i64::from(code[pc].steps) };
        self.pc = pc as Pc;
        ran
    }
}
