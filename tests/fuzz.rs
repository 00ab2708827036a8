//! `kafka fuzz`, as a user runs it.

mod support;

use support::{Ran, kafka, piped};

fn fuzz(args: &str) -> Ran {
    kafka(&["fuzz"].into_iter().chain(args.split(' ')).collect::<Vec<_>>())
}

#[test]
fn a_clean_run_reports_what_it_tested() {
    let ran = fuzz("--count 100");
    assert_eq!(ran.status, 0, "{ran:?}");
    for part in [
        "100 programs tried, 0 discarded",
        "outcomes under racket",
        "typing rules",
        "BehCast",
        "no counterexample",
    ] {
        assert!(ran.out.contains(part), "{part}: {}", ran.out);
    }
}

#[test]
fn the_options_choose_the_programs_and_the_semantics() {
    let report =
        |args: &str| fuzz(&format!("--json --property soundness --count 40 {args}")).json().remove(0);
    assert_eq!(report("--threads 1")["counts"], report("--threads 3")["counts"]);
    assert_ne!(report("--seed 1")["counts"], report("--seed 2")["counts"]);
    assert_eq!(report("--shard 2/3")["tried"], 13);
    assert_eq!(report("--pure")["counts"]["reduction rules"]["Op"], 0);
    let under = |args, name: &str| report(args)["counts"][format!("outcomes under {name}")].is_object();
    assert!(
        under("-s nominal,beh", "racket") && !under("-s nominal,beh", "thorn") && under("--all", "forgetful")
    );
}

#[test]
fn a_counterexample_runs_as_printed_and_its_command_replays_it() {
    for (args, lang) in [
        ("--property thorn-dynamic-guarantee -s thorn --seed 5", "source"),
        ("--mutant misprint-exact-dispatch --pure --shard 2/2", "source"),
        ("--mutant dispatch-first-overload", "kafka"),
    ] {
        let found = fuzz(args);
        assert_eq!(found.status, 1, "{found:?}");
        assert_eq!(
            piped(&["check", "-", "-s", "thorn", "--lang", lang], &found.out).status,
            0,
            "{}",
            found.out
        );
        let command = found.out.lines().find_map(|line| line.strip_prefix("// Replay: kafka fuzz "));
        assert_eq!(fuzz(command.unwrap_or_default()).out, found.out);
    }
}

#[test]
fn the_tables_pass_only_if_everything_is_found() {
    let listed = fuzz("--list --json").json();
    for (job, kind) in [("--mutants", "mutant"), ("--claims", "claim")] {
        let ran = fuzz(&format!("{job} --count 1 --json"));
        assert_eq!(ran.json().len(), listed.iter().filter(|row| row["kind"] == kind).count());
        assert_eq!(ran.status, 1, "one program does not find them all");
    }
    let ran = fuzz("--claims --count 100000");
    assert!(ran.status == 0 && !ran.out.contains("NOT"), "{ran:?}");
}

#[test]
fn a_run_that_cannot_test_anything_says_why() {
    for (args, status, message) in [
        ("--count 0", 1, "tested nothing"),
        ("--seconds 0", 1, "tested nothing"),
        ("--count 1 --shard 2/2", 1, "tested nothing"),
        ("--shard 0/2", 2, "from 1 to N"),
        ("--seconds NaN", 2, "a number of seconds"),
        ("--property sound", 2, "no property called `sound`"),
        ("--mutant none", 2, "no planted bug called `none`"),
        ("-s core", 2, "not a translation"),
    ] {
        let ran = fuzz(args);
        assert!(ran.status == status && ran.err.contains(message), "{args}: {ran:?}");
    }
}
