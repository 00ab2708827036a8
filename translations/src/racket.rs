//! Typed Racket: behavioral types. A value that crosses a boundary is wrapped, and held to that type for good.

use kafka_core::{CastKind, Expr};
use kafka_sources::{Convertibility, SubtypeOrAny, typed as source};

use crate::{Semantics, Translator};

/// Types are kept, and every conversion that is not an upcast is a behavioral cast.
#[derive(Clone, Copy, Debug)]
pub struct Racket;

impl Semantics for Racket {
    fn name(&self) -> &'static str {
        "racket"
    }

    fn title(&self) -> &'static str {
        "Typed Racket"
    }

    fn aliases(&self) -> &'static [&'static str] {
        &["behavioral", "beh"]
    }

    fn convertibility(&self) -> &dyn Convertibility {
        &SubtypeOrAny
    }

    /// `[e]t = [e] if s <: t, else <|t|> [e]`
    fn convert(&self, tr: &mut Translator<'_>, e: &source::Expr, t: source::Type) -> Expr {
        if tr.is_subtype(e.ty, t) { tr.expr(e) } else { tr.cast(CastKind::Behavioral, e, t) }
    }
}
