//! The typing of expressions: `Γ K ⊢ e : t`. There is no subsumption; a premise asks for `s ⇒ t` instead.

use std::sync::LazyLock;

use kafka_core::{Base, Diagnostic, Literal, Op, Span, grow};

use super::calls::{Arg, Context};
use super::frame::Captured;
use super::unchecked::Rigour;
use super::verdict::{Conversion, Why};
use super::{Checker, Want};
use crate::syntax::{self, ExprKind as Source};
use crate::typed::{Expr, ExprKind, Type};

impl<'a> Checker<'a> {
    /// `e : s`.
    pub(super) fn expr(&mut self, e: &'a syntax::Expr, want: Want) -> Expr {
        if !self.spend(1, e.span) {
            return super::stand_in(e.span);
        }
        if let Some(what) = beyond_paper(&e.kind, want) {
            self.extension(e.span, what);
        }
        let mut typed = grow(|| self.rule(e, want));
        let is_generated =
            |callee: &syntax::Expr| matches!(*callee.kind, Source::Var(f) if f.as_str().starts_with('#'));
        let is_call = matches!(&*e.kind, Source::Apply(f, _) if !is_generated(f))
            || matches!(*e.kind, Source::Call(..));
        if self.discipline.valueless_calls && is_call && typed.ty == Type::VOID && self.needs_value(e, want) {
            self.error(Diagnostic::new(e.span, "this call gives no value"));
        }
        if self.rigour == Rigour::Dynamic && !matches!(want, Want::Effect) && !typed.diverges() {
            typed = typed.seen_as(Type::Any);
        }
        self.note_expression(e, typed.ty);
        typed
    }

    /// Whether the language takes the value of `e`, as it does not that of the last statement.
    fn needs_value(&self, e: &syntax::Expr, want: Want) -> bool {
        let is_last = crate::front::build::statements(&self.source.main)
            .last()
            .is_some_and(|last| std::ptr::eq(last, e));
        !is_last && !matches!(want, Want::Effect | Want::Result(..))
    }

    /// `e : s`, where a value is needed. An expression that never gives one may as well be ★.
    pub(super) fn value(&mut self, e: &'a syntax::Expr, want: Want) -> Expr {
        let e = self.expr(e, want);
        if e.diverges() { Expr { ty: Type::Any, ..e } } else { e }
    }

    /// `e : s` and `s ⇒ t`.
    pub(super) fn convert(&mut self, e: &'a syntax::Expr, t: Type, why: Why) -> Expr {
        let e = self.expr(e, Want::Type(t, why));
        self.converted(e, t, why)
    }

    /// `s ⇒ t`, for an `e : s`.
    pub(super) fn converted(&mut self, e: Expr, t: Type, why: Why) -> Expr {
        if e.diverges() {
            return Expr { ty: t, ..e };
        }
        let e = match (&*e.kind, t) {
            (ExprKind::Narrow(inner), _) if inner.ty == t || (t == Type::Any && inner.ty != Type::Top) => {
                e.widened()
            }
            // The end of a function, after tests that leave no member of a union.
            (ExprKind::Literal(Literal::Void), _)
                if self.narrowing.facts.is_dead && self.names.is_wide && !t.erased().admits(Base::Void) =>
            {
                return Expr { ty: t, ..super::exceptions::unreachable(e.span) };
            }
            (_, Type::Base(base)) if self.scope.is_library && e.ty == Type::Any => {
                return self.operator(&Op::Expect(base), vec![e], Span::NONE);
            }
            (_, Type::INT) if self.scope.is_library && self.has_doubles && e.ty == Type::number() => {
                e.narrowed(t)
            }
            (_, Type::Base(base))
                if self.scope.is_library && !self.is_checked(e.span) && !e.ty.erased().admits(base) =>
            {
                return self.operator(&Op::Expect(base), vec![e.seen_as(Type::Any)], Span::NONE);
            }
            _ => e,
        };
        self.require_items(&e, t, why);
        self.require(e.ty, t, e.value_span(), why);
        self.checked_conversion(e, t, why)
    }

    /// `from ⇒ to`.
    pub(super) fn require(&mut self, from: Type, to: Type, span: Span, why: Why) {
        if from != to && self.is_checked(span) {
            let site = self.templates.site.map(|site| (site.name.span, Why::Library(site.name.name)));
            let (span, why) = site.unwrap_or((span, why));
            self.conversions.push(Conversion { from, to, span, why });
        }
    }

