//! Where JavaScript's operators give a value and KafKa's are stuck. What would need a fraction or `NaN` stays stuck.

use std::sync::Arc;

use kafka_core::{Base, ElementOp, Expr, ExprKind, Literal, Op, Owner, Style, Type};
use kafka_sources::typed::{self as source, ExprKind as Source};

use crate::Translator;
use crate::erased::{BOOL, any, bind, dynamic, is, literal, op, or, surely, when};

/// The words of `String(x)`.
const STRING: [&str; 7] = ["true", "false", "undefined", "", ",", "", ""];

/// `[e]`, where that is not TypeScript's. Unless it is `total`, only what the types show is converted.
pub(super) fn expr(tr: &mut Translator<'_>, e: &source::Expr, total: bool) -> Option<Expr> {
    let elements = |op, args: &[Expr]| Expr::from(ExprKind::Elements(Owner::This, op, args.into()));
    let (length, int) = (|| elements(ElementOp::Length, &[]), |n| literal(Literal::Int(n)));
    Some(match &*e.kind {
        Source::Op(Op::Add, operands) if let [a, b] = &operands[..] => {
            let is_mixed = a.ty != b.ty && ![a.ty, b.ty].contains(&source::Type::Any);
            if surely(e).is_some() || !(total || is_mixed) {
                return None;
            }
            let show = |v: &Expr| {
                Expr::new(ExprKind::Op(Op::Show(Arc::new(Style::new(STRING))), vec![v.clone()]), e.span)
            };
            let (a, b) = (own_text(tr, a, b.ty), own_text(tr, b, a.ty));
            bind("left operand", a, |a| {
                bind("right operand", b, |b| {
                    let (is_text, text) = (
                        or(is(Base::String, &a), is(Base::String, &b)),
                        op(Op::Concat, [show(&a), show(&b)]),
                    );
                    when(Type::Any, is_text, any(text), dynamic(Op::Add, [a, b], e.span))
                })
            })
        }
        _ if !total => return None,
        Source::Elements(ElementOp::Get, _, args) => {
            let index = tr.base(&args[0], Base::Int);
            let is_there = when(
                BOOL,
                op(Op::Lt, [index.clone(), length()]),
                op(Op::Ge, [index.clone(), int(0)]),
                literal(Literal::Bool(false)),
            );
            when(Type::Any, is_there, elements(ElementOp::Get, &[index]), Expr::void())
        }
        Source::Elements(ElementOp::Set, _, args) => {
            let (index, value) = (tr.base(&args[0], Base::Int), tr.expr(&args[1]));
            let push = elements(ElementOp::Push, std::slice::from_ref(&value));
            any(when(
                Type::Base(Base::Void),
                op(Op::IntEq, [index.clone(), length()]),
                push,
                elements(ElementOp::Set, &[index, value]),
            ))
        }
        Source::Elements(ElementOp::Pop, ..) => {
            when(Type::Any, op(Op::IntEq, [length(), int(0)]), Expr::void(), elements(ElementOp::Pop, &[]))
        }
        _ => return None,
    })
}

/// `[e]`, or what its `toString` gives if its type has one and it is added to a string.
fn own_text(tr: &mut Translator<'_>, e: &source::Expr, other: source::Type) -> Expr {
    let (method, core) = ("toString".into(), tr.expr(e));
    let class = e.ty.class().and_then(|class| tr.program().classes.get(class));
    match class.and_then(|class| class.method(method, 0)).filter(|_| other == Base::String.into()) {
        Some(_) => Expr::new(ExprKind::DynCall(core, method, Vec::new()), e.span),
        None => core,
    }
}
