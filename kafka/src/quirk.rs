//! The steps at which our operators give an answer that a real language's may not. They change no run: a
//! front-end says which of them matter in its language.

use crate::show::{Manner, quirks_of, show};
use crate::{Base, Literal, Objects, Op, Span, Value};

/// The integers up to this one are exact in a double.
pub const EXACT: i64 = 1 << 53;

/// What is special about a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quirk {
    /// It shows an object by the name of its class, or cuts short an array that contains itself.
    ObjectText,
    /// It shows void.
    VoidText,
    /// It shows an array by a real language's rules, which make a difference to the text.
    Layout,
    /// In floating point it would give -0.
    NegativeZero,
    /// It gives an integer that a double may not hold.
    Inexact,
    /// It compares two arrays of one length by identity.
    ArrayIdentity,
    /// It tells a truth value from an integer.
    BoolAsInt,
    /// It counts or orders characters that take two units of UTF-16.
    Astral,
    /// It reads the clock, or draws a random number that the language would not.
    Unrepeatable,
    /// It takes the members of a set or a hash in the order in which they were added.
    Unordered,
    /// The library does something that is only near to what the language does.
    Unfaithful,
    /// It asks for a file that the program was not given.
    Unread,
}

/// The first step of a run that has a quirk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sighting {
    /// The quirk.
    pub quirk: Quirk,
    /// The operator's place.
    pub span: Span,
    /// How many bytes had been printed.
    pub printed: usize,
}

/// The sightings of a run so far.
#[derive(Clone, Debug, Default)]
#[allow(missing_docs)]
pub struct Sightings(pub Vec<Sighting>);

impl Sightings {
    /// Whether a step has had this quirk.
    pub fn has(&self, quirk: Quirk) -> bool {
        self.0.iter().any(|sighting| sighting.quirk == quirk)
    }

    /// Looks at the step in which `op` took the `operands` to the `result`, at a span and after some printed bytes.
    pub fn look(
        &mut self,
        op: &Op,
        operands: &[Value],
        result: &Literal,
        heap: &impl Objects,
        at: (Span, usize),
    ) {
        let quirks = match (op, operands) {
            (Op::Primitive(it), [value]) if let Some(manner) = Manner::of_primitive(it.name()) => {
                quirks_of(value, manner, heap)
            }
            (Op::Show(style), [Value::Address(_) | Value::Literal(Literal::Void)]) => {
                show(operands, style, heap).map(|shown| shown.quirks).unwrap_or_default()
            }
            _ => Vec::from_iter(quirk(op, operands, result, heap)),
        };
        for quirk in quirks {
            self.0.extend((!self.has(quirk)).then_some(Sighting { quirk, span: at.0, printed: at.1 }));
        }
    }
}

fn quirk(op: &Op, operands: &[Value], result: &Literal, heap: &impl Objects) -> Option<Quirk> {
    use Literal::{Bool, Int, String as Str};
    use Value::{Address, Literal as L};
    let astral = |text: &str| !text.is_ascii() && text.chars().any(|c| c.len_utf16() > 1);
    Some(match (op, operands, result) {
        (Op::Primitive(primitive), ..) => match primitive.name() {
            "clock" | "unrepeatable" => Quirk::Unrepeatable,
            "unordered" => Quirk::Unordered,
            "unfaithful" => Quirk::Unfaithful,
            "unread" => Quirk::Unread,
            _ => return None,
        },
        (Op::Expect(_), ..) => return None,
        (_, _, Int(n)) if n.unsigned_abs() > EXACT as u64 => Quirk::Inexact,
        (Op::Neg, _, Int(0)) | (Op::Rem, [L(Int(..0)), _], Int(0)) => Quirk::NegativeZero,
        (Op::Mul | Op::Div | Op::Quotient | Op::FloorDiv, [L(Int(a)), L(Int(b))], Int(0))
            if (*a < 0) != (*b < 0) =>
        {
            Quirk::NegativeZero
        }
        (Op::Is(Base::Int), [L(Bool(_))], _) => Quirk::BoolAsInt,
        (Op::Eq, [L(Bool(b)), L(Int(n))] | [L(Int(n)), L(Bool(b))], _) if *n == i64::from(*b) => {
            Quirk::BoolAsInt
        }
        (Op::Eq, [Address(a), Address(b)], Bool(false))
            if heap.elements(*a)?.len() == heap.elements(*b)?.len() =>
        {
            Quirk::ArrayIdentity
        }
        (Op::Length, [L(Str(text))], _) if astral(text) => Quirk::Astral,
        (Op::Lt | Op::Le | Op::Gt | Op::Ge, [L(Str(a)), L(Str(b))], _)
            if (astral(a) || astral(b)) && a.cmp(b) != a.encode_utf16().cmp(b.encode_utf16()) =>
        {
            Quirk::Astral
        }
        _ => return None,
    })
}
