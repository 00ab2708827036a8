//! Arrays: one class for each element type, whose methods wrappers guard like any others.

use std::rc::Rc;

use kafka_core::{Base, Diagnostic, ElementOp, Literal, Name, Op, Span, Ty, a};

use super::calls::{Arg, Context};
use super::members::{Body, Member, Shape};
use super::verdict::Why;
use super::{Checker, Want};
use crate::generated::getter;
use crate::syntax::{self, Ident, Param};
use crate::typed::{Expr, ExprKind, Method, Signature, Statement, Type};

impl<'a> Checker<'a> {
    /// The class of arrays of `t`, or the type through which they can only be read.
    pub(super) fn array_class(&mut self, t: Type, is_readonly: bool) -> Name {
        if let Some(&name) = self.types.arrays.get(&(t, is_readonly)) {
            return name;
        }
        let (words, prefix) = (self.source.dialect, if is_readonly { "readonly " } else { "" });
        let name = self.class_name(&format!("{prefix}{}", (words.array)(&t.spell(words))));
        self.types.arrays.insert((t, is_readonly), name);
        self.generate_array(Shape::new(name), t, is_readonly)
    }

    /// The class of arrays whose elements are known to have these types in turn.
    pub(super) fn row_class(&mut self, items: Vec<Type>) -> Name {
        if let Some(&name) = self.types.rows.get(&items) {
            return name;
        }
        let spelled: Vec<String> = items.iter().map(|t| t.spell(self.source.dialect)).collect();
        let (name, t) =
            (self.class_name(&format!("[{}]", spelled.join(", "))), Type::union(items.iter().copied()));
        self.types.rows.insert(items.clone(), name);
        let supertypes = vec![self.array_class(t, false)];
        self.generate_array(Shape { items: Some(items), supertypes, ..Shape::new(name) }, t, false)
    }

    /// Requires that an array which becomes one of those is one too, item by item.
    pub(super) fn require_items(&mut self, e: &Expr, t: Type, why: Why) {
        let row = |t: Type| {
            t.class()
                .filter(|_| !self.types.rows.is_empty())
                .map(|class| self.shape(class))
                .filter(|it| it.elements.is_some())
        };
        match (row(e.ty).map(|it| it.items.clone()), row(t).and_then(|it| it.items.clone())) {
            (Some(Some(own)), Some(wanted)) if own.len() == wanted.len() => {
                own.into_iter().zip(wanted).for_each(|(s, t)| self.require(s, t, e.span, why))
            }
            (Some(_), Some(wanted)) if !matches!(why, Why::Assertion) => {
                self.error(Diagnostic::new(
                    e.span,
                    format!("this is not known to have {}", kafka_core::text::count(wanted.len(), "element")),
                ));
            }
            _ => {}
        }
    }

    /// The element type of the array that is wanted.
    pub(super) fn wanted_element(&self, want: Want) -> Option<Type> {
        self.untyped(want).or_else(|| self.wanted(want, |shape| shape.elements.is_some())?.elements)
    }

    fn generate_array(&mut self, mut shape: Shape<'a>, t: Type, is_readonly: bool) -> Name {
        shape.elements = Some(t);
        self.types.nest(shape.name, [t]);
        let (index, is_js) =
            (self.widen_int(Type::INT), self.names.is_wide && self.source.dialect.habits.has_doubles);
        for &op in ElementOp::ALL
            .iter()
            .filter(|op| !is_readonly || matches!(op, ElementOp::Get | ElementOp::Length))
        {
            let signature = match op {
                // An assignment has the value that is assigned.
                ElementOp::Set => Signature::new([index, t], t),
                ElementOp::Get => Signature::new([index], t),
                ElementOp::Push if self.discipline.push_gives_length || is_js => {
                    Signature::new([t], Type::INT)
                }
                _ => op.signature(t),
            };
            let grows = op == ElementOp::Set && is_js;
            shape.methods.push(Member::new(
                self.array_method(op),
                signature,
                if grows { Body::Grow } else { Body::Elements(op) },
            ));
        }
        self.generate(shape)
    }

    fn array_method(&self, op: ElementOp) -> Name {
        match op {
            ElementOp::Push => self.source.dialect.push.into(),
            ElementOp::Length => getter("length".into()),
            _ => op.keyword().into(),
        }
    }

    pub(super) fn is_array_method(&self, name: Name) -> bool {
        ElementOp::ALL.iter().any(|&op| self.array_method(op) == name)
    }

