//! Making objects and using them: `new`, `send`, `get-field` and `super`.

use kafka_core::{Diagnostic, Span, text};
use kafka_sources::front::build::{after, block, var};
use kafka_sources::syntax::{Expr, ExprKind, Ident, Mark};

use super::classes::passed_on;
use super::scope::{Global, Local};
use super::shape::{Fallback, Shape, Stated, by_position, super_arguments};
use super::{Respeller, dynamic};
use crate::tree::Datum;
use crate::{Result, refusals as no};

const MESSAGE: &str = "`(method argument ...)`";

/// The arguments of `new` or of `super-new`.
struct Arguments<'a> {
    positional: &'a [Datum],
    named: &'a [Datum],
    /// Whether what is not given comes from the current constructor's own caller.
    passes_on: bool,
    span: Span,
}

fn named_argument(arg: &Datum) -> Result<(Ident, &Datum)> {
    match arg.list() {
        Some([name, value]) => Ok((name.name("an argument")?, value)),
        _ => Err(arg.expected("`[name value]`").help("`make-object` takes arguments by position")),
    }
}

impl<'a> Respeller<'a> {
    pub(super) fn object_form(&mut self, head: &str, form: &'a Datum, args: &'a [Datum]) -> Result<Expr> {
        let span = form.span;
        let given = |positional, named| Arguments { positional, named, passes_on: false, span };
        match (head, args) {
            ("new", [class, named @ ..]) => self.new_object(class, &given(&[], named)),
            ("make-object", [class, positional @ ..]) => self.new_object(class, &given(positional, &[])),
            ("instantiate", [class, list, named @ ..]) => {
                self.new_object(class, &given(list.items("a list of arguments")?, named))
            }
            ("send", [object, message @ ..]) => {
                self.expr(object).and_then(|object| self.send(object, message, form))
            }
            ("send+", [object, messages @ ..]) => {
                messages.iter().try_fold(self.expr(object)?, |object, message| {
                    self.send(object, message.items(MESSAGE)?, message)
                })
            }
            ("send*", [object, messages @ ..]) => {
                let (object, mut calls) = (self.expr(object)?, Vec::new());
                let object = self.hold("object", None, object, &mut calls);
                for message in messages {
                    calls.push(self.send(object.clone(), message.items(MESSAGE)?, message)?);
                }
                Ok(block(calls, span))
            }
            ("get-field", [name, object]) => self.field_of(name, object, span),
            ("get-field", _) => Err(form.malformed("(get-field field object)")),
            ("super", [name, args @ ..]) => {
                let call = ExprKind::Super(Some(name.name("a method")?), self.exprs(args)?);
                Ok(self.seen(Expr::new(call, span)))
            }
            _ if let Some((positional, named)) = super_arguments(head, args) => {
                self.super_new(&Arguments { passes_on: true, ..given(positional, named) })
            }
            ("super", _) => Err(form.malformed("(super method argument ...)")),
            ("send" | "send*" | "send+", _) => Err(form.malformed("(send object method argument ...)")),
            _ => Err(form.malformed("(new class [name value] ...)")),
        }
    }

    fn send(&mut self, object: Expr, message: &'a [Datum], form: &Datum) -> Result<Expr> {
        let [name, args @ ..] = message else {
            return Err(form.malformed("(send object method argument ...)"));
        };
        Ok(ExprKind::Call(object, name.name("a method")?, self.operands(args)?).at(form.span))
    }

    pub(super) fn field_of(&mut self, name: &Datum, object: &'a Datum, span: Span) -> Result<Expr> {
        Ok(ExprKind::Field(self.expr(object)?, name.name("a field")?).at(span))
    }

    fn new_object(&mut self, class: &'a Datum, given: &Arguments<'a>) -> Result<Expr> {
        let span = given.span;
        let no_arguments = given.positional.is_empty() && given.named.is_empty();
        let kind = match class.ident().map(|name| (name, self.global(name.name).cloned())) {
            None if no_arguments && matches!(self.builtin(class), Some(("class", _))) => {
                self.object_literal(class)?
            }
            Some((name, Some(Global::Class(shape, stated)))) => {
                let mut first = Vec::new();
                let args = self.arguments(&shape, stated.as_deref(), given, &mut first)?;
                let mut object = ExprKind::New(Ident::new(shape.name.name, name.span), args).at(span);
                if let Some(stated) = stated {
                    self.program.marks.put(span, Mark::Import(stated.party));
                    object = ExprKind::As(dynamic(object), stated.instance.clone()).at(span);
                }
                return Ok(after(first, self.seen(object), span));
            }
            Some((name, None)) if no_arguments && name.name == "object%" => {
                ExprKind::Object(Vec::new(), Vec::new())
            }
            Some((name, None)) if self.scope.get(name.name).is_none() => {
                ExprKind::New(self.class_name(name)?, self.unmatched(given)?)
            }
            _ => return Err(no::CLASS_VALUES.at(class.span)),
        };
        Ok(self.seen(Expr::new(kind, span)))
    }

    fn super_new(&mut self, given: &Arguments<'a>) -> Result<Expr> {
        let Some((shape, true)) = self.class.clone() else {
            return Err(Diagnostic::new(
                given.span,
                "the parent's constructor is called outside a class's body",
            ));
        };
        let mut first = Vec::new();
        let args = match shape.parent.as_ref().map(|parent| (&parent.shape, parent.stated.as_deref())) {
            Some((Some(parent), stated)) => self.arguments(parent, stated, given, &mut first)?,
            None if given.positional.is_empty() && given.named.is_empty() => {
                return Ok(block(first, given.span));
            }
            _ => self.unmatched(given)?,
        };
        Ok(after(first, ExprKind::Super(None, args).at(given.span), given.span))
    }

