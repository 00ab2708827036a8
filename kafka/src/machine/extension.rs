//! The reduction rules for our extension: base values, operators, locals, control and private state.

use super::context::Partial;
use super::state::{Gives, Reduced};
use super::{Halt, Machine, Rule};
use crate::{
    Abort, Base, Cast, ElementOp, Expr, ExprKind, Literal, Name, Op, Owner, Reason, StuckKind, Type,
    Undefined, Value, delta, type_of,
};

impl Machine {
    /// The one rule that fits a `redex` that the paper lacks, and what it gives.
    pub(super) fn reduce_extension(&mut self, redex: &Partial) -> Result<(Rule, Gives), Halt> {
        use ExprKind as E;
        Ok(match (redex.expr.kind(), redex.values.as_slice()) {
            (E::Cast(cast, _), [v]) => (cast.kind.into(), self.check_tag(*cast, v)?),
            (E::DynCall(_, m, _), [v, ..]) => {
                let reason = Reason::NotAnObject(type_of(v, &self.heap), *m);
                return Err(self.stuck(StuckKind::MissingMethod, reason, None));
            }
            (E::PrivateCall(_, m, _), [a, args @ ..]) => (Rule::PrivateCall, self.private_call(a, *m, args)?),
            (E::Elements(a, op, _), args) => (Rule::Elements, self.elements(*a, *op, args)?),
            (E::Op(op, _), args) => (Rule::Op, self.operate(op, false, args)?),
            (E::DynOp(op, _), args) => (Rule::DynOp, self.operate(op, true, args)?),
            (E::Var(x), []) => (Rule::Get, Gives::Value(self.local(*x)?.clone())),
            (E::Assign(x, _), [v]) => {
                self.local(*x)?.clone_from(v);
                (Rule::Set, Gives::Value(v.clone()))
            }
            (E::Let(..), [_, v]) => {
                self.context.env.vars.pop();
                (Rule::EndVar, Gives::Value(v.clone()))
            }
            (E::If(_, _, yes, no), [Value::Literal(Literal::Bool(b))]) => {
                (Rule::If, Gives::Expr(if *b { yes } else { no }.clone()))
            }
            (E::While(test, body), []) => (Rule::While, Gives::Expr(unroll(&redex.expr, test, body))),
            (E::Catch(..), [v]) => (Rule::EndCatch, Gives::Value(v.clone())),
            (E::Jump(exit, _), [v]) if self.context.unwind(*exit) => (Rule::Jump, Gives::Value(v.clone())),
            (
                E::This | E::Value(_) | E::New(..) | E::Read(..) | E::Write(..) | E::Seq(..) | E::Call(..),
                _,
            )
            | (
                E::DynCall(..) | E::Cast(..) | E::PrivateCall(..) | E::Var(_) | E::Assign(..) | E::Let(..),
                _,
            )
            | (E::If(..) | E::While(..) | E::Catch(..) | E::Jump(..), _) => {
                return Err(self.impossible("no rule has this form"));
            }
        })
    }

    /// A cast of a base value, or to a base type, gives v if t is ★ or v's tag.
    fn check_tag(&self, cast: Cast, v: &Value) -> Reduced {
        match (type_of(v, &self.heap), cast.target) {
            (tag, t) if t == Type::Any || t == tag => Ok(Gives::Value(v.clone())),
            (tag, t) => Err(self.failed(cast, Reason::WrongTag(tag, t), v)),
        }
    }

    /// PrivateCall: `a#m(v)` gives the body of the private m of a's class.
    fn private_call(&self, receiver: &Value, m: Name, args: &[Value]) -> Reduced {
        let (a, class) = self.receiver(receiver)?;
        let method = class.private_method(m, args.len());
        Ok(self.body(a, method.ok_or_else(|| self.impossible("the receiver has no such method"))?, args))
    }

    /// Elements: `a[get](i)`, `a[set](i, v)`, `a[push](v)`, `a[pop]()` and `a[length]()`.
    fn elements(&mut self, owner: Owner, op: ElementOp, args: &[Value]) -> Reduced {
        let a = self.owner(owner)?;
        let mut elements = self.object(a)?.elements.clone();
        let bad = |reason| self.stuck(StuckKind::BadValue, reason, None);
        let length = elements.len();
        let index = |i| {
            usize::try_from(i).ok().filter(|&i| i < length).ok_or_else(|| bad(Reason::OutOfRange(i, length)))
        };
        let result = match (op, args) {
            (ElementOp::Length, []) => return Ok(Gives::Value(Value::Literal(Literal::Int(length as i64)))),
            (ElementOp::Get, [Value::Literal(Literal::Int(i))]) => {
                return Ok(Gives::Value(elements[index(*i)?].clone()));
            }
            (ElementOp::Set, [Value::Literal(Literal::Int(i)), v]) => {
                elements.set(index(*i)?, v.clone());
                Value::VOID
            }
            (ElementOp::Push, [v]) => {
                elements.push_back(v.clone());
                Value::VOID
            }
            (ElementOp::Pop, []) => elements.pop_back().ok_or_else(|| bad(Reason::Empty))?,
            _ => return Err(self.impossible("the operands do not fit")),
        };

        if let Some(object) = self.heap.get_mut(a) {
            object.elements = elements;
        }
        Ok(Gives::Value(result))
    }

    /// Op and DynOp: `op(v..)` gives `δ(op, v..)`. Only an operator that takes ★ may meet a wrong tag.
    fn operate(&mut self, op: &Op, dynamic: bool, args: &[Value]) -> Reduced {
        let typed = !dynamic && matches!(op.ty(), crate::OpType::Base(_));
        let result = delta(op, args, &self.heap).map_err(|undefined| match undefined {
            Undefined::Stuck(Reason::BadOperand(..)) if typed => self.impossible("the operands do not fit"),
            Undefined::Stuck(reason) => self.stuck(reason.operator_kind(), reason, None),
            Undefined::Exhausted(limit) => Halt::Abort(Abort::Exhausted(limit)),
        })?;
        if let (Op::Write, Literal::String(text)) = (op, &result) {
            self.output.push_back(text.clone());
            return Ok(Gives::Value(Value::VOID));
        }
        Ok(Gives::Value(Value::Literal(result)))
    }

    fn local(&mut self, x: Name) -> Result<&mut Value, Halt> {
        let index = self.context.env.find(x).ok_or_else(|| self.impossible("the variable is not bound"))?;
        Ok(&mut self.context.env.vars[index].1)
    }
}

/// While: `while (c) { e }` gives `if (c) { e; while (c) { e } } else { void }`, without the `if` where c is
/// `true`, so that a loop which never ends keeps having every type.
fn unroll(whole: &Expr, test: &Expr, body: &Expr) -> Expr {
    let again = Expr::new(ExprKind::Seq(body.clone(), whole.clone()), whole.span());
    if test.is_true() {
        return again;
    }
    Expr::new(ExprKind::If(Type::Base(Base::Void), test.clone(), again, Expr::void()), whole.span())
}
