//! How a run ends. A legitimate failure, exhaustion and an impossible state are different types.

use std::fmt;

use crate::text::{count, list};
use crate::{
    Blame, CastKind, Literal, Mismatch, Missing, Name, Objects, Op, OpType, PathStep, Span, Ty, Type, Value,
    Words, a, limits,
};

/// A finished run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Run {
    /// How it ended.
    pub outcome: Outcome,
    /// What it did.
    pub counts: Counts,
    /// What it printed.
    pub output: String,
    /// The steps that a real language may take otherwise, one for each kind.
    pub quirks: Vec<crate::Sighting>,
}

impl Run {
    /// The run that ended in `outcome`.
    pub fn new(outcome: Outcome, counts: Counts, output: String) -> Self {
        Self { outcome, counts, output, quirks: Vec::new() }
    }
}

/// The work of a run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// The rules applied. A stuck redex is not one.
    pub steps: u64,
    /// The casts that succeeded by wrapping.
    pub wrappers: u64,
    /// The casts that succeeded, to a type other than ★.
    pub checks: u64,
}

/// The ways in which a well-typed program ends.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// It reduced to a value.
    Value(Answer),
    /// No rule applies.
    Stuck(Box<Stuck>),
    /// It could take another step, but had used its fuel.
    OutOfFuel,
}

/// A final value, without its heap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// An object, by the class of the innermost wrapped one.
    Object(Name),
    /// A base value.
    Literal(Literal),
}

impl Answer {
    /// What `value` is in `heap`.
    pub fn of(value: &Value, heap: &impl Objects) -> Self {
        match value {
            Value::Address(address) => Self::Object(heap.class_name(*address)),
            Value::Literal(Literal::Null) => Self::Literal(Literal::Void),
            Value::Literal(literal) => Self::Literal(literal.clone()),
        }
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Object(class) => class.fmt(f),
            Self::Literal(literal) => literal.fmt(f),
        }
    }
}

/// A redex to which no rule applies.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stuck {
    /// The kind of redex.
    pub kind: StuckKind,
    /// The premise that is false.
    pub reason: Reason,
    /// The source of the redex. A cast inside a wrapper has none.
    pub span: Span,
    /// The latest call in the source that is still under way.
    pub call: Span,
    /// The offending object's class, and where it was created.
    pub object: Option<(Name, Span)>,
    /// Who answers for it, where the cast that failed is not a structural one.
    pub blame: Option<Blame>,
}

impl Stuck {
    /// A redex of `kind` at `span`, reached from the call at `call`.
    pub fn new(kind: StuckKind, reason: Reason, span: Span, call: Span) -> Self {
        Self { kind, reason, span, call, object: None, blame: None }
    }
}

/// The ways of being stuck that soundness allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum StuckKind {
    /// `missing-method`.
    MissingMethod,
    /// `subtype-cast`, `behavioral-cast`, or a plug-in's `NAME-cast`.
    Cast(CastKind),
    /// `bad-operand`: an operator on ★ met the wrong tag.
    BadOperand,
    /// `bad-value`: the types were right, and still there is no result.
    BadValue,
    /// `exception`: a value was thrown, and no `try` is around it.
    Exception,
}

impl fmt::Display for StuckKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::MissingMethod => f.write_str("missing-method"),
            Self::Cast(CastKind::Structural) => f.write_str("subtype-cast"),
            Self::Cast(CastKind::Behavioral) => f.write_str("behavioral-cast"),
            Self::Cast(CastKind::Plugin(name)) => write!(f, "{name}-cast"),
            Self::BadOperand => f.write_str("bad-operand"),
            Self::BadValue => f.write_str("bad-value"),
            Self::Exception => f.write_str("exception"),
        }
    }
}

/// A false premise of a reduction rule. It names an object by the class it was created with, not a wrapper's.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// The receiver of a dynamic call lacks the method.
    NoMethod(Missing),
    /// The receiver of a dynamic call of this method is a base value of this type.
    NotAnObject(Type, Name),
    /// The object's class is no subtype of the target.
    NotSubtype(Mismatch),
    /// The object lacks a method name of this target.
    Lacks(Missing, Type),
    /// This class has two methods of this name.
    Overloaded(Name, Name),
    /// A value of the first type was cast to the second, and one of the two is a base type.
    WrongTag(Type, Type),
    /// An object of this class cannot be refined to the target: at this place it has the first type, which has no meet with
    /// the second.
    NoMeet(Name, Type, PathStep, [Type; 2]),
    /// A plug-in's cast refuses, in its own words.
    Refused(String),
    /// The operator has no signature for operands of these types.
    BadOperand(Op, Vec<Type>),
    /// An integer result does not fit in 64 bits.
    Overflow,
    /// A division or a remainder by zero.
    DivisionByZero,
    /// The first is no multiple of the second.
    Fraction(i64, i64),
    /// This index is outside an array of this length.
    OutOfRange(i64, usize),
    /// An empty array has no last element.
    Empty,
    /// This late field has not been written.
    Unset(Name),
    /// An operator has no result on these values, for this reason.
    Undefined(&'static str),
    /// Nothing catches the value that has this text.
    Uncaught(String),
}

impl Reason {
    /// An index is a float.
    #[doc(hidden)]
    pub const FRACTIONAL_INDEX: Self = Self::Undefined("an index must be an integer");

