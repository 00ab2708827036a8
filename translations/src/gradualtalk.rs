//! Gradualtalk, in our formulation: Typed Racket's wrappers and blame, over nominal classes.

use std::sync::LazyLock;

use kafka_core::{BehavioralCast, CastKind, Class, Expr, Rules};
use kafka_sources::{Convertibility, typed as source};

use crate::declared::{self, DECLARED, Nominally};
use crate::{Semantics, Translator};

static GRADUALTALK: LazyLock<CastKind> = LazyLock::new(|| CastKind::Plugin("gradualtalk".into()));

/// Classes are nominal and interfaces structural. A cast checks the declaration, and then wraps.
#[derive(Clone, Copy, Debug)]
pub struct Gradualtalk;

impl Semantics for Gradualtalk {
    fn name(&self) -> &'static str {
        "gradualtalk"
    }

    fn title(&self) -> &'static str {
        "Gradualtalk"
    }

    fn convertibility(&self) -> &dyn Convertibility {
        &DECLARED
    }

    /// `[e]t = [e] if s <: t and s is declared to be a t, else <gradualtalk: t> [e]`
    fn convert(&self, tr: &mut Translator<'_>, e: &source::Expr, t: source::Type) -> Expr {
        let is_upcast = tr.is_subtype(e.ty, t) && declared::is_declared(tr.program(), e.ty, t);
        if is_upcast { tr.expr(e) } else { tr.cast(*GRADUALTALK, e, t) }
    }

    fn class(&self, tr: &mut Translator<'_>, class: &source::Class) -> Vec<Class> {
        declared::class(tr, class)
    }

    fn rules(&self) -> Rules {
        Rules::default().with_cast(*GRADUALTALK, Nominally(BehavioralCast))
    }
}
