//! What operators see of an object through its wrappers: its sort and its parts.
//!
//! A class of the library says what it is by a method named `sort dict`, `sort pair` and so on. A field with a space in
//! its name is the lowering's own, and no part.

use std::cmp::Ordering;
use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

use crate::primitive::numbers;
use crate::{
    Address, Class, Field, Limit, Literal, Name, Objects, Op, Reason, Ty, Undefined, Value, grow, type_of,
};

/// What starts the name of that method.
pub const SORT: &str = "sort ";

/// What starts the name of a field that is a part only once it holds something else than void.
pub const ABSENT: &str = "absent ";

/// Parts nest no deeper than this in a comparison, which ends one of two cycles.
const DEEPEST: usize = 1_000_000;

impl<T: Ty, E> Class<T, E> {
    /// `array`, the word that its method gives, or else `object`.
    #[doc(hidden)]
    pub fn sort(&self) -> &'static str {
        let own = self.methods.iter().rev().find_map(|m| m.name.as_str().strip_prefix(SORT));
        own.unwrap_or(if self.elements.is_some() { "array" } else { "object" })
    }
}

pub(crate) struct Structure {
    pub sort: &'static str,
    /// The elements; the members of a container, where a dictionary has its keys and then its values; or the fields.
    pub parts: Vec<Value>,
    /// The names of those fields.
    pub names: Vec<Name>,
}

impl Structure {
    pub fn of(a: Address, heap: &dyn Objects) -> Self {
        let mut it = Self { sort: "object", parts: Vec::new(), names: Vec::new() };
        if let Some(parts) = heap.elements(a) {
            return Self { sort: "array", parts, ..it };
        }
        let Some((class, values)) = heap.fields(a) else { return it };
        let is_part = |(field, value): &(&Field, Option<Value>)| match field.name.as_str() {
            name if name.starts_with(ABSENT) => *value != Some(Value::VOID),
            name => !name.contains(' '),
        };
        let mut fields: Vec<_> = class.fields.iter().zip(values).filter(is_part).collect();
        fields.sort_by_key(|(field, _)| field.span.range().map(|_| field.span));
        it.sort = class.sort();
        for (field, value) in fields {
            match value {
                Some(Value::Address(row)) if it.is_container() => {
                    it.parts.extend(heap.elements(row).unwrap_or_default())
                }
                Some(value) => {
                    it.parts.push(value);
                    it.names.push(field.name.as_str().trim_start_matches(ABSENT).into());
                }
                None => {}
            }
        }
        it
    }

    fn is_container(&self) -> bool {
        matches!(self.sort, "dict" | "table" | "set" | "sequence")
    }

    /// Its sort, if it is compared by its parts.
    fn compared_as(&self) -> Option<&'static str> {
        match self.sort {
            "object" | "struct" | "error" => None,
            "sequence" => Some("tuple"),
            sort => Some(sort),
        }
    }

    /// The keys and the values of a dictionary.
    pub fn halves(&self) -> (&[Value], &[Value]) {
        self.parts.split_at(if self.sort == "set" { self.parts.len() } else { self.parts.len() / 2 })
    }
}

/// The word for a value in the name of a fallback.
pub(crate) fn sort_of(value: &Value, heap: &dyn Objects) -> &'static str {
    match value {
        Value::Literal(literal) => literal.base().keyword(),
        Value::Address(a) => heap.fields(*a).map_or("object", |it| it.0.sort()),
    }
}

/// Whether an object is no empty array or container.
pub(crate) fn is_filled(a: Address, heap: &dyn Objects) -> bool {
    match (heap.length(a), heap.fields(a)) {
        (Some(length), _) => length > 0,
        (_, Some((class, fields))) if matches!(class.sort(), "dict" | "set" | "sequence") => {
            !matches!(fields.first(), Some(Some(Value::Address(row))) if heap.length(*row) == Some(0))
        }
        _ => true,
    }
}

/// The name of an object's class without its type arguments and its file, or else the tag.
pub(crate) fn short_name(value: &Value, heap: &dyn Objects) -> &'static str {
    match value {
        Value::Literal(literal) => literal.base().keyword(),
        Value::Address(a) => heap
            .class_name(*a)
            .as_str()
            .trim_start_matches('(')
            .split(['<', '[', ' '])
            .next()
            .unwrap_or_default(),
    }
}

/// The names of an object's fields, each with a space after it.
pub(crate) fn field_names(value: &Value, heap: &dyn Objects) -> String {
    let Value::Address(a) = value else { return String::new() };
    Structure::of(*a, heap)
        .names
        .iter()
        .filter(|name| !name.as_str().starts_with('#'))
        .map(|name| format!("{name} "))
        .collect()
}

