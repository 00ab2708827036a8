//! Bodies, sequences, conditionals, loops and jumps.

use kafka_core::{Base, Diagnostic, Exit, Literal, Op, Span, grow};

use super::frame::{Loop, Targets};
use super::members::Member;
use super::narrowing::Facts;
use super::operators::gives_bool;
use super::verdict::Why;
use super::{Checker, Want};
use crate::front::build::{contains, declarations};
use crate::syntax::{self, ExprKind as Source, Function, Param};
use crate::typed::{Expr, ExprKind, Method, Signature, Statement, Type};

/// What a function's body gives.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Gives {
    /// A value that is convertible to the result type.
    Result,
    /// Nothing: it is run for its effects.
    Nothing,
    /// A value whose type becomes the result type.
    Inferred,
}

impl<'a> Checker<'a> {
    /// `m(x: t1): t2 { e } ✓` if e is convertible to t2.
    ///
    /// The signature of a function value may say more than its annotations. Its body is then untyped code
    /// behind that signature: it gives ★, which is converted, or dropped where void is wanted.
    pub(super) fn method(&mut self, member: &Member<'a>, function: &'a Function, is_open: bool) -> Method {
        let is_hinted = self.inference.hinted.contains_key(&std::ptr::from_ref(function));
        let is_stated =
            function.result.is_some() || is_hinted || self.inference.contextual.contains(&function.name.span);
        let (name, mut signature) = (member.name, member.signature.clone());
        let untyped = Member {
            signature: Signature::new(signature.params().iter().copied(), Type::Any),
            ..member.clone()
        };
        let body = match (is_stated, signature.result()) {
            _ if is_open => {
                let body = self.body(member, function, Gives::Inferred);
                signature = Signature::new(signature.params().iter().copied(), body.ty);
                body
            }
            (false, _) if self.discipline.infers_results && !member.is_generic => {
                let body = self.body(&untyped, function, Gives::Result);
                self.infer_result(function, &body);
                body.seen_as(Type::Any)
            }
            (_, Type::VOID)
                if (self.scope.is_library
                    && function
                        .result
                        .as_ref()
                        .is_some_and(|t| *t.kind == syntax::TypeKind::Base(Base::Void)))
                    || (function.result.is_none()
                        && !self.inference.contextual.contains(&function.name.span)) =>
            {
                self.body(member, function, Gives::Nothing)
            }
            (true, _) | (_, Type::Any) => self.body(member, function, Gives::Result),
            _ => self.body(&untyped, function, Gives::Result).seen_as(Type::Any),
        };
        let params = member
            .given
            .pick(&function.params)
            .into_iter()
            .map(|x| (x.name.name, x.ty.as_ref().map_or(x.name.span, |t| x.name.span.to(t.span))));
        let mut method = Method::new(name, params.collect(), signature, body);
        method.span = function.name.span;
        method
    }

