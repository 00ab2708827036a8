//! Contracts, made from static types.
//!
//! The contract for a class is a class that is never instantiated, and whose methods are those of the wrapper. Its
//! cast copies them, and hides the object's other members or passes them on.

use std::collections::HashSet;
use std::sync::LazyLock;

use kafka_core::{
    BehavioralCast, Cast, CastContext, CastKind, CastRule, Class, Effect, Expr, ExprKind, Field, Method,
    Missing, Name, Op, Origin, Owner, PathStep, Program, Reason, Rules, Span, Type,
};
use kafka_sources::generated::{CALL, NOMINAL, accessed};
use kafka_sources::typed::{self as source, Way};

use crate::erased::members::{each, method};
use crate::erased::{any, bind, op, when};

static CONTRACT: LazyLock<CastKind> = LazyLock::new(|| CastKind::Plugin("contract".into()));

/// What ends the name of a contract for each way, and the field of a wrapper.
const WAYS: [(Way, &str); 2] = [(Way::In, " (under contract)"), (Way::Out, " (protected)")];
const VALUE: &str = "wrapped value";

/// The private methods that mark an untyped class, and one that no object can be cast to.
pub(super) const UNTYPED: &str = "is untyped";
const REFUSES: &str = "refuses";
/// That of a contract which only looks at the names of the methods.
const BARE: &str = "needs no wrapper";

/// The names of the latter, which say why. A member is restricted only if the program has its class.
const HIDDEN_METHOD: &str = "this typed method is hidden, since the type at the boundary lacks it";
const HIDDEN_FIELD: &str = "this field is hidden, since the type at the boundary lacks it";
const OPAQUE: &str = "a function or a vector that crossed as Any cannot be called or changed";

pub(super) fn marker(name: &str) -> Method {
    method(name.into(), 0, |_| Expr::void())
}

pub(super) fn rules() -> Rules {
    Rules::default().with_cast(*CONTRACT, Contract)
}

/// `e` under the contract for `t`, for which `party` answers.
pub(super) fn apply(
    source: &source::Program,
    way: Way,
    t: source::Type,
    party: Name,
    e: Expr,
    span: Span,
) -> Expr {
    check(source, way, t, Origin::Party(party), e, span)
}

/// Immutable data is checked at once and to its end, and then needs no wrapper.
fn check(source: &source::Program, way: Way, t: source::Type, origin: Origin, e: Expr, span: Span) -> Expr {
    let classes = || t.alternatives().iter().filter_map(|t| source.classes.get(t.class()?));
    if classes().next().is_none() || !is_flat(source, t, &mut Vec::new()) {
        return guard(way, t, origin, e, span);
    } else if way == Way::Out {
        return e;
    }
    if !classes().any(|class| matches!(class.sort(), "pair" | "tuple")) {
        return guard(way, t, origin, e, span);
    }
    bind("data", e, |data| {
        let parts = bind("checked", guard(way, t, origin, data.clone(), span), |checked| {
            let part =
                |m: &source::Method| Expr::new(ExprKind::DynCall(checked.clone(), m.name, Vec::new()), span);
            let is_part = |m: &&source::Method| {
                m.name == ".car" || m.name == ".cdr" || m.name.as_str().starts_with("item ")
            };
            classes().fold(any(Expr::void()), |rest, class| {
                let is_alike = |it: &&source::Class| {
                    it.sort() == class.sort()
                        && it.methods.iter().filter(is_part).count()
                            == class.methods.iter().filter(is_part).count()
                };
                let alike = Op::Born(
                    source.classes.iter().map(|it| &**it).filter(is_alike).map(|it| it.name).collect(),
                );
                let parts =
                    class.methods.iter().filter(is_part).map(part).reduce(|a, b| ExprKind::Seq(a, b).into());
                parts.map_or(rest.clone(), |parts| when(Type::Any, op(alike, [data.clone()]), parts, rest))
            })
        });
        ExprKind::Seq(parts, data).into()
    })
}

