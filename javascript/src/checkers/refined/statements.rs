//! Blocks, statements and variables.

use kafka_core::{Span, grow};

use super::annotations::{self as written, Annotation, Keyword, Translator};
use super::elaboration::Mark;
use super::hoisting;
use super::problem::Cause;
use super::state::{Checker, Flow, Key, Stop, Value};
use super::subtyping::Need;
use super::survey::outside;
use super::types::{Base, Mutability, Type};
use crate::syntax::refusal::{Result, reject};
use crate::syntax::tree::{Binder, Block, Declaration, Expr, ExprKind, Role, Stmt, StmtKind, Var};
use crate::syntax::written::start;

impl<'p> Checker<'p> {
    /// Checks `block`, and forgets its variables.
    pub fn block(&mut self, block: &'p Block) -> Flow<()> {
        self.open(block).inspect(|()| self.close(block))
    }

    pub fn open(&mut self, block: &'p Block) -> Flow<()> {
        let vars = self.program.scopes[block.scope.0].iter().copied();
        vars.filter(|&var| self.program.binding(var).role == Role::Ambient)
            .try_for_each(|var| self.ambient(var))?;
        let mut groups = hoisting::groups(self, block);
        for at in 0..=block.body.len() {
            groups.remove(&at).map(|group| self.define(&group)).transpose()?;
            block.body.get(at).map(|statement| grow(|| self.statement(statement))).transpose()?;
        }
        Ok(())
    }

