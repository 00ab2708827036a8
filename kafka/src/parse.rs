//! Reading core text.

use crate::text::{self, Group};
use crate::{Class, Diagnostic, Expr, ExprKind, Field, Method, Name, Op, Program, Span, Type, limits};

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::unwrap_used, missing_docs)]
    grammar
);

/// The words that a class or a variable can be called only in backquotes. A member may be called any of them.
pub(crate) const KEYWORDS: &[&str] = &[
    "any",
    "bool",
    "break",
    "catch",
    "class",
    "continue",
    "else",
    "false",
    "if",
    "implements",
    "int",
    "late",
    "new",
    "return",
    "string",
    "this",
    "true",
    "var",
    "void",
    "while",
];

const GROUPS: &[Group] = &[
    (
        "a field or a method",
        "late",
        "Name # [ any bool break catch class continue else false if implements int new return string this true var void while",
    ),
    (
        "an expression",
        "new",
        "Name Int Float String #try #null ( - < <| # @ break catch continue false if return this true var void while",
    ),
    ("a type", "any", "Name [ # bool int string void"),
    ("an operator", "*", "+ - / % < <= > >= == # @+ @- @* @/ @% @< @<= @> @>="),
    ("a name", "Name", ""),
    ("a string", "String", ""),
    ("an integer", "Int", ""),
];

impl Program {
    /// Reads core text.
    pub fn parse(text: &str) -> Result<Self, Diagnostic> {
        if text.len() > limits::CORE_BYTES {
            return Err(Diagnostic::new(Span::NONE, "core text is larger than the limit of 4 GiB"));
        }
        let program = grammar::ProgramParser::new()
            .parse(text::tokens(text, KEYWORDS))
            .map_err(|error| text::syntax_error(error, text, GROUPS))?;
        program.bodies().try_for_each(within_nesting)?;
        Ok(program)
    }
}

fn within_nesting(root: &Expr) -> Result<(), Diagnostic> {
    let mut pending = vec![(root, 1)];
    while let Some((e, depth)) = pending.pop() {
        if depth > limits::CORE_NESTING {
            let message =
                format!("expressions nest deeper than the limit of {} levels", limits::CORE_NESTING);
            return Err(Diagnostic::new(e.span(), message));
        }
        let rest = matches!(e.kind(), ExprKind::Seq(..) | ExprKind::Let(..)).then_some(1);
        pending.extend(
            e.parts().enumerate().map(|(index, part)| (part, depth + usize::from(rest != Some(index)))),
        );
    }
    Ok(())
}

pub(crate) enum Member {
    Field(Field),
    Elements(Type, Span),
    Method(Method),
    Private(Method),
}

pub(crate) fn class(
    name: Name,
    span: Span,
    supertypes: Vec<Name>,
    members: Vec<Member>,
) -> Result<Class, Diagnostic> {
    let mut class = Class { span, supertypes, ..Class::new(name, Vec::new(), Vec::new()) };
    for member in members {
        match member {
            Member::Field(field) => class.fields.push(field),
            Member::Elements(_, span) if class.elements.is_some() => {
                return Err(Diagnostic::new(span, format!("{name} declares its elements twice")));
            }
            Member::Elements(t, _) => class.elements = Some(t),
            Member::Method(method) => class.methods.push(method),
            Member::Private(method) => class.private.push(method),
        }
    }
    Ok(class)
}

/// `a + b` or `a @+ b`, for a `symbol` that the grammar has recognised.
pub(crate) fn infix(symbol: Name, a: Expr, b: Expr) -> ExprKind {
    let op = |symbol| Op::infix(symbol).expect("the grammar lists only infix operators");
    match symbol.as_str().strip_prefix('@') {
        Some(symbol) => ExprKind::DynOp(op(symbol), vec![a, b]),
        None => ExprKind::Op(op(symbol.as_str()), vec![a, b]),
    }
}
