//! Definitions, bodies, functions and the `let` family.

use kafka_core::{Diagnostic, Span, grow, text};
use kafka_sources::front::build::{after, any, block, integer, var};
use kafka_sources::syntax::{Expr, ExprKind, Function, Ident, Mark, Param, Type, TypeKind};
use rustc_hash::FxHashMap;

use super::definitions::{Annotations, Definition, Item, Lambda, Value};
use super::scope::{Escape, Local};
use super::{Respeller, Use};
use crate::tree::{Datum, annotation, binder};
use crate::{Result, refusals as no};

type Written<'a> = (Param, Option<&'a Datum>, kafka_core::Name);

fn bindings(list: &Datum) -> Result<Vec<Definition<'_>>> {
    let items = list.items("a list of bindings")?.iter();
    items
        .map(|item| item.list().and_then(Definition::binding).ok_or_else(|| item.expected("`[name value]`")))
        .collect()
}

/// Fails if two of `names` are the same.
pub(super) fn distinct(names: impl IntoIterator<Item = Ident>) -> Result<()> {
    let mut seen = FxHashMap::default();
    names.into_iter().try_for_each(|Ident { name, span }| match seen.insert(name, span) {
        None => Ok(()),
        Some(first) => {
            Err(Diagnostic::new(span, format!("`{name}` is defined twice")).label(first, "first here"))
        }
    })
}

