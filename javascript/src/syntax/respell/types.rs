//! Annotations, and the table of interfaces, aliases and classes.

use crate::syntax::fragment::Construct;
use kafka_core::{Diagnostic, Name, Span, grow};
use kafka_typescript::tree::{self as ts, MemberKind, StmtKind, TypeKind};

use super::Respeller;
use super::classes::distinct;
use crate::syntax::library;
use crate::syntax::refusal::{Result, no_type, reject};
use crate::syntax::tree::Ident;
use crate::syntax::types::{Kind, Member, Nominal, Shape, Signature, Ty};

/// The empty interfaces that qualify whatever extends them.
const ERASED: &str = "Erased";
const NOMINAL: &str = "Nominal";

/// The declaration of a type.
#[derive(Clone, Copy)]
pub(super) struct Declared<'a> {
    name: Ident,
    kind: &'a StmtKind,
    /// Whether its definition has been started.
    started: bool,
}

impl<'a> Respeller<'a> {
    pub(super) fn declare_types(&mut self, file: &'a [ts::Stmt]) -> Result<()> {
        let mut names = Vec::new();
        for statement in file {
            let name = match &*statement.kind {
                StmtKind::Class(class) => {
                    self.require(Construct::Classes, class.name.span).map(|()| class.name)?
                }
                StmtKind::Interface(name, ..) | StmtKind::Alias(name, ..) => {
                    self.require(Construct::Annotations, name.span).map(|()| *name)?
                }
                _ => continue,
            };
            let declared = Declared { name, kind: &statement.kind, started: false };
            match self.declared.insert(name.name, declared).map(|first| (first.kind, first.name.span)) {
                Some((StmtKind::Interface(..), _)) if matches!(declared.kind, StmtKind::Interface(..)) => {
                    return self.refuse(
                        "merged interfaces",
                        name.span,
                        "put all the members in one declaration",
                    );
                }
                Some((_, first)) => {
                    let error =
                        Diagnostic::new(name.span, format!("the type `{}` is declared twice", name.name));
                    return Err(error.label(first, "first here").into());
                }
                None => names.push(name),
            }
        }
        if self.fragment.has(Construct::Checked) {
            names.into_iter().try_for_each(|name| self.define(name))
        } else {
            Ok(())
        }
    }

    /// Defines the type `name`, after those that its root depends on.
    fn define(&mut self, name: Ident) -> Result<()> {
        let Some(declared) = self.declared.get_mut(&name.name) else { return Ok(()) };
        if self.types.definitions.contains_key(&name.name) {
            return Ok(());
        }
        if std::mem::replace(&mut declared.started, true) {
            let verb = if matches!(declared.kind, StmtKind::Alias(..)) { "stands for" } else { "extends" };
            return reject(name.span, format!("`{}` {verb} itself", name.name));
        }
        let Declared { name, kind, .. } = *declared;
        let definition = grow(|| match kind {
            StmtKind::Interface(_, parents, members, _) => self.interface(name, parents, members),
            StmtKind::Alias(_, ty, _) => self.define_root(ty).and_then(|()| self.ty(ty)),
            _ => Ok(self.types.intern(Kind::Nominal(name.name))),
        })?;
        self.types.definitions.insert(name.name, definition);
        Ok(())
    }

    fn define_root(&mut self, ty: &ts::Type) -> Result<()> {
        match &*ty.kind {
            TypeKind::Named(name, _) => self.define(Ident::new(*name, ty.span)),
            TypeKind::Intersection(parts) => {
                parts.iter().try_for_each(|part| grow(|| self.define_root(part)))
            }
            _ => Ok(()),
        }
    }

    /// Whether `name` is the qualifier `marker`: undeclared, or declared with nothing in it.
    fn is_marker(&self, name: Name, marker: &str) -> bool {
        name == marker
            && self.declared.get(&name).is_none_or(|declared| {
                matches!(declared.kind, StmtKind::Interface(_, parents, members, _) if parents.is_empty() && members.is_empty())
            })
    }

