//! Operators on base values: their spellings and their types. `delta` has their meaning.

use std::fmt;
use std::sync::Arc;

use crate::{Base, Diagnostic, Name, Primitive, Signature, Span, Type, text};

/// A primitive operator.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Op {
    /// `+`: the sum of two integers or the concatenation of two strings.
    Add,
    /// `#plus`: the sum of two integers only.
    Plus,
    /// `#concat`: the concatenation of two strings only.
    Concat,
    /// `-`.
    Sub,
    /// `*`.
    Mul,
    /// `/`: division that must come out whole.
    Div,
    /// `#quotient`: division that rounds towards zero.
    Quotient,
    /// `#floor_div`: division that rounds down.
    FloorDiv,
    /// `%`: the remainder with the sign of the dividend.
    Rem,
    /// `#modulo`: the remainder with the sign of the divisor.
    Modulo,
    /// `#neg`.
    Neg,
    /// `<`, on two integers or two strings, as are the next three.
    Lt,
    /// `<=`.
    Le,
    /// `>`.
    Gt,
    /// `>=`.
    Ge,
    /// `==`: equality of base values and identity of objects, on any two values.
    Eq,
    /// `#int_eq`: equality of two integers only.
    IntEq,
    /// `#loose_eq`: as `==`, but stuck where JavaScript would coerce: two base values of different
    /// types, neither of them void.
    LooseEq,
    /// `#not`.
    Not,
    /// `#length`: the number of characters in a string.
    Length,
    /// `#is_int` and so on: whether any value has this tag.
    Is(Base),
    /// `#int` and so on: its operand, of type ★, if that has this tag.
    Expect(Base),
    /// `#show[..]`: any value as a string, in a language's style.
    Show(Arc<Style>),
    /// `#write`: appends any number of values to the output, shown in the default style.
    Write,
    /// `#born["C", ..]`: whether any value is an object that was created with one of these classes.
    Born(Arc<[Name]>),
    /// `#sqrt`, `#substring` and the other operators that the library is built on.
    Primitive(Primitive),
}

/// The words in which [`Op::Show`] spells values. An object without elements is `<C>` in every style.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Style([String; 7]);

impl Style {
    /// In order: the words for true, false and void; what opens, separates and closes the elements of an
    /// array; and the quote around a string inside an array.
    pub fn new(words: [&str; 7]) -> Self {
        Self(words.map(str::to_owned))
    }

    /// The words, in the order of [`Style::new`].
    pub fn words(&self) -> [&str; 7] {
        self.0.each_ref().map(String::as_str)
    }
}

impl Default for Style {
    fn default() -> Self {
        Self::new(["true", "false", "void", "[", ", ", "]", "\""])
    }
}

/// What an operator accepts and gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OpType {
    /// Operands of base types, by one of these signatures. Such an operator also has a dynamic form, from
    /// ★ operands to ★, which checks the tags.
    Base(&'static [(&'static [Base], Base)]),
    /// Operands of any types, and this result.
    Total(Base),
    /// One operand of type ★, and this result.
    FromAny(Base),
    /// Operands of these types or their subtypes, where ★ stands for every type. It also has a dynamic form.
    Among(&'static Signature),
}

const INT: &[Base] = &[Base::Int, Base::Int];
const STRING: &[Base] = &[Base::String, Base::String];

/// The operators without a parameter, with their spellings.
const PLAIN: &[(Op, &str)] = &[
    (Op::Add, "+"),
    (Op::Plus, "#plus"),
    (Op::Concat, "#concat"),
    (Op::Sub, "-"),
    (Op::Mul, "*"),
    (Op::Div, "/"),
    (Op::Quotient, "#quotient"),
    (Op::FloorDiv, "#floor_div"),
    (Op::Rem, "%"),
    (Op::Modulo, "#modulo"),
    (Op::Neg, "#neg"),
    (Op::Lt, "<"),
    (Op::Le, "<="),
    (Op::Gt, ">"),
    (Op::Ge, ">="),
    (Op::Eq, "=="),
    (Op::IntEq, "#int_eq"),
    (Op::LooseEq, "#loose_eq"),
    (Op::Not, "#not"),
    (Op::Length, "#length"),
    (Op::Write, "#write"),
];

