//! Reading and writing properties, of objects and of the primitive values that they box.

use super::heap::Object;
use super::jumps::MESSAGE;
use super::{Address, Halt, Heap, Key, Machine, Result, Sort, TYPE_ERROR, Value};
use crate::syntax::library::{self, Builtin};
use crate::syntax::tree::{Form, PROTO};

/// The array index that `key` spells. Such keys come first in an object.
pub(super) fn index(key: &str) -> Option<u32> {
    key.parse().ok().filter(|&n: &u32| n < u32::MAX && n.to_string() == key)
}

impl Object<'_> {
    /// Its properties that `for`-`in` and `console.log` show, in their order.
    pub(super) fn enumerable(&self) -> Vec<(&str, &Value)> {
        let is_hidden = |key: &str| match self.sort {
            Sort::Closure(function, _) => function.form == Form::Plain && key == "prototype",
            Sort::Shared(_) => key == "constructor",
            Sort::Error { .. } => key == &*MESSAGE,
            sort => matches!(sort, Sort::Prototype),
        };
        let mut all: Vec<_> = self
            .properties
            .iter()
            .map(|(key, value)| (&**key, value))
            .filter(|it| !is_hidden(it.0))
            .collect();
        all.sort_by_cached_key(|(key, _)| index(key).unwrap_or(u32::MAX));
        all
    }
}

impl Heap<'_> {
    /// Whether `value` inherits nothing from the library.
    pub(super) fn is_bare(&self, value: &Value) -> bool {
        value.address().is_some_and(|address| self.chain(address).any(|it| self.object(it).is_bare))
    }

    /// The library interface that `value` inherits from.
    pub fn interface(&self, value: &Value) -> &'static str {
        match (value, self.sort(value)) {
            (Value::Bool(_), _) => "Boolean",
            (Value::Number(_), _) => "Number",
            (Value::String(_), _) => "String",
            (Value::Native(_), _) | (_, Some(Sort::Closure(..) | Sort::Class(..))) => "Function",
            (_, Some(Sort::Array(_))) => "Array",
            (_, Some(Sort::Error { .. })) => "Error",
            _ => "Object",
        }
    }

    pub fn is_function(&self, value: &Value) -> bool {
        self.interface(value) == "Function"
    }

    /// "a number", "an object" or "undefined".
    pub fn a(&self, value: &Value) -> String {
        match (value, self.sort(value)) {
            (Value::Undefined, _) => "undefined".into(),
            (Value::Null, _) => "null".into(),
            (_, Some(Sort::Instance(class))) => format!("an instance of {class}"),
            _ => match self.interface(value).to_lowercase() {
                word if word.starts_with(['a', 'e', 'o']) => format!("an {word}"),
                word => format!("a {word}"),
            },
        }
    }

    /// The name and the number of parameters of a function.
    #[inline]
    pub fn function_property(&self, value: &Value, key: &str) -> Option<Value> {
        let (name, length) = match (value, self.sort(value)) {
            (Value::Native(builtin), _) if key == "name" => (builtin.name, 0),
            (_, Some(Sort::Closure(function, _))) => (function.name.as_str(), function.params.len()),
            (_, Some(Sort::Class(class, ..))) => {
                (class.name.name.as_str(), class.constructor.as_ref().map_or(0, |c| c.params.len()))
            }
            _ => return None,
        };
        match key {
            "name" => Some(Value::String(name.into())),
            "length" => Some(Value::Number(length as f64)),
            _ => None,
        }
    }
}

impl Machine<'_, '_> {
    /// Whether the code that is running is in strict mode.
    pub(super) fn is_strict(&self) -> bool {
        let mut chain = std::iter::successors(Some(self.heap.scope(self.scope)), |scope| {
            scope.parent.map(|parent| self.heap.scope(parent))
        });
        chain.any(|scope| self.program.strict.contains(&scope.id))
    }

