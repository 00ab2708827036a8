//! Values for variables and functions.

use rustc_hash::FxHashMap;

use crate::{Op, Symbol, Term};

/// A finite table for each symbol, which is 0 elsewhere. A predicate holds where it is positive.
#[derive(Clone, Debug, Default)]
pub struct Model(FxHashMap<(Symbol, Vec<i128>), i128>);

impl Model {
    /// Says what `symbol` gives for `args`.
    pub fn set(&mut self, symbol: Symbol, args: Vec<i128>, value: i128) {
        self.0.insert((symbol, args), value);
    }

    /// The value of `term`, which for a formula is 1 or 0, unless it overflows.
    pub fn value(&self, term: &Term) -> Option<i128> {
        let arg = |index: usize| self.value(&term.args()[index]);
        let mut args = term.args().iter().map(|arg| self.value(arg));
        let mut entry =
            |symbol| Some(self.0.get(&(symbol, args.by_ref().collect::<Option<_>>()?)).copied().unwrap_or(0));
        Some(match term.op() {
            Op::Int(n) => n,
            Op::Fun(symbol) => entry(symbol)?,
            Op::Pred(symbol) => (entry(symbol)? > 0).into(),
            Op::Add => arg(0)?.checked_add(arg(1)?)?,
            Op::Sub => arg(0)?.checked_sub(arg(1)?)?,
            Op::Mul => arg(0)?.checked_mul(arg(1)?)?,
            Op::Ite => arg(if arg(0)? == 1 { 1 } else { 2 })?,
            Op::Eq | Op::Iff => (arg(0)? == arg(1)?).into(),
            Op::Le | Op::Implies => (arg(0)? <= arg(1)?).into(),
            Op::Lt => (arg(0)? < arg(1)?).into(),
            Op::Not => 1 - arg(0)?,
            Op::And => args.find(|&it| it != Some(1)).unwrap_or(Some(1))?,
            Op::Or => args.find(|&it| it != Some(0)).unwrap_or(Some(0))?,
        })
    }

    /// Whether `formula` is true.
    pub fn satisfies(&self, formula: &Term) -> bool {
        self.value(formula) == Some(1)
    }
}
