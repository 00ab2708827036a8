//! Expressions: first the operands from left to right, and then the rule.

use std::rc::Rc;

use super::{Key, Machine, REFERENCE_ERROR, Result, Sort, Task, Value};
use crate::syntax::spell::key;
use crate::syntax::tree::{Binary, Expr, ExprKind, Family, Ident, PROTO, Unary, operator};

/// An operand inside more expressions than this gets a task, so that our own stack stays shallow.
pub(super) const DEEPEST: usize = 16;

impl<'p> Machine<'_, 'p> {
    /// Evaluates `operands`, and says whether their values are there. If one has left tasks above the `floor`, or
    /// there were some already, it schedules the rest after those, and then `task`.
    #[inline(always)]
    pub(super) fn ready(
        &mut self,
        floor: usize,
        operands: impl IntoIterator<Item = &'p Expr, IntoIter: DoubleEndedIterator>,
        task: Task<'p>,
    ) -> Result<bool> {
        let mut operands = operands.into_iter();
        while self.tasks.len() == floor {
            let Some(e) = operands.next() else { return Ok(true) };
            self.operand(e)?;
        }
        let later = self.tasks.len();
        operands.rev().for_each(|e| self.tasks.push(Task::Eval(e)));
        let count = self.tasks.len() - later;
        if count > 0 {
            self.tasks[floor..].rotate_right(count);
        }
        self.tasks.insert(floor, task);
        Ok(false)
    }

    /// Pushes the value of `e`, or leaves tasks that will.
    #[inline(always)]
    fn operand(&mut self, e: &'p Expr) -> Result {
        if self.nesting >= DEEPEST {
            self.tasks.push(Task::Eval(e));
        } else if self.is_watched || self.shortcut(e).is_none() {
            self.nesting += 1;
            self.eval(e)?;
            self.nesting -= 1;
        }
        Ok(())
    }

    /// As [`Self::ready`], for the object and the key of a `place`, and then a `value`.
    #[inline(always)]
    fn place_is_ready(
        &mut self,
        floor: usize,
        place: &'p Expr,
        value: Option<&'p Expr>,
        task: Task<'p>,
    ) -> Result<bool> {
        match &*place.kind {
            ExprKind::Member(object, _) => self.ready(floor, [object].into_iter().chain(value), task),
            ExprKind::Index(object, key) => self.ready(floor, [object, key].into_iter().chain(value), task),
            _ => self.ready(floor, value, task),
        }
    }

    pub(super) fn eval(&mut self, e: &'p Expr) -> Result {
        self.span = e.span;
        if self.audience.monitor.is_some() {
            self.tasks.push(Task::Observe(e));
        }
        let (floor, apply) = (self.tasks.len(), Task::Apply(e));
        let is_ready = match &*e.kind {
            ExprKind::Literal(_) | ExprKind::Var(_) | ExprKind::Unbound(_) | ExprKind::Function(_) => true,
            ExprKind::Unary(Unary::Typeof, operand) if matches!(*operand.kind, ExprKind::Unbound(name) if self.heap.find(self.global, name.as_str()).is_none()) =>
            {
                self.values.push(Value::String("undefined".into()));
                false
            }
            ExprKind::Bracketed(inner) | ExprKind::Assert(_, inner) => return self.operand(inner),
            ExprKind::Object(properties) => {
                self.ready(floor, properties.iter().map(|(_, value)| value), apply)?
            }
            ExprKind::Member(..) | ExprKind::Index(..) => self.place_is_ready(floor, e, None, apply)?,
            ExprKind::Assign(place, value) => self.place_is_ready(floor, place, Some(value), apply)?,
            ExprKind::Call(callee, args) => {
                let method = callee.erased();
                if !matches!(*method.kind, ExprKind::Member(..) | ExprKind::Index(..)) {
                    self.values.resize_with(self.values.len() + 1, || Value::Undefined);
                    self.operand(callee)?;
                } else if (self.is_watched || self.select_at_once(method).is_none())
                    && self.place_is_ready(floor, method, None, Task::Select(method))?
                {
                    self.select(method)?;
                }
                self.ready(floor, args, apply)?
            }
            ExprKind::Library(builtin, args) => {
                self.values.extend([Value::Undefined, Value::Native(builtin)]);
                self.ready(floor, args, apply)?
            }
            ExprKind::New(callee, args) => self.ready(floor, [callee].into_iter().chain(args), apply)?,
            ExprKind::Super { this, method, args, .. } => {
                method.map(|_| self.read(*this)).transpose()?;
                self.ready(floor, args, apply)?
            }
            ExprKind::Runtime(call, operands) if let Some(count) = call.selects() => {
                if self.ready(floor, &operands[..count], Task::Select(e))? {
                    self.select(e)?;
                }
                self.ready(floor, &operands[count..], apply)?
            }
            ExprKind::Array(operands) | ExprKind::Runtime(_, operands) => {
                self.ready(floor, operands, apply)?
            }
            ExprKind::Binary(a, op, b) if Family::of(*op) != Family::Choice => {
                self.ready(floor, [a, b], apply)?
            }
            ExprKind::Unary(_, first)
            | ExprKind::Binary(first, ..)
            | ExprKind::Conditional(first, ..)
            | ExprKind::Sequence(_, first, _) => self.ready(floor, [first], apply)?,
        };
        if is_ready { self.apply(e) } else { Ok(()) }
    }

    pub(super) fn apply(&mut self, e: &'p Expr) -> Result {
        self.span = e.span;
        if self.is_watched {
            self.announce(e, false)?;
        }
        match &*e.kind {
            ExprKind::Literal(literal) => self.push(literal.into()),
            ExprKind::Var(var) => self.push(self.read(*var)?.clone()),
            ExprKind::Unbound(name) => match self.heap.find(self.global, name.as_str()) {
                Some(value) => self.push(value.clone()),
                None => self.stuck(REFERENCE_ERROR, format!("`{name}` is not defined")),
            },
            ExprKind::Object(properties) => self.object(e, properties),
            ExprKind::Array(items) => {
                let elements = self.values.drain(self.values.len() - items.len()..).map(Some).collect();
                let array = self.new_array(Some(e), elements)?;
                self.give("E-Array", array.clone(), |m| m.contents(&array))
            }
            ExprKind::Function(function) => {
                let closure = self.closure(function);
                self.give("E-Func", closure, |_| "a closure".into())
            }
            ExprKind::Member(..) | ExprKind::Index(..) => self.project(e).map(drop),
            ExprKind::Assign(place, _) => self.assign(place),
            ExprKind::Call(callee, args) => {
                self.invoke(self.values.len() - args.len(), |m| m.name_of(callee))
            }
            ExprKind::Library(_, args) => self.invoke(self.values.len() - args.len(), |_| None),
            ExprKind::New(callee, args) => self.construct_new(self.values.len() - args.len(), callee),
            ExprKind::Super { class, parent, this, method, args } => {
                let first = self.values.len() - args.len();
                match method {
                    Some(method) => self.super_method(*parent, *this, method.name, first),
                    None => self.super_constructor(*class, *parent, *this, first),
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
                let left = self.pop();
                let decides = match op {
                    Binary::And => !left.is_truthy(),
                    Binary::Or => left.is_truthy(),
                    _ => !left.is_nullish(),
                };
                let side = if decides { "left" } else { "right" };
                self.step("E-Op", |m| format!("{} {} … takes the {side}", m.brief(&left), operator(*op).0))?;
                if decides { self.push(left) } else { self.operand(right) }
            }
            ExprKind::Binary(_, op, _) => {
                let (b, a) = (self.pop(), self.pop());
                let value = self.binary(&a, *op, &b)?;
                self.give("E-Op", value, |m| format!("{} {} {}", m.brief(&a), operator(*op).0, m.brief(&b)))
            }
            ExprKind::Conditional(_, then, otherwise) => {
                let side = |test: Value| if test.is_truthy() { "first" } else { "second" };
                self.step("E-If", |m| format!("{} ? … takes the {}", m.brief(&m.top()), side(m.top())))?;
                let branch = if self.decide() { then } else { otherwise };
                self.operand(branch)
            }
            ExprKind::Sequence(var, _, second) => {
                let value = self.pop();
                var.iter().for_each(|&var| self.bind(var, value.clone()));
                self.operand(second)
            }
            ExprKind::Runtime(call, _) => self.hook().apply(self, call),
            ExprKind::Bracketed(_) | ExprKind::Assert(..) => unreachable!("it has the value of its operand"),
        }
    }

    #[inline]
    fn push(&mut self, value: Value) -> Result {
        self.values.push(value);
        Ok(())
    }

    /// Takes a step by `rule` from what `redex` describes to `value`.
    #[inline]
    pub fn give(&mut self, rule: &'static str, value: Value, redex: impl FnOnce(&Self) -> String) -> Result {
        self.step(rule, |m| format!("{} → {}", redex(m), m.brief(&value)))?;
        self.push(value)
    }

    /// E-ObLit.
    fn object(&mut self, e: &'p Expr, properties: &[(Ident, Expr)]) -> Result {
        let (object, first) =
            (self.heap.allocate(Sort::Literal(e), None, e.span), self.values.len() - properties.len());
        for (at, (Ident { name, .. }, _)) in properties.iter().enumerate() {
            let value = std::mem::replace(&mut self.values[first + at], Value::Undefined);
            if *name == PROTO {
                let (prototype, own) = (self.as_prototype(&value)?, self.heap.object_mut(object));
                (own.prototype, own.is_bare) = (prototype, matches!(value, Value::Null));
            } else {
                self.heap.define(object, &(*name).into(), value);
            }
        }
        self.values.truncate(first);
        self.give("E-ObLit", Value::Object(object), |m| m.contents(&Value::Object(object)))
    }

    /// Pops the object and the key of a member or an index.
    #[inline]
    fn reference(&mut self, place: &Expr) -> Result<(Value, Key)> {
        match &*place.kind {
            ExprKind::Member(_, name) => Ok((self.pop(), name.name.into())),
            _ => self.keyed().map(|(object, key)| (object, Key::Computed(key))),
        }
    }

    /// The place of the element that the last two values name, if `place` is an index and there is one.
    #[inline]
    fn element(&mut self, place: &Expr) -> Option<&mut Option<Value>> {
        let is_quick = matches!(*place.kind, ExprKind::Index(..)) && self.audience.trace.is_none();
        let [object, key] = self.values.last_chunk().filter(|_| is_quick)?;
        self.heap.element(object, key)
    }

    /// Pops an object and a computed key. The key of a missing object is not converted.
    pub fn keyed(&mut self) -> Result<(Value, Rc<str>)> {
        let (key, object) = (self.pop(), self.pop());
        let unconverted = object.is_nullish() && key.primitive_type().is_none();
        Ok((object, if unconverted { "…".into() } else { self.text(&key)? }))
    }

    /// E-Prop and E-CompProp. The result is the object.
    #[inline]
    fn project(&mut self, place: &Expr) -> Result<Value> {
        if let Some(Some(element)) = self.element(place).cloned() {
            let (_, array) = (self.pop(), self.pop());
            return self.give("E-CompProp", element, |_| String::new()).map(|()| array);
        }
        let (object, name) = self.reference(place)?;
        let rule = if matches!(*place.kind, ExprKind::Member(..)) { "E-Prop" } else { "E-CompProp" };
        let value = self.get(&object, &name)?;
        self.give(rule, value, |m| m.path(&object, &name)).map(|()| object)
    }

    pub(super) fn select(&mut self, callee: &'p Expr) -> Result {
        self.span = callee.span;
        if let ExprKind::Runtime(call, _) = &*callee.kind {
            return self.hook().select(self, call);
        }
        self.announce(callee, false)?;
        let receiver = self.project(callee)?;
        self.values.insert(self.values.len() - 1, receiver);
        Ok(())
    }

    fn assign(&mut self, place: &Expr) -> Result {
        let value = self.pop();
        if let Some(element) = self.element(place) {
            *element = Some(value.clone());
            self.values.truncate(self.values.len() - 2);
            return self.give("E-AssignExp", value, |_| String::new());
        }
        let target = match *place.kind {
            ExprKind::Var(var) => {
                self.read(var)?;
                self.bind(var, value.clone());
                Err(self.program.name(var))
            }
            ExprKind::Unbound(name)
                if self.is_strict() && self.heap.find(self.global, name.as_str()).is_none() =>
            {
                return self.stuck(REFERENCE_ERROR, format!("`{name}` is not defined"));
            }
            ExprKind::Unbound(name) => {
                self.heap.define(self.global, &name.into(), value.clone());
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
