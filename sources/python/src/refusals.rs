//! The valid Python that KafKa does not model, each with what to write instead.

use kafka_core::Refusal;

kafka_sources::refusals! {
    LOOP_ELSE: "`else` clauses of loops", "set a flag before `break`, and test it";
    SLICES: "slices", "copy the elements in a loop";
    TEMPLATE_STRINGS: "template strings", "use an f-string";
    MATCH_STATEMENTS: "`match` statements", "use `if` and `elif`";
    PRINT_STATEMENTS: "Python 2's print statements", "write `print(x)`";
    ASSERT_STATEMENTS: "`assert` statements", "print the condition, or test it with `if`";
    WITH: "`with` statements", "call the methods that set up and clean up yourself";
    ASYNC: "`async` and `await`", "use an ordinary function";
    GENERATORS: "generators", "build a list and return it";
    DEL_STATEMENTS: "`del` statements", "use `pop()` to shorten a list";
    COMPREHENSIONS: "comprehensions", "write a `for` loop that appends to a list";
    STARRED: "starred parameters and arguments", "name each one, or pass a list";
    POSITIONAL_ONLY_MARKERS: "positional-only markers", "delete it: every argument is positional";
    POWERS: "powers", "multiply, in a loop if need be";
    MATRIX_PRODUCTS: "matrix products", "write a loop";
    NAMED_ESCAPES: "escapes by name", "write the character itself";
    FORMAT_OPTIONS: "format specifications and conversions",
        "put only an expression in the braces";
    SUPER_VALUES: "uses of `super()` as a value", "call a method on it, as in `super().m()`";
    LIST_CONVERSIONS: "conversions with `list`", "build it with `for` and `append`";
    LIST_EXTREMES: "`min` and `max` of a list", "write a `for` loop";
    PRINT_OPTIONS: "other options of `print`", "only `sep` and `end` can be given, as string literals";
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
    CLASS_ATTRIBUTES: "attributes reached through a class",
        "use a top-level variable or function, or an instance";
    METHOD_VALUES: "methods as values", "call it, or wrap the call in a `lambda`";
    ELLIPSES: "uses of `...` as a value", "write out what it stands for";
    INDICES_INTO_STRINGS: "indices into strings", "use a list of strings";
    MEMBERSHIP: "tests with `in`", "search the list in a loop";
    INDEXED_POPS: "calls of `pop` with an index", "`pop()` removes the last element";
    KEYWORD_ARGUMENTS: "keyword arguments", "pass the arguments in order";
    PERCENT_FORMATS: "strings formatted with `%`", "use an f-string";
    REPETITION: "strings and lists repeated with `*`", "build it in a loop";
    JOINED_LISTS: "lists joined with `+`", "use `append`";
    STRING_LOOPS: "loops over the characters of a string", "use a list of strings";
    HIDDEN_GLOBALS: "globals that an enclosing function's variable hides", "rename one of the two";
    CLASS_VALUES: "classes as values", "use an instance, a top-level variable, or `lambda: C()` to make one";
    BUILTIN_VALUES: "built-in functions as values", "wrap the call in a `lambda`";
    NESTED_CLASSES: "nested classes", "declare the class at the top level";
    DEFAULT_ARGUMENTS: "default arguments", "pass the value at each call";
    LOCAL_TYPE_ALIASES: "local type aliases", "move it to the top level";
    ASSIGNED_SELF: "assignments to `self`", "use another variable";
    ANY_ARITY: "function types without a list of parameters", "write `Callable[[A, B], R]`, or `Any`";
    OBJECT_TYPE_LITERALS: "such spellings of object types", "write `{'name': T}`, or declare a Protocol class";
    FOREIGN_TYPES: "types from other modules", "declare a class or a Protocol of your own";
    REDEFINITIONS: "names that are defined again", "choose another name";
    FIELD_OVERRIDES: "attributes that have the name of a method of their class", "make both of them methods, or rename one";
    CLASS_FUNCTIONS: "class attributes that are called", "write a method with `def`";
    LIBRARY_MEMBERS: "such members of lists, strings and integers", "write a function of your own";
    TUPLES: "tuples", "use a list, or a class with a field for each part";
    DICTS: "dictionaries", "use a class with fields, or a list of objects";
    SETS: "sets", "use a list";
    FLOATS: "floating-point and complex numbers", "use integers";
    BYTES: "byte strings", "use `str`";
    UNIONS: "union types", "use `Any`, or a Protocol that the alternatives share";
    NULLABLE: "nullable types",
        "use `Any` and test with `is None`, or use an object that stands for nothing";
    GENERICS: "generic classes and functions", "use `Any`, or one particular type, for the type variable";
    EXCEPTIONS: "exceptions", "test with `if` and return a value that says what went wrong";
    BITS: "bitwise operators", "use `and` and `or`, or arithmetic with `*`, `//` and `%`";
    REFLECTION: "tests of an object's class", "give each class a method, and call that";
    ABSTRACT_COLLECTION_TYPES: "abstract collection types", "use `List[T]`";
    QUALIFIED_TYPES: "refined and qualified types", "write the plain type";
    OBJECT: "values and types of class `object`", "use `Any`, or declare an empty class";
    RANGES: "ranges outside the head of a `for`", "build a list with `for` and `append`";
    MODULE_NAME: "uses of `__name__`", "only a top-level `if __name__ == \"__main__\":` is read";
}

