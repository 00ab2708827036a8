//! Formulas as SMT-LIB.

use std::collections::BTreeSet;
use std::fmt::{self, Display, Formatter, Write};

use crate::{Op, Symbol, Term};

/// The command that must come before any [`script`].
pub const LOGIC: &str = "(set-logic QF_UFLIA)\n";

/// The commands that ask about `formulas`, and then forget them.
pub fn script(formulas: &[Term]) -> String {
    question(formulas) + "(pop 1)\n"
}

/// The same, up to the answer.
pub(crate) fn question(formulas: &[Term]) -> String {
    let (mut text, mut declarations) = (String::from("(push 1)\n"), BTreeSet::new());
    for formula in formulas {
        formula.walk(&mut |part| match part.op() {
            Op::Fun(symbol) => _ = declarations.insert((symbol, part.args().len(), "Int")),
            Op::Pred(symbol) => _ = declarations.insert((symbol, part.args().len(), "Bool")),
            _ => {}
        });
    }
    for (symbol, arity, sort) in declarations {
        text += &format!("(declare-fun {symbol} ({}) {sort})\n", vec!["Int"; arity].join(" "));
    }
    formulas.iter().for_each(|formula| text += &format!("(assert {formula})\n"));
    text + "(check-sat)\n"
}

/// Its name with anything but letters and digits escaped, and its number.
impl Display for Symbol {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (at, c) in self.name.chars().enumerate() {
            match c.is_ascii_alphabetic() || c == '_' || c.is_ascii_digit() && at > 0 {
                true => f.write_char(c)?,
                false => write!(f, "%{:x}%", u32::from(c))?,
            }
        }
        write!(f, "${}", self.id)
    }
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let head: &dyn Display = match &self.op() {
            Op::Int(n) if *n < 0 => return write!(f, "(- {})", n.unsigned_abs()),
            Op::Int(n) => return write!(f, "{n}"),
            Op::And | Op::Or if self.args().is_empty() => return write!(f, "{}", self.is(true)),
            Op::Fun(symbol) | Op::Pred(symbol) => &symbol.to_string(),
            Op::Add => &"+",
            Op::Sub => &"-",
            Op::Mul => &"*",
            Op::Ite => &"ite",
            Op::Eq | Op::Iff => &"=",
            Op::Le => &"<=",
            Op::Lt => &"<",
            Op::Not => &"not",
            Op::And => &"and",
            Op::Or => &"or",
            Op::Implies => &"=>",
        };
        if self.args().is_empty() {
            return head.fmt(f);
        }
        write!(f, "({head}")?;
        self.args().iter().try_for_each(|arg| write!(f, " {arg}"))?;
        f.write_char(')')
    }
}
