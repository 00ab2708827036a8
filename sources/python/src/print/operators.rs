//! How Python writes operators and strings, and how tightly each form binds.

use std::fmt::Write as _;

use kafka_core::{Literal, Op};
use kafka_sources::syntax::{Expr, ExprKind};

/// How tightly an expression binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Binds {
    Test,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Signed,
    Postfix,
    /// Tighter than anything, to force parentheses.
    Nothing,
}

/// The symbol of an operator that Python writes between its operands.
#[deny(clippy::wildcard_enum_match_arm)]
pub fn infix(op: &Op) -> Option<(&'static str, Binds)> {
    Some(match op {
        Op::Add => ("+", Binds::Sum),
        Op::Sub => ("-", Binds::Sum),
        Op::Mul => ("*", Binds::Product),
        Op::FloorDiv => ("//", Binds::Product),
        Op::Modulo => ("%", Binds::Product),
        Op::Lt => ("<", Binds::Comparison),
        Op::Le => ("<=", Binds::Comparison),
        Op::Gt => (">", Binds::Comparison),
        Op::Ge => (">=", Binds::Comparison),
        Op::Eq => ("==", Binds::Comparison),
        Op::Plus | Op::Concat | Op::Div | Op::Quotient | Op::Rem | Op::IntEq | Op::LooseEq => return None,
        Op::Neg | Op::Not | Op::Length | Op::Is(_) | Op::Expect(_) | Op::Show(_) | Op::Write => return None,
        Op::Born(_) | Op::Primitive(_) => kafka_sources::front::not_plain(),
        _ => kafka_core::no_other(),
    })
}

/// Whether the parser would take `a op b` for an operation on lists or strings, and refuse it.
pub fn looks_overloaded(a: &Expr, op: &Op, b: &Expr) -> bool {
    [a, b].into_iter().any(|e| match *unwrapped(e).kind {
        ExprKind::Array(_) => matches!(op, Op::Add | Op::Mul),
        ExprKind::Literal(Literal::String(_)) => matches!(op, Op::Mul | Op::Modulo),
        _ => false,
    })
}

/// `e` without the blocks that hold nothing else.
pub fn unwrapped(mut e: &Expr) -> &Expr {
    while let ExprKind::Block(statements) = &*e.kind
        && let [only] = statements.as_slice()
        && !matches!(*only.kind, ExprKind::Declare(..))
    {
        e = only;
    }
    e
}

/// The operands, if `e` is an equality.
pub fn equality(e: &Expr) -> Option<(&Expr, &Expr)> {
    let ExprKind::Op(Op::Eq, operands) = &*e.kind else { return None };
    if let [a, b] = operands.as_slice() { Some((a, b)) } else { None }
}

pub fn binds(e: &Expr) -> Binds {
    match &*e.kind {
        ExprKind::If(..) | ExprKind::Function(_) => Binds::Test,
        ExprKind::Or(..) => Binds::Or,
        ExprKind::And(..) => Binds::And,
        ExprKind::Op(Op::Not, _) => Binds::Not,
        ExprKind::Op(Op::Is(_), _) => Binds::Comparison,
        ExprKind::Op(Op::Neg, _) | ExprKind::Literal(Literal::Int(_)) => Binds::Signed,
        ExprKind::Op(op, _) => infix(op).map_or(Binds::Postfix, |(_, binds)| binds),
        _ => Binds::Postfix,
    }
}

/// A string literal.
pub fn quote(text: &str) -> String {
    let mut out = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' | '\n' | '\r' | '\t' => out.extend(c.escape_default()),
            c if c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{feff}' | '\u{fffd}') => {
                let _ = write!(out, "\\u{:04x}", u32::from(c));
            }
            c => out.push(c),
        }
    }
    out + "\""
}
