//! A run of the reference interpreter, followed in the terms of the source.
//!
//! The [`Follower`] remembers what a configuration does not: the calls under way, who supplied each wrapped object, and
//! which casts refined an object in place. `fault` and `scene` explain a failure from that, and `moment` tells the run.

mod calls;
mod fault;
mod moment;
mod scene;
mod variables;

use std::cell::OnceCell;
use std::ops::ControlFlow;
use std::sync::Arc;

use calls::Calls;
pub(crate) use fault::Culprit;
use fault::Fault;
use kafka_core::{
    Abort, Address, Class, Diagnostic, Expr, ExprKind, Limit, Machine, Name, Outcome, Run, Span, Step, Value,
};
pub use moment::{Happening, Moment};
use rustc_hash::FxHashMap;
pub(crate) use scene::Scene;

use crate::{Compiled, Document, Options, Verdict};

/// A failure is replayed only if it came within this many steps, which take the reference interpreter about a second.
const LONGEST_REPLAY: u64 = 3_000_000;

/// A cast that changed an object's class in place: its place, and the class before and after.
type Refinement = (Span, [Arc<Class>; 2]);

/// What is told each moment of a run, and may end it.
type Listener<'a> = &'a mut dyn FnMut(&Moment<'_>) -> ControlFlow<()>;

struct Follower<'a> {
    document: &'a Document,
    calls: Calls,
    /// The redex that is reduced next, if it is a call or a cast of an object; that object, and its class.
    redex: Option<(Expr, Address, Arc<Class>)>,
    /// For each wrapper, who answers for the object's having that type.
    suppliers: FxHashMap<Address, Fault>,
    refinements: FxHashMap<Address, Vec<Refinement>>,
    /// The user's names for their variables, once those are asked for.
    spellings: OnceCell<FxHashMap<Name, String>>,
}

impl Follower<'_> {
    /// Takes in the `step` that has led to `machine`.
    fn after(&mut self, machine: &Machine, step: &Step) {
        if let Some((redex, operand, before)) = self.redex.take() {
            match (redex.kind(), step.method, step.object.zip(step.class.clone())) {
                (_, Some(method), _) => {
                    self.calls.enter(machine.heap(), operand, method, redex.span(), step.span)
                }
                (ExprKind::Cast(..), _, Some((object, after))) if object == operand => {
                    self.refinements.entry(object).or_default().push((step.span, [before, after]));
                }
                (ExprKind::Cast(cast, _), _, Some((wrapper, _))) => {
                    self.suppliers.insert(wrapper, self.fault(machine.heap(), cast.origin, step.span));
                }
                _ => {}
            }
        }
        self.calls.return_to(machine.level());
        self.before(machine);
    }

    /// Keeps what the next step of `machine` will take away.
    fn before(&mut self, machine: &Machine) {
        let Some(redex) = machine.redex() else { return };
        match redex.expr.kind() {
            ExprKind::Call(..) | ExprKind::DynCall(..) | ExprKind::PrivateCall(..) => {
                self.calls.keep_variables(machine)
            }
            ExprKind::Cast(..) => {}
            _ => return,
        }
        if let Some(&Value::Address(a)) = redex.values.first() {
            self.redex = machine.heap().get(a).map(|object| (redex.expr.clone(), a, object.class.clone()));
        }
    }
}

impl Compiled {
    /// Runs `document`'s program on the reference interpreter, and tells `listener` each moment of the run that the source
    /// has words for.
    #[doc(hidden)]
    pub fn narrate(
        &self,
        document: &Document,
        options: &Options,
        listener: Listener<'_>,
    ) -> Result<Verdict, Diagnostic> {
        let (run, scene) = self.followed(document, options, Some(listener));
        document.explained(run, scene)
    }

    /// The verdict for a `run` of this program of `document`. A failure is replayed for its value and its stack.
    #[doc(hidden)]
    pub fn verdict(
        &self,
        document: &Document,
        run: Result<Run, Abort>,
        options: &Options,
    ) -> Result<Verdict, Diagnostic> {
        let (Ok(Run { outcome: Outcome::Stuck(stuck), counts, .. }), true) = (&run, options.replay) else {
            return document.explain(run);
        };
        let fuel = if options.reference { counts.steps } else { LONGEST_REPLAY };
        let replay = (counts.steps <= fuel)
            .then(|| self.followed(document, &Options { fuel: Some(fuel), ..options.clone() }, None));
        match replay {
            Some((Ok(Run { outcome: Outcome::Stuck(again), .. }), scene)) if again.reason == stuck.reason => {
                document.explained(run, scene)
            }
            _ => {
                let mut verdict = document.explain(run)?;
                let note = "the run is too large to replay for the value and the stack; --engine reference shows them";
                verdict.diagnostics.iter_mut().for_each(|error| error.notes.push(note.to_owned()));
                Ok(verdict)
            }
        }
    }

    fn followed(
        &self,
        document: &Document,
        options: &Options,
        mut listener: Option<Listener<'_>>,
    ) -> (Result<Run, Abort>, Option<Scene>) {
        let (calls, suppliers, refinements, spellings) = Default::default();
        let mut follower = Follower { document, calls, redex: None, suppliers, refinements, spellings };
        let (mut machine, mut told) = (Machine::with_provenance(&self.program, self.rules.clone()), None);
        let mut tell = |follower: &mut Follower<'_>, machine: &Machine, is_last: bool| {
            let step = Some(machine.counts().steps);
            let Some(listener) = listener.as_mut().filter(|_| told != step) else {
                return ControlFlow::Continue(());
            };
            Moment::of(follower, machine, is_last).map_or(ControlFlow::Continue(()), |moment| {
                told = step;
                listener(&moment)
            })
        };
        follower.before(&machine);
        if tell(&mut follower, &machine, false).is_break() {
            return (Err(Abort::Interrupted), None);
        }
        let mut is_full = false;
        let run = Self::follow(&mut machine, options, &mut |machine, step| {
            follower.after(machine, step);
            is_full = follower.calls.footprint() > options.memory;
            if is_full { ControlFlow::Break(()) } else { tell(&mut follower, machine, false) }
        });
        let run = if is_full { Err(Abort::Exhausted(Limit::Memory(options.memory))) } else { run };
        if run != Err(Abort::Interrupted) {
            _ = tell(&mut follower, &machine, true);
        }
        let scene = match &run {
            Ok(Run { outcome: Outcome::Stuck(stuck), .. }) => follower.scene(&machine, stuck),
            _ => None,
        };
        (run, scene)
    }
}
