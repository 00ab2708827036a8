//! Where Racket would do something else than the model.

use kafka_core::{Base, Op, Quirk, Reason};
use kafka_sources::differences::{Differences, Instead, Phase, Point, Sort};
use kafka_sources::front::{Census, pitfalls};
use kafka_sources::syntax::Program;

pub fn new() -> Differences {
    Differences::new("Racket", at)
}

/// Adds what the whole `program` shows.
pub fn survey(text: &str, program: &Program, notes: &mut Differences) {
    let census = Census::of(program);
    notes.note(
        pitfalls::early_use(program, true),
        "a function or a class cannot be used before its definition has run",
    );
    notes.note(
        pitfalls::lowered_member(program, &census),
        "vectors and functions are no objects, and take no `send`",
    );
    notes.note(
        pitfalls::ligature(text),
        "a ligature makes this another name than the one that is spelled out",
    );
    let reshaped =
        pitfalls::reshaped_overrides(&program.classes).first().map(|(_, method, _)| method.name.span);
    notes.note(reshaped, "this method replaces its parent's, although that has another number of parameters");
}

/// The same, for a wide program.
pub fn when_wide(point: &Point) -> Option<Instead> {
    Some(Instead::Does(match point {
        Point::Quirk(Quirk::ArrayIdentity) | Point::Operands(Op::Expect(Base::Bool) | Op::Not, ..) => {
            return None;
        }
        Point::Quirk(Quirk::Unordered) => "a hash or a set has its entries in another order",
        Point::Quirk(Quirk::Unrepeatable) => "the clock, and `random` without a seed, give other numbers",
        Point::Quirk(Quirk::Unfaithful) => {
            "the library does something else with this value, or has other words for this error"
        }
        _ => return at(point),
    }))
}

fn at(point: &Point) -> Option<Instead> {
    Some(Instead::Does(match point {
        Point::Quirk(Quirk::ObjectText) => {
            "an object, a function and a vector that contains itself print in its own way"
        }
        Point::Quirk(Quirk::ArrayIdentity) => "`equal?` compares vectors by their elements",
        Point::Operands(Op::Expect(Base::Bool) | Op::Not, ..) => {
            "every value but `#f` is true, in a typed module too"
        }
        Point::Member(Sort::String, name, _, Phase::Run) if *name == "get" || *name == ".length" => {
            "a `for` can run over the characters of a string"
        }
        Point::Member(Sort::Int, name, _, Phase::Check) if *name == ".length" => {
            "a `for` can run over any integer, as over a range"
        }
        Point::Stuck(Reason::Overflow) => "integers have no limit",
        Point::Stuck(Reason::Fraction(..)) => "`/` gives a fraction",
        _ => return None,
    }))
}
