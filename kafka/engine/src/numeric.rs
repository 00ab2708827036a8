//! The common operators on numbers and on short strings, without the core's values. Each gives `None` for operands that it leaves to the core.

use kafka_core::{EXACT, Literal, Op, floating, hash_of};

use crate::heap::Heap;
use crate::value::Word;

/// One of them. Those that start with `Double` are JavaScript's.
#[derive(Clone, Copy, Debug, PartialEq)]
#[rustfmt::skip]
#[allow(missing_docs)]
pub enum Numeric {
    Add, Sub, Mul, Div, Quotient, FloorDiv, Rem, Modulo, Neg, Divide, FloatPower,
    BitAnd, BitOr, BitXor, Shift, Inexact, Exact, Floor, Sqrt, Sin, Cos, Hash,
    Bytes, Length, Code, Character,
    Double, DoubleAdd, DoubleSub, DoubleMul, DoubleDiv, DoubleRem, DoubleFloorDiv, Int32,
}

use Numeric::*;

#[rustfmt::skip]
const PRIMITIVES: &[(&str, Numeric)] = &[
    ("divide", Divide), ("float_power", FloatPower), ("bit_and", BitAnd), ("bit_or", BitOr), ("bit_xor", BitXor), ("shift", Shift),
    ("inexact", Inexact), ("exact", Exact), ("floor", Floor), ("sqrt", Sqrt), ("sin", Sin), ("cos", Cos), ("hash", Hash), ("bytes", Bytes), ("code", Code), ("character", Character),
    ("double", Double), ("double_add", DoubleAdd), ("double_sub", DoubleSub), ("double_mul", DoubleMul), ("double_div", DoubleDiv),
    ("double_rem", DoubleRem), ("double_floor_div", DoubleFloorDiv), ("int32", Int32),
];

/// Whether a step may still be the first to give an integer past 2⁵³, or what would be -0. The core notes that one.
#[derive(Clone, Copy)]
pub(crate) struct Unseen {
    pub inexact: bool,
    pub zero: bool,
}

impl Numeric {
    pub(crate) fn of(op: &Op) -> Option<Self> {
        Some(match op {
            Op::Add | Op::Plus => Add,
            Op::Sub => Sub,
            Op::Mul => Mul,
            Op::Div => Div,
            Op::Quotient => Quotient,
            Op::FloorDiv => FloorDiv,
            Op::Rem => Rem,
            Op::Modulo => Modulo,
            Op::Neg => Neg,
            Op::Length => Length,
            _ => PRIMITIVES.iter().find(|it| op.is(it.0))?.1,
        })
    }

    /// The word of a bit operator on two small integers, where that takes no test of its size.
    #[inline(always)]
    pub(crate) fn on_bits(self, a: Word, b: Word) -> Option<u64> {
        let (a, b) = a.doubled(b)?;
        Some(match self {
            BitAnd => a & b,
            BitOr => a | b,
            BitXor => a ^ b,
            Shift if (-126..=0).contains(&b) => a >> (-b / 2) & !1,
            _ => return None,
        } as u64)
    }

    #[inline(never)]
    pub(crate) fn apply(self, a: Word, b: Word, heap: &mut Heap, unseen: Unseen) -> Option<Word> {
        let numbers = || a.as_number().zip(b.as_number());
        let unary = |f: fn(f64) -> f64| Word::float(f(a.as_number()?));
        let double = |f: fn(f64, f64) -> f64| numbers().and_then(|(x, y)| Word::double(f(x, y)));
        match self {
            Add | Sub | Mul | Div | Quotient | FloorDiv | Rem | Modulo | Neg => match a.floats(b) {
                Some((x, y)) => Word::float(self.on_floats(x, y)?),
                None => self.on_ints(a.as_int()?, b.as_int()?, unseen).and_then(Word::int),
            },
            Divide => numbers().and_then(|(x, y)| Word::float(x / y)),
            FloatPower => numbers().and_then(|(x, y)| Word::float(x.powf(y))),
            BitAnd => heap.integer(heap.int(a)? & heap.int(b)?),
            BitOr => heap.integer(heap.int(a)? | heap.int(b)?),
            BitXor => heap.integer(heap.int(a)? ^ heap.int(b)?),
            Shift => Word::int(
                i64::try_from(i128::from(a.as_int()?) << b.as_int().filter(|by| (0..64).contains(by))?)
                    .ok()?,
            ),
            Inexact => unary(|x| x),
            Exact => Word::int(a.as_number().filter(|x| x.abs() <= EXACT as f64)? as i64),
            Floor => unary(f64::floor),
            Sqrt => unary(f64::sqrt),
            Sin => unary(f64::sin),
            Cos => unary(f64::cos),
            Hash => Word::int(
                a.as_int().map(|n| hash_of(&Literal::Int(n))).or_else(|| heap.boxed(a).map(hash_of))?,
            ),
            Bytes => heap.text(a).map(|text| Word::count(text.len())),
            Length => heap.text(a).filter(|text| text.is_ascii()).map(|text| Word::count(text.len())),
            Code => heap.text(a)?.chars().next().map(|c| Word::count(c as usize)),
            Character => {
                u8::try_from(a.as_int()?).ok().filter(u8::is_ascii).map(|letter| heap.letter(letter))
            }
            Double => double(|x, _| x),
            DoubleAdd => double(|x, y| x + y),
            DoubleSub => double(|x, y| x - y),
            DoubleMul => double(|x, y| x * y),
            DoubleDiv => double(|x, y| x / y),
            DoubleRem => double(|x, y| x % y),
            DoubleFloorDiv => double(|x, y| (x / y).floor()),
            Int32 => Word::int((a.as_number().filter(|x| x.abs() <= EXACT as f64)? as i64 as i32).into()),
        }
    }

    #[inline(always)]
    fn on_floats(self, x: f64, y: f64) -> Option<f64> {
        match self {
            Add => Some(x + y),
            Sub => Some(x - y),
            Mul => Some(x * y),
            Div => Some(x / y),
            Neg => Some(-x),
            FloorDiv => floating(&Op::FloorDiv, x, y)?.ok(),
            _ => None,
        }
    }

    #[inline(always)]
    fn on_ints(self, a: i64, b: i64, unseen: Unseen) -> Option<i64> {
        let n = match self {
            Add => a + b,
            Sub => a - b,
            Mul => a.checked_mul(b)?,
            Neg => -a,
            _ if b <= 0 => return None,
            Div if a % b != 0 => return None,
            Div | Quotient => a / b,
            FloorDiv => a.div_euclid(b),
            Rem => a % b,
            _ => a.rem_euclid(b),
        };
        let has_sign = self == Neg || a | b < 0 && !matches!(self, Add | Sub | Modulo);
        Some(n).filter(|n| {
            !(unseen.inexact && n.unsigned_abs() > EXACT as u64 || unseen.zero && *n == 0 && has_sign)
        })
    }
}
