//! Guarded, in our formulation: the wrapper mode of Reticulated Python.

use kafka_core::Expr;
use kafka_sources::{Consistent, Convertibility, typed as source};

use crate::{Racket, Semantics, Translator};

/// Transient's consistent subtyping, with Typed Racket's casts.
#[derive(Clone, Copy, Debug)]
pub struct Guarded;

impl Semantics for Guarded {
    fn name(&self) -> &'static str {
        "guarded"
    }

    fn title(&self) -> &'static str {
        "Guarded"
    }

    fn convertibility(&self) -> &dyn Convertibility {
        &Consistent
    }

    /// `[e]t = [e] if s <: t, else <|t|> [e]`
    fn convert(&self, tr: &mut Translator<'_>, e: &source::Expr, t: source::Type) -> Expr {
        Racket.convert(tr, e, t)
    }
}
