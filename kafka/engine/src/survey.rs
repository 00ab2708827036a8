//! What the engine may assume about the casts of a run.

use kafka_core::{Cast, CastKind, ExprKind, Program, Rules, Type};

/// Whether `kind` has the meaning that KafKa gives it. All default rules share their casts, so the address tells.
pub(crate) fn is_standard(rules: &Rules, kind: CastKind) -> bool {
    rules.cast(kind).zip(Rules::default().cast(kind)).is_some_and(|(a, b)| std::ptr::addr_eq(a, b))
}

/// Whether only KafKa's own two casts can run. Then no object changes its class, and no cast looks at more of
/// a class than the signatures of its methods.
pub(crate) fn only_standard_casts(program: &Program, rules: &Rules) -> bool {
    let foreign: Vec<_> = rules.kinds().filter(|&kind| !is_standard(rules, kind)).collect();
    foreign.is_empty() || every_cast(program, |cast| !foreign.contains(&cast.kind))
}

/// Whether an object can change its static type only by subsumption or by gaining a wrapper.
pub(crate) fn only_behavioral_casts(program: &Program) -> bool {
    every_cast(program, |cast| match cast.target {
        Type::Union(_) => !cast.target.admits_objects(),
        target => (cast.kind == CastKind::Behavioral && !cast.narrows) || !target.admits_objects(),
    })
}

fn every_cast(program: &Program, holds: impl Fn(&Cast) -> bool) -> bool {
    let methods = program.classes.iter().flat_map(|class| class.methods.iter().chain(&class.private));
    let mut pending: Vec<_> = methods.map(|method| &method.body).chain([&program.main]).collect();
    while let Some(e) = pending.pop() {
        if matches!(e.kind(), ExprKind::Cast(cast, _) if !holds(cast)) {
            return false;
        }
        pending.extend(e.parts());
    }
    true
}
