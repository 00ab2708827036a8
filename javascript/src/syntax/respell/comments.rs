//! Flow's annotations, `/*: T */`, and what each is the type of.

use std::collections::BTreeMap;

use kafka_core::Span;

use crate::syntax::tree::{Annotated, ScopeId, Var};

pub(super) struct Comments<'a> {
    text: &'a str,
    /// The end of each that belongs to nothing yet, by its start.
    loose: BTreeMap<usize, usize>,
    pub taken: Vec<(Annotated, Span)>,
}

impl<'a> Comments<'a> {
    pub fn new(text: &'a str, all: &[Span]) -> Self {
        let ranges =
            all.iter().filter_map(|span| span.range()).filter(|it| text[it.clone()].starts_with("/*:"));
        Self { text, loose: ranges.map(|it| (it.start, it.end)).collect(), taken: Vec::new() }
    }

    /// Gives `var` the one that follows its `name`.
    pub fn after(&mut self, name: Span, var: Var) {
        let rest = &self.text[name.range().unwrap_or_default().end..];
        self.take(self.text.len() - rest.trim_start().len(), Annotated::Variable(var));
    }

    /// Gives the result of a function the one between its parameters and its `body`.
    pub fn before(&mut self, body: Span, scope: ScopeId) {
        let front = self.text[..body.range().unwrap_or_default().start].trim_end();
        let front = front.strip_suffix("=>").unwrap_or(front).trim_end();
        if let Some((&start, &end)) = self.loose.range(..front.len()).next_back()
            && end == front.len()
            && self.text[..start].trim_end().ends_with(')')
        {
            self.take(start, Annotated::Result(scope));
        }
    }

    fn take(&mut self, start: usize, owner: Annotated) {
        self.taken.extend(
            self.loose.remove(&start).map(|end| (owner, Span::new(start + "/*:".len(), end - "*/".len()))),
        );
    }

    pub fn stray(&self) -> Option<Span> {
        self.loose.first_key_value().map(|(&start, &end)| Span::new(start, end))
    }
}