    /// `[e, ..]` is a new array, with each element pushed. One whose element type nothing tells is untyped code's,
    /// and so is ★ itself: `xs = []` may go on to be used as an array of anything.
    pub(super) fn array(&mut self, elements: &'a [syntax::Expr], want: Want, span: Span) -> Expr {
        let (wanted, shape) = (
            self.wanted_element(want),
            self.wanted(want, |shape| shape.elements.is_some()).filter(|it| it.elements.is_some()),
        );
        let items = shape
            .as_ref()
            .and_then(|shape| shape.items.clone())
            .filter(|items| items.len() == elements.len());
        let elements = elements.iter().enumerate().map(|(at, e)| {
            match items.as_ref().map(|items| items[at]).or(wanted) {
                Some(t) => self.convert(e, t, Why::Element),
                None => self.value(e, Want::Value),
            }
        });
        let elements: Vec<Expr> = elements.collect();
        let common = self.element_type(&elements.iter().map(|e| e.ty).collect::<Vec<_>>());
        let is_own = |shape: &Rc<Shape<'a>>| items.is_some() || self.types.knots.contains_key(&shape.name);
        let class = shape.filter(is_own).map_or_else(
            || self.array_class(wanted.or(common).unwrap_or(Type::Any), false),
            |shape| shape.name,
        );
        let empty = Expr::new(ExprKind::New(class, Vec::new()), Type::Class(class), span);
        let ty = if (want.ty().is_none() && wanted.is_some())
            || (wanted.is_none() && common.is_none_or(|t| t == Type::Any))
        {
            Type::Any
        } else {
            empty.ty
        };
        if elements.is_empty() {
            return empty.seen_as(ty);
        }
        let mut statements = Vec::new();
        let (array, push) = (self.share(empty, "array", &mut statements), self.array_method(ElementOp::Push));
        for element in elements {
            let at = element.span;
            self.spend(2, at);
            statements.push(Statement::Effect(self.call(
                array.clone(),
                Ident::new(push, at),
                vec![Arg::Done(element)],
                at,
            )));
        }
        Expr { span, ..array }.after(statements, span).seen_as(ty)
    }

    /// `e[i]` is `e.get(i)`, and `e[i] = x` is `e.set(i, x)`.
    pub(super) fn index(&mut self, array: Expr, args: Vec<Arg<'a>>, span: Span) -> Expr {
        let method = self.array_method(if args.len() == 1 { ElementOp::Get } else { ElementOp::Set });
        let shape = array.ty.class().map(|class| self.shape(class));
        let position = match args.first().and_then(Arg::source).map(|e| &*e.kind) {
            Some(syntax::ExprKind::Literal(Literal::Int(n))) if args.len() == 1 => Some(*n),
            _ => None,
        };
        match (shape.as_deref(), position) {
            (Some(shape), Some(n))
                if shape.sort() == "tuple"
                    && (0..shape.fields.len() as i64)
                        .contains(&(if n < 0 { n + shape.fields.len() as i64 } else { n })) =>
            {
                return self.call(
                    array,
                    Ident::new(format!("item {}", n.rem_euclid(shape.fields.len() as i64)), span),
                    Vec::new(),
                    span,
                );
            }
            (Some(Shape { items: Some(items), .. }), Some(n))
                if let Some(&t) = usize::try_from(n).ok().and_then(|n| items.get(n)) =>
            {
                return self.call(array, Ident::new(method, span), args, span).narrowed(t);
            }
            (Some(Shape { items: Some(_), name, .. }), Some(n)) if self.discipline.strict => {
                return self.error(Diagnostic::new(span, format!("{name} has no element {n}")));
            }
            // JavaScript's types leave out that a key may be missing.
            (Some(shape), _) if shape.sort() == "table" && args.len() == 1 => {
                let t = shape.scope.types[0].1.unwrap_or(Type::Any);
                return self.call(array, Ident::new(method, span), args, span).narrowed(t);
            }
            _ if matches!(array.ty.concrete(), Type::Union(_)) => {
                return self.call(array, Ident::new(method, span), args, span);
            }
            (shape, _)
                if array.ty != Type::Any
                    && shape.is_none_or(|it| it.method(method, args.len()).is_none()) =>
            {
                if let Some(call) =
                    self.library_method(&array, Ident::new(method, span), &args, &Context::default(), span)
                {
                    return if self.habits.has_doubles
                        && array.ty.concrete() == Type::STRING
                        && !self.scope.is_library
                    {
                        call.narrowed(Type::STRING)
                    } else {
                        call
                    };
                }
            }
            _ => {}
        }
        if array.ty != Type::Any
            && array.ty.class().is_none_or(|c| self.shape(c).method(method, args.len()).is_none())
        {
            let is_array = array.ty.class().is_some_and(|c| self.shape(c).elements.is_some());
            let problem = if is_array { "cannot be changed" } else { "is not an array" };
            return self.error(Diagnostic::new(
                array.span,
                format!("{} {problem}", a(array.ty, self.source.dialect)),
            ));
        }
        self.call(array, Ident::new(method, span), args, span)
    }