    fn close(&mut self, block: &Block) {
        let declared = block.body.iter().filter_map(hoisting::declared);
        declared
            .chain(self.program.scopes[block.scope.0].iter().copied())
            .for_each(|var| _ = self.env.slots.remove(&Key::Variable(var)));
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn statement(&mut self, statement: &'p Stmt) -> Flow<()> {
        let span = statement.span;
        match &*statement.kind {
            StmtKind::Expr(e) => self.effect(e),
            StmtKind::Declare(declaration) => self.declare(declaration),
            StmtKind::Function(..) | StmtKind::Class(_) => Ok(()),
            StmtKind::Block(block) => self.block(block),
            StmtKind::If(e, then, otherwise) => {
                let test = self.test(e)?;
                let arm = |it: &mut Self, holds| {
                    if holds { Some(then) } else { otherwise.as_ref() }
                        .map_or(Ok(()), |block| it.block(block))
                };
                self.fork(&test, e.span, span, |it, holds| arm(it, holds).map(|()| None)).map(drop)
            }
            StmtKind::Loop(repeat) => self
                .open(&repeat.head)
                .and_then(|()| self.repeat(repeat, span))
                .inspect(|()| self.close(&repeat.head)),
            StmtKind::Throw(e) => self.effect(e).and(Err(Stop::Dead)),
            StmtKind::Return(e) => self.leave(e.as_ref(), span).and(Err(Stop::Dead)),
            kind @ (StmtKind::Break | StmtKind::Continue) => {
                let jumps = self.frame.jumps.last_mut().into_iter();
                jumps.for_each(|jumps| {
                    jumps[usize::from(matches!(kind, StmtKind::Continue))].push(self.env.clone())
                });
                Err(Stop::Dead)
            }
            StmtKind::Each(_) | StmtKind::Try(_) | StmtKind::Switch(..) => {
                unreachable!("it has been refused")
            }
        }
    }

    /// The keyword and the type that are written for `var`, and whether that type is to be taken as it is.
    fn written(&mut self, var: Var) -> Result<(Option<Keyword>, Option<Type>, bool)> {
        let (program, annotations, scope) =
            (self.program, self.annotations.clone(), self.frame.scope.clone());
        let (statement, own) = &program.written.variables[&var];
        let is_declared = |name| {
            program
                .written
                .variables
                .iter()
                .any(|(&other, it)| it.0 == *statement && program.name(other) == name)
        };
        let (mut keyword, mut types) = (None, Vec::new());
        for (annotation, span) in annotations.of(*statement) {
            match annotation {
                Annotation::Binding(word, None) => keyword = *word,
                Annotation::Binding(word, Some((name, ty))) if name.name == program.name(var) => {
                    keyword = word.or(keyword);
                    types.push((ty, *span));
                }
                Annotation::Binding(_, Some((name, _))) if is_declared(name.name) => {}
                _ => {
                    return reject(
                        *span,
                        format!(
                            "this annotation does not fit the variable `{}` that follows it",
                            program.name(var)
                        ),
                    );
                }
            }
        }
        let mut signatures = Vec::new();
        for &(ty, span) in &types {
            match ty {
                written::Type::Function(signature) => signatures.extend(self.signatures(signature, &scope)?),
                _ if types.len() > 1 => return reject(span, "only function types make an intersection"),
                _ => {}
            }
        }
        let ty = match types.first() {
            _ if !signatures.is_empty() => Some(Base::Function(signatures.into()).into()),
            Some((written::Type::Named(name, _), _)) if name.name == "any" => None,
            Some((ty, _)) => Some(self.resolve(ty, &scope)?),
            None => Translator::default()
                .optional(own.as_ref())?
                .map(|ty| self.resolve(&ty, &scope))
                .transpose()?,
        };
        let is_exact = ty.as_ref().is_some_and(Type::is_refined)
            || program.written.exported.contains(&start(*statement));
        Ok((keyword, ty, is_exact))
    }

    fn ambient(&mut self, var: Var) -> Flow<()> {
        let span = self.program.binding(var).name.span;
        self.trust(span, &format!("`{}` is declared, and not checked", self.program.name(var)));
        let ty = match self.program.written.variables.contains_key(&var) {
            true => self.written(var)?.1.unwrap_or(Base::Top.into()),
            false => Base::Function(self.heading(span, &self.frame.scope.clone())?.signatures.into()).into(),
        };
        let value = self.some(ty, span)?;
        self.bind(Key::Variable(var), &value);
        Ok(())
    }

    pub fn is_shared(&self, var: Var) -> bool {
        self.survey.assigned.contains(&var) && (self.rules.is_shared)(self.survey.captured.contains(&var))
    }

    fn declare(&mut self, &Declaration { var, ref init, span, .. }: &'p Declaration) -> Flow<()> {
        let ((keyword, mut bound, is_exact), name) = (self.written(var)?, self.program.name(var));
        match keyword {
            Some(Keyword::Readonly) if self.survey.assigned.contains(&var) => {
                reject(span, format!("`{name}` is `readonly`, and is assigned"))?
            }
            Some(Keyword::Local) if self.is_shared(var) => {
                reject(span, format!("`{name}` is `local`, and is both assigned and captured"))?
            }
            _ => {}
        }
        let (is_shared, by) = (self.is_shared(var) || keyword == Some(Keyword::Global), format!("`{name}`"));
        if let Some(ty) = bound.as_mut().filter(|_| !is_exact) {
            let site = self.site(span, []);
            *ty = if is_shared { self.template(ty, &site) } else { self.shallow_template(ty, &site) };
        }
        let value = match (init, &bound) {
            (Some(e), Some(ty)) => {
                // A function may call itself by the variable, whose type is known before it is.
                if matches!(*e.kind, ExprKind::Function(_))
                    && ty.0.len() == 1
                    && !self.survey.assigned.contains(&var)
                {
                    let itself = self.some(ty.bases().cloned().collect::<Type>(), span)?;
                    self.rebind(Key::Variable(var), itself);
                }
                self.check(e, ty, &by)?
            }
            (Some(e), None) => self.expr(e, None)?,
            (None, Some(ty)) if is_shared => self.convert(&Value::undefined(), ty, &Need::at(span, by))?,
            (None, _) => Value::undefined(),
        };
        let value = if bound.is_none() && keyword.is_some() {
            Value { ty: value.ty.settled(Mutability::Immutable), ..value }
        } else {
            value
        };
        let version = self.introduce(var, &value, bound, is_shared, span)?;
        self.mark(init.as_ref().map(Expr::node), || Mark::Defines(var, version));
        Ok(())
    }

    /// Gives a new variable its first `value`. It gives the version.
    pub fn introduce(
        &mut self,
        var: Var,
        value: &Value,
        bound: Option<Type>,
        is_shared: bool,
        span: Span,
    ) -> Flow<usize> {
        let key = Key::Variable(var);
        self.env.slots.remove(&key);
        let bound = match bound {
            None if is_shared => {
                let ty = self.template(&value.ty.settled(Mutability::Immutable), &self.site(span, [value]));
                self.convert(value, &ty, &Need::at(span, "its assignments")).map(|_| Some(ty))?
            }
            _ => bound,
        };
        let shared =
            bound.as_ref().filter(|_| is_shared).map(|ty| Value::new(value.term.clone(), self.held(key, ty)));
        let slot = match shared {
            Some(shared) => self.rebind(key, shared),
            None => self.bind(key, value),
        };
        (slot.bound, slot.is_shared) = (bound, is_shared);
        Ok(slot.version)
    }

    fn absent<T>(&self, var: Var, span: Span) -> Result<T> {
        let binding = self.program.binding(var);
        match binding.role {
            Role::This => reject(
                span,
                "a constructor or an initialiser may only assign the fields of `this`, after any `super(..)`",
            ),
            Role::Variable(Binder::Var) => outside(
                "uses of a `var` before its declaration or outside its block",
                span,
                "declare it with `let`, earlier",
            ),
            _ => {
                let error = kafka_core::Diagnostic::new(
                    span,
                    format!("`{}` is used before it is ready", binding.name.name),
                );
                let error = error.label(binding.name.span, "it is declared here");
                Err(error
                    .note("a function or a class is ready after every declaration that it mentions")
                    .into())
            }
        }
    }

    /// S-Var, or a fresh value of the type of a shared variable.
    pub fn read(&mut self, var: Var, e: &Expr) -> Flow {
        let slot = self
            .env
            .slots
            .get(&Key::Variable(var))
            .map_or_else(|| self.absent(var, e.span), |it| Ok(it.clone()))?;
        if slot.depth != self.frame.depth && slot.value.ty.is_unique() {
            self.aside(|it| it.copied(&slot.value, e.span, "an inner function captures it"))?;
        }
        if slot.is_shared {
            return self.some(slot.value.ty, e.span);
        }
        self.mark(Some(e.node()), || Mark::Version(var, slot.version));
        Ok(slot.value)
    }

    /// `key = source`, as the expression `e`.
    pub fn assign(&mut self, key: Key, place: &Expr, source: &'p Expr) -> Flow {
        let (slot, by) = match (self.env.slots.get(&key), key) {
            (Some(slot), _) => (slot.clone(), format!("`{}`", self.name(key))),
            (None, Key::Variable(var)) => self.absent(var, place.span)?,
            (None, Key::Field(name)) => {
                return self.dead(place.span, |_| format!("there is no field `{name}` to assign yet"));
            }
        };
        let value = match (&slot.bound, key) {
            (Some(context), Key::Field(_)) => self.expr(source, Some(context))?,
            (Some(bound), _) => self.check(source, bound, &by)?,
            (None, _) => self.expr(source, None)?,
        };
        if !slot.is_shared {
            let version = self.bind(key, &value).version;
            if let Key::Variable(var) = key {
                self.mark(Some(place.node()), || Mark::Version(var, version));
            }
        }
        Ok(Value { is_fresh: false, ..value })
    }

    /// Requires that no run gives a unique `value` a second name.
    pub fn copied(&mut self, value: &Value, span: Span, how: &str) -> Flow<()> {
        for base in value.ty.bases().filter(|base| base.mutability().is_some_and(Mutability::is_unique)) {
            self.aside(|it| {
                it.narrow(value, base);
                let message = |it: &Self| {
                    format!(
                        "{} is unique, and {how}; give its variable a type with another mutability",
                        it.quoted(span)
                    )
                };
                it.require(&kafka_smt::Term::truth(false), span, Cause::Copy, message);
                Ok(())
            })?;
        }
        Ok(())
    }
}
