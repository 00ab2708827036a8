//! The guarantees, as claims about particular semantics. Those of the gradual guarantee are in `relations`.

use kafka_translations::{Forgetful, Guarded, Mypy, Racket, Semantics, Tsc};

use super::{crossing_program, program_for};
use crate::guarantees::Guarantee::{Blame, Erasure, Soundness};
use crate::guarantees::{Examinee, instance, upcast};
use crate::{Dice, Property, Subject};

pub(crate) fn all() -> Vec<Property> {
    let typed = "a program without any and without casts that tsc accepts is never stuck";
    let false_claims = [
        blame("forgetful-blame", "the same, under the forgetful semantics", Forgetful),
        instance("tsc-soundness", typed, &[Soundness], Examinee::of(Tsc::default()), |dice, _| upcast(dice)),
        erasure("tsc-erasure", "if tsc gives a value, TypeScript gives the same", Tsc::default()),
        erasure("mypy-erasure", "if mypy gives a value, TypeScript gives the same", Mypy::default()),
    ];
    let true_claims =
        [racket_blame(), blame("guarded-blame", "the same, under the guarded semantics", Guarded)];
    true_claims.into_iter().chain(false_claims.map(Property::known_false)).collect()
}

pub(crate) fn racket_blame() -> Property {
    blame("blame", "under Typed Racket, at a boundary with any, the untyped side is the one charged", Racket)
}

fn blame(name: &'static str, claim: &'static str, ours: impl Semantics + Copy + 'static) -> Property {
    let draw = move |dice: &mut Dice, subject: &Subject| crossing_program(dice, &ours, subject.pure);
    instance(name, claim, &[Blame], Examinee::of(ours), draw)
}

fn erasure(name: &'static str, claim: &'static str, shipped: impl Semantics + Clone + 'static) -> Property {
    let examinee = Examinee::of(shipped.clone());
    instance(name, claim, &[Erasure], examinee, move |dice, _| program_for(dice, &[&shipped], false))
}
