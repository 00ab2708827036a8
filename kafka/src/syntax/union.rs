//! Unions, in any language of types.

use internment::Intern;

use super::Ty;
use crate::Words;

/// `t | u | ..`: two or more types in a fixed order, none of them ★ or a union. Copying one costs a machine word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Union<T: Ty + Send + Sync + 'static>(Intern<Vec<T>>);

impl<T: Ty + Ord + Send + Sync + 'static> Union<T> {
    /// The union of `types`, or else the one type that it comes down to. That of none is ★.
    pub fn of(types: impl IntoIterator<Item = T>) -> Result<Self, T> {
        let mut members: Vec<T> =
            types.into_iter().flat_map(|t| t.members().unwrap_or_else(|| vec![t])).collect();
        members.sort_unstable();
        members.dedup();
        match members[..] {
            [only] => Err(only),
            _ if members.is_empty() || members.contains(&T::ANY) => Err(T::ANY),
            _ => Ok(Self(Intern::new(members))),
        }
    }

    /// Its members.
    pub fn members(self) -> &'static [T] {
        self.0.as_ref()
    }

    /// The union in a message.
    pub fn spell(self, words: &dyn Words) -> String {
        words.union(self.members().iter().map(|t| t.spell(words)).collect())
    }
}