    fn rule(&mut self, e: &'a syntax::Expr, want: Want) -> Expr {
        let span = e.span;
        match &*e.kind {
            Source::Var(x) => {
                let value = self.variable(e, *x);
                self.narrowed(e, value)
            }
            Source::This => self.reach(Captured::This, span),
            Source::Field(receiver, f) => {
                let value = self.field(receiver, *f, span);
                self.narrowed(e, value)
            }
            Source::Assign(place, value) => self.assign(place, None, value, span),
            Source::Call(..) | Source::New(..) | Source::Apply(..) => {
                self.invocation(e, &Context { want, explicit: Vec::new() })
            }
            Source::Block(statements) => self.block(statements, want, span),
            Source::As(inner, t) => self.cast(inner, t, Why::Assertion, span),

            Source::Ascribe(inner, t) => self.cast(inner, t, Why::Ascription, span),
            Source::Literal(literal) => {
                let exactly = want
                    .ty()
                    .filter(|t| matches!(t, Type::Union(_) | Type::Exactly(..)))
                    .map(|t| (t, Type::exactly(literal)));
                let e = Expr::literal(literal.clone(), span);
                Expr {
                    ty: exactly.filter(|(t, own)| t.alternatives().contains(own)).map_or(e.ty, |it| it.1),
                    ..e
                }
            }
            Source::Op(Op::Is(Base::Int), operands)
                if let ([e], true) = (&operands[..], self.has_doubles && !self.scope.is_library) =>
            {
                static NUMBER: LazyLock<syntax::Type> = LazyLock::new(crate::front::build::integer);
                let e = self.value(e, Want::Value);
                self.test(e, &NUMBER, span)
            }
            Source::Op(op, operands) => {
                let want = if *op == Op::Not { Want::Truth } else { Want::Value };
                let operands = operands.iter().map(|operand| self.value(operand, want)).collect();
                let operands = self.in_own_words(op, operands);
                self.operator(op, operands, span)
            }
            Source::And(a, b) => self.short_circuit(a, false, b, want, span),
            Source::Or(a, b) => self.short_circuit(a, true, b, want, span),
            Source::Print(values) => self.print(values, span),
            Source::Declare(..) => self.block(std::slice::from_ref(e), want, span),
            Source::Update(place, op, value) => self.assign(place, Some(op), value, span),
            Source::If(test, yes, no) => self.conditional(test, yes, no.as_ref(), want, span),
            Source::While { test, body, step } => self.while_loop(test, body, step.as_ref(), span),
            Source::ForEach(x, array, body) => self.for_each(x, array, body, span),
            Source::Return(value) => self.early_return(value, want, span),
            Source::Break => self.leave_loop(kafka_core::Exit::Break, span),
            Source::Continue => self.leave_loop(kafka_core::Exit::Continue, span),
            Source::Function(function) => self.function_value(function, None, want, span),
            Source::Array(elements) => self.array(elements, want, span),
            Source::Index(array, index) => {
                let array = self.value(array, Want::Value);
                let value = self.index(array, vec![Arg::Source(index)], span);
                self.narrowed(e, value)
            }
            Source::Length(inner) => {
                let inner = self.value(inner, Want::Value);
                self.length(inner, span, span)
            }
            Source::Object(fields, methods) => self.object(fields, methods, want, span),
            Source::Super(Some(m), args) => self.super_call(*m, args, span),
            Source::Super(None, args) => self.super_constructor(args, span),

            Source::Is(inner, t) => {
                let inner = self.value(inner, Want::Value);
                self.test(inner, t, span)
            }
            Source::Throw(inner) => {
                Expr::new(ExprKind::Throw(self.value(inner, Want::Value).widened()), Type::VOID, span)
            }
            Source::Try(body, x, handler) => self.attempt(body, x, handler, want, span),
            Source::Finally(body, last) => self.finally(body, last, span),
            Source::Keyword(_, inner) => self.expr(inner, want),
            Source::Specialise(call, types) => {
                let explicit = self.type_arguments(types);
                self.invocation(call, &Context { want, explicit })
            }
        }
    }

    /// `e as t : t` if `e : s`, and `s ⇒ t` or `t ⇒ s`.
    fn cast(&mut self, inner: &'a syntax::Expr, t: &'a syntax::Type, why: Why, span: Span) -> Expr {
        let t = self.ty(t);
        let inner = self.value(inner, Want::Like(t));
        if self.scope.is_library {
            return inner.narrowed(t);
        }
        Expr::new(ExprKind::As(self.converted(inner, t, why)), t, span)
    }
}

/// What the paper's language lacks to express this form.
fn beyond_paper(kind: &Source, want: Want) -> Option<&'static str> {
    Some(match kind {
        Source::Var(_) | Source::This | Source::Field(..) | Source::Call(..) | Source::New(..) => {
            return None;
        }
        Source::Block(statements) if !statements.is_empty() => return None,
        Source::As(..) | Source::Ascribe(..) => return None,
        Source::Assign(place, _) if !matches!(*place.kind, Source::Var(_)) => return None,
        Source::Return(_) if matches!(want, Want::Result(..)) => return None,
        Source::Literal(_) | Source::Block(_) => "base values",
        Source::Op(..) | Source::And(..) | Source::Or(..) | Source::Update(..) => "operators",
        Source::Print(_) => "printing statements",
        Source::Declare(..) | Source::Assign(..) => "local variables",
        Source::If(..) => "conditionals",
        Source::While { .. } | Source::ForEach(..) | Source::Break | Source::Continue => "loops",
        Source::Return(_) => "early returns",
        Source::Function(_) | Source::Apply(..) => "functions",
        Source::Array(_) | Source::Index(..) | Source::Length(_) => "arrays",
        Source::Object(..) => "object literals",
        Source::Super(..) => "calls through super",
        Source::Is(..) => "tests of a type",
        Source::Throw(_) | Source::Try(..) | Source::Finally(..) => "exceptions",
        Source::Keyword(..) | Source::Specialise(..) => "keyword and type arguments",
    })
}
