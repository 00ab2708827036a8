//! Operators. The core has none, so these rules are ours.

use kafka_core::Span;

use super::{Safe, unbracketed};
use crate::checkers::Checker;
use crate::syntax::refusal::{Result, reject};
use crate::syntax::tree::{Binary, Expr, Family, operator};
use crate::syntax::types::Ty;

impl<'p> Safe<'p> {
    pub(super) fn binary(
        &mut self,
        left: &'p Expr,
        op: Binary,
        right: &'p Expr,
        context: Option<Ty>,
        span: Span,
    ) -> Result<Ty> {
        let context = context.filter(|_| Family::of(op) == Family::Choice);
        let (s, t) = (self.expr(left, context)?, self.expr(right, context)?);
        let leaves = [s, t].map(|ty| self.relation.types.unfold(self.relation.types.unerased(ty)));
        match Family::of(op) {
            // An object is false only by being undefined or null.
            Family::Choice
                if op == Binary::And
                    && self.relation.types.shape(s).is_some()
                    && self.relation.holds(Ty::NULL, t) =>
            {
                Ok(t)
            }
            Family::Choice => self.either("T-OP", [(left, s), (right, t)], context.or(Some(Ty::ANY)), span),
            Family::Plus if leaves.contains(&Ty::STRING) => Ok(Ty::STRING),
            Family::Plus if leaves.contains(&Ty::ANY) => Ok(Ty::ANY),
            Family::Plus | Family::Arithmetic => {
                self.number(left, s, leaves[0], op)?;
                self.number(right, t, leaves[1], op).map(|()| Ty::NUMBER)
            }
            Family::Inspection if op == Binary::In => self.dynamic("T-OP", right, t).map(|_| Ty::BOOLEAN),
            Family::Equality | Family::Order | Family::Inspection => Ok(Ty::BOOLEAN),
        }
    }

    /// An operand of arithmetic, whose type `ty` comes down to `leaf`.
    fn number(&mut self, operand: &Expr, ty: Ty, leaf: Ty, op: Binary) -> Result<()> {
        match leaf {
            Ty::NUMBER | Ty::VOID => Ok(()),
            Ty::ANY => self.coerce("T-OP", operand, ty, Ty::NUMBER),
            _ => {
                let (symbol, ty) = (operator(op).0, self.show(ty));
                reject(unbracketed(operand).span, format!("[T-OP] `{symbol}` needs a number, and has `{ty}`"))
            }
        }
    }
}
