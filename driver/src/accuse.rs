//! Blame, as one plain sentence and two marked places: the promise, and the party that broke it.

use kafka_core::{Blame, Boundary, Diagnostic, Side, Span, Type, a};
use kafka_sources::generated::without_numbers;

use crate::follow::Culprit;
use crate::{Document, Verdict};

impl Document {
    /// Who is blamed, where the semantics names a party as Racket does: a module, an import or `cast`.
    pub fn party(&self, blame: &Blame) -> Option<String> {
        let party = blame.crossing.party?;
        Some(if party == "" { self.name().to_owned() } else { party.to_string() })
    }

    /// One sentence that says which side of which boundary broke which promise.
    pub fn accusation(&self, blame: &Blame) -> String {
        self.sentence(blame, None)
    }

    /// Why `verdict` is no value, in one line that starts with the party at fault, or else with the place.
    pub fn reason(&self, verdict: &Verdict) -> Option<String> {
        let first = verdict.diagnostics.first()?;
        let error = match first.help.as_ref().filter(|help| help.starts_with(kafka_sources::SUGGESTION)) {
            Some(suggestion) => format!("{first}; {suggestion}"),
            None => first.to_string(),
        };
        let start = match &verdict.blame {
            Some(blame) if let Some(party) = self.party(blame) => {
                let line = self.line(first.span()).map(|line| format!("{line}: ")).unwrap_or_default();
                return Some(format!("{line}{error} (blaming {party})"));
            }
            Some(blame) if !blame.crossing.path.is_empty() => {
                Some(format!("blame {}", self.who(blame, verdict.culprit())))
            }
            _ => self.line(first.span()),
        };
        Some(start.map(|start| start + ": ").unwrap_or_default() + &error)
    }

    pub(crate) fn sentence(&self, blame: &Blame, culprit: Option<&Culprit>) -> String {
        if let Some(party) = self.party(blame) {
            return format!("blaming {party}: it broke the contract on {}", self.subject(&blame.crossing));
        }
        let (who, promise) = (self.who(blame, culprit), self.promise(&blame.boundary));
        match culprit {
            Some(Culprit { deed, although: Some(why), .. }) => format!("blame {who}: {deed}, although {why}"),
            Some(Culprit { deed, .. }) => format!("blame {who}: {deed}, and so broke {promise}"),
            None => format!("blame {who}: it broke {promise}"),
        }
    }

    /// `error`, which a wrapper has noticed, with the places and the sentence of its `blame`.
    pub(crate) fn blamed(&self, error: Diagnostic, blame: &Blame, culprit: Option<&Culprit>) -> Diagnostic {
        let (boundary, words) = (&blame.boundary, self.words());
        let promise = match (boundary.from, boundary.to) {
            (Some(from), Type::Any) => format!("the promise: this leaves typed code as {}", a(from, words)),
            (Some(Type::Any), to) => format!("the promise: this enters typed code as {}", a(to, words)),
            (_, to) => format!("the promise: this is {}", a(to, words)),
        };
        let (span, deed) = match culprit {
            Some(culprit) => (culprit.span, format!("at fault: {}", culprit.deed)),
            None if blame.crossing.span == boundary.span => (Span::NONE, String::new()),
            None => (blame.crossing.span, "it was handed on here".to_owned()),
        };
        let error = error.here("a wrapper notices here").label(boundary.span, without_numbers(&promise));
        error.label(span, deed).note(self.sentence(blame, culprit))
    }

    /// "the untyped function at line 8". Without a `culprit`, all that is known is a side of the crossing.
    fn who(&self, blame: &Blame, culprit: Option<&Culprit>) -> String {
        let side = match blame.charges_untyped() {
            Some(true) => "untyped ",
            Some(false) => "typed ",
            None => "",
        };
        let verb = if blame.side() == Side::Value { "supplied" } else { "received" };
        let unknown = || format!("the {side}code that {verb} {}", self.subject(&blame.crossing));
        culprit.map_or_else(unknown, |culprit| culprit.who.clone())
    }

    /// "the promise that `f` at line 3 is a (int) -> int".
    fn promise(&self, boundary: &Boundary) -> String {
        let promised = if boundary.to == Type::Any { boundary.from } else { Some(boundary.to) };
        match promised.map(|t| without_numbers(&a(t, self.words()))) {
            Some(promised) => format!("the promise that {} is {promised}", self.subject(boundary)),
            None => format!("the type of {}", self.subject(boundary)),
        }
    }

    /// "`f` at line 3".
    fn subject(&self, boundary: &Boundary) -> String {
        let named = self.excerpt(boundary.span).zip(self.line(boundary.span));
        named.map_or_else(|| "the value".to_owned(), |(text, line)| format!("`{text}` at {line}"))
    }
}

impl Verdict {
    pub(crate) fn culprit(&self) -> Option<&Culprit> {
        self.scene.as_ref()?.culprit.as_ref()
    }
}
