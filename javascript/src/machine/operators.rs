//! The operators, with JavaScript's coercions.

use std::cmp::Ordering;

use super::convert::{Hint, int32};
use super::{Machine, Result, Sort, TYPE_ERROR, Value};
use crate::syntax::library::{self, Builtin};
use crate::syntax::tree::{Binary, Form, Unary};

/// `===`.
pub(super) fn identical(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Undefined, Value::Undefined) | (Value::Null, Value::Null) => true,
        (Value::Bool(a), Value::Bool(b)) => a == b,
        (Value::Number(a), Value::Number(b)) => a == b,
        (Value::String(a), Value::String(b)) => a == b,
        (Value::Object(a), Value::Object(b)) => a == b,
        (Value::Native(a), Value::Native(b)) => std::ptr::eq(*a, *b),
        _ => false,
    }
}

/// `**`, which unlike `powf` gives no meaning to 1 to an undefined power.
pub(super) fn power(base: f64, exponent: f64) -> f64 {
    if base.abs() == 1.0 && !exponent.is_finite() { f64::NAN } else { base.powf(exponent) }
}

/// `%`, which is much quicker on integers.
#[inline]
pub(super) fn remainder(a: f64, b: f64) -> f64 {
    let (m, n) = (a as i64, b as i64);
    if m > 0 && n > 0 && (m as f64, n as f64) == (a, b) && m.max(n) < i64::MAX {
        (m % n) as f64
    } else {
        a % b
    }
}

