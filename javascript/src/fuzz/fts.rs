//! The claims of *Understanding TypeScript*.

use kafka_semantics_tests::{Check, Dice, Flaw, Property, Tally};

use super::generate::{Dialect, Generator};
use super::source::Source;
use super::triples;
use super::watch::{adds_undefined_strings, excerpt, note, read, watch, writes};
use crate::checkers::fts::consistent::Consistency;
use crate::checkers::fts::{self, Accepted, Compatibility, Rules};
use crate::machine::{Heap, Sort, Value};
use crate::semantics::Semantics;
use crate::syntax::tree::Program;
use crate::syntax::types::{Ty, Types};

/// Theorem 1, for a checker with `rules`. Unless it is taken `as_printed`, a program writes to no computed
/// property, and `void` is the type of any value.
pub(super) fn subject_reduction(
    name: &'static str,
    claim: &'static str,
    rules: Rules,
    as_printed: bool,
) -> Property {
    let generate = move |dice: &mut Dice, _: &_| {
        let tempting = dice.chance(30);
        let mut generator = Generator::new(dice, Dialect::SafeFts);
        (generator.tempts, generator.computed_writes) = (tempting, as_printed);
        Source { text: generator.program(), tempting, ..Source::default() }
    };
    Property::new(name, claim, generate, move |source: &Source, _, tally| {
        let program = read(Semantics::SafeFts, &source.text)?;
        let Ok(accepted) = fts::check(&program, rules) else {
            tally.note("outcomes under safe-fts", "rejected");
            return if source.tempting { Ok(()) } else { Err(Flaw::Discard) };
        };
        let (mut store, mut excused) = (Store { program: &program, accepted, as_printed }, false);
        let verdict = watch(&program, None, |e, value, heap| {
            let ty = store.accepted.typing.of(e);
            excused |= !as_printed && adds_undefined_strings(e, ty, value);
            if excused {
                return Ok(());
            }
            if let Some(ty) = ty {
                store.value(heap, value, ty, || format!("`{}`", excerpt(&source.text, e)))?;
            }
            if writes(e) { store.heap(heap) } else { Ok(()) }
        })?;
        note(tally, "outcomes under safe-fts", &verdict.outcome);
        Ok(())
    })
}

/// The heap type Σ: a location has the type of the expression that allocated it.
struct Store<'p> {
    program: &'p Program,
    accepted: Accepted,
    as_printed: bool,
}

impl Store<'_> {
    fn location(&mut self, sort: Sort) -> Option<Ty> {
        match sort {
            Sort::Literal(e) | Sort::Array(Some(e)) => {
                self.accepted.typing.of(e).map(|ty| self.accepted.compatibility.types.widen(ty))
            }
            Sort::Closure(function, _) => self.accepted.typing.of_function(function),
            _ => None,
        }
    }

    /// `Σ ⊨ ⟨H, v⟩ : T′` and `T′ ≦ T`, by the rules of safeFTS whichever rules the checker had.
    fn value(&mut self, heap: &Heap, value: &Value, ty: Ty, place: impl FnOnce() -> String) -> Check {
        let own = value.primitive_type().or_else(|| self.location(heap.sort(value)?));
        let relation = &mut self.accepted.compatibility;
        let wide = if matches!(ty, Ty::NULL | Ty::UNDEFINED) { ty } else { relation.types.widen(ty) };
        match own {
            _ if !self.as_printed && relation.types.unfold(ty) == Ty::VOID => Ok(()),
            Some(own) if !relation.holds(Rules::SAFE, own, wide) => {
                let (own, ty) = (relation.types.show(own), relation.types.show(ty));
                let detail = format!("{} has the type `{ty}`, and its value has the type `{own}`", place());
                Err(Flaw::broken("a value is outside its static type", detail))
            }
            _ => Ok(()),
        }
    }

    /// `Σ ⊨ H`.
    fn heap(&mut self, heap: &Heap) -> Check {
        for object in heap.objects().map(|address| heap.object(address)) {
            let shape = self.location(object.sort).and_then(|ty| self.accepted.compatibility.types.shape(ty));
            let element = shape.as_ref().and_then(|shape| shape.element()).unwrap_or(Ty::ANY);
            object
                .elements
                .iter()
                .flatten()
                .try_for_each(|value| self.value(heap, value, element, || "an element".into()))?;
            for member in shape.iter().flat_map(|shape| &shape.members) {
                let value = object.properties.get(member.name.as_str()).unwrap_or(&Value::Undefined);
                self.value(heap, value, member.ty, || format!("the property `{}`", member.name))?;
            }
        }
        for (var, value) in heap.variables(self.program) {
            let name = self.program.binding(var).name.name;
            self.value(heap, value, self.accepted.variables[var.0].unwrap_or(Ty::ANY), || {
                format!("`{name}`")
            })?;
        }
        Ok(())
    }
}

