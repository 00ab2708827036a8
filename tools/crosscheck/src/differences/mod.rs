//! The true differences between the model and the real languages.
//!
//! The rules are the departures of the shipped semantics. A disagreement is put down to the fewest of them with
//! which that predicts the real outcome and output, and is unexplained if there are none.

#[cfg(test)]
mod tests;

use std::sync::Arc;

use kafka_core::text::among;
use kafka_driver::{Caveat, Document, Outcome, System, Verdict, needed};
use kafka_translations::{Departure, Mypy, Semantics};

use crate::{Implementation, Observation, Oracle};

/// The rules of tsc that our spelling leaves nothing to do for: it annotates everything, and has only methods.
const UNSPELLED: &str = "strict excess-properties readonly private function-fields contextual-typing \
                         inferred-results inferred-variables public-fields";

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
    /// Another departure of the language as it ships.
    Shipped,
    /// CPython checks no annotation, and nothing else before the run.
    Erased,
    /// CPython evaluates an annotation, whose names must be defined by then.
    EvaluatedAnnotations,
    /// The verdict has a note that says where the language does something else.
    Noted,
}

impl Difference {
    /// The differences between `implementation` and its model on any text. A file that runs as it is written may
    /// also show `Shipped`, `EvaluatedAnnotations` and `Noted`.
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
            Implementation::JavaScript | Implementation::Mono | Implementation::Mypy => &[],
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
            Self::Shipped => {
                ("shipped", "another rule of the language as it ships, which `kafka compare` names")
            }
            Self::Erased => ("erased", "CPython checks no annotation, and nothing before the run"),
            Self::EvaluatedAnnotations => {
                ("evaluated-annotations", "CPython needs the names in an annotation to be defined")
            }
            Self::Noted => ("noted", "our verdict has a note on what the language does instead"),
        }
    }

    /// The one that `departure` stands for.
    fn named(departure: Departure) -> Self {
        let mut known = Implementation::ALL.iter().flat_map(|&real| Self::of(real));
        known.find(|known| known.name() == departure.name).copied().unwrap_or(Self::Shipped)
    }

    /// Whether it concerns base values, which the runtime of a re-emitted program watches.
    pub(crate) fn is_of_base_values(self) -> bool {
        matches!(self, Self::LaxOperands | Self::TotalOperators | Self::Doubles | Self::BigIntegers)
    }
}

/// `semantics` with only the departures that it should `keep`, or cannot lose.
fn keeping(semantics: &Arc<dyn Semantics>, keep: impl Fn(Departure) -> bool) -> Arc<dyn Semantics> {
    let others = semantics.departures().into_iter().filter(|&departure| !keep(departure));
    others.fold(semantics.clone(), |less, departure| less.without(departure).unwrap_or(less))
}

/// `semantics`, as it applies to the text that the implementation gets for `document`.
pub(crate) fn fitted(
    oracle: &Oracle<'_>,
    document: &Document,
    semantics: &Arc<dyn Semantics>,
) -> Arc<dyn Semantics> {
    let is_spelled = oracle.implementation == Implementation::TypeScript && !oracle.runs_as_written(document);
    keeping(semantics, |departure| !(is_spelled && among(departure.name, UNSPELLED)))
}

/// The semantics with every rule of the implementation.
fn real_rules(oracle: &Oracle<'_>) -> Option<Arc<dyn Semantics>> {
    match oracle.implementation {
        Implementation::Python => Some(Arc::new(Mypy::unchecked())),
        other => oracle.bench.find(other.shipped()?).ok()?.semantics().cloned(),
    }
}

fn judge(oracle: &Oracle<'_>, document: &Document, semantics: &Arc<dyn Semantics>) -> Option<Verdict> {
    oracle.bench.judge(document, &System::Translation(semantics.clone()), &oracle.limits.model).ok()
}

/// The verdict of the oracle's model with these rules changed. It is stuck where JavaScript would convert an operand.
pub(crate) fn predict(oracle: &Oracle<'_>, document: &Document, changes: &[Difference]) -> Option<Verdict> {
    let is_rule = |change: Difference| change == Difference::LaxOperands || !change.is_of_base_values();
    if !changes.iter().copied().any(is_rule) {
        return oracle.judge(document).ok();
    }
    let keep =
        |departure| changes.contains(&Difference::named(departure)) && is_rule(Difference::named(departure));
    judge(oracle, document, &keeping(&fitted(oracle, document, &real_rules(oracle)?), keep))
}

/// The fewest differences that account for what the implementation did.
pub(crate) fn explain(
    oracle: &Oracle<'_>,
    document: &Document,
    real: &Observation,
) -> Option<Vec<Difference>> {
    let (model, as_written) = (oracle.model.semantics()?, oracle.runs_as_written(document));
    let is_modelled = as_written || oracle.implementation != Implementation::Optional;
    let rules = real_rules(oracle).filter(|_| is_modelled && !oracle.is_shipped());
    let spelled = rules.iter().map(|rules| fitted(oracle, document, rules));
    let watched =
        spelled.clone().map(|it| keeping(&it, |it| Difference::named(it) != Difference::TotalOperators));
    let tries: Vec<_> = [fitted(oracle, document, model)]
        .into_iter()
        .chain(watched)
        .chain(spelled)
        .chain(rules.clone())
        .collect();
    // What has to be added to the rules of `semantics`, if they lead that far.
    let rest = |semantics: &Arc<dyn Semantics>| {
        let predicted = judge(oracle, document, semantics)?;
        if real.is(&predicted) || [&predicted.outcome, &real.outcome] == [&Outcome::OutOfFuel; 2] {
            return Some(None);
        }
        let noted =
            || (as_written && is_noted(oracle, document, &predicted, real)).then_some(Difference::Noted);
        beyond(oracle.implementation, &predicted, real).or_else(noted).map(Some)
    };
    let found =
        tries.iter().enumerate().filter_map(|(index, semantics)| Some((index, semantics, rest(semantics)?)));
    let (index, semantics, last) = found.min_by_key(|it| it.2 == Some(Difference::Noted))?;
    let departures =
        if index == 0 { Vec::new() } else { needed(semantics, &|less| rest(less) == Some(last)) };
    let mut causes: Vec<_> = departures.into_iter().map(Difference::named).chain(last).collect();
    causes.extend(causes.is_empty().then_some(Difference::Shipped));
    causes.sort_unstable();
    causes.dedup();
    Some(causes)
}

/// Whether `predicted` has a caveat, up to which the real run printed the same. Only one on the text itself
/// can account for a rejection.
fn is_noted(oracle: &Oracle<'_>, document: &Document, predicted: &Verdict, real: &Observation) -> bool {
    let holds =
        |caveat: &Caveat| real.output.starts_with(predicted.output.get(..caveat.printed).unwrap_or_default());
    predicted.caveats.iter().any(holds)
        && (real.outcome != Outcome::Rejected
            || !document.standing_caveats().is_empty()
            || document.shipped_caveat(&oracle.model).is_some())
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
