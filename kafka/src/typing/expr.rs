//! The typing of expressions (Fig. 4): `Γ σ K ⊢ e : t`.

use super::judge::{Conclusion, Judge, Types};
use super::{Checked, TypeErrorKind as Error, TypingRule as R, exists};
use crate::{Address, Expr, ExprKind, Missing, Name, Owner, Signature, Span, Type, Value};

impl Judge<'_> {
    /// The rule for the form of `e`, and what it concludes.
    #[inline]
    pub(super) fn rule<'e>(&mut self, e: &'e Expr) -> Checked<(R, Conclusion<'e>)> {
        let span = e.span();
        Ok(match e.kind() {
            ExprKind::Var(x) => (R::Var, self.variable(*x, span)?.into()),
            ExprKind::This => (R::This, Type::Class(self.owner(Owner::This, span)?.name).into()),
            ExprKind::Read(a, f) => (R::Read, self.field(*a, *f, span)?.into()),
            ExprKind::Write(a, f, value) => (R::Write, self.store(self.field(*a, *f, span)?, value)?.into()),
            ExprKind::New(class, args) => (R::New, self.instantiate(*class, args, span)?.into()),
            ExprKind::Seq(first, rest) => (R::Seq, self.infer(first).map(|_| Conclusion::Like(rest))?),
            ExprKind::Call(receiver, m, at, args) => {
                (R::Call, self.call(receiver, *m, at, args, span)?.into())
            }
            ExprKind::DynCall(..) => (R::DynCall, self.dynamic(e)?.into()),
            ExprKind::Cast(cast, inner) => (R::Cast, self.cast(cast.target, inner, span)?.into()),
            ExprKind::Value(Value::Address(a)) => (R::Address, Conclusion::Has(self.address(*a, span)?)),
            _ => return self.extension_rule(e),
        })
    }

    /// `e : t` if `e : s` and `s <: t`. Gives the rule that this takes, if it takes any.
    #[inline]
    pub(super) fn subsumption(&mut self, types: Types, t: Type, span: Span) -> Checked<Option<R>> {
        Ok(match types {
            Types::All => None,
            Types::Above(s) | Types::Value(s) if s == t => None,
            Types::Value(_) if t == Type::Any => Some(R::ValueAny),
            Types::Above(s) | Types::Value(s) => {
                self.checker.subtyping.check(self.k, s, t).map_err(|why| Error::NotSubtype(why).at(span))?;
                Some(R::Subsumption)
            }
        })
    }

    /// `new C(e..) : C` if each argument has its field's type.
    fn instantiate(&mut self, name: Name, args: &[Expr], span: Span) -> Checked<Type> {
        let class = self.k.get(name).ok_or_else(|| Error::UnknownClass(name).at(span))?;
        self.arguments(name, &Signature::new(class.parameters().map(|f| f.ty), Type::Class(name)), args, span)
    }

    /// `e.m:t->u(e') : u` if `e : C`, C has `m(t1): t2` with `t <: t1` and `t2 <: u`, and `e' : t`. If e has a
    /// union of classes, each must have that.
    fn call(&mut self, receiver: &Expr, m: Name, at: &Signature, args: &[Expr], span: Span) -> Checked<Type> {
        at.params().iter().chain([&at.result()]).try_for_each(|&t| exists(self.k, t, span))?;
        for &t in self.infer(receiver)?.least().iter().flat_map(Type::alternatives) {
            let Type::Class(name) = t else { return Err(Error::NotAClass(t).at(receiver.span())) };
            let class = self.k.get(name).ok_or_else(|| Error::UnknownClass(name).at(span))?;
            let arity = at.params().len();
            if !class
                .overloads(m, arity)
                .any(|own| self.checker.subtyping.signature(self.k, &own.signature, at))
            {
                return Err(match class.method(m, arity) {
                    None => Error::NoMethod(Missing::new(class, m, arity)).at(span),
                    Some(_) => Error::NoSignature(name, m, at.clone()).at(span),
                });
            }
        }
        self.arguments(m, at, args, span)
    }

    /// `e@m(e') : ★` if `e : ★` and `e' : ★`.
    pub(super) fn dynamic(&mut self, e: &Expr) -> Checked<Type> {
        e.parts().try_for_each(|part| self.has(part, Type::Any)).map(|()| Type::Any)
    }

    /// `<t> e : t` and `<|t|> e : t` if e has some type.
    fn cast(&mut self, t: Type, e: &Expr, span: Span) -> Checked<Type> {
        exists(self.k, t, span)?;
        self.infer(e).map(|_| t)
    }

    /// `a : C` and `a : ★` if `σ(a)` is of class C.
    pub(super) fn address(&self, a: Address, span: Span) -> Checked<Types> {
        Ok(Types::Value(Type::Class(self.owner(Owner::Address(a), span)?.name)))
    }
}
