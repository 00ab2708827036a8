//! The typing of our extension: base values, operators, locals, control and private state.

use super::judge::{Conclusion, Judge, Types, VOID};
use super::{Checked, TypeErrorKind as Error, TypingRule as R, exists};
use crate::{Base, Expr, ExprKind, Name, Op, OpType, Signature, Span, Type, Value};

const BOOL: Type = Type::Base(Base::Bool);

impl Judge<'_> {
    /// The rule for a form that the paper lacks, and what it concludes.
    pub(super) fn extension_rule<'e>(&mut self, e: &'e Expr) -> Checked<(R, Conclusion<'e>)> {
        use ExprKind as E;
        let span = e.span();
        Ok(match e.kind() {
            E::Value(Value::Literal(literal)) => {
                (R::Literal, Conclusion::Has(Types::Value(literal.base().into())))
            }
            E::PrivateCall(receiver, m, args) => {
                (R::PrivateCall, self.private_call(receiver, *m, args, span)?.into())
            }
            E::Elements(a, op, args) => {
                let class = self.owner(*a, span)?;
                let t = class.elements.ok_or_else(|| Error::NoElements(class.name).at(span))?;
                let (signature, number) =
                    (op.signature(t), Type::union([Base::Int, Base::Float].map(Type::Base)));
                let index = matches!(op, crate::ElementOp::Get | crate::ElementOp::Set).then_some(number);
                let params = index
                    .into_iter()
                    .chain(signature.params().iter().copied().skip(usize::from(index.is_some())));
                (
                    R::Elements,
                    self.arguments(
                        op.keyword().into(),
                        &Signature::new(params, signature.result()),
                        args,
                        span,
                    )?
                    .into(),
                )
            }
            E::Op(op, args) | E::DynOp(op, args) if op.arity().is_some_and(|n| n != args.len()) => {
                return Err(Error::Arity(op.to_string().into(), op.arity().unwrap_or(0), args.len()).at(span));
            }
            E::Op(op, args) => (R::Op, Conclusion::Has(self.operator(op, args, span)?)),
            E::DynOp(op, _) if op.has_dynamic_form() => (R::DynOp, self.dynamic(e)?.into()),
            E::DynOp(op, _) => return Err(Error::NotDynamic(op.clone()).at(span)),
            E::Let(x, t, init, rest) => {
                exists(self.k, *t, span)?;
                self.has(init, *t)?;
                self.locals.push((*x, *t));
                (R::Let, Conclusion::Like(rest))
            }
            E::Assign(x, value) => {
                let t = self.variable(*x, span)?;
                self.local(*x).ok_or_else(|| Error::AssignedParameter(*x).at(span))?;
                (R::Assign, self.store(t, value)?.into())
            }
            E::If(t, test, yes, no) => (R::If, Conclusion::Has(self.conditional(*t, test, [yes, no], span)?)),
            E::While(test, body) => {
                self.has(test, BOOL)?;
                self.infer(body)?;
                (R::While, if test.is_true() { Conclusion::Has(Types::All) } else { VOID.into() })
            }
            E::Catch(exit, t, body) => {
                exists(self.k, *t, span)?;
                self.catches.push((*exit, *t));
                self.has(body, *t)?;
                self.catches.pop();
                (R::Catch, (*t).into())
            }
            E::Jump(exit, value) => {
                let caught = self.catches.iter().rfind(|(kind, _)| kind == exit);
                self.has(value, caught.ok_or_else(|| Error::uncaught(*exit).at(span))?.1)?;
                (R::Jump, Conclusion::Has(Types::All))
            }
            E::Throw(value) => (R::Throw, self.infer(value).map(|_| Conclusion::Has(Types::All))?),
            E::Try(t, body, x, handler) => {
                exists(self.k, *t, span)?;
                self.has(body, *t)?;
                self.locals.push((*x, Type::Any));
                self.has(handler, *t)?;
                (R::Try, (*t).into())
            }
            E::Var(_)
            | E::This
            | E::Read(..)
            | E::Write(..)
            | E::New(..)
            | E::Seq(..)
            | E::Call(..)
            | E::DynCall(..)
            | E::Cast(..)
            | E::Value(Value::Address(_)) => unreachable!("the paper has a rule for this form"),
        })
    }

    /// `e#m(e') : t2` if e's exact class is known and has the private `m(t1): t2`, and `e' : t1`.
    fn private_call(&mut self, receiver: &Expr, m: Name, args: &[Expr], span: Span) -> Checked<Type> {
        let exact = matches!(receiver.kind(), ExprKind::This | ExprKind::New(..) | ExprKind::Value(_));
        let class = match self.infer(receiver)?.least() {
            Some(Type::Class(name)) if exact => self.k.get(name),
            _ => None,
        };
        let method = class.and_then(|class| class.private_method(m, args.len()));
        self.arguments(m, &method.ok_or_else(|| Error::NotPrivate(m).at(span))?.signature, args, span)
    }

    /// `op(e..) : t` if the operands fit one of the operator's signatures, whose result is t; every type if one has.
    fn operator(&mut self, op: &Op, args: &[Expr], span: Span) -> Checked<Types> {
        let result = match op.ty() {
            OpType::FromAny(result) => args.iter().try_for_each(|e| self.has(e, Type::Any)).map(|()| result),
            OpType::Total(result) => args.iter().try_for_each(|e| self.infer(e).map(drop)).map(|()| result),
            OpType::Base(_) | OpType::Among(_) => {
                let types = args.iter().map(|e| Ok(self.infer(e)?.least())).collect::<Checked<Vec<_>>>()?;
                let Some(types) = types.iter().copied().collect::<Option<Vec<Type>>>() else {
                    return Ok(Types::All);
                };
                return op
                    .result(&types)
                    .map(Types::Above)
                    .ok_or_else(|| Error::BadOperands(op.clone(), types).at(span));
            }
        };
        result.map(|base| Types::Above(base.into()))
    }

    /// `if:t (c) { e1 } else { e2 } : t` if `c : bool`, `e1 : t` and `e2 : t`; every type if both branches have.
    fn conditional(&mut self, t: Type, test: &Expr, branches: [&Expr; 2], span: Span) -> Checked<Types> {
        exists(self.k, t, span)?;
        self.has(test, BOOL)?;
        let mut result = Types::All;
        for branch in branches {
            let types = self.infer(branch)?;
            self.subsume(types, t, branch.span())?;
            result = if types == Types::All { result } else { Types::Above(t) };
        }
        Ok(result)
    }
}