    /// The body of `function`, as that of a `member`.
    pub(super) fn body(&mut self, member: &Member<'a>, function: &'a Function, gives: Gives) -> Expr {
        let Some(source) = &function.body else { return super::stand_in(function.name.span) };
        let (mut t, mut statements, lasting) = (member.signature.result(), Vec::new(), self.lasting_facts());
        let facts = std::mem::replace(&mut self.narrowing.facts, lasting);
        let is_typed = self.discipline.contextual
            || self.scope.is_library
            || self.inference.hinted.contains_key(&std::ptr::from_ref(function));
        for (param, &t) in member.given.pick(&function.params).into_iter().zip(member.signature.params()) {
            self.bind_parameter(param, t, is_typed, &mut statements);
        }
        for (param, default) in function
            .params
            .iter()
            .enumerate()
            .filter(|it| member.given.lacks(it.0))
            .map(|it| (it.1, it.1.default.as_ref()))
        {
            self.default_argument(param, default, &mut statements);
        }
        let why = Why::Result(member.name, function.result.as_ref().map_or(Span::NONE, |t| t.span));
        let result = Some((t, (gives != Gives::Nothing).then_some(why)));
        let outer = std::mem::replace(
            &mut self.frame().targets,
            Targets { result, is_open: gives == Gives::Inferred, ..Targets::default() },
        );
        let mut body = self.within(function, |checker| {
            let body = match gives {
                Gives::Nothing => dropped(checker.expr(source, Want::Effect)),
                Gives::Result => checker.expr(source, Want::Result(t, why)),
                Gives::Inferred => return checker.expr(source, Want::Value),
            };
            checker.converted(body, t, why)
        });
        if gives == Gives::Inferred {
            let mut types = Vec::from_iter((!body.diverges()).then_some(body.ty));
            body.walk(&mut |e| {
                types.extend(if let ExprKind::Jump(Exit::Return, _, t) = *e.kind { Some(t) } else { None })
            });
            t = if types.is_empty() { Type::VOID } else { self.common_type(&types) };
            t = if self.scope.is_library { t } else { self.widen(t) };
            body.walk(&mut |e| {
                if let ExprKind::Jump(Exit::Return, _, own) = &mut *e.kind {
                    *own = t;
                }
            });
            body = if body.diverges() { Expr { ty: t, ..body } } else { body.seen_as(t) };
        }
        if std::mem::replace(&mut self.frame().targets, outer).returned {
            body = Expr::new(ExprKind::Catch(Exit::Return, body), t, source.span);
        }
        self.narrowing.facts = facts;
        body.after(statements, source.span)
    }

    /// Declares a parameter that the call leaves out. In the library it has the type of its default.
    fn default_argument(
        &mut self,
        param: &'a Param,
        default: Option<&'a syntax::Expr>,
        statements: &mut Vec<Statement>,
    ) {
        let t = self.annotation(param.ty.as_ref());
        let value = default.map(|e| {
            self.value(
                e,
                if param.ty.is_some() || !self.scope.is_library { Want::Like(t) } else { Want::Value },
            )
        });
        let own = value.as_ref().map(|value| value.ty).filter(|_| self.scope.is_library);
        self.bind(param, own.unwrap_or(t), value, statements);
    }

