//! The operators that the library is built on, each a row of one table.

pub(crate) mod numbers;
pub(crate) mod rows;

use std::cmp::Ordering;
use std::fmt;
use std::sync::LazyLock;

use numbers::{double, exactly, fixed, in_radix, power, shifted};

use crate::show::{Manner, written};
use crate::structure::{equal, hash, is_filled, order};
use crate::{Base, Literal, Objects, OpType, Reason, Signature, Type, Undefined, Value};

/// One of them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Primitive(usize);

/// The operands, whose tags have been checked.
struct Given<'a>(&'a [Value], &'a dyn Objects);

impl Given<'_> {
    fn int(&self, index: usize) -> i64 {
        if let Value::Literal(Literal::Int(n)) = self.0[index] { n } else { 0 }
    }

    fn float(&self, index: usize) -> f64 {
        if let Value::Literal(n) = &self.0[index] { n.as_float().unwrap_or_default() } else { 0.0 }
    }

    fn is(&self, index: usize) -> bool {
        self.0[index] == Value::Literal(Literal::Bool(true))
    }

    fn text(&self, index: usize) -> &str {
        if let Value::Literal(Literal::String(text)) = &self.0[index] { text } else { "" }
    }

    /// The place in the first operand of the character that another one counts to, or else the nearest end.
    fn offset(&self, index: usize) -> usize {
        let (text, n) = (self.text(0), usize::try_from(self.int(index).max(0)).unwrap_or(usize::MAX));
        let is_narrow = text.as_bytes()[..n.min(text.len())].is_ascii();
        if is_narrow { n.min(text.len()) } else { text.char_indices().nth(n).map_or(text.len(), |it| it.0) }
    }

    /// Whether JavaScript or Python takes the first operand for true.
    fn is_true(&self, in_python: bool) -> bool {
        match &self.0[0] {
            Value::Literal(Literal::Bool(b)) => *b,
            Value::Literal(Literal::String(text)) => !text.is_empty(),
            Value::Literal(other) => other.as_float().is_some_and(|x| x != 0.0 && (in_python || !x.is_nan())),
            Value::Address(a) => !in_python || is_filled(*a, self.1),
        }
    }
}

