//! The typing of expressions (Fig. 4): `Γ σ K ⊢ e : t`.
//!
//! `infer` finds an expression's least type and `has` adds subsumption.

use super::{Checked, Checker, TypeErrorKind as Error, exists};
use crate::{
    Base, Class, ClassTable, Exit, Expr, ExprKind, Heap, Method, Missing, Name, Op, OpType, Owner, Signature,
    Span, Type, Value, grow,
};

const VOID: Type = Type::Base(Base::Void);
const BOOL: Type = Type::Base(Base::Bool);

/// A typing rule, named after the form that it types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum TypingRule {
    Var,
    This,
    Read,
    Write,
    New,
    Seq,
    Call,
    DynCall,
    Cast,
    Address,
    /// A value has type ★.
    ValueAny,
    Subsumption,
    Literal,
    PrivateCall,
    Elements,
    Op,
    DynOp,
    Let,
    Assign,
    If,
    While,
    Catch,
    Jump,
}

impl TypingRule {
    /// Every rule.
    pub const ALL: &[Self] = {
        use TypingRule::*;
        &[
            Var,
            This,
            Read,
            Write,
            New,
            Seq,
            Call,
            DynCall,
            Cast,
            Address,
            ValueAny,
            Subsumption,
            Literal,
            PrivateCall,
            Elements,
            Op,
            DynOp,
            Let,
            Assign,
            If,
            While,
            Catch,
            Jump,
        ]
    };
}

/// The types of an expression.
#[derive(Clone, Copy, PartialEq)]
enum Types {
    /// This type and its supertypes.
    Above(Type),
    /// The same, and also ★: the expression is a value, or a sequence that ends in one.
    Value(Type),
    /// Every type: the expression never gives a value.
    All,
}

impl Types {
    fn least(self) -> Option<Type> {
        match self {
            Self::Above(t) | Self::Value(t) => Some(t),
            Self::All => None,
        }
    }
}

/// `Γ σ K`.
pub(super) struct Judge<'a> {
    checker: &'a mut Checker,
    k: &'a ClassTable,
    heap: &'a Heap,
    this: Option<(&'a Class, &'a Method)>,
    locals: Vec<(Name, Type)>,
    catches: Vec<(Exit, Type)>,
    depth: usize,
}

impl<'a> Judge<'a> {
    pub fn new(checker: &'a mut Checker, k: &'a ClassTable, heap: &'a Heap) -> Self {
        Self { checker, k, heap, this: None, locals: Vec::new(), catches: Vec::new(), depth: 0 }
    }

    pub fn inside(self, class: &'a Class, method: &'a Method) -> Self {
        Self { this: Some((class, method)), ..self }
    }

    /// A type of `e`.
    pub fn closed(&mut self, e: &Expr) -> Checked<Type> {
        Ok(self.infer(e)?.least().unwrap_or(VOID))
    }

    /// `e : t`.
    pub fn has(&mut self, e: &Expr, t: Type) -> Checked {
        let types = self.infer(e)?;
        self.subsume(types, t, e.span())
    }

    /// `v : t`.
    pub fn value_has(&mut self, value: &Value, t: Type, span: Span) -> Checked {
        let types = self.value(value, span)?.1;
        self.subsume(types, t, span)
    }

    #[inline]
    fn subsume(&mut self, types: Types, t: Type, span: Span) -> Checked {
        let rule = match types {
            Types::All => return Ok(()),
            Types::Above(s) | Types::Value(s) if s == t => return Ok(()),
            Types::Value(_) if t == Type::Any => TypingRule::ValueAny,
            Types::Above(s) | Types::Value(s) => {
                self.checker.subtyping.check(self.k, s, t).map_err(|why| Error::NotSubtype(why).at(span))?;
                TypingRule::Subsumption
            }
        };
        self.checker.fired[rule as usize] += 1;
        Ok(())
    }

    /// The fuzzer types a term at every step, so this looks at the stack only every few levels.
    fn infer(&mut self, e: &Expr) -> Checked<Types> {
        self.depth += 1;
        let types = if self.depth.is_multiple_of(16) { grow(|| self.sequence(e)) } else { self.sequence(e) };
        self.depth -= 1;
        types
    }

