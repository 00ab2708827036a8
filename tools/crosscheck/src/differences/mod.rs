//! The true differences between the model and the real languages.
//!
//! Each is a change to one rule of the model. A disagreement is put down to the smallest set of changes under
//! which the model predicts the real outcome and output, and is unexplained if there is none.

mod deep;
mod python;
mod shallow;
#[cfg(test)]
mod tests;
mod typescript;

use std::ops::ControlFlow;

use kafka_core::Machine;
use kafka_driver::{Caveat, Compiled, Document, Outcome, Verdict};
use kafka_translations::translate;
use typescript::Assignability;

use crate::{Implementation, Observation, Oracle};

/// A way in which a real language departs from our model of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Difference {
    /// tsc relates the parameters of two methods in either direction.
    Bivariance,
    /// tsc lets `any` inside a signature match every type.
    AnyInSignature,
    /// tsc lets a method stand for one with more parameters, and node calls it with any number of arguments.
    Arity,
    /// tsc lets a number, a string or a boolean have a type without methods.
    PrimitiveAsObject,
    /// tsc lets operators and conditions have operands of more types.
    LaxOperands,
    /// JavaScript's operators, conditions and reads give a value where KafKa's are stuck.
    TotalOperators,
    /// JavaScript's numbers are exact only up to 2^53.
    Doubles,
    /// Deep Racket lets untyped code call only the methods of an object's static type.
    HiddenMethod,
    /// Deep Racket guards a method by the signature in the static type, not the one in the class.
    StaticGuard,
    /// Shallow Racket checks an argument at the call, and not only in the callee.
    CheckedArgument,
    /// Shallow Racket checks a field's first value, and not only what is read from it.
    CheckedField,
    /// Racket's integers do not overflow.
    BigIntegers,
    /// `tsc --strict` rejects a missing annotation that it cannot infer.
    ImplicitAny,
    /// CPython checks no annotation, and nothing else before the run.
    Erased,
    /// CPython evaluates an annotation, whose names must be defined by then.
    EvaluatedAnnotations,
    /// The verdict has a note that says where the language does something else.
    Noted,
}

impl Difference {
    /// The differences between `implementation` and its model on any text. A file that runs as it is written may
    /// also show `ImplicitAny`, `EvaluatedAnnotations` and `Noted`.
    pub fn of(implementation: Implementation) -> &'static [Self] {
        use Difference::*;
        match implementation {
            Implementation::TypeScript => {
                &[AnyInSignature, Bivariance, Arity, PrimitiveAsObject, LaxOperands, TotalOperators, Doubles]
            }
            Implementation::Deep => &[HiddenMethod, StaticGuard, BigIntegers],
            Implementation::Shallow => &[CheckedArgument, CheckedField, BigIntegers],
            Implementation::Optional => &[BigIntegers],
            Implementation::Python => &[Erased],
            Implementation::JavaScript | Implementation::Mono => &[],
        }
    }

    /// Its name in JSON, which is also that of its litmus file.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    /// What the real language does, in one line.
    pub fn summary(self) -> &'static str {
        self.words().1
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Bivariance => ("bivariance", "tsc relates the parameters of methods in either direction"),
            Self::AnyInSignature => {
                ("any-in-signature", "tsc lets `any` inside a signature match every type")
            }
            Self::Arity => ("arity", "the number of arguments is no part of a method's name in TypeScript"),
            Self::PrimitiveAsObject => {
                ("primitive-as-object", "tsc lets a primitive have a type without methods")
            }
            Self::TotalOperators => {
                ("total-operators", "JavaScript gives a value where a base operation is stuck")
            }
            Self::LaxOperands => {
                ("lax-operands", "tsc lets operators and conditions have operands of more types")
            }
            Self::Doubles => ("doubles", "JavaScript's integers are exact only up to 2^53"),
            Self::HiddenMethod => {
                ("hidden-method", "untyped code may call only the methods of the static type")
            }
            Self::StaticGuard => {
                ("static-guard", "a contract has the static type's signatures, not the class's")
            }
            Self::CheckedArgument => {
                ("checked-argument", "an argument is checked at the call, not only in the callee")
            }
            Self::CheckedField => {
                ("checked-field", "a field is checked when it is first set, not only when read")
            }
            Self::BigIntegers => ("big-integers", "Racket's integers do not overflow"),
            Self::ImplicitAny => {
                ("implicit-any", "tsc --strict rejects a missing annotation that it cannot infer")
            }
            Self::Erased => ("erased", "CPython checks no annotation, and nothing before the run"),
            Self::EvaluatedAnnotations => {
                ("evaluated-annotations", "CPython needs the names in an annotation to be defined")
            }
            Self::Noted => ("noted", "our verdict has a note on what the language does instead"),
        }
    }

    /// Whether it concerns base values, and so is recognised by a test of its own and not by [`predict`].
    pub(crate) fn is_of_base_values(self) -> bool {
        matches!(self, Self::LaxOperands | Self::TotalOperators | Self::Doubles | Self::BigIntegers)
    }
}

