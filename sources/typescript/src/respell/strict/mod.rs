//! What only the `tsc` semantics heeds: modifiers, and the errors that the text alone shows.

mod code;
mod generics;
mod members;

use kafka_core::Span;
use kafka_core::text::among;
use kafka_sources::front::build::{contains, statements};
use kafka_sources::front::pitfalls;
use kafka_sources::syntax::{Expr, ExprKind, Function, Ident, Mark, Program};
pub(super) use members::Holder;

use super::{Respeller, This};
use crate::tree::Variable;

impl Respeller {
    /// Marks `span`, if there is one, as an error under tsc.
    pub(super) fn invalid(&mut self, span: Option<Span>, why: &'static str) {
        span.into_iter().for_each(|span| self.marks.put(span, Mark::Invalid("tsc", why)));
    }

    /// Marks `span` as an error under tsc, if it `is_wrong`.
    pub(super) fn forbid(&mut self, is_wrong: bool, span: Span, why: &'static str) {
        self.invalid(is_wrong.then_some(span), why);
    }

    /// The name of a variable, a parameter or a function.
    pub(super) fn check_name(&mut self, name: Ident) {
        let reserved =
            "arguments eval implements interface let package private protected public static yield";
        let is_global = name.name == "undefined" && self.scopes.bindings.depth == 0;
        self.forbid(
            is_global || among(name.name.as_str(), reserved),
            name.span,
            "this name is reserved in strict mode",
        );
    }

    /// What only the whole `program` shows.
    pub(super) fn check_program(&mut self, program: &Program) {
        for (_, method, inherited) in pitfalls::reshaped_overrides(&program.classes) {
            let is_longer =
                method.params.iter().filter(|it| it.default.is_none()).count() > inherited.params.len();
            self.forbid(
                is_longer,
                method.name.span,
                "this has more parameters than the method that it overrides",
            );
        }
        self.check_arguments(program);
        let built_in = "any bigint boolean never number object string symbol undefined unknown";
        for name in program.classes.iter().map(|it| it.name).chain(program.aliases.iter().map(|it| it.name)) {
            self.forbid(
                among(name.name.as_str(), built_in),
                name.span,
                "this is the name of a built-in type",
            );
        }
        let is_direct = |span: &Span| {
            program.classes.iter().flat_map(|class| class.extends).any(|parent| parent.span == *span)
                || statements(&program.main).iter().any(|statement| statement.span.contains(*span))
        };
        self.invalid(
            pitfalls::early_use(program, false).filter(is_direct),
            "this class is used before its declaration",
        );
    }

    /// A variable without an annotation has the type of its first `value`, which so cannot mention it.
    pub(super) fn mark_inferred(&mut self, name: Ident, value: &Expr) {
        let is_first = !self.scopes.is_local(name.name)
            || self.scopes.get(name.name).is_none_or(|binding| !binding.ready);
        let is_circular = is_first
            && !matches!(*value.kind, ExprKind::Object(_, ref methods) if !methods.is_empty())
            && contains(value, &|kind| *kind == ExprKind::Var(name.name));
        self.forbid(is_circular, name.span, "this needs an annotation, since its value mentions it");
        if self.scopes.kind(name.name) == Some(super::Kind::Hoisted) {
            self.marks.put(name.span, Mark::Hoisted);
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
        if this == This::Dynamic {
            self.check_name(name);
        }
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
