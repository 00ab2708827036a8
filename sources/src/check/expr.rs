//! The typing of expressions: `Γ K ⊢ e : t`. There is no subsumption; a premise asks for `s ⇒ t` instead.

use kafka_core::{Base, Diagnostic, Literal, Op, OpType, Span, grow, text};

use super::calls::Arg;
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
        let is_call = matches!(*e.kind, Source::Call(..) | Source::Apply(..));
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
        self.require(e.ty, t, e.value_span(), why);
        self.checked_conversion(e, t, why)
    }

    /// `from ⇒ to`.
    pub(super) fn require(&mut self, from: Type, to: Type, span: Span, why: Why) {
        if from != to && self.is_checked(span) {
            self.conversions.push(Conversion { from, to, span, why });
        }
    }

    fn rule(&mut self, e: &'a syntax::Expr, want: Want) -> Expr {
        let span = e.span;
        match &*e.kind {
            Source::Var(x) => self.variable(e, *x),
            Source::This => self.reach(Captured::This, span),
            Source::Field(receiver, f) => self.field(receiver, *f, span),
            Source::Assign(place, value) => self.assign(place, None, value, span),
            Source::Call(receiver, m, args) => self.method_call(receiver, *m, args, span),
            Source::New(class, args) => self.instantiate(*class, args, span),
            Source::Block(statements) => self.block(statements, want, span),
            Source::As(inner, t) => self.cast(inner, t, Why::Assertion, span),

            Source::Ascribe(inner, t) => self.cast(inner, t, Why::Ascription, span),
            Source::Literal(literal) => Expr::literal(literal.clone(), span),
            Source::Op(op, operands) => {
                let operands = operands.iter().map(|operand| self.value(operand, Want::Value)).collect();
                let operands = self.in_own_words(op, operands);
                self.operator(op, operands, span)
            }
            Source::And(a, b) => self.short_circuit(a, false, b, span),
            Source::Or(a, b) => self.short_circuit(a, true, b, span),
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
            Source::Apply(callee, args) => self.apply(callee, args, span),
            Source::Array(elements) => self.array(elements, want, span),
            Source::Index(array, index) => {
                let array = self.value(array, Want::Value);
                self.index(array, vec![Arg::Source(index)], span)
            }
            Source::Length(inner) => {
                let inner = self.value(inner, Want::Value);
                self.length(inner, span, span)
            }
            Source::Object(fields, methods) => self.object(fields, methods, want, span),
            Source::Super(Some(m), args) => self.super_call(*m, args, span),
            Source::Super(None, args) => self.super_constructor(args, span),
        }
    }

    /// `e as t : t` if `e : s`, and `s ⇒ t` or `t ⇒ s`.
    fn cast(&mut self, inner: &'a syntax::Expr, t: &'a syntax::Type, why: Why, span: Span) -> Expr {
        let t = self.ty(t);
        let inner = self.value(inner, Want::Like(t));
        Expr::new(ExprKind::As(self.converted(inner, t, why)), t, span)
    }

    /// `op(e..) : t` if the operands fit a signature whose result is t. An operand of type ★ fits any, and
    /// makes the whole ★.
    #[deny(clippy::wildcard_enum_match_arm)]
    pub(super) fn operator(&mut self, op: &Op, operands: Vec<Expr>, span: Span) -> Expr {
        if let Some(arity) = op.arity().filter(|&arity| arity != operands.len()) {
            return self
                .error(Diagnostic::new(span, format!("{op} takes {}", text::count(arity, "operand"))));
        }
        let types: Vec<Type> = operands.iter().map(|operand| operand.ty).collect();
        let compares =
            matches!(op, Op::Eq | Op::LooseEq) && self.discipline.strict && !types.contains(&Type::VOID);
        if let (true, &[s, t]) = (compares, &types[..]) {
            self.require(s, t, span, Why::Comparison);
        }
        let fits = |bases: &[Base]| {
            bases.iter().zip(&types).all(|(&base, &t)| t == Type::Any || t.concrete() == base.into())
        };
        let is_optional = types.iter().any(|t| matches!(t, Type::Optional(_)));
        let ty = match op.ty() {
            _ if let Some(t) = self.discipline.operator.and_then(|typing| typing(op, &types)) => Some(t),
            OpType::Base(signatures) => {
                signatures.iter().find(|(bases, _)| fits(bases)).map(|&(_, result)| {
                    match (types.contains(&Type::Any), is_optional) {
                        (true, _) => Type::Any,
                        (_, true) => Type::Optional(result),
                        _ => Type::Base(result),
                    }
                })
            }
            OpType::FromAny(base) => (fits(&[base]) || types == [Type::Top]).then_some(Type::Base(base)),
            OpType::Total(result) => Some(Type::Base(result)),
            _ => kafka_core::no_other(),
        };
        match ty {
            Some(ty) => Expr::new(ExprKind::Op(op.clone(), operands), ty, span),
            None => self.bad_operands(op, &types, span, |error| {
                let error = error.note("operators never convert between types");
                let joins = *op == Op::Add && types.contains(&Type::STRING);
                if joins {
                    error.help("make the other operand a string first, or put it in a template")
                } else {
                    error
                }
            }),
        }
    }

    /// Where the language shows an object by calling its method, and the operand's type has that, the call.
    fn in_own_words(&mut self, op: &Op, mut operands: Vec<Expr>) -> Vec<Expr> {
        if let (Op::Show(style), Some((words, method)), [operand]) =
            (op, self.source.dialect.shows_by, &operands[..])
            && style.words() == words
            && operand.ty.class().is_some_and(|class| self.shape(class).method(method.into(), 0).is_some())
        {
            let (span, object) = (operand.span, operands.remove(0));
            operands.push(self.call(object, syntax::Ident::new(method, span), Vec::new(), span));
        }
        operands
    }

    /// `print(a, b)` is `#write(a, " ", b, "\n")`.
    fn print(&mut self, values: &'a [syntax::Expr], span: Span) -> Expr {
        let text = |text: &str| Expr::literal(Literal::String(text.into()), span);
        let mut parts = Vec::new();
        for value in values {
            parts.extend([self.value(value, Want::Value), text(" ")]);
        }
        parts.pop();
        parts.push(text("\n"));
        self.operator(&Op::Write, parts, span)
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
    })
}
