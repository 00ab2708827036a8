//! The valid TypeScript that KafKa does not model, each with what to write instead.

use kafka_core::text::among;
use kafka_core::{Diagnostic, Name, Refusal, Span};

const ONE_TYPE: &str = "write `any` for the type parameter, or one declaration for each type";
const ONE_FILE: &str = "put the whole program at the top level of one file";
const EVERY_ARGUMENT: &str = "pass every argument, and give an optional one the type `any`";
const WRITE_OUT: &str = "write the type out, or `any`";

kafka_sources::refusals! {
    // Types.
    GENERIC_CLASSES: "generic classes", ONE_TYPE;
    GENERIC_INTERFACES: "generic interfaces", ONE_TYPE;
    GENERIC_FUNCTIONS: "generic functions", ONE_TYPE;
    GENERIC_METHODS: "generic methods", ONE_TYPE;
    GENERIC_ALIASES: "generic type aliases", ONE_TYPE;
    TYPE_ARGUMENTS: "type arguments", "leave them out: only `Array<T>` takes one";
    UNIONS: "union types", "write `any`, or an interface that every case implements";
    NULLABLE: "nullable types", "write `any`, which admits null, or give the empty case a class of its own";
    INTERSECTIONS: "intersection types", "declare an interface that extends both";
    TUPLES: "tuple types", "write an array type, or an object type with a field for each part", needs_kafka;
    LITERAL_TYPES: "literal types", "write `string`, `number` or `boolean`";
    INDEXED_TYPES: "indexed access types", WRITE_OUT;
    MAPPED_TYPES: "mapped types", WRITE_OUT;
    CONDITIONAL_TYPES: "conditional types", WRITE_OUT;
    TYPE_OPERATORS: "type operators (`keyof`, `typeof`, `infer`, `unique`)", WRITE_OUT;
    THIS_TYPES: "`this` types", "write the name of the class";
    PREDICATES: "type predicates", "return `boolean`, and cast with `as` after the test";
    CONST_ASSERTIONS: "`const` assertions", "leave out `as const`";
    SATISFIES: "`satisfies` checks", "annotate a variable with the type";
    CALL_SIGNATURES: "call signatures", "write a function type, such as `(x: number) => string`";
    CONSTRUCT_SIGNATURES: "construct signatures", "pass a function that calls `new`";
    INDEX_SIGNATURES: "index signatures", "use an array, or name each field", needs_kafka;
    OPTIONAL_MEMBERS: "optional members", "give the member the type `any`, and set it to undefined";


    // Declarations.
    ANONYMOUS_DEFAULTS: "default exports without a name", "name the class or the function";
    MERGED: "interfaces that add to a class", "put all the members in one declaration";
    COMPUTED_PARENTS: "parents that are computed (classes as values)", "name a class after `extends`";
    FIELD_OVERRIDES: "fields that override a method, or that a method overrides,", "make both of them methods";
    ESCAPED_NAMES: "escapes in names", "write the character itself";
    LET_NAMES: "variables called `let`", "choose another name";
    BLOCK_FUNCTIONS: "uses of a function outside its block", "declare it outside the block";
    CONSTRUCTOR_RESULTS: "constructors that return a value", "write a function that returns it";
    IMPORTS: "imports", ONE_FILE;
    REEXPORTS: "re-exports and export assignments", ONE_FILE;
    NAMESPACES: "namespaces", ONE_FILE;
    AMBIENT: "ambient declarations", "only a variable or a function can be declared without a definition";
    MERGED_NAMES: "several declarations of one name", "keep one of them";
    ENUMS: "enums", "declare a constant for each case, such as `const RED = 0`";
    DECORATORS: "decorators", "call the function explicitly";
    STATIC_BLOCKS: "static blocks", "move the statements after the class";
    REPLACED_STATICS: "assignments to a static method, or to an inherited static field,", "assign a field through the class that declares it";
    ACCESSORS: "getters and setters", "declare a method, or use the field itself";
    OVERLOADS: "overload signatures", "keep one signature, with `any` where they differ";
    CLASS_EXPRESSIONS: "class expressions", "declare the class at the top level";
    LOCAL_TYPES: "local classes, interfaces and type aliases", "declare it at the top level";

    OPTIONAL_PARAMETERS: "optional parameters", EVERY_ARGUMENT;
    DEFAULT_PARAMETERS: "default parameters", EVERY_ARGUMENT;
    REST_PARAMETERS: "rest parameters", "pass an array", needs_kafka;
    THIS_PARAMETERS: "`this` parameters", "declare a method, or pass the object as an ordinary parameter";
    DESTRUCTURING: "destructuring patterns", "name the whole value, and read each part from it";

    // Statements.
    ASYNC: "`async` and `await`", "call the function directly, or pass a callback";
    GENERATORS: "generators", "return an array", needs_kafka;
    EXCEPTIONS: "exceptions (`throw` and `try`)", "return a value that stands for the failure";
    LABELS: "labels", "use a flag, or move the loop into a function and `return`";
    WITH: "`with` statements", "name the object at each use";
    DEBUGGER: "`debugger` statements", "delete it, and follow the run with `kafka trace`";
    FOR_IN: "`for`-`in` loops", "write `for (const x of array)`, or count an index", needs_kafka;
    OUTER_ELEMENTS: "`for`-`of` loops that declare no variable", "write `for (const x of array)`", needs_kafka;
    FALL_THROUGH: "cases that fall through", "end the case with `break` or `return`";
    EARLY_BREAK: "`break`s from the middle of a case", "put the rest of the case under `else`";
    CAPTURED_COUNTERS: "loop counters that the body both assigns and captures", "capture a `const` copy";

    // Expressions.
    HOLES: "array holes", "write `undefined` for the element";
    NEW_TARGET: "uses of `new.target`", "pass the constructor an argument that tells";
    GLOBAL_THIS: "uses of `this` at the top level", "name an object";
    METHOD_VALUES: "methods as values", "call it, or wrap the call in an arrow function";
    FUNCTION_PROPERTIES: "properties of functions", "keep the value in a variable, or declare a class";
    LIBRARY_MEMBERS: "such members of the library", "write a function of your own";
    FRACTIONS: "fractions", "use integers: `number` is a 64-bit integer here", needs_kafka;
    LARGE_NUMBERS: "numbers beyond 64 bits", "use smaller ones: `number` is a 64-bit integer here", needs_kafka;
    BIGINTS: "bigints", "use `number`, which is a 64-bit integer here", needs_kafka;
    SURROGATES: "lone surrogates", "write the whole character, as in `\\u{1F600}`";
    REGEXES: "regular expressions", "compare strings with `===`";
    TAGGED_TEMPLATES: "tagged templates", "call the function with ordinary arguments";
    SPREADS: "spreads", "list the parts, or copy them in a loop";
    COMPUTED: "computed properties", "name the field, as in `e.f`";
    OPTIONAL_CHAINS: "optional chains (`?.`)", "test with `=== undefined` first";
    COALESCING: "defaults with `??`", "write `x === undefined ? y : x`";
    LOGICAL_ASSIGNMENTS: "logical assignments", "write `x = x || y`, or an `if`";
    BITWISE: "bitwise operators", "use `*`, `%` and `Math.floor(a / b)`";
    POWERS: "powers (`**`)", "multiply in a loop";
    COERCIONS: "coercions with unary `+`", "leave it out, or write `e as number`";
    INSTANCEOF: "`instanceof` tests", "give each class a method that answers the question";
    IN: "`in` tests", "give each class a method that answers the question";
    DELETE: "`delete` expressions", "set the field to undefined";
    TYPEOF: "other uses of `typeof`",
        r#"compare it with "number", "string", "boolean" or "undefined", as in `typeof x === "string"`"#;
    DYNAMIC_THIS: "uses of `this` in a plain function", "write an arrow function or a method";
    SUPER_FIELDS: "uses of `super` other than calls", "write `this.f` for an inherited field";
    CONSTRUCTOR_FUNCTIONS: "uses of `new` on a function or a variable", "declare a class, and name it after `new`";
    CLASS_VALUES: "classes as values", "write `new C(..)`, or pass a function that does";
    FORMATS: "format specifiers in `console.log`", "write a template string, such as `${x} items`";
    RESIZING: "assignments to `length`", "use `push` and `pop`, or make a new array", needs_kafka;
}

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

