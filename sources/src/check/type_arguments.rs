//! Inferring the type arguments of a call: each annotation is a pattern that its argument's type is matched with.

use std::rc::Rc;

use kafka_core::{Name, grow};

use super::calls::{Arg, Context};
use super::generics::{Argument, Scope};
use super::types::Named;
use super::{Checker, Want};
use crate::generated::{CALL, getter};
use crate::syntax::{self, ExprKind as Source, Function, Generic, TypeKind};
use crate::typed::Type;

/// How firmly a place fixes a type parameter.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    /// A value of this type must have it.
    Value,
    /// A function takes it, or the context wants it.
    Wanted,
    /// It is part of a type, which may be invariant in it.
    Part,
}

/// The type parameters, and the candidates of the highest rank for each.
struct Matches<'a> {
    generics: &'a [Generic],
    found: Vec<(Rank, Vec<Type>)>,
    is_library: bool,
    /// The generic names that are being looked into.
    open: Vec<(Name, Type)>,
    /// The parameters that are the result of a function.
    folded: Vec<usize>,
}

impl<'a> Matches<'a> {
    fn new(generics: &'a [Generic], is_library: bool, open: Vec<(Name, Type)>) -> Self {
        Self {
            generics,
            found: vec![(Rank::Value, Vec::new()); generics.len()],
            is_library,
            open,
            folded: Vec::new(),
        }
    }

    fn index(&self, t: &syntax::Type) -> Option<usize> {
        self.generics.iter().position(|it| *t.kind == TypeKind::Named(it.name.name))
    }
}

/// What a call's type arguments are inferred from.
pub(super) struct Patterns<'a> {
    pub generics: &'a [Generic],
    pub scope: Rc<Scope>,
    /// The annotation for each argument.
    pub params: Vec<Option<&'a syntax::Type>>,
    /// The result type, or else the class that is instantiated.
    pub result: Result<Option<&'a syntax::Type>, &'a syntax::Class>,
}

impl<'a> Checker<'a> {
    /// The type arguments of a call. Each argument whose annotation mentions one is checked on the way: first those that
    /// have types of their own, then literal arrays and objects, and last the function values that lack annotations.
    pub(super) fn infer_arguments(
        &mut self,
        patterns: &Patterns<'a>,
        args: &mut [Arg<'a>],
        context: &Context,
    ) -> Vec<Argument> {
        let Patterns { generics, scope, .. } = patterns;
        let (mut matches, open) = (
            Matches::new(generics, scope.is_library, Vec::new()),
            Rc::new(Scope::default()).with(generics, &[]),
        );
        for (found, explicit) in matches.found.iter_mut().zip(&context.explicit) {
            *found = (Rank::Part, vec![explicit.unwrap_or(Type::Any)]);
        }
        for &t in context.want.ty().filter(|&t| t != Type::Any && context.explicit.is_empty()).iter() {
            match patterns.result {
                Ok(result) => {
                    result.into_iter().for_each(|result| self.gather(&mut matches, result, t, Rank::Wanted))
                }
                Err(class) => {
                    t.alternatives().iter().for_each(|&t| self.gather_class(&mut matches, class, t))
                }
            }
            matches.found.iter_mut().for_each(|found| found.0 = found.0.min(Rank::Wanted));
            matches
                .found
                .iter_mut()
                .filter(|found| found.1.is_empty())
                .for_each(|found| found.0 = Rank::Value);
        }
        let by_context: Vec<usize> = matches.found.iter().map(|found| found.1.len()).collect();
        // What a function value says of its parameters counts before the other arguments do.
        for (arg, pattern) in args.iter().zip(&patterns.params).filter(|_| context.explicit.is_empty()) {
            if let (Some(Source::Function(f)), Some(TypeKind::Function(params, _))) =
                (arg.source().map(|e| &*e.kind), pattern.map(|t| &*t.kind))
            {
                for (pattern, t) in
                    params.iter().zip(&f.params).filter_map(|it| Some((it.0, it.1.ty.as_ref()?)))
                {
                    let t = self.ty(t);
                    (t != Type::Any).then(|| self.gather(&mut matches, pattern, t, Rank::Wanted));
                }
            }
        }
        let results =
            patterns.params.iter().flatten().filter_map(|t| {
                if let TypeKind::Function(_, result) = &*t.kind { Some(result) } else { None }
            });
        matches.folded = results.filter_map(|t| matches.index(t)).collect();
        let turn = |arg: &Arg<'a>| match arg.source().map(|e| &*e.kind) {
            Some(Source::Function(f)) if f.result.is_none() || f.params.iter().any(|x| x.ty.is_none()) => 2,
            Some(Source::Array(_) | Source::Object(..) | Source::Literal(_)) => 1,
            _ => 0,
        };
        let mut order: Vec<usize> = (0..args.len()).collect();
        order.sort_by_key(|&at| turn(&args[at]));
        for at in order {
            let Some(pattern) = patterns.params[at].filter(|t| open.mentions(t, |_| true)) else { continue };
            if let Some(e) = args[at].source() {
                let so_far = scope.with(generics, &self.solve(&matches));
                if let Source::Function(function) = &*e.kind {
                    self.hint(function, pattern, &so_far);
                }
                let is_known =
                    !so_far.mentions(pattern, |it| it.is_none()) && !matches!(*e.kind, Source::Function(_));
                let want = if is_known {
                    Want::Like(self.in_scope(&so_far, |this| this.ty(pattern)))
                } else {
                    Want::Value
                };
                args[at] = Arg::Done(self.value(e, want));
            }
            if let Arg::Done(e) = &args[at]
                && context.explicit.len() < generics.len()
            {
                self.gather(&mut matches, pattern, e.ty, Rank::Value);
                // A fold that starts with a number or a string gives one, whatever else its context would take.
                if let Some(at) = matches.index(pattern).filter(|at| matches.folded.contains(at))
                    && let ((Rank::Wanted, [wanted]), 1) =
                        ((matches.found[at].0, &mut matches.found[at].1[..]), by_context[at])
                    && (Self::is_number(e.ty) || e.ty == Type::STRING)
                {
                    let is_like = |t: &Type| {
                        *t == e.ty || t.class().is_some() || Self::is_number(*t) && Self::is_number(e.ty)
                    };
                    let kept: Vec<Type> = wanted.alternatives().iter().copied().filter(is_like).collect();
                    *wanted = if kept.is_empty() { *wanted } else { Type::union(kept) };
                }
            }
        }
        let mut arguments = self.solve(&matches);
        arguments.iter_mut().zip(&context.explicit).for_each(|(argument, explicit)| *argument = *explicit);
        arguments
    }

