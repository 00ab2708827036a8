//! The source tree in the common syntax. What is printed parses back to the same tree.

use std::borrow::Cow;
use std::fmt;

use kafka_core::text::{Doc, Layout, spell};
use kafka_core::{Base, Literal, Name, Op, grow};
use pretty::Arena;

use super::KEYWORDS;
use crate::Dialect;
use crate::syntax::{Class, Expr, ExprKind, Field, Function, Generic, Ident, Param, Program, Type, TypeKind};

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let arena = Arena::new();
        let p = Printer { layout: Layout::new(&arena), push: self.dialect.push };
        let aliases = self.aliases.iter().map(|a| {
            p.text(format!("type {}", name(a.name.name)))
                .append(p.generics(&a.generics))
                .append(" = ")
                .append(p.ty(&a.ty))
                .append(";")
        });
        let classes = self.classes.iter().map(|class| p.class(class));
        let functions = self.functions.iter().map(|f| p.function(format!("fn {}", name(f.name.name)), f));
        let items = aliases.chain(classes).chain(functions).chain([p.expr(&self.main, Level::Sequence)]);
        p.layout.lines(items).render_fmt(Layout::<()>::WIDTH, f)?;
        writeln!(f)
    }
}

fn name(name: Name) -> Cow<'static, str> {
    let is_reserved = name
        .as_str()
        .strip_prefix('#')
        .is_some_and(|rest| kafka_core::text::is_identifier(rest) && super::lexer::is_reserved(rest));
    match name.as_str() {
        word if is_reserved => word.into(),
        "try" | "throw" | "is" | "catch" | "finally" => format!("`{name}`").into(),
        _ => spell(name, KEYWORDS),
    }
}

/// How tightly a form binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Sequence,
    Statement,
    Assignment,
    Or,
    And,
    /// An infix operator of this precedence.
    Infix(u8),
    As,
    Prefix,
    Field,
    Call,
}

fn level(e: &Expr) -> Level {
    use ExprKind::*;
    match &*e.kind {
        Block(statements) if !statements.is_empty() => Level::Sequence,
        Declare(..) => Level::Statement,
        Assign(..) | Update(..) | Return(_) | Break | Continue | Throw(_) | Keyword(..) => Level::Assignment,
        If(..) | While { .. } | ForEach(..) | Try(..) | Finally(..) => Level::Assignment,
        Or(..) => Level::Or,
        And(..) => Level::And,
        Op(kafka_core::Op::Not, _) | Literal(kafka_core::Literal::Int(..0)) => Level::Prefix,
        Op(op, _) => op.precedence().map_or(Level::Call, Level::Infix),
        Literal(kafka_core::Literal::Float(x)) if x.0.is_sign_negative() => Level::Prefix,
        As(..) | Is(..) => Level::As,
        Field(..) => Level::Field,
        _ => Level::Call,
    }
}

struct Printer<'a> {
    layout: Layout<'a>,
    /// The program's own name for the `push` of arrays.
    push: &'static str,
}

impl<'a> Printer<'a> {
    fn text(&self, text: impl Into<Cow<'a, str>>) -> Doc<'a> {
        self.layout.text(text)
    }

    /// A member's name. Where the program's arrays have another word for `push`, the two trade places.
    fn member(&self, member: Ident) -> Cow<'static, str> {
        match member.name.as_str() {
            word if word == self.push => Dialect::COMMON.push.into(),
            word if word == Dialect::COMMON.push => self.push.into(),
            _ => spell(member.name, &[]),
        }
    }

