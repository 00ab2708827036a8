//! What there is to see where a run is stuck.

use kafka_core::{
    Address, Class, Expr, ExprKind, Machine, Name, Origin, Reason, Redex, Span, Stuck, Type, Value, brief,
};

use super::{Culprit, Follower, Refinement};

/// The most calls listed from the inner end of a stack, and from its outer end.
const INNER_CALLS: usize = 8;
const OUTER_CALLS: usize = 3;
/// The most refinements of an object that are marked, where any of them may be the cause.
const REFINEMENTS: usize = 3;

/// The circumstances of a failure.
#[derive(Clone, Debug)]
pub(crate) struct Scene {
    /// The offending values, each in words and with the place that it comes from, if it is a base value.
    pub values: Vec<(String, Span)>,
    /// Whether the first is an object that its class says all about.
    pub is_bare: bool,
    /// The members of that object, and whether it is the user's.
    pub members: (Vec<Name>, bool),
    /// The user's calls from the innermost, each with the number of times that it stands there in a row. A gap is `None`.
    pub stack: Vec<(Option<(String, Span)>, usize)>,
    pub culprit: Option<Culprit>,
    /// The casts that refined an object so that the failing one fails, with their targets.
    pub refined: Vec<(Span, Type)>,
}

impl Follower<'_> {
    pub(super) fn scene(&self, machine: &Machine, stuck: &Stuck) -> Option<Scene> {
        let (redex, heap, words) = (machine.redex()?, machine.heap(), self.document.words());
        let offenders = match (&stuck.reason, redex.expr.kind()) {
            (Reason::BadOperand(_, types), _) if types.len() == redex.values.len() => types.len(),
            (_, ExprKind::Cast(..) | ExprKind::DynCall(..)) => 1,
            _ => 0,
        };
        // A front-end or the library may spell a function by an operator, with a literal that the user never wrote.
        let is_written = |index: usize| {
            let operand = redex.expr.part(index).map(under_casts);
            offenders == 1
                || !operand
                    .is_some_and(|e| matches!(e.kind(), ExprKind::Value(_)) && e.span() == redex.expr.span())
        };
        let operands = redex.values.iter().zip(redex.sources).take(offenders).enumerate();
        let values = operands.filter(|it| is_written(it.0)).map(|(_, (value, &source))| {
            (brief(value, heap, words), if let Value::Literal(_) = value { source } else { Span::NONE })
        });
        let values: Vec<_> = values.collect();
        let object = match redex.values.first() {
            Some(&Value::Address(a)) => heap.get(a).and_then(|object| heap.get(object.innermost)),
            _ => None,
        };
        let culprit = match (redex.expr.kind(), &stuck.blame) {
            (ExprKind::Cast(cast, _), Some(blame)) => self.culprit(
                heap,
                blame,
                self.fault(heap, cast.origin, machine.span()),
                &values.first()?.0,
                cast.target,
            ),
            _ => None,
        };
        Some(Scene {
            is_bare: object
                .zip(values.first())
                .is_some_and(|(it, shown)| shown.0 == kafka_core::a(Type::Class(it.born), words)),
            members: object
                .map(|it| (kafka_sources::members_of(&it.class), it.class.sort() == "object"))
                .unwrap_or_default(),
            values,
            stack: abridged(self.calls.stack(heap)),
            culprit,
            refined: self.refined(redex, &stuck.reason),
        })
    }

    fn refined(&self, redex: Redex<'_>, reason: &Reason) -> Vec<(Span, Type)> {
        let ExprKind::Cast(cast, _) = redex.expr.kind() else { return Vec::new() };
        let all = |object: Address| self.refinements.get(&object).into_iter().flatten();
        let adding = |object, method: Name, guard: Guard| {
            all(object).find(|(_, classes)| {
                classes.each_ref().map(|class| has(class, method, guard)) == [false, true]
            })
        };
        let found: Vec<&Refinement> = match (reason, redex.values, self.calls.top().callee) {
            (Reason::NoMeet(_, _, at, [had, _]), &[Value::Address(object)], _) => {
                let method = all(object).find_map(|it| it.1[0].method(at.method, at.arity));
                let parameter = at.argument.zip(method).map(|(index, method)| method.params[index].0);
                adding(object, at.method, (parameter, *had)).into_iter().collect()
            }
            (Reason::Refused(_), &[Value::Address(object)], _) => {
                all(object).rev().take(REFINEMENTS).collect()
            }
            (_, _, Some((this, method, _))) if !matches!(cast.origin, Origin::Conversion(_)) => {
                guard(redex.expr).and_then(|guard| adding(this, method, guard)).into_iter().collect()
            }
            _ => Vec::new(),
        };
        found.into_iter().filter_map(|(span, [_, after])| Some((*span, after.generated?.target))).collect()
    }
}

/// A cast in a method: the parameter that it checks, unless that is the result, and its target.
type Guard = (Option<Name>, Type);

fn guard(e: &Expr) -> Option<Guard> {
    let ExprKind::Cast(cast, _) = e.kind() else { return None };
    Some((if let ExprKind::Var(x) = under_casts(e).kind() { Some(*x) } else { None }, cast.target))
}

fn under_casts(mut e: &Expr) -> &Expr {
    while let ExprKind::Cast(_, inner) = e.kind() {
        e = inner;
    }
    e
}

fn has(class: &Class, method: Name, wanted: Guard) -> bool {
    let mut pending: Vec<&Expr> =
        class.methods.iter().filter(|m| m.name == method).map(|m| &m.body).collect();
    while let Some(e) = pending.pop() {
        if guard(e) == Some(wanted) {
            return true;
        }
        pending.extend(e.parts());
    }
    false
}

fn abridged(stack: impl Iterator<Item = (String, Span)>) -> Vec<(Option<(String, Span)>, usize)> {
    let mut rows: Vec<(Option<(String, Span)>, usize)> = Vec::new();
    for call in stack.map(Some) {
        match rows.last_mut() {
            Some((last, times)) if *last == call => *times += 1,
            _ => rows.push((call, 1)),
        }
    }
    if rows.len() > INNER_CALLS + OUTER_CALLS + 1 {
        let gap = INNER_CALLS..rows.len() - OUTER_CALLS;
        let calls = rows[gap.clone()].iter().map(|row| row.1).sum();
        rows.splice(gap, [(None, calls)]);
    }
    rows
}
