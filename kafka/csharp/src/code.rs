//! C# expressions, with what the compiler must know to combine them.

use std::fmt::{self, Write as _};

use kafka_core::{Base, Literal, Name, Type};

/// The static type of a C# expression. It may say more than the KafKa type does: `<any> 1` is a `long`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Static {
    /// `dynamic`, an interface or a base type.
    Of(Type),
    /// The class itself: `this` or `new C(..)`.
    Exactly(Name),
    /// ★ as the runtime returns it.
    Object,
}

impl Static {
    pub const DYNAMIC: Self = Self::Of(Type::Any);

    pub const fn base(base: Base) -> Self {
        Self::Of(Type::Base(base))
    }
}

/// The outermost form of a C# expression.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// Always the same value: a literal, `this`, a parameter or a temporary.
    Fixed,
    /// A local or a field, which has no effect but may change.
    Place,
    /// A call or a `new`, which C# takes as a statement.
    Call,
    /// A cast or a negation.
    Prefix,
    /// A comparison.
    Infix,
}

/// A C# expression. It assigns no local.
#[derive(Clone)]
pub struct Code {
    pub text: String,
    pub ty: Static,
    pub form: Form,
}

impl Code {
    pub fn new(text: impl Into<String>, ty: Static, form: Form) -> Self {
        Self { text: text.into(), ty, form }
    }

    pub fn void() -> Self {
        Self::new("Unit.Value", Static::base(Base::Void), Form::Fixed)
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    pub fn literal(literal: &Literal) -> Self {
        let text = match literal {
            Literal::Int(n) if *n < 0 => format!("({n}L)"),
            Literal::Int(n) => format!("{n}L"),
            Literal::Bool(b) => b.to_string(),
            Literal::String(s) => quote(s),
            Literal::Void => return Self::void(),
            Literal::Null | Literal::Float(_) => unreachable!("`Unit::new` has refused it"),
            _ => kafka_core::no_other(),
        };
        Self::new(text, Static::base(literal.base()), Form::Fixed)
    }

    /// `callee(args..)`. No argument stays `dynamic`, since one that did would make C# bind the call at run time.
    pub fn call(callee: &str, args: impl IntoIterator<Item = Self>, ty: Static) -> Self {
        let argument = |arg: Self| match arg.ty {
            Static::DYNAMIC => arg.cast("object", Static::Object).text,
            _ => arg.operand(),
        };
        let args: Vec<String> = args.into_iter().map(argument).collect();
        Self::new(format!("{callee}({})", args.join(", ")), ty, Form::Call)
    }

    /// `(spelling) self`.
    pub fn cast(self, spelling: &str, ty: Static) -> Self {
        Self::new(format!("({spelling}) {}", self.operand()), ty, Form::Prefix)
    }

    pub fn negated(self) -> Self {
        Self::new(format!("!{}", self.operand()), Static::base(Base::Bool), Form::Prefix)
    }

    /// `self symbol other`.
    pub fn compared(self, symbol: &str, other: Self) -> Self {
        let text = format!("{} {symbol} {}", self.operand(), other.operand());
        Self::new(text, Static::base(Base::Bool), Form::Infix)
    }

    /// `self.name`.
    pub fn member(&self, name: &str) -> String {
        match self.form {
            Form::Prefix | Form::Infix => format!("({self}).{name}"),
            _ => format!("{self}.{name}"),
        }
    }

    /// Arguments need these parentheses too, or `f(a < b, c > (d))` would be read as a generic call.
    fn operand(self) -> String {
        if self.form == Form::Infix { format!("({self})") } else { self.text }
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// A string literal in ASCII, which reads the same in every locale.
pub fn quote(text: &str) -> String {
    let mut out = String::from('"');
    for unit in text.encode_utf16() {
        match u8::try_from(unit) {
            Ok(b'\n') => out.push_str("\\n"),
            Ok(byte @ (b'"' | b'\\')) => out.extend(['\\', byte.into()]),
            Ok(byte @ b' '..=b'~') => out.push(byte.into()),
            _ => _ = write!(out, "\\u{unit:04X}"),
        }
    }
    out + "\""
}