/// Equality by parts. Unless it is `exact`, numbers and truth values are equal by their value, as in Python.
pub(crate) fn equal(a: &Value, b: &Value, heap: &dyn Objects, exact: bool) -> Result<bool, Undefined> {
    Comparison { heap, exact }.equal(a, b, 0)
}

/// The order of two numbers or strings, or of two arrays or tuples by their first parts that differ.
pub(crate) fn order(a: &Value, b: &Value, heap: &dyn Objects) -> Result<Option<Ordering>, Undefined> {
    match (a, b) {
        (Value::Literal(Literal::String(a)), Value::Literal(Literal::String(b))) => {
            return Ok(Some(a.cmp(b)));
        }
        (Value::Literal(a), Value::Literal(b))
            if number(a).as_float().and(number(b).as_float()).is_some() =>
        {
            return Ok(numbers::order(&number(a), &number(b)));
        }
        (Value::Address(a), Value::Address(b)) => {
            let (a, b) = (Structure::of(*a, heap), Structure::of(*b, heap));
            if matches!(a.compared_as(), Some("array" | "tuple")) && a.compared_as() == b.compared_as() {
                for (a, b) in a.parts.iter().zip(&b.parts) {
                    if !equal(a, b, heap, false)? {
                        return grow(|| order(a, b, heap));
                    }
                }
                return Ok(Some(a.parts.len().cmp(&b.parts.len())));
            }
        }
        _ => {}
    }
    Err(Undefined::Stuck(Reason::BadOperand(Op::Lt, vec![type_of(a, heap), type_of(b, heap)])))
}

fn number(literal: &Literal) -> Literal {
    if let Literal::Bool(b) = literal { Literal::Int(i64::from(*b)) } else { literal.clone() }
}

struct Comparison<'a> {
    heap: &'a dyn Objects,
    exact: bool,
}

impl Comparison<'_> {
    fn equal(&self, a: &Value, b: &Value, depth: usize) -> Result<bool, Undefined> {
        let (x, y) = match (a, b) {
            (Value::Literal(a), Value::Literal(b)) if !self.exact && number(a).as_float().is_some() => {
                return Ok(numbers::order(&number(a), &number(b)) == Some(Ordering::Equal));
            }
            (Value::Address(x), Value::Address(y)) if self.heap.innermost(*x) != self.heap.innermost(*y) => {
                (*x, *y)
            }
            (Value::Address(_), Value::Address(_)) => return Ok(true),
            _ => return Ok(a == b),
        };
        let (x, y) = (Structure::of(x, self.heap), Structure::of(y, self.heap));
        let is_alike = x.sort != "record" || short_name(a, self.heap) == short_name(b, self.heap);
        if x.compared_as().is_none()
            || x.compared_as() != y.compared_as()
            || x.parts.len() != y.parts.len()
            || !is_alike
        {
            return Ok(false);
        } else if depth > DEEPEST {
            return Err(Undefined::Exhausted(Limit::Depth));
        }
        let same = |a, b| grow(|| self.equal(a, b, depth + 1));
        let ((keys, values), (their_keys, their_values)) = (x.halves(), y.halves());
        if !matches!(x.sort, "dict" | "set") {
            return x.parts.iter().zip(&y.parts).try_fold(true, |all, (a, b)| Ok(all && same(a, b)?));
        }
        'keys: for (index, key) in keys.iter().enumerate() {
            for other in (index..keys.len()).chain(0..index) {
                if same(key, &their_keys[other])?
                    && (values.is_empty() || same(&values[index], &their_values[other])?)
                {
                    continue 'keys;
                }
            }
            return Ok(false);
        }
        Ok(true)
    }
}

fn of(it: impl Hash) -> i64 {
    (FxBuildHasher.hash_one(it) % 1_073_741_789) as i64
}

/// `#hash` of a base value.
pub fn hash_of(literal: &Literal) -> i64 {
    match literal {
        Literal::String(text) => {
            text.bytes().fold(0, |sum, byte| (sum * 131 + i64::from(byte)) % 1_073_741_789)
        }
        other => number(other).as_float().map_or(0, |x| of((x + 0.0).to_bits().swap_bytes())),
    }
}

/// A number below 2³⁰ that equal values share. An address is no part of it, since the engines number them differently.
pub(crate) fn hash(value: &Value, heap: &dyn Objects, depth: usize) -> i64 {
    match value {
        Value::Literal(literal) => hash_of(literal),
        Value::Address(_) if depth > 3 => 0,
        Value::Address(a) => match Structure::of(*a, heap) {
            it if matches!(it.compared_as(), None | Some("array" | "dict" | "set" | "table" | "box")) => 0,
            it => it.parts.iter().fold(1, |sum, part| of((sum, hash(part, heap, depth + 1)))),
        },
    }
}
