//! Classes, constructors and functions.

use kafka_core::text::Doc;
use kafka_core::{Name, Span};
use kafka_sources::front::build::{any, contains, statements};
use kafka_sources::syntax::{Class, Expr, ExprKind, Field, Function, Ident, Param, Type};
use rustc_hash::FxHashSet;

use super::statements::{Goal, Jumps};
use super::{Printer, unspellable};
use crate::{Result, helpers};

const UNIMPLEMENTED: &str = "raise NotImplementedError";

impl<'a> Printer<'a> {
    /// Whether `this` has a field of this name.
    pub(super) fn has_field(&self, name: Name) -> bool {
        let has = |class: &Class| class.fields.iter().any(|field| field.name.name == name);
        self.class.is_none_or(|class| has(class) || self.classes.ancestors(class).any(has))
    }

    pub(super) fn class(&mut self, class: &'a Class) -> Result<()> {
        if let Some(base) =
            class.implements.iter().find(|b| self.classes.get(b.name).is_none_or(|c| !c.interface))
        {
            return Err(unspellable(base.span, "a promise to implement something other than an interface"));
        }
        let bases = class.extends.iter().chain(&class.implements);
        let mut bases: Vec<_> = bases.map(|base| self.layout.text(self.type_name(base.name))).collect();
        bases.extend(class.interface.then(|| self.typing("Protocol")));
        let head = self.layout.text("class ")
            + self.type_name(class.name.name)
            + (!bases.is_empty()).then(|| self.layout.tuple(bases));
        self.class = Some(class);
        self.suite(head, class.name.span, |this| {
            for field in &class.fields {
                if field.preset || field.ty.is_some() || !this.classes.inherits(class, field) {
                    let name = this.members.spell(field.name.name).into();
                    let line = this.annotated(name, Some(field.ty.as_ref().unwrap_or(&any())))?;
                    let value = match field.init.as_ref().filter(|_| field.preset) {
                        Some(init) if matches!(*init.kind, ExprKind::Literal(_)) => {
                            Some(this.layout.text(" = ") + this.value(init)?)
                        }
                        Some(init) => {
                            return Err(unspellable(
                                init.span,
                                "a computed class attribute that a parent's constructor can see",
                            ));
                        }
                        None => None,
                    };
                    this.lines.push(line + value);
                }
            }
            if !class.interface {
                this.constructor(class)?;
            }
            this.methods(&class.methods, class.interface)
        })?;
        self.class = None;
        Ok(())
    }

