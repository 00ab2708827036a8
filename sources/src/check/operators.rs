//! Operators, as the program's language has them. Where the core's do not take the operands, the library's may.

use kafka_core::{Base, Diagnostic, Literal, Op, OpType, Span, text};

use super::calls::{Arg, Context};
use super::fallbacks::Use;
use super::verdict::Why;
use super::{Checker, Want};
use crate::syntax::{self, Ident};
use crate::typed::{Expr, ExprKind, Type};

fn source_type(t: kafka_core::Type) -> Type {
    Type::union(
        t.alternatives()
            .iter()
            .map(|t| if let kafka_core::Type::Base(base) = t { Type::Base(*base) } else { Type::Any }),
    )
}

/// Whether the form of `e` shows that it gives a truth value.
pub(super) fn gives_bool(e: &Expr) -> bool {
    use Op::{Ge, Gt, IntEq, Le, Lt, Not};
    e.ty.concrete() == Type::BOOL || matches!(*e.kind, ExprKind::Op(Lt | Le | Gt | Ge | IntEq | Not, _))
}

impl<'a> Checker<'a> {
    /// The language's own test of whether a value counts as `answer`, if it has one.
    pub(super) fn truth(&self, answer: bool) -> Option<Op> {
        let is_own = self.names.is_wide || self.scope.is_library || !self.chosen.truthy;
        Op::called(&format!(
            "{}_{answer}",
            self.habits.truth.filter(|&it| is_own && (it != "racket" || self.names.is_wide))?
        ))
    }

    /// What `op` means on these operands in the program's language.
    fn meaning(&self, op: &Op, operands: &[Expr]) -> Op {
        let name = match op {
            Op::Not if !operands.iter().all(gives_bool) => return self.truth(false).unwrap_or(Op::Not),
            _ if let ([a, b], true) = (operands, op.is("equal"))
                && a.ty == b.ty
                && matches!(a.ty, Type::Base(_)) =>
            {
                return Op::Eq;
            }
            _ if !self.has_doubles
                || self.scope.is_library
                || operands.iter().any(|e| e.ty.concrete() == Type::STRING) =>
            {
                return op.clone();
            }
            Op::Add => "add",
            Op::Sub => "sub",
            Op::Mul => "mul",
            Op::Div => "div",
            Op::Rem => "rem",
            Op::FloorDiv => "floor_div",
            Op::Quotient => "quotient",
            Op::Neg => "neg",
            _ => return op.clone(),
        };
        Op::called(&format!("double_{name}")).unwrap_or_else(|| op.clone())
    }

    /// `op(e..) : t` if the operands fit a signature whose result is t. An operand of type ★ fits any, and
    /// makes the whole ★.
    pub(super) fn operator(&mut self, written: &Op, mut operands: Vec<Expr>, span: Span) -> Expr {
        if let Some(arity) = written.arity().filter(|&arity| arity != operands.len()) {
            return self
                .error(Diagnostic::new(span, format!("{written} takes {}", text::count(arity, "operand"))));
        }
        let op = self.meaning(written, &operands);
        if !op.has_dynamic_form() || *written == Op::Not && op != Op::Not {
            operands = operands.into_iter().map(Expr::widened).collect();
        }
        let types: Vec<Type> = operands.iter().map(|operand| operand.ty).collect();
        let compares =
            matches!(op, Op::Eq | Op::LooseEq) && self.discipline.strict && !types.contains(&Type::VOID);
        if let (true, &[s, t]) = (compares, &types[..])
            && !s.concrete().alternatives().iter().any(|it| t.concrete().alternatives().contains(it))
        {
            self.require(s, t, span, Why::Comparison);
        }
        let whole = |t: &Type| if self.has_doubles && Self::is_number(*t) { Type::INT } else { t.concrete() };
        let by_discipline = self
            .discipline
            .operator
            .and_then(|typing| typing(written, &types.iter().map(whole).collect::<Vec<_>>()));
        let own = self.operation(&op, &types);
        let definitions = if own.is_none() { self.definitions(&op.to_string()) } else { Vec::new() };
        let args: Vec<Arg<'a>> =
            operands.iter().filter(|_| !definitions.is_empty()).cloned().map(Arg::Done).collect();
        let ty = match (own, self.overload(&definitions, &types, &args)) {
            (None, Some(_))
                if types.contains(&Type::Any) && !types.contains(&Type::STRING) | self.habits.is_python =>
            {
                Some(Type::Any)
            }
            (None, Some(chosen)) => {
                return self.template(
                    Ident::new(written.to_string(), span),
                    chosen,
                    args,
                    &Context::default(),
                    span,
                );
            }
            _ => by_discipline.map(|t| self.widen_int(t)).or(own),
        };
        if op.has_dynamic_form() && types.contains(&Type::Any) {
            self.may_fall_back(Use::Op(op.clone()));
        }
        match ty {
            Some(ty) => Expr::new(ExprKind::Op(op, operands), ty, span),
            None => self.bad_operands(written, &types, span, |error| {
                let error = error.note("operators never convert between types");
                match types
                    .iter()
                    .any(|t| t.alternatives().len() > 1 && t.alternatives().contains(&Type::VOID))
                {
                    true => error.help("test first that the operand has a value"),
                    _ if op == Op::Add && types.contains(&Type::STRING) => {
                        error.help("make the other operand a string first, or put it in a template")
                    }
                    _ => error,
                }
            }),
        }
    }

