//! Programs in which two parties talk along one channel of a type, such as the argument of a method's result.
//!
//! A provider makes a value, which crosses a row of boundaries, and a consumer uses it. The type has an `int` at the end
//! of the channel. The party that sends along it is untyped, and can send a string instead.

use kafka_sources::syntax::Program;
use kafka_sources::{Common, Language};

use crate::{Case, Dice, Edit};

/// A step from a value to one that goes into it or comes out of it.
#[derive(Clone, Copy, PartialEq)]
enum Step {
    Out(Carrier),
    In(Carrier),
}

#[derive(Clone, Copy, PartialEq)]
enum Carrier {
    Method,
    Function,
    Array,
    Field,
}

/// What a boundary says of the end of the channel. The value passes through ★ before and after each.
#[derive(Clone, Copy, PartialEq)]
enum Promise {
    Int,
    Nothing,
}

#[derive(Clone)]
pub(crate) struct Channel {
    steps: Vec<Step>,
    row: Vec<Promise>,
    /// Whether the party that receives is typed. Its own type is then one more promise.
    has_typed_receiver: bool,
    /// Whether the sender keeps the promise.
    pub is_honest: bool,
}

impl Channel {
    /// Any channel, with a sender that breaks the promise.
    pub fn random(dice: &mut Dice) -> Self {
        use Carrier::*;
        let carriers: &[Carrier] =
            dice.pick(&[&[Method][..], &[Function], &[Method, Function, Array, Field]]);
        let step = |dice: &mut Dice| dice.pick(&[Step::Out as fn(_) -> _, Step::In])(dice.pick(carriers));
        let mut steps: Vec<Step> = (0..dice.below(4)).map(|_| step(dice)).collect();
        // Nobody reads what is stored, so the channel ends there.
        let stored = steps.iter().position(|step| matches!(step, Step::In(Array | Field)));
        steps.truncate(stored.map_or(steps.len(), |at| at + 1));
        let has_typed_receiver = dice.chance(50);
        let mut row: Vec<_> =
            (0..dice.below(3)).map(|_| dice.pick(&[Promise::Int, Promise::Nothing])).collect();
        if !has_typed_receiver {
            row.insert(dice.below(row.len() + 1), Promise::Int);
        }
        Self { steps, row, has_typed_receiver, is_honest: false }
    }

    /// Whether some type on the way promises an `int`, which may be lost in shrinking.
    pub fn has_promise(&self) -> bool {
        self.has_typed_receiver || self.row.contains(&Promise::Int)
    }

    pub fn program(&self) -> Program {
        let parsed = Common.parse(&self.source());
        parsed.map_or_else(|error| unreachable!("{error}: {}", self.source()), |parsed| parsed.program)
    }

    /// "the argument of the result", or "the value itself".
    pub fn describe(&self) -> String {
        let words = self.steps.iter().rev().map(|step| match step {
            Step::In(Carrier::Array) => "an element that is added",
            Step::In(Carrier::Field) => "a value that is stored in the field",
            Step::Out(Carrier::Array) => "an element",
            Step::Out(Carrier::Field) => "the field",
            Step::In(_) => "the argument",
            Step::Out(_) => "the result",
        });
        words
            .map(str::to_owned)
            .reduce(|a, b| format!("{a} of {b}"))
            .unwrap_or_else(|| "the value itself".to_owned())
    }

    /// Whether the provider is typed, and whether the consumer is.
    fn parties(&self) -> (bool, bool) {
        let provider_sends = self.steps.iter().filter(|step| matches!(step, Step::In(_))).count() % 2 == 0;
        (self.has_typed_receiver && !provider_sends, self.has_typed_receiver && provider_sends)
    }

    fn payload(&self) -> &'static str {
        if self.is_honest { "1" } else { "\"wrong\"" }
    }

    fn source(&self) -> String {
        let ((provider, consumer), mut text) =
            (self.parties(), Text { channel: self, declarations: Vec::new() });
        let mut value = text.provide(0, provider);
        for &promise in &self.row {
            value = format!("{value} as any as {}", text.ty(0, promise));
        }
        value += " as any";
        if consumer {
            value = format!("{value} as {}", text.ty(0, Promise::Int));
        }
        let main = text.consume(0, format!("({value})"), consumer);
        format!("{}\n{main}", text.declarations.join("\n"))
    }

    /// The same talk between two modules of Racket, through functions. The one called `typed` receives.
    pub fn modules(&self) -> String {
        let ty = self.steps.iter().rev().fold("Integer".to_owned(), |t, step| match step {
            Step::Out(_) => format!("(-> {t})"),
            Step::In(_) => format!("(-> {t} Integer)"),
        });
        let (provider, user) = (self.racket(0, None), self.racket(0, Some("value".to_owned())));
        match (Self { has_typed_receiver: true, ..self.clone() }).parties() {
            (true, _) => format!(
                "#lang racket\n(module typed typed/racket\n  (provide value)\n  (: value {ty})\n  (define value {provider}))\n\
                 (require 'typed)\n{user}\n"
            ),
            _ => format!(
                "#lang racket\n(module untyped racket\n  (provide value)\n  (define value {provider}))\n\
                 (module typed typed/racket\n  (require/typed (submod \"..\" untyped) [value {ty}])\n  {user})\n(require 'typed)\n"
            ),
        }
    }

    /// The use of a `value` from this depth on, or without one the making of such a value.
    fn racket(&self, depth: usize, value: Option<String>) -> String {
        let next = |value| self.racket(depth + 1, value);
        match (self.steps.get(depth), value) {
            (None, value) => value.unwrap_or_else(|| self.payload().to_owned()),
            (Some(Step::Out(_)), None) => format!("(lambda () {})", next(None)),
            (Some(Step::In(_)), None) => format!("(lambda (x) {} 0)", next(Some("x".to_owned()))),
            (Some(Step::Out(_)), Some(value)) => next(Some(format!("({value})"))),
            (Some(Step::In(_)), Some(value)) => format!("({value} {})", next(None)),
        }
    }
}

