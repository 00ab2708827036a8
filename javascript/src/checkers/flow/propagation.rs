//! Propagation: each literal of a variable meets each of its uses once.

use std::collections::VecDeque;

use indexmap::{IndexMap, IndexSet};
use kafka_core::Span;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::annotations::Annotation;
use super::constraints::Constraint::{self, Assigns, Causes, Havocs, Holds, Uses};
use super::constraints::{A, Arrow, Cause, Havoc, Lit, Only, Phi, Record, Use};
use super::{Predicate, Rules, Test};
use crate::checkers::inference::{MOST_CONSTRAINTS, Move, Tracer};
use crate::syntax::tree::{Binary, Node, Program, Var};

pub(super) struct Variable {
    pub span: Span,
    /// Each with the constraint that first brought it.
    pub literals: IndexMap<Lit, (Cause, Span), FxBuildHasher>,
    uses: Vec<(Use, Span)>,
}

#[derive(Default)]
pub(super) struct Effects {
    pub assigned: IndexSet<Var, FxBuildHasher>,
    above: Vec<Phi>,
    havocs: Vec<(Havoc, Span)>,
}

/// A literal of a variable, at a use that cannot take it.
pub(super) struct Flaw(pub Lit, pub A, pub Use, pub Span);

pub(crate) struct Solver<'p, 't> {
    pub(super) program: &'p Program,
    pub(super) rules: Rules,
    pub(super) variables: Vec<Variable>,
    pub(super) effects: Vec<Effects>,
    pub(super) arrows: Vec<Arrow>,
    pub(super) records: Vec<Record>,
    pub(super) annotations: Vec<Annotation>,
    /// The type of each expression that can run.
    pub(super) types: FxHashMap<Node, A>,
    pub(super) flaws: Vec<Flaw>,
    queue: VecDeque<(&'static str, Span, Constraint)>,
    emitted: usize,
    tracer: Tracer<'t>,
}

impl<'p, 't> Solver<'p, 't> {
    pub(super) fn new(program: &'p Program, rules: Rules, tracer: Tracer<'t>) -> Self {
        let (variables, effects, arrows, records, annotations, types, flaws, queue) = Default::default();
        let mut solver = Self {
            program,
            rules,
            variables,
            effects,
            arrows,
            records,
            annotations,
            types,
            flaws,
            queue,
            emitted: 0,
            tracer,
        };
        program.bindings.iter().for_each(|binding| _ = solver.fresh(binding.name.span));
        solver
    }

    pub(super) fn fresh(&mut self, span: Span) -> A {
        self.variables.push(Variable { span, literals: IndexMap::default(), uses: Vec::new() });
        A(self.variables.len() - 1)
    }

    pub(super) fn effect(&mut self) -> Phi {
        self.effects.push(Effects::default());
        Phi(self.effects.len() - 1)
    }

    pub(super) fn is_full(&self) -> bool {
        self.emitted > MOST_CONSTRAINTS
    }

    /// Adds a constraint that `rule` gives for the code at `span`.
    pub(super) fn emit(&mut self, rule: &'static str, span: Span, constraint: Constraint) {
        self.emitted += 1;
        if !self.is_full() {
            self.queue
                .extend((self.rules.filter)(rule, constraint).map(|constraint| (rule, span, constraint)));
        }
    }

    pub(super) fn uses(&mut self, rule: &'static str, (ty, span): (A, Span), by: Use) {
        self.emit(rule, span, Uses(ty, by));
    }

    pub(super) fn flow(&mut self, rule: &'static str, from: (A, Span), to: A, how: Move) {
        self.uses(rule, from, Use::Into(to, how));
    }

    /// A variable that has only this `literal`.
    pub(super) fn literal(&mut self, rule: &'static str, literal: Lit, cause: Cause, span: Span) -> A {
        let ty = self.fresh(span);
        self.emit(rule, span, Holds(literal, ty, cause));
        ty
    }

    /// `τ₁ ⊔ τ₂`.
    pub(super) fn join(&mut self, parts: [A; 2], span: Span) -> A {
        let ty = self.fresh(span);
        parts.into_iter().for_each(|part| self.flow("CP-Join-T", (part, span), ty, Move::Silent));
        ty
    }

    pub(super) fn solve(&mut self) {
        while let Some((rule, span, constraint)) = self.queue.pop_front() {
            let text = self.tracer.is_on().then(|| self.spell(&constraint));
            if let (true, Some(text)) = (self.take(span, constraint), text) {
                self.tracer.show(rule, span, text);
            }
        }
    }