type Gives = Result<Literal, Undefined>;
type Meaning = fn(&Given<'_>) -> Gives;

fn int(n: i64) -> Gives {
    Ok(Literal::Int(n))
}

fn float(x: f64) -> Gives {
    Ok(Literal::float(x))
}

fn truth(b: bool) -> Gives {
    Ok(Literal::Bool(b))
}

fn text(text: impl Into<std::sync::Arc<str>>) -> Gives {
    Ok(Literal::String(text.into()))
}

fn undefined(why: &'static str) -> Gives {
    Err(Undefined::Stuck(Reason::Undefined(why)))
}

/// Each has a name, a type and a meaning. A type has a letter for each operand and then the result: `i`nt, `f`loat,
/// `n`umber, `s`tring, `b`ool, `v`oid, and `*` for any value. A capital adds void. After a `!` the operands are of
/// any type, and there is no dynamic form.
#[rustfmt::skip]
const TABLE: &[(&str, &str, Meaning)] = &[
    ("divide", "nnf", |v| match (v.float(1), v.0) {
        (0.0, [Value::Literal(Literal::Int(_)), Value::Literal(Literal::Int(_))]) => Err(Undefined::Stuck(Reason::DivisionByZero)),
        (0.0, _) => undefined("float division by zero"),
        (y, _) => float(v.float(0) / y),
    }),
    ("power", "iii", |v| power(v.int(0), v.int(1))),
    ("bit_and", "iii", |v| int(v.int(0) & v.int(1))),
    ("bit_or", "iii", |v| int(v.int(0) | v.int(1))),
    ("bit_xor", "iii", |v| int(v.int(0) ^ v.int(1))),
    ("shift", "iii", |v| shifted(v.int(0), v.int(1))),

    // JavaScript's arithmetic, which is on doubles. A whole result is held as an int. On ★,
    // `#double_add` also joins two strings.
    ("double", "nn", |v| double(v.float(0))),
    ("double_add", "nnn", |v| double(v.float(0) + v.float(1))),
    ("double_sub", "nnn", |v| double(v.float(0) - v.float(1))),
    ("double_mul", "nnn", |v| double(v.float(0) * v.float(1))),
    ("double_div", "nnn", |v| double(v.float(0) / v.float(1))),
    ("double_rem", "nnn", |v| double(v.float(0) % v.float(1))),
    ("double_floor_div", "nnn", |v| double((v.float(0) / v.float(1)).floor())),
    ("double_quotient", "nnn", |v| double((v.float(0) / v.float(1)).trunc())),
    ("double_neg", "nn", |v| double(-v.float(0))),
    ("int32", "ni", |v| int((v.float(0) % 4_294_967_296.0) as i64 as i32 as i64)),

    ("inexact", "nf", |v| float(v.float(0))),
    ("exact", "ni", |v| if let [Value::Literal(n @ Literal::Int(_))] = v.0 { Ok(n.clone()) } else { exactly(v.float(0)) }),
    ("floor", "nf", |v| float(v.float(0).floor())),
    ("round_even", "nf", |v| float(v.float(0).round_ties_even())),
    ("float_power", "nnf", |v| float(v.float(0).powf(v.float(1)))),
    ("sqrt", "nf", |v| float(v.float(0).sqrt())),
    ("cbrt", "nf", |v| float(v.float(0).cbrt())),
    ("hypot", "nnf", |v| float(v.float(0).hypot(v.float(1)))),
    ("exp", "nf", |v| float(v.float(0).exp())),
    ("log", "nf", |v| float(v.float(0).ln())),
    ("log2", "nf", |v| float(v.float(0).log2())),
    ("log10", "nf", |v| float(v.float(0).log10())),
    ("sin", "nf", |v| float(v.float(0).sin())),
    ("cos", "nf", |v| float(v.float(0).cos())),
    ("tan", "nf", |v| float(v.float(0).tan())),
    ("asin", "nf", |v| float(v.float(0).asin())),
    ("acos", "nf", |v| float(v.float(0).acos())),
    ("atan", "nf", |v| float(v.float(0).atan())),
    ("atan2", "nnf", |v| float(v.float(0).atan2(v.float(1)))),

    ("fixed", "nibs", |v| text(fixed(v.float(0), v.int(1), v.is(2)))),
    ("scientific", "nis", |v| text(format!("{:.*e}", v.int(1).clamp(0, 400) as usize, v.float(0)))),
    ("in_radix", "iis", |v| text(in_radix(v.int(0), v.int(1).clamp(2, 36) as u32))),
    ("read_int", "siI", |v| i64::from_str_radix(v.text(0), v.int(1).clamp(2, 36) as u32).map_or_else(numbers::unread, int)),
    ("read_float", "sF", |v| v.text(0).parse().map_or(Ok(Literal::Void), float)),

    ("substring", "siis", |v| text(v.text(0).get(v.offset(1)..v.offset(2)).unwrap_or_default())),
    ("find", "ssii", |v| {
        let (whole, from) = (v.text(0), v.offset(2));
        int(whole[from..].find(v.text(1)).map_or(-1, |at| whole[..from + at].chars().count() as i64))
    }),
    // These two count bytes, so that a walk through a long text takes linear time. An empty mark stands after each character.
    ("bytes", "si", |v| int(v.text(0).len() as i64)),
    ("until", "siss", |v| {
        let (rest, mark) = (v.text(0).get(v.int(1) as usize..).unwrap_or_default(), v.text(2));
        text(&rest[..if mark.is_empty() { rest.ceil_char_boundary(1) } else { rest.find(mark).unwrap_or(rest.len()) }])
    }),
    ("trim_blanks", "sbbs", |v| {
        let rest = if v.is(1) { v.text(0).trim_start() } else { v.text(0) };
        text(if v.is(2) { rest.trim_end() } else { rest })
    }),
    ("code", "si", |v| int(v.text(0).chars().next().map_or(-1, |c| u32::from(c).into()))),
    ("character", "is", |v| u32::try_from(v.int(0)).ok().and_then(char::from_u32).map_or(undefined("no character has this code"), |c| text(c.to_string()))),
    ("upper", "ss", |v| text(v.text(0).to_uppercase())),
    ("lower", "ss", |v| text(v.text(0).to_lowercase())),
    ("is_alphabetic", "sb", |v| truth(v.text(0).chars().all(char::is_alphabetic))),
    ("is_blank", "sb", |v| truth(v.text(0).chars().all(char::is_whitespace))),

    // These look through wrappers, at the parts of arrays and of the library's containers.
    ("equal", "!**b", |v| truth(equal(&v.0[0], &v.0[1], v.1, false)?)),
    ("equal_exactly", "!**b", |v| truth(equal(&v.0[0], &v.0[1], v.1, true)?)),
    ("order", "!**i", |v| int(order(&v.0[0], &v.0[1], v.1)?.map_or(2, |it: Ordering| it as i64))),
    ("hash", "!*i", |v| int(hash(&v.0[0], v.1, 0))),
    ("python_repr", "!*s", |v| text(written(&v.0[0], Manner::Python, v.1)?)),
    ("racket_write", "!*s", |v| text(written(&v.0[0], Manner::Write, v.1)?)),
    ("racket_print", "!*s", |v| text(written(&v.0[0], Manner::Print, v.1)?)),
    ("node_inspect", "!*s", |v| text(written(&v.0[0], Manner::Node, v.1)?)),
    ("class_name", "!*s", |v| text(crate::structure::short_name(&v.0[0], v.1))),
    ("field_names", "!*s", |v| text(crate::structure::field_names(&v.0[0], v.1))),

    // The first two say whether they apply, and the engines then make the change.
    ("add_elements", "!*****b", |v| truth(rows::Change::of(v.0, v.1).is_some())),
    ("replace_elements", "!****b", |v| truth(rows::Change::of(v.0, v.1).is_some())),
    ("scan", "!**i", |v| int(rows::scan(&v.0[0], &v.0[1], v.1).unwrap_or(rows::UNDECIDED))),

    ("js_true", "!*b", |v| truth(v.is_true(false))),
    ("js_false", "*b", |v| truth(!v.is_true(false))),
    ("python_true", "!*b", |v| truth(v.is_true(true))),
    ("python_false", "*b", |v| truth(!v.is_true(true))),
    ("racket_true", "!*b", |v| truth(v.0[0] != Value::Literal(Literal::Bool(false)))),
    ("racket_false", "*b", |v| truth(v.0[0] == Value::Literal(Literal::Bool(false)))),

    // The engines give `#clock` the number of steps so far. The others only mark a step with a quirk.
    ("clock", "!i", |_| int(0)),
    ("unrepeatable", "!v", |_| Ok(Literal::Void)),
    ("unordered", "!v", |_| Ok(Literal::Void)),
    ("unfaithful", "!v", |_| Ok(Literal::Void)),
    ("unread", "!v", |_| Ok(Literal::Void)),
];

static SIGNATURES: LazyLock<Vec<Signature>> = LazyLock::new(|| {
    let ty = |letter: char| {
        let bases: &[Base] = match letter.to_ascii_lowercase() {
            'i' => &[Base::Int],
            'f' => &[Base::Float],
            'n' => &[Base::Int, Base::Float],
            's' => &[Base::String],
            'b' => &[Base::Bool],
            'v' => &[Base::Void],
            _ => &[],
        };
        Type::union(bases.iter().copied().chain(letter.is_uppercase().then_some(Base::Void)).map(Type::Base))
    };
    let signature = |letters: &str| {
        let mut types: Vec<Type> = letters.trim_start_matches('!').chars().map(ty).collect();
        let result = types.pop().unwrap_or(Type::Any);
        Signature::new(types, result)
    };
    TABLE.iter().map(|row| signature(row.1)).collect()
});

impl Primitive {
    /// All of them.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..TABLE.len()).map(Self)
    }

    pub(crate) fn called(name: &str) -> Option<Self> {
        TABLE.iter().position(|row| row.0 == name).map(Self)
    }

    /// Its spelling, without the `#`.
    pub fn name(self) -> &'static str {
        TABLE[self.0].0
    }

    pub(crate) fn arity(self) -> usize {
        SIGNATURES[self.0].params().len()
    }

    pub(crate) fn ty(self) -> OpType {
        match SIGNATURES[self.0].result() {
            Type::Base(result) if TABLE[self.0].1.starts_with('!') => OpType::Total(result),
            _ => OpType::Among(&SIGNATURES[self.0]),
        }
    }

    pub(crate) fn describe(self) -> &'static str {
        match self.name().trim_start_matches("double_") {
            "add" => "`+`",
            "sub" => "subtraction",
            "mul" => "multiplication",
            "div" | "floor_div" | "quotient" | "divide" => "division",
            "rem" => "a remainder",
            "neg" => "negation",
            "order" => "this comparison",
            _ => "this operation",
        }
    }

    /// Its result, unless an operand has the wrong tag.
    pub(crate) fn apply(self, operands: &[Value], heap: &dyn Objects) -> Option<Gives> {
        let fits = |(v, t): (&Value, &Type)| {
            *t == Type::Any || matches!(v, Value::Literal(it) if t.admits(it.base()))
        };
        let params = SIGNATURES[self.0].params();
        (operands.len() == params.len() && operands.iter().zip(params).all(fits))
            .then(|| TABLE[self.0].2(&Given(operands, heap)))
    }
}

impl fmt::Debug for Primitive {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
