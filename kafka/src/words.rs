//! The vocabulary of explanations, which a source language may replace with its own.

use crate::{Base, Name, Ty};

/// How a message names types and members.
pub trait Words {
    /// The dynamic type.
    fn any(&self) -> &'static str {
        "any"
    }

    /// A base type.
    fn base(&self, base: Base) -> &'static str {
        base.keyword()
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

/// "a Q", "an A", or just "any".
pub fn a<T: Ty>(t: T, words: &dyn Words) -> String {
    let name = t.spell(words);
    if t == T::ANY || name == words.base(Base::Void) {
        return name;
    }
    let mut letters = name.chars();
    let (first, second) = (letters.next().unwrap_or(' '), letters.next());
    let spelled_out = !second.is_some_and(char::is_lowercase);
    let vowels = if spelled_out { "AEFHILMNORSX" } else { "AEIOU" };
    let sounds_like_you = ["Uni", "Use"].iter().any(|start| name.starts_with(start));
    let an = vowels.contains(first.to_ascii_uppercase()) && !sounds_like_you;
    format!("{} {name}", if an { "an" } else { "a" })
}
