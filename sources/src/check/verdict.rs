//! The static verdict of one semantics on a checked program.

use std::sync::Arc;

use kafka_core::{Diagnostic, Mismatch, Name, Reason, Span, Words, a};
use rustc_hash::FxHashMap;

use crate::differences::{Phase, Point, Sort};
use crate::generated::{CALL, accessed, unnumbered};
use crate::syntax::Ident;
use crate::typed::{Program, Type};
use crate::{Convertibility, Inconvertible, Relations};

/// A verdict lists no more errors than this.
pub(super) const MOST_ERRORS: usize = 20;

/// A program with its types, waiting for a semantics to accept or reject it.
#[derive(Clone, Debug)]
pub struct Checked {
    pub(super) source: Arc<crate::syntax::Program>,
    pub(super) program: Program,
    /// The errors under every semantics.
    pub(super) errors: Vec<Diagnostic>,
    pub(super) points: Vec<(Span, Point)>,
    pub(super) conversions: Vec<Conversion>,
    pub(super) variables: Vec<Ident>,
    pub(super) revealed: Vec<(Span, String)>,
    /// A like type, and the first construct that the paper's language lacks.
    pub(super) like: Option<Span>,
    pub(super) beyond: Option<(Span, &'static str)>,
    /// The field names that have accessors, each with the first use that called for them.
    pub(super) public: FxHashMap<Name, Span>,
}

/// A premise `from ⇒ to`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Conversion {
    pub from: Type,
    pub to: Type,
    pub span: Span,
    pub why: Why,
}

/// The rule that needs a conversion, with the name and the annotation that it concerns.
#[derive(Clone, Copy, Debug)]
pub(super) enum Why {
    Argument(Name, Span),
    Field(Name, Span),
    Variable(Name, Span),
    Result(Name, Span),
    Element,
    /// Some rule in the library's code for this function.
    Library(Name),
    Ascription,
    /// `as`, which may also go the other way.
    Assertion,
    /// The operands of `==`, one of which must convert to the other.
    Comparison,
    Implements,
    /// `extends`, which asks only for [`Convertibility::inherits`].
    Extends,
}

impl Checked {
    /// The typed program, if it is well-typed under `relation`; otherwise its errors in the order of the text.
    pub fn accept(&self, relation: &dyn Convertibility) -> Result<&Program, Vec<Diagnostic>> {
        let mut errors = self.errors.clone();
        if let Some(span) = self.like.filter(|_| !relation.has_like_types()) {
            let error = Diagnostic::new(span, "like types belong to Thorn, and this semantics has none");
            return Err(vec![error.help(format!("write the class itself, or {}", self.program.dialect.any))]);
        }
        errors
            .extend(self.failures(relation).map(|(conversion, failure)| self.explain(conversion, &failure)));
        // An inherited method is checked once for each class that has it.
        errors.sort_by_key(Diagnostic::span);
        errors.dedup_by_key(|error| error.span());
        errors.truncate(MOST_ERRORS);
        if errors.is_empty() { Ok(&self.program) } else { Err(errors.into_iter().map(unnumbered).collect()) }
    }

    /// The typed program whatever its errors. Where there is one, the tree has a stand-in.
    #[doc(hidden)]
    pub fn typed(&self) -> &Program {
        &self.program
    }