    fn interface(&mut self, name: Ident, parents: &[Ident], members: &[ts::Member]) -> Result<Ty> {
        let (mut shape, mut inherited) = (Shape::default(), Vec::new());
        let (mut erased, mut nominal, mut nominal_parents) = (false, false, Vec::new());
        for &parent in parents {
            self.define(parent)?;
            if matches!(self.declared.get(&parent.name), Some(Declared { kind: StmtKind::Class(_), .. })) {
                return self.refuse("interfaces that extend a class", parent.span, "list the members");
            }
            let ty = self.type_named(parent)?;
            let Some(base) = self.types.shape(ty) else {
                return reject(parent.span, format!("`{}` is not an object type", parent.name));
            };
            erased |= self.is_marker(parent.name, ERASED) || self.types.is_erased(ty);
            nominal |= self.is_marker(parent.name, NOMINAL);
            if let Kind::Nominal(name) = self.types.kind(self.types.unerased(ty)) {
                nominal = true;
                nominal_parents.push(name);
            }
            shape = extended(shape, &base);
            inherited.push(base);
        }
        let shape = extended(shape, &self.shape(members)?);
        let mut ty = self.types.object(shape.clone());
        let own = shape.index();
        for base in inherited {
            let same_call = base.call.is_none() || base.call == shape.call;
            if !same_call || base.members.iter().any(|&member| own(member.name) != Some(member)) {
                self.refinements.push((name, ty, self.types.intern(Kind::Object(base))));
            }
        }
        if nominal && self.fragment.has(Construct::Qualifiers) {
            self.types
                .nominals
                .insert(name.name, Nominal { shape: shape.clone().into(), parents: nominal_parents });
            ty = self.types.intern(Kind::Nominal(name.name));
        }
        Ok(if erased { self.erased(ty) } else { ty })
    }

    fn erased(&mut self, ty: Ty) -> Ty {
        if self.fragment.has(Construct::Qualifiers) { self.types.intern(Kind::Erased(ty)) } else { ty }
    }

    pub(super) fn annotation(&mut self, ty: Option<&ts::Type>) -> Result<Option<Ty>> {
        ty.map(|ty| self.ty(ty)).transpose()
    }

    pub(super) fn ty(&mut self, ty: &ts::Type) -> Result<Ty> {
        self.require(Construct::Annotations, ty.span)?;
        let (constructs, instead) = match &*ty.kind {
            _ if !self.fragment.has(Construct::Checked) => return Ok(Ty::ANY),
            TypeKind::Named(name, arguments) if arguments.is_empty() => {
                return self.type_named(Ident::new(*name, ty.span));
            }
            TypeKind::Function(params, result) => {
                let Signature { params, result } = grow(|| self.signature(params, Some(result)))?;
                return Ok(self.types.function(params, result));
            }
            TypeKind::Object(members) => return grow(|| self.shape(members)).map(|s| self.types.object(s)),
            TypeKind::Intersection(parts) => {
                let marker = |part: &ts::Type| matches!(*part.kind, TypeKind::Named(name, _) if self.is_marker(name, ERASED));
                match &parts[..] {
                    [a, b] if marker(b) => return grow(|| self.ty(a)).map(|ty| self.erased(ty)),
                    [a, b] if marker(a) => return grow(|| self.ty(b)).map(|ty| self.erased(ty)),
                    _ => ("intersection types", "declare an interface that extends both"),
                }
            }
            TypeKind::Array(element) => return grow(|| self.ty(element)).map(|ty| self.types.array(ty)),
            TypeKind::Named(name, arguments)
                if let ("Array", [element]) = (name.as_str(), &arguments[..]) =>
            {
                return grow(|| self.ty(element)).map(|ty| self.types.array(ty));
            }
            TypeKind::Named(..) => ("generic types", "write the type out, or `any`"),
            TypeKind::Concrete(_) => {
                ("StrongScript's concrete types", "leave out the `!`, or use -s strongscript")
            }
            TypeKind::Readonly(_) => ("read-only arrays", "leave out `readonly`"),
            TypeKind::Predicate(..) => ("type predicates", "return `boolean`"),
            TypeKind::Tuple(_) => ("tuple types", "write an object type with a field for each part"),
            TypeKind::Union(_) => ("union types", "write one type, which also admits `undefined`, or `any`"),
            TypeKind::String(_) | TypeKind::Number(_) => ("literal types", "write `string` or `number`"),
            TypeKind::Index(..) => ("indexed access types", "write the type out"),
        };
        self.refuse(constructs, ty.span, instead)
    }

