//! The KafKa calculus.

mod deep;
mod diagnostic;
pub mod limits;
mod name;
mod op;
pub mod text;
mod value;

pub use deep::{Deep, grow};
pub use diagnostic::{Diagnostic, Label, Span};
pub use name::Name;
pub use op::{Op, OpType, Style};
pub use value::{Address, Base, Literal, Value};
