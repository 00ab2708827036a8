//! The claims of the Safe TypeScript paper.

use std::rc::Rc;

use kafka_driver::{Outcome, Verdict};
use kafka_semantics_tests::{Check, Dice, Flaw, Property, Tally};
use rustc_hash::FxHashMap;

use super::generate::{Dialect, Generator};
use super::source::Source;
use super::watch::{adds_undefined_strings, excerpt, note, read, watch, writes};
use crate::machine::{Heap, Object, Sort, Value};
use crate::print;
use crate::safe::{self, DEATHS, Fault, Subtyping};
use crate::semantics::Semantics;
use crate::tree::Program;
use crate::types::{Kind, Shape, Ty};

/// A claim about the programs of `dialect` once they are compiled.
fn about_programs(
    name: &'static str,
    claim: &'static str,
    dialect: Dialect,
    fault: Option<Fault>,
    check: impl Fn(&Source, &Program, &mut Tally) -> Check + Send + Sync + 'static,
) -> Property {
    let generate = move |dice: &mut Dice, _: &_| {
        let rigid = dialect == Dialect::StaticTs;
        let tempting = !rigid && dice.chance(30);
        let mut generator = Generator::new(dice, dialect);
        generator.tempts = tempting;
        Source { text: generator.program(), tempting, rigid, ..Source::default() }
    };
    Property::new(name, claim, generate, move |source: &Source, _, tally| {
        match safe::compile(read(Semantics::SafeTs, &source.text)?, fault) {
            Ok(program) => check(source, &program, tally),
            Err(verdict) if source.tempting => {
                note(tally, "outcomes under safe-ts", &verdict.outcome);
                Ok(())
            }
            Err(_) => Err(Flaw::Discard),
        }
    })
}

/// Theorem 1: the compiled program stays well-typed, and does what the source does until it dies.
pub(super) fn simulation(fault: Option<Fault>) -> Property {
    let claim = "a safe-ts program stays well-typed, and behaves as its erasure or dies at a check";
    about_programs("safe-ts-simulation", claim, Dialect::SafeTs, fault, move |source, program, tally| {
        let (mut store, mut excused) = (Store(Subtyping::new(program.types.clone(), None)), false);
        let checked = watch(program, fault, |e, value, heap| {
            excused |= adds_undefined_strings(e, value);
            if excused {
                return Ok(());
            }
            if let Some(ty) = e.ty.get() {
                store.value(heap, value, ty, || format!("`{}`", excerpt(&source.text, e)))?;
            }
            if writes(e) { heap.objects().try_for_each(|object| store.object(heap, object)) } else { Ok(()) }
        })?;
        let erased = watch(&read(Semantics::Erasure, &source.text)?, None, |_, _, _| Ok(()))?;
        note(tally, "outcomes under safe-ts", &checked.outcome);
        let died = DEATHS.iter().any(|&kind| checked.outcome == Outcome::Stuck(kind.into()));
        // The two count their steps differently, so either may be the one that is cut short.
        let agrees = ((died || checked.outcome == Outcome::OutOfFuel)
            && erased.output.starts_with(&checked.output))
            || (erased.outcome == Outcome::OutOfFuel && checked.output.starts_with(&erased.output))
            || (&checked.outcome, &checked.output) == (&erased.outcome, &erased.output);
        let tell = |verdict: &Verdict| format!("prints {:?} and gives {}", verdict.output, verdict.outcome);
        let detail = || format!("it {}, and its erasure {}", tell(&checked), tell(&erased));
        if agrees { Ok(()) } else { Err(Flaw::broken("the checks change what the program does", detail())) }
    })
}

/// The typing of locations, by rules T-LOC1 to T-LOC3, HT-ST and HT-INST.
struct Store(Subtyping);

impl Store {
    /// `comb(tag(ℓ), ty)`, written here a second time so that a fault in the first shows.
    fn combined(&mut self, object: &Object, ty: Ty) -> Ty {
        let types = &mut self.0.types;
        let mut shape = Shape::clone(&types.shape(ty).unwrap_or_default());
        if let Some(tag) = &object.tag {
            tag.members.iter().for_each(|&member| shape.set(member));
            shape.call = tag.call.clone().or(shape.call);
        }
        types.object(shape)
    }

