//! The reduction rules (Fig. 5): `K e σ → K' e' σ'`.

use std::sync::Arc;

use super::context::{Env, Focus, Partial};
use super::{Halt, Machine, Rule, Step};
use crate::{
    Abort, Address, Base, Blame, Cast, CastContext, CastKind, Cause, Class, Effect, ElementOp, Expr,
    ExprKind, Generated, Limit, Literal, Method, Missing, Name, Object, Op, Origin, Owner, Reason, Signature,
    Stuck, StuckKind, Type, Undefined, Value, delta, limits, type_of,
};

/// What takes the redex's place.
enum Gives {
    Value(Value),
    Expr(Expr),
    /// A method's body, with the substitution to make in it.
    Body(Expr, Env),
}

type Reduced = Result<Gives, Halt>;

impl Machine {
    /// Applies the one rule that fits. A machine whose term is a value or is stuck stays as it is.
    pub fn step(&mut self) -> Result<Step, Halt> {
        let Partial { expr, values } = match &self.focus {
            Focus::Done(value) => return Err(Halt::Value(value.clone())),
            Focus::Redex(redex) => redex.clone(),
        };
        let mut step = Step { rule: Rule::Seq, span: self.span(), object: None, class: None, printed: None };
        let s = &mut step;
        let (rule, gives) = match (expr.kind(), values.as_slice()) {
            (ExprKind::New(class, _), args) => (Rule::New, self.allocate(*class, args, s)?),
            (ExprKind::Read(a, f), []) => (Rule::Read, self.read(*a, *f)?),
            (ExprKind::Write(a, f, _), [v]) => (Rule::Write, self.write(*a, *f, v, s)?),
            (ExprKind::Seq(_, e), [_]) => (Rule::Seq, Gives::Expr(e.clone())),
            (ExprKind::Call(_, m, at, _), [a, args @ ..]) => (Rule::Call, self.call(a, *m, at, args)?),
            (ExprKind::DynCall(_, m, _), [a, args @ ..]) => (Rule::DynCall, self.dynamic_call(a, *m, args)?),
            (ExprKind::Cast(cast, _), [v]) => (cast.kind.into(), self.cast(*cast, v, s)?),

            (ExprKind::PrivateCall(_, m, _), [a, args @ ..]) => {
                (Rule::PrivateCall, self.private_call(a, *m, args)?)
            }
            (ExprKind::Elements(a, op, _), args) => (Rule::Elements, self.elements(*a, *op, args, s)?),
            (ExprKind::Op(op, _), args) => (Rule::Op, self.operate(op, false, args, s)?),
            (ExprKind::DynOp(op, _), args) => (Rule::DynOp, self.operate(op, true, args, s)?),
            (ExprKind::Var(x), []) => (Rule::Get, Gives::Value(self.local(*x)?.clone())),
            (ExprKind::Assign(x, _), [v]) => {
                self.local(*x)?.clone_from(v);
                (Rule::Set, Gives::Value(v.clone()))
            }
            (ExprKind::Let(..), [_, v]) => {
                self.context.env.vars.pop();
                (Rule::EndVar, Gives::Value(v.clone()))
            }
            (ExprKind::If(_, _, yes, no), [Value::Literal(Literal::Bool(b))]) => {
                (Rule::If, Gives::Expr(if *b { yes } else { no }.clone()))
            }
            (ExprKind::While(test, body), []) => (Rule::While, Gives::Expr(unroll(&expr, test, body))),
            (ExprKind::Catch(..), [v]) => (Rule::EndCatch, Gives::Value(v.clone())),
            (ExprKind::Jump(exit, _), [v]) if self.context.unwind(*exit) => {
                (Rule::Jump, Gives::Value(v.clone()))
            }
            _ => return Err(self.impossible("no rule has this form")),
        };
        self.focus = match gives {
            Gives::Value(value) => self.context.fill(value),
            Gives::Expr(e) => self.context.enter(e),
            Gives::Body(body, env) => self.context.call(body, env),
        };
        self.counts.steps += 1;
        Ok(Step { rule, ..step })
    }

    /// New: `new C(a..)` gives a fresh address.
    fn allocate(&mut self, name: Name, args: &[Value], step: &mut Step) -> Reduced {
        let class = self.classes.get(name).filter(|class| class.parameters().count() == args.len());
        let class = class.ok_or_else(|| self.impossible("no class takes these arguments"))?.clone();
        let mut args = args.iter().cloned();
        let fields = class.fields.iter().map(|field| if field.late { None } else { args.next() }).collect();
        let (elements, created) = (imbl::Vector::new(), step.span);
        let a = self.heap.allocate(|innermost| Object {
            class,
            fields,
            elements,
            wraps: None,
            innermost,
            born: name,
            created,
            cause: None,
        });
        step.object = Some(a);
        Ok(Gives::Value(Value::Address(a)))
    }

