//! What only the `tsc` semantics heeds: modifiers, and the errors that the text alone shows.

use kafka_core::Span;
use kafka_sources::front::build::{contains, statements};
use kafka_sources::syntax::{Expr, ExprKind, Function, Ident, Mark};

use super::{Respeller, This};
use crate::tree::{Member, MemberKind, Variable};

impl Respeller {
    /// Marks `span`, if there is one, as an error under tsc.
    pub(super) fn invalid(&mut self, span: Option<Span>, why: &'static str) {
        span.into_iter().for_each(|span| self.marks.put(span, Mark::Invalid("tsc", why)));
    }

    /// Marks the `modifiers` of a method called `name`, or of a field with this annotation.
    pub(super) fn modify(&mut self, name: Ident, annotation: Option<Span>, modifiers: &[Ident]) {
        let is_hidden = name.name.as_str().starts_with('#');
        for word in modifiers.iter().map(|word| word.name.as_str()).chain(is_hidden.then_some("private")) {
            let (span, mark) = match word {
                "private" => (annotation, Mark::Private),
                "protected" => (annotation, Mark::Protected),
                "readonly" => (annotation, Mark::Readonly),
                "abstract" | "declare" => (None, Mark::Definite),
                _ => continue,
            };
            self.marks.put(span.unwrap_or(name.span), mark);
        }
    }

    pub(super) fn mark_member(&mut self, member: &Member) {
        match &member.kind {
            MemberKind::Property { variable, .. } => {
                self.modify(variable.name, variable.ty.as_ref().map(|ty| ty.span), &member.modifiers);
                self.mark_definite(variable);
            }
            MemberKind::Method { name, .. } => self.modify(*name, None, &member.modifiers),
            MemberKind::Call(_) | MemberKind::Index { .. } => {}
        }
    }

    /// `x!: T`.
    pub(super) fn mark_definite(&mut self, variable: &Variable) {
        if variable.is_definite {
            self.marks.put(variable.name.span, Mark::Definite);
        }
    }

    /// A result type cannot be inferred without a body, or from a body that gives a call of the function itself.
    pub(super) fn check_result(&mut self, function: &Function, this: This) {
        let name = function.name;
        let is_call = |kind: &ExprKind| match kind {
            ExprKind::Apply(callee, _) => this == This::Dynamic && *callee.kind == ExprKind::Var(name.name),
            ExprKind::Call(receiver, m, _) => {
                this == This::Object && *receiver.kind == ExprKind::This && *m == name
            }
            _ => false,
        };
        let is_circular = |result: &Expr| {
            !matches!(&*result.kind, kind @ ExprKind::Apply(..) if is_call(kind))
                && contains(result, &is_call)
        };
        let is_wrong = function.body.as_ref().is_none_or(|body| {
            let last = statements(body).last().filter(|last| !matches!(*last.kind, ExprKind::If(_, _, None)));
            last.is_some_and(is_circular)
                || contains(body, &|kind| matches!(kind, ExprKind::Return(e) if is_circular(e)))
        });
        self.invalid(
            (function.result.is_none() && is_wrong).then_some(name.span),
            "this needs a result type, which cannot be inferred",
        );
    }
}