    fn solve(&self, matches: &Matches<'a>) -> Vec<Argument> {
        let solve = |(rank, types): &(Rank, Vec<Type>)| match (rank, &types[..]) {
            (Rank::Value, [_, ..]) => {
                Some(self.widen(self.common_type(types))).filter(|&t| t != Type::VOID || matches.is_library)
            }
            _ => types.first().copied(),
        };
        let mut all: Vec<Argument> =
            matches.found.iter().map(|found| solve(found).filter(|&t| t != Type::Any)).collect();
        // The first value of a fold says too little if it is empty, or a whole number among others that are not.
        let number = all
            .iter()
            .flatten()
            .copied()
            .find(|t| t.alternatives().contains(&kafka_core::Base::Float.into()));
        for &at in
            matches.folded.iter().filter(|&&at| matches.is_library && matches.found[at].0 == Rank::Value)
        {
            all[at] = all[at]
                .filter(|&t| t != Type::VOID)
                .map(|t| number.filter(|_| t == Type::INT).map_or(t, |number| Type::union([t, number])));
        }
        all
    }

    /// Tells a `function` value the types of its parameters, and that of its result if nothing is left to infer there.
    fn hint(&mut self, function: &'a Function, pattern: &'a syntax::Type, scope: &Rc<Scope>) {
        let (params, result) = match &*pattern.kind {
            TypeKind::Union(members) => {
                return members.iter().for_each(|member| self.hint(function, member, scope));
            }
            TypeKind::Function(params, result) => (params, result),
            _ => return,
        };
        let is_stated = !(scope.mentions(result, |it| it.is_none())
            || (scope.is_library && *result.kind == TypeKind::Any));
        let (params, result) = self
            .in_scope(scope, |this| (params.iter().map(|t| this.ty(t)).collect::<Vec<_>>(), this.ty(result)));
        let params = params.into_iter().map(|t| self.widen_int(t)).collect();
        self.inference.hints.insert(function, (params, is_stated.then_some(result)));
    }

