//! Functions: their signatures, the results that are inferred, and T-∧I, which checks one clone of the body for each signature.

use std::rc::Rc;

use kafka_core::{Diagnostic, Name, Span};
use kafka_smt::Term;

use super::annotations::{self as written, Annotation, Translator};
use super::logic::THIS;
use super::loops::MOST_ROUNDS;
use super::resolve::{Scope, parameter};
use super::state::{Checker, Flow, Frame, Key, Value, live};
use super::subtyping::Need;
use super::templates::Site;
use super::types::{Base, Mutability, NUMBER, Signature, Substitution, Type, UNDEFINED};
use crate::syntax::refusal::{Result, reject};
use crate::syntax::tree::{Expr, ExprKind, Form, Function, Ident, Stmt, StmtKind, Var};
use crate::syntax::written::start;

/// The type of a function, as far as it is written.
#[derive(Clone, Default)]
pub(super) struct Heading {
    pub signatures: Vec<Signature>,
    /// For each, whether its result is to be inferred.
    open: Vec<bool>,
    /// Whether it is taken as it is, and gets no template.
    pub is_exact: bool,
    /// What a method asks of its receiver, if it says.
    pub receiver: Option<Ident>,
}

impl Heading {
    pub fn is_open(&self) -> bool {
        self.open.contains(&true)
    }

    /// Makes the results that are missing `undefined`, for a body that returns nothing.
    pub fn close(&mut self) {
        let open = self.signatures.iter_mut().zip(std::mem::take(&mut self.open));
        open.filter(|it| it.1).for_each(|it| it.0.result = UNDEFINED.into());
    }
}

/// What names a function whose type is being found.
#[derive(Clone, Copy)]
pub(super) enum Home {
    Variable(Option<Var>),
    /// Its class, and its place among the methods.
    Method(Name, usize),
}

pub(super) struct Pending<'p> {
    pub function: &'p Function,
    pub home: Home,
    pub heading: Heading,
}

impl<'p> Checker<'p> {
    /// The heading of the function at `span`: its annotations, or else each of its overload declarations, or else its own.
    pub fn heading(&mut self, span: Span, scope: &Scope) -> Result<Heading> {
        let all = &self.program.written.headings[&span];
        let is_ambient = all.last().is_some_and(|it| it.span != span);
        let declarations = match all.split_last() {
            Some((own, rest))
                if !is_ambient && (rest.is_empty() || !self.annotations.of(own.span).is_empty()) =>
            {
                std::slice::from_ref(own)
            }
            Some((_, rest)) if !is_ambient => rest,
            _ => all,
        };
        self.declared_heading(declarations, scope)
    }

    pub fn declared_heading(
        &mut self,
        declarations: &[crate::syntax::written::Heading],
        scope: &Scope,
    ) -> Result<Heading> {
        let (annotations, mut heading) = (self.annotations.clone(), Heading::default());
        for declaration in declarations {
            let own = Translator::default().signature(&declaration.function, declaration.span);
            let mut written: Vec<&written::Signature> = Vec::new();
            let text = self.program.source(declaration.span);
            let words: Vec<&str> =
                text.split(['(', '<']).next().unwrap_or_default().split_whitespace().collect();
            let (name, is_method) = (words.last().copied().unwrap_or_default(), !words.contains(&"function"));
            for (annotation, span) in annotations.of(declaration.span) {
                match annotation {
                    Annotation::Binding(None, Some((given, written::Type::Function(signature))))
                        if !is_method =>
                    {
                        if given.name != name {
                            self.notes.insert(
                                given.span,
                                Diagnostic::new(
                                    given.span,
                                    format!("this signature is taken for that of `{name}`"),
                                ),
                            );
                        }
                        written.push(signature);
                    }
                    Annotation::Method(given, receiver, signature)
                        if is_method
                            && (given.name == name || given.name == "new" && name == "constructor") =>
                    {
                        if heading.receiver.zip(*receiver).is_some_and(|(a, b)| a.name != b.name) {
                            return reject(*span, "the signatures of one method ask for different receivers");
                        }
                        heading.receiver = receiver.or(heading.receiver);
                        written.push(signature);
                    }
                    _ => {
                        return reject(
                            *span,
                            format!("this annotation is no signature of `{name}`, which follows it"),
                        );
                    }
                }
            }
            if written.is_empty() {
                written.push(own.as_ref().map_err(Clone::clone)?);
            }
            for signature in written {
                let is_open = signature
                    .result
                    .as_ref()
                    .is_none_or(|it| matches!(it, written::Type::Named(name, _) if name.name == "any"));
                heading.signatures.extend(self.signatures(signature, scope)?);
                heading.open.resize(heading.signatures.len(), is_open);
            }
            heading.is_exact |= self.program.written.exported.contains(&start(declaration.span));
        }
        heading.is_exact |= Type::from(Base::Function(heading.signatures.clone().into())).is_refined();
        Ok(heading)
    }

