//! Instances of generic signatures.

use kafka_core::text::count;
use kafka_smt::Symbol;

use super::calls::Arg;
use super::problem::Cause;
use super::state::{Checker, Flow, Value};
use super::subtyping::Need;
use super::types::{Base, Kind, Mutability, Signature, Substitution, Type};
use crate::syntax::refusal::Result;

/// The basic types that have been found for the parameters of a signature.
struct Candidates<'s> {
    generics: &'s [(Symbol, Type)],
    found: Substitution,
    /// Those that are no longer joined with more.
    settled: usize,
}

impl Candidates<'_> {
    fn is_open(&self, a: Symbol) -> bool {
        self.generics.iter().any(|it| it.0 == a)
    }

    /// What has been found, with `never` for the other types and its bound for a mutability.
    fn completed(&self) -> Substitution {
        let default = |bound: &Type| {
            if matches!(bound.sole(), Some(Base::Mutability(_))) { bound.clone() } else { Type::default() }
        };
        let types = self
            .generics
            .iter()
            .map(|(a, bound)| (*a, self.found.get(*a).cloned().unwrap_or_else(|| default(bound))));
        Substitution { terms: Vec::new(), types: types.collect() }
    }
}

/// Matching goes no deeper into types than this, since they may be recursive.
const DEEPEST: usize = 6;

impl<'p> Checker<'p> {
    /// `signature` without generics, for a call with these `values`.
    pub fn instance_for(
        &mut self,
        signature: &Signature,
        values: &[Value],
        context: Option<&Type>,
        need: &Need,
    ) -> Flow<Signature> {
        let args: Vec<Arg<'p>> =
            values.iter().map(|value| Arg { value: value.clone(), source: None, literal: None }).collect();
        self.instance(signature, &[], &args, context, need)
    }

