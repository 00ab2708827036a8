//! The moments of a run that the source has words for: a line is reached, or a value crosses, is checked or is wrapped.

use kafka_core::{Cast, CastKind, ExprKind, Machine, Objects, Origin, Span, Type, Value, a, brief};
use kafka_sources::generated::{is_scope, without_numbers};

use super::Follower;

/// A configuration, as the source sees it.
#[doc(hidden)]
pub struct Moment<'a> {
    follower: &'a Follower<'a>,
    machine: &'a Machine,
    /// Whether the run has just come to this line, or round a loop.
    pub is_new_line: bool,
}

/// What the next step does to a value.
#[doc(hidden)]
pub struct Happening {
    /// `crossing`, `check` or `wrapper`.
    pub kind: &'static str,
    /// In the user's words.
    pub text: String,
    /// Whether the run is stuck at it.
    pub fails: bool,
}

impl<'a> Moment<'a> {
    /// The moment that `machine` is at, if it is one. The last configuration always is.
    pub(super) fn of<'d: 'a>(
        follower: &'a mut Follower<'d>,
        machine: &'a Machine,
        is_last: bool,
    ) -> Option<Self> {
        let is_event = cast(machine).is_some();
        let is_new_line = machine.redex().is_some_and(|redex| {
            let goes_round = match redex.expr.kind() {
                // These end something that began on an earlier line.
                ExprKind::Seq(..) | ExprKind::Let(..) | ExprKind::Catch(..) | ExprKind::Try(..) => {
                    return false;
                }
                ExprKind::Cast(..) if !is_event => return false,
                kind => matches!(kind, ExprKind::While(..)),
            };
            let place = follower.document.place(redex.expr.span());
            place.is_some_and(|place| follower.calls.reach(place.line) != place.line || goes_round)
        });
        (is_new_line || is_event || is_last).then_some(Self { follower, machine, is_new_line })
    }

    /// The number of the step that comes next, unless the run is over.
    pub fn number(&self) -> Option<u64> {
        self.machine.clone().step().ok().map(|_| self.machine.counts().steps + 1)
    }

    /// The configuration.
    pub fn machine(&self) -> &Machine {
        self.machine
    }

    /// The number of the user's calls under way.
    pub fn depth(&self) -> usize {
        self.follower.calls.depth()
    }

    /// Those calls from the innermost: the name of each function, and the place of its call.
    pub fn stack(&self) -> impl Iterator<Item = (String, Span)> {
        self.follower.calls.stack(self.machine.heap())
    }

    /// The variables in scope, and their values.
    pub fn variables(&self) -> Vec<(String, String)> {
        self.follower.variables(self.machine)
    }

    /// The crossing, the check or the wrapper that comes next, if one does.
    pub fn happening(&self) -> Option<Happening> {
        let ((cast, value), words) = (cast(self.machine)?, self.follower.document.words());
        let (value, target) =
            (brief(value, self.machine.heap(), words), without_numbers(&a(cast.target, words)));
        let mut next = self.machine.clone();
        let step = next.step();
        let object = self.follower.calls.top().callee.map(|callee| callee.0);
        let position = |at| {
            object.map(|object| self.follower.position(self.machine.heap(), object, at)).unwrap_or_default()
        };
        let is = if step.is_ok() { "is" } else { "is not" };
        let (kind, text) = match (cast.origin, cast.target) {
            (Origin::Party(_), _) => ("check", format!("{value} meets a contract")),
            (Origin::Guard(at), Type::Any) => {
                ("crossing", format!("{value} leaves typed code as {}", position(at)))
            }
            (Origin::Guard(at), _) => {
                ("check", format!("a wrapper checks {}: {value} {is} {target}", position(at)))
            }
            (_, Type::Any) => ("crossing", format!("{value} leaves typed code")),
            (Origin::Conversion(_), _) if step.is_err() => {
                ("crossing", format!("{value} cannot enter as {target}"))
            }
            (Origin::Conversion(Type::Any), _) => {
                ("crossing", format!("{value} enters typed code as {target}"))
            }
            (Origin::Conversion(_), _) => ("crossing", format!("{value} is converted to {target}")),
            _ => {
                let checked = self.follower.document.excerpt(self.machine.span()).unwrap_or_default();
                ("check", format!("`{checked}` is checked: {value} {is} {target}"))
            }
        };
        Some(match step {
            Ok(_) if next.counts().wrappers > self.machine.counts().wrappers => {
                Happening { kind: "wrapper", text: text + ", and is wrapped", fails: false }
            }
            Ok(step) if step.class.is_some() => {
                Happening { kind, text: text + ", and is refined in place", fails: false }
            }
            step => Happening { kind, text, fails: step.is_err() },
        })
    }
}

/// The redex and its operand, if it is a cast that means something to the user. One that only retypes does not, and
/// nor does a check inside the library.
fn cast(machine: &Machine) -> Option<(Cast, &Value)> {
    let redex = machine.redex()?;
    let (ExprKind::Cast(cast, _), [value]) = (redex.expr.kind(), redex.values) else { return None };
    let class = if let Value::Address(a) = value { Some(machine.heap().class_name(*a)) } else { None };
    let (is_written, is_structural) = (redex.expr.span() != Span::NONE, cast.kind == CastKind::Structural);
    let matters = match cast.target {
        _ if cast.narrows || class.is_some_and(is_scope) => false,
        Type::Any => class.is_some() && (!is_structural || (is_written && cast.origin != Origin::Check)),
        _ => is_written || !is_structural,
    };
    matters.then_some((*cast, value))
}