    /// `comb(tag(ℓ), Σ(ℓ))`.
    fn location(&mut self, object: &Object) -> Option<Ty> {
        let born = match object.sort {
            Sort::Instance(class) => return Some(self.0.types.intern(Kind::Nominal(class))),
            Sort::Literal(e) => e.ty.get()?,
            Sort::Closure(function, _) => function.ty.get()?,
            _ => return None,
        };
        Some(self.combined(object, born))
    }

    /// The value is below `ty`, and unless that is erased, whatever `ty` hides of it is in its tag.
    fn value(&mut self, heap: &Heap, value: &Value, ty: Ty, place: impl FnOnce() -> String) -> Check {
        let object = value.address().map(|address| heap.object(address));
        let own = object.map_or(value.primitive_type(), |object| self.location(object));
        let Some(own) = own.filter(|&own| own != Ty::UNDEFINED && ty != Ty::OPAQUE) else { return Ok(()) };
        let structural =
            object.filter(|object| !matches!(object.sort, Sort::Instance(_)) && !self.0.types.is_erased(ty));
        let seen = structural.map_or(own, |object| self.combined(object, ty));
        let kind = match self.0.holds(own, ty) {
            false => "a value is outside its static type",
            true if !self.0.types.equal(own, seen) => {
                "a part of a type is in neither the tag nor the static type"
            }
            true => return Ok(()),
        };
        let (own, ty) = (self.0.types.show(own), self.0.types.show(ty));
        Err(Flaw::broken(
            kind,
            format!("{} has the type `{ty}`, and its value has the type `{own}`", place()),
        ))
    }

    /// Each field has the type that is promised for it, or else `any`.
    fn object(&mut self, heap: &Heap, object: &Object) -> Check {
        let Some(shape) = self.location(object).and_then(|ty| self.0.types.shape(ty)) else { return Ok(()) };
        object.properties.iter().try_for_each(|(name, value)| {
            let ty = shape.member(name).map_or(Ty::ANY, |member| member.ty);
            self.value(heap, value, ty, || format!("the field `{name}`"))
        })
    }
}

/// Definition 2: a later tag has every member of an earlier one, at the same type.
pub(super) fn tags_grow(fault: Option<Fault>) -> Property {
    let claim = "in a safe-ts run, a tag never loses or changes a member";
    about_programs("safe-ts-tags-grow", claim, Dialect::SafeTs, fault, move |_, program, tally| {
        let mut earlier: FxHashMap<usize, Rc<Shape>> = FxHashMap::default();
        watch(program, fault, |_, _, heap| {
            for object in heap.objects() {
                let new = object.tag.clone().unwrap_or_default();
                let old = earlier.insert(object.serial, new.clone()).unwrap_or_default();
                let keeps_call = old.call.is_none() || old.call == new.call;
                if !keeps_call || old.members.iter().any(|member| !new.members.contains(member)) {
                    let (old, new) = (program.types.show_shape(&old), program.types.show_shape(&new));
                    return Err(Flaw::broken("a tag shrinks", format!("`{old}` becomes `{new}`")));
                }
                if old != new {
                    tally.note("tags under safe-ts", if *old == Shape::default() { "made" } else { "grown" });
                }
            }
            Ok(())
        })
        .map(drop)
    })
}

/// Static safety, from section 2.
pub(super) fn no_checks(fault: Option<Fault>) -> Property {
    let claim = "safe-ts code without `any`, computed access or downcasts gets no checks";
    about_programs("safe-ts-no-checks", claim, Dialect::StaticTs, fault, |_, program, tally| {
        let text = print::program(program);
        tally
            .note("static programs under safe-ts", if text.contains("RT.") { "tagged" } else { "untouched" });
        match text.lines().find(|line| line.replace("RT.shallowTag", "").contains("RT.")) {
            Some(line) => Err(Flaw::broken("static code has a check", line.trim())),
            None => Ok(()),
        }
    })
}