    /// Looks through `;` and `var` to the last part, in a loop, so that a long sequence needs no stack.
    fn sequence(&mut self, mut e: &Expr) -> Checked<Types> {
        let outer = self.locals.len();
        loop {
            let (rule, rest) = match e.kind() {
                ExprKind::Seq(first, rest) => (self.infer(first).map(|_| TypingRule::Seq)?, rest),
                ExprKind::Let(x, t, init, rest) => {
                    exists(self.k, *t, e.span())?;
                    self.has(init, *t)?;
                    self.locals.push((*x, *t));
                    (TypingRule::Let, rest)
                }
                _ => break,
            };
            self.checker.fired[rule as usize] += 1;
            e = rest;
        }
        let (rule, types) = self.rule(e)?;
        self.checker.fired[rule as usize] += 1;
        self.locals.truncate(outer);
        Ok(types)
    }

    fn rule(&mut self, e: &Expr) -> Checked<(TypingRule, Types)> {
        use TypingRule as R;
        let span = e.span();
        let (rule, t) = match e.kind() {
            ExprKind::Var(x) => (R::Var, self.variable(*x, span)?),
            ExprKind::This => (R::This, Type::Class(self.owner(Owner::This, span)?.name)),
            ExprKind::Value(value) => return self.value(value, span),
            ExprKind::Read(a, f) => (R::Read, self.field(*a, *f, span)?),
            ExprKind::Write(a, f, value) => (R::Write, self.store(self.field(*a, *f, span)?, value)?),
            ExprKind::New(class, args) => (R::New, self.instantiate(*class, args, span)?),
            ExprKind::Call(receiver, m, at, args) => (R::Call, self.call(receiver, *m, at, args, span)?),
            ExprKind::DynCall(..) => (R::DynCall, self.dynamic(e)?),
            ExprKind::Cast(cast, inner) => {
                exists(self.k, cast.target, span)?;
                (R::Cast, self.infer(inner).map(|_| cast.target)?)
            }
            ExprKind::Seq(..) | ExprKind::Let(..) => return Ok((R::Seq, self.infer(e)?)),

            ExprKind::PrivateCall(receiver, m, args) => {
                (R::PrivateCall, self.private_call(receiver, *m, args, span)?)
            }
            ExprKind::Elements(a, op, args) => {
                let class = self.owner(*a, span)?;
                let t = class.elements.ok_or_else(|| Error::NoElements(class.name).at(span))?;
                (R::Elements, self.arguments(op.keyword().into(), &op.signature(t), args, span)?)
            }
            ExprKind::Op(op, args) | ExprKind::DynOp(op, args)
                if op.arity().is_some_and(|n| n != args.len()) =>
            {
                return Err(Error::Arity(op.to_string().into(), op.arity().unwrap_or(0), args.len()).at(span));
            }
            ExprKind::Op(op, args) => (R::Op, self.operator(op, args, span)?),
            ExprKind::DynOp(op, _) if matches!(op.ty(), OpType::Base(_)) => (R::DynOp, self.dynamic(e)?),
            ExprKind::DynOp(op, _) => return Err(Error::NotDynamic(op.clone()).at(span)),
            ExprKind::Assign(x, value) => {
                let t = self.variable(*x, span)?;
                self.local(*x).ok_or_else(|| Error::AssignedParameter(*x).at(span))?;
                (R::Assign, self.store(t, value)?)
            }
            ExprKind::If(t, test, yes, no) => {
                return Ok((R::If, self.conditional(*t, test, [yes, no], span)?));
            }
            ExprKind::While(test, body) => {
                self.has(test, BOOL)?;
                self.infer(body)?;
                return Ok((R::While, if test.is_true() { Types::All } else { Types::Above(VOID) }));
            }
            ExprKind::Catch(exit, t, body) => {
                exists(self.k, *t, span)?;
                self.catches.push((*exit, *t));
                self.has(body, *t)?;
                self.catches.pop();
                (R::Catch, *t)
            }
            ExprKind::Jump(exit, value) => {
                let caught = self.catches.iter().rfind(|(kind, _)| kind == exit);
                self.has(value, caught.ok_or_else(|| Error::uncaught(*exit).at(span))?.1)?;
                return Ok((R::Jump, Types::All));
            }
        };
        Ok((rule, Types::Above(t)))
    }

