//! An implementation paired with the semantics that models it.

use kafka_core::{Diagnostic, Span};
use kafka_driver::{Bench, Document, Outcome, System, Verdict};

use crate::observation::Job;
use crate::typed::Typed;
use crate::{Implementation, Limits, differences, mono, typescript};

/// An implementation, and the semantics that models it.
#[derive(Clone)]
pub struct Oracle<'a> {
    pub(crate) bench: &'a Bench,
    pub(crate) implementation: Implementation,
    pub(crate) model: System,
    /// The one of the paper's that `model` is or departs from. Programs are re-emitted for that.
    pub(crate) paper: System,
    pub(crate) limits: Limits,
    /// The text of a random program, where the model is no translation to KafKa.
    pub(crate) generator: Option<fn(u64) -> String>,
    pub(crate) re_emits: bool,
    /// Whether it takes only the files that run as they are written, or only the others.
    pub(crate) as_written: Option<bool>,
}

impl<'a> Oracle<'a> {
    /// The oracle that runs TypeScript files under node as they are written. `model` interprets them without
    /// checking their types, and `generator` gives the one that a seed stands for.
    pub fn javascript(
        bench: &'a Bench,
        limits: &Limits,
        model: System,
        generator: fn(u64) -> String,
    ) -> Self {
        let (implementation, limits) = (Implementation::JavaScript, limits.clone());
        Self {
            bench,
            implementation,
            paper: model.clone(),
            model,
            limits,
            generator: Some(generator),
            re_emits: false,
            as_written: None,
        }
    }

    /// The oracle that holds the same implementation against the semantics of the language as it ships, if there is one.
    pub fn shipped(&self) -> Option<Self> {
        Some(Self { model: self.bench.find(self.implementation.shipped()?).ok()?, ..self.clone() })
    }

    /// This oracle for the programs that are re-emitted, and the shipped one for those that run as they are written.
    pub fn divided(self) -> Vec<Self> {
        match self.shipped().filter(|_| !self.is_shipped()) {
            Some(shipped) => {
                vec![Self { as_written: Some(false), ..self }, Self { as_written: Some(true), ..shipped }]
            }
            None => vec![self],
        }
    }

    pub(crate) fn is_shipped(&self) -> bool {
        self.model.name() != self.paper.name()
    }

    /// The same oracle, which re-emits even a file in the implementation's own language, if it can.
    #[must_use]
    pub fn re_emitting(self) -> Self {
        Self { re_emits: true, ..self }
    }

    /// Whether the implementation gets the very text of `document`. A Racket file names the one that does.
    pub fn runs_as_written(&self, document: &Document) -> bool {
        let is_own = document.language().is_some_and(|it| it.extension() == self.implementation.extension());
        is_own
            && match self.implementation.racket() {
                _ if self.takes_only_its_own() => true,
                _ if self.re_emits => false,
                Some(mode) => document.source().is_ok_and(|(parsed, _)| {
                    let mut modules = parsed.program.marks.modules.iter();
                    parsed.semantics == Some(self.paper.name())
                        || (self.is_shipped() && modules.any(|module| module.strength == mode.strength()))
                }),
                None => true,
            }
    }

    /// Whether nothing is re-emitted for it.
    pub(crate) fn takes_only_its_own(&self) -> bool {
        matches!(
            self.implementation,
            Implementation::JavaScript | Implementation::Python | Implementation::Mypy
        )
    }

    /// The implementation.
    pub fn implementation(&self) -> Implementation {
        self.implementation
    }

    /// Its name in a table.
    #[doc(hidden)]
    pub fn title(&self) -> String {
        let title = self.implementation.title();
        if self.implementation == Implementation::Mono {
            format!("{title} ({})", self.model.name())
        } else {
            title.to_owned()
        }
    }

    /// The semantics.
    pub fn model(&self) -> &System {
        &self.model
    }

    /// Whether `document` is of the kind that it takes: source text, core text, or only its own language.
    pub fn takes(&self, document: &Document) -> bool {
        if self.takes_only_its_own() {
            return self.runs_as_written(document);
        }
        // A re-emitted program has lost its modules, which a shipped semantics would heed.
        let has_modules = document.source().is_ok_and(|(parsed, _)| !parsed.program.marks.modules.is_empty());
        self.model.semantics().is_some() == document.language().is_some()
            && !(self.is_shipped() && has_modules && !self.runs_as_written(document))
            && self.as_written.is_none_or(|it| it == self.runs_as_written(document))
    }

