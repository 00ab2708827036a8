//! The checkers for TypeScript and JavaScript under each command.

mod support;

use support::{Ran, kafka, piped};

fn on(command: &str, file: &str) -> Ran {
    let path = format!("javascript/litmus/{file}.ts");
    kafka(&command.split(' ').chain([path.as_str()]).collect::<Vec<_>>())
}

#[test]
fn each_command_serves_the_three() {
    for (command, file, status, part) in [
        ("run -s safe-ts", "safe-ts/circle", 1, "stuck failed-write"),
        ("run -s prod-fts", "safe-ts/circle", 0, r#"value "bad""#),
        ("run -s safe-fts", "safe-ts/circle", 1, "rejected"),
        ("run -s safe-fts", "safe-ts/movable-point", 2, "classes are outside safe-fts"),
        ("check -s prod-fts", "safe-ts/movable-point", 2, "classes are outside prod-fts"),
        ("check -s prod-fts", "fts/shape-and-circle", 0, "downcast: `Shape` is asserted to be `Circle`"),
        ("translate -s safe-ts", "safe-ts/to-origin-3d", 0, "RT.shallowTag(p, { z: number })"),
        ("translate -s safe-fts", "fts/contextual-typing", 0, "var f;\nf = function (s) {"),
        ("trace -s safe-ts --wrappers", "safe-ts/to-origin-3d", 0, "is now { z: number }"),
        ("litmus", "fts/person-and-vegetarian", 0, "3 expectations met"),
    ] {
        let ran = on(command, file);
        assert!(
            ran.status == status && (ran.out.contains(part) || ran.err.contains(part)),
            "{command}: {ran:?}"
        );
    }
}

#[test]
fn compare_shows_what_each_covers() {
    let ran = on("compare --json -s safe-fts,prod-fts,safe-ts", "safe-ts/movable-point");
    let outcomes: Vec<_> = ran.json().iter().map(|verdict| verdict["outcome"].clone()).collect();
    assert_eq!(ran.status, 0);
    assert_eq!(outcomes, ["unsupported", "unsupported", "value"]);
    assert_eq!(ran.json()[2]["output"], "MovablePoint { x: 2, y: 3 }\n");
}

#[test]
fn a_stuck_run_points_at_its_source() {
    let verdict = on("run --json -s safe-ts", "safe-ts/circle").json().remove(0);
    let line = verdict["diagnostics"][0]["at"]["line"].as_u64().unwrap();
    let text = include_str!("../javascript/litmus/safe-ts/circle.ts");
    assert_eq!(text.lines().nth(line as usize - 1).unwrap().trim(), r#"q.center = { x: "bad" };"#);
}

#[test]
fn another_language_is_unsupported_and_bad_syntax_is_an_error() {
    for (lang, text, part) in
        [("source", "1", "other than TypeScript"), ("typescript", "let x = ;", "expected")]
    {
        let ran = piped(&["run", "-", "-s", "safe-ts", "--lang", lang], text);
        assert!(ran.status == 2 && ran.err.contains(part), "{ran:?}");
    }
}

#[test]
fn two_endless_runs_may_be_cut_short_at_different_places() {
    let ran =
        kafka(&["fuzz", "--property", "safe-ts-simulation", "--seed", "16764000117349", "--count", "1"]);
    assert!(
        ran.status == 0 && ran.err.contains("out-of-fuel 1") | ran.out.contains("out-of-fuel 1"),
        "{ran:?}"
    );
}

#[test]
fn each_command_serves_a_javascript_file() {
    for (command, status, parts) in [
        ("run examples/tally.js", 0, &["value 6"][..]),
        ("run examples/logout.js -s sjs", 2, &["arrow functions are outside sjs"]),
        (
            "check examples/tally.js -s sjs",
            1,
            &["tally.js:12:1", "made at line 11", "line 7 writes `this.count`"],
        ),
        (
            "check examples/logout.js -s flow",
            1,
            &["logout.js:11:29", "the call at line 10 may assign `user`"],
        ),
        (
            "check javascript/litmus/sjs/concrete-child.js -s sjs",
            0,
            &["v1: { d: int, m: [·](int) ⇒ void | d, m } P(a, d | a)"],
        ),
        (
            "compare examples/tally.js",
            0,
            &["SJS ", "value 6", "goes wrong by SJS's standard", "outside flow"],
        ),
        (
            "compare examples/logout.js",
            0,
            &["FlowCore ", "stuck type-error", "goes wrong by FlowCore's standard"],
        ),
        ("trace examples/tally.js -s sjs --constraints", 1, &["C-ObjLit", "C-MethApp", " xi "]),
        ("trace examples/logout.js -s flow --constraints", 1, &["CG-Call", "CP-Havoc"]),
        (
            "compare examples/names.ts -s tsc,rsc",
            0,
            &["Ada, Grace, undefined", "out of bounds", "the index 2 of an array of length 2"],
        ),
        ("check examples/names.ts -s rsc", 1, &["needed:   i < len names", "fails if: i = 1, len names = 1"]),
        (
            "check examples/names-mended.ts -s rsc",
            0,
            &["{number | 1 <= v && v <= len names}", "rsc: accepted"],
        ),
        (
            "check examples/names.ts -s rsc --smt-lib",
            0,
            &["(set-logic QF_UFLIA)", "; line 9, if sat: this index may be out of bounds"],
        ),
        ("check examples/names.ts --smt-lib", 2, &["no verification conditions"]),
        (
            "check examples/names.ts -s rsc --solver no-such-solver",
            2,
            &["`no-such-solver` cannot be started"],
        ),
        ("check examples/names.ts -s rsc --solver cat", 2, &["the solver `cat` fails: it answers"]),
        ("fuzz --solver z3", 2, &["leave out --solver"]),
    ] {
        let ran = kafka(&command.split(' ').collect::<Vec<_>>());
        let said = ran.out.clone() + &ran.err;
        assert!(ran.status == status && parts.iter().all(|part| said.contains(part)), "{command}: {ran:?}");
    }
}

#[test]
fn json_has_the_inferred_types() {
    let ran = piped(&["check", "-", "--lang", "javascript", "-s", "flow", "--json"], "let n = 1; n = null;");
    assert_eq!(ran.json()[0]["types"], serde_json::json!([{ "name": "n", "type": "number | null" }]));
}

#[test]
fn a_lattice_under_safe_ts_checks_only_where_types_are_missing() {
    let program = "class P { constructor(public x: number) {} }\nfunction get(p: P): number { return p.x; }\nget(new P(1));";
    let ran = piped(&["lattice", "-", "--lang", "ts", "-s", "safe-ts", "--json"], program);
    let runs = ran.json()[0]["runs"].as_array().unwrap().clone();
    assert!(runs.len() == 4 && runs.iter().all(|run| run["outcome"] == "value"), "{ran:?}");
    let checks =
        |name: &str| runs.iter().find(|run| run["configuration"] == name).unwrap()["checks"].as_u64();
    assert!(checks("11") == Some(0) && checks("00") > Some(0), "{ran:?}");
}

#[test]
#[ignore = "needs z3"]
fn z3_can_be_the_solver() {
    let ran = kafka(&["litmus", "javascript/litmus/refined", "--solver", "z3"]);
    assert!(ran.status == 0 && ran.out.contains("0 not met"), "{ran:?}");
}
