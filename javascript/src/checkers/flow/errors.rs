//! Consistency. An error is at the use, and its notes follow the literal from where it was made.

use kafka_core::text::{list, quote};
use kafka_core::{Diagnostic, Span};
use kafka_driver::Verdict;

use super::constraints::{A, Cause, Lit, Only, Use};
use super::propagation::Flaw;
use super::{FRAGMENT, Solver};
use crate::checkers::inference::{Move, too_many, with_path};
use crate::syntax::library::{self, Builtin};
use crate::syntax::refusal::{Refusal, Refusals};

impl Solver<'_, '_> {
    pub(crate) fn is_consistent(&self) -> bool {
        self.flaws.is_empty() && !self.is_full()
    }

    /// The verdict, unless the constraints are consistent.
    pub(crate) fn verdict(&self) -> Option<Verdict> {
        let mut refusals = Refusals::default();
        refusals.record(if self.is_full() { Err(too_many()) } else { Ok(()) });
        self.flaws
            .iter()
            .take(4 * Refusals::MOST)
            .for_each(|flaw| _ = refusals.record::<()>(Err(self.explain(flaw))));
        refusals.verdict()
    }

    /// How `literal` first came to `ty`: where it was made, and its moves since.
    pub(super) fn history(&self, literal: Lit, mut ty: A) -> ((Cause, Span), Vec<(Move, Span)>) {
        let mut path = Vec::new();
        loop {
            match self.variables[ty.0].literals[&literal] {
                (Cause::From(earlier, how), span) => {
                    path.push((how, span));
                    ty = earlier;
                }
                origin => return (origin, path.into_iter().rev().collect()),
            }
        }
    }

    fn words(&self, literal: Lit) -> String {
        match literal {
            Lit::Number => "a number".into(),
            Lit::String => "a string".into(),
            Lit::Text(text) if text.as_str().len() > 32 => "a string".into(),
            Lit::Text(text) => format!("the string {}", quote(text.as_str(), '"')),
            Lit::Boolean => "a boolean".into(),
            Lit::Bool(b) => format!("`{b}`"),
            Lit::Null => "`null`".into(),
            Lit::Void => "`undefined`".into(),
            Lit::Arrow(_) => "a function".into(),
            Lit::Record(_) => "a record".into(),
        }
    }

    fn explain(&self, &Flaw(literal, ty, ref by, span): &Flaw) -> Refusal {
        let (it, code) = (self.words(literal), self.program.excerpt(span));
        let owner = match literal.widened() {
            Lit::Number => "Number",
            Lit::String => "String",
            _ => "",
        };
        let ((cause, origin), path) = self.history(literal, ty);
        let message = match *by {
            Use::Get(name, _)
                if !owner.is_empty()
                    && (Builtin::method(owner, name.as_str()).is_some()
                        || library::is_unmodelled(owner, name.as_str())) =>
            {
                return Refusal::Unsupported(
                    FRAGMENT.refusal(&format!("library methods, such as `{name}`,"), span),
                );
            }
            Use::Get(..) | Use::Set(..) | Use::Probe => {
                let (rule, verb) =
                    if let Use::Set(..) = by { ("CP-Set", "writes") } else { ("CP-Get", "reads") };
                let whose = if let Lit::Record(_) = literal {
                    "that a record lacks".into()
                } else {
                    format!("of {it}")
                };
                format!("[{rule}] `{code}` {verb} a field {whose}")
            }
            Use::Only(Only::Numbers) => format!("[CP-Op] `{code}` must be a number, and may be {it}"),
            Use::Only(Only::NumbersOrStrings) => {
                format!("[CP-Op] `{code}` must be a number or a string, and may be {it}")
            }
            Use::Only(Only::Primitives) => {
                format!("[CP-Op] `{code}` may be {it}, which `==` could convert by calling its methods")
            }
            Use::Right(_, left, _) => format!("[CP-Op] `{code}` compares {} with {it}", self.words(left)),
            Use::Is(_) => format!("[Is] {it} does not have the type `{code}`"),
            _ => format!("[CP-Call] `{code}` calls {it}"),
        };
        let line = self.program.line(origin);
        let first = path.iter().find(|it| it.0 != Move::Silent).map_or(span, |it| it.1);
        let note = match (cause, literal) {
            (Cause::Hoisted(x), _) => Some(format!(
                "the declaration of `{}` at line {line} may not have run yet",
                self.program.name(x)
            )),
            (Cause::Omitted, _) => Some(format!("the call at line {line} leaves out an argument")),
            (Cause::Unreturned, _) => Some(format!("the function at line {line} may end without a result")),
            (Cause::Annotated, _) => Some(format!("the annotation at line {line} allows {it}")),
            (_, Lit::Record(record)) => {
                let names: Vec<String> =
                    self.records[record].fields.keys().take(12).map(|name| format!("`{name}`")).collect();
                let fields = if names.is_empty() { "no fields".into() } else { list(&names, "and") };
                Some(format!("the record is made at line {line}, with {fields}"))
            }
            _ => (line != self.program.line(first))
                .then(|| format!("{it} comes from `{}` at line {line}", self.program.excerpt(origin))),
        };
        let subject = if note.is_some() { "it" } else { &it };
        let error = with_path(
            note.iter().fold(Diagnostic::new(span, message), Diagnostic::note),
            self.program,
            subject,
            &path,
        );
        match cause {
            Cause::Hoisted(_) => {
                error.help("declare it with `let` or `const`, which cannot be read before that").into()
            }
            _ => error.into(),
        }
    }
}
