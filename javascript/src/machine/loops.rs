//! Loops.

use kafka_core::Span;

use super::properties::index;
use super::{Address, Machine, Result, TYPE_ERROR, Task, Value};
use crate::syntax::tree::{Each, Loop};

impl<'p> Machine<'_, 'p> {
    /// Goes on to the test of a loop, after its `step`. A closure keeps the variables of the turn that made it.
    pub(super) fn turn(&mut self, repeat: &'p Loop, step: bool, span: Span) -> Result {
        let scope = self.heap.scope(self.scope);
        if scope.is_captured && scope.id == repeat.head.scope {
            let (slots, parent) = (scope.slots.clone(), scope.parent);
            self.scope = self.heap.open(repeat.head.scope, &slots, parent);
        }
        let floor = self.tasks.len();
        if let Some(step) = repeat.step.as_ref().filter(|_| step)
            && self.ready(floor, [step], Task::Discard)?
        {
            self.discard();
        }
        if self.ready(floor, &repeat.test, Task::Test(repeat, span))? {
            self.test(repeat, span)
        } else {
            Ok(())
        }
    }

    pub(super) fn test(&mut self, repeat: &'p Loop, span: Span) -> Result {
        self.span = repeat.test.as_ref().map_or(span, |test| test.span);
        let again = repeat.test.is_none() || self.decide();
        self.loop_step(again)?;
        if again {
            self.tasks.push(Task::Turn(repeat, span));
            self.enter(&repeat.body);
        }
        Ok(())
    }

    fn loop_step(&mut self, again: bool) -> Result {
        self.step("E-Loop", |_| if again { "the loop goes on" } else { "the loop ends" }.into())
    }

    /// Starts a `for`-`in` or a `for`-`of`. What it goes through is in an array, after the subject if that is the keys.
    pub(super) fn begin(&mut self, each: &'p Each, subject: Value) -> Result {
        self.span = each.subject.span;
        let string = |text: &str| Value::String(text.into());
        let (list, first) = match &subject {
            _ if each.is_keys => (
                [subject.clone()]
                    .into_iter()
                    .chain(self.keys(&subject).iter().map(|key| string(key)))
                    .collect(),
                1,
            ),
            _ if let Some(array) = self.heap.array(&subject) => return self.next(each, array, 0),
            Value::String(text) => (text.split_inclusive(|_| true).map(string).collect::<Vec<_>>(), 0),
            _ => return self.stuck(TYPE_ERROR, format!("{} is not iterable", self.heap.a(&subject))),
        };
        let list = self.new_array(None, list.into_iter().map(Some).collect())?;
        list.address().map_or(Ok(()), |list| self.next(each, list, first))
    }

    /// The keys that `for`-`in` gives: those of the value, and then those of its prototypes that it does not hide.
    fn keys(&self, value: &Value) -> indexmap::IndexSet<String> {
        let mut keys = indexmap::IndexSet::new();
        if let Value::String(text) = value {
            keys.extend((0..text.encode_utf16().count()).map(|at| at.to_string()));
        }
        for object in value
            .address()
            .into_iter()
            .flat_map(|address| self.heap.chain(address))
            .map(|it| self.heap.object(it))
        {
            keys.extend(
                object.elements.iter().enumerate().filter(|it| it.1.is_some()).map(|it| it.0.to_string()),
            );
            keys.extend(object.enumerable().into_iter().map(|(key, _)| key.to_owned()));
        }
        keys
    }

    /// Takes the turn for the item `at` of the `list`.
    pub(super) fn next(&mut self, each: &'p Each, list: Address, at: usize) -> Result {
        self.span = each.subject.span;
        let items = &self.heap.object(list).elements;
        let subject = items.first().and_then(|it| self.heap.array(it.as_ref()?)).filter(|_| each.is_keys);
        let is_gone = |item: &Option<Value>| match (item, subject) {
            (Some(Value::String(key)), Some(array)) => index(key).is_some_and(|at| {
                self.heap.object(array).elements.get(at as usize).is_none_or(Option::is_none)
            }),
            _ => false,
        };
        let found =
            items.iter().enumerate().skip(at).find(|it| !is_gone(it.1)).map(|(at, item)| (at, item.clone()));
        self.loop_step(found.is_some())?;
        if let Some((at, item)) = found {
            self.tasks.extend([Task::Next(each, list, at + 1), Task::Leave(self.scope)]);
            self.open(each.scope, self.scope);
            self.bind(each.var, item.unwrap_or(Value::Undefined));
            self.enter(&each.body);
        }
        Ok(())
    }
}
