//! The units of a program, and the programs that come from leaving some of them untyped.

use std::collections::{BTreeSet, HashSet};
use std::fmt;

use kafka_core::{Span, grow};
use kafka_driver::Document;
use kafka_sources::syntax::{Part, PartMut, Program, TypeKind};

/// What is typed or untyped as a whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Grain {
    /// Each class and interface, and the top level.
    Class,
    /// Each annotation.
    Annotation,
}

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
    /// Each unit's name, and its annotations.
    units: Vec<(String, Vec<Span>)>,
    pub(crate) limit: Option<f64>,
}

impl<'a> Lattice<'a> {
    /// The lattice of the program in `document`. A unit without an annotation to lose is left out.
    pub fn new(document: &'a Document, grain: Grain) -> Result<Self, kafka_core::Diagnostic> {
        let program = &document.source()?.0.program;
        let (mut units, mut top) = (Vec::new(), BTreeSet::new());
        for class in &program.classes {
            let mut own = BTreeSet::new();
            class.parts(&mut |part| annotations(part, &mut own));
            units.push((class.name.name.to_string(), own));
        }
        program.functions.iter().for_each(|function| function.parts(&mut |part| annotations(part, &mut top)));
        annotations(Part::Expr(&program.main), &mut top);
        units.push(("top level".to_owned(), top));
        // A front-end may use one annotation in several places, and it still belongs to one unit.
        let mut seen = HashSet::new();
        units.iter_mut().for_each(|(_, spans)| spans.retain(|&span| seen.insert(span)));
        let units = match grain {
            Grain::Class => units
                .into_iter()
                .filter(|(_, spans)| !spans.is_empty())
                .map(|(name, spans)| (name, Vec::from_iter(spans)))
                .collect(),
            Grain::Annotation => {
                let spans: BTreeSet<Span> = units.into_iter().flat_map(|(_, spans)| spans).collect();
                let name = |span| Some(format!("{} at {}", document.excerpt(span)?, document.place(span)?));
                spans.into_iter().map(|span| (name(span).unwrap_or_default(), vec![span])).collect()
            }
        };
        Ok(Self { document, program, units, limit: None })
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
        let untyped = self.units.iter().zip(&configuration.0).filter(|(_, typed)| !**typed);
        let erased: HashSet<Span> = untyped.flat_map(|((_, spans), _)| spans).copied().collect();
        let mut program = self.program.clone();
        // A unit is no module, so the boundaries are wherever types meet, as in the other languages.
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
}

/// Adds the places of the whole annotations in `part` that the user wrote and that are not ★ already.
fn annotations(part: Part<'_>, found: &mut BTreeSet<Span>) {
    match part {
        Part::Type(t) => found.extend((t.span != Span::NONE && *t.kind != TypeKind::Any).then_some(t.span)),
        Part::Expr(e) => grow(|| e.parts(&mut |inner| annotations(inner, found))),
    }
}
