//! Watching a run. JavaScript throws for little, so each checker says here what it means to go wrong.

use std::ops::ControlFlow;

use super::{Heap, Machine, Result, Value, proceed};
use crate::syntax::library::Builtin;
use crate::syntax::tree::{Binary, Expr, ExprKind, Family, Ident, PROTO, Unary};

/// Someone who follows each operation of a run, and may stop it. Nothing is then collected.
pub(crate) trait Monitor<'p> {
    /// Sees what `e` is about to do.
    fn before(&mut self, _e: &'p Expr, _act: Act<'_>, _heap: &Heap<'p>) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// Sees the value of `e`.
    fn after(&mut self, _e: &'p Expr, _value: &Value, _heap: &Heap<'p>) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

/// An operation, with the values of its operands.
#[derive(Clone, Copy)]
pub(crate) enum Act<'v> {
    /// Reads a field, or writes it.
    Field {
        object: &'v Value,
        name: Ident,
        is_write: bool,
    },
    Index {
        object: &'v Value,
        key: &'v Value,
        is_write: bool,
    },
    /// The receiver is undefined in a plain call.
    Call {
        callee: &'v Value,
        this: &'v Value,
        args: &'v [Value],
    },
    Library(&'static Builtin, &'v [Value]),
    New {
        callee: &'v Value,
        args: &'v [Value],
    },
    /// Makes an object with this prototype.
    Inherit(&'v Value),
    /// Goes through the keys or the elements of this.
    Visit(&'v Value),
    Unary(Unary, &'v Value),
    Binary(&'v Value, Binary, &'v Value),
    /// Decides by the left operand of `&&`, `||` or `??`.
    Choose(Binary, &'v Value),
}

/// What `e` does, whose operands are the last of the `values`.
fn act<'v>(e: &Expr, values: &'v [Value]) -> Option<Act<'v>> {
    let last = |count: usize| &values[values.len() - count..];
    let access = |place: &Expr, extra: usize| match *place.kind {
        ExprKind::Member(_, name) => {
            Some(Act::Field { object: &last(1 + extra)[0], name, is_write: extra > 0 })
        }
        ExprKind::Index(..) => {
            Some(Act::Index { object: &last(2 + extra)[0], key: &last(1 + extra)[0], is_write: extra > 0 })
        }
        _ => None,
    };
    Some(match &*e.kind {
        ExprKind::Assign(place, _) => access(place, 1)?,
        ExprKind::Call(_, args) => Act::Call {
            this: &last(args.len() + 2)[0],
            callee: &last(args.len() + 1)[0],
            args: last(args.len()),
        },
        ExprKind::Library(builtin, args) => Act::Library(builtin, last(args.len())),
        ExprKind::New(_, args) => Act::New { callee: &last(args.len() + 1)[0], args: last(args.len()) },
        ExprKind::Object(properties) => {
            Act::Inherit(&last(properties.len())[properties.iter().position(|it| it.0.name == PROTO)?])
        }
        ExprKind::Unary(op, _) => Act::Unary(*op, values.last()?),
        ExprKind::Binary(_, op, _) if Family::of(*op) == Family::Choice => Act::Choose(*op, values.last()?),
        ExprKind::Binary(_, op, _) => Act::Binary(&last(2)[0], *op, values.last()?),
        _ => access(e, 0)?,
    })
}

impl<'p> Machine<'_, 'p> {
    /// Shows the monitor what `e` is about to do, or that a loop `visits` its value.
    #[cold]
    pub(super) fn announce(&mut self, e: &'p Expr, visits: bool) -> Result {
        let Some(monitor) = &mut self.audience.monitor else { return Ok(()) };
        let act = if visits { self.values.last().map(Act::Visit) } else { act(e, &self.values) };
        act.map_or(Ok(()), |act| proceed(monitor.before(e, act, &self.heap)))
    }

    pub(super) fn observe(&mut self, e: &'p Expr) -> Result {
        match (&mut self.audience.monitor, self.values.last()) {
            (Some(monitor), Some(value)) => proceed(monitor.after(e, value, &self.heap)),
            _ => Ok(()),
        }
    }
}
