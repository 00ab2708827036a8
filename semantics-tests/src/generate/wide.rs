//! Programs with unions, generics, floats, exceptions and the library. Each is written as text, from the type that is
//! wanted of it.

use kafka_sources::syntax::Program;
use kafka_sources::{Common, Language};

use super::when;
use crate::Dice;

/// The declarations, each after the word by which a program needs it.
const PRELUDE: &[(&str, &str)] = &[
    ("pass(", "fn pass(x) { x }"),
    ("same(", "fn same<T>(x: T): T { x }"),
    ("pick(", "fn pick<T>(x: T, y: T = x, first: bool = true): T { if (first) { x } else { y } }"),
    ("Cell", "class Cell<T> { value: T  get(): T { this.value }  put(x: T): T { this.value = x } }"),
    ("Link", "class Link { head: int  tail: Link | void }"),
    ("Tree", "type Tree = int | Tree[];"),
    ("Cat", "class Cat { purr(): int { 1 } }"),
    ("Dog", "class Dog { bark(x: int): int { x } }"),
];

#[derive(Clone, PartialEq)]
enum Type {
    /// One whose values are listed, by its name.
    Plain(&'static str),
    Any,
    /// Of members that a test tells apart.
    Union(Vec<Type>),
    Array(Box<Type>),
    Cell(Box<Type>),
    Dict(Box<Type>),
    Pair(Box<Type>, Box<Type>),
    Function(Box<Type>, Box<Type>),
}

use Type::{Any, Array, Cell, Dict, Function, Pair, Plain, Union};

const INT: Type = Plain("int");
const FLOAT: Type = Plain("float");
const STRING: Type = Plain("string");
const BOOL: Type = Plain("bool");

const VALUES: &[(&str, &[&str])] = &[
    ("int", &["0", "1", "2", "-3"]),
    ("float", &["0.5", "-2.25", "1.0", "1e300"]),
    ("string", &["\"a\"", "\"\"", "\"b c\""]),
    ("bool", &["true", "false"]),
    ("void", &["void"]),
    ("Cat", &["new Cat()"]),
    ("Dog", &["new Dog()"]),
    ("Link", &["new Link(1, void)", "new Link(2, new Link(3, void))"]),
    ("Tree", &["(1: Tree)", "([1, [2]]: Tree)"]),
];

impl std::fmt::Display for Type {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Plain(name) => f.write_str(name),
            Any => f.write_str("any"),
            Union(members) => {
                write!(f, "({})", members.iter().map(Self::to_string).collect::<Vec<_>>().join(" | "))
            }
            Array(t) => write!(f, "{t}[]"),
            Cell(t) => write!(f, "Cell<{t}>"),
            Dict(t) => write!(f, "Dict<string, {t}>"),
            Pair(s, t) => write!(f, "Pair<{s}, {t}>"),
            Function(s, t) => write!(f, "(({s}) -> {t})"),
        }
    }
}

/// A program. One that `is_typed` has no ★ anywhere.
pub(crate) fn program(dice: &mut Dice, is_typed: bool) -> Program {
    let mut builder = Builder { dice, is_typed, scope: Vec::new(), names: 0 };
    let t = builder.some_type(2);
    let e = builder.of(&t, 2);
    let main = format!("var result: {t} = {e}; {}", builder.observed(&t, "result"));
    let declarations = PRELUDE.iter().filter(|it| main.contains(it.0)).map(|it| it.1);
    let text = declarations.chain([&main[..]]).collect::<Vec<_>>().join("\n");
    super::with_places(Common.parse(&text).unwrap_or_else(|error| unreachable!("{error} in {text}")).program)
}

struct Builder<'a> {
    dice: &'a mut Dice,
    is_typed: bool,
    scope: Vec<(String, Type)>,
    names: usize,
}

