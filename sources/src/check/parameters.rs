//! Default and keyword arguments. A function has a method for each way in which it can be called, so that a dynamic call
//! finds it and a wrapper guards it like any other.

use std::rc::Rc;

use kafka_core::Name;

use super::Checker;
use super::members::{Body, Member};
use crate::front::linking::unlinked;
use crate::generated::with_keywords;
use crate::syntax::{Function, Param};
use crate::typed::Signature;

/// The parameter of each argument, unless that is every one in its order. The others have their defaults.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Given(Option<Rc<[usize]>>);

impl Given {
    /// For a call with `arity` arguments, whose last have these `keywords`, if the `params` allow that.
    pub fn arrange(params: &[Param], arity: usize, keywords: &[Name]) -> Option<Self> {
        let named = keywords
            .iter()
            .map(|&keyword| params.iter().position(|param| unlinked(param.name.name) == unlinked(keyword)));
        let order: Vec<usize> = (0..arity - keywords.len()).map(Some).chain(named).collect::<Option<_>>()?;
        let count = |at| order.iter().filter(|&&it| it == at).count();
        let fits = params
            .iter()
            .enumerate()
            .all(|(at, param)| count(at) == 1 || (count(at) == 0 && param.default.is_some()));
        (fits && arity <= params.len())
            .then(|| Self((!order.iter().copied().eq(0..params.len())).then(|| order.into())))
    }

    pub fn is_all(&self) -> bool {
        self.0.is_none()
    }

    /// Those of `all` that are given, in the order of the arguments.
    pub fn pick<'t, T>(&self, all: &'t [T]) -> Vec<&'t T> {
        self.0.as_ref().map_or_else(
            || all.iter().collect(),
            |order| order.iter().filter_map(|&at| all.get(at)).collect(),
        )
    }

    pub fn lacks(&self, at: usize) -> bool {
        self.0.as_ref().is_some_and(|order| !order.contains(&at))
    }

    pub fn of(&self, whole: &Signature) -> Signature {
        Signature::new(self.pick(whole.params()).into_iter().copied(), whole.result())
    }
}

impl<'a> Checker<'a> {
    /// The methods called `name` that `owner` has for a `function` of this `whole` signature.
    pub(super) fn variants(
        &self,
        name: Name,
        function: &'a Function,
        whole: &Signature,
        owner: Name,
    ) -> Vec<Member<'a>> {
        let member = |name, given: Given| Member {
            scope: self.scope.clone(),
            is_generic: !function.generics.is_empty(),
            given: given.clone(),
            ..Member::new(name, given.of(whole), Body::Source(function, owner))
        };
        let optional = function.params.iter().rev().take_while(|param| param.default.is_some()).count();
        let shorter =
            (function.params.len() - optional..function.params.len()).rev().map(|arity| (arity, &[][..]));
        let named = self.names.keywords.iter().filter(|it| it.0 == name).map(|it| (it.1, &it.2[..]));
        let others = shorter.chain(named).filter_map(|(arity, keywords)| {
            Some(member(with_keywords(name, keywords), Given::arrange(&function.params, arity, keywords)?))
        });
        [member(name, Given::default())].into_iter().chain(others).collect()
    }
}

impl std::fmt::Display for Given {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.as_ref().map_or(Ok(()), |order| write!(f, " given {order:?}"))
    }
}
