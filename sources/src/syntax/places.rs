//! Moving a tree to its file.

use kafka_core::{FileId, Span};

use super::{ExprKind, Field, Function, Ident, PartMut, Program, TypeKind};

impl Program {
    /// Makes every place in the program one of `file`. A front-end reads each text as the main file.
    pub fn move_to(&mut self, file: FileId) {
        self.relocate(|span| span.in_file(file));
    }

    pub(crate) fn relocate(&mut self, moved: impl Fn(Span) -> Span) {
        self.marks.relocate(&moved);
        let name = |name: &mut Ident| name.span = moved(name.span);
        let members = |fields: &mut [Field], methods: &mut [Function]| {
            fields.iter_mut().for_each(|field| name(&mut field.name));
            for method in methods {
                method.generics.iter_mut().for_each(|it| name(&mut it.name));
                method.params.iter_mut().map(|x| &mut x.name).chain([&mut method.name]).for_each(name);
            }
        };
        self.aliases.iter_mut().for_each(|alias| name(&mut alias.name));
        members(&mut [], &mut self.functions);
        for class in &mut self.classes {
            class.extends.iter_mut().chain(&mut class.implements).chain([&mut class.name]).for_each(name);
            members(&mut class.fields, &mut class.methods);
            members(&mut [], class.constructor.as_mut_slice());
        }
        self.walk_mut(&mut |part| match part {
            PartMut::Type(t) => {
                t.span = moved(t.span);
                if let TypeKind::Object(fields, methods) = &mut *t.kind {
                    members(fields, methods);
                }
            }
            PartMut::Expr(e) => {
                use ExprKind::{Call, Declare, Field, ForEach, Function, Keyword, New, Object, Super, Try};
                e.span = moved(e.span);
                match &mut *e.kind {
                    Field(_, x) | Call(_, x, _) | New(x, _) | Super(Some(x), _) | Keyword(x, _) => name(x),
                    Declare(x, _) | ForEach(x, ..) | Try(_, x, _) => name(&mut x.name),
                    Function(function) => members(&mut [], std::slice::from_mut(function)),
                    Object(fields, methods) => members(fields, methods),
                    _ => {}
                }
            }
        });
    }
}
