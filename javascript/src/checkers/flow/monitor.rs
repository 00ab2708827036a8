//! What it is for a run to go wrong, by FlowCore's standard.

use rustc_hash::FxHashSet;

use super::predicates;
use crate::checkers::standard::{Ruling, Standard, demand};
use crate::machine::{Act, Heap, Sort, Value};
use crate::syntax::tree::{Binary, Expr, ExprKind, Family, Node, Program, StmtKind, Unary};
use crate::syntax::visit::Part;

/// The standard that each operation gets values of the kinds that it takes.
pub(crate) struct Kinds {
    /// The reads that only test a field.
    probes: FxHashSet<Node>,
}

impl Kinds {
    pub fn new(program: &Program) -> Self {
        let mut probes = FxHashSet::default();
        Part::Block(&program.body).walk(&mut |part, _| match part {
            Part::Expr(e) => probes.extend(predicates::test(e).map(|it| it.0.node())),
            Part::Stmt(statement) if let StmtKind::Switch(subject, cases, _) = &*statement.kind => {
                probes.extend(predicates::switched(subject, cases).map(|_| subject.node()));
            }
            _ => {}
        });
        Self { probes }
    }
}

impl<'p> Standard<'p> for Kinds {
    fn judge(&mut self, e: &'p Expr, act: Act<'_>, heap: &Heap<'p>) -> Ruling {
        let each = |values: &[&Value], takes: fn(&Value) -> bool| {
            values.iter().try_for_each(|it| demand(takes(it), || format!("gets {}", heap.a(it))))
        };
        let is_number: fn(&Value) -> bool = |it| matches!(it, Value::Number(_));
        match act {
            Act::Field { object, name, is_write } => {
                let holds = match (object, heap.sort(object)) {
                    _ if self.probes.contains(&e.node()) => !object.is_nullish(),
                    (Value::String(_), _) => name.name == "length" && !is_write,
                    (&Value::Object(record), Some(Sort::Literal(_))) => {
                        heap.find(record, name.name.as_str()).is_some()
                    }
                    _ => false,
                };
                demand(holds, || {
                    format!(
                        "{} a field that {} lacks",
                        if is_write { "writes" } else { "reads" },
                        heap.a(object)
                    )
                })
            }
            Act::Call { callee, .. } => {
                demand(heap.is_function(callee), || format!("calls {}", heap.a(callee)))
            }
            Act::Library(builtin, args) if builtin.owner == "Math" => each(&Vec::from_iter(args), is_number),
            Act::Unary(Unary::Minus | Unary::Plus | Unary::BitNot, operand) => each(&[operand], is_number),
            Act::Binary(_, Binary::Eq | Binary::Ne, _) => Ok(()),
            Act::Binary(a, op, b) => match (Family::of(op), &*e.kind) {
                (Family::Equality, ExprKind::Binary(left, _, right))
                    if predicates::is_null(left) || predicates::is_null(right) =>
                {
                    Ok(())
                }
                (Family::Equality, _) => each(&[a, b], |it| it.primitive_type().is_some()),
                (Family::Plus | Family::Order, _) => {
                    each(&[a, b], |it| matches!(it, Value::Number(_) | Value::String(_)))?;
                    demand(op == Binary::Add || is_number(a) == is_number(b), || {
                        "compares a number with a string".into()
                    })
                }
                _ => each(&[a, b], is_number),
            },
            _ => Ok(()),
        }
    }
}
