//! The claims of the Safe TypeScript paper.

use std::rc::Rc;

use kafka_driver::{Outcome, Verdict};
use kafka_semantics_tests::{Check, Dice, Flaw, Property, Tally};
use rustc_hash::FxHashMap;

use super::generate::{Dialect, Generator};
use super::planted::{Bug, Planted};
use super::source::Source;
use super::watch::{adds_undefined_strings, excerpt, note, read, watch, writes};
use crate::checkers::Typing;
use crate::checkers::safe::{self, DEATHS, Rt, Subtyping};
use crate::machine::{Address, Heap, Sort, Value};
use crate::semantics::Semantics;
use crate::syntax::print;
use crate::syntax::tree::Program;
use crate::syntax::types::{Kind, Shape, Ty};

/// An instrumented program, with its types and its `RT`.
struct Compiled {
    program: Program,
    typing: Typing,
    hook: Planted,
}

/// A claim about the programs of `dialect` once they are compiled.
fn about_programs(
    name: &'static str,
    claim: &'static str,
    dialect: Dialect,
    bug: Bug,
    check: impl Fn(&Source, &Compiled, &mut Tally) -> Check + Send + Sync + 'static,
) -> Property {
    let generate = move |dice: &mut Dice, _: &_| {
        let rigid = dialect == Dialect::StaticTs;
        let tempting = !rigid && dice.chance(30);
        let mut generator = Generator::new(dice, dialect);
        generator.tempts = tempting;
        Source { text: generator.program(), tempting, rigid, ..Source::default() }
    };
    Property::new(name, claim, generate, move |source: &Source, _, tally| {
        let mut program = read(Semantics::SafeTs, &source.text)?;
        let relation = |program: &Program| {
            let mut relation = Subtyping::new(program.types.clone());
            (bug.relation)(&mut relation);
            relation
        };
        match safe::check(&program, relation(&program)) {
            Ok(mut plan) => {
                (bug.plan)(&mut plan);
                let typing = plan.apply(&mut program);
                let hook = Planted(Rt::new(relation(&program), false), bug);
                check(source, &Compiled { program, typing, hook }, tally)
            }
            Err(verdict) if source.tempting => {
                note(tally, "outcomes under safe-ts", &verdict.outcome);
                Ok(())
            }
            Err(_) => Err(Flaw::Discard),
        }
    })
}

/// Theorem 1: the compiled program stays well-typed, and does what the source does until it dies.
pub(super) fn simulation(bug: Bug) -> Property {
    let claim = "a safe-ts program stays well-typed, and behaves as its erasure or dies at a check";
    about_programs("safe-ts-simulation", claim, Dialect::SafeTs, bug, |source, compiled, tally| {
        let Compiled { program, typing, hook } = compiled;
        let (mut store, mut excused) = (Store(Subtyping::new(program.types.clone()), compiled), false);
        let checked = watch(program, Some(hook), |e, value, heap| {
            excused |= adds_undefined_strings(e, typing.of(e), value);
            if excused {
                return Ok(());
            }
            if let Some(ty) = typing.of(e) {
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
struct Store<'c>(Subtyping, &'c Compiled);

impl Store<'_> {
    /// `comb(tag(ℓ), ty)`, written here a second time so that a fault in the first shows.
    fn combined(&mut self, heap: &Heap, object: Address, ty: Ty) -> Ty {
        let types = &mut self.0.types;
        let mut shape = Shape::clone(&types.shape(ty).unwrap_or_default());
        if let Some(tag) = self.1.hook.0.tags().tag(heap, object) {
            tag.members.iter().for_each(|&member| shape.set(member));
            shape.call = tag.call.clone().or(shape.call);
        }
        types.object(shape)
    }

    /// `comb(tag(ℓ), Σ(ℓ))`.
    fn location(&mut self, heap: &Heap, object: Address) -> Option<Ty> {
        let born = match heap.object(object).sort {
            Sort::Instance(class) => return Some(self.0.types.intern(Kind::Nominal(class))),
            Sort::Literal(e) | Sort::Array(Some(e)) => self.1.typing.of(e)?,
            Sort::Closure(function, _) => self.1.typing.of_function(function)?,
            _ => return None,
        };
        Some(self.combined(heap, object, born))
    }

    /// The value is below `ty`, and unless that is erased, whatever `ty` hides of it is in its tag.
    fn value(&mut self, heap: &Heap, value: &Value, ty: Ty, place: impl FnOnce() -> String) -> Check {
        let object = value.address();
        let own = object.map_or(value.primitive_type(), |object| self.location(heap, object));
        let Some(own) = own.filter(|&own| own != Ty::UNDEFINED && ty != Ty::OPAQUE) else { return Ok(()) };
        let structural = object.filter(|&object| {
            !matches!(heap.object(object).sort, Sort::Instance(_)) && !self.0.types.is_erased(ty)
        });
        let seen = structural.map_or(own, |object| self.combined(heap, object, ty));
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
    fn object(&mut self, heap: &Heap, object: Address) -> Check {
        let Some(shape) = self.location(heap, object).and_then(|ty| self.0.types.shape(ty)) else {
            return Ok(());
        };
        heap.object(object).properties.iter().try_for_each(|(name, value)| {
            let ty = shape.member(name).map_or(Ty::ANY, |member| member.ty);
            self.value(heap, value, ty, || format!("the field `{}`", &**name))
        })?;
        let element = shape.element().unwrap_or(Ty::ANY);
        heap.object(object)
            .elements
            .iter()
            .flatten()
            .try_for_each(|value| self.value(heap, value, element, || "an element".into()))
    }
}

/// Definition 2: a later tag has every member of an earlier one, at the same type.
pub(super) fn tags_grow(bug: Bug) -> Property {
    let claim = "in a safe-ts run, a tag never loses or changes a member";
    about_programs(
        "safe-ts-tags-grow",
        claim,
        Dialect::SafeTs,
        bug,
        |_, Compiled { program, hook, .. }, tally| {
            let mut earlier: FxHashMap<usize, Rc<Shape>> = FxHashMap::default();
            watch(program, Some(hook), |_, _, heap| {
                for object in heap.objects() {
                    let new = hook.0.tags().tag(heap, object).unwrap_or_default();
                    let old = earlier.insert(heap.object(object).serial, new.clone()).unwrap_or_default();
                    let keeps_call = old.call.is_none() || old.call == new.call;
                    if !keeps_call || old.members.iter().any(|member| !new.members.contains(member)) {
                        let (old, new) = (program.types.show_shape(&old), program.types.show_shape(&new));
                        return Err(Flaw::broken("a tag shrinks", format!("`{old}` becomes `{new}`")));
                    }
                    if old != new {
                        tally.note(
                            "tags under safe-ts",
                            if *old == Shape::default() { "made" } else { "grown" },
                        );
                    }
                }
                Ok(())
            })
            .map(drop)
        },
    )
}

/// Static safety, from section 2.
pub(super) fn no_checks(bug: Bug) -> Property {
    let claim = "safe-ts code without `any`, computed access or downcasts gets no checks";
    about_programs(
        "safe-ts-no-checks",
        claim,
        Dialect::StaticTs,
        bug,
        |_, Compiled { program, .. }, tally| {
            let text = print::program(program);
            tally.note(
                "static programs under safe-ts",
                if text.contains("RT.") { "tagged" } else { "untouched" },
            );
            match text.lines().find(|line| line.replace("RT.shallowTag", "").contains("RT.")) {
                Some(line) => Err(Flaw::broken("static code has a check", line.trim())),
                None => Ok(()),
            }
        },
    )
}
