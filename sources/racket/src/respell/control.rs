//! Conditionals. Everything but `#f` is true. Only in a typed module of a program that is not wide, a test is a `Boolean`.

use kafka_core::{Op, Span, grow};
use kafka_sources::front::build::{after, boolean, branch, op, primitive};
use kafka_sources::syntax::{Expr, ExprKind};

use super::{Respeller, Use};
use crate::tree::Datum;
use crate::{Result, refusals as no};

fn is_false(e: Expr) -> Expr {
    let span = e.span;
    op(Op::Eq, [e, boolean(false, span)], span)
}

pub fn not(e: Expr) -> Expr {
    let span = e.span;
    op(Op::Not, [e], span)
}

/// `a && (b && ..)` or `a || (b || ..)`.
pub fn chain(all: bool, tests: Vec<Expr>, span: Span) -> Expr {
    let join = if all { ExprKind::And } else { ExprKind::Or };
    let joined = tests.into_iter().rev().reduce(|rest, test| Expr::new(join(test, rest), span));
    joined.unwrap_or_else(|| boolean(all, span))
}

impl<'a> Respeller<'a> {
    /// An expression as a truth value.
    pub(super) fn test(&mut self, e: &'a Datum) -> Result<Expr> {
        if self.typed() || self.wide.is_some() {
            return self.expr(e);
        }
        grow(|| match self.builtin(e) {
            Some((head @ ("and" | "or"), args)) => Ok(chain(head == "and", self.tests(args)?, e.span)),
            Some(("not", [inner])) => Ok(op(Op::Not, [self.test(inner)?], e.span)),
            Some((head, _)) if head.ends_with(['?', '<', '=', '>']) => self.expr(e),
            _ => Ok(not(is_false(self.expr(e)?))),
        })
    }

    fn tests(&mut self, es: &'a [Datum]) -> Result<Vec<Expr>> {
        es.iter().map(|e| self.test(e)).collect()
    }

    pub(super) fn control(
        &mut self,
        head: &str,
        form: &'a Datum,
        args: &'a [Datum],
        used: Use,
    ) -> Result<Expr> {
        let span = form.span;
        match (head, args) {
            ("if", [test, then, otherwise]) => {
                let (test, then) = (self.test(test)?, self.expr_for(then, used)?);
                Ok(branch(test, then, Some(self.expr_for(otherwise, used)?), span))
            }
            ("if", _) => Err(form.malformed("(if test then else)").help("`when` has a single branch")),
            ("when" | "unless", [test, body @ ..]) => {
                let test = self.test(test)?;
                let test = if head == "when" { test } else { not(test) };
                Ok(branch(test, self.body(body, span, used)?, self.fallback(used, span), span))
            }
            ("cond", _) => self.clauses(args, span, used, &mut Self::test),
            ("case", [key, clauses @ ..]) => {
                let (key, mut first) = (self.expr(key)?, Vec::new());
                let key = self.hold("key", None, key, &mut first);
                let choice = self.clauses(clauses, span, used, &mut |this, data| {
                    let matches = |datum: &Datum| {
                        let operands = [key.clone(), this.constant(datum)?];
                        Ok(if this.wide.is_some() {
                            primitive("equal_exactly", operands, datum.span)
                        } else {
                            op(Op::Eq, operands, datum.span)
                        })
                    };
                    let tests =
                        data.items("a list of constants")?.iter().map(matches).collect::<Result<_>>()?;
                    Ok(chain(false, tests, data.span))
                })?;
                Ok(after(first, choice, span))
            }
            ("begin0", [result, rest @ ..]) => {
                let (result, mut first) = (self.expr(result)?, Vec::new());
                let result = self.hold("result", None, result, &mut first);
                for e in rest {
                    first.push(self.expr_for(e, Use::Effect)?);
                }
                Ok(after(first, result, span))
            }
            ("not", [e]) => self.test(e).map(|test| self.seen(op(Op::Not, [test], span))),
            ("and" | "or", [first @ .., last]) if !self.typed() => {
                self.logic(head == "and", first, last, span)
            }
            ("and" | "or", _) => self.tests(args).map(|tests| self.seen(chain(head == "and", tests, span))),
            ("not", _) => Err(form.malformed("(not test)")),
            _ => Err(form.malformed(&format!("({head} value body ...)"))),
        }
    }

    /// The branch taken when no test holds. An untyped module must see it at ★, and so must one whose tests of symbols
    /// may leave none.
    fn fallback(&self, used: Use, span: Span) -> Option<Expr> {
        (used == Use::Value && (!self.typed() || self.has_singletons))
            .then(|| super::dynamic(Expr::void(span)))
    }

    fn clauses(
        &mut self,
        clauses: &'a [Datum],
        span: Span,
        used: Use,
        test: &mut dyn FnMut(&mut Self, &'a Datum) -> Result<Expr>,
    ) -> Result<Expr> {
        let (mut arms, mut otherwise) = (Vec::new(), self.fallback(used, span));
        for (index, clause) in clauses.iter().enumerate() {
            match clause.items("`[test body ...]`")? {
                [first, body @ ..] if first.is("else") => match clauses.get(index + 1) {
                    Some(next) => return Err(next.expected("no clause after `else`")),
                    None => otherwise = Some(self.body(body, clause.span, used)?),
                },
                [first, body @ ..] if body.first().is_some_and(|arrow| !arrow.is("=>")) => {
                    arms.push((test(self, first)?, self.body(body, clause.span, used)?, clause.span));
                }
                _ => return Err(no::PASSING_CLAUSES.at(clause.span)),
            }
        }
        let choice =
            arms.into_iter().rfold(otherwise, |rest, (test, then, at)| Some(branch(test, then, rest, at)));
        let mut choice = choice.unwrap_or_else(|| Expr::void(span));
        choice.span = span;
        Ok(choice)
    }

    /// An untyped `and` or `or`, whose value is that of the operand that decides it.
    fn logic(&mut self, all: bool, first: &'a [Datum], last: &'a Datum, span: Span) -> Result<Expr> {
        if all {
            let test = chain(true, self.tests(first)?, span);
            return Ok(branch(test, self.expr(last)?, Some(self.seen(boolean(false, span))), span));
        }
        let (first, last) = (self.exprs(first)?, self.expr(last)?);
        Ok(first.into_iter().rfold(last, |rest, operand| {
            let mut held = Vec::new();
            let operand = self.hold("operand", None, operand, &mut held);
            after(held, branch(is_false(operand.clone()), rest, Some(operand), span), span)
        }))
    }
}
