//! Calls, and `new`.

use kafka_core::{Name, grow};

use super::heap::Place;
use super::{Machine, RANGE_ERROR, Result, Sort, TYPE_ERROR, Task, Value};
use crate::syntax::tree::{Expr, ExprKind, Form, Function};

/// How deep conversions and callbacks may nest. JavaScript's stack ends at about the same depth.
const DEEPEST_CONVERSION: usize = 5_000;

impl<'p> Machine<'_, 'p> {
    pub(super) fn closure(&mut self, function: &'p Function) -> Value {
        let own = function
            .own
            .map(|own| self.heap.open(self.program.binding(own).scope, &[None], Some(self.scope)));
        let closure = Value::Object(self.heap.allocate(
            Sort::Closure(function, own.unwrap_or(self.scope)),
            None,
            function.span,
        ));
        own.into_iter().for_each(|scope| self.heap.scope_mut(scope).slots[0] = Some(closure.clone()));
        closure
    }

    /// E-Call, for a caller that has the values at hand. `name` is what the program calls the callee.
    pub fn call(&mut self, callee: &Value, name: Option<Name>, this: Value, args: Vec<Value>) -> Result {
        let first = self.values.len() + 2;
        self.values.extend([this, callee.clone()].into_iter().chain(args));
        self.invoke(first, |_| name)
    }

    /// What the program calls the value of `callee`.
    pub(super) fn name_of(&self, callee: &Expr) -> Option<Name> {
        match *callee.erased().kind {
            ExprKind::Member(_, name) => Some(name.name),
            ExprKind::Var(var) => Some(self.program.name(var)),
            _ => None,
        }
    }

    /// E-Call. The arguments are the values from the `first` on, and before them are the receiver and the callee.
    #[inline]
    pub(super) fn invoke(&mut self, first: usize, name: impl FnOnce(&Self) -> Option<Name>) -> Result {
        let args = |m: &Self| m.briefs(&m.values[first..]);
        match (&self.values[first - 1], self.heap.sort(&self.values[first - 1])) {
            (_, Some(Sort::Closure(function, scope))) => {
                self.step("E-Call", |m| match function.name.as_str() {
                    "" => format!("{}({})", m.brief(&m.values[first - 1]), args(m)),
                    name => format!("{name}({})", args(m)),
                })?;
                let this = function.this.map(|_| match &self.values[first - 2] {
                    this if this.is_nullish() && !self.program.strict.contains(&function.body.scope) => {
                        Value::Object(self.global)
                    }
                    this => this.clone(),
                });
                self.activate(function, scope, this, first);
                self.values.truncate(first - 2);
                Ok(())
            }
            (&Value::Native(builtin), _) => {
                let dot = if builtin.owner.is_empty() { "" } else { "." };
                self.step("E-Call", |m| format!("{}{dot}{}({})", builtin.owner, builtin.name, args(m)))?;
                // They stay on the stack, where the collector sees them.
                let operands = self.values[first - 2..].to_vec();
                let value = self.builtin(builtin, &operands[0], &operands[2..])?;
                self.values.truncate(first - 2);
                self.values.push(value);
                Ok(())
            }
            (_, Some(Sort::Class(class, ..))) => self
                .stuck(TYPE_ERROR, format!("the class {} cannot be called without `new`", class.name.name)),
            (callee, _) => self.is_no("function", callee, name(self)),
        }
    }

    #[cold]
    fn is_no(&self, wanted: &str, callee: &Value, name: Option<Name>) -> Result {
        let subject = name.map_or("the callee".into(), |name| format!("`{name}`"));
        self.stuck(TYPE_ERROR, format!("{subject} is {}, not a {wanted}", self.heap.a(callee)))
    }

    /// `act`: enters the body of `function`, with a scope for its parameters and its hoisted variables. It takes the
    /// values from the `first` on.
    #[inline(always)]
    pub(super) fn activate(
        &mut self,
        function: &'p Function,
        scope: Place,
        this: Option<Value>,
        first: usize,
    ) {
        self.tasks.push(Task::Frame(self.scope, self.span));
        self.tasks.push(Task::Run(&function.body.body));
        self.open(function.body.scope, scope);
        let (program, slots) = (self.program, &mut self.heap.scope_mut(self.scope).slots);
        if let Some(var) = function.this {
            slots[program.binding(var).slot] = this;
        }
        if let Some(var) = function.count {
            slots[program.binding(var).slot] = Some(Value::Number((self.values.len() - first) as f64));
        }
        for (&(var, _), arg) in function.params.iter().zip(&self.values[first..]) {
            slots[program.binding(var).slot].get_or_insert(Value::Undefined).assign(arg);
        }
        self.values.truncate(first);
        self.instantiate(&function.body);
    }

    /// E-New. The arguments are the values from the `first` on, and before them is the value of `callee`.
    pub(super) fn construct_new(&mut self, first: usize, callee: &Expr) -> Result {
        let constructor = self.values.remove(first - 1);
        match (constructor.address(), self.heap.sort(&constructor)) {
            (Some(class), Some(Sort::Class(..))) => self.instantiate_class(class, first - 1),
            (_, Some(Sort::Closure(function, scope))) if function.form == Form::Plain => {
                let prototype = self.get(&constructor, "prototype").and_then(|it| self.as_prototype(&it))?;
                let instance = self.heap.allocate(Sort::Made(function), prototype, self.span);
                let this = Value::Object(instance);
                self.step("E-New", |m| {
                    format!(
                        "new {}({}) → {}",
                        function.name,
                        m.briefs(&m.values[first - 1..]),
                        m.brief(&this)
                    )
                })?;
                self.tasks.push(Task::Instance(instance));
                self.activate(function, scope, Some(this), first - 1);
                Ok(())
            }
            _ => self.is_no("constructor", &constructor, self.name_of(callee)),
        }
    }

    /// Calls a method on behalf of a conversion or of the library, and waits for its value.
    pub(super) fn call_now(&mut self, method: &Value, this: &Value, args: Vec<Value>) -> Result<Value> {
        if self.waiting == DEEPEST_CONVERSION {
            return self.stuck(RANGE_ERROR, "conversions or callbacks call each other without end".into());
        }
        let (floor, span) = (self.tasks.len(), self.span);
        self.waiting += 1;
        let called = self.call(method, None, this.clone(), args).and_then(|()| grow(|| self.work(floor)));
        self.waiting -= 1;
        called?;
        self.span = span;
        Ok(self.pop())
    }
}