    /// Records a constraint and emits what follows from it, unless it is known. Says whether it was new.
    fn take(&mut self, span: Span, constraint: Constraint) -> bool {
        match constraint {
            Holds(literal, ty, _) if self.variables[ty.0].literals.contains_key(&literal) => return false,
            Holds(literal, ty, cause) => {
                self.variables[ty.0].literals.insert(literal, (cause, span));
                for at in 0..self.variables[ty.0].uses.len() {
                    let (by, span) = self.variables[ty.0].uses[at].clone();
                    self.meet(literal, ty, by, span);
                }
            }
            Uses(ty, by @ (Use::Right(..) | Use::Is(_)))
                if self.variables[ty.0].uses.iter().any(|it| it.0 == by) =>
            {
                return false;
            }
            Uses(ty, by) => {
                Vec::from_iter(self.variables[ty.0].literals.keys().copied())
                    .into_iter()
                    .for_each(|it| self.meet(it, ty, by.clone(), span));
                self.variables[ty.0].uses.push((by, span));
            }
            Assigns(x, phi) if self.effects[phi.0].assigned.insert(x) => {
                self.effects[phi.0]
                    .above
                    .clone()
                    .into_iter()
                    .for_each(|above| self.emit("CP-Trans-E", span, Assigns(x, above)));
                self.effects[phi.0]
                    .havocs
                    .clone()
                    .iter()
                    .for_each(|(havoc, span)| self.havoc(x, havoc, *span));
            }
            Assigns(..) => return false,
            Causes(phi, above) => {
                self.effects[phi.0].above.push(above);
                self.assigned(phi).into_iter().for_each(|x| self.emit("CP-Trans-E", span, Assigns(x, above)));
            }
            Havocs(phi, havoc) => {
                self.assigned(phi).into_iter().for_each(|x| self.havoc(x, &havoc, span));
                self.effects[phi.0].havocs.push((havoc, span));
            }
        }
        true
    }

    pub(super) fn assigned(&self, phi: Phi) -> Vec<Var> {
        self.effects[phi.0].assigned.iter().copied().collect()
    }

    fn havoc(&mut self, x: Var, havoc: &Havoc, span: Span) {
        havoc.get(&x).into_iter().for_each(|&(old, new)| {
            self.flow("CP-Havoc", (old, span), new, Move::Havoc(self.program.name(x)))
        });
    }

    /// `l ≤ u`, for a `literal` that is in `ty`.
    fn meet(&mut self, literal: Lit, ty: A, by: Use, span: Span) {
        let field = |name| {
            if let Lit::Record(record) = literal {
                self.records[record].fields.get(&name).copied()
            } else {
                None
            }
        };
        let (kind, passed) = (literal.widened(), Cause::From(ty, Move::Silent));
        let is_summand = matches!(kind, Lit::Number | Lit::String);
        match (literal, &by) {
            (_, &Use::Into(to, how)) => {
                self.emit("CP-Trans-T", span, Holds(literal, to, Cause::From(ty, how)))
            }
            (Lit::Arrow(arrow), Use::Call(args, effect, result)) => {
                self.call(arrow, args, *effect, *result, span)
            }
            (_, &Use::Get(name, to)) if let Some(field) = field(name) => {
                self.flow("CP-Get", (field, span), to, Move::Silent)
            }
            (_, &Use::Get(name, to)) if kind == Lit::String && name == "length" => {
                self.emit("CP-Get", span, Holds(Lit::Number, to, Cause::Written))
            }
            (_, &Use::Set(name, value)) if let Some(field) = field(name) => {
                self.flow("CP-Set", (value, span), field, Move::Stored(name))
            }
            (Lit::Record(record), &Use::Pred(Predicate { test: Test::Field(name, c), holds }, to))
                if let Some(field) = field(name) =>
            {
                self.uses(
                    "CP-P-Field",
                    (field, span),
                    Use::Admits(Predicate { test: Test::Is(c), holds }, record, ty, to),
                );
            }
            (_, &Use::Pred(predicate, to)) if (self.rules.check)(literal, predicate) => {
                self.emit("CP-P-Base", span, Holds(literal, to, passed))
            }
            (_, &Use::Admits(predicate, record, from, to)) if (self.rules.check)(literal, predicate) => {
                self.emit(
                    "CP-P-Field",
                    span,
                    Holds(Lit::Record(record), to, Cause::From(from, Move::Silent)),
                );
            }
            (_, &Use::Left(op, right, sum)) if is_summand => {
                self.uses("CP-Op", (right, span), Use::Right(op, kind, sum))
            }
            (_, &Use::Right(Binary::Add, left, sum)) if is_summand => {
                self.emit(
                    "CP-Op",
                    span,
                    Holds(if left == kind { kind } else { Lit::String }, sum, Cause::Written),
                );
            }
            (_, &Use::Right(_, left, _)) if !is_summand || left == kind => {}
            (_, Use::Pred(..) | Use::Admits(..) | Use::Left(..)) => {}
            (_, Use::Probe) if !matches!(literal, Lit::Null | Lit::Void) => {}
            (Lit::Number, Use::Only(_)) => {}
            (_, Use::Only(Only::NumbersOrStrings)) if is_summand => {}
            (_, Use::Only(Only::Primitives)) if !matches!(literal, Lit::Arrow(_) | Lit::Record(_)) => {}
            (_, Use::Is(_) | Use::Picks(..)) => self.conform(literal, ty, by),
            _ => self.flaws.push(Flaw(literal, ty, by, span)),
        }
    }

    /// CP-Call. A missing argument is `void`, and an extra one is dropped.
    fn call(&mut self, arrow: usize, args: &[(A, Span)], effect: Phi, result: A, span: Span) {
        for (at, param) in self.arrows[arrow].params.clone().into_iter().enumerate() {
            match args.get(at) {
                Some(&arg) => self.flow("CP-Call", arg, param, Move::Passed),
                None => self.emit("CP-Call", span, Holds(Lit::Void, param, Cause::Omitted)),
            }
        }
        self.flow("CP-Call", (self.arrows[arrow].result, span), result, Move::Silent);
        self.emit("CP-Call", span, Causes(self.arrows[arrow].effect, effect));
    }
}
