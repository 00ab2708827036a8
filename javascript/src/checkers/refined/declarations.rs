//! Reading the program's classes, interfaces and aliases into the table.

use std::rc::Rc;

use kafka_core::{Name, Span};
use kafka_smt::Term;
use kafka_typescript::tree::{self as ts, MemberKind, StmtKind};

use super::annotations::{self as written, Annotation, Annotations, Translator};
use super::classes::{Class, Method};
use super::logic::{THIS, V, substitute};
use super::resolve::{Scope, is_built_in};
use super::state::{Checker, Value};
use super::survey::outside;
use super::types::{Base, Member, Mutability, Signature};
use crate::syntax::refusal::{Result, reject};
use crate::syntax::tree::{self, Ident, Program};
use crate::syntax::written::{Heading, start};

/// Adds TypeScript's aliases to `annotations`, whose own hide them.
pub(super) fn add_aliases(program: &Program, annotations: &mut Annotations) -> Result<()> {
    for statement in &program.written.types {
        if let StmtKind::Alias(name, ty, generics) = &*statement.kind
            && !is_built_in(name.name.as_str())
            && !annotations.aliases.contains_key(&name.name)
        {
            annotations.aliases.insert(
                name.name,
                Rc::new((generics.iter().map(|it| it.name).collect(), Translator::default().ty(ty)?)),
            );
        }
    }
    Ok(())
}

/// A class or an interface, as it is written.
struct Source<'p> {
    name: Ident,
    /// The class in our tree.
    tree: Option<&'p tree::Class>,
    header: &'p ts::Header,
    supertypes: Vec<Ident>,
    members: &'p [ts::Member],
    span: Span,
}

