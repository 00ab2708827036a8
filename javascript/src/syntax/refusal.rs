//! Why a program is not run.

use kafka_core::text::count;
use kafka_core::{Diagnostic, Name, Span};
use kafka_driver::Verdict;
use kafka_sources::syntax::Ident;

use crate::syntax::types::Ty;

#[derive(Clone, PartialEq)]
pub(crate) enum Refusal {
    /// It breaks a rule.
    Rejected(Diagnostic),
    /// It has a construct that the rules do not cover.
    Unsupported(Diagnostic),
}

pub(crate) type Result<T> = std::result::Result<T, Refusal>;

impl From<Diagnostic> for Refusal {
    fn from(error: Diagnostic) -> Self {
        Self::Rejected(error)
    }
}

impl Refusal {
    /// The same, for a returned value that does not fit the type `result`.
    pub fn in_result(self, result: Ty) -> Self {
        match self {
            Self::Rejected(error) if result == Ty::VOID => {
                error.help("return nothing: give an arrow a body in braces").into()
            }
            other => other,
        }
    }
}

/// A static error.
pub(crate) fn reject<T>(span: Span, message: impl Into<String>) -> Result<T> {
    Err(Diagnostic::new(span, message).into())
}

/// The error that `name` is no type, with the nearest of the `known` ones and the built-in ones.
pub(crate) fn no_type<T>(name: Ident, known: impl Iterator<Item = Name>) -> Result<T> {
    let mut known: Vec<&str> =
        known.map(Name::as_str).chain(["any", "number", "string", "boolean", "void"]).collect();
    known.sort_unstable();
    let error = Diagnostic::new(name.span, format!("there is no type called `{}`", name.name));
    Err(kafka_sources::suggesting(error, name.name.as_str(), known.into_iter()).into())
}

/// The premise of `rule` that there are as many arguments as parameters.
pub(crate) fn arity(rule: &str, params: usize, args: usize, span: Span) -> Result<()> {
    if params == args {
        return Ok(());
    }
    reject(span, format!("[{rule}] this call needs {}, and has {args}", count(params, "argument")))
}

/// The error that `claim` states, with the false premises under it as notes and the last as its reason.
pub(crate) fn refuted(span: Span, claim: String, mut derivation: Vec<String>) -> Diagnostic {
    derivation.retain(|premise| !premise.is_empty());
    let message = match derivation.last().and_then(|premise| premise.split_once("] ")) {
        Some((_, reason)) => format!("{claim}: {reason}"),
        None => claim,
    };
    derivation.into_iter().fold(Diagnostic::new(span, message), Diagnostic::note)
}

/// The refusals of one program. Checking goes on after each, at the next statement.
#[derive(Default)]
pub(crate) struct Refusals {
    errors: Vec<Diagnostic>,
    unsupported: Option<Diagnostic>,
}

impl Refusals {
    pub const MOST: usize = 20;

    pub fn is_empty(&self) -> bool {
        self.errors.is_empty() && self.unsupported.is_none()
    }

    /// The value of `result`, whose refusal is recorded.
    pub fn record<T>(&mut self, result: Result<T>) -> Option<T> {
        match result {
            Ok(value) => return Some(value),
            Err(Refusal::Unsupported(refusal)) => drop(self.unsupported.get_or_insert(refusal)),
            Err(Refusal::Rejected(error))
                if self.errors.len() < Self::MOST && !self.errors.contains(&error) =>
            {
                self.errors.push(error);
            }
            Err(Refusal::Rejected(_)) => {}
        }
        None
    }

    /// The verdict, if anything was refused.
    pub fn verdict(mut self) -> Option<Verdict> {
        self.errors.sort_by_key(Diagnostic::span);
        let rejected = (!self.errors.is_empty()).then(|| Verdict::rejected(self.errors));
        self.unsupported.map(Verdict::unsupported).or(rejected)
    }
}

impl From<Refusal> for Verdict {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Rejected(error) => Self::rejected(vec![error]),
            Refusal::Unsupported(refusal) => Self::unsupported(refusal),
        }
    }
}
