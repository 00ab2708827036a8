//! Whether the order of evaluation can be seen, where Python's differs from the source tree's.

use kafka_core::{Name, Op, grow};
use kafka_sources::syntax::{Expr, ExprKind, Part};

/// Whether `e` or a part of it satisfies `test`, leaving out the bodies of function values.
pub fn contains(e: &Expr, test: &impl Fn(&ExprKind) -> bool) -> bool {
    let mut found = test(&e.kind);
    if !matches!(*e.kind, ExprKind::Function(_)) {
        e.parts(&mut |part| {
            found = found || matches!(part, Part::Expr(e) if grow(|| contains(e, test)));
        });
    }
    found
}

/// Whether evaluating `e` may change something or print.
pub fn acts(e: &Expr) -> bool {
    use ExprKind::{Apply, Assign, Call, New, Print, Super, Update};
    contains(e, &|kind| {
        matches!(kind, Call(..) | Apply(..) | New(..) | Super(..) | Assign(..) | Update(..) | Print(_))
            || matches!(kind, ExprKind::Op(Op::Write, _))
    })
}

/// Whether `place = value` depends on which side goes first. Python starts on the right and the source tree
/// on the left. `volatile` tells the variables that evaluating an expression may assign.
pub fn order_matters(place: &Expr, value: &Expr, volatile: impl Fn(Name) -> bool) -> bool {
    let observes = |e: &Expr| {
        acts(e)
            || contains(e, &|kind| match kind {
                ExprKind::Var(x) => volatile(*x),
                kind => matches!(kind, ExprKind::Field(..) | ExprKind::Index(..) | ExprKind::Length(_)),
            })
    };
    let conflicts = |part: &Expr| (acts(part) && observes(value)) || (observes(part) && acts(value));
    match &*place.kind {
        ExprKind::Field(object, _) => conflicts(object),
        ExprKind::Index(array, index) => conflicts(array) || conflicts(index),
        _ => false,
    }
}
