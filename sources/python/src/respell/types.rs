//! Annotations and type aliases.

use kafka_core::{Base, Diagnostic, Span, grow, text};
use kafka_sources::syntax::{Field, Function, Ident, Param, Type, TypeKind};

use super::Respeller;
use super::names::Binding;
use crate::tree::{Expr, ExprKind, Stmt, StmtKind};
use crate::{Result, read, refusals as no};

impl Respeller<'_> {
    pub(super) fn annotation(&mut self, e: Option<&Expr>) -> Result<Option<Type>> {
        e.map(|e| self.ty(e)).transpose()
    }

    pub(super) fn ty(&mut self, e: &Expr) -> Result<Type> {
        let e = e.bare();
        let kind = grow(|| match &*e.kind {
            ExprKind::None => Ok(TypeKind::Base(Base::Void)),
            ExprKind::Name(_) | ExprKind::Attribute(..) => self.named_type(e),
            ExprKind::Strings(parts) if matches!(parts.as_slice(), [part] if !part.formatted) => {
                Ok(self.ty(&read::fragment(self.text, parts[0].inside.clone())?)?.kind.into_inner())
            }
            ExprKind::Subscript(head, index) => {
                self.applied_type(head, index.parts().iter().collect(), e.span)
            }
            ExprKind::Call(head, arguments) if self.word(head).is_some() => {
                self.applied_type(head, arguments.iter().map(|argument| &argument.value).collect(), e.span)
            }
            ExprKind::Bar(a, b) if [a, b].iter().any(|side| matches!(*side.kind, ExprKind::None)) => {
                Err(no::NULLABLE.at(e.span))
            }
            ExprKind::Dict(members) => self.object_type(members),
            ExprKind::Bar(..) => Err(no::UNIONS.at(e.span)),
            ExprKind::Tuple(_) => Err(no::TUPLES.at(e.span)),
            ExprKind::List(_) => Err(not_a_type(e.span).help("the type of lists is `List[T]`")),
            _ => Err(not_a_type(e.span)),
        })?;
        Ok(Type::new(kind, e.span))
    }

    /// Notes a spelling that only Reticulated Python has.
    pub(super) fn reticulated(&mut self, span: Span) {
        self.notes.unshipped.get_or_insert((span, "this is Reticulated's spelling, which mypy rejects"));
    }

    fn named_type(&mut self, e: &Expr) -> Result<TypeKind> {
        let word = match (self.word(e), e.ident()) {
            (Some(word), _) => word,
            // A variable named `list` or `str` does not hide the type.
            (None, Some(x)) if matches!(self.binding(x.name), Some(Binding::Local)) => {
                let is_type = |binding: &Binding| matches!(binding, Binding::Class | Binding::Alias);
                if self.bindings.all(x.name).iter().any(|outer| is_type(&outer.value)) {
                    return Ok(TypeKind::Named(x.name));
                }
                x.name.as_str()
            }
            (None, Some(x)) => return Ok(TypeKind::Named(x.name)),
            (None, None) => return Err(no::FOREIGN_TYPES.at(e.span)),
        };
        if text::among(word, "Dyn Int Bool String Void") {
            self.reticulated(e.span);
        }
        Ok(match word {
            "Any" | "Dyn" => {
                self.dialect.get_or_insert(if word == "Dyn" { &crate::RETICULATED } else { &crate::TYPING });
                TypeKind::Any
            }
            "list" | "List" => TypeKind::Array(Type::new(TypeKind::Any, Span::NONE)),
            "Callable" | "Function" => return Err(no::ANY_ARITY.at(e.span)),
            "Self" if let Some(class) = self.classes.current => TypeKind::Named(class),
            "any" => return Err(not_a_type(e.span).help("the dynamic type is `Any` or `Dyn`")),
            _ if let Some(base) = base_type(word) => TypeKind::Base(base),
            _ if let Some(refusal) = no::construct(word) => return Err(refusal.at(e.span)),
            _ => no::library(word, e.span).map(|()| TypeKind::Named(word.into()))?,
        })
    }

    /// Reticulated Python's `{'name': T}`. A member of a function type is a method, unless the file has an attribute
    /// of that name.
    fn object_type(&mut self, members: &[(Expr, Expr)]) -> Result<TypeKind> {
        let (mut fields, mut methods) = (Vec::new(), Vec::new());
        for (key, ty) in members {
            self.reticulated(key.span);
            let name = self
                .string(key)
                .ok_or_else(|| Diagnostic::new(key.span, "expected the name of a member, in quotes"))?;
            let (name, ty) = (Ident::new(text::identifier(&name, key.span)?, key.span), self.ty(ty)?);
            match &*ty.kind {
                TypeKind::Function(params, result) if !self.attributes.contains(&name.name) => {
                    let param = |(i, ty): (usize, &Type)| {
                        Param::new(Ident::new(format!("x{}", i + 1), ty.span), Some(ty.clone()))
                    };
                    methods.push(Function::new(
                        name,
                        params.iter().enumerate().map(param).collect(),
                        Some(result.clone()),
                        None,
                    ));
                }
                _ if self.methods.contains(&name.name) && !self.attributes.contains(&name.name) => {
                    return Err(no::METHOD_VALUES.at(key.span));
                }
                _ => fields.push(Field::new(name, Some(ty))),
            }
        }
        Ok(TypeKind::Object(fields, methods))
    }

    /// `head[arguments]`, or Reticulated Python's `head(arguments)`.
    fn applied_type(&mut self, head: &Expr, arguments: Vec<&Expr>, span: Span) -> Result<TypeKind> {
        let shadowed = head.ident().filter(|x| matches!(self.binding(x.name), Some(Binding::Local)));
        match (self.word(head).or(shadowed.map(|x| x.name.as_str())), arguments.as_slice()) {
            (Some("list" | "List"), [element]) => Ok(TypeKind::Array(self.ty(element)?)),
            (Some("list" | "List"), _) => Err(Diagnostic::new(span, "a list has one element type")),
            (Some("Callable" | "Function"), [params, result])
                if let ExprKind::List(params) = &*params.kind =>
            {
                let params = params.iter().map(|param| self.ty(param)).collect::<Result<_>>()?;
                Ok(TypeKind::Function(params, self.ty(result)?))
            }
            (Some("Callable" | "Function"), _) => Err(no::ANY_ARITY.at(span)),
            (Some("Object"), [.., members]) if let ExprKind::Dict(members) = &*members.kind => {
                self.object_type(members)
            }
            (Some("Object" | "Class"), _) => Err(no::OBJECT_TYPE_LITERALS.at(span)),
            (word, _) => Err(word.and_then(no::construct).unwrap_or(no::GENERICS).at(span)),
        }
    }

    /// The name and the type, if a top-level statement defines an alias.
    pub(super) fn alias<'s>(&self, statement: &'s Stmt) -> Option<(Ident, &'s Expr)> {
        match &*statement.kind {
            StmtKind::Alias(name, ty) => Some((*name, ty)),
            StmtKind::Annotate(name, marker, Some(ty)) if self.word(marker) == Some("TypeAlias") => {
                Some((name.ident()?, ty))
            }
            StmtKind::Assign(names, ty) if names.len() == 1 => {
                let name = names[0].ident()?;
                let is_alias = match self.binding(name.name) {
                    None => self.looks_like_type(ty),
                    binding => matches!(binding, Some(Binding::Alias)),
                };
                is_alias.then_some((name, ty))
            }
            _ => None,
        }
    }

    fn looks_like_type(&self, e: &Expr) -> bool {
        let e = e.bare();
        let capitalised = |word: &str| word.starts_with(char::is_uppercase) && no::construct(word).is_some();
        match &*e.kind {
            ExprKind::Subscript(head, _) | ExprKind::Bar(head, _) => grow(|| self.looks_like_type(head)),
            ExprKind::Call(head, _) => matches!(self.word(head), Some("List" | "Function")),
            _ => match self.word(e) {
                Some("Any" | "Dyn" | "list" | "List" | "Callable") => true,
                Some(word) => base_type(word).is_some() || capitalised(word),
                None => matches!(
                    e.ident().and_then(|x| self.binding(x.name)),
                    Some(Binding::Class | Binding::Alias)
                ),
            },
        }
    }
}

fn not_a_type(span: Span) -> Diagnostic {
    Diagnostic::new(span, "expected a type")
}

/// The base type that `word` names, in Python or in Reticulated Python.
pub fn base_type(word: &str) -> Option<Base> {
    match word {
        "int" | "Int" => Some(Base::Int),
        "bool" | "Bool" => Some(Base::Bool),
        "str" | "String" => Some(Base::String),
        "Void" => Some(Base::Void),
        _ => None,
    }
}