    /// An address has its object's class, a literal has its base type, and both also have ★.
    fn value(&self, value: &Value, span: Span) -> Checked<(TypingRule, Types)> {
        Ok(match value {
            Value::Address(a) => {
                (TypingRule::Address, Types::Value(Type::Class(self.owner(Owner::Address(*a), span)?.name)))
            }
            Value::Literal(literal) => (TypingRule::Literal, Types::Value(Type::Base(literal.base()))),
        })
    }

    /// `new C(e..) : C` if each argument has its field's type.
    fn instantiate(&mut self, name: Name, args: &[Expr], span: Span) -> Checked<Type> {
        let class = self.k.get(name).ok_or_else(|| Error::UnknownClass(name).at(span))?;
        self.arguments(name, &Signature::new(class.parameters().map(|f| f.ty), Type::Class(name)), args, span)
    }

    /// `e.m:t->u(e') : u` if `e : C`, C has `m(t1): t2` with `t <: t1` and `t2 <: u`, and `e' : t`.
    fn call(&mut self, receiver: &Expr, m: Name, at: &Signature, args: &[Expr], span: Span) -> Checked<Type> {
        at.params().iter().chain([&at.result()]).try_for_each(|&t| exists(self.k, t, span))?;
        if let Some(t) = self.infer(receiver)?.least() {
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

    /// `e@m(e') : ★` and `e @+ e' : ★` if `e : ★` and `e' : ★`.
    fn dynamic(&mut self, e: &Expr) -> Checked<Type> {
        e.parts().try_for_each(|part| self.has(part, Type::Any)).map(|()| Type::Any)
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

    /// `op(e..) : t` if the operands fit one of the operator's signatures, whose result is t.
    fn operator(&mut self, op: &Op, args: &[Expr], span: Span) -> Checked<Type> {
        let result = match op.ty() {
            OpType::FromAny(result) => args.iter().try_for_each(|e| self.has(e, Type::Any)).map(|()| result),
            OpType::Total(result) => args.iter().try_for_each(|e| self.infer(e).map(drop)).map(|()| result),
            OpType::Base(signatures) => {
                let types = args.iter().map(|e| Ok(self.infer(e)?.least())).collect::<Checked<Vec<_>>>()?;
                let fits =
                    |bases: &[Base]| bases.iter().zip(&types).all(|(&b, t)| t.is_none_or(|t| t == b.into()));
                let found = signatures.iter().find(|(bases, _)| fits(bases)).map(|&(_, result)| result);
                found.ok_or_else(|| {
                    Error::BadOperands(op.clone(), types.iter().flatten().copied().collect()).at(span)
                })
            }
        };
        result.map(Type::Base)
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

    /// Each argument has its parameter's type; gives the result type.
    fn arguments(&mut self, callee: Name, signature: &Signature, args: &[Expr], span: Span) -> Checked<Type> {
        if signature.params().len() != args.len() {
            return Err(Error::Arity(callee, signature.params().len(), args.len()).at(span));
        }
        args.iter().zip(signature.params()).try_for_each(|(e, &t)| self.has(e, t))?;
        Ok(signature.result())
    }

    /// A write of `value` to a place of type `t` has that type.
    fn store(&mut self, t: Type, value: &Expr) -> Checked<Type> {
        self.has(value, t).map(|()| t)
    }

    fn local(&self, x: Name) -> Option<Type> {
        self.locals.iter().rfind(|(name, _)| *name == x).map(|&(_, t)| t)
    }

    fn variable(&self, x: Name, span: Span) -> Checked<Type> {
        let parameter = || {
            let (_, m) = self.this?;
            m.params.iter().zip(m.signature.params()).find(|((name, _), _)| *name == x).map(|(_, &t)| t)
        };
        self.local(x).or_else(parameter).ok_or_else(|| Error::UnknownVariable(x).at(span))
    }

    fn owner(&self, owner: Owner, span: Span) -> Checked<&'a Class> {
        match owner {
            Owner::This => self.this.map(|(class, _)| class).ok_or_else(|| Error::NoThis.at(span)),
            Owner::Address(a) => {
                self.heap.get(a).map(|o| &*o.class).ok_or_else(|| Error::Dangling(a).at(span))
            }
        }
    }

    fn field(&self, owner: Owner, f: Name, span: Span) -> Checked<Type> {
        let class = self.owner(owner, span)?;
        class.field(f).map(|(_, field)| field.ty).ok_or_else(|| Error::NoField(class.name, f).at(span))
    }
}