impl Op {
    /// Every operator but the primitives, with `#show` in the default style.
    pub fn all() -> impl Iterator<Item = Self> {
        let tags = Base::ALL.iter().flat_map(|&base| [Self::Is(base), Self::Expect(base)]);
        PLAIN.iter().map(|(op, _)| op.clone()).chain(tags).chain([Self::Show(Arc::default())])
    }

    /// The operator that is written `symbol`, between its operands.
    pub fn infix(symbol: &str) -> Option<Self> {
        PLAIN
            .iter()
            .find(|(op, spelling)| op.precedence().is_some() && *spelling == symbol)
            .map(|(op, _)| op.clone())
    }

    /// The operator spelled `#name`.
    pub fn called(name: &str) -> Option<Self> {
        let base = |word: &str| Base::ALL.iter().copied().find(|base| base.keyword() == word);
        let plain = PLAIN
            .iter()
            .find(|(_, spelling)| spelling.strip_prefix('#') == Some(name))
            .map(|it| it.0.clone());
        plain
            .or_else(|| (name == "show").then(|| Self::Show(Arc::default())))
            .or_else(|| (name == "born").then(|| Self::Born(Arc::default())))
            .or_else(|| base(name).map(Self::Expect))
            .or_else(|| base(name.strip_prefix("is_")?).map(Self::Is))
            .or_else(|| Primitive::called(name).map(Self::Primitive))
    }

    /// Whether this is the primitive `#name`.
    pub fn is(&self, name: &str) -> bool {
        matches!(self, Self::Primitive(primitive) if primitive.name() == name)
    }

    /// Whether it has a form from ★ operands to ★, which checks the tags.
    pub fn has_dynamic_form(&self) -> bool {
        matches!(self.ty(), OpType::Base(_) | OpType::Among(_))
    }

    /// The type of an operator with a dynamic form, on `operands` of these types, if they fit. Where a signature has
    /// only ints, floats fit too, and make an int result a float.
    pub fn result(&self, operands: &[Type]) -> Option<Type> {
        let [int, float] = [Base::Int, Base::Float].map(Type::Base);
        let within =
            |s: &Type, t: &[Type]| t == [Type::Any] || s.alternatives().iter().all(|s| t.contains(s));
        match self.ty() {
            OpType::Among(signature) => {
                let fits = operands.iter().zip(signature.params()).all(|(s, t)| within(s, t.alternatives()));
                fits.then_some(signature.result())
            }
            OpType::Base(signatures) => signatures.iter().find_map(|&(bases, result)| match result {
                _ if operands.iter().zip(bases).all(|(&t, &base)| t == base.into()) => Some(result.into()),
                _ if bases[0] != Base::Int || !operands.iter().all(|t| within(t, &[int, float])) => None,
                Base::Int if operands.contains(&float) => Some(float),
                Base::Int => Some(Type::union([int, float])),
                _ => Some(result.into()),
            }),
            OpType::Total(_) | OpType::FromAny(_) => None,
        }
    }

    /// The operator spelled `#name`, or `#name[words]`, applied to this many operands.
    #[doc(hidden)]
    pub fn named(
        name: Name,
        words: Option<&[Arc<str>]>,
        operands: usize,
        span: Span,
    ) -> Result<Self, Diagnostic> {
        let spelling = format_args!("#{name}");
        let op = Self::called(name.as_str()).ok_or_else(|| {
            let known: Vec<String> =
                Self::all().map(|op| op.to_string()).filter(|op| op.starts_with('#')).collect();
            Diagnostic::new(span, format!("there is no operator {spelling}"))
                .help(format!("the named operators are {}", text::list(&known, "and")))
        })?;
        if let Some(arity) = op.arity().filter(|&arity| arity != operands) {
            return Err(Diagnostic::new(span, format!("{spelling} takes {}", text::count(arity, "operand"))));
        }
        match (op, words.map(<&[Arc<str>; 7]>::try_from)) {
            (Self::Born(_), _) => {
                Ok(Self::Born(words.into_iter().flatten().map(|word| Name::new(word)).collect()))
            }
            (op, None) => Ok(op),
            (Self::Show(_), Some(Ok(words))) => {
                Ok(Self::Show(Arc::new(Style::new(words.each_ref().map(|w| &**w)))))
            }
            _ => Err(Diagnostic::new(span, "only #show takes words in brackets, and it takes seven")),
        }
    }

