//! Writes the source tree as TypeScript: the file, its declarations and its types.

mod expressions;
mod names;
mod statements;

use std::collections::{BTreeSet, HashSet};

use kafka_core::text::{Doc, Layout};
use kafka_core::{Diagnostic, Name, Span, grow};
use kafka_sources::front::build::statements;
use kafka_sources::front::{Census, Hierarchy, calls_super, unspellable};
use kafka_sources::syntax::{Class, Expr, ExprKind, Field, Function, Ident, Param, Program, Type, TypeKind};
use names::Names;
use pretty::Arena;
use statements::{Exits, Tail};

use crate::helpers::{Helper, Meaning};

struct Printer<'a> {
    layout: &'a Layout<'a>,
    names: Names,
    /// The names that are assigned anywhere, and so cannot be `const`.
    assigned: rustc_hash::FxHashSet<Name>,
    /// Whether the program makes an array, so that `get` and `set` may be its methods.
    has_arrays: bool,
    helpers: BTreeSet<Helper>,
    exits: Exits,
    /// Whether the expression just written has a `<` outside any brackets.
    open_angle: bool,
    /// The first construct that has no spelling.
    refusal: Option<Diagnostic>,
}

/// Whether a missing annotation is written as `any`, or is left for the context to supply.
#[derive(Clone, Copy, PartialEq)]
enum Missing {
    Any,
    Inferred,
}

pub(crate) fn program(program: &Program) -> Result<String, Diagnostic> {
    let Census { assigned, makes_arrays: has_arrays, .. } = Census::of(program);
    let arena = Arena::new();
    let layout = Layout::new(&arena);
    let (names, helpers, exits) = (Names::new(program), BTreeSet::new(), Exits::ALL);
    let mut printer = Printer {
        layout: &layout,
        names,
        assigned,
        has_arrays,
        helpers,
        exits,
        open_angle: false,
        refusal: None,
    };
    let sections = printer.file(program);
    if let Some(refusal) = printer.refusal {
        return Err(refusal);
    }
    let helpers = printer.helpers.iter().map(|helper| format!("{}\n", helper.definition)).collect::<String>();
    let sections = sections.iter().map(|section| format!("{}\n", section.pretty(Layout::<()>::WIDTH)));
    Ok([helpers]
        .into_iter()
        .chain(sections)
        .filter(|text| !text.trim().is_empty())
        .collect::<Vec<_>>()
        .join("\n"))
}

impl<'a> Printer<'a> {
    fn text(&self, text: impl Into<std::borrow::Cow<'a, str>>) -> Doc<'a> {
        self.layout.text(text)
    }

    fn refuse(&mut self, span: Span, what: &str, instead: &str) -> Doc<'a> {
        self.refusal.get_or_insert_with(|| unspellable("TypeScript", span, what).help(instead));
        self.text("")
    }

