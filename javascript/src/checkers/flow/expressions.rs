//! Generation for expressions.

use kafka_core::{Span, grow};

use super::constraints::{A, Cause, Lit, Only, Record, Use};
use super::environment::{Psi, Refinement};
use super::{Effect, Generator, Predicate, Test, predicates};
use crate::checkers::inference::Move;
use crate::syntax::tree::{Binary, Expr, ExprKind, Family, Role, Unary, Var};

impl<'p> Generator<'p, '_> {
    /// `Γ ⊢ e : τ; ε; ψ ⊣ Γ′`, which gives `τ` and `ψ`.
    pub(super) fn expr(&mut self, e: &'p Expr) -> (A, Psi) {
        let (ty, psi) = grow(|| self.refining(e));
        self.solver.types.insert(e.node(), ty);
        (ty, psi)
    }

    /// The type of `e`, and its place.
    pub(super) fn operand(&mut self, e: &'p Expr) -> (A, Span) {
        (self.expr(e).0, e.span)
    }

    fn constant(&mut self, rule: &'static str, literal: Lit, span: Span) -> A {
        self.solver.literal(rule, literal, Cause::Written, span)
    }

    /// The rules whose `ψ` may be more than ∅.
    fn refining(&mut self, e: &'p Expr) -> (A, Psi) {
        let span = e.span;
        match &*e.kind {
            &ExprKind::Var(x) => (
                self.current(x),
                self.refinement(Refinement::Of(x, Predicate { test: Test::Truthy, holds: true }, span)),
            ),
            ExprKind::Assign(place, value) if let ExprKind::Var(x) = *place.kind => {
                let ((ty, psi), first) = (self.expr(value), self.body.effects.len());
                self.assign("CG-Assign", x, (ty, span));
                (ty, self.forget(psi, first, span))
            }
            ExprKind::Binary(left, op @ (Binary::And | Binary::Or), right) => {
                self.logical(left, *op == Binary::And, right, span)
            }
            ExprKind::Unary(Unary::Not, operand) => {
                let (_, psi) = self.expr(operand);
                (self.constant("CG-Not", Lit::Boolean, span), !psi)
            }
            _ if let Some((subject, x, predicate)) = predicates::test(e) => {
                if let Test::Field(..) = predicate.test {
                    self.solver.uses("Probe", (self.current(x), subject.span), Use::Probe);
                }
                (
                    self.constant("CG-Pred", Lit::Boolean, span),
                    self.refinement(Refinement::Of(x, predicate, span)),
                )
            }
            ExprKind::Sequence(held, first, second) => {
                let first = self.operand(first);
                held.iter().for_each(|&x| self.assign("CG-Assign", x, first));
                self.expr(second)
            }
            ExprKind::Bracketed(inner) => self.expr(inner),
            _ => (self.plain(e), Psi::default()),
        }
    }

    /// CG-Assign, without its `ψ`. The value has a variable of its own, so that its path tells of the assignment.
    pub(super) fn assign(&mut self, rule: &'static str, x: Var, value: (A, Span)) {
        let binding = self.program.binding(x);
        let how = if matches!(binding.role, Role::Temporary | Role::Function) {
            Move::Silent
        } else {
            Move::Assigned(binding.name.name)
        };
        let own = self.solver.fresh(binding.name.span);
        self.solver.flow(rule, value, own, how);
        self.solver.flow(rule, (own, value.1), A(x.0), Move::Silent);
        self.set(x, own);
        self.body.environment.unset.remove(&x);
        self.body.effects.push(Effect::Assigns(x));
    }

    /// The part of `ty` that passes a `test`, or that fails it.
    fn filtered(&mut self, rule: &'static str, ty: (A, Span), test: Test, holds: bool) -> A {
        let part = self.solver.fresh(ty.1);
        self.solver.uses(rule, ty, Use::Pred(Predicate { test, holds }, part));
        part
    }

    /// CG-And, or else CG-Or.
    fn logical(&mut self, left: &'p Expr, is_and: bool, right: &'p Expr, span: Span) -> (A, Psi) {
        let (s, first) = self.expr(left);
        let (skipped, start) = (self.branch(if is_and { first } else { !first }), self.body.effects.len());
        let (t, second) = self.expr(right);
        self.merge(skipped);
        let decisive =
            self.filtered(if is_and { "CG-And" } else { "CG-Or" }, (s, left.span), Test::Truthy, !is_and);
        let left = self.forget(first, start, right.span);
        (
            self.solver.join([decisive, t], span),
            self.refinement(Refinement::Both { is_and, left, right: second }),
        )
    }

    fn plain(&mut self, e: &'p Expr) -> A {
        let span = e.span;
        match &*e.kind {
            _ if let Some(literal) = predicates::constant(e) => self.constant("CG-Const", literal, span),
            ExprKind::Function(function) => self.function(function),
            ExprKind::Call(callee, args) => {
                let (callee, args) =
                    (self.expr(callee).0, args.iter().map(|arg| self.operand(arg)).collect());
                let (effect, result) = (self.solver.effect(), self.solver.fresh(span));
                self.solver.uses("CG-Call", (callee, span), Use::Call(args, effect, result));
                self.body.effects.push(Effect::Calls(effect));
                self.widen(effect, span);
                result
            }
            ExprKind::Object(properties) => {
                let mut record = Record { fields: Default::default(), node: Some(e.node()) };
                for (name, value) in properties {
                    let (value, field) = (self.operand(value), self.solver.fresh(name.span));
                    self.solver.flow("CG-Rec", value, field, Move::Stored(name.name));
                    record.fields.insert(name.name, field);
                }
                self.solver.records.push(record);
                self.constant("CG-Rec", Lit::Record(self.solver.records.len() - 1), span)
            }
            ExprKind::Member(object, name) => {
                let (object, field) = (self.expr(object).0, self.solver.fresh(span));
                self.solver.uses("CG-FldRd", (object, span), Use::Get(name.name, field));
                field
            }
            ExprKind::Assign(place, value) if let ExprKind::Member(object, name) = &*place.kind => {
                let (object, value) = (self.expr(object).0, self.expr(value).0);
                self.solver.uses("CG-FldWr", (object, place.span), Use::Set(name.name, value));
                value
            }
            ExprKind::Conditional(test, then, otherwise) => {
                let (_, psi) = self.expr(test);
                let (other, first) = (self.branch(psi), self.expr(then).0);
                let (after, second) =
                    (std::mem::replace(&mut self.body.environment, other), self.expr(otherwise).0);
                self.merge(after);
                self.solver.join([first, second], span)
            }
            ExprKind::Binary(left, Binary::Coalesce, right) => {
                let (left, skipped, right) =
                    (self.operand(left), self.body.environment.clone(), self.expr(right).0);
                self.merge(skipped);
                let present = self.filtered("CG-Op", left, Test::Nullish, false);
                self.solver.join([present, right], span)
            }
            ExprKind::Binary(left, op, right) => self.binary(left, *op, right, span),
            ExprKind::Library(builtin, args) if builtin.owner == "Math" => {
                self.operation(args, Some(Only::Numbers), Lit::Number, span)
            }
            ExprKind::Library(_, args) => self.operation(args, None, Lit::Void, span),
            ExprKind::Unary(Unary::Typeof, operand) => self.operation([operand], None, Lit::String, span),
            ExprKind::Unary(Unary::Void, operand) => self.operation([operand], None, Lit::Void, span),
            ExprKind::Unary(_, operand) => self.operation([operand], Some(Only::Numbers), Lit::Number, span),
            _ => unreachable!("the fragment lacks it, or it has been refused"),
        }
    }

    /// Something that gives a `result`, and may take `only` some kinds.
    fn operation(
        &mut self,
        operands: impl IntoIterator<Item = &'p Expr>,
        only: Option<Only>,
        result: Lit,
        span: Span,
    ) -> A {
        operands.into_iter().for_each(|e| _ = self.restricted(e, only));
        self.constant("CG-Op", result, span)
    }

    fn restricted(&mut self, e: &'p Expr, only: Option<Only>) -> A {
        let operand = self.operand(e);
        only.into_iter().for_each(|only| self.solver.uses("CG-Op", operand, Use::Only(only)));
        operand.0
    }

    fn binary(&mut self, left: &'p Expr, op: Binary, right: &'p Expr, span: Span) -> A {
        match Family::of(op) {
            Family::Plus | Family::Order => {
                let [a, b] = [left, right].map(|e| self.restricted(e, Some(Only::NumbersOrStrings)));
                let sum = self.solver.fresh(span);
                self.solver.uses("CG-Op", (a, span), Use::Left(op, b, sum));
                if op == Binary::Add { sum } else { self.constant("CG-Op", Lit::Boolean, span) }
            }
            Family::Equality => {
                let converts = matches!(op, Binary::LooseEq | Binary::LooseNe)
                    && ![left, right].into_iter().any(predicates::is_null);
                self.operation([left, right], converts.then_some(Only::Primitives), Lit::Boolean, span)
            }
            _ => self.operation([left, right], Some(Only::Numbers), Lit::Number, span),
        }
    }
}
