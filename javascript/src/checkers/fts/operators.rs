//! I-Op. The paper leaves out the operators' type functions, so these are ours, after the language
//! specification of its day.

use kafka_core::Span;

use super::{Fts, Rules};
use crate::checkers::Checker;
use crate::syntax::refusal::{Result, reject};
use crate::syntax::tree::{Binary, Expr, Family, operator};
use crate::syntax::types::Ty;

impl<'p> Fts<'p> {
    pub(super) fn binary(&mut self, left: &'p Expr, op: Binary, right: &'p Expr, span: Span) -> Result<Ty> {
        let (s, t) = (self.expr(left, None)?, self.expr(right, None)?);
        let leaves = [s, t].map(|ty| self.relation.types.unfold(ty));
        let numeric = |ty: &Ty| matches!(*ty, Ty::NUMBER | Ty::NULL | Ty::UNDEFINED);
        let needs = match Family::of(op) {
            Family::Choice
                if op == Binary::And && self.is_reference(s) && !matches!(t, Ty::NULL | Ty::UNDEFINED) =>
            {
                return Ok(t);
            }
            Family::Choice => return Ok(self.common_or_any(s, t)),
            Family::Plus if leaves.contains(&Ty::STRING) => return Ok(Ty::STRING),
            Family::Plus if leaves.contains(&Ty::ANY) => return Ok(Ty::ANY),
            Family::Plus if leaves.iter().all(numeric) => return Ok(Ty::NUMBER),
            Family::Plus => "two numbers, a string or `any`",
            Family::Arithmetic if leaves.iter().all(|ty| numeric(ty) || *ty == Ty::ANY) => {
                return Ok(Ty::NUMBER);
            }
            Family::Arithmetic => "numbers or `any`",
            Family::Equality | Family::Order if self.comparable(s, t, span) => return Ok(Ty::BOOLEAN),
            Family::Equality | Family::Order => "one operand to be assignable to the other",
            Family::Inspection if leaves[1] == Ty::ANY => {
                return self.unchecked("I-Op", span, "is assumed to be an object").map(|_| Ty::BOOLEAN);
            }
            Family::Inspection if self.relation.types.shape(t).is_some() => return Ok(Ty::BOOLEAN),
            Family::Inspection => "an object on its right",
        };
        let (symbol, s, t) = (operator(op).0, self.show(s), self.show(t));
        reject(span, format!("[I-Op] `{symbol}` needs {needs}, and has `{s}` and `{t}`"))
    }

    /// Whether a value of type `s` can be false only by being null or undefined.
    fn is_reference(&mut self, s: Ty) -> bool {
        self.relation.types.shape(s).is_some()
            && ![Ty::NUMBER, Ty::STRING, Ty::BOOLEAN]
                .into_iter()
                .any(|p| self.relation.holds(Rules::SAFE, p, s))
    }

    /// The type of an operator whose value is one of its operands.
    fn common_or_any(&mut self, s: Ty, t: Ty) -> Ty {
        let above = [(t, s), (s, t)].into_iter().find(|&(s, t)| self.relation.holds(Rules::SAFE, s, t));
        above.map_or(Ty::ANY, |(_, best)| best)
    }

    fn comparable(&mut self, s: Ty, t: Ty, span: Span) -> bool {
        [Rules::SAFE, self.rules]
            .into_iter()
            .any(|rules| self.relies(rules, s, t, span) || self.relies(rules, t, s, span))
    }
}
