//! Expressions.

use kafka_core::{Diagnostic, Literal, Op, Span, grow, text};
use kafka_sources::front::build::{int, library, op, primitive, quote, var};
use kafka_sources::syntax::{Expr, ExprKind, Function, Ident};

use super::names::Binding;
use super::statics::Member;
use super::{Respeller, after};
use crate::read::strings::pieces;
use crate::tree::{self as py, Argument, Comparison, ExprKind as Py};
use crate::{Result, helpers, refusals as no};

impl Respeller<'_> {
    pub(super) fn expr(&mut self, e: &py::Expr) -> Result<Expr> {
        if self.is_lazy(e) {
            self.notes.note(e.span, "this is an iterator or a view, and not a list");
        }
        self.lazily(e)
    }

    /// `e`, where only a loop over it is to follow.
    pub(super) fn lazily(&mut self, e: &py::Expr) -> Result<Expr> {
        grow(|| Ok(Expr::new(self.form(e.bare())?, e.span)))
    }

    pub(super) fn is_lazy(&self, e: &py::Expr) -> bool {
        match &*e.bare().kind {
            Py::Call(function, arguments) => match (&*function.kind, self.word(function)) {
                (_, Some(word)) => text::among(word, "range map filter zip enumerate reversed"),
                (Py::Attribute(_, m), _) => {
                    arguments.is_empty()
                        && text::among(m.name.as_str(), "keys values items")
                        && !self.methods.contains(&m.name)
                }
                _ => false,
            },
            kind => matches!(kind, Py::Comprehension('(', ..)),
        }
    }

    fn form(&mut self, e: &py::Expr) -> Result<ExprKind> {
        let span = e.span;
        Ok(match &*e.kind {
            Py::Name(name) => self.mention(e, *name)?,
            Py::Int(n) => ExprKind::Literal(Literal::Int(text::integer(false, *n, span)?)),
            Py::Negative(n) if let Py::Int(n) = *n.bare().kind => {
                ExprKind::Literal(Literal::Int(text::integer(true, n, span)?))
            }
            Py::Bool(b) => ExprKind::Literal(Literal::Bool(*b)),
            Py::None => ExprKind::Literal(Literal::Void),
            Py::Float(x) => ExprKind::Literal(Literal::float(*x)),
            Py::Strings(literals) => self.joined(pieces(self.text, literals)?, span)?.kind.into_inner(),
            Py::Paren(inner) => self.expr(inner)?.kind.into_inner(),
            Py::List(items) => self.list(&items.iter().collect::<Vec<_>>(), span)?.kind.into_inner(),
            Py::Set(items) => {
                library("#set", [self.list(&items.iter().collect::<Vec<_>>(), span)?], span).kind.into_inner()
            }
            Py::Tuple(items) => self.tuple(items, span)?.kind.into_inner(),
            Py::Dict(entries) => self.dictionary(entries, span)?.kind.into_inner(),
            Py::Comprehension(bracket, element, clauses) => {
                self.comprehension(*bracket, element, clauses, span)?.kind.into_inner()
            }
            Py::Attribute(..) if let Some(word) = self.word(e) => self.library_value(word, e)?,
            Py::Attribute(object, name) if name.name == "__class__" => self.type_of(object, span)?,
            Py::Attribute(class, name) if let Some(class) = self.class_named(class) => {
                match self.through_class(class, *name, false)? {
                    (_, Member::Method) => return Err(no::METHOD_VALUES.at(span)),
                    (value, _) => value.kind.into_inner(),
                }
            }
            Py::Attribute(object, name) if self.is_method(name.name) => {
                let object = self.expr(object)?;
                self.bound_method(object, *name, None, span)?.kind.into_inner()
            }
            Py::Attribute(object, name) => ExprKind::Field(self.expr(object)?, self.member(*name)),
            Py::Subscript(list, index) => self.subscript(list, index, span)?.kind.into_inner(),
            Py::Call(function, arguments) => self.call(function, arguments, span)?,
            Py::Negative(n) => ExprKind::Op(Op::Neg, vec![self.expr(n)?]),
            Py::Positive(n) => ExprKind::Op(Op::Plus, vec![int(0, span), self.expr(n)?]),
            Py::Inverted(n) => primitive("bit_xor", [self.expr(n)?, int(-1, span)], span).kind.into_inner(),
            Py::Binary(a, symbol, b) => {
                let is_inverse = *symbol == "**" && matches!(*b.bare().kind, Py::Negative(_));
                let operands = vec![self.expr(a)?, self.expr(b)?];
                match binary(symbol) {
                    _ if is_inverse => primitive("float_power", operands, span).kind.into_inner(),
                    Ok(op) => ExprKind::Op(op, operands),
                    Err(function) => library(function, operands, span).kind.into_inner(),
                }
            }
            Py::Compare(first, rest) => self.comparisons(first, rest)?.kind.into_inner(),
            Py::Not(e) => ExprKind::Op(Op::Not, vec![self.expr(e)?]),
            Py::And(a, b) => ExprKind::And(self.expr(a)?, self.expr(b)?),
            Py::Or(a, b) => ExprKind::Or(self.expr(a)?, self.expr(b)?),
            Py::Conditional(test, a, b) => ExprKind::If(self.expr(test)?, self.expr(a)?, Some(self.expr(b)?)),
            Py::Lambda(params, body) => {
                let outer = std::mem::take(&mut self.defaults);
                let params = self.params(params)?;
                let defaults = std::mem::replace(&mut self.defaults, outer);
                let outer = self.enter(None, &params, &[])?;
                let body = vec![self.expr(body)?];
                let function =
                    Function::new(Ident::new("", span), params, None, Some(self.leave(outer, body)));
                after(defaults, ExprKind::Function(function).at(span)).kind.into_inner()
            }
            Py::Walrus(x, value) => {
                self.declare(*x);
                self.volatile.insert(x.name);
                ExprKind::Assign(var(*x), self.expr(value)?)
            }
            Py::Starred(_) => return Err(no::STARRED.at(span)),
            Py::Slice(_) => return Err(Diagnostic::new(span, "a slice can only stand alone in a subscript")),
            Py::Ellipsis => return Err(no::ELLIPSES.at(span)),
        })
    }

    /// `a < b < c`, which is `a < b and b < c` with `b` evaluated once.
    fn comparisons(&mut self, first: &py::Expr, rest: &[(Comparison, py::Expr)]) -> Result<Expr> {
        if let [(comparison, ty)] = rest
            && let Some(test) = self.type_comparison(first, comparison, ty)?
        {
            return Ok(test);
        }
        let (mut left, mut links) = (self.expr(first)?, Vec::new());
        for (index, (comparison, right)) in rest.iter().enumerate() {
            let right =
                if let Comparison::Member(_) = comparison { self.iterable(right) } else { self.expr(right) };
            let (mut right, mut before) = (right?, Vec::new());
            let span = left.span.to(right.span);
            let mut next = Expr::void(span);
            if index + 1 < rest.len() {
                left = self.once(left, &mut before);
                right = self.once(right, &mut before);
                next = right.clone();
            }
            let operands = [std::mem::replace(&mut left, next), right];
            let is_none = operands.iter().any(|e| *e.kind == ExprKind::Literal(Literal::Void));
            let (test, is_negated) = match comparison {
                Comparison::Order(relation) => (op(relation.clone(), operands, span), false),
                Comparison::Equal(not) if !is_none => (self.equal(operands, span), *not),
                Comparison::Equal(not) | Comparison::Same(not) => (op(Op::Eq, operands, span), *not),
                Comparison::Member(not) => (library("#in", operands, span), *not),
            };
            links.push((before, if is_negated { op(Op::Not, [test], span) } else { test }));
        }
        let chain = links.into_iter().rev().fold(None, |rest: Option<Expr>, (before, test)| {
            let span = rest.as_ref().map_or(test.span, |rest| test.span.to(rest.span));
            let both = match rest {
                Some(rest) => ExprKind::And(test, rest).at(span),
                None => test,
            };
            Some(after(before, both))
        });
        Ok(chain.unwrap_or(left))
    }

    pub(super) fn arguments(&mut self, arguments: &[Argument]) -> Result<Vec<Expr>> {
        self.arguments_by(arguments, Self::expr)
    }

    pub(super) fn arguments_by(
        &mut self,
        arguments: &[Argument],
        respell: fn(&mut Self, &py::Expr) -> Result<Expr>,
    ) -> Result<Vec<Expr>> {
        if let Some(late) =
            arguments.iter().skip_while(|it| it.keyword.is_none()).find(|it| it.keyword.is_none())
        {
            return Err(Diagnostic::new(
                late.value.span,
                "this argument needs a keyword, since an earlier one has one",
            ));
        }
        let argument = |Argument { keyword, value }: &Argument| {
            let e = respell(self, value)?;
            Ok(if let Some(keyword) = keyword { ExprKind::Keyword(*keyword, e).at(value.span) } else { e })
        };
        arguments.iter().map(argument).collect()
    }

    pub(super) fn call(
        &mut self,
        function: &py::Expr,
        arguments: &[Argument],
        span: Span,
    ) -> Result<ExprKind> {
        if let Some(word) = self.word(function)
            && let Some(call) = self.builtin(word, function.span, arguments, span)?
        {
            return Ok(call);
        }
        if let Py::Attribute(object, method) = &*function.kind {
            return self.method_call(object, *method, arguments, span);
        }
        if let Py::Subscript(class, types) = &*function.kind
            && self.class_named(class).is_some()
        {
            let types = types.parts().iter().map(|t| self.ty(t)).collect::<Result<_>>()?;
            return Ok(ExprKind::Specialise(self.call(class, arguments, span)?.at(span), types));
        }
        if let Some(name) = function.ident() {
            if !helpers::numbered(name.name, helpers::LAMBDA)
                && let Some(inlined) = self.scope.inlined.remove(&name.name)
            {
                return with_values(inlined, self.arguments(arguments)?, span);
            }
            match self.binding(name.name) {
                Some(Binding::Class) if self.classes.enumerations.contains(&name.name) => {
                    let holes =
                        [vec![var(super::decorated::members_of(name))], self.arguments(arguments)?].concat();
                    return Ok(quote(
                        &format!("#member_with(_0, _{}, \"{}\")", holes.len() - 1, name.name),
                        holes,
                        span,
                    )
                    .kind
                    .into_inner());
                }
                Some(Binding::OwnClass(class)) => {
                    return Ok(ExprKind::New(Ident::new(class, name.span), self.arguments(arguments)?));
                }
                Some(Binding::Class | Binding::Alias) => {
                    return Ok(ExprKind::New(name, self.arguments(arguments)?));
                }
                Some(Binding::Helper(helper)) => {
                    return self.helper_call(helper, &positional(arguments)?, span);
                }
                _ => {}
            }
        }
        Ok(ExprKind::Apply(self.expr(function)?, self.arguments(arguments)?))
    }

    fn method_call(
        &mut self,
        object: &py::Expr,
        method: Ident,
        arguments: &[Argument],
        span: Span,
    ) -> Result<ExprKind> {
        if let Some(arguments) = self.super_arguments(object, arguments)? {
            let name = (method.name != "__init__").then(|| self.member(method));
            if name.is_none() && arguments.is_empty() && self.classes.parent.is_none() {
                return Ok(ExprKind::Literal(Literal::Void));
            }
            return Ok(ExprKind::Super(name, self.arguments(arguments)?));
        }
        match (self.class_named(object), self.word(object), arguments) {
            (Some(class), _, _) => match (self.through_class(class, method, false)?, arguments) {
                ((_, Member::Method), _) => Err(no::CLASS_ATTRIBUTES.at(span)),
                ((function, _), _) => Ok(ExprKind::Apply(function, self.arguments(arguments)?)),
            },
            (_, Some("str" | "list" | "dict" | "set"), [object, rest @ ..]) => {
                self.method_call(&object.value, method, rest, span)
            }
            _ if self.methods.contains(&method.name) || self.attributes.contains(&method.name) => {
                Ok(ExprKind::Call(self.expr(object)?, self.member(method), self.arguments(arguments)?))
            }
            _ if method.name == "format" => Ok(self.format(object, arguments, span)?.kind.into_inner()),
            _ => {
                let respell = if text::among(method.name.as_str(), "join extend update") {
                    Self::iterable
                } else {
                    Self::expr
                };
                Ok(ExprKind::Call(
                    self.expr(object)?,
                    self.member(method),
                    self.arguments_by(arguments, respell)?,
                ))
            }
        }
    }

    /// The arguments proper of `super().m(..)`, `super(C, self).m(..)` or `Parent.m(self, ..)`.
    fn super_arguments<'e>(
        &self,
        object: &py::Expr,
        arguments: &'e [Argument],
    ) -> Result<Option<&'e [Argument]>> {
        let names = |e: &py::Expr, class: Option<_>| class.is_some() && e.ident().map(|x| x.name) == class;
        match (&*object.bare().kind, arguments) {
            (Py::Call(function, own), _) if self.word(function) == Some("super") => match own.as_slice() {
                [] => Ok(Some(arguments)),
                [class, this] if names(&class.value, self.classes.current) && self.is_this(&this.value) => {
                    Ok(Some(arguments))
                }
                _ => Err(Diagnostic::new(object.span, "`super` can only start from this class and object")
                    .help("write `super()`")),
            },
            (_, [this, rest @ ..]) if names(object, self.classes.parent) && self.is_this(&this.value) => {
                Ok((self.class_named(object).is_some() || self.word(object).is_some()).then_some(rest))
            }
            _ => Ok(None),
        }
    }
}