    fn class(&self, class: &Class) -> Doc<'a> {
        let list = |word: &str, names: Vec<&Ident>| {
            let applied = |it: &Ident| {
                class.applied.iter().find(|t| matches!(*t.kind, TypeKind::Applied(own, _) if own == it.name))
            };
            let names: Vec<_> = names
                .iter()
                .map(|it| applied(it).map_or_else(|| self.text(name(it.name)), |t| self.ty(t)))
                .collect();
            names
                .into_iter()
                .reduce(|all, next| all.append(", ").append(next))
                .map(|all| self.text(format!(" {word} ")).append(all))
        };
        let head = |word| {
            self.text(format!("{word} {}", name(class.name.name))).append(self.generics(&class.generics))
        };
        let head = if class.interface {
            head("interface").append(list("extends", class.extends.iter().chain(&class.implements).collect()))
        } else {
            head("class")
                .append(list("extends", class.extends.iter().collect()))
                .append(list("implements", class.implements.iter().collect()))
        };
        head.append(" ").append(self.members(&class.fields, class.constructor.as_ref(), &class.methods))
    }

    fn members(&self, fields: &[Field], constructor: Option<&Function>, methods: &[Function]) -> Doc<'a> {
        let fields = fields.iter().map(|field| {
            let doc = self
                .text(self.member(field.name))
                .append(self.annotation(&field.ty))
                .append(self.init(&field.init));
            if field.init.is_some() || field.ty.is_none() { doc.append(";") } else { doc }
        });
        let constructor =
            constructor.map(|c| self.signature("constructor".into(), &c.params).append(self.body(c)));
        let methods = methods.iter().map(|m| match &m.result {
            None if m.name.name == "constructor" => {
                self.signature("constructor".into(), &m.params).append(": any").append(self.body(m))
            }
            _ => self.function(self.member(m.name).into_owned(), m),
        });
        self.layout.members(fields.chain(constructor).chain(methods).collect())
    }

    fn function(&self, head: String, function: &Function) -> Doc<'a> {
        self.text(head)
            .append(self.generics(&function.generics))
            .append(self.signature(String::new(), &function.params))
            .append(self.annotation(&function.result))
            .append(function.guard.as_ref().map(|t| self.text(" is ").append(self.ty(t))))
            .append(self.body(function))
    }

    fn generics(&self, generics: &[Generic]) -> Option<Doc<'a>> {
        self.angled(
            generics.iter().map(|it| self.text(name(it.name.name)).append(self.annotation(&it.bound))),
        )
    }

    fn angled(&self, parts: impl Iterator<Item = Doc<'a>>) -> Option<Doc<'a>> {
        parts.reduce(|all, next| all.append(", ").append(next)).map(Doc::angles)
    }

    fn signature(&self, head: String, params: &[Param]) -> Doc<'a> {
        self.text(head).append(self.layout.tuple(params.iter().map(|param| self.param(param))))
    }

    fn body(&self, function: &Function) -> Option<Doc<'a>> {
        function.body.as_ref().map(|body| self.block(body))
    }

    fn param(&self, param: &Param) -> Doc<'a> {
        self.text(name(param.name.name)).append(self.annotation(&param.ty)).append(self.init(&param.default))
    }

    fn annotation(&self, t: &Option<Type>) -> Option<Doc<'a>> {
        t.as_ref().map(|t| self.text(": ").append(self.ty(t)))
    }

    fn init(&self, init: &Option<Expr>) -> Option<Doc<'a>> {
        init.as_ref().map(|e| self.text(" = ").append(self.expr(e, Level::Assignment)))
    }

    fn ty(&self, t: &Type) -> Doc<'a> {
        grow(|| match &*t.kind {
            TypeKind::Any => self.text("any"),
            TypeKind::Named(class) => self.text(name(*class)),
            TypeKind::Like(class) => self.text("?").append(name(*class)),
            TypeKind::Base(Base::Float) => self.text("#float"),
            TypeKind::Literal(literal) => self.text(literal.to_string()),
            TypeKind::Applied(class, types) => {
                self.text(name(*class)).append(self.angled(types.iter().map(|t| self.ty(t))))
            }
            TypeKind::Row(types) => self.layout.commas(types.iter().map(|t| self.ty(t))).brackets(),
            TypeKind::Union(types) => types
                .iter()
                .map(|t| self.simple(t))
                .reduce(|all, next| all.append(" | ").append(next))
                .unwrap_or(self.text("any")),
            TypeKind::Base(base) => self.text(base.keyword()),
            TypeKind::Function(params, result) => {
                self.layout.tuple(params.iter().map(|t| self.ty(t))).append(" -> ").append(self.ty(result))
            }
            TypeKind::Array(t) => self.simple(t).append("[]"),
            TypeKind::Object(fields, methods) => self.members(fields, None, methods),
        })
    }

    fn simple(&self, t: &Type) -> Doc<'a> {
        if matches!(*t.kind, TypeKind::Function(..) | TypeKind::Union(_)) {
            self.ty(t).parens()
        } else {
            self.ty(t)
        }
    }

    /// ` { e }`.
    fn block(&self, e: &Expr) -> Doc<'a> {
        match &*e.kind {
            ExprKind::Block(statements) if statements.is_empty() => self.text(" {}"),
            _ => self.text(" ").append(self.layout.braces(|| self.expr(e, Level::Sequence))),
        }
    }

    fn args(&self, args: &[Expr]) -> Doc<'a> {
        self.layout.tuple(args.iter().map(|e| self.expr(e, Level::Assignment)))
    }

    /// `e`, in parentheses if it binds less tightly than `at`.
    fn expr(&self, e: &Expr, at: Level) -> Doc<'a> {
        let doc = grow(|| self.form(e));
        if level(e) < at { doc.parens().group() } else { doc }
    }

    fn form(&self, e: &Expr) -> Doc<'a> {
        use Level::{Assignment, Call, Field, Prefix, Sequence, Statement};
        let infix = |a, left, op: String, b, right| self.expr(a, left).append(op).append(self.expr(b, right));
        let head = |word, test| self.text(word).append(self.expr(test, Sequence).parens().group());
        match &*e.kind {
            ExprKind::Var(x) => self.text(name(*x)),
            ExprKind::This => self.text("this"),
            ExprKind::Field(e, f) => self.expr(e, Field).append(".").append(self.member(*f)),
            ExprKind::Assign(place, e) => infix(place, Field, " = ".into(), e, Assignment),
            ExprKind::Call(e, m, args) => {
                self.expr(e, Field).append(".").append(self.member(*m)).append(self.args(args))
            }
            ExprKind::New(class, args) => self.text("new ").append(name(class.name)).append(self.args(args)),
            ExprKind::Block(statements) => match statements.as_slice() {
                [] => self.text("()"),
                [only] => self.expr(only, Statement).append(";"),
                [first, rest @ ..] => rest.iter().fold(self.expr(first, Statement), |doc, e| {
                    doc.append(";").append(self.layout.line()).append(self.expr(e, Statement))
                }),
            },
            ExprKind::As(e, t) => self.expr(e, Level::As).append(" as ").append(self.ty(t)),
            ExprKind::Ascribe(e, t) => self.expr(e, Level::Field).append(": ").append(self.ty(t)).parens(),
            ExprKind::Literal(literal) => self.text(literal.to_string()),
            ExprKind::Op(op, operands) => match (op, op.precedence(), operands.as_slice()) {
                (_, Some(p), [a, b]) => {
                    infix(a, Level::Infix(p.max(1)), format!(" {op} "), b, Level::Infix(p + 1))
                }
                (Op::Not, _, [a]) => self.text("!").append(self.expr(a, Prefix)),
                _ => self.text(op.to_string()).append(self.args(operands)),
            },
            ExprKind::And(a, b) => infix(a, Level::And, " && ".into(), b, Level::Infix(0)),
            ExprKind::Or(a, b) => infix(a, Level::Or, " || ".into(), b, Level::And),
            ExprKind::Print(values) => self.text("print").append(self.args(values)),
            ExprKind::Declare(x, init) => self.text("var ").append(self.param(x)).append(self.init(init)),
            ExprKind::Update(place, op, e) => infix(place, Field, format!(" {op}= "), e, Assignment),
            ExprKind::If(test, yes, no) => {
                let no = no.as_ref().map(|no| match *no.kind {
                    ExprKind::If(..) => self.text(" else ").append(self.expr(no, Assignment)),
                    _ => self.text(" else").append(self.block(no)),
                });
                head("if ", test).append(self.block(yes)).append(no)
            }
            ExprKind::While { test, body, step: None } => head("while ", test).append(self.block(body)),
            ExprKind::While { test, body, step: Some(step) } => self
                .text("for (; ")
                .append(infix(test, Assignment, "; ".into(), step, Assignment))
                .append(")")
                .append(self.block(body)),
            ExprKind::ForEach(x, array, body) => {
                let header = self.param(x).append(" in ").append(self.expr(array, Assignment));
                self.text("for ").append(header.parens()).append(self.block(body))
            }
            ExprKind::Return(e) if *e.kind == ExprKind::Literal(Literal::Void) => self.text("return"),
            ExprKind::Return(e) => self.text("return ").append(self.expr(e, Assignment)),
            ExprKind::Break => self.text("break"),
            ExprKind::Continue => self.text("continue"),
            ExprKind::Function(function) => self.function("fn ".into(), function),
            ExprKind::Apply(callee, args) => self.expr(callee, Call).append(self.args(args)),
            ExprKind::Array(elements) => {
                self.layout.commas(elements.iter().map(|e| self.expr(e, Assignment))).brackets()
            }
            ExprKind::Index(array, index) => {
                self.expr(array, Field).append(self.expr(index, Assignment).brackets())
            }
            ExprKind::Length(e) => self.text("#size").append(self.args(std::slice::from_ref(e))),
            ExprKind::Object(fields, methods) => {
                self.text("new ").append(self.members(fields, None, methods))
            }
            ExprKind::Is(e, t) => self.expr(e, Level::Prefix).append(" is ").append(self.ty(t)),
            ExprKind::Throw(e) => self.text("throw ").append(self.expr(e, Level::Call)),
            ExprKind::Try(body, x, handler) => self
                .text("try")
                .append(self.block(body))
                .append(" catch ")
                .append(self.param(x).parens())
                .append(self.block(handler)),
            ExprKind::Finally(body, last) => {
                self.text("try").append(self.block(body)).append(" finally").append(self.block(last))
            }
            ExprKind::Keyword(x, e) => self.text(name(x.name)).append(": ").append(self.expr(e, Assignment)),
            ExprKind::Specialise(call, types) => {
                let (head, args) = match &*call.kind {
                    ExprKind::New(class, args) => (self.text("new ").append(name(class.name)), args),
                    ExprKind::Call(e, m, args) => {
                        (self.expr(e, Field).append(".").append(self.member(*m)), args)
                    }
                    ExprKind::Apply(callee, args) => (self.expr(callee, Call), args),
                    _ => return self.expr(call, Call),
                };
                head.append(self.angled(types.iter().map(|t| self.ty(t)))).append(self.args(args))
            }
            ExprKind::Super(m, args) => self
                .text("super")
                .append(m.map(|m| self.text(".").append(self.member(m))))
                .append(self.args(args)),
        }
    }
}
