//! The one source tree, which every front-end produces.
//!
//! It has the paper's language and the everyday constructs around it. The checker lowers the latter, so a
//! front-end only respells: it infers no type and generates no class. Equality ignores spans.

mod expr;
mod literals;
mod marks;
mod places;
mod visit;

pub use expr::{Expr, ExprKind};
use kafka_core::{Base, Deep, Literal, Name, Span};
pub use marks::{Mark, Marks, Module, Strength};
pub use visit::{Part, PartMut};

use crate::Dialect;

/// Declarations, which all see each other, and a main expression.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Program {
    /// Classes and interfaces.
    pub classes: Vec<Class>,
    /// Other names for types.
    pub aliases: Vec<Alias>,
    /// Top-level functions.
    pub functions: Vec<Function>,
    /// The top-level statements, whose last value is the result. The variables that its outermost block
    /// declares are the top-level variables, which functions and classes see too.
    pub main: Expr,
    /// The words of the language it was written in.
    pub dialect: &'static Dialect,
    /// What the text says beyond this tree.
    pub marks: Marks,
}

impl Program {
    /// A program in the common dialect.
    pub fn new(classes: Vec<Class>, main: Expr) -> Self {
        Self {
            classes,
            aliases: Vec::new(),
            functions: Vec::new(),
            main,
            dialect: &Dialect::COMMON,
            marks: Marks::default(),
        }
    }

    /// The names of its classes and aliases.
    #[doc(hidden)]
    pub fn type_names(&self) -> impl Iterator<Item = Ident> {
        self.classes.iter().map(|class| class.name).chain(self.aliases.iter().map(|alias| alias.name))
    }
}

/// A name where it is written.
#[derive(Clone, Copy, Debug)]
pub struct Ident {
    /// The name.
    pub name: Name,
    /// Its place.
    pub span: Span,
}

impl Ident {
    /// `name` at `span`.
    pub fn new(name: impl Into<Name>, span: Span) -> Self {
        Self { name: name.into(), span }
    }
}

impl PartialEq for Ident {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

/// A type annotation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Type {
    /// The type.
    pub kind: Deep<TypeKind>,
    /// The text of the type alone, such that the language's word for ★ can replace it.
    pub span: Span,
}

impl Type {
    /// `kind` at `span`.
    pub fn new(kind: TypeKind, span: Span) -> Self {
        Self { kind: Deep::new(kind), span }
    }
}

impl PartialEq for Type {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
    }
}

/// The forms of type.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum TypeKind {
    /// `any`, the dynamic type ★.
    Any,
    /// A class, an interface or an alias.
    Named(Name),
    /// `?C`, Thorn's like type.
    Like(Name),
    /// `int`, `bool`, `string` or `void`.
    Base(Base),
    /// `(t, ..) -> t`.
    Function(Vec<Type>, Type),
    /// `t[]`.
    Array(Type),
    /// `{ f: t  m(x: t): t }`, an interface without a name.
    Object(Vec<Field>, Vec<Function>),
    /// `t | t | ..`.
    Union(Vec<Type>),
    /// `C<t, ..>`: a generic class or alias. The library's have names that start with `#`.
    Applied(Name, Vec<Type>),
    /// The type of this one value.
    Literal(Literal),
    /// `[t, ..]`: an array whose elements are known to have these types in turn.
    Row(Vec<Type>),
}

/// A type parameter.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Generic {
    /// Its name.
    pub name: Ident,
    /// What its arguments must convert to.
    pub bound: Option<Type>,
}

impl Generic {
    /// `name: bound`.
    pub fn new(name: Ident, bound: Option<Type>) -> Self {
        Self { name, bound }
    }
}

/// `type T = t`. It may mention itself inside an array, a function, an object or a generic class.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Alias {
    /// The new name.
    pub name: Ident,
    /// What it stands for.
    pub ty: Type,
    /// Its type parameters.
    pub generics: Vec<Generic>,
}

impl Alias {
    /// `type name = ty`.
    pub fn new(name: Ident, ty: Type) -> Self {
        Self { name, ty, generics: Vec::new() }
    }
}

/// A class or an interface.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Class {
    /// Its name.
    pub name: Ident,
    /// Whether it is only a type. An interface's methods have no bodies and its fields are public.
    pub interface: bool,
    /// The class whose members it inherits.
    pub extends: Option<Ident>,
    /// The types that a class promises to have, or whose members an interface takes over.
    pub implements: Vec<Ident>,
    /// Its own fields.
    pub fields: Vec<Field>,
    /// Its constructor, whose name is only a place and whose result and final value are ignored.
    ///
    /// Without one, `new` takes the parent's arguments and then one for each own field that has no
    /// initialiser. One that only copies each parameter to a field is the paper's `new`. A subclass's
    /// constructor that never calls [`ExprKind::Super`] sets the inherited fields itself.
    pub constructor: Option<Function>,
    /// Its own methods. A class that is left with a method without a body cannot be instantiated.
    pub methods: Vec<Function>,
    /// Its type parameters.
    pub generics: Vec<Generic>,
    /// Those of its supertypes that are generic, each applied to its arguments.
    pub applied: Vec<Type>,
}

impl Class {
    /// A class as in the paper.
    pub fn new(name: Ident, fields: Vec<Field>, methods: Vec<Function>) -> Self {
        let (implements, generics, applied) = Default::default();
        Self {
            name,
            interface: false,
            extends: None,
            implements,
            fields,
            constructor: None,
            methods,
            generics,
            applied,
        }
    }
}

/// A field of a class, an interface or an object literal.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Field {
    /// Its name. A subclass that declares an inherited name again shares that field.
    pub name: Ident,
    /// Its type, ★ if missing. In an object literal a missing type is the wanted one, else the value's.
    pub ty: Option<Type>,
    /// Its first value, computed before the constructor's body, or right after that calls the parent's.
    pub init: Option<Expr>,
    /// Whether that value is instead in place before any constructor runs, as a class attribute's is in Python. Only
    /// the nearest class's value counts.
    pub preset: bool,
}

impl Field {
    /// A field without an initialiser.
    pub fn new(name: Ident, ty: Option<Type>) -> Self {
        Self { name, ty, init: None, preset: false }
    }
}

/// A method, a constructor, a top-level function or a function value.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Function {
    /// Its name. For a function value it binds nothing, appears only in messages, and may be empty.
    pub name: Ident,
    /// Its parameters.
    pub params: Vec<Param>,
    /// Its result type, ★ if missing.
    pub result: Option<Type>,
    /// The expression whose value is the result: see [`Expr::statements`]. A signature has none.
    pub body: Option<Expr>,
    /// Its type parameters.
    pub generics: Vec<Generic>,
    /// For a predicate: the type that it tests its first argument for.
    pub guard: Option<Type>,
}

impl Function {
    /// `name(params): result { body }`.
    pub fn new(name: Ident, params: Vec<Param>, result: Option<Type>, body: Option<Expr>) -> Self {
        Self { name, params, result, body, generics: Vec::new(), guard: None }
    }
}

/// A parameter or a local variable.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Param {
    /// Its name.
    pub name: Ident,
    /// Its annotation.
    pub ty: Option<Type>,
    /// The value of a parameter that a call leaves out. It sees the parameters before it.
    pub default: Option<Expr>,
}

impl Param {
    /// `name: ty`.
    pub fn new(name: Ident, ty: Option<Type>) -> Self {
        Self { name, ty, default: None }
    }
}
