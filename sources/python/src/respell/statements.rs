//! Functions and statements.

use kafka_core::{Base, Diagnostic, Literal, Op, Span, grow};
use kafka_sources::front::build::var;
use kafka_sources::syntax::{Expr, ExprKind, Function, Ident, Param, Type, TypeKind};

use super::names::{Binding, is_inlined};
use super::{Respeller, after};
use crate::respell::order::order_matters;
use crate::tree::{self as py, Def, Stmt, StmtKind};
use crate::{Result, helpers, refusals as no};

impl Respeller<'_> {
    /// A `def`. A method has the name of its first parameter in `this`.
    pub(super) fn function(&mut self, def: &Def, this: Option<Ident>) -> Result<Function> {
        def.decorators.iter().try_for_each(|decorator| self.decorator(decorator))?;
        let params = self.params(&def.params[usize::from(this.is_some())..])?;
        let result = self.annotation(def.result.as_ref())?;
        let mut function = Function::new(def.name, params, result, None);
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
        let param = |param: &py::Param| match &param.default {
            Some(value) => Err(no::DEFAULT_ARGUMENTS.at(value.span)),
            None => Ok(Param::new(param.name, self.annotation(param.annotation.as_ref())?)),
        };
        params.iter().map(param).collect()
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

    fn statements(&mut self, statements: &[Stmt]) -> Result<Vec<Expr>> {
        let mut out = Vec::new();
        grow(|| statements.iter().try_for_each(|statement| self.statement(statement, &mut out)))?;
        Ok(out)
    }

    /// The block of `first` and then `statements`, whose value is void.
    pub(super) fn suite(&mut self, mut first: Vec<Expr>, statements: &[Stmt], span: Span) -> Result<Expr> {
        first.extend(self.statements(statements)?);
        let is_void = |last: &Expr| {
            use ExprKind::{Break, Continue, ForEach, If, Print, Return, While};
            matches!(
                *last.kind,
                Return(_) | Break | Continue | Print(_) | If(..) | While { .. } | ForEach(..)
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
            StmtKind::Update(target, op, value) => {
                super::exprs::arithmetic_only(target, op, value, span)?;
                self.divisions.extend((*op == Op::Div).then_some(span));
                let mut before = Vec::new();
                let update =
                    ExprKind::Update(self.place(target, &mut before)?, op.clone(), self.expr(value)?);
                out.push(after(before, Expr::new(update, span)));
                return Ok(());
            }
            StmtKind::Return(_) if !self.scope.is_function => {
                return misplaced("`return` is outside a function");
            }
            StmtKind::Return(Some(e)) => ExprKind::Return(self.expr(e)?),
            StmtKind::Return(None) => ExprKind::Return(Expr::void(span)),
            StmtKind::Break if self.scope.loops == 0 => return misplaced("`break` is outside a loop"),
            StmtKind::Continue if self.scope.loops == 0 => return misplaced("`continue` is outside a loop"),
            StmtKind::Break => ExprKind::Break,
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
            StmtKind::While(test, body) => {
                let head = self.first_line(span);
                let (test, body) = (self.expr(test)?, self.loop_body(Vec::new(), body, head)?);
                out.push(ExprKind::While { test, body, step: None }.at(head));
                return Ok(());
            }
            StmtKind::For(target, items, body) => {
                out.push(self.for_loop(target, items, body, self.first_line(span))?);
                return Ok(());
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
            StmtKind::Raise(_) => return Err(no::EXCEPTIONS.at(span)),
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

    /// `a = b = value`, or `a, b = c, d`.
    fn assignment(
        &mut self,
        targets: &[py::Expr],
        value: &py::Expr,
        span: Span,
        out: &mut Vec<Expr>,
    ) -> Result<()> {
        let (targets, values) = match (targets, value.parts()) {
            ([target], [_]) if target.parts().len() == 1 => {
                let value = self.expr(value)?;
                out.push(self.store(target, value, span)?);
                return Ok(());
            }
            ([targets], values) if values.len() > 1 && targets.parts().len() == values.len() => {
                let values: Result<Vec<Expr>> = values.iter().map(|value| self.held(value, out)).collect();
                (targets.parts(), values?)
            }
            _ => (targets, vec![self.held(value, out)?; targets.len()]),
        };
        for (target, value) in targets.iter().zip(values) {
            out.push(self.store(target, value, span)?);
        }
        Ok(())
    }

    /// A value that assignments to come cannot change.
    fn held(&mut self, value: &py::Expr, out: &mut Vec<Expr>) -> Result<Expr> {
        let value = self.expr(value)?;
        Ok(if let ExprKind::Literal(_) = *value.kind { value } else { self.saved(value, out) })
    }

    /// `target = value`, which evaluates `value` first.
    pub(super) fn store(&mut self, target: &py::Expr, mut value: Expr, span: Span) -> Result<Expr> {
        let (mut first, mut before) = (Vec::new(), Vec::new());
        let place = self.place(target, &mut before)?;
        // A list display stays in place, where it takes its element type from the target.
        if !matches!(*value.kind, ExprKind::Array(_) | ExprKind::Function(_))
            && (!before.is_empty() || order_matters(&place, &value, |x| self.volatile.contains(&x)))
        {
            value = self.once(value, &mut first);
        }
        first.append(&mut before);
        Ok(after(first, ExprKind::Assign(place, value).at(span)))
    }

    /// What can be assigned, once `before` has run.
    fn place(&mut self, target: &py::Expr, before: &mut Vec<Expr>) -> Result<Expr> {
        match &*target.bare().kind {
            _ if self.is_this(target) => Err(no::ASSIGNED_SELF.at(target.span)),
            py::ExprKind::Name(_) | py::ExprKind::Attribute(..) => self.expr(target),
            py::ExprKind::Subscript(list, index) => self.element(list, index, target.span, before),
            py::ExprKind::Tuple(_) | py::ExprKind::List(_) => Err(no::TUPLES.at(target.span)),
            _ => Err(Diagnostic::new(target.span, "only a variable, a field or an element can be assigned")),
        }
    }

    pub(super) fn is_this(&self, e: &py::Expr) -> bool {
        matches!(e.ident().and_then(|x| self.binding(x.name)), Some(Binding::This))
    }
}
