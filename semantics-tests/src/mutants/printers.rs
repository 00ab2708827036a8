//! Faulty printers.

use std::sync::Arc;

use kafka_core::Diagnostic;
use kafka_sources::syntax::{ExprKind, PartMut, Program};
use kafka_sources::{Common, Language, Parsed};

use crate::Mutant;
use crate::properties::syntax;

pub fn all() -> Vec<Mutant> {
    let plain = syntax::core(|program| program.to_string().replace("<|", "<").replace("|>", ">"));
    let terse = syntax::languages(Some(Arc::new(Terse)));
    vec![
        Mutant::new("printer-one-cast", "core text spells both casts alike", plain),
        Mutant::new("printer-merges-casts", "a front-end prints `e as S as T as U` as `e as S as U`", terse),
    ]
}

struct Terse;

impl Language for Terse {
    fn name(&self) -> &'static str {
        Common.name()
    }

    fn extension(&self) -> &'static str {
        Common.extension()
    }

    fn comment(&self) -> &'static str {
        Common.comment()
    }

    fn parse(&self, text: &str) -> Result<Parsed, Diagnostic> {
        Common.parse(text)
    }

    fn print(&self, program: &Program) -> Result<String, Diagnostic> {
        let mut program = program.clone();
        program.walk_mut(&mut |part| {
            if let PartMut::Expr(e) = part
                && let ExprKind::As(middle, _) = &mut *e.kind
                && let ExprKind::As(first, _) = &*middle.kind
                && matches!(*first.kind, ExprKind::As(..))
            {
                *middle = first.clone();
            }
        });
        Common.print(&program)
    }
}
