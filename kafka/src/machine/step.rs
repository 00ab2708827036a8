//! The reduction rules (Fig. 5): `K e σ → K' e' σ'`.

use super::context::Partial;
use super::state::{Gives, Reduced};
use super::{Halt, Machine, Rule};
use crate::{
    Address, Cast, CastContext, ExprKind, Missing, Name, Owner, Reason, Signature, StuckKind, Value,
};

impl Machine {
    /// The one rule that fits `redex`, and what it gives.
    pub(super) fn reduce(&mut self, redex: &Partial) -> Result<(Rule, Gives), Halt> {
        Ok(match (redex.expr.kind(), redex.values.as_slice()) {
            (ExprKind::New(class, _), args) => (Rule::New, self.allocate(*class, args)?),
            (ExprKind::Read(a, f), []) => (Rule::Read, self.read(*a, *f)?),
            (ExprKind::Write(a, f, _), [v]) => (Rule::Write, self.write(*a, *f, v)?),
            (ExprKind::Seq(_, e), [_]) => (Rule::Seq, Gives::Expr(e.clone())),
            (ExprKind::Call(_, m, at, _), [a, args @ ..]) => (Rule::Call, self.call(a, *m, at, args)?),
            (ExprKind::DynCall(_, m, _), [a @ Value::Address(_), args @ ..]) => {
                (Rule::DynCall, self.dynamic_call(a, *m, args)?)
            }
            (ExprKind::Cast(cast, _), [Value::Address(a)])
                if cast.target.admits_objects() && !cast.narrows =>
            {
                (cast.kind.into(), self.cast(*cast, *a)?)
            }
            _ => return self.reduce_extension(redex),
        })
    }

    /// New: `new C(a..)` gives a fresh address.
    fn allocate(&mut self, name: Name, args: &[Value]) -> Reduced {
        let class = self.classes.get(name).filter(|class| class.parameters().count() == args.len());
        let class = class.ok_or_else(|| self.impossible("no class takes these arguments"))?.clone();
        Ok(Gives::Value(Value::Address(self.heap.instantiate(class, args, self.span()))))
    }

    /// Read: `a.f` gives the field.
    fn read(&self, owner: Owner, f: Name) -> Reduced {
        let (a, index) = self.field(owner, f)?;
        let value = self.object(a)?.fields.get(index).cloned().flatten();
        value.map(Gives::Value).ok_or_else(|| self.stuck(StuckKind::BadValue, Reason::Unset(f), None))
    }

    /// Write: `a.f = v` gives v.
    fn write(&mut self, owner: Owner, f: Name, v: &Value) -> Reduced {
        let (a, index) = self.field(owner, f)?;
        if let Some(field) = self.heap.get_mut(a).and_then(|object| object.fields.get_mut(index)) {
            *field = Some(v.clone());
        }
        Ok(Gives::Value(v.clone()))
    }

    /// Call: `a.m:t->u(v)` gives the body of the `m(t1): t2` of a's class with `t <: t1` and `t2 <: u`.
    fn call(&mut self, receiver: &Value, m: Name, at: &Signature, args: &[Value]) -> Reduced {
        let (a, class) = self.receiver(receiver)?;
        let fits = self.rules.dispatch();
        let method = class
            .overloads(m, args.len())
            .find(|own| fits(&mut self.subtyping, &self.classes, &own.signature, at));
        Ok(self.body(a, method.ok_or_else(|| self.impossible("the receiver has no such method"))?, args))
    }

    /// DynCall: `a@m(v)` gives the body of the untyped m of a's class.
    fn dynamic_call(&self, receiver: &Value, m: Name, args: &[Value]) -> Reduced {
        let (a, class) = self.receiver(receiver)?;
        let method = class.overloads(m, args.len()).find(|own| own.signature.is_untyped());
        let missing = || Reason::NoMethod(Missing::new(&class, m, args.len()));
        let method = method.ok_or_else(|| self.stuck(StuckKind::MissingMethod, missing(), Some(receiver)))?;
        Ok(self.body(a, method, args))
    }

    /// SubCast and BehCast: `<t> a` and `<|t|> a` give what the cast's own rule says of a's class and t.
    pub(super) fn cast(&mut self, cast: Cast, a: Address) -> Reduced {
        let class = self.object(a)?.class.clone();
        let rule = self.rules.cast(cast.kind).ok_or_else(|| self.impossible("this cast has no rule"))?;
        let mut context = CastContext::new(&self.classes, &mut self.subtyping, cast.kind);
        match context.apply(rule, &class, cast.target) {
            Ok(effect) => Ok(Gives::Value(Value::Address(self.carry_out(effect, cast, a)?))),
            Err(reason) => Err(self.failed(cast, reason, &Value::Address(a))),
        }
    }
}
