//! A seeded share of the fuzzer's work: what should hold does, and what is planted or false is found.
#![allow(clippy::unwrap_used)]

use std::collections::BTreeMap;
use std::sync::Arc;

use kafka_core::{CastContext, CastKind, CastRule, Class, Effect, Reason, Rules, Type};
use kafka_driver::{Bench, Options};
use kafka_semantics_tests::{
    Flaw, Plan, Property, Report, Subject, cast_laws, distinguish, fuzz, mutants, properties,
};
use kafka_sources::{Convertibility, SubtypeOrAny, typed};
use kafka_translations::{Semantics, Translator};

/// Far more programs than any search here needs from its seed.
const PLENTY: u64 = 100_000;

fn run(name: &str, subject: &Subject, plan: &Plan) -> Report {
    let chosen: Vec<Property> = properties().into_iter().filter(|property| property.name() == name).collect();
    fuzz(&chosen, subject, plan, &|_| ())
}

/// A search ends in a small counterexample that is a program, and that its own seed finds again at once.
fn check_found(name: &str, search: impl Fn(&Plan) -> Report) {
    let found =
        search(&Plan::count(1, PLENTY)).counterexample.unwrap_or_else(|| panic!("{name} was not caught"));
    assert!(found.text.lines().count() <= 12, "{name}:\n{}", found.text);
    let bench = Bench::default();
    let file = bench.open(&format!("found.{}", found.extension), found.text.as_bytes(), None).unwrap();
    let mut options = Options::default();
    options.fuel = Some(1000);
    assert!(
        bench.systems().iter().any(|system| bench.judge(&file, system, &options).unwrap().ran()),
        "{name}"
    );
    assert_eq!(search(&Plan::count(found.seed, 1)).counterexample, Some(found), "{name}");
}

#[test]
fn every_property_holds_under_every_semantics() {
    for (pure, property) in
        properties().into_iter().filter(Property::holds).flat_map(|p| [(true, p.clone()), (false, p)])
    {
        let mut subject = Subject::new(kafka_translations::all());
        subject.pure = pure;
        let report = run(property.name(), &subject, &Plan::count(2, 60));
        assert!(report.passed(), "{:#?}", report.counterexample);
        assert!(20 * report.discarded < report.tried, "{} discards {}", property.name(), report.discarded);
    }
}

#[test]
fn every_rule_fires() {
    let wide = run("wide-soundness", &Subject::default(), &Plan::count(1, 300));
    for name in ["soundness", "core-soundness"] {
        let report = run(name, &Subject::default(), &Plan::count(1, 800));
        assert!(report.passed(), "{:#?}", report.counterexample);
        for group in ["typing rules", "reduction rules"] {
            for (rule, &count) in &report.counts[group] {
                let is_wide = ["Throw", "Try", "Narrow", "Fallback"].iter().any(|it| rule.contains(it));
                assert!(if is_wide { wide.counts[group][rule] } else { count } > 0, "{name}: {rule}");
            }
        }
    }
}

#[test]
fn every_planted_bug_is_caught() {
    assert!(mutants().len() >= 30);
    mutants().iter().for_each(|mutant| check_found(mutant.name(), |plan| mutant.hunt(false, plan, &|_| ())));
}

#[test]
fn every_false_claim_is_refuted() {
    for claim in properties().iter().filter(|claim| !claim.holds()) {
        check_found(claim.name(), |plan| run(claim.name(), &Subject::default(), plan));
    }
}

#[test]
fn a_seed_gives_one_report_on_any_threads_and_shards_add_up_to_it() {
    let on = |threads, shard| {
        let mut plan = Plan::count(7, 150);
        plan.shard = shard;
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| run("soundness", &Subject::default(), &plan))
    };
    let total = |reports: &[Report]| {
        let mut total = BTreeMap::<(String, String), u64>::new();
        for (group, counts) in reports.iter().flat_map(|report| report.counts.clone()) {
            counts
                .into_iter()
                .for_each(|(key, count)| *total.entry((group.clone(), key)).or_default() += count);
        }
        total
    };
    let whole = total(&[on(1, (0, 1))]);
    assert_eq!(whole[&("programs".to_owned(), "soundness".to_owned())], 150);
    assert_eq!(total(&[on(5, (0, 1))]), whole);
    assert_eq!(total(&[0, 1, 2].map(|shard| on(2, (shard, 3)))), whole);
}

#[test]
fn a_run_that_tests_nothing_fails_and_a_crash_is_a_counterexample() {
    let program = |_: &mut _, _: &_| kafka_core::Program::parse("1").unwrap();
    let report = |property| fuzz(&[property], &Subject::default(), &Plan::count(1, 20), &|_| ());
    let idle = report(Property::new("idle", "", program, |_, _, _| Err(Flaw::Discard)));
    assert_eq!((idle.passed(), idle.discarded), (false, 20));
    let crash = report(Property::new("crash", "", program, |_, _, _| panic!("on purpose")));
    assert!(crash.counterexample.unwrap().reason.contains("on purpose"));
}

/// A plug-in whose cast believes anything.
struct Credulous;

impl CastRule for Credulous {
    fn apply(&self, _: &mut CastContext<'_>, _: &Class, _: Type) -> Result<Effect, Reason> {
        Ok(Effect::Keep)
    }
}

impl Semantics for Credulous {
    fn name(&self) -> &'static str {
        "credulous"
    }

    fn convertibility(&self) -> &dyn Convertibility {
        &SubtypeOrAny
    }

    fn convert(&self, tr: &mut Translator<'_>, e: &typed::Expr, t: typed::Type) -> kafka_core::Expr {
        tr.cast(CastKind::Plugin("trust".into()), e, t)
    }

    fn rules(&self) -> Rules {
        Rules::default().with_cast(CastKind::Plugin("trust".into()), Self)
    }
}

#[test]
fn a_plug_in_is_held_to_the_laws_of_a_cast() {
    for name in ["soundness", "cast-laws", "core-cast-laws"] {
        let report = run(name, &Subject::new(vec![Arc::new(Credulous)]), &Plan::count(1, PLENTY));
        assert_eq!(report.counterexample.map(|found| found.property), Some(name));
    }
    let k = kafka_core::Program::parse("class A {} class B { m(x: A): A { x } } 1").unwrap().classes;
    let laws = |from: &str, to: &str| {
        cast_laws(&Credulous, CastKind::Structural, &k, k.get(from.into()).unwrap(), Type::Class(to.into()))
    };
    assert_eq!((laws("B", "A").is_ok(), laws("A", "B").is_ok()), (true, false));
}

#[test]
fn the_paper_s_semantics_differ_in_seven_ways() {
    let mut subject = Subject::default();
    subject.pure = true;
    let seven = [(0, 1), (0, 2), (0, 3), (1, 2), (2, 1), (3, 1), (3, 2)];
    let found = distinguish(&subject, &seven, &Plan::count(1, 0), &|_| ());
    assert_eq!(found.tests.keys().copied().collect::<Vec<_>>(), seven);
    let bench = Bench::default();
    for (&(a, b), test) in &found.tests {
        let file = bench.open("found.source", test.to_string().as_bytes(), None).unwrap();
        let word = |index: usize| {
            bench.judge(&file, &bench.paper()[index], &Options::default()).unwrap().outcome.word()
        };
        assert_eq!((word(a), word(b)), ("value", "stuck"), "{test}");
        assert!(test.to_string().lines().count() <= 5, "{test}");
    }
}
