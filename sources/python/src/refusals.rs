//! The valid Python that KafKa does not model, each with what to write instead.

use kafka_core::Refusal;

kafka_sources::refusals! {
    TEMPLATE_STRINGS: "template strings", "use an f-string";
    MATCH_STATEMENTS: "`match` statements", "use `if` and `elif`";
    PRINT_STATEMENTS: "Python 2's print statements", "write `print(x)`";
    ASYNC: "`async` and `await`", "use an ordinary function";
    GENERATORS: "generators", "build a list and return it";
    STARRED: "starred parameters and arguments", "name each one, or pass a list";
    POSITIONAL_ONLY_MARKERS: "positional-only markers", "delete it: every argument is positional";
    MATRIX_PRODUCTS: "matrix products", "write a loop";
    NAMED_ESCAPES: "escapes by name", "write the character itself";
    SUPER_VALUES: "uses of `super()` as a value", "call a method on it, as in `super().m()`";
    PRINT_OPTIONS: "other options of `print`", "only `sep` and `end` can be given";
    METACLASSES: "metaclasses", "delete this argument";
    BUILTIN_BASES: "subclasses of built-in types", "keep the value in a field";
    MULTIPLE_INHERITANCE: "classes with multiple inheritance",
        "inherit from one class, and make the others Protocols";
    COMPUTED_BASE_CLASSES: "computed base classes", "name the class";
    SPECIAL_ATTRIBUTES: "special attributes", "delete it";
    PROTOCOL_VALUES: "values in a Protocol", "give only the type";
    PROTOCOL_BODIES: "constructors and method bodies in a Protocol", "write `...`";
    UNSET_FIELDS: "typed fields that `__init__` leaves unset", "set it there";
    CLASS_STATEMENTS: "statements in the body of a class", "keep to fields, `def`s and `pass` there";
    ELLIPSES: "uses of `...` as a value", "write out what it stands for";
    HIDDEN_GLOBALS: "globals that an enclosing function's variable hides", "rename one of the two";
    MODULE_VALUES: "modules as values, and names that a module lacks,", "write `module.name`, for a name that the module defines";
    CLASS_VALUES: "classes as values", "use an instance, a top-level variable, or `lambda: C()` to make one";
    BUILTIN_VALUES: "built-in functions as values", "wrap the call in a `lambda`";
    NESTED_CLASSES: "nested classes", "declare the class at the top level";
    LOCAL_TYPE_ALIASES: "local type aliases", "move it to the top level";
    ASSIGNED_SELF: "assignments to `self`", "use another variable";
    OBJECT_TYPE_LITERALS: "such spellings of object types", "write `{'name': T}`, or declare a Protocol class";
    FOREIGN_TYPES: "types from other modules", "declare a class or a Protocol of your own";
    REDEFINITIONS: "names that are defined again", "choose another name";
    FIELD_OVERRIDES: "attributes that have the name of a method of their class", "make both of them methods, or rename one";
    CLASS_FUNCTIONS: "class attributes that are called", "write a method with `def`";
    LIBRARY_MEMBERS: "such members of lists, strings and integers", "write a function of your own";
    COMPLEX: "complex numbers", "use two floats";
    FORMAT_OPTIONS: "conversions other than `!r` and `!s`", "call a function in the braces";
    KEYWORD_ARGUMENTS: "keyword arguments of this function", "pass the arguments in order";
    REFLECTION: "such uses of an object's class", "test with `isinstance`, or give each class a method";
    QUALIFIED_TYPES: "such kinds of type", "write a class, or a plain type";
    CLASS_ATTRIBUTES: "such uses of a class's attributes", "assign an attribute either through the class that declares it or through objects";
    METHOD_VALUES: "such methods as values", "call it, or wrap the call in a `lambda`";
    DELETIONS: "deletions of variables and attributes", "assign `None`";
    STEPPED_SLICES: "changes to a slice that has a step", "write a loop";
    DATACLASS_OPTIONS: "such options of dataclasses", "write the methods that they stand for";
    FILE_MODES: "such options of `open`", "a program can only read a file, as UTF-8 text";
    BYTES: "byte strings", "use `str`";
}

/// The members of lists, strings and integers that we lack.
pub const MEMBERS: &str = "as_integer_ratio bit_count bit_length capitalize casefold center clear conjugate copy count \
    denominator encode endswith expandtabs extend find format format_map from_bytes imag index insert isalnum isalpha \
    isascii isdecimal isdigit isidentifier islower isnumeric isprintable isspace istitle isupper join ljust lower lstrip \
    maketrans numerator partition real remove removeprefix removesuffix replace reverse rfind rindex rjust rpartition \
    rsplit rstrip sort split splitlines startswith strip swapcase title to_bytes translate upper zfill";

/// Refuses any name of Python's library, for a place where we know of none.
pub fn library(word: &str, span: kafka_core::Span) -> crate::Result<()> {
    if !word.contains('.') && !kafka_sources::front::pitfalls::listed(NAMES, word) {
        return Ok(());
    }
    let refusal = Refusal::of(format!("uses of `{word}`"), "define a class or a function of your own");
    Err(refusal.saying(span, format!("`{word}` is part of the library, which is outside KafKa")))
}

/// The refusal of a name from Python's library that stands for a whole construct.
pub fn construct(word: &str) -> Option<&'static Refusal> {
    Some(match word {
        "complex" | "Complex" => COMPLEX,
        "bytes" | "Bytes" | "bytearray" => BYTES,
        "Type" | "issubclass" => REFLECTION,
        "Generator" => GENERATORS,
        "NamedTuple" | "TypedDict" | "NewType" | "ParamSpec" | "TypeVarTuple" | "NoReturn" | "Never" => {
            QUALIFIED_TYPES
        }
        _ => return None,
    })
}

/// What to write instead of a built-in function that we lack.
pub fn missing_function(word: &str) -> Option<&'static str> {
    Some(match word {
        "slice" => "write a `for` loop",
        "getattr" | "setattr" | "delattr" | "vars" | "dir" => "name the attribute directly, as in `x.f`",
        "id" => "compare objects with `is`",
        "input" => "put the data in the program, or in a file beside it",
        "exit" | "quit" => "let the program reach its end",
        "eval" | "exec" | "compile" | "globals" | "locals" => "write the code directly",
        _ => return None,
    })
}

/// The names that the real language has.
pub(crate) const NAMES: &str = include_str!("library/names.txt");
