//! JavaScript's standard library, of which KafKa has very little.

use std::collections::HashSet;

use kafka_core::{Diagnostic, Name, Op, Span};
use kafka_sources::syntax::{Expr, ExprKind, Field, Function, Part, PartMut, Program, TypeKind};

use crate::helpers::string_style;
use crate::parse::among;

/// Global values, with what to write instead.
const VALUES: &[(&str, &str)] = &[
    ("Math", "only `abs`, `min`, `max`, `floor(a / b)` and `trunc(a / b)` are built in"),
    ("console", "call `console.log(..)`"),
    ("String", "call `String(x)`, or write a template string"),
    ("JSON", "build the text with template strings"),
    ("Array", "write an array literal, and add to it with `push`"),
    ("Map Set WeakMap WeakSet", "keep the entries in an array"),
    ("Object Reflect Proxy Symbol Function eval globalThis", "declare a class, and name its members"),
    (
        "Number Boolean BigInt parseInt parseFloat isNaN isFinite",
        "test with `typeof`: nothing is coerced here",
    ),
    ("NaN Infinity", "use integers: `number` is a 64-bit integer here"),
    ("Error TypeError RangeError", "return a value that stands for the failure"),
    ("Promise setTimeout setInterval queueMicrotask fetch", "call the function directly"),
    ("RegExp", "compare strings with `===`"),
    ("arguments", "name each parameter, or pass an array"),
    ("require module exports", "put the whole program in one file"),
    (
        "Date performance process window document alert prompt Intl",
        "use constants for input, and `console.log`",
    ),
];

/// Global types, with what to write instead.
const TYPES: &[(&str, &str)] = &[
    ("unknown never object Object symbol", "write `any`"),
    ("bigint Number", "write `number`"),
    ("String", "write `string`"),
    ("Boolean", "write `boolean`"),
    ("Function", "write a function type, such as `(x: any) => any`"),
    (
        "Map Set WeakMap WeakSet ReadonlyMap ReadonlySet Record Iterable Iterator",
        "keep the entries in an array",
    ),
    (
        "Partial Required Readonly Pick Omit Exclude Extract NonNullable ReturnType Parameters InstanceType",
        "write the type out",
    ),
    ("Promise Date RegExp Error", "declare a class of your own"),
];

/// Methods of arrays, strings, numbers and functions, with what to write instead.
const METHODS: &[(&str, &str)] = &[
    (
        "map filter forEach reduce reduceRight find findIndex findLast some every includes indexOf \
         lastIndexOf join concat slice splice shift unshift sort reverse fill flat flatMap at keys values \
         entries",
        "write a loop: an array has only indexing, `length`, `push` and `pop`",
    ),
    (
        "toUpperCase toLowerCase trim trimStart trimEnd split charAt charCodeAt substring substr startsWith \
         endsWith repeat replace replaceAll padStart padEnd localeCompare toFixed toPrecision valueOf",
        "a string has only `+`, comparison and `length`; `String(x)` makes one",
    ),
    ("bind apply hasOwnProperty", "write an arrow function, or a method of your own"),
];

fn lacks(table: &[(&str, &str)], name: &str, what: &str, span: Span) -> Result<(), Diagnostic> {
    match table.iter().find(|(names, _)| among(name, names)) {
        Some((_, instead)) => Err(Diagnostic::new(span, format!("{what} is outside KafKa")).help(*instead)),
        None => Ok(()),
    }
}

/// Refuses a global value that we lack, or its `member`.
pub(crate) fn value(name: Name, member: Option<Name>, span: Span) -> Result<(), Diagnostic> {
    let what = member.map_or_else(|| format!("`{name}`"), |member| format!("`{name}.{member}`"));
    lacks(VALUES, name.as_str(), &what, span)
}

/// Refuses a global type that we lack.
pub(crate) fn ty(name: Name, span: Span) -> Result<(), Diagnostic> {
    lacks(TYPES, name.as_str(), &format!("the type `{name}`"), span)
}

/// Refuses a built-in method that we lack.
pub(crate) fn method(name: Name, span: Span) -> Result<(), Diagnostic> {
    lacks(METHODS, name.as_str(), &format!("the built-in method `{name}`"), span)
}

/// Calls `f` on the members of every class, interface, object literal and type literal.
pub(crate) fn each_shape(program: &Program, f: &mut impl FnMut(&[Field], &[Function])) {
    program.classes.iter().for_each(|class| f(&class.fields, &class.methods));
    program.walk(&mut |part| match part {
        Part::Expr(e) => {
            if let ExprKind::Object(fields, methods) = &*e.kind {
                f(fields, methods);
            }
        }
        Part::Type(t) => {
            if let TypeKind::Object(fields, methods) = &*t.kind {
                f(fields, methods);
            }
        }
    });
}

/// Reads `length`, `toString` and the other built-in members as such, unless the program declares the name.
pub(crate) fn resolve_members(program: &mut Program) -> Result<(), Diagnostic> {
    let (mut fields, mut methods) = (HashSet::new(), HashSet::new());
    each_shape(program, &mut |own_fields, own_methods| {
        fields.extend(own_fields.iter().map(|field| field.name.name));
        methods.extend(own_methods.iter().map(|method| method.name.name));
    });
    let declared = |name: Name| fields.contains(&name) || methods.contains(&name);
    let is_length = |e: &Expr| matches!(&*e.kind, ExprKind::Field(_, f) if f.name == "length" && !fields.contains(&f.name));
    let (mut has_data, mut refusals) = (false, Vec::new());
    program.walk_mut(&mut |part| {
        let PartMut::Expr(e) = part else { return };
        let built_in_length = is_length(e);
        let take = |inner: &mut Expr| std::mem::replace(inner, Expr::void(Span::NONE));
        *e.kind = match &mut *e.kind {
            ExprKind::Field(receiver, _) if built_in_length => ExprKind::Length(take(receiver)),
            ExprKind::Call(receiver, m, args)
                if m.name == "toString" && args.is_empty() && !declared(m.name) =>
            {
                ExprKind::Op(Op::Show(string_style().into()), vec![take(receiver)])
            }
            ExprKind::Call(_, m, _) if !declared(m.name) => {
                return refusals.extend(method(m.name, m.span).err());
            }
            ExprKind::Assign(place, _) | ExprKind::Update(place, ..) if is_length(place) => {
                return refusals.push(crate::refusals::RESIZING.at(place.span));
            }
            kind => {
                return has_data |=
                    matches!(kind, ExprKind::Literal(_) | ExprKind::Array(_) | ExprKind::Function(_));
            }
        };
    });
    // Among objects alone, a method that nobody declares is simply missing.
    let has_data = has_data || !program.functions.is_empty();
    refusals.into_iter().filter(|_| has_data).min_by_key(Diagnostic::span).map_or(Ok(()), Err)
}

/// Whether `console.log` would fill further arguments into this text.
pub(crate) fn has_specifier(text: &str) -> bool {
    text.match_indices('%')
        .any(|(at, _)| text[at + 1..].starts_with(['s', 'd', 'i', 'f', 'j', 'o', 'O', 'c', '%']))
}
