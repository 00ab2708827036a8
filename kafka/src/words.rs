//! The vocabulary of explanations, which a source language may replace with its own.

use crate::{Base, Literal, Name, PathStep};

/// How a message names types and members.
pub trait Words {
    /// The dynamic type.
    fn any(&self) -> &'static str {
        "any"
    }

    /// The type above all others, where there is one.
    fn top(&self) -> &'static str {
        "unknown"
    }

    /// A base type.
    fn base(&self, base: Base) -> &'static str {
        base.keyword()
    }

    /// The union of the types that have these spellings.
    fn union(&self, members: Vec<String>) -> String {
        members.join(" | ")
    }

    /// A base value.
    fn literal(&self, literal: &Literal) -> String {
        literal.to_string()
    }

    /// A function value of this class.
    fn function(&self, class: Name) -> String {
        class.to_string()
    }

    /// A place in a method's type, where that has a better name than "the result of m".
    fn position(&self, _: PathStep) -> Option<String> {
        None
    }

    /// Whether `class` is an array type, whose methods are no words of the language.
    fn is_array(&self, _: &str) -> bool {
        false
    }

    /// A method: "m".
    fn member(&self, method: Name) -> String {
        method.to_string()
    }

    /// A class's method: "C's m".
    fn member_of(&self, class: &str, method: Name) -> String {
        format!("{class}'s {}", self.member(method))
    }

    /// That a class lacks a method: "C has no m".
    fn lacks(&self, class: &str, method: Name) -> String {
        format!("{class} has no {}", self.member(method))
    }
}

/// The words of core text.
#[derive(Clone, Copy, Debug)]
pub struct CoreWords;

impl Words for CoreWords {}
