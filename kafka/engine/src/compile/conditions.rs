//! Conditions, which are compiled to jumps rather than to truth values.

use kafka_core::{Base, Expr, ExprKind, Literal, Op, OpType, Value, grow};

use super::{Compiler, Label};
use crate::code::{Action, Edge, Selector};
use crate::heap::immediate;

/// How far to look into a condition for proof that it gives a truth value.
const PROOF_DEPTH: u32 = 6;

/// Whether `e` applies an operator that has an instruction which tests and jumps.
pub(super) fn is_test(e: &Expr) -> bool {
    match e.kind() {
        ExprKind::Op(Op::Is(_) | Op::Born(_) | Op::Not | Op::Expect(Base::Bool), args)
        | ExprKind::DynOp(Op::Not, args) => args.len() == 1,
        ExprKind::Op(op, args) | ExprKind::DynOp(op, args) => match args.len() {
            1 => truth(op).is_some(),
            arity => arity == 2 && (orders(op).is_some() || is_equal(op)),
        },
        _ => false,
    }
}

fn is_equal(op: &Op) -> bool {
    op.is("equal") || op.is("equal_exactly")
}

/// For a language's test of truth, its `falsy` and whether it `is_negated`.
fn truth(op: &Op) -> Option<(u8, bool)> {
    let Op::Primitive(primitive) = op else { return None };
    let (language, answer) =
        primitive.name().split_once('_').filter(|it| matches!(it.1, "true" | "false"))?;
    Some(([("js", 1), ("python", 3), ("racket", 0)].iter().find(|it| it.0 == language)?.1, answer == "false"))
}

/// For a comparison, the orders of two integers for which it holds: 1 for less, 2 for equal and 4 for greater.
fn orders(op: &Op) -> Option<u8> {
    match op {
        Op::Lt => Some(0b001),
        Op::Le => Some(0b011),
        Op::Eq | Op::IntEq | Op::LooseEq => Some(0b010),
        Op::Ge => Some(0b110),
        Op::Gt => Some(0b100),
        _ => None,
    }
}

impl Compiler<'_> {
    /// Evaluates `e` and takes `steps` silent steps. Then jumps to `label` if the value was `when`.
    pub(super) fn test(&mut self, e: &Expr, steps: i32, when: bool, label: &mut Label) {
        let free = self.free;
        grow(|| match e.kind() {
            &ExprKind::Value(Value::Literal(Literal::Bool(truth))) => {
                self.pending += steps;
                if truth == when {
                    self.jump(label);
                }
            }
            ExprKind::Cast(cast, inner) if self.is_silent(cast) => self.test(inner, steps + 1, when, label),
            ExprKind::Op(op @ (Op::Not | Op::Expect(Base::Bool)), args)
            | ExprKind::DynOp(op @ Op::Not, args)
                if matches!(&args[..], [inner] if self.gives_bool(inner, PROOF_DEPTH)) =>
            {
                self.test(&args[0], steps + 1, when != (*op == Op::Not), label);
            }
            ExprKind::Op(op, args) | ExprKind::DynOp(op, args)
                if let (Some((_, is_negated)), [inner]) = (truth(op), &args[..])
                    && self.gives_bool(inner, PROOF_DEPTH) =>
            {
                self.test(inner, steps + 1, when != is_negated, label);
            }
            ExprKind::If(_, test, yes, no) => {
                let (mut otherwise, mut end) = (Label::default(), Label::default());
                self.test(test, 1, false, &mut otherwise);
                self.test(yes, steps, when, label);
                self.jump(&mut end);
                self.place(&mut otherwise);
                self.test(no, steps, when, label);
                self.place(&mut end);
            }
            _ => {
                self.branch(e, when);
                self.pending += steps;
                self.link(label);
            }
        });
        self.free = free;
    }

    /// Evaluates `e`, ending in an instruction that jumps if the value is `when`.
    fn branch(&mut self, e: &Expr, when: bool) {
        let edge = Edge::default();
        let (ExprKind::Op(op, args) | ExprKind::DynOp(op, args), true) = (e.kind(), is_test(e)) else {
            let on = self.operand(e, &[]);
            return self.emit(Action::Branch { on, when, edge });
        };
        let (a, orders) = (self.operand(&args[0], &args[1..]), orders(op).unwrap_or(0b010));
        let action = match (op, &args[1..]) {
            (Op::Not | Op::Expect(_), _) => Action::Branch { on: a, when: when != (*op == Op::Not), edge },
            (&Op::Is(base), _) => Action::Is { a, base, when, edge },
            (Op::Born(classes), _) => Action::Born {
                a,
                selector: self.code.selectors.number(Selector::Born(classes.clone())),
                when,
                edge,
            },
            _ if let Some((falsy, is_negated)) = truth(op) => {
                Action::Truth { on: a, falsy, is_negated, when, edge }
            }
            (Op::LooseEq, [b]) if matches!(b.kind(), ExprKind::Value(Value::Literal(it)) if it.base() == Base::Void) => {
                Action::Is { a, base: Base::Void, when, edge }
            }
            (_, [b]) if let Some(word) = identity(op, b) => Action::Same { a, word, when, edge },
            (_, [b]) if let Some(b) = small_int(b).filter(|_| !op.is("equal_exactly")) => {
                Action::CompareTo { a, b, orders, when, edge }
            }
            (Op::Eq | Op::Primitive(_), _) => {
                Action::Equal { a, b: self.operand(&args[1], &[]), parts: is_equal(op), when, edge }
            }
            _ => Action::Compare { a, b: self.operand(&args[1], &[]), orders, when, edge },
        };
        self.step(e, action);
    }

    /// Whether `e` is sure to give a truth value, if it gives any.
    fn gives_bool(&self, e: &Expr, depth: u32) -> bool {
        let inside = |e| depth > 0 && self.gives_bool(e, depth - 1);
        match e.kind() {
            ExprKind::Value(Value::Literal(Literal::Bool(_))) => true,
            ExprKind::Cast(cast, inner) => cast.target == Base::Bool.into() || inside(inner),
            ExprKind::If(_, _, yes, no) => inside(yes) && inside(no),
            ExprKind::Op(op, _) if op.ty() == OpType::Total(Base::Bool) => true,
            _ => is_test(e),
        }
    }
}

/// The word of `b`, if `op` on `b` and any value but a float only compares their words.
fn identity(op: &Op, b: &Expr) -> Option<i32> {
    match (op, b.kind()) {
        (Op::Eq, ExprKind::Value(Value::Literal(literal))) if literal.base() != Base::Float => {
            i32::try_from(immediate(literal)?.0 as i64).ok()
        }
        _ => None,
    }
}

/// An integer literal that fits in an instruction, and whose negation does.
pub(super) fn small_int(e: &Expr) -> Option<i32> {
    let ExprKind::Value(Value::Literal(Literal::Int(n))) = e.kind() else { return None };
    i32::try_from(*n).ok().filter(|&n| n != i32::MIN)
}
