//! Loops. A variable that respelling adds is named by a keyword or with a prime, so that it hides none of the
//! user's.

use kafka_core::{Literal, Name, Span};
use kafka_sources::syntax::{Expr, ExprKind, Ident, Param};

use super::scope::Kind;
use super::{Around, Respeller, Result, sequence};
use crate::refusals as no;
use crate::tree::{self, Binder, Stmt, StmtKind};

pub(super) fn declare(name: Name, init: ExprKind, span: Span) -> Expr {
    ExprKind::Declare(Param::new(Ident::new(name, span), None), Some(Expr::new(init, span))).at(span)
}

fn block(parts: impl IntoIterator<Item = Expr>, span: Span) -> Expr {
    ExprKind::Block(parts.into_iter().collect()).at(span)
}

fn primed(name: Ident) -> Ident {
    Ident::new(format!("{}'", name.name), name.span)
}

impl Respeller {
    fn loop_body(&mut self, body: &Stmt) -> Result<Expr> {
        self.within(Around { switch: false, ..self.around }, |r| r.branch(body))
    }

    /// `for (init; test; step) body`, of which `while` is a case.
    pub(super) fn counting_loop(
        &mut self,
        init: Option<&Stmt>,
        test: Option<&tree::Expr>,
        step: Option<&tree::Expr>,
        body: &Stmt,
        span: Span,
    ) -> Result<Expr> {
        self.scoped(|r| {
            let mut parts = r.statements(init.as_slice())?;
            let always = || Ok(ExprKind::Literal(Literal::Bool(true)).at(span));
            let test = test.map_or_else(always, |test| r.expr(test))?;
            let mut body = r.loop_body(body)?;
            if let Some(StmtKind::Variables(Binder::Let, counters)) = init.map(|init| &*init.kind) {
                for counter in counters {
                    body = r.fresh_each_round(counter.name, body)?;
                }
            }
            let step = step.map(|step| r.effect(step)).transpose()?;
            parts.push(ExprKind::While { test, body, step }.at(span));
            Ok(sequence(parts, span))
        })
    }

    /// In JavaScript each round has a counter of its own, which only a closure can notice.
    fn fresh_each_round(&mut self, counter: Ident, body: Expr) -> Result<Expr> {
        match self.scopes.get(counter.name).map(|binding| (binding.captured, binding.assigned)) {
            Some((true, true)) => Err(no::CAPTURED_COUNTERS.at(counter.span)),
            Some((true, false)) => {
                let (copy, span) = (primed(counter).name, body.span);
                let inner = block([declare(counter.name, ExprKind::Var(copy), counter.span), body], span);
                Ok(block([declare(copy, ExprKind::Var(counter.name), counter.span), inner], span))
            }
            _ => Ok(body),
        }
    }

    /// `do body while (test)`, as `for (let first = true; first || test; first = false) body`.
    pub(super) fn do_while(&mut self, body: &Stmt, test: &tree::Expr, span: Span) -> Result<Expr> {
        let (body, test) = (self.loop_body(body)?, self.expr(test)?);
        if *test.kind == ExprKind::Literal(Literal::Bool(true)) {
            return Ok(ExprKind::While { test, body, step: None }.at(span));
        }
        let (first, place) = (Name::new("do"), test.span);
        let node = |kind| Expr::new(kind, place);
        let truth = |value| ExprKind::Literal(Literal::Bool(value));
        let test = node(ExprKind::Or(node(ExprKind::Var(first)), test));
        let step = Some(node(ExprKind::Assign(node(ExprKind::Var(first)), node(truth(false)))));
        Ok(block([declare(first, truth(true), place), ExprKind::While { test, body, step }.at(span)], span))
    }

    pub(super) fn for_of(
        &mut self,
        binder: Binder,
        name: Ident,
        array: Expr,
        body: &Stmt,
    ) -> Result<ExprKind> {
        self.mark_inferred(name, &array);
        if binder == Binder::Var {
            let (element, var) = (primed(name), |name: Ident| ExprKind::Var(name.name).at(name.span));
            let assign = ExprKind::Assign(var(name), var(element)).at(name.span);
            let body = block([assign, self.loop_body(body)?], body.span);
            return Ok(ExprKind::ForEach(Param::new(element, None), array, body));
        }
        self.scoped(|r| {
            r.scopes.assume(name.name, if binder == Binder::Const { Kind::Constant } else { Kind::Variable });
            Ok(ExprKind::ForEach(Param::new(name, None), array, r.loop_body(body)?))
        })
    }
}
