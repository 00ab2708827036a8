//! Forgetful, in our formulation: a wrapper replaces the previous one, so only the latest cast is remembered.

use std::sync::LazyLock;

use kafka_core::{BehavioralCast, CastContext, CastKind, CastRule, Class, Effect, Expr, Reason, Rules, Type};
use kafka_sources::{Convertibility, SubtypeOrAny, typed as source};

use crate::{Semantics, Translator};

static FORGETFUL: LazyLock<CastKind> = LazyLock::new(|| CastKind::Plugin("forgetful".into()));

/// Typed Racket's translation, with a cast that never stacks wrappers.
#[derive(Clone, Copy, Debug)]
pub struct Forgetful;

impl Semantics for Forgetful {
    fn name(&self) -> &'static str {
        "forgetful"
    }

    fn title(&self) -> &'static str {
        "Forgetful"
    }

    fn convertibility(&self) -> &dyn Convertibility {
        &SubtypeOrAny
    }

    /// `[e]t = [e] if s <: t, else <forgetful: t> [e]`
    fn convert(&self, tr: &mut Translator<'_>, e: &source::Expr, t: source::Type) -> Expr {
        if tr.is_subtype(e.ty, t) { tr.expr(e) } else { tr.cast(*FORGETFUL, e, t) }
    }

    fn rules(&self) -> Rules {
        Rules::default().with_cast(*FORGETFUL, Self)
    }
}

impl CastRule for Forgetful {
    /// `<forgetful: t> a` is `<|t|> a'`, where a' is what a wraps if this cast made a, and otherwise a itself.
    fn apply(&self, cx: &mut CastContext<'_>, class: &Class, target: Type) -> Result<Effect, Reason> {
        let wrapped =
            class.generated.filter(|made| made.kind == cx.kind).and_then(|made| cx.classes.get(made.from));
        match (BehavioralCast.apply(cx, wrapped.map_or(class, |inner| inner), target)?, wrapped) {
            (Effect::Wrap(wrapper), Some(_)) => Ok(Effect::Rewrap(wrapper)),
            (effect, _) => Ok(effect),
        }
    }
}
