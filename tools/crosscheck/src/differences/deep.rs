//! Deep Racket's boundary: a value is exported at the type that it has, and imported at the one that is wanted.
//!
//! With no rule changed, this is the behavioral cast in two halves.

use kafka_core::{
    Base, BehavioralCast, Cast, CastContext, CastKind, CastRule, Class, Effect, Expr, ExprKind, Method,
    Origin, Owner, Reason, Rules, Signature, Type,
};
use kafka_sources::{Convertibility, typed as source};
use kafka_translations::{Racket, Semantics, Translator};

use super::Difference;

/// An import is the only half that can fail, so it has the behavioral cast's name.
const IMPORT: CastKind = CastKind::Behavioral;
const EXPORT: CastKind = CastKind::Structural;

fn cast(kind: CastKind, t: Type, e: Expr) -> Expr {
    e.cast(Cast::new(kind, t, Origin::Check))
}

/// `[e]t = [e] if s <: t, else <import t> <export s> [e]`
pub(super) struct Contracts;

impl Semantics for Contracts {
    fn name(&self) -> &'static str {
        "deep"
    }

    fn convertibility(&self) -> &dyn Convertibility {
        Racket.convertibility()
    }

    fn convert(&self, tr: &mut Translator<'_>, e: &source::Expr, t: source::Type) -> Expr {
        let core = tr.expr(e);
        if tr.is_subtype(e.ty, t) {
            core
        } else {
            cast(IMPORT, t.erased(), cast(EXPORT, e.ty.erased(), core))
        }
    }
}

pub(super) fn rules(changes: &[Difference]) -> Rules {
    let (hides, statically) =
        (changes.contains(&Difference::HiddenMethod), changes.contains(&Difference::StaticGuard));
    Rules::default().with_cast(IMPORT, Import).with_cast(EXPORT, Export { hides, statically })
}

/// `this.that.m(x..)`, with `argument` applied to each x and its position.
fn forward(m: &Method, argument: impl Fn(usize, Expr) -> Expr) -> Expr {
    let args = m.params.iter().enumerate().map(|(index, x)| argument(index, ExprKind::Var(x.0).into()));
    let that = ExprKind::Read(Owner::This, "that".into()).into();
    ExprKind::Call(that, m.name, m.signature.clone(), args.collect()).into()
}

/// The behavioral cast's wrapper, with each method made by `method` from the wrapped one and its signature in
/// `target`. A value of type ★ is on the untyped side already, and stays as it is.
fn wrap(
    cx: &mut CastContext<'_>,
    class: &Class,
    target: Type,
    method: impl Fn(&Method, Option<&Signature>) -> Method,
) -> Result<Effect, Reason> {
    let Type::Class(name) = target else { return Ok(Effect::Keep) };
    let mut effect = BehavioralCast.apply(cx, class, target)?;
    if let (Effect::Wrap(wrapper), Some(target)) = (&mut effect, cx.classes.get(name)) {
        let wanted = |m: &Method| target.method(m.name, m.arity()).map(|wanted| &wanted.signature);
        wrapper.methods = class.methods.iter().map(|m| method(m, wanted(m))).collect();
    }
    Ok(effect)
}

/// `m(x: u1): u2 { <import u2> this.that.m(<export u1> x) }`, for each `m(u1): u2` of the target.
struct Import;

impl CastRule for Import {
    fn apply(&self, cx: &mut CastContext<'_>, class: &Class, target: Type) -> Result<Effect, Reason> {
        wrap(cx, class, target, |m, wanted| match wanted {
            Some(u) => {
                m.with(u.clone(), cast(IMPORT, u.result(), forward(m, |i, x| cast(EXPORT, u.params()[i], x))))
            }
            None => m.with(m.signature.clone(), forward(m, |_, x| x)),
        })
    }
}

/// `m(x: any): any { <export t2> this.that.m(<import t1> x) }`, for each `m(t1): t2` of the class.
struct Export {
    /// Whether a method that the static type lacks fails instead.
    hides: bool,
    /// Whether t1 and t2 come from the static type instead.
    statically: bool,
}

impl CastRule for Export {
    fn apply(&self, cx: &mut CastContext<'_>, class: &Class, target: Type) -> Result<Effect, Reason> {
        wrap(cx, class, target, |m, known| {
            let t = known.filter(|_| self.statically).unwrap_or(&m.signature);
            let body = if known.is_none() && self.hides {
                cast(IMPORT, Type::Base(Base::Void), ExprKind::This.into())
            } else {
                cast(EXPORT, t.result(), forward(m, |i, x| cast(IMPORT, t.params()[i], x)))
            };
            m.with(Signature::untyped(m.arity()), body)
        })
    }
}
