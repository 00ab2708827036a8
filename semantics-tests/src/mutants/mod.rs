//! Planted bugs. Each swaps a faulty part in from outside, so the reference rules hold no trace of them.

mod casts;
mod engine;
mod extension;
mod printers;
mod subtyping;
mod translations;
mod wide;

use crate::variant::Variant;
use crate::{Mutant, Property};

/// The bugs planted in KafKa and its translations: the draft's misprints first, and our own additions last.
pub fn mutants() -> Vec<Mutant> {
    let groups = [
        casts::misprints(),
        translations::misprints(),
        translations::all(),
        casts::all(),
        subtyping::all(),
        printers::all(),
        extension::all(),
        casts::plug_ins(),
        engine::compiler(),
        engine::collector(),
        engine::collapsing(),
        wide::all(),
    ];
    groups.into_iter().flatten().collect()
}

fn plant(name: &'static str, fault: &'static str, property: Property, faulty: Variant) -> Mutant {
    Mutant::new(name, fault, property).in_semantics(faulty)
}
