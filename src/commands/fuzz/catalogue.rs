//! The lists of properties and planted bugs. A module about another language adds one row.

use kafka_semantics_tests::{Mutant, Property};

type Module = (fn() -> Vec<Property>, fn() -> Vec<Mutant>);

#[rustfmt::skip]
const MODULES: &[Module] = &[
    (kafka_semantics_tests::properties, kafka_semantics_tests::mutants),
    (kafka_javascript::properties, kafka_javascript::mutants),
];

pub fn properties() -> Vec<Property> {
    MODULES.iter().flat_map(|module| module.0()).collect()
}

pub fn mutants() -> Vec<Mutant> {
    MODULES.iter().flat_map(|module| module.1()).collect()
}