/// What every object has.
pub(crate) const OBJECT_MEMBERS: &str =
    "constructor toString toLocaleString valueOf hasOwnProperty isPrototypeOf propertyIsEnumerable __proto__";

/// The other members of arrays, strings, numbers and functions.
const MEMBERS: &str = "copyWithin findLastIndex toReversed toSorted toSpliced with anchor big blink bold codePointAt fontcolor \
    fontsize fixed isWellFormed italics link match matchAll normalize search small strike sub sup toWellFormed trimLeft \
    trimRight toLocaleLowerCase toLocaleUpperCase toExponential name prototype";

pub(crate) fn is_member(name: &str) -> bool {
    among(name, MEMBERS) || METHODS.iter().any(|(names, _)| among(name, names))
}

/// Whether JavaScript's library, a browser or node has a value or a type of this name.
pub fn is_global(name: &str) -> bool {
    kafka_sources::front::pitfalls::listed(include_str!("library.txt"), name)
}

/// Refuses any other global.
fn library(name: Name, what: &str, span: Span) -> Result<(), Diagnostic> {
    if !is_global(name.as_str()) {
        return Ok(());
    }
    let refusal = Refusal::of(what, "declare a class or a function of your own");
    Err(refusal.saying(span, format!("{what} is part of the library, which is outside KafKa")))
}

fn lacks(table: &[(&str, &str)], name: &str, what: &str, span: Span) -> Result<(), Diagnostic> {
    match table.iter().find(|(names, _)| among(name, names)) {
        Some((_, instead)) => {
            Err(Refusal::of(what, *instead).saying(span, format!("{what} is outside KafKa")))
        }
        None => Ok(()),
    }
}

/// Refuses a global value that we lack, or its `member`.
pub(crate) fn value(name: Name, member: Option<Name>, span: Span) -> Result<(), Diagnostic> {
    let what = member.map_or_else(|| format!("`{name}`"), |member| format!("`{name}.{member}`"));
    lacks(VALUES, name.as_str(), &what, span).and_then(|()| library(name, &what, span))
}

/// Refuses a global type that we lack.
pub(crate) fn ty(name: Name, span: Span) -> Result<(), Diagnostic> {
    let what = format!("the type `{name}`");
    lacks(TYPES, name.as_str(), &what, span).and_then(|()| library(name, &what, span))
}

/// Refuses a built-in method that we lack.
pub(crate) fn method(name: Name, span: Span) -> Result<(), Diagnostic> {
    lacks(METHODS, name.as_str(), &format!("the built-in method `{name}`"), span)
}
