//! The interpreter. It runs as JavaScript does, whichever checker has accepted the program.
//!
//! What remains to be done is a stack of [`Task`]s, so the program's recursion uses none of ours. An operand that
//! calls nothing is evaluated at once, without a task.
//!
//! A step is a rule of section 5 of *Understanding TypeScript* or a call of `RT`; literals and variables take none.

mod arrays;
mod builtins;
mod calls;
mod classes;
mod convert;
mod expressions;
mod heap;
mod hook;
mod inspect;
mod jumps;
mod loops;
mod monitor;
mod operators;
mod properties;
mod scopes;
mod shortcuts;
mod statements;
mod value;

use std::ops::ControlFlow;

use heap::Place;
pub(crate) use heap::{Heap, Sort};
pub(crate) use hook::Hook;
use jumps::Jump;
use kafka_core::{Abort, Counts, Diagnostic, Limit, Span, limits};
use kafka_driver::{Event, Observer, Options, Outcome, Verdict};
pub(crate) use monitor::{Act, Monitor};
use rustc_hash::FxHashSet;
pub(crate) use value::{Address, Key, Value};

use crate::syntax::tree::{Block, Each, Expr, Loop, Program, Stmt, StmtKind, Var};
use crate::syntax::types::Ty;

/// The exceptions that JavaScript throws, as they follow the word `stuck`.
pub(crate) const TYPE_ERROR: &str = "type-error";
pub(crate) const REFERENCE_ERROR: &str = "reference-error";
pub(crate) const RANGE_ERROR: &str = "range-error";
/// Anything else that is thrown.
pub(crate) const EXCEPTION: &str = "exception";

