//! Blocks, declarations and `switch`.

use std::collections::HashMap;

use kafka_core::{Diagnostic, Name, Op, Span, grow};
use kafka_sources::front::build::{any, contains, library, op, var};
use kafka_sources::syntax::{Expr, ExprKind, Ident, Param};

use super::operators::is_path;
use super::scope::Kind;
use super::{Around, Respeller, Result, sequence};
use crate::refusals as no;
use crate::tree::{self, Binder, Case, Stmt, StmtKind, Variable};

type Vars<'a> = Vec<(Ident, Option<&'a tree::Type>)>;

impl Respeller {
    /// Binds each `var` of a function. One that is inside a block or is declared again is hoisted from the start.
    pub(super) fn announce_vars<'a>(&mut self, statements: &[&'a Stmt]) -> Result<Vars<'a>> {
        let (mut vars, mut own) = (Vec::new(), Vec::new());
        statements.iter().for_each(|statement| find_vars(statement, false, &mut vars));
        let mut hoisted: HashMap<Name, bool> = HashMap::new();
        for &(name, _, nested) in &vars {
            hoisted.entry(name.name).and_modify(|again| *again = true).or_insert(nested);
        }
        for (name, ty, _) in vars {
            let parameter =
                self.scopes.is_local(name.name) && self.scopes.kind(name.name) == Some(Kind::Variable);
            match hoisted.remove(&name.name) {
                Some(_) if parameter => self.scopes.assume(name.name, Kind::Hoisted),
                Some(hoisted) => {
                    self.scopes.announce(name, if hoisted { Kind::Hoisted } else { Kind::Var })?;
                    own.push((name, ty));
                }
                None => {}
            }
        }
        Ok(own)
    }

    /// The declarations, for the start of the function, of those `vars` that `let` could not replace.
    pub(super) fn hoisted(&mut self, mut vars: Vars<'_>) -> Result<Vec<Expr>> {
        vars.retain(|(name, _)| self.scopes.kind(name.name) == Some(Kind::Hoisted));
        self.voids.undefined |= !vars.is_empty();
        let declare =
            |(name, ty)| Ok(ExprKind::Declare(Param::new(name, self.annotation(ty)?), None).at(name.span));
        vars.into_iter().map(declare).collect()
    }

    /// Binds what the statements declare for their own block.
    pub(super) fn announce(&mut self, statements: &[&Stmt]) -> Result<()> {
        statements.iter().try_for_each(|statement| match &*statement.kind {
            StmtKind::Variables(binder @ (Binder::Let | Binder::Const), variables) => {
                let kind = if *binder == Binder::Const { Kind::Constant } else { Kind::Variable };
                variables.iter().try_for_each(|variable| self.scopes.announce(variable.name, kind))
            }
            StmtKind::Function(name, function) if function.body.is_some() => {
                self.scopes.announce(*name, Kind::Function)
            }
            _ => Ok(()),
        })
    }

    /// Statements, in the current scope. Their functions move to the front if one is used before it is
    /// declared.
    pub(super) fn statements(&mut self, statements: &[&Stmt]) -> Result<Vec<Expr>> {
        self.announce(statements)?;
        let (mut parts, mut functions, mut early) = (Vec::new(), Vec::new(), false);
        for statement in statements {
            if let StmtKind::Function(name, _) = &*statement.kind {
                early |= self.scopes.get(name.name).is_some_and(|binding| binding.used);
                functions.push(parts.len());
            }
            self.statement(statement, &mut parts)?;
        }
        let mut parts: Vec<_> = parts.into_iter().enumerate().collect();
        if early {
            parts.sort_by_key(|(i, _)| functions.binary_search(i).is_err());
        }
        Ok(parts.into_iter().map(|(_, part)| part).collect())
    }

    fn block(&mut self, statements: &[Stmt], span: Span) -> Result<Expr> {
        self.scoped(|r| Ok(sequence(r.statements(&statements.iter().collect::<Vec<_>>())?, span)))
    }

    /// A branch, or the body of a loop.
    pub(super) fn branch(&mut self, statement: &Stmt) -> Result<Expr> {
        self.block(std::slice::from_ref(statement), statement.span)
    }

    pub(super) fn statement(&mut self, statement: &Stmt, out: &mut Vec<Expr>) -> Result<()> {
        grow(|| self.push_statement(statement, out))
    }

    fn push_statement(&mut self, statement: &Stmt, out: &mut Vec<Expr>) -> Result<()> {
        let span = statement.span;
        let node = |kind| Expr::new(kind, span);
        self.check_statement(statement);
        out.push(match &*statement.kind {
            StmtKind::Empty => return Ok(()),
            StmtKind::Variables(binder, variables) => {
                return variables.iter().try_for_each(|variable| self.variable(*binder, variable, out));
            }
            StmtKind::Expr(e) => self.effect(e)?,
            StmtKind::Block(statements) => self.block(statements, span)?,
            StmtKind::If(test, yes, no) => {
                let (test, yes) = (self.expr(test)?, self.branch(yes)?);
                node(ExprKind::If(test, yes, no.as_ref().map(|no| self.branch(no)).transpose()?))
            }
            StmtKind::While(test, body) => self.counting_loop(None, Some(test), None, body, span)?,
            StmtKind::For { init, test, step, body } => {
                self.counting_loop(init.as_ref(), test.as_ref(), step.as_ref(), body, span)?
            }
            StmtKind::DoWhile(body, test) => self.do_while(body, test, span)?,
            StmtKind::ForOf(binder, name, array, body) => {
                node(self.expr(array).and_then(|array| self.for_of(*binder, *name, array, body))?)
            }
            StmtKind::ForIn(binder, name, object, body) => {
                let keys = library("Object.keys", [self.expr(object)?], object.span);
                node(self.for_of(*binder, *name, keys, body)?)
            }
            StmtKind::Throw(e) => node(ExprKind::Throw(self.expr(e)?)),
            StmtKind::Try(body, catch, last) => {
                let mut whole = self.branch(body)?;
                if let Some((variable, handler)) = catch {
                    let (x, handler) = self.scoped(|r| r.handler(variable.as_ref(), handler))?;
                    whole = node(ExprKind::Try(whole, x, handler));
                }
                last.iter().try_fold(whole, |whole, last| {
                    self.branch(last).map(|last| node(ExprKind::Finally(whole, last)))
                })?
            }
            StmtKind::Switch(subject, cases) => self.switch(subject, cases, span)?,
            StmtKind::Return(_) if self.around.block => {
                return Err(Diagnostic::new(span, "`return` can only be the last statement of a `$block`"));
            }
            StmtKind::Return(Some(e)) => node(ExprKind::Return(self.expr(e)?)),
            StmtKind::Return(None) => {
                self.voids.undefined = true;
                node(ExprKind::Return(Expr::void(span)))
            }
            StmtKind::Break if self.around.switch => return Err(no::EARLY_BREAK.at(span)),
            StmtKind::Break => node(ExprKind::Break),
            StmtKind::Continue => node(ExprKind::Continue),
            StmtKind::Function(name, function) => {
                self.block_functions.extend((self.scopes.bindings.depth == 0).then_some(name.name));
                let value = node(ExprKind::Function(self.plain_function(*name, function)?));
                node(ExprKind::Declare(Param::new(*name, None), Some(value)))
            }

            StmtKind::Ambient(..) | StmtKind::AmbientFunction(..) => return Err(no::AMBIENT.at(span)),
            StmtKind::Helper(_) => return Err(no::AMBIENT.at(span)),
            StmtKind::Class(tree::Class { name, .. })
            | StmtKind::Interface(name, ..)
            | StmtKind::Enum(name, _)
            | StmtKind::Alias(name, ..) => return Err(no::LOCAL_TYPES.at(name.span)),
        });
        Ok(())
    }

    /// A `catch`. Its variable is `unknown`, as under `--strict`, unless it is plainly used as `any`.
    fn handler(&mut self, variable: Option<&Variable>, body: &Stmt) -> Result<(Param, Expr)> {
        let name = variable.map_or(Ident::new("catch", body.span), |it| it.name);
        let is_top = |t: &crate::tree::Type| matches!(*t.kind, crate::tree::TypeKind::Named(it, _) if it == "any" || it == "unknown");
        let is_wrong = variable.is_some_and(|it| it.init.is_some() || !it.ty.as_ref().is_none_or(is_top));
        self.forbid(is_wrong, name.span, "what is caught can only be `any` or `unknown`, and has no default");
        self.check_name(name);
        self.scopes.assume(name.name, Kind::Variable);
        let (mut x, body) =
            (Param::new(name, self.annotation(variable.and_then(|it| it.ty.as_ref()))?), self.branch(body)?);
        let is_used = contains(
            &body,
            &|kind| matches!(kind, ExprKind::Field(e, _) | ExprKind::Call(e, ..) if *e == var(name)),
        );
        if x.ty.is_none()
            && is_used
            && !contains(&body, &|kind| matches!(kind, ExprKind::Is(..) | ExprKind::Op(Op::Is(_), _)))
        {
            self.invalid(Some(name.span), "this is `unknown`, and is used without a test");
            x.ty = Some(any());
        }
        Ok((x, body))
    }

    fn variable(&mut self, binder: Binder, variable: &Variable, out: &mut Vec<Expr>) -> Result<()> {
        let Variable { name, ty, init, .. } = variable;
        self.mark_definite(variable);
        self.check_name(*name);
        if binder == Binder::Const && init.is_none() {
            return Err(Diagnostic::new(name.span, format!("the constant `{}` needs a value", name.name)));
        }
        if binder == Binder::Var
            && matches!(self.scopes.kind(name.name), Some(Kind::Variable | Kind::Constant))
        {
            let error =
                Diagnostic::new(name.span, format!("`{}` is declared twice in this scope", name.name));
            return Err(error.help("a `var` belongs to the whole function: choose another name"));
        }
        self.voids.undefined |= init.is_none();
        let ty = self.annotation(ty.as_ref())?;
        let span = init.as_ref().map_or(name.span, |init| name.span.to(init.span));
        let mut init = init.as_ref().map(|init| self.expr(init)).transpose()?;
        init.iter().filter(|_| ty.is_none()).for_each(|init| self.mark_inferred(*name, init));
        if let Some(ExprKind::Function(function)) = init.as_mut().map(|init| &mut *init.kind)
            && function.name.name == ""
        {
            function.name = *name;
        }
        let kind = match (self.scopes.kind(name.name), init) {
            (Some(Kind::Hoisted), None) => return Ok(()),
            (Some(Kind::Hoisted), Some(init)) => {
                ExprKind::Assign(ExprKind::Var(name.name).at(name.span), init)
            }
            (_, init) => ExprKind::Declare(Param::new(*name, ty), init),
        };
        self.scopes.ready(name.name);
        out.push(Expr::new(kind, span));
        Ok(())
    }

    /// A `switch` whose cases do not fall through, as a chain of `if`s on a variable.
    fn switch(&mut self, subject: &tree::Expr, cases: &[Case], span: Span) -> Result<Expr> {
        let (operand, by_tag) = match &*subject.bare().kind {
            tree::ExprKind::Unary(tree::Unary::Typeof, operand) => (operand, true),
            _ => (subject, false),
        };
        let name = Ident::new("switch", operand.span);
        let (value, declare) = match self.expr(operand)? {
            path if self.wide.is_some() && is_path(&path) => (path, None),
            value => {
                (var(name), Some(ExprKind::Declare(Param::new(name, None), Some(value)).at(operand.span)))
            }
        };
        let (mut arms, mut otherwise) = (Vec::new(), None);
        let mut groups = cases.split_inclusive(|case| !case.body.is_empty()).peekable();
        while let Some(group @ [.., last]) = groups.next() {
            let mut tests = Vec::new();
            for test in group.iter().flat_map(|case| &case.test) {
                tests.push(match by_tag {
                    true => self.tag_test(value.clone(), test, test.span)?,
                    false => op(
                        Op::Eq,
                        [value.clone(), self.expr(test).map(|e| self.as_tag(e, false))?],
                        test.span,
                    ),
                });
            }
            let body = self.case_body(last, groups.peek().is_none())?;
            let is_default = tests.len() < group.len();
            match tests.into_iter().reduce(|a, b| ExprKind::Or(a, b).at(last.span)) {
                Some(test) if !is_default => arms.push((test, body)),
                _ if otherwise.is_some() => {
                    return Err(Diagnostic::new(last.span, "a `switch` has only one `default`"));
                }
                _ => otherwise = Some(body),
            }
        }
        let chain = (arms.into_iter().rev())
            .fold(otherwise, |rest, (test, body)| Some(ExprKind::If(test, body, rest).at(span)));
        Ok(ExprKind::Block(declare.into_iter().chain(chain).collect()).at(span))
    }

    /// The statements of a case without their final `break`.
    fn case_body(&mut self, case: &Case, is_last: bool) -> Result<Expr> {
        let mut body = significant(&case.body);
        if let [only] = body[..]
            && let StmtKind::Block(inner) = &*only.kind
        {
            body = significant(inner);
        }
        let breaks = body.pop_if(|last| matches!(*last.kind, StmtKind::Break)).is_some();
        let around = Around { switch: true, ..self.around };
        let parts = self.within(around, |r| r.scoped(|r| r.statements(&body)))?;
        if !breaks && !is_last && !parts.last().is_some_and(leaves) {
            return Err(no::FALL_THROUGH.at(case.span));
        }
        Ok(sequence(parts, body.iter().fold(case.span, |span, statement| span.to(statement.span))))
    }
}

