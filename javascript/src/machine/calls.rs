//! Calls, and the construction of instances.

use kafka_core::{Name, Span, grow};

use super::statements::fresh;
use super::{Address, Machine, RANGE_ERROR, REFERENCE_ERROR, Result, Sort, TYPE_ERROR, Task, Value};
use crate::syntax::tree::{Class, Function, Var};

/// How deep conversions may call methods that convert. JavaScript's stack ends at about the same depth.
const DEEPEST_CONVERSION: usize = 5_000;

impl<'p> Machine<'_, 'p> {
    pub(super) fn closure(&mut self, function: &'p Function) -> Value {
        let scope = function.own.map_or(self.scope, |own| {
            self.heap.open(fresh(self.program, self.program.binding(own).scope, Some(self.scope)))
        });
        let closure = Value::Object(self.heap.allocate(Sort::Closure(function, scope), None, function.span));
        if function.own.is_some() {
            self.heap.scope_mut(scope).slots[0] = Some(closure.clone());
        }
        closure
    }

    /// E-Call. `name` is what the program calls the callee.
    pub fn call(&mut self, callee: &Value, name: Option<Name>, this: Value, args: Vec<Value>) -> Result {
        match (callee, self.heap.sort(callee)) {
            (Value::Native(builtin), _) => {
                let dot = if builtin.owner.is_empty() { "" } else { "." };
                self.step("E-Call", |m| {
                    format!("{}{dot}{}({})", builtin.owner, builtin.name, m.briefs(&args))
                })?;
                let value = self.builtin(builtin, &this, &args)?;
                self.values.push(value);
                Ok(())
            }
            (_, Some(Sort::Closure(function, scope))) => {
                self.step("E-Call", |m| match function.name.as_str() {
                    "" => format!("{}({})", m.brief(callee), m.briefs(&args)),
                    name => format!("{name}({})", m.briefs(&args)),
                })?;
                let this = match this {
                    _ if self.program.strict.contains(&function.body.scope) || function.this.is_none() => {
                        this
                    }
                    Value::Undefined | Value::Null => Value::Object(self.global),
                    _ => this,
                };
                self.activate(function, scope, Some(this), args);
                Ok(())
            }
            (_, Some(Sort::Class(class, ..))) => self
                .stuck(TYPE_ERROR, format!("the class {} cannot be called without `new`", class.name.name)),
            _ => {
                let subject = name.map_or("the callee".into(), |name| format!("`{name}`"));
                self.stuck(TYPE_ERROR, format!("{subject} is {}, not a function", self.heap.a(callee)))
            }
        }
    }

    /// `act`: enters the body of `function`, with a scope for its parameters and its hoisted variables.
    fn activate(&mut self, function: &'p Function, scope: Address, this: Option<Value>, args: Vec<Value>) {
        self.tasks.extend([Task::Frame(self.scope, self.span), Task::Run(&function.body.body)]);
        self.open(function.body.scope, scope);
        if let (Some(var), Some(this)) = (function.this, this) {
            self.bind(var, this);
        }
        function.params.iter().zip(args).for_each(|(&(var, _), arg)| self.bind(var, arg));
        self.instantiate(&function.body.body);
    }

    /// Calls a method without arguments on behalf of a conversion, and waits for its value.
    pub(super) fn call_now(&mut self, method: &Value, this: &Value) -> Result<Value> {
        if self.waiting == DEEPEST_CONVERSION {
            return self
                .stuck(RANGE_ERROR, "conversions to a primitive value call each other without end".into());
        }
        let (floor, span) = (self.tasks.len(), self.span);
        self.waiting += 1;
        self.call(method, None, this.clone(), Vec::new())?;
        grow(|| self.work(floor))?;
        self.waiting -= 1;
        self.span = span;
        Ok(self.pop())
    }

    pub(super) fn declare_class(&mut self, class: &'p Class) -> Result {
        self.span = class.name.span;
        let parent = class.parent.map(|parent| self.class(parent)).transpose()?;
        let prototype =
            self.heap.allocate(Sort::Prototype, parent.map(|parent| self.parts(parent).2), Span::NONE);
        for method in &class.methods {
            let closure = self.closure(method);
            self.heap.define(prototype, method.name.as_str(), closure);
        }
        let object = self.heap.allocate(Sort::Class(class, self.scope, prototype), parent, class.name.span);
        self.bind(class.var, Value::Object(object));
        Ok(())
    }

    fn class(&self, var: Var) -> Result<Address> {
        Ok(self.read(var)?.address().expect("the name of a class is never assigned to"))
    }

    /// The declaration of a class, its scope and the prototype of its instances.
    pub(super) fn parts(&self, class: Address) -> (&'p Class, Address, Address) {
        let Sort::Class(declaration, scope, prototype) = self.heap.object(class).sort else {
            unreachable!("only a class is named after `new`, `extends` and `instanceof`")
        };
        (declaration, scope, prototype)
    }

    /// E-New.
    pub(super) fn instantiate_class(&mut self, class: &Value, args: Vec<Value>) -> Result {
        let class = class.address().expect("the name of a class is never assigned to");
        let (declaration, _, prototype) = self.parts(class);
        let name = declaration.name.name;
        let instance = self.heap.allocate(Sort::Instance(name), Some(prototype), self.span);
        self.step("E-New", |m| {
            format!("new {name}({}) → {}", m.briefs(&args), m.brief(&Value::Object(instance)))
        })?;
        self.tasks.push(Task::Instance(instance));
        self.construct(class, instance, args);
        Ok(())
    }

    /// Schedules what `class` does to a new `instance`, which leaves one value.
    fn construct(&mut self, mut class: Address, instance: Address, args: Vec<Value>) {
        loop {
            let ((declaration, scope, _), parent) = (self.parts(class), self.heap.object(class).prototype);
            let fields = Task::Fields { class, instance, next: 0 };
            match (&declaration.constructor, parent) {
                (None, Some(parent)) => {
                    self.tasks.push(fields);
                    class = parent;
                    continue;
                }
                (None, None) => {
                    self.values.push(Value::Undefined);
                    self.tasks.push(fields);
                }
                (Some(constructor), None) => {
                    self.activate(constructor, scope, Some(Value::Object(instance)), args);
                    self.tasks.push(fields);
                }
                (Some(constructor), Some(_)) => {
                    let floor = self.tasks.len();
                    self.activate(constructor, scope, None, args);
                    self.heap.scope_mut(self.scope).unborn = Some(instance);
                    self.tasks.splice(
                        floor..floor,
                        constructor.this.map(|this| Task::Constructed(self.scope, this)),
                    );
                }
            }
            return;
        }
    }

    pub(super) fn fields(&mut self, class: Address, instance: Address, next: usize) {
        let (declaration, scope, _) = self.parts(class);
        let Some(field) = declaration.fields.get(next) else { return };
        self.tasks.push(Task::Fields { class, instance, next: next + 1 });
        let name = field.name.name.as_str();
        let Some(init) = &field.init else { return self.heap.define(instance, name, Value::Undefined) };
        self.tasks.extend([Task::Leave(self.scope), Task::Store(instance, name), Task::Eval(init)]);
        self.open(declaration.instance.0, scope);
        self.bind(declaration.instance.1, Value::Object(instance));
    }

    pub(super) fn super_constructor(
        &mut self,
        class: Var,
        parent: Var,
        this: Var,
        args: Vec<Value>,
    ) -> Result {
        let Some(instance) = self.heap.scope(self.holder(self.scope, this)).unborn else {
            return self.stuck(REFERENCE_ERROR, "`super(..)` is called outside a constructor".into());
        };
        self.step("E-Call", |m| format!("super({})", m.briefs(&args)))?;
        let fields = Task::Fields { class: self.class(class)?, instance, next: 0 };
        self.tasks.extend([fields, Task::Born(this, self.span)]);
        self.construct(self.class(parent)?, instance, args);
        Ok(())
    }

    pub(super) fn born(&mut self, this: Var, span: Span) -> Result {
        self.span = span;
        match self.heap.scope(self.holder(self.scope, this)).unborn {
            Some(instance) if self.read(this).is_err() => self.bind(this, Value::Object(instance)),
            _ => return self.stuck(REFERENCE_ERROR, "`super(..)` is called twice".into()),
        }
        Ok(())
    }

    pub(super) fn super_method(&mut self, parent: Var, this: Var, name: Name, args: Vec<Value>) -> Result {
        let method = self.get(&Value::Object(self.parts(self.class(parent)?).2), name.as_str())?;
        self.call(&method, Some(name), self.read(this)?, args)
    }
}
