//! `do`, the `for` family, and the uses of `let/ec` that are a `return`, a `break` or a `continue`.

use kafka_core::{Literal, Name, Op, Span, grow};
use kafka_sources::front::build::{
    after, any, assign, block, boolean, branch, declare, int, integer, library, op, quote, var,
};
use kafka_sources::outside;
use kafka_sources::syntax::{Expr, ExprKind, Ident, Param, Type};

use super::bindings::distinct;
use super::control::not;
use super::definitions::Definition;
use super::scope::{Escape, Local};
use super::sequences::{Counting, Sequence};
use super::{Respeller, Use, dynamic};
use crate::tree::{Datum, annotation, binder};
use crate::{DIALECT, Result, refusals as no};

type Body<'f, 'a> = &'f mut dyn FnMut(&mut Respeller<'a>) -> Result<Expr>;

fn method(receiver: &Expr, name: &str, args: Vec<Expr>) -> Expr {
    ExprKind::Call(receiver.clone(), Ident::new(name, receiver.span), args).at(receiver.span)
}

impl<'a> Respeller<'a> {
    /// The name and the body of a `let/ec`.
    pub(super) fn escape_form(&self, form: &'a Datum) -> Option<(Name, &'a [Datum])> {
        let ("let/ec", [name, rest @ ..]) = self.builtin(form)? else { return None };
        Some((name.ident()?.name, annotation(rest).1))
    }

    /// A call of a name that `let/ec` bound.
    pub(super) fn escape(
        &mut self,
        escape: Escape,
        owner: Span,
        args: &'a [Datum],
        span: Span,
    ) -> Result<Expr> {
        let innermost = if escape == Escape::Return { self.scope.function } else { self.scope.looping };
        let is_void = |e: &Datum| matches!(e.form(), Some(("void", [])));
        let kind = match (escape, args) {
            _ if innermost != Some(owner) => return Err(no::CONTINUATIONS.at(span)),
            (Escape::Return, []) => ExprKind::Return(Expr::void(span)),
            (Escape::Return, [value]) => ExprKind::Return(self.expr(value)?),
            (Escape::Break, _) if args.iter().all(is_void) => ExprKind::Break,
            (Escape::Continue, _) if args.iter().all(is_void) => ExprKind::Continue,
            _ => return Err(no::CONTINUATIONS.at(span)),
        };
        Ok(Expr::new(kind, span))
    }