    /// The arguments as they are written, where the checker will reject the call.
    fn unmatched(&mut self, given: &Arguments<'a>) -> Result<Vec<Expr>> {
        let mut args = self.exprs(given.positional)?;
        for arg in given.named {
            args.push(self.expr(named_argument(arg)?.1)?);
        }
        Ok(args)
    }

    /// The arguments in the order of the class's parameters. Where the order in which they are written would
    /// show, `first` computes them in that order.
    fn arguments(
        &mut self,
        class: &Shape<'a>,
        stated: Option<&Stated>,
        given: &Arguments<'a>,
        first: &mut Vec<Expr>,
    ) -> Result<Vec<Expr>> {
        if given.positional.len() > class.inits.len() {
            return self.unmatched(given);
        }
        let written = slots(class, given)?;
        let mut args: Vec<Option<Expr>> = vec![None; class.inits.len()];
        let mut is_given = vec![false; args.len()];
        written.iter().for_each(|&(index, _)| is_given[index] = true);
        let computed = class.inits.iter().zip(is_given).filter(|(_, is_given)| !is_given && !given.passes_on);
        let computes = computed.filter_map(|(init, _)| init.default.as_ref()?.function.as_ref());
        let shares = computes.clone().any(|(_, earlier)| !earlier.is_empty());
        let active: Vec<usize> =
            written.iter().filter(|(_, e)| !self.is_inert(e, 8)).map(|&(i, _)| i).collect();
        let in_order = active.is_sorted() && (active.is_empty() || computes.count() == 0);
        for (index, value) in written {
            let init = &class.inits[index];
            let mut e = self.expr_at(value, init.ty.as_ref().filter(|_| self.typed()))?;
            if let Some(ty) = stated.and_then(|stated| stated.value(init.name.name)) {
                e = ExprKind::Ascribe(e, ty).at(value.span);
            }
            let holds = shares || !in_order && !self.is_inert(value, 8);
            args[index] =
                Some(if holds { self.hold(init.name.name.as_str(), init.ty.clone(), e, first) } else { e });
        }
        for (index, init) in class.inits.iter().enumerate() {
            if args[index].is_some() {
                continue;
            }
            let passed = given.passes_on.then(|| self.scope.get(passed_on(init.name.name))).flatten();
            args[index] = match (passed, &init.default) {
                (Some(&Local::Variable(name)), _) => Some(var(Ident::new(name, given.span))),
                (_, Some(Fallback { value, function: None })) => Some(self.constant(value)?),
                (_, Some(Fallback { function: Some((function, earlier)), .. })) => {
                    let before = class.inits.iter().zip(&args[..index]);
                    let inputs = before.filter(|(init, _)| earlier.contains(&init.name.name));
                    let inputs = inputs.filter_map(|(_, arg)| arg.clone()).collect();
                    let call = ExprKind::Apply(var(Ident::new(*function, given.span)), inputs).at(given.span);
                    Some(if shares { self.hold(init.name.name.as_str(), None, call, first) } else { call })
                }
                (_, None) => None,
            };
        }
        Ok(args.into_iter().flatten().collect())
    }

    /// Whether it cannot matter when `e` is evaluated, as far as `depth` levels show.
    pub(super) fn is_inert(&self, e: &'a Datum, depth: usize) -> bool {
        let inert = |e: &'a Datum| depth > 0 && self.is_inert(e, depth - 1);
        let only_stores = |class: &Datum| match class.ident().and_then(|name| self.global(name.name)) {
            Some(Global::Class(shape, None)) => shape.only_stores,
            _ => false,
        };
        match (e.ident(), self.builtin(e)) {
            (Some(name), _) => !self.names.assigned.contains(&name.name),
            (_, Some(("lambda" | "λ" | "quote", _))) => true,
            (_, Some(("cast" | "ann", [e, ..]))) => inert(e),
            (_, Some(("vector", items))) => items.iter().all(inert),
            (_, Some(("make-object", [class, args @ ..]))) => only_stores(class) && args.iter().all(inert),
            (_, Some(("new", [class, args @ ..]))) => {
                only_stores(class) && args.iter().all(|arg| named_argument(arg).is_ok_and(|(_, e)| inert(e)))
            }
            _ => e.list().is_none(),
        }
    }
}

/// The index of the parameter that each argument is for, in the order of the text.
fn slots<'a>(class: &Shape<'a>, given: &Arguments<'a>) -> Result<Vec<(usize, &'a Datum)>> {
    let mut slots: Vec<(usize, &Datum)> = Vec::new();
    if !given.positional.is_empty() {
        slots.extend(by_position(class).zip(given.positional));
    }
    let mut open: Vec<Option<Ident>> = class.inits.iter().map(|init| Some(init.name)).collect();
    slots.iter().for_each(|&(index, _)| open[index] = None);
    for arg in given.named {
        let (name, value) = named_argument(arg)?;
        let Some(index) = open.iter().position(|&init| init == Some(name)) else {
            let known: Vec<String> = class.inits.iter().map(|init| format!("`{}`", init.name.name)).collect();
            let (class, Ident { name, span }) = (class.name.name, name);
            return Err(if known.contains(&format!("`{name}`")) {
                Diagnostic::new(span, format!("the argument `{name}` is given twice"))
            } else {
                let takes = if known.is_empty() { "none".to_owned() } else { text::list(&known, "and") };
                Diagnostic::new(span, format!("`{class}` has no argument `{name}`"))
                    .help(format!("it takes {takes}"))
            });
        };
        open[index] = None;
        slots.push((index, value));
    }
    Ok(slots)
}
