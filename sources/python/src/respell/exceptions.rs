//! `raise`, `try`, `with` and `assert`.

use kafka_core::{Diagnostic, Span};
use kafka_sources::front::build::{block, boolean, branch, declare, library, quote, quote_type, string, var};
use kafka_sources::syntax::{Expr, ExprKind, Param};

use super::Respeller;
use crate::Result;
use crate::tree::{self as py, Handler, Stmt};

impl Respeller<'_> {
    pub(super) fn raise(&mut self, error: Option<&py::Expr>, span: Span) -> Result<ExprKind> {
        Ok(ExprKind::Throw(match error {
            Some(class) if self.class_named(class).is_some() || self.word(class).is_some() => {
                self.call(class, &[], class.span)?.at(span)
            }
            Some(error) => self.expr(error)?,
            None => var(*self
                .handled
                .last()
                .ok_or_else(|| Diagnostic::new(span, "this `raise` is outside any `except`"))?),
        }))
    }

    pub(super) fn assertion(
        &mut self,
        test: &py::Expr,
        message: Option<&py::Expr>,
        span: Span,
    ) -> Result<Expr> {
        let message = message.map_or(Ok(string("", span)), |message| self.expr(message))?;
        Ok(quote("if (!_0) { _1 }", [self.expr(test)?, library("#assertion", [message], span)], span))
    }

    pub(super) fn attempt(
        &mut self,
        body: &[Stmt],
        handlers: &[Handler],
        [otherwise, last]: [&[Stmt]; 2],
        span: Span,
    ) -> Result<Expr> {
        let (mut whole, [thrown, passed]) = (
            self.suite(Vec::new(), body, span)?,
            ["exception", "passed"].map(|role| self.temporary(role, span)),
        );
        let mut chain = ExprKind::Throw(var(thrown)).at(span);
        self.handled.push(thrown);
        for Handler { class, name, body } in handlers.iter().rev() {
            let mut first = Vec::new();
            name.iter().try_for_each(|name| self.store(name, var(thrown), name.span, &mut first))?;
            let body = self.suite(first, body, span)?;
            chain = match class {
                Some(class) => {
                    branch(self.has_type(var(thrown), class, class.span)?, body, Some(chain), span)
                }
                None => body,
            };
        }
        self.handled.pop();
        if !otherwise.is_empty() {
            whole = quote("_0; _1 = true; void", [whole, var(passed)], span);
        }
        if !handlers.is_empty() {
            whole = ExprKind::Try(whole, Param::new(thrown, None), chain).at(span);
        } else if last.is_empty() {
            return Err(Diagnostic::new(span, "this `try` needs an `except` or a `finally`"));
        }
        if !otherwise.is_empty() {
            let (flag, rest) = (
                declare(passed, Some(quote_type("bool")), boolean(false, span)),
                self.suite(Vec::new(), otherwise, span)?,
            );
            // Where every handler leaves, what follows them is what follows `else`.
            let leaves = |handler: &Handler| handler.body.last().is_some_and(Stmt::leaves);
            whole = block(
                vec![
                    flag,
                    whole,
                    if handlers.iter().all(leaves) { rest } else { branch(var(passed), rest, None, span) },
                ],
                span,
            );
        }
        Ok(if last.is_empty() {
            whole
        } else {
            ExprKind::Finally(whole, self.suite(Vec::new(), last, span)?).at(span)
        })
    }

    pub(super) fn with(
        &mut self,
        items: &[(py::Expr, Option<py::Expr>)],
        body: &[Stmt],
        span: Span,
        out: &mut Vec<Expr>,
    ) -> Result<()> {
        let Some(((manager, target), rest)) = items.split_first() else {
            return self.statements(body).map(|body| out.extend(body));
        };
        let manager = self.expr(manager)?;
        let (manager, mut inner) = (self.saved(manager, out), Vec::new());
        let entered = quote("_0.__enter__()", [manager.clone()], span);
        match target {
            Some(target) => self.store(target, entered, span, out)?,
            None => out.push(entered),
        }
        self.with(rest, body, span, &mut inner)?;
        // A body that ends in `return` needs none after it.
        let text = format!(
            "var `is raised`: bool = false;
            try {{ _1; void }} catch (`the exception`) {{
                `is raised` = true;
                if (!_0.__exit__(#type(`the exception`) as any, `the exception` as any, void as any)) {{ throw `the exception` }}
                {}
            }} finally {{ if (!`is raised`) {{ _0.__exit__(void as any, void as any, void as any) }} }}",
            if body.last().is_some_and(|last| matches!(*last.kind, py::StmtKind::Return(Some(_)))) { "return void as any" } else { "" }
        );
        out.push(quote(&text, [manager, block(inner, span)], span));
        Ok(())
    }
}
