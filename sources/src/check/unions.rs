//! Values that may have one of several types: where a union is inferred, and calls on one.

use kafka_core::{Base, Diagnostic, Span};

use super::Checker;
use super::calls::{Arg, Context};
use super::verdict::Why;
use crate::syntax::Ident;
use crate::typed::{Expr, ExprKind, Signature, Type};

/// No more types than this are compared with each other.
const MOST: usize = 200;

impl<'a> Checker<'a> {
    /// The type of a value that has one of `types`. In a wide program that is the one that the others extend, or else
    /// their union. In others it is ★ unless they are the same, or under inference [`Type::Top`] if one is a base type.
    pub(super) fn join(&self, types: &[Type]) -> Type {
        if self.scope.is_library || (self.names.is_wide && !self.is_untyped_code()) {
            return self.common_type(types);
        }
        let is_above = |upper: &Type| {
            let extends =
                |t: &Type| t.class().is_some_and(|c| self.line(c).any(|it| Type::Class(it.name) == *upper));
            types.iter().all(|t| t == upper || (self.discipline.infers_variables && extends(t)))
        };
        let is_mixed =
            types.iter().any(|t| matches!(t, Type::Base(_) | Type::Top)) && !types.contains(&Type::Any);
        let top = (is_mixed && self.discipline.infers_variables).then_some(Type::Top);
        let numbers = types.iter().all(|t| Self::is_number(*t)).then(|| Type::union(types.iter().copied()));
        types.iter().take(MOST).copied().find(is_above).or(numbers).or(top).unwrap_or(Type::Any)
    }

    pub(super) fn common_type(&self, types: &[Type]) -> Type {
        let all = Type::union(types.iter().copied());
        let is_below = |t: &Type| {
            let above = all
                .alternatives()
                .iter()
                .take(MOST)
                .filter(|other| *other != t)
                .filter_map(|other| other.class());
            t.class().is_some_and(|class| above.into_iter().any(|other| self.descends(class, other)))
        };
        Type::union(all.alternatives().iter().copied().filter(|t| !is_below(t)))
    }

    /// The element type of an array that holds `types`, if they tell one. Only a real checker infers a mixed array.
    pub(super) fn element_type(&self, types: &[Type]) -> Option<Type> {
        let t = self.widen((!types.is_empty()).then(|| self.join(types))?);
        let is_mixed = types.iter().any(|&it| self.widen(it) != t) && !Self::is_number(t);
        let is_kept = !is_mixed
            || !self.names.is_wide
            || (self.discipline.infers_variables && !self.habits.is_python)
            || t.class().is_some();
        Some(t).filter(|&t| t != Type::VOID && is_kept)
    }

    /// The type of `false` alone.
    pub(super) fn falsity(&mut self) -> Type {
        let no = Type::exactly(&kafka_core::Literal::Bool(false));
        self.types.literals.insert(no, kafka_core::Literal::Bool(false));
        no
    }

    pub(super) fn is_number(t: Type) -> bool {
        t.concrete().alternatives().iter().all(|t| matches!(t, Type::Base(Base::Int | Base::Float)))
    }

    /// The type of a place whose first value has type `t`: it takes any number, where the language has no type for less.
    pub(super) fn widen(&self, t: Type) -> Type {
        let has_float =
            t.alternatives().contains(&Base::Float.into()) && (self.habits.is_python || self.has_doubles);
        if has_float { Type::union([t, Type::INT]) } else { self.widen_int(t) }
    }

    pub(super) fn widen_int(&self, t: Type) -> Type {
        if self.has_doubles && t.alternatives().contains(&Type::INT) {
            Type::union([t, Type::number()])
        } else {
            t
        }
    }

    /// `e.m(e')`, where each member of e's type must have m. The call is dynamic unless they all take the same types.
    pub(super) fn union_call(&mut self, receiver: Expr, m: Ident, args: Vec<Arg<'a>>, span: Span) -> Expr {
        let signature = |t: &Type| Some(self.shape(t.class()?).method(m.name, args.len())?.signature.clone());
        let signatures: Vec<Option<Signature>> = receiver.ty.alternatives().iter().map(signature).collect();
        let definitions = self.member_definitions(m.name);
        for (&t, _) in receiver.ty.alternatives().iter().zip(&signatures).filter(|it| it.1.is_none()) {
            let all: Vec<Arg<'a>> =
                [Arg::Done(Expr::void(span))].into_iter().chain(args.iter().cloned()).collect();
            if !(t.concrete() == Type::STRING && m.name == ".length")
                && self.overload(&definitions, &[t], &all).is_none()
            {
                let error = Diagnostic::new(m.span, self.lacks(t, m.name)).label(
                    receiver.span,
                    format!("this is {}", kafka_core::a(receiver.ty, self.source.dialect)),
                );
                self.error(error.help("test which it is first"));
                break;
            }
        }
        if let Some(all) = signatures.into_iter().collect::<Option<Vec<_>>>()
            && let result = Type::union(all.iter().map(Signature::result))
            && all.iter().all(|it| {
                it.params() == all[0].params()
                    && (it.result().erased() == result.erased() || result.erased() != kafka_core::Type::Any)
            })
        {
            let args = args
                .into_iter()
                .zip(all[0].params())
                .map(|(arg, &t)| self.argument(arg, t, Why::Argument(m.name, Span::NONE)))
                .collect();
            return Expr::new(
                ExprKind::Call(
                    receiver,
                    m.name,
                    Signature::new(all[0].params().iter().copied(), result),
                    args,
                ),
                result,
                span,
            );
        }
        self.dispatch(receiver.seen_as(Type::Any), m, args, &Context::default(), span)
    }
}
