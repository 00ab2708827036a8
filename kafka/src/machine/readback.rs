//! The term `e` of a configuration, as the paper would write it.

use super::Machine;
use super::context::{Env, Focus, Frame, Partial};
use crate::{Expr, ExprKind, Name, Owner, Value, grow};

/// `E[redex]`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Term {
    /// The term, or as much of it around the redex as was asked for.
    pub expr: Expr,
    /// The redex, which is the very node (see [`Expr::is`]) inside `expr`. A value has none.
    pub redex: Option<Expr>,
    /// Whether `expr` is the whole term.
    pub whole: bool,
}

impl Machine {
    /// e. This takes time linear in its size.
    pub fn term(&self) -> Term {
        self.term_within(usize::MAX)
    }

    /// The part of e that is at most `levels` above the redex.
    pub fn term_within(&self, levels: usize) -> Term {
        let partial = match &self.focus {
            Focus::Done(value) => return Term { expr: of_value(value), redex: None, whole: true },
            Focus::Redex(partial) => partial,
        };
        let mut env = self.context.env.clone();
        let redex = plug(partial, None, &mut env);
        let (mut expr, mut level) = (redex.clone(), 0);
        for frame in self.context.frames.iter().rev() {
            match frame {
                Frame::Caller(caller) => env = caller.clone(),
                Frame::Hole(_) if level == levels => return Term { expr, redex: Some(redex), whole: false },
                Frame::Hole(partial) => (expr, level) = (plug(partial, Some(expr), &mut env), level + 1),
            }
        }
        Term { expr, redex: Some(redex), whole: true }
    }
}

fn of_value(value: &Value) -> Expr {
    ExprKind::Value(value.clone()).into()
}

/// The frame's expression with its values, `hole` after them, and the substitution made in the rest. Leaves
/// `env` as the frames outside this one see it.
fn plug(partial: &Partial, mut hole: Option<Expr>, env: &mut Env) -> Expr {
    let current = partial.binds().then(|| env.vars.pop()).flatten().map(|(_, value)| value);
    let rebuilt = partial.expr.map(|index, part| match (partial.values.get(index), &current) {
        (Some(_), Some(current)) if index == 0 => of_value(current),
        (Some(value), _) => of_value(value),
        (None, _) => {
            hole.take().unwrap_or_else(|| substitute_in(&partial.expr, index, part, env, &mut Vec::new()))
        }
    });
    own(
        if rebuilt.is(&partial.expr) { Expr::new(rebuilt.kind().clone(), rebuilt.span()) } else { rebuilt },
        env,
    )
}

/// `[a/this, v/x] part`, for the `index`th part of `whole`. The names in `shadowed` are bound inside the term.
fn substitute_in(whole: &Expr, index: usize, part: &Expr, env: &Env, shadowed: &mut Vec<Name>) -> Expr {
    if env.this.is_none() {
        return part.clone();
    }
    let outer = shadowed.len();
    if let (ExprKind::Let(x, ..), 1) = (whole.kind(), index) {
        shadowed.push(*x);
    }
    let result = match env.value(part) {
        Some(_) if matches!(part.kind(), ExprKind::Var(x) if shadowed.contains(x)) => part.clone(),
        Some(value) => Expr::new(ExprKind::Value(value), part.span()),
        None => own(grow(|| part.map(|index, inner| substitute_in(part, index, inner, env, shadowed))), env),
    };
    shadowed.truncate(outer);
    result
}

/// Puts the address for `this` in `this.f` and its like.
fn own(e: Expr, env: &Env) -> Expr {
    let kind = match (e.kind(), env.this.map(Owner::Address)) {
        (ExprKind::Read(Owner::This, f), Some(a)) => ExprKind::Read(a, *f),
        (ExprKind::Write(Owner::This, f, value), Some(a)) => ExprKind::Write(a, *f, value.clone()),
        (ExprKind::Elements(Owner::This, op, args), Some(a)) => ExprKind::Elements(a, *op, args.clone()),
        _ => return e,
    };
    Expr::new(kind, e.span())
}
