//! Programs that are well-typed by construction.
//!
//! The generators of source and of core programs start from a table of related classes (`table`), and then build each expression from the
//! type that is wanted of it.

mod base;
pub(crate) mod channels;
pub(crate) mod core;
pub(crate) mod crossings;
mod names;
pub(crate) mod source;
mod table;
pub(crate) mod wide;

use kafka_core::Span;
use kafka_sources::syntax::{PartMut, Program};
use kafka_sources::{Convertibility, SubtypeOrAny};

use crate::Dice;

/// Which source programs to generate.
#[derive(Clone)]
#[non_exhaustive]
pub struct Config<'a> {
    /// The relations that must all accept the program. It has like types only if all of them do.
    pub relations: Vec<&'a dyn Convertibility>,
    /// Whether to stay inside the paper's calculus.
    pub pure: bool,
    /// Whether classes may declare `implements` even in a pure program, for nominal relations.
    pub(crate) supertypes: bool,
}

impl<'a> Config<'a> {
    /// Programs of the whole language that all of `relations` accept.
    pub fn new(relations: impl IntoIterator<Item = &'a dyn Convertibility>) -> Self {
        Self { relations: relations.into_iter().collect(), pure: false, supertypes: false }
    }
}

impl Default for Config<'_> {
    /// Programs that the paper's four semantics all accept.
    fn default() -> Self {
        Self::new([&SubtypeOrAny as &dyn Convertibility])
    }
}

/// The source program that `seed` stands for. Each expression has a span of its own, which is in no text.
pub fn source_program(seed: u64, config: &Config<'_>) -> Program {
    with_places(source::program(&mut Dice::new(seed), config))
}

/// `program` with a different span on each expression, so that blame can tell them apart.
pub(crate) fn with_places(mut program: Program) -> Program {
    let mut place = 0;
    program.walk_mut(&mut |part| {
        if let PartMut::Expr(e) = part {
            e.span = Span::new(place, place + 1);
            place += 1;
        }
    });
    program
}

/// The parts of the language that one program uses. Each program gets a few, so that they meet each other often
/// and it stays small: see *Swarm Testing* by Groce, Zhang, Eide, Chen and Regehr.
#[derive(Clone, Copy, Default)]
struct Features {
    like: bool,
    supertypes: bool,
    /// Base values, operators, locals and any arity.
    base: bool,
    control: bool,
    closures: bool,
    arrays: bool,
    top_level: bool,
    inheritance: bool,
    constructors: bool,
    accessors: bool,
    /// Interfaces, type literals and object literals.
    objects: bool,
}

impl Features {
    fn new(dice: &mut Dice, pure: bool) -> Self {
        if pure || dice.chance(30) {
            return Self { supertypes: !pure && dice.chance(50), ..Self::default() };
        }
        Self {
            like: false,
            base: true,
            supertypes: dice.chance(50),
            control: dice.chance(35),
            closures: dice.chance(25),
            arrays: dice.chance(20),
            top_level: dice.chance(20),
            inheritance: dice.chance(25),
            constructors: dice.chance(20),
            accessors: dice.chance(20),
            objects: dice.chance(20),
        }
    }
}

/// `weight` where a choice is `open`, and otherwise 0.
fn when(open: bool, weight: usize) -> usize {
    if open { weight } else { 0 }
}
