//! `kafka classify`, as a user runs it.
#![allow(clippy::unwrap_used)]

mod support;

use serde_json::{Value, json};
use support::{Ran, kafka, piped};

fn classify(args: &str) -> Ran {
    kafka(&["classify"].into_iter().chain(args.split(' ')).collect::<Vec<_>>())
}

/// Checks the `expected` verdicts of some semantics on one guarantee, and that each witness does what it says.
fn finds(guarantee: &str, count: u32, expected: &[(&str, Option<bool>)]) -> Vec<Value> {
    let names: Vec<&str> = expected.iter().map(|it| it.0).collect();
    let found =
        classify(&format!("{} --guarantee {guarantee} --count {count} --json", names.join(" "))).json();
    let verdicts = found.iter().map(|it| (it["semantics"].as_str().unwrap(), it["holds"].as_bool()));
    assert_eq!(verdicts.collect::<Vec<_>>(), expected, "{guarantee}");
    for finding in &found {
        assert_eq!(finding["witness"].is_string(), finding["holds"] == false, "{finding}");
        for text in ["witness", "precise"].iter().filter_map(|key| finding[key].as_str()) {
            let ran = piped(&["litmus", "-", "--lang", finding["extension"].as_str().unwrap()], text);
            assert!(ran.status == 0 && text.lines().count() <= 10, "{text}{}", ran.err);
        }
    }
    found
}

const YES: Option<bool> = Some(true);
const NO: Option<bool> = Some(false);

#[test]
fn wrappers_monitor_completely_and_transient_and_forgetful_do_not() {
    let wrappers = [("racket", YES), ("deep", YES), ("monotonic", YES), ("thorn", YES)];
    let others = [("transient", NO), ("shallow", NO), ("forgetful", NO), ("typescript", NO), ("sjs", None)];
    finds("complete-monitoring", 100, &[&wrappers[..], &others].concat());
}

#[test]
fn the_gradual_guarantee_has_a_pair_of_programs_against_it() {
    let found = finds("static-guarantee", 40, &[("racket", NO), ("transient", YES), ("guarded", YES)]);
    assert!(found[0]["witness"].as_str().unwrap().contains("expect racket: rejected"));
    let found = finds("dynamic-guarantee", 150, &[("racket", NO), ("thorn", NO), ("transient", YES)]);
    let [loose, precise] = ["witness", "precise"].map(|key| found[0][key].as_str().unwrap());
    assert!(loose.contains("expect racket: stuck") && precise.contains("expect racket: value"));
}

#[test]
fn blame_applies_only_where_a_side_is_charged() {
    finds(
        "blame",
        400,
        &[("racket", YES), ("deep", YES), ("forgetful", NO), ("transient", None), ("nominal", None)],
    );
}

#[test]
fn the_languages_as_they_ship_lose_soundness_and_erasure() {
    let standalone = [("prod-fts", NO), ("safe-fts", YES), ("flow", YES)];
    finds("soundness", 300, &[&[("typescript", YES), ("tsc", NO)][..], &standalone].concat());
    finds("erasure", 60, &[("racket", YES), ("tsc", NO), ("safe-ts", YES)]);
}

#[test]
fn a_card_has_six_guarantees_and_the_order() {
    let found = classify("monotonic --against transient,thorn --count 20 --json").json();
    let names: Vec<&str> = found.iter().map(|it| it["guarantee"].as_str().unwrap()).collect();
    assert_eq!(
        names.join(" "),
        "soundness static-guarantee dynamic-guarantee erasure blame complete-monitoring"
    );
    assert_eq!(
        (&found[0]["stricter_than"], &found[0]["incomparable_with"]),
        (&json!(["transient"]), &json!(["thorn"]))
    );
}

#[test]
fn witnesses_are_printed_and_saved_and_replace_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().to_str().unwrap();
    let args =
        ["classify", "thorn", "--guarantee", "static-guarantee,erasure", "--count", "20", "--save", path];
    let ran = kafka(&args);
    for part in
        ["static-guarantee  fails", "no counterexample in 20 programs", "    // expect thorn: rejected"]
    {
        assert!(ran.status == 0 && ran.out.contains(part), "{part}: {ran:?}");
    }
    assert!(kafka(&["litmus", path]).out.contains("2 expectations met, 0 not met"));
    let file = folder.path().join("thorn-static-guarantee.source");
    std::fs::write(&file, "mine").unwrap();
    assert_eq!((kafka(&args).status, std::fs::read_to_string(&file).unwrap()), (2, "mine".to_owned()));
}

#[test]
fn nothing_holds_untested() {
    assert!(classify("racket --guarantee soundness --count 0 --json").json()[0]["holds"].is_null());
    for (args, says) in
        [("core", "no source language"), ("nosuch", "no semantics"), ("thorn --against sjs", "sjs is not")]
    {
        let ran = classify(args);
        assert!(ran.status == 2 && ran.err.contains(says), "{ran:?}");
    }
}