/// The members of lists, strings and integers that we lack.
pub const MEMBERS: &str = "as_integer_ratio bit_count bit_length capitalize casefold center clear conjugate copy count \
    denominator encode endswith expandtabs extend find format format_map from_bytes imag index insert isalnum isalpha \
    isascii isdecimal isdigit isidentifier islower isnumeric isprintable isspace istitle isupper join ljust lower lstrip \
    maketrans numerator partition real remove removeprefix removesuffix replace reverse rfind rindex rjust rpartition \
    rsplit rstrip sort split splitlines startswith strip swapcase title to_bytes translate upper zfill";

/// Refuses any name of Python's library, for a place where we know of none.
pub fn library(word: &str, span: kafka_core::Span) -> crate::Result<()> {
    if !kafka_sources::front::pitfalls::listed(include_str!("library.txt"), word) {
        return Ok(());
    }
    let refusal = Refusal::of(format!("uses of `{word}`"), "define a class or a function of your own");
    Err(refusal.saying(span, format!("`{word}` is part of the library, which is outside KafKa")))
}

/// The refusal of a name from Python's library that stands for a whole construct.
pub fn construct(word: &str) -> Option<&'static Refusal> {
    Some(match word {
        "tuple" | "Tuple" | "NamedTuple" => TUPLES,
        "dict" | "Dict" | "Mapping" | "TypedDict" | "DefaultDict" => DICTS,
        "set" | "Set" | "frozenset" | "FrozenSet" => SETS,
        "float" | "Float" | "complex" | "Complex" => FLOATS,
        "bytes" | "Bytes" | "bytearray" => BYTES,
        "Union" => UNIONS,
        "Optional" => NULLABLE,
        "Generic" | "TypeVar" | "ParamSpec" | "TypeVarTuple" => GENERICS,
        "type" | "Type" | "issubclass" => REFLECTION,
        "Iterable" | "Iterator" | "Sequence" | "Collection" | "Generator" | "MutableSequence" => {
            ABSTRACT_COLLECTION_TYPES
        }
        "Literal" | "NewType" | "Annotated" | "Final" | "ClassVar" | "NoReturn" | "Never" => QUALIFIED_TYPES,
        "object" => OBJECT,
        "Exception"
        | "BaseException"
        | "ValueError"
        | "TypeError"
        | "RuntimeError"
        | "IndexError"
        | "KeyError"
        | "NotImplementedError" => EXCEPTIONS,
        "range" => RANGES,
        "__name__" => MODULE_NAME,
        _ => return None,
    })
}

/// What to write instead of a built-in function that we lack.
pub fn missing_function(word: &str) -> Option<&'static str> {
    Some(match word {
        "sum" | "any" | "all" | "map" | "filter" | "sorted" | "iter" | "next" | "slice" | "pow" => {
            "write a `for` loop"
        }
        "enumerate" | "zip" | "reversed" => "loop over `range` and index the list",
        "repr" | "format" | "ascii" => "use `str`",
        "divmod" | "round" => "use `//` and `%`",
        "int" | "chr" | "ord" | "bin" | "hex" | "oct" => "there is no conversion but `str`; see also `cast`",
        "bool" => "compare, as in `n != 0`",
        "getattr" | "setattr" | "hasattr" | "delattr" | "callable" | "vars" | "dir" => {
            "name the attribute directly, as in `x.f`"
        }
        "id" | "hash" => "compare objects with `is`",
        "input" | "open" => "put the data in the program",
        "exit" | "quit" => "let the program reach its end",
        "eval" | "exec" | "compile" | "globals" | "locals" => "write the code directly",
        _ => return None,
    })
}

/// What to write instead of a method of lists or strings that we lack.
pub fn missing_method(word: &str) -> Option<&'static str> {
    Some(match word {
        "insert" | "extend" | "remove" | "clear" | "index" | "count" | "sort" | "reverse" | "copy" => {
            "write a loop; lists have `append`, `pop()`, indexing and `len`"
        }
        "format" => "use an f-string",
        "join" | "split" | "strip" | "lstrip" | "rstrip" | "upper" | "lower" | "title" | "capitalize"
        | "replace" | "startswith" | "endswith" | "find" | "isdigit" | "isalpha" | "ljust" | "rjust"
        | "center" | "splitlines" | "encode" => "strings have `+`, comparisons and `len`",
        _ => return None,
    })
}
