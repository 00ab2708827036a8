//! The types of the library.

use kafka_core::{Name, Span};

use super::Solver;
use super::constraints::{Constraint, Head, Site, X};
use super::forms::{Base, Operand};
use crate::checkers::inference::Move;
use crate::syntax::library::Builtin;
use crate::syntax::refusal::{Result, arity};

/// The type of a parameter or a result.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Slot {
    Is(Base),
    Anything,
    /// The type of the receiver's elements, and its own.
    Element,
    Receiver,
}

#[derive(Clone, Copy)]
pub(super) struct Signature {
    /// A field has none.
    pub params: Option<&'static [Slot]>,
    /// How many a call may leave out, or `None` if it may have any number of the first.
    optional: Option<usize>,
    result: Slot,
}

impl Signature {
    /// The types of `count` arguments, or of all its parameters if it cannot take that many.
    pub fn params_for(&self, count: usize) -> Vec<Slot> {
        let params = self.params.unwrap_or_default();
        self.optional.map_or_else(
            || vec![params[0]; count],
            |n| params[..count.clamp(params.len() - n, params.len())].to_vec(),
        )
    }
}

const INT: Slot = Slot::Is(Base::Int);
const FLOAT: Slot = Slot::Is(Base::Float);
const STRING: Slot = Slot::Is(Base::String);
const VOID: Slot = Slot::Is(Base::Void);

const fn takes(params: &'static [Slot], optional: usize, result: Slot) -> Signature {
    Signature { params: Some(params), optional: Some(optional), result }
}

const LENGTH: Signature = Signature { params: None, optional: Some(0), result: INT };

const MEMBERS: &[(Head, &str, Signature)] = &[
    (Head::Number, "toString", takes(&[INT], 1, STRING)),
    (Head::Number, "toFixed", takes(&[INT], 0, STRING)),
    (Head::Number, "toExponential", takes(&[INT], 1, STRING)),
    (Head::String, "length", LENGTH),
    (Head::String, "charCodeAt", takes(&[INT], 0, INT)),
    (Head::String, "indexOf", takes(&[STRING], 0, INT)),
    (Head::String, "charAt", takes(&[INT], 0, STRING)),
    (Head::String, "substring", takes(&[INT, INT], 1, STRING)),
    (Head::String, "concat", takes(&[STRING], 0, STRING)),
    (Head::Array, "length", LENGTH),
    (Head::Array, "push", takes(&[Slot::Element], 0, INT)),
    (Head::Array, "pop", takes(&[], 0, Slot::Element)),
    (Head::Array, "shift", takes(&[], 0, Slot::Element)),
    (Head::Array, "reverse", takes(&[], 0, Slot::Receiver)),
    (Head::Array, "concat", takes(&[], 0, Slot::Receiver)),
    (Head::Array, "join", takes(&[STRING], 0, STRING)),
];

pub(super) fn is_member(name: Name) -> bool {
    MEMBERS.iter().any(|it| name == it.1)
}

pub(super) fn member(head: Head, name: &str) -> Option<Signature> {
    MEMBERS.iter().find(|it| (it.0, it.1) == (head, name)).map(|it| it.2)
}

pub(super) fn function(builtin: &Builtin) -> Option<Signature> {
    Some(match (builtin.owner, builtin.name) {
        (_, "assert") => takes(&[Slot::Is(Base::Boolean)], 0, VOID),
        ("console", _) => Signature { optional: None, ..takes(&[Slot::Anything], 0, VOID) },
        ("Math", "floor") => takes(&[FLOAT], 0, INT),
        ("Math", _) => Signature {
            optional: builtin.optional,
            ..takes(&[FLOAT, FLOAT][..builtin.params.len()], 0, FLOAT)
        },
        (_, "parseInt") => takes(&[STRING, INT], 1, INT),
        (_, "parseFloat") => takes(&[STRING], 0, FLOAT),
        (_, "String") => takes(&[STRING], 1, STRING),
        (_, "fromCharCode" | "string_of_int") => takes(&[INT], 0, STRING),
        (_, "print" | "printString") => takes(&[STRING], 0, VOID),
        (_, "printInt") => takes(&[INT], 0, VOID),
        (_, "printFloat" | "printFloat10") => takes(&[FLOAT], 0, VOID),
        (_, "readline") => takes(&[], 0, STRING),
        _ => return None,
    })
}

impl Solver<'_, '_> {
    /// A use of something of the library, whose receiver may be an `array` with these elements.
    pub(super) fn call_library(
        &mut self,
        signature: Signature,
        array: Option<(X, X)>,
        args: &[Operand],
        (y, span): (X, Span),
    ) -> Result<()> {
        const RULE: &str = "C-Lib";
        let params = signature.params_for(args.len());
        arity(RULE, params.len(), args.len(), span)?;
        for (&arg, param) in args.iter().zip(params) {
            match (param, array) {
                (Slot::Is(base), _) => self.expect(RULE, arg, base),
                (Slot::Element, Some((_, element))) => self.flows(RULE, arg, element, Move::Listed),
                _ => {}
            }
        }
        match (signature.result, array) {
            (Slot::Is(base), _) => _ = self.based(RULE, base, Site::made(y, span)),
            (Slot::Element, Some((_, x))) | (Slot::Receiver, Some((x, _))) => {
                self.emit(RULE, span, Constraint::Equal(x, y))
            }
            _ => {}
        }
        Ok(())
    }
}
