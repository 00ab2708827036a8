//! `throw`, `try` and `finally`. A thrown value is not converted, so typed code catches its own exceptions at no cost.

use kafka_core::{Base, Exit, Literal, Op, Span};

use super::control::dropped;
use super::fallbacks::Use;
use super::narrowing::Facts;
use super::verdict::Why;
use super::{Checker, Want};
use crate::syntax::{self, Param};
use crate::typed::{Expr, ExprKind, Statement, Type};

impl<'a> Checker<'a> {
    /// The union of every base type and the type of all objects.
    pub(super) fn any_value(&mut self) -> Type {
        let object = self.type_literal(&[], &[]);
        Type::union(Base::ALL.iter().map(|&base| Type::Base(base)).chain([object]))
    }

    pub(super) fn attempt(
        &mut self,
        body: &'a syntax::Expr,
        x: &'a Param,
        handler: &'a syntax::Expr,
        want: Want,
        span: Span,
    ) -> Expr {
        self.may_fall_back(Use::Try);
        let want = if let Want::Result(t, why) = want { Want::Type(t, why) } else { want };
        let (lasting, name, mut statements) = (self.lasting_facts(), self.temporary("exception"), Vec::new());
        let body = self.maybe(|this| this.expr(body, want));
        let after = std::mem::replace(&mut self.narrowing.facts, lasting);
        let t = if x.ty.is_some() { self.annotation(x.ty.as_ref()) } else { self.any_value() };
        self.bind(
            x,
            t,
            Some(Expr::new(ExprKind::Local(name), Type::Top, x.name.span).narrowed(t)),
            &mut statements,
        );
        let handler = self.maybe(|this| this.expr(handler, want)).after(statements, span);
        self.narrowing.facts =
            if handler.diverges() { Facts::DEAD } else { std::mem::take(&mut self.narrowing.facts) };
        self.narrowing.facts.meet(if body.diverges() { Facts::DEAD } else { after });
        let diverges = body.diverges() && handler.diverges();
        let ([body, handler], t) = self.branches([body, handler], want);
        let whole = Expr::new(ExprKind::Try(body, name, handler), t, span);
        if diverges { Expr::new(ExprKind::Throw(whole), t, span) } else { whole }
    }

    /// `try { e1 } finally { e2 }` catches each jump out of e1, runs e2, and jumps again:
    ///
    /// ```text
    /// var passed = 0
    /// var result = try { catch return { catch break { e1; passed += 1 }; passed += 1; void } } catch (x) { e2; throw x }
    /// e2; if (passed == 1) { break }; if (passed == 0) { return result }
    /// ```
    pub(super) fn finally(&mut self, body: &'a syntax::Expr, last: &'a syntax::Expr, span: Span) -> Expr {
        let (lasting, node) = (self.lasting_facts(), |kind, t| Expr::new(kind, t, span));
        let mut body = self.expr(body, Want::Effect);
        let after = std::mem::replace(&mut self.narrowing.facts, lasting);
        let (last, diverges) = (self.expr(last, Want::Effect), body.diverges());
        self.narrowing.facts.meet(after);
        let [passed, result, thrown] =
            ["exits passed", "result", "exception"].map(|role| self.temporary(role));
        let (count, int) =
            (node(ExprKind::Local(passed), Type::INT), |n| Expr::literal(Literal::Int(n), span));
        let next = node(
            ExprKind::Assign(passed, node(ExprKind::Op(Op::Add, vec![count.clone(), int(1)]), Type::INT)),
            Type::INT,
        );
        let (mut returned, mut held, mut exits) = (Vec::new(), Type::VOID, Vec::new());
        body.walk(&mut |e| {
            returned.extend(if let ExprKind::Jump(Exit::Return, _, t) = *e.kind { Some(t) } else { None })
        });
        exits.extend(
            [Exit::Continue, Exit::Break]
                .into_iter()
                .filter(|exit| self.frame().targets.loops.last().is_some_and(|it| it.exits.contains(exit))),
        );
        exits.extend((!returned.is_empty()).then_some(Exit::Return));
        if self.frame().targets.is_open && !returned.is_empty() {
            self.refuse(crate::outside(
                span,
                "uses of `return` before `finally` in a function whose result is inferred",
                "annotate the result",
            ));
        }
        let mut jumps = Vec::new();
        for (index, &exit) in exits.iter().enumerate() {
            let t = if exit == Exit::Return { returned[0] } else { Type::VOID };
            held = if t.erased() == kafka_core::Type::Any { t } else { Type::union([t, Type::VOID]) };
            let inner =
                Expr::void(span).after(vec![Statement::Effect(body), Statement::Effect(next.clone())], span);
            body = node(ExprKind::Catch(exit, inner), held);
            let value = if exit == Exit::Return {
                node(ExprKind::Local(result), held).narrowed(t)
            } else {
                Expr::void(span)
            };
            let test = node(
                ExprKind::Op(Op::IntEq, vec![count.clone(), int((exits.len() - 1 - index) as i64)]),
                Type::BOOL,
            );
            jumps.push(Statement::Effect(node(
                ExprKind::If(test, node(ExprKind::Jump(exit, value, t), Type::VOID), Expr::void(span)),
                Type::VOID,
            )));
        }
        let again = node(ExprKind::Throw(node(ExprKind::Local(thrown), Type::Top)), held)
            .after(vec![Statement::Effect(last.clone())], span);
        let body = if exits.is_empty() { self.converted(dropped(body), held, Why::Ascription) } else { body };
        let guarded = node(ExprKind::Try(body, thrown, again), held);
        let first = [
            Statement::Declare(passed, Type::INT, int(0)),
            Statement::Declare(result, held, guarded),
            Statement::Effect(last),
        ];
        let end = if diverges { unreachable(span) } else { Expr::void(span) };
        end.after(first.into_iter().chain(jumps).collect(), span)
    }
}

/// What stands where no run gets, if every value has the type that it is said to have.
pub(super) fn unreachable(span: Span) -> Expr {
    let text =
        Expr::literal(Literal::String("a value of none of the types that were tested for".into()), span);
    Expr::new(ExprKind::Throw(text), Type::VOID, span)
}
