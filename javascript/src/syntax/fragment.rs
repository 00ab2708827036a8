//! The part of the language that each semantics covers.

use kafka_core::{Diagnostic, Span};

/// What some semantics have and others lack.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Construct {
    /// TypeScript's types, which are taken as `any` unless they are also `Checked`.
    Annotations,
    Checked,
    /// Types that tell methods from fields, and may be erased or nominal.
    Qualifiers,
    /// Flow's `/*: T */`, which the others take for a comment.
    Comments,
    Classes,
    Instanceof,
    /// `new` on any function, `__proto__` in a literal, and `Array`.
    Prototypes,
    This,
    Arrows,
    BlockFunctions,
    Templates,
    Arrays,
    Indexes,
    In,
    ForIn,
    ForOf,
    Exceptions,
    Coalesce,
    Power,
    /// The functions that the authors of SJS give every program.
    Prelude,
    /// Types as they are [written](super::written), with overloads and generics; `arguments.length`; refscript's functions.
    Refinements,
}

impl Construct {
    /// Its name in the plural, and what to write instead.
    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Annotations | Self::Checked | Self::Qualifiers | Self::Comments | Self::Refinements => (
                "TypeScript's types and modifiers",
                "leave them out, or check a .ts file with -s prod-fts or -s safe-ts",
            ),
            Self::Classes => ("classes", "write a function that returns an object literal"),
            Self::Instanceof => ("`instanceof` tests", "test a field that names the kind"),
            Self::Prototypes | Self::Prelude => {
                ("prototypes and `new`", "write an object literal with all its fields")
            }
            Self::This => ("uses of `this`", "pass the object as a parameter"),
            Self::Arrows => ("arrow functions", "write `function (x) { return ..; }`"),
            Self::BlockFunctions => {
                ("functions declared in a block", "assign an arrow function to a `const`")
            }
            Self::Templates => ("template strings", "join the parts with `+`"),
            Self::Arrays => ("arrays", "use an object, or a linked list"),
            Self::Indexes => ("computed properties", "name the field"),
            Self::In => ("`in` tests", "test a field that names the kind"),
            Self::ForIn => ("`for`-`in` loops", "name each property"),
            Self::ForOf => ("`for`-`of` loops", "count an index, or follow a list"),
            Self::Exceptions => {
                ("exceptions (`throw` and `try`)", "return a value that stands for the failure")
            }
            Self::Coalesce => ("uses of `??`", "compare with `null`"),
            Self::Power => ("uses of `**`", "call `Math.pow`"),
        }
    }
}

/// The part of the language that a semantics covers.
#[derive(Clone, Copy)]
pub(crate) struct Fragment {
    pub name: &'static str,
    /// A bit for each of its constructs.
    constructs: u32,
}

impl Fragment {
    pub const fn new(name: &'static str) -> Self {
        Self { name, constructs: 0 }
    }

    /// What every semantics of a `.ts` file has.
    pub const fn typescript(name: &'static str) -> Self {
        use Construct::*;
        Self::new(name).with(&[
            Annotations,
            This,
            Arrows,
            BlockFunctions,
            Templates,
            Arrays,
            Indexes,
            In,
            ForOf,
            Coalesce,
            Power,
        ])
    }

    pub const fn with(self, constructs: &[Construct]) -> Self {
        match constructs {
            [] => self,
            [first, rest @ ..] => {
                Self { constructs: self.constructs | 1 << *first as u32, ..self }.with(rest)
            }
        }
    }

    pub fn without(self, construct: Construct) -> Self {
        Self { constructs: self.constructs & !(1 << construct as u32), ..self }
    }

    pub fn has(self, construct: Construct) -> bool {
        self.constructs >> construct as u32 & 1 != 0
    }

    /// The refusal of `constructs`, named in the plural.
    pub fn refusal(&self, constructs: &str, span: Span) -> Diagnostic {
        kafka_core::Refusal::of(constructs, "")
            .saying(span, format!("{constructs} are outside {}", self.name))
    }
}
