//! The classification, on recorded real outcomes. The tests of the `kafka` command confirm those with the tools.

use kafka_driver::{Bench, Document, Outcome};

use super::{explain, predict};
use crate::{Difference, Implementation, Limits, Observation, Oracle};

const MODELLED: [Implementation; 4] =
    [Implementation::TypeScript, Implementation::Deep, Implementation::Shallow, Implementation::Optional];

fn oracle(bench: &Bench, implementation: Implementation) -> Oracle<'_> {
    implementation.oracles(bench, &Limits::default()).unwrap().remove(0)
}

/// The litmus file of a difference, and the real outcome that it records.
fn witness(bench: &Bench, difference: Difference) -> (Document, Observation) {
    let path = format!("{}/differences/{}.source", env!("CARGO_MANIFEST_DIR"), difference.name());
    let document = bench.open(&path, &std::fs::read(&path).unwrap(), None).unwrap();
    let recorded = document.text().lines().find_map(|line| line.split_once(" gives: ")).unwrap().1;
    let mut real = Observation::reported(recorded, "");
    let beyond = match difference {
        Difference::TotalOperators => Some("bad-operand"),
        Difference::Doubles => Some("precision"),
        Difference::BigIntegers => Some("bad-value"),
        _ => None,
    };
    real.beyond = beyond.map(|what| (what.to_owned(), String::new()));
    // A program without types has no spelling of ours, and is printed by the front-end.
    real.bare = (difference == Difference::LaxOperands).then_some(&crate::typescript::ENDS);
    (document, real)
}

#[test]
fn each_witness_is_put_down_to_its_difference_and_nothing_else_is() {
    let bench = Bench::default();
    for implementation in MODELLED {
        for &difference in Difference::of(implementation) {
            let (oracle, (document, real)) = (oracle(&bench, implementation), witness(&bench, difference));
            assert!(!real.is(&oracle.judge(&document).unwrap()), "{difference:?}");
            assert_eq!(explain(&oracle, &document, &real), Some(vec![difference]));
            if difference == Difference::LaxOperands {
                // It covers no other error.
                let other = bench.open("other.source", b"class A {} 1 + true; new A().m()", None).unwrap();
                assert_eq!(explain(&oracle, &other, &real), None);
                continue;
            }

            let mut other = real.clone();
            other.output = "something else\n".to_owned();
            other.beyond = real.beyond.map(|(what, _)| (what, other.output.clone()));
            assert_eq!(explain(&oracle, &document, &other), None, "{difference:?}");
            let wrong = Observation::new(Outcome::Value("Other".to_owned()), "");
            assert_eq!(explain(&oracle, &document, &wrong), None, "{difference:?}");
        }
    }
}

#[test]
fn with_no_rule_changed_the_prediction_is_the_model() {
    let bench = Bench::default();
    for implementation in MODELLED {
        let oracle = oracle(&bench, implementation);
        for index in 0..100 {
            let document = oracle.random(1, index).unwrap();
            let (ours, predicted) =
                (oracle.judge(&document).unwrap(), predict(&oracle, &document, &[]).unwrap());
            assert_eq!(
                (ours.outcome, ours.output),
                (predicted.outcome, predicted.output),
                "{}",
                document.text()
            );
        }
    }
}

#[test]
fn random_programs_upcast_before_they_convert_to_any() {
    let bench = Bench::default();
    let deep = oracle(&bench, Implementation::Deep);
    let hides = |index| {
        let document = deep.random(2, index).unwrap();
        predict(&deep, &document, &[Difference::HiddenMethod]).unwrap().outcome
            != deep.judge(&document).unwrap().outcome
    };
    assert!((0..300).any(hides));
}
