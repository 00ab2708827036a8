//! Calls, and the forms that are lowered to calls: fields from outside, indexing and application.

use kafka_core::Name;
use kafka_sources::syntax::{Expr, ExprKind};
use kafka_sources::typed::{Method, Type};

use super::Builder;
use super::build::{ident, int, node, var};
use super::expr::Typed;
use crate::generate::names::{PUBLIC, rank};

impl<'a> Builder<'a> {
    /// Something worth doing for its own sake: usually a call, and often another on its result.
    pub(super) fn action(&mut self, depth: i32) -> Typed {
        let first = match self.dice.below(10) {
            0..2 => None,
            2..5 => self.dynamic_call(Type::Any, depth),
            _ => self.call(Type::Any, depth),
        };
        let (e, t) = first.unwrap_or_else(|| self.of(Type::Any, depth));
        match self.method_of(t).filter(|_| self.dice.chance(30)) {
            Some(method) => (self.invoke(e, method, false, depth - 1), method.signature.result()),
            None => (e, t),
        }
    }

    /// Recursion is rare: it seldom ends, and one endless run costs as much to check as a hundred others.
    fn may_call(&mut self, name: Name) -> bool {
        rank(name).is_none_or(|rank| rank > self.scope.rank) || self.dice.below(250) == 0
    }

    fn method_of(&mut self, t: Type) -> Option<&'a Method> {
        let methods = self.methods(t);
        self.dice.choose(methods).filter(|method| self.may_call(method.name))
    }

    /// A variable or a field, which may well hold a wrapper or an alias.
    fn receiver(&mut self, wanted: impl Fn(Type) -> bool) -> Option<Typed> {
        let variables = self.scope.variables.iter().map(|x| (false, x.name, x.ty));
        let places = variables.chain(self.scope.fields.iter().map(|&(f, t)| (true, f, t)));
        let (is_field, name, t) = self.dice.choose(places.filter(|place| wanted(place.2)))?;
        self.dice.chance(65).then(|| (if is_field { super::build::own(name) } else { var(name) }, t))
    }

    /// A call whose receiver has a type, and whose result suits `t`.
    pub(super) fn call(&mut self, t: Type, depth: i32) -> Option<Typed> {
        if let Some((f, at)) = self.dice.choose(&self.functions).cloned()
            && self.dice.chance(40)
            && self.may_call(f)
            && self.suits(at.result(), t)
        {
            return Some((node(ExprKind::Apply(var(f), self.arguments(at.params(), depth))), at.result()));
        }
        let inherited = self.scope.parent.map_or(&[][..], |parent| self.methods(Type::Class(parent)));
        if let Some(m) = self.dice.choose(inherited.iter().filter(|m| rank(m.name) >= Some(self.scope.rank)))
            && self.suits(m.signature.result(), t)
        {
            let args = self.arguments(m.signature.params(), depth);
            return Some((node(ExprKind::Super(Some(ident(m.name)), args)), m.signature.result()));
        }
        (0..4).find_map(|_| {
            let at_hand = self.receiver(|s| s.class().is_some());
            let s = at_hand.as_ref().map_or_else(|| self.dice.pick(&self.types), |receiver| receiver.1);
            let method = self.method_of(s).filter(|method| self.suits(method.signature.result(), t))?;
            let receiver = at_hand.map_or_else(|| self.exactly(s, depth - 1), |receiver| receiver.0);
            Some((self.invoke(receiver, method, false, depth), method.signature.result()))
        })
    }

    /// A call on ★, of a method that the receiver is likely to have.
    pub(super) fn dynamic_call(&mut self, _: Type, depth: i32) -> Option<Typed> {
        let s = self.type_where(|builder, s| !builder.methods(s).is_empty())?;
        let method = self.method_of(s)?;
        let receiver =
            self.receiver(|s| s == Type::Any).unwrap_or_else(|| self.voyage(s, Type::Any, depth - 1));
        Some((self.invoke(receiver.0, method, true, depth), Type::Any))
    }

    /// The source form that is lowered to a call of `method`. A `dynamic` one may get the wrong arguments.
    fn invoke(&mut self, receiver: Expr, method: &Method, dynamic: bool, depth: i32) -> Expr {
        let mut params = method.signature.params().to_vec();
        params.iter_mut().filter(|_| dynamic && self.dice.chance(30)).for_each(|t| *t = Type::Any);
        let field = |receiver, f| node(ExprKind::Field(receiver, ident(f)));
        node(match (method.name.as_str(), params.as_slice()) {
            (".p", _) => return field(receiver, *PUBLIC),
            (".p=", &[t]) => return self.store(field(receiver, *PUBLIC), t, depth),
            (".length", _) => ExprKind::Length(receiver),
            ("get", &[index]) => ExprKind::Index(receiver, self.index(index)),
            ("set", &[index, t]) => {
                let place = node(ExprKind::Index(receiver, self.index(index)));
                return self.store(place, t, depth);
            }
            ("call", _) => ExprKind::Apply(receiver, self.arguments(&params, depth)),
            _ => ExprKind::Call(receiver, ident(method.name), self.arguments(&params, depth)),
        })
    }

    fn index(&mut self, t: Type) -> Expr {
        if self.dice.chance(80) { int(0) } else { self.to(t, 0) }
    }
}
