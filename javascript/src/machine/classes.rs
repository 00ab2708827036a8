//! Classes, and the construction of their instances. The arguments are the values from the `first` on.

use kafka_core::{Name, Span};

use super::heap::Place;
use super::{Address, Machine, REFERENCE_ERROR, Result, Sort, Task, Value};
use crate::syntax::tree::{Class, Var};

impl<'p> Machine<'_, 'p> {
    pub(super) fn declare_class(&mut self, class: &'p Class) -> Result {
        self.span = class.name.span;
        let parent = class.parent.map(|parent| self.class(parent)).transpose()?;
        let prototype =
            self.heap.allocate(Sort::Prototype, parent.map(|parent| self.parts(parent).2), Span::NONE);
        for method in &class.methods {
            let closure = self.closure(method);
            self.heap.define(prototype, &method.name.into(), closure);
        }
        let object = self.heap.allocate(Sort::Class(class, self.scope, prototype), parent, class.name.span);
        self.bind(class.var, Value::Object(object));
        Ok(())
    }

    fn class(&self, var: Var) -> Result<Address> {
        Ok(self.read(var)?.address().expect("the name of a class is never assigned to"))
    }

    /// The declaration of a class, its scope and the prototype of its instances.
    pub(super) fn parts(&self, class: Address) -> (&'p Class, Place, Address) {
        let Sort::Class(declaration, scope, prototype) = self.heap.object(class).sort else {
            unreachable!("only a class is asked for its parts")
        };
        (declaration, scope, prototype)
    }

    /// E-New.
    pub(super) fn instantiate_class(&mut self, class: Address, first: usize) -> Result {
        let (declaration, _, prototype) = self.parts(class);
        let name = declaration.name.name;
        let instance = self.heap.allocate(Sort::Instance(name), Some(prototype), self.span);
        self.step("E-New", |m| {
            format!("new {name}({}) → {}", m.briefs(&m.values[first..]), m.brief(&Value::Object(instance)))
        })?;
        self.tasks.push(Task::Instance(instance));
        self.construct(class, instance, first);
        Ok(())
    }

    /// Schedules what `class` does to a new `instance`, which leaves one value.
    fn construct(&mut self, mut class: Address, instance: Address, first: usize) {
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
                    self.values.truncate(first);
                    self.values.push(Value::Undefined);
                    self.tasks.push(fields);
                }
                (Some(constructor), None) => {
                    self.activate(constructor, scope, Some(Value::Object(instance)), first);
                    self.tasks.push(fields);
                }
                (Some(constructor), Some(_)) => {
                    let floor = self.tasks.len();
                    self.activate(constructor, scope, None, first);
                    self.heap.capture(self.scope);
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
        let name = field.name.name;
        let Some(init) = &field.init else {
            return self.heap.define(instance, &name.into(), Value::Undefined);
        };
        self.tasks.extend([Task::Leave(self.scope), Task::Store(instance, name), Task::Eval(init)]);
        self.open(declaration.instance.0, scope);
        self.bind(declaration.instance.1, Value::Object(instance));
    }

    pub(super) fn super_constructor(&mut self, class: Var, parent: Var, this: Var, first: usize) -> Result {
        let Some(instance) = self.heap.scope(self.holder(self.scope, this)).unborn else {
            return self.stuck(REFERENCE_ERROR, "`super(..)` is called outside a constructor".into());
        };
        self.step("E-Call", |m| format!("super({})", m.briefs(&m.values[first..])))?;
        let fields = Task::Fields { class: self.class(class)?, instance, next: 0 };
        self.tasks.extend([fields, Task::Born(this, self.span)]);
        self.construct(self.class(parent)?, instance, first);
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

    pub(super) fn super_method(&mut self, parent: Var, this: Var, name: Name, first: usize) -> Result {
        let method = self.get(&Value::Object(self.parts(self.class(parent)?).2), name.as_str())?;
        let args = self.values.split_off(first);
        self.call(&method, Some(name), self.read(this)?.clone(), args)
    }
}