/// A numbered loop or object of a printed program, at its call. The `values` are those of the fields.
fn with_values(mut inlined: Expr, values: Vec<Expr>, span: Span) -> Result<ExprKind> {
    let fields =
        if let ExprKind::Object(fields, _) = &mut *inlined.kind { fields.as_mut_slice() } else { &mut [] };
    if fields.len() != values.len() {
        return Err(Diagnostic::new(
            span,
            format!("this call needs {}", text::count(fields.len(), "argument")),
        ));
    }
    fields.iter_mut().zip(values).for_each(|(field, value)| field.init = Some(value));
    Ok(inlined.kind.into_inner())
}

pub fn positional(arguments: &[Argument]) -> Result<Vec<&py::Expr>> {
    match arguments.iter().find_map(|argument| argument.keyword) {
        Some(keyword) => Err(no::KEYWORD_ARGUMENTS.at(keyword.span)),
        None => Ok(arguments.iter().map(|argument| &argument.value).collect()),
    }
}

/// The operator that is written `symbol`, or else the library's function for it.
pub fn binary(symbol: &str) -> std::result::Result<Op, &'static str> {
    let name = match symbol {
        "**" => return Err("#pow"),
        "<<" => return Err("#left"),
        ">>" => return Err("#right"),
        "/" => "divide",
        "//" => "floor_div",
        "%" => "modulo",
        "&" => "bit_and",
        "|" => "bit_or",
        "^" => "bit_xor",
        _ => "",
    };
    Op::called(name).or_else(|| Op::infix(symbol)).ok_or("")
}
