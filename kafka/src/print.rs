//! Core text. What is printed of a program parses back to the same program.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use pretty::{Arena, Render, RenderAnnotated};

use crate::parse::KEYWORDS;
use crate::text::{ELLIPSIS, Layout, spell};
use crate::{
    Base, Cast, CastKind, Class, Expr, ExprKind, Heap, Literal, Machine, Method, Name, Object, Op, Owner,
    Program, Signature, Span, Term, Type, Value, grow,
};

/// Printed text, with the places of its interesting parts.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Marked {
    /// The text.
    pub text: String,
    /// Ranges of bytes in it, in the order in which they end.
    pub marks: Vec<(Range<usize>, Mark)>,
    open: Vec<(usize, Mark)>,
}

/// An interesting part of printed text.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Mark {
    /// The redex.
    Redex,
    /// The brackets of a cast, and the source that it stands for.
    Cast(Cast, Span),
}

impl Program {
    /// The program's text, with its casts marked.
    pub fn marked(&self) -> Marked {
        render(Layout::<Mark>::WIDTH, None, |p| {
            p.layout.lines(self.classes.iter().map(|class| p.class(class)).chain([p.sequence(&self.main)]))
        })
    }
}

impl Term {
    /// The term on one line, with its redex and its casts marked.
    pub fn marked(&self) -> Marked {
        render(ONE_LINE, self.redex.as_ref(), |p| p.sequence(&self.expr).group())
    }
}

const ONE_LINE: usize = usize::MAX / 2;

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.marked().text)
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&render(Layout::<Mark>::WIDTH, None, |p| p.class(self)).text)
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&render(ONE_LINE, None, |p| p.sequence(self).group()).text)
    }
}

impl fmt::Display for Cast {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let target = format_args!("{}{}", if self.narrows { "?" } else { "" }, self.target);
        match self.kind {
            CastKind::Structural => write!(f, "<{target}>"),
            CastKind::Behavioral => write!(f, "<|{target}|>"),
            CastKind::Plugin(plugin) => write!(f, "<{}: {target}>", name(plugin)),
        }
    }
}

impl fmt::Display for Object {
    /// `C{v, ..}`, with `_` for an unset field and any elements in brackets.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parts: Vec<String> =
            self.fields.iter().map(|v| v.as_ref().map_or("_".to_owned(), Value::to_string)).collect();
        if self.class.elements.is_some() {
            parts.push(format!(
                "[{}]",
                self.elements.iter().map(Value::to_string).collect::<Vec<_>>().join(", ")
            ));
        }
        write!(f, "{}{{{}}}", name(self.class.name), parts.join(", "))
    }
}

impl fmt::Display for Heap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let objects: Vec<String> = self.iter().map(|(a, object)| format!("{a} ↦ {object}")).collect();
        f.write_str(&if objects.is_empty() { "·".to_owned() } else { objects.join(", ") })
    }
}

impl fmt::Display for Machine {
    /// `K e σ`, a line for each.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let classes: Vec<String> =
            self.classes().iter().map(|k| k.to_string().replace('\n', "\n    ")).collect();
        let classes = if classes.is_empty() { "·".to_owned() } else { classes.join("\n    ") };
        write!(f, "K = {classes}\ne = {}\nσ = {}", self.term().expr, self.heap())
    }
}

fn name(name: Name) -> Cow<'static, str> {
    spell(name, KEYWORDS)
}

fn member(name: Name) -> Cow<'static, str> {
    spell(name, &[])
}

/// A variable, in backquotes if it would look like an address.
fn variable(x: Name) -> Cow<'static, str> {
    let digits = x.as_str().strip_prefix('a').is_some_and(|rest| rest.parse::<usize>().is_ok());
    if digits { format!("`{x}`").into() } else { name(x) }
}

pub(crate) fn ty(t: Type) -> Cow<'static, str> {
    match t {
        Type::Any => "any".into(),
        Type::Class(class) => name(class),
        Type::Base(Base::Float) => "#float".into(),
        Type::Base(base) => base.keyword().into(),
        Type::Union(union) => {
            format!("[{}]", union.members().iter().map(|&t| ty(t)).collect::<Vec<_>>().join(" | ")).into()
        }
    }
}

pub(crate) fn signature(signature: &Signature) -> String {
    match signature.params() {
        [one] => format!("{one}->{}", signature.result()),
        many => format!(
            "({})->{}",
            many.iter().map(|&t| ty(t)).collect::<Vec<_>>().join(", "),
            signature.result()
        ),
    }
}

