//! Types, and `define-type`. A named object type or class type becomes an interface.

use kafka_core::text::among;
use kafka_core::{Base, Diagnostic, Literal, Name, Span, grow};
use kafka_sources::front::build::quote_type;
use kafka_sources::generated::CALL;
use kafka_sources::syntax::{Alias, Class, Expr, Field, Function, Generic, Ident, Param, Type, TypeKind};
use rustc_hash::FxHashSet;

use super::Respeller;
use super::definitions::Written;
use super::scope::Global;
use super::shape::Stated;
use crate::tree::Datum;
use crate::{Result, refusals as no};

/// What `define-type` binds a name to.
#[derive(Clone, Copy)]
pub struct TypeName<'a> {
    name: Name,
    definition: &'a Datum,
    module: usize,
}

/// The clauses of a `Class` or `Object` type.
#[derive(Default)]
struct Members<'a> {
    inits: Vec<Field>,
    fields: Vec<Field>,
    methods: Vec<Function>,
    implements: Vec<&'a Datum>,
}

/// The built-in type with this name. Every numeric type that has the small integers is `Integer`.
pub fn builtin_type(name: &str) -> Option<TypeKind> {
    Some(match name {
        "Any" => TypeKind::Any,
        "Integer"
        | "Exact-Integer"
        | "Fixnum"
        | "Number"
        | "Real"
        | "Natural"
        | "Index"
        | "Nonnegative-Integer"
        | "Exact-Nonnegative-Integer" => TypeKind::Base(Base::Int),
        "Float" | "Flonum" | "Inexact-Real" => TypeKind::Base(Base::Float),
        "True" | "False" => TypeKind::Literal(Literal::Bool(name == "True")),
        "Boolean" => TypeKind::Base(Base::Bool),
        "String" => TypeKind::Base(Base::String),
        "Void" => TypeKind::Base(Base::Void),
        _ => return None,
    })
}

/// Typed Racket's other names for types, and the library's.
const NAMES: &[(&str, &str)] = &[
    ("Symbol", "#Symbol"),
    ("Char", "#Char"),
    ("Null", "void"),
    ("Exact-Rational", "#Exact"),
    ("exn exn:fail", "#Exn"),
    ("Procedure", "#Function"),
    ("Pseudo-Random-Generator", "#Generator"),
    ("Path Path-String", "string"),
    ("Nothing", "#Never"),
    ("Listof", "#List"),
    ("Pairof Pair cons", "#Pair"),
    ("Boxof", "#Box"),
    ("Setof", "#Set"),
    ("HashTable Mutable-HashTable Immutable-HashTable", "#Dict"),
];

fn library_type(name: &str) -> Option<TypeKind> {
    NAMES.iter().find(|it| among(name, it.0)).map(|it| quote_type(it.1).kind.into_inner())
}

/// One that has optional parameters or keywords is that of an object with the method `call`.
fn function_type(mut params: Vec<Param>, result: Type) -> TypeKind {
    let has_keyword = |param: &Param| param.name.name.as_str().starts_with("#:");
    if params.iter().all(|param| param.default.is_none() && !has_keyword(param)) {
        return TypeKind::Function(params.into_iter().filter_map(|param| param.ty).collect(), result);
    }
    params.sort_by_key(has_keyword);
    TypeKind::Object(
        Vec::new(),
        vec![Function::new(Ident::new(CALL, result.span), params, Some(result), None)],
    )
}

/// The type that a predicate tests for, from what follows the colon of its own.
fn tested(parts: &[Datum]) -> Option<&Datum> {
    match parts {
        [ty] => Some(ty),
        [word, ty] if word.keyword() == Some("+") => Some(ty),
        _ => None,
    }
}

/// The clauses of `(Object ..)`, `(Class ..)` or `(Instance (Class ..))`.
fn clauses(ty: &Datum) -> Option<&[Datum]> {
    match ty.form()? {
        ("Object" | "Class", clauses) => Some(clauses),
        ("Instance", [class]) => class.form().filter(|(head, _)| *head == "Class").map(|(_, rest)| rest),
        _ => None,
    }
}

