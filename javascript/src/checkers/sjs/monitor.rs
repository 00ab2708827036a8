//! What it is for a run to go wrong, by SJS's standard.

use kafka_core::Name;
use kafka_core::text::count;
use rustc_hash::{FxHashMap, FxHashSet};

use super::constraints::Head;
use super::library::{self, Signature, Slot};
use super::survey::Survey;
use crate::checkers::standard::{Fault, Ruling, Standard, demand};
use crate::machine::{Act, Address, Heap, Sort, Value};
use crate::syntax::tree::{Binary, Expr, ExprKind, Family, Function, Program, ScopeId, Unary};

/// The standard that every object keeps to its layout.
pub(crate) struct Layouts<'p> {
    program: &'p Program,
    survey: Survey,
    /// Whether a run is excused for a null prototype, and for a constructor whose block has not finished.
    excuses_prototypes: bool,
    /// The closure whose block is running, for each constructor; and the closures whose blocks have finished.
    filling: FxHashMap<ScopeId, Address>,
    filled: FxHashSet<Address>,
}

/// Excuses a run in which one of the `values` is null or undefined.
fn present<'v>(values: impl IntoIterator<Item = &'v Value>) -> Ruling {
    if values.into_iter().any(Value::is_nullish) { Err(Fault::Excused) } else { Ok(()) }
}

impl<'p> Layouts<'p> {
    pub fn new(program: &'p Program, excuses_prototypes: bool) -> Self {
        Self {
            program,
            survey: Survey::of(program),
            excuses_prototypes,
            filling: Default::default(),
            filled: Default::default(),
        }
    }

    /// The kinds that `value` can have. `{}` has two.
    fn has(&self, heap: &Heap, value: &Value, head: Head) -> bool {
        match (value, heap.sort(value)) {
            (Value::Number(_), _) => head == Head::Number,
            (Value::String(_), _) => head == Head::String,
            (Value::Bool(_), _) => head == Head::Boolean,
            (_, Some(Sort::Array(_))) => head == Head::Array,
            (_, Some(Sort::Literal(e))) if let ExprKind::Object(properties) = &*e.kind => {
                matches!(head, Head::Map | Head::Object)
                    && properties.iter().all(|it| self.program.is_quoted(it.0) == (head == Head::Map))
            }
            (_, sort) => head == Head::Object && matches!(sort, Some(Sort::Made(_) | Sort::Shared(_))),
        }
    }

    /// Each of the `values` has one of these kinds.
    fn expect<'v>(
        &self,
        heap: &Heap,
        values: impl IntoIterator<Item = &'v Value> + Clone,
        heads: &[Head],
    ) -> Ruling {
        present(values.clone())?;
        values.into_iter().try_for_each(|it| {
            demand(heads.iter().any(|&head| self.has(heap, it, head)), || format!("gets {}", heap.a(it)))
        })
    }

    fn is_in_layout(&self, heap: &Heap, object: Address, name: Name) -> bool {
        let constructor = |function: &Function| self.survey.constructors.get(&function.body.scope);
        match heap.object(object).sort {
            Sort::Made(function) => constructor(function).is_some_and(|it| it.slots.contains(&name)),
            Sort::Shared(function) => constructor(function).is_some_and(|it| it.shared.contains(&name)),
            _ => heap.object(object).properties.get(name.as_str()).is_some(),
        }
    }

    fn member(&self, heap: &Heap, receiver: &Value, name: &str) -> Option<Signature> {
        let head = [Head::Number, Head::String, Head::Array]
            .into_iter()
            .find(|&head| self.has(heap, receiver, head))?;
        library::member(head, name)
    }

    /// Excuses a use of a constructor whose block has not finished.
    fn finished(&self, constructor: &Value, function: &Function) -> Ruling {
        let has_block =
            self.survey.constructors.get(&function.body.scope).is_some_and(|it| it.last.is_some());
        let is_early = has_block && constructor.address().is_some_and(|it| !self.filled.contains(&it));
        if is_early && self.excuses_prototypes { Err(Fault::Excused) } else { Ok(()) }
    }

    fn field(&mut self, e: &Expr, heap: &Heap<'p>, object: &Value, name: Name, is_write: bool) -> Ruling {
        present([object])?;
        let holds = match (object.address(), heap.sort(object)) {
            (Some(closure), Some(Sort::Closure(function, _))) if name == "prototype" => {
                let is_in_block = self.survey.blocks.contains_key(&e.node());
                match is_in_block {
                    true => _ = self.filling.insert(function.body.scope, closure),
                    false => self.finished(object, function)?,
                }
                self.survey.constructors.contains_key(&function.body.scope) && (is_in_block || !is_write)
            }
            (Some(address), _) if self.has(heap, object, Head::Object) => heap
                .chain(address)
                .take(if is_write { 1 } else { usize::MAX })
                .any(|it| self.is_in_layout(heap, it, name)),
            _ => !is_write && self.member(heap, object, name.as_str()).is_some(),
        };
        let what = if is_write {
            "writes a field that is not in the own layout of"
        } else {
            "reads a field that is in no layout of"
        };
        demand(holds, || format!("{what} {}", heap.a(object)))
    }

    fn arguments(&self, heap: &Heap, signature: Option<Signature>, args: &[Value]) -> Ruling {
        let Some(params) = signature.map(|it| it.params_for(args.len())) else { return Ok(()) };
        arity(params.len(), args)?;
        let fits = |(arg, param): (&Value, Slot)| {
            if let Slot::Is(base) = param { self.expect(heap, [arg], &[base.head()]) } else { Ok(()) }
        };
        args.iter().zip(params).try_for_each(fits)
    }

    fn call(&self, heap: &Heap, callee: &Value, this: Option<&Value>, args: &[Value]) -> Ruling {
        present([callee])?;
        match (callee, heap.sort(callee), this) {
            (Value::Native(builtin), _, Some(this)) => {
                self.arguments(heap, self.member(heap, this, builtin.name), args)
            }
            (_, Some(Sort::Closure(function, _)), _) => {
                let is_constructor = self.survey.constructors.contains_key(&function.body.scope);
                demand(is_constructor || this.is_some(), || {
                    "uses `new` on a function that is no constructor".into()
                })?;
                demand(!is_constructor || this.is_none(), || "calls a constructor without `new`".into())?;
                let is_method = self.survey.methods.contains(&function.body.scope);
                demand(!(is_method && this.is_some_and(Value::is_nullish)), || {
                    "calls a method without a receiver".into()
                })?;
                arity(function.params.len(), args).and_then(|()| self.finished(callee, function))
            }
            _ => Err(Fault::Wrong(format!("calls {}", heap.a(callee)))),
        }
    }

    fn binary(&self, heap: &Heap, a: &Value, op: Binary, b: &Value) -> Ruling {
        match Family::of(op) {
            Family::Plus => self.expect(heap, [a, b], &[Head::Number, Head::String]),
            Family::Inspection => {
                self.expect(heap, [a], &[Head::String]).and_then(|()| self.expect(heap, [b], &[Head::Map]))
            }
            Family::Equality if a.is_nullish() || b.is_nullish() => Ok(()),
            Family::Equality => demand(a.primitive_type() == b.primitive_type(), || {
                format!("compares {} with {}", heap.a(a), heap.a(b))
            }),
            _ => self.expect(heap, [a, b], &[Head::Number]),
        }
    }
}

