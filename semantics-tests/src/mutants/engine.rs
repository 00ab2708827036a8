//! Faulty ways to collapse a chain of wrappers.

use kafka_engine::{Engine, essential_layers};

use crate::Mutant;
use crate::properties::engine::collapse;

pub fn all() -> Vec<Mutant> {
    let latest = Engine::default().merging(|targets| vec![0, targets.len() - 1]);
    let distrustful = Engine::default().merging(|targets| {
        let mut kept = essential_layers(targets);
        kept.push(targets.len() - 1);
        kept
    });
    vec![
        Mutant::new("collapse-keeps-ends", "a collapsed chain keeps only its two ends", collapse(latest)),
        Mutant::new(
            "collapse-outermost-casts",
            "a collapsed chain forgets that its outermost wrapper trusts the caller's argument",
            collapse(distrustful),
        ),
    ]
}
