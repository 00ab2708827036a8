//! StrongScript, in our formulation: Thorn over nominal classes, where a type is optional unless it says `!`.

use std::sync::LazyLock;

use kafka_core::{CastKind, Class, Expr, Method, Rules, Signature, StructuralCast};
use kafka_sources::{Convertibility, Discipline, Inconvertible, Relations, typed as source};

use crate::declared::{self, DECLARED, Nominally};
use crate::{Semantics, Thorn, Translator, thorn};

static STRONGSCRIPT: LazyLock<CastKind> = LazyLock::new(|| CastKind::Plugin("strongscript".into()));

/// In TypeScript, `!T` is concrete and `T` a like type. Elsewhere those are `T` and `?T`, as in Thorn.
#[derive(Clone, Copy, Debug)]
pub struct StrongScript;

impl Semantics for StrongScript {
    fn name(&self) -> &'static str {
        "strongscript"
    }

    fn title(&self) -> &'static str {
        "StrongScript"
    }

    fn convertibility(&self) -> &dyn Convertibility {
        self
    }

    fn discipline(&self) -> Option<Discipline> {
        let mut it = Discipline::default();
        it.optional_types = true;
        Some(it)
    }

    /// `[e]t = [e] if s° <: t° and s is declared to be a t, else <strongscript: t°> [e]`
    fn convert(&self, tr: &mut Translator<'_>, e: &source::Expr, t: source::Type) -> Expr {
        let is_upcast = tr.is_core_subtype(e.ty, t) && declared::is_declared(tr.program(), e.ty, t);
        if is_upcast { tr.expr(e) } else { tr.cast(*STRONGSCRIPT, e, t) }
    }

    fn expr(&self, tr: &mut Translator<'_>, e: &source::Expr) -> Expr {
        thorn::expr(*STRONGSCRIPT, tr, e)
    }

    fn method(&self, tr: &mut Translator<'_>, m: &source::Method) -> Vec<Method> {
        thorn::method(*STRONGSCRIPT, tr, m)
    }

    fn signatures(&self, signature: &source::Signature) -> Vec<Signature> {
        Thorn.signatures(signature)
    }

    fn class(&self, tr: &mut Translator<'_>, class: &source::Class) -> Vec<Class> {
        declared::class(tr, class)
    }

    fn rules(&self) -> Rules {
        Rules::default().with_cast(*STRONGSCRIPT, Nominally(StructuralCast))
    }
}

impl Convertibility for StrongScript {
    fn converts(
        &self,
        relations: &mut Relations<'_>,
        s: source::Type,
        t: source::Type,
    ) -> Result<(), Inconvertible> {
        DECLARED.converts(relations, s, t)
    }

    fn inherits(
        &self,
        relations: &mut Relations<'_>,
        child: source::Type,
        parent: source::Type,
    ) -> Result<(), Inconvertible> {
        relations.subtype(child, parent)
    }

    fn has_like_types(&self) -> bool {
        true
    }
}
