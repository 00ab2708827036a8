//! Which of prodFTS's extensions a derivation of `S ≦ T` takes, where it takes as few as it can.

use std::collections::VecDeque;
use std::fmt;

use rustc_hash::FxHashSet;

use super::compatibility::boxed;
use super::{Compatibility, Rules};
use crate::syntax::types::Ty;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Hole {
    Downcast,
    Any,
    Covariance,
}

impl fmt::Display for Hole {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Downcast => "downcast",
            Self::Any => "unchecked any",
            Self::Covariance => "covariance",
        })
    }
}

impl Compatibility {
    /// Each kind of hole under `s ≦ t`, which holds by `rules`, with its outermost use.
    pub(super) fn holes(&mut self, rules: Rules, s: Ty, t: Ty) -> Vec<(Hole, String)> {
        let mut found: Vec<(Hole, String)> = Vec::new();
        let (mut pending, mut seen) = (VecDeque::from([(s, t, String::new())]), FxHashSet::default());
        while let Some((lower, upper, place)) = pending.pop_front() {
            if self.holds(Rules::SAFE, lower, upper) || !seen.insert((lower, upper)) {
                continue;
            }
            let mut note = |this: &Self, hole, place: &str, a: Ty, b: Ty| {
                if found.iter().all(|(known, _)| *known != hole) {
                    let [s, t, a, b] = [s, t, a, b].map(|ty| this.types.show(ty));
                    let within = if place.is_empty() {
                        String::new()
                    } else {
                        format!(", so {place} goes from `{a}` to `{b}`")
                    };
                    found.push((hole, format!("`{s}` is used as `{t}`{within}")));
                }
            };
            let boxed = boxed(&mut self.types, lower);
            let (Some(a), Some(b)) = (self.types.shape(boxed), self.types.shape(upper)) else {
                note(self, Hole::Any, &place, lower, upper);
                continue;
            };
            let find = a.index();
            for (own, wanted) in b.members.iter().filter_map(|wanted| Some((find(wanted.name)?, wanted))) {
                if !self.types.equal(own.ty, wanted.ty) {
                    let place = own.words("property");
                    note(self, Hole::Covariance, &place, own.ty, wanted.ty);
                    pending.push_back((own.ty, wanted.ty, place));
                }
            }
            let (Some(a), Some(b)) = (&a.call, &b.call) else { continue };
            for (index, (&own, &wanted)) in a.params.iter().zip(&b.params).enumerate() {
                let place = format!("parameter {}", index + 1);
                let covariant = !self.holds(Rules::SAFE, wanted, own)
                    && (self.holds(Rules::SAFE, own, wanted) || !self.holds(rules, wanted, own));
                if covariant {
                    note(self, Hole::Covariance, &place, own, wanted);
                }
                pending.push_back(if covariant { (own, wanted, place) } else { (wanted, own, place) });
            }
            if self.types.unfold(b.result) != Ty::VOID {
                pending.push_back((a.result, b.result, "the result".into()));
            }
        }
        found
    }
}