/// How tightly a form binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Sequence,
    Assignment,
    /// An infix operator of this precedence.
    Infix(u8),
    Cast,
    Call,
}

fn level(e: &Expr) -> Level {
    match e.kind() {
        ExprKind::Seq(..) | ExprKind::Let(..) => Level::Sequence,
        ExprKind::Write(..) | ExprKind::Assign(..) | ExprKind::Jump(..) => Level::Assignment,
        ExprKind::Value(Value::Literal(Literal::Float(x))) if x.0.is_sign_negative() => Level::Cast,
        ExprKind::Op(op, _) | ExprKind::DynOp(op, _) => op.precedence().map_or(Level::Call, Level::Infix),
        ExprKind::Cast(..) | ExprKind::Value(Value::Literal(Literal::Int(..0))) => Level::Cast,
        _ => Level::Call,
    }
}

type Doc<'a> = crate::text::Doc<'a, Mark>;

struct Printer<'a> {
    layout: Layout<'a, Mark>,
    redex: Option<Expr>,
}

impl<'a> Printer<'a> {
    fn text(&self, text: impl Into<Cow<'a, str>>) -> Doc<'a> {
        self.layout.text(text)
    }

    fn class(&self, class: &Class) -> Doc<'a> {
        let supertypes: Vec<_> = class.supertypes.iter().map(|&supertype| name(supertype)).collect();
        let implements = if supertypes.is_empty() { "" } else { " implements " };
        let late = |late| if late { "late " } else { "" };
        let fields =
            class.fields.iter().map(|f| self.text(format!("{}{}: {}", late(f.late), member(f.name), f.ty)));
        let elements = class.elements.map(|t| self.text(format!("[{t}]")));
        let methods = class.methods.iter().map(|m| self.method(m));
        let private = class.private.iter().map(|m| self.text("#").append(self.method(m)));
        let members = fields.chain(elements).chain(methods).chain(private).collect();
        self.text(format!("class {}{implements}{} ", name(class.name), supertypes.join(", ")))
            .append(self.layout.members(members))
    }