    /// Gives `heading` its templates, unless it is exact. A result that is missing gets its own once it is known.
    pub fn templated(&mut self, mut heading: Heading, site: &Site) -> Heading {
        for (at, signature) in heading.signatures.iter_mut().enumerate().filter(|_| !heading.is_exact) {
            let missing =
                heading.open.get(at).is_some_and(|&it| it).then(|| std::mem::take(&mut signature.result));
            *signature = self.signature_template(signature, site);
            missing.into_iter().for_each(|top| signature.result = top);
        }
        heading
    }

    fn pending(&mut self, function: &'p Function, var: Option<Var>) -> Result<Pending<'p>> {
        let mut heading = self.heading(function.span, &self.frame.scope.clone())?;
        if !function.returns_value {
            heading.close();
        }
        Ok(Pending {
            function,
            home: Home::Variable(var),
            heading: self.templated(heading, &self.site(function.span, [])),
        })
    }

    /// Makes functions and classes ready, which may all use each other, and checks them.
    pub fn define(&mut self, group: &[&'p Stmt]) -> Result<()> {
        let (mut all, mut classes) = (Vec::new(), Vec::new());
        for statement in group {
            match &*statement.kind {
                StmtKind::Function(var, function) => all.push(self.pending(function, Some(*var))?),
                StmtKind::Class(class) => {
                    all.extend(self.ready(class));
                    classes.push(class);
                }
                _ => {}
            }
        }
        self.complete(&mut all)?;
        classes.into_iter().try_for_each(|class| self.class(class))
    }

    fn publish(&mut self, Pending { home, heading, .. }: &Pending<'p>) {
        match *home {
            Home::Variable(None) => {}
            Home::Variable(Some(var)) => {
                let value = Value::new(
                    self.symbol(self.program.name(var).as_str()).into(),
                    Base::Function(heading.signatures.clone().into()),
                );
                self.know(&value);
                self.rebind(Key::Variable(var), value);
            }
            Home::Method(class, at) => self
                .classes
                .get_mut(&class)
                .into_iter()
                .for_each(|it| Rc::make_mut(it).methods[at].heading = heading.clone()),
        }
    }

    /// Finds the least results that are missing, by iterating from `never`, and then checks each clone.
    fn complete(&mut self, all: &mut [Pending<'p>]) -> Result<()> {
        let open = all.iter().enumerate().flat_map(|(at, it)| {
            it.heading.open.iter().enumerate().filter(|it| *it.1).map(move |it| (at, it.0))
        });
        let open: Vec<(usize, usize)> = open.collect();
        open.iter().for_each(|&(at, k)| all[at].heading.signatures[k].result = Type::default());
        if !open.is_empty() {
            self.dry(|it| Ok(it.infer_results(all, &open)?))?;
        }
        for (at, k) in open {
            let Pending { function, home, heading } = &mut all[at];
            if !heading.is_exact {
                let site = self.beside(
                    &self.site(function.span, &self.receiver(*home, THIS.into())),
                    &heading.signatures[k].params,
                );
                heading.signatures[k].result = self.template(&heading.signatures[k].result, &site);
            }
        }
        all.iter().for_each(|it| self.publish(it));
        all.iter().try_for_each(|it| self.clones(it.function, it.home, &it.heading.signatures))
    }

    fn infer_results(&mut self, all: &mut [Pending<'p>], open: &[(usize, usize)]) -> Result<()> {
        all.iter().for_each(|it| self.publish(it));
        let mut grown = None;
        for _ in 0..MOST_ROUNDS + open.len() {
            grown = None;
            for &(at, k) in open {
                let (pending, old) = (&mut all[at], Type::default());
                let returned =
                    self.clone_body(pending.function, pending.home, &pending.heading.signatures[k], None)?;
                let result = &mut pending.heading.signatures[k].result;
                if !self.fits(&returned, result)? {
                    (*result, grown) = (
                        self.join_types(&std::mem::replace(result, old), &returned)?,
                        Some(pending.function.span),
                    );
                    self.publish(pending);
                }
            }
            if grown.is_none() || matches!(all, [Pending { home: Home::Variable(None), .. }]) {
                return Ok(());
            }
        }
        reject(
            grown.unwrap_or(Span::NONE),
            "the type of this function's result keeps growing, and must be written",
        )
    }

    /// The type of a function expression that has no context.
    pub fn function(&mut self, function: &'p Function) -> Result<Type> {
        let inferred = self.aside(|it| {
            let mut all = [it.pending(function, function.own)?];
            it.complete(&mut all)?;
            Ok(Base::Function(all[0].heading.signatures.clone().into()).into())
        });
        inferred.map(Option::unwrap_or_default)
    }

    /// The basic type of a function expression that is an argument. It may have a signature that is `wanted`, with what its
    /// type parameters stand for and those of them that are known; where they are not, its own annotations count.
    pub fn literal_type(
        &mut self,
        function: &'p Function,
        wanted: Option<(&Signature, &Substitution, &Substitution)>,
    ) -> Result<Type> {
        let infer = |it: &mut Self| {
            let Some((wanted, all, known)) = wanted else { return Ok(it.function(function)?) };
            let mut pending = it.pending(function, function.own)?;
            let (own, mut signature) = (pending.heading.signatures.pop(), all.signature(wanted));
            for (at, (_, ty)) in wanted.params.iter().enumerate() {
                let is_unknown = all.types.iter().any(|(a, _)| known.get(*a).is_none() && ty.mentions(*a));
                let written = own
                    .as_ref()
                    .and_then(|own| own.params.get(at))
                    .filter(|it| is_unknown && it.1.sole() != Some(&Base::Top));
                written.into_iter().for_each(|it| signature.params[at].1 = it.1.clone());
            }
            let is_open = pending.heading.is_open();
            signature.result = own.map(|own| own.result).unwrap_or_default();
            let mut all = [Pending {
                heading: Heading { signatures: vec![signature], open: vec![is_open], ..pending.heading },
                ..pending
            }];
            it.complete(&mut all)?;
            Ok(Base::Function(all[0].heading.signatures.clone().into()).into())
        };
        Ok(self.dry(infer)?.0.unwrap_or_default())
    }

    /// T-∧I and T-Arrow.
    pub fn clones(&mut self, function: &'p Function, home: Home, signatures: &[Signature]) -> Result<()> {
        for (k, signature) in signatures.iter().enumerate().filter(|_| !self.is_dry).collect::<Vec<_>>() {
            let name = if function.name == "" { "a function".into() } else { format!("`{}`", function.name) };
            let title = match signatures.len() {
                1 if self.frame.depth > 0 || self.dialect != super::Dialect::TwoPhase => {
                    self.frame.title.to_string()
                }
                1 => format!("in {name}: "),
                _ => format!("in {name}, signature {}: ", k + 1),
            };
            let clone = self.elaboration.add_clone(self.frame.clone, function.span, k, signature);
            self.clone_body(function, home, signature, Some((clone, title)))?;
        }
        Ok(())
    }

    /// Checks a clone, which has a number and a title. Without them it gives the join of what the body returns.
    fn clone_body(
        &mut self,
        function: &'p Function,
        home: Home,
        signature: &Signature,
        clone: Option<(usize, String)>,
    ) -> Result<Type> {
        let this: Term = self.symbol("this").into();
        let name = |at: usize, x: &(kafka_smt::Symbol, Type)| {
            function.params.get(at).map_or(x.0.name, |it| self.program.name(it.0).as_str())
        };
        let names: Vec<&str> = signature.params.iter().enumerate().map(|(at, x)| name(at, x)).collect();
        let terms: Vec<Term> = names.into_iter().map(|name| self.symbol(name).into()).collect();
        let (receiver, mut signature) = (self.receiver(home, this.clone()), signature.applied(terms.clone()));
        let mut scope = self.frame.scope.clone();
        if let Home::Method(class, at) = home {
            (signature, scope) =
                (Substitution::this(&this).signature(&signature), self.enter_method(class, at));
        }
        let own =
            self.program.written.headings[&function.span].last().map_or(&[][..], |it| &it.function.generics);
        let aliases = own
            .iter()
            .map(|it| it.name.name)
            .zip(&signature.generics)
            .filter(|_| own.len() == signature.generics.len());
        scope.types.extend(
            aliases
                .chain(signature.generics.iter().map(|it| (it.0.name.into(), it)))
                .map(|(name, (a, bound))| (name, parameter(*a, bound))),
        );
        self.bounds.extend(signature.generics.iter().cloned());
        let result = clone.is_some().then(|| signature.result.clone());
        let (clone, title) = clone.map_or((0, "".into()), |it| (it.0, it.1.into()));
        let constructed = signature
            .result
            .sole()
            .filter(|_| function.form == Form::Constructor)
            .map(|base| (base.clone(), false));
        let frame = Frame {
            clone,
            title,
            depth: self.frame.depth + 1,
            scope,
            result,
            constructed,
            ..Frame::default()
        };
        let outer = std::mem::replace(&mut self.frame, frame);
        let args: Vec<Value> =
            terms.into_iter().zip(signature.params).map(|(x, it)| Value::new(x, it.1)).collect();
        let checked = self.aside(|it| it.body(function, receiver, &args));
        let frame = std::mem::replace(&mut self.frame, outer);
        checked.map(|_| frame.returned)
    }

    fn body(&mut self, function: &'p Function, receiver: Option<Value>, args: &[Value]) -> Flow<()> {
        receiver.iter().chain(args).for_each(|value| self.know(value));
        let count =
            Value::new(Term::int((self.rules.count)(args.len(), function.params.len()) as i128), NUMBER);
        for (var, value) in
            function.this.zip(receiver).into_iter().chain(function.count.map(|var| (var, count)))
        {
            self.rebind(Key::Variable(var), value);
        }
        for (at, &(var, _)) in function.params.iter().enumerate() {
            let (key, value) = (Key::Variable(var), args.get(at).cloned().unwrap_or_else(Value::undefined));
            if self.is_shared(var) || self.held(key, &value.ty) != value.ty {
                self.introduce(var, &value, None, self.is_shared(var), self.program.binding(var).name.span)?;
            } else {
                self.rebind(key, value);
            }
        }
        self.start_constructor()?;
        self.open(&function.body)?;
        let end = function.span.range().unwrap_or_default().end;
        self.leave(None, Span::new(end - 1, end))
    }

    /// `return e`, or the end of a body. A function may give away a unique variable of its own.
    pub fn leave(&mut self, e: Option<&'p Expr>, span: Span) -> Flow<()> {
        let is_own = |it: &Self, e: &Expr| matches!(*e.kind, ExprKind::Var(var) if it.env.slots.get(&Key::Variable(var)).is_some_and(|slot| slot.depth == it.frame.depth));
        let (result, by) = (self.frame.result.clone(), "the result");
        let value = match (e, &result) {
            _ if self.frame.constructed.is_some() => return self.finish_constructor(span),
            (Some(e), _) if is_own(self, e) => self.peek(e, None)?,
            (Some(e), Some(result)) => return self.check(e, result, by).map(drop),
            (Some(e), None) => self.expr(e, None)?,
            (None, _) => Value::undefined(),
        };
        match (result, e) {
            (Some(result), Some(e)) => _ = live(self.convert(&value, &result, &Need::of(e, by)))?,
            (Some(result), None) => {
                let before = self.misfits;
                live(
                    self.convert(
                        &value,
                        &result,
                        &Need::at(span, by)
                            .about("what is returned here".into(), super::problem::Cause::Conversion),
                    ),
                )?;
                if self.misfits > before && !self.is_dry {
                    self.elaboration.dead_exits.insert(self.frame.clone, super::show::basic(&result));
                }
            }
            (None, _) => {
                self.frame.returned = self.join_types(
                    &self.frame.returned.clone(),
                    &value.ty.erased().settled(Mutability::Unique),
                )?
            }
        }
        Ok(())
    }
}
