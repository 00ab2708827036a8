//! A language's own words.

use kafka_core::Base;

use crate::Table;

/// A language's own words, for messages and for the names of the classes that lowering generates.
///
/// Make one in a `static`, by changing the fields of a copy of [`Dialect::COMMON`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Dialect {
    /// The dynamic type.
    pub any: &'static str,
    /// The type above all others.
    pub top: &'static str,
    /// The base types int, bool, string and void.
    pub bases: [&'static str; 4],
    /// The values true, false, void and null.
    pub literals: [&'static str; 4],
    /// The method that adds an element to an array.
    pub push: &'static str,
    /// Whether the paper's own programs in this language use inheritance, so that `--pure` allows it.
    pub inherits_in_paper: bool,
    /// The words of a style that shows an object by calling a method, and the name of that.
    pub shows_by: Option<([&'static str; 7], &'static str)>,
    /// The type of arrays with this element type.
    pub array: fn(&str) -> String,
    /// The type of functions with these parameter types and this result type.
    pub function: fn(&[String], &str) -> String,
    /// A generic class with these type arguments. The library's have names that start with `#`.
    pub generic: fn(&str, &[String]) -> String,
    /// The union of these types.
    pub union: fn(&[String]) -> String,
    /// The words for float, and for its union with int.
    pub floats: [&'static str; 2],
    /// What its programs mean beyond the tree.
    #[doc(hidden)]
    pub habits: Habits,
}

/// What a language does by itself, so that its front-end need not know the types.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Habits {
    pub library: Option<&'static Table>,
    /// A title line, and then the names that the real language has, for suggestions.
    pub names: &'static str,
    /// Whose primitives say what is true, if any value is a condition.
    pub truth: Option<&'static str>,
    /// Its ints are doubles, once a program has a way to make a fraction.
    pub has_doubles: bool,
    /// A float is wanted only as a number, and a negative index counts from the end.
    pub is_python: bool,
}

impl Habits {
    /// Those of the model itself.
    pub const NONE: Self =
        Self { library: None, names: "", truth: None, has_doubles: false, is_python: false };
}

impl Dialect {
    /// The words of the common syntax.
    pub const COMMON: Self = Self {
        any: "any",
        top: "unknown",
        bases: ["int", "bool", "string", "void"],
        literals: ["true", "false", "void", "null"],
        push: "push",
        inherits_in_paper: false,
        shows_by: None,
        array: |element| {
            if element.contains(' ') { format!("({element})[]") } else { format!("{element}[]") }
        },
        function: |params, result| format!("({}) -> {result}", params.join(", ")),
        generic: |name, arguments| format!("{}<{}>", name.trim_start_matches('#'), arguments.join(", ")),
        union: |members| members.join(" | "),
        floats: ["float", "number"],
        habits: Habits { library: Some(&crate::library::COMMON), ..Habits::NONE },
    };

    /// The word for a base type.
    pub fn base(&self, base: Base) -> &'static str {
        let index = Base::ALL.iter().position(|&known| known == base);
        index.and_then(|index| self.bases.get(index).copied()).unwrap_or(self.floats[0])
    }
}

impl PartialEq for Dialect {
    fn eq(&self, other: &Self) -> bool {
        (self.any, self.bases, self.push) == (other.any, other.bases, other.push)
    }
}
