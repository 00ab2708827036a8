//! The ways in which a semantics can ask for a program to be typed otherwise than in the paper.

use kafka_core::Op;

use crate::syntax::Strength;
use crate::typed::Type;

/// The rules of the checker that are not convertibility. The default changes nothing.
///
/// The translation must make sense of what it lets through: `truthy` needs a `Semantics::condition` of its own,
/// and `operator`, `modules` and `unchecked` one that erases types.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Discipline {
    /// The name of the real checker, whose [`Mark::Invalid`](crate::syntax::Mark::Invalid)s are errors.
    pub checker: &'static str,
    /// Inherited code is checked only in the class that declares it, which is enough where types are erased.
    pub erased: bool,
    /// A variable or a field without an annotation has the type of its first value, even if it is assigned.
    pub infers_variables: bool,
    /// So has a variable that starts without a value, and an empty array has the type of what is first pushed. After
    /// an assignment, a variable has the class of its value for the rest of the block.
    pub infers_from_uses: bool,
    /// A missing result type is that of the body.
    pub infers_results: bool,
    /// The body of a function value is checked at the parameter and result types that are wanted of it.
    pub contextual: bool,
    /// Every field is part of its class's type, whether or not some code reaches it from outside.
    pub public_fields: bool,
    /// `private`, `protected` and `abstract` restrict what code may do.
    pub access: bool,
    /// So does `readonly`.
    pub readonly: bool,
    /// An object literal may have no member that the wanted type lacks.
    pub exact_literals: bool,
    /// A parameter needs a type, a variable or a field needs a value, and `==` needs types that overlap.
    pub strict: bool,
    /// A call that gives void is no value.
    pub valueless_calls: bool,
    /// The code that is not checked at all. What is wrong there fails when it runs.
    pub unchecked: Unchecked,
    /// Any value is a condition, and `&&` and `||` give one of their operands.
    pub truthy: bool,
    /// The type of an operation, where that is not the usual one.
    pub operator: Option<Operator>,
    /// `push` gives the new length.
    pub push_gives_length: bool,
    /// Each module keeps to its own strength, or to this one if all that enforce types name the same. For a
    /// program without modules, the whole discipline then changes nothing.
    pub modules: Option<Strength>,
    /// In a typed module, ★ as the user writes it is [`Type::Top`].
    pub any_is_top: bool,
    /// In a language that marks its concrete types, all others are like types.
    pub optional_types: bool,
}

/// The type of an operation on operands of some types, if it has one.
pub type Operator = fn(&Op, &[Type]) -> Option<Type>;

/// Which code is not checked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unchecked {
    /// None of it.
    #[default]
    Nothing,
    /// The body of a named function without any annotation.
    Unannotated,
    /// All of it.
    Everything,
}
