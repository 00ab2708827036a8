//! Thorn: concrete types. A value has its type by its class, and a like type is ★ at run time.

use kafka_core::{CastKind, Expr, ExprKind, Method, Signature, Type};
use kafka_sources::typed::{self as source, ExprKind as Source};
use kafka_sources::{Convertibility, WithLikeTypes};

use crate::translator::{STRUCTURAL, check, checked_parameters};
use crate::{Semantics, Translator};

/// Conversions are structural casts, and each typed method gets an untyped twin for dynamic calls.
#[derive(Clone, Copy, Debug)]
pub struct Thorn;

impl Semantics for Thorn {
    fn name(&self) -> &'static str {
        "thorn"
    }

    fn title(&self) -> &'static str {
        "Thorn"
    }

    fn aliases(&self) -> &'static [&'static str] {
        &["concrete", "con"]
    }

    fn convertibility(&self) -> &dyn Convertibility {
        &WithLikeTypes
    }

    /// `[e]t = [e] if s° <: t° among the translated classes, else <t°> [e]`
    fn convert(&self, tr: &mut Translator<'_>, e: &source::Expr, t: source::Type) -> Expr {
        if tr.is_core_subtype(e.ty, t) { tr.expr(e) } else { tr.cast(STRUCTURAL, e, t) }
    }

    fn expr(&self, tr: &mut Translator<'_>, e: &source::Expr) -> Expr {
        expr(STRUCTURAL, tr, e)
    }

    fn method(&self, tr: &mut Translator<'_>, m: &source::Method) -> Vec<Method> {
        method(STRUCTURAL, tr, m)
    }

    fn signatures(&self, signature: &source::Signature) -> Vec<Signature> {
        let mut both =
            vec![signature.map(source::Type::erased), Signature::untyped(signature.params().len())];
        both.dedup();
        both
    }
}

/// `[e1.m(e2)] = <t2°> [e1]@m([e2]★)` for `e1 : ?C`, without the cast where `t2°` is ★.
pub(crate) fn expr(cast: CastKind, tr: &mut Translator<'_>, e: &source::Expr) -> Expr {
    match &*e.kind {
        Source::Call(receiver, m, at, args) if matches!(receiver.ty, source::Type::Like(_)) => {
            let call = Expr::new(ExprKind::DynCall(tr.expr(receiver), *m, tr.untyped(args)), e.span);
            match at.result().erased() {
                Type::Any => call,
                t2 => check(cast, t2, call),
            }
        }
        _ => tr.usual(e),
    }
}

/// ```text
/// m(x: t1°): t2° { [e]t2 }
/// m(x: any): any { <any> this.m:t1°->t2°(<t1°> x) }    unless both are ★
/// ```
pub(crate) fn method(cast: CastKind, tr: &mut Translator<'_>, m: &source::Method) -> Vec<Method> {
    let typed = tr.usual_method(m);
    if typed.signature.is_untyped() {
        return vec![typed];
    }
    let call = ExprKind::Call(
        ExprKind::This.into(),
        m.name,
        typed.signature.clone(),
        checked_parameters(cast, m).collect(),
    );
    vec![typed, m.with(Signature::untyped(m.arity()), check(cast, Type::Any, call.into()))]
}