impl<'p> Checker<'p> {
    pub fn declare_types(&mut self) -> Result<()> {
        let program = self.program;
        let tree = |name: Ident| {
            program.body.body.iter().find_map(|it| match &*it.kind {
                tree::StmtKind::Class(class) if class.name.name == name.name => Some(class),
                _ => None,
            })
        };
        let source = |it: &'p ts::Stmt| match &*it.kind {
            StmtKind::Class(ts::Class { name, extends, implements, members, header, .. }) => Some(Source {
                name: *name,
                tree: tree(*name),
                header,
                supertypes: extends.iter().chain(implements).copied().collect(),
                members,
                span: it.span,
            }),
            StmtKind::Interface(name, parents, members, header) if !is_built_in(name.name.as_str()) => {
                Some(Source {
                    name: *name,
                    tree: None,
                    header,
                    supertypes: parents.clone(),
                    members,
                    span: it.span,
                })
            }
            _ => None,
        };
        let sources: Vec<Source<'p>> = program.written.types.iter().filter_map(source).collect();
        for pass in [
            Self::name_type,
            Self::declare_params,
            Self::declare_supertypes,
            Self::declare_fields,
            Self::declare_methods,
        ] {
            sources.iter().try_for_each(|source| pass(self, source))?;
        }
        for source in &sources {
            let class = self.classes[&source.name.name].clone();
            let own = self.fields(&class.itself());
            for inherited in class.supertypes.iter().flat_map(|it| self.fields(it)).collect::<Vec<_>>() {
                self.retyped.extend(
                    own.iter()
                        .find(|it| it.name == inherited.name && it.ty != inherited.ty)
                        .map(|it| it.name),
                );
            }
        }
        sources.iter().filter(|it| it.tree.is_none()).try_for_each(|it| self.conform(it.name.name))
    }

    fn edit(&mut self, name: Name) -> &mut Class {
        Rc::make_mut(self.classes.get_mut(&name).expect("every type has been named"))
    }

    /// Enters a type with as many parameters as it has, so that the bounds of any may mention it.
    fn name_type(&mut self, &Source { name, tree, header, .. }: &Source<'p>) -> Result<()> {
        self.dialect.needs_rsc("classes and interfaces", name.span)?;
        if is_built_in(name.name.as_str()) {
            return outside("classes with the name of a built-in type", name.span, "rename it");
        }
        let bound =
            header.generics.first().and_then(|it| it.bound.as_ref()).map(|it| self.program.source(it.span));
        let has_mutability =
            bound.is_some_and(|it| kafka_core::text::among(it, "ReadOnly Immutable Mutable"));
        let (mutability, params) = (
            self.symbol("M"),
            vec![(V, Base::Top.into()); header.generics.len() - usize::from(has_mutability)],
        );
        let (scope, supertypes, fields, methods, constructors) = Default::default();
        let (is_class, invariant) = (tree.is_some(), Term::truth(true));
        let class = Class {
            name,
            is_class,
            mutability,
            has_mutability,
            params,
            scope,
            supertypes,
            fields,
            methods,
            invariant,
            constructors,
        };
        self.classes.insert(name.name, Rc::new(class));
        Ok(())
    }

    fn declare_params(&mut self, source: &Source<'p>) -> Result<()> {
        let mut scope = Scope::default();
        let mut params =
            self.generics(&Translator::default().generics(&source.header.generics)?, &mut scope)?;
        let class = self.edit(source.name.name);
        if class.has_mutability {
            class.mutability = params.remove(0).0;
        }
        (class.params, class.scope) = (params, scope);
        Ok(())
    }

    fn declare_supertypes(&mut self, source: &Source<'p>) -> Result<()> {
        let class = self.classes[&source.name.name].clone();
        for (at, name) in source.supertypes.iter().enumerate() {
            let written = match source.header.applied.iter().find(|it| it.span == name.span) {
                Some(applied) => Translator::default().ty(applied)?,
                None => written::Type::Named(*name, Vec::new()),
            };
            let ty = self.resolve(&written, &class.scope)?;
            let Some(base @ Base::Named(other, ..)) = ty.sole() else {
                return outside("supertypes that are aliases", name.span, "name an interface");
            };
            let is_parent = at == 0 && source.tree.is_some_and(|it| it.parent.is_some());
            if self.classes[other].is_class != is_parent {
                return outside(
                    "classes used as interfaces",
                    name.span,
                    "declare an interface with its members",
                );
            } else if self.upcast(base, source.name.name).is_some()
                || is_parent && self.classes[other].name.span > source.span
            {
                return reject(
                    name.span,
                    format!("`{}` extends itself, or a class that comes later", source.name.name),
                );
            }
            // A reference keeps its mutability when it is seen at a supertype.
            self.edit(source.name.name)
                .supertypes
                .push(base.with_mutability(Mutability::Variable(class.mutability)));
        }
        Ok(())
    }

    fn member_scope(&self, name: Name) -> Scope {
        let class = &self.classes[&name];
        let seen = if class.has_mutability {
            class.itself()
        } else {
            class.itself().with_mutability(Mutability::Mutable)
        };
        class.scope.with("this", THIS, Some(seen.into()))
    }

    fn declare_fields(&mut self, source: &Source<'p>) -> Result<()> {
        let (annotations, scope, mut fields) =
            (self.annotations.clone(), self.member_scope(source.name.name), Vec::new());
        for member in source.members {
            let own = match (&member.kind, annotations.of(member.span)) {
                (MemberKind::Method { name, function, .. }, _) => {
                    let properties = function
                        .params
                        .iter()
                        .filter(|it| name.name == "constructor" && !it.modifiers.is_empty());
                    properties
                        .map(|it| Translator::default().property(&it.variable, &it.modifiers))
                        .collect::<Result<_>>()?
                }
                (MemberKind::Property { variable, optional: false }, [(Annotation::Field(field), _)])
                    if field.name.name == variable.name.name =>
                {
                    fields.extend(self.own_fields(std::slice::from_ref(field), &scope)?);
                    let is_readonly = member.modifiers.iter().any(|it| it.name == "readonly");
                    fields.last_mut().into_iter().for_each(|it| {
                        it.mutability = it.mutability.or(is_readonly.then_some(Mutability::Immutable))
                    });
                    continue;
                }
                (MemberKind::Property { optional: false, .. }, [_, (Annotation::Field(_), span), ..]) => {
                    return outside("repeated fields", *span, "keep one of them");
                }
                (MemberKind::Property { optional: false, .. }, [(_, span), ..]) => {
                    return reject(*span, "this annotation does not fit the field that follows it");
                }
                _ => vec![Translator::default().field(member)?],
            };
            fields.extend(self.own_fields(&own, &scope)?);
        }
        let mut invariants = Vec::new();
        for (annotation, span) in annotations.of(source.span) {
            match annotation {
                Annotation::Invariant(formula) if source.tree.is_some() => {
                    invariants.push(self.predicate(formula, &scope)?)
                }
                _ => {
                    return reject(
                        *span,
                        format!("this annotation does not fit `{}`, which follows it", source.name.name),
                    );
                }
            }
        }
        let class = self.edit(source.name.name);
        (class.fields, class.invariant) = (fields, Term::all(invariants));
        Ok(())
    }

    fn declare_methods(&mut self, source: &Source<'p>) -> Result<()> {
        let (class, scope) = (self.classes[&source.name.name].clone(), self.member_scope(source.name.name));
        let mut methods: Vec<(Ident, Vec<Heading>)> = Vec::new();
        for member in source.members {
            let MemberKind::Method { name, function, optional } = &member.kind else { continue };
            if *optional || name.name == "new" {
                return outside(
                    "optional methods and construct signatures",
                    member.span,
                    "declare a field that holds a function",
                );
            }
            match methods.iter_mut().find(|it| it.0.name == name.name) {
                Some(known) => known.1.push(Heading::new(function, member.span)),
                None => methods.push((*name, vec![Heading::new(function, member.span)])),
            }
        }
        for (name, declarations) in methods {
            let span = declarations.last().map_or(Span::NONE, |it| it.span);
            let Some(tree) = source.tree else {
                let heading = self.declared_heading(&declarations, &scope)?;
                self.add_method(&class, name, heading)?;
                continue;
            };
            if let Some(function) = tree.constructor.as_ref().filter(|it| it.span == span) {
                self.declare_constructor(&class, function)?;
                continue;
            }
            let mut heading = self.heading(span, &scope)?;
            heading.is_exact |= self.program.written.exported.contains(&start(source.span));
            if !tree.methods.iter().any(|it| it.span == span && it.returns_value) {
                heading.close();
            }
            let heading =
                self.templated(heading, &self.site(span, [&Value::new(THIS.into(), class.itself())]));
            self.add_method(&class, name, heading)?;
        }
        Ok(())
    }

    fn add_method(&mut self, class: &Class, name: Ident, heading: super::functions::Heading) -> Result<()> {
        let default = if class.has_mutability { Mutability::ReadOnly } else { Mutability::Mutable };
        let receiver = match heading.receiver.map_or(Ok(default), |it| self.mutability(it, &class.scope))? {
            Mutability::Variable(_) => Mutability::ReadOnly,
            Mutability::Unique => {
                return outside("methods that need a `Unique` receiver", name.span, "write `@Mutable`");
            }
            other => other,
        };
        self.edit(class.name.name).methods.push(Method { name, receiver, heading });
        Ok(())
    }

    /// Its result is an instance at the class's own parameters, with any refinement that is written.
    fn declare_constructor(&mut self, class: &Class, function: &tree::Function) -> Result<()> {
        let heading = self.heading(function.span, &self.member_scope(class.name.name))?;
        let mut signatures = Vec::new();
        for signature in heading.signatures {
            let mentions_this = |it: &Member| it.refinement.has(&|part| *part == THIS.into());
            let refinement = match &signature.result.0[..] {
                _ if signature.params.iter().any(|it| it.1.0.iter().any(mentions_this)) => None,
                [Member { base: Base::Top, refinement }] => Some(refinement),
                [Member { base, refinement }] => {
                    (base.with_mutability(Mutability::Variable(class.mutability)) == class.itself())
                        .then_some(refinement)
                }
                _ => None,
            };
            let Some(refinement) = refinement.filter(|_| signature.generics.is_empty()) else {
                return reject(
                    function.span,
                    format!(
                        "a constructor gives a `{}` at its own parameters, and only its result may mention `this`",
                        class.name.name
                    ),
                );
            };
            let refinement = Term::all([
                substitute(refinement, &[(THIS, V.into())]),
                self.copied_fields(class, function, &signature),
            ]);
            let result = super::types::Type::from(class.itself()).refined(&refinement);
            signatures.push(Signature { result, ..signature });
        }
        self.edit(class.name.name).constructors = signatures;
        Ok(())
    }
}
