//! Verdicts and diagnostics as JSON. A key, once released, is never removed and never changes its meaning.

use kafka_core::{Blame, Boundary, Diagnostic, Side, Span, Ty};
use serde_json::{Value, json};

use crate::follow::Culprit;
use crate::{Contrast, Document, System, Verdict};

impl Document {
    /// The object for a verdict on this file.
    pub fn verdict_json(&self, system: &System, verdict: &Verdict) -> Value {
        let word = verdict.outcome.word();
        let mut object = json!({ "file": self.name(), "semantics": system.name(), "outcome": word });
        if let Some(detail) = verdict.outcome.detail() {
            object[word] = detail.into();
        }
        if verdict.ran() {
            object["steps"] = verdict.counts.steps.into();
            object["wrappers"] = verdict.counts.wrappers.into();
            object["checks"] = verdict.counts.checks.into();
        }
        object["output"] = verdict.output.as_str().into();
        if let Some(first) = verdict.diagnostics.first() {
            object["reason"] = first.message.as_str().into();
            object["diagnostics"] = verdict.diagnostics.iter().map(|d| self.diagnostic_json(d)).collect();
        }
        if let Some(refusal) = verdict.diagnostics.first().and_then(|first| first.refusal.as_ref()) {
            object["construct"] = json!(refusal.construct);
        }
        if !verdict.caveats.is_empty() {
            object["caveats"] =
                verdict.caveats.iter().map(|caveat| self.diagnostic_json(&caveat.note)).collect();
        }
        if let Some(contrast) = &verdict.contrast {
            object["shipped"] = self.contrast_json(contrast);
        }
        if let Some(witness) = &verdict.witness {
            object["witness"] = self.diagnostic_json(witness);
        }
        if let Some(blame) = &verdict.blame {
            object["blame"] = self.blame_json(blame, verdict.culprit());
        }
        if let Some(scene) = &verdict.scene {
            let value =
                |(text, source): &(String, Span)| json!({ "text": text, "from": self.place_json(*source) });
            let call = |(call, times): &(Option<(String, Span)>, usize)| {
                let (function, site) = call.clone().unzip();
                json!({ "function": function, "at": self.place_json(site.unwrap_or(Span::NONE)), "times": times })
            };
            object["got"] = scene.values.iter().map(value).collect();
            object["stack"] = scene.stack.iter().map(call).collect();
        }
        object
    }

    /// The object for a file that has no verdict: `unsupported` for a refusal, and otherwise `error`.
    pub fn failure_json(&self, failure: &Diagnostic) -> Value {
        let mut object = self.verdict_json(&System::Core, &Verdict::unsupported(failure.clone()));
        object["semantics"] = json!(self.language().map_or(Some("core"), |language| language.semantics()));
        object["outcome"] = json!(if failure.refusal.is_some() { "unsupported" } else { "error" });
        object
    }

    /// The object for what the shipped language says of this file.
    pub fn contrast_json(&self, contrast: &Contrast) -> Value {
        json!({
            "semantics": contrast.semantics,
            "accepts": !contrast.rejects,
            "causes": contrast.causes.iter().map(|cause| cause.name).collect::<Vec<_>>(),
            "message": contrast.note.message,
            "at": self.place_json(contrast.note.span()),
        })
    }

    /// The object for a message about this file.
    pub fn diagnostic_json(&self, diagnostic: &Diagnostic) -> Value {
        let labels = diagnostic.labels.iter().filter(|label| label.span != Span::NONE);
        let labels: Value =
            labels.map(|label| json!({ "at": self.place_json(label.span), "text": label.text })).collect();
        json!({
            "message": diagnostic.message,
            "at": self.place_json(diagnostic.span()),
            "labels": labels,
            "notes": diagnostic.notes,
            "help": diagnostic.help,
        })
    }

    /// The object for a span, or null for generated code.
    pub fn place_json(&self, span: Span) -> Value {
        self.place(span).map_or(Value::Null, |at| {
            let mut object = json!({ "line": at.line, "column": at.column, "end_line": at.end_line, "end_column": at.end_column });
self.other_file(span).into_iter().for_each(|name| object["file"] = name.into());
object
        })
    }

    fn blame_json(&self, blame: &Blame, culprit: Option<&Culprit>) -> Value {
        let words = self.words();
        let boundary = |boundary: &Boundary| {
            json!({
                "at": self.place_json(boundary.span),
                "from": boundary.from.map(|t| t.spell(words)),
                "to": boundary.to.spell(words),
                "path": boundary.path.iter().map(|step| step.explain(words)).collect::<Vec<_>>(),
            })
        };
        json!({
            "message": self.sentence(blame, culprit),
        "at_fault": culprit.map(|culprit| self.place_json(culprit.span)),
            "boundary": boundary(&blame.boundary),
            "crossing": boundary(&blame.crossing),
            "side": if blame.side() == Side::Value { "value" } else { "context" },
            "untyped": blame.charges_untyped(),
        "party": self.party(blame),
        })
    }
}
