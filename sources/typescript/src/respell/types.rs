//! Annotations.

use kafka_core::{Base, Diagnostic, Literal, Name, Span, grow};
use kafka_sources::front::build::any;
use kafka_sources::generated::CALL;
use kafka_sources::syntax::{Alias, Function, Generic, Ident, Mark, Type, TypeKind};

use super::{Respeller, Result};
use crate::refusals as no;
use crate::tree::{self, MemberKind, TypeKind as Ts};

impl Respeller {
    pub(super) fn annotation(&mut self, ty: Option<&tree::Type>) -> Result<Option<Type>> {
        ty.map(|ty| self.ty(ty)).transpose()
    }

    pub(super) fn ty(&mut self, ty: &tree::Type) -> Result<Type> {
        grow(|| Ok(Type::new(self.type_kind(ty)?, ty.span)))
    }

    fn type_kind(&mut self, ty: &tree::Type) -> Result<TypeKind> {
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
            Ts::Function(params, result) => return self.function_type(params, Some(result), ty.span),
            Ts::Object(members)
                if let [tree::Member { kind: MemberKind::Call(f), .. }] = &members[..]
                    && f.generics.is_empty() =>
            {
                return self.function_type(&f.params, f.result.as_ref(), ty.span);
            }
            Ts::Object(members)
                if let [tree::Member { kind: MemberKind::Index { value, .. }, .. }] = &members[..] =>
            {
                return Ok(TypeKind::Applied("#Table".into(), vec![self.ty(value)?]));
            }
            Ts::Object(members) => {
                let (fields, methods) = self.signatures(members)?;
                return Ok(TypeKind::Object(fields, methods));
            }
            Ts::Union(cases) => return Ok(TypeKind::Union(self.types_of(cases)?)),
            Ts::Predicate(..) => return Ok(TypeKind::Base(Base::Bool)),
            Ts::Intersection(_) => no::INTERSECTIONS,
            Ts::Tuple(items) => return Ok(TypeKind::Row(self.types_of(items)?)),
            Ts::String(text) => return Ok(TypeKind::Literal(Literal::String(text.clone()))),
            Ts::Number(n) if n.fract() == 0.0 && n.abs() < 9e15 => {
                return Ok(TypeKind::Literal(Literal::Int(*n as i64)));
            }
            Ts::Number(_) => return Ok(TypeKind::Base(Base::Int)),
            Ts::Index(..) => no::INDEXED_TYPES,
        };
        Err(refusal.at(ty.span))
    }

    pub(super) fn types_of(&mut self, types: &[tree::Type]) -> Result<Vec<Type>> {
        types.iter().map(|ty| self.ty(ty)).collect()
    }

    /// A function that may be given fewer arguments is an object with a `call` for each number.
    fn function_type(
        &mut self,
        params: &[tree::Param],
        result: Option<&tree::Type>,
        span: Span,
    ) -> Result<TypeKind> {
        let (params, result) = (self.params(params, false)?, self.annotation(result)?);
        if params.iter().any(|param| param.default.is_some()) {
            return Ok(TypeKind::Object(
                Vec::new(),
                vec![Function::new(Ident::new(CALL, span), params, result, None)],
            ));
        }
        Ok(TypeKind::Function(
            params.into_iter().map(|param| param.ty.unwrap_or_else(any)).collect(),
            result.unwrap_or_else(any),
        ))
    }

    /// Their names are types from here on.
    pub(super) fn generics(&mut self, generics: &[tree::Generic]) -> Result<Vec<Generic>> {
        self.check_generics(generics);
        self.types.extend(generics.iter().map(|it| it.name.name));
        self.parameters.extend(generics.iter().map(|it| it.name.name));
        generics.iter().map(|it| Ok(Generic::new(it.name, self.annotation(it.bound.as_ref())?))).collect()
    }

    pub(super) fn alias(
        &mut self,
        name: Ident,
        ty: &tree::Type,
        generics: &[tree::Generic],
    ) -> Result<Alias> {
        let (generics, mut alias) = (self.generics(generics)?, Alias::new(name, self.ty(ty)?));
        alias.generics = generics;
        Ok(alias)
    }

    fn named(&mut self, name: Name, arguments: &[tree::Type], span: Span) -> Result<TypeKind> {
        let declared = self.types.contains(&name);
        Ok(match (name.as_str(), arguments) {
            ("any", []) => TypeKind::Any,
            ("number", []) => TypeKind::Base(Base::Int),
            ("boolean", []) => TypeKind::Base(Base::Bool),
            ("string", []) => TypeKind::Base(Base::String),
            ("void" | "undefined" | "null", []) => TypeKind::Base(Base::Void),
            ("true" | "false", _) => TypeKind::Literal(Literal::Bool(name == "true")),
            ("unknown", []) => TypeKind::Named("#Value".into()),
            ("never", []) => TypeKind::Named("#Never".into()),
            ("object", []) => TypeKind::Object(Vec::new(), Vec::new()),
            ("Function", []) if !declared => TypeKind::Named("#Function".into()),
            _ if name.as_str().contains('.') && !declared => {
                self.member_type(name).ok_or_else(|| no::NAMESPACES.at(span))?
            }
            ("this", _) => return Err(no::THIS_TYPES.at(span)),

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
                if arguments.is_empty() {
                    TypeKind::Named(name)
                } else {
                    TypeKind::Applied(name, self.types_of(arguments)?)
                }
            }
        })
    }

    /// Refuses a type of the standard library.
    pub(super) fn known_type(&self, name: Name, span: Span) -> Result<()> {
        if self.types.contains(&name)
            || crate::LIBRARY.class(name).is_some()
            || crate::LIBRARY.alias(name).is_some()
        {
            Ok(())
        } else {
            no::ty(name, span)
        }
    }
}
