//! Types and constraints as text.

use indexmap::IndexSet;
use kafka_core::grow;
use kafka_core::text::quote;

use super::constraints::{A, Constraint, Lit, Only, Phi, Use};
use super::{Predicate, Solver, Test};
use crate::checkers::inference::{LONGEST_TYPE, Signatures, cycle, variable};
use crate::machine::{Heap, Sort, Value};
use crate::syntax::spell::key;
use crate::syntax::tree::{Expr, Var, operator};

impl Solver<'_, '_> {
    pub(crate) fn signatures(&self) -> Signatures {
        let show =
            |x: Var| Speller { solver: self, open: Vec::new(), cycles: 0, room: LONGEST_TYPE }.ty(A(x.0));
        self.program.globals().into_iter().map(|x| (self.program.name(x).to_string(), show(x))).collect()
    }

    /// Whether `value` belongs to a literal that reaches the type of `e`, if that has a type.
    pub(crate) fn covers(&self, e: &Expr, value: &Value, heap: &Heap) -> Option<bool> {
        let has = |&literal: &Lit| match (literal, value, heap.sort(value)) {
            (Lit::Text(own), Value::String(text), _) => own == &**text,
            (Lit::Bool(own), Value::Bool(b), _) => own == *b,
            (Lit::Arrow(arrow), _, Some(Sort::Closure(function, _))) => {
                self.arrows[arrow].scope == Some(function.body.scope)
            }
            (Lit::Record(record), _, Some(Sort::Literal(e))) => self.records[record].node == Some(e.node()),
            (Lit::Number, Value::Number(_), _)
            | (Lit::String, Value::String(_), _)
            | (Lit::Boolean, Value::Bool(_), _) => true,
            (Lit::Null, Value::Null, _) | (Lit::Void, Value::Undefined, _) => true,
            _ => false,
        };
        Some(self.variables[self.types.get(&e.node())?.0].literals.keys().any(has))
    }

    /// A literal whose parts are written by `part`, and whose effect by `effect`.
    fn spell_literal(
        &self,
        literal: Lit,
        part: &mut dyn FnMut(A) -> String,
        effect: &dyn Fn(Phi) -> String,
    ) -> String {
        match literal {
            Lit::Number => "number".into(),
            Lit::String => "string".into(),
            Lit::Text(text) => quote(text.as_str(), '"'),
            Lit::Boolean => "boolean".into(),
            Lit::Bool(b) => b.to_string(),
            Lit::Null => "null".into(),
            Lit::Void => "void".into(),
            Lit::Arrow(arrow) => {
                let arrow = &self.arrows[arrow];
                let params: Vec<String> = arrow.params.iter().map(|&ty| part(ty)).collect();
                format!("({}) => {}{}", params.join(", "), part(arrow.result), effect(arrow.effect))
            }
            Lit::Record(record) if self.records[record].fields.is_empty() => "{}".into(),
            Lit::Record(record) => {
                let fields = self.records[record]
                    .fields
                    .iter()
                    .map(|(name, &ty)| format!("{}: {}", key(name.as_str()), part(ty)));
                format!("{{ {} }}", fields.collect::<Vec<_>>().join(", "))
            }
        }
    }

