//! What the functions and methods of the library do.

use super::convert::{Hint, int32, leading_float, leading_integer, trimmed};
use super::operators::power;
use super::{Halt, Machine, RANGE_ERROR, Result, Sort, TYPE_ERROR, Value};
use crate::syntax::library::Builtin;
use crate::syntax::tree::Binary;

/// `ToIntegerOrInfinity`.
pub(super) fn integer(n: f64) -> f64 {
    if n.is_nan() { 0.0 } else { n.trunc() }
}

/// The ends of a part of something of this `length`. A negative one may count `from_end`.
pub(super) fn bounds([start, end]: [Option<f64>; 2], length: usize, from_end: bool) -> [usize; 2] {
    let place = |at: f64| {
        (if from_end && at < 0.0 { at + length as f64 } else { at }).clamp(0.0, length as f64) as usize
    };
    [start.map(integer).map_or(0, place), end.map(integer).map_or(length, place)]
}

/// The digits of a whole number.
fn in_radix(n: i64, radix: u32) -> String {
    let quotients = std::iter::successors(Some(n.unsigned_abs()), |rest| {
        Some(rest / u64::from(radix)).filter(|&it| it > 0)
    });
    let digits: Vec<char> =
        quotients.flat_map(|rest| char::from_digit((rest % u64::from(radix)) as u32, radix)).collect();
    (n < 0).then_some('-').into_iter().chain(digits.into_iter().rev()).collect()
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
        // These descend from fdlibm, as node's do. Node mends `exp(1)`.
        "acos" => libm::acos(x),
        "asin" => libm::asin(x),
        "atan" => libm::atan(x),
        "cos" => libm::cos(x),
        "exp" if x == 1.0 => std::f64::consts::E,
        "exp" => libm::exp(x),
        "log" => libm::log(x),
        "sin" => libm::sin(x),
        "tan" => libm::tan(x),
        "atan2" => libm::atan2(x, arg(1)),
        _ => x.trunc(),
    }
}

impl Machine<'_, '_> {
    pub(super) fn builtin(&mut self, builtin: &Builtin, this: &Value, args: &[Value]) -> Result<Value> {
        let first = args.first().unwrap_or(&Value::Undefined);
        Ok(match (builtin.owner, builtin.name) {
            ("console", "log") | ("", "print" | "printFloat" | "printInt" | "printString") => {
                self.log(args).map(|()| Value::Undefined)?
            }
            // The others write to standard error, which is not kept.
            ("console", _) => Value::Undefined,
            ("", "printFloat10") => {
                let digits = ryu_js::Buffer::new().format_to_fixed(self.number(first)?, 10).to_owned();
                self.print(&(digits + "\n")).map(|()| Value::Undefined)?
            }
            ("", "assert" | "assume") if first.is_truthy() => Value::Undefined,
            ("", name @ ("assert" | "assume" | "crash")) => {
                let message = match name {
                    "assert" => "the assertion fails",
                    "assume" => "the assumption fails",
                    _ => "`crash` is called",
                };
                return Err(Halt::Thrown(
                    self.error(Sort::Error { name: "Error", is_made: true }, Some(message.into())),
                ));
            }
            // Small integers, which depend only on how far the run has come.
            ("", name @ ("random" | "_pos")) => {
                let n = (self.counts.steps.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 60) as f64;
                Value::Number(if name == "random" { n - 7.0 } else { n + 1.0 })
            }
            ("Math", "random") | ("", "readline") => return self.unsupported("input and random numbers"),
            ("", "Array") => self.construct_array(args)?,
            ("", name) if name.ends_with("Error") => {
                let message = (!matches!(first, Value::Undefined)).then(|| self.text(first)).transpose()?;
                self.error(Sort::Error { name, is_made: true }, message)
            }
            ("", "parseFloat") => Value::Number(leading_float(&self.text(first)?)),
            ("", "parseInt") => Value::Number(leading_integer(
                &self.text(first)?,
                args.get(1).map_or(Ok(0.0), |it| self.number(it)).map(int32)?,
            )),
            ("String", "fromCharCode") => {
                let units =
                    args.iter().map(|arg| Ok(int32(self.number(arg)?) as u16)).collect::<Result<Vec<_>>>()?;
                self.string_of_units(&units)?
            }
            ("Array", name) => match self.heap.array(this) {
                Some(array) => self.array_method(name, array, args)?,
                None if this.is_nullish() => {
                    return self
                        .stuck(TYPE_ERROR, format!("`{name}` of Array is called on {}", self.heap.a(this)));
                }
                None => return self.unsupported("the methods of arrays on other values"),
            },
            ("Object", "toString") if self.heap.interface(this) == "Error" => {
                self.described(this, Hint::String)?
            }
            ("Math", name) => {
                let used = &args[..builtin.params_for(args.len()).len().min(args.len())];
                Value::Number(math(
                    name,
                    &used.iter().map(|arg| self.number(arg)).collect::<Result<Vec<_>>>()?,
                ))
            }
            ("", "Boolean") => Value::Bool(first.is_truthy()),
            ("", "Number") => Value::Number(if args.is_empty() { 0.0 } else { self.number(first)? }),
            ("", "String" | "string_of_int") => {
                Value::String(if args.is_empty() { "".into() } else { self.text(first)? })
            }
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
            ("Number", "toString") if !matches!(first, Value::Undefined) => {
                match (self.number(this)?, integer(self.number(first)?)) {
                    (_, 10.0) => Value::String(self.text(this)?),
                    (n, radix @ 2.0..=36.0) if n.fract() == 0.0 && n.abs() < 9e15 => {
                        Value::String(in_radix(n as i64, radix as u32).into())
                    }
                    (_, 2.0..=36.0) => {
                        return self.unsupported("fractions and large numbers in other radixes");
                    }
                    _ => return self.stuck(RANGE_ERROR, "a radix is from 2 to 36".into()),
                }
            }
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
            "concat" => args.iter().try_fold(Value::String(text.into()), |front, arg| {
                let more = Value::String(self.text(arg)?);
                self.binary(&front, Binary::Add, &more)
            })?,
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
                let mut ends = bounds(self.numbers(args)?, units.len(), name == "slice");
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
