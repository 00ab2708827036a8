//! Functions and statements.

use kafka_core::{Base, Diagnostic, Literal, Span, grow};
use kafka_sources::front::build::{assign, boolean, declare, nullable, quote_type, var};
use kafka_sources::syntax::{Expr, ExprKind, Function, Ident, Param, Type, TypeKind};

use super::Respeller;
use super::names::{Binding, is_inlined};
use crate::tree::{self as py, Def, Stmt, StmtKind};
use crate::{Result, helpers, refusals as no};

impl Respeller<'_> {
    /// A `def`. A method has the name of its first parameter in `this`.
    pub(super) fn function(&mut self, def: &Def, this: Option<Ident>) -> Result<Function> {
        self.function_of(def, this, usize::from(this.is_some()))
    }

    /// The same, without its first `skipped` parameters.
    pub(super) fn function_of(&mut self, def: &Def, this: Option<Ident>, skipped: usize) -> Result<Function> {
        let annotations = def.params.iter().flat_map(|param| &param.annotation).chain(&def.result);
        let (outer, generics) = (self.generics.len(), self.open_generics(&def.generics, annotations)?);
        let function = self.plain_function(def, this, skipped);
        self.generics.truncate(outer);
        function.map(|mut function| {
            function.generics = generics;
            function
        })
    }

    fn plain_function(&mut self, def: &Def, this: Option<Ident>, skipped: usize) -> Result<Function> {
        def.decorators.iter().try_for_each(|decorator| self.decorator(decorator))?;
        let mut function = Function::new(def.name, self.params(&def.params[skipped..])?, None, None);
        match def.result.as_ref().map(|result| (result, &*result.kind)) {
            Some((_, py::ExprKind::Subscript(head, t)))
                if matches!(self.word(head), Some("TypeGuard" | "TypeIs")) =>
            {
                (function.result, function.guard) = (Some(quote_type("bool")), Some(self.ty(t)?));
            }
            result => function.result = self.annotation(result.map(|it| it.0))?,
        }
        let defaults = std::mem::take(&mut self.defaults);
        let function = self.with_body(function, def, this);
        self.defaults = defaults;
        function
    }

    fn with_body(&mut self, mut function: Function, def: &Def, this: Option<Ident>) -> Result<Function> {
        if this.is_some() && self.is_abstract(def, &function) {
            return Ok(function);
        }
        let receiver = self.receiver(def.params.first().filter(|_| this.is_some()))?;
        let outer = self.enter(this, &function.params, &def.body)?;
        let mut body = Vec::from_iter(receiver);
        body.extend(self.statements(&def.body)?);
        body.push(Expr::void(def.name.span));
        function.body = Some(self.leave(outer, body));
        Ok(function)
    }

    /// The check that an annotation on a method's first parameter asks for, unless it says nothing new.
    fn receiver(&mut self, this: Option<&py::Param>) -> Result<Option<Expr>> {
        let ty = self.annotation(this.and_then(|this| this.annotation.as_ref()))?;
        let is_news = |ty: &Type| {
            *ty.kind != TypeKind::Any && Some(&*ty.kind) != self.classes.current.map(TypeKind::Named).as_ref()
        };
        Ok(ty
            .filter(is_news)
            .zip(this)
            .map(|(ty, this)| ExprKind::Ascribe(ExprKind::This.at(this.name.span), ty).at(this.name.span)))
    }

    pub(super) fn params(&mut self, params: &[py::Param]) -> Result<Vec<Param>> {
        let param = |source: &py::Param| {
            let mut param = Param::new(source.name, self.annotation(source.annotation.as_ref())?);
            source.default.iter().try_for_each(|value| self.default_value(&mut param, value)).map(|()| param)
        };
        params.iter().map(param).collect()
    }

    /// Gives `param` a default `value`, which is computed once. One of `None` makes its type optional.
    pub(super) fn default_value(&mut self, param: &mut Param, value: &py::Expr) -> Result<()> {
        let mut value = self.expr(value)?;
        match *value.kind {
            ExprKind::Literal(Literal::Void) => param.ty = param.ty.take().map(nullable),
            ExprKind::Literal(_) => {}
            _ => {
                let x = self.temporary("default", value.span);
                self.defaults.push(declare(x, param.ty.clone(), std::mem::replace(&mut value, var(x))));
            }
        }
        param.default = Some(value);
        Ok(())
    }

    /// Whether a method only stands in for those of subclasses. A body of `...` does where the result cannot
    /// be `None`.
    fn is_abstract(&self, def: &Def, method: &Function) -> bool {
        let marked = def.decorators.iter().any(|decorator| self.word(decorator) == Some("abstractmethod"));
        let promises = (method.result.as_ref())
            .is_some_and(|ty| !matches!(*ty.kind, TypeKind::Any | TypeKind::Base(Base::Void)));
        let elided =
            |s: &Stmt| matches!(&*s.kind, StmtKind::Expr(e) if matches!(*e.kind, py::ExprKind::Ellipsis));
        def.body.iter().all(|s| s.is_filler() || self.is_unimplemented(s))
            && def.name.name != "__init__"
            && def.body.iter().any(|s| marked || self.is_unimplemented(s) || (promises && elided(s)))
    }

    /// Whether `statement` is `raise NotImplementedError`.
    pub(super) fn is_unimplemented(&self, statement: &Stmt) -> bool {
        let StmtKind::Raise(Some(error)) = &*statement.kind else { return false };
        let class = if let py::ExprKind::Call(class, _) = &*error.kind { class } else { error };
        self.word(class) == Some("NotImplementedError")
    }

    pub(super) fn statements(&mut self, statements: &[Stmt]) -> Result<Vec<Expr>> {
        let mut out = Vec::new();
        grow(|| statements.iter().try_for_each(|statement| self.statement(statement, &mut out)))?;
        Ok(out)
    }

    /// The block of `first` and then `statements`, whose value is void.
    pub(super) fn suite(&mut self, mut first: Vec<Expr>, statements: &[Stmt], span: Span) -> Result<Expr> {
        first.extend(self.statements(statements)?);
        let is_void = |last: &Expr| {
            use ExprKind::{Break, Continue, ForEach, If, Print, Return, Throw, While};
            matches!(
                *last.kind,
                Return(_) | Throw(_) | Break | Continue | Print(_) | If(..) | While { .. } | ForEach(..)
            )
        };
        if !first.last().is_none_or(is_void) {
            first.push(Expr::void(span));
        }
        let whole = first.iter().fold(span, |span, e| span.to(e.span));
        Ok(ExprKind::Block(first).at(whole))
    }

    pub(super) fn statement(&mut self, statement: &Stmt, out: &mut Vec<Expr>) -> Result<()> {
        let span = statement.span;
        let misplaced = |message: &str| Err(Diagnostic::new(span, message));
        let kind = match &*statement.kind {
            _ if statement.is_filler() => return Ok(()),
            StmtKind::Expr(e) => {
                let e = self.expr(e)?;
                out.extend((*e.kind != ExprKind::Literal(Literal::Void)).then_some(e));
                return Ok(());
            }
            StmtKind::Assign(targets, value) => return self.assignment(targets, value, span, out),
            StmtKind::Annotate(target, ty, value) => {
                match &*target.bare().kind {
                    py::ExprKind::Name(x) => {
                        let ty = self.ty(ty)?;
                        self.annotate(Ident::new(*x, target.span), ty)?;
                    }
                    py::ExprKind::Attribute(object, _) if self.is_this(object) => {}
                    _ => return misplaced("only a variable or a field of `self` can be annotated"),
                }
                let targets = std::slice::from_ref(target);
                return value.iter().try_for_each(|value| self.assignment(targets, value, span, out));
            }
            StmtKind::Update(target, symbol, value) => {
                return self.update(target, symbol, value, span).map(|e| out.push(e));
            }
            StmtKind::Del(targets) => {
                return targets.parts().iter().try_for_each(|target| self.delete(target, out));
            }
            StmtKind::Assert(test, message) => {
                self.assertion(test, message.as_ref(), span)?.kind.into_inner()
            }
            StmtKind::Raise(error) => self.raise(error.as_ref(), span)?,
            StmtKind::Try(body, handlers, otherwise, last) => {
                return self
                    .attempt(body, handlers, [otherwise, last], self.first_line(span))
                    .map(|e| out.push(e));
            }
            StmtKind::With(items, body) => return self.with(items, body, self.first_line(span), out),
            StmtKind::Return(_) if !self.scope.is_function => {
                return misplaced("`return` is outside a function");
            }
            StmtKind::Return(Some(e)) => ExprKind::Return(self.expr(e)?),
            StmtKind::Return(None) => ExprKind::Return(Expr::void(span)),
            StmtKind::Break if self.scope.loops.is_empty() => return misplaced("`break` is outside a loop"),
            StmtKind::Continue if self.scope.loops.is_empty() => {
                return misplaced("`continue` is outside a loop");
            }
            StmtKind::Break => {
                out.extend(
                    self.scope
                        .loops
                        .last()
                        .copied()
                        .flatten()
                        .map(|flag| assign(var(flag), boolean(false, span))),
                );
                ExprKind::Break
            }
            StmtKind::Continue => ExprKind::Continue,
            StmtKind::Nonlocal(_) if !self.scope.is_function => {
                return misplaced("`nonlocal` is outside a function");
            }
            StmtKind::If(test, then, otherwise) => {
                let head = self.first_line(span);
                let (test, then) = (self.expr(test)?, self.suite(Vec::new(), then, head)?);
                let otherwise = (!otherwise.is_empty()).then(|| self.suite(Vec::new(), otherwise, head));
                out.push(ExprKind::If(test, then, otherwise.transpose()?).at(head));
                return Ok(());
            }
            StmtKind::While(.., otherwise) | StmtKind::For(.., otherwise) => {
                return self.repetition(statement, otherwise, out);
            }
            StmtKind::Def(def) => return self.nested_function(def, self.first_line(span), out),
            StmtKind::Class(source) if helpers::numbered(source.name.name, helpers::OBJECT) => {
                let class = self.class(source, out)?;
                if class.constructor.is_some() || class.extends.is_some() || class.interface {
                    return Err(no::NESTED_CLASSES.at(source.name.span));
                }
                let object = ExprKind::Object(class.fields, class.methods).at(self.first_line(span));
                self.scope.inlined.insert(source.name.name, object);
                return Ok(());
            }
            StmtKind::Class(class) => return Err(no::NESTED_CLASSES.at(class.name.span)),
            StmtKind::Alias(..) => return Err(no::LOCAL_TYPE_ALIASES.at(span)),
            StmtKind::Pass
            | StmtKind::Global(_)
            | StmtKind::Nonlocal(_)
            | StmtKind::Import(_)
            | StmtKind::From(..) => return Ok(()),
        };
        out.push(Expr::new(kind, span));
        Ok(())
    }

    fn nested_function(&mut self, def: &Def, span: Span, out: &mut Vec<Expr>) -> Result<()> {
        let (name, mut function) = (def.name.name, self.function(def, None)?);
        out.append(&mut self.defaults);
        if !is_inlined(name) {
            let function = ExprKind::Function(function).at(span);
            out.push(ExprKind::Assign(var(def.name), function).at(span));
        } else if helpers::numbered(name, helpers::LOOP) {
            self.scope.inlined.extend(function.body.map(|body| (name, body)));
        } else {
            function.name.name = "".into();
            self.scope.inlined.insert(name, ExprKind::Function(function).at(span));
        }
        Ok(())
    }

    pub(super) fn is_this(&self, e: &py::Expr) -> bool {
        matches!(e.ident().and_then(|x| self.binding(x.name)), Some(Binding::This))
    }
}
