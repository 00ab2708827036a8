//! The term `e` of a configuration, as the paper would write it.

use super::Machine;
use super::context::{Env, Focus, Frame, Partial};
use crate::text::ELLIPSIS;
use crate::{Expr, ExprKind, Name, Owner, Value, grow};

/// `E[redex]`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Term {
    /// The term, or as much of it around the redex as was asked for.
    pub expr: Expr,
    /// The redex, which is the very node (see [`Expr::is`]) inside `expr`. A value has none.
    pub redex: Option<Expr>,
    /// Whether `expr` reaches up to the top of the term.
    pub whole: bool,
}

impl Machine {
    /// e. This takes time linear in its size.
    pub fn term(&self) -> Term {
        self.term_within(usize::MAX)
    }

    /// The part of e that is at most `levels` above the redex, with `…` for what is over `levels` below that.
    pub fn term_within(&self, levels: usize) -> Term {
        let partial = match &self.focus {
            Focus::Done(value) => return Term { expr: of_value(value), redex: None, whole: true },
            Focus::Redex(partial) => partial,
        };
        let mut env = self.context.env.clone();
        let redex = plug(partial, None, &mut env, levels);
        let (mut expr, mut level) = (redex.clone(), 0);
        for frame in self.context.frames.iter().rev() {
            match frame {
                Frame::Caller(caller) => env = caller.clone(),
                Frame::Hole(_) if level == levels => return Term { expr, redex: Some(redex), whole: false },
                Frame::Hole(partial) => {
                    (expr, level) = (plug(partial, Some(expr), &mut env, levels), level + 1)
                }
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
fn plug(partial: &Partial, mut hole: Option<Expr>, env: &mut Env, levels: usize) -> Expr {
    let current = partial.binds().then(|| env.vars.pop()).flatten().map(|(_, value, _)| value);
    let mut substitution = Substitution { env, shadowed: Vec::new() };
    let rebuilt = partial.expr.map(|index, part| match (partial.values.get(index), &current) {
        (Some(_), Some(current)) if index == 0 => of_value(current),
        (Some(value), _) => of_value(value),
        (None, _) => hole.take().unwrap_or_else(|| substitution.part(&partial.expr, index, part, levels)),
    });
    // A redex is known by its identity, so it must not share a node with the method that it came from.
    own(
        if rebuilt.is(&partial.expr) { Expr::new(rebuilt.kind().clone(), rebuilt.span()) } else { rebuilt },
        env,
    )
}

/// `[a/this, v/x]`, except for the names that are bound again inside the term.
struct Substitution<'a> {
    env: &'a Env,
    shadowed: Vec<Name>,
}

impl Substitution<'_> {
    /// The substitution in the `index`th `part` of `whole`, with an ellipsis for what is over `levels` deep.
    fn part(&mut self, whole: &Expr, index: usize, part: &Expr, levels: usize) -> Expr {
        if self.env.this.is_none() && levels == usize::MAX {
            return part.clone();
        }
        let outer = self.shadowed.len();
        if let (ExprKind::Let(x, ..) | ExprKind::Try(_, _, x, _), 1) = (whole.kind(), index) {
            self.shadowed.push(*x);
        }
        let result = match self.env.value(part) {
            Some(_) if matches!(part.kind(), ExprKind::Var(x) if self.shadowed.contains(x)) => part.clone(),
            Some((value, _)) => Expr::new(ExprKind::Value(value), part.span()),
            None if levels == 0 => ExprKind::Var(ELLIPSIS.into()).into(),
            None => {
                own(grow(|| part.map(|index, inner| self.part(part, index, inner, levels - 1))), self.env)
            }
        };
        self.shadowed.truncate(outer);
        result
    }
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
