//! Python as it ships: mypy with its default flags, and then CPython. It differs from
//! [`Transient`](crate::Transient) by the departures below.

use kafka_core::{Base, Class, ElementOp, Expr, ExprKind, Literal, Op, Owner, Program};
use kafka_sources::typed::{self as source, ExprKind as Source, Type};
use kafka_sources::{Convertibility, Discipline, Inconvertible, Relations, Unchecked};

use crate::declared::Declared;
use crate::departure::{Without, departs, departures};
use crate::erased::members::{Members, each, method};
use crate::erased::{
    self, BOOL, any, bind, dynamic, erases, is, is_blank, literal, not, op, or, surely, when,
};
use crate::{Semantics, Translator};

departures! {
    NOMINAL: "nominal-classes", "classes are nominal";
    CASTS: "any-cast", "`cast` takes any two types";
    NO_VALUE: "valueless-calls", "a function that returns `None` gives no value";
    UNCHECKED: "unchecked-bodies", "a function without annotations is not checked";
    BOOLS: "bool-as-int", "a `bool` is an `int`";
    DYNAMIC: "python-operators", "any value is a condition, an index may be negative, and assigning an attribute makes it";
    CONTEXTUAL: "contextual-typing", "a lambda's parameters take their types from its context";
    VARIABLES: "inferred-variables", "it infers the types of variables and attributes";
    ERASED: "erased", "annotations are erased, and nothing is checked when it runs";
}

/// The method that says whether an object counts as true.
const IS_TRUE: &str = "is true";

/// What [`Mypy::unchecked`] lacks.
const MYPY: crate::Departure = crate::Departure::new("mypy", "");

/// Nominal classes and structural protocols, inference, and no checks at run time.
#[derive(Clone, Debug, Default)]
pub struct Mypy(Without);

impl Mypy {
    /// CPython alone, which checks nothing before the run.
    pub fn unchecked() -> Self {
        Self(Without(vec![MYPY]))
    }

    fn relation(&self) -> Declared {
        Declared { nominal: self.0.has(NOMINAL), bool_is_int: self.0.has(BOOLS) }
    }
}

