//! The valid Thorn that KafKa does not model, each with what to write instead.

use kafka_core::Refusal;
use kafka_core::text::among;

kafka_sources::refusals! {
    GENERICS: "generics", "write `dyn` for the type variable";
    SEVERAL_PARENTS: "classes with several parents", "extend one, and copy the others' methods";
    DEFAULT_ARGUMENTS: "default arguments", "pass the value at each call";
    PATTERNS: "patterns", "name the parameter, and test it with `if`";
    OPERATOR_METHODS: "operators as methods", "give the method a name";
    GENERIC_TYPES: "generics", "write `dyn` for the type variable; a list is `[T]`";
    FRACTIONS: "fractions", "use integers";
    SEVERAL_CONSTRUCTORS: "classes with several constructors",
        "keep one, and write a function for each other way to make an object";
    RANGE_VALUES: "ranges as values", "use the range in `for (i <- 1 .. n)`";
    LOCAL_TYPES: "local classes, types and imports", "move it to the top level";
    ASSIGNED_PATTERNS: "patterns", "bind each element, as in `x = list[0]`";
    FRACTIONAL_TYPES: "fractions", "write `Int`";
    NULLABLE_TYPES: "nullable types", "write `dyn`; a like type is `?C` or `like C`";
}

/// The constructs that a token gives away: its name, what to write instead, and its keywords or symbols.
const REFUSED: &[(&str, &str, &str)] = &[
    ("patterns", "use `if`, with a parameter for each part", "match | ~ ... => it"),
    (
        "components and messages",
        "use an object and call its methods",
        "spawn component sync async serve receive <<< <-> <--",
    ),
    ("modules", "put the whole program in one file", "module import"),
    ("exceptions", "return a value that tells of the failure", "try catch finally throw"),
    ("tables", "use a list of objects", "table ord"),
    ("queries and comprehensions", "use a `for` loop", "%[ select groupby"),
    ("records", "use a class, or `object { val f = e; }`", "{: :}"),
    ("operators on lists", "use `list.push(e)`, and `list[i]` in a loop", ":: ::= @ @="),
    ("`do` loops", "use `while`", "do"),
    ("modifiers", "leave it out", "pure private public abstract override"),
    ("increments", "write `x += 1` or `x -= 1`", "++ --"),
];

/// The refusal of a keyword or a symbol.
pub fn token(word: &str) -> Option<Refusal> {
    let (what, instead, _) = REFUSED.iter().find(|(.., words)| among(word, words))?;
    Some(Refusal::of(format!("{what}, as in `{word}`,"), *instead))
}