/// Whether a class with this `mark` is a structure whose accessors have the contracts, as they do between modules.
fn is_nominal(source: &source::Program, mark: Option<&source::Method>) -> bool {
    mark.is_some() && super::has_modules(source)
}

fn is_flat(source: &source::Program, t: source::Type, seen: &mut Vec<Name>) -> bool {
    let mut classes = t.alternatives().iter().filter_map(|t| source.classes.get(t.class()?));
    classes.all(|class| {
        seen.contains(&class.name) || is_nominal(source, class.method(NOMINAL.into(), 0)) || {
            seen.push(class.name);
            matches!(class.sort(), "pair" | "tuple" | "symbol" | "char" | "ratio")
                && class
                    .methods
                    .iter()
                    .all(|m| kafka_core::grow(|| is_flat(source, m.signature.result(), seen)))
        }
    })
}

/// Typed code is trusted, so a value that leaves it needs only protection.
fn guard(way: Way, t: source::Type, origin: Origin, e: Expr, span: Span) -> Expr {
    let target = match (way, t) {
        (Way::Out, source::Type::Top) => Type::Any,
        (Way::Out, _) if t.alternatives().iter().all(|t| t.class().is_none()) => return e,
        _ if t.erased() == Type::Any => return e,
        _ => Type::union(t.erased().alternatives().iter().map(|&t| match t {
            Type::Class(class) => {
                Type::Class(format!("{class}{}", WAYS[usize::from(way == Way::Out)].1).into())
            }
            _ => t,
        })),
    };
    any(Expr::new(ExprKind::Cast(Cast::new(*CONTRACT, target, origin), e), span))
}

fn forward(m: Name, args: Vec<Expr>) -> Expr {
    ExprKind::DynCall(ExprKind::Read(Owner::This, VALUE.into()).into(), m, args).into()
}

/// `core`, with the contracts that it mentions.
pub(super) fn define(source: &source::Program, mut core: Program, hides: bool, opaque: bool) -> Program {
    let (mut pending, mut defined) = (Vec::new(), HashSet::new());
    let note = |e: &Expr, pending: &mut Vec<Type>| {
        if let ExprKind::Cast(cast, _) = e.kind() {
            pending.extend(cast.target.alternatives().iter().filter(|_| cast.kind == *CONTRACT));
        }
    };
    each(&core, |e| note(e, &mut pending));
    for (why, _) in [(HIDDEN_METHOD, hides), (HIDDEN_FIELD, hides), (OPAQUE, opaque)]
        .into_iter()
        .filter(|it| it.1 && !pending.is_empty())
    {
        let mut refusal = Class::new(why.into(), Vec::new(), Vec::new());
        refusal.private.push(marker(REFUSES));
        core.classes.push(refusal);
    }
    while let Some(target) = pending.pop() {
        if let Type::Class(name) = target
            && let Some(class) = defined.insert(name).then(|| contract(source, name)).flatten()
        {
            let mut parts: Vec<&Expr> = class.methods.iter().map(|m| &m.body).collect();
            while let Some(e) = parts.pop() {
                note(e, &mut pending);
                parts.extend(e.parts());
            }
            core.classes.push(class);
        }
    }
    core
}

/// `m(x: any): any { <way: t2> this.value@m(<the other way: t1> x) }`, for each `m(t1): t2` of the type.
fn contract(source: &source::Program, name: Name) -> Option<Class> {
    let (way, class) = WAYS.iter().find_map(|&(way, end)| Some((way, name.as_str().strip_suffix(end)?)))?;
    let (class, back) = (source.classes.get(class.into())?, if way == Way::In { Way::Out } else { Way::In });
    let guarded = |m: &source::Method| {
        method(m.name, m.arity(), |args| {
            let at = |index| Origin::Guard(PathStep::argument(m.name, m.arity(), index));
            let args = args.into_iter().zip(m.signature.params()).enumerate();
            let call = forward(
                m.name,
                args.map(|(index, (x, &t1))| check(source, back, t1, at(index), x, Span::NONE)).collect(),
            );
            // What an assignment gives is not the object's.
            let t2 = if m.name.as_str().ends_with('=') || (class.elements.is_some() && m.name == "set") {
                source::Type::Any
            } else {
                m.signature.result()
            };
            check(source, way, t2, Origin::Guard(PathStep::result(m.name, m.arity())), call, Span::NONE)
        })
    };
    let mut contract = Class::new(
        name,
        vec![Field::new(VALUE.into(), Type::Any)],
        class.methods.iter().map(guarded).collect(),
    );
    contract.supertypes.push(class.name);
    let is_bare = matches!(class.sort(), "symbol" | "char" | "ratio")
        || is_nominal(source, class.method(NOMINAL.into(), 0));
    contract.private.extend(is_bare.then(|| marker(BARE)));
    Some(contract)
}

