//! A semantics of one's own: wrappers that skip the check of names, and fail only when a missing method is called.
//!
//! `cargo run --example lazy -- litmus -s racket,lazy`

use std::process::ExitCode;

use kafka_cli::Bench;
use kafka_core::{
    Cast, CastContext, CastKind, CastRule, Class, Effect, Expr, ExprKind, Method, Origin, Owner, Reason,
    Rules, Signature, Type, guard, wrapper,
};
use kafka_sources::{Convertibility, SubtypeOrAny, typed as source};
use kafka_translations::{Semantics, Translator};

struct Lazy;

/// Core text spells this cast `<lazy: t> e`, and a failure of it is `stuck lazy-cast`.
fn lazy() -> CastKind {
    CastKind::Plugin("lazy".into())
}

impl Semantics for Lazy {
    fn name(&self) -> &'static str {
        "lazy"
    }

    fn convertibility(&self) -> &dyn Convertibility {
        &SubtypeOrAny
    }

    /// `[e]t = [e] if s <: t, else <lazy: t> [e]`
    fn convert(&self, tr: &mut Translator<'_>, e: &source::Expr, t: source::Type) -> Expr {
        if tr.is_subtype(e.ty, t) { tr.expr(e) } else { tr.cast(lazy(), e, t) }
    }

    fn rules(&self) -> Rules {
        Rules::default().with_cast(lazy(), Lazy)
    }
}

impl CastRule for Lazy {
    /// The usual wrapper, which also has each method of the target that the object lacks.
    fn apply(&self, cx: &mut CastContext<'_>, class: &Class, target: Type) -> Result<Effect, Reason> {
        let target = match target {
            Type::Class(name) => cx.classes.get(name).map(|target| &**target),
            _ => None,
        };
        [class].into_iter().chain(target).try_for_each(Class::without_overloads)?;
        let mut wrapper = wrapper(cx.kind, class, target);
        let that = wrapper.fields[0].name;
        let wanted = target.iter().flat_map(|target| &target.methods);
        let missing = wanted.filter(|m| class.method(m.name, m.arity()).is_none());
        wrapper.methods.extend(missing.map(|m| attempt(m, ExprKind::Read(Owner::This, that).into())));
        Ok(Effect::Wrap(wrapper))
    }
}

/// `m(x: u1): u2 { <lazy: u2> (<any> this.that)@m(<lazy: any> x) }`, which is stuck as `missing-method`.
fn attempt(m: &Method, that: Expr) -> Method {
    let that = that.cast(Cast::new(CastKind::Structural, Type::Any, Origin::Check));
    let untyped = m.with(Signature::untyped(m.arity()), m.body.clone());
    guard(lazy(), &untyped, m.signature.clone(), |args| ExprKind::DynCall(that, m.name, args).into())
}

fn main() -> ExitCode {
    kafka_cli::main(Bench::default().with(Lazy))
}
