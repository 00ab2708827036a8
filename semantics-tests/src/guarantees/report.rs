//! The verdict on one guarantee of one semantics, with its evidence.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use kafka_driver::{Bench, Options, System};
use kafka_sources::{Common, Language};

use super::examinee::Examinee;
use super::{Guarantee, MET, gradual};
use crate::{Counterexample, Plan, Property, Subject, Tally, fuzz};

/// What testing has shown of a guarantee.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// The guarantee.
    pub guarantee: Guarantee,
    /// Whether it held, or `None` if it said nothing about any of the programs.
    pub holds: Option<bool>,
    /// The programs that were generated.
    pub tried: u64,
    /// Those that met its premise.
    pub tested: u64,
    /// The program that refutes it.
    pub witness: Option<Witness>,
}

/// A small program against a guarantee.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Witness {
    /// What goes wrong, in one line.
    pub reason: String,
    /// The extension of its file.
    pub extension: &'static str,
    /// A litmus file. It lacks `expect` lines only if the semantics gives it no verdict.
    pub text: String,
    /// Against the gradual guarantee: the same file before its annotation was made ★.
    pub precise: Option<String>,
}

/// Tests one `guarantee` of `system`, on rayon's current pool. With `pure`, the random programs stay in the paper's
/// calculus.
///
/// A semantics that is no translation is given programs in TypeScript. It has no core to check, so if it brings a
/// `theorem` of soundness with programs of its own, that is tested instead.
pub fn classify(
    bench: &Bench,
    system: &System,
    guarantee: Guarantee,
    theorem: Option<&Property>,
    pure: bool,
    plan: &Plan,
) -> Finding {
    let examinee = match system.semantics() {
        Some(semantics) => Examinee::Translation(semantics.clone()),
        None => Examinee::Standalone(Arc::new(bench.clone()), system.clone()),
    };
    let subject = Subject { pure, ..Subject::new(Vec::new()) };
    let theorem = theorem.filter(|_| guarantee == Guarantee::Soundness && system.semantics().is_none());
    let properties = theorem.map_or_else(|| guarantee.properties(&examinee, pure), |own| vec![own.clone()]);
    let report = fuzz(&properties, &subject, plan, &|_| ());
    let met = report.counts.get(MET).and_then(|counts| counts.get(guarantee.name())).copied().unwrap_or(0);
    let tested = if theorem.is_some() { report.tried - report.discarded } else { met };
    let witness =
        report.counterexample.map(|found| witness(bench, system, &examinee, guarantee, &subject, found));
    let holds = if witness.is_some() { Some(false) } else { (tested > 0).then_some(true) };
    Finding { guarantee, holds, tried: report.tried, tested, witness }
}

fn witness(
    bench: &Bench,
    system: &System,
    examinee: &Examinee,
    guarantee: Guarantee,
    subject: &Subject,
    found: Counterexample,
) -> Witness {
    let own = format!("under {}, ", system.name());
    let reason = found.reason.strip_prefix(&own).unwrap_or(&found.reason).to_owned();
    let eraser = examinee.erased(subject).filter(|_| guarantee == Guarantee::Erasure);
    let systems: Vec<System> =
        [system.clone()].into_iter().chain(eraser.and_then(|it| bench.find(it.name()).ok())).collect();
    let program = Common.parse(&found.text).ok().filter(|_| found.extension == "source").map(|it| it.program);
    let is_gradual = matches!(guarantee, Guarantee::Static | Guarantee::Dynamic);
    let loose = program.as_ref().filter(|_| is_gradual).and_then(|program| {
        Some(gradual::breach(guarantee, program, examinee, &mut Tally::default()).ok()??.0)
    });
    let [first, loose] = [program, loose].map(|program| examinee.file(&program?));
    let (extension, first) = first.unwrap_or((found.extension, found.text));
    let file = |remark: &str, text: &str| litmus_file(bench, &systems, extension, remark, text);
    let against = format!("Against {} for {}: {reason}", guarantee.name(), system.name());
    let (text, precise) = match loose {
        Some((_, loose)) => {
            (file(&against, &loose), Some(file("Before the annotation is made any.", &first)))
        }
        None => (file(&against, &first), None),
    };
    Witness { reason, extension, text, precise }
}

/// `text` under a `remark` and an `expect` line for each of `systems`, from running the very text.
fn litmus_file(bench: &Bench, systems: &[System], extension: &str, remark: &str, text: &str) -> String {
    let Ok(document) = bench.open(&format!("witness.{extension}"), text.as_bytes(), None) else {
        return text.to_owned();
    };
    let (comment, mut options) = (document.comment(), Options::default());
    // Only the reference interpreter notices a state that soundness forbids.
    options.reference = true;
    let mut file = format!("{comment} {remark}\n");
    for system in systems {
        if let Ok(Ok(verdict)) = catch_unwind(AssertUnwindSafe(|| bench.judge(&document, system, &options))) {
            file += &format!("{comment} expect {}: {}\n", system.name(), verdict.outcome);
        }
    }
    file + text
}
