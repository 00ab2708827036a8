//! The theorems of the papers as properties for `kafka fuzz`, and bugs that are planted to be caught by them.

mod flow;
mod fts;
mod generate;
mod grow;
mod planted;
mod refined;
mod safe;
mod script;
mod sjs;
mod source;
mod triples;
mod watch;

use kafka_semantics_tests::{Mutant, Property};
pub use script::random_program;

use crate::checkers::fts::Rules;

fn subject_reduction(rules: Rules) -> Property {
    let claim = "in a safe-fts run without computed writes, every value and the whole heap keep their types";
    fts::subject_reduction("fts-subject-reduction", claim, rules, false)
}

fn transitivity(rules: Rules) -> Property {
    fts::transitivity("safe-fts-transitivity", "the compatibility of safe-fts is transitive", rules)
}

fn consistent_subtyping(rules: Rules) -> Property {
    let claim = "the compatibility of prod-fts is consistent subtyping, if restriction boxes primitive types";
    fts::consistent_subtyping("fts-consistent-subtyping", claim, rules, false)
}

/// The properties of the checkers, with the claims about them that are false.
pub fn properties() -> Vec<Property> {
    let false_claims = [
        fts::transitivity(
            "prod-fts-transitivity",
            "the compatibility of prod-fts is transitive",
            Rules::PRODUCTION,
        ),
        fts::subject_reduction(
            "fts-subject-reduction-as-printed",
            "in every safe-fts run, every value and the whole heap keep their types",
            Rules::SAFE,
            true,
        ),
        fts::consistent_subtyping(
            "fts-consistent-subtyping-as-printed",
            "the compatibility of prod-fts is consistent subtyping, with restriction as the paper has it",
            Rules::PRODUCTION,
            true,
        ),
    ];
    let true_claims = [
        subject_reduction(Rules::SAFE),
        transitivity(Rules::SAFE),
        consistent_subtyping(Rules::PRODUCTION),
        fts::holes(Rules::SAFE),
        safe::simulation(planted::NONE),
        safe::tags_grow(planted::NONE),
        safe::no_checks(planted::NONE),
    ];
    true_claims
        .into_iter()
        .chain(false_claims.map(Property::known_false))
        .chain(sjs::properties())
        .chain(flow::properties())
        .chain(refined::properties())
        .collect()
}

/// Bugs in the checkers and in the tag heap, each with the property that catches it.
pub fn mutants() -> Vec<Mutant> {
    let (safe, production) = (Rules::SAFE, Rules::PRODUCTION);
    let simulation = safe::simulation;
    [
        ("fts-downcasts", "safe-fts allows downcasts", subject_reduction(Rules { downcasts: true, ..safe })),
        (
            "fts-unchecked-any",
            "safe-fts lets `any` become any type",
            subject_reduction(Rules { any: true, ..safe }),
        ),
        (
            "fts-covariant-properties",
            "safe-fts has covariant properties",
            subject_reduction(Rules { covariance: true, ..safe }),
        ),
        (
            "fts-bivariant-parameters",
            "safe-fts has bivariant parameters",
            subject_reduction(Rules { bivariance: true, ..safe }),
        ),
        (
            "fts-intransitive",
            "the compatibility of safe-fts has bivariant parameters",
            transitivity(Rules { bivariance: true, ..safe }),
        ),
        (
            "fts-invariant-production",
            "prod-fts has invariant properties",
            consistent_subtyping(Rules { covariance: false, ..production }),
        ),
        ("fts-hole-in-safe", "safe-fts has one of the holes", fts::holes(Rules { covariance: true, ..safe })),
        ("safe-ts-untagged-width", "width subtyping tags nothing", simulation(planted::UNTAGGED_WIDTH)),
        (
            "safe-ts-lossy-functions",
            "the parameters and the result of a function may lose precision",
            simulation(planted::LOSSY_METHODS),
        ),
        (
            "safe-ts-unchecked-write",
            "writeField ignores the type of the field",
            simulation(planted::UNCHECKED_WRITES),
        ),
        (
            "safe-ts-unchecked-arguments",
            "a dynamic call ignores the types of the parameters",
            simulation(planted::UNCHECKED_ARGUMENTS),
        ),
        (
            "safe-ts-defining-checks",
            "checkAndTag adds the fields that an object lacks",
            simulation(planted::DEFINING_CHECKS),
        ),
        ("safe-ts-forgetful-tags", "shallowTag replaces a tag", safe::tags_grow(planted::FORGETFUL_TAGS)),
        ("safe-ts-checked-upcasts", "an upcast is checked", safe::no_checks(planted::CHECKED_UPCASTS)),
    ]
    .map(|(name, fault, property)| Mutant::new(name, fault, property))
    .into_iter()
    .chain(sjs::mutants())
    .chain(flow::mutants())
    .chain(refined::mutants())
    .collect()
}
