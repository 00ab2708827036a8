//! The valid Racket that KafKa does not model, each with what to write instead.

use kafka_core::{Diagnostic, Refusal, Span};
use kafka_sources::outside;
use kafka_sources::syntax::Ident;

use crate::tree::Datum;

/// A family of names: what they are, what to write instead, and the names. In a name, a leading or trailing
/// `…` stands for any text.
type Family = (&'static str, &'static str, &'static str);

const ESCAPES: &str = "`let/ec` may be a function's body, stand around a loop or be a loop's body, and its name \
                       may be called directly inside that function or loop";
const TOP_CLASS: &str =
    "name the class with `define` at the top of a module, and pass its instances or a `lambda`";

pub const ONE_FILE: &str = "require a file of your own, as in `(require \"util.rkt\")`, or a submodule";

kafka_sources::refusals! {
    HASH_TABLES: "literal hash tables", "write `(hash key value ...)`";
    HERE_STRINGS: "here strings", "use a plain string";
    READER_EXTENSIONS: "reader extensions", "write a plain name, number or string";
    BYTES: "byte strings and regular expressions", "use a plain string";
    CHARACTERS: "characters with such names", "write `(integer->char code)`";
    FRACTIONS: "numbers with such prefixes", "write a plain integer, fraction or decimal";
    SINGLETON_TYPES: "singleton types of floats", "write `Float`";
    GENERICS: "such generics", "give a top-level function the type `(All (A) ..)`, or write `Any` for the type variable";
    PARAMETERS: "rest parameters, but for those of an untyped top-level function that is only called,", "pass a list";
    APPLICATIONS: "uses of `apply` on a function that takes an unknown number of arguments", "fold the list, or call the function with its elements";
    NESTED_QUOTES: "nested quasiquotes", "build the list with `list` and `append`";
    CLASS_VALUES: "classes as values", TOP_CLASS;
    CONTINUATIONS: "continuations", ESCAPES;
    RENAMED_MEMBERS: "members with two names", "use one name inside and outside the class";
    UNNAMED_CLASSES: "unnamed classes with more than fields and methods",
        "name the class with `define` at the top of its module";
    OUTER_MEMBERS: "members of an enclosing class",
        "bind `this` to a variable outside, and use `send` or `get-field` on that";
    PASSING_CLAUSES: "clauses of `case` that pass on their value",
        "bind the value with `let`, and write `[test body]`";
    KEYWORD_ARGUMENTS: "keywords as data", "use a symbol";
    SEVERAL_FILES: "submodules of other files", ONE_FILE;
    RENAMED_LIBRARY: "names from the library that are renamed", "use the name as it is";
    OWN_LANGUAGES: "modules whose language is a file or a primitive module", "write `racket` or `typed/racket`";
    HIDDEN_ACCUMULATORS: "accumulators with the name of a loop variable", "rename one: versions of Racket differ on which is meant";
    PORTS: "ports", "leave the port out: everything is printed on standard output";
    LIBRARY_IMPORTS: "typed imports from libraries", ONE_FILE;
    ACCUMULATORS: "folds without an accumulator, or whose clauses use one of several,", "use a named `let`";
    COMPUTED_FORMAT_STRINGS: "computed format strings", "write the string in place";
    IMMUTABLE: "writes to a vector literal, which is immutable,", "make the vector with `(vector ..)`";

    LATE_DEFAULTS: "defaults that use the object under construction", "compute the value in a `field`";
    MIXINS: "mixins", "name the parent class";
    REST_TYPES: "function types with rest arguments or propositions",
        "write `(-> Argument ... Result)`";
    UNNAMED_TYPES: "unnamed types with `#:implements`", "name the type with `define-type`";
}

const FORMS: &[Family] = &[
    ("mutable pairs", "use a structure with `#:mutable`", "mcons mcar mcdr set-mcar! set-mcdr!"),
    ("local structures", "define it at the top of a module", "struct struct: define-struct define-struct:"),
    (
        "macros",
        "use a function",
        "define-syntax… define-simple-macro syntax syntax-… let-syntax …-for-syntax eval",
    ),
    ("other forms of `match`", "use `match`", "match* match-… define/match"),
    ("other exceptions", "use `error` or `raise`", "raise-… exn… exit"),
    ("continuations", ESCAPES, "call/cc call/ec let/cc call-with-…"),
    ("other uses of multiple values", "use `let-values` or `define-values`", "values …-values"),
    ("other functions of hashes and sets", "write a loop", "hash… make-hash… in-hash set-… dict-…"),
    ("contracts", "state a type in `require/typed`", "define/contract contract …/c -> ->* ->i"),
    (
        "parameters and promises",
        "use a variable, or a `lambda` without arguments",
        "parameterize make-parameter delay force lazy stream… current-…",
    ),
    ("threads", "call the function", "thread future place sync sleep channel-… make-channel"),
    (
        "ports and other uses of files",
        "read a whole file with `file->value`, `file->lines` or `file->string`",
        "read read-… open-… with-input-… with-output-… file-… fprintf eprintf",
    ),
    ("functions of several arities", "define a function for each arity", "case-lambda case-λ opt-lambda:"),
    ("generics", "write `Any` for the type variable", "plambda: pdefine: row-inst"),
    ("classes as values", TOP_CLASS, "class class* this% object% mixin trait"),
    (
        "interfaces without types",
        "write `(define-type Name (Object [method type] ...))`",
        "interface interface*",
    ),
    (
        "tests of an object's class",
        "use `is-a?` with the name of a class",
        "is-a? object? implementation? subclass? field-bound? method-in-interface? \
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
    ("other string functions", "use `string->list`, `substring` and `format`", "string-… string->… regexp…"),
    ("other vector functions", "use a `for` loop with `vector-ref` and `vector-set!`", "vector-…"),
    ("other loops", "use `for`, `for/list`, `for/fold` or a named `let`", "for/… for*/… in-…"),
    ("function combinators", "write a `lambda`", "curry curryr const thunk negate"),
];

const TYPES: &[Family] = &[
    (
        "intersection types",
        "write one function type or one object type",
        "∩ Intersection case-> case→ case-lambda",
    ),
    (
        "other sequence types",
        "write `Listof` or `Vectorof`",
        "List* MListof MPairof Sequenceof Immutable-Vector… VectorTop",
    ),
    ("other number types", "write `Integer`, `Float` or `Real`", "Complex Zero One Byte Refine"),
    ("other base types", "write `String` or `Symbol`", "Keyword Bytes"),
    ("other top types", "write `Any`", "ClassTop AnyValues"),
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
    if !kafka_sources::front::pitfalls::listed(NAMES, name.as_str()) {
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
        let refusal =
            Refusal::of(format!("uses of `{name}`"), "correct the spelling, or define it in this file");
        kafka_sources::suggesting(refusal.saying(span, message), name, crate::DIALECT.real_names())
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
        Some((head, _)) => refusal(TYPES, head, ty.span).unwrap_or_else(|| {
            kafka_sources::suggesting(GENERICS.at(ty.span), head, crate::DIALECT.real_names())
        }),
        None if ty.literal().is_some() => SINGLETON_TYPES.at(ty.span),
        None => ty.expected("a type"),
    }
}

/// The names that the real language has.
pub(crate) const NAMES: &str = include_str!("library/names.txt");