    /// A constraint as the thesis writes it.
    pub(super) fn spell(&self, constraint: &Constraint) -> String {
        let (v, phi) = (
            |ty: A| variable(self.program, self.variables[ty.0].span, ty.0),
            |phi: Phi| format!("φ{}", phi.0),
        );
        let l = |literal| self.spell_literal(literal, &mut { v }, &|effect| format!(" with {}", phi(effect)));
        let p = |Predicate { test, holds }| {
            let test = match test {
                Test::Truthy => "truthy".into(),
                Test::Nullish => "nullish".into(),
                Test::Typeof(name) => format!("typeof {name}"),
                Test::Is(c) => format!("=== {}", l(c)),
                Test::Field(name, c) => format!(".{name} === {}", l(c)),
            };
            if holds { test } else { format!("¬({test})") }
        };
        let written = |annotation: usize| self.program.excerpt(self.annotations[annotation].span);
        let u = |by: &Use| match *by {
            Use::Into(to, _) => v(to),
            Use::Call(ref args, effect, result) => {
                format!(
                    "Call(({}) –{}→ {})",
                    args.iter().map(|arg| v(arg.0)).collect::<Vec<_>>().join(", "),
                    phi(effect),
                    v(result)
                )
            }
            Use::Get(name, to) => format!("Get({name}, {})", v(to)),
            Use::Set(name, value) => format!("Set({name}, {})", v(value)),
            Use::Pred(predicate, to) => format!("Pred({}, {})", p(predicate), v(to)),
            Use::Admits(predicate, record, _, to) => {
                format!("Admits({}, {} ≤ {})", p(predicate), l(Lit::Record(record)), v(to))
            }
            Use::Probe => "Probe".into(),
            Use::Only(Only::Numbers) => "Only(number)".into(),
            Use::Only(Only::NumbersOrStrings) => "Only(number, string)".into(),
            Use::Only(Only::Primitives) => "Only(primitives)".into(),
            Use::Left(op, right, sum) => format!("Left({}, {}, {})", operator(op).0, v(right), v(sum)),
            Use::Right(op, left, sum) => format!("Right({}, {}, {})", operator(op).0, l(left), v(sum)),
            Use::Is(annotation) => format!("Is({})", written(annotation)),
            Use::Picks(annotation, record, _) => {
                format!("Picks({} ≤ Is({}))", l(Lit::Record(record)), written(annotation))
            }
        };
        match constraint {
            &Constraint::Holds(literal, ty, _) => format!("{} ≤ {}", l(literal), v(ty)),
            Constraint::Uses(ty, by) => format!("{} ≤ {}", v(*ty), u(by)),
            &Constraint::Assigns(x, effect) => format!("{} ≤ {}", self.program.name(x), phi(effect)),
            &Constraint::Causes(lower, upper) => format!("{} ≤ {}", phi(lower), phi(upper)),
            Constraint::Havocs(effect, havoc) => {
                let mut entries: Vec<_> = havoc
                    .iter()
                    .map(|(&x, &(old, new))| format!("{}: {} ≤ {}", self.program.name(x), v(old), v(new)))
                    .collect();
                entries.sort();
                format!("{} ≤ Havoc({})", phi(*effect), entries.join(", "))
            }
        }
    }
}

struct Speller<'a, 'p, 't> {
    solver: &'a Solver<'p, 't>,
    /// The literals that are being written, each with its name if it has been met again.
    open: Vec<(Lit, Option<String>)>,
    cycles: usize,
    room: usize,
}

impl Speller<'_, '_, '_> {
    /// The union of the literals that reach `ty`, in the order of the source.
    fn ty(&mut self, ty: A) -> String {
        let all = &self.solver.variables[ty.0].literals;
        let mut literals: Vec<Lit> = all
            .keys()
            .copied()
            .filter(|it| it.widened() == *it || !all.contains_key(&it.widened()))
            .collect();
        literals.sort_by_cached_key(|&literal| self.solver.history(literal, ty).0.1);
        let members: IndexSet<String> =
            literals.into_iter().map(|literal| grow(|| self.literal(literal))).collect();
        let bracketed = |it: &String| {
            if members.len() > 1 && it.starts_with(['(', 'μ']) { format!("({it})") } else { it.clone() }
        };
        if members.is_empty() {
            "empty".into()
        } else {
            members.iter().map(bracketed).collect::<Vec<_>>().join(" | ")
        }
    }

    fn literal(&mut self, literal: Lit) -> String {
        if let Some((_, name)) = self.open.iter_mut().find(|it| it.0 == literal) {
            self.cycles += usize::from(name.is_none());
            return name.get_or_insert_with(|| cycle(self.cycles - 1)).clone();
        } else if self.room == 0 {
            return "…".into();
        }
        self.room = self.room.saturating_sub(8);
        self.open.push((literal, None));
        let solver = self.solver;
        let effect = |phi| {
            let names: Vec<_> =
                solver.assigned(phi).into_iter().map(|x| solver.program.name(x).as_str()).collect();
            if names.is_empty() { String::new() } else { format!(" assigns {}", names.join(", ")) }
        };
        let text = solver.spell_literal(literal, &mut |ty| self.ty(ty), &effect);
        match self.open.pop() {
            Some((_, Some(name))) => format!("μ{name}. {text}"),
            _ => text,
        }
    }
}
