//! Statements, scopes and variables.

use kafka_core::Span;

use super::heap::Scope;
use super::operators::identical;
use super::{Address, Machine, REFERENCE_ERROR, Result, Sort, Task, Value};
use crate::syntax::tree::{Binder, Block, Loop, Program, Role, ScopeId, Stmt, StmtKind, Var};

/// A scope in which nothing has run: a `var` is undefined, and a `let` cannot be used yet.
pub(super) fn fresh(program: &Program, id: ScopeId, parent: Option<Address>) -> Scope {
    let slot = |&var: &Var| match program.binding(var).role {
        Role::Variable(Binder::Var) | Role::Parameter | Role::Temporary => Some(Value::Undefined),
        _ => None,
    };
    Scope { id, slots: program.scopes[id.0].iter().map(slot).collect(), parent, unborn: None }
}

impl<'p> Machine<'_, 'p> {
    /// σ: the scope that holds `var`, in the chain from `scope`.
    pub(super) fn holder(&self, scope: Address, var: Var) -> Address {
        let (id, mut chain) = (self.program.binding(var).scope, Some(scope));
        while let Some(address) = chain {
            match self.heap.scope(address) {
                scope if scope.id == id => return address,
                scope => chain = scope.parent,
            }
        }
        unreachable!("a variable is used inside its scope")
    }

    pub(super) fn read(&self, var: Var) -> Result<Value> {
        self.read_from(self.scope, var)
    }

    pub(super) fn read_from(&self, scope: Address, var: Var) -> Result<Value> {
        let binding = self.program.binding(var);
        match &self.heap.scope(self.holder(scope, var)).slots[binding.slot] {
            Some(value) => Ok(value.clone()),
            None if binding.role == Role::This => {
                self.stuck(REFERENCE_ERROR, "there is no `this` until `super(..)` has returned".into())
            }
            None => self.stuck(
                REFERENCE_ERROR,
                format!("`{}` is used before its declaration has run", binding.name.name),
            ),
        }
    }

    pub(super) fn bind(&mut self, var: Var, value: Value) {
        let holder = self.holder(self.scope, var);
        self.heap.scope_mut(holder).slots[self.program.binding(var).slot] = Some(value);
    }

    /// Makes a new scope the current one.
    pub(super) fn open(&mut self, id: ScopeId, parent: Address) {
        self.scope = self.heap.open(fresh(self.program, id, Some(parent)));
    }

    /// Opens the scope of `block`, unless nothing is declared in it.
    fn open_block(&mut self, block: &'p Block) {
        if !self.program.scopes[block.scope.0].is_empty() {
            self.tasks.push(Task::Leave(self.scope));
            self.open(block.scope, self.scope);
            self.instantiate(&block.body);
        }
    }

    fn enter(&mut self, block: &'p Block) {
        self.open_block(block);
        self.tasks.push(Task::Run(&block.body));
    }

    /// Makes the functions that `body` declares, before any of it runs.
    pub(super) fn instantiate(&mut self, body: &'p [Stmt]) {
        for statement in body {
            if let StmtKind::Function(var, function) = &*statement.kind {
                let closure = self.heap.allocate(Sort::Closure(function, self.scope), None, function.span);
                self.bind(*var, Value::Object(closure));
            }
        }
    }

    pub(super) fn execute(&mut self, statement: &'p Stmt) -> Result {
        self.span = statement.span;
        let mut then = |task, e| self.tasks.extend([task, Task::Eval(e)]);
        match &*statement.kind {
            StmtKind::Expr(e) => then(Task::Discard, e),
            StmtKind::If(e, ..) | StmtKind::Switch(e, ..) | StmtKind::Return(Some(e)) => {
                then(Task::Resume(statement), e);
            }
            StmtKind::Declare(declaration) => {
                match (&declaration.init, self.program.binding(declaration.var).role) {
                    (Some(e), _) => then(Task::Resume(statement), e),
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
            StmtKind::Return(None) => self.leave_function(Value::Undefined)?,
            StmtKind::Break => drop(self.unwind(|task| matches!(task, Task::Turn(..) | Task::EndSwitch))),
            StmtKind::Continue => {
                let turn = self.unwind(|task| matches!(task, Task::Turn(..)));
                self.tasks.extend(turn);
            }
        }
        Ok(())
    }

    pub(super) fn resume(&mut self, statement: &'p Stmt) -> Result {
        self.span = statement.span;
        let value = self.pop();
        match &*statement.kind {
            StmtKind::Declare(declaration) => {
                let name = self.program.binding(declaration.var).name.name;
                self.step("E-Var", |m| format!("{name} = {}", m.brief(&value)))?;
                self.bind(declaration.var, value);
            }
            StmtKind::If(_, then, otherwise) => {
                let branch = if value.is_truthy() { "then" } else { "else" };
                self.step("E-If", |m| format!("if ({}) takes {branch}", m.brief(&value)))?;
                if let Some(block) = if value.is_truthy() { Some(then) } else { otherwise.as_ref() } {
                    self.enter(block);
                }
            }
            StmtKind::Switch(_, _, block) => {
                self.step("E-Switch", |m| format!("switch ({})", m.brief(&value)))?;
                self.tasks.push(Task::EndSwitch);
                self.open_block(block);
                self.values.push(value);
                self.next_case(statement, 0);
            }
            _ => self.leave_function(value)?,
        }
        Ok(())
    }

    fn leave_function(&mut self, value: Value) -> Result {
        self.step("E-Return", |m| format!("return {}", m.brief(&value)))?;
        if let Some(Task::Frame(scope, _)) = self.unwind(|task| matches!(task, Task::Frame(..))) {
            self.scope = scope;
        }
        self.values.push(value);
        Ok(())
    }

    /// Drops tasks up to and including the first that is `wanted`, and leaves their scopes.
    fn unwind(&mut self, wanted: fn(&Task) -> bool) -> Option<Task<'p>> {
        loop {
            match self.tasks.pop()? {
                task if wanted(&task) => return Some(task),
                Task::Leave(scope) => self.scope = scope,
                _ => {}
            }
        }
    }

    /// Evaluates the `step` and then the test of a loop, in a copy of the variables of its head.
    pub(super) fn turn(&mut self, repeat: &'p Loop, step: bool, span: Span) {
        if !self.program.scopes[repeat.head.scope.0].is_empty() {
            let scope = self.heap.scope(self.scope);
            self.scope = self.heap.open(Scope { slots: scope.slots.clone(), ..*scope });
        }
        self.tasks.push(Task::Test(repeat, span));
        self.tasks.extend(repeat.test.as_ref().map(Task::Eval));
        self.tasks.extend(repeat.step.iter().filter(|_| step).flat_map(|e| [Task::Discard, Task::Eval(e)]));
    }

    pub(super) fn test(&mut self, repeat: &'p Loop, span: Span) -> Result {
        self.span = repeat.test.as_ref().map_or(span, |test| test.span);
        let again = repeat.test.is_none() || self.pop().is_truthy();
        self.step("E-Loop", |_| if again { "the loop goes on" } else { "the loop ends" }.into())?;
        if again {
            self.tasks.push(Task::Turn(repeat, span));
            self.enter(&repeat.body);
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
