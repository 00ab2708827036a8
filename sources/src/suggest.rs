//! The name that a misspelt one was meant to be.

use kafka_core::{Class, Diagnostic, Name, Ty};

use crate::generated::{CALL, accessed};
use crate::{Dialect, Table};

/// What starts a suggestion.
pub const SUGGESTION: &str = "did you mean";

/// `error`, with the one of the `known` names that is nearest to `name`, or the first of those, as its help, if any is near.
pub fn suggesting<'a>(error: Diagnostic, name: &str, known: impl Iterator<Item = &'a str>) -> Diagnostic {
    let distance = |other: &str| strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase());
    let near = known.filter(|other| !other.contains([' ', '#']));
    let nearest = near.map(|other| (distance(other), other)).min_by_key(|it| it.0);
    match nearest.filter(|it| it.1 != name && it.0 <= name.chars().count() / 3) {
        Some((_, nearest)) => error.help(format!("{SUGGESTION} {nearest}?")),
        None => error,
    }
}

impl Dialect {
    /// The names that the real language has.
    #[doc(hidden)]
    pub fn real_names(&self) -> impl Iterator<Item = &'static str> {
        self.habits.names.lines().skip(1).flat_map(str::split_whitespace)
    }

    /// The words for its built-in types.
    pub(crate) fn type_words(&self) -> impl Iterator<Item = &'static str> {
        self.bases.into_iter().chain(self.floats).chain([self.any, self.top])
    }

    /// `error` about a missing `member`, with a suggestion from the `own` members of the receiver. Unless that is an
    /// object of the user's, the members that the library adds count too.
    #[doc(hidden)]
    pub fn suggest_member(
        &self,
        error: Diagnostic,
        member: Name,
        own: &[Name],
        is_users: bool,
    ) -> Diagnostic {
        let library = self.habits.library.filter(|_| !is_users).into_iter().flat_map(Table::members);
        let known = own.iter().copied().chain(library).filter(|&name| name != CALL).map(written);
        if member == CALL { error } else { suggesting(error, written(member), known) }
    }
}

/// The names of the fields and the methods of `class`.
#[doc(hidden)]
pub fn members_of<T: Ty, E>(class: &Class<T, E>) -> Vec<Name> {
    class
        .fields
        .iter()
        .map(|field| field.name)
        .chain(class.methods.iter().map(|method| method.name))
        .collect()
}

/// A member's name as the user writes it.
fn written(member: Name) -> &'static str {
    let name = accessed(member).unwrap_or(member.as_str());
    name.split('(').next().unwrap_or(name).trim_start_matches("own ")
}