    /// Read: `a.f` gives the field.
    fn read(&self, owner: Owner, f: Name) -> Reduced {
        let (a, index) = self.field(owner, f)?;
        let value = self.object(a)?.fields.get(index).cloned().flatten();
        value.map(Gives::Value).ok_or_else(|| self.stuck(StuckKind::BadValue, Reason::Unset(f), None))
    }

    /// Write: `a.f = v` gives v.
    fn write(&mut self, owner: Owner, f: Name, v: &Value, step: &mut Step) -> Reduced {
        let (a, index) = self.field(owner, f)?;
        if let Some(field) = self.heap.get_mut(a).and_then(|object| object.fields.get_mut(index)) {
            *field = Some(v.clone());
        }
        step.object = Some(a);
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
        let missing = |reason| self.stuck(StuckKind::MissingMethod, reason, Some(receiver));
        if let Value::Literal(literal) = receiver {
            return Err(missing(Reason::NotAnObject(Type::Base(literal.base()), m)));
        }
        let (a, class) = self.receiver(receiver)?;
        let method = class.overloads(m, args.len()).find(|own| own.signature.is_untyped());
        Ok(self.body(
            a,
            method.ok_or_else(|| missing(Reason::NoMethod(Missing::new(&class, m, args.len()))))?,
            args,
        ))
    }

    /// PrivateCall: `a#m(v)` gives the body of the private m of a's class.
    fn private_call(&self, receiver: &Value, m: Name, args: &[Value]) -> Reduced {
        let (a, class) = self.receiver(receiver)?;
        let method = class.private_method(m, args.len());
        Ok(self.body(a, method.ok_or_else(|| self.impossible("the receiver has no such method"))?, args))
    }

    /// SubCast, BehCast and the casts of plug-ins. On an object, the cast's own rule decides.
    fn cast(&mut self, cast: Cast, v: &Value, step: &mut Step) -> Reduced {
        let cause = match (cast.origin, self.context.env.this) {
            (Origin::Guard(at), Some(wrapper)) => Cause::Guard(wrapper, at),
            _ => Cause::Site(step.span, cast.origin, cast.target),
        };
        let effect = match (v, cast.target) {
            (Value::Address(a), Type::Any | Type::Class(_)) => {
                let class = self.object(*a)?.class.clone();
                let rule =
                    self.rules.cast(cast.kind).ok_or_else(|| self.impossible("this cast has no rule"))?;
                rule.apply(
                    &mut CastContext::new(&self.classes, &mut self.subtyping, cast.kind),
                    &class,
                    cast.target,
                )
            }
            (_, t) if t == Type::Any || t == type_of(v, &self.heap) => Ok(Effect::Keep),
            (_, t) => Err(Reason::WrongTag(type_of(v, &self.heap), t)),
        };
        let effect = effect.map_err(|reason| {
            let mut halt = self.stuck(StuckKind::Cast(cast.kind), reason, Some(v));
            if let (Halt::Stuck(stuck), false) = (&mut halt, cast.kind == CastKind::Structural) {
                stuck.blame = Blame::of(cause, &self.heap);
            }
            halt
        })?;
        self.counts.checks += u64::from(cast.target != Type::Any);
        let Value::Address(a) = *v else { return Ok(Gives::Value(v.clone())) };
        let result = match effect {
            Effect::Keep => a,
            Effect::Wrap(class) => self.wrap(a, class, cast, cause, step)?,
            Effect::Rewrap(class) => {
                self.wrap(self.object(a)?.wraps.unwrap_or(a), class, cast, cause, step)?
            }
            Effect::Become(class) => {
                let class = self.generate(a, class, cast, step)?;
                if let Some(object) = self.heap.get_mut(a) {
                    (object.class, object.cause, step.object) = (class, Some(cause), Some(a));
                }
                a
            }
        };
        Ok(Gives::Value(Value::Address(result)))
    }

    /// A fresh object `W{a}` of a fresh class W.
    fn wrap(
        &mut self,
        a: Address,
        class: Class,
        cast: Cast,
        cause: Cause,
        step: &mut Step,
    ) -> Result<Address, Halt> {
        let class = self.generate(a, class, cast, step)?;
        let &Object { innermost, born, created, .. } = self.object(a)?;
        let (fields, elements) = (vec![Some(Value::Address(a))], imbl::Vector::new());
        let wrapper =
            Object { class, fields, elements, wraps: Some(a), innermost, born, created, cause: Some(cause) };
        self.counts.wrappers += 1;
        Ok(*step.object.insert(self.heap.allocate(|_| wrapper)))
    }