    /// The same, with the type arguments that are `written`, if any are.
    pub fn instance(
        &mut self,
        signature: &Signature,
        written: &[Type],
        args: &[Arg<'p>],
        context: Option<&Type>,
        need: &Need,
    ) -> Flow<Signature> {
        let generics = &signature.generics[..];
        if !written.is_empty() && written.len() != generics.len() {
            return self.dead(need.span, |_| {
                format!(
                    "this call takes {}, and has {}",
                    count(generics.len(), "type argument"),
                    written.len()
                )
            });
        } else if generics.is_empty() {
            return Ok(signature.clone());
        }
        let mut instance = match written {
            [] => self.inferred(signature, args, context)?,
            _ => Substitution {
                terms: Vec::new(),
                types: generics.iter().map(|it| it.0).zip(written.iter().cloned()).collect(),
            },
        };
        let site = self.site(need.span, args.iter().map(|arg| &arg.value));
        for (_, ty) in instance.types.iter_mut().filter(|it| !it.1.is_refined()) {
            *ty = self.template(ty, &site);
        }
        for ((a, bound), (_, ty)) in generics.iter().zip(&instance.types) {
            let need = Need::at(need.span, "its bound")
                .about(format!("the type argument `{}`", a.name), Cause::Conversion);
            let is_mutability = |ty: &Type| matches!(ty.sole(), Some(Base::Mutability(_)));
            if is_mutability(ty) != is_mutability(bound) || ty.is_unique() {
                return self.dead(need.span, |_| {
                    format!("`{}` cannot stand for `{}`", super::show::basic(ty), a.name)
                });
            }
            self.subtype(ty, &instance.ty(bound), &need)?;
        }
        Ok(instance.signature(&Signature { generics: Vec::new(), ..signature.clone() }))
    }

    /// Values come first, then functions, and then the `context`.
    fn inferred(
        &mut self,
        signature: &Signature,
        args: &[Arg<'p>],
        context: Option<&Type>,
    ) -> Result<Substitution> {
        let mut all =
            Candidates { generics: &signature.generics, found: Substitution::default(), settled: 0 };
        let pairs = signature.params.iter().map(|it| &it.1).zip(args);
        let (functions, values): (Vec<_>, Vec<_>) = pairs.partition(|it| {
            it.1.literal.is_some() || matches!(it.1.value.ty.sole(), Some(Base::Function(_)))
        });
        for (param, arg) in values.into_iter().chain(functions) {
            let ty = match (arg.literal, param.of_kind(Kind::Tag("function")).map(|it| &it.base)) {
                (Some(literal), Some(Base::Function(wanted))) => {
                    self.literal_type(literal, Some((&wanted[0], &all.completed(), &all.found)))?
                }
                (Some(literal), _) => self.literal_type(literal, None)?,
                (None, _) => arg.value.ty.clone(),
            };
            self.matching(param, &ty, &mut all, 0)?;
        }
        all.settled = all.found.types.len();
        context.map(|context| self.matching(&signature.result, context, &mut all, 0)).transpose()?;
        Ok(all.completed())
    }

    fn propose(&mut self, a: Symbol, ty: &Type, all: &mut Candidates<'_>) -> Result<()> {
        let ty = ty.erased().settled(Mutability::Immutable);
        match all.found.types.iter().position(|it| it.0 == a) {
            _ if ty.0.is_empty() => {}
            Some(at) if at < all.settled => {}
            Some(at) => all.found.types[at].1 = self.join_types(&all.found.types[at].1, &ty)?,
            None => all.found.types.push((a, ty)),
        }
        Ok(())
    }

    /// Finds candidates by which `actual` would fit `pattern`. A variable in a union takes the members that the others leave.
    fn matching(
        &mut self,
        pattern: &Type,
        actual: &Type,
        all: &mut Candidates<'_>,
        depth: usize,
    ) -> Result<()> {
        self.spend()?;
        let variable = pattern
            .bases()
            .find_map(|base| matches!(base, Base::Variable(a) if all.is_open(*a)).then(|| base.kind()));
        for base in actual.bases().filter(|_| depth < DEEPEST) {
            match (pattern.of_kind(base.kind()).filter(|it| Some(it.base.kind()) != variable), variable) {
                (Some(member), _) => self.matching_parts(&member.base, base, all, depth + 1)?,
                (None, Some(Kind::Variable(a))) => self.propose(a, &base.clone().into(), all)?,
                (None, _)
                    if let Base::Variable(a) = base
                        && let Some(bound) = self.bounds.get(a).cloned() =>
                {
                    self.matching(pattern, &bound, all, depth + 1)?
                }
                (None, _) => {}
            }
        }
        Ok(())
    }

    fn matching_parts(
        &mut self,
        pattern: &Base,
        actual: &Base,
        all: &mut Candidates<'_>,
        depth: usize,
    ) -> Result<()> {
        if let (Some(Mutability::Variable(a)), Some(m)) = (pattern.mutability(), actual.mutability())
            && all.is_open(a)
        {
            self.propose(a, &Base::Mutability(m).into(), all)?;
        }
        let pairs: Vec<(Type, Type)> = match (pattern, actual) {
            (Base::Array(_, a), Base::Array(_, b)) => vec![(a.clone(), b.clone())],
            (Base::Function(wanted), Base::Function(own)) => {
                let (wanted, settled) = (&wanted[0], all.settled);
                let given = |it: &(Symbol, Type)| Value::new(it.0.into(), all.completed().ty(&it.1));
                let (given, need): (Vec<Value>, _) =
                    (wanted.params.iter().map(given).collect(), Need::at(kafka_core::Span::NONE, ""));
                let mut best = None;
                for signature in own.iter().rev().filter(|it| it.params.len() == given.len()) {
                    let takes = |it: &mut Self| {
                        let signature = it.instance_for(signature, &given, None, &need)?;
                        given
                            .iter()
                            .zip(&signature.params)
                            .try_for_each(|(arg, param)| it.subtype(&arg.ty, &param.1, &need))?;
                        Ok(signature)
                    };
                    best = match self.dry(takes)? {
                        (found, 0) => found,
                        (found, _) => best.or(found),
                    };
                }
                let Some(own) = best else { return Ok(()) };
                all.settled = all.found.types.len();
                wanted
                    .params
                    .iter()
                    .zip(&own.params)
                    .try_for_each(|(a, b)| self.matching(&a.1, &b.1, all, depth))?;
                all.settled = settled;
                vec![(wanted.result.clone(), own.result)]
            }
            (Base::Named(name, _, args), Base::Named(..))
                if let Some(Base::Named(_, _, own)) = self.upcast(actual, *name) =>
            {
                args.iter().cloned().zip(own.iter().cloned()).collect()
            }
            (Base::Named(..), Base::Named(name, _, own))
                if let Some(Base::Named(_, _, args)) = self.upcast(pattern, *name) =>
            {
                args.iter().cloned().zip(own.iter().cloned()).collect()
            }
            _ => {
                let own = self.fields(actual);
                let pair = |it: super::types::Field| {
                    Some((it.ty, own.iter().find(|own| own.name == it.name)?.ty.clone()))
                };
                self.fields(pattern).into_iter().filter_map(pair).collect()
            }
        };
        pairs.iter().try_for_each(|(a, b)| self.matching(a, b, all, depth))
    }
}
