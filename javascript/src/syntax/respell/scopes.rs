//! Scopes, and the hoisting of declarations to the top of theirs.

use kafka_core::{Diagnostic, Name, grow};
use kafka_typescript::tree::{self as ts, StmtKind};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::refusal::Result;
use crate::syntax::tree::{Binder, Binding, Ident, Origin, Role, ScopeId, Var};

#[derive(Default)]
pub(super) struct Scopes {
    pub bindings: Vec<Binding>,
    /// The functions that have been named in an expression.
    pub mentioned: FxHashSet<Var>,
    all: Vec<Vec<Var>>,
    /// The scopes that are open, each with the scope of its function.
    open: Vec<(ScopeId, ScopeId)>,
    /// The bindings that each name has in them, the innermost last.
    visible: FxHashMap<Name, Vec<Var>>,
}

impl Scopes {
    /// Opens a scope, of a function or else of a block.
    pub fn enter(&mut self, function: bool) -> ScopeId {
        let scope = ScopeId(self.all.len());
        self.all.push(Vec::new());
        self.open.push((scope, if function { scope } else { self.innermost().1 }));
        scope
    }

    pub fn leave(&mut self) {
        for var in &self.all[self.innermost().0.0] {
            self.visible.get_mut(&self.bindings[var.0].name.name).and_then(Vec::pop);
        }
        self.open.pop();
    }

    pub fn finish(self) -> (Vec<Binding>, Vec<Vec<Var>>) {
        (self.bindings, self.all)
    }

    fn innermost(&self) -> (ScopeId, ScopeId) {
        self.open.last().copied().unwrap_or((ScopeId(0), ScopeId(0)))
    }

    pub fn at_top_level(&self) -> bool {
        self.open.len() == 1
    }

    pub fn find(&self, name: Name) -> Option<Var> {
        self.visible.get(&name)?.last().copied()
    }

    /// Binds `name` in the innermost scope. Only `var` may declare a name again.
    pub fn declare(&mut self, name: Ident, role: Role) -> Result<Var> {
        let scope = self.innermost().0;
        match self.find(name.name).filter(|var| self.bindings[var.0].scope == scope) {
            Some(var) if role == Role::Variable(Binder::Var) => self.redeclared(name).map(|_| var),
            Some(var) => Err(self.twice(name, var).into()),
            None => {
                let var = self.bind(name, role, scope);
                self.visible.entry(name.name).or_default().push(var);
                Ok(var)
            }
        }
    }

    /// The binding that a `var` of this name was hoisted to.
    pub fn redeclared(&self, name: Ident) -> Result<Var> {
        let var = self.declared(name);
        match self.bindings[var.0].role {
            Role::Variable(Binder::Var) | Role::Parameter => Ok(var),
            _ => Err(self.twice(name, var).into()),
        }
    }

    /// The binding of a name that has been hoisted.
    pub fn declared(&self, name: Ident) -> Var {
        self.find(name.name).expect("a declaration is hoisted before it is lowered")
    }

    fn twice(&self, name: Ident, other: Var) -> Diagnostic {
        let other = self.bindings[other.0].name.span;
        Diagnostic::new(name.span.max(other), format!("`{}` is declared twice in one scope", name.name))
            .label(name.span.min(other), "first here")
    }

    /// A variable of the innermost function that no name refers to.
    pub fn temporary(&mut self, name: Ident) -> Var {
        self.bind(name, Role::Temporary, self.innermost().1)
    }

    fn bind(&mut self, name: Ident, role: Role, scope: ScopeId) -> Var {
        let (var, slot) = (Var(self.bindings.len()), self.all[scope.0].len());
        self.bindings.push(Binding { name, scope, slot, role, origin: None });
        self.all[scope.0].push(var);
        var
    }

    /// Says where the type of `var` comes from, unless that is settled.
    pub fn originate(&mut self, var: Var, origin: Origin) {
        let binding = &mut self.bindings[var.0];
        if binding.role != Role::Parameter {
            binding.origin.get_or_insert(origin);
        }
    }

    /// Declares what `statement` binds in its own block.
    pub fn hoist_lexical(&mut self, statement: &ts::Stmt) -> Result<()> {
        match &*statement.kind {
            StmtKind::Variables(binder, variables) if *binder != Binder::Var => {
                variables.iter().try_for_each(|v| self.declare(v.name, Role::Variable(*binder)).map(drop))
            }
            StmtKind::Function(name, function) if function.body.is_some() => {
                self.declare(*name, Role::Function).map(drop)
            }
            StmtKind::Class(class) => self.declare(class.name, Role::Class).map(drop),
            _ => Ok(()),
        }
    }

    /// `getVars`: declares every `var` in `statement`, however deep in blocks.
    pub fn hoist_vars(&mut self, statement: &ts::Stmt) -> Result<()> {
        let inner: Vec<&ts::Stmt> = match &*statement.kind {
            StmtKind::Variables(Binder::Var, variables) => {
                return variables
                    .iter()
                    .try_for_each(|v| self.declare(v.name, Role::Variable(Binder::Var)).map(drop));
            }
            StmtKind::ForIn(binder, name, _, body) | StmtKind::ForOf(binder, name, _, body) => {
                (*binder == Binder::Var)
                    .then(|| self.declare(*name, Role::Variable(Binder::Var)))
                    .transpose()?;
                vec![body]
            }
            StmtKind::Try(body, catch, last) => {
                [body].into_iter().chain(catch.iter().map(|it| &it.1)).chain(last).collect()
            }
            StmtKind::Block(body) => body.iter().collect(),
            StmtKind::If(_, then, otherwise) => [then].into_iter().chain(otherwise).collect(),
            StmtKind::While(_, body) | StmtKind::DoWhile(body, _) => vec![body],
            StmtKind::For { init, body, .. } => init.iter().chain([body]).collect(),
            StmtKind::Switch(_, cases) => cases.iter().flat_map(|case| &case.body).collect(),
            _ => Vec::new(),
        };
        grow(|| inner.into_iter().try_for_each(|statement| self.hoist_vars(statement)))
    }
}