    /// The operator's type.
    pub fn ty(&self) -> OpType {
        match self {
            Self::Add => OpType::Base(&[(INT, Base::Int), (STRING, Base::String)]),
            Self::Concat => OpType::Base(&[(STRING, Base::String)]),
            Self::Plus | Self::Sub | Self::Mul | Self::Div => OpType::Base(&[(INT, Base::Int)]),
            Self::Quotient | Self::FloorDiv | Self::Rem | Self::Modulo => OpType::Base(&[(INT, Base::Int)]),
            Self::Neg => OpType::Base(&[(&[Base::Int], Base::Int)]),
            Self::Lt | Self::Le | Self::Gt | Self::Ge => {
                OpType::Base(&[(INT, Base::Bool), (STRING, Base::Bool)])
            }
            Self::IntEq => OpType::Base(&[(INT, Base::Bool)]),
            Self::Not => OpType::Base(&[(&[Base::Bool], Base::Bool)]),
            Self::Length => OpType::Base(&[(&[Base::String], Base::Int)]),
            Self::Eq | Self::LooseEq | Self::Is(_) => OpType::Total(Base::Bool),
            Self::Show(_) => OpType::Total(Base::String),
            Self::Write => OpType::Total(Base::Void),
            Self::Expect(base) => OpType::FromAny(*base),
            Self::Born(_) => OpType::Total(Base::Bool),
            Self::Primitive(primitive) => primitive.ty(),
        }
    }

    /// How many operands it takes, or `None` for any number.
    pub fn arity(&self) -> Option<usize> {
        match (self, self.ty()) {
            (Self::Write, _) => None,
            (Self::Eq | Self::LooseEq, _) => Some(2),
            (Self::Primitive(primitive), _) => Some(primitive.arity()),
            (_, OpType::Base(signatures)) => Some(signatures[0].0.len()),
            _ => Some(1),
        }
    }

    /// For an operator written between its operands, how tightly it binds: 0 for comparisons, which do not
    /// chain, 1 for sums and 2 for products.
    pub fn precedence(&self) -> Option<u8> {
        match self {
            Self::Lt | Self::Le | Self::Gt | Self::Ge | Self::Eq => Some(0),
            Self::Add | Self::Sub => Some(1),
            Self::Mul | Self::Div | Self::Rem => Some(2),
            _ => None,
        }
    }

    /// The operator in a message.
    pub fn describe(&self) -> &'static str {
        match self {
            Self::Add => "`+`",
            Self::Plus => "addition",
            Self::Concat => "concatenation",
            Self::Sub => "subtraction",
            Self::Mul => "multiplication",
            Self::Div | Self::Quotient | Self::FloorDiv => "division",
            Self::Rem | Self::Modulo => "a remainder",
            Self::Neg => "negation",
            Self::Lt | Self::Le | Self::Gt | Self::Ge | Self::IntEq => "this comparison",
            Self::Eq | Self::LooseEq => "`==`",
            Self::Not => "logical negation",
            Self::Length => "the length of a string",
            Self::Expect(Base::Bool) => "a condition",
            Self::Expect(Base::Int) => "an index",
            Self::Is(_) | Self::Expect(_) | Self::Born(_) => "this test",
            Self::Primitive(primitive) => primitive.describe(),
            Self::Show(_) | Self::Write => "printing",
        }
    }
}

impl fmt::Display for Op {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Is(base) => write!(f, "#is_{}", base.keyword()),
            Self::Expect(base) => write!(f, "#{}", base.keyword()),
            Self::Primitive(primitive) => write!(f, "#{}", primitive.name()),
            Self::Born(classes) => {
                let names: Vec<_> = classes.iter().map(|class| text::quote(class.as_str(), '"')).collect();
                write!(f, "#born[{}]", names.join(", "))
            }
            Self::Show(style) if **style == Style::default() => f.write_str("#show"),
            Self::Show(style) => {
                write!(f, "#show[{}]", style.words().map(|w| text::quote(w, '"')).join(", "))
            }
            _ => f.write_str(PLAIN.iter().find(|(op, _)| op == self).expect("it has no parameter").1),
        }
    }
}
