//! Bugs in the fast engine: its compiler, its collector, and its way to collapse a chain of wrappers.

use kafka_engine::hooks::{Action, Hooks, Instruction, Slot, Word};
use kafka_engine::{Engine, essential_layers};

use crate::Mutant;
use crate::properties::engine::{collapse, source};

/// The engine with these hooks, against the reference interpreter.
macro_rules! plant {
    ($name:literal, $fault:literal, $hook:item) => {{
        struct Faulty;
        impl Hooks for Faulty {
            $hook
        }
        Mutant::new($name, $fault, source(Engine::default().tested::<Faulty>()))
    }};
}

pub fn compiler() -> Vec<Mutant> {
    vec![
        plant!(
            "compile-swaps-operands",
            "a subtraction takes its registers in the wrong order",
            fn emitted(instruction: &mut Instruction, _: &mut u32) {
                if let Action::Sub { a, b, .. } = &mut instruction.action {
                    std::mem::swap(a, b);
                }
            }
        ),
        plant!(
            "compile-strict-order",
            "`<=` and `>=` against a literal leave out equality",
            fn emitted(instruction: &mut Instruction, _: &mut u32) {
                if let Action::CompareTo { orders: orders @ (0b011 | 0b110), .. } = &mut instruction.action {
                    *orders &= 0b101;
                }
            }
        ),
        plant!(
            "compile-drops-tag",
            "a cast to a base type gets an instruction that does nothing",
            fn emitted(instruction: &mut Instruction, _: &mut u32) {
                if let Action::Tag { from, checks: true, .. } = instruction.action {
                    instruction.action = Action::Move { to: from, from };
                }
            }
        ),
        plant!(
            "compile-forgets-steps",
            "a jump does not charge the silent steps before it",
            fn emitted(instruction: &mut Instruction, _: &mut u32) {
                if let Action::Jump { .. } = instruction.action {
                    instruction.steps = instruction.steps.min(1);
                }
            }
        ),
        plant!(
            "compile-short-liveness",
            "the collector is told of one register too few at a `new`",
            fn emitted(instruction: &mut Instruction, live: &mut u32) {
                *live -= u32::from(matches!(instruction.action, Action::New { .. }));
            }
        ),
    ]
}

pub fn collector() -> Vec<Mutant> {
    vec![
        plant!(
            "collect-top-of-stack",
            "objects that only deep registers hold are lost",
            fn traced(word: Word, slot: Slot) -> Word {
                if matches!(slot, Slot::Root(8..)) && word.as_object().is_some() { Word::VOID } else { word }
            }
        ),
        plant!(
            "collect-skips-last-field",
            "an object that only a last field holds is lost",
            fn traced(word: Word, slot: Slot) -> Word {
                if slot == Slot::Part(0) && word.as_object().is_some() { Word::UNSET } else { word }
            }
        ),
        plant!(
            "collect-loses-strings",
            "a string that the run has built is not kept",
            fn traced(word: Word, _: Slot) -> Word {
                if word.as_built().is_some() { Word::VOID } else { word }
            }
        ),
        plant!(
            "collect-copies-twice",
            "an object that holds no other is copied once for each reference",
            fn forwards(parts: &[Word]) -> bool {
                parts.iter().any(|part| part.as_object().is_some())
            }
        ),
    ]
}

pub fn collapsing() -> Vec<Mutant> {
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
