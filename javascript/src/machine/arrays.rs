//! Arrays and their methods.

use std::rc::Rc;

use kafka_core::grow;

use super::builtins::{bounds, integer};
use super::heap::SLOT_BYTES;
use super::operators::identical;
use super::{Address, Heap, Machine, RANGE_ERROR, Result, Sort, TYPE_ERROR, Value};
use crate::syntax::tree::Expr;

impl Heap<'_> {
    #[inline]
    pub fn array(&self, value: &Value) -> Option<Address> {
        value.address().filter(|&address| matches!(self.object(address).sort, Sort::Array(_)))
    }

    /// The place of the element `key` of `object`, if that is an array that is long enough.
    #[inline]
    pub(super) fn element(&mut self, object: &Value, key: &Value) -> Option<&mut Option<Value>> {
        let &Value::Number(n) = key else { return None };
        self.object_mut(object.address()?).elements.get_mut(n as usize).filter(|_| n as usize as f64 == n)
    }
}

impl<'p> Machine<'_, 'p> {
    pub(super) fn new_array(
        &mut self,
        literal: Option<&'p Expr>,
        elements: Vec<Option<Value>>,
    ) -> Result<Value> {
        self.charge(size_of_val(&elements[..]))?;
        let array = self.heap.allocate(Sort::Array(literal), None, self.span);
        self.heap.object_mut(array).elements = elements;
        Ok(Value::Object(array))
    }

    /// `Array(..)`, for which one number is a length.
    pub(super) fn construct_array(&mut self, args: &[Value]) -> Result<Value> {
        let &[Value::Number(length)] = args else {
            return self.new_array(None, args.iter().cloned().map(Some).collect());
        };
        let array = self.new_array(None, Vec::new())?;
        array.address().map_or(Ok(()), |address| self.resize(address, length)).map(|()| array)
    }

    pub(super) fn resize(&mut self, array: Address, length: f64) -> Result {
        if f64::from(length as u32) != length {
            return self.stuck(RANGE_ERROR, "the length of an array is a whole number from 0".into());
        }
        let more = (length as usize).saturating_sub(self.heap.object(array).elements.len());
        self.charge(more.saturating_mul(SLOT_BYTES))?;
        self.heap.object_mut(array).elements.resize(length as usize, None);
        Ok(())
    }

    pub(super) fn array_method(&mut self, name: &str, array: Address, args: &[Value]) -> Result<Value> {
        let (first, given) = (args.first().unwrap_or(&Value::Undefined), args.iter().cloned().map(Some));
        self.charge(args.len() * SLOT_BYTES)?;
        let elements = &mut self.heap.object_mut(array).elements;
        Ok(match name {
            "push" | "unshift" => {
                let at = if name == "push" { elements.len() } else { 0 };
                elements.splice(at..at, given);
                Value::Number(elements.len() as f64)
            }
            "pop" => elements.pop().flatten().unwrap_or(Value::Undefined),
            "shift" => elements.drain(..elements.len().min(1)).flatten().next().unwrap_or(Value::Undefined),
            "reverse" => {
                elements.reverse();
                Value::Object(array)
            }
            "concat" => {
                let mut all = elements.clone();
                for arg in args {
                    let one = [Some(arg.clone())];
                    all.extend_from_slice(
                        self.heap.array(arg).map_or(&one, |more| &self.heap.object(more).elements),
                    );
                    self.charge(size_of_val(&all[..]))?;
                }
                self.new_array(None, all)?
            }
            "slice" => {
                let length = elements.len();
                let [start, end] = bounds(self.numbers(args)?, length, true);
                self.new_array(
                    None,
                    self.heap.object(array).elements.get(start..end).unwrap_or_default().to_vec(),
                )?
            }
            "fill" => {
                let length = elements.len();
                let [start, end] = bounds(self.numbers(args.get(1..).unwrap_or_default())?, length, true);
                self.heap
                    .object_mut(array)
                    .elements
                    .iter_mut()
                    .take(end)
                    .skip(start)
                    .for_each(|it| *it = Some(first.clone()));
                Value::Object(array)
            }
            "filter" | "map" | "reduce" => self.with_callback(name, array, first, args.get(1))?,
            "join" if !matches!(first, Value::Undefined) => {
                let separator = self.text(first)?;
                Value::String(self.join(array, &separator)?)
            }
            "join" | "toString" => Value::String(self.join(array, ",")?),
            _ => {
                let length = elements.len();
                let from = args.get(1).map(|from| self.number(from).map(integer)).transpose()?;
                let is_nan = |value: &Value| matches!(value, Value::Number(n) if n.is_nan());
                let is_found = |own: &Option<Value>| match (name, own.as_ref()) {
                    ("indexOf", own) => own.is_some_and(|own| identical(own, first)),
                    (_, own) => {
                        identical(own.unwrap_or(&Value::Undefined), first)
                            || own.is_some_and(is_nan) && is_nan(first)
                    }
                };
                let mut rest = self
                    .heap
                    .object(array)
                    .elements
                    .iter()
                    .enumerate()
                    .skip(bounds([from, None], length, true)[0]);
                let found = rest.find(|(_, own)| is_found(own)).map(|it| it.0 as f64);
                if name == "indexOf" {
                    Value::Number(found.unwrap_or(-1.0))
                } else {
                    Value::Bool(found.is_some())
                }
            }
        })
    }

    /// `filter`, `map` or `reduce`, which skip holes. The `second` argument is `this`, or the first value of `reduce`.
    fn with_callback(
        &mut self,
        name: &str,
        array: Address,
        callback: &Value,
        second: Option<&Value>,
    ) -> Result<Value> {
        if !self.heap.is_function(callback) {
            return self
                .stuck(TYPE_ERROR, format!("the callback is {}, not a function", self.heap.a(callback)));
        }
        let length = self.heap.object(array).elements.len();
        let (mut total, this) = if name == "reduce" { (second.cloned(), None) } else { (None, second) };
        let mut kept = vec![None; if name == "map" { length } else { 0 }];
        for at in 0..length {
            let Some(Some(element)) = self.heap.object(array).elements.get(at).cloned() else { continue };
            if name == "reduce" && total.is_none() {
                total = Some(element);
                continue;
            }
            let args = total.take().into_iter().chain([
                element.clone(),
                Value::Number(at as f64),
                Value::Object(array),
            ]);
            let result = self.call_now(callback, this.unwrap_or(&Value::Undefined), args.collect())?;
            match name {
                "filter" => kept.extend(result.is_truthy().then_some(Some(element))),
                "map" => kept[at] = Some(result),
                _ => total = Some(result),
            }
        }
        match total {
            Some(total) => Ok(total),
            None if name == "reduce" => {
                self.stuck(TYPE_ERROR, "`reduce` has no elements and no first value".into())
            }
            None => self.new_array(None, kept),
        }
    }

    /// The elements as text. An array that is met inside itself has none.
    pub(super) fn join(&mut self, array: Address, separator: &str) -> Result<Rc<str>> {
        if !self.joining.insert(array) {
            return Ok("".into());
        }
        let mut text = String::new();
        let joined = (0..self.heap.object(array).elements.len()).try_for_each(|at| {
            let element =
                self.heap.object(array).elements.get(at).cloned().flatten().filter(|it| !it.is_nullish());
            let part = element.map(|element| grow(|| self.text(&element))).transpose()?;
            text.extend([if at > 0 { separator } else { "" }, part.as_deref().unwrap_or_default()]);
            self.check_string(text.len())
        });
        self.joining.remove(&array);
        joined.and_then(|()| self.reserve(text.len())).map(|()| text.into())
    }
}