    /// The program as a self-contained file for the implementation, or the reason why there is none.
    pub fn spell(&self, document: &Document) -> Result<String, Diagnostic> {
        self.clone().re_emitting().file(document)
    }

    /// The file that the implementation runs.
    pub(crate) fn file(&self, document: &Document) -> Result<String, Diagnostic> {
        Ok(self.implementation.file(&self.job(document, "")?))
    }

    /// The document without the library, unless it runs as it is written.
    fn plain(&self, document: &Document) -> Result<Option<Document>, Diagnostic> {
        let is_kept = self.runs_as_written(document) || self.takes_only_its_own();
        (!is_kept).then(|| document.plain("a re-emitted program")).transpose()
    }

    /// Our verdict.
    pub(crate) fn judge(&self, document: &Document) -> Result<Verdict, Diagnostic> {
        let plain = self.plain(document)?;
        let document = plain.as_ref().unwrap_or(document);
        let fitted =
            self.model.semantics().map(|it| System::Translation(differences::fitted(self, document, it)));
        let verdict =
            self.bench.judge(document, fitted.as_ref().unwrap_or(&self.model), &self.limits.model)?;
        match verdict.diagnostics.first() {
            Some(refusal) if verdict.outcome == Outcome::Unsupported => Err(refusal.clone()),
            _ => Ok(verdict),
        }
    }

    /// The program for the implementation, which the model expects to print `output`.
    pub(crate) fn job(&self, document: &Document, output: &str) -> Result<Job, Diagnostic> {
        let plain = self.plain(document)?;
        let document = plain.as_ref().unwrap_or(document);
        let semantics = match (self.implementation, self.paper.semantics()) {
            _ if self.runs_as_written(document) && !document.imports().is_empty() => {
                return Err(about("crosscheck runs only programs of one file"));
            }
            _ if self.runs_as_written(document) => return Ok(self.implementation.bare(document.text())),
            _ if self.takes_only_its_own() => {
                return Err(about("this implementation takes only its own language"));
            }
            (Implementation::Mono, _) | (_, None) => {
                let compiled = self.bench.compile(document, &self.model, &self.limits.model)?;
                return mono::job(compiled.map_err(|mut errors| errors.swap_remove(0))?.program, output);
            }
            (_, Some(semantics)) => semantics,
        };
        let (parsed, checked) = document.source()?;
        if let Some(beyond) = checked.beyond_paper().filter(|_| self.limits.model.pure) {
            return Err(beyond);
        }
        match (self.implementation.racket(), Typed::new(checked, semantics.convertibility())) {
            (Some(mode), typed) => mode.job(typed?),
            (None, Ok(typed)) => typescript::job(typed),
            // A program without types has no spelling of ours, but the front-end can still show it to tsc.
            (None, Err(error)) => {
                let language = self.bench.language("", Some("typescript"))?.ok_or(error)?;
                language.print(&parsed.program).map(|text| self.implementation.bare(&text))
            }
        }
    }
}

/// An error without a place.
pub(crate) fn about(message: &str) -> Diagnostic {
    Diagnostic::new(Span::NONE, message)
}

impl Implementation {
    /// An oracle for each semantics on the bench that models it. Mono has one for each of the paper's four and
    /// one for core text. JavaScript has none there: see [`Oracle::javascript`].
    pub fn oracles<'a>(self, bench: &'a Bench, limits: &Limits) -> Result<Vec<Oracle<'a>>, Diagnostic> {
        let models = match self {
            Self::JavaScript => Vec::new(),
            Self::TypeScript | Self::Optional => vec![bench.find("typescript")?],
            Self::Deep => vec![bench.find("racket")?],
            Self::Shallow | Self::Python | Self::Mypy => vec![bench.find("transient")?],
            Self::Mono => [bench.paper(), &[System::Core]].concat(),
        };
        let oracle = |model: System| Oracle {
            paper: model.clone(),
            as_written: None,
            bench,
            implementation: self,
            model,
            limits: limits.clone(),
            generator: None,
            re_emits: false,
        };
        let oracles = models.into_iter().map(oracle);
        Ok(if self == Self::Mypy {
            oracles.filter_map(|it| it.shipped()).collect()
        } else {
            oracles.collect()
        })
    }
}
