//! `kafka lattice`.
#![allow(clippy::unwrap_used)]

mod support;

use serde_json::json;
use support::{Ran, piped};

/// Every call of `bump` hands the counter over a boundary, on line 4, unless both classes are typed.
const PROGRAM: &str = "class Counter { n: int  add(k: int): int { this.n = this.n + k } }
class Driver { bump(c: Counter): int { c.add(1) } }
var counter = new Counter(0); var driver = new Driver();
for (var i = 0; i < 50; i += 1) { driver.bump(counter) }
counter.add(0)";

fn lattice(args: &[&str]) -> Ran {
    let ran = piped(&[&["lattice", "-"], args].concat(), PROGRAM);
    assert_eq!(ran.status, 0, "{ran:?}");
    ran
}

#[test]
fn every_configuration_is_run_and_the_typed_one_is_the_program() {
    for object in lattice(&["--json", "--all", "--baseline", "own"]).json() {
        assert_eq!((&object["units"], &object["sampled"]), (&json!(["Counter", "Driver"]), &json!(false)));
        assert_eq!(object["outcomes"]["value"], 4);
        let run =
            &piped(&["run", "-", "--json", "-s", object["semantics"].as_str().unwrap()], PROGRAM).json()[0];
        let (untyped, typed) = (&object["runs"][0], &object["runs"][3]);
        assert_eq!(
            (&typed["configuration"], &typed["steps"], &typed["detail"]),
            (&json!("11"), &run["steps"], &run["value"])
        );
        assert_eq!((&untyped["configuration"], &untyped["step_overhead"]), (&json!("00"), &json!(1.0)));
    }
}

#[test]
fn the_costliest_boundary_is_named_by_its_line() {
    let [typescript, racket] = &lattice(&["--json", "-s", "typescript,racket"]).json()[..] else { panic!() };
    assert_eq!((&typescript["costliest"], &typescript["step_overhead"]["max"]), (&json!(null), &json!(1.0)));
    assert_eq!(
        (&racket["costliest"]["at"]["line"], &racket["costliest"]["wrappers"]),
        (&json!(4), &json!(50))
    );
    let steps = |object: &serde_json::Value| object["runs"][0]["steps"].as_f64().unwrap();
    assert!(
        (racket["runs"][0]["step_overhead"].as_f64().unwrap() - steps(racket) / steps(typescript)).abs()
            < 1e-9
    );
    assert!(lattice(&[]).out.contains("line 4, `counter`"));
}

#[test]
fn failures_are_counted() {
    let program =
        "class A { m(x: int): int { x } }  interface I { m(x: int): int }  var i: I = new A(); i.m(1)";
    let object = &piped(&["lattice", "-", "--json", "-s", "racket"], program).json()[0];
    assert_eq!((&object["outcomes"]["value"], &object["outcomes"]["rejected"]), (&json!(6), &json!(2)));
}

#[test]
fn a_seed_fixes_the_sample() {
    let sample = |seed| -> Vec<String> {
        let csv = lattice(&[
            "--per",
            "annotation",
            "--sample",
            "6",
            "--seed",
            seed,
            "-s",
            "thorn",
            "--format",
            "csv",
        ])
        .out;
        csv.lines().map(|row| row.split(',').nth(1).unwrap().to_owned()).collect()
    };
    let first = sample("1");
    assert_eq!((first.len(), &*first[0], &*first[1], &*first[6]), (7, "configuration", "00000", "11111"));
    assert_eq!(first, sample("1"));
    assert_ne!(first, sample("2"));
}

#[test]
fn the_plot_has_a_curve_for_each_semantics() {
    let svg = lattice(&["--format", "svg"]).out;
    assert!(
        svg.starts_with("<svg")
            && ["TypeScript", "Thorn", "Typed Racket", "Transient"].iter().all(|name| svg.contains(name))
    );
}

#[test]
fn a_program_without_a_lattice_is_refused() {
    for (args, program, status, says) in [
        (&[][..], "class A { m(x) { x } }  new A()", 2, "no annotation"),
        (&[], "var x: int = true; x", 1, "a bool is not an int"),
        (&["--lang", "kafka"], "1", 2, "not core text"),
    ] {
        let ran = piped(&[&["lattice", "-"], args].concat(), program);
        assert!(ran.status == status && ran.err.contains(says), "{ran:?}");
    }
}

#[test]
fn an_unfinished_run_counts_as_at_least_that_slow() {
    let racket = |args: &[&str]| lattice(&[&["--json", "-s", "racket"], args].concat()).json().remove(0);
    let (whole, cut) = (racket(&[]), racket(&["--limit", "1.2"]));
    let unfinished = cut["outcomes"]["out-of-fuel"].as_u64().unwrap();
    assert!(unfinished >= 2 && whole["outcomes"]["value"] == 4, "{cut}");
    assert_eq!(
        (&cut["step_overhead"]["median_at_least"], &whole["step_overhead"]["max_at_least"]),
        (&json!(true), &json!(false))
    );
    assert!((1.19..=1.2).contains(&cut["step_overhead"]["median"].as_f64().unwrap()));
    assert!(lattice(&["--limit", "1.2"]).out.contains("≥1.20× / ≥1.20×"));
    let svg = lattice(&["--limit", "1.2", "--format", "svg"]).out;
    assert!(svg.contains(&format!("Typed Racket: {unfinished} unfinished (at least 1.2×)")), "{svg}");
}

#[test]
fn by_default_a_long_run_goes_to_its_end() {
    let ran = piped(&["lattice", "-", "--json", "-s", "racket"], PROGRAM.replace("50", "100000"));
    assert_eq!(ran.json()[0]["outcomes"]["value"], 4);
}
