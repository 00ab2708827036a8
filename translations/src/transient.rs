//! Transient Python: each use of a value checks that it has the method names of its type, and nothing is wrapped.

use kafka_core::{ElementOp, Expr, ExprKind, Method, Signature, Type};
use kafka_sources::typed::{self as source, ExprKind as Source};
use kafka_sources::{Consistent, Convertibility};

use crate::translator::{STRUCTURAL, check, checked_parameters};
use crate::{Semantics, Translator};

/// Fields become ★ and methods `★→★`, so a structural cast checks names only.
#[derive(Clone, Copy, Debug)]
pub struct Transient;

impl Semantics for Transient {
    fn name(&self) -> &'static str {
        "transient"
    }

    fn title(&self) -> &'static str {
        "Transient"
    }

    fn aliases(&self) -> &'static [&'static str] {
        &["tra"]
    }

    fn convertibility(&self) -> &dyn Convertibility {
        &Consistent
    }

    fn stored(&self, _: source::Type) -> source::Type {
        source::Type::Any
    }

    /// `[e]t = [e] if s <: t among the source classes, else <t> [e]`
    fn convert(&self, tr: &mut Translator<'_>, e: &source::Expr, t: source::Type) -> Expr {
        if tr.is_subtype(e.ty, t) { tr.expr(e) } else { tr.cast(STRUCTURAL, e, t) }
    }

    /// Whatever was kept at ★ is checked when it is taken out:
    ///
    /// ```text
    /// [x] = <t> x    [this.f] = <t> this.f    [this.f = e] = <t> (this.f = [e]★)
    /// [e1.m(e2)] = <t2> [e1].m:any->any([e2]★)    where e1 : C
    /// ```
    fn expr(&self, tr: &mut Translator<'_>, e: &source::Expr) -> Expr {
        match &*e.kind {
            Source::Var(_) | Source::Read(_) | Source::Write(..) | Source::Call(..) => {
                check(STRUCTURAL, e.ty.erased(), tr.usual(e))
            }
            Source::PrivateCall(..) | Source::Elements(ElementOp::Get | ElementOp::Pop, ..) => {
                check(STRUCTURAL, e.ty.erased(), tr.usual(e))
            }
            _ => tr.usual(e),
        }
    }

    /// `m(x: any): any { <t1> x; <any> [e]t2 }`, without that `<any>` where t2 is ★.
    fn method(&self, tr: &mut Translator<'_>, m: &source::Method) -> Vec<Method> {
        let result = match m.signature.result() {
            source::Type::Any => tr.convert(&m.body, source::Type::Any),
            t2 => check(STRUCTURAL, Type::Any, tr.convert(&m.body, t2)),
        };
        let body =
            checked_parameters(STRUCTURAL, m).rev().fold(result, |rest, x| ExprKind::Seq(x, rest).into());
        vec![m.with(Signature::untyped(m.arity()), body)]
    }
}
