//! Reading and writing properties, of objects and of the primitive values that they box.

use super::{Halt, Heap, Machine, Result, Sort, TYPE_ERROR, Value};
use crate::syntax::library::{self, Builtin};

/// The array index that `key` spells. Such keys come first in an object.
pub(super) fn index(key: &str) -> Option<u32> {
    key.parse().ok().filter(|&n: &u32| n < u32::MAX && n.to_string() == key)
}

impl Heap<'_> {
    /// The library interface that `value` inherits from.
    pub fn interface(&self, value: &Value) -> &'static str {
        match (value, self.sort(value)) {
            (Value::Bool(_), _) => "Boolean",
            (Value::Number(_), _) => "Number",
            (Value::String(_), _) => "String",
            (Value::Native(_), _) | (_, Some(Sort::Closure(..) | Sort::Class(..))) => "Function",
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
            _ if self.interface(value) == "Object" => "an object".into(),
            _ => format!("a {}", self.interface(value).to_lowercase()),
        }
    }

    /// The name and the number of parameters of a function.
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
            Value::Native(_) if key == "length" => {
                return self.unsupported("the lengths of library functions");
            }
            _ => self
                .heap
                .function_property(value, key)
                .or_else(|| self.heap.object(value.address()?).properties.get(key).cloned()),
        })
    }

    pub fn get(&self, value: &Value, key: &str) -> Result<Value> {
        if value.is_nullish() {
            return self.stuck(TYPE_ERROR, format!("cannot read `{key}` of {}", self.heap.a(value)));
        }
        let inherited = || self.heap.find(value.address()?, key).cloned();
        match (self.own(value, key)?.or_else(inherited), self.heap.interface(value)) {
            (Some(found), _) => Ok(found),
            (None, owner) if library::is_unmodelled(owner, key) => Err(self.unmodelled(key)),
            (None, owner) => Ok(Builtin::method(owner, key).map_or(Value::Undefined, Value::Native)),
        }
    }

    pub fn set(&mut self, target: &Value, key: &str, value: Value) -> Result {
        let fixed = self.heap.function_property(target, key).is_some();
        match target {
            Value::Undefined | Value::Null => {}
            Value::Native(_) => return self.unsupported("changes to library functions"),
            _ if key == "__proto__" => return Err(self.unmodelled(key)),
            Value::Object(address) if !fixed => {
                self.heap.define(*address, key, value);
                return Ok(());
            }
            _ if !self.is_strict() => return Ok(()),
            _ => {}
        }
        self.stuck(TYPE_ERROR, format!("cannot set `{key}` of {}", self.heap.a(target)))
    }

    fn unmodelled(&self, key: &str) -> Halt {
        Halt::Unsupported(library::refusal(key, self.span))
    }
}