    /// Defines a class for an object literal, whose `__init__` takes the value of each field.
    pub(super) fn object_class(
        &mut self,
        fields: &[Field],
        methods: &[Function],
        span: Span,
    ) -> Result<Doc<'a>> {
        let (name, outer) = (self.number(helpers::OBJECT), self.class.take());
        self.suite(self.layout.text(format!("class {name}")), span, |this| {
            if !fields.is_empty() {
                let params: Vec<Param> = fields.iter().map(|f| Param::new(f.name, f.ty.clone())).collect();
                this.initialiser(&params, span, |this, spellings| {
                    for (field, x) in fields.iter().zip(spellings) {
                        this.line(format!("self.{} = {x}", this.members.spell(field.name.name)));
                    }
                    Ok(())
                })?;
            }
            this.methods(methods, false)
        })?;
        self.class = outer;
        Ok(self.layout.text(name.as_str()))
    }

    fn methods(&mut self, methods: &[Function], interface: bool) -> Result<()> {
        for method in methods {
            self.separate();
            let name = self.members.spell(method.name.name).into();
            self.def_or(name, method, true, if interface { "..." } else { UNIMPLEMENTED })?;
        }
        Ok(())
    }

    /// A blank line, unless the body is still empty.
    fn separate(&mut self) {
        if !self.lines.is_empty() {
            self.line("");
        }
    }

    /// `name: ty`, or `name` alone.
    pub(super) fn annotated(&mut self, name: Name, ty: Option<&Type>) -> Result<Doc<'a>> {
        Ok(self.layout.text(name.as_str()) + self.annotation(": ", ty)?)
    }

    fn constructor(&mut self, class: &'a Class) -> Result<()> {
        let ancestors: Vec<_> = self.classes.ancestors(class).collect();
        let Some(constructor) = &class.constructor else {
            return self.plain_constructor(class, &ancestors);
        };
        let body = constructor.body.as_ref().map_or(&[][..], statements);
        let calls_parent = |e: &Expr| contains(e, &|kind| matches!(kind, ExprKind::Super(None, _)));
        let (first, rest) = body.split_at(body.iter().position(calls_parent).map_or(0, |index| index + 1));
        self.separate();
        self.initialiser(&constructor.params, constructor.name.span, |this, spellings| {
            // The initialisers are printed first, out of the scope of the parameters, and moved into place.
            let top = this.lines.len();
            let owners = ancestors.iter().rev().filter(|_| first.is_empty()).chain([&class]);
            owners.into_iter().try_for_each(|owner| this.initialisers(&owner.fields))?;
            let initialisers = this.lines.split_off(top);
            let mark = this.variables.scopes.mark();
            constructor
                .params
                .iter()
                .zip(spellings)
                .for_each(|(x, &spelling)| this.variables.bind_as(x.name.name, spelling));
            this.variables.open_block(body);
            this.sequence(first, Goal::Effect)?;
            this.lines.extend(initialisers);
            this.sequence(rest, Goal::Effect)?;
            this.variables.scopes.leave(mark);
            Ok(())
        })
    }

    /// The `__init__` of a class without a constructor.
    fn plain_constructor(&mut self, class: &'a Class, ancestors: &[&'a Class]) -> Result<()> {
        let (mut params, mut seen, mut passed) = (Vec::new(), FxHashSet::default(), 0);
        for owner in ancestors.iter().rev().chain([&class]) {
            passed = params.len();
            let new =
                owner.fields.iter().filter(|field| seen.insert(field.name.name) && field.init.is_none());
            params
                .extend(new.map(|field| Param::new(field.name, Some(field.ty.clone().unwrap_or_else(any)))));
            params = owner.constructor.as_ref().map_or(params, |constructor| constructor.params.clone());
        }
        if passed == params.len() && class.fields.iter().all(|field| field.preset || field.init.is_none()) {
            return Ok(());
        }
        self.separate();
        self.initialiser(&params, class.name.span, |this, spellings| {
            if class.extends.is_some() {
                let arguments: Vec<&str> = spellings[..passed].iter().map(|x| x.as_str()).collect();
                this.line(format!("super().__init__({})", arguments.join(", ")));
            }
            for (param, x) in params.iter().zip(spellings).skip(passed) {
                this.line(format!("self.{} = {x}", this.members.spell(param.name.name)));
            }
            this.initialisers(&class.fields)
        })
    }

    fn initialisers(&mut self, fields: &[Field]) -> Result<()> {
        for (Ident { name, .. }, init) in fields
            .iter()
            .filter(|field| !field.preset)
            .filter_map(|field| Some((field.name, field.init.as_ref()?)))
        {
            let line = self.layout.text("self.") + self.members.spell(name) + " = " + self.value(init)?;
            self.lines.push(line);
        }
        Ok(())
    }

    /// An `__init__`, whose `body` is told how the parameters are spelled.
    fn initialiser(
        &mut self,
        params: &[Param],
        span: Span,
        body: impl FnOnce(&mut Self, &[Name]) -> Result<()>,
    ) -> Result<()> {
        self.variables.open_frame();
        self.variables.scopes.depth += 1;
        let spellings: Vec<Name> =
            params.iter().map(|param| self.variables.temporary(param.name.name)).collect();
        let head = self.layout.text("def __init__")
            + self.parameters(true, params, &spellings)?.parens()
            + " -> None";
        self.frame_body(head, span, Jumps::function(), |this| body(this, &spellings))?;
        self.variables.scopes.depth -= 1;
        Ok(())
    }

    fn parameters(&mut self, is_method: bool, params: &[Param], spellings: &[Name]) -> Result<Doc<'a>> {
        let mut all: Vec<_> = is_method.then(|| self.layout.text("self")).into_iter().collect();
        for (param, &spelling) in params.iter().zip(spellings) {
            all.push(self.annotated(spelling, param.ty.as_ref())?);
        }
        Ok(self.layout.commas(all))
    }

    /// Runs `body` in the scope of a function's parameters, which it is given the text of.
    pub(super) fn within<T>(
        &mut self,
        function: &Function,
        is_method: bool,
        body: impl FnOnce(&mut Self, Doc<'a>) -> Result<T>,
    ) -> Result<T> {
        let mark = self.variables.scopes.mark();
        self.variables.open_frame();
        self.variables.scopes.depth += 1;
        let spellings: Vec<Name> =
            function.params.iter().map(|x| self.variables.bind_parameter(x.name.name)).collect();
        let result =
            self.parameters(is_method, &function.params, &spellings).and_then(|params| body(self, params));
        self.variables.scopes.leave(mark);
        self.variables.scopes.depth -= 1;
        result
    }

    pub(super) fn def(&mut self, name: Name, function: &Function, is_method: bool) -> Result<()> {
        self.def_or(name, function, is_method, UNIMPLEMENTED)
    }

    /// The same, with a `stub` in the place of a missing body.
    fn def_or(&mut self, name: Name, function: &Function, is_method: bool, stub: &'static str) -> Result<()> {
        self.within(function, is_method, |this, params| {
            let head = this.layout.text(format!("def {name}"))
                + params.parens()
                + this.annotation(" -> ", function.result.as_ref())?;
            this.frame_body(head, function.name.span, Jumps::function(), |this| match &function.body {
                Some(body) => this.statement(body, Goal::Return),
                None => {
                    this.line(stub);
                    Ok(())
                }
            })
        })
    }

    /// The body of a `def` whose frame is open, with its `global` and `nonlocal` lines. It closes the frame.
    pub(super) fn frame_body(
        &mut self,
        head: Doc<'a>,
        span: Span,
        jumps: Jumps<'a>,
        body: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let outer = std::mem::replace(&mut self.jumps, jumps);
        self.suite(head, span, |this| {
            body(this)?;
            let (layout, shared) = (this.layout, this.variables.close_frame());
            this.lines.splice(..0, shared.into_iter().map(|line| layout.text(line)));
            Ok(())
        })?;
        self.jumps = outer;
        Ok(())
    }
}
