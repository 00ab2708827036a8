//! The conformance programs give their outcomes and counts, directly and by way of their core text.
#![allow(clippy::unwrap_used)]

mod common;

use kafka_litmus::{Bench, Options, suite};

#[test]
fn every_expectation_is_met() {
    let (bench, mut files, mut checked) = (Bench::default(), 0, 0);
    for folder in ["conformance/named", "conformance/random"] {
        for entry in std::fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            let document = common::open(&std::fs::read_to_string(&path).unwrap());
            assert_eq!(document.source().unwrap().1.beyond_paper(), None, "{path:?}");
            for expected in bench.expectations(&document).unwrap() {
                let verdict = common::judge(&document, &expected.system);
                assert!(expected.is_met_by(&verdict), "{path:?}: wanted {}, got {verdict}", expected.text);
                checked += 1;
            }
            files += 1;
        }
    }
    assert_eq!((files, checked), (148, 148 * 4));
}

#[test]
fn our_keywords_remain_names_in_the_papers_language() {
    let document = common::open(
        "class A { print(type: A): A { type.if(type) }  if(in: A): A { in } }  new A().print(new A())",
    );
    assert_eq!(
        common::judge(&document, &Bench::default().paper()[2]).to_string(),
        "value A steps=4 wrappers=0"
    );
}

#[test]
fn a_constructor_that_only_stores_is_the_papers_new() {
    for rest in ["", "; 7", "; x", "; this"] {
        let text = format!(
            "class A {{}}  class B {{ f: A  constructor(x: A) {{ this.f = x{rest} }} }}  new B(new A())"
        );
        let verdict = common::judge(&common::open(&text), &Bench::default().paper()[3]);
        assert_eq!(verdict.to_string(), "value B steps=3 wrappers=0", "{text}");
    }
}

#[test]
fn the_suite_starts_with_the_papers_table() {
    let bench = Bench::default();
    let row = |index: usize| {
        let document = common::open(suite()[index].text);
        let runs = |system| bench.judge(&document, system, &Options::default()).unwrap().outcome.is_value();
        (suite()[index].name, bench.paper().iter().map(runs).collect::<Vec<_>>())
    };
    assert_eq!(row(0), ("L1", vec![true, false, false, false]));
    assert_eq!(row(1), ("L2", vec![true, false, true, true]));
    assert_eq!(row(2), ("L3", vec![true, false, false, true]));
}
