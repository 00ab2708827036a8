//! TypeScript: optional types. They are checked and then erased.

use kafka_core::{ElementOp, Expr, ExprKind, Type};
use kafka_sources::typed::{self as source, ExprKind as Source};
use kafka_sources::{Convertibility, SubtypeOrAny};

use crate::translator::{STRUCTURAL, check};
use crate::{Semantics, Translator};

/// Every type becomes ★, and every call is dynamic.
#[derive(Clone, Copy, Debug)]
pub struct TypeScript;

impl Semantics for TypeScript {
    fn name(&self) -> &'static str {
        "typescript"
    }

    fn title(&self) -> &'static str {
        "TypeScript"
    }

    fn aliases(&self) -> &'static [&'static str] {
        &["optional", "opt"]
    }

    fn convertibility(&self) -> &dyn Convertibility {
        &SubtypeOrAny
    }

    fn ty(&self, _: source::Type) -> Type {
        Type::Any
    }

    /// `[e]t = [e]`
    fn convert(&self, tr: &mut Translator<'_>, e: &source::Expr, _: source::Type) -> Expr {
        tr.expr(e)
    }

    /// ```text
    /// [this] = <any> this    [new C(e..)] = <any> new C([e]..)    [e1.m(e2)] = [e1]@m([e2])
    /// ```
    ///
    /// The other forms that have a type of their own in the core are cast to ★ like `new`.
    fn expr(&self, tr: &mut Translator<'_>, e: &source::Expr) -> Expr {
        match &*e.kind {
            Source::Call(receiver, m, _, args) => {
                Expr::new(ExprKind::DynCall(tr.expr(receiver), *m, tr.untyped(args)), e.span)
            }
            Source::This | Source::New(..) | Source::While(..) => check(STRUCTURAL, Type::Any, tr.usual(e)),
            Source::Op(op, _) if !op.has_dynamic_form() => check(STRUCTURAL, Type::Any, tr.usual(e)),
            Source::Elements(ElementOp::Set | ElementOp::Push | ElementOp::Length, ..) => {
                check(STRUCTURAL, Type::Any, tr.usual(e))
            }
            _ => tr.usual(e),
        }
    }
}
