//! Programs as the arguments of ordinary quickcheck properties. A counterexample prints as the text of its file.

use std::fmt;
use std::ops::Deref;

use kafka_core::{Program, Rules, Run};
use kafka_sources::{SubtypeOrAny, syntax};
use kafka_translations::Semantics;
use quickcheck::{Arbitrary, Gen};

use crate::generate::{self, crossings};
use crate::properties::{AMPLE_FUEL, checked, is_stuck, outcome, well_typed};
use crate::{Case, Config, Dice};

/// A source program that the paper's four semantics accept, as they do each program that it shrinks to.
#[derive(Clone)]
pub struct SourceProgram(pub syntax::Program);

/// A source program that sends one object over a row of boundaries, and then calls it.
#[derive(Clone, Debug)]
pub struct Crossing(pub SourceProgram);

/// A well-typed core program with the paper's two casts. It shrinks to well-typed ones.
#[derive(Clone)]
pub struct CoreProgram(pub Program);

impl SourceProgram {
    /// Its first 10,000 steps under `semantics`, or `None` if that rejects it or the run meets a limit.
    ///
    /// # Panics
    /// If the run reaches a state that soundness forbids.
    pub fn run(&self, semantics: &dyn Semantics) -> Option<Run> {
        match outcome(semantics, &checked(&self.0).ok()?, AMPLE_FUEL) {
            Err(crate::Flaw::Broken { kind, detail }) => panic!("{kind}: {detail}"),
            run => run.ok()?,
        }
    }

    /// Whether that run ends stuck.
    pub fn is_stuck(&self, semantics: &dyn Semantics) -> bool {
        self.run(semantics).as_ref().is_some_and(is_stuck)
    }
}

/// The smaller variants of `case` that are `typed`, the boldest first.
fn smaller<T: Case>(case: &T, typed: fn(&T) -> bool) -> impl Iterator<Item = T> + use<T> {
    let (case, size) = (case.clone(), case.size());
    case.edits().into_iter().filter_map(move |edit| {
        let mut variant = case.clone();
        edit(&mut variant);
        (variant.size() < size && typed(&variant)).then_some(variant)
    })
}

impl Arbitrary for SourceProgram {
    fn arbitrary(g: &mut Gen) -> Self {
        Self(generate::source::program(&mut Dice::drawn(g), &Config::default()))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(smaller(&self.0, |p| checked(p).is_ok_and(|p| p.accept(&SubtypeOrAny).is_ok())).map(Self))
    }
}

impl Arbitrary for Crossing {
    fn arbitrary(g: &mut Gen) -> Self {
        Self(SourceProgram(crossings::any(&mut Dice::drawn(g))))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(self.0.shrink().map(Self))
    }
}

impl Arbitrary for CoreProgram {
    fn arbitrary(g: &mut Gen) -> Self {
        Self(generate::core::program(
            &mut Dice::drawn(g),
            false,
            &Rules::default().kinds().collect::<Vec<_>>(),
        ))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(smaller(&self.0, |p| well_typed(p).is_ok()).map(Self))
    }
}

impl Deref for Crossing {
    type Target = SourceProgram;

    fn deref(&self) -> &SourceProgram {
        &self.0
    }
}

impl fmt::Debug for SourceProgram {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{}", self.0)
    }
}

impl fmt::Debug for CoreProgram {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{}", self.0)
    }
}
