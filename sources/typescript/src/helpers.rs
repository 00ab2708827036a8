//! Functions that stand for what TypeScript has no spelling for.
//!
//! The printer defines those that a program needs, so that node can run it. The parser knows each definition
//! to the letter and reads a call as the construct itself; a definition that was edited is an ordinary
//! function.

use kafka_core::{Base, Op, Style};

/// How `console.log` spells a value.
pub(crate) fn console_style() -> Style {
    Style::new(["true", "false", "undefined", "[ ", ", ", " ]", "'"])
}

/// How `String(x)` and a template spell a value.
pub(crate) fn string_style() -> Style {
    Style::new(STRING_WORDS)
}

pub(crate) const STRING_WORDS: [&str; 7] = ["true", "false", "undefined", "", ",", "", ""];

/// A function that the printer defines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Helper {
    /// Its name.
    pub name: &'static str,
    /// Its definition in TypeScript.
    pub definition: &'static str,
}

/// What a call of a helper means.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Meaning {
    /// The operator, on the arguments.
    Op(Op),
    /// `$show(e)`, or `$show(e, [seven words])`.
    Show,
    /// Printing in the default style.
    Print,
    /// The length of an array or a string.
    Length,
    /// `$as<T>(e)`, a conversion that is never a downcast.
    Ascribe,
    /// `$block(() => { ..; return e; })`, a block with a value.
    Block,
}

macro_rules! helpers {
    ($($meaning:expr => $name:literal $rest:literal)*) => {
        &[$(($meaning, Helper { name: $name, definition: concat!("function ", $name, $rest) })),*]
    };
}

const HELPERS: &[(Meaning, Helper)] = helpers! {
    Meaning::Op(Op::Plus) => "$plus" "(a: number, b: number): number { return a + b; }"
    Meaning::Op(Op::Concat) => "$concat" "(a: string, b: string): string { return a + b; }"
    Meaning::Op(Op::Modulo) => "$modulo" "(a: number, b: number): number { return ((a % b) + b) % b; }"
    Meaning::Op(Op::IntEq) => "$equal" "(a: number, b: number): boolean { return a === b; }"
    Meaning::Op(Op::Length) => "$characters" "(s: string): number { return Array.from(s).length; }"
    Meaning::Op(Op::Expect(Base::Int)) => "$number"
        r#"(x: any): number { if (typeof x !== "number") throw new TypeError(); return x; }"#
    Meaning::Op(Op::Expect(Base::Bool)) => "$boolean"
        r#"(x: any): boolean { if (typeof x !== "boolean") throw new TypeError(); return x; }"#
    Meaning::Op(Op::Expect(Base::String)) => "$string"
        r#"(x: any): string { if (typeof x !== "string") throw new TypeError(); return x; }"#
    Meaning::Op(Op::Expect(Base::Void)) => "$void" "(x: any): void { if (x != null) throw new TypeError(); }"
    Meaning::Op(Op::Write) => "$write"
        r#"(...xs: any[]): void {
  (globalThis as any).process.stdout.write(xs.map((x) => $show(x)).join(""));
}"#
    Meaning::Print => "$print" r#"(...xs: any[]): void { console.log(xs.map((x) => $show(x)).join(" ")); }"#
    Meaning::Show => "$show"
        r#"(x: any, words = ["true", "false", "void", "[", ", ", "]", '"']): string {
  const [yes, no, none, open, comma, close, quote] = words;
  const item = (y: any) => (typeof y === "string" ? quote + y + quote : $show(y, words));
  if (Array.isArray(x)) return open + x.map(item).join(comma) + close;
  if (typeof x === "boolean") return x ? yes : no;
  return x == null ? none : Object(x) === x ? `<${x.constructor.name}>` : String(x);
}"#
    Meaning::Length => "$length" "(x: any): number { return x.length; }"
    Meaning::Ascribe => "$as" "<T>(x: T): T { return x; }"
    Meaning::Block => "$block" "<T>(body: () => T): T { return body(); }"
};

impl Helper {
    /// The helper whose definition `text` starts with.
    pub(crate) fn defined_at(text: &str) -> Option<Self> {
        HELPERS.iter().map(|&(_, helper)| helper).find(|helper| text.starts_with(helper.definition))
    }

    /// The helper with this meaning.
    pub(crate) fn meaning(meaning: &Meaning) -> Option<Self> {
        HELPERS.iter().find(|(known, _)| known == meaning).map(|&(_, helper)| helper)
    }
}

impl Meaning {
    /// The meaning of the helper with this name.
    pub(crate) fn of(name: &str) -> Option<&'static Self> {
        HELPERS.iter().find(|(_, helper)| helper.name == name).map(|(meaning, _)| meaning)
    }
}

/// Whether `console.log` would fill further arguments into this text.
pub(crate) fn has_specifier(text: &str) -> bool {
    text.match_indices('%')
        .any(|(at, _)| text[at + 1..].starts_with(['s', 'd', 'i', 'f', 'j', 'o', 'O', 'c', '%']))
}
