//! Annotations.

use kafka_core::{Base, Diagnostic, Name, Span, grow};
use kafka_sources::syntax::{Mark, Type, TypeKind};

use super::{Respeller, Result};
use crate::refusals as no;
use crate::tree::{self, TypeKind as Ts};

impl Respeller {
    pub(super) fn annotation(&mut self, ty: Option<&tree::Type>) -> Result<Option<Type>> {
        ty.map(|ty| self.ty(ty)).transpose()
    }

    pub(super) fn ty(&mut self, ty: &tree::Type) -> Result<Type> {
        grow(|| Ok(Type::new(self.type_kind(ty)?, ty.span)))
    }

    fn type_kind(&mut self, ty: &tree::Type) -> Result<TypeKind> {
        let is_void =
            |ty: &tree::Type| matches!(&*ty.kind, Ts::Named(n, _) if *n == "null" || *n == "undefined");
        let refusal = match &*ty.kind {
            Ts::Named(name, arguments) => return self.named(*name, arguments, ty.span),
            Ts::Array(element) => return Ok(TypeKind::Array(self.ty(element)?)),
            Ts::Readonly(inner) | Ts::Concrete(inner) => {
                let is_concrete = matches!(*ty.kind, Ts::Concrete(_));
                self.marks.put(ty.span, if is_concrete { Mark::Concrete } else { Mark::ReadonlyArray });
                self.invalid(
                    is_concrete.then_some(ty.span),
                    "`!T` is StrongScript's, and no type of TypeScript",
                );
                return self.type_kind(inner);
            }
            Ts::Function(params, result) => {
                let params = self.params(params, false)?.into_iter();
                let params = params.map(|param| param.ty.unwrap_or(Type::new(TypeKind::Any, Span::NONE)));
                return Ok(TypeKind::Function(params.collect(), self.ty(result)?));
            }
            Ts::Object(members) => {
                let (fields, methods) = self.signatures(members)?;
                return Ok(TypeKind::Object(fields, methods));
            }
            Ts::Union(cases) if cases.iter().any(is_void) => no::NULLABLE,
            Ts::Union(_) => no::UNIONS,
            Ts::Intersection(_) => no::INTERSECTIONS,
            Ts::Tuple(_) => no::TUPLES,
            Ts::String(_) | Ts::Number(_) => no::LITERAL_TYPES,
            Ts::Index(..) => no::INDEXED_TYPES,
        };
        Err(refusal.at(ty.span))
    }

    fn named(&mut self, name: Name, arguments: &[tree::Type], span: Span) -> Result<TypeKind> {
        let declared = self.types.contains(&name);
        Ok(match (name.as_str(), arguments) {
            ("any", []) => TypeKind::Any,
            ("number", []) => TypeKind::Base(Base::Int),
            ("boolean", []) => TypeKind::Base(Base::Bool),
            ("string", []) => TypeKind::Base(Base::String),
            ("void" | "undefined" | "null", []) => TypeKind::Base(Base::Void),
            ("true" | "false", _) => return Err(no::LITERAL_TYPES.at(span)),
            ("this", _) => return Err(no::THIS_TYPES.at(span)),
            ("const", _) => return Err(no::CONST_ASSERTIONS.at(span)),
            ("Array" | "ReadonlyArray", [element]) if !declared => {
                self.marks.put(if name == "Array" { Span::NONE } else { span }, Mark::ReadonlyArray);
                TypeKind::Array(self.ty(element)?)
            }
            ("Array" | "ReadonlyArray", _) if !declared => {
                let error = Diagnostic::new(span, format!("`{name}` takes one type argument"));
                return Err(error.help("write `Array<any>`, or `any[]`"));
            }
            _ => {
                self.known_type(name, span)?;
                if !arguments.is_empty() {
                    return Err(no::TYPE_ARGUMENTS.at(span));
                }
                TypeKind::Named(name)
            }
        })
    }

    /// Refuses a type of the standard library.
    pub(super) fn known_type(&self, name: Name, span: Span) -> Result<()> {
        if self.types.contains(&name) { Ok(()) } else { no::ty(name, span) }
    }
}
