//! Type parameters and type arguments.

use std::collections::{HashMap, HashSet};

use kafka_sources::syntax::{ExprKind, Generic, Mark, Part, Program, TypeKind};

use crate::respell::Respeller;
use crate::tree;

impl Respeller {
    pub(in crate::respell) fn check_generics(&mut self, generics: &[tree::Generic]) {
        let mut seen = HashSet::new();
        for generic in generics {
            let (name, span) = (generic.name.name, generic.name.span);
            let is_own = |t: &tree::Type| matches!(*t.kind, tree::TypeKind::Named(it, _) if it == name);
            self.forbid(!seen.insert(name), span, "this type parameter is declared twice");
            self.forbid(
                generic.bound.as_ref().is_some_and(is_own),
                span,
                "this type parameter is its own bound",
            );
            self.marks
                .put(if generic.default.is_some() { span } else { kafka_core::Span::NONE }, Mark::Optional);
        }
    }

    /// A type or a function has one argument for each of its parameters that has no default.
    pub(super) fn check_arguments(&mut self, program: &Program) {
        let range = |generics: &[Generic]| {
            generics.iter().filter(|it| !self.marks.has(it.name.span, Mark::Optional)).count()
                ..=generics.len()
        };
        let classes = program.classes.iter().map(|it| (it.name.name, range(&it.generics)));
        let types: HashMap<_, _> =
            classes.chain(program.aliases.iter().map(|it| (it.name.name, range(&it.generics)))).collect();
        let functions: HashMap<_, _> =
            program.functions.iter().map(|it| (it.name.name, range(&it.generics))).collect();
        let (mut uses, mut tested) = (Vec::new(), HashSet::new());
        program.walk(&mut |part| match part {
            Part::Type(t) if !tested.contains(&t.span) => match &*t.kind {
                TypeKind::Named(name) if !self.parameters.contains(name) => {
                    uses.push((types.get(name), 0, t.span))
                }
                TypeKind::Applied(name, given) => uses.push((types.get(name), given.len(), t.span)),
                _ => {}
            },
            Part::Expr(e) => match &*e.kind {
                ExprKind::Is(_, class) => drop(tested.insert(class.span)),
                ExprKind::Specialise(call, given) => match &*call.kind {
                    ExprKind::New(class, _) => uses.push((types.get(&class.name), given.len(), e.span)),
                    ExprKind::Apply(f, _) if let ExprKind::Var(f) = &*f.kind => {
                        uses.push((functions.get(f), given.len(), e.span))
                    }
                    _ => {}
                },
                _ => {}
            },
            Part::Type(_) => {}
        });
        for class in &program.classes {
            let bare = class.extends.iter().chain(&class.implements).filter(|it| {
                !class
                    .applied
                    .iter()
                    .any(|t| matches!(*t.kind, TypeKind::Applied(name, _) if name == it.name))
            });
            uses.extend(bare.map(|it| (types.get(&it.name), 0, it.span)));
        }
        for (wanted, given, span) in uses {
            self.forbid(
                wanted.is_some_and(|it| !it.contains(&given)),
                span,
                "this has the wrong number of type arguments",
            );
        }
    }
}
