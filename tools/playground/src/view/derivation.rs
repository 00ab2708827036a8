//! The derivation of `s <: t` (Fig. 3) as a tree. However much is left out, the way to a false premise is not.

use std::collections::HashSet;

use kafka_core::{ClassTable, Missing, Name, Premise, Shape, Subtyping, Type, Words, premises};
use serde::Serialize;

/// Premises off the way to the failure are opened only this deep, and only this many.
const DEEPEST: usize = 4;
const MOST_OPENED: usize = 12;
const MOST_PREMISES: usize = 8;
/// Of a longer way to the failure, the middle is left out.
const LONGEST_WAY: usize = 8;

#[derive(Serialize)]
pub(crate) struct Derivation {
    claim: String,
    /// The place in a signature that asks for it.
    role: Option<String>,
    holds: bool,
    /// Whether it is the false premise that the explanation of the failure ends in.
    culprit: bool,
    /// Why it has no premises here.
    remark: Option<String>,
    premises: Vec<Derivation>,
}

impl Derivation {
    /// `K ⊢ s <: t`.
    pub fn new(k: &ClassTable, s: Type, t: Type, words: &dyn Words) -> Self {
        let mut subtyping = Subtyping::default();
        let way = subtyping.check(k, s, t).err().map(|mismatch| mismatch.path);
        let on_the_way = way.iter().flatten().take(LONGEST_WAY).map(|premise| (premise.lower, premise.upper));
        let shown = on_the_way.collect();
        Builder { k, words, subtyping, shown, assumed: Vec::new(), opened: 0 }.derive(s, t, way.as_deref())
    }

    fn leaf(claim: String, holds: bool, remark: Option<&str>) -> Self {
        let remark = remark.map(str::to_owned);
        Self { claim, role: None, holds, culprit: false, remark, premises: Vec::new() }
    }
}

struct Builder<'a> {
    k: &'a ClassTable,
    words: &'a dyn Words,
    subtyping: Subtyping,
    /// The pairs that are opened somewhere in the tree, and those that are being derived.
    shown: HashSet<(Type, Type)>,
    assumed: Vec<(Type, Type)>,
    opened: usize,
}

impl Builder<'_> {
    /// `way` is the rest of the way to the failure, if that passes through here.
    fn derive(&mut self, s: Type, t: Type, way: Option<&[Premise]>) -> Derivation {
        let holds = self.subtyping.holds(self.k, s, t);
        let leaf = |holds, remark| Derivation::leaf(format!("{s} <: {t}"), holds, remark);
        let (c, d) = match self.subtyping.shape(s, t) {
            Shape::Holds => return leaf(true, Some("the same type")),
            Shape::Methods(c, d) => (c, d),
            _ => {
                let any = [s, t].contains(&Type::Any);
                let remark = if any { "any is related only to itself" } else { "unrelated types" };
                return Derivation { culprit: way.is_some(), ..leaf(false, Some(remark)) };
            }
        };
        match way {
            Some(way @ [.., last]) if self.assumed.len() >= LONGEST_WAY && way.len() > 1 => {
                let remark = format!("{} premises deeper", way.len());
                let end = self.derive(last.lower, last.upper, Some(&[]));
                return Derivation { premises: vec![end], ..leaf(false, Some(&remark)) };
            }
            Some(_) => {}
            None if self.assumed.contains(&(s, t)) => return leaf(true, Some("assumed")),
            None if self.shown.contains(&(s, t)) => return leaf(holds, Some("derived elsewhere")),
            None if self.assumed.len() >= DEEPEST || self.opened >= MOST_OPENED => {
                return leaf(holds, Some("not shown"));
            }
            None => self.opened += 1,
        }
        self.shown.insert((s, t));
        self.assumed.push((s, t));
        let premises = self.premises(c, d, way);
        self.assumed.pop();
        let remark = premises.is_empty().then(|| format!("{t} has no methods"));
        Derivation { premises, ..leaf(holds, remark.as_deref()) }
    }

    fn premises(&mut self, c: Name, d: Name, way: Option<&[Premise]>) -> Vec<Derivation> {
        let mut all: Vec<Result<Premise, Missing>> = Vec::new();
        if let (Some(c), Some(d)) = (self.k.get(c), self.k.get(d)) {
            premises(c, d, |premise| all.push(premise));
        }
        // A name that both of its overloads lack is missing once.
        all.dedup_by(|a, b| a.is_err() && a == b);
        let next = way.and_then(|way| {
            all.iter().position(|premise| way.first().map_or(premise.is_err(), |next| *premise == Ok(*next)))
        });
        let (mut shown, mut others_hold) = (Vec::new(), true);
        for (index, premise) in all.iter().enumerate() {
            let way = way.filter(|_| next == Some(index));
            match premise {
                _ if index >= MOST_PREMISES && way.is_none() => {
                    others_hold &= premise.is_ok_and(|p| self.subtyping.holds(self.k, p.lower, p.upper));
                }
                Ok(premise) => shown.push(Derivation {
                    role: Some(premise.at.explain(self.words)),
                    ..self.derive(premise.lower, premise.upper, way.and_then(|way| way.get(1..)))
                }),
                Err(missing) => shown.push(Derivation {
                    culprit: way.is_some(),
                    ..Derivation::leaf(missing.explain(self.words), false, None)
                }),
            }
        }
        if let more @ 1.. = all.len() - shown.len() {
            shown.push(Derivation::leaf(format!("{more} more"), others_hold, Some("not shown")));
        }
        shown
    }
}
