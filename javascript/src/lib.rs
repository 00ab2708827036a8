//! Checkers over one small tree, in front of one interpreter that runs as JavaScript does. None is a translation to KafKa.
//!
//! For TypeScript there are safeFTS and prodFTS from *Understanding TypeScript*, and SafeTS from *Safe & Efficient Gradual
//! Typing for TypeScript*. For JavaScript there are SJS from *Type Inference for Static Compilation of JavaScript*, and
//! FlowCore from *Fast and Precise Type Checking for JavaScript*.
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
mod semantics;
mod syntax;

use std::sync::Arc;

pub use fuzz::{mutants, properties, random_program};
use kafka_driver::{Bench, System};
use semantics::Semantics;

/// `bench` with `.js` files, and with the semantics `safe-fts`, `prod-fts`, `safe-ts`, `sjs`, `flow` and `javascript`.
pub fn install(bench: Bench) -> Bench {
    use Semantics::*;
    let (all, bench) =
        ([SafeFts, ProdFts, SafeTs, Sjs, Flow, Erasure], bench.with_language(language::JavaScript));
    all.into_iter().fold(bench, |bench, semantics| bench.with_system(System::Standalone(Arc::new(semantics))))
}

/// The interpreter with no checker in front of it, to hold against node. Its name is `javascript`.
pub fn erasure() -> System {
    System::Standalone(Arc::new(Semantics::Erasure))
}