/// The verdict of the oracle's model with these rules changed.
pub(crate) fn predict(oracle: &Oracle<'_>, document: &Document, changes: &[Difference]) -> Option<Verdict> {
    if changes.contains(&Difference::Erased) {
        return python::erased(document, &oracle.limits.model);
    }
    let (semantics, checked) = (oracle.model.semantics()?, document.source().ok()?.1);
    let tsc = Assignability(changes);
    let relation =
        if oracle.implementation == Implementation::TypeScript { &tsc } else { semantics.convertibility() };
    let program = match checked.accept(relation) {
        Ok(program) => program,
        Err(errors) if changes.is_empty() => return document.rejection(&oracle.model, errors).ok(),
        Err(errors) => return Some(Verdict::rejected(errors)),
    };
    let mut machine = match oracle.implementation {
        Implementation::Deep => {
            Machine::with_rules(&translate(&deep::Contracts, program), deep::rules(changes))
        }
        Implementation::Shallow => Machine::new(&translate(&shallow::Eager(changes), program)),
        _ if changes.contains(&Difference::Arity) => {
            Machine::new(&typescript::with_every_arity(&translate(&**semantics, program)))
        }
        _ => Machine::new(&translate(&**semantics, program)),
    };
    let run = Compiled::follow(&mut machine, &oracle.limits.model, &mut |_, _| ControlFlow::Continue(()));
    document.explain(run).ok()
}

/// The fewest differences that account for what the implementation did.
pub(crate) fn explain(
    oracle: &Oracle<'_>,
    document: &Document,
    real: &Observation,
) -> Option<Vec<Difference>> {
    let known = Difference::of(oracle.implementation);
    if known.contains(&Difference::LaxOperands)
        && real.outcome != Outcome::Rejected
        && typescript::only_operands_are_wrong(document)
    {
        return Some(vec![Difference::LaxOperands]);
    }
    let rules: Vec<_> = known.iter().copied().filter(|known| !known.is_of_base_values()).collect();
    let subset = |bits: usize| {
        rules.iter().enumerate().filter(move |(i, _)| bits >> i & 1 == 1).map(|(_, rule)| *rule)
    };
    let mut subsets: Vec<Vec<_>> = (0..1 << rules.len()).map(|bits| subset(bits).collect()).collect();
    subsets.sort_by_key(Vec::len);
    let predictions = subsets.into_iter().filter(|_| !known.is_empty());
    let predictions = predictions.filter_map(|changes| Some((predict(oracle, document, &changes)?, changes)));
    let mut noted = None;
    for (predicted, mut changes) in predictions {
        let endless = predicted.outcome == Outcome::OutOfFuel && real.outcome == Outcome::OutOfFuel;
        // What is wrong even without annotations, CPython finds when it gets there.
        let late =
            changes == [Difference::Erased] && !predicted.ran() && matches!(real.outcome, Outcome::Stuck(_));
        if real.is(&predicted) || endless || late {
            if !changes.is_empty() {
                return Some(changes);
            }
        } else if let Some(beyond) = beyond(oracle.implementation, &predicted, real) {
            changes.push(beyond);
            return Some(changes);
        } else if noted.is_none() && oracle.runs_as_written(document) && is_noted(document, &predicted, real)
        {
            changes.push(Difference::Noted);
            noted = Some(changes);
        }
    }
    noted
}

/// Whether `predicted` has a caveat, up to which the real run printed the same. Only one on the text itself
/// can account for a rejection.
fn is_noted(document: &Document, predicted: &Verdict, real: &Observation) -> bool {
    let holds =
        |caveat: &Caveat| real.output.starts_with(predicted.output.get(..caveat.printed).unwrap_or_default());
    predicted.caveats.iter().any(holds)
        && (real.outcome != Outcome::Rejected || !document.standing_caveats().is_empty())
}

/// The difference in base values that the real run met, if `predicted` agrees with it up to that point.
fn beyond(implementation: Implementation, predicted: &Verdict, real: &Observation) -> Option<Difference> {
    let (what, output) = real.beyond.as_ref().filter(|_| predicted.ran())?;
    if what == "precision" {
        return predicted.output.starts_with(output).then_some(Difference::Doubles);
    }
    let difference =
        if implementation.racket().is_some() { Difference::BigIntegers } else { Difference::TotalOperators };
    (predicted.outcome == Outcome::Stuck(what.clone()) && predicted.output == *output).then_some(difference)
}