impl Builder<'_> {
    fn some_type(&mut self, depth: usize) -> Type {
        let part = |this: &mut Self| Box::new(this.some_type(depth - 1));
        match self.dice.weighted(&[(6, 0), (when(!self.is_typed, 2), 1), (4, 2), (when(depth > 0, 6), 3)]) {
            0 => Plain(self.dice.choose(VALUES.iter().filter(|it| it.0 != "void")).map_or("int", |it| it.0)),
            1 => Any,
            2 => self.union(depth),
            _ => match self.dice.below(5) {
                0 => Array(part(self)),
                1 => Cell(part(self)),
                2 => Dict(part(self)),
                3 => Pair(part(self), part(self)),
                _ => Function(part(self), part(self)),
            },
        }
    }

    fn union(&mut self, depth: usize) -> Type {
        let mut pool =
            vec![INT, FLOAT, STRING, Plain("void"), Plain("void"), Plain("Cat"), Plain("Dog"), Plain("Link")];
        pool.extend((depth > 0).then(|| Array(Box::new(self.some_type(0)))));
        let mut members = Vec::new();
        for _ in 0..2 + self.dice.below(2) {
            members.push(self.dice.pick(&pool));
            pool.retain(|t| !members.contains(t));
        }
        Union(members)
    }

    /// A new variable of type `t`, and the text that `body` makes with it.
    fn with(&mut self, t: &Type, body: impl FnOnce(&mut Self, &str) -> String) -> (String, String) {
        self.names += 1;
        let x = format!("x{}", self.names);
        self.scope.push((x.clone(), t.clone()));
        let text = body(self, &x);
        self.scope.pop();
        (x, text)
    }

    /// An expression of exactly the type `t`.
    fn exact(&mut self, t: &Type, depth: usize) -> String {
        format!("({}: {t})", self.of(t, depth))
    }

    /// An expression that can stand where `t` is wanted.
    fn of(&mut self, t: &Type, depth: usize) -> String {
        let Some(depth) = depth.checked_sub(1) else { return self.value(t, 0) };
        let (s, crosses) = (self.some_type(1), when(!self.is_typed, 1));
        let weights = [4, 6 * crosses, 2 * crosses, 4, 2, 2, 1, 1, 1, 3, 3];
        match self.dice.weighted(&weights.into_iter().zip(0..).collect::<Vec<_>>()) {
            0 => self.value(t, depth),
            1 => format!("pass({})", self.exact(t, depth)),
            2 => format!("pass({})", self.exact(&s, depth)),
            3 => self.narrowed(t, depth),
            4 => {
                let (thrown, value) = (self.exact(&s, 0), self.of(t, depth));
                let body = if self.dice.chance(60) {
                    format!("if ({}) {{ throw {thrown} }}; {value}", self.of(&BOOL, depth))
                } else {
                    value
                };
                let test = self.dice.pick(&["int", "string", "Error"]);
                format!(
                    "(try {{ {body} }} catch (e) {{ if (e is {test}) {{ {} }} else {{ {} }} }})",
                    self.of(t, 0),
                    self.of(t, 0)
                )
            }
            5 => {
                let jump = self.dice.pick(&["break", "continue", "throw 1", "void"]);
                let round = format!(
                    "try {{ if (i == {}) {{ {jump} }}; print(i) }} finally {{ print(\"last\") }}",
                    self.dice.below(2)
                );
                format!("(for (var i: int = 0; i < 2; i += 1) {{ {round} }}; {})", self.of(t, depth))
            }
            6 => format!("same({})", self.exact(t, depth)),
            7 => format!("pick({}, first: {})", self.exact(t, depth), self.of(&BOOL, 0)),
            8 => format!("pick({}, {}, false)", self.exact(t, 0), self.exact(t, depth)),
            9 => {
                let (first, (x, body)) = (
                    self.of(&s, depth),
                    self.with(&s, |this, x| format!("{}; {}", this.observed(&s, x), this.of(t, depth))),
                );
                format!("(var {x}: {s} = {first}; {body})")
            }
            _ => self.part(t, &s, depth),
        }
    }

    /// A test of a union, with each branch at type `t`.
    fn narrowed(&mut self, t: &Type, depth: usize) -> String {
        let union = self.union(1);
        let (first, (x, tests)) = (
            self.of(&union, depth),
            self.with(&union, |this, x| this.cases(&union, x, |this| this.of(t, depth))),
        );
        format!("(var {x}: {union} = {first}; {tests})")
    }

    /// Uses `x` at each member of its `union`, and goes on with `then`.
    fn cases(&mut self, union: &Type, x: &str, mut then: impl FnMut(&mut Self) -> String) -> String {
        let Union(members) = union else { return then(self) };
        let case = |(at, member): (usize, &Type)| {
            let test = if at + 1 < members.len() { format!("if ({x} is {member})") } else { String::new() };
            format!("{test} {{ {}; {} }}", self.observed(member, x), then(self))
        };
        members.iter().enumerate().map(case).collect::<Vec<_>>().join(" else ")
    }

    /// A part of type `t` of something larger.
    fn part(&mut self, t: &Type, s: &Type, depth: usize) -> String {
        let (own, other) = (Box::new(t.clone()), Box::new(s.clone()));
        match self.dice.below(6) {
            0 => format!("{}[{}]", self.exact(&Array(own), depth), self.dice.pick(&[0, 0, 0, 5])),
            1 => format!("{}.put({})", self.exact(&Cell(own), depth), self.of(t, 0)),
            2 => format!(
                "{}[{}]",
                self.exact(&Dict(own), depth),
                self.dice.pick(&["\"k\"", "\"k\"", "\"none\""])
            ),
            3 => format!("{}[1]", self.exact(&Pair(other, own), depth)),
            4 => format!("{}({})", self.exact(&Function(other, own), depth), self.of(s, 0)),
            _ => {
                let (all, (x, step)) =
                    (self.exact(&Array(other), depth), self.with(s, |this, _| this.of(t, 0)));
                format!("{all}.reduce(fn (all: {t}, {x}: {s}): {t} {{ {step} }}, {})", self.exact(t, 0))
            }
        }
    }

    fn value(&mut self, t: &Type, depth: usize) -> String {
        if let Some((x, _)) = self.dice.choose(self.scope.iter().filter(|it| it.1 == *t))
            && self.dice.chance(60)
        {
            return x.clone();
        }
        match t {
            Plain("float") if depth > 0 => format!(
                "({} {} {})",
                self.exact(&FLOAT, depth - 1),
                self.dice.pick(&["+", "*", "/"]),
                self.exact(&INT, 0)
            ),
            Plain("int") if depth > 0 => {
                format!("#bit_xor({}, {})", self.exact(&INT, depth - 1), self.exact(&INT, 0))
            }
            Plain("string") if !self.is_typed && self.dice.chance(20) => {
                format!("pass({}).upper()", self.of(&STRING, 0))
            }
            Plain("string") if depth > 0 => format!("{}.upper()", self.of(&STRING, depth)),
            Plain(name) => {
                VALUES.iter().find(|it| it.0 == *name).map_or("void", |it| self.dice.pick(it.1)).to_owned()
            }
            Any => Some(self.some_type(1))
                .filter(|s| *s != Any)
                .map_or("1".to_owned(), |s| self.exact(&s, depth)),
            Union(members) => {
                Some(self.dice.pick(members)).map(|member| self.exact(&member, depth)).unwrap_or_default()
            }
            Array(element) if depth > 0 && self.dice.chance(50) => {
                let s = self.some_type(0);
                let (all, (x, each)) = (
                    self.exact(&Array(Box::new(s.clone())), depth - 1),
                    self.with(&s, |this, _| this.of(element, 0)),
                );
                format!("{all}.map(fn ({x}: {s}): {element} {{ {each} }})")
            }
            Array(element) => format!("[{}, {}]", self.of(element, depth), self.of(element, 0)),
            Cell(content) => format!("new Cell<{content}>({})", self.of(content, depth)),
            Dict(value) => {
                format!("dict<string, {value}>([\"k\"], ([{}]: {value}[]))", self.of(value, depth))
            }
            Pair(s, t) => format!("#tuple({}, {})", self.of(s, depth), self.of(t, 0)),
            Function(s, t) => {
                let (x, body) = self.with(s, |this, _| this.of(t, depth));
                format!("fn ({x}: {s}): {t} {{ {body} }}")
            }
        }
    }

    /// A statement that relies on `e` having the type `t`, in all its parts.
    fn observed(&mut self, t: &Type, e: &str) -> String {
        match t {
            Plain("int" | "float") => format!("print({e} + 1)"),
            Plain("string") => format!("print({e} + \"!\")"),
            Plain("bool") => format!("print(!{e})"),
            Plain("Cat") => format!("print({e}.purr() + 1)"),
            Plain("Dog") => format!("print({e}.bark(1) + 1)"),
            Plain("Link") => format!("if ({e}.tail is Link) {{ print({e}.tail.head + 1) }}"),
            Plain("Tree") => format!("if ({e} is int) {{ print({e} + 1) }} else {{ print({e}.length) }}"),
            Plain(_) | Any => "void".to_owned(),
            Array(t) => self.observed_as(t, &format!("{e}[0]")),
            Cell(t) => self.observed_as(t, &format!("{e}.get()")),
            Dict(t) => self.observed_as(t, &format!("{e}[\"k\"]")),
            Pair(t, _) => self.observed_as(t, &format!("{e}[0]")),
            Function(s, t) => {
                let argument = self.of(s, 0);
                self.observed_as(t, &format!("{e}({argument})"))
            }
            Union(_) => self.cases(t, e, |_| "void".to_owned()),
        }
    }

    fn observed_as(&mut self, t: &Type, part: &str) -> String {
        let (x, body) = self.with(t, |this, x| this.observed(t, x));
        format!("(var {x}: {t} = {part}; {body})")
    }
}
