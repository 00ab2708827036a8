//! Statements.

use super::operators::identical;
use super::{Jump, Machine, Result, Task, Value};
use crate::syntax::tree::{Binder, Expr, Role, Stmt, StmtKind};

impl<'p> Machine<'_, 'p> {
    /// Evaluates the expression of a statement, and then resumes that.
    #[inline(always)]
    fn then(&mut self, statement: &'p Stmt, e: &'p Expr) -> Result {
        if self.ready(self.tasks.len(), [e], Task::Resume(statement))? {
            self.resume(statement)
        } else {
            Ok(())
        }
    }

    #[inline(always)]
    pub(super) fn execute(&mut self, statement: &'p Stmt) -> Result {
        self.span = statement.span;
        match &*statement.kind {
            StmtKind::Expr(e) => {
                if self.ready(self.tasks.len(), [e], Task::Discard)? {
                    self.discard();
                }
            }
            StmtKind::If(e, ..)
            | StmtKind::Switch(e, ..)
            | StmtKind::Return(Some(e))
            | StmtKind::Throw(e) => self.then(statement, e)?,
            StmtKind::Each(each) => self.then(statement, &each.subject)?,
            StmtKind::Declare(declaration) => {
                match (&declaration.init, self.program.binding(declaration.var).role) {
                    (Some(e), _) => self.then(statement, e)?,
                    (None, Role::Variable(Binder::Let)) => self.bind(declaration.var, Value::Undefined),
                    (None, _) => {}
                }
            }
            StmtKind::Function(..) => {}
            StmtKind::Class(class) => self.declare_class(class)?,
            StmtKind::Block(block) => self.enter(block),
            StmtKind::Loop(repeat) => {
                self.open_block(&repeat.head);
                if repeat.tests_first {
                    self.tasks.extend([Task::Start(repeat, statement.span), Task::Run(&repeat.head.body)]);
                } else {
                    self.tasks.push(Task::Turn(repeat, statement.span));
                    self.enter(&repeat.body);
                }
            }
            StmtKind::Try(attempt) => {
                let height = self.values.len();
                self.tasks.extend(attempt.finally.iter().map(|block| Task::Finally(block, height)));
                self.tasks.extend(attempt.catch.iter().map(|catch| Task::Catch(catch, height)));
                self.enter(&attempt.body);
            }
            StmtKind::Return(None) => {
                self.values.push(Value::Undefined);
                self.resume(statement)?;
            }
            StmtKind::Break => self.jump(Jump::Break, Value::Undefined),
            StmtKind::Continue => self.jump(Jump::Continue, Value::Undefined),
        }
        Ok(())
    }

    pub(super) fn resume(&mut self, statement: &'p Stmt) -> Result {
        self.span = statement.span;
        match &*statement.kind {
            StmtKind::Declare(declaration) => {
                self.step("E-Var", |m| {
                    format!("{} = {}", m.program.name(declaration.var), m.brief(&m.top()))
                })?;
                let value = self.pop();
                self.bind(declaration.var, value);
            }
            StmtKind::If(_, then, otherwise) => {
                let branch = |value: Value| if value.is_truthy() { "then" } else { "else" };
                self.step("E-If", |m| format!("if ({}) takes {}", m.brief(&m.top()), branch(m.top())))?;
                if let Some(block) = if self.decide() { Some(then) } else { otherwise.as_ref() } {
                    self.enter(block);
                }
            }
            StmtKind::Switch(_, _, block) => {
                self.step("E-Switch", |m| format!("switch ({})", m.brief(&m.top())))?;
                self.tasks.push(Task::EndSwitch);
                self.open_block(block);
                self.next_case(statement, 0);
            }
            StmtKind::Each(each) => {
                self.announce(&each.subject, true)?;
                let subject = self.pop();
                self.begin(each, subject)?;
            }
            StmtKind::Throw(_) => {
                self.step("E-Throw", |m| format!("throw {}", m.brief(&m.top())))?;
                self.take(Jump::Throw)?;
            }
            _ => {
                self.step("E-Return", |m| format!("return {}", m.brief(&m.top())))?;
                self.take(Jump::Return)?;
            }
        }
        Ok(())
    }

    /// Evaluates the first test from the case `from` on, or else goes to `default`.
    fn next_case(&mut self, switch: &'p Stmt, from: usize) {
        let StmtKind::Switch(_, cases, block) = &*switch.kind else { return };
        match cases.iter().enumerate().skip(from).find_map(|(index, case)| Some((index, case.0.as_ref()?))) {
            Some((index, test)) => self.tasks.extend([Task::Case(switch, index), Task::Eval(test)]),
            None => {
                self.pop();
                let default = cases.iter().find(|case| case.0.is_none());
                self.tasks.extend(default.map(|case| Task::Run(&block.body[case.1..])));
            }
        }
    }

    pub(super) fn case(&mut self, switch: &'p Stmt, index: usize) {
        let StmtKind::Switch(_, cases, block) = &*switch.kind else { return };
        if identical(&self.pop(), &self.top()) {
            self.pop();
            self.tasks.push(Task::Run(&block.body[cases[index].1..]));
        } else {
            self.next_case(switch, index + 1);
        }
    }
}
