//! The valid TypeScript that KafKa does not model, each with what to write instead.

use kafka_core::text::among;
use kafka_core::{Diagnostic, Name, Refusal, Span};

const ONE_TYPE: &str = "write `any` for the type parameter, or one declaration for each type";
const ONE_FILE: &str = "put the whole program at the top level of one file";

const WRITE_OUT: &str = "write the type out, or `any`";

kafka_sources::refusals! {
    // Types.
    GENERIC_CLASSES: "generic classes", ONE_TYPE;
    GENERIC_INTERFACES: "generic interfaces", ONE_TYPE;
    GENERIC_FUNCTIONS: "generic functions", ONE_TYPE;
    GENERIC_METHODS: "generic methods", ONE_TYPE;
    GENERIC_ALIASES: "generic type aliases", ONE_TYPE;
    TYPE_ARGUMENTS: "type arguments", "leave them out";
    INTERSECTIONS: "intersection types", "declare an interface that extends both";
    TUPLES: "tuple types", "write an array type, or an object type with a field for each part", needs_kafka;
    TUPLE_LABELS: "labels and optional parts in tuple types", "write the types alone";
    LITERAL_TYPES: "template literal types and ambient constants", "write `string`, `number` or `boolean`";
    INDEXED_TYPES: "indexed access types", WRITE_OUT;
    MAPPED_TYPES: "mapped types", WRITE_OUT;
    CONDITIONAL_TYPES: "conditional types", WRITE_OUT;
    TYPE_OPERATORS: "type operators (`keyof`, `typeof`, `infer`, `unique`)", WRITE_OUT;
    THIS_TYPES: "`this` types", "write the name of the class";
    PREDICATES: "type predicates", "return `boolean`, and cast with `as` after the test";
    LATER_PREDICATES: "predicates on anything but the first parameter", "make it the first";
    SATISFIES: "`satisfies` checks", "annotate a variable with the type";
    CALL_SIGNATURES: "call signatures", "write a function type, such as `(x: number) => string`";
    CONSTRUCT_SIGNATURES: "construct signatures", "pass a function that calls `new`";
    INDEX_SIGNATURES: "index signatures beside other members", "keep the entries in a field of their own";
    OPTIONAL_MEMBERS: "optional methods", "declare an optional field that holds a function";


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
    COMPUTED_IMPORTS: "imports that are computed, or assigned", "write `import { x } from \"./file\"`";
    COMPUTED_ENUMS: "members of an enum that are computed", "give each a number or a string";
    ENUM_VALUES: "enums as values", "list the members in an array";
    REEXPORTS: "re-exports and export assignments", "import the name, and then export it";
    NAMESPACES: "namespaces", ONE_FILE;
    AMBIENT: "ambient declarations", "only a variable or a function can be declared without a definition";
    MERGED_NAMES: "several declarations of one name", "keep one of them";
    ENUMS: "enums", "declare a constant for each case, such as `const RED = 0`";
    DECORATORS: "decorators", "call the function explicitly";
    STATIC_BLOCKS: "static blocks", "move the statements after the class";
    REPLACED_STATICS: "assignments to a static method, or to an inherited static field,", "assign a field through the class that declares it";
    ACCESSORS: "static getters and setters, and `accessor` fields,", "declare a method, or use the field itself";
    OVERLOADS: "overload signatures", "keep one signature, with `any` where they differ";
    CLASS_EXPRESSIONS: "class expressions", "declare the class at the top level";
    LOCAL_TYPES: "local classes, interfaces and type aliases", "declare it at the top level";

    REST_PARAMETERS: "rest parameters", "pass an array", needs_kafka;
    REST_VALUES: "rest parameters, but for those of a top-level function that is only called,", "pass an array";
    OBJECT_RESTS: "rests in the pattern of an object", "name each field";
    THIS_PARAMETERS: "`this` parameters", "declare a method, or pass the object as an ordinary parameter";
    DESTRUCTURING: "destructuring patterns", "name the whole value, and read each part from it";

    // Statements.
    ASYNC: "`async` and `await`", "call the function directly, or pass a callback";
    GENERATORS: "generators", "return an array", needs_kafka;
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
    BIGINTS: "bigints", "use `number`, which is a 64-bit integer here", needs_kafka;
    SURROGATES: "lone surrogates", "write the whole character, as in `\\u{1F600}`";
    REGEXES: "regular expressions", "compare strings with `===`";
    TAGGED_TEMPLATES: "tagged templates", "call the function with ordinary arguments";
    SPREADS: "spreads", "list the parts, or copy them in a loop";
    SPREAD_ARGUMENTS: "spreads among the arguments of this function", "pass the array, or each element";
    COMPUTED: "computed properties", "name the field, as in `e.f`";
    OPTIONAL_CHAINS: "optional chains (`?.`)", "test with `=== undefined` first";
    COMPOUND: "such updates of a place that has an effect", "keep the object and the index in variables";
    INSTANCEOF: "`instanceof` tests of anything but a class", "name a class";
    DYNAMIC_THIS: "uses of `this` in a plain function", "write an arrow function or a method";
    SUPER_FIELDS: "uses of `super` other than calls", "write `this.f` for an inherited field";
    CONSTRUCTOR_FUNCTIONS: "uses of `new` on a function or a variable", "declare a class, and name it after `new`";
    CLASS_VALUES: "classes as values", "write `new C(..)`, or pass a function that does";
    FORMATS: "format specifiers in `console.log`", "write a template string, such as `${x} items`";
    RESIZING: "assignments to `length`", "use `push` and `pop`, or make a new array", needs_kafka;
}

