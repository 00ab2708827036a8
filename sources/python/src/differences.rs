//! Where Python would do something else than the model.

use kafka_core::text::among;
use kafka_core::{Base, Op, Quirk, Reason, Type};
use kafka_sources::differences::{Differences, Instead, Point, Sort};
use kafka_sources::front::{Census, pitfalls};
use kafka_sources::syntax::{ExprKind, Function, Program};

use crate::refusals as no;

pub const UNSET: &str = "a variable or an attribute that was never assigned is an error, and is not `None`";

pub fn new() -> Differences {
    Differences { shipped: Some("mypy"), ..Differences::new("Python", at) }
}

/// Adds what the whole `program` shows.
pub fn survey(program: &Program, notes: &mut Differences) {
    let census = Census::of(program);
    notes.note(
        pitfalls::early_use(program, true),
        "a function or a class does not exist until its definition has run",
    );
    notes.note(
        pitfalls::lowered_member(program, &census),
        "lists have no `get` or `set`, and functions no `call`",
    );
    let is_length = |kind: &ExprKind| matches!(kind, ExprKind::Field(_, f) if f.name == "length" && !census.declares(f.name));
    notes.note(pitfalls::find(program, is_length), "lists and strings have no attribute `length`");
    let handles = pitfalls::find(program, |kind| matches!(kind, ExprKind::Try(..)));
    notes.catches =
        handles.map(|_| "Reticulated raises an exception for a failed check, which a handler may catch");
    let is_sized = |m: &&Function| m.name.name == ".length";
    let sized = program.classes.iter().flat_map(|class| &class.methods).find(is_sized).map(|m| m.name.span);
    let tests = pitfalls::find(program, |kind| match kind {
        ExprKind::If(test, ..) | ExprKind::While { test, .. } => {
            matches!(*test.kind, ExprKind::Var(_) | ExprKind::This)
        }
        ExprKind::Op(Op::Not, operands) => matches!(*operands[0].kind, ExprKind::Var(_) | ExprKind::This),
        _ => false,
    });
    notes.note(sized.and(tests), "an object whose `__len__` gives 0 counts as false");
    let reshaped =
        pitfalls::reshaped_overrides(&program.classes).first().map(|(_, method, _)| method.name.span);
    notes.note(reshaped, "this method replaces its parent's, although that has another number of parameters");
}

fn at(point: &Point) -> Option<Instead> {
    use Sort::{Any, Array, Int, Object, String};
    let refusal = match point {
        Point::Member(Object, name, _, _)
            if among(
                name.as_str(),
                "fromkeys popitem difference_update intersection_update elements total",
            ) =>
        {
            no::LIBRARY_MEMBERS
        }
        Point::Member(String | Array | Int, name, _, _)
            if among(name.as_str().trim_start_matches('.'), no::MEMBERS) =>
        {
            no::LIBRARY_MEMBERS
        }
        Point::Member(sort, name, _, _)
            if name.as_str().starts_with(".__") && *sort != Any && name.as_str().ends_with("__") =>
        {
            no::SPECIAL_ATTRIBUTES
        }
        _ => return does(point).map(Instead::Does),
    };
    Some(Instead::Refuses(refusal))
}

fn does(point: &Point) -> Option<&'static str> {
    use Sort::{Any, Array, Bool, Function, Int, Object};
    const BOOLS: &str = "`True` and `False` are the integers 1 and 0";
    Some(match point {
        Point::Quirk(Quirk::ObjectText) => "an object or a function prints with its module and its address",
        Point::Quirk(Quirk::Unordered) => "a set has its members in another order",
        Point::Quirk(Quirk::Unrepeatable) => {
            "the clock, a hash and a random number without a seed are others at each run"
        }
        Point::Quirk(Quirk::Unfaithful) => {
            "the library does something else with this value, or has other words for this error"
        }
        Point::Stuck(Reason::Undefined(why)) if !why.ends_with("zero") => {
            "this gives a float, or raises an exception with other words"
        }
        Point::Quirk(Quirk::BoolAsInt) => BOOLS,
        Point::Stuck(Reason::WrongTag(Type::Base(Base::Bool), Type::Base(Base::Int))) => BOOLS,
        Point::Operands(Op::Expect(Base::Bool) | Op::Not, ..) => "`and` and `or` give one of their operands",
        Point::Operands(_, sorts, _) if sorts.iter().all(|sort| matches!(sort, Int | Bool | Any)) => BOOLS,
        Point::Operands(Op::Add, sorts, _) if sorts[0] == Array => "`+=` extends a list",
        Point::Member(Object | Function, name, ..) if name.as_str().ends_with('=') => {
            "assigning an attribute makes it"
        }
        Point::Stuck(Reason::Lacks(missing, _)) if missing.class.as_str().ends_with(", ...]") => {
            "a tuple that was computed has a fixed length too"
        }
        Point::Stuck(Reason::Overflow) => "integers have no limit",
        &Point::Stuck(Reason::OutOfRange(index, length))
            if index < 0 && index.unsigned_abs() <= length as u64 =>
        {
            "any negative index counts from the end"
        }
        _ => return None,
    })
}
