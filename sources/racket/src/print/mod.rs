//! The source tree as one `typed/racket` module. A class keeps its name, and its type is `(Instance name)`.

mod classes;
mod expr;
mod names;
mod sexp;

use std::sync::Arc;

use expr::{Exits, Use};
use kafka_core::{Diagnostic, Literal, Name, Span, Style, grow};
use kafka_sources::front::build::statements;
use kafka_sources::front::{self, Hierarchy};
use kafka_sources::syntax::{Class, Expr, ExprKind, Field, Function, Program, Type, TypeKind};
use names::Names;
use rustc_hash::{FxHashMap, FxHashSet};
use sexp::{Sexp, form, list, square};

use crate::{DIALECT, Result};

struct Printer<'a> {
    names: Names,
    classes: Hierarchy<'a>,
    /// The names of the arguments that each class adds to `new`.
    inits: FxHashMap<Name, Vec<Name>>,
    /// The fields that have bare names here, and the parent of the class being printed.
    fields: FxHashSet<Name>,
    parent: Option<Name>,
    exits: Exits,
    styles: Vec<(Arc<Style>, Name)>,
}

fn unspellable(span: Span, what: &str) -> Diagnostic {
    front::unspellable("Racket", span, what)
}

pub fn program(program: &Program) -> Result<String> {
    // `define-type` of an object type is read back as an interface.
    let mut shared = program.clone();
    shared.name_type_literals(false);
    let program = &shared;
    let (interfaces, classes): (Vec<&Class>, Vec<&Class>) = program.classes.iter().partition(|c| c.interface);
    let (inits, fields, parent, exits, styles) = Default::default();
    let (names, hierarchy) = (Names::new(program), Hierarchy::new(classes.iter().copied()));
    let mut printer = Printer { names, classes: hierarchy, inits, fields, parent, exits, styles };
    for function in &program.functions {
        printer.names.bind(function.name.name);
    }
    let main = statements(&program.main);
    printer.announce(main);
    classes.iter().for_each(|class| printer.name_inits(class));

    let mut types = Vec::new();
    for alias in &program.aliases {
        types.push(form(
            "define-type",
            [printer.names.type_name(alias.name.name).into(), printer.ty(&alias.ty)?],
        ));
    }
    for interface in interfaces {
        types.push(printer.interface(interface)?);
    }
    let mut sections = vec![types];
    let mut defined = FxHashSet::default();
    for class in printer.classes.parents_first(false) {
        if let Some(parent) = class.extends.and_then(|parent| printer.classes.get(parent.name))
            && !defined.contains(&std::ptr::from_ref(parent))
        {
            return Err(unspellable(parent.name.span, "a class that inherits from itself"));
        }
        defined.insert(std::ptr::from_ref(class));
        sections.push(vec![printer.class(class)?]);
    }
    for function in &program.functions {
        let name = printer.names.variable(function.name.name);
        sections.push(vec![printer.function("define", Some(name), function)?]);
    }
    sections.push(printer.declared(main, Use::Value, true)?);
    let style = |(style, name): &(Arc<Style>, Name)| {
        let words = style.words().map(|word| Sexp::from(&Literal::String(word.into())));
        form("kafka:define-show", [(*name).into()].into_iter().chain(words))
    };
    sections.insert(0, printer.styles.iter().map(style).collect());
    let sections = sections.iter().filter(|section| !section.is_empty());
    let text = sections.map(|section| format!("\n{}", section.iter().map(Sexp::render).collect::<String>()));
    Ok(format!("#lang typed/racket\n{}", text.collect::<String>()))
}

