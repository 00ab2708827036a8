//! Classes, constructors and functions.

use kafka_core::{Name, Span, grow};
use kafka_sources::syntax::{Class, Expr, ExprKind, Field, Function, Ident, Param, Type};
use rustc_hash::FxHashSet;

use super::statements::{Goal, Jumps};
use super::{Printer, unspellable};
use crate::{Result, helpers};

impl<'a> Printer<'a> {
    /// The classes in their own order, except that Python needs each base defined first.
    pub(super) fn parents_first(&self, classes: &'a [Class]) -> Vec<&'a Class> {
        let (mut seen, mut ordered) = (FxHashSet::default(), Vec::new());
        classes.iter().for_each(|class| self.order(class, &mut seen, &mut ordered));
        ordered
    }

    fn order(&self, class: &'a Class, seen: &mut FxHashSet<*const Class>, ordered: &mut Vec<&'a Class>) {
        if seen.insert(class) {
            for base in
                class.extends.iter().chain(&class.implements).filter_map(|b| self.classes.get(&b.name))
            {
                grow(|| self.order(base, seen, ordered));
            }
            ordered.push(class);
        }
    }

    /// The parent of `class`, its parent, and so on.
    fn ancestors(&self, class: &Class) -> Vec<&'a Class> {
        let parent = |class: &Class| self.classes.get(&class.extends?.name).copied();
        std::iter::successors(parent(class), |class| parent(class)).take(self.classes.len()).collect()
    }

    /// Whether `this` has a field of this name.
    pub(super) fn has_field(&self, name: Name) -> bool {
        let has = |class: &Class| class.fields.iter().any(|field| field.name.name == name);
        self.class.is_none_or(|class| has(class) || self.ancestors(class).into_iter().any(has))
    }

