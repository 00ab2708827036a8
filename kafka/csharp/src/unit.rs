//! What is known of a whole program: that it can be compiled, which classes are used as types, and its names.

use std::collections::HashSet;
use std::sync::Arc;

use kafka_core::{
    Base, CastKind, Checker, Class, Diagnostic, Expr, ExprKind, FALLBACK, Literal, Method, Name, Op, Program,
    Span, Style, Type, Value,
};

use crate::code::{Code, Static};
use crate::names::{Names, Role};

/// An assembly has 16 MiB for its string literals, in UTF-16.
const MOST_CHARACTERS: usize = 8_000_000;

/// A well-typed program without plug-in casts.
pub struct Unit<'a> {
    pub program: &'a Program,
    /// The classes that are used as types, each of which gets an interface.
    pub interfaces: Vec<Name>,
    /// The styles of `#show`, other than the default.
    pub styles: Vec<Arc<Style>>,
    pub names: Names,
}

impl<'a> Unit<'a> {
    pub fn new(program: &'a Program) -> Result<Self, Diagnostic> {
        if let Some(error) = Checker::default().program(program).err().into_iter().flatten().next() {
            return Err(error.into());
        }
        let (mut types, mut styles) = (HashSet::new(), Vec::new());
        let (mut strings, mut characters) = (HashSet::new(), 0);
        let mut pending: Vec<&Expr> = vec![&program.main];
        for class in program.classes.iter() {
            types.extend(class.fields.iter().map(|field| field.ty).chain(class.elements));
            for m in class.methods.iter().chain(&class.private) {
                types.extend(m.signature.params().iter().copied().chain([m.signature.result()]));
                pending.push(&m.body);
            }
        }
        while let Some(e) = pending.pop() {
            match e.kind() {
                ExprKind::Throw(_) | ExprKind::Try(..) => return Err(lacks(e.span(), "exceptions")),
                ExprKind::Cast(cast, _) if cast.narrows => return Err(lacks(e.span(), "narrowing casts")),
                ExprKind::Value(Value::Literal(Literal::Float(_) | Literal::Null)) => {
                    return Err(lacks(e.span(), "floats or `null`"));
                }
                ExprKind::Op(op, _) | ExprKind::DynOp(op, _)
                    if matches!(
                        op,
                        Op::Born(_) | Op::Primitive(_) | Op::Is(Base::Float) | Op::Expect(Base::Float)
                    ) =>
                {
                    return Err(lacks(e.span(), "the library's operators"));
                }
                ExprKind::Call(_, _, at, _) => types.extend(
                    at.params().iter().chain([&at.result()]).filter(|t| !matches!(t, Type::Class(_))),
                ),
                ExprKind::Cast(cast, _) => match cast.kind {
                    CastKind::Plugin(name) => return Err(plug_in(e, name)),
                    _ => _ = types.insert(cast.target),
                },
                ExprKind::Let(_, t, ..) | ExprKind::If(t, ..) | ExprKind::Catch(_, t, _) => {
                    _ = types.insert(*t)
                }
                ExprKind::Op(Op::Show(style), _)
                    if **style != Style::default() && !styles.contains(style) =>
                {
                    styles.push(style.clone());
                }
                ExprKind::Value(Value::Literal(Literal::String(text))) if strings.insert(text) => {
                    characters += text.encode_utf16().count();
                    if characters > MOST_CHARACTERS {
                        return Err(too_much_text(e));
                    }
                }
                _ => {}
            }
            pending.extend(e.parts());
        }
        if types.iter().any(|t| matches!(t, Type::Union(_) | Type::Base(Base::Float))) {
            return Err(lacks(Span::NONE, "unions or floats"));
        } else if program.classes.get(FALLBACK.into()).is_some() {
            return Err(lacks(Span::NONE, "the library"));
        }
        let classes = program.classes.iter().map(|class| class.name);
        let interfaces: Vec<Name> = classes.filter(|&name| types.contains(&Type::Class(name))).collect();
        Ok(Self { program, names: Names::new(program, &interfaces), interfaces, styles })
    }

    pub fn class(&self, name: Name) -> &'a Class {
        self.program.classes.get(name).expect("a well-typed program has every class that it names")
    }

    /// The class whose methods an expression of this type has.
    pub fn class_of(&self, ty: Static) -> &'a Class {
        match ty {
            Static::Exactly(name) | Static::Of(Type::Class(name)) => self.class(name),
            _ => unreachable!("the receiver of a well-typed static call has a class type"),
        }
    }

    /// The C# type for `t`.
    #[deny(clippy::wildcard_enum_match_arm)]
    pub fn ty(&self, t: Type) -> &str {
        match t {
            Type::Class(name) => self.names.of(Role::Interface, name),
            Type::Base(base) => match base {
                Base::Int => "long",
                Base::Bool => "bool",
                Base::String => "string",
                Base::Void => "Unit",
                Base::Float => unreachable!("`Unit::new` has refused it"),
                _ => kafka_core::no_other(),
            },
            Type::Any => "dynamic",
            Type::Union(_) => unreachable!("`Unit::new` has refused it"),
            _ => kafka_core::no_other(),
        }
    }

    pub fn spell(&self, ty: Static) -> &str {
        match ty {
            Static::Of(t) => self.ty(t),
            Static::Exactly(name) => self.names.of(Role::Class, name),
            Static::Object => "object",
        }
    }

    /// Subsumption. Equivalent classes would make a cycle of interfaces, so none extends another, and it takes a
    /// cast to go between two. That cannot fail: an object implements the interface of each of its supertypes.
    pub fn subsume(&self, code: Code, t: Type) -> Code {
        match (code.ty, t) {
            (Static::Of(Type::Class(c)), Type::Class(d)) if c != d => code.cast(self.ty(t), Static::Of(t)),
            _ => code,
        }
    }

    /// `callee(args..)`, where the parameters have these types.
    pub fn apply(&self, callee: &str, args: Vec<Code>, params: &[Type], result: Static) -> Code {
        Code::call(callee, args.into_iter().zip(params).map(|(arg, &t)| self.subsume(arg, t)), result)
    }

    /// A static call of `receiver`'s method `m`.
    pub fn invoke(&self, receiver: &Code, m: &Method, args: Vec<Code>) -> Code {
        let callee = receiver.member(&self.names.method(m.name, m.signature.is_untyped()));
        self.apply(&callee, args, m.signature.params(), Static::Of(m.signature.result()))
    }
}

/// The method that a well-typed use of `name` reaches. ★ is related only to itself, so a typed signature is met by
/// the typed overload and an untyped one by the untyped.
pub fn overload(class: &Class, name: Name, arity: usize, untyped: bool) -> &Method {
    let found = class.overloads(name, arity).find(|m| m.signature.is_untyped() == untyped);
    found.expect("a class has the methods of its supertypes")
}

fn plug_in(e: &Expr, name: Name) -> Diagnostic {
    Diagnostic::new(e.span(), format!("the plug-in cast `{name}` cannot be compiled to C#"))
        .note("the C# runtime has only the structural cast and the behavioral cast")
}

fn too_much_text(e: &Expr) -> Diagnostic {
    Diagnostic::new(
        e.span(),
        format!("in C# a program's strings are limited to {MOST_CHARACTERS} characters in all"),
    )
}

fn lacks(span: Span, what: &str) -> Diagnostic {
    Diagnostic::new(span, format!("the compiler to C# does not take {what}"))
}
