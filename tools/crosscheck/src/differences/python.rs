//! CPython, which ignores annotations.

use std::ops::ControlFlow;

use kafka_driver::{Compiled, Document, Options, Verdict};
use kafka_sources::syntax::{PartMut, TypeKind};
use kafka_translations::{Semantics, TypeScript, translate};

use crate::typed::Typed;

/// The verdict on the program with ★ for every annotation, and no checks.
pub(super) fn erased(document: &Document, options: &Options) -> Option<Verdict> {
    let mut program = document.source().ok()?.0.program.clone();
    program.walk_mut(&mut |part| {
        if let PartMut::Type(t) = part {
            *t.kind = TypeKind::Any;
        }
    });
    let checked = kafka_sources::check(&program).ok()?;
    let compiled = match Typed::new(&checked, TypeScript.convertibility()) {
        Ok(typed) => Compiled::new(translate(&TypeScript, typed.program), TypeScript.rules()),
        Err(error) => return Some(Verdict::rejected(vec![error])),
    };
    document.explain(compiled.run(options, &mut |_| ControlFlow::Continue(()))).ok()
}
