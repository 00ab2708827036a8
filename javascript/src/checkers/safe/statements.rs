//! Typing and compiling statements, `Γ ⊢ s ↪ s′`.

use kafka_core::Diagnostic;

use super::{FRAGMENT, Safe};
use crate::checkers::{Checker, State};
use crate::syntax::refusal::{Refusal, Result, reject};
use crate::syntax::tree::{Class, Declaration, Expr, Function, Var};
use crate::syntax::types::{Ty, Types};

impl<'p> Checker<'p> for Safe<'p> {
    /// The type of the result.
    type Returns = Ty;
    const UNDEFINED: Ty = Ty::VOID;
    const VARIABLE_RULE: &'static str = "T-ENV";

    fn parts(&mut self) -> (&mut State<'p>, &mut Types) {
        (&mut self.state, &mut self.relation.types)
    }

    fn rule(&mut self, e: &'p Expr, context: Option<Ty>) -> Result<Ty> {
        self.expression(e, context)
    }

    fn infer_function(&mut self, function: &'p Function) -> Result<Ty> {
        self.function_type(function, Ty::OPAQUE, None)
    }

    fn widen(&mut self, ty: Ty) -> Ty {
        super::widened(ty)
    }

    fn function_declaration(&mut self, var: Var, function: &'p Function) -> Result<()> {
        self.type_of(var).map(|ty| self.function(function, Ty::OPAQUE, ty))
    }

    fn class(&mut self, class: &'p Class) -> Result<()> {
        self.class_body(class)
    }

    fn element(&mut self, subject: &'p Expr) -> Result<Ty> {
        let ty = self.expr(subject, None)?;
        match self.relation.types.unfold(ty) {
            _ if let Some(element) = self.relation.types.element(ty) => Ok(element),
            Ty::STRING => Ok(Ty::STRING),
            Ty::ANY => {
                let refusal = FRAGMENT.refusal("`for`-`of` loops over `any`", subject.span);
                Err(Refusal::Unsupported(refusal.help("give the array its type, or count an index")))
            }
            _ => reject(subject.span, format!("[T-FOR] `{}` is not an array", self.show(ty))),
        }
    }

    /// T-M.
    fn returned(&mut self, value: Option<&'p Expr>, &mut result: &mut Ty) -> Result<()> {
        let Some(e) = value else { return Ok(()) };
        let from = self.expr(e, Some(result))?;
        self.coerce("T-M", e, from, result).map_err(|refusal| refusal.in_result(result))
    }

    /// T-VDEF. A variable has one type in `locals(s)`, however often it is declared.
    fn declaration(&mut self, declaration: &'p Declaration) -> Result<()> {
        let Declaration { var, ty: stated, ref init, span } = *declaration;
        let ty = self.type_of(var)?;
        if let Some(stated) = stated.filter(|&stated| !self.relation.types.equal(stated, ty)) {
            let first = self.state.program.binding(var).name;
            let (name, ty, stated) = (first.name, self.show(ty), self.show(stated));
            let message =
                format!("[T-VDEF] `{name}` is declared with the type `{ty}` and again with `{stated}`");
            return Err(Diagnostic::new(span, message).label(first.span, "first here").into());
        }
        init.iter().try_for_each(|init| self.against("T-VDEF", init, ty))
    }
}
