//! The names of the library that no function could stand for, since they depend on the types at hand.

use kafka_core::{Base, Diagnostic, Literal, Name, Op, Span, Ty};

use super::calls::Arg;
use super::inference::Key;
use super::verdict::Why;
use super::{Checker, Want};
use crate::generated::{accessed, getter, setter};
use crate::syntax::{self, Ident};
use crate::typed::{Expr, ExprKind, Statement, Type};

pub(crate) fn is_intrinsic(name: Name) -> bool {
    kafka_core::text::among(
        name.as_str(),
        "#tuple #present #or_else #type_of #reveal #collect #yield #member #merged #defines",
    )
}

/// An array that `#collect` is filling: the local that holds it, its element type, and the types of what it has got.
pub(super) struct Collection(Name, Option<Type>, Vec<Type>);

impl<'a> Checker<'a> {
    pub(super) fn intrinsic(&mut self, name: Name, args: &'a [syntax::Expr], want: Want, span: Span) -> Expr {
        match (name.as_str(), args) {
            ("#tuple", [_, ..]) => self.tuple(args, want, span),
            // `e!`
            ("#present", [e]) => {
                let e = self.value(e, want.ty().map_or(Want::Value, Want::Like));
                let t = present(e.ty).unwrap_or(e.ty);
                e.narrowed(t)
            }
            // `a ?? b`
            ("#or_else", [a, b]) => {
                let (a, mut statements) = (self.value(a, Want::Value).widened(), Vec::new());
                let (a, t) = (self.share(a.clone(), "operand", &mut statements), present(a.ty));
                let b = self.maybe(|this| this.expr(b, want.ty().or(t).map_or(Want::Value, Want::Like)));
                let test = Expr::new(ExprKind::Op(Op::Is(Base::Void), vec![a.clone()]), Type::BOOL, span);
                let ([b, a], t) = self.branches([b, a.narrowed(t.unwrap_or(Type::VOID))], Want::Value);
                Expr::new(ExprKind::If(test, b, a), t, span).after(statements, span)
            }
            ("#type_of", [e]) => Expr::literal(
                Literal::String(self.value(e, Want::Value).ty.spell(self.source.dialect).into()),
                span,
            ),
            ("#reveal", [e]) => {
                let e = self.value(e, want);
                self.revealed.push((e.span, e.ty.spell(self.source.dialect)));
                e
            }
            ("#defines", [e]) if let syntax::ExprKind::Literal(Literal::String(m)) = &*e.kind => {
                Expr::literal(Literal::Bool(self.names.methods.contains(&Name::new(m))), span)
            }
            ("#collect", [body]) => self.collect(body, want, span),
            ("#yield", [e]) if let Some(Collection(array, known, _)) = self.frame().collections.last() => {
                let (array, known) = (*array, *known);
                let e = self.value(e, known.map_or(Want::Value, Want::Like));
                let t = known.or_else(|| self.element_type(&[e.ty])).unwrap_or(Type::Any);
                self.frame()
                    .collections
                    .last_mut()
                    .into_iter()
                    .for_each(|it| (it.1, _) = (Some(t), it.2.push(e.ty)));
                let array = Expr::new(ExprKind::Local(array), Type::Class(self.array_class(t, false)), span);
                self.call(array, Ident::new(self.source.dialect.push, span), vec![Arg::Done(e)], span)
            }
            ("#merged", [_, ..]) => self.merged(args, want, span),
            ("#member", [object, name, value @ ..]) if value.len() < 2 => {
                self.member_named(object, name, value.first(), span)
            }
            _ => self.error(Diagnostic::new(span, format!("{name} cannot take these arguments here"))),
        }
    }

