//! From a document to a verdict: accept, translate, reduce.

use std::ops::ControlFlow;

use kafka_core::{
    Abort, CastKind, Checker, Counts, Diagnostic, ExprKind, Limit, Machine, Program, Rules, Run, Span, Step,
};

use crate::document::Content;
use crate::{Bench, Document, Options, Outcome, System, Verdict};

/// A well-typed core program, and the rules to run it by.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compiled {
    /// The program.
    pub program: Program,
    /// The rules.
    pub rules: Rules,
}

impl Compiled {
    /// `program`, which must be well-typed, to be run by `rules`.
    pub fn new(program: Program, rules: Rules) -> Self {
        Self { program, rules }
    }

    /// Its first configuration.
    pub fn machine(&self) -> Machine {
        Machine::with_rules(&self.program, self.rules.clone())
    }

    /// Runs it, giving `print` each piece of output as it appears.
    pub fn run(
        &self,
        options: &Options,
        print: &mut dyn FnMut(&str) -> ControlFlow<()>,
    ) -> Result<Run, Abort> {
        if !options.reference {
            return options.engine().run(&self.program, &self.rules, print);
        }
        Self::follow(&mut self.machine(), options, &mut |_, step| {
            step.printed.as_deref().map_or(ControlFlow::Continue(()), &mut *print)
        })
    }

    /// Runs it on the fast engine, and also gives the cost of each boundary, as [`kafka_engine::Engine::profile`] does.
    pub fn profile(&self, options: &Options) -> Result<(Run, Vec<(Span, Counts)>), Abort> {
        options.engine().profile(&self.program, &self.rules)
    }

    /// Runs `machine` on the reference interpreter, showing `observe` each step and the state after it.
    pub fn follow(
        machine: &mut Machine,
        options: &Options,
        observe: &mut dyn FnMut(&Machine, &Step) -> ControlFlow<()>,
    ) -> Result<Run, Abort> {
        machine.run_with(options.fuel, |machine, step| match observe(machine, step) {
            ControlFlow::Break(()) => Err(Abort::Interrupted),
            _ if options.stop.is_requested() => Err(Abort::Interrupted),
            _ if machine.footprint() > options.memory => Err(Abort::Exhausted(Limit::Memory(options.memory))),
            _ => Ok(()),
        })
    }
}

impl Bench {
    /// The core program for `document` under `system`, or else the errors for which that rejects it. Core text
    /// is taken as it is under any system. The outer error is that the file could not be read as a program.
    pub fn compile(
        &self,
        document: &Document,
        system: &System,
        options: &Options,
    ) -> Result<Result<Compiled, Vec<Diagnostic>>, Diagnostic> {
        let impure = |beyond: Option<Diagnostic>| {
            beyond.map(|error| Err(vec![error.help("leave out --pure to allow them")]))
        };
        Ok(match document.content()? {
            Content::Core(program) => impure(options.pure.then(|| program.beyond_paper()).flatten())
                .unwrap_or_else(|| self.core(program)),
            Content::Source(source) => {
                let semantics = system.semantics().ok_or_else(|| {
                    Diagnostic::new(
                        Span::NONE,
                        format!("{} does not translate source programs to KafKa", system.name()),
                    )
                })?;
                impure(source.1.beyond_paper().filter(|_| options.pure)).unwrap_or_else(|| {
                    let program = kafka_translations::compile(&**semantics, &source.1)?;
                    Ok(Compiled { program, rules: semantics.rules() })
                })
            }
        })
    }

    /// The verdict of `system` on `document`. The error is that there is none: the file is no program, or the
    /// run was past a limit.
    pub fn judge(
        &self,
        document: &Document,
        system: &System,
        options: &Options,
    ) -> Result<Verdict, Diagnostic> {
        self.judge_printing(document, system, options, &mut |_| ControlFlow::Continue(()))
    }

    /// The same, giving `print` each piece of output as it appears.
    pub fn judge_printing(
        &self,
        document: &Document,
        system: &System,
        options: &Options,
        print: &mut dyn FnMut(&str) -> ControlFlow<()>,
    ) -> Result<Verdict, Diagnostic> {
        if let System::Standalone(semantics) = system {
            return semantics.compile(document)?.map_or_else(Ok, |program| program.run(options, print, None));
        }
        match self.compile(document, system, options)? {
            Ok(compiled) => {
                let mut verdict = compiled.verdict(document, compiled.run(options, print), options)?;
                verdict.caveats.extend(document.shipped_caveat(system));
                Ok(verdict)
            }
            Err(errors) => document.rejection(system, errors),
        }
    }

    /// As [`Bench::judge`], for a verdict that stands beside others: a file that `system` cannot read but another
    /// semantics here can is `unsupported`, and no error.
    pub fn judge_in_comparison(
        &self,
        document: &Document,
        system: &System,
        options: &Options,
    ) -> Result<Verdict, Diagnostic> {
        self.beyond(document, system).map_or_else(|| self.judge(document, system, options), Ok)
    }

    fn beyond(&self, document: &Document, system: &System) -> Option<Verdict> {
        let refusal = document.load().err().filter(|_| !matches!(system, System::Standalone(_)))?;
        let reads = |other: &System| match other {
            System::Standalone(other) => other.compile(document).is_ok_and(|judged| {
                judged.err().is_none_or(|verdict| verdict.outcome != Outcome::Unsupported)
            }),
            _ => false,
        };
        self.systems().iter().any(reads).then(|| Verdict::unsupported(refusal))
    }

    /// Core text is well-typed, and each of its casts has a meaning.
    fn core(&self, program: &Program) -> Result<Compiled, Vec<Diagnostic>> {
        Checker::default()
            .program(program)
            .map_err(|errors| errors.into_iter().take(20).map(Diagnostic::from).collect::<Vec<_>>())?;
        let rules = self.rules();
        let mut pending: Vec<_> = program.bodies().collect();
        while let Some(e) = pending.pop() {
            if let ExprKind::Cast(cast, _) = e.kind()
                && let (CastKind::Plugin(name), None) = (cast.kind, rules.cast(cast.kind))
            {
                return Err(vec![Diagnostic::new(
                    e.span(),
                    format!("no semantics here has a cast called {name}"),
                )]);
            }
            pending.extend(e.parts());
        }
        Ok(Compiled { program: program.clone(), rules })
    }
}
