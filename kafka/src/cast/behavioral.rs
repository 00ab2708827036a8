//! The behavioral cast (Fig. 6) and the classes that it generates (Fig. 7).

use std::sync::LazyLock;

use super::{CastContext, CastRule, Effect};
use crate::{
    Cast, CastKind, Class, Expr, ExprKind, Field, Method, Missing, Name, Origin, Owner, PathStep, Reason,
    Signature, Type,
};

static THAT: LazyLock<Name> = LazyLock::new(|| Name::new("that"));

/// `<|t|> a` wraps a, if its class has every method name of t and neither of the two has an overloaded name.
#[derive(Clone, Copy, Debug)]
pub struct BehavioralCast;

impl CastRule for BehavioralCast {
    fn apply(&self, cx: &mut CastContext<'_>, class: &Class, target: Type) -> Result<Effect, Reason> {
        let wanted = match target {
            Type::Class(name) => cx.classes.get(name).map(|wanted| &**wanted),
            _ => None,
        };
        let mut methods = wanted.iter().flat_map(|wanted| &wanted.methods);
        if let Some(m) = methods.find(|m| class.method(m.name, m.arity()).is_none()) {
            return Err(Reason::Lacks(Missing::new(class, m.name, m.arity()), target));
        }
        [class].into_iter().chain(wanted).try_for_each(Class::without_overloads)?;
        Ok(Effect::Wrap(wrapper(cx.kind, class, wanted)))
    }
}

impl Class {
    /// The premise that no name has two methods, without which a class can neither be wrapped nor be a target.
    pub fn without_overloads(&self) -> Result<(), Reason> {
        let overloaded = self.methods.iter().find(|m| self.overloads(m.name, m.arity()).count() > 1);
        overloaded.map_or(Ok(()), |m| Err(Reason::Overloaded(self.name, m.name)))
    }
}

/// The class that shows a `class` as a `target`, or as ★ where there is none, with casts of `kind`. It has the
/// one field `that: C` and, for each `m(x: t1): t2` of C:
///
/// ```text
/// m(x: u1): u2 { <|u2|> this.that.m:t1->t2(<|t1|> x) }      if the target has m(u1): u2
/// m(x: t1): t2 { this.that.m:t1->t2(x) }                    if the target is a class without m
/// m(x: any): any { <|any|> this.that.m:t1->t2(<|t1|> x) }   if the target is ★
/// ```
pub fn wrapper(kind: CastKind, class: &Class, target: Option<&Class>) -> Class {
    let methods = class.methods.iter().map(|m| {
        let forward = |args| {
            let that = ExprKind::Read(Owner::This, *THAT).into();
            Expr::from(ExprKind::Call(that, m.name, m.signature.clone(), args))
        };
        match target.map(|target| target.method(m.name, m.arity())) {
            Some(Some(wanted)) => guard(kind, m, wanted.signature.clone(), forward),
            Some(None) => m.with(m.signature.clone(), forward(parameters(m).collect())),
            None => guard(kind, m, Signature::untyped(m.arity()), forward),
        }
    });
    Class::new(class.name, vec![Field::new(*THAT, Type::Class(class.name))], methods.collect())
}

/// `m(x: u1): u2 { <|u2|> inner(<|t1|> x) }`, for the method `m(x: t1): t2` and the `outer` signature `u1 -> u2`.
/// Its casts are labelled with their place in the signature, for blame.
pub fn guard(kind: CastKind, m: &Method, outer: Signature, inner: impl FnOnce(Vec<Expr>) -> Expr) -> Method {
    let cast = |e: Expr, target, at| e.cast(Cast::new(kind, target, Origin::Guard(at)));
    let args = parameters(m).zip(m.signature.params()).enumerate();
    let args = args.map(|(index, (x, &t1))| cast(x, t1, PathStep::argument(m.name, m.arity(), index)));
    let body = cast(inner(args.collect()), outer.result(), PathStep::result(m.name, m.arity()));
    m.with(outer, body)
}

fn parameters(m: &Method) -> impl Iterator<Item = Expr> {
    m.params.iter().map(|&(x, _)| ExprKind::Var(x).into())
}
