//! What explanations ask of a configuration: its redex, its variables, and the places that their values come from.
//!
//! An object knows where it was created. A base value has no identity, so the context carries a place beside each: that of
//! the literal or the operation that made it.

use super::context::{Context, Focus, Partial};
use super::{Machine, Step};
use crate::primitive::rows::Change;
use crate::{ElementOp, Expr, ExprKind, Literal, Name, Program, Rules, Span, Value};

/// The places for the values in the heap: for each object, one for each field and then for each element.
pub(super) type Stored = imbl::Vector<imbl::Vector<Span>>;

/// A redex, without the substitution made in it.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Redex<'a> {
    /// Its node in the program, or in a generated class.
    pub expr: &'a Expr,
    /// The values of its first parts.
    pub values: &'a [Value],
    /// Where each of those comes from, if it is a base value and the machine follows that.
    pub sources: &'a [Span],
}

#[doc(hidden)]
impl Machine {
    /// As [`Machine::with_rules`], for a machine that follows the places of its values.
    pub fn with_provenance(program: &Program, rules: Rules) -> Self {
        let mut context = Context { has_sources: true, ..Context::default() };
        let focus = context.enter(program.main.clone());
        Self { context, focus, ..Self::with_rules(program, rules) }
    }

    /// The redex, unless the term is a value.
    pub fn redex(&self) -> Option<Redex<'_>> {
        let Focus::Redex(redex) = &self.focus else { return None };
        Some(Redex { expr: &redex.expr, values: &redex.values, sources: redex.sources() })
    }

    /// The number of calls under way. A tail call counts, although it has no frame.
    pub fn level(&self) -> usize {
        self.context.env.level as usize
    }

    /// The pieces of output so far.
    pub fn printed(&self) -> &imbl::Vector<std::sync::Arc<str>> {
        &self.output
    }

    /// The parameters and the locals in scope at the redex, outermost first.
    pub fn variables(&self) -> impl Iterator<Item = (Name, &Value)> {
        self.context.env.vars.iter().map(|(x, v, _)| (*x, v))
    }
}

impl Machine {
    /// Where the value comes from that `step` has made of `redex`.
    pub(super) fn pass_on(&mut self, redex: &Partial, step: &Step) -> Span {
        let last = redex.sources().last().copied().unwrap_or(step.span);
        let local = |x: &Name| self.context.env.find(*x);
        match redex.expr.kind() {
            ExprKind::Var(x) => local(x).map_or(step.span, |index| self.context.env.vars[index].2),
            ExprKind::Assign(x, _) => {
                local(x).into_iter().for_each(|index| self.context.env.vars[index].2 = last);
                last
            }
            ExprKind::Write(..) => self.store(redex, step).unwrap_or(last),
            ExprKind::New(..)
            | ExprKind::Read(..)
            | ExprKind::Elements(..)
            | ExprKind::Op(..)
            | ExprKind::DynOp(..) => self.store(redex, step).unwrap_or(step.span),
            _ => last,
        }
    }

    /// Does to the stored places what `step` has done to the heap. Gives the place of what it has read.
    fn store(&mut self, redex: &Partial, step: &Step) -> Option<Span> {
        let (a, field) = match redex.expr.kind() {
            ExprKind::Read(a, f) | ExprKind::Write(a, f, _) => self.field(*a, *f).ok()?,
            ExprKind::Elements(a, ..) => (self.owner(*a).ok()?, 0),
            _ => (step.object?, 0),
        };
        let (object, stored) = (self.heap.get(a)?, &mut self.stored);
        stored.extend(std::iter::repeat_n(imbl::Vector::new(), self.heap.len().saturating_sub(stored.len())));
        let (places, fields) = (&mut stored[a.0], object.fields.len());
        let element = |index: &Value| match index {
            Value::Literal(Literal::Int(index)) => Some(fields + usize::try_from(*index).ok()?),
            _ => None,
        };
        match (redex.expr.kind(), &redex.values[..], redex.sources()) {
            (ExprKind::New(..), _, given) => {
                let mut given = given.iter().copied();
                let place = |field: &crate::Field| if field.late { None } else { given.next() };
                places.extend(object.class.fields.iter().map(place).map(|at| at.unwrap_or(step.span)));
            }
            (ExprKind::Read(..), ..) => return places.get(field).copied(),
            (ExprKind::Write(..), _, &[source]) => *places.get_mut(field)? = source,
            (ExprKind::Elements(_, ElementOp::Get, _), [index], _) => {
                return places.get(element(index)?).copied();
            }
            (ExprKind::Elements(_, ElementOp::Set, _), [index, _], &[_, source]) => {
                *places.get_mut(element(index)?)? = source;
            }
            (ExprKind::Elements(_, ElementOp::Push, _), _, &[source]) => places.push_back(source),
            (ExprKind::Elements(_, ElementOp::Pop, _), ..) => return places.pop_back(),
            // An operator that adds many elements at once counts as their place, and one that replaces some, as that of all.
            (ExprKind::Op(op, _), operands, _) if Change::is_made_by(op) => {
                let kept = if operands.len() == 4 { fields } else { places.len() };
                places.truncate(kept.min(places.len()));
                places.extend(std::iter::repeat_n(step.span, fields + object.elements.len() - places.len()));
            }
            _ => {}
        }
        None
    }
}
