//! The syntax of KafKa (Fig. 2), with our extension to base values. Equality ignores spans.

mod class;
mod expr;
mod types;
mod union;

pub use class::{Class, ClassTable, Field, Generated, Method};
pub use expr::{Cast, CastKind, ElementOp, Exit, Expr, ExprKind, Origin, Owner};
pub use types::{PathStep, Signature, Ty, Type, a};
pub use union::Union;

/// `K e`: classes followed by an expression.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Program {
    /// K.
    pub classes: ClassTable,
    /// e.
    pub main: Expr,
}

impl Program {
    /// The program `classes main`.
    pub fn new(classes: ClassTable, main: Expr) -> Self {
        Self { classes, main }
    }

    /// The body of every method, and then the main expression.
    #[doc(hidden)]
    pub fn bodies(&self) -> impl Iterator<Item = &Expr> {
        let methods = self.classes.iter().flat_map(|class| class.methods.iter().chain(&class.private));
        methods.map(|method| &method.body).chain([&self.main])
    }
}
