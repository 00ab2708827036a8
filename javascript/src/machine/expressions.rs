//! Expressions: first the operands from left to right, and then the rule.

use std::rc::Rc;

use super::{Machine, REFERENCE_ERROR, Result, Sort, Task, Value};
use crate::syntax::spell::key;
use crate::syntax::tree::{Binary, Expr, ExprKind, Family, Unary, operator};

/// `e` without the assertions and brackets that leave no trace in JavaScript.
fn erased(mut e: &Expr) -> &Expr {
    while let ExprKind::Assert(_, inner) | ExprKind::Bracketed(inner) = &*e.kind {
        e = inner;
    }
    e
}

impl<'p> Machine<'_, 'p> {
    /// Schedules `operands`, and after them `task`.
    fn after(
        &mut self,
        operands: impl IntoIterator<Item = &'p Expr, IntoIter: DoubleEndedIterator>,
        task: Task<'p>,
    ) {
        self.tasks.push(task);
        self.tasks.extend(operands.into_iter().rev().map(Task::Eval));
    }

    /// Schedules the object and the key of a place, and after them `task`.
    fn after_place(&mut self, place: &'p Expr, value: Option<&'p Expr>, task: Task<'p>) {
        let parts = match &*place.kind {
            ExprKind::Member(object, _) => [Some(object), None],
            ExprKind::Index(object, key) => [Some(object), Some(key)],
            _ => [None, None],
        };
        self.after(parts.into_iter().chain([value]).flatten(), task);
    }

    pub(super) fn eval(&mut self, e: &'p Expr) -> Result {
        self.span = e.span;
        if self.audience.monitor.is_some() {
            self.tasks.push(Task::Observe(e));
        }
        let apply = Task::Apply(e);
        match &*e.kind {
            ExprKind::Literal(literal) => self.values.push(literal.into()),
            ExprKind::Var(var) => self.values.push(self.read(*var)?),
            ExprKind::Unbound(name) => match self.heap.find(self.global, name.as_str()) {
                Some(value) => self.values.push(value.clone()),
                None => return self.stuck(REFERENCE_ERROR, format!("`{name}` is not defined")),
            },
            ExprKind::Unary(Unary::Typeof, operand) if matches!(*operand.kind, ExprKind::Unbound(name) if self.heap.find(self.global, name.as_str()).is_none()) =>
            {
                self.values.push(Value::String("undefined".into()));
            }
            ExprKind::Bracketed(inner) | ExprKind::Assert(_, inner) => self.tasks.push(Task::Eval(inner)),
            ExprKind::Function(_) => self.tasks.push(apply),
            ExprKind::Object(properties) => self.after(properties.iter().map(|(_, value)| value), apply),
            ExprKind::Member(..) | ExprKind::Index(..) => self.after_place(e, None, apply),
            ExprKind::Assign(place, value) => self.after_place(place, Some(value), apply),
            ExprKind::Call(callee, args) => {
                self.after(args, apply);
                if matches!(*erased(callee).kind, ExprKind::Member(..) | ExprKind::Index(..)) {
                    self.after_place(erased(callee), None, Task::Select(erased(callee)));
                } else {
                    self.values.push(Value::Undefined);
                    self.tasks.push(Task::Eval(callee));
                }
            }
            ExprKind::New(class, args) => {
                self.values.push(self.read(*class)?);
                self.after(args, apply);
            }
            ExprKind::Super { this, method, args, .. } => {
                if method.is_some() {
                    self.read(*this)?;
                }
                self.after(args, apply);
            }
            ExprKind::Runtime(call, operands) if let Some(count) = call.selects() => {
                self.after(&operands[count..], apply);
                self.after(&operands[..count], Task::Select(e));
            }
            ExprKind::Library(_, operands) | ExprKind::Runtime(_, operands) => self.after(operands, apply),
            ExprKind::Binary(a, op, b) if Family::of(*op) != Family::Choice => self.after([a, b], apply),
            ExprKind::Unary(_, first)
            | ExprKind::Binary(first, ..)
            | ExprKind::Conditional(first, ..)
            | ExprKind::Sequence(_, first, _) => self.after([first], apply),
        }
        Ok(())
    }

    pub(super) fn apply(&mut self, e: &'p Expr) -> Result {
        self.span = e.span;
        match &*e.kind {
            ExprKind::Object(properties) => {
                let object = self.heap.allocate(Sort::Literal(e), None, e.span);
                for ((name, _), value) in properties.iter().zip(self.operands(properties.len())) {
                    self.heap.define(object, name.name.as_str(), value);
                }
                self.give("E-ObLit", Value::Object(object), |m| m.contents(object))
            }
            ExprKind::Function(function) => {
                let closure = self.closure(function);
                self.give("E-Func", closure, |_| "a closure".into())
            }
            ExprKind::Member(..) | ExprKind::Index(..) => self.project(e).map(drop),
            ExprKind::Assign(place, _) => self.assign(place),
            ExprKind::Call(callee, args) => {
                let (args, function, this) = (self.operands(args.len()), self.pop(), self.pop());
                let name = match &*erased(callee).kind {
                    ExprKind::Member(_, name) => Some(name.name),
                    ExprKind::Var(var) => Some(self.program.binding(*var).name.name),
                    _ => None,
                };
                self.call(&function, name, this, args)
            }
            ExprKind::Library(builtin, args) => {
                let args = self.operands(args.len());
                self.call(&Value::Native(builtin), None, Value::Undefined, args)
            }
            ExprKind::New(_, args) => {
                let (args, class) = (self.operands(args.len()), self.pop());
                self.instantiate_class(&class, args)
            }
            ExprKind::Super { class, parent, this, method, args } => {
                let args = self.operands(args.len());
                match method {
                    Some(method) => self.super_method(*parent, *this, method.name, args),
                    None => self.super_constructor(*class, *parent, *this, args),
                }
            }
            ExprKind::Unary(op, _) => {
                let operand = self.pop();
                let value = self.unary(*op, &operand)?;
                self.give("E-Op", value, |m| match op {
                    Unary::Text => format!("`${{{}}}`", m.brief(&operand)),
                    _ => format!("{}{}", op.symbol(), m.brief(&operand)),
                })
            }
            ExprKind::Binary(_, op, right) if Family::of(*op) == Family::Choice => {
                let left = self.top();
                let decides = match op {
                    Binary::And => !left.is_truthy(),
                    Binary::Or => left.is_truthy(),
                    _ => !left.is_nullish(),
                };
                self.tasks.extend([Task::Eval(right), Task::Discard].into_iter().filter(|_| !decides));
                let side = if decides { "left" } else { "right" };
                self.step("E-Op", |m| format!("{} {} … takes the {side}", m.brief(&left), operator(*op).0))
            }
            ExprKind::Binary(_, op, _) => {
                let (b, a) = (self.pop(), self.pop());
                let value = self.binary(&a, *op, &b)?;
                self.give("E-Op", value, |m| format!("{} {} {}", m.brief(&a), operator(*op).0, m.brief(&b)))
            }
            ExprKind::Conditional(_, then, otherwise) => {
                let test = self.pop();
                let (branch, side) = if test.is_truthy() { (then, "first") } else { (otherwise, "second") };
                self.tasks.push(Task::Eval(branch));
                self.step("E-If", |m| format!("{} ? … takes the {side}", m.brief(&test)))
            }
            ExprKind::Sequence(var, _, second) => {
                let value = self.pop();
                var.iter().for_each(|&var| self.bind(var, value.clone()));
                self.tasks.push(Task::Eval(second));
                Ok(())
            }
            ExprKind::Runtime(call, _) => self.hook().apply(self, call),
            _ => unreachable!("an expression without operands is never applied"),
        }
    }

    /// Takes a step by `rule` from what `redex` describes to `value`.
    pub fn give(&mut self, rule: &'static str, value: Value, redex: impl FnOnce(&Self) -> String) -> Result {
        self.step(rule, |m| format!("{} → {}", redex(m), m.brief(&value)))?;
        self.values.push(value);
        Ok(())
    }

    /// Pops the object and the key of a member or an index.
    fn reference(&mut self, place: &Expr) -> Result<(Value, Rc<str>)> {
        if let ExprKind::Member(_, name) = &*place.kind {
            return Ok((self.pop(), name.name.as_str().into()));
        }
        self.keyed()
    }

    /// Pops an object and a computed key. The key of a missing object is not converted.
    pub fn keyed(&mut self) -> Result<(Value, Rc<str>)> {
        let (key, object) = (self.pop(), self.pop());
        let unconverted = object.is_nullish() && key.primitive_type().is_none();
        Ok((object, if unconverted { "…".into() } else { self.text(&key)? }))
    }

    /// E-Prop and E-CompProp. The result is the object.
    fn project(&mut self, place: &Expr) -> Result<Value> {
        let (object, name) = self.reference(place)?;
        let rule = if matches!(*place.kind, ExprKind::Member(..)) { "E-Prop" } else { "E-CompProp" };
        self.give(rule, self.get(&object, &name)?, |m| m.path(&object, &name))?;
        Ok(object)
    }

    pub(super) fn select(&mut self, callee: &'p Expr) -> Result {
        self.span = callee.span;
        if let ExprKind::Runtime(call, _) = &*callee.kind {
            return self.hook().select(self, call);
        }
        let receiver = self.project(callee)?;
        self.values.insert(self.values.len() - 1, receiver);
        Ok(())
    }

    fn assign(&mut self, place: &Expr) -> Result {
        let value = self.pop();
        let target = match *place.kind {
            ExprKind::Var(var) => {
                self.read(var)?;
                self.bind(var, value.clone());
                Err(self.program.binding(var).name.name)
            }
            ExprKind::Unbound(name)
                if self.is_strict() && self.heap.find(self.global, name.as_str()).is_none() =>
            {
                return self.stuck(REFERENCE_ERROR, format!("`{name}` is not defined"));
            }
            ExprKind::Unbound(name) => {
                self.heap.define(self.global, name.as_str(), value.clone());
                Err(name)
            }
            _ => {
                let (object, name) = self.reference(place)?;
                self.set(&object, &name, value.clone())?;
                Ok((object, name))
            }
        };
        self.step("E-AssignExp", |m| {
            let target = target.map_or_else(|name| name.to_string(), |(object, name)| m.path(&object, &name));
            format!("{target} = {}", m.brief(&value))
        })?;
        self.values.push(value);
        Ok(())
    }

    /// `#3.x`, for a trace.
    fn path(&self, object: &Value, name: &str) -> String {
        match key(name) {
            plain if plain == name => format!("{}.{name}", self.brief(object)),
            quoted => format!("{}[{quoted}]", self.brief(object)),
        }
    }
}
