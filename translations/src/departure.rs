//! How a language as it ships departs from its model, one rule at a time.

/// A rule of a semantics that its model lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Departure {
    /// Its name in JSON.
    pub name: &'static str,
    /// The rule, as it would follow "since".
    pub cause: &'static str,
    /// Whether others rest on it, so that it is a cause only where none of them is.
    pub is_basic: bool,
}

impl Departure {
    /// The rule called `name`.
    pub const fn new(name: &'static str, cause: &'static str) -> Self {
        Self { name, cause, is_basic: false }
    }
}

/// The departures that have been taken away from a semantics.
#[derive(Clone, Debug, Default)]
pub(crate) struct Without(pub Vec<Departure>);

impl Without {
    pub fn has(&self, departure: Departure) -> bool {
        !self.0.contains(&departure)
    }
}

/// Defines a constant for each departure and `DEPARTURES` for all, the most particular first.
macro_rules! departures {
    ($($id:ident: $name:literal, $cause:literal;)*) => {
        $(pub(crate) const $id: crate::Departure = crate::Departure::new($name, $cause);)*
        const DEPARTURES: &[crate::Departure] = &[$($id),*];
    };
}

/// The two methods of `Semantics` on departures, for a `Self(Without)`. All can be taken away but the `inherent` one.
macro_rules! departs {
    ($($inherent:ident)?) => {
        fn departures(&self) -> Vec<crate::Departure> {
            DEPARTURES.iter().copied().filter(|&departure| self.0.has(departure)).collect()
        }

        fn without(&self, departure: crate::Departure) -> Option<std::sync::Arc<dyn crate::Semantics>> {
            $(if departure == $inherent { return None; })?
            Some(std::sync::Arc::new(Self(crate::departure::Without([&self.0.0[..], &[departure]].concat()))))
        }
    };
}

pub(crate) use departs;
pub(crate) use departures;
