//! Expressions.

use kafka_core::{Base, Diagnostic, Literal, Op, Span, grow, limits};
use kafka_sources::front::build::own_field;
use kafka_sources::outside;
use kafka_sources::syntax::{Expr, ExprKind, Ident, Param, Type, TypeKind};

use super::classes::Role;
use super::{Meaning, Respeller};
use crate::tree::{Kind, Node};
use crate::{Result, STYLE, refusals as no};

/// `e` as `println` spells it.
fn shown(e: Expr) -> Expr {
    let span = e.span;
    match *e.kind {
        ExprKind::Literal(Literal::String(_)) | ExprKind::Op(Op::Show(_), _) => e,
        _ => ExprKind::Op(Op::Show(STYLE.clone()), vec![e]).at(span),
    }
}

fn only(args: Vec<Expr>, name: Ident) -> Result<Expr> {
    let message = format!("expected 1 argument for `{}`, found {}", name.name, args.len());
    <[Expr; 1]>::try_from(args).map(|[e]| e).map_err(|_| Diagnostic::new(name.span, message))
}

/// A call of a function that needs no `kafka.` unless the program hides it, or else the arguments back.
fn common(name: Ident, args: Vec<Expr>) -> std::result::Result<Result<ExprKind>, Vec<Expr>> {
    Ok(match name.name.as_str() {
        "println" => Ok(ExprKind::Print(args.into_iter().map(shown).collect())),
        "print" => Ok(ExprKind::Op(Op::Write, args.into_iter().map(shown).collect())),
        "str" => only(args, name).map(|e| ExprKind::Op(Op::Show(STYLE.clone()), vec![e])),
        "len" => only(args, name).map(ExprKind::Length),
        _ => return Err(args),
    })
}

impl Respeller {
    pub(super) fn expr(&mut self, Node { kind, span }: Node) -> Result<Expr> {
        self.kind(kind.into_inner(), span)
    }

    pub(super) fn exprs(&mut self, nodes: Vec<Node>) -> Result<Vec<Expr>> {
        nodes.into_iter().map(|node| self.expr(node)).collect()
    }

    pub(super) fn optional(&mut self, node: Option<Node>) -> Result<Option<Expr>> {
        node.map(|node| self.expr(node)).transpose()
    }

    pub(super) fn kind(&mut self, kind: Kind, span: Span) -> Result<Expr> {
        // The checker has the exact limit. This one keeps a far deeper program from using up memory.
        if self.depth > 2 * limits::SOURCE_NESTING {
            let limit = limits::SOURCE_NESTING;
            return Err(Diagnostic::new(span, format!("this nests deeper than the limit of {limit} levels")));
        }
        self.depth += 1;
        let kind = grow(|| self.form(kind, span))?;
        self.depth -= 1;
        Ok(Expr::new(kind, span))
    }

    fn form(&mut self, kind: Kind, span: Span) -> Result<ExprKind> {
        Ok(match kind {
            Kind::Name(name) => match self.meaning(name) {
                Some(Meaning::Member(_)) => own_field(Ident::new(name, span)).kind.into_inner(),
                Some(Meaning::Class) => {
                    return Err(outside(span, "classes as values", &format!("make an object, `{name}(..)`")));
                }
                _ => ExprKind::Var(name),
            },
            Kind::This => ExprKind::This,
            Kind::Literal(literal) => ExprKind::Literal(literal),
            Kind::Text(parts) => {
                let empty = ExprKind::Literal(Literal::String("".into()));
                let parts = self.exprs(parts)?.into_iter().filter(|part| *part.kind != empty).map(shown);
                let joined = parts.reduce(|a, b| ExprKind::Op(Op::Concat, vec![a, b]).at(span));
                joined.map_or(empty, |joined| joined.kind.into_inner())
            }
            Kind::List(elements) => ExprKind::Array(self.exprs(elements)?),
            Kind::Block(statements) => ExprKind::Block(self.block(statements)?),
            Kind::Object(members) => self.object(members)?,

            Kind::Member(e, name) => ExprKind::Field(self.expr(e)?, name),
            Kind::Call(callee, args) => self.call(callee, args, span)?,
            Kind::Index(list, index) => ExprKind::Index(self.expr(list)?, self.expr(index)?),
            Kind::New(class, args) => ExprKind::New(class, self.exprs(args)?),
            Kind::Super(method, args) => ExprKind::Super(method, self.exprs(args)?),
            Kind::Builtin(name, args) => {
                common(name, self.exprs(args)?).unwrap_or_else(|args| match name.name.as_str() {
                    "writeln" => Ok(ExprKind::Print(args)),
                    _ => Ok(ExprKind::Op(Op::named(name.name, None, args.len(), name.span)?, args)),
                })?
            }
            Kind::Op(op, operands) => ExprKind::Op(op, self.exprs(operands)?),
            Kind::And(a, b) => ExprKind::And(self.expr(a)?, self.expr(b)?),
            Kind::Or(a, b) => ExprKind::Or(self.expr(a)?, self.expr(b)?),
            Kind::Range(..) => return Err(no::RANGE_VALUES.at(span)),
            Kind::Cast(e, ty) => ExprKind::As(self.expr(e)?, ty),
            Kind::Ascribe(e, ty) => ExprKind::Ascribe(self.expr(e)?, ty),
            Kind::Assign(place, e) | Kind::Bind(place, e) => {
                ExprKind::Assign(self.place(place)?, self.expr(e)?)
            }
            Kind::Update(place, op, e) => ExprKind::Update(self.place(place)?, op, self.expr(e)?),
            Kind::Lambda(fun) => ExprKind::Function(self.function(fun)?),
            Kind::If(test, then, other) => {
                ExprKind::If(self.expr(test)?, self.expr(then)?, self.optional(other)?)
            }
            Kind::While(test, body, step) => {
                ExprKind::While { test: self.expr(test)?, body: self.expr(body)?, step: self.optional(step)? }
            }
            Kind::For(param, over, body) => self.for_each(param, over, body)?,
            Kind::Return(e) => ExprKind::Return(self.optional(e)?.unwrap_or_else(|| Expr::void(span))),
            Kind::Break => ExprKind::Break,
            Kind::Continue => ExprKind::Continue,
            Kind::Variable(_) | Kind::Fun(_) | Kind::Class(_) | Kind::Alias(..) | Kind::Show(..) => {
                return Err(no::LOCAL_TYPES.at(span));
            }
        })
    }

