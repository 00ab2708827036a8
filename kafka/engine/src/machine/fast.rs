//! The inner loop.

use kafka_core::{Base, EXACT, Quirk};

use super::common::{call_leaf, equal, is_true, order, passes};
use super::{Frame, Machine};
use crate::code::{Action, THIS, UNTRIED};
use crate::numeric::{Numeric, Unseen};
use crate::value::Word;

/// Whether the order of `a` and `b` is among `orders`.
#[inline(always)]
fn ordered<T: PartialOrd>(a: T, b: T, orders: u8) -> bool {
    orders >> (u8::from(a >= b) + u8::from(a > b)) & 1 != 0
}

/// Whether `word` is an integer of at most 52 bits. Every kind of arithmetic agrees on those.
#[inline(always)]
fn is_small(word: u64) -> bool {
    word.wrapping_add(EXACT as u64).rotate_right(1) >> 53 == 0
}

/// The word of `op` on two floats, if the operator `is_plain`.
#[inline(always)]
fn floats(is_plain: bool, a: Word, b: Word, op: impl Fn(f64, f64) -> f64) -> Option<u64> {
    is_plain.then(|| Some(Word::float(op(a.as_float()?, b.as_float()?))?.0))?
}

impl Machine<'_> {
    /// Runs up to an instruction that is not a common case or for which there is no fuel; or, with `ONCE`, for at
    /// most one instruction. Says whether it ran that one. Unless `WINDOW` is 0, no method has more registers.
    #[inline(never)]
    pub(super) fn fast<const ONCE: bool, const WINDOW: usize>(&mut self) -> bool {
        let (code, heap) = (&self.code.instructions[..], &mut self.heap);
        let (mut next, mut fuel) = (code[self.pc as usize..].iter(), self.fuel);
        let width = if WINDOW == 0 { self.code.widest } else { WINDOW };
        let mut registers = &mut self.stack[self.base..][..width];
        // The first step with each quirk is left to the slow path, which notes it.
        let [inexact, zero, arrays, bools] =
            [Quirk::Inexact, Quirk::NegativeZero, Quirk::ArrayIdentity, Quirk::BoolAsInt]
                .map(|quirk| !self.quirks.has(quirk));

        macro_rules! r {
            ($register:expr) => {
                registers[$register as usize & WINDOW.wrapping_sub(1)]
            };
        }
        macro_rules! this {
            ($slot:expr) => {
                r!(THIS).place() + $slot as usize
            };
        }

        let (ran, pc) = loop {
            let Some(instruction) = next.next() else { unreachable!("each method ends in a jump") };
            fuel -= i64::from(instruction.steps);
            if fuel < 0 {
                break (false, instruction.pc);
            }
            macro_rules! common {
                ($case:expr) => {
                    match $case {
                        Some(found) => found,
                        None => break (false, instruction.pc),
                    }
                };
            }
            macro_rules! go {
                ($to:expr) => {
                    next = code[$to as usize..].iter()
                };
            }
            macro_rules! branch {
                ($taken:expr, $edge:expr) => {
                    if $taken {
                        fuel -= i64::from($edge.steps);
                        go!($edge.to)
                    }
                };
            }
            macro_rules! arithmetic {
                ($to:expr, $op:expr, $a:expr, $b:expr, $small:expr) => {
                    r!($to) = match $small {
                        Some(n) => Word(n),
                        None => common!($op.apply($a, $b, heap, Unseen { inexact, zero })),
                    }
                };
            }
            macro_rules! leaf {
                ($to:expr, $receiver:expr, $leaf:expr, |$at:ident| $result:expr) => {{
                    let $at = common!(r!($receiver).as_object().filter(|&at| heap.class(at) == $leaf.class));
                    common!((fuel >= $leaf.steps.into()).then_some(()));
                    (r!($to), fuel) = (common!($result), fuel - i64::from($leaf.steps));
                    self.checks += u64::from($leaf.checks);
                }};
            }
            let sum = |a: Word, b: u64| Some(a.0.wrapping_add(b)).filter(|&n| is_small(n) && is_small(a.0));

            match instruction.action {
                Action::Move { to, from } => r!(to) = r!(from),
                Action::Load { to, halves } => r!(to) = Word::from_halves(halves),
                Action::New { to, class, size, first, count, placed } => {
                    let (size, site) = (size as usize, if placed { instruction.pc } else { self.call });
                    common!(heap.has_room(size).then_some(()));
                    r!(to) = heap.allocate(class, site, size, &registers[first as usize..][..count as usize]);
                }
                Action::Read { to, slot } => {
                    r!(to) = common!(Some(heap.words[this!(slot)]).filter(|&field| field != Word::UNSET));
                }
                Action::Write { slot, from } => heap.words[this!(slot)] = r!(from),
                Action::Call { to, receiver, args, first, selector, placed, class, entry } => {
                    let (receiver, args) = (r!(receiver), [r!(args[0]), r!(args[1])]);
                    let entry = match heap.class(common!(receiver.as_object())) {
                        own if own == class => entry,
                        own => *common!(self.calls.get(own, selector).filter(|_| class != UNTRIED)),
                    };
                    let base = self.base + first as usize;
                    common!((self.frames.len() < self.frames.capacity()).then_some(()));
                    registers = common!(self.stack.get_mut(base..base + width));
                    self.frames.push(Frame {
                        pc: instruction.pc + 1,
                        base: self.base as u32,
                        call: self.call,
                        to,
                        owed: 0,
                    });
                    (self.base, self.call) = (base, if placed { instruction.pc } else { self.call });
                    (r!(THIS), r!(1), r!(2)) = (receiver, args[0], args[1]);
                    go!(entry)
                }
                Action::Field { to, receiver, ref leaf } => {
                    leaf!(to, receiver, leaf, |at| Some(heap.words[at + leaf.slot as usize])
                        .filter(|&field| field != Word::UNSET))
                }
                Action::Element { to, receiver, index, ref leaf } => {
                    leaf!(to, receiver, leaf, |at| heap.element(at + leaf.slot as usize, r!(index)).copied())
                }
                Action::Size { to, receiver, ref leaf } => {
                    leaf!(to, receiver, leaf, |at| Some(heap.size(at + leaf.slot as usize)))
                }
                Action::Leaf { to, receiver, args, ref leaf } => {
                    leaf!(to, receiver, leaf, |at| call_leaf(
                        leaf,
                        at,
                        [r!(args[0]), r!(args[1])],
                        heap,
                        &self.casts
                    ))
                }
                Action::TailCall { count, receiver, first, selector, placed, owes } => {
                    let receiver = r!(receiver);
                    let entry = *common!(self.calls.get(heap.class(common!(receiver.as_object())), selector));
                    common!(self.frames.last_mut()).owed += i64::from(owes);
                    self.call = if placed { instruction.pc } else { self.call };
                    r!(THIS) = receiver;
                    (1..u32::from(count) + 1).for_each(|parameter| r!(parameter) = r!(first + parameter));
                    go!(entry)
                }
                Action::Return { from } => {
                    let (result, caller) = (r!(from), common!(self.frames.pop()));
                    (self.base, self.call, fuel) = (caller.base as usize, caller.call, fuel - caller.owed);
                    registers = &mut self.stack[caller.base as usize..][..width];
                    r!(caller.to) = result;
                    go!(caller.pc)
                }
                Action::Cast { to, from, selector, checks, tags, .. } => {
                    common!(passes(r!(from), tags, selector, heap, &self.casts).then_some(()));
                    self.checks += u64::from(checks);
                    r!(to) = r!(from);
                }
                Action::Tag { from, base, checks } => {
                    common!(
                        (base == Base::Int && r!(from).as_int().is_some() || heap.is(r!(from), base))
                            .then_some(())
                    );
                    self.checks += u64::from(checks);
                }

                Action::Get { to, slot, index } => r!(to) = *common!(heap.element(this!(slot), r!(index))),
                Action::Set { slot, index, from } => {
                    *common!(heap.element(this!(slot), r!(index))) = r!(from)
                }
                Action::Push { slot, from } => common!(heap.push_or_grow(this!(slot), r!(from))),
                Action::Pop { to, slot } => r!(to) = common!(heap.pop(this!(slot))),
                Action::Length { to, slot } => r!(to) = heap.size(this!(slot)),
                Action::Bulk { to, ref operands } => {
                    let words = operands.read(|register| r!(register));
                    r!(to) = common!(heap.bulk(&words[..operands.count.into()], &self.classes).ok());
                }

                Action::Add { to, a, b, op } => arithmetic!(
                    to,
                    op,
                    r!(a),
                    r!(b),
                    sum(r!(a), r!(b).0).or_else(|| floats(op == Numeric::Add, r!(a), r!(b), |x, y| x + y))
                ),
                Action::Sub { to, a, b, op } => {
                    arithmetic!(
                        to,
                        op,
                        r!(a),
                        r!(b),
                        sum(r!(a), r!(b).0.wrapping_neg()).or_else(|| floats(
                            op == Numeric::Sub,
                            r!(a),
                            r!(b),
                            |x, y| x - y
                        ))
                    )
                }
                Action::Offset { to, a, by, op } => {
                    let (by, is_taken) = (2 * i64::from(by), matches!(op, Numeric::Sub | Numeric::DoubleSub));
                    arithmetic!(
                        to,
                        op,
                        r!(a),
                        Word(if is_taken { -by } else { by } as u64),
                        sum(r!(a), by as u64)
                    );
                }
                Action::Mul { to, a, b, op } => {
                    let product =
                        r!(a).doubled(r!(b)).and_then(|(a, b)| a.checked_mul(b >> 1)).map(|n| n as u64);
                    arithmetic!(
                        to,
                        op,
                        r!(a),
                        r!(b),
                        product.filter(|&n| n != 0 && is_small(n)).or_else(|| floats(
                            op == Numeric::Mul,
                            r!(a),
                            r!(b),
                            |x, y| x * y
                        ))
                    );
                }
                Action::Remainder { to, a, b, op } => {
                    let (a, b) = (r!(a), r!(b));
                    let is_plain = (a.0 | b.0).rotate_right(1) >> 52 == 0 && b.0 != 0;
                    arithmetic!(to, op, a, b, is_plain.then(|| a.0 % b.0));
                }
                Action::Numeric { to, a, b, op } => {
                    arithmetic!(to, op, r!(a), r!(b), op.on_bits(r!(a), r!(b)))
                }

                Action::Jump { edge } => branch!(true, edge),
                Action::Branch { on, when, edge } => branch!(common!(r!(on).as_bool()) == when, edge),
                Action::Compare { a, b, orders, when, edge } => {
                    let holds = match r!(a).doubled(r!(b)) {
                        Some((a, b)) => ordered(a, b, orders),
                        // `#int_eq` takes no strings.
                        None if orders == 0b010 => common!(r!(a).floats(r!(b)).map(|(a, b)| a == b)),
                        None => ordered(common!(order(r!(a), r!(b), heap)) as i8, 0, orders),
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
                    let holds = match r!(a).doubled(r!(b)) {
                        Some((a, b)) => a == b,
                        None => common!(equal(r!(a), r!(b), parts, [arrays, bools], heap, &self.classes)),
                    };
                    branch!(holds == when, edge);
                }
                Action::Truth { on, falsy, is_negated, when, edge } => {
                    let holds = match (r!(on).as_bool(), r!(on).as_int()) {
                        (Some(truth), _) => truth,
                        (_, Some(n)) => n != 0 || falsy == 0,
                        _ => common!(is_true(r!(on), falsy, heap, &self.classes)),
                    };
                    branch!((holds != is_negated) == when, edge);
                }
                Action::Born { a, selector, when, edge } => {
                    let born =
                        r!(a).as_object().map(|at| self.births.get(heap.class(heap.innermost(at)), selector));
                    branch!(*common!(born.unwrap_or(Some(&false))) == when, edge);
                }
                Action::Same { a, word, when, edge } => {
                    let (a, b) = (r!(a), Word(i64::from(word) as u64));
                    common!((!(bools && a.is_alike(b))).then_some(()));
                    branch!(a.as_float().map_or(a == b, |x| b.as_number() == Some(x)) == when, edge);
                }
                Action::Is { a, base, when, edge } => {
                    common!((!(bools && base == Base::Int && r!(a).as_bool().is_some())).then_some(()));
                    branch!(heap.is(r!(a), base) == when, edge);
                }
                Action::Operate { .. } | Action::Throw { .. } | Action::Impossible | Action::Halt => {
                    break (false, instruction.pc);
                }
            }
            if ONCE {
                break (true, next.next().map_or(0, |it| it.pc));
            }
        };
        self.pc = pc;
        self.fuel = if ran { fuel } else { fuel + i64::from(code[self.pc as usize].steps) };
        ran
    }
}