    fn gather(&mut self, matches: &mut Matches<'a>, pattern: &'a syntax::Type, t: Type, rank: Rank) {
        if let Some(index) = matches.index(pattern) {
            let found = &mut matches.found[index];
            *found = if rank > found.0 {
                (rank, Vec::new())
            } else {
                std::mem::replace(found, (rank, Vec::new()))
            };
            return found.1.extend((rank == found.0).then_some(t));
        }
        let (shape, part) = (t.class().map(|class| self.shape(class)), Rank::Part);
        grow(|| match (&*pattern.kind, t, shape) {
            (TypeKind::Function(_, result), Type::Any, _) => self.gather(matches, result, t, Rank::Value),
            (_, Type::Any, _) => syntax::Part::Type(pattern).parts(&mut |inner| {
                if let syntax::Part::Type(inner) = inner {
                    self.gather(matches, inner, t, part);
                }
            }),
            (TypeKind::Union(members), ..) => {
                let (bare, others): (Vec<_>, Vec<_>) =
                    members.iter().partition(|member| matches.index(member).is_some());
                others.iter().for_each(|member| self.gather(matches, member, t, rank));
                let probes: Vec<_> =
                    others.iter().flat_map(|member| self.probes(member, matches.is_library)).collect();
                let rest = self.split(t, &probes, None).1;
                bare.iter()
                    .filter(|_| !rest.is_empty())
                    .for_each(|x| self.gather(matches, x, Type::union(rest.clone()), rank));
            }
            (TypeKind::Applied(name, patterns), ..)
                if !matches.open.contains(&(*name, t)) && matches.open.len() < 16 =>
            {
                let open = [&matches.open[..], &[(*name, t)]].concat();
                let inner = match self.lookup(*name, matches.is_library) {
                    Some((Named::Class(class), is_library)) => {
                        let mut inner = Matches::new(&class.generics, is_library, open);
                        t.alternatives().iter().for_each(|&t| self.gather_class(&mut inner, class, t));
                        inner
                    }
                    Some((Named::Alias(alias), is_library)) => {
                        let mut inner = Matches::new(&alias.generics, is_library, open);
                        self.gather(&mut inner, &alias.ty, t, rank);
                        inner
                    }
                    None => return,
                };
                for (pattern, (rank, types)) in patterns.iter().zip(inner.found) {
                    types.into_iter().for_each(|t| self.gather(matches, pattern, t, rank));
                }
            }
            (_, Type::Union(union), _) => {
                union.members().iter().for_each(|&t| self.gather(matches, pattern, t, rank))
            }
            (TypeKind::Array(element), _, Some(shape)) => {
                shape.elements.into_iter().for_each(|t| self.gather(matches, element, t, part))
            }
            (TypeKind::Row(items), _, Some(shape)) => {
                let types = shape
                    .items
                    .clone()
                    .unwrap_or_else(|| vec![shape.elements.unwrap_or(Type::Any); items.len()]);
                items.iter().zip(types).for_each(|(item, t)| self.gather(matches, item, t, part));
            }
            (TypeKind::Function(params, result), _, Some(shape)) => {
                for call in shape.methods.iter().filter(|member| member.name == CALL).take(1) {
                    let typed = params.iter().zip(call.signature.params()).filter(|it| *it.1 != Type::Any);
                    typed.for_each(|(param, &t)| self.gather(matches, param, t, Rank::Wanted));
                    self.gather(matches, result, call.signature.result(), rank.min(Rank::Wanted));
                }
            }
            (TypeKind::Object(fields, methods), _, Some(_)) => {
                self.gather_members(matches, fields, methods, t)
            }
            _ => {}
        });
    }

    /// Matches the generic `class` with an instance of it, or else by its members.
    fn gather_class(&mut self, matches: &mut Matches<'a>, class: &'a syntax::Class, t: Type) {
        let mut shapes =
            t.class().into_iter().flat_map(|own| self.ancestors(own)).map(|name| self.shape(name));
        match shapes.find(|shape| shape.source.is_some_and(|source| std::ptr::eq(source, class))) {
            Some(shape) => {
                // Nothing can be written to the library's lists and tuples.
                let rank = if matches!(shape.sort(), "pair" | "tuple") { Rank::Value } else { Rank::Part };
                let found = shape.scope.types.iter().map(|it| (rank, vec![it.1.unwrap_or(Type::Any)]));
                matches.found = found.collect();
            }
            None => self.gather_members(matches, &class.fields, &class.methods, t),
        }
    }

    fn gather_members(
        &mut self,
        matches: &mut Matches<'a>,
        fields: &'a [syntax::Field],
        methods: &'a [Function],
        t: Type,
    ) {
        let Some(shape) = t.class().map(|class| self.shape(class)) else { return };
        let mut pairs = Vec::new();
        for field in fields {
            pairs.push((
                &field.ty,
                shape.method(getter(field.name.name), 0).map(|own| own.signature.result()),
                Rank::Part,
            ));
        }
        for (method, own) in
            methods.iter().filter_map(|it| Some((it, shape.method(it.name.name, it.params.len())?)))
        {
            pairs.extend(
                method
                    .params
                    .iter()
                    .zip(own.signature.params())
                    .map(|(x, &t)| (&x.ty, Some(t), Rank::Wanted)),
            );
            pairs.push((&method.result, Some(own.signature.result()), Rank::Value));
        }
        for (pattern, t, rank) in pairs {
            pattern.iter().zip(t).for_each(|(pattern, t)| self.gather(matches, pattern, t, rank));
        }
    }
}