impl<'a> Respeller<'a> {
    fn type_name(&self, name: Name) -> Option<TypeName<'a>> {
        self.visible().find_map(|module| module.bindings.types.get(&name)).copied()
    }

    pub(super) fn bind_type(&mut self, ident: Ident, definition: &'a Datum) -> Ident {
        let claimed = self.claim(ident);
        let meaning = TypeName { name: claimed.name, definition, module: self.module };
        self.modules[self.module].bindings.types.insert(ident.name, meaning);
        claimed
    }

    /// Runs `f` where these type `variables` are bound.
    pub(super) fn quantified<T>(
        &mut self,
        variables: &[Datum],
        f: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(Vec<Generic>, T)> {
        if let Some(dots) = variables.iter().find(|it| it.is("...") || it.keyword().is_some()) {
            return Err(no::GENERICS.at(dots.span));
        }
        let (outer, names) = (
            self.variables.len(),
            variables.iter().map(|it| it.name("a type variable")).collect::<Result<Vec<_>>>()?,
        );
        self.variables.extend(names.iter().map(|it| (it.name, false)));
        let result = f(self);
        self.variables.truncate(outer);
        Ok((names.into_iter().map(|name| Generic::new(name, None)).collect(), result?))
    }

    /// Respells a module's `define-type`s, which all see each other, and gives their names.
    pub(super) fn define_types(&mut self, forms: &[&'a Datum]) -> Result<Vec<Ident>> {
        let (mut declared, mut seen) = (Vec::new(), FxHashSet::default());
        for form in forms {
            self.needs_types(form.span)?;
            let Some((_, [name, definition])) = form.form() else {
                return Err(form.malformed("(define-type Name type)"));
            };
            let (name, variables, definition) = match (name.list(), definition.form()) {
                (Some([name, variables @ ..]), _) => (name, variables, definition),
                (_, Some(("All" | "∀", [variables, body]))) if body.form().is_none_or(|it| it.0 != "->") => {
                    (name, variables.items("a list of type variables")?, body)
                }
                _ => (name, &[][..], definition),
            };
            let name = name.name("a type")?;
            if !seen.insert(name.name) {
                return Err(Diagnostic::new(name.span, format!("the type `{}` is defined twice", name.name)));
            }
            declared.push((name, self.bind_type(name, definition), (variables, definition)));
        }
        for &(_, name, (variables, definition)) in &declared {
            let generics = self.quantified(variables, |this| this.define_type(name, definition))?.0;
            match clauses(definition) {
                Some(_) => self
                    .program
                    .classes
                    .last_mut()
                    .into_iter()
                    .for_each(|it| it.generics.clone_from(&generics)),
                None => self
                    .program
                    .aliases
                    .last_mut()
                    .into_iter()
                    .for_each(|it| it.generics.clone_from(&generics)),
            }
        }
        // Points each alias of an alias past it, whether the line of them runs up the text or down.
        for (_, name, _) in declared.iter().chain(declared.iter().rev()) {
            if let Some(&index) = self.aliases.get(&name.name)
                && let TypeKind::Named(next) = *self.program.aliases[index].ty.kind
                && let Some(&further) = self.aliases.get(&next)
            {
                self.aliases.insert(name.name, further);
            }
        }
        Ok(declared.into_iter().map(|(written, ..)| written).collect())
    }

    fn define_type(&mut self, name: Ident, definition: &'a Datum) -> Result<()> {
        let Some(clauses) = clauses(definition) else {
            let ty = self.ty(definition)?;
            self.aliases.insert(name.name, self.program.aliases.len());
            self.program.aliases.push(Alias::new(name, ty));
            return Ok(());
        };
        let members = self.members(clauses)?;
        let mut interface = Class::new(name, members.fields, members.methods);
        interface.interface = true;
        interface.implements =
            members.implements.iter().map(|t| self.instance_name(t)).collect::<Result<_>>()?;
        self.program.classes.push(interface);
        Ok(())
    }

    pub(super) fn written(&mut self, ty: Written<'a>) -> Result<Type> {
        match ty {
            [only] => self.ty(only),
            _ => self.arrow(ty, ty.iter().fold(Span::NONE, |span, part| span.to(part.span))),
        }
    }

    pub(super) fn ty(&mut self, ty: &'a Datum) -> Result<Type> {
        self.needs_types(ty.span)?;
        let kind = grow(|| match (ty.ident(), ty.form(), ty.list()) {
            (Some(name), ..) => self.named(name),
            (_, Some(("All" | "∀", [variables, body @ ..])), _) if !body.is_empty() => {
                let outer = self.variables.len();
                self.variables.extend(
                    variables
                        .items("a list of type variables")?
                        .iter()
                        .filter_map(Datum::ident)
                        .map(|it| (it.name, true)),
                );
                let erased = self.written(body);
                self.variables.truncate(outer);
                self.notes.unshipped.get_or_insert((
                    ty.span,
                    "`All` is enforced here too, where the model takes its variables for `Any`",
                ));
                Ok(erased?.kind.into_inner())
            }
            (_, _, Some(parts)) if parts.iter().any(|part| part.is("->")) => {
                Ok(self.arrow(parts, ty.span)?.kind.into_inner())
            }
            (_, Some(("Vectorof" | "Mutable-Vectorof", [element])), _) => {
                Ok(TypeKind::Array(self.ty(element)?))
            }
            (_, Some(("Instance", [class])), _) if class.ident().is_some() => {
                Ok(TypeKind::Named(self.instance_name(class)?.name))
            }
            (_, Some(("Class", _)), _) => Err(no::CLASS_VALUES.at(ty.span)),
            (_, Some(("Rec", [name, definition])), _) => self.recursive(name.name("a type")?, definition),
            _ if let Some(clauses) = clauses(ty) => self.object(clauses),
            (_, Some((head, parts)), _) => self.applied_type(ty, head.trim_start_matches("#%"), parts),
            _ if let Some(value @ (Literal::Int(_) | Literal::Bool(_) | Literal::String(_))) =
                ty.literal() =>
            {
                Ok(TypeKind::Literal(value.clone()))
            }
            _ => Err(no::type_form(ty)),
        })?;
        Ok(Type::new(kind, ty.span))
    }

    fn applied_type(&mut self, ty: &Datum, head: &str, parts: &'a [Datum]) -> Result<TypeKind> {
        let (kind, mut types) = (
            |kind| Type::new(kind, Span::NONE),
            || parts.iter().map(|part| self.ty(part)).collect::<Result<Vec<_>>>(),
        );
        Ok(match (head, parts) {
            ("U" | "Union" | "∪", _) => TypeKind::Union(types()?),
            ("Option", [_]) => TypeKind::Union([types()?, vec![quote_type("false")]].concat()),
            ("Values" | "values", [_]) => types()?.remove(0).kind.into_inner(),
            ("Values" | "values", [_, ..]) => {
                TypeKind::Applied(format!("#Tuple{}", parts.len()).into(), types()?)
            }
            ("Vector", [_, ..]) => TypeKind::Row(types()?),
            ("List", _) => types()?.into_iter().rfold(TypeKind::Base(Base::Void), |rest, t| {
                TypeKind::Applied("#Pair".into(), vec![t, kind(rest)])
            }),
            ("quote", [empty]) if empty.list().is_some_and(<[Datum]>::is_empty) => TypeKind::Base(Base::Void),
            ("quote", [name]) if name.ident().is_some() => {
                self.has_singletons = true;
                self.notes
                    .unshipped
                    .get_or_insert((ty.span, "this type has only one symbol, where the model has `Symbol`"));
                TypeKind::Named("#Symbol".into())
            }
            ("->*", [first, optional, result])
                if let Some((first, optional)) = first.list().zip(optional.list()) =>
            {
                function_type(
                    [self.parameters(first, false)?, self.parameters(optional, true)?].concat(),
                    self.ty(result)?,
                )
            }
            _ => {
                match self.type_name(head.into()).map(|it| TypeKind::Named(it.name)).or(library_type(head)) {
                    Some(TypeKind::Named(name)) => TypeKind::Applied(
                        name,
                        parts.iter().map(|part| self.ty(part)).collect::<Result<_>>()?,
                    ),
                    _ => return Err(no::type_form(ty)),
                }
            }
        })
    }

    fn named(&mut self, ident: Ident) -> Result<TypeKind> {
        if let Some(&(name, is_erased)) = self.variables.iter().rfind(|it| it.0 == ident.name) {
            return Ok(if is_erased { TypeKind::Named("#Never".into()) } else { TypeKind::Named(name) });
        }
        if let Some(known) = self.type_name(ident.name) {
            return Ok(TypeKind::Named(known.name));
        }
        let name = ident.name.as_str();
        if let (Some(wide), "Real" | "Number") = (self.wide, name) {
            return Ok(quote_type(wide.real()).kind.into_inner());
        } else if let Some(kind) = builtin_type(name).or(library_type(name)) {
            return Ok(kind);
        } else if let Some(wider) =
            ["Positive-", "Nonnegative-", "Negative-", "Nonpositive-", "Exact-Positive-"]
                .iter()
                .find_map(|it| name.strip_prefix(it))
        {
            self.notes.unshipped.get_or_insert((ident.span, "this type has only the numbers of one sign"));
            return self.named(Ident::new(wider, ident.span));
        }
        match no::type_name(ident) {
            Some(refusal) if self.global(ident.name).is_none() => Err(refusal),
            _ => self.class_name(ident).map(|class| TypeKind::Named(class.name)),
        }
    }

    /// The interface or class whose instances `(Instance class)` describes.
    pub(super) fn instance_name(&self, class: &Datum) -> Result<Ident> {
        let ident = class.name("a class type")?;
        self.type_name(ident.name)
            .map_or_else(|| self.class_name(ident), |t| Ok(Ident::new(t.name, ident.span)))
    }

    /// The tree's name for a class. An unknown one is left for the checker to reject.
    pub(super) fn class_name(&self, ident: Ident) -> Result<Ident> {
        match self.global(ident.name) {
            Some(Global::Class(shape, _)) => Ok(Ident::new(shape.name.name, ident.span)),
            Some(&Global::Variable(name, _)) => Ok(Ident::new(name, ident.span)),
            Some(_) => Ok(ident),
            None => self.not_foreign(ident).and_then(|()| no::library(ident)).map(|()| ident),
        }
    }

    /// `(Rec name definition)`.
    fn recursive(&mut self, name: Ident, definition: &'a Datum) -> Result<TypeKind> {
        let hidden = self.modules[self.module].bindings.types.remove(&name.name);
        let claimed = self.bind_type(name, definition);
        self.define_type(claimed, definition)?;
        let types = &mut self.modules[self.module].bindings.types;
        types.remove(&name.name);
        types.extend(hidden.map(|hidden| (name.name, hidden)));
        Ok(TypeKind::Named(claimed.name))
    }

    /// `-> A B`, `A -> B`, or `A -> B -> C`, which groups to the right.
    fn arrow(&mut self, mut parts: &'a [Datum], span: Span) -> Result<Type> {
        if let Some(at) = parts.iter().position(|part| part.is(":"))
            && let Some(tested) = tested(&parts[at + 1..])
        {
            (parts, self.guard) = (&parts[..at], Some(self.ty(tested)?));
        }
        if let Some(odd) = parts.iter().find(|p| p.is("*") || p.is("...") || p.is(":")) {
            return Err(no::REST_TYPES.at(odd.span));
        }
        let (params, result) = match parts.iter().position(|part| part.is("->")) {
            Some(0) if parts.len() > 1 => parts[1..].split_at(parts.len() - 2),
            Some(arrow) if arrow + 1 < parts.len() => (&parts[..arrow], &parts[arrow + 1..]),
            _ => return Err(Diagnostic::new(span, "expected a function type, `(-> Argument ... Result)`")),
        };
        let params = self.parameters(params, false)?;
        Ok(Type::new(function_type(params, grow(|| self.written(result))?), span))
    }

    /// The parameters that these parts of a function type describe: `T`, `#:name T`, or an optional `[#:name T]`.
    fn parameters(&mut self, parts: &'a [Datum], are_optional: bool) -> Result<Vec<Param>> {
        let (mut params, mut parts) = (Vec::new(), parts.iter());
        while let Some(part) = parts.next() {
            let (word, ty, is_optional) = match (part.keyword(), part.list()) {
                (_, Some([word, ty])) if word.keyword().is_some() => (word.keyword(), ty, true),
                (word @ Some(_), _) => {
                    (word, parts.next().ok_or_else(|| part.expected("a type"))?, are_optional)
                }
                _ => (None, part, are_optional),
            };
            let name = word.map_or(format!("x{}", ty.span.range().unwrap_or_default().start), |word| {
                format!("#:{word}")
            });
            let param = params.push_mut(Param::new(Ident::new(name, ty.span), Some(self.ty(ty)?)));
            param.default = is_optional.then(|| Expr::void(Span::NONE));
        }
        Ok(params)
    }

    /// `ty`, or its definition if it is an alias.
    pub(super) fn unaliased<'t>(&'t self, mut ty: &'t Type) -> &'t Type {
        for _ in 0..self.aliases.len() {
            let TypeKind::Named(name) = *ty.kind else { break };
            let Some(&index) = self.aliases.get(&name) else { break };
            ty = &self.program.aliases[index].ty;
        }
        ty
    }

    /// The method `name` of the function type `ty`, without a body.
    pub(super) fn signature(&self, name: Ident, ty: &Type) -> Result<Function> {
        if let TypeKind::Object(_, methods) = &*self.unaliased(ty).kind
            && let [call] = &methods[..]
            && call.name.name == CALL
        {
            return Ok(Function::new(name, call.params.clone(), call.result.clone(), None));
        }
        let TypeKind::Function(params, result) = &*self.unaliased(ty).kind else {
            return Err(Diagnostic::new(ty.span, format!("expected a function type for `{}`", name.name)));
        };
        let param = |(i, ty): (usize, &Type)| {
            Param::new(Ident::new(format!("x{}", i + 1), ty.span), Some(ty.clone()))
        };
        Ok(Function::new(name, params.iter().enumerate().map(param).collect(), Some(result.clone()), None))
    }

    fn object(&mut self, clauses: &'a [Datum]) -> Result<TypeKind> {
        let members = self.members(clauses)?;
        match members.implements.first() {
            None => Ok(TypeKind::Object(members.fields, members.methods)),
            Some(parent) => Err(no::UNNAMED_TYPES.at(parent.span)),
        }
    }

    fn members(&mut self, clauses: &'a [Datum]) -> Result<Members<'a>> {
        let mut members = Members::default();
        let mut clauses = clauses.iter();
        while let Some(clause) = clauses.next() {
            match (clause.keyword(), clause.form()) {
                (Some("implements" | "implements/inits"), _) => members.implements.extend(clauses.next()),
                (Some(_), _) => return Err(no::GENERICS.at(clause.span)),
                (_, Some((role @ ("init" | "init-field" | "field"), entries))) => {
                    for entry in entries {
                        let Some([name, ty, ..]) = entry.list() else {
                            return Err(entry.expected("`[name type]`"));
                        };
                        let field = Field::new(name.name("a field")?, Some(self.ty(ty)?));
                        // An `init-field` describes `new`, and is part of the instance's type only if some
                        // code reads it from outside.
                        let reached = role == "init-field" && self.names.reached.contains(&field.name.name);
                        if role == "field" || reached { &mut members.fields } else { &mut members.inits }
                            .push(field);
                    }
                }
                (_, Some((role @ ("augment" | "init-rest"), _))) => return Err(no::form(role, clause.span)),
                _ => {
                    let Some([name, ty]) = clause.list() else {
                        return Err(clause.expected("`[method type]`"));
                    };
                    let ty = self.ty(ty)?;
                    members.methods.push(self.signature(name.name("a method")?, &ty)?);
                }
            }
        }
        Ok(members)
    }

    /// Reads the type of a class, with the members of the class types that it implements.
    pub(super) fn stated(&mut self, ty: &'a Datum) -> Result<Stated> {
        let (mut all, mut seen) = (Members::default(), FxHashSet::default());
        let mut waiting = vec![(ty, self.module)];
        while let Some((ty, module)) = waiting.pop() {
            let named = ty.ident().and_then(|name| self.within(module, |this| this.type_name(name.name)));
            match (named, ty.form()) {
                (Some(named), _) => {
                    waiting.extend(seen.insert(named.name).then_some((named.definition, named.module)))
                }
                (_, Some(("Class", clauses))) => {
                    let members = self.within(module, |this| this.members(clauses))?;
                    waiting.extend(members.implements.iter().map(|&parent| (parent, module)));
                    all.inits.extend(members.inits);
                    all.fields.extend(members.fields);
                    all.methods.extend(members.methods);
                }
                (_, Some(("All", _))) => return Err(no::GENERICS.at(ty.span)),
                _ => return Err(ty.expected("a class type, `(Class ..)`")),
            }
        }
        seen.clear();
        all.methods.retain(|method| seen.insert(method.name.name));
        all.fields.retain(|field| seen.insert(field.name.name));
        let instance = match ty.ident() {
            Some(_) => TypeKind::Named(self.instance_name(ty)?.name),
            None => TypeKind::Object(all.fields.clone(), all.methods.clone()),
        };
        all.inits.extend(all.fields);
        Ok(Stated {
            party: "".into(),
            instance: Type::new(instance, ty.span),
            values: all.inits,
            methods: all.methods,
        })
    }
}

impl Stated {
    /// The type of a field or an initialisation argument.
    pub fn value(&self, name: Name) -> Option<Type> {
        self.values.iter().find(|value| value.name.name == name)?.ty.clone()
    }

    /// The type of a method.
    pub fn method(&self, name: Name) -> Option<Type> {
        let method = self.methods.iter().find(|method| method.name.name == name)?;
        Some(Type::new(function_type(method.params.clone(), method.result.clone()?), method.name.span))
    }
}
