//! Coinductive judgments: a goal holds if it follows from the rules when it is assumed.

use std::hash::Hash;

use indexmap::IndexSet;
use kafka_core::grow;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// The premise at which a goal fails.
#[derive(Clone)]
pub(crate) struct Refutation<G> {
    /// The rule and what it needs, in words.
    pub premise: String,
    /// That premise, if it is itself a refuted goal.
    pub cause: Option<G>,
}

impl<G> Refutation<G> {
    pub fn new(premise: String, cause: Option<G>) -> Self {
        Self { premise, cause }
    }
}

impl<G> Default for Refutation<G> {
    fn default() -> Self {
        Self::new(String::new(), None)
    }
}

/// What is known of the goals `G`. A refutation under assumptions is one without them, so it is kept, while
/// whatever was proved from a refuted assumption is forgotten.
#[derive(Clone)]
pub(crate) struct Proofs<G> {
    assumed: IndexSet<G, FxBuildHasher>,
    refuted: FxHashMap<G, Refutation<G>>,
}

impl<G> Default for Proofs<G> {
    fn default() -> Self {
        Self { assumed: IndexSet::default(), refuted: FxHashMap::default() }
    }
}

impl<G: Copy + Eq + Hash> Proofs<G> {
    /// The false premises under a refuted goal, from the outermost. A long derivation loses its middle.
    pub fn derivation(&self, goal: G) -> Vec<String> {
        const ENDS: usize = 4;
        let chain = std::iter::successors(self.refuted.get(&goal), |above| self.refuted.get(&above.cause?));
        let mut premises: Vec<String> = chain.map(|step| step.premise.clone()).collect();
        if let hidden @ 2.. = premises.len().saturating_sub(2 * ENDS) {
            premises.splice(ENDS..ENDS + hidden, [format!("and so on, through {hidden} more premises")]);
        }
        premises
    }
}

/// Something that decides goals.
pub(crate) trait Prover<G: Copy + Eq + Hash> {
    fn proofs(&mut self) -> &mut Proofs<G>;

    /// Whether `goal` holds, where `rules` tries the rules that could conclude it.
    fn prove(&mut self, goal: G, rules: impl FnOnce(&mut Self) -> Result<(), Refutation<G>>) -> bool {
        if self.proofs().refuted.contains_key(&goal) {
            return false;
        }
        let (mark, new) = self.proofs().assumed.insert_full(goal);
        if new && let Err(refutation) = grow(|| rules(self)) {
            self.proofs().assumed.truncate(mark);
            self.proofs().refuted.insert(goal, refutation);
            return false;
        }
        true
    }
}
