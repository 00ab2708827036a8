//! tsc's assignability: subtyping, with each of its premises weakened by one departure.

use kafka_core::text::{among, count};
use kafka_core::{Base, Name, Words};
use kafka_sources::generated::{CALL, accessed, getter};
use kafka_sources::typed::{Class, Kind, Method, Program, Signature, Type};
use kafka_sources::{Convertibility, Inconvertible, Relations};

use super::{ANY_AT_DEPTH, ARITY, BIVARIANCE, COVARIANCE, FUNCTION_FIELDS, PRIMITIVES, Tsc, VOID_RESULTS};
use crate::nominal::declares;
use crate::search::{Related, Search};

/// The methods that every value but `null` and `undefined` has.
const INHERITED: &str = "toString toLocaleString valueOf hasOwnProperty isPrototypeOf propertyIsEnumerable";

impl Convertibility for Tsc {
    fn converts(&self, relations: &mut Relations<'_>, s: Type, t: Type) -> Result<(), Inconvertible> {
        if s == Type::Any || t == Type::Any {
            return Ok(());
        }
        Search::ask(relations.program(), s, t, |search| self.types(search, s, t))
    }

    fn inherits(
        &self,
        relations: &mut Relations<'_>,
        child: Type,
        parent: Type,
    ) -> Result<(), Inconvertible> {
        self.converts(relations, child, parent).or_else(|why| {
            if self.0.has(ANY_AT_DEPTH) { Err(why) } else { relations.consistent(child, parent) }
        })
    }
}

/// The signature of the functions of type `t`.
fn callable(program: &Program, t: Type) -> Option<&Signature> {
    let class = t.class().filter(|&class| program.kind(class) == Kind::Function)?;
    Some(&program.classes.get(class)?.methods.first()?.signature)
}

impl Tsc {
    fn types(&self, search: &mut Search<'_>, s: Type, t: Type) -> Related {
        let program = search.program;
        let class = |t: Type| program.classes.get(t.class()?);
        if let Some(answer) = search.unions(s, t, &|search, s, t| self.types(search, s, t)) {
            return answer;
        }
        let holds = match (s, t) {
            _ if let (Some(c), Some(d)) = (class(s), class(t)) => {
                return search.classes(c.name, d.name, |search| {
                    if s == t { Ok(()) } else { self.classes(search, c, d) }
                });
            }
            (Type::Any, _) | (_, Type::Any) => s == t || self.0.has(ANY_AT_DEPTH),
            (Type::Base(base), _) if let Some(d) = class(t) => {
                let is_length = |m: &Method| base == Base::String && accessed(m.name) == Some("length");
                let has = |m: &Method| among(m.name.as_str(), INHERITED) || is_length(m);
                base != Base::Void && self.0.has(PRIMITIVES) && d.methods.iter().all(has)
            }
            _ => s == t || t == Type::Top,
        };
        if holds { Ok(()) } else { Err(search.unrelated(s, t)) }
    }

    fn classes(&self, search: &mut Search<'_>, c: &Class, d: &Class) -> Related {
        let is_write = |m: &&Method| {
            (accessed(m.name).is_some() && m.arity() == 1)
                || (d.elements.is_some() && m.arity() > 0 && m.name != "get")
        };
        if d.elements.is_some() && c.elements.is_none() {
            return Err(search.unrelated(Type::Class(c.name), Type::Class(d.name)));
        }
        d.methods
            .iter()
            .filter(|m| !(self.0.has(COVARIANCE) && is_write(m)))
            .try_for_each(|wanted| self.member(search, c, d, wanted))
    }

    /// Whether `c` has the member that is `wanted` by `d`.
    fn member(&self, search: &mut Search<'_>, c: &Class, d: &Class, wanted: &Method) -> Related {
        let (program, words) = (search.program, search.program.dialect);
        let field = accessed(wanted.name).map(Name::from);
        let twin = field.unwrap_or(getter(wanted.name));
        let named = |name: Name| c.methods.iter().filter(move |own| own.name == name);
        let twins = named(twin).filter(|_| self.0.has(FUNCTION_FIELDS) && wanted.name != CALL);
        let mut answer = if among(wanted.name.as_str(), INHERITED) {
            Ok(())
        } else {
            Err(words.lacks(c.name.as_str(), wanted.name))
        };
        for own in named(wanted.name).chain(twins) {
            let (ours, theirs) =
                (program.restriction(c.name, own.name), program.restriction(d.name, wanted.name));
            let is_method = field.is_none() && program.kind(d.name) != Kind::Function && d.elements.is_none();
            let (t, u) = (&own.signature, &wanted.signature);
            let signatures = match (own.name == wanted.name, field) {
                (true, _) => Some((t, u)),
                (_, Some(_)) => callable(program, u.result()).map(|u| (t, u)),
                (_, None) => callable(program, t.result()).map(|t| (t, u)),
            };
            let is_open = match (ours, theirs) {
                _ if ours == theirs => true,
                (_, Some(theirs)) if !theirs.private => {
                    ours.is_none_or(|it| !it.private) && declares(&program.classes, c.name, theirs.owner)
                }
                _ => false,
            };
            answer = match signatures {
                _ if !is_open => Err(format!(
                    "{} is not public in both, nor declared in the same place",
                    words.member(wanted.name)
                )),
                Some((t, u))
                    if own.name == wanted.name && !is_method && program.kind(d.name) != Kind::Function =>
                {
                    let mut params = u.params().iter().zip(t.params());
                    self.types(search, t.result(), u.result())
                        .and_then(|()| params.try_for_each(|(&u1, &t1)| self.types(search, u1, t1)))
                }
                Some((t, u)) => self.signatures(search, t, u, is_method),
                None if [t, u].iter().any(|it| it.params().is_empty() && it.result() == Type::Any) => Ok(()),
                None => {
                    Err(format!("only one of the two has a function as its {}", words.member(wanted.name)))
                }
            };
            if answer.is_ok() {
                break;
            }
        }
        answer
    }

    /// Whether a function of signature `t` may stand for one of signature `u`.
    fn signatures(&self, search: &mut Search<'_>, t: &Signature, u: &Signature, is_method: bool) -> Related {
        let (takes, given) = (t.params().len(), u.params().len());
        if takes > given || (takes < given && !self.0.has(ARITY)) {
            return Err(format!("a function that takes {} would be given {given}", count(takes, "argument")));
        }
        for (&t1, &u1) in t.params().iter().zip(u.params()) {
            let is_callback = callable(search.program, t1).and(callable(search.program, u1)).is_some();
            self.types(search, u1, t1).or_else(|why| {
                let is_bivariant = is_method && !is_callback && self.0.has(BIVARIANCE);
                if is_bivariant { self.types(search, t1, u1) } else { Err(why) }
            })?;
        }
        if u.result() == Base::Void.into() && self.0.has(VOID_RESULTS) {
            Ok(())
        } else {
            self.types(search, t.result(), u.result())
        }
    }
}