    fn failures<'a>(
        &'a self,
        relation: &'a dyn Convertibility,
    ) -> impl Iterator<Item = (&'a Conversion, Inconvertible)> {
        let mut relations = Relations::new(&self.program);
        let failures = self.conversions.iter().filter_map(move |conversion| {
            let &Conversion { from, to, why, .. } = conversion;
            let failure = match why {
                Why::Extends => relation.inherits(&mut relations, from, to),
                Why::Assertion | Why::Comparison => relation.asserts(&mut relations, from, to),
                _ => relation.converts(&mut relations, from, to),
            };
            Some((conversion, failure.err()?))
        });
        failures.take(MOST_ERRORS)
    }

    /// The point of an error at `span`, at which a real language may go on.
    #[doc(hidden)]
    pub fn static_point(&self, span: Span) -> Point {
        self.points.iter().find(|point| point.0 == span).map_or(Point::Conversion, |point| point.1.clone())
    }

    /// The point at which a run is stuck for `reason`.
    #[doc(hidden)]
    pub fn point(&self, reason: &Reason) -> Point {
        let sort = |t: &kafka_core::Type| match *t {
            kafka_core::Type::Class(name) => self.sort(Type::Class(name)),
            kafka_core::Type::Base(base) => self.sort(Type::Base(base)),
            _ => Sort::Any,
        };
        match reason {
            Reason::BadOperand(op, types) => {
                Point::Operands(op.clone(), types.iter().map(sort).collect(), Phase::Run)
            }
            Reason::NoMethod(it) => {
                Point::Member(self.sort(Type::Class(it.class)), it.method, Some(*it), Phase::Run)
            }
            Reason::NotAnObject(t, method) => Point::Member(sort(t), *method, None, Phase::Run),
            _ => Point::Stuck(reason.clone()),
        }
    }

    fn sort(&self, t: Type) -> Sort {
        Sort::of(t, |class| {
            self.program
                .classes
                .get(class)
                .map(|k| (k.elements.is_some(), k.methods.iter().map(|m| m.name).collect()))
        })
    }

    /// The declarations of all variables and parameters, with those that a front-end has added.
    #[doc(hidden)]
    pub fn variables(&self) -> &[Ident] {
        &self.variables
    }

    /// The types that the program has asked for with `reveal_type`, as notes.
    pub fn revealed(&self) -> impl Iterator<Item = Diagnostic> {
        self.revealed.iter().map(|(span, t)| Diagnostic::new(*span, format!("the type here is {t}")))
    }

    /// The first construct that the paper's language lacks, as an error.
    pub fn beyond_paper(&self) -> Option<Diagnostic> {
        self.beyond.map(|(span, what)| kafka_core::beyond_paper(span, what))
    }

    /// `diagnostic`, marking for each accessor among `methods` the use that made its field public.
    pub fn with_public_fields(&self, mut diagnostic: Diagnostic, methods: &[Name]) -> Diagnostic {
        let mut fields: Vec<&str> = methods.iter().filter_map(|&method| accessed(method)).collect();
        fields.sort_unstable();
        fields.dedup();
        for field in fields {
            if let Some(&span) = self.public.get(&field.into()).filter(|&&span| span != diagnostic.span()) {
                let why = format!(
                    "this use makes {field} public, so it counts in the type of every class that has it"
                );
                diagnostic = diagnostic.label(span, why);
            }
        }
        diagnostic
    }

    fn explain(&self, conversion: &Conversion, failure: &Inconvertible) -> Diagnostic {
        let words = self.program.dialect;
        let (from, to) = (a(conversion.from, words), a(conversion.to, words));
        let (message, methods) = match failure {
            Inconvertible::Mismatch(mismatch) => (mismatch.explain(words), mismatch.methods().collect()),
            Inconvertible::Because(reason) => (reason.clone(), Vec::new()),
        };
        let mut error = Diagnostic::new(conversion.span, message);
        if let Inconvertible::Mismatch(Mismatch { path, missing: None, .. }) = failure
            && path.last().is_some_and(|premise| [premise.lower, premise.upper].contains(&Type::Any))
        {
            let any = words.any;
            error = error.help(format!(
                "a missing annotation means {any} too: annotate it, or pass the value through {any}"
            ));
        }
        let error = match conversion.why {
            Why::Argument(callee, declared) => error
                .here(format!("this argument is {from}"))
                .label(declared, format!("{} takes {to}", words.member(callee))),
            Why::Field(name, declared) | Why::Variable(name, declared) => error
                .here(format!("this is {from}"))
                .label(declared, format!("{} holds {to}", name.as_str().trim_start_matches('#'))),
            Why::Result(method, declared) if conversion.from == Type::VOID => {
                let name = if method == CALL { "this function".to_owned() } else { words.member(method) };
                error.message = format!("{name} can end without returning {to}");
                error
                    .here(format!("it ends here, with {from}"))
                    .label(declared, format!("{name} must give {to}"))
            }
            Why::Result(method, declared) => error
                .here(format!("this result is {from}"))
                .label(declared, format!("{} gives {to}", words.member(method))),
            Why::Library(name) => error.here(format!(
                "`{}` needs {to} for {from} here",
                name.as_str().trim_start_matches(['#', '%', '.'])
            )),
            Why::Element => error.here(format!("this element is {from}")),
            Why::Ascription => error.here(format!("this is {from}")),
            Why::Assertion => error
                .here(format!("this is {from}, and nor is {to} {from}"))
                .help(format!("a cast goes up or down; to go sideways, cast to {} first", words.any)),
            Why::Comparison => error.here(format!("{from} and {to} can never be equal")),
            Why::Implements | Why::Extends => error.here(format!("this promises that {from} is {to}")),
        };
        self.with_public_fields(error, &methods)
    }
}
