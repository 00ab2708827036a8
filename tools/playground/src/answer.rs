//! The page's questions. Each carries the whole program, so the server keeps no state.

use kafka_core::{Diagnostic, Span};
use kafka_driver::{Bench, Compiled, Document, Options, System};
use serde::{Deserialize, Serialize};

use crate::view::{Analysis, CastReport, Conversion, Extent, Map, Message, Proofs, Source, Trace};

/// The most memory for the program of one run, by the interpreter's estimate.
const RUN_BYTES: usize = 128 << 20;
/// The most judgments in one tree of a derivation.
const MOST_JUDGMENTS: usize = 600;

#[derive(Deserialize)]
pub(crate) struct Question {
    language: String,
    text: String,
    #[serde(flatten)]
    ask: Ask,
}

#[derive(Deserialize)]
#[serde(tag = "ask", rename_all = "lowercase")]
enum Ask {
    /// The verdicts and translations under these semantics.
    Analysis { semantics: Vec<String> },
    /// The page of the trace that holds this step.
    Trace { semantics: String, step: u64 },
    /// The derivations for a cast of the translation, by its number.
    Cast { semantics: String, cast: usize },
    /// The verdicts with other annotations, around the program in which the types at `stars` are ★.
    Map { semantics: Vec<String>, stars: Vec<Extent> },
    /// The program in the language `to`; in core text, under this semantics.
    Convert { to: String, semantics: String },
    /// The typing derivation and the translation of a method, or else of the main expression.
    Derive { semantics: String, method: Option<String> },
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Reply {
    Analysis(Analysis),
    Trace(Box<Trace>),
    Cast(CastReport),
    Map(Map),
    Convert(Conversion),
    Derive(Proofs),
    Error(Message),
}

/// The reply to a `question` of the page, as JSON, with at most `fuel` steps for each run.
pub fn answer(bench: &Bench, question: &[u8], fuel: u64) -> String {
    let mut options = Options::default();
    (options.fuel, options.memory) = (Some(fuel), RUN_BYTES);
    let reply = serde_json::from_slice::<Question>(question)
        .map_err(|error| Diagnostic::new(Span::NONE, format!("the question is malformed: {error}")))
        .and_then(|question| question.reply(bench, &options));
    json(&reply.unwrap_or_else(|error| Reply::Error(Message::plain(&error.message))))
}

/// The reply that says why there is no other.
pub(crate) fn refusal(message: &str) -> String {
    json(&Reply::Error(Message::plain(message)))
}

fn json(reply: &Reply) -> String {
    serde_json::to_string(reply).expect("views have no maps, so they are always JSON")
}

impl Question {
    fn reply(&self, bench: &Bench, options: &Options) -> Result<Reply, Diagnostic> {
        let document = bench.open("program", self.text.as_bytes(), Some(&self.language))?;
        let source = Source::typed_as(&document, &self.text);
        let reply = self.about(&source, bench, options);
        Ok(reply.unwrap_or_else(|error| Reply::Error(Message::new(&source, &error))))
    }

    fn about(&self, source: &Source<'_>, bench: &Bench, options: &Options) -> Result<Reply, Diagnostic> {
        let document = source.document;
        Ok(match &self.ask {
            Ask::Analysis { semantics } => {
                let systems = systems(bench, document, semantics)?;
                Reply::Analysis(Analysis::new(bench, source, &systems, options)?)
            }
            Ask::Trace { semantics, step } => {
                let (system, compiled) = compile(bench, document, semantics, options)?;
                Reply::Trace(Box::new(Trace::around(*step, source, &system, &compiled, options)))
            }
            Ask::Cast { semantics, cast } => {
                let (_, compiled) = compile(bench, document, semantics, options)?;
                let report = CastReport::new(source, &compiled, *cast, options);
                Reply::Cast(report.ok_or_else(|| Diagnostic::new(Span::NONE, "there is no such cast"))?)
            }
            Ask::Map { semantics, stars } => {
                let systems = systems(bench, document, semantics)?;
                Reply::Map(Map::new(bench, source, &self.text, stars, &systems, options)?)
            }
            Ask::Derive { semantics, method } => {
                let system = bench.find(semantics)?;
                Reply::Derive(Proofs::of(bench, source, &system, method.as_deref(), options, MOST_JUDGMENTS)?)
            }
            Ask::Convert { to, semantics } => {
                Reply::Convert(Conversion::new(bench, source, to, &bench.find(semantics)?, options)?)
            }
        })
    }
}

/// The semantics with these `names`, in the order of the bench. Core text has only its own.
fn systems(bench: &Bench, document: &Document, names: &[String]) -> Result<Vec<System>, Diagnostic> {
    names.iter().try_for_each(|name| bench.find(name).map(drop))?;
    let asked = |system: &&System| names.iter().any(|name| name == system.name());
    Ok(match document.language() {
        Some(_) => bench.systems().iter().filter(asked).cloned().collect(),
        None => vec![System::Core],
    })
}

fn compile(
    bench: &Bench,
    document: &Document,
    semantics: &str,
    options: &Options,
) -> Result<(System, Compiled), Diagnostic> {
    let system = bench.find(semantics)?;
    let rejected = |_| Diagnostic::new(Span::NONE, format!("{} rejects the program", system.title()));
    let compiled = bench.compile(document, &system, options)?.map_err(rejected)?;
    Ok((system, compiled))
}