    fn place(&mut self, place: Node) -> Result<Expr> {
        let (name, meaning) = match &*place.kind {
            Kind::Name(name) => (*name, self.meaning(*name)),
            Kind::Member(e, name) if matches!(*e.kind, Kind::This) => {
                (name.name, self.member(name.name).map(Meaning::Member))
            }
            Kind::Member(..) | Kind::Index(..) => return self.expr(place),
            Kind::List(_) => return Err(no::ASSIGNED_PATTERNS.at(place.span)),
            _ => {
                return Err(Diagnostic::new(
                    place.span,
                    "expected a variable, a field or `list[index]` to assign",
                ));
            }
        };
        match meaning {
            Some(Meaning::Member(Role::Field(false))) if self.in_constructor => self.expr(place),
            Some(Meaning::Variable(false) | Meaning::Member(Role::Field(false))) => {
                Err(Diagnostic::new(place.span, format!("`{name}` is bound once, and cannot be assigned"))
                    .help("declare it with `var`"))
            }
            _ => self.expr(place),
        }
    }

    fn call(&mut self, callee: Node, args: Vec<Node>, whole: Span) -> Result<ExprKind> {
        let span = callee.span;
        let in_parentheses = span.range().map(|it| it.start) != whole.range().map(|it| it.start);
        let name = match callee.kind.into_inner() {
            Kind::Name(name) => Ident::new(name, span),
            Kind::Member(e, name) if !in_parentheses => {
                return Ok(ExprKind::Call(self.expr(e)?, name, self.exprs(args)?));
            }
            kind => return Ok(ExprKind::Apply(self.kind(kind, span)?, self.exprs(args)?)),
        };
        let args = self.exprs(args)?;
        let apply = |args| ExprKind::Apply(ExprKind::Var(name.name).at(span), args);
        Ok(match self.meaning(name.name) {
            Some(Meaning::Variable(_)) => apply(args),
            Some(Meaning::Member(Role::Method)) => ExprKind::Call(ExprKind::This.at(span), name, args),
            Some(Meaning::Member(Role::Field(_))) => ExprKind::Apply(own_field(name), args),
            Some(Meaning::Class) => ExprKind::New(name, args),
            Some(Meaning::Show(op)) => ExprKind::Op(op, vec![only(args, name)?]),
            None => common(name, args).unwrap_or_else(|args| Ok(apply(args)))?,
        })
    }

    fn for_each(&mut self, param: Param, over: Node, body: Node) -> Result<ExprKind> {
        let span = over.span;
        let round = |this: &mut Self| {
            this.scoped(|this| {
                this.bind(param.name, true);
                this.expr(body)
            })
        };
        let (first, last) = match over.kind.into_inner() {
            Kind::Range(first, last) => (self.expr(first)?, self.expr(last)?),
            kind => {
                let (list, body) = (self.kind(kind, span)?, round(self)?);
                return Ok(ExprKind::ForEach(param, list, body));
            }
        };
        let at = |kind| Expr::new(kind, span);
        let [next, end] =
            ["next", "last"].map(|role| Ident::new(format!("{role} {}", param.name.name), span));
        let var = |name: Ident| at(ExprKind::Var(name.name));
        let int = Type::new(TypeKind::Base(Base::Int), Span::NONE);
        let declare = |name, e| at(ExprKind::Declare(Param::new(name, Some(int.clone())), Some(e)));
        let body = round(self)?;
        let repeat = ExprKind::While {
            test: at(ExprKind::Op(Op::Le, vec![var(next), var(end)])),
            body: at(ExprKind::Block(vec![at(ExprKind::Declare(param, Some(var(next)))), body])),
            step: Some(at(ExprKind::Update(var(next), Op::Plus, at(ExprKind::Literal(Literal::Int(1)))))),
        };
        Ok(ExprKind::Block(vec![declare(next, first), declare(end, last), at(repeat)]))
    }
}
