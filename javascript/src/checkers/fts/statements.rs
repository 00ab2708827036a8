//! Statement typing, `Γ ⊢ s̄ : R̄`, and with a context `Γ ⊢ s̄ ↓ T : R̄`.

use indexmap::IndexSet;
use kafka_core::Diagnostic;

use super::Fts;
use crate::checkers::{Checker, State};
use crate::syntax::refusal::{Refusal, Result, reject};
use crate::syntax::tree::{Class, Declaration, Expr, Function, Var};
use crate::syntax::types::{Ty, Types};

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

impl<'p> Checker<'p> for Fts<'p> {
    type Returns = Returns;
    const UNDEFINED: Ty = Ty::UNDEFINED;
    const VARIABLE_RULE: &'static str = "I-Id";

    fn parts(&mut self) -> (&mut State<'p>, &mut Types) {
        (&mut self.state, &mut self.relation.types)
    }

    fn rule(&mut self, e: &'p Expr, context: Option<Ty>) -> Result<Ty> {
        self.expression(e, context)
    }

    fn infer_function(&mut self, function: &'p Function) -> Result<Ty> {
        self.function(function, None)
    }

    fn widen(&mut self, ty: Ty) -> Ty {
        self.relation.types.widen(ty)
    }

    fn function_declaration(&mut self, var: Var, function: &'p Function) -> Result<()> {
        let declared = self.type_of(var);
        self.function(function, None).and(declared).map(drop)
    }

    fn class(&mut self, _: &'p Class) -> Result<()> {
        unreachable!("the fragment has no classes")
    }

    fn element(&mut self, subject: &'p Expr) -> Result<Ty> {
        let ty = self.expr(subject, None)?;
        match self.relation.types.unfold(ty) {
            _ if let Some(element) = self.relation.types.element(ty) => Ok(element),
            Ty::STRING => Ok(Ty::STRING),
            Ty::ANY => self.unchecked("I-ForOf", subject.span, "is assumed to be an array"),
            _ => reject(subject.span, format!("[I-ForOf] `{}` is not an array", self.show(ty))),
        }
    }

    /// I-Return, I-ReturnVal, C-Ret and C-RetVal.
    fn returned(&mut self, value: Option<&'p Expr>, returns: &mut Returns) -> Result<()> {
        let ty = match (value, returns.expected) {
            (None, Some(_)) => return Ok(()),
            (None, None) => Ok(Ty::VOID),
            (Some(e), Some(t)) => self.expr(e, Some(t)).and_then(|s| {
                self.assignable("C-RetVal", s, t, e.span).map(|()| s).map_err(|refusal| refusal.in_result(t))
            }),
            (Some(e), None) => self.expr(e, None),
        };
        match ty {
            Ok(ty) => drop(returns.types.insert(ty)),
            Err(refusal) => {
                if !self.state.environment.peeking {
                    self.state.refusals.record::<()>(Err(refusal.clone()));
                }
                returns.failure.get_or_insert(refusal);
            }
        }
        Ok(())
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
        if self.relation.types.equal(known, stated) || self.state.environment.is_cyclic(declaration.var) {
            return Ok(());
        }
        let first = self.state.program.binding(declaration.var).name;
        let (name, known, stated) = (first.name, self.show(known), self.show(stated));
        let message =
            format!("[dupOK] `{name}` is declared with the type `{known}` and again with `{stated}`");
        let error = Diagnostic::new(declaration.span, message).label(first.span, "first here");
        Err(error.note("a `var` belongs to its whole function, whichever block it is in").into())
    }
}
