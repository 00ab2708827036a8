//! Statement typing, `Γ ⊢ s̄ : R̄`, and with a context `Γ ⊢ s̄ ↓ T : R̄`.

use indexmap::IndexSet;
use kafka_core::{Diagnostic, grow};

use super::Checker;
use crate::environment::Infer;
use crate::refusal::{Refusal, Result};
use crate::tree::{Block, Declaration, Expr, Stmt, StmtKind};
use crate::types::Ty;

/// The `return` statements of a function.
#[derive(Default)]
pub(super) struct Returns {
    /// `T`.
    pub expected: Option<Ty>,
    /// `R̄`.
    pub types: IndexSet<Ty>,
    /// Why one of them has no type.
    pub failure: Option<Refusal>,
}

impl<'p> Checker<'p> {
    pub(super) fn block(&mut self, block: &'p Block, returns: &mut Returns) {
        for statement in &block.body {
            let checked = grow(|| self.statement(statement, returns));
            self.refusals.record(checked);
        }
    }

    fn statement(&mut self, statement: &'p Stmt, returns: &mut Returns) -> Result<()> {
        match &*statement.kind {
            StmtKind::Expr(e) => drop(self.expr(e, None)?),
            StmtKind::Declare(declaration) => self.declaration(declaration)?,
            StmtKind::Function(var, function) => {
                let declared = self.type_of(*var);
                self.function(function, None).and(declared)?;
            }
            StmtKind::Block(block) => self.block(block, returns),
            StmtKind::If(test, then, otherwise) => {
                [then].into_iter().chain(otherwise).for_each(|block| self.block(block, returns));
                self.test(test)?;
            }
            StmtKind::Loop(repeat) => {
                [&repeat.head, &repeat.body].into_iter().for_each(|block| self.block(block, returns));
                repeat.test.iter().chain(&repeat.step).try_for_each(|e| self.test(e))?;
            }
            StmtKind::Switch(subject, cases, block) => {
                self.block(block, returns);
                let tests = cases.iter().filter_map(|(test, _)| test.as_ref());
                [subject].into_iter().chain(tests).try_for_each(|e| self.expr(e, None).map(drop))?;
            }
            StmtKind::Return(value) => self.returned(value.as_ref(), returns),
            StmtKind::Break | StmtKind::Continue => {}
            StmtKind::Class(_) => unreachable!("the fragment has no classes"),
        }
        Ok(())
    }

    /// I-Return, I-ReturnVal, C-Ret and C-RetVal.
    pub(super) fn returned(&mut self, value: Option<&'p Expr>, returns: &mut Returns) {
        let ty = match (value, returns.expected) {
            (None, Some(_)) => return,
            (None, None) => Ok(Ty::VOID),
            (Some(e), Some(t)) => self.against("C-RetVal", e, t).map_err(|refusal| refusal.in_result(t)),
            (Some(e), None) => self.expr(e, None),
        };
        match ty {
            Ok(ty) => drop(returns.types.insert(ty)),
            Err(refusal) => {
                if !self.environment.peeking {
                    self.refusals.record::<()>(Err(refusal.clone()));
                }
                returns.failure.get_or_insert(refusal);
            }
        }
    }

    /// The four rules for declarations, and `dupOK`.
    fn declaration(&mut self, declaration: &'p Declaration) -> Result<()> {
        let known = self.type_of(declaration.var);
        let stated = match (declaration.ty, &declaration.init) {
            (Some(s), Some(init)) => self.against("I-ITVarDec", init, s).map(|_| s)?,
            (Some(s), None) => s,
            (None, Some(init)) => self.expr(init, None).map(|s| self.relation.types.widen(s))?,
            (None, None) => Ty::ANY,
        };
        let known = known?;
        if self.relation.types.equal(known, stated) || self.environment.is_cyclic(declaration.var) {
            return Ok(());
        }
        let first = self.program.binding(declaration.var).name;
        let (name, known, stated) = (first.name, self.show(known), self.show(stated));
        let message =
            format!("[dupOK] `{name}` is declared with the type `{known}` and again with `{stated}`");
        let error = Diagnostic::new(declaration.span, message).label(first.span, "first here");
        Err(error.note("a `var` belongs to its whole function, whichever block it is in").into())
    }
}
