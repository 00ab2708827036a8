//! A short private method of an object without state, as the library's are, is compiled in place of its call.

use kafka_core::{Expr, ExprKind, Name};

use super::{Compiler, Goal};

/// The most expressions in such a method, the deepest nest of them, and the registers that may be in use at its call.
const LARGEST: u32 = 120;
const DEEPEST: usize = 5;
const MOST_REGISTERS: u32 = 128;
/// One method gets no more copies than this.
const MOST: u32 = 400;

/// Whether `e` is within the `budget` and has no use for `this`.
fn is_short(e: &Expr, budget: &mut u32) -> bool {
    let has_this = matches!(
        e.kind(),
        ExprKind::This | ExprKind::Read(..) | ExprKind::Write(..) | ExprKind::Elements(..)
    );
    *budget -= 1;
    !has_this && *budget > 0 && e.parts().all(|part| is_short(part, budget))
}

impl Compiler<'_> {
    /// `e`, which is `receiver#m(args)`, if it can be inlined.
    pub(super) fn inline(
        &mut self,
        e: &Expr,
        receiver: &Expr,
        m: Name,
        args: &[Expr],
        goal: Goal,
    ) -> Option<()> {
        let has_room = self.inlined.len() < DEEPEST && self.free < MOST_REGISTERS && self.copies < MOST;
        let (ExprKind::New(class, none), true) = (receiver.kind(), has_room && !self.inlined.contains(&m))
        else {
            return None;
        };
        let class =
            self.classes.table.get(*class).filter(|it| it.fields.is_empty() && none.is_empty())?.clone();
        let method = class.private_method(m, args.len()).filter(|it| is_short(&it.body, &mut { LARGEST }))?;
        self.copies += 1;
        self.pending += 1;
        let registers: Vec<_> = (0..args.len()).map(|at| self.operand(&args[at], &args[at + 1..])).collect();
        self.pending += 1;
        let own = method.params.iter().zip(registers).map(|(&(x, _), register)| (x, register, 0)).collect();
        let outer = (std::mem::replace(&mut self.scope, own), std::mem::take(&mut self.catches), self.site);
        self.site = e.span().or(self.site);
        self.inlined.push(m);
        self.expr(&method.body, goal);
        self.inlined.pop();
        (self.scope, self.catches, self.site) = outer;
        Some(())
    }
}
