//! The typing derivation and the translation of a main expression or of a method, as trees of rules.
//!
//! `source` reads the first off the checker's tree, with `conversion` for each `s ⇒ t`, and `core` does so for core text.
//! `translation` watches a semantics at work. However much a tree leaves out, it has each premise that is false.

mod conversion;
mod core;
mod source;
mod spell;
mod translation;

use std::fmt;

use kafka_core::text::list;
use kafka_core::{Class, ClassTable, Diagnostic, Method, Name, Span, Ty};
use kafka_driver::{Bench, Document, Options, System};
use kafka_sources::generated::TOP;
use serde::{Serialize, Serializer};

use super::code::{Extent, Source};

/// No tree is deeper than this.
const DEEPEST: usize = 40;
/// Beside the main expression, so many of the methods that have errors are derived.
const MOST_FAULTY: usize = 3;

/// The derivations for one program under one semantics.
#[derive(Serialize)]
pub struct Proofs {
    /// The title of the semantics.
    pub title: &'static str,
    /// The trees.
    pub sections: Vec<Section>,
    /// The errors for which the program is rejected.
    #[serde(skip)]
    pub errors: Vec<Diagnostic>,
    /// Whether it has none.
    pub accepted: bool,
    /// The names of the methods that can be derived.
    pub methods: Vec<String>,
}

/// A tree about the main expression, a method or the declarations.
#[derive(Serialize)]
pub struct Section {
    /// "Typing of C.m".
    pub heading: String,
    /// What Γ has at the root of a typing derivation.
    pub context: Option<String>,
    /// The tree.
    pub proof: Proof,
    /// For a translation, the whole core text.
    pub core: Option<String>,
}

/// A judgment, with the rule and the premises that it follows from.
#[derive(Serialize)]
pub struct Proof {
    /// The judgment.
    pub claim: Claim,
    /// The rule. A side condition has none.
    pub rule: Option<String>,
    /// Whether it holds.
    pub status: Status,
    /// Why its rule needs it, or why it has no premises here.
    pub remark: Option<String>,
    /// The source that it is about.
    #[serde(skip)]
    pub span: Span,
    source: Option<Extent>,
    /// The premises.
    pub premises: Vec<Proof>,
}

/// A judgment, in parts that a typesetter can tell apart.
pub enum Claim {
    /// `⊢ e : t`. An expression that has no type has no t.
    Has(String, Option<String>),
    /// `⟦e⟧ = e′`, or `⟦e⟧t = e′` where a t is wanted.
    Becomes(String, Option<String>, String),
    /// Any other in the notation of the calculus.
    Formula(String),
    /// One in words.
    Words(String),
}

/// Whether a judgment holds.
#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    /// It does.
    Holds,
    /// One of its premises does not.
    Fails,
    /// It is a false premise that has no false premise of its own.
    Culprit,
}

impl fmt::Display for Claim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Has(e, t) => write!(f, "⊢ {e} : {}", t.as_deref().unwrap_or("?")),
            Self::Becomes(e, t, core) => write!(f, "⟦{e}⟧{} = {core}", t.as_deref().unwrap_or_default()),
            Self::Formula(text) | Self::Words(text) => f.write_str(text),
        }
    }
}

impl Serialize for Claim {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl Proof {
    /// `claim` by `rule`, if `premises` hold.
    fn by(rule: impl ToString, claim: Claim, premises: Vec<Self>) -> Self {
        let status = if premises.iter().all(Self::holds) { Status::Holds } else { Status::Fails };
        Self { rule: Some(rule.to_string()), status, premises, ..Self::given(claim) }
    }

    fn given(claim: Claim) -> Self {
        let (rule, remark, source) = Default::default();
        Self { claim, rule, status: Status::Holds, remark, span: Span::NONE, source, premises: Vec::new() }
    }

    fn culprit(claim: Claim) -> Self {
        Self { status: Status::Culprit, ..Self::given(claim) }
    }

    fn of_error(error: &Diagnostic) -> Self {
        Self::culprit(Claim::Words(super::clip(&error.message, 400))).at(error.span())
    }

    fn at(self, span: Span) -> Self {
        Self { span, ..self }
    }

    fn remarking(self, remark: impl Into<String>) -> Self {
        Self { remark: Some(remark.into()), ..self }
    }

    fn holds(&self) -> bool {
        self.status == Status::Holds
    }

    /// Leaves out premises that hold, the deepest first, until about `most` judgments are left.
    fn prune(&mut self, most: usize, source: &Source<'_>) {
        let (mut level, mut room) = (vec![self], most);
        while !level.is_empty() {
            let mut next = Vec::new();
            for proof in level {
                proof.source = source.extent(proof.span);
                let (all, mut seen) = (proof.premises.len(), 0);
                proof.premises.retain(|premise| {
                    seen += 1;
                    seen <= room || !premise.holds()
                });
                room = room.saturating_sub(all);
                match all - proof.premises.len() {
                    0 => {}
                    more if more == all => proof.remark = Some("not shown".to_owned()),
                    more => proof.premises.push(Self::given(Claim::Words(format!("{more} more, not shown")))),
                }
                next.extend(&mut proof.premises);
            }
            level = next;
        }
    }
}

impl Proofs {
    /// The derivations for the `method` of this name, as `C.m` or `m`. Without a name, those for the main expression and
    /// for the first methods that have errors. Each tree has about `most` judgments at most.
    pub fn new(
        bench: &Bench,
        document: &Document,
        system: &System,
        method: Option<&str>,
        options: &Options,
        most: usize,
    ) -> Result<Self, Diagnostic> {
        Self::of(bench, &Source::new(document), system, method, options, most)
    }

