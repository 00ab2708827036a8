//! Programs that are well-typed by construction, as text with one statement on a line.
//!
//! A generator that obeys the rules cannot show that a checker allows too much, so a program may be given one
//! temptation: a conversion that the rules forbid.

mod expressions;
mod statements;
mod table;

use kafka_semantics_tests::Dice;
use table::{Declaration, Type};

/// The checker that is to accept a program.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    SafeFts,
    ProdFts,
    SafeTs,
    /// SafeTS without `any`, computed access and downcasts.
    StaticTs,
}

impl Dialect {
    fn is_fts(self) -> bool {
        matches!(self, Self::SafeFts | Self::ProdFts)
    }
}

#[derive(Clone)]
struct Variable {
    name: String,
    ty: Type,
    mutable: bool,
}

pub(super) struct Generator<'a> {
    dice: &'a mut Dice,
    dialect: Dialect,
    /// Whether the one temptation is still to come.
    pub tempts: bool,
    /// Whether safeFTS programs may write to computed properties, which breaks their types.
    pub computed_writes: bool,
    /// A statement that starts every function.
    pub prologue: &'static str,
    table: Vec<Declaration>,
    scope: Vec<Variable>,
    names: usize,
}

impl<'a> Generator<'a> {
    pub fn new(dice: &'a mut Dice, dialect: Dialect) -> Self {
        let (table, scope) = (Vec::new(), Vec::new());
        Self { dice, dialect, tempts: false, computed_writes: false, prologue: "", table, scope, names: 0 }
    }

    pub fn program(&mut self) -> String {
        let mut text = self.declarations();
        for _ in 0..4 + self.dice.below(10) {
            text += &self.statement(None, 2);
        }
        let last = self.ty(0);
        text + &format!("({});\n", self.exact(&last, 1))
    }

    fn fresh(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    fn declare(&mut self, name: &str, ty: &Type, mutable: bool) {
        self.scope.push(Variable { name: name.into(), ty: ty.clone(), mutable });
    }

    /// What `inside` makes, in a scope of its own.
    fn scoped(&mut self, inside: impl FnOnce(&mut Self) -> String) -> String {
        let outer = self.scope.clone();
        let text = inside(self);
        self.scope = outer;
        text
    }
}
