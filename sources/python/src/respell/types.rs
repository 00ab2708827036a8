//! Annotations and type aliases.

use kafka_core::{Base, Diagnostic, Span, grow, text};
use kafka_sources::front::build::nullable;
use kafka_sources::syntax::{self, Alias, Field, Function, Generic, Ident, Param, Type, TypeKind};

use super::Respeller;
use super::collections::MOST_ITEMS;
use super::names::Binding;
use crate::tree::{self as py, Expr, ExprKind, Stmt, StmtKind};
use crate::{Result, refusals as no};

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
                Ok(self.ty(&self.fragment(parts[0].inside.clone())?)?.kind.into_inner())
            }
            ExprKind::Subscript(head, index) => {
                self.applied_type(head, index.parts().iter().collect(), e.span)
            }
            ExprKind::Call(head, arguments) if self.word(head).is_some() => {
                self.applied_type(head, arguments.iter().map(|argument| &argument.value).collect(), e.span)
            }
            ExprKind::Dict(members) => self.object_type(members),
            ExprKind::Binary(a, "|", b) => Ok(TypeKind::Union(vec![self.ty(a)?, self.ty(b)?])),
            ExprKind::Tuple(items) => self.tuple_type(&items.iter().collect::<Vec<_>>()),
            ExprKind::List(_) => Err(not_a_type(e.span).help("the type of lists is `List[T]`")),
            _ => Err(not_a_type(e.span)),
        })?;
        Ok(Type::new(kind, e.span))
    }

    /// Notes a spelling that only Reticulated Python has.
    pub(super) fn reticulated(&mut self, span: Span) {
        self.notes.is_dialect = true;
        self.notes.unshipped.get_or_insert((span, "this is Reticulated's spelling, which mypy rejects"));
    }

    /// Whether another file has a class of this `name`, which a file in Reticulated's spelling has not imported.
    fn is_elsewhere(&self, name: kafka_core::Name) -> bool {
        let mut meanings = self.linked.iter().flat_map(|it| &it.files).filter_map(|file| file.2.get(&name));
        self.notes.is_dialect && meanings.any(|&it| matches!(self.binding(it), Some(Binding::Class)))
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
        if text::among(word, "Dyn Int Bool String Void Float") {
            self.reticulated(e.span);
        }
        Ok(match word {
            "Any" | "Dyn" => {
                self.dialect.get_or_insert(if word == "Dyn" { &crate::RETICULATED } else { &crate::TYPING });
                TypeKind::Any
            }
            "list" | "List" => TypeKind::Array(Type::new(TypeKind::Any, Span::NONE)),
            "float" | "Float" => TypeKind::Named("#Number".into()),
            "object" => TypeKind::Named("#Value".into()),
            "Callable" | "Function" | "tuple" | "Tuple" | "type" => TypeKind::Named(UNSAID.into()),
            _ if let Some(name) = container(word) => TypeKind::Named(name.into()),
            _ if text::among(word, ABSTRACT) || crate::LIBRARY.class(word.into()).is_some() => {
                TypeKind::Named(if text::among(word, ABSTRACT) { UNSAID } else { word }.into())
            }
            "Self" if let Some(class) = self.classes.current => TypeKind::Named(class),
            "any" => return Err(not_a_type(e.span).help("the dynamic type is `Any` or `Dyn`")),
            _ if let Some(base) = base_type(word) => TypeKind::Base(base),
            _ if let Some(refusal) = no::construct(word) => return Err(refusal.at(e.span)),
            _ if self.is_elsewhere(word.into()) => {
                self.notes.unshipped.get_or_insert((
                    e.span,
                    "this class is not imported, so only Reticulated takes it, for `Dyn`",
                ));
                TypeKind::Any
            }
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

    fn types(&mut self, all: &[&Expr]) -> Result<Vec<Type>> {
        all.iter().map(|t| self.ty(t)).collect()
    }

    fn tuple_type(&mut self, items: &[&Expr]) -> Result<TypeKind> {
        Ok(match items {
            [item, rest] if matches!(*rest.kind, ExprKind::Ellipsis) => {
                TypeKind::Applied("#Sequence".into(), vec![self.ty(item)?])
            }
            _ if items.is_empty() || items.len() > MOST_ITEMS => TypeKind::Named("#Sequence".into()),
            _ => TypeKind::Applied(format!("#Tuple{}", items.len()).into(), self.types(items)?),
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
            (Some(word), _) if text::among(word, "Callable Function") || text::among(word, ABSTRACT) => {
                Ok(TypeKind::Named(UNSAID.into()))
            }
            (Some("Optional"), [only]) => Ok(nullable(self.ty(only)?).kind.into_inner()),
            (Some("Union"), all) => Ok(TypeKind::Union(self.types(all)?)),
            (Some("Final" | "ClassVar" | "Annotated"), [plain, ..]) => Ok(self.ty(plain)?.kind.into_inner()),
            (Some("tuple" | "Tuple"), items) => self.tuple_type(items),
            (Some("Deque" | "collections.deque"), [element]) => Ok(TypeKind::Array(self.ty(element)?)),
            (Some(word), all) if let Some(name) = container(word) => {
                Ok(TypeKind::Applied(name.into(), self.types(all)?))
            }
            (Some("Literal"), values) => {
                let literal = |value: &&Expr| match self.expr(value)?.kind.into_inner() {
                    syntax::ExprKind::Literal(literal) => {
                        Ok(Type::new(TypeKind::Literal(literal), Span::NONE))
                    }
                    _ => Err(no::QUALIFIED_TYPES.at(value.span)),
                };
                Ok(TypeKind::Union(values.iter().map(literal).collect::<Result<_>>()?))
            }
            (None, all) if let Some(name) = head.ident() => {
                Ok(TypeKind::Applied(name.name, self.types(all)?))
            }
            (Some("Object"), [.., members]) if let ExprKind::Dict(members) = &*members.kind => {
                self.object_type(members)
            }
            (Some("Object" | "Class"), _) => Err(no::OBJECT_TYPE_LITERALS.at(span)),
            (Some(word), _) if let Some(refusal) = no::construct(word) => Err(refusal.at(span)),
            (word, _) => Err(kafka_sources::suggesting(
                no::QUALIFIED_TYPES.at(span),
                word.unwrap_or_default(),
                crate::TYPING.real_names(),
            )),
        }
    }

    /// The name and the call, if a statement is `T = TypeVar(..)`.
    pub(super) fn type_variable_call<'s>(&self, statement: &'s Stmt) -> Option<(Ident, &'s Expr)> {
        let StmtKind::Assign(names, value) = &*statement.kind else { return None };
        matches!(&*value.kind, ExprKind::Call(head, _) if self.word(head) == Some("TypeVar"))
            .then_some((names[0].ident()?, value))
    }

    /// Notes the type variable that a statement defines, if it does.
    pub(super) fn type_variable(&mut self, statement: &Stmt) -> Result<bool> {
        let Some((name, ExprKind::Call(_, arguments))) =
            self.type_variable_call(statement).map(|it| (it.0, &*it.1.kind))
        else {
            return Ok(false);
        };
        let bounds =
            arguments.iter().skip(1).filter(|it| it.keyword.is_none_or(|keyword| keyword.name == "bound"));
        let bounds = self.types(&bounds.map(|it| &it.value).collect::<Vec<_>>())?;
        let bound = (!bounds.is_empty()).then(|| Type::new(TypeKind::Union(bounds), Span::NONE));
        self.type_variables.insert(name.name, Generic::new(name, bound));
        Ok(true)
    }

    /// The type parameters of a definition: those that are `listed`, and the type variables in its `annotations` that no
    /// definition around it has. They stay taken until the caller shortens `self.generics`.
    pub(super) fn open_generics<'e>(
        &mut self,
        listed: &[py::Param],
        annotations: impl Iterator<Item = &'e Expr>,
    ) -> Result<Vec<Generic>> {
        let mut all = Vec::new();
        for param in listed {
            self.bindings.bind(param.name.name, Binding::Alias);
            all.push(Generic::new(param.name, self.annotation(param.annotation.as_ref())?));
        }
        for annotation in annotations.filter(|_| !self.type_variables.is_empty()) {
            let words = self.text[annotation.span.range().unwrap_or_default()]
                .split(|c: char| !c.is_alphanumeric() && c != '_');
            for generic in words.filter_map(|word| self.type_variables.get(&word.into())) {
                all.extend(
                    (!all.contains(generic) && !self.generics.contains(&generic.name.name))
                        .then(|| generic.clone()),
                );
            }
        }
        self.generics.extend(all.iter().map(|generic| generic.name.name));
        Ok(all)
    }

    pub(super) fn alias_definition(&mut self, statement: &Stmt) -> Result<Option<Alias>> {
        let Some((name, ty)) = self.alias(statement) else { return Ok(None) };
        let generics = self.open_generics(
            if let StmtKind::Alias(_, listed, _) = &*statement.kind { listed } else { &[] },
            [ty].into_iter(),
        )?;
        let mut alias = Alias::new(name, self.ty(ty)?);
        self.generics.clear();
        alias.generics = generics;
        Ok(Some(alias))
    }

    /// The name and the type, if a top-level statement defines an alias.
    pub(super) fn alias<'s>(&self, statement: &'s Stmt) -> Option<(Ident, &'s Expr)> {
        match &*statement.kind {
            StmtKind::Alias(name, _, ty) => Some((*name, ty)),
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
        let capitalised = |word: &str| {
            text::among(word, "Optional Union Literal Tuple tuple float")
                || container(word).is_some()
                || no::construct(word).is_some()
        };
        match &*e.kind {
            ExprKind::Subscript(head, _) | ExprKind::Binary(head, "|", _) => {
                grow(|| self.looks_like_type(head))
            }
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

/// The library's name for ★ where a type says less than any of ours. A test for it finds a function.
const UNSAID: &str = "#Function";

/// The types that say only how a value can be used, which are ★ here.
const ABSTRACT: &str =
    "Iterable Iterator Sequence Collection MutableSequence Mapping MutableMapping Hashable Sized";

/// The library's class for a kind of container.
fn container(word: &str) -> Option<&'static str> {
    let all =
        [("#Dict", "dict Dict DefaultDict collections.defaultdict"), ("#Set", "set Set frozenset FrozenSet")];
    all.into_iter().find(|it| text::among(word, it.1)).map(|it| it.0)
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
