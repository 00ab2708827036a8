//! The checkers and the interpreter as semantics on the bench.

use kafka_core::{Diagnostic, Span};
use kafka_driver::{Document, Event, Observer, Options, Runnable, Standalone, Verdict};

use crate::checkers::fts::{self, Rules};
use crate::checkers::safe::{self, FAILED_CALL, FAILED_CHECK, FAILED_READ, FAILED_WRITE, Rt, Subtyping};
use crate::machine::{self, Audience, RANGE_ERROR, REFERENCE_ERROR, TYPE_ERROR};
use crate::syntax::print;
use crate::syntax::respell::{self, Fragment};
use crate::syntax::tree::Program;

/// A checker in front of the interpreter.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Semantics {
    SafeFts,
    ProdFts,
    SafeTs,
    /// No checker at all.
    Erasure,
}

impl Semantics {
    fn fragment(self) -> Fragment {
        match self {
            Self::SafeFts => fts::fragment("safe-fts"),
            Self::ProdFts => fts::fragment("prod-fts"),
            Self::SafeTs => safe::FRAGMENT,
            Self::Erasure => Fragment { name: "javascript", classes: true, types: false, qualifiers: false },
        }
    }

    /// The tree of `text`, or else the verdict on it. The outer error is a syntax error.
    pub fn read(self, text: &str) -> Result<Result<Program, Box<Verdict>>, Diagnostic> {
        let error = match kafka_typescript::read::file(text) {
            Ok(file) => {
                return Ok(respell::program(&file.statements, file.is_module, self.fragment())
                    .map_err(|refusal| Box::new(refusal.into())));
            }
            Err(error) => error,
        };
        let Some(refused) = &error.refusal else { return Err(error) };
        let mut refusal = self.fragment().refusal(&refused.construct, error.span());
        refusal.help = (!refused.needs_kafka).then(|| refused.advice.to_string());
        Ok(Err(Box::new(Verdict::unsupported(refusal))))
    }

    fn accept(self, mut program: Program) -> Result<Accepted, Box<Verdict>> {
        let remarks = match self {
            Self::SafeFts => fts::check(&program, Rules::SAFE)?.holes,
            Self::ProdFts => fts::check(&program, Rules::PRODUCTION)?.holes,
            Self::SafeTs => {
                safe::check(&program, Subtyping::new(program.types.clone()))?.apply(&mut program);
                Vec::new()
            }
            Self::Erasure => Vec::new(),
        };
        Ok(Accepted { program, remarks, tagged: self == Self::SafeTs })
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
            Self::Erasure => "JavaScript",
        }
    }

    fn stuck_kinds(&self) -> &'static [&'static str] {
        const KINDS: &[&str] =
            &[TYPE_ERROR, REFERENCE_ERROR, RANGE_ERROR, FAILED_CHECK, FAILED_READ, FAILED_WRITE, FAILED_CALL];
        if *self == Self::SafeTs { KINDS } else { &KINDS[..3] }
    }

    fn compile(&self, document: &Document) -> Result<Result<Box<dyn Runnable>, Verdict>, Diagnostic> {
        if document.language().is_none_or(|language| language.name() != "typescript") {
            let refusal = self.fragment().refusal("languages other than TypeScript", Span::NONE);
            return Ok(Err(Verdict::unsupported(
                refusal.help("give it a .ts file, or say --lang typescript"),
            )));
        }
        Ok(match self.read(document.text())?.and_then(|program| self.accept(program)) {
            Ok(accepted) => Ok(Box::new(accepted)),
            Err(verdict) => Err(*verdict),
        })
    }
}

struct Accepted {
    program: Program,
    remarks: Vec<Diagnostic>,
    tagged: bool,
}

impl Runnable for Accepted {
    fn remarks(&self) -> Vec<Diagnostic> {
        self.remarks.clone()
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