    /// The loop that is the whole of `forms`.
    fn only_loop(&self, forms: &'a [Datum]) -> Option<&'a Datum> {
        let [only] = forms else { return None };
        matches!(self.builtin(only), Some(("do" | "for" | "for:" | "for*", _))).then_some(only)
    }

    pub(super) fn repetition(&mut self, head: &str, form: &'a Datum, args: &'a [Datum]) -> Result<Expr> {
        let span = form.span;
        self.scoped(|this| match (head, annotation(args).1) {
            ("let/ec", _) => {
                let around =
                    this.escape_form(form).and_then(|(name, body)| Some((name, this.only_loop(body)?)));
                let (name, inner) = around.ok_or_else(|| no::CONTINUATIONS.at(span))?;
                this.scope.push(name, Local::Escape(Escape::Break, inner.span));
                this.expr_for(inner, Use::Effect)
            }
            ("do", [variables, exit, body @ ..]) => this.do_loop(variables, exit, body, span),
            ("do", _) => Err(form.malformed("(do ([name first next] ...) (test result ...) body ...)")),
            _ => this.for_loop(head, form, args, &mut |this, body| match body {
                [_] => Ok(this.round(body, span)?.0),
                _ => this.body(body, span, Use::Effect),
            }),
        })
    }

    /// The body of the loop at `span`. A leading `let/ec` binds its `continue`, and the rest is then its step.
    fn round(&mut self, forms: &'a [Datum], span: Span) -> Result<(Expr, Option<Expr>)> {
        let Some((first, rest)) = forms.split_first() else { return Ok((block(Vec::new(), span), None)) };
        let Some((name, body)) = self.escape_form(first).filter(|(_, body)| self.only_loop(body).is_none())
        else {
            return Ok((self.body(forms, span, Use::Effect)?, None));
        };
        let body = self.scoped(|this| {
            this.scope.push(name, Local::Escape(Escape::Continue, span));
            this.body(body, first.span, Use::Effect)
        })?;
        Ok((body, (!rest.is_empty()).then(|| self.body(rest, span, Use::Effect)).transpose()?))
    }

    fn do_loop(
        &mut self,
        variables: &'a Datum,
        exit: &'a Datum,
        body: &'a [Datum],
        span: Span,
    ) -> Result<Expr> {
        let Some([stop, results @ ..]) = exit.list() else {
            return Err(exit.expected("`(test result ...)`"));
        };
        let (mut setup, mut states) = (Vec::new(), Vec::new());
        for variable in variables.items("a list of variables")? {
            let parts = variable.list().unwrap_or_default();
            let without_step = || Some((Definition::binding(parts.split_last()?.1)?, parts.last()));
            let binding =
                Definition::binding(parts).map(|definition| (definition, None)).or_else(without_step);
            let (definition, next) = binding.ok_or_else(|| variable.expected("`[name first next]`"))?;
            states.push((definition.name, self.state(&definition, &mut setup)?, next));
        }
        distinct(states.iter().map(|state| state.0))?;
        // Each round has variables of its own, as a function value made in it would notice.
        let copies = |this: &mut Self| -> Vec<Expr> {
            states
                .iter()
                .map(|(name, state, _)| declare(this.bind(*name, usize::MAX), None, state.clone()))
                .collect()
        };
        let repeat = self.scoped(|this| {
            let mut round = copies(this);
            let test = match this.builtin(stop) {
                Some(("not", [test])) => this.test(test)?,
                _ => not(this.test(stop)?),
            };
            this.scope.looping = results.is_empty().then_some(span);
            if states.is_empty() {
                let (body, step) = this.round(body, span)?;
                return Ok(ExprKind::While { test, body, step });
            }
            round.push(branch(not(test), ExprKind::Break.at(span), None, span));
            round.extend((!body.is_empty()).then(|| this.body(body, span, Use::Effect)).transpose()?);
            for (name, state, next) in &states {
                let next = next.map_or(Ok(None), |next| this.expr(next).map(Some))?;
                round.push(assign(state.clone(), next.map_or_else(|| this.variable(*name), Ok)?));
            }
            Ok(ExprKind::While { test: boolean(true, span), body: block(round, span), step: None })
        })?;
        let repeat = Expr::new(repeat, span);
        if results.is_empty() {
            return Ok(after(setup, repeat, span));
        }
        setup.push(repeat);
        let last = copies(self);
        Ok(after(setup, after(last, self.body(results, span, Use::Value)?, span), span))
    }

    /// Declares the hidden variable that carries a loop's variable from one round to the next.
    fn state(&mut self, definition: &Definition<'a>, setup: &mut Vec<Expr>) -> Result<Expr> {
        let (ty, first) = self.initial(definition)?;
        let first = first.unwrap_or_else(|| Expr::void(definition.name.span));
        Ok(self.hold(definition.name.name.as_str(), ty.or_else(|| Some(any())), first, setup))
    }

    /// Any `for` form, whose `args` are its clauses and the body that `inner` lowers.
    fn for_loop(
        &mut self,
        head: &str,
        form: &Datum,
        args: &'a [Datum],
        inner: &mut dyn FnMut(&mut Self, &'a [Datum]) -> Result<Expr>,
    ) -> Result<Expr> {
        let [clauses, body @ ..] = annotation(args).1 else {
            return Err(form.malformed("(for ([name sequence] ...) body ...)"));
        };
        if let Some(keyword) = clauses.keyword() {
            return Err(outside(clauses.span, &format!("loops with `#:{keyword}`"), "leave it out"));
        }
        let (clauses, body) = (clauses.items("a list of clauses")?, annotation(body).1);
        self.clauses_from(clauses, head.starts_with("for*"), 0, form.span, &mut |this| inner(this, body))
    }

    /// The loops of `clauses`, inside `depth` earlier ones of the same form.
    fn clauses_from(
        &mut self,
        clauses: &'a [Datum],
        nests: bool,
        depth: usize,
        span: Span,
        body: Body<'_, 'a>,
    ) -> Result<Expr> {
        let accumulator = self.scope.accumulator.take();
        if clauses.first().is_none_or(|first| first.keyword().is_some()) {
            accumulator.into_iter().for_each(|(name, state)| self.scope.push(name, Local::Variable(state)));
        }
        let (first, rest) = match clauses {
            [] => return body(self),
            [first, test, rest @ ..] if let Some(keyword) = first.keyword() => {
                let test = self.test(test)?;
                let rest = grow(|| self.clauses_from(rest, nests, depth, span, body))?;
                return match keyword {
                    "when" => Ok(branch(test, rest, None, span)),
                    "unless" => Ok(branch(not(test), rest, None, span)),
                    "break" if depth == 1 => Ok(branch(test, ExprKind::Break.at(span), Some(rest), span)),
                    _ => {
                        Err(outside(first.span, &format!("such `#:{keyword}` clauses"), "use a named `let`"))
                    }
                };
            }
            [_, rest @ ..] if nests => (&clauses[..1], rest),
            [_, rest @ ..] => clauses.split_at(1 + rest.iter().take_while(|c| c.keyword().is_none()).count()),
        };
        self.scoped(|this| {
            let (mut counting, mut variables, mut elements) = (Counting::default(), Vec::new(), None);
            for clause in first {
                let Some((name, ty, [sequence])) = clause.list().and_then(binder) else {
                    return Err(clause.expected("`[name sequence]`"));
                };
                let param = Param::new(name.name("a variable")?, ty.map(|ty| this.ty(ty)).transpose()?);
                match this.sequence(sequence, first.len() == 1, &mut counting)? {
                    Sequence::Range(counter) => variables.push((param, this.seen(counter), true)),
                    Sequence::Element(element) => variables.push((param, element, false)),
                    Sequence::Vector(vector) => elements = Some((param, vector)),
                }
            }
            distinct(variables.iter().map(|variable| variable.0.name))?;
            accumulator.into_iter().for_each(|(name, state)| this.scope.push(name, Local::Variable(state)));
            this.scope.looping = (depth == 0).then_some(span);
            let elements = elements.map(|(param, vector)| (this.bind_param(param), vector));
            let declare = |(param, value, is_integer): (Param, Expr, bool)| {
                let (name, param) = (param.name.name, this.bind_param(param));
                this.scope.set_integer(name, is_integer || param.ty == Some(integer()));
                ExprKind::Declare(param, Some(value)).at(span)
            };
            let variables = variables.into_iter().map(declare).collect();
            let round =
                after(variables, grow(|| this.clauses_from(rest, nests, depth + 1, span, body))?, span);
            Ok(match elements {
                Some((param, vector)) => ExprKind::ForEach(param, vector, round).at(span),
                None => counting.around(round, span),
            })
        })
    }

    /// `for/sum`, `for/product`, and `for/fold` with one accumulator.
    pub(super) fn fold(&mut self, head: &str, form: &Datum, args: &'a [Datum]) -> Result<Expr> {
        let (span, mut setup) = (form.span, Vec::new());
        let (total, repeat);
        if head.ends_with("fold") {
            let one = annotation(args).1.split_first().and_then(|(list, rest)| match list.list()? {
                [only] => Some((Definition::binding(only.list()?)?, rest)),
                _ => None,
            });
            let (definition, rest) = one.ok_or_else(|| no::ACCUMULATORS.at(span))?;
            let first = annotation(args).1[0].list().and_then(|list| list.first()?.list()?.last());
            let clauses = rest.first().and_then(Datum::list).unwrap_or_default();
            let operands = clauses.iter().filter_map(|clause| clause.list()?.last());
            let mut operands = operands.flat_map(|it| {
                it.form().filter(|it| it.0.starts_with("in-")).map_or(std::slice::from_ref(it), |it| it.1)
            });
            let shows =
                first.filter(|first| !self.is_inert(first, 8) && operands.any(|it| !self.is_inert(it, 8)));
            self.notes.note(shows.map(|it| it.span), "version 8.7 evaluates the first sequences before this");
            total = self.state(&definition, &mut setup)?;
            repeat = self.scoped(|this| {
                if let ExprKind::Var(state) = *total.kind {
                    this.scope.accumulator = Some((definition.name.name, state));
                }
                this.for_loop(head, form, rest, &mut |this, body| {
                    if !matches!((this.scope.get(definition.name.name), &*total.kind), (Some(Local::Variable(x)), ExprKind::Var(state)) if x == state) {
                        return Err(no::HIDDEN_ACCUMULATORS.at(definition.name.span));
                    }
                    let copy = declare(this.bind(definition.name, usize::MAX), None, total.clone());
                    Ok(block(vec![copy, assign(total.clone(), this.body(body, span, Use::Value)?)], span))
                })
            })?;
        } else if self.wide.is_some_and(|it| it.has_floats) {
            let each = self.for_loop(head, form, args, &mut |this, body| {
                Ok(library("#yield", [this.body(body, span, Use::Value)?], span))
            })?;
            let (step, unit) = if head.ends_with("sum") { ("#plus(a, b)", 0) } else { ("#product(a, b)", 1) };
            return Ok(self.seen(quote(
                &format!("#reduced(#list(#collect(_0)), fn (a, b) {{ {step} }}, {unit})"),
                [each],
                span,
            )));
        } else {
            let (combine, unit) = if head.ends_with("sum") { (Op::Plus, 0) } else { (Op::Mul, 1) };
            total = self.hold("total", Some(integer()), int(unit, span), &mut setup);
            repeat = self.for_loop(head, form, args, &mut |this, body| {
                let term = this.body(body, span, Use::Value)?;
                Ok(assign(total.clone(), op(combine.clone(), [total.clone(), term], span)))
            })?;
        }
        setup.push(repeat);
        Ok(after(setup, self.seen(total), span))
    }

    /// `make-vector`, `build-vector` and `for/vector`, of the type `ty` if one is stated.
    pub(super) fn filled(
        &mut self,
        head: &str,
        form: &Datum,
        args: &'a [Datum],
        ty: Option<&Type>,
    ) -> Result<Expr> {
        let (span, mut setup) = (form.span, Vec::new());
        // A short vector of one constant is a literal, which takes its type from where it stands.
        if let ("make-vector", [size, fill]) = (head, args)
            && let (Some(&Literal::Int(size @ 1..=64)), Some(_)) = (size.literal(), fill.literal())
        {
            let elements = (0..size).map(|_| self.constant(fill)).collect::<Result<_>>()?;
            return Ok(self.seen(ExprKind::Array(elements).at(span)));
        }
        let ty = match annotation(args).0 {
            Some(ty) => Some(self.ty(ty)?),
            None => ty.cloned(),
        };
        let mut counting = Counting::default();
        let mut element = None;
        if !head.starts_with("for") {
            let (size, fill) = match (head, args) {
                ("make-vector", [size]) => (self.expr(size)?, self.seen(int(0, span))),
                (_, [size, fill]) => (self.expr(size)?, self.expr(fill)?),
                _ => return Err(form.malformed(&format!("({head} size element)"))),
            };
            let size = self.hold("size", None, size, &mut setup);
            let fill = self.hold("fill", None, fill, &mut setup);
            let index = self.count(int(0, span), Some(size), int(1, span), &mut counting);
            let is_constant = head == "make-vector";
            element = Some(if is_constant { fill } else { ExprKind::Apply(fill, vec![index]).at(span) });
        }
        // Without a stated type, a first element that is then removed gives `make-vector` its own.
        let sample = element.clone().filter(|_| ty.is_none() && head == "make-vector");
        let (is_typed, has_sample) = (self.typed() && (ty.is_some() || sample.is_some()), sample.is_some());
        let empty = ExprKind::Array(sample.into_iter().collect()).at(span);
        let name = Ident::new(self.names.fresh("elements"), span);
        let vector = var(name);
        setup.push(declare(name, ty, empty));
        setup.extend(has_sample.then(|| method(&vector, "pop", Vec::new())));
        let push = |element| method(&vector, DIALECT.push, vec![element]);
        setup.push(match element {
            Some(element) => counting.around(push(element), span),
            None => self
                .for_loop(head, form, args, &mut |this, body| this.body(body, span, Use::Value).map(push))?,
        });
        Ok(after(setup, if is_typed { vector } else { dynamic(vector) }, span))
    }
}
