//! A relation between classes whose premises may be choices, as those of the real checkers are.

use std::collections::{HashMap, HashSet};

use kafka_core::{Name, Ty, a, grow};
use kafka_sources::Inconvertible;
use kafka_sources::typed::{Program, Type};

/// Whether two types are related, or else the premise that is false.
pub(crate) type Related = Result<(), String>;

/// One question. A pair of classes is assumed while its premises are tried.
pub(crate) struct Search<'a> {
    pub program: &'a Program,
    assumed: HashSet<(Name, Name)>,
    trail: Vec<(Name, Name)>,
    refuted: HashMap<(Name, Name), String>,
}

impl<'a> Search<'a> {
    /// The answer of `relation` on `s` and `t`.
    pub fn ask(
        program: &'a Program,
        s: Type,
        t: Type,
        relation: impl FnOnce(&mut Self) -> Related,
    ) -> Result<(), Inconvertible> {
        let (assumed, trail, refuted) = Default::default();
        let mut search = Self { program, assumed, trail, refuted };
        relation(&mut search).map_err(|why| {
            let claim = search.unrelated(s, t);
            Inconvertible::Because(if why.starts_with(&claim) { why } else { format!("{claim}: {why}") })
        })
    }

    /// Whether `c` is related to `d`, given its `premises`.
    pub fn classes(&mut self, c: Name, d: Name, premises: impl FnOnce(&mut Self) -> Related) -> Related {
        if let Some(why) = self.refuted.get(&(c, d)) {
            return Err(why.clone());
        }
        if !self.assumed.insert((c, d)) {
            return Ok(());
        }
        let mark = self.trail.len();
        self.trail.push((c, d));
        grow(|| premises(self)).inspect_err(|why| {
            // What was found meanwhile may rest on this pair.
            self.trail.drain(mark..).for_each(|pair| _ = self.assumed.remove(&pair));
            self.refuted.insert((c, d), why.clone());
        })
    }

    /// The rules for unions and for the types of one value, if `s` or `t` is one. `related` is the whole relation.
    pub fn unions(
        &mut self,
        s: Type,
        t: Type,
        related: &dyn Fn(&mut Self, Type, Type) -> Related,
    ) -> Option<Related> {
        Some(match (s, t) {
            (Type::Any, _) | (_, Type::Any) => return None,
            (Type::Union(union), _) => union.members().iter().try_for_each(|&s| related(self, s, t)),
            (_, Type::Union(union)) if union.members().iter().any(|&t| related(self, s, t).is_ok()) => Ok(()),
            (_, Type::Union(_)) => Err(self.unrelated(s, t)),
            (Type::Exactly(..), _) if s != t => related(self, s.concrete(), t),
            (_, Type::Exactly(..)) if s != t => Err(self.unrelated(s, t)),
            _ => return None,
        })
    }

    /// "a string is not a number".
    pub fn unrelated(&self, s: Type, t: Type) -> String {
        let words = self.program.dialect;
        let subject = if s.class().is_some() { s.spell(words) } else { a(s, words) };
        format!("{subject} is not {}", a(t, words))
    }
}
