//! Bookkeeping: what each step did, the counts, and an estimate of memory. It reads what a rule has left behind.

use super::context::Partial;
use super::state::Gives;
use super::{Halt, Machine, Rule, Step};
use crate::primitive::rows::Change;
use crate::{Abort, Counts, ElementOp, ExprKind, Limit, Literal, Span, Type, Value, limits};

/// Rough sizes in bytes.
const OBJECT: usize = 256;
const FRAME: usize = 96;
const CLASS: usize = 1024;
const METHOD: usize = 768;

#[derive(Clone, Debug, Default)]
pub(super) struct Ledger {
    pub counts: Counts,
    pub quirks: crate::Sightings,
    /// The bytes of all strings, elements and methods built, and the bytes printed.
    pub built: usize,
    printed: usize,
}

/// A configuration just before a step: its place, and how many classes, objects and pieces of output it has.
pub(super) struct Before {
    span: Span,
    classes: usize,
    objects: usize,
    output: usize,
}

impl Machine {
    /// An estimate of the memory that this configuration holds, in bytes, counting garbage.
    pub fn footprint(&self) -> usize {
        let (classes, Ledger { built, printed, .. }) = (self.generated.saturating_mul(CLASS), &self.ledger);
        self.heap.len() * OBJECT + self.context.depth() * FRAME + classes + built + printed
    }

    pub(super) fn before(&self) -> Before {
        Before {
            span: self.span(),
            classes: self.classes.len(),
            objects: self.heap.len(),
            output: self.output.len(),
        }
    }

    /// Enters the step by `rule` from `redex` to what that `gives`.
    pub(super) fn record(
        &mut self,
        before: Before,
        rule: Rule,
        redex: &Partial,
        gives: &Gives,
    ) -> Result<Step, Halt> {
        let class =
            (self.classes.len() > before.classes).then(|| self.classes.iter().next_back().cloned()).flatten();
        let printed = (self.output.len() > before.output).then(|| self.output.back().cloned()).flatten();
        let object = match (redex.expr.kind(), gives) {
            (_, Gives::Value(Value::Address(a))) if rule == Rule::New || class.is_some() => Some(*a),
            (ExprKind::Elements(_, ElementOp::Get | ElementOp::Length, _), _) => None,
            _ if rule == Rule::Fallback => None,
            (ExprKind::Op(op, _), _)
                if Change::is_made_by(op)
                    && let Some(&Value::Address(a)) = redex.values.first() =>
            {
                Some(a)
            }
            (ExprKind::Write(a, ..) | ExprKind::Elements(a, ..), _) => Some(self.owner(*a)?),
            _ => None,
        };
        let Ledger { counts, built, printed: bytes, quirks } = &mut self.ledger;
        *bytes += printed.as_ref().map_or(0, |text| text.len());
        if *bytes > limits::STRING_BYTES && printed.is_some() {
            self.output.pop_back();
            return Err(Halt::Abort(Abort::Exhausted(Limit::Output)));
        }
        match (redex.expr.kind(), gives) {
            _ if matches!(rule, Rule::Narrow | Rule::Fallback) => {}
            (ExprKind::Cast(cast, _), _) => {
                counts.checks += u64::from(cast.target != Type::Any);
                counts.wrappers += u64::from(self.heap.len() > before.objects);
                *built += class.as_ref().map_or(0, |class| class.methods.len() * METHOD);
            }
            (ExprKind::Elements(_, ElementOp::Push, _), _) => *built += size_of::<Value>(),
            (ExprKind::Op(op, _) | ExprKind::DynOp(op, _), Gives::Value(Value::Literal(result))) => {
                quirks.look(op, &redex.values, result, &self.heap, (before.span, *bytes));
                *built += if let Literal::String(text) = result { text.len() } else { 0 };
            }
            _ => {}
        }
        counts.steps += 1;
        let method = if let Gives::Body(.., method) = gives { Some(*method) } else { None };
        Ok(Step { rule, span: before.span, object, class, printed, method })
    }
}