    pub(super) fn class(&mut self, class: &'a Class) -> Result<()> {
        if let Some(base) =
            class.implements.iter().find(|b| self.classes.get(&b.name).is_none_or(|c| !c.interface))
        {
            return Err(unspellable(base.span, "a promise to implement something other than an interface"));
        }
        let bases = class.extends.iter().chain(&class.implements);
        let mut bases: Vec<String> = bases.map(|base| self.type_name(base.name).to_string()).collect();
        bases.extend(class.interface.then(|| self.typing("Protocol")));
        let name = self.type_name(class.name.name);
        let head = if bases.is_empty() {
            format!("class {name}")
        } else {
            format!("class {name}({})", bases.join(", "))
        };
        let ancestors = self.ancestors(class);
        let inherited: FxHashSet<Name> =
            ancestors.iter().flat_map(|c| &c.fields).map(|f| f.name.name).collect();
        self.class = Some(class);
        self.suite(&head, class.name.span, |this| {
            let start = this.lines.len();
            for field in class.fields.iter().filter(|f| f.ty.is_some() || !inherited.contains(&f.name.name)) {
                let ty = this.annotation_or_any(field.ty.as_ref())?;
                this.line(format!("{}: {ty}", this.members.spell(field.name.name)));
            }
            if !class.interface {
                this.constructor(class, &ancestors, start)?;
            }
            this.methods(&class.methods, class.interface, start)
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
    ) -> Result<Name> {
        let (name, outer) = (self.number(helpers::OBJECT), self.class.take());
        self.suite(&format!("class {name}"), span, |this| {
            let start = this.lines.len();
            if !fields.is_empty() {
                let params: Vec<Param> = fields.iter().map(|f| Param::new(f.name, f.ty.clone())).collect();
                this.initialiser(&params, span, |this, spellings| {
                    for (field, x) in fields.iter().zip(spellings) {
                        this.line(format!("self.{} = {x}", this.members.spell(field.name.name)));
                    }
                    Ok(())
                })?;
            }
            this.methods(methods, false, start)
        })?;
        self.class = outer;
        Ok(name)
    }

    fn methods(&mut self, methods: &[Function], interface: bool, start: usize) -> Result<()> {
        for method in methods {
            self.separate(start);
            self.def(self.members.spell(method.name.name).into(), method, true)?;
            if interface && let Some((_, stub)) = self.lines.last_mut() {
                *stub = "...".to_owned();
            }
        }
        Ok(())
    }

    /// A blank line, unless the body that began at `start` is still empty.
    fn separate(&mut self, start: usize) {
        if self.lines.len() > start {
            self.gap();
        }
    }

    fn annotation_or_any(&mut self, ty: Option<&Type>) -> Result<String> {
        match ty {
            Some(ty) => self.ty(ty),
            None => Ok(self.typing("Any")),
        }
    }

    /// `name: ty`, or `name` alone.
    pub(super) fn annotated(&mut self, name: Name, ty: Option<&Type>) -> Result<String> {
        Ok(match ty {
            Some(ty) => format!("{name}: {}", self.ty(ty)?),
            None => name.to_string(),
        })
    }

    fn constructor(&mut self, class: &'a Class, ancestors: &[&'a Class], start: usize) -> Result<()> {
        let Some(constructor) = &class.constructor else {
            return self.plain_constructor(class, ancestors, start);
        };
        let body = match constructor.body.as_ref().map(|body| (body, &*body.kind)) {
            Some((_, ExprKind::Block(statements))) => statements.as_slice(),
            Some((body, _)) => std::slice::from_ref(body),
            None => &[],
        };
        let calls_parent =
            |e: &Expr| crate::effects::contains(e, &|kind| matches!(kind, ExprKind::Super(None, _)));
        let (first, rest) = body.split_at(body.iter().position(calls_parent).map_or(0, |index| index + 1));
        self.separate(start);
        self.initialiser(&constructor.params, constructor.name.span, |this, spellings| {
            let params = || constructor.params.iter().map(|param| param.name.name);
            // The initialisers are printed first, out of the scope of the parameters, and moved into place.
            let top = this.lines.len();
            let owners = ancestors.iter().rev().filter(|_| first.is_empty()).chain([&class]);
            owners.into_iter().try_for_each(|owner| this.initialisers(&owner.fields))?;
            let initialisers = this.lines.split_off(top);
            params().zip(spellings).for_each(|(name, &spelling)| this.variables.bind_as(name, spelling));
            this.variables.open_block(body);
            this.sequence(first, Goal::Effect)?;
            this.lines.extend(initialisers);
            this.sequence(rest, Goal::Effect)?;
            this.variables.close_block(body);
            params().for_each(|name| this.variables.forget(name));
            Ok(())
        })
    }

    /// The `__init__` of a class without a constructor.
    fn plain_constructor(&mut self, class: &'a Class, ancestors: &[&'a Class], start: usize) -> Result<()> {
        let (mut params, mut seen, mut passed) = (Vec::new(), FxHashSet::default(), 0);
        for owner in ancestors.iter().rev().chain([&class]) {
            passed = params.len();
            let new =
                owner.fields.iter().filter(|field| seen.insert(field.name.name) && field.init.is_none());
            params
                .extend(new.map(|field| Param::new(field.name, Some(field.ty.clone().unwrap_or_else(any)))));
            params = owner.constructor.as_ref().map_or(params, |constructor| constructor.params.clone());
        }
        if passed == params.len() && class.fields.iter().all(|field| field.init.is_none()) {
            return Ok(());
        }
        self.separate(start);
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
        for (Ident { name, .. }, init) in
            fields.iter().filter_map(|field| Some((field.name, field.init.as_ref()?)))
        {
            let value = self.text(init)?;
            self.line(format!("self.{} = {value}", self.members.spell(name)));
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
        self.variables.functions += 1;
        let spellings: Vec<Name> =
            params.iter().map(|param| self.variables.temporary(param.name.name)).collect();
        let head = format!("def __init__({}) -> None", self.parameters(true, params, &spellings)?);
        self.frame_body(&head, span, Jumps::function(), |this| body(this, &spellings))?;
        self.variables.functions -= 1;
        Ok(())
    }

    fn parameters(&mut self, is_method: bool, params: &[Param], spellings: &[Name]) -> Result<String> {
        let mut all: Vec<String> = is_method.then(|| "self".to_owned()).into_iter().collect();
        for (param, &spelling) in params.iter().zip(spellings) {
            all.push(self.annotated(spelling, param.ty.as_ref())?);
        }
        Ok(all.join(", "))
    }

    /// Runs `body` in the scope of a function's parameters, which it is given the text of.
    pub(super) fn within(
        &mut self,
        function: &Function,
        is_method: bool,
        body: impl FnOnce(&mut Self, &str) -> Result<()>,
    ) -> Result<()> {
        self.variables.open_frame();
        self.variables.functions += 1;
        let names = || function.params.iter().map(|param| param.name.name);
        let spellings: Vec<Name> = names().map(|name| self.variables.bind_parameter(name)).collect();
        let params = self.parameters(is_method, &function.params, &spellings)?;
        body(self, &params)?;
        names().for_each(|name| self.variables.forget(name));
        self.variables.functions -= 1;
        Ok(())
    }

    pub(super) fn def(&mut self, name: Name, function: &Function, is_method: bool) -> Result<()> {
        self.within(function, is_method, |this, params| {
            let mut head = format!("def {name}({params})");
            if let Some(result) = &function.result {
                head.extend([" -> ", &this.ty(result)?]);
            }
            this.frame_body(&head, function.name.span, Jumps::function(), |this| match &function.body {
                Some(body) => this.statement(body, Goal::Return),
                None => {
                    this.line("raise NotImplementedError");
                    Ok(())
                }
            })
        })
    }

    /// The body of a `def` whose frame is open, with its `global` and `nonlocal` lines. It closes the frame.
    pub(super) fn frame_body(
        &mut self,
        head: &str,
        span: Span,
        jumps: Jumps,
        body: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let outer = std::mem::replace(&mut self.jumps, jumps);
        self.suite(head, span, |this| {
            let top = this.lines.len();
            this.lines.extend([(this.level, String::new()), (this.level, String::new())]);
            body(this)?;
            [this.lines[top].1, this.lines[top + 1].1] = this.variables.close_frame();
            Ok(())
        })?;
        self.jumps = outer;
        Ok(())
    }
}

fn any() -> Type {
    Type::new(kafka_sources::syntax::TypeKind::Any, Span::NONE)
}
