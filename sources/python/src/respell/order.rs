//! Whether the order of evaluation can be seen, where Python's differs from the source tree's.

use kafka_core::Name;
use kafka_sources::front::build::{acts, contains};
use kafka_sources::syntax::{Expr, ExprKind};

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
