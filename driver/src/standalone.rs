//! Semantics that are not translations to KafKa, and bring their own checker and interpreter.

use std::ops::ControlFlow;

use kafka_core::{Diagnostic, Span};

use crate::{Document, Options, Verdict};

/// Someone who follows a run, and may stop it.
pub type Observer<'a, T> = &'a mut dyn FnMut(&T) -> ControlFlow<()>;

/// A semantics with its own checker and interpreter.
pub trait Standalone: Send + Sync {
    /// Its name for `-s` and in `expect` lines, in lower case.
    fn name(&self) -> &'static str;

    /// Its name in a table.
    fn title(&self) -> &'static str;

    /// The words that may follow `stuck`.
    fn stuck_kinds(&self) -> &'static [&'static str];

    /// The program in `document`, or else the verdict that it is rejected or unsupported. The outer error is a
    /// syntax error or a limit.
    fn compile(&self, document: &Document) -> Result<Result<Box<dyn Runnable>, Verdict>, Diagnostic>;

    /// The name of a language whose files are compared under it by default, in place of the paper's four.
    fn language(&self) -> Option<&'static str> {
        None
    }

    /// The name of the semantics that runs the same interpreter with no checker.
    fn unchecked(&self) -> Option<&'static str> {
        None
    }

    /// As [`Standalone::compile`], giving `trace` each constraint as it is solved. There is nothing if it solves none.
    #[allow(clippy::type_complexity)]
    fn solve(
        &self,
        _document: &Document,
        _trace: Observer<'_, Event>,
    ) -> Option<Result<Result<Box<dyn Runnable>, Verdict>, Diagnostic>> {
        None
    }

    /// What it asks a solver about the program, as SMT-LIB, or the verdict on one that it refuses before that. There is nothing if it asks none.
    fn conditions(&self, _document: &Document) -> Option<Result<Result<String, Verdict>, Diagnostic>> {
        None
    }

    /// For a program that it rejects, whether a run without the checker does what it forbids.
    fn witness(&self, _document: &Document, _options: &Options) -> Option<Diagnostic> {
        None
    }
}

/// A program that a [`Standalone`] semantics has accepted.
pub trait Runnable {
    /// What `check` points out about it.
    fn remarks(&self) -> Vec<Diagnostic>;

    /// The name and the inferred type of each variable of its top level, for `check`.
    fn types(&self) -> Vec<(String, String)> {
        Vec::new()
    }

    /// The program as it will run, for `translate`.
    fn text(&self) -> String;

    /// Runs it, giving `print` each piece of output and `trace` each step. The error is a limit or an interruption.
    fn run(
        &self,
        options: &Options,
        print: Observer<'_, str>,
        trace: Option<Observer<'_, Event>>,
    ) -> Result<Verdict, Diagnostic>;
}

/// A step of a [`Runnable`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Event {
    /// Its number, from 1.
    pub step: u64,
    /// The rule.
    pub rule: &'static str,
    /// The source that it runs.
    pub span: Span,
    /// What it did.
    pub text: String,
    /// Whether it changed what is known of a value's type, which is what `trace --wrappers` shows.
    pub retypes: bool,
}

impl Event {
    /// A step that changes no type.
    pub fn new(step: u64, rule: &'static str, span: Span, text: String) -> Self {
        Self { step, rule, span, text, retypes: false }
    }
}
