//! A language's own words.

use kafka_core::Base;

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
}

impl Dialect {
    /// The words of the common syntax.
    pub const COMMON: Self = Self {
        any: "any",
        top: "unknown",
        bases: ["int", "bool", "string", "void"],
        push: "push",
        inherits_in_paper: false,
        shows_by: None,
        array: |element| {
            if element.contains(' ') { format!("({element})[]") } else { format!("{element}[]") }
        },
        function: |params, result| format!("({}) -> {result}", params.join(", ")),
    };

    /// The word for a base type.
    pub fn base(&self, base: Base) -> &'static str {
        let index = Base::ALL.iter().position(|&known| known == base);
        index.and_then(|index| self.bases.get(index).copied()).unwrap_or(base.keyword())
    }
}

impl PartialEq for Dialect {
    fn eq(&self, other: &Self) -> bool {
        (self.any, self.bases, self.push) == (other.any, other.bases, other.push)
    }
}
