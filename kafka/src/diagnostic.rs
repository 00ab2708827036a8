//! Messages about places in a program's text. Rendering happens at the edge.

use std::borrow::Cow;
use std::fmt;

use crate::Span;

/// A remark attached to a place.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// The place.
    pub span: Span,
    /// The remark, which may be empty.
    pub text: String,
}

/// A message for the user, with the places it concerns.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The cause, in one line that stands alone.
    pub message: String,
    /// The places, the main one first.
    pub labels: Vec<Label>,
    /// Background that helps to understand the message.
    pub notes: Vec<String>,
    /// What to write instead.
    pub help: Option<String>,
    /// What is refused, if the message is about a valid construct that is not modelled.
    pub refusal: Option<Box<Refusal>>,
}

impl Diagnostic {
    /// A message about `span`.
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        let labels = vec![Label { span, text: String::new() }];
        Self { message: message.into(), labels, notes: Vec::new(), help: None, refusal: None }
    }

    /// The main place.
    pub fn span(&self) -> Span {
        self.labels.first().map_or(Span::NONE, |label| label.span)
    }

    /// Sets the remark at the main place.
    pub fn here(mut self, text: impl Into<String>) -> Self {
        if let Some(label) = self.labels.first_mut() {
            label.text = text.into();
        }
        self
    }

    /// Marks a further place, unless it is generated code.
    pub fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        if span != Span::NONE {
            self.labels.push(Label { span, text: text.into() });
        }
        self
    }

    /// Adds background.
    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }

    /// Says what to write instead.
    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.help = Some(text.into());
        self
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Diagnostic {}

/// A valid construct that is not modelled.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refusal {
    /// Its name: as a rule a plural, such as "generic classes".
    pub construct: Cow<'static, str>,
    /// What to write instead.
    pub advice: Cow<'static, str>,
    /// Whether the advice counts on KafKa's own integers or arrays, which another model may lack.
    pub needs_kafka: bool,
}

impl Refusal {
    /// `construct`, with `advice` that suits any model.
    pub const fn new(construct: &'static str, advice: &'static str) -> Self {
        Self { construct: Cow::Borrowed(construct), advice: Cow::Borrowed(advice), needs_kafka: false }
    }

    /// The same, in words that are put together for one program.
    pub fn of(construct: impl Into<String>, advice: impl Into<String>) -> Self {
        Self { construct: construct.into().into(), advice: advice.into().into(), needs_kafka: false }
    }

    /// The error for a use at `span`.
    pub fn at(&self, span: Span) -> Diagnostic {
        self.saying(span, format!("{} are outside KafKa", self.construct))
    }

    /// The same, with a `message` of its own.
    pub fn saying(&self, span: Span, message: String) -> Diagnostic {
        Diagnostic {
            refusal: Some(Box::new(self.clone())),
            ..Diagnostic::new(span, message).help(&*self.advice)
        }
    }
}
