//! Classes and the class table. They are generic in their types and bodies, so that a checked source program
//! is made of the same parts.

use std::sync::Arc;

use imbl::shared_ptr::DefaultSharedPtr;
use rustc_hash::FxBuildHasher;

use super::{CastKind, Expr, Signature, Ty, Type};
use crate::{Name, Span};

/// `m(x: t, ..): t { e }`. The arity counts as part of the name.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Method<T = Type, E = Expr> {
    /// m.
    pub name: Name,
    /// The names of the parameters, and where they are declared.
    pub params: Vec<(Name, Span)>,
    /// Their types, and the result type.
    pub signature: Signature<T>,
    /// e.
    pub body: E,
    /// Where its name is declared.
    pub span: Span,
}

impl<T: Ty, E> Method<T, E> {
    /// A method that has no place in the text.
    pub fn new(name: Name, params: Vec<(Name, Span)>, signature: Signature<T>, body: E) -> Self {
        Self { name, params, signature, body, span: Span::NONE }
    }

    /// The number of parameters.
    pub fn arity(&self) -> usize {
        self.signature.params().len()
    }

    /// The method of the same name and parameters, with another signature and body.
    pub fn with<U, F>(&self, signature: Signature<U>, body: F) -> Method<U, F> {
        Method { name: self.name, params: self.params.clone(), signature, body, span: self.span }
    }
}

impl<T: PartialEq, E: PartialEq> PartialEq for Method<T, E> {
    fn eq(&self, other: &Self) -> bool {
        (self.name, &self.signature, &self.body) == (other.name, &other.signature, &other.body)
            && self.params.iter().map(|x| x.0).eq(other.params.iter().map(|x| x.0))
    }
}

/// `f: t`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Field<T = Type> {
    /// f.
    pub name: Name,
    /// t.
    pub ty: T,
    /// A `late` field is no argument of `new`, and reading it before it is written is stuck.
    pub late: bool,
    /// Where its name is declared.
    pub span: Span,
}

impl<T> Field<T> {
    /// A field that `new` sets.
    pub fn new(name: Name, ty: T) -> Self {
        Self { name, ty, late: false, span: Span::NONE }
    }

    /// The same field at another type.
    pub fn with<U>(&self, ty: U) -> Field<U> {
        Field { name: self.name, ty, late: self.late, span: self.span }
    }
}

impl<T: PartialEq> PartialEq for Field<T> {
    fn eq(&self, other: &Self) -> bool {
        (self.name, &self.ty, self.late) == (other.name, &other.ty, other.late)
    }
}

/// `class C { f: t ..  m(x: t): t { e } .. }`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Class<T = Type, E = Expr> {
    /// C.
    pub name: Name,
    /// The fields, in the order of `new`'s arguments.
    pub fields: Vec<Field<T>>,
    /// `[t]`: its objects also hold a growing row of elements of this type, as private as fields.
    pub elements: Option<T>,
    /// The methods, which make up its type.
    pub methods: Vec<Method<T, E>>,
    /// `#m(..)`: methods that are no part of its type, for constructors and `super`.
    pub private: Vec<Method<T, E>>,
    /// `implements D, ..`: its declared supertypes. KafKa's own rules ignore them; a nominal cast reads them.
    pub supertypes: Vec<Name>,
    /// For a class that a cast generated, what it was generated from.
    pub generated: Option<Generated>,
    /// Where its name is declared.
    pub span: Span,
}

/// The cast that generated a class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Generated {
    /// The class that it wraps, or that it replaced in place.
    pub from: Name,
    /// The kind of cast.
    pub kind: CastKind,
    /// The cast's target.
    pub target: Type,
}

impl Generated {
    /// The record of a cast of this kind from a `from` to `target`.
    pub fn new(from: Name, kind: CastKind, target: Type) -> Self {
        Self { from, kind, target }
    }
}

impl<T: Ty, E> Class<T, E> {
    /// A class as in the paper.
    pub fn new(name: Name, fields: Vec<Field<T>>, methods: Vec<Method<T, E>>) -> Self {
        let (private, supertypes) = (Vec::new(), Vec::new());
        Self { name, fields, elements: None, methods, private, supertypes, generated: None, span: Span::NONE }
    }

    /// The field `name`, and its position.
    pub fn field(&self, name: Name) -> Option<(usize, &Field<T>)> {
        self.fields.iter().enumerate().find(|(_, field)| field.name == name)
    }

    /// The fields that `new` takes an argument for.
    pub fn parameters(&self) -> impl Iterator<Item = &Field<T>> {
        self.fields.iter().filter(|field| !field.late)
    }

    /// The methods of this name and arity: at most a typed and an untyped one.
    pub fn overloads(&self, name: Name, arity: usize) -> impl Iterator<Item = &Method<T, E>> {
        self.methods.iter().filter(move |method| method.name == name && method.arity() == arity)
    }

    /// The first method of this name and arity.
    pub fn method(&self, name: Name, arity: usize) -> Option<&Method<T, E>> {
        self.overloads(name, arity).next()
    }

    /// The private method of this name and arity.
    pub fn private_method(&self, name: Name, arity: usize) -> Option<&Method<T, E>> {
        self.private.iter().find(|method| method.name == name && method.arity() == arity)
    }
}

impl<T: PartialEq, E: PartialEq> PartialEq for Class<T, E> {
    fn eq(&self, other: &Self) -> bool {
        (self.name, &self.fields, &self.elements) == (other.name, &other.fields, &other.elements)
            && (&self.methods, &self.private) == (&other.methods, &other.private)
            && self.supertypes == other.supertypes
    }
}

/// K. It is persistent: a clone costs nothing, and shares its classes with the original.
#[derive(Debug)]
pub struct ClassTable<T = Type, E = Expr> {
    order: imbl::Vector<Arc<Class<T, E>>>,
    by_name: imbl::GenericHashMap<Name, Arc<Class<T, E>>, FxBuildHasher, DefaultSharedPtr>,
}

impl<T, E> ClassTable<T, E> {
    /// K(C). Of two classes with one name, which only an ill-formed table has, the first.
    pub fn get(&self, name: Name) -> Option<&Arc<Class<T, E>>> {
        self.by_name.get(&name)
    }

    /// `K k`.
    pub fn push(&mut self, class: impl Into<Arc<Class<T, E>>>) {
        let class = class.into();
        self.by_name.entry(class.name).or_insert_with(|| class.clone());
        self.order.push_back(class);
    }

    /// The classes, in the order they were added.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Arc<Class<T, E>>> + ExactSizeIterator {
        self.order.iter()
    }

    /// The number of classes.
    pub fn len(&self) -> usize {
        self.order.len()
    }

    /// Whether there are no classes.
    pub fn is_empty(&self) -> bool {
        self.order.is_empty()
    }
}

impl<T, E> Default for ClassTable<T, E> {
    fn default() -> Self {
        Self { order: imbl::Vector::new(), by_name: imbl::GenericHashMap::default() }
    }
}

impl<T, E> Clone for ClassTable<T, E> {
    fn clone(&self) -> Self {
        Self { order: self.order.clone(), by_name: self.by_name.clone() }
    }
}

impl<T: PartialEq, E: PartialEq> PartialEq for ClassTable<T, E> {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl<T, E> FromIterator<Class<T, E>> for ClassTable<T, E> {
    fn from_iter<I: IntoIterator<Item = Class<T, E>>>(classes: I) -> Self {
        let mut table = Self::default();
        classes.into_iter().for_each(|class| table.push(class));
        table
    }
}