    fn tuple(&mut self, items: &'a [syntax::Expr], want: Want, span: Span) -> Expr {
        let wanted = self.wanted(want, |shape| {
            shape.sort() == "sequence" || shape.sort() == "tuple" && shape.scope.types.len() == items.len()
        });
        let wanted = wanted
            .filter(|shape| matches!(shape.sort(), "sequence" | "tuple"))
            .map(|shape| shape.scope.arguments())
            .unwrap_or_default();
        let mut args = Vec::new();
        for (at, item) in items.iter().enumerate() {
            args.push(match wanted.get(at).or(wanted.first()).copied().flatten().or(self.untyped(want)) {
                Some(t) => (self.convert(item, t, Why::Element), t),
                None => {
                    let e = self.value(item, Want::Value);
                    let t = self.widen(e.ty);
                    (e, t)
                }
            });
        }
        let source =
            self.habits.library.and_then(|table| table.class(format!("#Tuple{}", items.len()).into()));
        let types: Vec<_> = args.iter().map(|arg| Some(arg.1)).collect();
        match source.and_then(|source| self.instance(source, true, &types, span)) {
            Some(class) => Expr::new(ExprKind::New(class, args), Type::Class(class), span),
            None => super::stand_in(span),
        }
    }

    /// `#collect(e)` is the array of all that `#yield` is given while e runs.
    fn collect(&mut self, body: &'a syntax::Expr, want: Want, span: Span) -> Expr {
        let (wanted, name, key) = (self.wanted_element(want), self.temporary("array"), Key::Elements(body));
        let known = wanted.or_else(|| self.was_inferred(key).then(|| self.written_or_inferred(None, key)));
        self.frame().collections.push(Collection(name, known, Vec::new()));
        let body = self.expr(body, Want::Effect);
        let Some(Collection(_, t, types)) = self.frame().collections.pop() else { return body };
        let (t, all) = (t.unwrap_or(Type::Any), self.element_type(&types).unwrap_or(Type::Any));
        if wanted.is_none() && (all != t || known.is_some()) {
            self.remember(key, all);
        }
        let class = self.array_class(t, false);
        let [new, array] = [ExprKind::New(class, Vec::new()), ExprKind::Local(name)]
            .map(|kind| Expr::new(kind, Type::Class(class), span));
        let whole = array.after(vec![Statement::Declare(name, new.ty, new), Statement::Effect(body)], span);
        if t == Type::Any && want.ty().and_then(Type::class).is_none() { whole.seen_as(t) } else { whole }
    }

    /// `#member(e, name)` reads the field that a string names, and `#member(e, name, value)` writes it.
    fn member_named(
        &mut self,
        object: &'a syntax::Expr,
        name: &'a syntax::Expr,
        value: Option<&'a syntax::Expr>,
        span: Span,
    ) -> Expr {
        let mut statements = Vec::new();
        let mut shared =
            |e| Some(self.value(e, Want::Value)).map(|e| self.share(e, "operand", &mut statements));
        let (Some(object), Some(name), value) = (shared(object), shared(name), value.and_then(shared)) else {
            return super::stand_in(span);
        };
        let mut fields: Vec<Name> = match object.ty.class() {
            Some(class) => self
                .shape(class)
                .methods
                .iter()
                .filter(|m| m.arity() == 0)
                .filter_map(|m| accessed(m.name))
                .map(Name::from)
                .collect(),
            None => self.names.public.keys().copied().collect(),
        };
        fields.sort_unstable();
        let mut cases = Vec::new();
        for f in fields {
            let test = ExprKind::Op(
                Op::Eq,
                vec![name.clone(), Expr::literal(Literal::String(f.as_str().into()), span)],
            );
            let (m, args) = value.clone().map_or((getter(f), Vec::new()), |value| {
                (setter(f), vec![Arg::Done(value.seen_as(Type::Any))])
            });
            cases.push((
                Expr::new(test, Type::BOOL, span),
                self.call(object.clone(), Ident::new(m, span), args, span),
            ));
        }
        cases
            .iter_mut()
            .filter(|_| value.is_some())
            .for_each(|case| case.1 = case.1.clone().seen_as(Type::Any));
        let t = Type::union(cases.iter().map(|case| case.1.ty));
        let missing = Expr::new(
            ExprKind::DynCall(object.seen_as(Type::Any), "field of this name".into(), Vec::new()),
            Type::Any,
            span,
        );
        let chain = |rest, (test, e)| Expr::new(ExprKind::If(test, e, rest), t, span);
        cases
            .into_iter()
            .rev()
            .fold(Expr::new(ExprKind::Throw(missing), t, span), chain)
            .after(statements, span)
    }
}

/// `t` without void.
pub(super) fn present(t: Type) -> Option<Type> {
    (t != Type::VOID).then(|| Type::union(t.alternatives().iter().copied().filter(|&t| t != Type::VOID)))
}
