//! The embedded solver, held to z3 on every query that checking makes.
#![allow(clippy::unwrap_used)]

use kafka_semantics_tests::Dice;
use kafka_smt::{Answer, Embedded, External, Solver, Term, check};

use super::queries::{Query, word};
use super::{Dialect, NONE, Subject, programs};

/// It counts the queries that it has compared.
struct Both(External, usize);

impl Solver for Both {
    fn solve(&mut self, formulas: &[Term]) -> Result<Answer, String> {
        let (ours, theirs) = (Embedded.solve(formulas)?, check(&mut self.0, formulas)?);
        if word(&ours) != "unknown" {
            assert_eq!(word(&ours), word(&theirs), "{}", kafka_smt::script(formulas));
            self.1 += 1;
        }
        Ok(ours)
    }
}

#[test]
#[ignore = "needs z3"]
fn z3_agrees_on_the_queries_of_programs() {
    let mut both = Both(External::start("z3").unwrap(), 0);
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/litmus/refined")).unwrap();
    let files = folder.map(|entry| std::fs::read_to_string(entry.unwrap().path()).unwrap());
    let cases = include_str!("../../../tests/refined.txt")
        .split("\n=== ")
        .filter_map(|case| Some(case.split_once('\n')?.1.split("--> ").next()?.to_owned()));
    let random = (0..200).map(|seed| programs::program(&mut Dice::new(seed), Dialect::Rsc).text);
    for subject in files.chain(cases).chain(random).flat_map(|text| Subject::new(&text, Dialect::Rsc, NONE)) {
        subject.checked.verify(&subject.program, &mut both).unwrap();
    }
    assert!(both.1 > 3000, "{}", both.1);
}

#[test]
#[ignore = "needs z3"]
fn z3_agrees_on_random_queries() {
    let mut both = Both(External::start("z3").unwrap(), 0);
    (0..3000).for_each(|seed| _ = check(&mut both, &Query::random(&mut Dice::new(seed)).formulas()).unwrap());
    assert!(both.1 > 2970, "{}", both.1);
}
