//! The paper's fragment of the core.

use crate::{Diagnostic, ExprKind, Program, Span, Type};

/// The error for a construct that the paper lacks, where only its fragment is allowed. `what` is a plural.
pub fn beyond_paper(span: Span, what: &str) -> Diagnostic {
    Diagnostic::new(span, format!("{what} are outside the paper's pure calculus"))
}

impl Program {
    /// A construct that the paper's calculus lacks, as an error.
    pub fn beyond_paper(&self) -> Option<Diagnostic> {
        let base = |t: &Type| matches!(t, Type::Base(_) | Type::Union(_));
        let mut pending = vec![&self.main];
        for class in self.classes.iter() {
            if class.elements.is_some() || !class.private.is_empty() || !class.supertypes.is_empty() {
                return Some(beyond_paper(class.span, "elements, private methods and declared supertypes"));
            }
            if let Some(field) = class.fields.iter().find(|field| field.late || base(&field.ty)) {
                return Some(beyond_paper(field.span, if field.late { "late fields" } else { "base types" }));
            }
            for m in &class.methods {
                match m.signature.params() {
                    [t] if base(t) || base(&m.signature.result()) => {
                        return Some(beyond_paper(m.span, "base types"));
                    }
                    [_] => pending.push(&m.body),
                    _ => return Some(beyond_paper(m.span, "methods without exactly one parameter")),
                }
            }
        }
        while let Some(e) = pending.pop() {
            use ExprKind::*;
            match e.kind() {
                Var(_)
                | This
                | Value(crate::Value::Address(_))
                | Read(..)
                | Write(..)
                | New(..)
                | Seq(..) => {}
                Call(.., args) | DynCall(.., args) if args.len() == 1 => {}
                Cast(cast, _)
                    if !base(&cast.target)
                        && !cast.narrows
                        && !matches!(cast.kind, crate::CastKind::Plugin(_)) => {}
                _ => return Some(beyond_paper(e.span(), "expressions of this form")),
            }
            pending.extend(e.parts());
        }
        None
    }
}