    pub(super) fn type_named(&mut self, name: Ident) -> Result<Ty> {
        self.require(Construct::Annotations, name.span)?;
        let (word, qualifiers) = (name.name.as_str(), self.fragment.has(Construct::Qualifiers));
        Ok(match word {
            _ if !self.fragment.has(Construct::Checked) => Ty::ANY,
            "any" => Ty::ANY,
            "number" => Ty::NUMBER,
            "string" => Ty::STRING,
            "boolean" => Ty::BOOLEAN,
            "void" => Ty::VOID,
            _ if self.is_marker(name.name, ERASED) => self.erased(Ty::EMPTY),
            _ if self.declared.contains_key(&name.name) => self.types.intern(Kind::Named(name.name)),
            "Object" | NOMINAL => Ty::EMPTY,
            "Number" | "String" | "Boolean" if !qualifiers => {
                library::interface(&mut self.types, word, false)
            }
            "null" | "undefined" | "unknown" | "never" | "object" | "symbol" | "bigint" | "this" | "true"
            | "false" | "const" => return self.refuse_type(word, name.span),
            _ if library::is_global(word) => return self.refuse_type(word, name.span),
            _ => return no_type(name, self.declared.keys().copied()),
        })
    }

    fn refuse_type<T>(&self, word: &str, span: Span) -> Result<T> {
        self.refuse(&format!("`{word}` types"), span, "write an object type, a primitive type or `any`")
    }

    fn shape(&mut self, members: &[ts::Member]) -> Result<Shape> {
        let (mut shape, mut names) = (Shape::default(), Vec::new());
        for member in members {
            self.plain_member(member, false)?;
            let (name, ty, method) = match &member.kind {
                MemberKind::Property { variable, .. } => {
                    (variable.name, self.annotation(variable.ty.as_ref())?.unwrap_or(Ty::ANY), false)
                }
                MemberKind::Method { name, .. } if name.name == "new" => {
                    return self.refuse("construct signatures", name.span, "write a function type");
                }
                MemberKind::Method { name, function, .. } if shape.member(name.name.as_str()).is_none() => {
                    let Signature { params, result } =
                        self.signature(&function.params, function.result.as_ref())?;
                    (*name, self.types.function(params, result), self.fragment.has(Construct::Qualifiers))
                }
                MemberKind::Call(function) if shape.call.is_none() => {
                    shape.call = Some(self.signature(&function.params, function.result.as_ref())?);
                    continue;
                }
                _ => return self.refuse("overload signatures", member.span, "keep one signature"),
            };
            names.push(name);
            shape.members.push(Member { name: name.name, ty, method });
        }
        distinct(names).map(|()| shape)
    }

    fn signature(&mut self, params: &[ts::Param], result: Option<&ts::Type>) -> Result<Signature> {
        let params =
            params.iter().map(|p| Ok(self.parameter(p)?.unwrap_or(Ty::ANY))).collect::<Result<_>>()?;
        Ok(Signature { params, result: self.annotation(result)?.unwrap_or(Ty::ANY) })
    }
}

/// `base` with the members of `more`, which hide those of the same name.
fn extended(mut base: Shape, more: &Shape) -> Shape {
    if base.members.is_empty() {
        base.members.clone_from(&more.members);
    } else {
        more.members.iter().for_each(|&member| base.set(member));
    }
    Shape { call: more.call.clone().or(base.call), ..base }
}
