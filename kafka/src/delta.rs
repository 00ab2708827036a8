//! The meaning of operators.

use std::cmp::Ordering;

use crate::primitive::numbers::{floating, order};
use crate::show::show;
use crate::{Base, Limit, Literal, Objects, Op, Reason, Style, Type, Value, limits};

/// Why an operator has no result.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Undefined {
    /// The program is stuck.
    Stuck(Reason),
    /// The result is too large.
    Exhausted(Limit),
}

/// `δ(op, v..)`, checking the tags. For [`Op::Write`] it is the text to append to the output.
pub fn delta(op: &Op, operands: &[Value], heap: &impl Objects) -> Result<Literal, Undefined> {
    use Literal::{Bool, Int, String as Str};
    use Value::Literal as L;
    let bad_operand = || {
        let tags = operands.iter().map(|v| type_of(v, heap)).collect();
        Undefined::Stuck(Reason::BadOperand(op.clone(), tags))
    };
    let coerces =
        |a: &Literal, b: &Literal| a.base() != b.base() && ![a.base(), b.base()].contains(&Base::Void);
    let is_float = |v: &Value| matches!(v, L(Literal::Float(_)));
    Ok(match (op, operands) {
        (_, [L(Str(_)), L(Str(_))]) if op.is("double_add") => return delta(&Op::Concat, operands, heap),
        (Op::Primitive(primitive), _) => primitive.apply(operands, heap).ok_or_else(bad_operand)??,
        (Op::Born(classes), [v]) => {
            Bool(matches!(v, Value::Address(a) if classes.contains(&heap.class_name(*a))))
        }
        (_, [L(a), L(b)])
            if operands.iter().any(is_float)
                && let Some((x, y)) = a.as_float().zip(b.as_float()) =>
        {
            match op {
                Op::Eq | Op::LooseEq | Op::IntEq => Bool(order(a, b).is_some_and(Ordering::is_eq)),
                Op::Lt | Op::Le | Op::Gt | Op::Ge => {
                    Bool(order(a, b).and_then(|it| compare(op, &it, &Ordering::Equal)) == Some(true))
                }
                _ => Literal::float(floating(op, x, y).ok_or_else(bad_operand)?.map_err(Undefined::Stuck)?),
            }
        }
        (Op::Neg, [L(Literal::Float(x))]) => Literal::float(-x.0),
        (Op::LooseEq, [L(a), L(b)]) if (a.base(), b.base()) == (Base::Void, Base::Void) => Bool(true),
        (Op::LooseEq, [L(a), L(b)]) if coerces(a, b) => return Err(bad_operand()),
        (Op::Eq | Op::LooseEq, [Value::Address(a), Value::Address(b)]) => {
            Bool(heap.innermost(*a) == heap.innermost(*b))
        }
        (Op::Eq | Op::LooseEq, [a, b]) | (Op::IntEq, [a @ L(Int(_)), b @ L(Int(_))]) => Bool(a == b),
        (Op::Is(base), [v]) => Bool(matches!(v, L(literal) if literal.base() == *base)),
        (Op::Expect(base), [L(literal)]) if literal.base() == *base => literal.clone(),
        (Op::Show(style), _) => Str(show(operands, style, heap)?.text.into()),
        (Op::Write, _) => Str(show(operands, &Style::default(), heap)?.text.into()),
        (Op::Not, [L(Bool(b))]) => Bool(!b),
        (Op::Length, [L(Str(s))]) => Int(s.chars().count() as i64),
        (Op::Add | Op::Concat, [L(Str(a)), L(Str(b))]) => {
            within_limit(a.len() + b.len())?;
            Str([&**a, &**b].concat().into())
        }
        (Op::Neg, [L(Int(n))]) => Int(n.checked_neg().ok_or(Undefined::Stuck(Reason::Overflow))?),
        (_, [L(Str(a)), L(Str(b))]) => Bool(compare(op, a, b).ok_or_else(bad_operand)?),
        (_, [L(Int(a)), L(Int(b))]) => match compare(op, a, b) {
            Some(answer) => Bool(answer),
            None => Int(arithmetic(op, *a, *b).ok_or_else(bad_operand)?.map_err(Undefined::Stuck)?),
        },
        _ => return Err(bad_operand()),
    })
}

/// A value's tag, or the class that its innermost object was created with.
pub fn type_of(value: &Value, heap: &(impl Objects + ?Sized)) -> Type {
    match value {
        Value::Address(address) => Type::Class(heap.class_name(*address)),
        Value::Literal(literal) => Type::Base(literal.base()),
    }
}

fn compare<T: Ord>(op: &Op, a: &T, b: &T) -> Option<bool> {
    match op {
        Op::Lt => Some(a < b),
        Op::Le => Some(a <= b),
        Op::Gt => Some(a > b),
        Op::Ge => Some(a >= b),
        _ => None,
    }
}

/// Computes exactly, in 128 bits, and then checks that the result fits. `None` if `op` is not arithmetic.
fn arithmetic(op: &Op, x: i64, y: i64) -> Option<Result<i64, Reason>> {
    let (a, b) = (i128::from(x), i128::from(y));
    let modulo = || (a % b + b) % b;
    let exact = match op {
        Op::Add | Op::Plus => a + b,
        Op::Sub => a - b,
        Op::Mul => a * b,
        Op::Div | Op::Quotient | Op::FloorDiv | Op::Rem | Op::Modulo if b == 0 => {
            return Some(Err(Reason::DivisionByZero));
        }
        Op::Div if a % b != 0 => return Some(Err(Reason::Fraction(x, y))),
        Op::Div | Op::Quotient => a / b,
        Op::FloorDiv => (a - modulo()) / b,
        Op::Rem => a % b,
        Op::Modulo => modulo(),
        _ => return None,
    };
    Some(i64::try_from(exact).map_err(|_| Reason::Overflow))
}

pub(crate) fn within_limit(bytes: usize) -> Result<(), Undefined> {
    if bytes > limits::STRING_BYTES { Err(Undefined::Exhausted(Limit::String)) } else { Ok(()) }
}
