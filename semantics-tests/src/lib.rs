//! Generators, shrinkers, properties and planted bugs for the KafKa calculus, and the search for litmus tests.
//!
//! Every property takes the semantics to test as a [`Subject`], so it runs on a plug-in as on our own:
//!
//! ```
//! use std::sync::Arc;
//! use kafka_semantics_tests::{Plan, Subject, fuzz, properties};
//!
//! let subject = Subject::new(vec![Arc::new(kafka_translations::Racket)]);
//! let mut chosen = properties();
//! chosen.retain(|property| ["soundness", "cast-laws"].contains(&property.name()));
//! let report = fuzz(&chosen, &subject, &Plan::count(1, 100), &|_| ());
//! assert!(report.passed());
//! ```

mod arbitrary;
mod dice;
mod distinguish;
mod generate;
mod guarantees;
mod mutant;
mod mutants;
mod properties;
mod property;
mod reduce;
mod run;
mod shrink;
mod tally;
mod variant;

pub use arbitrary::{CoreProgram, Crossing, SourceProgram};
pub use dice::Dice;
pub use distinguish::{Distinctions, Order, Strictness, distinguish, order};
pub use generate::{Config, source_program};
pub use guarantees::{Finding, Guarantee, Witness, classify};
pub use mutant::Mutant;
pub use mutants::mutants;
pub use properties::casts::cast_laws;
pub use properties::properties;
pub use property::{Check, Flaw, Property, Subject};
pub use reduce::{Reduction, reduce};
pub use run::{Counterexample, Plan, Report, fuzz};
pub use shrink::{Case, Edit, shrink, shrink_source};
pub use tally::Tally;

#[cfg(doctest)]
#[doc = include_str!("../../docs/quickcheck.md")]
mod manual {}
