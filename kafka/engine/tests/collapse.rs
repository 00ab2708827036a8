//! Collapsing, on random long chains through which values are passed back and forth until one fails.
#![allow(clippy::unwrap_used)]

use std::ops::ControlFlow;
use std::sync::LazyLock;

use fastrand::Rng;
use kafka_core::{Checker, Outcome, Program, Rules, Type};
use kafka_engine::{Engine, essential_layers};

const METHODS: [&str; 3] = ["a", "b", "c"];
const TYPES: [&str; 5] = ["T0", "T1", "T2", "T3", "any"];

fn pick(rng: &mut Rng, words: &[&'static str]) -> &'static str {
    words[rng.usize(..words.len())]
}

/// `e` under some casts, the outermost of them to ★.
fn chain(rng: &mut Rng, most: usize, e: &str) -> String {
    let casts: String = (0..rng.usize(..=most)).map(|_| format!("<|{}|> ", pick(rng, &TYPES))).collect();
    format!("(<|any|> {casts}{e})")
}

/// Each level calls its argument with the next level, or with its own result. The last level lacks a method.
fn program(rng: &mut Rng) -> Program {
    let mut text = String::new();
    for t in &TYPES[..4] {
        text += &format!("class {t} {{");
        for m in METHODS {
            if rng.u8(..3) > 0 {
                text += &format!(
                    " {m}(x: {}): {} {{ while (true) {{ x }} }}",
                    pick(rng, &TYPES),
                    pick(rng, &TYPES)
                );
            }
        }
        text += " }\n";
    }
    let levels = rng.usize(1..7);
    for level in 0..=levels {
        let next = chain(rng, 2, &format!("new L{}()", levels.min(level + 1)));
        let (m, n) = (pick(rng, &METHODS), pick(rng, &METHODS));
        let body = match rng.u8(..8) {
            _ if level == levels => "x".to_owned(),
            0 => next,
            1 => format!("x@{m}({next})@{n}({next})"),
            _ => format!("{}@{m}({next})", chain(rng, 1, "x")),
        };
        let lacking = if level == levels { pick(rng, &METHODS) } else { "" };
        let methods =
            METHODS.iter().filter(|&&m| m != lacking).map(|m| format!(" {m}(x: any): any {{ {body} }}"));
        text += &format!("class L{level} {{{} }}\n", methods.collect::<String>());
    }
    let (first, second) = (chain(rng, 24, "new L0()"), chain(rng, 0, "new L1()"));
    let program =
        Program::parse(&format!("{text}{first}@a({second})@{}({second})", pick(rng, &METHODS))).unwrap();
    Checker::default().program(&program).unwrap();
    program
}

fn outcome(engine: Engine, program: &Program) -> Outcome {
    let engine = engine.fuel(Some(20_000));
    engine.run(program, &Rules::default(), &mut |_| ControlFlow::Continue(())).unwrap().outcome
}

/// Programs that end, with their outcomes when nothing is collapsed.
static CASES: LazyLock<Vec<(Program, Outcome)>> = LazyLock::new(|| {
    let programs = (0..3000).map(|seed| program(&mut Rng::with_seed(seed)));
    let cases = programs.map(|program| (program.clone(), outcome(Engine::default(), &program)));
    cases.filter(|(_, literal)| *literal != Outcome::OutOfFuel).collect()
});

fn disagreement(engine: Engine) -> Option<String> {
    let mut cases = CASES.iter();
    cases
        .find(|(program, literal)| outcome(engine, program) != *literal)
        .map(|(program, _)| program.to_string())
}

#[test]
fn the_outcome_and_the_blame_stay_the_same() {
    assert_eq!(disagreement(Engine::default().collapse(true)), None);
}

#[test]
fn the_first_and_last_layer_of_each_type_are_too_few_for_blame() {
    let ends = |targets: &[Type]| {
        let inner = &targets[..targets.len() - 1];
        let between = |i: usize| inner[..i].contains(&inner[i]) && inner[i + 1..].contains(&inner[i]);
        (0..targets.len()).filter(|&i| i == inner.len() || !between(i)).collect()
    };
    assert!(disagreement(Engine::default().merging(ends)).is_some());
}

#[test]
fn a_chain_stops_growing() {
    let (mut rng, mut chain) = (Rng::with_seed(0), Vec::new());
    for _ in 0..5_000 {
        chain.push(Type::Class(pick(&mut rng, &TYPES[..3]).into()));
        chain = essential_layers(&chain).into_iter().map(|index| chain[index]).collect();
        // Three types allow at most seven landings from each end. Then there is the outermost.
        assert!(chain.len() <= 15, "{chain:?}");
    }
}

#[test]
fn a_program_with_structural_casts_is_left_alone() {
    let program =
        Program::parse("class A { m(): int { 1 } } (<A> <|A|> <|A|> <|A|> <|A|> <|A|> new A()).m:()->int()");
    let (program, rules) = (program.unwrap(), Rules::default());
    let run = |engine: Engine| engine.run(&program, &rules, &mut |_| ControlFlow::Continue(()));
    assert_eq!(run(Engine::default().collapse(true)), run(Engine::default()));
}
