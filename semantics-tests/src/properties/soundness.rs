//! Progress and preservation, and the typing of translations.

use kafka_core::{Abort, Checker, Heap, Machine, Program, Rules, Step, Type, TypeError};
use kafka_sources::syntax::{self, ExprKind, Part};

use super::{FUEL, checked, compile, core_program, core_rules, source_program};
use crate::generate::source::Anything;
use crate::{Check, Flaw, Property, Subject, Tally};

pub(crate) fn source() -> Property {
    let claim = "each translation is well-typed, and keeps its type and makes progress at every step";
    Property::new("soundness", claim, source_program, |program, subject, tally| {
        holds(program, subject, tally, FUEL)
    })
    .weighing(100)
}

pub(crate) fn holds(program: &syntax::Program, subject: &Subject, tally: &mut Tally, fuel: u64) -> Check {
    let (checked, mut verdict) = (checked(program)?, Err(Flaw::Discard));
    count_forms(program, tally);
    for semantics in &subject.semantics {
        let Some(core) = compile(&**semantics, &checked) else {
            tally.outcome(semantics.name(), None);
            continue;
        };
        let mut checker = Checker::default();
        let sound = type_of(&mut checker, &core)
            .and_then(|t| follow(semantics.name(), &core, t, semantics.rules(), checker, tally, fuel));
        verdict = Ok(sound.map_err(|flaw| flaw.under(semantics.name()))?);
    }
    verdict
}

pub(crate) fn core() -> Property {
    let claim = "a well-typed core program keeps its type and makes progress at every step";
    let check = |program: &Program, subject: &Subject, tally: &mut Tally| {
        let mut checker = Checker::default();
        let t = checker.program(program).map_err(|_| Flaw::Discard)?;
        follow("core", program, t, core_rules(subject), checker, tally, FUEL)
    };
    Property::new("core-soundness", claim, core_program, check).weighing(30)
}

pub(crate) fn translation() -> Property {
    let claim = "a program of source type t translates to a well-typed one of type t°";
    Property::new("translation", claim, source_program, |program, subject, tally| {
        let t = checked(program)?.accept(&Anything).map_err(|_| Flaw::Discard)?.main.ty;
        super::each_translation(program, subject, |semantics, core| {
            let mut checker = Checker::default();
            type_of(&mut checker, core)?;
            let main = checker.term(&core.classes, &Heap::default(), &core.main, semantics.ty(t));
            tally.typings(&checker);
            main.map_err(|error| Flaw::broken("the translation has another type", error))
        })
    })
}

fn type_of(checker: &mut Checker, translation: &Program) -> Result<Type, Flaw> {
    let first = |errors: Vec<TypeError>| errors.first().map(TypeError::to_string).unwrap_or_default();
    checker.program(translation).map_err(|errors| Flaw::broken("the translation is ill-typed", first(errors)))
}

/// A run that met a limit tests nothing. Any other that was cut short broke progress.
pub(super) fn aborted(abort: Abort) -> Flaw {
    match abort {
        Abort::Impossible(why) => Flaw::broken("progress fails", why),
        _ => Flaw::Discard,
    }
}

struct Stop(Flaw);

impl From<Abort> for Stop {
    fn from(abort: Abort) -> Self {
        Self(aborted(abort))
    }
}

/// Runs a program of type `t`, checking the configuration after every step.
fn follow(
    name: &'static str,
    program: &Program,
    t: Type,
    rules: Rules,
    mut checker: Checker,
    tally: &mut Tally,
    fuel: u64,
) -> Check {
    let run = Machine::with_rules(program, rules).run_with(Some(fuel), |machine, step| {
        tally.reduction(step.rule);
        preserved(&mut checker, machine, step, t).map_err(|error| {
            let detail = format!("after step {} ({}), {error}", machine.counts().steps, step.rule);
            Stop(Flaw::broken("preservation fails", detail))
        })
    });
    tally.typings(&checker);
    tally.outcome(name, Some(&run.map_err(|Stop(flaw)| flaw)?.outcome));
    Ok(())
}

/// `K e σ ✓` after `step`, given that it held before: the whole term, and the class and object that changed.
fn preserved(checker: &mut Checker, machine: &Machine, step: &Step, t: Type) -> Result<(), Box<TypeError>> {
    let (k, heap) = (machine.classes(), machine.heap());
    if let Some(class) = &step.class {
        checker.class(k, heap, class)?;
        // An object that changes its class in place may be held by any other.
        if step.object.and_then(|a| heap.get(a)).is_some_and(|object| object.wraps.is_none())
            || step.object.is_some_and(|a| a.0 + 1 < heap.len())
        {
            heap.iter().try_for_each(|(a, _)| checker.object(k, heap, a))?;
        }
    }
    step.object.map_or(Ok(()), |a| checker.object(k, heap, a))?;
    checker.term(k, heap, &machine.term().expr, t)
}

/// Counts the source forms, each of which has one typing rule or one lowering.
fn count_forms(program: &syntax::Program, tally: &mut Tally) {
    const GROUP: &str = "source forms";
    let mut forms: Vec<(&'static str, u64)> = Vec::with_capacity(16);
    let mut count = |name: &'static str| match forms.iter_mut().find(|form| std::ptr::eq(form.0, name)) {
        Some(form) => form.1 += 1,
        None => forms.push((name, 1)),
    };
    program.walk(&mut |part| {
        if let Part::Expr(e) = part {
            count(form(&e.kind));
        }
    });
    program.functions.iter().for_each(|_| count("top-level function"));
    for class in &program.classes {
        count(if class.interface { "interface" } else { "class" });
        class.extends.iter().for_each(|_| count("extends"));
        class.implements.iter().for_each(|_| count("implements"));
        class.constructor.iter().for_each(|_| count("constructor"));
    }
    forms.into_iter().for_each(|(name, count)| tally.add(GROUP, name, count));
}

#[deny(clippy::wildcard_enum_match_arm)]
fn form(kind: &ExprKind) -> &'static str {
    match kind {
        ExprKind::Var(_) => "variable",
        ExprKind::This => "this",
        ExprKind::Field(owner, _) if *owner.kind == ExprKind::This => "field",
        ExprKind::Field(..) => "public field",
        ExprKind::Assign(..) => "assignment",
        ExprKind::Call(..) => "call",
        ExprKind::New(..) => "new",
        ExprKind::Block(_) => "sequence",
        ExprKind::As(..) => "as",
        ExprKind::Ascribe(..) => "ascription",
        ExprKind::Literal(_) => "literal",
        ExprKind::Op(..) => "operator",
        ExprKind::And(..) | ExprKind::Or(..) => "short circuit",
        ExprKind::Print(_) => "print",
        ExprKind::Declare(..) => "var",
        ExprKind::Update(..) => "update",
        ExprKind::If(..) => "if",
        ExprKind::While { .. } => "while",
        ExprKind::ForEach(..) => "for",
        ExprKind::Return(_) => "return",
        ExprKind::Break => "break",
        ExprKind::Continue => "continue",
        ExprKind::Function(_) => "closure",
        ExprKind::Apply(..) => "application",
        ExprKind::Array(_) => "array",
        ExprKind::Index(..) => "index",
        ExprKind::Length(_) => "length",
        ExprKind::Object(..) => "object literal",
        ExprKind::Super(..) => "super",
        ExprKind::Is(..) => "test",
        ExprKind::Throw(_) => "throw",
        ExprKind::Try(..) => "try",
        ExprKind::Finally(..) => "finally",
        ExprKind::Keyword(..) => "keyword",
        ExprKind::Specialise(..) => "type arguments",
        _ => kafka_core::no_other(),
    }
}
