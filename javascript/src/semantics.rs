//! The checkers and the interpreter as semantics on the bench.

use kafka_core::{Diagnostic, Name, Span};
use kafka_driver::{Document, Event, Observer, Options, Runnable, Standalone, Verdict};
use kafka_typescript::read;

use crate::checkers::fts::{self, Rules};
use crate::checkers::inference::{Signatures, Tracer};
use crate::checkers::refined::{self, Dialect, monitor::Safety};
use crate::checkers::safe::{self, FAILED_CALL, FAILED_CHECK, FAILED_READ, FAILED_WRITE, Rt, Subtyping};
use crate::checkers::standard::{Ending, hold};
use crate::checkers::{flow, sjs};
use crate::machine::{self, Audience, EXCEPTION, RANGE_ERROR, REFERENCE_ERROR, TYPE_ERROR};
use crate::syntax::fragment::{Construct, Fragment};
use crate::syntax::print;
use crate::syntax::refusal::Refusal;
use crate::syntax::respell;
use crate::syntax::tree::Program;
use crate::{language, proved};

/// A checker in front of the interpreter.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Semantics {
    SafeFts,
    ProdFts,
    SafeTs,
    Sjs,
    Flow,
    /// With the command of its solver, unless that is the embedded one.
    Refined(Dialect, Option<Name>),
    /// No checker at all.
    Erasure,
}

impl Semantics {
    fn fragment(self) -> Fragment {
        match self {
            Self::SafeFts => fts::fragment("safe-fts"),
            Self::ProdFts => fts::fragment("prod-fts"),
            Self::SafeTs => safe::FRAGMENT,
            Self::Sjs => sjs::FRAGMENT,
            Self::Flow => flow::FRAGMENT,
            Self::Refined(dialect, _) => dialect.fragment(),
            Self::Erasure => {
                use Construct::*;
                Fragment::typescript(language::NAME)
                    .with(&[Classes, Instanceof, Prototypes, ForIn, Exceptions])
            }
        }
    }

    /// The tree of `text`, or else the verdict on it. The outer error is a syntax error.
    pub fn read(self, text: &str) -> Result<Result<Program, Box<Verdict>>, Diagnostic> {
        self.read_in(self.fragment(), text)
    }

    fn read_in(self, fragment: Fragment, text: &str) -> Result<Result<Program, Box<Verdict>>, Diagnostic> {
        let read = if fragment.has(Construct::Refinements) { read::generic_file } else { read::file };
        let refusal = match read(text).map(|file| respell::program(text, &file, fragment)) {
            Ok(Ok(program)) => return Ok(Ok(program)),
            // JavaScript itself allows some of what every checker rejects, such as a name that is declared twice.
            Ok(Err(Refusal::Rejected(error))) if self == Self::Erasure => Refusal::Unsupported(error),
            Ok(Err(refusal)) => refusal,
            Err(error) => {
                let Some(refused) = &error.refusal else { return Err(error) };
                let mut refusal = fragment.refusal(&refused.construct, error.span());
                refusal.help = (!refused.needs_kafka).then(|| refused.advice.to_string());
                Refusal::Unsupported(refusal)
            }
        };
        Ok(Err(Box::new(refusal.into())))
    }

    /// As [`Self::read`], for a file of any language.
    fn open(self, document: &Document) -> Result<Result<Program, Box<Verdict>>, Diagnostic> {
        match document.language().map(|language| language.name()) {
            Some("typescript") => self.read(document.text()),
            Some(language::NAME) => {
                self.read_in(self.fragment().without(Construct::Annotations), document.text())
            }
            _ => {
                let refusal =
                    self.fragment().refusal("languages other than TypeScript and JavaScript", Span::NONE);
                Ok(Err(Box::new(Verdict::unsupported(
                    refusal.help("give it a .ts or a .js file, or say which with --lang"),
                ))))
            }
        }
    }

    fn accept(self, mut program: Program, tracer: Tracer<'_>) -> Result<Accepted, Box<Verdict>> {
        let (mut remarks, mut types) = (Vec::new(), Vec::new());
        match self {
            Self::SafeFts => remarks = fts::check(&program, Rules::SAFE)?.holes,
            Self::ProdFts => remarks = fts::check(&program, Rules::PRODUCTION)?.holes,
            Self::SafeTs => {
                _ = safe::check(&program, Subtyping::new(program.types.clone()))?.apply(&mut program)
            }
            Self::Sjs => types = sjs::check(&program, sjs::UNFILTERED, tracer)?.signatures(),
            Self::Flow => {
                let solver = flow::infer(&program, flow::Rules::OURS, tracer)?;
                types = solver
                    .verdict()
                    .map_or_else(|| Ok(solver.signatures()), |verdict| Err(Box::new(verdict)))?;
            }
            Self::Refined(..) | Self::Erasure => {}
        }
        Ok(Accepted { program, remarks, types, tagged: self == Self::SafeTs })
    }