    /// The property that `value` has without its prototypes.
    pub(super) fn own(&self, value: &Value, key: &str) -> Result<Option<Value>> {
        Ok(match value {
            Value::String(text) if key == "length" => Some(Value::Number(text.encode_utf16().count() as f64)),
            Value::String(text) => match index(key).and_then(|at| text.encode_utf16().nth(at as usize)) {
                Some(unit) => Some(self.string_of_units(&[unit])?),
                None => None,
            },
            _ if let Some(elements) =
                self.heap.array(value).map(|array| &self.heap.object(array).elements)
                && (key == "length" || index(key).is_some()) =>
            {
                index(key).map_or(Some(Value::Number(elements.len() as f64)), |at| {
                    elements.get(at as usize).cloned().flatten()
                })
            }
            Value::Native(_) if key == "length" => {
                return self.unsupported("the lengths of library functions");
            }
            _ => self
                .heap
                .function_property(value, key)
                .or_else(|| self.heap.object(value.address()?).properties.get(key).cloned()),
        })
    }

    #[inline]
    pub fn get(&mut self, value: &Value, key: &str) -> Result<Value> {
        match value
            .address()
            .and_then(|address| Some((self.heap.object(address).sort, self.heap.find(address, key)?)))
        {
            Some((Sort::Error { is_made: false, .. }, _)) if key == &*MESSAGE => {
                self.unsupported("the messages of JavaScript's own errors")
            }
            Some((_, found)) => Ok(found.clone()),
            None => self.built_in(value, key),
        }
    }

    /// A property that the program has not set.
    fn built_in(&mut self, value: &Value, key: &str) -> Result<Value> {
        if value.is_nullish() {
            return self.stuck(TYPE_ERROR, format!("cannot read `{key}` of {}", self.heap.a(value)));
        }
        Ok(match (self.own(value, key)?, value.address().zip(self.heap.sort(value)), key) {
            (Some(found), ..) => found,
            (_, Some((address, Sort::Closure(function, _))), "prototype") if function.form == Form::Plain => {
                let shared = self.heap.allocate(Sort::Shared(function), None, function.span);
                self.heap.define(shared, &Key::Written("constructor"), value.clone());
                self.heap.define(address, &Key::Written("prototype"), Value::Object(shared));
                Value::Object(shared)
            }
            (_, Some((_, Sort::Error { name, .. })), "name") => Value::String(name.into()),
            _ if self.heap.is_bare(value) => Value::Undefined,
            _ if let Some(method) = Builtin::untyped_method(self.heap.interface(value), key) => {
                Value::Native(method)
            }
            _ if library::is_unmodelled(self.heap.interface(value), key) => return Err(self.unmodelled(key)),
            _ => Builtin::method(self.heap.interface(value), key).map_or(Value::Undefined, Value::Native),
        })
    }

    /// The object that `value` is as a prototype. JavaScript ignores one that is no object.
    pub(super) fn as_prototype(&self, value: &Value) -> Result<Option<Address>> {
        match value.primitive_type().is_some() || self.heap.interface(value) == "Object" {
            true => Ok(value.address()),
            false => self.unsupported("arrays, functions and errors as prototypes"),
        }
    }

    #[inline]
    pub fn set(&mut self, target: &Value, key: &Key, value: Value) -> Result {
        match (target, self.heap.sort(target)) {
            (Value::Undefined | Value::Null, _) => {}
            (Value::Native(_), _) => return self.unsupported("changes to library functions"),
            _ if &**key == PROTO => return Err(self.unmodelled(key)),
            (&Value::Object(array), Some(Sort::Array(_))) if &**key == "length" => {
                let length = self.number(&value)?;
                return self.resize(array, length);
            }
            (&Value::Object(array), Some(Sort::Array(_))) if let Some(at) = index(key) => {
                self.resize(array, (self.heap.object(array).elements.len() as f64).max(f64::from(at) + 1.0))?;
                self.heap.object_mut(array).elements[at as usize] = Some(value);
                return Ok(());
            }
            (&Value::Object(address), _) if self.heap.function_property(target, key).is_none() => {
                self.heap.define(address, key, value);
                return Ok(());
            }
            _ if !self.is_strict() => return Ok(()),
            _ => {}
        }
        self.stuck(TYPE_ERROR, format!("cannot set `{}` of {}", &**key, self.heap.a(target)))
    }

    fn unmodelled(&self, key: &str) -> Halt {
        Halt::Unsupported(library::refusal(key, self.span))
    }
}