    /// The length of a string or an array. On ★, the tag decides which.
    pub(super) fn length(&mut self, e: Expr, at: Span, span: Span) -> Expr {
        let method = Ident::new(self.array_method(ElementOp::Length), at);
        match e.ty.concrete() {
            Type::STRING => self.operator(&Op::Length, vec![e], span),
            Type::Any => {
                let mut statements = Vec::new();
                let e = self.share(e, "object", &mut statements);
                let test = self.operator(&Op::Is(Base::String), vec![e.clone()], span);
                let (string, array) = (
                    self.operator(&Op::Length, vec![e.clone()], span),
                    self.call(e, method, Vec::new(), span),
                );
                Expr::new(ExprKind::If(test, string, array), Type::Any, span).after(statements, span)
            }
            _ => self.call(e, method, Vec::new(), span),
        }
    }

    /// `for (x in a) { e }` is `var i = 0; while (i < a.length) { var x = a[i]; i = i + 1; e }`.
    pub(super) fn for_each(
        &mut self,
        x: &'a Param,
        array: &'a syntax::Expr,
        body: &'a syntax::Expr,
        span: Span,
    ) -> Expr {
        let (at, mut before, mut first) = (array.span, Vec::new(), Vec::new());
        self.spend(16, span);
        let mut array = self.value(array, Want::Value);
        let is_plain = array.ty.class().map_or(array.ty == Type::Any && !self.names.is_wide, |class| {
            self.shape(class).elements.is_some()
        });
        if !is_plain
            && !self.scope.is_library
            && !self.definitions("#items").is_empty()
            && (self.names.is_wide || array.ty == Type::STRING)
        {
            array =
                self.library_call(Ident::new("#items", at), vec![Arg::Done(array)], &Context::default(), at);
        }
        let head = self.enter_loop(body);
        let array = self.share(array, "array", &mut before);
        let (name, int) = (self.temporary("index"), |n| Expr::literal(Literal::Int(n), at));
        let i = Expr::new(ExprKind::Local(name), Type::INT, at);
        before.push(Statement::Declare(name, Type::INT, int(0)));

        let element = self.index(array.clone(), vec![Arg::Done(i.clone())], at);
        let length = self.call(array, Ident::new(self.array_method(ElementOp::Length), at), Vec::new(), at);
        let test = self.operator(&Op::Lt, vec![i.clone(), length], at);
        self.note_value((self.names.binding(x), Vec::new()), Type::Any, Type::Any);
        let inferred = x.ty.is_none()
            && (self.discipline.infers_variables || !self.names.bindings[self.names.binding(x)].assigned);
        let t = if inferred { element.ty } else { self.annotation(x.ty.as_ref()) };
        self.bind(x, t, Some(element), &mut first);
        let next = Expr::new(ExprKind::Op(Op::Add, vec![i, int(1)]), Type::INT, at);
        first.push(Statement::Effect(Expr::new(ExprKind::Assign(name, next), Type::INT, at)));
        self.repeat(test, first, body, None, (head.clone(), head), span).after(before, span)
    }
}

/// Starts `get` or `set` with `if (-length <= index < 0) { index += length }`.
pub(super) fn count_from_the_end(method: &mut Method) {
    let (name, node) = (Name::from("place"), |kind, t| Expr::new(kind, t, Span::NONE));
    let mut place = None;
    method.body.walk(&mut |e| {
        if let ExprKind::Elements(_, t, args) = &mut *e.kind {
            let (index, length) =
                (args[0].clone(), node(ExprKind::Elements(ElementOp::Length, *t, Vec::new()), Type::INT));
            let is_negative = node(
                ExprKind::Op(Op::Lt, vec![index.clone(), Expr::literal(Literal::Int(0), Span::NONE)]),
                Type::BOOL,
            );
            let sum = node(ExprKind::Op(Op::Plus, vec![index.clone(), length]), Type::INT);
            let is_before = node(
                ExprKind::Op(Op::Lt, vec![sum.clone(), Expr::literal(Literal::Int(0), Span::NONE)]),
                Type::BOOL,
            );
            let from_the_end = node(ExprKind::If(is_before, index.clone(), sum), Type::INT);
            place = Some(ExprKind::If(is_negative, from_the_end, index));
            args[0] = node(ExprKind::Local(name), Type::INT);
        }
    });
    let first = place.map(|place| Statement::Declare(name, Type::INT, node(place, Type::INT)));
    method.body = method.body.clone().after(first.into_iter().collect(), Span::NONE);
}