impl<'a> Respeller<'a> {
    /// Tells the definitions among `forms` from the expressions, and gives each its `(: name type)`.
    pub(super) fn items(&self, forms: impl IntoIterator<Item = &'a Datum>) -> Result<Vec<Item<'a>>> {
        let (mut items, mut annotations) = (Vec::new(), Annotations::default());
        let mut waiting: Vec<&Datum> = forms.into_iter().collect();
        waiting.reverse();
        let defines = |form: &'a Datum| matches!(self.builtin(form), Some(("define" | ":", _)));
        while let Some(form) = waiting.pop() {
            match self.builtin(form) {
                Some(("begin", inside)) if inside.iter().any(defines) => waiting.extend(inside.iter().rev()),
                Some((":", args)) => annotations.add(form, args)?,
                Some(("define" | "define:", args)) => items.push(Ok(Definition::read(form, args)?)),
                _ => items.push(Err(form)),
            }
        }
        for definition in items.iter_mut().flatten() {
            definition.ty = annotations.take(definition.name).or(definition.ty);
            if let (Some(Ok(lambda)), Some(Some(("All" | "∀", _)))) =
                (definition.lambda(), definition.ty.map(|ty| ty[0].form()))
            {
                definition.value = Value::Function(lambda);
            }
        }
        // A refused form may be the missing definition, and is the better thing to report.
        annotations.finish().map_err(|error| {
            let forms = items.iter().filter_map(|item| item.as_ref().err());
            forms.filter_map(|form| no::known(self.builtin(form)?.0, form.span)).next().unwrap_or(error)
        })?;
        distinct(items.iter().flatten().map(|definition| definition.name))?;
        Ok(items)
    }

    /// Definitions, which all see each other, and expressions.
    pub(super) fn body(&mut self, forms: &'a [Datum], span: Span, used: Use) -> Result<Expr> {
        self.body_ending(forms, span, &mut |this, last| this.expr_for(last, used))
    }

    fn body_ending(
        &mut self,
        forms: &'a [Datum],
        span: Span,
        ending: &mut dyn FnMut(&mut Self, &'a Datum) -> Result<Expr>,
    ) -> Result<Expr> {
        let items = self.items(forms)?;
        let Some((Err(last), items)) = items.split_last() else {
            return Err(Diagnostic::new(span, "expected an expression at the end of this body"));
        };
        self.scoped(|this| {
            let statements = this.recursively(items)?;
            Ok(after(statements, grow(|| ending(this, last))?, span))
        })
    }

    fn bind_defined(&mut self, definition: &Definition<'a>, since: usize) -> Ident {
        let is_integer = self.defines_integer(definition);
        let name = self.bind(definition.name, since);
        self.scope.set_integer(definition.name.name, is_integer);
        name
    }

    pub(super) fn bind_param(&mut self, Param { name, ty, .. }: Param) -> Param {
        let bound = self.bind(name, usize::MAX);
        self.scope.set_integer(name.name, ty.as_ref().is_some_and(|ty| *self.unaliased(ty) == integer()));
        Param::new(bound, ty)
    }

    fn recursively(&mut self, items: &[Item<'a>]) -> Result<Vec<Expr>> {
        let now = self.scope.now();
        let names: Vec<Ident> =
            items.iter().flatten().map(|definition| self.bind_defined(definition, now)).collect();
        let mut names = names.into_iter();
        let respeller = |item: &Item<'a>| match item {
            Ok(definition) => self.declaration(definition, names.next().unwrap_or(definition.name)),
            Err(form) => self.expr_for(form, Use::Effect),
        };
        items.iter().map(respeller).collect()
    }

    /// The type and the first value of a variable or a field. The value `undefined` stands for none.
    pub(super) fn initial(&mut self, definition: &Definition<'a>) -> Result<(Option<Type>, Option<Expr>)> {
        let ty = definition.ty.map(|ty| self.written(ty)).transpose()?;
        let value = match definition.value {
            Value::Function(lambda) => Some(self.closure(definition.name, &lambda, ty.as_ref())?),
            Value::Expr(e) if self.is_undefined(e) => None,
            Value::Expr(e) => Some(self.expr_at(e, ty.as_ref())?),
        };
        Ok((if self.typed() { ty } else { Some(any()) }, value))
    }

    pub(super) fn is_undefined(&self, e: &Datum) -> bool {
        e.is("undefined") && !self.is_bound("undefined".into())
    }

    pub(super) fn declaration(&mut self, definition: &Definition<'a>, name: Ident) -> Result<Expr> {
        self.initial(definition).map(|(ty, value)| declaration(name, ty, value))
    }

    pub(super) fn closure(&mut self, name: Ident, lambda: &Lambda<'a>, ty: Option<&Type>) -> Result<Expr> {
        let function = self.function(name, lambda, ty)?;
        Ok(self.seen(ExprKind::Function(function).at(lambda.span)))
    }

    /// The parameters, each with its default and the name that the body has for it. One with a keyword is named after
    /// that, and comes last.
    fn params(&mut self, written: &'a [Datum]) -> Result<Vec<Written<'a>>> {
        let (mut all, mut written) = (Vec::new(), written.iter());
        while let Some(first) = written.next() {
            let param = if first.keyword().is_some() || self.rests.contains(&first.span) {
                written.next().unwrap_or(first)
            } else {
                first
            };
            let (name, ty, default) = match binder(param.list().unwrap_or(std::slice::from_ref(param))) {
                _ if param.is(".") => return Err(no::PARAMETERS.at(param.span)),
                Some((name, ty, default @ ([] | [_]))) => (name.name("a parameter")?, ty, default.first()),
                _ => return Err(param.expected("a parameter")),
            };
            self.program
                .marks
                .put(if param.ident().is_some() { param.span } else { Span::NONE }, Mark::Implicit);
            let own = first.keyword().map_or(name, |word| Ident::new(format!("#:{word}"), name.span));
            all.push((Param::new(own, ty.map(|ty| self.ty(ty)).transpose()?), default, name.name));
        }
        all.sort_by_key(|it| it.0.name.name != it.2);
        Ok(all)
    }

    /// A function of the `stated` type, which may start with `All`.
    pub(super) fn generic_function(
        &mut self,
        name: Ident,
        lambda: &Lambda<'a>,
        stated: Option<&'a [Datum]>,
    ) -> Result<Function> {
        let (variables, stated) = match stated.map(|ty| ty[0].form()) {
            Some(Some(("All" | "∀", [variables, ty @ ..]))) if !ty.is_empty() => {
                (variables.items("a list of type variables")?, Some(ty))
            }
            _ => (&[][..], stated),
        };
        let (generics, mut function) = self.quantified(variables, |this| {
            this.guard = None;
            let (ty, guard) = (stated.map(|ty| this.written(ty)).transpose()?, this.guard.take());
            let mut function = this.function(name, lambda, ty.as_ref())?;
            function.guard = guard.filter(|_| {
                function.result.as_ref().is_some_and(|t| *t.kind == TypeKind::Base(kafka_core::Base::Bool))
            });
            Ok(function)
        })?;
        function.generics = generics;
        Ok(function)
    }

    /// A function, whose missing annotations come from `ty`.
    pub(super) fn function(
        &mut self,
        name: Ident,
        lambda: &Lambda<'a>,
        ty: Option<&Type>,
    ) -> Result<Function> {
        let written = self.params(lambda.params)?;
        let params = written.iter().map(|it| it.0.clone()).collect();
        let mut function =
            Function::new(name, params, lambda.result.map(|ty| self.ty(ty)).transpose()?, None);
        if let Some(ty) = ty.filter(|ty| *self.unaliased(ty) != any()) {
            let stated = self.signature(name, ty)?;
            let (wanted, found) = (stated.params.len(), function.params.len());
            if wanted != found {
                let message = format!("`{}` has {}", name.name, text::count(found, "parameter"));
                return Err(Diagnostic::new(name.span, format!("{message}, but its type has {wanted}"))
                    .label(ty.span, "its type"));
            }
            for (param, next) in function.params.iter_mut().zip(&stated.params) {
                let named = stated
                    .params
                    .iter()
                    .find(|it| it.name == param.name && it.name.name.as_str().starts_with("#:"));
                param.ty = param.ty.take().or(named.unwrap_or(next).ty.clone());
            }
            function.result = function.result.or(stated.result);
        }
        self.complete(function, &written, lambda.body, lambda.span)
    }

    /// Binds the parameters of `function`, and gives it a body.
    fn complete(
        &mut self,
        mut function: Function,
        written: &[Written<'a>],
        body: &'a [Datum],
        span: Span,
    ) -> Result<Function> {
        self.scoped(|this| {
            (this.scope.function, this.scope.looping) = (Some(span), None);
            for (at, param) in function.params.iter_mut().enumerate() {
                let default = written.get(at).and_then(|it| it.1).map(|e| this.expr(e)).transpose()?;
                *param = this.bind_param(param.clone());
                param.default = default;
                written
                    .get(at)
                    .into_iter()
                    .filter(|it| it.0.name.name != it.2)
                    .for_each(|it| this.scope.push(it.2, Local::Variable(param.name.name)));
            }
            function.body =
                Some(this.body_ending(body, span, &mut |this, last| this.returning(last, Use::Value))?);
            Ok(function)
        })
    }

    /// The last form of a function, where a `let/ec` binds its `return`.
    pub(super) fn returning(&mut self, last: &'a Datum, used: Use) -> Result<Expr> {
        match (self.escape_form(last), self.scope.function) {
            (Some((name, body)), Some(function)) => self.scoped(|this| {
                this.scope.push(name, Local::Escape(Escape::Return, function));
                this.body(body, last.span, used)
            }),
            _ => self.expr_for(last, used),
        }
    }

    pub(super) fn let_form(
        &mut self,
        head: &str,
        form: &Datum,
        args: &'a [Datum],
        used: Use,
    ) -> Result<Expr> {
        let [first, body @ ..] = args else {
            return Err(form.malformed("(let ([name value] ...) body ...)"));
        };
        if let Some(name) = first.ident() {
            return self.named_let(name, form, body);
        }
        let (definitions, since) = (bindings(first)?, self.scope.now());
        if head != "let*" {
            distinct(definitions.iter().map(|definition| definition.name))?;
        }
        self.scoped(|this| {
            let mut declarations = Vec::new();
            if head.starts_with("letrec") {
                declarations = this.recursively(&definitions.into_iter().map(Ok).collect::<Vec<_>>())?;
            } else {
                // A `let*` is a `let` for each binding in turn.
                for group in definitions.chunks(if head == "let*" { 1 } else { usize::MAX }) {
                    let values: Vec<_> = group.iter().map(|one| this.initial(one)).collect::<Result<_>>()?;
                    for (definition, (ty, value)) in group.iter().zip(values) {
                        declarations.push(declaration(this.bind_defined(definition, since), ty, value));
                    }
                }
            }
            Ok(after(declarations, this.body(body, form.span, used)?, form.span))
        })
    }

    /// `(let name ([x e] ...) body ...)` is a local function and a call of it.
    fn named_let(&mut self, name: Ident, form: &Datum, rest: &'a [Datum]) -> Result<Expr> {
        let (result, [list, body @ ..]) = annotation(rest) else {
            return Err(form.malformed("(let name ([name value] ...) body ...)"));
        };
        let (since, mut params, mut args) = (self.scope.now(), Vec::new(), Vec::new());
        for definition in bindings(list)? {
            let (ty, value) = self.initial(&definition)?;
            params.push(Param::new(definition.name, ty));
            args.extend(value);
        }
        let function = Function::new(name, params, result.map(|ty| self.ty(ty)).transpose()?, None);
        self.scoped(|this| {
            let name = this.bind(name, since);
            let function = ExprKind::Function(this.complete(function, &[], body, form.span)?).at(form.span);
            let call = ExprKind::Apply(var(name), args).at(form.span);
            Ok(block(vec![declaration(name, (!this.typed()).then(any), Some(function)), call], form.span))
        })
    }
}

fn declaration(name: Ident, ty: Option<Type>, value: Option<Expr>) -> Expr {
    let span = value.as_ref().map_or(name.span, |value| name.span.to(value.span));
    ExprKind::Declare(Param::new(name, ty), value).at(span)
}
