//! Monotonic, in our formulation: no wrappers, but a cast makes an object's own signatures more precise.
//!
//! Every call goes through a *guard*, an untyped method whose casts are the method's run-time signature. Behind
//! it, a private method keeps the declared signature and the body. `cast` adds casts to the guards. Guards are
//! all `★→★`, so a refined class has the same core type as the one that it replaces.

mod cast;

use std::sync::LazyLock;

use kafka_core::{CastKind, Class, Expr, ExprKind, Method, Name, Rules, Signature, Type};
use kafka_sources::typed::{self as source, ExprKind as Source};
use kafka_sources::{Consistent, Convertibility};

use crate::translator::{STRUCTURAL, check, checked_parameters};
use crate::{Semantics, Translator};

static MONOTONIC: LazyLock<CastKind> = LazyLock::new(|| CastKind::Plugin("monotonic".into()));

/// Consistent subtyping, and casts that refine objects in place.
#[derive(Clone, Copy, Debug)]
pub struct Monotonic;

impl Semantics for Monotonic {
    fn name(&self) -> &'static str {
        "monotonic"
    }

    fn title(&self) -> &'static str {
        "Monotonic"
    }

    fn convertibility(&self) -> &dyn Convertibility {
        &Consistent
    }

    /// `[e]t = [e] if s <: t among the source classes, else <monotonic: t> [e]`
    fn convert(&self, tr: &mut Translator<'_>, e: &source::Expr, t: source::Type) -> Expr {
        if tr.is_subtype(e.ty, t) { tr.expr(e) } else { tr.cast(*MONOTONIC, e, t) }
    }

    /// `[e1.m(e2)] = <t2> [e1].m:any->any(<any> [e2]t1)` for `e1 : C`. The two structural casts only retype:
    /// the guard has seen to it that the result is a t2.
    fn expr(&self, tr: &mut Translator<'_>, e: &source::Expr) -> Expr {
        let Source::Call(receiver, m, at, args) = &*e.kind else { return tr.usual(e) };
        let retype =
            |from: source::Type, to, e| if from == source::Type::Any { e } else { check(STRUCTURAL, to, e) };
        let receiver = tr.expr(receiver);
        let args = args.iter().zip(at.params()).map(|(arg, &t1)| retype(t1, Type::Any, tr.convert(arg, t1)));
        let call = ExprKind::Call(receiver, *m, Signature::untyped(at.params().len()), args.collect());
        retype(at.result(), at.result().erased(), Expr::new(call, e.span))
    }

    /// ```text
    /// m(x: any): any { <any> this#`typed m`(<monotonic: t1> x) }
    /// #`typed m`(x: t1): t2 { [e]t2 }
    /// ```
    fn class(&self, tr: &mut Translator<'_>, class: &source::Class) -> Vec<Class> {
        let mut core = tr.usual_class(class);
        for mut typed in std::mem::replace(&mut core.methods, class.methods.iter().map(guard).collect()) {
            typed.name = behind_guard(typed.name);
            core.private.push(typed);
        }
        vec![core]
    }

    fn rules(&self) -> Rules {
        Rules::default().with_cast(*MONOTONIC, Self)
    }
}

fn guard(m: &source::Method) -> Method {
    let call = ExprKind::PrivateCall(
        ExprKind::This.into(),
        behind_guard(m.name),
        checked_parameters(*MONOTONIC, m).collect(),
    );
    m.with(Signature::untyped(m.arity()), check(STRUCTURAL, Type::Any, call.into()))
}

/// The name of the private method behind the guard `m`.
fn behind_guard(m: Name) -> Name {
    format!("typed {m}").into()
}
