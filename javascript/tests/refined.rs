//! Programs under two-phase and rsc. A case gives the two outcomes, and may give a part of what rsc says.
#![allow(clippy::unwrap_used)]

use kafka_driver::{Bench, Options, System};

#[test]
fn each_program_gets_its_verdicts() {
    let (bench, mut failures) = (kafka_javascript::install(Bench::default()), Vec::new());
    for (title, case) in include_str!("refined.txt")
        .strip_prefix("=== ")
        .unwrap()
        .split("\n=== ")
        .map(|case| case.split_once('\n').unwrap())
    {
        let (program, expected) = case.split_once("--> ").unwrap();
        let (outcomes, words) = expected.trim().split_once('\n').unwrap_or((expected.trim(), ""));
        let document = bench.open("case.ts", program.as_bytes(), None).unwrap();
        let verdicts = ["two-phase", "rsc"]
            .map(|name| bench.judge(&document, &bench.find(name).unwrap(), &Options::default()).unwrap());
        let said = format!("{} {:?}", verdicts[1].outcome, verdicts[1].diagnostics);
        if verdicts.iter().map(|it| it.outcome.word()).ne(outcomes.split(' ')) || !said.contains(words) {
            failures.push(format!("{title}: {} and {said}", verdicts[0].outcome));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// The text for `translate` and the types for `check`.
fn accepted(name: &str, program: &str) -> (String, Vec<(String, String)>) {
    let bench = kafka_javascript::install(Bench::default());
    let System::Standalone(checker) = bench.find(name).unwrap() else { panic!("{name} is standalone") };
    let program =
        checker.compile(&bench.open("case.ts", program.as_bytes(), None).unwrap()).unwrap().unwrap();
    (program.text(), program.types())
}

#[test]
fn a_target_has_clones_projections_and_dead_casts() {
    let (target, _) = accepted("two-phase", include_str!("../litmus/refined/negate.ts"));
    for part in [
        "const negate = RT.clones([",
        r#"0 - RT.dead(["boolean"], "number", x)"#,
        "RT.proj(2, negate)(0, true)",
    ] {
        assert!(target.contains(part), "{target}");
    }
}

#[test]
fn a_loop_has_versions_and_an_invariant() {
    let (form, types) = accepted(
        "rsc",
        "export function f(xs: number[]) { let i = 0; while (i < xs.length) i = i + 1; return i; }",
    );
    assert!(
        form.contains("while [i$1 = φ(i, i$2)] (i$1 < xs.length)") && form.contains("i$2 = i$1 + 1;"),
        "{form}"
    );
    assert_eq!(types[1], ("i in the loop at line 1".into(), "{number | 0 <= v && v <= len xs}".into()));
}