    fn method(&self, m: &Method) -> Doc<'a> {
        let params = m.params.iter().zip(m.signature.params());
        let params = self.layout.tuple(params.map(|(&(x, _), t)| self.text(format!("{}: {t}", variable(x)))));
        let result = format!(": {} ", m.signature.result());
        self.text(member(m.name)).append(params).append(result).append(self.block(&m.body))
    }

    fn block(&self, e: &Expr) -> Doc<'a> {
        self.layout.braces(|| self.sequence(e))
    }

    fn sequence(&self, e: &Expr) -> Doc<'a> {
        self.expr(e, Level::Sequence)
    }

    fn args(&self, args: &[Expr]) -> Doc<'a> {
        self.layout.tuple(args.iter().map(|e| self.expr(e, Level::Assignment)))
    }

    /// `e`, in parentheses if it binds less tightly than `at`.
    fn expr(&self, e: &Expr, at: Level) -> Doc<'a> {
        let mut doc = grow(|| self.form(e));
        if self.redex.as_ref().is_some_and(|redex| redex.is(e)) {
            doc = doc.annotate(Mark::Redex);
        }
        if level(e) < at { doc.parens().group() } else { doc }
    }

    fn form(&self, e: &Expr) -> Doc<'a> {
        use Level::{Assignment, Call};
        let owner = |owner: &Owner| match owner {
            Owner::This => "this".to_owned(),
            Owner::Address(a) => a.to_string(),
        };
        let then =
            |first: Doc<'a>, rest| first.append(";").append(self.layout.line()).append(self.sequence(rest));
        let assign = |place: String, value| self.text(place + " = ").append(self.expr(value, Assignment));
        let call =
            |receiver, method: String, args| self.expr(receiver, Call).append(method).append(self.args(args));
        match e.kind() {
            ExprKind::Var(x) if *x == ELLIPSIS && self.redex.is_some() => self.text(ELLIPSIS),
            ExprKind::Var(x) => self.text(variable(*x)),
            ExprKind::This => self.text("this"),
            ExprKind::Value(value) => self.text(value.to_string()),
            ExprKind::Read(a, f) => self.text(format!("{}.{}", owner(a), member(*f))),
            ExprKind::Write(a, f, value) => assign(format!("{}.{}", owner(a), member(*f)), value),
            ExprKind::New(class, args) => self.text(format!("new {}", name(*class))).append(self.args(args)),
            ExprKind::Seq(first, rest) => then(self.expr(first, Assignment), rest),
            ExprKind::Call(e, m, at, args) => call(e, format!(".{}:{}", member(*m), signature(at)), args),
            ExprKind::DynCall(e, m, args) => call(e, format!("@{}", member(*m)), args),
            ExprKind::Cast(cast, inner) => {
                let brackets = self.text(cast.to_string()).annotate(Mark::Cast(*cast, e.span()));
                brackets.append(" ").append(self.expr(inner, Level::Cast))
            }
            ExprKind::PrivateCall(e, m, args) => call(e, format!("#{}", member(*m)), args),
            ExprKind::Elements(a, op, args) => {
                self.text(format!("{}[{}]", owner(a), op.keyword())).append(self.args(args))
            }
            ExprKind::Op(op, args) => self.operator("", op, args),
            ExprKind::DynOp(op, args) => self.operator("@", op, args),
            ExprKind::Let(x, t, init, rest) => then(assign(format!("var {}: {t}", variable(*x)), init), rest),
            ExprKind::Assign(x, value) => assign(variable(*x).into_owned(), value),
            ExprKind::If(t, test, yes, no) => {
                let head = if *t == Type::Base(Base::Void) { "if ".to_owned() } else { format!("if:{t} ") };
                let doc = self
                    .text(head)
                    .append(self.sequence(test).parens().group())
                    .append(" ")
                    .append(self.block(yes));
                if *no == Expr::void() { doc } else { doc.append(" else ").append(self.block(no)) }
            }
            ExprKind::While(test, body) => self
                .text("while ")
                .append(self.sequence(test).parens().group())
                .append(" ")
                .append(self.block(body)),
            ExprKind::Catch(exit, t, body) => {
                self.text(format!("catch {}: {t} ", exit.keyword())).append(self.block(body))
            }
            ExprKind::Throw(value) => self.text("#throw").append(self.args(std::slice::from_ref(value))),
            ExprKind::Try(t, body, x, handler) => {
                let caught = format!(" catch ({}) ", variable(*x));
                self.text(format!("#try:{t} "))
                    .append(self.block(body))
                    .append(caught)
                    .append(self.block(handler))
            }
            ExprKind::Jump(exit, value) if *value == Expr::void() => self.text(exit.keyword()),
            ExprKind::Jump(exit, value) => {
                self.text(exit.keyword()).append(" ").append(self.expr(value, Assignment))
            }
        }
    }

    fn operator(&self, dynamic: &str, op: &Op, args: &[Expr]) -> Doc<'a> {
        match (op.precedence(), args) {
            (Some(p), [a, b]) => {
                let (left, right) = (self.expr(a, Level::Infix(p.max(1))), self.expr(b, Level::Infix(p + 1)));
                left.append(format!(" {dynamic}{op} ")).append(right)
            }
            _ => self.text(format!("{dynamic}{op}")).append(self.args(args)),
        }
    }
}

fn render(width: usize, redex: Option<&Expr>, print: impl for<'a> FnOnce(&Printer<'a>) -> Doc<'a>) -> Marked {
    let arena = Arena::new();
    let mut marked = Marked::default();
    let doc = print(&Printer { layout: Layout::new(&arena), redex: redex.cloned() });
    // Writing to a string cannot fail.
    let _ = doc.render_raw(width, &mut Sink(&mut marked));
    marked
}

struct Sink<'m>(&'m mut Marked);

impl Render for Sink<'_> {
    type Error = fmt::Error;

    fn write_str(&mut self, text: &str) -> Result<usize, fmt::Error> {
        self.0.text.push_str(text);
        Ok(text.len())
    }

    fn fail_doc(&self) -> fmt::Error {
        fmt::Error
    }
}

impl RenderAnnotated<'_, Mark> for Sink<'_> {
    fn push_annotation(&mut self, mark: &Mark) -> fmt::Result {
        self.0.open.push((self.0.text.len(), *mark));
        Ok(())
    }

    fn pop_annotation(&mut self) -> fmt::Result {
        let (start, mark) = self.0.open.pop().ok_or(fmt::Error)?;
        self.0.marks.push((start..self.0.text.len(), mark));
        Ok(())
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&ty(*self))
    }
}
