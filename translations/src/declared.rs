//! Nominal classes beside structural interfaces, as mypy, StrongScript and Gradualtalk have them.

use kafka_core::{Base, CastContext, CastRule, Class, CoreWords, Effect, Reason, Words, premises};
use kafka_sources::typed::{self as source, Kind, Program, Type};
use kafka_sources::{Convertibility, Inconvertible, Relations};

use crate::Translator;
use crate::nominal::{declares, undeclared};
use crate::search::{Related, Search};

/// Consistent subtyping, in which only a class's declared subclasses have its type. A like type is its class.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Declared {
    /// Whether classes are nominal at all, and whether a bool is an int.
    pub nominal: bool,
    pub bool_is_int: bool,
}

pub(crate) const DECLARED: Declared = Declared { nominal: true, bool_is_int: false };

impl Declared {
    fn types(self, search: &mut Search<'_>, s: Type, t: Type) -> Related {
        let program = search.program;
        if let Some(answer) = search.unions(s, t, &|search, s, t| self.types(search, s, t)) {
            return answer;
        }
        match (s.concrete(), t.concrete()) {
            (s, t) if s == t => Ok(()),
            (Type::Any, _) | (_, Type::Any | Type::Top) => Ok(()),
            (Type::Base(Base::Bool), Type::Base(Base::Int)) if self.bool_is_int => Ok(()),
            (Type::Class(c), Type::Class(d)) if self.nominal && program.kind(d) == Kind::Class => {
                let why = || format!("{}: it neither extends nor implements {d}", search.unrelated(s, t));
                if declares(&program.classes, c, d) { Ok(()) } else { Err(why()) }
            }
            (Type::Class(c), Type::Class(d)) => {
                search.classes(c, d, |search| self.members(search, s, t, false))
            }
            _ => Err(search.unrelated(s, t)),
        }
    }

    /// The premises of subtyping. An override may narrow a field.
    fn members(self, search: &mut Search<'_>, s: Type, t: Type, is_override: bool) -> Related {
        let (program, mut answer): (&Program, _) = (search.program, Ok(()));
        let [Some(c), Some(d)] = [s, t].map(|t| program.classes.get(t.class()?)) else { return Ok(()) };
        premises(c, d, |premise| match premise {
            _ if answer.is_err() => {}
            Ok(it) if is_override && it.at.method.as_str().ends_with('=') => {}
            Ok(it) => {
                answer = self
                    .types(search, it.lower, it.upper)
                    .map_err(|why| format!("in {}, {why}", program.dialect.member(it.at.method)))
            }
            Err(missing) => answer = Err(missing.explain(program.dialect)),
        });
        answer.map_err(|why| why[..why.floor_char_boundary(300)].to_owned())
    }
}

impl Convertibility for Declared {
    fn converts(&self, relations: &mut Relations<'_>, s: Type, t: Type) -> Result<(), Inconvertible> {
        Search::ask(relations.program(), s, t, |search| self.types(search, s, t))
    }

    fn inherits(
        &self,
        relations: &mut Relations<'_>,
        child: Type,
        parent: Type,
    ) -> Result<(), Inconvertible> {
        Search::ask(relations.program(), child, parent, |search| self.members(search, child, parent, true))
    }
}

/// Whether an `s` needs no check to be known as declared to be a `t`.
pub(crate) fn is_declared(program: &Program, s: Type, t: Type) -> bool {
    match (s, t) {
        (Type::Class(c), Type::Class(d)) => {
            program.kind(d) != Kind::Class || declares(&program.classes, c, d)
        }
        _ => true,
    }
}

/// The usual class, with its declarations. A nominal one says so by listing itself among them.
pub(crate) fn class(tr: &mut Translator<'_>, class: &source::Class) -> Vec<Class> {
    let mut core = tr.usual_class(class);
    let own = (tr.program().kind(class.name) == Kind::Class).then_some(class.name);
    core.supertypes = class.supertypes.iter().copied().chain(own).collect();
    vec![core]
}

/// Another cast, which is also stuck unless the object is declared to have a target that is nominal.
pub(crate) struct Nominally<R>(pub R);

impl<R: CastRule> CastRule for Nominally<R> {
    fn apply(
        &self,
        cx: &mut CastContext<'_>,
        class: &Class,
        target: kafka_core::Type,
    ) -> Result<Effect, Reason> {
        let mut effect = self.0.apply(cx, class, target)?;
        if let kafka_core::Type::Class(d) = target
            && cx.classes.get(d).is_some_and(|target| target.supertypes.contains(&d))
            && !class.supertypes.iter().any(|&c| declares(cx.classes, c, d))
        {
            return Err(Reason::Refused(undeclared(class.name, d, &CoreWords)));
        }
        if let Effect::Wrap(wrapper) = &mut effect {
            wrapper.supertypes.clone_from(&class.supertypes);
        }
        Ok(effect)
    }
}
