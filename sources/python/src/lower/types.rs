//! Annotations and type aliases.

use kafka_core::{Base, Diagnostic, Span, grow};
use kafka_sources::syntax::{Ident, Type, TypeKind};

use super::names::Binding;
use super::{Lower, refuse};
use crate::read::tree::{Expr, ExprKind, Stmt, StmtKind};
use crate::{Result, read, words};

const ANY_ARITY: words::Refusal =
    ("function types without a list of parameters", "write `Callable[[A, B], R]`, or `Any`");

impl Lower<'_> {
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
                refuse(e.span, words::NULLABLE)
            }
            ExprKind::Bar(..) => refuse(e.span, words::UNIONS),
            ExprKind::Tuple(_) => refuse(e.span, words::TUPLES),
            ExprKind::List(_) => Err(not_a_type(e.span).help("the type of lists is `List[T]`")),
            _ => Err(not_a_type(e.span)),
        })?;
        Ok(Type::new(kind, e.span))
    }

    fn named_type(&mut self, e: &Expr) -> Result<TypeKind> {
        let word = match (self.word(e), e.ident()) {
            (Some(word), _) => word,
            // A variable named `list` or `str` does not hide the type.
            (None, Some(x)) if matches!(self.binding(x.name), Some(Binding::Local)) => {
                let is_type = |binding: &Binding| matches!(binding, Binding::Class | Binding::Alias);
                if self.bindings.get(&x.name).is_some_and(|all| all.iter().any(is_type)) {
                    return Ok(TypeKind::Named(x.name));
                }
                x.name.as_str()
            }
            (None, Some(x)) => return Ok(TypeKind::Named(x.name)),
            (None, None) => return Err(not_a_type(e.span)),
        };
        Ok(match word {
            "Any" | "Dyn" => {
                self.dialect.get_or_insert(if word == "Dyn" { &words::RETICULATED } else { &words::TYPING });
                TypeKind::Any
            }
            "list" | "List" => TypeKind::Array(Type::new(TypeKind::Any, Span::NONE)),
            "Callable" | "Function" => return refuse(e.span, ANY_ARITY),
            "Self" if let Some(class) = self.classes.current => TypeKind::Named(class),
            "any" => return Err(not_a_type(e.span).help("the dynamic type is `Any` or `Dyn`")),
            _ if let Some(base) = words::base(word) => TypeKind::Base(base),
            _ if let Some(refusal) = words::construct(word) => return refuse(e.span, refusal),
            _ => TypeKind::Named(word.into()),
        })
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
            (Some("Callable" | "Function"), _) => refuse(span, ANY_ARITY),
            (Some("Object" | "Class"), _) => {
                refuse(span, ("object type literals", "declare a Protocol class"))
            }
            (word, _) => refuse(span, word.and_then(words::construct).unwrap_or(words::GENERICS)),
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
        let capitalised =
            |word: &str| word.starts_with(char::is_uppercase) && words::construct(word).is_some();
        match &*e.kind {
            ExprKind::Subscript(head, _) | ExprKind::Bar(head, _) => grow(|| self.looks_like_type(head)),
            ExprKind::Call(head, _) => matches!(self.word(head), Some("List" | "Function")),
            _ => match self.word(e) {
                Some("Any" | "Dyn" | "list" | "List" | "Callable") => true,
                Some(word) => words::base(word).is_some() || capitalised(word),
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
