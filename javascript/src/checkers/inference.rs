//! What the checkers that solve constraints share: the trace of their solving, and the path of a value in words.

use crate::syntax::refusal::Refusal;
use kafka_core::{Diagnostic, Name, Span};
use kafka_driver::{Event, Observer};

use crate::syntax::tree::Program;

/// The name and the type of each variable of the top level.
pub(crate) type Signatures = Vec<(String, String)>;

/// The longest type that `check` prints. A recursive one can be exponential in the program.
pub(super) const LONGEST_TYPE: usize = 2000;

/// The most constraints that a solver takes, which is about a gigabyte of them.
pub(super) const MOST_CONSTRAINTS: usize = 20_000_000;

/// The refusal of a program that needs more.
pub(super) fn too_many() -> Refusal {
    Refusal::Unsupported(Diagnostic::new(
        Span::NONE,
        format!("the program needs more than the limit of {MOST_CONSTRAINTS} constraints"),
    ))
}

/// Shows each constraint as it is taken up, if anyone asks.
#[derive(Default)]
pub(crate) struct Tracer<'a> {
    observer: Option<Observer<'a, Event>>,
    steps: u64,
}

impl<'a> Tracer<'a> {
    pub fn new(observer: Observer<'a, Event>) -> Self {
        Self { observer: Some(observer), steps: 0 }
    }

    pub(super) fn is_on(&self) -> bool {
        self.observer.is_some()
    }

    pub(super) fn show(&mut self, rule: &'static str, span: Span, constraint: String) {
        self.steps += 1;
        let event = Event::new(self.steps, rule, span, constraint);
        self.observer.take_if(|observer| observer(&event).is_break());
    }
}

/// A variable of a solver in a trace: the code that it is for, and its `number`.
pub(super) fn variable(program: &Program, span: Span, number: usize) -> String {
    let lower = |digit: u8| char::from_u32(u32::from('₀') + u32::from(digit - b'0'));
    format!("⟦{}⟧{}", program.excerpt(span), number.to_string().bytes().filter_map(lower).collect::<String>())
}

/// The name of the cycle at this `depth` in a recursive type.
pub(super) fn cycle(depth: usize) -> String {
    if depth == 0 { "t".into() } else { format!("t{}", depth + 1) }
}

/// What happens to a value on its way.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Move {
    /// Nothing that the program shows.
    Silent,
    Assigned(Name),
    Passed,
    Returned,
    Stored(Name),
    Listed,
    /// A call, or the rest of a condition, may assign this variable.
    Havoc(Name),
}

/// `error`, with a note for each move on the `path` of a value that is first called `subject`. A long path loses its middle.
pub(super) fn with_path(
    error: Diagnostic,
    program: &Program,
    subject: &str,
    path: &[(Move, Span)],
) -> Diagnostic {
    const ENDS: usize = 4;
    let mut path: Vec<_> = path.iter().filter(|it| it.0 != Move::Silent).collect();
    path.dedup();
    let hidden = if path.len() > 2 * ENDS + 1 { ENDS..path.len() - ENDS } else { 0..0 };
    let note = |(at, &&(how, span)): (usize, &&(Move, Span))| {
        if hidden.contains(&at) {
            return (at == hidden.start).then(|| format!("and so on, through {} more places", hidden.len()));
        }
        let (it, line) = (if at == 0 { subject } else { "it" }, program.line(span));
        Some(match how {
            Move::Silent => return None,
            Move::Assigned(name) => format!("{it} is assigned to `{name}` at line {line}"),
            Move::Passed => format!("{it} is passed as an argument at line {line}"),
            Move::Returned => format!("{it} is returned at line {line}"),
            Move::Stored(name) => format!("{it} is stored in the field `{name}` at line {line}"),
            Move::Listed => format!("{it} is stored as an element at line {line}"),
            Move::Havoc(name) => {
                let what = if program.source(span).ends_with(')') { "call" } else { "code" };
                format!("the {what} at line {line} may assign `{name}`, so what was known of it is forgotten")
            }
        })
    };
    path.iter().enumerate().filter_map(note).fold(error, Diagnostic::note)
}
