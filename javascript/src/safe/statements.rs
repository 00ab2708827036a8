//! Typing and compiling statements, `Γ ⊢ s ↪ s′`.

use std::rc::Rc;

use kafka_core::{Diagnostic, grow};

use super::Checker;
use crate::environment::Infer;
use crate::refusal::Result;
use crate::tree::{Block, Declaration, Expr, Loop, Stmt, StmtKind};
use crate::types::Ty;

impl<'p> Checker<'p> {
    /// `block`, in a function whose result has the type `result`.
    pub(super) fn block(&mut self, block: &'p Block, result: Ty) -> Block {
        let compiled = block.body.iter().filter_map(|statement| {
            let kind = grow(|| self.statement(statement, result));
            Some(Stmt::new(self.refusals.record(kind)?, statement.span))
        });
        Block { scope: block.scope, body: compiled.collect() }
    }

    fn statement(&mut self, statement: &'p Stmt, result: Ty) -> Result<StmtKind> {
        Ok(match &*statement.kind {
            StmtKind::Expr(e) => StmtKind::Expr(self.expr(e, None)?),
            StmtKind::Declare(declaration) => StmtKind::Declare(self.declaration(declaration)?),
            StmtKind::Function(var, function) => {
                let ty = self.type_of(*var)?;
                StmtKind::Function(*var, self.function(function, Ty::OPAQUE, ty))
            }
            StmtKind::Class(class) => StmtKind::Class(self.class(class)?),
            StmtKind::Block(block) => StmtKind::Block(self.block(block, result)),
            StmtKind::If(test, then, otherwise) => {
                let (then, otherwise) =
                    (self.block(then, result), otherwise.as_ref().map(|b| self.block(b, result)));
                StmtKind::If(self.test(test)?, then, otherwise)
            }
            StmtKind::Loop(repeat) => {
                let (head, body) = (self.block(&repeat.head, result), self.block(&repeat.body, result));
                let (test, step) = (self.clause(&repeat.test)?, self.clause(&repeat.step)?);
                StmtKind::Loop(Loop { head, test, step, body, tests_first: repeat.tests_first })
            }
            StmtKind::Switch(subject, cases, block) => {
                let block = self.block(block, result);
                let cases = cases
                    .iter()
                    .map(|(test, start)| Ok((self.clause(test)?, *start)))
                    .collect::<Result<_>>()?;
                StmtKind::Switch(self.expr(subject, None)?, cases, block)
            }
            StmtKind::Return(value) => {
                let value = value.as_ref().map(|e| self.against("T-M", e, result)).transpose();
                StmtKind::Return(value.map_err(|refusal| refusal.in_result(result))?)
            }
            StmtKind::Break => StmtKind::Break,
            StmtKind::Continue => StmtKind::Continue,
        })
    }

    fn clause(&mut self, e: &'p Option<Expr>) -> Result<Option<Expr>> {
        e.as_ref().map(|e| self.test(e)).transpose()
    }

    /// T-VDEF. A variable has one type in `locals(s)`, however often it is declared.
    fn declaration(&mut self, declaration: &'p Declaration) -> Result<Rc<Declaration>> {
        let Declaration { var, ty: stated, ref init, span } = *declaration;
        let ty = self.type_of(var)?;
        if let Some(stated) = stated.filter(|&stated| !self.relation.types.equal(stated, ty)) {
            let first = self.program.binding(var).name;
            let (name, ty, stated) = (first.name, self.show(ty), self.show(stated));
            let message =
                format!("[T-VDEF] `{name}` is declared with the type `{ty}` and again with `{stated}`");
            return Err(Diagnostic::new(span, message).label(first.span, "first here").into());
        }
        let init = init.as_ref().map(|init| self.against("T-VDEF", init, ty)).transpose()?;
        Ok(Rc::new(Declaration { var, ty: Some(ty), init, span }))
    }
}
