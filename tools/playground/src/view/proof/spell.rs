//! Expressions on one short line. What lies too deep for that is `…`.

use kafka_core::{Expr, ExprKind as Core, Name, Ty};
use kafka_sources::Dialect;
use kafka_sources::generated::{CALL, TOP, accessed};
use kafka_sources::typed::{self, ExprKind, Signature, Statement, Type};

use crate::view::code::{brief, clip};

/// The most characters of an expression, unless its outermost form needs more.
const WIDTH: usize = 56;
/// The most parts of a sequence or of a list of arguments.
const MOST: usize = 6;

/// The deepest of the texts that `at` gives which fits.
fn fitted(at: impl Fn(usize) -> String) -> String {
    let mut best = at(1);
    for depth in 2..=12 {
        let text = at(depth);
        if text.chars().count() > WIDTH || text == best {
            break;
        }
        best = text;
    }
    clip(&best, 2 * WIDTH)
}

pub(super) fn core(e: &Expr) -> String {
    fn within(e: &Expr, depth: usize) -> Expr {
        match e.kind() {
            _ if e.part(0).is_none() => e.clone(),
            _ if depth == 0 => Core::Var("…".into()).into(),
            _ => e.map(|_, part| within(part, depth - 1)),
        }
    }
    fitted(|depth| brief(&within(e, depth)))
}

