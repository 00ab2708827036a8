//! The gradual guarantee: turning an annotation into ★ never makes a program rejected, nor stuck if it gave a value.

use kafka_driver::Outcome;
use kafka_sources::syntax::{ExprKind, Part, Program, Type, TypeKind};

use super::examinee::Examinee;
use super::{Guarantee, met};
use crate::generate::source::build::annotation;
use crate::properties::FUEL;
use crate::shrink::expressions::put_type;
use crate::{Check, Flaw, Tally};

/// One `half` of the guarantee holds of each annotation of `program`.
pub(super) fn holds(half: Guarantee, program: &Program, examinee: &Examinee, tally: &mut Tally) -> Check {
    let Some((_, change)) = breach(half, program, examinee, tally)? else { return Ok(()) };
    Err(Flaw::broken("an annotation made any breaks the program", change).under(examinee.name()))
}

/// The first looser version of `program` that breaks this `half`, and what has changed.
pub(super) fn breach(
    half: Guarantee,
    program: &Program,
    examinee: &Examinee,
    tally: &mut Tally,
) -> Result<Option<(Program, String)>, Flaw> {
    let (precise, is_static) = (examinee.run(program, FUEL)?, half == Guarantee::Static);
    if !is_static && (!precise.outcome.is_value() || may_drop_results(program)) {
        return Ok(None);
    }
    let mut is_tested = false;
    for loose in loosenings(program) {
        let Ok(ending) = examinee.ending(&loose, if is_static { 0 } else { FUEL }) else { continue };
        let is_rejected = ending.outcome == Outcome::Rejected;
        if !is_tested && (is_static || !is_rejected) {
            is_tested = true;
            met(half, tally);
        }
        if if is_static { is_rejected } else { ending.is_stuck() } {
            let [before, after] = [program, &loose].map(|it| examinee.file(it).unwrap_or_default().1);
            let (old, new) = before.lines().zip(after.lines()).find(|(a, b)| a != b).unwrap_or_default();
            let (old, new) = (old.trim(), new.trim());
            let change = format!("{} becomes {} with `{new}` for `{old}`", precise.outcome, ending.outcome);
            return Ok(Some((loose, change)));
        }
    }
    Ok(None)
}

/// Whether a function value or an object literal may take the result type void from its context, and so drop its
/// result. With ★ as its context it gives that result, so the dynamic guarantee does not hold.
fn may_drop_results(program: &Program) -> bool {
    let (mut void, mut open) = (false, false);
    program.walk(&mut |part| match part {
        Part::Type(t) => void |= *t.kind == TypeKind::Base(kafka_core::Base::Void),
        Part::Expr(e) => match &*e.kind {
            ExprKind::Function(function) => open |= function.result.is_none(),
            ExprKind::Object(_, methods) => open |= methods.iter().any(|method| method.result.is_none()),
            _ => {}
        },
    });
    void && open
}

/// The annotations that decide whether a written constructor is the paper's `new`, whose arguments Transient
/// does not check, or a method, whose arguments it does. The guarantee does not hold for these.
fn constructor_annotations(program: &Program) -> Vec<*const Type> {
    let mut found = Vec::new();
    if program.classes.iter().any(|class| class.constructor.is_some()) {
        for class in &program.classes {
            let params = class.constructor.iter().flat_map(|constructor| &constructor.params);
            for t in params.flat_map(|x| &x.ty).chain(class.fields.iter().flat_map(|f| &f.ty)) {
                Part::Type(t).walk(&mut |part| {
                    if let Part::Type(inner) = part {
                        found.push(std::ptr::from_ref(inner));
                    }
                });
            }
        }
    }
    found
}

/// The program with one annotation, or one part of an annotation, turned into ★, in every way.
fn loosenings(program: &Program) -> impl Iterator<Item = Program> {
    let (mut places, mut index, fixed) = (Vec::new(), 0, constructor_annotations(program));
    let open = |t: &Type| *t.kind != TypeKind::Any && !fixed.contains(&std::ptr::from_ref(t));
    program.walk(&mut |part| {
        places.extend(matches!(part, Part::Type(t) if open(t)).then_some(index));
        index += 1;
    });
    places.into_iter().map(|index| {
        let mut loose = program.clone();
        put_type(index, annotation(TypeKind::Any))(&mut loose);
        loose
    })
}
