//! Python's own words: keywords, the names of types, and the parts of its library that we lack.

use kafka_core::{Base, Style};
use kafka_sources::Dialect;

pub const KEYWORDS: &[&str] = &[
    "False", "None", "True", "and", "as", "assert", "async", "await", "break", "class", "continue", "def",
    "del", "elif", "else", "except", "finally", "for", "from", "global", "if", "import", "in", "is",
    "lambda", "nonlocal", "not", "or", "pass", "raise", "return", "try", "while", "with", "yield",
];

/// The words of a file that writes `Any`.
pub static TYPING: Dialect = dialect("Any");
/// The words of a file that writes `Dyn`.
pub static RETICULATED: Dialect = dialect("Dyn");

const fn dialect(any: &'static str) -> Dialect {
    let mut dialect = Dialect::COMMON;
    dialect.any = any;
    dialect.bases = ["int", "bool", "str", "None"];
    dialect.push = "append";
    dialect.array = |element| format!("List[{element}]");
    dialect.function = |params, result| format!("Callable[[{}], {result}]", params.join(", "));
    dialect
}

/// How `print` and `str` spell values.
pub fn style() -> Style {
    Style::new(["True", "False", "None", "[", ", ", "]", "'"])
}

/// The base type that `word` names, in Python or in Reticulated Python.
pub fn base(word: &str) -> Option<Base> {
    match word {
        "int" | "Int" => Some(Base::Int),
        "bool" | "Bool" => Some(Base::Bool),
        "str" | "String" => Some(Base::String),
        "Void" => Some(Base::Void),
        _ => None,
    }
}

/// The special methods that function values and arrays have, with their names in the source tree.
pub const SPECIAL_METHODS: &[(&str, &str)] =
    &[("__call__", "call"), ("__getitem__", "get"), ("__setitem__", "set")];

/// The built-in functions that can be called.
pub const FUNCTIONS: &[&str] =
    &["abs", "assert_type", "cast", "isinstance", "len", "list", "max", "min", "print", "str"];

/// A construct that we do not model, in the plural, and what to write instead.
pub type Refusal = (&'static str, &'static str);

pub const TUPLES: Refusal = ("tuples", "use a list, or a class with a field for each part");
pub const DICTS: Refusal = ("dictionaries", "use a class with fields, or a list of objects");
pub const SETS: Refusal = ("sets", "use a list");
pub const FLOATS: Refusal = ("floating-point and complex numbers", "use integers");
pub const BYTES: Refusal = ("byte strings", "use `str`");
pub const UNIONS: Refusal = ("union types", "use `Any`, or a Protocol that the alternatives share");
pub const NULLABLE: Refusal =
    ("nullable types", "use `Any` and test with `is None`, or use an object that stands for nothing");
pub const GENERICS: Refusal =
    ("generic classes and functions", "use `Any`, or one particular type, for the type variable");
pub const EXCEPTIONS: Refusal = ("exceptions", "test with `if` and return a value that says what went wrong");
pub const BITS: Refusal = ("bitwise operators", "use `and` and `or`, or arithmetic with `*`, `//` and `%`");
pub const REFLECTION: Refusal = ("tests of an object's class", "give each class a method, and call that");

/// The refusal of a name from Python's library that stands for a whole construct.
pub fn construct(word: &str) -> Option<Refusal> {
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
            ("abstract collection types", "use `List[T]`")
        }
        "Literal" | "NewType" | "Annotated" | "Final" | "ClassVar" | "NoReturn" | "Never" => {
            ("refined and qualified types", "write the plain type")
        }
        "object" => ("values and types of class `object`", "use `Any`, or declare an empty class"),
        "Exception"
        | "BaseException"
        | "ValueError"
        | "TypeError"
        | "RuntimeError"
        | "IndexError"
        | "KeyError"
        | "NotImplementedError" => EXCEPTIONS,
        "range" => ("ranges outside the head of a `for`", "build a list with `for` and `append`"),
        "__name__" => ("uses of `__name__`", "only a top-level `if __name__ == \"__main__\":` is read"),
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
