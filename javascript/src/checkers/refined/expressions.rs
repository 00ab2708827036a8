//! Expressions and operators.

use kafka_core::{Span, grow};
use kafka_smt::{Op, Term};

use super::annotations::Translator;
use super::elaboration::Mark;
use super::functions::Home;
use super::logic::{self, constant, string, tag};
use super::problem::{Cause, Source};
use super::state::{Checker, Flow, Key, Stop, Value};
use super::subtyping::Need;
use super::types::{BOOLEAN, Base, Kind, NUMBER, STRING, Type};
use crate::syntax::refusal::Result;
use crate::syntax::tree::{Binary, Expr, ExprKind, Family, Function, Literal, Unary, operator};

/// The function that `e` is, if it is written out.
pub(super) fn literal(e: &Expr) -> Option<&Function> {
    match &*e.kind {
        ExprKind::Function(function) => Some(function),
        ExprKind::Bracketed(inner) => literal(inner),
        _ => None,
    }
}

impl<'p> Checker<'p> {
    /// `e ↓ ty`, for what needs that type. It goes into functions and into the arms of `?:`.
    pub fn check(&mut self, e: &'p Expr, ty: &Type, by: &str) -> Flow {
        match (&*e.kind, literal(e)) {
            (ExprKind::Conditional(test, a, b), _) => {
                let formula = self.test(test)?;
                let arm =
                    |it: &mut Self, holds| grow(|| it.check(if holds { a } else { b }, ty, by)).map(Some);
                self.fork(&formula, test.span, e.span, arm)?.ok_or(Stop::Dead)
            }
            (_, Some(function)) => {
                let term = self.temporary(e.span);
                self.check_function(function, term, ty, &Need::of(e, by))
            }
            _ => self.expr(e, Some(ty)).and_then(|value| self.convert(&value, ty, &Need::of(e, by))),
        }
    }

    /// The same for a function expression, whose value is called `term`.
    pub fn check_function(&mut self, function: &'p Function, term: Term, ty: &Type, need: &Need) -> Flow {
        let wanted = ty.of_kind(Kind::Tag("function")).map(|it| it.base.clone());
        let own = match &wanted {
            Some(base @ Base::Function(signatures)) => {
                let itself = Value::new(term.clone(), base.clone());
                self.aside(|it| {
                    function
                        .own
                        .into_iter()
                        .for_each(|var| _ = it.rebind(Key::Variable(var), itself.clone()));
                    Ok(it.clones(function, Home::Variable(None), signatures)?)
                })?;
                base.clone().into()
            }
            _ => self.function(function)?,
        };
        let value = Value::new(term, own);
        self.know(&value);
        self.convert(&value, ty, need)
    }

    /// `e ↑`, for a value that gets a name. The basic type of a `context` guides literals.
    pub fn expr(&mut self, e: &'p Expr, context: Option<&Type>) -> Flow {
        let value = self.peek(e, context)?;
        if !value.is_fresh {
            self.copied(&value, e.span, "gets a second name here")?;
        }
        Ok(value)
    }

    /// The same for a value that is only a receiver, or is tested, compared or logged.
    pub fn peek(&mut self, e: &'p Expr, context: Option<&Type>) -> Flow {
        self.spend()?;
        let value = grow(|| self.form(e, context))?;
        self.claim(e, &value.ty);
        Ok(value)
    }

    /// An expression whose value is not used.
    pub fn effect(&mut self, e: &'p Expr) -> Flow<()> {
        self.peek(e, None).map(drop)
    }

