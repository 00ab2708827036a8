//! The Python names of fields and methods. A name is spelled alike in every class, since types are structural.

use std::collections::BTreeSet;

use kafka_core::Name;
use kafka_core::text::Namer;
use kafka_sources::front::Census;

use super::variables::identifier_like;
use crate::helpers::SPECIAL_METHODS;
use crate::read::token::KEYWORDS;
use crate::refusals::MEMBERS;

pub struct Members(Namer);

impl Members {
    /// The names for a program that calls an array's `append` by the name `push`.
    pub fn of(census: &Census, push: &str) -> Self {
        let used: BTreeSet<Name> =
            census.selected.iter().chain(&census.fields).chain(&census.methods).copied().collect();
        let style = |stem: &str, n| if n == 1 { format!("{stem}_") } else { format!("{stem}_{n}") };
        let mut namer = Namer::new(style).avoiding(used.iter().copied()).avoiding(["append"]);
        let has_arrays = census.makes_arrays || census.has_array_types;
        for name in used {
            let special = SPECIAL_METHODS.iter().find(|(_, ours)| name == *ours).map(|pair| pair.0);
            namer.of(name, |namer| match special {
                _ if has_arrays && name == push => "append".into(),
                Some(special @ "__call__") if census.has_functions && !census.fields.contains(&name) => {
                    special.into()
                }
                Some(special) if has_arrays && !census.declares(name) => special.into(),
                _ if identifier_like(name) != name.as_str()
                    || KEYWORDS.contains(&name.as_str())
                    || (has_arrays && name == "append")
                    || (kafka_core::text::among(name.as_str(), MEMBERS) && !census.declares(name)) =>
                {
                    namer.other_than(&identifier_like(name))
                }
                _ => name,
            });
        }
        Self(namer)
    }

    pub fn spell(&self, name: Name) -> &'static str {
        self.0.given(&name).unwrap_or(name).as_str()
    }
}
