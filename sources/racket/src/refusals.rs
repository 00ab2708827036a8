//! The valid Racket that KafKa does not model, each with what to write instead.

use kafka_core::{Diagnostic, Refusal, Span};
use kafka_sources::outside;
use kafka_sources::syntax::Ident;

use crate::tree::Datum;

/// A family of names: what they are, what to write instead, and the names. In a name, a leading or trailing
/// `…` stands for any text.
type Family = (&'static str, &'static str, &'static str);

const VECTOR: &str = "use a vector: `(vector 1 2)`, of type `(Vectorof Integer)`";
const ANY: &str = "write `Any`, and `cast` the value where its type is known";
const ESCAPES: &str = "`let/ec` may be a function's body, stand around a loop or be a loop's body, and its name \
                       may be called directly inside that function or loop";
const TOP_CLASS: &str =
    "name the class with `define` at the top of a module, and pass its instances or a `lambda`";

pub const ONE_FILE: &str = "put the code in a submodule, `(module name racket ..)`, and require `'name`";

kafka_sources::refusals! {
    HASH_TABLES: "hash tables", "use an object with fields, or a vector";
    HERE_STRINGS: "here strings", "use a plain string";
    READER_EXTENSIONS: "reader extensions", "write a plain name, number or string";
    BYTES: "byte strings and regular expressions", "use a plain string";
    CHARACTERS: "characters", "use a string of one character";
    FRACTIONS: "fractions", "use integers";
    SINGLETON_TYPES: "singleton types", "write `Integer`, `Boolean` or `String`";
    GENERICS: "generics", "write `Any` for the type variable";
    LISTS: "lists and pairs", VECTOR;
    PARAMETERS: "optional, keyword and rest parameters", "write each parameter as `name` or `[name : type]`";
    CLASS_VALUES: "classes as values", TOP_CLASS;
    CONTINUATIONS: "continuations", ESCAPES;
    RENAMED_MEMBERS: "members with two names", "use one name inside and outside the class";
    CURRIED_DEFINITIONS: "curried definitions", "return a `lambda` from the function";
    UNNAMED_CLASSES: "unnamed classes with more than fields and methods",
        "name the class with `define` at the top of its module";
    OUTER_MEMBERS: "members of an enclosing class",
        "bind `this` to a variable outside, and use `send` or `get-field` on that";
    PASSING_CLAUSES: "clauses that pass on the value of their test",
        "bind the value with `let`, and write `[test body]`";
    SYMBOLS: "symbols", "use a string";
    KEYWORD_ARGUMENTS: "keyword arguments", "pass arguments by position";
    SEVERAL_FILES: "programs of several files", ONE_FILE;
    RENAMED_LIBRARY: "names from the library that are renamed", "use the name as it is";
    OWN_LANGUAGES: "modules whose language is a file or a primitive module", "write `racket` or `typed/racket`";
    HIDDEN_ACCUMULATORS: "accumulators with the name of a loop variable", "rename one: versions of Racket differ on which is meant";
    PORTS: "ports", "leave the port out: everything is printed on standard output";
    LIBRARY_IMPORTS: "typed imports from libraries", ONE_FILE;
    ACCUMULATORS: "folds without exactly one accumulator",
        "write `(for/fold ([total first]) (clause ...) body ...)`, or use a named `let`";
    COMPUTED_FORMAT_STRINGS: "computed format strings", "write the string in place";
    ASSERTIONS: "assertions of anything but a base type", "use `cast`";
    IMMUTABLE: "writes to a vector literal, which is immutable,", "make the vector with `(vector ..)`";

    LATE_DEFAULTS: "defaults that use the object under construction", "compute the value in a `field`";
    MIXINS: "mixins", "name the parent class";
    REST_TYPES: "function types with rest arguments, keywords or propositions",
        "write `(-> Argument ... Result)`";
    UNNAMED_TYPES: "unnamed types with `#:implements`", "name the type with `define-type`";
}

const FORMS: &[Family] = &[
    (
        "lists and pairs",
        VECTOR,
        "list list* list? cons cons? car cdr cadr cddr caar cdar caddr null null? empty empty? pair? first second \
         third last rest length append reverse map for-each filter foldl foldr andmap ormap member memq assoc assq \
         sort range take drop remove apply build-list make-list in-list for/list for*/list quasiquote unquote \
         mcons list-… list->… …->list",
    ),
    ("structures", "use a class with `init-field`", "struct struct: define-struct define-struct: struct-…"),
    (
        "macros",
        "use a function",
        "define-syntax… define-simple-macro syntax syntax-… let-syntax …-for-syntax eval",
    ),
    ("patterns", "use `cond` or `case`", "match match* match-… define/match"),
    (
        "exceptions",
        "return a value that tells of the failure; a failed cast ends the run",
        "error raise raise-… with-handlers with-handlers* exn… dynamic-wind exit",
    ),
    ("continuations", ESCAPES, "call/cc call/ec let/cc call-with-…"),
    ("multiple values", "return an object or a vector", "values …-values quotient/remainder"),
    ("boxes", "use a variable and `set!`, or an object with a field", "box unbox box? set-box! box-…"),
    (
        "hash tables and sets",
        "use an object with fields, or a vector",
        "hash… make-hash… for/hash in-hash set set-… dict-…",
    ),
    ("symbols and characters", "use strings", "symbol… char… gensym …->symbol …->char in-string string-ref"),
    (
        "fractions",
        "use integers, with `quotient` and `remainder`",
        "sqrt exp log sin cos tan pi round floor ceiling truncate …inexact… exact->… fl+ fl- fl* fl/",
    ),
    ("contracts", "state a type in `require/typed`", "define/contract contract …/c -> ->* ->i"),
    (
        "parameters and promises",
        "use a variable, or a `lambda` without arguments",
        "parameterize make-parameter delay force lazy stream… current-…",
    ),
    ("threads", "call the function", "thread future place sync sleep channel-… make-channel"),
    (
        "input, files and chance",
        "write the data in the program",
        "read read-… open-… with-input-… with-output-… file-… fprintf eprintf random",
    ),
    ("functions of several arities", "define a function for each arity", "case-lambda case-λ opt-lambda:"),
    ("generics", "write `Any` for the type variable", "inst plambda: pdefine: row-inst"),
    ("classes as values", TOP_CLASS, "class class* this% object% mixin trait"),
    (
        "interfaces without types",
        "write `(define-type Name (Object [method type] ...))`",
        "interface interface*",
    ),
    (
        "tests of an object's class",
        "give the classes a method that tells them apart",
        "is-a? object? vector? procedure? implementation? subclass? field-bound? method-in-interface? \
         object-method-arity-includes? define-predicate make-predicate",
    ),
    (
        "augmentable methods",
        "use `define/override` and `super`",
        "inner augment pubment overment augride define/augment… define/pubment define/overment define/augride",
    ),
    ("rest arguments", "pass a vector", "init-rest send/apply send/keyword-apply"),
    (
        "computed member names",
        "use `send` and `get-field`",
        "dynamic-send dynamic-get-field dynamic-set-field! with-method rename-super inherit/super generic send-generic",
    ),
    (
        "other string functions",
        "use `string-append`, `string-length`, `format` and the comparisons",
        "string string-… string->… substring make-string regexp… ~r ~s ~v",
    ),
    ("other vector functions", "use a `for` loop with `vector-ref` and `vector-set!`", "vector-…"),
    ("other loops", "use `for`, `for/sum`, `for/fold`, `for/vector` or a named `let`", "for/… for*/… in-…"),
    (
        "other number functions",
        "define it from `+`, `-`, `*`, `quotient` and `remainder`",
        "expt gcd lcm sgn bitwise-… arithmetic-shift",
    ),
    ("function combinators", "write a `lambda`", "compose curry curryr const thunk negate"),
];

const TYPES: &[Family] = &[
    ("union types", ANY, "U Union ∪ Option Opt False True"),
    (
        "intersection types",
        "write one function type or one object type",
        "∩ Intersection case-> case→ case-lambda",
    ),
    ("generics", "write `Any` for the type variable", "All ∀"),
    ("lists and pairs", VECTOR, "Listof List List* Pairof Pair Null MListof MPairof Sequenceof"),
    ("tuples and immutable vectors", VECTOR, "Vector Immutable-Vector… VectorTop"),
    ("fractions", "write `Integer`", "Float Flonum …-Float …-Flonum …-Real Exact-Rational Complex"),
    (
        "refinements of `Integer`",
        "write `Integer`",
        "Positive-… Negative-… Nonpositive-… Exact-Positive-Integer Zero One Byte Refine",
    ),
    ("symbols and characters", "write `String`", "Symbol Char Keyword Bytes quote"),
    ("hash tables, sets and boxes", "use a class or a vector", "HashTable …-HashTable Setof Boxof"),
    ("optional, keyword and rest arguments", "write `(-> Argument ... Result)`", "->*"),
    ("multiple values", "return an object or a vector", "Values values"),
    ("top and bottom types", "write `Any`", "Nothing Procedure ClassTop AnyValues"),
];

/// Forms that we read, but only in a certain place.
const PLACED: &[(&str, &str)] = &[
    ("a module", "module module* module+ require require/typed provide define-type"),
    ("a module, a class or a body", "define :"),
    (
        "a class",
        "define/public define/override define/private init init-field field inherit inherit-field abstract",
    ),
];

fn matches(pattern: &str, name: &str) -> bool {
    let core = pattern.trim_matches('…');
    match (pattern.starts_with('…'), pattern.ends_with('…')) {
        (true, true) => name.contains(core),
        (true, false) => name.ends_with(core),
        (false, true) => name.starts_with(core),
        (false, false) => name == core,
    }
}

fn refusal(families: &[Family], name: &str, span: Span) -> Option<Diagnostic> {
    let family =
        families.iter().find(|(.., names)| names.split_whitespace().any(|pattern| matches(pattern, name)));
    family.map(|(what, instead, _)| outside(span, &format!("{what}, such as `{name}`,"), instead))
}

/// The refusal of `name`, if it is one of Racket's.
pub fn known(name: &str, span: Span) -> Option<Diagnostic> {
    refusal(FORMS, name, span)
}

/// The refusal of any other name that Racket or Typed Racket has.
pub fn library(Ident { name, span }: Ident) -> crate::Result<()> {
    if !kafka_sources::front::pitfalls::listed(include_str!("library.txt"), name.as_str()) {
        return Ok(());
    }
    let refusal = Refusal::of(
        format!("uses of `{name}`"),
        "define it in this file, or wrap a call of it in a `lambda`",
    );
    Err(refusal.saying(span, format!("this use of `{name}`, which is part of the library, is outside KafKa")))
}

/// The error for a form that starts with `name`, which the program does not define.
pub fn form(name: &str, span: Span) -> Diagnostic {
    if let Some((place, _)) = PLACED.iter().find(|(_, names)| names.split(' ').any(|known| known == name)) {
        return Diagnostic::new(span, format!("`{name}` can only stand directly in {place}"));
    }
    known(name, span).unwrap_or_else(|| {
        let message = format!("`{name}` is not defined, and any Racket form of that name is outside KafKa");
        Refusal::of(format!("uses of `{name}`"), "correct the spelling, or define it in this file")
            .saying(span, message)
    })
}

/// The refusal of a type's name, if it is one of Typed Racket's.
pub fn type_name(ident: Ident) -> Option<Diagnostic> {
    refusal(TYPES, ident.name.as_str(), ident.span)
}

/// The error for a type that is not a name, nor of a form that we read.
pub fn type_form(ty: &Datum) -> Diagnostic {
    match ty.form() {
        Some((head @ ("Instance" | "Vectorof"), _)) => ty.malformed(&format!("({head} type)")),
        Some((head, _)) => refusal(TYPES, head, ty.span).unwrap_or_else(|| GENERICS.at(ty.span)),
        None if ty.literal().is_some() => SINGLETON_TYPES.at(ty.span),
        None => ty.expected("a type"),
    }
}
