//! The party at fault for a failure in a wrapper, as code that the user can find.
//!
//! [`Blame`](kafka_core::Blame) names a side of a cast. On that side, the value came from a function that returned it or a
//! call that passed it. If that code kept to a type of its own, the fault is with whoever passed the object off as having
//! the other type.

use kafka_core::{Address, Blame, Heap, Method, Objects, Origin, PathStep, Span, Type, Value, a, brief};
use kafka_sources::generated::{accessed, function_name, is_call, without_numbers};

use super::Follower;

/// The code that gave a value to a cast.
#[derive(Clone, Copy)]
enum Supplier {
    /// The code around the cast at this place.
    Operand(Span),
    /// The call at this place, as an argument of this object.
    Caller(Span, Address, PathStep),
    /// This object, as the result of a method.
    Callee(Address, PathStep),
}

/// A supplier, and the wrapper of what it supplied, where that was an object and not the offending value itself.
#[derive(Clone, Copy)]
pub(super) struct Fault(Supplier, Option<Address>);

/// The party at fault, in words.
#[derive(Clone, Debug)]
pub(crate) struct Culprit {
    /// "the untyped function at line 8".
    pub who: String,
    pub span: Span,
    /// "it returned "1"".
    pub deed: String,
    /// Why that was wrong, unless it simply broke the promise.
    pub although: Option<String>,
}

impl Follower<'_> {
    /// Who answers for the value that a cast of this `origin` meets now, at `span`.
    pub(super) fn fault(&self, heap: &Heap, origin: Origin, span: Span) -> Fault {
        let (Origin::Guard(at), Some((wrapper, ..))) = (origin, self.calls.top().callee) else {
            return Fault(Supplier::Operand(span), None);
        };
        let is_typed = |&layer: &Address| {
            let method = heap.get(layer).and_then(|object| object.class.method(at.method, at.arity));
            method.is_some_and(|m: &Method| {
                at.argument.map_or(m.signature.result(), |i| m.signature.params()[i]) != Type::Any
            })
        };
        let innermost = |layer| heap.get(layer).map_or(layer, |object| object.innermost);
        let passed_off = |wrapper| self.suppliers.get(&wrapper).map(|it| Fault(it.0, it.1.or(Some(wrapper))));
        if at.argument.is_some() {
            let callers = self.calls.iter().map_while(|call| call.callee.map(|callee| callee.0));
            let mut layers =
                callers.take_while(|&it| it != innermost(it) && innermost(it) == innermost(wrapper));
            layers
                .find(is_typed)
                .and_then(passed_off)
                .unwrap_or(Fault(Supplier::Caller(span, wrapper, at), None))
        } else {
            let mut layers = std::iter::successors(Some(wrapper), |&outer| heap.get(outer)?.wraps).skip(1);
            (layers.find(is_typed).and(passed_off(wrapper)))
                .unwrap_or(Fault(Supplier::Callee(innermost(wrapper), at), None))
        }
    }

    /// The words for the place `at` in the type of `object`.
    pub(super) fn position(&self, heap: &Heap, object: Address, at: PathStep) -> String {
        let is_array = self.document.language().is_some() && heap.length(object).is_some();
        match (at.method.as_str(), at.argument) {
            ("get" | "set", Some(0)) if is_array => "the index".to_owned(),
            ("get" | "set", _) if is_array => "an element".to_owned(),
            _ => at.explain(self.document.words()),
        }
    }

    /// The `fault` in words, where `value` has failed to be a `wanted`.
    pub(super) fn culprit(
        &self,
        heap: &Heap,
        blame: &Blame,
        fault: Fault,
        value: &str,
        wanted: Type,
    ) -> Option<Culprit> {
        let (words, failed) = (self.document.words(), *blame.crossing.path.last()?);
        let place = self.position(heap, self.calls.top().callee?.0, failed);
        let untyped = if blame.charges_untyped() == Some(true) { "untyped " } else { "" };
        let (party, span, deed) = match fault.0 {
            Supplier::Operand(span) => ("code".to_owned(), span, format!("it gave {value}")),
            Supplier::Caller(span, object, at) => {
                let deed = match accessed(at.method) {
                    Some(field) => format!("it stored {value} in the field {field}"),
                    None => format!("it passed {value} as {}", self.position(heap, object, at)),
                };
                ("code".to_owned(), span, deed)
            }
            Supplier::Callee(object, at) => {
                let object = heap.get(object)?;
                let declared =
                    object.class.method(at.method, at.arity).map_or(Span::NONE, |method| method.span);
                let returned = format!("it returned {value}");
                match (accessed(at.method), function_name(object.born)) {
                    (Some(field), _) => {
                        ("object made".to_owned(), object.created, format!("its field {field} holds {value}"))
                    }
                    (_, Some(name)) => (format!("function {name}"), declared.or(object.created), returned),
                    _ if is_call(at.method) => ("function".to_owned(), declared.or(object.created), returned),
                    _ if declared == Span::NONE => {
                        ("object made".to_owned(), object.created, format!("it holds {value}"))
                    }
                    _ => (format!("method {}", words.member(at.method)), declared, returned),
                }
            }
        };
        let who = format!("the {untyped}{party} at {}", self.document.line(span)?);
        let Some(wrapper) = fault.1 else { return Some(Culprit { who, span, deed, although: None }) };
        let (object, target) =
            (brief(&Value::Address(wrapper), heap, words), heap.get(wrapper)?.class.generated?.target);
        let deed = format!("it passed off {object} as {}", without_numbers(&a(target, words)));
        let although = match failed.argument {
            Some(_) => format!("{place} must be {}", without_numbers(&a(wanted, words))),
            None => format!("{place} is {value}"),
        };
        Some(Culprit { who, span, deed, although: Some(although) })
    }
}
