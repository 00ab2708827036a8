//! Operators. The core has none, so these rules are ours.

use kafka_core::{Span, grow};

use super::{Checker, type_of, typed};
use crate::refusal::{Result, reject};
use crate::tree::{Binary, Expr, ExprKind, Family, Unary, operator};
use crate::types::Ty;

impl<'p> Checker<'p> {
    /// An expression of any type, of whose value only the truth matters.
    pub(super) fn test(&mut self, e: &'p Expr) -> Result<Expr> {
        match &*e.kind {
            ExprKind::Binary(left, op @ (Binary::And | Binary::Or), right) => {
                grow(|| Ok(Expr::new(ExprKind::Binary(self.test(left)?, *op, self.test(right)?), e.span)))
            }
            _ => self.expr(e, None),
        }
    }

    pub(super) fn unary(&mut self, op: Unary, operand: &'p Expr, span: Span) -> Result<Expr> {
        let (operand, ty) = match op {
            Unary::Not => (self.test(operand)?, Ty::BOOLEAN),
            Unary::Typeof | Unary::Text => (self.expr(operand, None)?, Ty::STRING),
            Unary::Void => (self.expr(operand, None)?, Ty::VOID),
            Unary::Minus | Unary::Plus | Unary::BitNot => (self.expr(operand, None)?, Ty::NUMBER),
        };
        Ok(typed(ExprKind::Unary(op, operand), ty, span))
    }

    pub(super) fn binary(
        &mut self,
        left: &'p Expr,
        op: Binary,
        right: &'p Expr,
        context: Option<Ty>,
        span: Span,
    ) -> Result<Expr> {
        let context = context.filter(|_| Family::of(op) == Family::Choice);
        let (left, right) = (self.expr(left, context)?, self.expr(right, context)?);
        let (s, t) = (type_of(&left), type_of(&right));
        let leaves = [s, t].map(|ty| self.relation.types.unfold(self.relation.types.unerased(ty)));
        let ([left, right], ty) = match Family::of(op) {
            // An object is false only by being undefined or null.
            Family::Choice
                if op == Binary::And
                    && self.relation.types.shape(s).is_some()
                    && self.relation.holds(Ty::NULL, t) =>
            {
                ([left, right], t)
            }
            Family::Choice => self.either("T-OP", [left, right], context.or(Some(Ty::ANY)), span)?,
            Family::Plus if leaves.contains(&Ty::STRING) => ([left, right], Ty::STRING),
            Family::Plus if leaves.contains(&Ty::ANY) => ([left, right], Ty::ANY),
            Family::Plus | Family::Arithmetic => {
                ([self.number(left, leaves[0], op)?, self.number(right, leaves[1], op)?], Ty::NUMBER)
            }
            Family::Inspection if op == Binary::In => ([left, self.dynamic("T-OP", right)?], Ty::BOOLEAN),
            Family::Equality | Family::Order | Family::Inspection => ([left, right], Ty::BOOLEAN),
        };
        Ok(typed(ExprKind::Binary(left, op, right), ty, span))
    }

    /// An operand of arithmetic, whose type is `leaf`.
    fn number(&mut self, operand: Expr, leaf: Ty, op: Binary) -> Result<Expr> {
        match leaf {
            Ty::NUMBER | Ty::VOID => Ok(operand),
            Ty::ANY => self.coerce("T-OP", operand, Ty::NUMBER),
            _ => {
                let (symbol, ty) = (operator(op).0, self.show(type_of(&operand)));
                reject(operand.span, format!("[T-OP] `{symbol}` needs a number, and has `{ty}`"))
            }
        }
    }
}
