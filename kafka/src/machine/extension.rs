//! The reduction rules for our extension: base values, operators, locals, control and private state.

use super::context::Partial;
use super::state::{Gives, Reduced};
use super::{Halt, Machine, Rule};
use crate::primitive::rows::Change;
use crate::{
    Abort, Base, Cast, ElementOp, Expr, ExprKind, FAILURE, Fallback, Literal, Name, Op, Owner, Reason, Span,
    StuckKind, Type, Undefined, Value, delta, type_of,
};

impl Machine {
    /// The one rule that fits a `redex` that the paper lacks, and what it gives.
    pub(super) fn reduce_extension(&mut self, redex: &Partial) -> Result<(Rule, Gives), Halt> {
        use ExprKind as E;
        Ok(match (redex.expr.kind(), redex.values.as_slice()) {
            (E::Cast(cast, _), [v]) if cast.narrows && self.has_type(v, cast.target) => {
                (Rule::Narrow, Gives::Value(v.clone()))
            }
            (E::Cast(cast, _), [Value::Address(a)]) if cast.target.admits_objects() => {
                (cast.kind.into(), self.cast(*cast, *a)?)
            }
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
            (E::Try(..), [v]) => (Rule::EndTry, Gives::Value(v.clone())),
            (E::Throw(_), [v]) => {
                (Rule::Throw, self.throw(v, redex.sources().first().copied().unwrap_or(Span::NONE))?)
            }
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
            | (E::If(..) | E::While(..) | E::Catch(..) | E::Jump(..) | E::Try(..) | E::Throw(_), _) => {
                return Err(self.impossible("no rule has this form"));
            }
        })
    }

    /// Narrow: `<?t> v` gives v if it has type t.
    fn has_type(&mut self, v: &Value, t: Type) -> bool {
        match v {
            Value::Literal(literal) => t.admits(literal.base()),
            Value::Address(a) => self
                .heap
                .get(*a)
                .is_some_and(|it| self.subtyping.holds(&self.classes, Type::Class(it.class.name), t)),
        }
    }

    /// Throw: `try { E[throw v] } catch (x) { e }` gives `var x: any = v; e`, where E has no `try`.
    fn throw(&mut self, v: &Value, source: Span) -> Reduced {
        match self.context.unwind_to_try().as_ref().map(Expr::kind) {
            Some(ExprKind::Try(_, _, x, handler)) => {
                let caught = ExprKind::Let(
                    *x,
                    Type::Any,
                    Expr::new(ExprKind::Value(v.clone()), source),
                    handler.clone(),
                );
                Ok(Gives::Expr(caught.into()))
            }
            _ => Err(self.stuck(StuckKind::Exception, Reason::uncaught(v, &self.heap), None)),
        }
    }

    /// Fallback: a redex that is stuck gives a call of the library's method for it; or else, inside a `try`, throws the
    /// library's exception for it.
    pub(super) fn fall_back(&self, redex: &Partial, halt: Halt) -> Result<(Rule, Gives), Halt> {
        let (Halt::Stuck(stuck), kind) = (&halt, redex.expr.kind()) else { return Err(halt) };
        let found = Fallback::of(&self.classes, kind, &redex.values, &self.heap)
            .or_else(|| Fallback::exception(&self.classes, kind, stuck).filter(|_| self.context.is_trying()))
            .ok_or(halt)?;
        let sources = redex
            .sources()
            .iter()
            .copied()
            .filter(|_| found.method != FAILURE)
            .chain(std::iter::repeat(Span::NONE));
        let args = found
            .operands
            .iter()
            .zip(sources)
            .map(|(v, at)| Expr::new(ExprKind::Value(v.clone()), at))
            .collect();
        Ok((Rule::Fallback, Gives::Expr(found.instead_of(&redex.expr, args))))
    }

    /// A cast of a base value, or to base types, gives v if t is ★ or has v's tag.
    fn check_tag(&self, cast: Cast, v: &Value) -> Reduced {
        match (type_of(v, &self.heap), cast.target) {
            (Type::Base(tag), t) if t.admits(tag) => Ok(Gives::Value(v.clone())),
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
            (ElementOp::Get | ElementOp::Set, [Value::Literal(Literal::Float(_)), ..]) => {
                return Err(bad(Reason::FRACTIONAL_INDEX));
            }
            _ => return Err(self.impossible("the operands do not fit")),
        };

        if let Some(object) = self.heap.get_mut(a) {
            object.elements = elements;
        }
        Ok(Gives::Value(result))
    }

    /// Op and DynOp: `op(v..)` gives `δ(op, v..)`. Only an operator that takes ★ may meet a wrong tag.
    fn operate(&mut self, op: &Op, dynamic: bool, args: &[Value]) -> Reduced {
        let typed = !dynamic && op.has_dynamic_form();
        let result = delta(op, args, &self.heap).map_err(|undefined| match undefined {
            Undefined::Stuck(Reason::BadOperand(..)) if typed => self.impossible("the operands do not fit"),
            Undefined::Stuck(reason) => self.stuck(reason.operator_kind(), reason, None),
            Undefined::Exhausted(limit) => Halt::Abort(Abort::Exhausted(limit)),
        })?;
        if op.is("clock") {
            return Ok(Gives::Value(Value::Literal(Literal::Int(self.counts().steps as i64 + 1))));
        }
        if Change::is_made_by(op)
            && let Some(Change(a, old, new)) = Change::of(args, &self.heap)
            && let Some(object) = self.heap.get_mut(a)
        {
            let rest = object.elements.split_off(old.end);
            object.elements.truncate(old.start);
            self.ledger.built += size_of_val(&new[..]);
            object.elements.extend(new);
            object.elements.append(rest);
        }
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
