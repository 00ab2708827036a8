//! JavaScript's conversions between values.

use std::rc::Rc;

use kafka_core::{Abort, Limit, limits};

use super::{Halt, Machine, Result, TYPE_ERROR, Value};
use crate::syntax::spell::number_text;

/// `text` without JavaScript's white space at its ends.
pub(super) fn trimmed(text: &str) -> &str {
    text.trim_matches(|c: char| (c.is_whitespace() && c != '\u{85}') || c == '\u{feff}')
}

fn text_number(text: &str) -> f64 {
    let text = trimmed(text);
    let radix = match text.as_bytes() {
        [] => return 0.0,
        [b'0', b'x' | b'X', _, ..] => 16,
        [b'0', b'o' | b'O', _, ..] => 8,
        [b'0', b'b' | b'B', _, ..] => 2,
        _ => {
            // Rust also reads `inf` and `nan`, in any case.
            let decimal = text.strip_prefix(['+', '-']).unwrap_or(text);
            let known =
                decimal == "Infinity" || decimal.starts_with(|c: char| c == '.' || c.is_ascii_digit());
            return text.parse().ok().filter(|_| known).unwrap_or(f64::NAN);
        }
    };
    kafka_typescript::read::in_radix(&text[2..], radix).unwrap_or(f64::NAN)
}

/// `ToInt32`.
pub(super) fn int32(n: f64) -> i32 {
    if n.is_finite() { n.trunc().rem_euclid(4_294_967_296.0) as u32 as i32 } else { 0 }
}

impl Value {
    pub(super) fn is_truthy(&self) -> bool {
        match self {
            Self::Undefined | Self::Null => false,
            Self::Bool(b) => *b,
            Self::Number(n) => *n != 0.0 && !n.is_nan(),
            Self::String(text) => !text.is_empty(),
            Self::Object(_) | Self::Native(_) => true,
        }
    }
}

/// Which primitive value a conversion would like.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Hint {
    Number,
    String,
    Either,
}

impl Machine<'_, '_> {
    /// `ToPrimitive`, which may call the object's own `valueOf` and `toString`.
    pub(super) fn primitive(&mut self, value: &Value, hint: Hint) -> Result<Value> {
        if value.primitive_type().is_some() {
            return Ok(value.clone());
        }
        for name in if hint == Hint::String { ["toString", "valueOf"] } else { ["valueOf", "toString"] } {
            match value.address().and_then(|address| self.heap.find(address, name)).cloned() {
                Some(method) if self.heap.is_function(&method) => {
                    let result = self.call_now(&method, value)?;
                    if result.primitive_type().is_some() {
                        return Ok(result);
                    }
                }
                None if name == "toString" => {
                    return match (self.heap.is_function(value), hint) {
                        (false, _) => Ok(Value::String("[object Object]".into())),
                        (true, Hint::Number) => Ok(Value::Number(f64::NAN)),
                        (true, _) => self.unsupported("conversions of a function to its source text"),
                    };
                }
                _ => {}
            }
        }
        self.stuck(TYPE_ERROR, "neither `valueOf` nor `toString` gives a primitive value".into())
    }

    /// `ToNumber`.
    pub(super) fn number(&mut self, value: &Value) -> Result<f64> {
        Ok(match self.primitive(value, Hint::Number)? {
            Value::Number(n) => n,
            Value::Null => 0.0,
            Value::Bool(b) => b.into(),
            Value::String(text) => text_number(&text),
            Value::Undefined | Value::Object(_) | Value::Native(_) => f64::NAN,
        })
    }

    /// `ToString`.
    pub(super) fn text(&mut self, value: &Value) -> Result<Rc<str>> {
        Ok(match self.primitive(value, Hint::String)? {
            Value::String(text) => text,
            Value::Number(n) => number_text(n).into(),
            Value::Bool(b) => b.to_string().into(),
            other => self.heap.a(&other).into(),
        })
    }

    /// Accounts for a string of `bytes` that is about to be made.
    pub(super) fn reserve(&mut self, bytes: usize) -> Result {
        if bytes > limits::STRING_BYTES {
            return Err(Halt::Abort(Abort::Exhausted(Limit::String)));
        }
        if bytes > self.options.memory {
            return Err(Halt::Abort(Abort::Exhausted(Limit::Memory(self.options.memory))));
        }
        self.heap.bytes += bytes;
        Ok(())
    }

    /// The string of these UTF-16 code units.
    pub(super) fn string_of_units(&self, units: &[u16]) -> Result<Value> {
        String::from_utf16(units)
            .map_or_else(|_| self.unsupported("lone surrogates"), |text| Ok(Value::String(text.into())))
    }
}
