//! Generation for statements and functions.

use std::mem::replace;

use kafka_core::{Span, grow};

use super::constraints::{A, Arrow, Cause, Constraint, Lit, Use};
use super::environment::{Psi, Refinement};
use super::{Body, Effect, Environment, Generator, Predicate, predicates};
use crate::checkers::inference::Move;
use crate::syntax::tree::{Binder, Block, Expr, ExprKind, Function, Loop, Role, Stmt, StmtKind};
use crate::syntax::visit::Part;

impl<'p> Generator<'p, '_> {
    /// CG-Fun.
    pub(super) fn function(&mut self, function: &'p Function) -> A {
        let (span, scope) = (function.span, function.body.scope);
        let (result, effect) = (self.solver.fresh(span), self.solver.effect());
        self.solver.arrows.push(Arrow {
            params: function.params.iter().map(|it| A(it.0.0)).collect(),
            effect,
            result,
            scope: Some(scope),
        });
        let ty =
            self.solver.literal("CG-Fun", Lit::Arrow(self.solver.arrows.len() - 1), Cause::Written, span);
        function
            .own
            .into_iter()
            .for_each(|own| self.solver.flow("CG-Fun", (ty, span), A(own.0), Move::Silent));
        self.results.get(&scope).into_iter().for_each(|&annotation| self.solver.is(result, annotation));

        let environment = (self.solver.rules.erase)(&self.body.environment);
        let outer = replace(&mut self.body, Body { environment, result: Some(result), ..Body::default() });
        self.run(&function.body);
        if !self.body.environment.is_dead {
            self.solver.emit("CG-Fun", span, Constraint::Holds(Lit::Void, result, Cause::Unreturned));
        }
        let is_own = |part: &Effect| matches!(part, Effect::Assigns(x) if function.locals.contains(&x.0));
        replace(&mut self.body, outer)
            .effects
            .into_iter()
            .filter(|it| !is_own(it))
            .for_each(|part| self.cause("CG-Fun", part, effect, span));
        ty
    }

    /// The body of a function or of the file, in its `locals` and with its declared functions.
    pub(super) fn run(&mut self, body: &'p Block) {
        self.open(body);
        for statement in &body.body {
            if let StmtKind::Function(x, function) = &*statement.kind {
                let ty = self.function(function);
                self.assign("CG-VarDecl", *x, (ty, statement.span));
            }
        }
        self.statements(&body.body);
        self.publish("Exit", Span::NONE);
    }

    /// `locals`: a `var` starts as `void`, and a `let` or a `const` as `empty`.
    fn open(&mut self, block: &Block) {
        for &x in &self.program.scopes[block.scope.0] {
            let (binding, span) = (self.program.binding(x), self.program.binding(x).name.span);
            let ty = match binding.role {
                Role::Variable(Binder::Var) => {
                    self.body.environment.unset.insert(x);
                    self.solver.literal("locals", Lit::Void, Cause::Hoisted(x), span)
                }
                Role::Variable(_) => self.solver.fresh(span),
                _ => continue,
            };
            self.set(x, ty);
        }
    }

    fn block(&mut self, block: &'p Block) {
        self.open(block);
        self.statements(&block.body);
    }

    /// CG-Seq. A statement that cannot run is skipped.
    fn statements(&mut self, statements: &'p [Stmt]) {
        for statement in statements {
            if !self.body.environment.is_dead {
                grow(|| self.statement(statement));
            }
        }
    }

    fn statement(&mut self, statement: &'p Stmt) {
        let span = statement.span;
        match &*statement.kind {
            StmtKind::Expr(e) => _ = self.expr(e),
            StmtKind::Declare(declaration) => {
                let value = match (&declaration.init, self.program.binding(declaration.var).role) {
                    (Some(init), _) => self.expr(init).0,
                    (None, Role::Variable(Binder::Let)) => {
                        self.solver.literal("CG-VarDecl", Lit::Void, Cause::Written, span)
                    }
                    (None, _) => return,
                };
                self.assign("CG-VarDecl", declaration.var, (value, declaration.span));
            }
            StmtKind::Function(..) => {}
            StmtKind::Block(block) => self.block(block),
            StmtKind::If(test, then, otherwise) => {
                let (_, psi) = self.expr(test);
                let other = self.branch(psi);
                self.block(then);
                let after = replace(&mut self.body.environment, other);
                otherwise.iter().for_each(|block| self.block(block));
                self.merge(after);
            }
            StmtKind::Loop(repeat) => self.repeat(statement, repeat),
            StmtKind::Switch(subject, cases, block) => self.switch(subject, cases, block),
            StmtKind::Return(value) => {
                let ty = match value {
                    Some(e) => self.expr(e).0,
                    None => self.solver.literal("CG-Return", Lit::Void, Cause::Unreturned, span),
                };
                self.body
                    .result
                    .into_iter()
                    .for_each(|result| self.solver.flow("CG-Return", (ty, span), result, Move::Returned));
                self.publish("Exit", span);
                self.body.environment = Environment::dead();
            }
            StmtKind::Break | StmtKind::Continue => self.jump(matches!(*statement.kind, StmtKind::Break)),
            StmtKind::Class(_) | StmtKind::Each(_) | StmtKind::Throw(_) | StmtKind::Try(_) => {
                unreachable!("the fragment lacks it")
            }
        }
    }

    /// A `break`, or else a `continue`.
    fn jump(&mut self, is_break: bool) {
        let mut targets = std::mem::take(&mut self.body.targets);
        if let Some(target) =
            targets.iter_mut().rev().find_map(|it| if is_break { Some(&mut it.0) } else { it.1.as_mut() })
        {
            self.merge(replace(target, Environment::dead()));
            *target = replace(&mut self.body.environment, Environment::dead());
        }
        self.body.targets = targets;
    }

    /// Goes on where the test of a loop holds, and gives the environment in which it does not.
    fn test(&mut self, test: Option<&'p Expr>) -> Environment {
        let Some(test) = test.filter(|_| !self.body.environment.is_dead) else { return Environment::dead() };
        let (_, psi) = self.expr(test);
        self.branch(psi)
    }

    /// CG-Loop. A variable that neither the loop nor a call can assign needs no new type.
    fn repeat(&mut self, statement: &'p Stmt, repeat: &'p Loop) {
        self.block(&repeat.head);
        let mut assigned = indexmap::IndexSet::new();
        Part::Stmt(statement).walk(&mut |part, _| match part {
            Part::Expr(e)
                if let ExprKind::Assign(place, _) = &*e.kind
                    && let ExprKind::Var(x) = *place.kind =>
            {
                _ = assigned.insert(x)
            }
            Part::Stmt(inner) if let StmtKind::Declare(declaration) = &*inner.kind => {
                _ = assigned.insert(declaration.var)
            }
            _ => {}
        });
        let entry = self.renew_all("CG-Loop", &Vec::from_iter(assigned), statement.span);
        let before = repeat.tests_first.then(|| self.test(repeat.test.as_ref()));
        self.body.targets.push((Environment::dead(), Some(Environment::dead())));
        self.block(&repeat.body);
        let (breaks, continues) = self.body.targets.pop().unwrap_or_default();
        continues.into_iter().for_each(|continues| self.merge(continues));
        if let (Some(step), false) = (&repeat.step, self.body.environment.is_dead) {
            self.expr(step);
        }
        let exit = before.unwrap_or_else(|| self.test(repeat.test.as_ref()));
        for (x, ty) in entry.into_iter().filter(|_| !self.body.environment.is_dead).collect::<Vec<_>>() {
            self.solver.flow("Back", (self.current(x), statement.span), ty, Move::Silent);
        }
        self.body.environment = self.join(exit, breaks);
    }

    /// CG-Switch.
    fn switch(&mut self, subject: &'p Expr, cases: &'p [(Option<Expr>, usize)], block: &'p Block) {
        match predicates::switched(subject, cases) {
            Some(x) => self.solver.uses("Probe", (self.current(x), subject.span), Use::Probe),
            None => _ = self.expr(subject),
        }
        self.open(block);
        let mut entry = |case: &Expr| {
            let of = |(x, test)| Refinement::Of(x, Predicate { test, holds: true }, case.span);
            let psi = predicates::against(subject, case, true)
                .map_or(Psi::default(), |test| self.refinement(of(test)));
            self.branch(!psi)
        };
        let entries: Vec<Option<Environment>> =
            cases.iter().map(|case| case.0.as_ref().map(&mut entry)).collect();
        let mut rest = replace(&mut self.body.environment, Environment::dead());
        self.body.targets.push((Environment::dead(), None));
        for (at, entry) in entries.into_iter().enumerate() {
            self.merge(entry.unwrap_or_else(|| replace(&mut rest, Environment::dead())));
            self.statements(
                &block.body[cases[at].1..cases.get(at + 1).map_or(block.body.len(), |next| next.1)],
            );
        }
        let (breaks, _) = self.body.targets.pop().unwrap_or_default();
        [rest, breaks].into_iter().for_each(|exit| self.merge(exit));
    }
}
