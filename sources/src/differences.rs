//! Where a program's own language parts from the model, so that a verdict can say so.

use kafka_core::{Base, Diagnostic, Missing, Name, Op, Quirk, Reason, Refusal, Span};

use crate::typed::Type;

/// What a front-end knows about that.
#[derive(Clone, Debug)]
pub struct Differences {
    /// The name of the language.
    pub language: &'static str,
    /// The name of the semantics that stands for the language as it ships.
    pub shipped: Option<&'static str>,
    /// What the text alone shows. Each is what the language does there.
    pub always: Vec<(Span, &'static str)>,
    /// The same, for what only that semantics overlooks.
    pub unshipped: Option<(Span, &'static str)>,
    /// Whether that is the spelling of another dialect, so that the language as it ships does not take the file at all.
    pub is_dialect: bool,
    /// What the void value may stand for in this program, if that would print otherwise.
    pub void: Option<&'static str>,
    /// What the language does with a failed check, if the program has a handler that might take it.
    pub catches: Option<&'static str>,
    /// It has a function value whose original takes any number of arguments.
    pub variadic: bool,
    /// The constructs that are refused if they make a conversion fail, by their places.
    pub risky: Vec<(Span, &'static Refusal)>,
    /// What the language does at a point of a verdict, if that is something else.
    pub at: fn(&Point) -> Option<Instead>,
}

/// What a language does at a point.
pub enum Instead {
    Does(&'static str),
    /// It is a construct that is not modelled, and that only the values give away.
    Refuses(&'static Refusal),
}

/// A point of a check or of a run.
#[derive(Clone, Debug)]
pub enum Point {
    Quirk(Quirk),
    /// The operator, or the condition or index that [`Op::Expect`] stands for, does not take these operands.
    Operands(Op, Vec<Sort>, Phase),
    /// The receiver lacks a method or an accessor, or has it with another arity.
    Member(Sort, Name, Option<Missing>, Phase),
    /// A value does not convert to the type that is wanted.
    Conversion,
    /// A run is stuck for another reason.
    Stuck(Reason),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Phase {
    Check,
    Run,
}

/// As much of a type as the rules of a real language's operators look at.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sort {
    Any,
    Int,
    Bool,
    String,
    Void,
    Array,
    Function,
    Object,
    Union,
}

impl Sort {
    /// The sort of `t`. `class` says whether a class has elements, and names its methods.
    pub(crate) fn of(t: Type, class: impl FnOnce(Name) -> Option<(bool, Vec<Name>)>) -> Self {
        match (t, t.class().and_then(class)) {
            (_, Some((true, _))) => Self::Array,
            (_, Some((_, methods))) if methods == [crate::generated::CALL] => Self::Function,
            (Type::Class(_) | Type::Like(_) | Type::Top, _) => Self::Object,
            (Type::Any, _) => Self::Any,
            (Type::Base(base) | Type::Optional(base) | Type::Exactly(base, _), _) => Self::base(base),
            (Type::Union(_), _) => {
                if t == Type::number() {
                    Self::Int
                } else {
                    Self::Union
                }
            }
        }
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn base(base: Base) -> Self {
        match base {
            Base::Int | Base::Float => Self::Int,
            Base::Bool => Self::Bool,
            Base::String => Self::String,
            Base::Void => Self::Void,
            _ => kafka_core::no_other(),
        }
    }
}

impl Differences {
    pub fn new(language: &'static str, at: fn(&Point) -> Option<Instead>) -> Self {
        Self {
            language,
            shipped: None,
            always: Vec::new(),
            unshipped: None,
            is_dialect: false,
            void: None,
            catches: None,
            variadic: false,
            risky: Vec::new(),
            at,
        }
    }

    /// Notes what the language `does` at `span`, if there is one and that has not been noted elsewhere.
    pub fn note(&mut self, span: impl Into<Option<Span>>, does: &'static str) {
        let span = span.into().filter(|_| self.always.iter().all(|known| known.1 != does));
        self.always.extend(span.map(|span| (span, does)));
    }

    /// The note for the user.
    pub fn caveat(&self, span: Span, does: &str) -> Diagnostic {
        Diagnostic::new(span, format!("the model and {} differ here: {does}", self.language))
    }

    /// The note for `point`, if it needs one. The error is a refusal.
    pub fn about(&self, span: Span, point: &Point) -> Result<Option<Diagnostic>, Diagnostic> {
        let instead = match point {
            Point::Quirk(Quirk::VoidText) => self.void.map(Instead::Does),
            Point::Quirk(Quirk::Unread) => Some(Instead::Does(
                "any file can be read, where the model has only the UTF-8 files below the root that strings in the program name",
            )),
            Point::Conversion if let Some(&(_, refusal)) = self.risky.iter().find(|it| it.0 == span) => {
                Some(Instead::Refuses(refusal))
            }
            Point::Member(Sort::Function, _, _, Phase::Run) if self.variadic => Some(Instead::Does(
                "a function such as `+` or `list` takes any number of arguments as a value too",
            )),
            _ => (self.at)(point),
        };
        match instead {
            Some(Instead::Does(does)) => Ok(Some(self.caveat(span, does))),
            Some(Instead::Refuses(refusal)) => Err(refusal.at(span)),
            None => Ok(None),
        }
    }
}

impl Default for Differences {
    /// Those of a language that is the model's own.
    fn default() -> Self {
        Self::new("", |_| None)
    }
}
