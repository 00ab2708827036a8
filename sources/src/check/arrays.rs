//! Arrays: one class for each element type, whose methods wrappers guard like any others.

use kafka_core::{Base, Diagnostic, ElementOp, Literal, Name, Op, Span, Ty, a};

use super::calls::Arg;
use super::members::{Body, Member, Shape};
use super::verdict::Why;
use super::{Checker, Want};
use crate::generated::getter;
use crate::outside;
use crate::syntax::{self, Ident, Param};
use crate::typed::{Expr, ExprKind, Signature, Statement, Type};

impl<'a> Checker<'a> {
    /// The class of arrays of `t`, or the type through which they can only be read.
    pub(super) fn array_class(&mut self, t: Type, is_readonly: bool) -> Name {
        if let Some(&name) = self.types.arrays.get(&(t, is_readonly)) {
            return name;
        }
        let (words, prefix) = (self.source.dialect, if is_readonly { "readonly " } else { "" });
        let mut shape = Shape::new(self.class_name(&format!("{prefix}{}", (words.array)(&t.spell(words)))));
        shape.elements = Some(t);
        for &op in ElementOp::ALL
            .iter()
            .filter(|op| !is_readonly || matches!(op, ElementOp::Get | ElementOp::Length))
        {
            let signature = match op {
                // An assignment has the value that is assigned.
                ElementOp::Set => Signature::new([Type::INT, t], t),
                ElementOp::Push if self.discipline.push_gives_length => Signature::new([t], Type::INT),
                _ => op.signature(t),
            };
            shape.methods.push(Member { name: self.array_method(op), signature, body: Body::Elements(op) });
        }
        self.types.arrays.insert((t, is_readonly), shape.name);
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
        let wanted = self.untyped(want).or_else(|| self.shape(want.ty()?.class()?).elements);
        let elements = elements.iter().map(|e| match wanted {
            Some(t) => self.convert(e, t, Why::Element),
            None => self.value(e, Want::Value),
        });
        let elements: Vec<Expr> = elements.collect();
        let types: Vec<Type> = elements.iter().map(|e| e.ty).collect();
        let common = (!types.is_empty()).then(|| self.join(&types)).filter(|&t| t != Type::VOID);
        let class = self.array_class(wanted.or(common).unwrap_or(Type::Any), false);
        let empty = Expr::new(ExprKind::New(class, Vec::new()), Type::Class(class), span);
        let ty = if wanted.is_none() && common.is_none_or(|t| t == Type::Any) { Type::Any } else { empty.ty };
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
        if array.ty.concrete() == Type::STRING {
            self.refuse(outside(
                span,
                "the single characters of a string",
                "keep the characters in an array or a list",
            ));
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
        let array = self.value(array, Want::Value);
        let array = self.share(array, "array", &mut before);
        let (name, int) = (self.temporary("index"), |n| Expr::literal(Literal::Int(n), at));
        let i = Expr::new(ExprKind::Local(name), Type::INT, at);
        before.push(Statement::Declare(name, Type::INT, int(0)));

        let element = self.index(array.clone(), vec![Arg::Done(i.clone())], at);
        let length = self.call(array, Ident::new(self.array_method(ElementOp::Length), at), Vec::new(), at);
        let test = self.operator(&Op::Lt, vec![i.clone(), length], at);
        let inferred = x.ty.is_none()
            && (self.discipline.infers_variables || !self.names.bindings[self.names.binding(x)].assigned);
        let t = if inferred { element.ty } else { self.annotation(x.ty.as_ref()) };
        self.bind(x, t, Some(element), &mut first);
        let next = self.operator(&Op::Add, vec![i, int(1)], at);
        first.push(Statement::Effect(Expr::new(ExprKind::Assign(name, next), Type::INT, at)));
        self.repeat(test, first, body, None, span).after(before, span)
    }
}