/// A program under way. A `depth` is the number of steps that have been taken.
struct Text<'a> {
    channel: &'a Channel,
    declarations: Vec<String>,
}

impl Text<'_> {
    fn declare(&mut self, declaration: String) {
        self.declarations.extend((!self.declarations.contains(&declaration)).then_some(declaration));
    }

    fn ty(&mut self, depth: usize, promise: Promise) -> String {
        let Some(&step) = self.channel.steps.get(depth) else {
            return if promise == Promise::Int { "int" } else { "any" }.to_owned();
        };
        let inner = self.ty(depth + 1, promise);
        let member = match step {
            Step::Out(Carrier::Function) => return format!("(() -> {inner})"),
            Step::In(Carrier::Function) => return format!("(({inner}) -> any)"),
            Step::Out(Carrier::Array) | Step::In(Carrier::Array) => return format!("({inner}[])"),
            Step::Out(Carrier::Field) | Step::In(Carrier::Field) => format!("f: {inner}"),
            Step::Out(Carrier::Method) => format!("m(): {inner}"),
            Step::In(Carrier::Method) => format!("m(x: {inner}): any"),
        };
        let name = format!("{}{}", if promise == Promise::Int { "Typed" } else { "Loose" }, depth + 1);
        self.declare(format!("interface {name} {{ {member} }}"));
        name
    }

    /// A value that a party makes.
    fn provide(&mut self, depth: usize, is_typed: bool) -> String {
        let Some(&step) = self.channel.steps.get(depth) else {
            return if is_typed { "0" } else { self.channel.payload() }.to_owned();
        };
        let t = if is_typed { self.ty(depth + 1, Promise::Int) } else { "any".to_owned() };
        let inner = match step {
            Step::Out(_) => self.provide(depth + 1, is_typed),
            Step::In(Carrier::Array | Carrier::Field) => "0".to_owned(),
            Step::In(_) => self.consume(depth + 1, "x".to_owned(), is_typed),
        };
        let (member, argument) = match step {
            Step::Out(Carrier::Function) => return format!("(fn (): {t} {{ {inner} }})"),
            Step::In(Carrier::Function) => return format!("(fn (x: {t}): any {{ {inner} }})"),
            Step::Out(Carrier::Array) | Step::In(Carrier::Array) => return format!("([{inner}]: {t}[])"),
            Step::Out(Carrier::Field) | Step::In(Carrier::Field) => (format!("f: {t}"), inner),
            Step::Out(Carrier::Method) => (format!("m(): {t} {{ {inner} }}"), String::new()),
            Step::In(Carrier::Method) => (format!("m(x: {t}): any {{ {inner} }}"), String::new()),
        };
        let implements =
            if is_typed { format!(" implements {}", self.ty(depth, Promise::Int)) } else { String::new() };
        self.declare(format!("class C{}{implements} {{ {member} }}", depth + 1));
        format!("new C{}({argument})", depth + 1)
    }

    /// What a party does with a `value` that it has got.
    fn consume(&mut self, depth: usize, value: String, is_typed: bool) -> String {
        let Some(&step) = self.channel.steps.get(depth) else { return value };
        let sent = if let Step::In(_) = step { self.provide(depth + 1, is_typed) } else { String::new() };
        let used = match step {
            Step::Out(Carrier::Method) | Step::In(Carrier::Method) => format!("{value}.m({sent})"),
            Step::Out(Carrier::Function) | Step::In(Carrier::Function) => format!("{value}({sent})"),
            Step::Out(Carrier::Array) => format!("{value}[0]"),
            Step::In(Carrier::Array) => format!("{value}.push({sent})"),
            Step::Out(Carrier::Field) => format!("{value}.f"),
            Step::In(Carrier::Field) => format!("{value}.f = {sent}"),
        };
        if let Step::In(_) = step { used } else { self.consume(depth + 1, used, is_typed) }
    }
}

impl Case for Channel {
    const EXTENSION: &'static str = "source";

    fn text(&self) -> String {
        self.program().to_string()
    }

    fn size(&self) -> usize {
        4 * self.steps.len() + 2 * self.row.len() + usize::from(self.has_typed_receiver)
    }

    fn edits(&self) -> Vec<Edit<Self>> {
        let steps = (0..self.steps.len())
            .map(|at| Box::new(move |it: &mut Self| _ = it.steps.remove(at)) as Edit<Self>);
        let row =
            (0..self.row.len()).map(|at| Box::new(move |it: &mut Self| _ = it.row.remove(at)) as Edit<Self>);
        steps.chain(row).collect()
    }
}

/// A [`Channel`] as [`Channel::modules`] writes it.
#[derive(Clone)]
pub(crate) struct Modules(pub Channel);

impl Case for Modules {
    const EXTENSION: &'static str = "rkt";

    fn text(&self) -> String {
        self.0.modules()
    }

    fn size(&self) -> usize {
        self.0.size()
    }

    fn edits(&self) -> Vec<Edit<Self>> {
        self.0
            .edits()
            .into_iter()
            .map(|edit| Box::new(move |it: &mut Self| edit(&mut it.0)) as Edit<Self>)
            .collect()
    }
}