    /// The new value of `a op= b`. The library may have a meaning of its own for that, as Python's `+=` on lists has.
    pub(super) fn update(&mut self, op: &Op, operands: Vec<Expr>, span: Span) -> Expr {
        let (name, types) =
            (Ident::new(format!("{op}="), span), operands.iter().map(|e| e.ty).collect::<Vec<_>>());
        let definitions =
            if self.scope.is_library { Vec::new() } else { self.definitions(name.name.as_str()) };
        let args: Vec<Arg<'a>> =
            operands.iter().filter(|_| !definitions.is_empty()).cloned().map(Arg::Done).collect();
        let is_scalar = types.iter().any(|t| !t.erased().admits_objects());
        self.names.updates |= !definitions.is_empty() && !is_scalar && types[0] == Type::Any;
        match self
            .overload(&definitions, &types, &args)
            .filter(|_| !is_scalar && (self.names.is_wide || types[0] != Type::Any))
        {
            Some(chosen) => self.template(name, chosen, args, &Context::default(), span),
            None => self.operator(op, operands, span),
        }
    }

    /// The type that the core's `op` has on operands of these `types`.
    #[deny(clippy::wildcard_enum_match_arm)]
    fn operation(&self, op: &Op, types: &[Type]) -> Option<Type> {
        let with = |stand_in: Base| {
            let operand = |t: &Type| if *t == Type::Any { stand_in.into() } else { t.concrete().erased() };
            let params = if let OpType::Among(signature) = op.ty() { signature.params() } else { &[] };
            let own = |(at, t): (usize, &Type)| {
                params.get(at).copied().filter(|_| *t == Type::Any).unwrap_or_else(|| operand(t))
            };
            op.result(&types.iter().enumerate().map(own).collect::<Vec<_>>()).map(source_type)
        };
        match op.ty() {
            OpType::Base(_) | OpType::Among(_) if types.contains(&Type::Any) => {
                [Base::Int, Base::String, Base::Bool].into_iter().find_map(with).map(|_| Type::Any)
            }
            OpType::Base(_) | OpType::Among(_) => {
                with(Base::Int).map(|t| match (t, types.iter().any(|t| matches!(t, Type::Optional(_)))) {
                    (Type::Base(base), true) => Type::Optional(base),
                    (_, true) => Type::Any,
                    _ => t,
                })
            }
            OpType::FromAny(base) => {
                matches!(types[0].concrete(), t if [Type::Any, Type::Top, base.into()].contains(&t))
                    .then_some(base.into())
            }
            OpType::Total(result) => Some(Type::Base(result)),
            _ => kafka_core::no_other(),
        }
    }

    /// Where the language shows an object by calling its method, and the operand's type has that, the call.
    pub(super) fn in_own_words(&mut self, op: &Op, mut operands: Vec<Expr>) -> Vec<Expr> {
        if let (Op::Show(style), Some((words, method)), [operand]) =
            (op, self.source.dialect.shows_by, &operands[..])
            && style.words() == words
            && operand.ty.class().is_some_and(|class| self.shape(class).method(method.into(), 0).is_some())
        {
            let (span, object) = (operand.span, operands.remove(0));
            operands.push(self.call(object, syntax::Ident::new(method, span), Vec::new(), span));
        }
        operands
    }

    /// `print(a, b)` is `#write(a, " ", b, "\n")`.
    pub(super) fn print(&mut self, values: &'a [syntax::Expr], span: Span) -> Expr {
        let text = |text: &str| Expr::literal(Literal::String(text.into()), span);
        let mut parts = Vec::new();
        for value in values {
            parts.extend([self.value(value, Want::Value), text(" ")]);
        }
        parts.pop();
        parts.push(text("\n"));
        self.operator(&Op::Write, parts, span)
    }
}
