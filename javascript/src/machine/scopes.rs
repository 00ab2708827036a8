//! Scopes and variables.

use super::heap::Place;
use super::{Machine, REFERENCE_ERROR, Result, Sort, Task, Value};
use crate::syntax::tree::{Binder, Block, Program, Role, ScopeId, Stmt, StmtKind, Var};

/// Each scope before anything has run, when a `var` is undefined and a `let` cannot be used yet; and whether it
/// declares a function.
pub(super) fn blanks(program: &Program) -> Vec<(Vec<Option<Value>>, bool)> {
    let blank = |vars: &Vec<Var>| {
        let roles = vars.iter().map(|&var| program.binding(var).role);
        let is_set = |role| matches!(role, Role::Variable(Binder::Var) | Role::Parameter | Role::Temporary);
        (
            roles.clone().map(|role| is_set(role).then_some(Value::Undefined)).collect(),
            roles.clone().any(|role| role == Role::Function),
        )
    };
    program.scopes.iter().map(blank).collect()
}

impl<'p> Machine<'_, 'p> {
    /// σ: the scope that holds `var`, in the chain from `place`.
    #[inline]
    pub(super) fn holder(&self, mut place: Place, var: Var) -> Place {
        let id = self.program.binding(var).scope;
        while self.heap.scope(place).id != id {
            place = self.heap.scope(place).parent.expect("a variable is used inside its scope");
        }
        place
    }

    #[inline]
    pub(super) fn read(&self, var: Var) -> Result<&Value> {
        self.read_from(self.scope, var)
    }

    #[inline]
    pub(super) fn read_from(&self, scope: Place, var: Var) -> Result<&Value> {
        self.variable(scope, var).map_or_else(|| self.too_early(var), Ok)
    }

    #[inline(always)]
    pub(super) fn variable(&self, scope: Place, var: Var) -> Option<&Value> {
        self.heap.scope(self.holder(scope, var)).slots[self.program.binding(var).slot].as_ref()
    }

    #[cold]
    fn too_early<T>(&self, var: Var) -> Result<T> {
        let message = match self.program.binding(var).role {
            Role::Ambient => format!("`{}` is only declared, and is not defined", self.program.name(var)),
            Role::This => "there is no `this` until `super(..)` has returned".into(),
            _ => format!("`{}` is used before its declaration has run", self.program.name(var)),
        };
        self.stuck(REFERENCE_ERROR, message)
    }

    #[inline]
    pub(super) fn bind(&mut self, var: Var, value: Value) {
        let holder = self.holder(self.scope, var);
        self.heap.scope_mut(holder).slots[self.program.binding(var).slot] = Some(value);
    }

    /// Makes a new scope the current one.
    #[inline]
    pub(super) fn open(&mut self, id: ScopeId, parent: Place) {
        self.scope = self.heap.open(id, &self.blanks[id.0].0, Some(parent));
    }

    /// Ends the current scope, and goes back to `outer`.
    #[inline]
    pub(super) fn leave(&mut self, outer: Place) {
        self.heap.close(std::mem::replace(&mut self.scope, outer));
    }

    /// Opens the scope of `block`, unless nothing is declared in it.
    #[inline]
    pub(super) fn open_block(&mut self, block: &'p Block) {
        if !self.blanks[block.scope.0].0.is_empty() {
            self.tasks.push(Task::Leave(self.scope));
            self.open(block.scope, self.scope);
            self.instantiate(block);
        }
    }

    #[inline]
    pub(super) fn enter(&mut self, block: &'p Block) {
        self.open_block(block);
        self.tasks.push(Task::Run(&block.body));
    }

    /// Makes the functions that `block` declares, before any of it runs.
    #[inline]
    pub(super) fn instantiate(&mut self, block: &'p Block) {
        let statements: &[Stmt] = if self.blanks[block.scope.0].1 { &block.body } else { &[] };
        for statement in statements {
            if let StmtKind::Function(var, function) = &*statement.kind {
                let closure = self.heap.allocate(Sort::Closure(function, self.scope), None, function.span);
                self.bind(*var, Value::Object(closure));
            }
        }
    }
}
