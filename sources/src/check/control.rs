//! Bodies, sequences, conditionals, loops and jumps.

use kafka_core::{Base, Diagnostic, Exit, Literal, Name, Op, Span, grow};

use super::frame::Targets;
use super::verdict::Why;
use super::{Checker, Want};
use crate::front::build::declarations;
use crate::syntax::{self, ExprKind as Source, Function};
use crate::typed::{Expr, ExprKind, Method, Signature, Statement, Type};

impl<'a> Checker<'a> {
    /// `m(x: t1): t2 { e } ✓` if e is convertible to t2.
    ///
    /// The signature of a function value may say more than its annotations. Its body is then untyped code
    /// behind that signature: it gives ★, which is converted, or dropped where void is wanted.
    pub(super) fn method(&mut self, name: Name, function: &'a Function, signature: &Signature) -> Method {
        let is_stated = function.result.is_some() || self.inference.contextual.contains(&function.name.span);
        let untyped = Signature::new(signature.params().iter().copied(), Type::Any);
        let body = match (is_stated, signature.result()) {
            (false, _) if self.discipline.infers_results => {
                let body = self.body(name, function, &untyped, false);
                self.infer_result(function, &body);
                body.seen_as(Type::Any)
            }
            (true, _) | (_, Type::Any) => self.body(name, function, signature, false),
            (_, Type::VOID) => self.body(name, function, signature, true),
            _ => self.body(name, function, &untyped, false).seen_as(Type::Any),
        };
        let params = function
            .params
            .iter()
            .map(|x| (x.name.name, x.ty.as_ref().map_or(x.name.span, |t| x.name.span.to(t.span))));
        let mut method = Method::new(name, params.collect(), signature.clone(), body);
        method.span = function.name.span;
        method
    }

    /// A function's body, convertible to the result of `signature`; or with `drop`, run for its effects.
    pub(super) fn body(
        &mut self,
        name: Name,
        function: &'a Function,
        signature: &Signature,
        drop: bool,
    ) -> Expr {
        let Some(source) = &function.body else { return super::stand_in(function.name.span) };
        let (t, mut statements) = (signature.result(), Vec::new());
        for (param, &t) in function.params.iter().zip(signature.params()) {
            self.bind_parameter(param, t, &mut statements);
        }
        let why = Why::Result(name, function.result.as_ref().map_or(Span::NONE, |t| t.span));
        let targets = Targets { result: Some((t, (!drop).then_some(why))), ..Targets::default() };
        let outer = std::mem::replace(&mut self.frame().targets, targets);
        let mut body = self.within(function, |checker| {
            let body = checker.expr(source, if drop { Want::Effect } else { Want::Result(t, why) });
            checker.converted(if drop { dropped(body) } else { body }, t, why)
        });
        if std::mem::replace(&mut self.frame().targets, outer).returned {
            body = Expr::new(ExprKind::Catch(Exit::Return, body), t, source.span);
        }
        body.after(statements, source.span)
    }

    /// `e1; e2 : t` if e1 has some type and `e2 : t`. What cannot be reached is checked and then left out.
    pub(super) fn block(&mut self, source: &'a [syntax::Expr], want: Want, span: Span) -> Expr {
        let mut statements = Vec::new();
        declarations(source).for_each(|(param, _)| self.hoist(param, &mut statements));
        let (mut last, outer) = (None, self.narrowing.assigned.len());
        for (index, statement) in source.iter().enumerate() {
            match (&*statement.kind, &last) {
                (Source::Declare(param, init), None) => self.declare(param, init.as_ref(), &mut statements),
                (Source::Declare(param, init), Some(_)) => {
                    self.declare(param, init.as_ref(), &mut Vec::new())
                }
                (Source::Literal(Literal::Void), Some(_)) => {}
                (_, Some(_)) => drop(self.expr(statement, Want::Effect)),
                (_, None)
                    if index + 1 == source.len()
                        || (matches!(want, Want::Result(..)) && returns(statement)) =>
                {
                    last = Some(self.expr(statement, want));
                }
                (_, None) => match self.expr(statement, Want::Effect) {
                    e if e.diverges() => last = Some(e),
                    e => statements.push(Statement::Effect(e)),
                },
            }
        }
        self.narrowing.assigned.truncate(outer);
        last.unwrap_or_else(|| Expr::void(span)).after(statements, span)
    }

    /// A condition has type bool or ★.
    fn condition(&mut self, test: &'a syntax::Expr) -> Expr {
        self.note_test(test);
        let test = self.value(test, Want::Value);
        if self.discipline.truthy || matches!(test.ty.concrete(), Type::Any | Type::BOOL) {
            return test;
        }
        self.bad_operands(&Op::Expect(Base::Bool), &[test.ty], test.span, |error| {
            error.help("no other value counts as true or false, so write a comparison")
        })
    }

