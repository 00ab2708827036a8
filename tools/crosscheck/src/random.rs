//! Random programs for an oracle.

use kafka_core::Diagnostic;
use kafka_driver::{Document, Outcome};
use kafka_semantics_tests::{Config, Dice, source_program};
use kafka_sources::syntax::{Part, PartMut, Program};

use crate::differences::predict;
use crate::native::Grammar;
use crate::oracle::about;
use crate::typed::{Typed, is_interface};
use crate::{Difference, Implementation, Oracle};

/// A random program finishes within this many steps, so that no real run has to wait for its time limit.
const FUEL: u64 = 5000;

/// The most classes with code in a program for Typed Racket, whose checker is slow on each, by its index.
const RACKET_CLASSES: [usize; 5] = [6, 3, 3, 3, 3];

/// The most programs to draw in search of one that suits.
const DRAWS: u64 = 1000;

impl Oracle<'_> {
    /// The random program with this `index` in the sequence that `seed` stands for. It finishes, and our
    /// semantics accepts it, except that for tsc every third is a near miss that our checker rejects.
    pub fn random(&self, seed: u64, index: u64) -> Result<Document, Diagnostic> {
        if matches!(self.implementation, Implementation::Python | Implementation::Mypy) {
            return self.native(seed, index);
        }
        let mut brief = self.clone();
        if self.generator.is_none() {
            brief.limits.model.fuel = Some(FUEL);
        }
        let rejected = self.implementation == Implementation::TypeScript && index % 3 == 2;
        let most_classes =
            self.implementation.racket().map_or(usize::MAX, |_| RACKET_CLASSES[(index % 5) as usize]);
        for draw in draws(seed, index) {
            let (text, extension) = match (self.generator, self.paper.semantics()) {
                (Some(generator), _) => (generator(draw), "ts"),
                (None, None) => return Err(about("there are no random programs in core text")),
                (None, Some(semantics)) => {
                    let mut config = Config::new([semantics.convertibility()]);
                    config.pure = self.limits.model.pure;
                    let program = source_program(draw, &config);
                    (if rejected { retyped(program, draw) } else { program }.to_string(), "source")
                }
            };
            let document =
                self.bench.open(&format!("random-{seed}-{index}.{extension}"), text.as_bytes(), None)?;
            if brief.suits(&document, rejected, most_classes) == Some(true) {
                return Ok(document);
            }
        }
        Err(about("no random program was found that finishes"))
    }

    /// The random program for a campaign: a native one, unless it is a model of the paper's that is held.
    pub(crate) fn draw(&self, seed: u64, index: u64) -> Result<Document, Diagnostic> {
        let is_native = self.is_shipped() || (self.generator.is_some() && index % 2 == 1);
        if is_native && !self.re_emits { self.native(seed, index) } else { self.random(seed, index) }
    }

    /// The same, for a program that is generated as text in the implementation's own language. Our verdict on it
    /// has no caveat and is not out of fuel, so the real tools must do the same.
    pub fn native(&self, seed: u64, index: u64) -> Result<Document, Diagnostic> {
        let grammar = Grammar::of(self.implementation, index)
            .ok_or_else(|| about("there are no native programs for it"))?;
        let name = format!("native-{seed}-{index}.{}", self.implementation.extension());
        for draw in draws(seed, index) {
            let document = self.bench.open(&name, grammar.program(draw).as_bytes(), None)?;
            if self.judge(&document).is_ok_and(|it| it.outcome != Outcome::OutOfFuel && it.caveats.is_empty())
            {
                return Ok(document);
            }
        }
        Err(about("no random program was found that finishes"))
    }

    /// Whether the program has the static verdict that is asked for, is small enough, and finishes both in the
    /// model and with all the known differences.
    fn suits(&self, document: &Document, rejected: bool, most_classes: usize) -> Option<bool> {
        if let Some(semantics) = self.paper.semantics() {
            let typed = Typed::new(document.source().ok()?.1, semantics.convertibility()).ok()?;
            let classes = typed.program.classes.iter().filter(|class| !is_interface(class)).count();
            if typed.is_rejected() != rejected || classes > most_classes {
                return Some(false);
            }
        }
        let known = Difference::of(self.implementation);
        let finishes = |outcome: Outcome| outcome != Outcome::OutOfFuel;
        Some(
            finishes(self.judge(document).ok()?.outcome)
                && (known.is_empty() || finishes(predict(self, document, known)?.outcome)),
        )
    }
}

fn draws(seed: u64, index: u64) -> impl Iterator<Item = u64> {
    let first = seed.wrapping_mul(0x9E37_79B9_7F4A_7C15).wrapping_add(index.wrapping_mul(DRAWS));
    (0..DRAWS).map(move |draw| first.wrapping_add(draw))
}

/// `program` with one of its annotations in the place of another.
fn retyped(mut program: Program, seed: u64) -> Program {
    let mut types = Vec::new();
    program.walk(&mut |part| {
        if let Part::Type(t) = part {
            types.push(t.clone());
        }
    });
    if !types.is_empty() {
        let mut dice = Dice::new(!seed);
        let (from, to, mut at) = (dice.below(types.len()), dice.below(types.len()), 0);
        program.walk_mut(&mut |part| {
            if let PartMut::Type(t) = part {
                if at == to {
                    t.clone_from(&types[from]);
                }
                at += 1;
            }
        });
    }
    program
}
