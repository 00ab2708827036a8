//! What the functions and methods of the library do.

use super::convert::trimmed;
use super::operators::power;
use super::{Machine, RANGE_ERROR, Result, TYPE_ERROR, Value};
use crate::syntax::library::Builtin;

/// `ToIntegerOrInfinity`.
fn integer(n: f64) -> f64 {
    if n.is_nan() { 0.0 } else { n.trunc() }
}

fn math(name: &str, args: &[f64]) -> f64 {
    let arg = |index: usize| args.get(index).copied().unwrap_or(f64::NAN);
    let (x, numbers) = (arg(0), args.iter().copied());
    match name {
        "max" | "min" if args.iter().any(|n| n.is_nan()) => f64::NAN,
        "max" => numbers.max_by(f64::total_cmp).unwrap_or(f64::NEG_INFINITY),
        "min" => numbers.min_by(f64::total_cmp).unwrap_or(f64::INFINITY),
        "abs" => x.abs(),
        "ceil" => x.ceil(),
        "floor" => x.floor(),
        "pow" => power(x, arg(1)),
        "round" => (if x - x.floor() >= 0.5 { x.ceil() } else { x.floor() }).copysign(x),
        "sign" if x == 0.0 => x,
        "sign" => x.signum(),
        "sqrt" => x.sqrt(),
        _ => x.trunc(),
    }
}

impl Machine<'_, '_> {
    pub(super) fn builtin(&mut self, builtin: &Builtin, this: &Value, args: &[Value]) -> Result<Value> {
        let first = args.first().unwrap_or(&Value::Undefined);
        Ok(match (builtin.owner, builtin.name) {
            ("console", _) => self.log(args).map(|()| Value::Undefined)?,
            ("Math", name) => {
                let used = &args[..builtin.params_for(args.len()).len().min(args.len())];
                Value::Number(math(
                    name,
                    &used.iter().map(|arg| self.number(arg)).collect::<Result<Vec<_>>>()?,
                ))
            }
            ("", "Boolean") => Value::Bool(first.is_truthy()),
            ("", "Number") => Value::Number(if args.is_empty() { 0.0 } else { self.number(first)? }),
            ("", "String") => Value::String(if args.is_empty() { "".into() } else { self.text(first)? }),
            ("", "isFinite") => Value::Bool(self.number(first)?.is_finite()),
            ("", _) => Value::Bool(self.number(first)?.is_nan()),
            ("Object", "toString") => Value::String(match this {
                Value::Undefined => "[object Undefined]".into(),
                Value::Null => "[object Null]".into(),
                _ => format!("[object {}]", self.heap.interface(this)).into(),
            }),
            (owner, name)
                if this.is_nullish() || (self.heap.interface(this) != owner && !is_generic(builtin)) =>
            {
                return self
                    .stuck(TYPE_ERROR, format!("`{name}` of {owner} is called on {}", self.heap.a(this)));
            }
            ("Object", _) => {
                let key = self.text(first)?;
                Value::Bool(self.own(this, &key)?.is_some())
            }
            ("Number", "toString") if !args.is_empty() => return self.unsupported("radixes in `toString`"),
            (_, "toString") => Value::String(self.text(this)?),
            ("Number", _) => match (self.number(this)?, integer(self.number(first)?)) {
                (n, digits @ 0.0..=100.0) => {
                    Value::String(ryu_js::Buffer::new().format_to_fixed(n, digits as u8).into())
                }
                _ => return self.stuck(RANGE_ERROR, "`toFixed` gives from 0 to 100 digits".into()),
            },
            (_, name) => {
                let text = self.text(this)?;
                self.reserve(text.len())?;
                self.string_method(name, &text, args)?
            }
        })
    }

    fn string_method(&mut self, name: &str, text: &str, args: &[Value]) -> Result<Value> {
        let first = args.first().unwrap_or(&Value::Undefined);
        Ok(match name {
            "toLowerCase" => Value::String(text.to_lowercase().into()),
            "toUpperCase" => Value::String(text.to_uppercase().into()),
            "trim" => Value::String(trimmed(text).into()),
            "repeat" => match integer(self.number(first)?) {
                count @ 0.0..f64::INFINITY => {
                    self.reserve(text.len().saturating_mul(count as usize))?;
                    Value::String(text.repeat(count as usize).into())
                }
                _ => return self.stuck(RANGE_ERROR, "`repeat` needs a finite count of at least 0".into()),
            },
            "charAt" | "charCodeAt" => {
                let at = integer(self.number(first)?);
                let unit = text.encode_utf16().nth(at as usize).filter(|_| at >= 0.0);
                match name {
                    "charAt" => self.string_of_units(unit.as_slice())?,
                    _ => Value::Number(unit.map_or(f64::NAN, f64::from)),
                }
            }
            "slice" | "substring" => {
                let units: Vec<u16> = text.encode_utf16().collect();
                let (length, mut ends) = (units.len() as f64, [0, units.len()]);
                for (end, arg) in
                    ends.iter_mut().zip(args).filter(|(_, arg)| !matches!(arg, Value::Undefined))
                {
                    let at = integer(self.number(arg)?);
                    *end = (if name == "slice" && at < 0.0 { at + length } else { at }).clamp(0.0, length)
                        as usize;
                }
                if name == "substring" {
                    ends.sort_unstable();
                }
                self.string_of_units(units.get(ends[0]..ends[1]).unwrap_or_default())?
            }
            _ if args.len() > 1 => return self.unsupported(&format!("positions in `{name}`")),
            _ => {
                let sought = &*self.text(first)?;
                match name {
                    "endsWith" => Value::Bool(text.ends_with(sought)),
                    "includes" => Value::Bool(text.contains(sought)),
                    "startsWith" => Value::Bool(text.starts_with(sought)),
                    _ => Value::Number(
                        text.find(sought).map_or(-1.0, |at| text[..at].encode_utf16().count() as f64),
                    ),
                }
            }
        })
    }
}

/// Whether a method converts its receiver, whatever that is.
fn is_generic(builtin: &Builtin) -> bool {
    builtin.owner == "Object" || (builtin.owner == "String" && builtin.name != "toString")
}
