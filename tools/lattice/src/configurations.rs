//! The programs that come from leaving some units untyped.

use std::collections::BTreeSet;
use std::fmt;

use kafka_core::{Diagnostic, Span};
use kafka_driver::{Benchmark, Compiled, Document};
use kafka_sources::Checked;
use kafka_sources::syntax::{PartMut, Program, TypeKind};
use kafka_translations::Semantics;

use crate::Grain;
use crate::units::{Unit, units};

/// Which units are typed.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Configuration(Vec<bool>);

impl Configuration {
    /// The number of typed units.
    pub fn typed(&self) -> usize {
        self.0.iter().filter(|&&typed| typed).count()
    }
}

impl fmt::Display for Configuration {
    /// A 1 for each typed unit and a 0 for each untyped one, in the order of the units.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|&typed| write!(f, "{}", u8::from(typed)))
    }
}

/// A program and its units.
pub struct Lattice<'a> {
    pub(crate) document: &'a Document,
    program: &'a Program,
    units: Vec<Unit>,
    /// Where the untyped modules come from, unless they are the typed ones without their annotations.
    pub(crate) benchmark: Option<&'a Benchmark>,
    pub(crate) limit: Option<f64>,
    /// An index from 0, and the number of shards.
    pub(crate) shard: (usize, usize),
}

/// The program of one configuration.
pub(crate) enum Version<'a> {
    Erased(&'a Document, Box<Checked>),
    Assembled(Box<Document>, &'a Configuration),
}

impl Version<'_> {
    /// The files that its spans point into.
    pub fn document(&self) -> &Document {
        match self {
            Self::Erased(document, _) => document,
            Self::Assembled(document, _) => document,
        }
    }

    /// Its core program, unless the semantics rejects it.
    pub fn compile(&self, semantics: &dyn Semantics) -> Result<Option<Compiled>, Diagnostic> {
        let checked = match self {
            Self::Erased(_, checked) => checked,
            Self::Assembled(document, _) => document.source().map_err(|error| self.placed(error))?.1,
        };
        let program = kafka_translations::compile(semantics, checked).ok();
        Ok(program.map(|program| Compiled::new(program, semantics.rules())))
    }

    /// An `error` in its files, as one that can be shown with the lattice's own.
    pub fn placed(&self, mut error: Diagnostic) -> Diagnostic {
        if let Self::Assembled(document, configuration) = self {
            let at = document.file_of(error.span()).zip(document.place(error.span()));
            let at = at.map(|(file, place)| format!(", at {}:{place}", file.name())).unwrap_or_default();
            error.message = format!("in configuration {configuration}{at}: {}", error.message);
            error.labels.iter_mut().for_each(|label| label.span = Span::NONE);
        }
        error
    }
}

impl<'a> Lattice<'a> {
    /// The lattice of the program in `document`. A unit without an annotation to lose is left out.
    pub fn new(document: &'a Document, grain: Grain) -> Result<Self, Diagnostic> {
        let program = &document.source()?.0.program;
        Ok(Self {
            document,
            program,
            units: units(document, program, grain),
            benchmark: None,
            limit: None,
            shard: (0, 1),
        })
    }

    /// The lattice of the modules of a `benchmark`, whose typed version is `document`. If it has untyped versions of them,
    /// a configuration runs those.
    pub fn of_benchmark(benchmark: &'a Benchmark, document: &'a Document) -> Result<Self, Diagnostic> {
        let mut lattice = Self::new(document, Grain::Module)?;
        if benchmark.has_untyped()? {
            let spans = |name: &String| {
                lattice.units.iter().filter(|it| it.0.starts_with(name)).flat_map(|it| it.1.clone()).collect()
            };
            lattice.units = benchmark.modules().iter().map(|name| (name.clone(), spans(name))).collect();
            lattice.benchmark = Some(benchmark);
        }
        Ok(lattice)
    }

    /// The same lattice, of whose configurations only the one at this `index` from 0 among each `count` is measured.
    #[must_use]
    pub fn shard(self, index: usize, count: usize) -> Self {
        Self { shard: (index, count.max(1)), ..self }
    }

    /// The same lattice, in which a run is stopped at this `multiple` of the untyped run's steps.
    #[must_use]
    pub fn within(self, multiple: f64) -> Self {
        Self { limit: Some(multiple), ..self }
    }

    /// The names of the units.
    pub fn units(&self) -> impl ExactSizeIterator<Item = &str> {
        self.units.iter().map(|(name, _)| name.as_str())
    }

    /// Every configuration if there are at most `most`; otherwise that many, drawn from `seed`. The first is the
    /// untyped one and the last the typed one.
    pub fn configurations(&self, most: usize, seed: u64) -> Vec<Configuration> {
        let n = self.units.len();
        let mut chosen = BTreeSet::from([false, true].map(|typed| Configuration(vec![typed; n])));
        match self.size().filter(|&size| size <= most) {
            Some(size) => chosen.extend(
                (0..size).map(|bits| Configuration((0..n).map(|unit| bits >> unit & 1 == 1).collect())),
            ),
            None => {
                let mut random = fastrand::Rng::with_seed(seed);
                while chosen.len() < most {
                    chosen.insert(Configuration((0..n).map(|_| random.bool()).collect()));
                }
            }
        }
        chosen.into_iter().collect()
    }

    /// The number of configurations, if a machine word can hold it.
    pub fn size(&self) -> Option<usize> {
        1usize.checked_shl(u32::try_from(self.units.len()).ok()?)
    }

    /// The program with ★ for every annotation of the untyped units.
    pub fn program(&self, configuration: &Configuration) -> Program {
        let erased = self.erased(configuration);
        let mut program = self.program.clone();
        // An erased unit imports nothing under a contract, so the boundaries are wherever types meet, as in the other languages.
        program.marks.modules.clear();
        program.walk_mut(&mut |part| {
            if let PartMut::Type(t) = part
                && erased.contains(&t.span)
            {
                *t.kind = TypeKind::Any;
            }
        });
        program
    }

    /// The places of the annotations of the untyped units.
    fn erased(&self, configuration: &Configuration) -> BTreeSet<Span> {
        let untyped = self.units.iter().zip(&configuration.0).filter(|(_, typed)| !**typed);
        untyped.flat_map(|((_, spans), _)| spans).copied().collect()
    }

    /// The main file with the language's word for ★ in those places.
    pub(crate) fn rewritten(&self, configuration: &Configuration) -> Result<Document, Diagnostic> {
        let (document, mut text, mut done) = (self.document, String::new(), 0);
        let own = self.erased(configuration).into_iter().filter(|&span| document.other_file(span).is_none());
        for range in own.filter_map(Span::range) {
            if let Some(before) = document.text().get(done..range.start) {
                text.extend([before, document.words().any()]);
                done = range.end;
            }
        }
        document.with_text(&(text + &document.text()[done..]))
    }

    pub(crate) fn version<'c>(&'c self, configuration: &'c Configuration) -> Result<Version<'c>, Diagnostic> {
        Ok(match self.benchmark {
            Some(it) => {
                Version::Assembled(Box::new(it.document(|unit| configuration.0[unit])?), configuration)
            }
            None => {
                Version::Erased(self.document, Box::new(kafka_sources::check(&self.program(configuration))?))
            }
        })
    }
}