    pub(crate) fn of(
        bench: &Bench,
        source: &Source<'_>,
        system: &System,
        method: Option<&str>,
        options: &Options,
        most: usize,
    ) -> Result<Self, Diagnostic> {
        let document = source.document;
        if let System::Standalone(_) = system {
            let message =
                format!("{} has a checker of its own, whose derivations are not shown", system.name());
            return Err(Diagnostic::new(Span::NONE, message).help("choose a translation to KafKa with -s"));
        }
        let compiled = bench.compile(document, system, options)?;
        let errors = compiled.as_ref().err().cloned().unwrap_or_default();
        let (mut sections, methods) = match system.semantics().filter(|_| document.language().is_some()) {
            Some(semantics) => source::sections(document, &**semantics, method, &errors)?,
            None => core::sections(document, method, &errors)?,
        };
        sections.iter_mut().for_each(|section| section.proof.prune(most, source));
        Ok(Self { title: system.title(), sections, accepted: errors.is_empty(), errors, methods })
    }
}

/// A method with its class, or else the main expression.
type Body<'a, T, E> = Option<(&'a Class<T, E>, &'a Method<T, E>)>;

fn bodies<T: Ty, E>(k: &ClassTable<T, E>) -> impl Iterator<Item = (&Class<T, E>, &Method<T, E>)> {
    k.iter().flat_map(|class| class.methods.iter().chain(&class.private).map(move |m| (&**class, m)))
}

/// `C.m`, or `f` for a top-level function.
fn full_name(class: Name, method: Name) -> String {
    if class == TOP { method.to_string() } else { format!("{class}.{method}") }
}

fn title<T, E>(body: Body<'_, T, E>) -> String {
    body.map_or("the main expression".to_owned(), |(class, m)| full_name(class.name, m.name))
}

/// The methods that `name` stands for: several only if they are overloads. `known` are those that the user wrote.
fn named<'a, T: Ty, E>(
    k: &'a ClassTable<T, E>,
    name: &str,
    known: &[String],
) -> Result<Vec<Body<'a, T, E>>, Diagnostic> {
    let constructed = [".constructor", ".__init__"].iter().find_map(|word| name.strip_suffix(word));
    let constructor = constructed.map(|class| format!("{class}.new {class}")).filter(|it| known.contains(it));
    let name = constructor.as_deref().unwrap_or(name);
    let is_called = |full: &&String| full.strip_suffix(name).is_some_and(|class| class.ends_with('.'));
    let is_full = bodies(k).any(|it| title(Some(it)) == name);
    let error = |message: String| Diagnostic::new(Span::NONE, message);
    let full = match known.iter().filter(is_called).collect::<Vec<_>>()[..] {
        _ if is_full => name,
        [only] => only,
        [] if known.is_empty() => {
            return Err(error(format!("there is no method {name}: the program has none")));
        }
        [] => {
            let more = if known.len() > 30 { ", among others" } else { "" };
            let help = format!("choose {}{more}", list(&known[..known.len().min(30)], "or"));
            return Err(error(format!("there is no method or function {name}")).help(help));
        }
        ref several => {
            let help = format!("choose {}", list(several, "or"));
            return Err(error(format!("several classes have a method {name}")).help(help));
        }
    };
    Ok(bodies(k).map(Some).filter(|&body| title(body) == full).collect())
}

/// `this: C, x: t`, or `·`.
fn context<T: Ty, E>(body: Body<'_, T, E>, spell: impl Fn(T) -> String) -> Option<String> {
    let Some((class, m)) = body else { return Some("·".to_owned()) };
    let params = m.params.iter().zip(m.signature.params()).map(|((x, _), &t)| format!("{x}: {}", spell(t)));
    let all: Vec<String> =
        (class.name != TOP).then(|| format!("this: {}", class.name)).into_iter().chain(params).collect();
    Some(if all.is_empty() { "·".to_owned() } else { all.join(", ") })
}

/// The errors that no tree has, as the false premises of the whole program.
fn elsewhere<'a>(errors: impl Iterator<Item = &'a Diagnostic>) -> Option<Section> {
    let premises: Vec<Proof> = errors.map(Proof::of_error).collect();
    (!premises.is_empty()).then(|| Section {
        heading: "The rest of the program".to_owned(),
        context: None,
        proof: Proof::by("Program", Claim::Words("the program is well-formed".to_owned()), premises),
        core: None,
    })
}
