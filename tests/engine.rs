//! The fast engine against the reference interpreter, on every program in the repository, and its flags.
#![allow(clippy::unwrap_used)]

mod support;

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use kafka_core::{Outcome, Run};
use kafka_driver::{Bench, Compiled, Options, System};
use support::{kafka, piped};

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

/// Calls `check` on each program under each translation that accepts it.
fn each_program(mut check: impl FnMut(&str, &Compiled)) {
    let (bench, root, mut seen) = (Bench::default(), Path::new(env!("CARGO_MANIFEST_DIR")), 0);
    let folders =
        ["litmus/conformance", "litmus/paper", "examples", "benchmarks/programs", "benchmarks/probes"];
    for path in folders.iter().flat_map(|folder| files(&root.join(folder))).filter(|path| bench.reads(path)) {
        let document = bench.open(path.to_str().unwrap(), &std::fs::read(&path).unwrap(), None).unwrap();
        for system in bench.systems().iter().filter(|system| system.semantics().is_some()) {
            let system = if document.language().is_some() { system } else { &System::Core };
            if let Ok(Ok(compiled)) = bench.compile(&document, system, &Options::default()) {
                check(&format!("{} under {}", path.display(), system.name()), &compiled);
                seen += 1;
            }
        }
    }
    assert!(seen > 600, "only {seen} programs were found");
}

fn run(compiled: &Compiled, fuel: u64, set: impl FnOnce(&mut Options)) -> Run {
    let (mut options, mut printed) = (Options::default(), String::new());
    options.fuel = Some(fuel);
    set(&mut options);
    let run = compiled.run(&options, &mut |text| {
        printed.push_str(text);
        ControlFlow::Continue(())
    });
    let run = run.unwrap();
    assert_eq!(printed, run.output);
    run
}

#[test]
fn both_engines_give_the_same_run_at_every_fuel() {
    each_program(|name, compiled| {
        let steps = run(compiled, 20_000, |_| ()).counts.steps;
        for fuel in (0..steps.min(40)).chain([steps / 2, steps.saturating_sub(1), steps, steps + 1]) {
            let reference = run(compiled, fuel, |options| options.reference = true);
            assert_eq!(run(compiled, fuel, |_| ()), reference, "{name} on fuel {fuel}");
        }
    });
}

#[test]
fn collapsing_keeps_the_outcome_and_the_output() {
    each_program(|name, compiled| {
        let literal = run(compiled, 1_000_000, |_| ());
        if literal.outcome != Outcome::OutOfFuel {
            let collapsed = run(compiled, 1_000_000, |options| options.collapse = true);
            assert_eq!((collapsed.outcome, collapsed.output), (literal.outcome, literal.output), "{name}");
        }
    });
}

#[test]
fn a_profile_accounts_for_every_check_and_wrapper() {
    let mut options = Options::default();
    options.fuel = Some(5_000);
    each_program(|name, compiled| {
        let (profiled, costs) = compiled.profile(&options).unwrap();
        assert_eq!(profiled, run(compiled, 5_000, |_| ()), "{name}");
        let sum = costs.iter().fold((0, 0), |(c, w), (_, cost)| (c + cost.checks, w + cost.wrappers));
        assert_eq!(sum, (profiled.counts.checks, profiled.counts.wrappers), "{name}");
    });
}

#[test]
fn collapse_makes_a_pile_of_wrappers_linear() {
    let steps = |rounds: u32, flags: &[&str]| {
        let program = include_str!("../benchmarks/probes/one_object.py");
        let program = program.replace("SIZE = 100", &format!("SIZE = {rounds}"));
        let command = ["run", "-", "--lang=py", "-sracket", "--json", "--fuel=unlimited"];
        piped(&[&command, flags].concat(), program).json()[0]["steps"].as_f64().unwrap()
    };
    assert!(steps(400, &[]) / steps(100, &[]) > 15.0);
    assert!(steps(40_000, &["--collapse", "--memory=1"]) / steps(10_000, &["--collapse"]) < 4.01);
}

#[test]
fn the_flag_selects_the_reference_which_reclaims_nothing() {
    let status = |engine| {
        let program = include_str!("../benchmarks/probes/garbage.py").replace("SIZE = 1000", "SIZE = 20000");
        piped(&["run", "-", "--lang=py", "--memory=1", "--engine", engine], program).status
    };
    assert_eq!((status("fast"), status("reference")), (0, 2));
}

#[test]
fn runaway_memory_ends_at_the_limit() {
    for file in ["benchmarks/probes/growing_heap.kafka", "benchmarks/probes/growing_term.kafka"] {
        let ran = kafka(&["run", file, "--fuel=unlimited", "--memory=8"]);
        assert_eq!(ran.status, 2);
        assert!(ran.err.contains("limit of 8 MiB") && ran.err.contains("--memory"), "{}", ran.err);
    }
}

#[test]
fn the_reference_does_not_collapse() {
    let ran = kafka(&["run", "examples/stack.py", "--collapse", "--engine", "reference"]);
    assert_eq!(ran.status, 2);
    assert!(ran.err.contains("--collapse needs the fast engine"), "{}", ran.err);
    assert_eq!(kafka(&["run", "examples/stack.py", "--collapse", "--engine", "fast"]).status, 0);
}
