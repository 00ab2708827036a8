//! What it is for a run to go wrong under two-phase and rsc.

use kafka_core::Name;
use rustc_hash::FxHashSet;

use super::elaboration::Elaboration;
use super::survey::LARGEST;
use super::types::{Base, Mutability};
use crate::checkers::standard::{Fault, Ruling, Standard, demand};
use crate::machine::{Act, Address, Heap, Sort, Value};
use crate::syntax::tree::{Binary, Expr, ExprKind, Family, Unary};

/// The standard that nothing is coerced, absent or out of bounds, that assertions and casts hold, and that what has been
/// seen as immutable stays so.
pub(crate) struct Safety<'a> {
    tables: &'a Elaboration,
    /// The fields that some reference has seen as immutable, and without a field the arrays.
    frozen: FxHashSet<(Address, Option<Name>)>,
}

impl<'a> Safety<'a> {
    pub fn new(tables: &'a Elaboration) -> Self {
        Self { tables, frozen: FxHashSet::default() }
    }

    fn change(&self, object: &Value, field: Option<Name>) -> Ruling {
        demand(object.address().is_none_or(|it| !self.frozen.contains(&(it, field))), || {
            "changes what has been seen as immutable".into()
        })
    }
}

/// Whether `value` is an instance of `class` or of a subclass.
fn is_instance(value: &Value, class: Name, heap: &Heap<'_>) -> bool {
    let prototype = heap.objects().find_map(|it| match heap.object(it).sort {
        Sort::Class(own, _, prototype) if own.name.name == class => Some(prototype),
        _ => None,
    });
    // An interface has no prototype, and asks for none.
    prototype
        .is_none_or(|prototype| value.address().is_some_and(|it| heap.chain(it).any(|it| it == prototype)))
}

impl<'p> Standard<'p> for Safety<'_> {
    fn judge(&mut self, e: &'p Expr, act: Act<'_>, heap: &Heap<'p>) -> Ruling {
        let numbers = |values: &[&Value]| {
            values
                .iter()
                .try_for_each(|it| demand(matches!(it, Value::Number(_)), || format!("gets {}", heap.a(it))))
        };
        match act {
            Act::Unary(Unary::Minus | Unary::Plus, operand) => numbers(&[operand]),
            Act::Binary(
                Value::String(_),
                Binary::Add,
                Value::String(_) | Value::Number(_) | Value::Bool(_),
            ) => Ok(()),
            Act::Binary(Value::Number(_) | Value::Bool(_), Binary::Add, Value::String(_)) => Ok(()),
            Act::Binary(_, Binary::Div | Binary::Rem, Value::Number(0.0)) => {
                Err(Fault::Wrong("divides by zero".into()))
            }
            Act::Binary(a, op, b) if matches!(Family::of(op), Family::Plus | Family::Arithmetic) => {
                numbers(&[a, b])
            }
            Act::Library(builtin, args) if builtin.name == "assert" => {
                demand(args.first().is_some_and(Value::is_truthy), || "fails".into())
            }
            Act::Library(builtin, args) if builtin.owner == "Math" => numbers(&Vec::from_iter(args)),
            Act::Library(builtin, [Value::Number(n)]) if builtin.name == "Array" => {
                demand(*n >= 0.0, || "has a negative length".into())
            }
            Act::Call { callee: Value::Native(method), this, .. }
                if matches!(method.name, "push" | "pop" | "reverse") =>
            {
                self.change(this, None)
            }
            Act::Call { callee, .. } => {
                demand(heap.is_function(callee), || format!("calls {}", heap.a(callee)))
            }
            Act::Field { object, name, is_write } => {
                let is_present = match (object, heap.array(object)) {
                    (Value::String(_), _) | (_, Some(_)) => true,
                    _ => object.address().is_some_and(|it| heap.find(it, name.name.as_str()).is_some()),
                };
                demand(is_present, || format!("uses a member that {} lacks", heap.a(object)))?;
                if is_write { self.change(object, Some(name.name)) } else { Ok(()) }
            }
            Act::Index { object, key, is_write } => {
                let (Some(array), &Value::Number(at)) = (heap.array(object), key) else {
                    return Err(Fault::Wrong(format!("indexes {} by {}", heap.a(object), heap.a(key))));
                };
                let (elements, is_checked) =
                    (&heap.object(array).elements, !self.tables.unbounded.contains(&e.node()));
                let element = elements.get(at as usize).filter(|_| at >= 0.0 && at.fract() == 0.0);
                demand(!is_checked || element.is_some(), || {
                    format!("uses the index {at} of an array of length {}", elements.len())
                })?;
                if is_write {
                    self.change(object, None)
                } else {
                    demand(!is_checked || !matches!(element, Some(None)), || "reads a hole".into())
                }
            }
            _ => Ok(()),
        }
    }

    fn accept(&mut self, e: &'p Expr, value: &Value, heap: &Heap<'p>) -> Ruling {
        let ([claim], Some(address)) =
            (self.tables.claims.get(&e.node()).map_or(&[][..], |it| it), value.address())
        else {
            return if matches!(value, Value::Number(n) if n.abs() > LARGEST) {
                Err(Fault::Excused)
            } else {
                Ok(())
            };
        };
        self.frozen.extend(claim.stable.iter().map(|&field| (address, Some(field))));
        match (claim.ty.sole(), &*e.kind) {
            (Some(Base::Array(Mutability::Immutable, _)), _) => _ = self.frozen.insert((address, None)),
            (Some(&Base::Named(class, ..)), ExprKind::Assert(..)) => {
                demand(is_instance(value, class, heap), || format!("casts {}", heap.a(value)))?
            }
            _ => {}
        }
        Ok(())
    }
}