/// Checked expressions in the common syntax, with their types in the words of the program's language.
#[derive(Clone, Copy)]
pub(super) struct Speller(pub &'static Dialect);

impl Speller {
    pub fn ty(self, t: Type) -> String {
        if t == Type::Any { "any".to_owned() } else { clip(&t.spell(self.0), 2 * WIDTH) }
    }

    /// `m(t, ..): u`, or `f: t` for an accessor.
    pub fn member(self, m: Name, at: &Signature) -> String {
        let params: Vec<String> = at.params().iter().map(|&t| self.ty(t)).collect();
        match accessed(m) {
            Some(f) => format!("{f}: {}", params.first().cloned().unwrap_or_else(|| self.ty(at.result()))),
            None => clip(&format!("{m}({}): {}", params.join(", "), self.ty(at.result())), 2 * WIDTH),
        }
    }

    pub fn expr(self, e: &typed::Expr) -> String {
        fitted(|depth| self.within(without_top(e), depth))
    }

    pub fn declaration(self, x: Name, t: Type, value: &typed::Expr) -> String {
        format!("var {x}: {} = {}", self.ty(t), self.expr(value))
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn within(self, e: &typed::Expr, depth: usize) -> String {
        use ExprKind::*;
        let is_atom = match &*e.kind {
            Var(_) | Local(_) | This | Read(_) | Literal(_) => true,
            kind => matches!(kind, New(_, args) if args.is_empty()),
        };
        let Some(depth) = depth.checked_sub(1).or(is_atom.then_some(0)) else { return "…".to_owned() };
        let whole = |e: &typed::Expr| self.within(e, depth);
        let part = |e: &typed::Expr, is_tight: bool| match (&*e.kind, whole(e)) {
            (_, text) if text == "…" => text,
            (Block(..), text) => format!("({text})"),
            (Write(..) | Assign(..) | As(_) | Narrow(_) | Cross(..), text) if is_tight => format!("({text})"),
            (Op(op, _), text) if is_tight && op.precedence().is_some() => format!("({text})"),
            (_, text) => text,
        };
        let args = |args: &mut dyn Iterator<Item = &typed::Expr>| joined(args.map(|e| part(e, false)), ", ");
        let call = |receiver: &typed::Expr, m: Name, es: &[typed::Expr]| {
            let owner = if is_top(receiver) { String::new() } else { part(receiver, true) + "." };
            match (accessed(m), es) {
                _ if matches!(*receiver.kind, New(..)) && m.as_str().starts_with("new ") => {
                    format!("{m}({})", args(&mut es.iter()))
                }
                (Some(f), []) => format!("{owner}{f}"),
                (Some(f), [value]) => format!("{owner}{f} = {}", part(value, false)),
                _ if m == CALL && !is_top(receiver) => {
                    format!("{}({})", part(receiver, true), args(&mut es.iter()))
                }
                _ => format!("{owner}{m}({})", args(&mut es.iter())),
            }
        };
        match &*e.kind {
            Var(x) | Local(x) => x.to_string(),
            This => "this".to_owned(),
            Read(f) => format!("this.{f}"),
            Write(f, value) => format!("this.{f} = {}", part(value, false)),
            Call(receiver, m, _, es) | DynCall(receiver, m, es) | PrivateCall(receiver, m, _, es) => {
                call(receiver, *m, es)
            }
            New(class, es) => format!("new {class}({})", args(&mut es.iter().map(|it| &it.0))),
            Block(statements, last) => {
                let statements =
                    statements.iter().filter(|it| !declares_top(it)).map(|statement| match statement {
                        Statement::Effect(e) => part(e, false),
                        Statement::Declare(x, t, e) => {
                            format!("var {x}: {} = {}", self.ty(*t), part(e, false))
                        }
                        _ => kafka_core::no_other(),
                    });
                let all = statements.chain(std::iter::once_with(|| part(last, false)));
                joined(
                    all.take(depth + 2)
                        .enumerate()
                        .map(|(n, text)| if n > depth { "…".to_owned() } else { text }),
                    "; ",
                )
            }
            As(inner) if matches!(*inner.kind, As(_)) => format!("{} as {}", whole(inner), self.ty(e.ty)),
            As(inner) | Narrow(inner) | Cross(.., inner) => {
                format!("{} as {}", part(inner, true), self.ty(e.ty))
            }
            Literal(literal) => {
                crate::view::code::shorten(&kafka_core::Value::Literal(literal.clone())).to_string()
            }
            Op(op, es) => match (op.precedence(), &es[..]) {
                (Some(_), [a, b]) => format!("{} {op} {}", part(a, true), part(b, true)),
                _ => format!(
                    "{}({})",
                    op.to_string().split('[').next().unwrap_or_default(),
                    args(&mut es.iter())
                ),
            },
            Assign(x, value) => format!("{x} = {}", part(value, false)),
            If(test, yes, no) => {
                format!("if ({}) {{ {} }} else {{ {} }}", whole(test), whole(yes), whole(no))
            }
            While(test, body) => format!("while ({}) {{ {} }}", whole(test), whole(body)),
            Catch(exit, body) => format!("catch {} {{ {} }}", exit.keyword(), whole(body)),
            Jump(exit, value, _) => format!("{} {}", exit.keyword(), part(value, false)),
            Elements(op, _, es) => format!("this[{}]({})", op.keyword(), args(&mut es.iter())),
            Throw(value) => format!("throw {}", part(value, false)),
            Try(body, x, handler) => {
                format!("try {{ {} }} catch ({x}) {{ {} }}", whole(body), whole(handler))
            }
            _ => kafka_core::no_other(),
        }
    }
}

fn joined(parts: impl Iterator<Item = String>, separator: &str) -> String {
    let mut parts: Vec<String> = parts.take(MOST + 1).collect();
    parts.iter_mut().skip(MOST).for_each(|last| *last = "…".to_owned());
    parts.dedup_by(|a, b| a == b && a == "…" && separator == "; ");
    parts.join(separator)
}

/// Whether `e` is the object that has the top-level functions and variables, which the user's text leaves unsaid.
pub(super) fn is_top(e: &typed::Expr) -> bool {
    e.ty.class().is_some_and(|class| class == TOP)
}

pub(super) fn declares_top(statement: &Statement) -> bool {
    matches!(statement, Statement::Declare(_, _, e) if is_top(e))
}

/// `e`, or what it is without the making of that object.
pub(super) fn without_top(e: &typed::Expr) -> &typed::Expr {
    match &*e.kind {
        ExprKind::Block(statements, last)
            if !statements.is_empty() && statements.iter().all(declares_top) =>
        {
            last
        }
        _ => e,
    }
}

/// The name of the rule for the form of `e`.
#[deny(clippy::wildcard_enum_match_arm)]
pub(super) fn rule(e: &typed::Expr) -> &'static str {
    use ExprKind::*;
    match &*e.kind {
        Var(_) | Local(_) => "Var",
        This => "This",
        Read(_) => "Read",
        Write(..) => "Write",
        Call(_, m, _, args) if accessed(*m).is_some() => ["Get", "Set"][args.len().min(1)],
        Call(..) => "Call",
        DynCall(receiver, ..) if receiver.ty.class().is_some() => "Call",
        DynCall(..) => "DynCall",
        New(..) => "New",
        Block(..) => "Seq",
        As(_) => "As",
        Literal(_) => "Literal",
        Op(..) => "Op",
        Assign(..) => "Assign",
        If(..) => "If",
        While(..) => "While",
        Catch(..) => "Catch",
        Jump(..) => "Jump",
        PrivateCall(..) => "PrivateCall",
        Elements(..) => "Elements",
        Cross(..) => "Cross",
        Narrow(_) => "Narrow",
        Throw(_) => "Throw",
        Try(..) => "Try",
        _ => kafka_core::no_other(),
    }
}
