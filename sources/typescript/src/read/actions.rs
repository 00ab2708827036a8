//! What the grammar's actions build. A pattern becomes a variable for the whole and one for each part.

use kafka_core::{Diagnostic, Span, grow};

use crate::refusals as no;
use crate::tree::*;

type Result<T> = std::result::Result<T, Diagnostic>;

pub fn at<K>(kind: K, span: Span) -> Node<K> {
    Node { kind: kafka_core::Deep::new(kind), span }
}

/// The variable for the whole of a `pattern`.
pub fn whole(pattern: &Expr) -> Ident {
    Ident::new(format!("pattern {}", pattern.span.range().map_or(0, |range| range.start)), pattern.span)
}

/// Each place in `pattern` with its value, given that of the whole. With `true` the place is a new variable.
pub fn parts(pattern: &Expr, value: Expr, out: &mut Vec<(bool, Expr, Expr)>) -> Result<()> {
    let (node, whole) =
        (|kind| at(kind, pattern.span), at(ExprKind::Name(whole(pattern).name), pattern.span));
    let number = |n: usize| node(ExprKind::Number(Number { value: n as f64, whole: Some(n as u128) }));
    grow(|| match (&*pattern.kind, &*value.kind) {
        (ExprKind::Assign(place, None, default), _) => {
            parts(place, node(ExprKind::Default(value, default.clone())), out)
        }
        // Each of `[a, b] = [b, a]` keeps its own type.
        (ExprKind::Array(places), ExprKind::Array(values))
            if places.len() == values.len()
                && !places.iter().chain(values).any(|it| matches!(*it.kind, ExprKind::Spread(_))) =>
        {
            let names: Vec<Expr> =
                values.iter().map(|it| at(ExprKind::Name(self::whole(it).name), it.span)).collect();
            out.extend(names.iter().zip(values).map(|(name, value)| (true, name.clone(), value.clone())));
            places.iter().zip(names).try_for_each(|(place, name)| parts(place, name, out))
        }
        (ExprKind::Array(places), _) => {
            out.push((true, whole.clone(), value));
            places.iter().enumerate().try_for_each(|(n, place)| {
                let call = |m, n| {
                    node(ExprKind::Call(
                        node(ExprKind::Member(whole.clone(), Ident::new(m, place.span))),
                        Vec::new(),
                        vec![number(n)],
                    ))
                };
                match &*place.kind {
                    ExprKind::Spread(rest) => parts(rest, call("slice", n), out),
                    ExprKind::Assign(..) => parts(place, call("at", n), out),
                    ExprKind::Name(hole) if *hole == HOLE => Ok(()),
                    _ => parts(place, at(ExprKind::Index(whole.clone(), number(n)), place.span), out),
                }
            })
        }
        (ExprKind::Object(members), _) => {
            out.push((true, whole.clone(), value));
            members.iter().try_for_each(|member| match &member.kind {
                MemberKind::Property { variable: Variable { name, init: Some(place), .. }, .. } => {
                    parts(place, at(ExprKind::Member(whole.clone(), *name), name.span), out)
                }
                _ => Err(no::OBJECT_RESTS.at(member.span)),
            })
        }
        _ => {
            out.push((false, pattern.clone(), value));
            Ok(())
        }
    })
}

/// The name that stands in a hole of an array.
pub const HOLE: &str = "a hole";

/// The variables of `pattern: ty = value`.
pub fn variables(pattern: &Expr, ty: Option<Type>, mut value: Expr) -> Result<Vec<Variable>> {
    let (mut all, mut first) = (Vec::new(), None);
    if ty.is_some() {
        let name = Ident::new(format!("typed {}", whole(pattern).name), pattern.span);
        let init = std::mem::replace(&mut value, at(ExprKind::Name(name.name), name.span));
        first = Some(Ok(Variable { ty, ..Variable::new(name, Some(init)) }));
    }
    parts(pattern, value, &mut all)?;
    let variable = |(_, place, value): (bool, Expr, Expr)| match *place.kind {
        ExprKind::Name(name) => Ok(Variable::new(Ident::new(name, place.span), Some(value))),
        _ => Err(Diagnostic::new(place.span, "expected a name or a pattern")),
    };
    first.into_iter().chain(all.into_iter().map(variable)).collect()
}

/// The variable that a parameter or a loop has for a `pattern`.
pub fn given(pattern: &Expr) -> Ident {
    Ident::new(format!("given {}", whole(pattern).name), pattern.span)
}

/// The statement that takes that apart.
fn opening(binder: Binder, pattern: &Expr) -> Result<Stmt> {
    let value = at(ExprKind::Name(given(pattern).name), pattern.span);
    Ok(at(StmtKind::Variables(binder, variables(pattern, None, value)?), pattern.span))
}

pub fn for_of(binder: Binder, pattern: &Expr, array: Expr, body: Stmt) -> Result<StmtKind> {
    let span = body.span;
    let body = at(StmtKind::Block(vec![opening(binder, pattern)?, body]), span);
    Ok(StmtKind::ForOf(Binder::Const, given(pattern), array, body))
}

/// `for (name in object) body`, for a variable that is declared elsewhere.
pub fn for_in(name: Ident, object: Expr, body: Stmt) -> StmtKind {
    let (key, span) = (Ident::new(format!("$${}", name.name), name.span), body.span);
    let [place, value] = [name, key].map(|it| at(ExprKind::Name(it.name), name.span));
    let assignment = at(StmtKind::Expr(at(ExprKind::Assign(place, None, value), name.span)), name.span);
    StmtKind::ForIn(Binder::Const, key, object, at(StmtKind::Block(vec![assignment, body]), span))
}

/// `function` with its `body`.
pub fn defined(function: Function, body: Body) -> Result<Function> {
    let patterns = function.params.iter().flat_map(|param| &param.pattern);
    let mut first = patterns.map(|pattern| opening(Binder::Let, pattern)).collect::<Result<Vec<_>>>()?;
    let body = match body {
        body if first.is_empty() => body,
        Body::Block(statements, span) => Body::Block([first, statements].concat(), span),
        Body::Expr(e) => {
            let span = e.span;
            first.push(at(StmtKind::Return(Some(e)), span));
            Body::Block(first, span)
        }
    };
    Ok(Function { body: Some(body), ..function })
}

/// A generic `declare function` has no type as a value, so it is a function that throws, as its call does.
pub fn ambient(name: Ident, function: Function) -> StmtKind {
    let (class, message) = (
        ExprKind::Name("ReferenceError".into()),
        ExprKind::String(format!("{} is not defined", name.name).into()),
    );
    let error = at(ExprKind::New(at(class, name.span), Vec::new(), vec![at(message, name.span)]), name.span);
    StmtKind::Function(
        name,
        Function {
            body: Some(Body::Block(vec![at(StmtKind::Throw(error), name.span)], name.span)),
            ..function
        },
    )
}

/// The name of a supertype. Its type arguments go to the `header`.
pub fn supertype(header: &mut Header, (name, arguments): (Ident, Option<Vec<Type>>)) -> Ident {
    header.applied.extend(arguments.map(|types| at(TypeKind::Named(name.name, types), name.span)));
    name
}
