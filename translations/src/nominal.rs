//! Nominal, in our formulation: concrete types as Thorn and C# ship them, where subtyping follows declarations.

use std::collections::HashSet;
use std::sync::LazyLock;

use kafka_core::{
    CastContext, CastKind, CastRule, Class, ClassTable, CoreWords, Effect, Expr, Method, Name, Reason, Rules,
    Signature, StructuralCast, Ty, Type, Words, a,
};
use kafka_sources::{Convertibility, Inconvertible, Relations, WithLikeTypes, typed as source};

use crate::{Semantics, Thorn, Translator, thorn};

static NOMINAL: LazyLock<CastKind> = LazyLock::new(|| CastKind::Plugin("nominal".into()));

/// Thorn's translation, in which a class has a type only if it also says so with `extends` or `implements`.
#[derive(Clone, Copy, Debug)]
pub struct Nominal;

impl Semantics for Nominal {
    fn name(&self) -> &'static str {
        "nominal"
    }

    fn title(&self) -> &'static str {
        "Nominal"
    }

    fn convertibility(&self) -> &dyn Convertibility {
        self
    }

    /// `[e]t = [e] if s° <: t° and s is declared to be a t, else <nominal: t°> [e]`
    fn convert(&self, tr: &mut Translator<'_>, e: &source::Expr, t: source::Type) -> Expr {
        let declared = match (e.ty, t) {
            (source::Type::Class(c), source::Type::Class(d)) => {
                declares(&tr.program().classes, c, d)
                    || tr.program().classes.get(d).is_some_and(|it| is_structural(it))
            }
            _ => true,
        };
        if declared && tr.is_core_subtype(e.ty, t) { tr.expr(e) } else { tr.cast(*NOMINAL, e, t) }
    }

    fn expr(&self, tr: &mut Translator<'_>, e: &source::Expr) -> Expr {
        thorn::expr(*NOMINAL, tr, e)
    }

    fn method(&self, tr: &mut Translator<'_>, m: &source::Method) -> Vec<Method> {
        thorn::method(*NOMINAL, tr, m)
    }

    fn signatures(&self, signature: &source::Signature) -> Vec<Signature> {
        Thorn.signatures(signature)
    }

    /// The declarations stay in the core, for the cast to read.
    fn class(&self, tr: &mut Translator<'_>, class: &source::Class) -> Vec<Class> {
        let mut core = tr.usual_class(class);
        core.supertypes.clone_from(&class.supertypes);
        vec![core]
    }

    fn rules(&self) -> Rules {
        Rules::default().with_cast(*NOMINAL, Self)
    }
}

impl Convertibility for Nominal {
    /// As in Thorn; and where t is a class, s must be declared to be one. A like type stays structural.
    fn converts(
        &self,
        relations: &mut Relations<'_>,
        s: source::Type,
        t: source::Type,
    ) -> Result<(), Inconvertible> {
        WithLikeTypes.converts(relations, s, t)?;
        let program = relations.program();
        let wanted: Vec<Name> = t
            .alternatives()
            .iter()
            .filter_map(|t| if let source::Type::Class(d) = t { Some(*d) } else { None })
            .collect();
        let is_declared = |c: &Name| {
            wanted.iter().any(|&d| {
                declares(&program.classes, *c, d)
                    || program.classes.get(d).is_some_and(|it| is_structural(it))
            })
        };
        match s.alternatives().iter().filter_map(|s| s.class()).find(|c| !is_declared(c)).zip(wanted.first())
        {
            Some((c, &d)) => Err(Inconvertible::Because(undeclared(c, d, program.dialect))),
            None => Ok(()),
        }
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

impl CastRule for Nominal {
    /// `<nominal: t> a` is `<t> a`, if t is ★ or a's class is declared to be a t.
    fn apply(&self, cx: &mut CastContext<'_>, class: &Class, target: Type) -> Result<Effect, Reason> {
        let effect = StructuralCast.apply(cx, class, target)?;
        match target {
            Type::Class(d)
                if !declares(cx.classes, class.name, d)
                    && cx.classes.get(d).is_none_or(|it| !is_structural(it)) =>
            {
                Err(Reason::Refused(undeclared(class.name, d, &CoreWords)))
            }
            _ => Ok(effect),
        }
    }
}

/// Whether a class is one of the library's that cannot be written to, which no class is declared to be.
pub(crate) fn is_structural<T: Ty, E>(class: &Class<T, E>) -> bool {
    matches!(class.sort(), "tuple" | "sequence" | "pair")
}

/// Whether c is d, or reaches it through declared supertypes.
pub(crate) fn declares<T: Ty, E>(k: &ClassTable<T, E>, c: Name, d: Name) -> bool {
    let (mut pending, mut seen) = (vec![c], HashSet::new());
    while let Some(class) = pending.pop() {
        if class == d {
            return true;
        }
        pending.extend(
            k.get(class).iter().flat_map(|class| &class.supertypes).filter(|&&next| seen.insert(next)),
        );
    }
    false
}

pub(crate) fn undeclared(c: Name, d: Name, words: &dyn Words) -> String {
    format!(
        "{c} is not {}: it has the methods, but neither extends nor implements {d}",
        a(Type::Class(d), words)
    )
}
