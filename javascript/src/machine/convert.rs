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

/// `parseFloat`: the number that `text` starts with.
pub(super) fn leading_float(text: &str) -> f64 {
    let text = trimmed(text);
    let digits = |from: usize| from + text[from..].bytes().take_while(u8::is_ascii_digit).count();
    let after = |from: usize, marks: &[char]| from + usize::from(text[from..].starts_with(marks));
    let start = after(0, &['+', '-']);
    let mantissa = digits(after(digits(start), &['.']));
    let exponent =
        if after(mantissa, &['e', 'E']) > mantissa { digits(after(mantissa + 1, &['+', '-'])) } else { 0 };
    let infinity = if text[start..].starts_with("Infinity") { start + "Infinity".len() } else { 0 };
    [infinity, exponent, mantissa].into_iter().find_map(|end| text[..end].parse().ok()).unwrap_or(f64::NAN)
}

/// `parseInt`, for which a `radix` of 0 is none.
pub(super) fn leading_integer(text: &str, radix: i32) -> f64 {
    let text = trimmed(text);
    let (sign, text) =
        text.strip_prefix('-').map_or((1.0, text.strip_prefix('+').unwrap_or(text)), |rest| (-1.0, rest));
    let (text, radix) = match (text.as_bytes(), radix) {
        ([b'0', b'x' | b'X', ..], 0 | 16) => (&text[2..], 16),
        (_, 0) => (text, 10),
        (_, 2..=36) => (text, radix as u32),
        _ => return f64::NAN,
    };
    match &text[..text.find(|c: char| !c.is_digit(radix)).unwrap_or(text.len())] {
        "" => f64::NAN,
        digits if radix == 10 => sign * digits.parse().unwrap_or(f64::NAN),
        digits => {
            sign * digits
                .chars()
                .flat_map(|c| c.to_digit(radix))
                .fold(0.0, |n, d| n * f64::from(radix) + f64::from(d))
        }
    }
}

/// `ToInt32`.
#[inline]
pub(super) fn int32(n: f64) -> i32 {
    if n.abs() < 9e18 {
        n as i64 as i32
    } else if n.is_finite() {
        n.trunc().rem_euclid(4_294_967_296.0) as u32 as i32
    } else {
        0
    }
}

impl Value {
    #[inline]
    pub fn is_truthy(&self) -> bool {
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
                    let result = self.call_now(&method, value, Vec::new())?;
                    if result.primitive_type().is_some() {
                        return Ok(result);
                    }
                }
                None if name == "toString" && !self.heap.is_bare(value) => {
                    return self.described(value, hint);
                }
                _ => {}
            }
        }
        self.stuck(TYPE_ERROR, "neither `valueOf` nor `toString` gives a primitive value".into())
    }

    /// What the library's `toString` gives for an object.
    pub(super) fn described(&mut self, value: &Value, hint: Hint) -> Result<Value> {
        Ok(Value::String(match self.heap.interface(value) {
            _ if let Some(array) = self.heap.array(value) => self.join(array, ",")?,
            "Error" => {
                let mut part = |key| self.get(value, key).and_then(|part| self.text(&part));
                let parts = [part("name")?, part("message")?];
                parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(": ").into()
            }
            "Function" if hint == Hint::Number => return Ok(Value::Number(f64::NAN)),
            "Function" => return self.unsupported("conversions of a function to its source text"),
            _ => "[object Object]".into(),
        }))
    }

    /// `ToNumber`.
    #[inline]
    pub(super) fn number(&mut self, value: &Value) -> Result<f64> {
        if let Value::Number(n) = value { Ok(*n) } else { self.other_number(value) }
    }

    /// The first two of `args` as numbers, unless they are undefined.
    pub(super) fn numbers(&mut self, args: &[Value]) -> Result<[Option<f64>; 2]> {
        let mut at = |at: usize| {
            args.get(at).filter(|it| !matches!(it, Value::Undefined)).map(|it| self.number(it)).transpose()
        };
        Ok([at(0)?, at(1)?])
    }

    fn other_number(&mut self, value: &Value) -> Result<f64> {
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
        self.check_string(bytes).and_then(|()| self.charge(bytes))
    }

    pub(super) fn check_string(&self, bytes: usize) -> Result {
        if bytes > limits::STRING_BYTES { Err(Halt::Abort(Abort::Exhausted(Limit::String))) } else { Ok(()) }
    }

    /// Accounts for any `bytes`.
    pub(super) fn charge(&mut self, bytes: usize) -> Result {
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