/// `<contract: t> a`. A class that is no contract is the target of a behavioral cast.
struct Contract;

impl CastRule for Contract {
    fn apply(&self, cx: &mut CastContext<'_>, class: &Class, target: Type) -> Result<Effect, Reason> {
        let is_untyped = class.private_method(UNTYPED.into(), 0).is_some();
        let refusing = |m: &Method, why: &str| {
            let (origin, why) =
                (Origin::Guard(PathStep::result(m.name, m.arity())), cx.classes.get(why.into())?.name);
            Some(method(m.name, m.arity(), |_| {
                any(Expr::from(ExprKind::This).cast(Cast::new(cx.kind, Type::Class(why), origin)))
            }))
        };
        let passing = |m: &Method| method(m.name, m.arity(), |args| forward(m.name, args));
        let methods = match if let Type::Class(name) = target { cx.classes.get(name) } else { None } {
            Some(refusal) if refusal.private_method(REFUSES.into(), 0).is_some() => {
                return Err(Reason::Refused(refusal.name.to_string()));
            }
            Some(contract) if contract.field(VALUE.into()).is_some() => {
                if let Some(m) = contract.methods.iter().find(|m| class.method(m.name, m.arity()).is_none()) {
                    let spelled = contract.supertypes.first().map_or(target, |&name| Type::Class(name));
                    return Err(Reason::Lacks(Missing::new(class, m.name, m.arity()), spelled));
                }
                if contract.private_method(BARE.into(), 0).is_some() {
                    return Ok(Effect::Keep);
                }
                class.without_overloads()?;
                let other = |m: &Method| match accessed(m.name) {
                    Some(_) => refusing(m, HIDDEN_FIELD),
                    None => refusing(m, HIDDEN_METHOD).filter(|_| !is_untyped),
                };
                let own = |m: &Method| {
                    contract
                        .method(m.name, m.arity())
                        .cloned()
                        .or_else(|| other(m))
                        .unwrap_or_else(|| passing(m))
                };
                class.methods.iter().map(own).collect()
            }
            Some(_) => return BehavioralCast.apply(cx, class, target),
            // As `Any`, an object stays as it is, and a vector can still be read.
            None => {
                let is_vector =
                    class.method("get".into(), 1).and(class.method(".length".into(), 0)).is_some();
                let is_function = matches!(&class.methods[..], [only] if only.name == CALL);
                if !(is_vector || is_function) || cx.classes.get(OPAQUE.into()).is_none() {
                    return Ok(Effect::Keep);
                }
                let read = |m: &Method| {
                    let origin = Origin::Guard(PathStep::result(m.name, m.arity()));
                    method(m.name, m.arity(), |args| {
                        guard(Way::Out, source::Type::Top, origin, forward(m.name, args), Span::NONE)
                    })
                };
                let own = |m: &Method| {
                    refusing(m, OPAQUE)
                        .filter(|_| m.name != "get" && m.name != ".length")
                        .unwrap_or_else(|| read(m))
                };
                class.methods.iter().map(own).collect()
            }
        };
        let mut wrapper = Class::new(class.name, vec![Field::new(VALUE.into(), Type::Any)], methods);
        wrapper.private.extend(is_untyped.then(|| marker(UNTYPED)));
        Ok(Effect::Wrap(wrapper))
    }
}
