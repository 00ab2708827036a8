//! Templates: basic types with an unknown for each refinement.

use kafka_core::{Span, grow};
use kafka_smt::{Op, Symbol, Term};

use super::logic::{self, UNKNOWN, V};
use super::problem::{ANY, OBJECT, SIZED, Sort, Unknown, sort};
use super::state::{Checker, Key, Value};
use super::types::{Base, Member, Signature, Type};
use crate::syntax::tree::Role;

/// An unknown may mention this many variables of the program, the latest ones.
const MOST_VARIABLES: usize = 32;

/// The terms that an unknown may mention, and the code that it is for.
#[derive(Clone)]
pub(super) struct Site {
    terms: Vec<(Term, Sort)>,
    span: Span,
}

impl Checker<'_> {
    /// The site at `span`, with the visible variables and the values `at_hand`.
    pub fn site<'v>(&self, span: Span, at_hand: impl IntoIterator<Item = &'v Value>) -> Site {
        let mut site = Site { terms: Vec::new(), span };
        let is_named = |key: &Key| matches!(key, Key::Variable(var) if self.program.binding(*var).role != Role::Temporary);
        let slots = self
            .env
            .slots
            .iter()
            .rev()
            .filter(|(key, slot)| is_named(key) && !slot.is_shared && is_data(&slot.value.ty));
        slots.take(MOST_VARIABLES).for_each(|it| self.offer(&mut site, &it.1.value));
        at_hand.into_iter().for_each(|value| self.offer(&mut site, value));
        site
    }

    /// Adds `value` and its immutable fields to `site`.
    pub fn offer(&self, site: &mut Site, value: &Value) {
        if self.is_dry {
            return;
        }
        let fields = value.ty.sole().map(|base| self.stable_fields(base)).unwrap_or_default();
        let fields =
            fields.into_iter().map(|field| Value::new(logic::offset(&value.term, field.name), field.ty));
        for Value { term, ty, .. } in [value.clone()].into_iter().chain(fields) {
            if is_data(&ty) && site.terms.iter().all(|it| it.0 != term) {
                site.terms.push((term, ty.bases().fold(0, |all, base| all | self.sort(base))));
            }
        }
    }

    fn sort(&self, base: &Base) -> Sort {
        match base {
            Base::Array(m, _) if self.has_length(*m) => OBJECT | SIZED,
            Base::Variable(a) if let Some(bound) = self.bounds.get(a) => {
                bound.bases().fold(0, |all, base| all | self.sort(base))
            }
            Base::Variable(_) => ANY,
            _ => sort(base.kind().name()),
        }
    }

    /// A new unknown for the values of `base`. It cannot mention `itself`.
    pub fn unknown(&mut self, base: &Base, site: &Site, itself: Option<&Term>) -> Term {
        if self.is_dry || matches!(base, Base::Mutability(_) | Base::Function(_)) {
            return Term::truth(true);
        }
        let scope = site.terms.iter().filter(|it| Some(&it.0) != itself).cloned();
        let (terms, sorts): (Vec<_>, _) = [(V.into(), self.sort(base))].into_iter().chain(scope).unzip();
        self.problem.unknowns.push(Unknown { sorts, span: site.span });
        Term::new(Op::Pred(Symbol::new(UNKNOWN, self.problem.unknowns.len() as u32 - 1)), terms)
    }

    pub fn template(&mut self, ty: &Type, site: &Site) -> Type {
        let member = |base: &Base| Member {
            base: self.inner_template(base, site),
            refinement: self.unknown(base, site, None),
        };
        ty.bases().map(member).collect()
    }

    /// The same without unknowns on its own members, for a value that keeps its facts.
    pub fn shallow_template(&mut self, ty: &Type, site: &Site) -> Type {
        ty.bases().map(|base| self.inner_template(base, site)).collect()
    }

    /// `base` with templates for the types inside it.
    pub fn inner_template(&mut self, base: &Base, site: &Site) -> Base {
        grow(|| match base {
            _ if self.spend().is_err() => base.clone(),
            Base::Function(all) => {
                Base::Function(all.iter().map(|it| self.signature_template(it, site)).collect())
            }
            _ => base.map(&mut |ty| self.template(ty, site)),
        })
    }

    /// Each parameter may mention the others, and the result may mention all.
    pub fn signature_template(&mut self, signature: &Signature, site: &Site) -> Signature {
        let renamed: Vec<_> =
            signature.params.iter().map(|(x, ty)| (self.symbol(x.name), ty.clone())).collect();
        let mut param = |(x, ty): &(Symbol, Type)| {
            let site = self.beside(site, renamed.iter().filter(|it| it.0 != *x));
            (*x, self.template(ty, &site))
        };
        let params = renamed.iter().map(&mut param).collect();
        let result = self.template(&signature.result, &self.beside(site, &renamed));
        Signature { generics: signature.generics.clone(), params, result }
    }

    /// `site` with some parameters.
    pub fn beside<'a>(&self, site: &Site, params: impl IntoIterator<Item = &'a (Symbol, Type)>) -> Site {
        let mut site = site.clone();
        params.into_iter().for_each(|(x, ty)| self.offer(&mut site, &Value::new((*x).into(), ty.clone())));
        site
    }
}

/// Whether a qualifier can say something of its values.
fn is_data(ty: &Type) -> bool {
    ty.bases().any(|base| {
        !matches!(base, Base::Function(_) | Base::Primitive("null" | "undefined") | Base::Mutability(_))
    })
}