impl Machine<'_, '_> {
    pub(super) fn unary(&mut self, op: Unary, value: &Value) -> Result<Value> {
        Ok(match op {
            Unary::Minus => Value::Number(-self.number(value)?),
            Unary::Plus => Value::Number(self.number(value)?),
            Unary::BitNot => Value::Number((!int32(self.number(value)?)).into()),
            Unary::Not => Value::Bool(!value.is_truthy()),
            Unary::Void => Value::Undefined,
            Unary::Text => Value::String(self.text(value)?),
            Unary::Typeof if matches!(value, Value::Undefined) => Value::String("undefined".into()),
            Unary::Typeof => Value::String(match self.heap.interface(value) {
                "Array" | "Error" => "object".into(),
                interface => interface.to_lowercase().into(),
            }),
        })
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    #[inline]
    pub(super) fn binary(&mut self, a: &Value, op: Binary, b: &Value) -> Result<Value> {
        Ok(Value::Bool(match op {
            Binary::Add => return self.plus(a, b),
            Binary::Eq => identical(a, b),
            Binary::Ne => !identical(a, b),
            Binary::LooseEq => self.alike(a, b)?,
            Binary::LooseNe => !self.alike(a, b)?,
            Binary::Lt => self.order(a, b)?.is_some_and(Ordering::is_lt),
            Binary::Le => self.order(a, b)?.is_some_and(Ordering::is_le),
            Binary::Gt => self.order(a, b)?.is_some_and(Ordering::is_gt),
            Binary::Ge => self.order(a, b)?.is_some_and(Ordering::is_ge),
            Binary::Instanceof => self.is_instance(a, b)?,
            Binary::In => self.has(b, a)?,
            Binary::Sub => return self.arithmetic(a, b, |a, b| a - b),
            Binary::Mul => return self.arithmetic(a, b, |a, b| a * b),
            Binary::Div => return self.arithmetic(a, b, |a, b| a / b),
            Binary::Rem => return self.arithmetic(a, b, remainder),
            Binary::Pow => return self.arithmetic(a, b, power),
            Binary::BitOr => return self.bits(a, b, |a, b| (a | b).into()),
            Binary::BitXor => return self.bits(a, b, |a, b| (a ^ b).into()),
            Binary::BitAnd => return self.bits(a, b, |a, b| (a & b).into()),
            Binary::Shl => return self.bits(a, b, |a, b| a.wrapping_shl(b as u32).into()),
            Binary::Shr => return self.bits(a, b, |a, b| a.wrapping_shr(b as u32).into()),
            Binary::UnsignedShr => return self.bits(a, b, |a, b| (a as u32).wrapping_shr(b as u32).into()),
            Binary::And | Binary::Or | Binary::Coalesce => unreachable!("it chooses an operand"),
        }))
    }

    #[inline]
    fn arithmetic(&mut self, a: &Value, b: &Value, op: impl Fn(f64, f64) -> f64) -> Result<Value> {
        Ok(Value::Number(op(self.number(a)?, self.number(b)?)))
    }

    fn bits(&mut self, a: &Value, b: &Value, op: impl Fn(i32, i32) -> f64) -> Result<Value> {
        self.arithmetic(a, b, |a, b| op(int32(a), int32(b)))
    }

    #[inline]
    fn plus(&mut self, a: &Value, b: &Value) -> Result<Value> {
        if let (Value::Number(a), Value::Number(b)) = (a, b) {
            return Ok(Value::Number(a + b));
        }
        let (a, b) = (self.primitive(a, Hint::Either)?, self.primitive(b, Hint::Either)?);
        if !matches!((&a, &b), (Value::String(_), _) | (_, Value::String(_))) {
            return Ok(Value::Number(self.number(&a)? + self.number(&b)?));
        }
        let (a, b) = (self.text(&a)?, self.text(&b)?);
        self.reserve(a.len() + b.len())?;
        Ok(Value::String([a, b].concat().into()))
    }

    /// `==`.
    fn alike(&mut self, a: &Value, b: &Value) -> Result<bool> {
        Ok(match (a.primitive_type(), b.primitive_type()) {
            _ if a.is_nullish() || b.is_nullish() => a.is_nullish() && b.is_nullish(),
            (s, t) if s == t => identical(a, b),
            (Some(_), Some(_)) => self.number(a)? == self.number(b)?,
            _ => {
                let (a, b) = (self.primitive(a, Hint::Either)?, self.primitive(b, Hint::Either)?);
                self.alike(&a, &b)?
            }
        })
    }

    #[inline]
    fn order(&mut self, a: &Value, b: &Value) -> Result<Option<Ordering>> {
        if let (Value::Number(a), Value::Number(b)) = (a, b) {
            return Ok(a.partial_cmp(b));
        }
        Ok(match (self.primitive(a, Hint::Either)?, self.primitive(b, Hint::Either)?) {
            (Value::String(a), Value::String(b)) => Some(a.encode_utf16().cmp(b.encode_utf16())),
            (a, b) => self.number(&a)?.partial_cmp(&self.number(&b)?),
        })
    }

    fn is_instance(&mut self, value: &Value, constructor: &Value) -> Result<bool> {
        let prototype = match (constructor, self.heap.sort(constructor), self.heap.sort(value)) {
            (Value::Native(builtin), _, Some(Sort::Error { name, .. })) => {
                return Ok([name, "Error"].contains(&builtin.name));
            }
            (Value::Native(builtin), ..) => {
                return Ok(builtin.name == "Array" && self.heap.array(value).is_some());
            }
            (_, Some(Sort::Class(.., prototype)), _) => Some(prototype),
            (_, Some(Sort::Closure(..)), None) => return Ok(false),
            (_, Some(Sort::Closure(function, _)), _) if function.form == Form::Plain => {
                self.get(constructor, "prototype")?.address()
            }
            _ => None,
        };
        let Some(prototype) = prototype else {
            return self.stuck(
                TYPE_ERROR,
                format!("`instanceof` needs a constructor, not {}", self.heap.a(constructor)),
            );
        };
        Ok(value.address().is_some_and(|object| self.heap.chain(object).skip(1).any(|it| it == prototype)))
    }

    /// `key in object`.
    fn has(&mut self, object: &Value, key: &Value) -> Result<bool> {
        if object.primitive_type().is_some() {
            return self.stuck(TYPE_ERROR, format!("`in` needs an object, not {}", self.heap.a(object)));
        }
        let (key, owner) = (self.text(key)?, self.heap.interface(object));
        Ok(self.own(object, &key)?.is_some()
            || object.address().is_some_and(|address| self.heap.find(address, &key).is_some())
            || !self.heap.is_bare(object)
                && (Builtin::method(owner, &key).is_some()
                    || library::is_unmodelled(owner, &key)
                    || (owner, &*key) == ("Error", "name")))
    }
}
