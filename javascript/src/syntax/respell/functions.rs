//! Functions, arrows, methods and constructors.

use crate::syntax::fragment::Construct;
use std::rc::Rc;

use kafka_core::{Name, Span};
use kafka_typescript::tree as ts;

use super::headings::COUNT;
use super::{Context, Respeller, is_strict};
use crate::syntax::refusal::{Result, reject};
use crate::syntax::tree::{Block, Form, Function, Ident, Origin, Role, Stmt, StmtKind, Var};
use crate::syntax::types::Ty;

impl Respeller<'_> {
    /// The function called `name`, which may know itself as `own`.
    pub(super) fn function(
        &mut self,
        function: &ts::Function,
        form: Form,
        name: Name,
        own: Option<Ident>,
        span: Span,
    ) -> Result<Rc<Function>> {
        let function = Rc::new(self.open_function(function, form, name, own, span)?);
        if let Some(own) = function.own {
            self.scopes.originate(own, Origin::Function(function.clone()));
        }
        Ok(function)
    }

    /// The same, while its body can still be added to.
    pub(super) fn open_function(
        &mut self,
        function: &ts::Function,
        form: Form,
        name: Name,
        own: Option<Ident>,
        span: Span,
    ) -> Result<Function> {
        let Some(body) = &function.body else {
            return self.refuse(
                "overload signatures",
                span,
                "keep one signature, with `any` where they differ",
            );
        };
        self.keep_headings(name, function, span);
        if form == Form::Arrow {
            self.require(Construct::Arrows, span)?;
        }
        let strict = self.context.strict || matches!(body, ts::Body::Block(body, _) if is_strict(body));
        let heritage = self.context.heritage.filter(|_| form != Form::Plain);
        let in_constructor =
            form == Form::Constructor || (form == Form::Arrow && self.context.in_constructor);
        let context = Context { in_function: true, in_constructor, strict, heritage, ..Context::default() };
        let outer = std::mem::replace(&mut self.context, context);
        self.scopes.enter(false);
        let own = own.map(|own| self.scopes.declare(own, Role::Function)).transpose()?;
        let (first, scope) = (self.scopes.bindings.len(), self.open_function_scope());
        let this = (form != Form::Arrow).then(|| self.declare_this(span)).transpose()?;
        let count = this
            .filter(|_| self.is_refined())
            .map(|_| self.scopes.declare(Ident::new(COUNT, span), Role::Temporary));
        let (count, mut params) = (count.transpose()?, Vec::new());
        for param in &function.params {
            if let Some(modifier) = param.modifiers.first().filter(|_| form != Form::Constructor) {
                return reject(modifier.span, "only the parameter of a constructor can have a modifier");
            }
            let ty = self.parameter(param)?;
            param.modifiers.iter().try_for_each(|it| self.require(Construct::Annotations, it.span))?;
            let var = self.scopes.declare(param.variable.name, Role::Parameter)?;
            self.comments.after(param.variable.name.span, var);
            params.push((var, ty));
        }
        let result = self.annotation(function.result.as_ref())?;
        let (&ts::Body::Block(_, start) | &ts::Body::Expr(ts::Expr { span: start, .. })) = body;
        self.comments.before(start, scope);
        let body = match body {
            ts::Body::Block(body, _) => self.body(body)?,
            ts::Body::Expr(e) => {
                self.context.returns_value = true;
                vec![Stmt::new(StmtKind::Return(Some(self.expr(e.bare())?)), e.span)]
            }
        };
        self.scopes.leave();
        self.scopes.leave();
        let titled = own.is_some();
        let own = own.filter(|own| self.scopes.mentioned.contains(own));
        let returns_value = std::mem::replace(&mut self.context, outer).returns_value;
        let (body, locals) = (Block { scope, body }, first..self.scopes.bindings.len());
        Ok(Function {
            name,
            form,
            titled,
            own,
            this,
            count,
            params,
            result,
            body,
            returns_value,
            locals,
            span,
        })
    }

    pub(super) fn declare_this(&mut self, span: Span) -> Result<Var> {
        self.scopes.declare(Ident::new("this", span), Role::This)
    }

    /// The annotation of a parameter that every call must supply.
    pub(super) fn parameter(&mut self, param: &ts::Param) -> Result<Option<Ty>> {
        let span = param.variable.name.span;
        match (param.optional, &param.variable.init) {
            (true, _) if !self.is_refined() => {
                self.refuse("optional parameters", span, "pass `undefined` for it")
            }
            (_, Some(_)) => self.refuse("default parameters", span, "pass every argument"),
            _ => self.annotation(param.variable.ty.as_ref()),
        }
    }
}
