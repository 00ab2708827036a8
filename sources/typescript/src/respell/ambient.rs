//! `declare`: a name that has a type and no value. It is a top-level variable that nothing sets.

use kafka_sources::syntax::{Expr, ExprKind, Ident, Mark, Param, Type, TypeKind};

use super::scope::Kind;
use super::{Respeller, Result};
use crate::refusals as no;
use crate::tree::{Binder, Stmt, StmtKind};

impl Respeller {
    /// Binds the ambient names of a `file`, and gives their declarations.
    pub(super) fn ambient(&mut self, file: &[Stmt]) -> Result<Vec<Expr>> {
        let mut out = Vec::new();
        for statement in file {
            match &*statement.kind {
                StmtKind::Ambient(binder, variables) => {
                    for variable in variables {
                        if let Some(value) = &variable.init {
                            return Err(no::LITERAL_TYPES.at(value.span));
                        }
                        self.forbid(variable.ty.is_none(), variable.name.span, "this variable has no type");
                        let kind = if *binder == Binder::Const { Kind::Constant } else { Kind::Variable };
                        let ty = self.annotation(variable.ty.as_ref())?;
                        out.push(self.declared(variable.name, kind, ty)?);
                    }
                }
                StmtKind::AmbientFunction(name, function) => {
                    let any = || Type::new(TypeKind::Any, name.span);
                    let signature = self.function(*name, function, super::This::Dynamic)?;
                    let params = signature.params.into_iter().map(|param| param.ty.unwrap_or_else(any));
                    let ty = TypeKind::Function(params.collect(), signature.result.unwrap_or_else(any));
                    if self.scopes.is_local(name.name) {
                        return Err(no::OVERLOADS.at(name.span));
                    }
                    out.push(self.declared(*name, Kind::Constant, Some(Type::new(ty, statement.span)))?);
                }
                _ => {}
            }
        }
        Ok(out)
    }

    fn declared(&mut self, name: Ident, kind: Kind, ty: Option<Type>) -> Result<Expr> {
        if self.scopes.is_local(name.name) {
            return Err(no::MERGED_NAMES.at(name.span));
        }
        self.scopes.assume(name.name, kind);
        self.marks.put(name.span, Mark::Definite);
        self.notes
            .note(name.span, "nothing defines what is only declared, so any use of it is a `ReferenceError`");
        Ok(ExprKind::Declare(Param::new(name, ty), None).at(name.span))
    }
}
