//! TypeScript's types, as annotations.

use kafka_core::{Span, grow};
use kafka_typescript::tree::{self as ts, MemberKind, TypeKind};

use super::{Argument, Field, Param, Signature, Type};
use crate::checkers::refined::survey::{DEEPEST, outside};
use crate::syntax::refusal::Result;
use crate::syntax::tree::Ident;

/// It counts how deep it is.
#[derive(Clone, Copy, Default)]
pub(in crate::checkers::refined) struct Translator(usize);

fn named(name: &str, span: Span, args: Vec<Argument>) -> Type {
    Type::Named(Ident::new(name, span), args)
}

impl Translator {
    /// The type of a variable or of a result, where `any` is no type at all.
    pub fn optional(self, ty: Option<&ts::Type>) -> Result<Option<Type>> {
        ty.filter(|ty| !matches!(*ty.kind, TypeKind::Named(name, _) if name == "any"))
            .map(|ty| self.ty(ty))
            .transpose()
    }

    pub fn ty(self, ty: &ts::Type) -> Result<Type> {
        let (inner, span) = (Self(self.0 + 1), ty.span);
        let all =
            |types: &[ts::Type]| types.iter().map(|ty| grow(|| inner.ty(ty))).collect::<Result<Vec<_>>>();
        let applied =
            |name, types| Ok(named(name, span, all(types)?.into_iter().map(Argument::Type).collect()));
        let constructs = match &*ty.kind {
            _ if self.0 > DEEPEST => "types that nest so deeply",
            TypeKind::Named(name, types) if *name == "Array" && types.len() == 1 => {
                return applied("IArray", types);
            }
            TypeKind::Named(name, types) => return applied(name.as_str(), types),
            TypeKind::Array(element) => return applied("IArray", std::slice::from_ref(element)),
            TypeKind::Union(members) => return Ok(Type::Union(all(members)?, span)),
            TypeKind::Function(params, result) => {
                let (params, result) = grow(|| (inner.params(params), inner.ty(result)));
                return Ok(Type::Function(Box::new(Signature {
                    generics: Vec::new(),
                    params: params?,
                    result: Some(result?),
                    span,
                })));
            }
            TypeKind::Object(members) => {
                let fields =
                    members.iter().map(|member| grow(|| inner.field(member))).collect::<Result<_>>()?;
                return Ok(Type::Object(None, fields, span));
            }
            TypeKind::String(_) | TypeKind::Number(_) => "literal types",
            TypeKind::Readonly(_) => "`readonly` types",
            TypeKind::Concrete(_) => "StrongScript's concrete types",
            TypeKind::Tuple(_) => "tuple types",
            TypeKind::Intersection(_) => "intersection types",
            TypeKind::Index(..) => "indexed access types",
            TypeKind::Predicate(..) => "type predicates",
        };
        outside(constructs, span, "give the type in an annotation, `/*@ x :: T */`")
    }

    pub fn field(self, member: &ts::Member) -> Result<Field> {
        let constructs = match &member.kind {
            MemberKind::Property { variable, optional: false } => {
                return self.property(variable, &member.modifiers);
            }
            MemberKind::Property { .. } => "optional fields",
            MemberKind::Method { .. } => "methods of an object type",
            MemberKind::Call(_) | MemberKind::Index { .. } | MemberKind::Spread(_) => {
                "index and call signatures"
            }
        };
        outside(constructs, member.span, "declare a field, whose type may be a union or a function")
    }

    /// A field without a type has that of its literal initialiser.
    pub fn property(self, variable: &ts::Variable, modifiers: &[Ident]) -> Result<Field> {
        let literal = match variable.init.as_ref().map(|e| &*e.bare().kind) {
            Some(ts::ExprKind::Number(_) | ts::ExprKind::Unary(ts::Unary::Minus, _)) => "number",
            Some(ts::ExprKind::String(_)) => "string",
            Some(ts::ExprKind::Bool(_)) => "boolean",
            _ => "top",
        };
        let ty = variable
            .ty
            .as_ref()
            .map_or(Ok(named(literal, variable.name.span, Vec::new())), |ty| self.ty(ty))?;
        let mutability =
            modifiers.iter().find(|it| it.name == "readonly").map(|it| Ident::new("Immutable", it.span));
        Ok(Field { name: variable.name, mutability, ty })
    }

    pub fn generics(self, generics: &[ts::Generic]) -> Result<Vec<(Ident, Option<Type>)>> {
        let generic = |it: &ts::Generic| match &it.default {
            Some(default) => {
                outside("defaults of type parameters", default.span, "write the argument at each use")
            }
            None => Ok((it.name, self.optional(it.bound.as_ref())?)),
        };
        generics.iter().map(generic).collect()
    }

    fn params(self, params: &[ts::Param]) -> Result<Vec<Param>> {
        let param = |ts::Param { variable, optional, .. }: &ts::Param| {
            let ty =
                self.optional(variable.ty.as_ref())?.unwrap_or(named("top", variable.name.span, Vec::new()));
            Ok(Param { name: Some(variable.name.name), is_optional: *optional, ty })
        };
        params.iter().map(param).collect()
    }

    pub fn signature(self, function: &ts::Function, span: Span) -> Result<Signature> {
        let (generics, params) = (self.generics(&function.generics)?, self.params(&function.params)?);
        Ok(Signature { generics, params, result: self.optional(function.result.as_ref())?, span })
    }
}
