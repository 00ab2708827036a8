//! `kafka distinguish`, as a user runs it.

mod support;

use support::{kafka, piped};

#[test]
fn a_find_is_a_litmus_file_that_passes() {
    for (a, b) in [("typescript", "transient"), ("thorn", "nominal")] {
        let found = kafka(&["distinguish", a, b, "--count", "200"]);
        assert_eq!(found.status, 0, "{found:?}");
        assert!(found.out.contains(&format!("// expect {a}: value")), "{}", found.out);
        assert!(found.out.contains(&format!("// expect {b}: stuck")), "{}", found.out);
        assert_eq!(piped(&["litmus", "-", "--pure"], &found.out).status, 0, "{}", found.out);
    }
}

#[test]
fn a_search_in_vain_says_how_far_it_looked() {
    let ran = kafka(&["distinguish", "racket", "typescript", "--seconds", "0.2"]);
    assert_eq!((ran.status, &*ran.out), (1, ""));
    assert!(ran.err.contains("found no program") && ran.err.contains("tried"), "{}", ran.err);
}

#[test]
fn the_matrix_has_every_ordered_pair() {
    let rows = kafka(&["distinguish", "--all", "--seconds", "0.5", "--json"]).json();
    let count = kafka_translations::all().len();
    assert_eq!(rows.len(), count * (count - 1));
    assert!(rows.iter().filter(|row| row["stuck"] == "typescript").all(|row| row["witness"].is_null()));
}

#[test]
fn a_wrong_pair_is_a_usage_error() {
    for args in [
        &["distinguish", "racket"][..],
        &["distinguish", "racket", "perl"],
        &["distinguish", "core", "thorn"],
    ] {
        assert_eq!(kafka(args).status, 2, "{args:?}");
    }
}