    /// `if (c) { e1 } else { e2 }` has the type that is wanted, else the one that both branches have, else ★.
    pub(super) fn conditional(
        &mut self,
        test: &'a syntax::Expr,
        yes: &'a syntax::Expr,
        no: Option<&'a syntax::Expr>,
        want: Want,
        span: Span,
    ) -> Expr {
        let (written, test) = (test, self.condition(test));
        let mut unset = self.frame().unset.clone().map(|_| Vec::new());
        let [yes, no] = [(Some(yes), true), (no, false)].map(|(branch, answer)| {
            let before = self.frame().unset.clone();
            let e = branch.map_or_else(
                || Expr::void(span),
                |branch| self.given(written, answer, |checker| checker.expr(branch, want)),
            );
            let after = std::mem::replace(&mut self.frame().unset, before);
            unset
                .iter_mut()
                .zip(after.filter(|_| !e.diverges()))
                .for_each(|(unset, after)| unset.extend(after));
            if matches!(want, Want::Effect) { dropped(e) } else { e }
        });
        unset.iter_mut().for_each(|unset| {
            unset.sort_unstable();
            unset.dedup();
        });
        self.frame().unset = unset;
        let (t, why) = match want {
            Want::Type(t, why) | Want::Result(t, why) => (t, why),
            _ if yes.ty == no.ty || no.diverges() => (yes.ty, Why::Ascription),
            _ if yes.diverges() => (no.ty, Why::Ascription),
            _ => (self.join(&[yes.ty, no.ty]), Why::Ascription),
        };
        Expr::new(ExprKind::If(test, self.converted(yes, t, why), self.converted(no, t, why)), t, span)
    }

    /// `a && b` is `if (a) { b } else { false }`, and `a || b` is `if (a) { true } else { b }`.
    pub(super) fn short_circuit(
        &mut self,
        a: &'a syntax::Expr,
        or: bool,
        b: &'a syntax::Expr,
        span: Span,
    ) -> Expr {
        let (written, a) = (a, self.condition(a));
        let mut b = self.maybe(|checker| checker.given(written, !or, |checker| checker.condition(b)));
        if self.discipline.truthy {
            let (t, mut statements) = (if a.ty == b.ty { a.ty } else { Type::Any }, Vec::new());
            let a = self.share(a, "operand", &mut statements);
            let (yes, no) = if or { (a.clone(), b) } else { (b, a.clone()) };
            return Expr::new(ExprKind::If(a, yes, no), t, span).after(statements, span);
        }
        if b.ty != Type::BOOL {
            let span = b.span;
            b = self.operator(&Op::Expect(Base::Bool), vec![b], span);
        }
        let decided = Expr::literal(Literal::Bool(or), span);
        let (yes, no) = if or { (decided, b) } else { (b, decided) };
        Expr::new(ExprKind::If(a, yes, no), Type::BOOL, span)
    }

    /// `while (c) { e } : void`.
    pub(super) fn while_loop(
        &mut self,
        test: &'a syntax::Expr,
        body: &'a syntax::Expr,
        step: Option<&'a syntax::Expr>,
        span: Span,
    ) -> Expr {
        let test = self.condition(test);
        let step = step.map(|step| self.maybe(|checker| checker.expr(step, Want::Effect)));
        self.repeat(test, Vec::new(), body, step, span)
    }

    /// The loop whose every round is `first`, the user's `body`, and `step`.
    pub(super) fn repeat(
        &mut self,
        test: Expr,
        mut first: Vec<Statement>,
        body: &'a syntax::Expr,
        step: Option<Expr>,
        span: Span,
    ) -> Expr {
        self.frame().targets.loops.push(Vec::new());
        let body = self.maybe(|checker| checker.expr(body, Want::Effect));
        let exits = self.frame().targets.loops.pop().unwrap_or_default();
        let catch = |exit, e: Expr| match exits.contains(&exit) {
            true => Expr::new(ExprKind::Catch(exit, Expr { ty: Type::VOID, ..dropped(e) }), Type::VOID, span),
            false => e,
        };
        let mut round = catch(Exit::Continue, body);
        if let Some(step) = step {
            first.push(Statement::Effect(std::mem::replace(&mut round, step)));
        }
        catch(Exit::Break, Expr::new(ExprKind::While(test, round.after(first, span)), Type::VOID, span))
    }

    /// `break` and `continue`.
    pub(super) fn leave_loop(&mut self, exit: Exit, span: Span) -> Expr {
        let Some(exits) = self.frame().targets.loops.last_mut() else {
            return self.error(Diagnostic::new(span, format!("`{}` is outside any loop", exit.keyword())));
        };
        exits.push(exit);
        Expr::new(ExprKind::Jump(exit, Expr::void(span), Type::VOID), Type::VOID, span)
    }

    /// `return e` has every type, if e is convertible to the function's result type.
    pub(super) fn early_return(&mut self, value: &'a syntax::Expr, want: Want, span: Span) -> Expr {
        if let Want::Result(..) = want {
            return self.expr(value, want);
        }
        let Some((t, why)) = self.frame().targets.result else {
            return self.error(Diagnostic::new(span, "`return` is outside any function"));
        };
        let value = match why {
            Some(why) => self.convert(value, t, why),
            None => Expr { ty: t, ..dropped(self.expr(value, Want::Effect)) },
        };
        self.frame().targets.returned = true;
        Expr::new(ExprKind::Jump(Exit::Return, value, t), Type::VOID, span)
    }

    /// Checks code that may not run, so that a constructor cannot count on the fields that it sets.
    fn maybe(&mut self, check: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let unset = self.frame().unset.clone();
        let e = check(self);
        self.frame().unset = unset;
        e
    }
}

/// `e; void`, unless e has type void anyway.
fn dropped(e: Expr) -> Expr {
    let span = e.span;
    if e.ty == Type::VOID || e.diverges() {
        e
    } else {
        Expr::void(span).after(vec![Statement::Effect(e)], span)
    }
}

/// Whether every way through a statement ends in `return`.
fn returns(e: &syntax::Expr) -> bool {
    grow(|| match &*e.kind {
        Source::Return(_) => true,
        Source::Block(statements) => statements.iter().any(returns),
        Source::If(_, yes, Some(no)) => returns(yes) && returns(no),
        _ => false,
    })
}
