//! What a planted bug is.

use std::sync::Arc;

use kafka_translations::Semantics;

use crate::{Plan, Property, Report, Subject};

/// A bug that is planted to show what the fuzzer can catch.
#[derive(Clone)]
pub struct Mutant {
    name: &'static str,
    fault: &'static str,
    property: Property,
    semantics: Vec<Arc<dyn Semantics>>,
}

impl Mutant {
    /// The bug that `fault` describes. It is inside `property`, which should therefore fail.
    pub fn new(name: &'static str, fault: &'static str, property: Property) -> Self {
        Self { name, fault, property, semantics: Vec::new() }
    }

    /// The same, with one more `semantics` for the property to run on: the faulty one, or one to compare it with.
    pub fn in_semantics(mut self, semantics: impl Semantics + 'static) -> Self {
        self.semantics.push(Arc::new(semantics));
        self
    }

    /// Its name for `--mutant`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What is wrong, in one line.
    pub fn fault(&self) -> &'static str {
        self.fault
    }

    /// The property that catches it.
    pub fn property(&self) -> &Property {
        &self.property
    }

    /// Fuzzes with the bug in place, as [`fuzz`](crate::fuzz) does.
    pub fn hunt(&self, pure: bool, plan: &Plan, progress: &dyn Fn(u64)) -> Report {
        let semantics =
            if self.semantics.is_empty() { kafka_translations::paper() } else { self.semantics.clone() };
        crate::fuzz(
            std::slice::from_ref(&self.property),
            &Subject { pure, ..Subject::new(semantics) },
            plan,
            progress,
        )
    }
}