fn arity(params: usize, args: &[Value]) -> Ruling {
    demand(params == args.len(), || {
        format!("passes {} for {}", count(args.len(), "argument"), count(params, "parameter"))
    })
}

impl<'p> Standard<'p> for Layouts<'p> {
    fn judge(&mut self, e: &'p Expr, act: Act<'_>, heap: &Heap<'p>) -> Ruling {
        match act {
            Act::Field { object, name, is_write } => self.field(e, heap, object, name.name, is_write),
            Act::Index { object, key, is_write } => {
                present([object, key])?;
                let heads = [Head::Map, Head::Array, Head::String];
                self.expect(heap, [object], &heads[..3 - usize::from(is_write)])?;
                self.expect(
                    heap,
                    [key],
                    &[if self.has(heap, object, Head::Map) { Head::String } else { Head::Number }],
                )
            }
            Act::Call { callee, this, args } => self.call(heap, callee, Some(this), args),
            Act::New { callee, args } => self.call(heap, callee, None, args),
            Act::Library(builtin, [length]) if builtin.name == "Array" => {
                self.expect(heap, [length], &[Head::Number])
            }
            Act::Library(builtin, args) => self.arguments(heap, library::function(builtin), args),
            Act::Inherit(parent) if parent.is_nullish() && !self.excuses_prototypes => Ok(()),
            Act::Inherit(parent) => self.expect(heap, [parent], &[Head::Object]),
            Act::Visit(map) => self.expect(heap, [map], &[Head::Map]),
            Act::Unary(Unary::Minus | Unary::Plus | Unary::BitNot, operand) => {
                self.expect(heap, [operand], &[Head::Number])
            }
            Act::Binary(a, op, b) => self.binary(heap, a, op, b),
            Act::Choose(Binary::And, left) => self.expect(heap, [left], &[Head::Boolean]),
            Act::Unary(..) | Act::Choose(..) => Ok(()),
        }
    }

    fn accept(&mut self, e: &'p Expr, value: &Value, _: &Heap<'p>) -> Ruling {
        let Some(scope) = self.survey.blocks.get(&e.node()) else { return Ok(()) };
        if self.survey.constructors[scope].last == Some(e.node()) {
            self.filled.extend(self.filling.get(scope));
        }
        let is_replacement =
            matches!(&*e.kind, ExprKind::Assign(place, _) if super::survey::prototype_of(place).is_some());
        if is_replacement && self.excuses_prototypes { present([value]) } else { Ok(()) }
    }
}
