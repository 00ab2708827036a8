//! Statements.

use crate::syntax::fragment::Construct;
use std::rc::Rc;
use std::slice;

use kafka_core::{Span, grow};
use kafka_typescript::tree as ts;

use super::Respeller;
use crate::syntax::refusal::{Result, reject};
use crate::syntax::tree::{
    Binder, Block, Declaration, Each, Expr, Form, Ident, Loop, Origin, Role, ScopeId, Stmt, StmtKind, Try,
    Var,
};

impl Respeller<'_> {
    /// The statements of a function or of the file, whose scope is open.
    pub(super) fn body(&mut self, statements: &[ts::Stmt]) -> Result<Vec<Stmt>> {
        statements.iter().try_for_each(|statement| self.scopes.hoist_vars(statement))?;
        self.statements(statements)
    }

    fn statements(&mut self, statements: &[ts::Stmt]) -> Result<Vec<Stmt>> {
        statements.iter().try_for_each(|statement| self.scopes.hoist_lexical(statement))?;
        statements.iter().try_for_each(|statement| self.hoist_ambient(statement))?;
        let mut out = Vec::new();
        statements.iter().try_for_each(|statement| self.statement(statement, &mut out))?;
        Ok(out)
    }

    /// `statement` as a block of its own.
    fn block(&mut self, statement: &ts::Stmt) -> Result<Block> {
        let scope = self.scopes.enter(false);
        self.block_in(scope, statement)
    }

    /// The same, in a `scope` that is open.
    fn block_in(&mut self, scope: ScopeId, statement: &ts::Stmt) -> Result<Block> {
        let statements = match &*statement.kind {
            ts::StmtKind::Block(body) => body,
            _ => slice::from_ref(statement),
        };
        statements.iter().try_for_each(|statement| self.stays_in_block(statement))?;
        let body = self.statements(statements)?;
        self.scopes.leave();
        Ok(Block { scope, body })
    }

    /// Outside strict mode a function escapes from its block, where it would replace another of its name.
    fn stays_in_block(&mut self, statement: &ts::Stmt) -> Result<()> {
        let ts::StmtKind::Function(name, _) = &*statement.kind else { return Ok(()) };
        self.require(Construct::BlockFunctions, name.span)?;
        if !self.context.strict && self.scopes.find(name.name).is_some() {
            return self.refuse("functions in a block that shadow another name", name.span, "rename it");
        }
        self.escaping.extend((!self.context.strict).then_some(name.name));
        Ok(())
    }

    fn statement(&mut self, statement: &ts::Stmt, out: &mut Vec<Stmt>) -> Result<()> {
        self.keep_statement(statement);
        if let ts::StmtKind::Variables(binder, variables) = &*statement.kind {
            for variable in variables {
                let declaration = self.declaration(*binder, variable)?;
                self.keep_variable(declaration.var, variable, statement.span);
                out.push(Stmt::new(StmtKind::Declare(declaration), statement.span));
            }
            return Ok(());
        }
        let kind = grow(|| self.statement_kind(statement))?;
        out.extend(kind.map(|kind| Stmt::new(kind, statement.span)));
        Ok(())
    }

    fn statement_kind(&mut self, statement: &ts::Stmt) -> Result<Option<StmtKind>> {
        use ts::StmtKind as S;
        let (span, context) = (statement.span, self.context);
        Ok(Some(match &*statement.kind {
            S::Empty | S::Variables(..) => return Ok(None),
            S::Interface(..) | S::Alias(..) if self.scopes.at_top_level() => return Ok(None),
            S::Class(class) if self.scopes.at_top_level() => StmtKind::Class(self.class(class)?),
            S::Interface(..) | S::Alias(..) | S::Class(_) => {
                let constructs = "local classes, interfaces and type aliases";
                return self.refuse(constructs, span, "declare it at the top level");
            }
            S::Ambient(..) | S::AmbientFunction(..) if self.is_refined() => return Ok(None),
            S::Function(name, function) if self.is_overload(*name, function, span) => return Ok(None),
            S::Ambient(..) | S::AmbientFunction(..) => {
                return self.refuse(
                    "ambient declarations",
                    span,
                    "leave out `declare`, and give a definition",
                );
            }
            S::Expr(e) if span == self.last => StmtKind::Expr(self.expr(e)?),
            S::Expr(e) => StmtKind::Expr(self.effect(e)?),
            S::Block(_) => StmtKind::Block(self.block(statement)?),
            S::If(test, then, otherwise) => {
                let (test, then) = (self.expr(test)?, self.block(then)?);
                StmtKind::If(test, then, otherwise.as_ref().map(|s| self.block(s)).transpose()?)
            }
            S::While(test, body) => self.repeat(None, Some(test), None, body, true)?,
            S::DoWhile(body, test) => self.repeat(None, Some(test), None, body, false)?,
            S::For { init, test, step, body } => {
                self.repeat(init.as_ref(), test.as_ref(), step.as_ref(), body, true)?
            }
            S::Switch(subject, cases) => self.switch(subject, cases)?,
            S::Return(_) if !context.in_function => return reject(span, "`return` is outside any function"),
            S::Return(value) => {
                self.context.returns_value |= value.is_some();
                StmtKind::Return(self.optional(value.as_ref())?)
            }
            S::Break if context.in_loop || context.in_switch => StmtKind::Break,
            S::Continue if context.in_loop => StmtKind::Continue,
            S::Break => return reject(span, "`break` is outside any loop or `switch`"),
            S::Continue => return reject(span, "`continue` is outside any loop"),
            S::Function(name, function) => {
                let function = self.function(function, Form::Plain, name.name, None, span)?;
                let var = self.scopes.declared(*name);
                self.scopes.originate(var, Origin::Function(function.clone()));
                StmtKind::Function(var, function)
            }
            S::ForOf(binder, name, subject, body) | S::ForIn(binder, name, subject, body) => {
                let is_keys = matches!(*statement.kind, S::ForIn(..));
                self.require(if is_keys { Construct::ForIn } else { Construct::ForOf }, span)?;
                StmtKind::Each(self.each(is_keys, (*binder, *name), subject, body)?)
            }
            S::Enum(..) => unreachable!("the reader refuses it"),
            S::Throw(e) => {
                StmtKind::Throw(self.require(Construct::Exceptions, span).and_then(|()| self.expr(e))?)
            }
            S::Try(body, catch, last) => {
                self.require(Construct::Exceptions, span)?;
                let (body, catch) = (
                    self.block(body)?,
                    catch.as_ref().map(|(variable, body)| self.catch(variable.as_ref(), body)).transpose()?,
                );
                StmtKind::Try(Try {
                    body,
                    catch,
                    finally: last.as_ref().map(|last| self.block(last)).transpose()?,
                })
            }
            S::Helper(_) => {
                return self.refuse(
                    "the helper functions of `kafka emit`",
                    span,
                    "write the operation itself",
                );
            }
        }))
    }

    fn declaration(&mut self, binder: Binder, variable: &ts::Variable) -> Result<Rc<Declaration>> {
        let name = variable.name;
        let var = match binder {
            Binder::Var => self.scopes.redeclared(name)?,
            Binder::Const if variable.init.is_none() => {
                return reject(name.span, format!("the constant `{}` has no value", name.name));
            }
            _ => self.scopes.declared(name),
        };
        self.comments.after(name.span, var);
        let ty = self.annotation(variable.ty.as_ref())?;
        let init = variable.init.as_ref().map(|init| self.named(init, name.name)).transpose()?;
        let declaration = Rc::new(Declaration { var, ty, init, span: name.span });
        self.scopes.originate(var, Origin::Declaration(declaration.clone()));
        Ok(declaration)
    }

    fn optional(&mut self, e: Option<&ts::Expr>) -> Result<Option<Expr>> {
        e.map(|e| self.expr(e)).transpose()
    }

    fn repeat(
        &mut self,
        init: Option<&ts::Stmt>,
        test: Option<&ts::Expr>,
        step: Option<&ts::Expr>,
        body: &ts::Stmt,
        tests_first: bool,
    ) -> Result<StmtKind> {
        let scope = self.scopes.enter(false);
        let head = Block { scope, body: self.statements(init.map_or(&[], slice::from_ref))? };
        let (test, step) = (self.optional(test)?, step.map(|step| self.effect(step)).transpose()?);
        let body = self.loop_body(body)?;
        Ok(StmtKind::Loop(Loop { head, test, step, body, tests_first }))
    }

    /// The body of a loop, after which the scope of its head ends.
    fn loop_body(&mut self, body: &ts::Stmt) -> Result<Block> {
        let outer = std::mem::replace(&mut self.context.in_loop, true);
        let body = self.block(body)?;
        self.context.in_loop = outer;
        self.scopes.leave();
        Ok(body)
    }

    fn each(
        &mut self,
        is_keys: bool,
        (binder, name): (Binder, Ident),
        subject: &ts::Expr,
        body: &ts::Stmt,
    ) -> Result<Each> {
        let (subject, scope) = (Rc::new(self.expr(subject)?), self.scopes.enter(false));
        let var = match binder {
            Binder::Var => self.scopes.redeclared(name)?,
            _ => self.scopes.declare(name, Role::Variable(binder))?,
        };
        self.scopes.originate(var, Origin::Element(subject.clone()));
        Ok(Each { is_keys, scope, var, subject, body: self.loop_body(body)? })
    }

    fn catch(&mut self, variable: Option<&ts::Variable>, body: &ts::Stmt) -> Result<(Option<Var>, Block)> {
        let scope = self.scopes.enter(false);
        self.annotation(variable.and_then(|it| it.ty.as_ref()))?;
        let var = variable.map(|it| self.scopes.declare(it.name, Role::Variable(Binder::Let))).transpose()?;
        Ok((var, self.block_in(scope, body)?))
    }

    fn switch(&mut self, subject: &ts::Expr, cases: &[ts::Case]) -> Result<StmtKind> {
        let subject = self.expr(subject)?;
        let defaults: Vec<Span> = cases.iter().filter(|case| case.test.is_none()).map(|c| c.span).collect();
        if let [_, second, ..] = defaults[..] {
            return reject(second, "this `switch` already has a `default`");
        }
        cases.iter().flat_map(|case| &case.body).try_for_each(|s| self.stays_in_block(s))?;
        let scope = self.scopes.enter(false);
        cases.iter().flat_map(|case| &case.body).try_for_each(|s| self.scopes.hoist_lexical(s))?;
        let outer = std::mem::replace(&mut self.context.in_switch, true);
        let (mut labels, mut body) = (Vec::new(), Vec::new());
        for case in cases {
            labels.push((self.optional(case.test.as_ref())?, body.len()));
            case.body.iter().try_for_each(|statement| self.statement(statement, &mut body))?;
        }
        self.context.in_switch = outer;
        self.scopes.leave();
        Ok(StmtKind::Switch(subject, labels, Block { scope, body }))
    }
}