    /// The reason in one line.
    pub fn explain(&self, words: &dyn Words) -> String {
        match self {
            Self::NoMethod(missing) => missing.explain(words),
            Self::NotAnObject(t, method) => words.lacks(&a(*t, words), *method),
            Self::NotSubtype(mismatch) => mismatch.explain(words),
            Self::Lacks(missing, t) => {
                let why = missing.lacking(&t.spell(words), words).map(|why| format!(": {why}"));
                format!("{} is not {}{}", missing.class, a(*t, words), why.unwrap_or_default())
            }
            Self::Overloaded(class, method) => {
                format!(
                    "{} is overloaded, which no wrapper can express",
                    words.member_of(class.as_str(), *method)
                )
            }
            Self::WrongTag(s, t) => format!("{} is not {}", a(*s, words), a(*t, words)),
            Self::NoMeet(class, target, at, types) => {
                let ([has, wanted], place) = (types.map(|t| a(t, words)), at.explain(words));
                format!(
                    "{class} cannot become {}: {place} is {has}, which has no meet with {wanted}",
                    a(*target, words)
                )
            }
            Self::Refused(reason) => reason.clone(),
            Self::BadOperand(op, operands) => bad_operands(op, operands, words),
            Self::Overflow => "the result does not fit in 64 bits".to_owned(),
            Self::DivisionByZero => "division by zero".to_owned(),
            Self::Fraction(n, d) => format!("{n} / {d} is not whole, and KafKa has no fractions"),
            Self::OutOfRange(index, length) => {
                format!("index {index} is out of range: the array has {}", count(*length, "element"))
            }
            Self::Empty => "the array is empty".to_owned(),
            Self::Undefined(why) => (*why).to_owned(),
            Self::Uncaught(text) => format!("nothing catches {text}"),
            Self::Unset(name) => format!("{name} is used before it is given a value"),
        }
    }

    /// That nothing catches `value`.
    #[doc(hidden)]
    pub fn uncaught(value: &Value, heap: &dyn Objects) -> Self {
        let text = crate::show::written(value, crate::show::Manner::Plain, heap).unwrap_or_default();
        Self::Uncaught(text[..text.floor_char_boundary(500)].to_owned())
    }

    /// The methods that the explanation mentions.
    pub fn methods(&self) -> Vec<Name> {
        match self {
            Self::NoMethod(missing) | Self::Lacks(missing, _) => vec![missing.method],
            Self::NotSubtype(mismatch) => mismatch.methods().collect(),
            _ => Vec::new(),
        }
    }

    /// The kind of a failed operator or access to an object's state.
    pub fn operator_kind(&self) -> StuckKind {
        if matches!(self, Self::BadOperand(..)) { StuckKind::BadOperand } else { StuckKind::BadValue }
    }

    /// The same reason, with the `generated` class of the offending object called by its `own` name.
    pub fn renamed(mut self, generated: Name, own: Name) -> Self {
        let rename = |class: &mut Name| *class = if *class == generated { own } else { *class };
        match &mut self {
            Self::NoMethod(missing) | Self::Lacks(missing, _) => rename(&mut missing.class),
            Self::Overloaded(class, _) | Self::NoMeet(class, ..) | Self::WrongTag(Type::Class(class), _) => {
                rename(class)
            }
            Self::Refused(text) if generated != own => {
                let pieces = text.split_inclusive(|c: char| !c.is_alphanumeric()).map(|piece| {
                    match piece.strip_prefix(generated.as_str()) {
                        Some(rest) if !rest.starts_with(char::is_alphanumeric) => format!("{own}{rest}"),
                        _ => piece.to_owned(),
                    }
                });
                *text = pieces.collect();
            }
            Self::NotSubtype(mismatch) => {
                if let Type::Class(class) = &mut mismatch.lower {
                    rename(class);
                }
                mismatch.path.iter_mut().for_each(|premise| rename(&mut premise.sub));
                mismatch.missing.iter_mut().for_each(|missing| rename(&mut missing.class));
            }
            _ => {}
        }
        self
    }
}

/// "`+` needs two ints or two strings, not an int and a string".
pub fn bad_operands<T: Ty>(op: &Op, operands: &[T], words: &dyn Words) -> String {
    let got = list(&operands.iter().map(|&t| a(t, words)).collect::<Vec<_>>(), "and");
    format!("{}, not {got}", needs(op, words))
}

/// "`+` needs two ints or two strings".
pub fn needs(op: &Op, words: &dyn Words) -> String {
    let wanted = |bases: &[crate::Base]| match bases {
        [one] => a(Type::Base(*one), words),
        _ => format!("two {}s", bases.first().map_or("", |&base| words.base(base))),
    };
    let needs = match op.ty() {
        OpType::Base(signatures) => list(&signatures.iter().map(|s| wanted(s.0)).collect::<Vec<_>>(), "or"),
        OpType::FromAny(base) => wanted(&[base]),
        OpType::Total(_) => "operands of one type".to_owned(),
        OpType::Among(signature) => {
            list(&signature.params().iter().map(|&t| a(t, words)).collect::<Vec<_>>(), "and")
        }
    };
    format!("{} needs {needs}", op.describe())
}

/// Why a run has no outcome.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Abort {
    /// It needed more than it may have.
    #[error("{0}")]
    Exhausted(Limit),
    /// It reached a state that the soundness theorem rules out for a well-typed program.
    #[error("soundness is broken, which is a bug in kafka or in a plug-in: {0}")]
    Impossible(String),
    /// Whoever was following the run asked it to stop.
    #[error("the run was interrupted")]
    Interrupted,
}

/// A resource other than fuel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Limit {
    /// The length of a string.
    #[error("the program built a string longer than the limit of {} MiB", limits::STRING_BYTES >> 20)]
    String,
    /// The length of the output.
    #[error("the program printed more than the limit of {} MiB", limits::STRING_BYTES >> 20)]
    Output,
    /// The depth of a comparison.
    #[error("the program compared two values that contain themselves")]
    Depth,
    /// Memory, with the limit in bytes.
    #[error("the program needs more memory than the limit of {} MiB", .0 >> 20)]
    Memory(usize),
}