    /// Adds `class`, made for the object at `a`, to K under a fresh name.
    fn generate(
        &mut self,
        a: Address,
        mut class: Class,
        cast: Cast,
        step: &mut Step,
    ) -> Result<Arc<Class>, Halt> {
        class.generated = Some(Generated::new(self.object(a)?.class.name, cast.kind, cast.target));
        class.name = loop {
            self.generated += 1;
            let name = Name::from(format!("W{}", self.generated));
            if self.classes.get(name).is_none() {
                break name;
            }
        };
        self.built += class.methods.len() * 768;
        let class = step.class.insert(Arc::new(class));
        self.classes.push(class.clone());
        Ok(class.clone())
    }

    /// Elements: `a[get](i)`, `a[set](i, v)`, `a[push](v)`, `a[pop]()` and `a[length]()`.
    fn elements(&mut self, owner: Owner, op: ElementOp, args: &[Value], step: &mut Step) -> Reduced {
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
        self.built += if op == ElementOp::Push { size_of::<Value>() } else { 0 };
        if let Some(object) = self.heap.get_mut(a) {
            (object.elements, step.object) = (elements, Some(a));
        }
        Ok(Gives::Value(result))
    }

    /// Op and DynOp: `op(v..)` gives `δ(op, v..)`. Only an operator that takes ★ may meet a wrong tag.
    fn operate(&mut self, op: &Op, dynamic: bool, args: &[Value], step: &mut Step) -> Reduced {
        let typed = !dynamic && matches!(op.ty(), crate::OpType::Base(_));
        let result = delta(op, args, &self.heap).map_err(|undefined| match undefined {
            Undefined::Stuck(Reason::BadOperand(..)) if typed => self.impossible("the operands do not fit"),
            Undefined::Stuck(reason) => self.stuck(reason.operator_kind(), reason, None),
            Undefined::Exhausted(limit) => Halt::Abort(Abort::Exhausted(limit)),
        })?;
        match (op, &result) {
            (Op::Write, Literal::String(text)) => {
                self.printed += text.len();
                if self.printed > limits::STRING_BYTES {
                    return Err(Halt::Abort(Abort::Exhausted(Limit::Output)));
                }
                self.output.push_back(step.printed.insert(text.clone()).clone());
                return Ok(Gives::Value(Value::VOID));
            }
            (_, Literal::String(text)) => self.built += text.len(),
            _ => {}
        }
        Ok(Gives::Value(Value::Literal(result)))
    }

    /// `[a/this, v/x] e`, for the method `m(x) { e }`.
    fn body(&self, a: Address, method: &Method, args: &[Value]) -> Gives {
        let vars = method.params.iter().map(|&(x, _)| x).zip(args.iter().cloned()).collect();
        Gives::Body(method.body.clone(), Env { this: Some(a), vars, arity: args.len(), call: self.span() })
    }

    fn object(&self, a: Address) -> Result<&Object, Halt> {
        self.heap.get(a).ok_or_else(|| self.impossible("the address is not in the heap"))
    }

    fn receiver(&self, value: &Value) -> Result<(Address, Arc<Class>), Halt> {
        match *value {
            Value::Address(a) => Ok((a, self.object(a)?.class.clone())),
            Value::Literal(_) => Err(self.impossible("the receiver is not an object")),
        }
    }

    fn owner(&self, owner: Owner) -> Result<Address, Halt> {
        match owner {
            Owner::Address(a) => Ok(a),
            Owner::This => self.context.env.this.ok_or_else(|| self.impossible("there is no `this`")),
        }
    }

    fn field(&self, owner: Owner, f: Name) -> Result<(Address, usize), Halt> {
        let a = self.owner(owner)?;
        Ok((a, self.object(a)?.class.field(f).ok_or_else(|| self.impossible("there is no such field"))?.0))
    }

    fn local(&mut self, x: Name) -> Result<&mut Value, Halt> {
        let index = self.context.env.find(x).ok_or_else(|| self.impossible("the variable is not bound"))?;
        Ok(&mut self.context.env.vars[index].1)
    }

    fn stuck(&self, kind: StuckKind, reason: Reason, offender: Option<&Value>) -> Halt {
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

    fn impossible(&self, why: &str) -> Halt {
        Halt::Abort(Abort::Impossible(format!(
            "`{}` is stuck: {why}",
            self.term_within(1).redex.unwrap_or_else(Expr::void)
        )))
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
