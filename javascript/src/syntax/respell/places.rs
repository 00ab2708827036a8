//! Assignments. `p += e` and `p++` become plain ones, with temporaries for the parts of `p` that have effects.

use crate::syntax::fragment::Construct;
use kafka_core::{Name, Span};
use kafka_typescript::tree as ts;

use super::Respeller;
use crate::syntax::refusal::{Result, reject};
use crate::syntax::tree::{Binary, Binder, Expr, ExprKind, Family, Ident, Literal, Role, Unary, Var};

/// The temporaries to fill first, and then a place twice: to be written and to be read.
type Twice = (Vec<(Var, Expr)>, Expr, Expr);

impl Respeller<'_> {
    pub(super) fn assign(
        &mut self,
        place: &ts::Expr,
        op: Option<Binary>,
        value: &ts::Expr,
        span: Span,
    ) -> Result<ExprKind> {
        let name = if let ts::ExprKind::Name(name) = *place.kind { name } else { Name::new("") };
        let Some(op) = op else { return Ok(ExprKind::Assign(self.place(place)?, self.named(value, name)?)) };
        self.operator(op, span)?;
        let ((held, write, read), at) = (self.twice(place)?, |kind| Expr::new(kind, span));
        let update = match Family::of(op) {
            Family::Choice => {
                ExprKind::Binary(read, op, at(ExprKind::Assign(write, self.named(value, name)?)))
            }
            _ => ExprKind::Assign(write, at(ExprKind::Binary(read, op, self.expr(value)?))),
        };
        Ok(after(held, update, span))
    }

    /// `++p` is `p = +p + 1`, and `p++` holds `+p` for its value.
    pub(super) fn step(
        &mut self,
        place: &ts::Expr,
        op: Binary,
        prefix: bool,
        span: Span,
    ) -> Result<ExprKind> {
        let ((mut held, write, read), at) = (self.twice(place)?, |kind| Expr::new(kind, span));
        let old = Expr::new(ExprKind::Unary(Unary::Plus, read), place.span);
        let store = |old| {
            ExprKind::Assign(
                write,
                at(ExprKind::Binary(old, op, at(ExprKind::Literal(Literal::Number(1.0))))),
            )
        };
        if prefix {
            return Ok(after(held, store(old), span));
        }
        let var = self.temporary(span);
        held.push((var, old));
        Ok(after(
            held,
            ExprKind::Sequence(None, at(store(at(ExprKind::Var(var)))), at(ExprKind::Var(var))),
            span,
        ))
    }

    fn place(&mut self, place: &ts::Expr) -> Result<Expr> {
        if let ts::ExprKind::Object(_) | ts::ExprKind::Array(_) = *place.kind {
            return self.refuse("destructuring patterns", place.span, "assign each part by itself");
        }
        let place = self.expr(place.target())?;
        match *place.kind {
            ExprKind::Var(var) => {
                let binding = &self.scopes.bindings[var.0];
                let what = match binding.role {
                    Role::Variable(Binder::Const) => "a constant",
                    Role::Function if !self.fragment.has(Construct::Checked) => {
                        return self.refuse(
                            "assignments to a declared function",
                            place.span,
                            "declare a variable",
                        );
                    }
                    Role::Function => "a function",
                    Role::Class => "a class",
                    Role::Ambient => {
                        return self.refuse(
                            "assignments to an ambient variable",
                            place.span,
                            "leave out `declare`",
                        );
                    }
                    Role::Temporary => "no variable",
                    Role::This => "no variable",
                    _ => return Ok(place),
                };
                reject(place.span, format!("`{}` is {what}, and cannot be assigned to", binding.name.name))
            }
            ExprKind::Unbound(_) | ExprKind::Member(..) | ExprKind::Index(..) => Ok(place),
            _ => reject(place.span, "only a variable or a property can be assigned to"),
        }
    }

    fn twice(&mut self, place: &ts::Expr) -> Result<Twice> {
        let (mut held, span) = (Vec::new(), place.span);
        let (write, read) = match self.place(place)?.kind.into_inner() {
            ExprKind::Member(object, name) => {
                let (a, b) = self.share(object, false, &mut held);
                (ExprKind::Member(a, name), ExprKind::Member(b, name))
            }
            ExprKind::Index(object, key) => {
                let (a, b) = self.share(object, copy(&key).is_none(), &mut held);
                let (k, l) = self.share(key, false, &mut held);
                (ExprKind::Index(a, k), ExprKind::Index(b, l))
            }
            ExprKind::Var(var) => (ExprKind::Var(var), ExprKind::Var(var)),
            _ => (self.expr(place)?.kind.into_inner(), self.expr(place)?.kind.into_inner()),
        };
        Ok((held, Expr::new(write, span), Expr::new(read, span)))
    }

    /// Two expressions for the value of `e`, which is held in a temporary if it has effects or if `hold` says so.
    fn share(&mut self, e: Expr, hold: bool, held: &mut Vec<(Var, Expr)>) -> (Expr, Expr) {
        if let Some(copy) = copy(&e).filter(|_| !hold) {
            return (e, copy);
        }
        let (var, span) = (self.temporary(e.span), e.span);
        held.push((var, e));
        (Expr::new(ExprKind::Var(var), span), Expr::new(ExprKind::Var(var), span))
    }

    fn temporary(&mut self, span: Span) -> Var {
        self.temporaries += 1;
        self.scopes.temporary(Ident::new(format!("%{}", self.temporaries), span))
    }
}

/// A copy of a literal or of a path such as `a.b.c`.
fn copy(e: &Expr) -> Option<Expr> {
    let kind = match &*e.kind {
        ExprKind::Literal(literal) => ExprKind::Literal(literal.clone()),
        ExprKind::Var(var) => ExprKind::Var(*var),
        ExprKind::Member(object, name) => ExprKind::Member(kafka_core::grow(|| copy(object))?, *name),
        _ => return None,
    };
    Some(Expr::new(kind, e.span))
}

/// `last`, after the temporaries are filled.
fn after(held: Vec<(Var, Expr)>, last: ExprKind, span: Span) -> ExprKind {
    held.into_iter().rfold(last, |rest, (var, e)| ExprKind::Sequence(Some(var), e, Expr::new(rest, span)))
}