fn significant(statements: &[Stmt]) -> Vec<&Stmt> {
    statements.iter().filter(|statement| !matches!(*statement.kind, StmtKind::Empty)).collect()
}

/// Whether control never reaches the end of `e`.
fn leaves(e: &Expr) -> bool {
    grow(|| match &*e.kind {
        ExprKind::Return(_) | ExprKind::Continue | ExprKind::Throw(_) => true,
        ExprKind::Block(parts) => parts.last().is_some_and(leaves),
        ExprKind::If(_, yes, Some(no)) => leaves(yes) && leaves(no),
        _ => false,
    })
}

/// Collects each `var` of a function with its annotation, and whether it is `nested` in another statement.
fn find_vars<'a>(statement: &'a Stmt, nested: bool, out: &mut Vec<(Ident, Option<&'a tree::Type>, bool)>) {
    let inner: Vec<&Stmt> = match &*statement.kind {
        StmtKind::Variables(Binder::Var, variables) => {
            return out
                .extend(variables.iter().map(|variable| (variable.name, variable.ty.as_ref(), nested)));
        }
        StmtKind::Try(body, catch, last) => {
            [body].into_iter().chain(catch.iter().map(|it| &it.1)).chain(last).collect()
        }
        StmtKind::ForOf(binder, name, _, body) | StmtKind::ForIn(binder, name, _, body) => {
            out.extend((*binder == Binder::Var).then_some((*name, None, true)));
            vec![body]
        }
        StmtKind::Block(statements) => statements.iter().collect(),
        StmtKind::If(_, yes, no) => [yes].into_iter().chain(no).collect(),
        StmtKind::While(_, body) | StmtKind::DoWhile(body, _) => vec![body],
        StmtKind::For { init, body, .. } => init.iter().chain([body]).collect(),
        StmtKind::Switch(_, cases) => cases.iter().flat_map(|case| &case.body).collect(),
        _ => return,
    };
    grow(|| inner.into_iter().for_each(|statement| find_vars(statement, true, out)));
}