    fn build(
        self,
        document: &Document,
        tracer: Tracer<'_>,
    ) -> Result<Result<Box<dyn Runnable>, Verdict>, Diagnostic> {
        let opened = self.open(document)?;
        if let Self::Refined(dialect, solver) = self {
            return opened
                .map_or_else(|verdict| Ok(Err(*verdict)), |program| proved::prove(program, dialect, solver));
        }
        Ok(match opened.and_then(|program| self.accept(program, tracer)) {
            Ok(accepted) => Ok(Box::new(accepted)),
            Err(verdict) => Err(*verdict),
        })
    }

    /// How a run of `program` ends by this checker's standard, if it has one.
    fn hold(self, program: &Program, options: &Options) -> Option<Ending> {
        match self {
            Self::Sjs => Some(hold(program, options, &mut sjs::Layouts::new(program, true))),
            Self::Flow => Some(hold(program, options, &mut flow::Kinds::new(program))),
            Self::Refined(dialect, _) => {
                let checked = refined::elaborate(program, dialect, refined::Rules::OURS).ok()?;
                Some(hold(program, options, &mut Safety::new(&checked.elaboration)))
            }
            _ => None,
        }
    }
}

impl Standalone for Semantics {
    fn name(&self) -> &'static str {
        self.fragment().name
    }

    fn title(&self) -> &'static str {
        match self {
            Self::SafeFts => "safeFTS",
            Self::ProdFts => "prodFTS",
            Self::SafeTs => "SafeTS",
            Self::Sjs => "SJS",
            Self::Flow => "FlowCore",
            Self::Refined(Dialect::TwoPhase, _) => "Two-phase",
            Self::Refined(Dialect::Rsc, _) => "RSC",
            Self::Erasure => "JavaScript",
        }
    }

    fn stuck_kinds(&self) -> &'static [&'static str] {
        const KINDS: &[&str] = &[
            TYPE_ERROR,
            REFERENCE_ERROR,
            RANGE_ERROR,
            EXCEPTION,
            FAILED_CHECK,
            FAILED_READ,
            FAILED_WRITE,
            FAILED_CALL,
        ];
        match self {
            Self::SafeTs => KINDS,
            Self::Refined(..) => &[TYPE_ERROR, REFERENCE_ERROR, RANGE_ERROR, proved::THROWN],
            _ => &KINDS[..4],
        }
    }

    fn compile(&self, document: &Document) -> Result<Result<Box<dyn Runnable>, Verdict>, Diagnostic> {
        self.build(document, Tracer::default())
    }

    fn language(&self) -> Option<&'static str> {
        matches!(self, Self::Sjs | Self::Flow | Self::Erasure).then_some(language::NAME)
    }

    fn unchecked(&self) -> Option<&'static str> {
        Some(language::NAME)
    }

    fn solve(
        &self,
        document: &Document,
        trace: Observer<'_, Event>,
    ) -> Option<Result<Result<Box<dyn Runnable>, Verdict>, Diagnostic>> {
        matches!(self, Self::Sjs | Self::Flow).then(|| self.build(document, Tracer::new(trace)))
    }

    fn conditions(&self, document: &Document) -> Option<Result<Result<String, Verdict>, Diagnostic>> {
        let &Self::Refined(dialect, solver) = self else { return None };
        let script = |program| proved::conditions(&program, dialect, solver);
        Some(self.open(document).and_then(|opened| opened.map_or_else(|verdict| Ok(Err(*verdict)), script)))
    }

    fn witness(&self, document: &Document, options: &Options) -> Option<Diagnostic> {
        let (program, title) = (self.open(document).ok()?.ok()?, self.title());
        let (span, finding) = match self.hold(&program, options)? {
            Ending::Wrong(error) => {
                (error.span(), format!("goes wrong by {title}'s standard: {}", error.message))
            }
            Ending::Excused if matches!(self, Self::Refined(..)) => return None,
            Ending::Excused => (
                Span::NONE,
                format!("meets a `null` or something unfinished, about which {title} promises nothing"),
            ),
            Ending::Blameless(Some(verdict)) if verdict.outcome.is_value() => (
                Span::NONE,
                format!(
                    "does nothing that {title} forbids, so the fault is in another run or the rules are too cautious"
                ),
            ),
            Ending::Blameless(_) => return None,
        };
        Some(Diagnostic::new(span, format!("unchecked, this run {finding}")))
    }
}

struct Accepted {
    program: Program,
    remarks: Vec<Diagnostic>,
    types: Signatures,
    tagged: bool,
}

impl Runnable for Accepted {
    fn remarks(&self) -> Vec<Diagnostic> {
        self.remarks.clone()
    }

    fn types(&self) -> Signatures {
        self.types.clone()
    }

    fn text(&self) -> String {
        print::program(&self.program)
    }

    fn run(
        &self,
        options: &Options,
        print: Observer<'_, str>,
        trace: Option<Observer<'_, Event>>,
    ) -> Result<Verdict, Diagnostic> {
        let rt = self.tagged.then(|| Rt::new(Subtyping::new(self.program.types.clone()), trace.is_some()));
        let (trace, hook) = (trace.map(|trace| trace as Observer<'_, Event>), rt.as_ref().map(|rt| rt as _));
        machine::run(&self.program, options, Audience { print, trace, monitor: None, hook })
    }
}
