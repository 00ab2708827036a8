//! Python spellings of the source forms that have no syntax in Python.
//!
//! A printed program defines the helpers that it calls, so that real Python runs it. When it is read, a
//! function counts as a helper only if its whole text is the one given here.

use kafka_core::{Base, Name, Op};
use kafka_sources::syntax::Ident;

/// The form that a call of a helper stands for.
#[derive(Clone, Debug, PartialEq)]
pub enum Meaning {
    /// An operator, on the arguments.
    Op(Op),
    /// `Op::Show`, on a value and a constant that holds the words of the style.
    Show,
    /// `e.f = e` as a value, on the object, the field's name and the value.
    SetField,
    /// `e[e] = e` as a value.
    SetItem,
    /// `e.length`, which is a field or the length of a list or string.
    LengthField,
}

pub struct Helper {
    pub meaning: Meaning,
    /// The definition.
    pub text: &'static str,
}

impl Helper {
    pub fn name(&self) -> &'static str {
        self.text.split([' ', '(']).nth(1).unwrap_or_default()
    }
}

const fn op(op: Op, text: &'static str) -> Helper {
    Helper { meaning: Meaning::Op(op), text }
}

pub static HELPERS: &[Helper] = &[
    op(Op::Plus, "def _plus(a, b):\n    return int.__add__(a, b + 0)"),
    op(Op::Concat, "def _concat(a, b):\n    return str.__add__(a, b)"),
    op(
        Op::Div,
        "def _divide(a, b):
    if a % b != 0:
        raise ValueError(\"the quotient is not whole\")
    return a // b",
    ),
    op(Op::Quotient, "def _quotient(a, b):\n    return a // b if (a < 0) == (b < 0) else -(-a // b)"),
    op(Op::Rem, "def _remainder(a, b):\n    return a % abs(b) if a >= 0 else -(-a % abs(b))"),
    op(Op::IntEq, "def _same_int(a, b):\n    return a - b == 0"),
    op(
        Op::LooseEq,
        "def _loosely_equal(a, b):
    if type(a) is not type(b) and isinstance(a, (int, str)) and isinstance(b, (int, str)):
        raise TypeError(\"the operands have different types\")
    return a == b if isinstance(a, (int, str)) else a is b",
    ),
    op(Op::Length, "def _string_length(s):\n    return str.__len__(s)"),
    op(
        Op::Expect(Base::Int),
        "def _expect_int(x):\n    if type(x) is not int:\n        raise TypeError(x)\n    return x",
    ),
    op(
        Op::Expect(Base::Bool),
        "def _expect_bool(x):\n    if type(x) is not bool:\n        raise TypeError(x)\n    return x",
    ),
    op(
        Op::Expect(Base::String),
        "def _expect_str(x):\n    if type(x) is not str:\n        raise TypeError(x)\n    return x",
    ),
    op(
        Op::Expect(Base::Void),
        "def _expect_none(x):\n    if x is not None:\n        raise TypeError(x)\n    return x",
    ),
    Helper {
        meaning: Meaning::Show,
        text: "def _show(x, style, quote=\"\"):
    if x is True or x is False or x is None:
        return style[(True, False, None).index(x)]
    if isinstance(x, list):
        return style[3] + style[4].join(map(lambda y: _show(y, style, style[6]), x)) + style[5]
    if isinstance(x, str):
        return quote + x + quote
    return str(x) if isinstance(x, int) else \"<\" + type(x).__name__ + \">\"",
    },
    Helper {
        meaning: Meaning::SetField,
        text: "def _set_field(target, name, value):\n    setattr(target, name, value)\n    return value",
    },
    Helper {
        meaning: Meaning::SetItem,
        text: "def _set_item(items, index, value):\n    items[index] = value\n    return value",
    },
    Helper {
        meaning: Meaning::LengthField,
        text: "def _length(x):\n    return len(x) if isinstance(x, (list, str)) else x.length",
    },
];

/// With a number after it, the name of a `def` that stands for a function value at its one mention.
pub const LAMBDA: &str = "_lambda_";
/// With a number after it, the name of a `def` whose statements belong at its one call: a loop inside an
/// expression, or a round of a loop that needs variables of its own.
pub const LOOP: &str = "_loop_";
/// With a number after it, the name of a class that stands for an object literal at its one call.
pub const OBJECT: &str = "_object_";
/// With a number after it, the name of a tuple with the words of a style.
pub const STYLE: &str = "_STYLE_";

/// Whether `name` is `prefix` and a number.
pub fn numbered(name: Name, prefix: &str) -> bool {
    name.as_str().strip_prefix(prefix).is_some_and(|number| number.parse::<usize>().is_ok())
}

/// The special methods that function values and arrays have, with their names in the source tree.
pub const SPECIAL_METHODS: &[(&str, &str)] =
    &[("__call__", "call"), ("__getitem__", "get"), ("__setitem__", "set"), ("__len__", ".length")];

/// The other special methods that the library calls.
pub const HOOKS: &str = "__str__ __repr__ __eq__ __hash__ __lt__ __le__ __gt__ __ge__ __add__ __radd__ __sub__ __mul__ __rmul__ \
    __truediv__ __floordiv__ __mod__ __neg__ __abs__ __contains__ __iter__ __enter__ __exit__ __post_init__";

/// The source tree's name for a method.
pub fn method_name(name: Ident) -> Ident {
    let special = SPECIAL_METHODS.iter().find(|(python, _)| name.name == *python);
    special.map_or(name, |&(_, ours)| Ident::new(ours, name.span))
}

/// The built-in functions that can be called.
pub const FUNCTIONS: &[&str] = &[
    "abs",
    "assert_type",
    "cast",
    "hasattr",
    "isinstance",
    "len",
    "list",
    "max",
    "min",
    "print",
    "reveal_type",
    "str",
    "__typeof",
];
