//! Checkers over one small tree, in front of one interpreter that runs as JavaScript does. None is a translation to KafKa.
//!
//! For TypeScript there are safeFTS and prodFTS from *Understanding TypeScript*, and SafeTS from *Safe & Efficient Gradual
//! Typing for TypeScript*. For JavaScript there are SJS from *Type Inference for Static Compilation of JavaScript*, and
//! FlowCore from *Fast and Precise Type Checking for JavaScript*. Two-phase typing and Refined TypeScript, from *Precise Type Checking
//! for JavaScript*, prove refinement types with a solver.
//!
//! ```
//! use kafka_driver::{Bench, Options};
//!
//! let bench = kafka_javascript::install(Bench::default());
//! let file = bench.open("any.ts", br#"var a: any = "s"; var n: number = a; n"#, None)?;
//! let outcome = |name| bench.judge(&file, &bench.find(name)?, &Options::default()).map(|v| v.outcome.to_string());
//! assert_eq!(outcome("safe-fts")?, "rejected");
//! assert_eq!(outcome("prod-fts")?, r#"value "s""#);
//! assert_eq!(outcome("safe-ts")?, "stuck failed-check");
//! # Ok::<(), kafka_core::Diagnostic>(())
//! ```

mod checkers;
mod fuzz;
mod language;
mod machine;
mod proved;
mod semantics;
mod syntax;

use std::sync::Arc;

use checkers::refined::Dialect;
pub use fuzz::{mutants, properties, random_program};
use kafka_driver::{Bench, System};
use semantics::Semantics;

/// `bench` with `.js` files, and with the semantics `safe-fts`, `prod-fts`, `safe-ts`, `sjs`, `flow`, `javascript`, `two-phase`
/// and `rsc`.
pub fn install(bench: Bench) -> Bench {
    use Semantics::*;
    with_solver(
        with(bench.with_language(language::JavaScript), [SafeFts, ProdFts, SafeTs, Sjs, Flow, Erasure]),
        None,
    )
}

/// `bench` with `two-phase` and `rsc`, which ask the SMT-LIB solver that `command` starts, or else the embedded one.
pub fn with_solver(bench: Bench, command: Option<&str>) -> Bench {
    with(
        bench,
        [Dialect::TwoPhase, Dialect::Rsc].map(|dialect| Semantics::Refined(dialect, command.map(Into::into))),
    )
}

fn with(bench: Bench, all: impl IntoIterator<Item = Semantics>) -> Bench {
    all.into_iter().fold(bench, |bench, semantics| bench.with_system(System::Standalone(Arc::new(semantics))))
}

/// The interpreter with no checker in front of it, to hold against node. Its name is `javascript`.
pub fn erasure() -> System {
    System::Standalone(Arc::new(Semantics::Erasure))
}