impl Printer<'_> {
    #[deny(clippy::wildcard_enum_match_arm)]
    fn ty(&mut self, ty: &Type) -> Result<Sexp> {
        grow(|| {
            Ok(match &*ty.kind {
                TypeKind::Any => DIALECT.any.into(),
                TypeKind::Base(base) => DIALECT.base(*base).into(),
                TypeKind::Named(name) if self.classes.get(*name).is_some() => {
                    form("Instance", [self.names.class(*name).into()])
                }
                TypeKind::Named(name) => self.names.type_name(*name).into(),
                TypeKind::Function(params, result) => form(
                    "->",
                    params.iter().chain([result]).map(|ty| self.ty(ty)).collect::<Result<Vec<_>>>()?,
                ),
                TypeKind::Array(element) => form("Vectorof", [self.ty(element)?]),
                TypeKind::Object(fields, methods) => form("Object", self.members(fields, methods)?),
                TypeKind::Like(_) => {
                    return Err(unspellable(ty.span, "like types")
                        .help("write the class itself, or the dynamic type"));
                }
                TypeKind::Union(_) | TypeKind::Applied(..) | TypeKind::Literal(_) | TypeKind::Row(_) => {
                    kafka_sources::front::not_plain()
                }
                _ => kafka_core::no_other(),
            })
        })
    }

    fn annotation(&mut self, ty: Option<&Type>) -> Result<Option<Sexp>> {
        ty.map(|ty| self.ty(ty)).transpose()
    }

    fn ty_or_any(&mut self, ty: Option<&Type>) -> Result<Sexp> {
        Ok(self.annotation(ty)?.unwrap_or_else(|| DIALECT.any.into()))
    }

    fn method_type(&mut self, method: &Function) -> Result<Sexp> {
        let types = method.params.iter().map(|param| &param.ty).chain([&method.result]);
        Ok(form("->", types.map(|ty| self.ty_or_any(ty.as_ref())).collect::<Result<Vec<_>>>()?))
    }

    /// The clauses of an `Object` type.
    fn members(&mut self, fields: &[Field], methods: &[Function]) -> Result<Vec<Sexp>> {
        let mut clauses = Vec::new();
        for field in fields {
            let name = self.names.member(field.name.name).into();
            clauses.push(form("field", [square([name, self.ty_or_any(field.ty.as_ref())?])]));
        }
        for method in methods {
            clauses.push(square([self.names.member(method.name.name).into(), self.method_type(method)?]));
        }
        Ok(clauses)
    }

    /// The name of a class or an interface that another builds on.
    fn supertype(&mut self, name: Name) -> Sexp {
        if self.classes.get(name).is_some() { self.names.class(name) } else { self.names.type_name(name) }
            .into()
    }

    fn interface(&mut self, interface: &Class) -> Result<Sexp> {
        let parents = interface.extends.iter().chain(&interface.implements);
        let parents: Vec<Sexp> =
            parents.flat_map(|it| ["#:implements".into(), self.supertype(it.name)]).collect();
        let members = self.members(&interface.fields, &interface.methods)?;
        let ty = match parents.is_empty() {
            true => form("Object", members),
            false => form("Instance", [form("Class", parents.into_iter().chain(members))]),
        };
        Ok(form("define-type", [self.names.type_name(interface.name.name).into(), ty]))
    }

    /// `name` or `[name : type]`.
    fn binder(&mut self, name: Name, ty: Option<&Type>) -> Result<Sexp> {
        Ok(self.annotation(ty)?.map_or_else(|| name.into(), |ty| square([name.into(), ":".into(), ty])))
    }

    /// `(head (name param ...) : result body ...)`.
    fn function(&mut self, head: &str, name: Option<Name>, function: &Function) -> Result<Sexp> {
        let body = function
            .body
            .as_ref()
            .ok_or_else(|| unspellable(function.name.span, "a function without a body"))?;
        let mark = self.names.scopes.mark();
        self.names.scopes.depth += 1;
        let mut header: Vec<Sexp> = name.map(Sexp::from).into_iter().collect();
        for param in &function.params {
            let name = self.names.bind(param.name.name);
            header.push(self.binder(name, param.ty.as_ref())?);
        }
        let result = sexp::colon(self.annotation(function.result.as_ref())?);
        let body = self.function_body(&without_return(body), Use::Value)?;
        self.names.scopes.leave(mark);
        self.names.scopes.depth -= 1;
        Ok(form(head, [list(header)].into_iter().chain(result).chain(body)))
    }
}

/// The statements of a body, with a final `return e` as `e`.
fn without_return(body: &Expr) -> Vec<&Expr> {
    let mut statements: Vec<&Expr> = statements(body).iter().collect();
    if let [.., last, end] = statements[..]
        && matches!((&*last.kind, &*end.kind), (ExprKind::Return(_), ExprKind::Literal(Literal::Void)))
    {
        statements.pop();
    }
    if let Some(last) = statements.last_mut()
        && let ExprKind::Return(value) = &*last.kind
    {
        *last = value;
    }
    statements
}
