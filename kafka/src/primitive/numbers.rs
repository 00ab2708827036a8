//! Arithmetic beyond the integers, and the digits of numbers.

use std::cmp::Ordering;
use std::num::{IntErrorKind, ParseIntError};

use super::{Gives, int, undefined};
use crate::{EXACT, Literal, Op, Reason, Undefined};

const OVERFLOW: Gives = Err(Undefined::Stuck(Reason::Overflow));

/// The exact order of two numbers. NaN has none.
pub fn order(a: &Literal, b: &Literal) -> Option<Ordering> {
    let whole = |n: &Literal| {
        if let Literal::Int(n) = *n { Some(i128::from(n)) } else { n.as_float().map(|x| x as i128) }
    };
    Some(a.as_float()?.partial_cmp(&b.as_float()?)?.then(whole(a).cmp(&whole(b))))
}

/// `x op y`, or `None` if `op` is not arithmetic. Only `/` divides by zero.
pub fn floating(op: &Op, x: f64, y: f64) -> Option<Result<f64, Reason>> {
    let modulo = || match x % y {
        0.0 => 0f64.copysign(y),
        r if (r < 0.0) != (y < 0.0) => r + y,
        r => r,
    };
    Some(Ok(match op {
        Op::Add | Op::Plus => x + y,
        Op::Sub => x - y,
        Op::Mul => x * y,
        Op::Div => x / y,
        Op::Quotient | Op::FloorDiv if y == 0.0 => {
            return Some(Err(Reason::Undefined("float floor division by zero")));
        }
        Op::Rem | Op::Modulo if y == 0.0 => return Some(Err(Reason::Undefined("float modulo by zero"))),
        Op::Quotient => (x / y).trunc(),
        Op::FloorDiv => ((x - modulo()) / y).round().copysign(x / y),
        Op::Rem => x % y,
        Op::Modulo => modulo(),
        _ => return None,
    }))
}

/// `x`, as an int if a double holds that and its neighbours exactly.
pub(super) fn double(x: f64) -> Gives {
    let is_whole = x.abs() <= EXACT as f64 && (x as i64 as f64).to_bits() == x.to_bits();
    Ok(if is_whole { Literal::Int(x as i64) } else { Literal::float(x) })
}

/// `x` without its fraction.
pub(super) fn exactly(x: f64) -> Gives {
    match x {
        _ if !x.is_finite() => undefined("only a finite number is near an integer"),
        _ if x.abs() >= i64::MAX as f64 => OVERFLOW,
        _ => int(x as i64),
    }
}

pub(super) fn power(base: i64, exponent: i64) -> Gives {
    let exponent = if base.unsigned_abs() <= 1 && exponent > 2 { 2 + exponent % 2 } else { exponent };
    match u32::try_from(exponent).ok().and_then(|exponent| base.checked_pow(exponent)) {
        _ if exponent < 0 => undefined("a power of integers needs an exponent that is not negative"),
        result => result.map_or(OVERFLOW, int),
    }
}

/// `n` shifted to the left, or by a negative number of `places` to the right.
pub(super) fn shifted(n: i64, places: i64) -> Gives {
    if places < 0 {
        return int(n >> places.unsigned_abs().min(63));
    }
    i64::try_from(i128::from(n) << places.min(64)).map_or(OVERFLOW, int)
}

/// What comes of digits that are no integer of 64 bits.
pub(super) fn unread(error: ParseIntError) -> Gives {
    if matches!(error.kind(), IntErrorKind::PosOverflow | IntErrorKind::NegOverflow) {
        OVERFLOW
    } else {
        Ok(Literal::Void)
    }
}

/// `x` with some `digits` after the point. An exact tie goes to the even digit, or else `away` from zero.
pub(super) fn fixed(x: f64, digits: i64, away: bool) -> String {
    let digits = digits.clamp(0, 400) as usize;
    let is_tie = away && (x * 2f64.powi(digits as i32 + 1)).abs() % 2.0 == 1.0;
    format!("{:.digits$}", if is_tie { x.abs().next_up().copysign(x) } else { x })
}

pub(super) fn in_radix(n: i64, radix: u32) -> String {
    let parts = std::iter::successors(Some(n.unsigned_abs()), |rest| {
        Some(rest / u64::from(radix)).filter(|&it| it > 0)
    });
    let digits = parts.filter_map(|rest| char::from_digit((rest % u64::from(radix)) as u32, radix));
    digits.chain((n < 0).then_some('-')).collect::<Vec<_>>().into_iter().rev().collect()
}
