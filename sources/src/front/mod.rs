//! What the front-ends share.

pub mod build;
mod census;
mod data;
mod hierarchy;
pub mod linking;
pub mod pitfalls;
mod scopes;

pub use census::{Census, each_shape};
pub use data::Data;
pub use hierarchy::{Hierarchy, calls_super, default_constructors, member_names};
pub use scopes::{Binding, Scopes};

use crate::syntax::{ExprKind, PartMut, Program};

/// Defines a constant [`Refusal`](kafka_core::Refusal) for each line `NAME: construct, advice;`. A line whose
/// advice counts on KafKa's own integers or arrays ends in `, needs_kafka`.
#[doc(hidden)]
#[macro_export]
macro_rules! refusals {
    ($($name:ident: $construct:literal, $advice:expr $(, $flag:ident)?;)*) => {$(
        pub(crate) static $name: &kafka_core::Refusal = &{
            #[allow(unused_mut)]
            let mut refusal = kafka_core::Refusal::new($construct, $advice);
            $(refusal.$flag = true;)?
            refusal
        };
    )*};
}

/// `program` as the printer of `language` takes it: without what only wide programs have, which it refuses by name.
pub fn plain(language: &str, program: &Program) -> Result<Program, kafka_core::Diagnostic> {
    if let Some((span, what)) = crate::is_wide(program) {
        return Err(unspellable(language, span, what));
    }
    let mut plain = program.clone();
    plain.walk_mut(&mut |part| {
        if let PartMut::Expr(e) = part
            && let ExprKind::Op(op, _) = &mut *e.kind
            && op.is("equal")
        {
            *op = kafka_core::Op::Eq;
        }
    });
    Ok(plain)
}

/// The arm of a printer for what [`plain`] has refused.
pub fn not_plain() -> ! {
    unreachable!("printers take only plain programs")
}

/// The error of the printer of `language` for a construct that it has no spelling for.
pub fn unspellable(language: &str, span: kafka_core::Span, what: &str) -> kafka_core::Diagnostic {
    kafka_core::Diagnostic::new(span, format!("{language} cannot spell {what}"))
}
