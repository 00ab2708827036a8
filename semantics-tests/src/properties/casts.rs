//! The laws that any cast must obey for soundness to survive, and the lemmas about KafKa's own wrappers.

use std::sync::{Arc, OnceLock};

use kafka_core::{
    CastContext, CastKind, CastRule, Checker, Class, ClassTable, Effect, Heap, Name, Program, Reason, Rules,
    Subtyping, Type,
};

use super::{FUEL, core_program, core_rules, each_translation, execute, require, source_program, well_typed};
use crate::{Check, Flaw, Property};

pub(crate) fn source() -> Property {
    let claim = "every cast that a translated program runs obeys the laws of a cast";
    Property::new("cast-laws", claim, source_program, |program, subject, _| {
        each_translation(program, subject, |semantics, core| watch(core, &semantics.rules(), cast_laws))
    })
}

pub(crate) fn core() -> Property {
    let claim = "so does every cast that a core program runs, among overloads and other casts";
    Property::new("core-cast-laws", claim, core_program, |program, subject, _| {
        well_typed(program).and_then(|()| watch(program, &core_rules(subject), cast_laws))
    })
}

pub(crate) fn wrappers() -> Property {
    let claim =
        "a wrapper is well-formed, has each method of its object once, and is a subtype of the target";
    Property::new("wrappers", claim, core_program, |program, subject, _| {
        well_typed(program).and_then(|()| watch(program, &core_rules(subject), wrapper_lemmas))
    })
}

/// Checks the laws of a cast where `rule`, registered as `kind`, casts an object of `class` to `target` in `k`:
///
/// - the answer is deterministic;
/// - a cast to ★ of a class without overloads succeeds;
/// - the result's class is well-formed, and a subtype of the target;
/// - a wrapper has one field, which can hold what it wraps;
/// - a class that replaces another in place has the same fields, and is a subtype of it.
pub fn cast_laws(rule: &dyn CastRule, kind: CastKind, k: &ClassTable, class: &Class, target: Type) -> Check {
    let law = |holds: bool, law: &str| require(holds, law, || place(kind, class, target));
    let (answer, old) = (apply(rule, kind, k, class, target), Type::Class(class.name));
    law(same(&answer, &apply(rule, kind, k, class, target)), "a cast gives two answers")?;
    let Ok(effect) = answer else {
        return law(target != Type::Any || class.without_overloads().is_err(), "a cast to any fails");
    };
    let (mut k, mut subtyping, mut result) = (k.clone(), Subtyping::default(), old);
    if let Some(made) = generated(&effect) {
        let mut made = made.clone();
        made.name = Name::new("the generated class");
        result = Type::Class(made.name);
        k.push(made.clone());
        Checker::default().class(&k, &Heap::default(), &made).map_err(|error| {
            Flaw::broken(
                "a cast makes an ill-formed class",
                format!("{}: {error}", place(kind, class, target)),
            )
        })?;
        if let Effect::Become(_) = effect {
            let fields = (&made.fields, made.elements) == (&class.fields, class.elements);
            law(fields, "a cast changes an object's fields")?;
            law(subtyping.holds(&k, result, old), "a cast changes an object's class to no subtype of it")?;
        } else {
            let inner = class.generated.filter(|_| matches!(effect, Effect::Rewrap(_)));
            let held = inner.map_or(old, |wrapper| Type::Class(wrapper.from));
            let fits =
                matches!(made.fields.as_slice(), [f] if f.ty == Type::Any || subtyping.holds(&k, held, f.ty));
            law(fits, "a wrapper's one field cannot hold its object")?;
        }
    }
    law(target == Type::Any || subtyping.holds(&k, result, target), "a cast gives no subtype of its target")
}

fn wrapper_lemmas(rule: &dyn CastRule, kind: CastKind, k: &ClassTable, class: &Class, target: Type) -> Check {
    if kind != CastKind::Behavioral {
        return Ok(());
    }
    let lemma = |holds: bool, lemma: &str| require(holds, lemma, || place(kind, class, target));
    if let Ok(effect) = apply(rule, kind, k, class, target) {
        let wrapper = generated(&effect).unwrap_or(class);
        lemma(wrapper.without_overloads().is_ok(), "a wrapper has two methods of one name")?;
        let kept = class.methods.iter().all(|m| wrapper.method(m.name, m.arity()).is_some());
        lemma(kept, "a wrapper hides a method")?;
        let untyped = wrapper.methods.iter().all(|m| m.signature.is_untyped());
        lemma(target != Type::Any || untyped, "a wrapper for any has a typed method")?;
    }
    cast_laws(rule, kind, k, class, target)
}

fn place(kind: CastKind, class: &Class, target: Type) -> String {
    format!(
        "{} on an object of class {}",
        kafka_core::Cast::new(kind, target, kafka_core::Origin::Check),
        class.name
    )
}

fn apply(
    rule: &dyn CastRule,
    kind: CastKind,
    k: &ClassTable,
    class: &Class,
    target: Type,
) -> Result<Effect, Reason> {
    rule.apply(&mut CastContext::new(k, &mut Subtyping::default(), kind), class, target)
}

fn generated(effect: &Effect) -> Option<&Class> {
    if let Effect::Wrap(class) | Effect::Rewrap(class) | Effect::Become(class) = effect {
        Some(class)
    } else {
        None
    }
}

fn same(a: &Result<Effect, Reason>, b: &Result<Effect, Reason>) -> bool {
    match (a, b) {
        (Ok(a), Ok(b)) => {
            std::mem::discriminant(a) == std::mem::discriminant(b) && generated(a) == generated(b)
        }
        _ => a.as_ref().err() == b.as_ref().err(),
    }
}

type Laws = fn(&dyn CastRule, CastKind, &ClassTable, &Class, Type) -> Check;

/// The casts of `rules`, which stop the run at the first that breaks the `laws`.
#[derive(Clone)]
struct Watched {
    rules: Rules,
    laws: Laws,
    flaw: Arc<OnceLock<Flaw>>,
}

impl CastRule for Watched {
    fn apply(&self, cx: &mut CastContext<'_>, class: &Class, target: Type) -> Result<Effect, Reason> {
        let stop = || Reason::Refused(String::new());
        let rule = self.rules.cast(cx.kind).ok_or_else(stop)?;
        (self.laws)(rule, cx.kind, cx.classes, class, target).map_err(|flaw| {
            self.flaw.get_or_init(|| flaw);
            stop()
        })?;
        rule.apply(cx, class, target)
    }
}

fn watch(program: &Program, rules: &Rules, laws: Laws) -> Check {
    let watched = Watched { rules: rules.clone(), laws, flaw: Arc::default() };
    let rules = rules.kinds().fold(rules.clone(), |rules, kind| rules.with_cast(kind, watched.clone()));
    let run = execute(program, rules, FUEL);
    watched.flaw.get().cloned().map_or(run.map(drop), Err)
}