    /// That `e` is truthy.
    pub fn test(&mut self, e: &'p Expr) -> Flow<Term> {
        let ExprKind::Binary(a, op @ (Binary::And | Binary::Or), b) = &*e.kind else {
            return self.peek(e, None).map(|value| self.truthy(&value));
        };
        let (left, is_and) = (grow(|| self.test(a))?, *op == Binary::And);
        let mut right = None;
        self.fork(&left, a.span, e.span, |it, holds| {
            if holds == is_and {
                right = Some(grow(|| it.test(b))?);
            }
            Ok(None)
        })?;
        // What the right operand has named is constrained on the path that evaluates it, where alone it matters.
        let parts = [left.clone(), right.unwrap_or(Term::truth(!is_and))];
        Ok(if is_and { Term::all(parts) } else { Term::any(parts) })
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn form(&mut self, e: &'p Expr, context: Option<&Type>) -> Flow {
        let span = e.span;
        match &*e.kind {
            ExprKind::Literal(literal) => Ok(match literal {
                Literal::Undefined | Literal::Native(_) => Value::undefined(),
                Literal::Null => Value::new(constant("null"), Base::Primitive("null")),
                Literal::Bool(holds) => Value::new(constant(if *holds { "true" } else { "false" }), BOOLEAN),
                Literal::Number(n) => Value::new(Term::int(*n as i128), NUMBER),
                Literal::String(text) => Value::new(string(text), STRING),
            }),
            ExprKind::Var(var) => self.read(*var, e),
            ExprKind::Object(properties) => self.object(properties, context, span),
            ExprKind::Array(items) => self.array(items, context, span),
            ExprKind::Function(function) => match context.and_then(|it| it.of_kind(Kind::Tag("function"))) {
                Some(member) => {
                    let ty = self.template(&member.base.clone().into(), &self.site(span, []));
                    self.check(e, &ty, "its context")
                }
                None => self.function(function).map_err(Stop::from).and_then(|ty| self.some(ty, span)),
            },
            ExprKind::Bracketed(inner) => self.peek(inner, context),
            ExprKind::Member(object, name) => self.get(object, *name, span),
            ExprKind::Index(array, index) => self.index(e, array, index, None),
            ExprKind::Call(callee, args) => self.call(e, callee, args, context),
            ExprKind::Library(builtin, args) => self.library(e, builtin, args, context),
            ExprKind::New(class, args) => self.construct(e, class, args, context),
            ExprKind::Super { parent, this, method, args, .. } => {
                self.call_super(e, (*parent, *this), *method, args)
            }
            ExprKind::Assign(place, source) => match (self.key(place), &*place.kind) {
                (Some(key), _) => self.assign(key, place, source),
                (_, ExprKind::Index(array, index)) => self.index(e, array, index, Some(source)),
                (_, ExprKind::Member(object, name)) => self.set(object, *name, source, span),
                _ => unreachable!("it is no place"),
            },
            ExprKind::Unary(op, operand) => self.unary(*op, operand),
            ExprKind::Binary(a, op @ (Binary::And | Binary::Or), b) => {
                let left = self.expr(a, None)?;
                let test = self.truthy(&left);
                let arm = |it: &mut Self, holds| {
                    if holds == (*op == Binary::And) {
                        it.expr(b, context).map(Some)
                    } else {
                        Ok(Some(left.clone()))
                    }
                };
                self.fork(&test, a.span, span, arm)?.ok_or(Stop::Dead)
            }
            ExprKind::Binary(a, op, b) => self.binary(e, a, *op, b),
            ExprKind::Conditional(test, a, b) => {
                let formula = self.test(test)?;
                self.fork(&formula, test.span, span, |it, holds| {
                    it.expr(if holds { a } else { b }, context).map(Some)
                })?
                .ok_or(Stop::Dead)
            }
            ExprKind::Assert(_, operand) => self.cast(operand, span),
            ExprKind::Sequence(var, first, second) => {
                let value = self.peek(first, None)?;
                var.iter().for_each(|&var| _ = self.rebind(Key::Variable(var), value.clone()));
                self.peek(second, context)
            }
            ExprKind::Unbound(_) | ExprKind::Runtime(..) => unreachable!("it has been refused"),
        }
    }

    /// The types that are written in the cast or the call at `span`.
    pub fn type_arguments(&mut self, span: Span) -> Result<Vec<Type>> {
        let (written, scope) =
            (self.program.written.arguments.get(&span).map_or(&[][..], |it| it), self.frame.scope.clone());
        written.iter().map(|ty| self.argument_type(&Translator::default().ty(ty)?, &scope)).collect()
    }

    fn cast(&mut self, operand: &'p Expr, span: Span) -> Flow {
        let mut ty = self.type_arguments(span)?.pop().unwrap_or(Base::Top.into());
        if !ty.is_refined() {
            ty = self.shallow_template(&ty, &self.site(span, []));
        }
        let Some(target @ Base::Named(..)) = ty.of_kind(Kind::Tag("object")).map(|it| &it.base) else {
            return self.check(operand, &ty, "the cast");
        };
        let value = self.expr(operand, Some(&ty))?;
        let lowered = value
            .ty
            .bases()
            .map(|base| self.downcast(&value, base, target, operand))
            .collect::<Result<Type>>()?;
        let cast = self.convert(&Value { ty: lowered, ..value }, &ty, &Need::of(operand, "the cast"))?;
        self.know(&cast);
        Ok(cast)
    }

    pub fn number(&mut self, e: &'p Expr, by: &str) -> Flow<Term> {
        let value = self.peek(e, None)?;
        self.convert(&value, &NUMBER.into(), &Need::of(e, by)).map(|value| value.term)
    }

    fn unary(&mut self, op: Unary, operand: &'p Expr) -> Flow {
        let by = format!("`{}`", op.symbol());
        Ok(match op {
            Unary::Plus => Value::new(self.number(operand, &by)?, NUMBER),
            Unary::Minus => {
                let x = self.number(operand, &by)?;
                Value::new(
                    if let Op::Int(n) = x.op() { Term::int(-n) } else { Term::int(0).with(Op::Sub, &x) },
                    NUMBER,
                )
            }
            Unary::Not => Value::boolean(self.test(operand)?.negated()),
            Unary::Typeof => {
                let value = self.peek(operand, None)?;
                self.reveal(&value);
                Value::new(tag(&value.term), STRING)
            }
            Unary::Void => self.effect(operand).map(|()| Value::undefined())?,
            Unary::BitNot | Unary::Text => unreachable!("it has been refused"),
        })
    }

    fn binary(&mut self, e: &'p Expr, a: &'p Expr, op: Binary, b: &'p Expr) -> Flow {
        match (Family::of(op), op) {
            (Family::Plus, _) => return self.plus(e, a, b),
            (_, Binary::Div) => {
                self.trust(e.span, "this quotient is taken for an integer");
                return self.division(a, op, b, e.span).map(|it| it.0);
            }
            (_, Binary::Rem) => {
                let ((v, [x, y]), zero) = (self.division(a, op, b, e.span)?, Term::int(0));
                let range = Term::all([zero.at_most(&v.term), v.term.less(&y)]);
                self.assume(
                    Term::all([zero.at_most(&x), zero.less(&y)]).with(Op::Implies, &range),
                    Source::Definition,
                );
                return Ok(v);
            }
            (Family::Arithmetic, _) => {
                let by = format!("`{}`", operator(op).0);
                let (x, y) = (self.number(a, &by)?, self.number(b, &by)?);
                return Ok(Value::new(x.with(if op == Binary::Sub { Op::Sub } else { Op::Mul }, &y), NUMBER));
            }
            _ => {}
        }
        let (x, y) = (self.peek(a, None)?, self.peek(b, None)?);
        let are_numbers = x.is_number() && y.is_number();
        [&x, &y].into_iter().filter(|_| !are_numbers).for_each(|value| self.reveal(value));
        let (x, y) = (&x.term, &y.term);
        let order = match (op, &*b.kind) {
            (Binary::Instanceof, &ExprKind::Var(class)) => {
                return Ok(Value::boolean(logic::is(x, self.program.name(class))));
            }
            (Binary::Eq, _) => return Ok(Value::boolean(x.equals(y))),
            (Binary::Ne, _) => return Ok(Value::boolean(x.equals(y).negated())),
            (Binary::Lt, _) => x.less(y),
            (Binary::Le, _) => x.at_most(y),
            (Binary::Gt, _) => y.less(x),
            _ => y.at_most(x),
        };
        if are_numbers {
            return Ok(Value::boolean(order));
        }
        let (result, tags) =
            (self.some(BOOLEAN, e.span)?, [x, y].map(|it| tag(it).equals(&string("number"))));
        self.assume(
            Term::all(tags).with(Op::Implies, &logic::prop(&result.term).with(Op::Iff, &order)),
            Source::Definition,
        );
        Ok(result)
    }

    /// Some number for `a / b` or `a % b`, and the two operands.
    pub fn division(&mut self, a: &'p Expr, op: Binary, b: &'p Expr, span: Span) -> Flow<(Value, [Term; 2])> {
        let by = format!("`{}`", operator(op).0);
        let (x, y) = (self.number(a, &by)?, self.number(b, &by)?);
        self.require(&y.equals(&Term::int(0)).negated(), b.span, Cause::Conversion, |_| {
            "this divisor may be zero".into()
        });
        Ok((self.some(NUMBER, span)?, [x, y]))
    }

    /// `+` adds numbers, and joins a string with a string, a number or a boolean.
    fn plus(&mut self, e: &'p Expr, a: &'p Expr, b: &'p Expr) -> Flow {
        let operands: Type = [NUMBER, STRING, BOOLEAN].into_iter().collect();
        let mut operand =
            |e: &'p Expr| self.peek(e, None).and_then(|value| self.summand(&value, &operands, e));
        let (x, y) = (operand(a)?, operand(b)?);
        let (mut arms, mut is_total) = (Vec::new(), true);
        let sum = self.split(&x, e.span, &mut |it, x, left| {
            it.split(&y, e.span, &mut |it, y, right| {
                let sum = match [left, right] {
                    [&NUMBER, &NUMBER] => Value::new(x.term.with(Op::Add, &y.term), NUMBER),
                    both if both.contains(&&STRING) => it.some(STRING, e.span)?,
                    _ => {
                        is_total = false;
                        let [left, right] = [left, right].map(|it| it.kind().name());
                        return it
                            .dead(e.span, |it| format!("{} adds a {left} and a {right}", it.quoted(e.span)));
                    }
                };
                arms.push((vec![Some(left.kind()), Some(right.kind())], 0));
                Ok(sum)
            })
        });
        self.mark((!is_total).then(|| e.node()), || Mark::Case(arms));
        sum
    }

    /// An operand of `+`, at the `kinds` that it may have.
    fn summand(&mut self, value: &Value, kinds: &Type, e: &Expr) -> Flow {
        if value.ty.bases().all(|base| kinds.of_kind(base.kind()).is_some()) {
            Ok(value.clone())
        } else {
            self.convert(value, kinds, &Need::of(e, "`+`"))
        }
    }
}