    /// The name of a helper, which the file will define.
    fn helper(&mut self, meaning: &Meaning, span: Span) -> Doc<'a> {
        if matches!(meaning, Meaning::Print | Meaning::Op(kafka_core::Op::Write)) {
            self.helpers.extend(Helper::meaning(&Meaning::Show));
        }
        match Helper::meaning(meaning) {
            Some(helper) => {
                self.helpers.insert(helper);
                self.text(helper.name)
            }
            None => self.refuse(span, "this operator", "write it with other operators"),
        }
    }

    fn file(&mut self, program: &Program) -> Vec<Doc<'a>> {
        for function in &program.functions {
            self.names.parameter(function.name.name);
        }
        let main = statements(&program.main);
        let mark = self.announce(main);
        let mut sections = Vec::new();
        for alias in &program.aliases {
            let name = self.names.ty(alias.name.name);
            sections.push(self.text(format!("type {name} = ")).append(self.ty(&alias.ty)).append(";"));
        }
        let hierarchy = Hierarchy::new(&program.classes);
        for class in hierarchy.parents_first(false) {
            sections.push(self.class(class, &hierarchy));
        }
        for function in &program.functions {
            let name = self.names.variable(function.name.name);
            sections
                .push(self.text(format!("function {name}")).append(self.function(function, Missing::Any)));
        }
        sections.push(self.layout.lines(self.announced(main, mark, Tail::Result)));
        sections
    }

    fn class<'p>(&mut self, class: &'p Class, hierarchy: &Hierarchy<'p>) -> Doc<'a> {
        let mut list = |word: &str, names: Vec<&Ident>| {
            let names: Vec<_> = names.iter().map(|name| self.names.ty(name.name)).collect();
            if names.is_empty() { String::new() } else { format!("{word} {} ", names.join(", ")) }
        };
        let (name, parent) = (vec![&class.name], class.extends.iter());
        if class.interface {
            let header =
                list("interface", name) + &list("extends", parent.chain(&class.implements).collect());
            return self.text(header).append(self.signatures(&class.fields, &class.methods));
        }
        let header = list(if is_abstract(class, hierarchy) { "abstract class" } else { "class" }, name)
            + &list("extends", parent.collect())
            + &list("implements", class.implements.iter().collect());
        let mut members: Vec<_> = class.fields.iter().map(|field| self.field(field)).collect();
        members.extend(self.constructor(class, hierarchy));
        for method in &class.methods {
            let modifier = self.text(if method.body.is_none() { "abstract " } else { "" });
            members.push(modifier.append(self.method(method, Missing::Any)));
        }
        self.text(header).append(self.layout.members(members))
    }

    fn field(&mut self, field: &Field) -> Doc<'a> {
        let name = self.names.field(field.name.name);
        let mut doc = self.text(name).append(self.annotation(field.ty.as_ref(), Missing::Any));
        if let Some(init) = &field.init {
            doc = doc.append(" = ").append(self.inside(&[], Missing::Any, |p| p.operand(init)).1);
        }
        doc.append(";")
    }

    fn constructor<'p>(&mut self, class: &'p Class, hierarchy: &Hierarchy<'p>) -> Option<Doc<'a>> {
        let mut constructor = match &class.constructor {
            Some(written) => written.clone(),
            None if hierarchy.copied(class).is_empty() => return None,
            None => hierarchy.implicit(class, &[]),
        };
        let mut body = constructor.body.clone().unwrap_or(Expr::void(Span::NONE));
        if class.extends.is_some() && !calls_super(&constructor) {
            if hierarchy
                .ancestors(class)
                .any(|parent| parent.constructor.is_some() || !hierarchy.copied(parent).is_empty())
            {
                let what = "a constructor that does not call its parent's";
                return Some(self.refuse(constructor.name.span, what, "call the parent's constructor first"));
            }
            let call = ExprKind::Super(None, Vec::new()).at(Span::NONE);
            body = ExprKind::Block([&[call], statements(&body)].concat()).at(body.span);
        }
        let params = std::mem::take(&mut constructor.params);
        let (params, body) = self.inside(&params, Missing::Any, |p| p.braced(&body, Tail::Discard));
        Some(self.text("constructor").append(params).append(" ").append(body))
    }

    fn method(&mut self, method: &Function, missing: Missing) -> Doc<'a> {
        let name = self.names.method(method.name.name);
        self.text(name).append(self.function(method, missing))
    }

    /// `(params): result { body }`, or a signature.
    fn function(&mut self, function: &Function, missing: Missing) -> Doc<'a> {
        let (params, body) = self.inside(&function.params, missing, |p| match &function.body {
            Some(body) => p.text(" ").append(p.braced(body, Tail::Return)),
            None => p.text(";"),
        });
        params.append(self.annotation(function.result.as_ref(), missing)).append(body)
    }

    /// The parameters, and what `f` writes in their scope.
    fn inside(
        &mut self,
        params: &[Param],
        missing: Missing,
        f: impl FnOnce(&mut Self) -> Doc<'a>,
    ) -> (Doc<'a>, Doc<'a>) {
        let mark = self.names.scopes.mark();
        self.names.scopes.depth += 1;
        let param = |param: &Param| {
            let name = self.names.parameter(param.name.name);
            self.text(name).append(self.annotation(param.ty.as_ref(), missing))
        };
        let written: Vec<_> = params.iter().map(param).collect();
        let body = self.with_exits(Exits::ALL, f);
        self.names.scopes.leave(mark);
        self.names.scopes.depth -= 1;
        (self.layout.tuple(written), body)
    }

    fn signatures(&mut self, fields: &[Field], methods: &[Function]) -> Doc<'a> {
        if fields.is_empty() && methods.is_empty() {
            return self.text("{}");
        }
        let layout = self.layout;
        layout.braces(|| {
            let mut members: Vec<_> = fields.iter().map(|field| self.field(field)).collect();
            members.extend(methods.iter().map(|method| self.method(method, Missing::Any)));
            members.into_iter().reduce(|a, b| a.append(layout.line()).append(b)).unwrap_or(layout.text(""))
        })
    }

    fn annotation(&mut self, ty: Option<&Type>, missing: Missing) -> Doc<'a> {
        match ty {
            Some(ty) => self.text(": ").append(self.ty(ty)),
            None => self.text(if missing == Missing::Any { ": any" } else { "" }),
        }
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn ty(&mut self, ty: &Type) -> Doc<'a> {
        grow(|| match &*ty.kind {
            TypeKind::Any => self.text("any"),
            TypeKind::Named(name) => self.layout.text(self.names.ty(*name)),
            TypeKind::Base(base) => self.text(crate::DIALECT.base(*base)),
            TypeKind::Function(params, result) => {
                let param = |(i, param)| self.text(format!("x{}: ", i + 1)).append(self.ty(param));
                let params: Vec<_> = params.iter().enumerate().map(param).collect();
                self.layout.tuple(params).append(" => ").append(self.ty(result))
            }
            TypeKind::Array(element) if matches!(*element.kind, TypeKind::Function(..)) => {
                self.ty(element).parens().append("[]")
            }
            TypeKind::Array(element) => self.ty(element).append("[]"),
            TypeKind::Object(fields, methods) => self.signatures(fields, methods),
            TypeKind::Like(_) => self.refuse(ty.span, "like types", "write the class, or `any`"),
            TypeKind::Union(_) | TypeKind::Applied(..) | TypeKind::Literal(_) | TypeKind::Row(_) => {
                kafka_sources::front::not_plain()
            }
            _ => self.refuse(ty.span, "this type", "write `any`"),
        })
    }
}

/// Whether the class is left with a method that has no body.
fn is_abstract<'p>(class: &'p Class, hierarchy: &Hierarchy<'p>) -> bool {
    let mut seen = HashSet::new();
    let mut methods = [class].into_iter().chain(hierarchy.ancestors(class)).flat_map(|class| &class.methods);
    methods.any(|method| seen.insert(method.name.name) && method.body.is_none())
}
