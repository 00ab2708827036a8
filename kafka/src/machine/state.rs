//! What the rules ask of a configuration, and how they answer.

use std::sync::Arc;

use super::context::{Env, Focus};
use super::{Halt, Machine};
use crate::{
    Abort, Address, Class, Expr, Method, Name, Object, Owner, Reason, Span, Stuck, StuckKind, Value,
};

/// What takes the redex's place.
pub(super) enum Gives {
    Value(Value),
    Expr(Expr),
    /// A method's body, with the substitution to make in it; and the name of that method, with its place.
    Body(Expr, Env, (Name, Span)),
}

pub(super) type Reduced = Result<Gives, Halt>;

impl Machine {
    /// `[a/this, v/x] e`, for the method `m(x) { e }`.
    pub(super) fn body(&self, a: Address, method: &Method, args: &[Value]) -> Gives {
        let sources = self
            .redex()
            .into_iter()
            .flat_map(|redex| redex.sources.iter().skip(1))
            .chain(std::iter::repeat(&Span::NONE));
        let vars = method
            .params
            .iter()
            .zip(args)
            .zip(sources)
            .map(|((x, v), &source)| (x.0, v.clone(), source))
            .collect();
        let env = Env {
            this: Some(a),
            vars,
            arity: args.len(),
            call: self.span(),
            level: self.context.env.level.saturating_add(1),
        };
        Gives::Body(method.body.clone(), env, (method.name, method.span))
    }

    pub(super) fn object(&self, a: Address) -> Result<&Object, Halt> {
        self.heap.get(a).ok_or_else(|| self.impossible("the address is not in the heap"))
    }

    pub(super) fn receiver(&self, value: &Value) -> Result<(Address, Arc<Class>), Halt> {
        match *value {
            Value::Address(a) => Ok((a, self.object(a)?.class.clone())),
            Value::Literal(_) => Err(self.impossible("the receiver is not an object")),
        }
    }

    pub(super) fn owner(&self, owner: Owner) -> Result<Address, Halt> {
        match owner {
            Owner::Address(a) => Ok(a),
            Owner::This => self.context.env.this.ok_or_else(|| self.impossible("there is no `this`")),
        }
    }

    pub(super) fn field(&self, owner: Owner, f: Name) -> Result<(Address, usize), Halt> {
        let a = self.owner(owner)?;
        Ok((a, self.object(a)?.class.field(f).ok_or_else(|| self.impossible("there is no such field"))?.0))
    }

    pub(super) fn stuck(&self, kind: StuckKind, reason: Reason, offender: Option<&Value>) -> Halt {
        let span = if let Focus::Redex(redex) = &self.focus { redex.expr.span() } else { self.span() };
        let mut stuck = Stuck::new(kind, reason, span, self.context.env.call);
        if let Some(Value::Address(a)) = offender
            && let Some(object) = self.heap.get(*a)
        {
            stuck.reason = stuck.reason.renamed(object.class.name, object.born);
            stuck.object = Some((object.born, object.created));
        }
        Halt::Stuck(Box::new(stuck))
    }

    pub(super) fn impossible(&self, why: &str) -> Halt {
        Halt::Abort(Abort::Impossible(format!(
            "`{}` is stuck: {why}",
            self.term_within(1).redex.unwrap_or_else(Expr::void)
        )))
    }
}
