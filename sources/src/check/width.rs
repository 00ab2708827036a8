//! Which programs are *wide*: those that use the library, or a type or a form beyond base values, arrays, functions and
//! classes. The others have none of it in their translations, except the fallbacks that a value of type ★ may need.

use kafka_core::{Base, Literal, Name, Op, Span};

use crate::front::Census;
use crate::generated::getter;
use crate::syntax::{ExprKind, Function, Part, Program, TypeKind};

/// The first construct that makes `program` wide, as a plural.
pub fn is_wide(program: &Program) -> Option<(Span, &'static str)> {
    let (census, mut first) = (std::cell::LazyCell::new(|| Census::of(program)), None::<(Span, &str)>);
    let mut note = |span: Span, what: Option<&'static str>| {
        first = what.map(|what| (span, what)).filter(|_| first.is_none_or(|it| span < it.0)).or(first);
    };
    let has = |name: Name| {
        name.as_str().starts_with('#') || program.dialect.habits.library.is_some_and(|it| it.has(name))
    };
    let is_type = |name: Name| (!census.types.contains(&name) && has(name)).then_some("the library's types");
    let is_member = |m: Name| (!census.declares(m) && has(getter(m))).then_some("the library's methods");
    for class in &program.classes {
        note(class.name.span, (!class.generics.is_empty()).then_some("generic classes"));
        class.extends.iter().for_each(|parent| note(parent.span, is_type(parent.name)));
        class.constructor.iter().chain(&class.methods).for_each(|f| note(f.name.span, function(f)));
        class.methods.iter().for_each(|m| note(m.name.span, special(program, m.name.name.as_str())));
    }
    program
        .aliases
        .iter()
        .for_each(|it| note(it.name.span, (!it.generics.is_empty()).then_some("generic aliases")));
    program.functions.iter().for_each(|f| note(f.name.span, function(f)));
    program.walk(&mut |part| match part {
        Part::Type(t) => note(
            t.span,
            match &*t.kind {
                TypeKind::Union(_) => Some("unions"),
                TypeKind::Applied(..) => Some("generic types"),
                TypeKind::Literal(_) => Some("literal types"),
                TypeKind::Row(_) => Some("tuples"),
                TypeKind::Base(Base::Float) => Some("floats"),
                TypeKind::Named(name) => is_type(*name),
                TypeKind::Object(_, methods) => methods.iter().find_map(function),
                _ => None,
            },
        ),
        Part::Expr(e) => note(
            e.span,
            match &*e.kind {
                ExprKind::Is(..) | ExprKind::Op(Op::Born(_), _) => Some("tests of a type"),
                ExprKind::Throw(_) | ExprKind::Try(..) | ExprKind::Finally(..) => Some("exceptions"),
                ExprKind::Update(_, Op::Add, e)
                    if program.dialect.habits.is_python && matches!(*e.kind, ExprKind::Array(_)) =>
                {
                    Some("lists that are extended")
                }
                ExprKind::Keyword(..) => Some("keyword arguments"),
                ExprKind::Specialise(..) => Some("type arguments"),
                ExprKind::Literal(Literal::Float(_)) | ExprKind::Op(Op::Is(Base::Float), _) => Some("floats"),
                ExprKind::Literal(Literal::Null) => Some("`null` and empty lists"),
                ExprKind::Op(op @ Op::Primitive(_), _) | ExprKind::Update(_, op @ Op::Primitive(_), _) => {
                    (!op.is("equal")).then_some("the library's operators")
                }
                ExprKind::Var(x) => (!census.binds(*x) && has(*x)).then_some("the library's functions"),
                ExprKind::New(class, _) => is_type(class.name),
                ExprKind::Call(_, m, args) if !is_element_method(program, m.name, args.len()) => {
                    is_member(m.name)
                }
                ExprKind::Field(_, f) if f.name != "length" && !census.declares(f.name) => {
                    is_member(getter(f.name))
                }
                ExprKind::Function(f) => function(f),
                ExprKind::Object(_, methods) => {
                    methods.iter().find_map(|m| function(m).or(special(program, m.name.name.as_str())))
                }
                _ => None,
            },
        ),
    });
    first
}

fn is_element_method(program: &Program, m: Name, arity: usize) -> bool {
    matches!((m.as_str(), arity), ("get", 1) | ("set", 2) | ("pop", 0))
        || (m == program.dialect.push && arity == 1)
}

fn function(f: &Function) -> Option<&'static str> {
    match () {
        () if !f.generics.is_empty() => Some("generic functions"),
        () if f.params.iter().any(|param| param.default.is_some()) => Some("default arguments"),

        () => f.guard.as_ref().map(|_| "predicates"),
    }
}

fn special(program: &Program, method: &str) -> Option<&'static str> {
    let habits = program.dialect.habits;
    match method {
        ".length" => None,
        _ if habits.truth.is_some() && method.starts_with('.') => Some("properties"),
        _ => (habits.is_python && method.starts_with("__") && method.ends_with("__"))
            .then_some("special methods"),
    }
}
