//! Generation for statements and functions.

use kafka_core::{Span, grow};

use super::Generator;
use super::constraints::Constraint::{self, Marked, Receiver};
use super::constraints::{Criterion, Head, Mark, Shape, Site, X};
use super::forms::Base;
use super::waiting::Waiting;
use crate::checkers::inference::Move;
use crate::syntax::refusal::{Result, reject};
use crate::syntax::tree::{Block, Expr, Function, Stmt, StmtKind, Var};

impl<'p> Generator<'p, '_> {
    pub(super) fn block(&mut self, block: &'p Block) {
        for statement in &block.body {
            let generated = grow(|| self.statement(statement));
            self.refusals.record(generated);
        }
    }

    /// C-VarDecl and C-VarUpd.
    pub(super) fn assign(&mut self, rule: &'static str, var: Var, value: (X, Span)) {
        let name = self.program.name(var);
        let how = if name.as_str().starts_with(['%', '$']) { Move::Silent } else { Move::Assigned(name) };
        self.solver.flows(rule, value, X(var.0), how);
    }

    fn each(&mut self, es: impl IntoIterator<Item = &'p Expr>) -> Result<()> {
        es.into_iter().try_for_each(|e| self.expr(e).map(drop))
    }

    fn statement(&mut self, statement: &'p Stmt) -> Result<()> {
        match &*statement.kind {
            StmtKind::Expr(e) => self.each([e])?,
            StmtKind::Declare(declaration) => {
                if let Some(init) = &declaration.init {
                    let value = self.expr(init)?;
                    self.assign("C-VarDecl", declaration.var, value);
                }
            }
            StmtKind::Function(var, function) => {
                let x = self.function(function, Some(*var));
                self.solver.flows("C-VarDecl", (x, function.span), X(var.0), Move::Silent);
            }
            StmtKind::Block(block) => self.block(block),
            StmtKind::If(test, then, otherwise) => {
                self.each([test])?;
                [then].into_iter().chain(otherwise).for_each(|block| self.block(block));
            }
            StmtKind::Loop(repeat) => {
                self.block(&repeat.head);
                self.each(repeat.test.iter().chain(&repeat.step))?;
                self.block(&repeat.body);
            }
            StmtKind::Each(each) => {
                let (map, span) = self.expr(&each.subject)?;
                self.solver.container("C-ForIn", Head::Map, Site::used(map, span));
                let key = self.solver.value("C-ForIn", Base::String, statement.span);
                self.assign("C-ForIn", each.var, (key, statement.span));
                self.block(&each.body);
            }
            StmtKind::Switch(subject, cases, block) => {
                let subject = self.expr(subject)?;
                for test in cases.iter().flat_map(|case| &case.0) {
                    let test = self.expr(test)?;
                    self.solver.wait(Waiting::Compare(subject, test));
                }
                self.block(block);
            }
            StmtKind::Return(value) => match (value, self.result) {
                (Some(e), Some(result)) => {
                    let value = self.expr(e)?;
                    self.solver.flows("C-FunDecl", value, result, Move::Returned);
                }
                (None, Some(result)) => {
                    _ = self.solver.based("C-FunDecl", Base::Void, Site::made(result, statement.span))
                }
                (Some(e), None) => return reject(e.span, "[C-Ctor] a constructor cannot return a value"),
                (None, None) => {}
            },
            StmtKind::Break | StmtKind::Continue => {}
            StmtKind::Class(_) | StmtKind::Throw(_) | StmtKind::Try(_) => {
                unreachable!("the fragment lacks it")
            }
        }
        Ok(())
    }

    /// The variable of the prototype of the constructor that `var` declares.
    pub(super) fn prototype(&mut self, var: Var) -> X {
        *self.prototypes.entry(var).or_insert_with(|| self.solver.fresh(self.program.binding(var).name.span))
    }

    /// C-FunDecl, C-MethDecl and C-Ctor, for a `function` that may be `declared` as a variable.
    pub(super) fn function(&mut self, function: &'p Function, declared: Option<Var>) -> X {
        let (span, scope, this) =
            (function.span, function.body.scope, X(function.this.map_or(0, |this| this.0)));
        let (x, params) = (self.solver.fresh(span), function.params.iter().map(|param| X(param.0.0)));
        let (site, outer) = (Site::made(x, span), self.result.take());
        if self.survey.constructors.contains_key(&scope) {
            let prototype = match declared {
                Some(var) => self.prototype(var),
                None => self.solver.fresh(span),
            };
            let constructor = &self.survey.constructors[&scope];
            if !constructor.is_replaced {
                self.solver.object(
                    (prototype, span),
                    &Vec::from_iter(constructor.shared.iter().copied()),
                    None,
                );
            }
            self.solver.object(
                (this, span),
                &Vec::from_iter(constructor.slots.iter().copied()),
                Some((prototype, span)),
            );
            self.solver.shaped(
                "C-Ctor",
                Shape::new(Head::Constructor, params.chain([this, prototype])),
                site,
            );
        } else {
            let result = *self.result.insert(self.solver.fresh(span));
            self.solver.shaped("C-FunDecl", Shape::new(Head::Code, params.chain([result])), site);
            if !function.returns_value {
                self.solver.based("C-FunDecl", Base::Void, Site::made(result, span));
            }
        }
        if self.survey.methods.contains(&scope) {
            let receiver = Site::made(this, span);
            self.solver.shaped("C-MethDecl", Head::Object, receiver);
            self.solver.emit("C-MethDecl", span, Marked(this, Mark::Concrete, receiver));
            self.solver.emit("C-MethDecl", span, Constraint::Criterion(this, Criterion::NotProto));
            self.solver.emit("C-MethDecl", span, Receiver(x, this, site));
        }
        function
            .own
            .into_iter()
            .for_each(|own| self.solver.flows("C-VarDecl", (x, span), X(own.0), Move::Silent));
        self.block(&function.body);
        self.result = outer;
        x
    }
}