    /// `e1; e2 : t` if e1 has some type and `e2 : t`. What cannot be reached is checked and then left out.
    pub(super) fn block(&mut self, source: &'a [syntax::Expr], want: Want, span: Span) -> Expr {
        let mut statements = Vec::new();
        declarations(source).for_each(|(param, _)| self.hoist(param, &mut statements));
        let mut last = None;
        for (index, statement) in source.iter().enumerate() {
            match (&*statement.kind, &last) {
                (Source::Declare(param, init), None) => self.declare(param, init.as_ref(), &mut statements),
                (Source::Declare(param, init), Some(_)) if !self.scope.is_library => {
                    self.declare(param, init.as_ref(), &mut Vec::new())
                }
                (Source::Literal(Literal::Void), Some(_)) => {}
                (_, Some(_)) if self.scope.is_library => {}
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
        let last = match (last.unwrap_or_else(|| Expr::void(span)), want) {
            (last, Want::Result(t, why)) if self.narrowing.facts.is_dead && self.names.is_wide => {
                self.converted(last, t, why)
            }
            (last, _) => last,
        };
        last.after(statements, span)
    }

    /// A condition has type bool or ★, unless the language takes any value for true or false.
    fn condition(&mut self, test: &'a syntax::Expr) -> Expr {
        self.note_test(test);
        let test = self.value(test, Want::Truth);
        self.as_condition(test)
    }

    fn as_condition(&mut self, test: Expr) -> Expr {
        if let Some(truth) = self.truth(true).filter(|_| !gives_bool(&test)) {
            let span = test.span;
            return Expr::new(ExprKind::Op(truth, vec![test.widened()]), Type::BOOL, span);
        }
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
        let branch = |checker: &mut Self, e: Option<&'a syntax::Expr>| {
            e.map_or_else(|| Expr::void(span), |e| checker.expr(e, want))
        };
        if let Some(answer) = self.decided(&test) {
            return branch(self, if answer { Some(yes) } else { no });
        }
        // What the library does after a test that only the run can answer need not suit the types of its other arguments.
        let site = self.templates.site;
        if self.scope.is_library && contains(written, &|kind| matches!(kind, Source::Is(..))) {
            self.templates.site.iter_mut().for_each(|site| site.is_checked = false);
        }
        let (mut unset, mut facts) = (self.frame().unset.clone().map(|_| Vec::new()), Facts::DEAD);
        let mut dead = None;
        let mut both = [(Some(yes), true), (no, false)].map(|(e, answer)| {
            let before = self.frame().unset.clone();
            let (e, after) = self.given(written, answer, |checker| {
                dead = dead.or(checker.narrowing.facts.is_dead.then_some(usize::from(!answer)));
                match (branch(checker, e), want) {
                    (e, Want::Type(t, why) | Want::Result(t, why)) if checker.narrowing.facts.is_dead => {
                        checker.converted(e, t, why)
                    }
                    (e, _) => e,
                }
            });
            facts.meet(after);
            let after = std::mem::replace(&mut self.frame().unset, before);
            unset
                .iter_mut()
                .zip(after.filter(|_| !e.diverges()))
                .for_each(|(unset, after)| unset.extend(after));
            e
        });
        (self.narrowing.facts, self.templates.site) = (facts, site);
        unset.iter_mut().for_each(|unset| {
            unset.sort_unstable();
            unset.dedup();
        });
        self.frame().unset = unset;
        // A variable of which no member is left is ★, and that must not reach the whole.
        if let Some(at) =
            dead.filter(|&at| self.names.is_wide && both[at].ty == Type::Any && !both[1 - at].diverges())
        {
            both[at] = both[at].clone().narrowed(both[1 - at].ty);
        }
        let ([yes, no], t) = self.branches(both, want);
        Expr::new(ExprKind::If(test, yes, no), t, span)
    }

    /// The value of a `test` in the library, where the types have decided it. The other branch is then not checked.
    fn decided(&self, test: &Expr) -> Option<bool> {
        match &*test.kind {
            ExprKind::Literal(Literal::Bool(answer)) if self.scope.is_library => Some(*answer),
            ExprKind::Op(Op::Not, operands) if self.scope.is_library => {
                self.decided(&operands[0]).map(|answer| !answer)
            }
            _ => None,
        }
    }

    /// Two branches, converted to the type of the whole; and that type.
    pub(super) fn branches(&mut self, both: [Expr; 2], want: Want) -> ([Expr; 2], Type) {
        let [yes, no] = if matches!(want, Want::Effect) { both.map(dropped) } else { both };
        let (t, why) = match want {
            Want::Type(t, why) | Want::Result(t, why) => (t, why),
            _ if yes.ty == no.ty || no.diverges() => (yes.ty, Why::Ascription),
            _ if yes.diverges() => (no.ty, Why::Ascription),
            _ => (self.join(&[yes.ty, no.ty]), Why::Ascription),
        };
        ([self.converted(yes, t, why), self.converted(no, t, why)], t)
    }

    /// `a && b` is `if (a) { b } else { false }`, and `a || b` is `if (a) { true } else { b }`. Where any value is a
    /// condition, they give one of their operands.
    pub(super) fn short_circuit(
        &mut self,
        written: &'a syntax::Expr,
        or: bool,
        b: &'a syntax::Expr,
        want: Want,
        span: Span,
    ) -> Expr {
        let is_test = matches!(want, Want::Truth) || self.scope.is_library;
        self.note_test(written);
        let a = self.value(written, if is_test { Want::Truth } else { Want::Value });
        match self.decided(&a) {
            Some(answer) if answer == or => return a,
            Some(_) => return self.condition(b),
            None => {}
        }
        self.note_test(b);
        let hint = want.ty().or(Some(a.ty)).filter(|_| self.names.is_wide).map_or(Want::Value, Want::Like);
        let (unset, mut facts) = (self.frame().unset.clone(), self.narrowing.facts.clone());
        let (b, after) =
            self.given(written, !or, |checker| checker.expr(b, if is_test { Want::Truth } else { hint }));
        facts.meet(after);
        (self.narrowing.facts, self.frame().unset) = (facts, unset);
        // In a program that is not wide, a ★ here must be a truth value, so that it takes no more steps than one.
        let is_other = |e: &Expr| !gives_bool(e) && (self.names.is_wide || e.ty != Type::Any);
        let gives_operand = self.truth(true).is_some() && !is_test && (is_other(&a) || is_other(&b));
        if gives_operand || (self.discipline.truthy && self.truth(true).is_none()) {
            let mut statements = Vec::new();
            let a = self.share(a.widened(), "operand", &mut statements);
            let no = self.falsity();
            let is_no = |t| t == Type::BOOL && !or && self.habits.truth == Some("racket");
            let kept: Vec<Type> =
                self.truthy(a.ty, or).into_iter().map(|t| if is_no(t) { no } else { t }).collect();
            let own = if kept.is_empty() {
                super::exceptions::unreachable(span)
            } else {
                a.clone().narrowed(Type::union(kept))
            };
            let ([own, b], t) = match gives_operand {
                true => self.branches([own, b], Want::Value),
                false => ([a.clone(), b.clone()], if a.ty == b.ty { a.ty } else { Type::Any }),
            };
            let (test, (yes, no)) = (self.as_condition(a), if or { (own, b) } else { (b, own) });
            return Expr::new(ExprKind::If(test, yes, no), t, span).after(statements, span);
        }
        let b = if b.diverges() { Expr { ty: Type::BOOL, ..b } } else { b };
        let [a, mut b] = [a, b].map(|e| if is_test || e.ty != Type::Any { self.as_condition(e) } else { e });
        if b.ty.concrete() != Type::BOOL || matches!(b.ty, Type::Optional(_)) {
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
        let head = self.enter_loop(body);
        let (written, test) = (test, self.condition(test));
        let after = self.given(written, false, |_| Expr::void(span)).1;
        self.assume(written, true, 0);
        self.repeat(test, Vec::new(), body, step, (head, after), span)
    }

    /// The loop whose every round is `first`, the user's `body`, and `step`. It is given what is known at its head, and
    /// once its test has failed.
    pub(super) fn repeat(
        &mut self,
        test: Expr,
        mut first: Vec<Statement>,
        body: &'a syntax::Expr,
        step: Option<&'a syntax::Expr>,
        (head, after): (Facts, Facts),
        span: Span,
    ) -> Expr {
        self.frame().targets.loops.push(Loop { exits: Vec::new(), broken: after, continued: Facts::DEAD });
        let (written, body) = (body, self.maybe(|checker| checker.expr(body, Want::Effect)));
        let Some(Loop { exits, broken, continued }) = self.frame().targets.loops.pop() else { return body };
        self.narrowing.facts.is_dead |= body.diverges();
        self.narrowing.facts.meet(continued);
        let step = step.map(|step| self.maybe(|checker| checker.expr(step, Want::Effect)));
        self.end_round(written, &head);
        self.narrowing.facts = broken;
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
        let facts = self.narrowing.facts.clone();
        let Some(Loop { exits, broken, continued }) = self.frame().targets.loops.last_mut() else {
            return self.error(Diagnostic::new(span, format!("`{}` is outside any loop", exit.keyword())));
        };
        exits.push(exit);
        if exit == Exit::Break { broken } else { continued }.meet(facts);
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
        let is_open = self.frame().targets.is_open;
        let value = match why {
            _ if is_open => self.value(value, Want::Value),
            Some(why) => self.convert(value, t, why),
            None => Expr { ty: t, ..dropped(self.expr(value, Want::Effect)) },
        };
        self.frame().targets.returned = true;
        let t = if is_open { value.ty } else { t };
        Expr::new(ExprKind::Jump(Exit::Return, value, t), Type::VOID, span)
    }

    /// Checks code that may not run, so that a constructor cannot count on the fields that it sets.
    pub(super) fn maybe(&mut self, check: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let unset = self.frame().unset.clone();
        let e = check(self);
        self.frame().unset = unset;
        e
    }
}

/// `e; void`, unless e has type void anyway.
pub(super) fn dropped(e: Expr) -> Expr {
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
        Source::Return(_) | Source::Throw(_) => true,
        Source::Block(statements) => statements.iter().any(returns),
        Source::If(_, yes, Some(no)) => returns(yes) && returns(no),
        _ => false,
    })
}
