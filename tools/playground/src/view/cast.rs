//! One cast of a translation: the subtyping between its two types, and what it met when it ran.

use std::ops::ControlFlow;

use kafka_core::{
    Cast, CastKind, ExprKind, Machine, Mark, Origin, Outcome, Span, Type, Value, Words, type_of,
};
use kafka_driver::{Compiled, Options};
use serde::Serialize;

use super::code::{Extent, Source};
use super::derivation::Derivation;

const MOST_MEETINGS: usize = 3;

#[derive(Serialize)]
pub(crate) struct CastReport {
    cast: String,
    source: Option<Extent>,
    /// What this kind of cast asks of a value.
    asks: &'static str,
    /// For a conversion, `s <: t` between the type of its operand and its target.
    declared: Option<Derivation>,
    /// The first few classes that it met, and the one on which it failed.
    met: Vec<Meeting>,
}

#[derive(Serialize)]
struct Meeting {
    /// The steps taken before.
    step: u64,
    class: String,
    passed: bool,
    derivation: Option<Derivation>,
}

impl CastReport {
    /// The report on the cast with this `number` in the order of the text.
    pub fn new(source: &Source<'_>, compiled: &Compiled, number: usize, options: &Options) -> Option<Self> {
        let casts = compiled.program.marked().marks.into_iter().filter_map(|(_, mark)| match mark {
            Mark::Cast(cast, span) => Some((cast, span)),
            _ => None,
        });
        let (cast, span) = { casts }.nth(number)?;
        let words = source.document.words();
        let declared = match cast.origin {
            Origin::Conversion(s) => Some(Derivation::new(&compiled.program.classes, s, cast.target, words)),
            _ => None,
        };
        let met = meetings(compiled, cast, span, options, words);
        Some(Self { cast: cast.to_string(), source: source.extent(span), asks: asks(cast), declared, met })
    }
}

fn asks(cast: Cast) -> &'static str {
    match (cast.kind, cast.target) {
        (_, Type::Base(_)) => "A cast to a base type checks the value's tag.",
        (CastKind::Structural, Type::Any) => "A structural cast to any lets every value pass.",
        (CastKind::Structural, _) => "A structural cast lets an object pass if its class is a subtype.",
        (CastKind::Behavioral, Type::Any) => {
            "A behavioral cast to any wraps an object, to guard it against untyped callers."
        }
        (CastKind::Behavioral, _) => {
            "A behavioral cast asks only for the method names. Its wrapper checks the rest at each call."
        }
        _ => "This cast has a rule of its own, which may ask for more or less than subtyping.",
    }
}

fn meetings(
    compiled: &Compiled,
    cast: Cast,
    span: Span,
    options: &Options,
    words: &dyn Words,
) -> Vec<Meeting> {
    let meet = |machine: &Machine, passed, known: &[Meeting]| {
        let redex =
            (span == Span::NONE || machine.span() == span).then(|| machine.term_within(0).redex)??;
        let ExprKind::Cast(found, operand) = redex.kind() else { return None };
        let ExprKind::Value(value) = operand.kind() else { return None };
        let class = class_of(value, machine);
        let fresh = known.iter().all(|meeting| meeting.class != class.to_string());
        ((*found, found.origin, redex.span()) == (cast, cast.origin, span) && fresh).then(|| Meeting {
            step: machine.counts().steps,
            class: class.to_string(),
            passed,
            derivation: derivation(machine, cast, value, words),
        })
    };
    let mut machine = compiled.machine();
    let mut met = Vec::from_iter(meet(&machine, true, &[]));
    let run = Compiled::follow(&mut machine, options, &mut |machine, _| {
        if met.len() < MOST_MEETINGS {
            met.extend(meet(machine, true, &met));
        }
        ControlFlow::Continue(())
    });
    met.retain(|meeting| meeting.step < machine.counts().steps);
    if run.is_ok_and(|run| matches!(run.outcome, Outcome::Stuck(_))) {
        met.extend(meet(&machine, false, &[]));
    }
    met
}

/// A value's tag, or the class of the object itself rather than of one that it wraps.
pub(super) fn class_of(value: &Value, machine: &Machine) -> Type {
    let object = if let Value::Address(a) = value { machine.heap().get(*a) } else { None };
    object.map_or_else(|| type_of(value, machine.heap()), |object| Type::Class(object.class.name))
}

/// The subtyping between the class of `value` and the target of `cast`. Only a class asks for any.
pub(super) fn derivation(
    machine: &Machine,
    cast: Cast,
    value: &Value,
    words: &dyn Words,
) -> Option<Derivation> {
    let derive = || Derivation::new(machine.classes(), class_of(value, machine), cast.target, words);
    matches!(cast.target, Type::Class(_)).then(derive)
}
