//! The guarantees are found by testing, whatever a semantics is called.

use kafka_core::{CastKind, Expr};
use kafka_driver::{Bench, System};
use kafka_semantics_tests::{Finding, Guarantee, Plan, classify};
use kafka_sources::{Convertibility, SubtypeOrAny, typed as source};
use kafka_translations::{Semantics, Translator};

/// A semantics under Typed Racket's name, with the cast that it has for a conversion to a type.
struct Impostor(fn(source::Type) -> Option<CastKind>);

impl Semantics for Impostor {
    fn name(&self) -> &'static str {
        "racket"
    }

    fn convertibility(&self) -> &dyn Convertibility {
        &SubtypeOrAny
    }

    fn convert(&self, tr: &mut Translator<'_>, e: &source::Expr, t: source::Type) -> Expr {
        match self.0(t).filter(|_| !tr.is_subtype(e.ty, t)) {
            Some(kind) => tr.cast(kind, e, t),
            None => tr.expr(e),
        }
    }
}

fn test(semantics: Impostor, guarantee: Guarantee) -> Finding {
    let system = System::Translation(std::sync::Arc::new(semantics));
    classify(&Bench::default(), &system, guarantee, None, false, &Plan::count(1, 200))
}

#[test]
fn a_translation_without_casts_is_unsound_and_that_refutes_nothing_else() {
    let found = test(Impostor(|_| None), Guarantee::Soundness);
    assert!(found.witness.is_some_and(|witness| witness.reason.contains("ill-typed")));
    assert_eq!(test(Impostor(|_| None), Guarantee::Blame).holds, None);
}

#[test]
fn an_object_that_leaves_typed_code_without_a_wrapper_breaks_the_dynamic_guarantee() {
    let bare = |t| Some(if t == source::Type::Any { CastKind::Structural } else { CastKind::Behavioral });
    assert_eq!(test(Impostor(bare), Guarantee::Soundness).holds, Some(true));
    assert_eq!(test(Impostor(bare), Guarantee::Dynamic).holds, Some(false));
}