/// Global values, with what to write instead.
const VALUES: &[(&str, &str)] = &[
    ("console", "call `console.log(..)`"),
    ("Math String JSON Array Object Number Date performance", "write a function of your own"),
    ("WeakMap WeakSet", "use a `Map` or a `Set`"),
    ("Reflect Proxy Symbol Function eval globalThis", "declare a class, and name its members"),
    ("Promise setTimeout setInterval queueMicrotask fetch", "call the function directly"),
    ("RegExp", "compare strings with `===`"),
    ("arguments", "name each parameter, or pass an array"),
    ("require module exports", "write `import` and `export`"),
    ("process window document alert prompt Intl", "use constants for input, and `console.log`"),
];

/// Global types, with what to write instead.
const TYPES: &[(&str, &str)] = &[
    ("Object symbol", "write `any`"),
    ("bigint Number", "write `number`"),
    ("String", "write `string`"),
    ("Boolean", "write `boolean`"),
    ("WeakMap WeakSet Iterable Iterator", "use an array, a `Map` or a `Set`"),
    (
        "Partial Required Pick Omit Exclude Extract NonNullable ReturnType Parameters InstanceType",
        "write the type out",
    ),
    ("Promise Date RegExp", "declare a class of your own"),
];

/// Methods of arrays, strings, numbers and functions that the library lacks.
const METHODS: &str = "reduceRight findLast substr toPrecision valueOf bind apply toLocaleString";

/// What every object has.
pub(crate) const OBJECT_MEMBERS: &str =
    "constructor toString toLocaleString valueOf hasOwnProperty isPrototypeOf propertyIsEnumerable __proto__";

/// The other members of arrays, strings, numbers and functions.
const MEMBERS: &str = "copyWithin findLastIndex toReversed toSorted toSpliced with anchor big blink bold codePointAt fontcolor \
    fontsize fixed isWellFormed italics link match matchAll normalize search small strike sub sup toWellFormed trimLeft \
    trimRight toLocaleLowerCase toLocaleUpperCase toExponential name prototype";

pub(crate) fn is_member(name: &str) -> bool {
    among(name, MEMBERS) || among(name, METHODS) || crate::LIBRARY.has(format!(".{name}").into())
}

/// Whether JavaScript's library, a browser or node has a value or a type of this name.
pub fn is_global(name: &str) -> bool {
    kafka_sources::front::pitfalls::listed(NAMES, name)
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
    let members =
        crate::LIBRARY.names().filter_map(|known| known.strip_prefix(name.as_str())?.strip_prefix('.'));
    let refused = lacks(VALUES, name.as_str(), &what, span).and_then(|()| library(name, &what, span));
    refused.map_err(|error| kafka_sources::suggesting(error, member.map_or("", Name::as_str), members))
}

/// Refuses a global type that we lack.
pub(crate) fn ty(name: Name, span: Span) -> Result<(), Diagnostic> {
    let what = format!("the type `{name}`");
    lacks(TYPES, name.as_str(), &what, span).and_then(|()| library(name, &what, span))
}

/// Refuses a built-in method that we lack.
pub(crate) fn method(name: Name, span: Span) -> Result<(), Diagnostic> {
    lacks(
        &[(METHODS, "write a function of your own")],
        name.as_str(),
        &format!("the built-in method `{name}`"),
        span,
    )
}

/// The names that the real language has.
pub(crate) const NAMES: &str = include_str!("library/names.txt");
