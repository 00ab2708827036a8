//! The operators that work on many elements in one step. Each declines an array that a cast has wrapped or changed, and the
//! library then goes through its methods. So no check of a semantics is passed over, unless both arrays hold one type.

use std::ops::Range;

use crate::{Address, Literal, Objects, Op, Type, Value};

/// What `#scan` gives where it declines.
pub const UNDECIDED: i64 = -2;

/// The first and the number of the indices below `length` that Python's `[from:to:step]` takes, unless the step is 0.
#[inline]
pub fn slice(length: usize, from: Option<i64>, to: Option<i64>, step: i64) -> Option<(usize, usize)> {
    let (length, least) = (length as i64, -i64::from(step < 0));
    let place = |at: i64| if at < 0 { (at + length).max(least) } else { at.min(length + least) };
    let (first, last) = if step < 0 { (length - 1, -1) } else { (0, length) };
    let (start, end) = (from.map_or(first, place), to.map_or(last, place));
    let distance = (if step < 0 { start - end } else { end - start }).max(0) as u64;
    let count = match step.unsigned_abs() {
        0 => return None,
        1 => distance,
        stride => distance.div_ceil(stride),
    };
    Some((start.max(0) as usize, count as usize))
}

/// The address and the element type of an array that no cast has touched.
fn plain(value: &Value, heap: &dyn Objects) -> Option<(Address, Type)> {
    let &Value::Address(a) = value else { return None };
    let class = heap.fields(a).filter(|it| heap.innermost(a) == a && it.0.generated.is_none())?.0;
    Some((a, class.elements?))
}

fn bound(value: &Value) -> Option<Option<i64>> {
    match value {
        Value::Literal(Literal::Int(n)) => Some(Some(*n)),
        _ => (*value == Value::VOID).then_some(None),
    }
}

/// Some elements of an array, and those that take their place.
pub(crate) struct Change(pub Address, pub Range<usize>, pub Vec<Value>);

impl Change {
    /// That of `#add_elements(xs, ys, from, to, step)`, which adds a slice of ys to xs; or of
    /// `#replace_elements(xs, from, to, ys)`, which puts ys, or nothing for void, in place of a slice of xs.
    pub fn of(operands: &[Value], heap: &dyn Objects) -> Option<Self> {
        let (a, t) = plain(operands.first()?, heap)?;
        let elements = |ys| heap.elements(plain(ys, heap).filter(|it| it.1 == t)?.0);
        let length = heap.length(a)?;
        match operands {
            [_, ys, from, to, step] => {
                let (ys, step) = (elements(ys)?, bound(step)??);
                let (start, count) = slice(ys.len(), bound(from)?, bound(to)?, step)?;
                let taken = (0..count as i64).map(|n| ys[(start as i64 + n * step) as usize].clone());
                Some(Self(a, length..length, taken.collect()))
            }
            [_, from, to, ys] => {
                let (start, count) = slice(length, bound(from)?, bound(to)?, 1)?;
                Some(Self(
                    a,
                    start..start + count,
                    if *ys == Value::VOID { Vec::new() } else { elements(ys)? },
                ))
            }
            _ => None,
        }
    }

    pub fn is_made_by(op: &Op) -> bool {
        op.is("add_elements") || op.is("replace_elements")
    }
}

/// The first index of `key` in `xs`, or else -1, where it and all that comes before it are integers or strings. On those every
/// language has the same equality.
pub(super) fn scan(xs: &Value, key: &Value, heap: &dyn Objects) -> Option<i64> {
    let is_simple = |value: &Value| matches!(value, Value::Literal(Literal::Int(_) | Literal::String(_)));
    let xs = heap.elements(plain(xs, heap).filter(|_| is_simple(key))?.0)?;
    xs.iter()
        .position(|x| x == key || !is_simple(x))
        .map_or(Some(-1), |at| (xs[at] == *key).then_some(at as i64))
}