/// Why a run ends without a value.
pub(crate) enum Halt {
    Stuck(&'static str, Diagnostic),
    /// It needs a part of JavaScript that is not modelled.
    Unsupported(Diagnostic),
    Thrown(Value),
    OutOfFuel,
    Abort(Abort),
}

pub(crate) type Result<T = ()> = std::result::Result<T, Halt>;

/// Those who follow a run.
pub(crate) struct Audience<'a, 'p> {
    pub print: Observer<'a, str>,
    pub trace: Option<Observer<'a, Event>>,
    pub monitor: Option<&'a mut dyn Monitor<'p>>,
    pub hook: Option<&'a dyn Hook>,
}

#[derive(Clone, Copy)]
#[repr(u64)]
enum Task<'p> {
    /// Push the value of the expression.
    Eval(&'p Expr),
    /// Replace the values of its operands with its own.
    Apply(&'p Expr),
    /// Find the method that this callee or call of `RT` names, and keep its receiver.
    Select(&'p Expr),
    /// Show the monitor its value.
    Observe(&'p Expr),
    Discard,
    Run(&'p [Stmt]),
    /// Finish the statement, whose expression has a value.
    Resume(&'p Stmt),
    /// Start the first turn of the loop.
    Start(&'p Loop, Span),
    /// Start the next turn of the loop. `continue` comes here.
    Turn(&'p Loop, Span),
    /// Decide by the value of the loop's test.
    Test(&'p Loop, Span),
    /// Take the turn for this item of this array. `continue` comes here too.
    Next(&'p Each, Address, usize),
    /// A `catch` or a `finally` is waiting, with this many values on the stack.
    Catch(&'p (Option<Var>, Block), usize),
    Finally(&'p Block, usize),
    /// A `finally` has run, so go on with the jump from this place, and with the latest value.
    Rejoin(Jump, Span),
    /// Compare the subject of the `switch` with the value of this case.
    Case(&'p Stmt, usize),
    EndSwitch,
    /// Go back to this scope.
    Leave(Place),
    /// Go back to this scope from the call at this place. `return` comes here.
    Frame(Place, Span),
    /// Initialise the fields of a class in an instance, from this one on.
    Fields {
        class: Address,
        instance: Address,
        next: usize,
    },
    /// Store a value in the field of an instance.
    Store(Address, kafka_core::Name),
    /// `super(..)` has returned, so bind `this`.
    Born(Var, Span),
    /// The constructor of a subclass has returned from this scope.
    Constructed(Place, Var),
    /// Replace a constructor's value with the instance, unless it is an object.
    Instance(Address),
    /// Show the hook the result of a call that it has made.
    Returned(Ty, Span),
}

pub(crate) struct Machine<'a, 'p> {
    program: &'p Program,
    options: &'a Options,
    audience: Audience<'a, 'p>,
    /// Whether a trace or a monitor sees each step.
    is_watched: bool,
    pub heap: Heap<'p>,
    tasks: Vec<Task<'p>>,
    pub values: Vec<Value>,
    scope: Place,
    /// For each scope of the program, its slots before anything has run, and whether it declares a function.
    blanks: Vec<(Vec<Option<Value>>, bool)>,
    global: Address,
    /// The source that is being run.
    pub span: Span,
    /// How many conversions and callers of a callback are waiting for a function of the program, and so hold values that no stack has.
    waiting: usize,
    /// How many expressions are waiting for an operand without a task.
    nesting: usize,
    /// The arrays that are being turned into text.
    joining: FxHashSet<Address>,
    /// The footprint at which to collect.
    threshold: usize,
    pub counts: Counts,
    output: String,
}

/// Runs `program`. The error is a limit or an interruption.
pub(crate) fn run<'a, 'p>(
    program: &'p Program,
    options: &'a Options,
    audience: Audience<'a, 'p>,
) -> std::result::Result<Verdict, Diagnostic> {
    let mut heap = Heap::default();
    let global = heap.allocate(Sort::Global, None, Span::NONE);
    let blanks = scopes::blanks(program);
    let scope = heap.open(program.body.scope, &blanks[program.body.scope.0].0, None);
    let mut machine = Machine {
        program,
        options,
        is_watched: audience.trace.is_some() || audience.monitor.is_some(),
        audience,
        heap,
        tasks: Vec::new(),
        values: Vec::new(),
        scope,
        blanks,
        nesting: 0,
        joining: FxHashSet::default(),
        global,
        span: Span::NONE,
        waiting: 0,
        threshold: 0,
        counts: Counts::default(),
        output: String::new(),
    };
    let mut verdict = match machine.program() {
        Ok(value) => Verdict::new(Outcome::Value(machine.answer(&value)), Vec::new()),
        Err(Halt::Stuck(kind, error)) => {
            Verdict::new(Outcome::Stuck(kind.into()), vec![machine.in_call(error)])
        }
        Err(Halt::Thrown(value)) => {
            let (kind, error) = machine.uncaught(&value);
            Verdict::new(Outcome::Stuck(kind.into()), vec![machine.in_call(error)])
        }
        Err(Halt::Unsupported(refusal)) => Verdict::unsupported(refusal),
        Err(Halt::OutOfFuel) => Verdict::out_of_fuel(machine.counts),
        Err(Halt::Abort(abort)) => {
            let error = Diagnostic::new(Span::NONE, abort.to_string());
            let raisable = matches!(abort, Abort::Exhausted(Limit::Memory(_)));
            return Err(if raisable { error.help("raise it with --memory") } else { error });
        }
    };
    (verdict.counts, verdict.output) = (machine.counts, machine.output);
    Ok(verdict)
}

impl<'p> Machine<'_, 'p> {
    /// The value of the last statement, if that is an expression. Only declarations may follow it.
    fn program(&mut self) -> Result<Value> {
        let body = &self.program.body.body[..];
        self.instantiate(&self.program.body);
        let last = body.iter().rposition(|s| !matches!(*s.kind, StmtKind::Function(..) | StmtKind::Class(_)));
        match last.map(|last| (last, &*body[last].kind)) {
            Some((last, StmtKind::Expr(e))) => {
                self.tasks.extend([Task::Run(&body[last + 1..]), Task::Eval(e), Task::Run(&body[..last])]);
            }
            _ => self.tasks.push(Task::Run(body)),
        }
        self.work(0).map(|()| self.pop())
    }

    /// Does the tasks above the first `floor`.
    fn work(&mut self, floor: usize) -> Result {
        let nesting = self.nesting;
        while self.tasks.len() > floor {
            if self.footprint() > self.threshold {
                self.collect()?;
            }
            if let Some(task) = self.tasks.pop()
                && let Err(halt) = self.perform(task)
            {
                self.nesting = nesting;
                self.catch(halt, floor)?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn perform(&mut self, task: Task<'p>) -> Result {
        match task {
            Task::Eval(e) => self.eval(e)?,
            Task::Apply(e) => self.apply(e)?,
            Task::Select(e) => self.select(e)?,
            Task::Observe(e) => self.observe(e)?,
            Task::Discard => self.discard(),
            Task::Run([]) | Task::EndSwitch | Task::Catch(..) => {}
            Task::Run([first, rest @ ..]) => {
                if !rest.is_empty() {
                    self.tasks.push(Task::Run(rest));
                }
                self.execute(first)?;
            }
            Task::Resume(statement) => self.resume(statement)?,
            Task::Start(repeat, span) => self.turn(repeat, false, span)?,
            Task::Turn(repeat, span) => self.turn(repeat, true, span)?,
            Task::Test(repeat, span) => self.test(repeat, span)?,
            Task::Next(each, list, at) => self.next(each, list, at)?,
            Task::Finally(block, _) => self.enter(block),
            Task::Rejoin(jump, span) => {
                self.span = span;
                self.take(jump)?;
            }
            Task::Case(switch, index) => self.case(switch, index),
            Task::Leave(scope) => self.leave(scope),
            Task::Frame(scope, _) => {
                self.leave(scope);
                self.values.push(Value::Undefined);
            }
            Task::Fields { class, instance, next } => self.fields(class, instance, next),
            Task::Store(instance, name) => {
                let value = self.pop();
                self.heap.define(instance, &name.into(), value);
            }
            Task::Born(this, span) => self.born(this, span)?,
            Task::Constructed(scope, this) => self.read_from(scope, this).map(drop)?,
            Task::Instance(instance) => {
                let result = Some(self.pop()).filter(|result| result.primitive_type().is_none());
                self.values.push(result.unwrap_or(Value::Object(instance)));
            }
            Task::Returned(ty, span) => self.hook().returned(self, ty, span)?,
        }
        Ok(())
    }

    #[inline]
    pub fn pop(&mut self) -> Value {
        self.values.pop().unwrap_or(Value::Undefined)
    }

    #[inline(always)]
    fn discard(&mut self) {
        self.values.truncate(self.values.len() - 1);
    }

    /// Pops the value of a test.
    #[inline(always)]
    fn decide(&mut self) -> bool {
        let holds = self.values.last().is_some_and(Value::is_truthy);
        self.discard();
        holds
    }

    pub fn top(&self) -> Value {
        self.values.last().cloned().unwrap_or(Value::Undefined)
    }

    /// The last `count` values.
    pub fn operands(&mut self, count: usize) -> Vec<Value> {
        self.values.split_off(self.values.len() - count)
    }

    /// Counts a step by `rule`, which `text` describes if anyone asks.
    #[inline(always)]
    pub fn step(&mut self, rule: &'static str, text: impl FnOnce(&Self) -> String) -> Result {
        if self.options.stop.is_requested() {
            return Err(Halt::Abort(Abort::Interrupted));
        }
        if Some(self.counts.steps) == self.options.fuel {
            return Err(Halt::OutOfFuel);
        }
        self.counts.steps += 1;
        if self.audience.trace.is_none() { Ok(()) } else { self.trace(rule, text) }
    }

    #[cold]
    fn trace(&mut self, rule: &'static str, text: impl FnOnce(&Self) -> String) -> Result {
        let changes = self.audience.hook.map(|hook| hook.changes(self)).unwrap_or_default();
        let mut event = Event::new(self.counts.steps, rule, self.span, text(self) + &changes);
        event.retypes = !changes.is_empty();
        self.audience.trace.as_mut().map_or(Ok(()), |trace| proceed(trace(&event)))
    }

    fn print(&mut self, text: &str) -> Result {
        if self.output.len() + text.len() > limits::STRING_BYTES {
            return Err(Halt::Abort(Abort::Exhausted(Limit::Output)));
        }
        self.output += text;
        proceed((self.audience.print)(text))
    }

    fn footprint(&self) -> usize {
        self.heap.bytes + size_of_val(&self.tasks[..]) + size_of_val(&self.values[..])
    }

    /// Frees what is unreachable, and holds what remains against the limit.
    fn collect(&mut self) -> Result {
        const SLACK: usize = 4 << 20;
        if self.waiting == 0 && self.audience.monitor.is_none() {
            let (mut objects, mut scopes) = (vec![self.global], vec![self.scope]);
            for task in &self.tasks {
                match *task {
                    Task::Leave(scope) | Task::Frame(scope, _) | Task::Constructed(scope, _) => {
                        scopes.push(scope)
                    }
                    Task::Store(a, _) | Task::Instance(a) | Task::Next(_, a, _) => objects.push(a),
                    Task::Fields { class, instance, .. } => objects.extend([class, instance]),
                    _ => {}
                }
            }
            self.heap.collect(objects, scopes, &self.values);
        }
        let (live, limit) = (self.footprint(), self.options.memory);
        // Near the limit there is still room for a little garbage, so that collections stay rare.
        self.threshold = (2 * live + SLACK).min(limit.max(live + live / 8));
        if live > limit { Err(Halt::Abort(Abort::Exhausted(Limit::Memory(limit)))) } else { Ok(()) }
    }

    pub fn stuck<T>(&self, kind: &'static str, message: String) -> Result<T> {
        Err(Halt::Stuck(kind, Diagnostic::new(self.span, message).here("this fails")))
    }

    fn unsupported<T>(&self, constructs: &str) -> Result<T> {
        Err(Halt::Unsupported(Diagnostic::new(self.span, format!("{constructs} are not modelled"))))
    }

    /// `error`, with the latest call that is still under way.
    fn in_call(&self, error: Diagnostic) -> Diagnostic {
        let call = self.tasks.iter().rev().find_map(|task| match task {
            Task::Frame(_, call) => Some(*call),
            _ => None,
        });
        match call.filter(|call| call.to(error.span()) != *call) {
            Some(call) => error.label(call, "during this call"),
            None => error,
        }
    }
}

fn proceed(flow: ControlFlow<()>) -> Result {
    if flow.is_break() { Err(Halt::Abort(Abort::Interrupted)) } else { Ok(()) }
}
