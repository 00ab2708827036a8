//! The KafKa calculus of *Gradual Types for Objects Redux* (Chung, Li, Zappa Nardelli and Vitek): its syntax,
//! subtyping, typing, casts and reference interpreter. This crate knows no source language and does no I/O.
//!
//! ```
//! use kafka_core::{Checker, Machine, Outcome, Program};
//!
//! let program = Program::parse("class A { m(x: A): A { x } }  (<|any|> new A())@m(<|any|> new A())")?;
//! assert!(Checker::default().program(&program).is_ok());
//! let run = Machine::new(&program).run(Some(100))?;
//! assert!(matches!(run.outcome, Outcome::Value(_)));
//! assert_eq!(run.counts.wrappers, 4);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod blame;
mod cast;
mod deep;
mod delta;
mod diagnostic;
mod fallback;
mod heap;
pub mod limits;
mod listed;
mod machine;
mod name;
mod op;
mod outcome;
mod paper;
mod parse;
mod primitive;
mod print;
mod quirk;
mod show;
mod span;
mod stop;
mod structure;
mod subtyping;
mod syntax;
#[doc(hidden)]
pub mod text;
mod typing;
mod value;
mod words;

pub use blame::{Blame, Boundary, Side};
pub use cast::{
    BehavioralCast, CastContext, CastRule, Dispatch, Effect, Rules, StructuralCast, guard, wrapper,
};
pub use deep::{Deep, grow};
#[doc(hidden)]
pub use delta::{Undefined, delta, type_of};
pub use diagnostic::{Diagnostic, Label, Refusal};
#[doc(hidden)]
pub use fallback::{FAILURE, FALLBACK, Fallback};
pub use heap::{Cause, Heap, Object, Objects};
#[doc(hidden)]
pub use machine::Redex;
pub use machine::{Halt, Machine, Rule, Step, Term};
pub use name::Name;
pub use op::{Op, OpType, Style};
pub use outcome::{Abort, Answer, Counts, Limit, Outcome, Reason, Run, Stuck, StuckKind};
#[doc(hidden)]
pub use outcome::{bad_operands, needs};
#[doc(hidden)]
pub use paper::beyond_paper;
pub use primitive::Primitive;
#[doc(hidden)]
pub use primitive::{
    numbers::floating,
    rows::{UNDECIDED, slice},
};
pub use print::{Mark, Marked};
#[doc(hidden)]
pub use quirk::{EXACT, Sightings};
pub use quirk::{Quirk, Sighting};
#[doc(hidden)]
pub use show::{brief, node, node_quoted};
pub use span::{FileId, Span};
pub use stop::Stop;
#[doc(hidden)]
pub use structure::{ABSENT, SORT, hash_of};
pub use subtyping::{Mismatch, Missing, Premise, Shape, Subtyping, premises};
pub use syntax::{
    Cast, CastKind, Class, ClassTable, ElementOp, Exit, Expr, ExprKind, Field, Generated, Method, Origin,
    Owner, PathStep, Program, Signature, Ty, Type, Union, a,
};
pub use typing::{Checker, TypeError, TypeErrorKind, TypingRule};
pub use value::{Address, Base, Float, Literal, Value};
pub use words::{CoreWords, Words};

/// The last arm of a match that names every variant of another crate's `#[non_exhaustive]` enum.
///
/// The crates pin each other's version, so it is never reached; and under `clippy::wildcard_enum_match_arm`, a new
/// variant is an error at each such match.
#[doc(hidden)]
#[track_caller]
pub fn no_other() -> ! {
    unreachable!("the crates of one release know each other's variants")
}