/// The holes are exactly what separates prodFTS from a checker with the `safe` rules.
pub(super) fn holes(safe: Rules) -> Property {
    let generate = |dice: &mut Dice, _: &_| {
        let dialect = dice.pick(&[Dialect::SafeFts, Dialect::SafeFts, Dialect::ProdFts]);
        let mut generator = Generator::new(dice, dialect);
        generator.tempts = true;
        Source { text: generator.program(), ..Source::default() }
    };
    let claim = "safe-fts accepts exactly the programs in which prod-fts finds no hole";
    Property::new("fts-holes", claim, generate, move |source: &Source, _, tally| {
        let program = read(Semantics::ProdFts, &source.text)?;
        let holes = fts::check(&program, Rules::PRODUCTION).map(|accepted| accepted.holes);
        match (fts::check(&program, safe).is_ok(), holes.as_deref()) {
            (false, Err(_)) => return Err(Flaw::Discard),
            (true, Ok([])) => tally.note("holes under prod-fts", "none"),
            (false, Ok([_, ..])) => tally.note("holes under prod-fts", "some"),
            (true, Ok([hole, ..])) => return Err(Flaw::broken("safe-fts accepts a hole", hole)),
            (true, Err(_)) => return Err(Flaw::broken("only safe-fts accepts it", "prod-fts rejects it")),
            (false, Ok([])) => return Err(Flaw::broken("a hole is not listed", "safe-fts rejects it")),
        }
        Ok(())
    })
}

/// A claim about the types of the variables `s`, `t` and `u`.
fn about_types(
    name: &'static str,
    claim: &'static str,
    coda: &'static str,
    check: impl Fn(Types, [Ty; 3], &mut Tally) -> Check + Send + Sync + 'static,
) -> Property {
    let generate =
        move |dice: &mut Dice, _: &_| Source { text: triples::declarations(dice), coda, ..Source::default() };
    Property::new(name, claim, generate, move |source: &Source, _, tally| {
        let program = read(Semantics::ProdFts, &source.text)?;
        let Accepted { compatibility, variables, .. } =
            fts::check(&program, Rules::SAFE).map_err(|_| Flaw::Discard)?;
        let [Some(s), Some(t), Some(u)] = variables[..] else { return Err(Flaw::Discard) };
        check(compatibility.types, [s, t, u], tally)
    })
}

/// Lemma 1, for `rules`. `Null` and `Undefined` cannot be written, so they are tried in the place of `s` and `t`.
pub(super) fn transitivity(name: &'static str, claim: &'static str, rules: Rules) -> Property {
    about_types(name, claim, "t = s;\nu = t;\nu = s;\n", move |types, [s, t, u], tally| {
        let mut relation = Compatibility::new(types);
        let chained = relation.holds(rules, s, t) && relation.holds(rules, t, u);
        tally.note("chains of two assignments", if chained { "compatible" } else { "incompatible" });
        for [s, t] in [[s, t], [Ty::NULL, t], [Ty::UNDEFINED, t], [s, Ty::NULL], [s, Ty::UNDEFINED]] {
            if relation.holds(rules, s, t) && relation.holds(rules, t, u) && !relation.holds(rules, s, u) {
                let [s, t, u] = [s, t, u].map(|ty| relation.types.show(ty));
                let detail =
                    format!("`{s}` is assignable to `{t}`, and that to `{u}`, but the first not to the last");
                return Err(Flaw::broken("compatibility is not transitive", detail));
            }
        }
        Ok(())
    })
}

/// Theorem 2, for compatibility by `rules`. Unless it is taken `as_printed`, restriction boxes primitive types.
pub(super) fn consistent_subtyping(
    name: &'static str,
    claim: &'static str,
    rules: Rules,
    as_printed: bool,
) -> Property {
    about_types(name, claim, "", move |types, variables, tally| {
        let (mut compatible, mut consistent) =
            (Compatibility::new(types.clone()), Consistency::new(types, !as_printed));
        let all = variables.into_iter().chain([Ty::NULL, Ty::UNDEFINED]);
        for (s, t) in all.clone().flat_map(|s| all.clone().map(move |t| (s, t))).filter(|(s, t)| s != t) {
            let holds = compatible.holds(rules, s, t);
            tally.note("pairs of types", if holds { "compatible" } else { "incompatible" });
            if holds != consistent.holds(s, t) {
                let (s, t) = (compatible.types.show(s), compatible.types.show(t));
                let (one, other) = if holds { ("≦", "≲") } else { ("≲", "≦") };
                return Err(Flaw::broken(
                    "the two relations differ",
                    format!("`{s}` {one} `{t}` holds, and {other} does not"),
                ));
            }
        }
        Ok(())
    })
}