impl Semantics for Mypy {
    fn name(&self) -> &'static str {
        "mypy"
    }

    erases!();
    departs!(ERASED);

    fn discipline(&self) -> Option<Discipline> {
        let (mut it, has) = (Discipline::default(), |departure| self.0.has(departure));
        (it.erased, it.checker, it.valueless_calls) = (true, "mypy", has(NO_VALUE));
        (it.infers_variables, it.infers_from_uses, it.contextual) =
            (has(VARIABLES), has(VARIABLES), has(CONTEXTUAL));
        (it.truthy, it.operator) =
            (has(DYNAMIC), Some(if has(BOOLS) { operator } else { erased::negation } as _));
        it.unchecked = match (has(MYPY), has(UNCHECKED)) {
            (false, _) => Unchecked::Everything,
            (_, true) => Unchecked::Unannotated,
            _ => Unchecked::Nothing,
        };
        Some(it)
    }

    /// `[e]t = [e]`
    fn convert(&self, tr: &mut Translator<'_>, e: &source::Expr, _: Type) -> Expr {
        tr.expr(e)
    }

    fn expr(&self, tr: &mut Translator<'_>, e: &source::Expr) -> Expr {
        let int = |n| literal(Literal::Int(n));
        match &*e.kind {
            Source::Op(operator, operands) if self.0.has(BOOLS) && is_arithmetic(operator) => {
                let number = |e: &source::Expr| match surely(e) {
                    Some(Base::Int | Base::String) => tr.expr(e),
                    _ => bind("operand", tr.expr(e), |v| {
                        let bit = when(
                            kafka_core::Type::Any,
                            op(Op::Expect(Base::Bool), [v.clone()]),
                            int(1),
                            int(0),
                        );
                        when(kafka_core::Type::Any, is(Base::Bool, &v), bit, v)
                    }),
                };
                Expr::new(ExprKind::DynOp(operator.clone(), operands.iter().map(number).collect()), e.span)
            }
            Source::Elements(operation @ (ElementOp::Get | ElementOp::Set), _, args)
                if self.0.has(DYNAMIC) =>
            {
                let (index, length) = (
                    tr.base(&args[0], Base::Int),
                    ExprKind::Elements(Owner::This, ElementOp::Length, Vec::new()),
                );
                let is_negative = op(Op::Lt, [index.clone(), int(0)]);
                let index =
                    when(Base::Int.into(), is_negative, op(Op::Plus, [index.clone(), length.into()]), index);
                any(ExprKind::Elements(
                    Owner::This,
                    *operation,
                    [vec![index], tr.untyped(&args[1..])].concat(),
                )
                .into())
            }
            _ => erased::expr(tr, e),
        }
    }

    fn condition(&self, tr: &mut Translator<'_>, e: &source::Expr) -> Expr {
        if !self.0.has(DYNAMIC) {
            return tr.base(e, Base::Bool);
        }
        erased::condition(tr, e, |v| {
            let asked =
                op(Op::Expect(Base::Bool), [ExprKind::DynCall(v.clone(), IS_TRUE.into(), Vec::new()).into()]);
            when(
                BOOL,
                or(is(Base::Int, &v), or(is(Base::String, &v), is(Base::Void, &v))),
                not(is_blank(&v)),
                asked,
            )
        })
    }

    /// Only an empty list is an object that counts as false.
    fn program(&self, tr: &mut Translator<'_>, core: Program) -> Program {
        let mut is_asked = false;
        each(&core, |e| is_asked |= matches!(e.kind(), ExprKind::DynCall(_, m, _) if *m == IS_TRUE));
        let answering = |class: &std::sync::Arc<Class>| {
            let length = any(ExprKind::Elements(Owner::This, ElementOp::Length, Vec::new()).into());
            let filled = dynamic(Op::Gt, [length, literal(Literal::Int(0))], kafka_core::Span::NONE);
            let (mut class, answer) =
                (Class::clone(class), class.elements.map_or(literal(Literal::Bool(true)), |_| filled));
            class.methods.extend(is_asked.then(|| method(IS_TRUE.into(), 0, |_| answer)));
            class
        };
        let (core, has) =
            (Program::new(core.classes.iter().map(answering).collect(), core.main), self.0.has(DYNAMIC));
        Members { any_arity: false, fields_are_methods: has, makes_fields: has, reads_void: false }
            .add(tr.program(), core)
    }
}

impl Convertibility for Mypy {
    fn converts(&self, relations: &mut Relations<'_>, s: Type, t: Type) -> Result<(), Inconvertible> {
        self.relation().converts(relations, s, t)
    }

    fn inherits(
        &self,
        relations: &mut Relations<'_>,
        child: Type,
        parent: Type,
    ) -> Result<(), Inconvertible> {
        self.relation().inherits(relations, child, parent)
    }

    fn asserts(&self, relations: &mut Relations<'_>, s: Type, t: Type) -> Result<(), Inconvertible> {
        if self.0.has(CASTS) { Ok(()) } else { self.relation().asserts(relations, s, t) }
    }
}

fn is_arithmetic(op: &Op) -> bool {
    matches!(
        op,
        Op::Add
            | Op::Plus
            | Op::Sub
            | Op::Mul
            | Op::Div
            | Op::FloorDiv
            | Op::Modulo
            | Op::Neg
            | Op::Lt
            | Op::Le
            | Op::Gt
            | Op::Ge
    )
}

/// A bool is an int in arithmetic, and any operand may have a meaning beside `Any`.
fn operator(op: &Op, operands: &[Type]) -> Option<Type> {
    let [int, bool] = [Base::Int, Base::Bool].map(Type::Base);
    let is_order = matches!(op, Op::Lt | Op::Le | Op::Gt | Op::Ge);
    match operands {
        _ if !is_arithmetic(op) => erased::negation(op, operands),
        _ if operands.iter().all(|&t| t == int || t == bool) => Some(if is_order { bool } else { int }),
        [_, Type::Any] | [Type::Any, _] => Some(Type::Any),
        _ => None,
    }
}
