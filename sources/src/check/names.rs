//! Name resolution, and the facts about a whole program that lowering needs in advance.

use std::ops::Range;

use kafka_core::{Literal, Name, Op, Span, grow};
use rustc_hash::{FxHashMap, FxHashSet};

use super::modules;
use crate::front::Scopes;
use crate::front::build::{declarations, statements};
use crate::generated::CALL;
use crate::syntax::{Class, Expr, ExprKind, Field, Function, Module, Param, Part, Program, Type, TypeKind};

/// What a variable's name refers to: an index into the bindings, or into the program's functions.
#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Variable(usize),
    Function(usize),
}

/// A parameter or a local.
pub(super) struct Binding<'a> {
    pub param: &'a Param,
    pub init: Option<&'a Expr>,
    /// Whether it is a parameter or the variable of a loop.
    pub is_given: bool,
    pub assigned: bool,
    /// A function value or an object literal mentions it; and does so before it is initialised.
    pub captured: bool,
    pub early: bool,
    /// It is declared at the top level, and a class or a top-level function mentions it.
    pub global: bool,
}

#[derive(Default)]
pub(super) struct Names<'a> {
    pub bindings: Vec<Binding<'a>>,
    /// The top-level functions that are used other than by calling them.
    pub function_values: FxHashSet<usize>,
    /// The field names that need accessors, each with the first use that says so.
    pub public: FxHashMap<Name, Span>,
    /// The classes whose objects need the top-level functions and variables.
    pub needs_top: FxHashSet<Name>,
    /// Whether the program has function values. Only then can `e.f(..)` call a field, so that a program in the
    /// paper's language keeps its meaning.
    pub has_functions: bool,
    /// The names of all methods.
    pub methods: FxHashSet<Name>,
    pub is_wide: bool,
    /// Whether the program has `/`; a string that it does more with than print; and an annotation.
    pub divides: bool,
    pub has_strings: bool,
    pub has_annotations: bool,

    /// Whether it has `+=` on a ★ that may be an array. Unless it is wide, that is `+`, which then must not join arrays.
    pub updates: bool,
    /// The name, the arity and the keywords of each call that has any.
    pub keywords: Vec<(Name, usize, Vec<Name>)>,
    /// The fields that some type gives one value.
    pub tags: Vec<(Name, Literal)>,
    /// The fields that are seen to hold a function.
    pub function_fields: FxHashSet<Name>,
    /// The bindings of each function of the library that has been resolved.
    library: FxHashMap<*const Function, Range<usize>>,
    /// A number for each top-level definition, way and party that need a contract.
    pub imports: FxHashMap<(Span, crate::typed::Way, Name), usize>,
    /// Nodes are known by their addresses, which stay put while the program is borrowed.
    meanings: FxHashMap<*const ExprKind, Meaning>,
    declarations: FxHashMap<*const Param, usize>,
}

impl<'a> Names<'a> {
    pub fn of(program: &'a Program, modules: &[Module], public_fields: bool) -> Self {
        let is_wide = super::is_wide(program).is_some();
        // JavaScript can list the fields of any object.
        let public_fields = public_fields || (is_wide && program.dialect.habits.has_doubles);
        let mut resolver = Resolver { modules: modules.to_vec(), public_fields, ..Resolver::default() };
        resolver.program(program);
        Names { is_wide, ..resolver.finish() }
    }

    /// Resolves a function of the library, and gives its bindings.
    pub fn add_function(&mut self, function: &'a Function) -> Range<usize> {
        let first = self.bindings.len();
        if !self.library.contains_key(&std::ptr::from_ref(function)) {
            self.add(|resolver| resolver.function(function));
        }
        self.library.entry(function).or_insert(first..self.bindings.len()).clone()
    }

    pub fn add_class(&mut self, class: &'a Class) {
        class.constructor.iter().chain(&class.methods).for_each(|method| _ = self.add_function(method));
        self.add(|resolver| {
            class.fields.iter().flat_map(|field| &field.init).for_each(|init| resolver.expr(init))
        });
    }

    /// The library changes no fact about the program.
    fn add(&mut self, resolve: impl FnOnce(&mut Resolver<'a>)) {
        let mut resolver = Resolver::default();
        let exchange = |own: &mut Self, other: &mut Self| {
            std::mem::swap(&mut own.bindings, &mut other.bindings);
            std::mem::swap(&mut own.meanings, &mut other.meanings);
            std::mem::swap(&mut own.declarations, &mut other.declarations);
        };
        exchange(self, &mut resolver.names);
        resolve(&mut resolver);
        exchange(self, &mut resolver.names);
    }

    pub fn meaning(&self, variable: &Expr) -> Option<Meaning> {
        self.meanings.get(&std::ptr::from_ref(&*variable.kind)).copied()
    }

    pub fn binding(&self, param: &Param) -> usize {
        self.declarations[&std::ptr::from_ref(param)]
    }
}

#[derive(Default)]
struct Resolver<'a> {
    names: Names<'a>,
    /// The index of each variable in scope.
    scope: Scopes<usize>,
    functions: FxHashMap<Name, (usize, Span)>,
    modules: Vec<Module>,
    public_fields: bool,
    /// Whether this is in the main expression; else the class that it is in, if any.
    in_main: bool,
    class: Option<Name>,
    /// Whether `this` here is another object than the one whose method is running.
    in_closure: bool,
    /// For each class, the classes that instantiate or extend it.
    dependants: FxHashMap<Name, Vec<Name>>,
    /// Calls from outside an object; and the names of fields, with whether one has a function type.
    calls: Vec<(Name, Span)>,
    fields: FxHashMap<Name, bool>,
}

impl<'a> Resolver<'a> {
    fn program(&mut self, program: &'a Program) {
        self.functions = program
            .functions
            .iter()
            .enumerate()
            .rev()
            .map(|(i, f)| (f.name.name, (i, f.name.span)))
            .collect();
        program.aliases.iter().for_each(|alias| self.ty(&alias.ty));
        let statements = statements(&program.main);
        self.hoist(statements);
        for class in &program.classes {
            self.class = Some(class.name.name);
            class.extends.iter().for_each(|parent| self.depend(parent.name));
            class.generics.iter().flat_map(|it| &it.bound).chain(&class.applied).for_each(|t| self.ty(t));
            self.members(&class.fields, &class.methods, class.interface);
            self.scope.depth += 1;
            class.fields.iter().flat_map(|field| &field.init).for_each(|init| self.expr(init));
            self.scope.depth -= 1;
            class.constructor.iter().chain(&class.methods).for_each(|method| self.function(method));
        }
        self.class = None;
        program.functions.iter().for_each(|function| self.function(function));
        self.in_main = true;
        statements.iter().for_each(|statement| self.statement(statement));
    }

    fn finish(mut self) -> Names<'a> {
        let mut pending: Vec<Name> = self.names.needs_top.iter().copied().collect();
        while let Some(class) = pending.pop() {
            let dependants = self.dependants.remove(&class).unwrap_or_default();
            pending.extend(dependants.into_iter().filter(|&other| self.names.needs_top.insert(other)));
        }
        for (name, span) in std::mem::take(&mut self.calls) {
            let is_field =
                self.fields.get(&name).is_some_and(|&holds| holds || !self.names.methods.contains(&name));
            if is_field && self.names.has_functions {
                self.publish(name, span);
            }
        }
        self.names
    }

    fn members(&mut self, fields: &'a [Field], methods: &'a [Function], public: bool) {
        self.names.methods.extend(methods.iter().map(|method| method.name.name));
        for field in fields {
            let function = field.ty.as_ref().is_some_and(|t| matches!(*t.kind, TypeKind::Function(..)));
            if let Some(TypeKind::Literal(tag)) = field.ty.as_ref().map(|t| &*t.kind) {
                self.names.tags.push((field.name.name, tag.clone()));
            }
            *self.fields.entry(field.name.name).or_default() |= function;
            let holds_one =
                function || field.init.as_ref().is_some_and(|e| matches!(*e.kind, ExprKind::Function(_)));
            self.names.function_fields.extend(holds_one.then_some(field.name.name));
            field.ty.iter().for_each(|t| self.ty(t));
            if public || self.public_fields {
                self.publish(field.name.name, field.name.span);
            }
        }
    }

    fn function(&mut self, function: &'a Function) {
        let mark = self.scope.mark();
        self.scope.depth += 1;
        function.params.iter().for_each(|param| self.bind(param));
        function.parts(&mut |part| self.part(part));
        self.scope.depth -= 1;
        self.scope.leave(mark);
    }

    fn part(&mut self, part: Part<'a>) {
        match part {
            Part::Expr(e) => self.expr(e),
            Part::Type(t) => self.ty(t),
        }
    }

    fn ty(&mut self, t: &'a Type) {
        self.names.has_annotations |= t.span != Span::NONE;
        grow(|| match &*t.kind {
            TypeKind::Object(fields, methods) => {
                self.members(fields, methods, true);
                methods.iter().for_each(|method| self.function(method));
            }
            kind => {
                self.names.has_functions |= matches!(kind, TypeKind::Function(..));
                Part::Type(t).parts(&mut |part| self.part(part));
            }
        });
    }

    fn expr(&mut self, e: &'a Expr) {
        self.note_keywords(e);
        grow(|| match &*e.kind {
            ExprKind::Print(parts) | ExprKind::Op(Op::Write, parts) => {
                parts
                    .iter()
                    .filter(|part| !matches!(*part.kind, ExprKind::Literal(_)))
                    .for_each(|part| self.expr(part));
            }
            ExprKind::Try(body, x, handler) => {
                self.expr(body);
                x.ty.iter().for_each(|t| self.ty(t));
                let mark = self.scope.mark();
                self.bind(x);
                self.expr(handler);
                self.scope.leave(mark);
            }
            ExprKind::Var(_) => {
                if let Some((Meaning::Function(function), _)) = self.mention(e) {
                    self.names.function_values.insert(function);
                    self.names.has_functions = true;
                }
            }
            ExprKind::Apply(callee, args) if matches!(*callee.kind, ExprKind::Var(_)) => {
                // A function under a contract is called as a value.
                if let Some((Meaning::Function(function), true)) = self.mention(callee) {
                    self.names.function_values.insert(function);
                }
                args.iter().for_each(|arg| self.expr(arg));
            }
            ExprKind::Block(statements) => self.block(statements),
            ExprKind::Declare(..) => self.block(std::slice::from_ref(e)),
            ExprKind::ForEach(x, array, body) => {
                x.ty.iter().for_each(|t| self.ty(t));
                self.expr(array);
                let mark = self.scope.mark();
                self.bind(x);
                self.expr(body);
                self.scope.leave(mark);
            }
            ExprKind::Function(function) => {
                self.names.has_functions = true;
                self.closure(true, std::slice::from_ref(function));
            }
            ExprKind::Object(fields, methods) => {
                self.members(fields, methods, false);
                fields.iter().flat_map(|field| &field.init).for_each(|init| self.expr(init));
                self.closure(false, methods);
            }
            kind => {
                e.parts(&mut |part| self.part(part));
                self.note(kind);
            }
        });
    }

    /// A function may be called by its name or as a value.
    fn note_keywords(&mut self, e: &Expr) {
        let (name, args) = match &*e.kind {
            ExprKind::Call(_, m, args) | ExprKind::Super(Some(m), args) => (m.name, args),
            ExprKind::New(class, args) => (class.name, args),
            ExprKind::Super(None, args) => ("super".into(), args),
            ExprKind::Apply(callee, args) => {
                (if let ExprKind::Var(f) = *callee.kind { f } else { CALL.into() }, args)
            }
            _ => return,
        };
        let keywords: Vec<Name> = args
            .iter()
            .filter_map(|arg| if let ExprKind::Keyword(x, _) = &*arg.kind { Some(x.name) } else { None })
            .collect();
        let is_function = self.functions.contains_key(&name) && self.scope.find(name).is_none();
        for name in
            [name].into_iter().chain((!is_function).then(|| CALL.into())).filter(|_| !keywords.is_empty())
        {
            let call = (name, args.len(), keywords.clone());
            self.names.keywords.extend((!self.names.keywords.contains(&call)).then_some(call));
        }
    }

    fn note(&mut self, kind: &ExprKind) {
        self.names.divides |= matches!(kind, ExprKind::Op(Op::Div, _) | ExprKind::Update(_, Op::Div, _));
        self.names.has_strings |= matches!(kind, ExprKind::Literal(Literal::String(_)));
        let outside = |receiver: &Expr| self.in_closure || !matches!(*receiver.kind, ExprKind::This);
        match kind {
            ExprKind::Field(receiver, f) if outside(receiver) => self.publish(f.name, f.span),
            ExprKind::Call(receiver, m, _) if outside(receiver) => self.calls.push((m.name, m.span)),
            ExprKind::New(class, _) => self.depend(class.name),
            ExprKind::Assign(place, _) | ExprKind::Update(place, ..) => {
                if let Some(Meaning::Variable(index)) = self.names.meaning(place) {
                    self.names.bindings[index].assigned = true;
                }
            }
            _ => {}
        }
    }

    fn closure(&mut self, borrows_this: bool, methods: &'a [Function]) {
        let outer = std::mem::replace(&mut self.in_closure, borrows_this);
        methods.iter().for_each(|method| self.function(method));
        self.in_closure = outer;
    }

    fn block(&mut self, statements: &'a [Expr]) {
        let mark = self.scope.mark();
        self.hoist(statements);
        statements.iter().for_each(|statement| self.statement(statement));
        self.scope.leave(mark);
    }

    /// Makes a block's variables known, as yet uninitialised, to the functions inside it.
    fn hoist(&mut self, statements: &'a [Expr]) {
        let first = self.names.bindings.len();
        declarations(statements).for_each(|(param, init)| self.declare(param, init));
        for (index, binding) in self.names.bindings.iter().enumerate().skip(first).rev() {
            self.scope.announce(binding.param.name.name, index);
        }
    }

    fn statement(&mut self, statement: &'a Expr) {
        let ExprKind::Declare(..) = &*statement.kind else { return self.expr(statement) };
        statement.parts(&mut |part| self.part(part));
        self.scope.declare();
    }

    fn declare(&mut self, param: &'a Param, init: Option<&'a Expr>) {
        self.names.declarations.insert(param, self.names.bindings.len());
        let (assigned, captured, early, global) = (false, false, false, false);
        self.names.bindings.push(Binding { param, init, is_given: false, assigned, captured, early, global });
    }

    fn bind(&mut self, param: &'a Param) {
        self.scope.bind(param.name.name, self.names.bindings.len());
        self.declare(param, None);
        self.names.bindings.last_mut().into_iter().for_each(|binding| binding.is_given = true);
    }

    /// What a variable means, and whether it reaches this module under a contract.
    fn mention(&mut self, variable: &Expr) -> Option<(Meaning, bool)> {
        let ExprKind::Var(name) = &*variable.kind else { return None };
        let import = |defined| {
            modules::import(&self.modules, defined, variable.span).map(|(way, party)| (defined, way, party))
        };
        let (meaning, at_top, import) = match self.scope.find(*name) {
            Some(found) => {
                let binding = &mut self.names.bindings[found.value];
                let import = import(binding.param.name.span);
                binding.global |= found.depth == 0 && (!self.in_main || import.is_some());
                binding.captured |= found.depth < self.scope.depth;
                binding.early |= !found.declared;
                (Meaning::Variable(found.value), binding.global, import)
            }
            None => self
                .functions
                .get(name)
                .map(|&(index, span)| (Meaning::Function(index), true, import(span)))?,
        };
        self.names.needs_top.extend(self.class.filter(|_| at_top));
        self.names.meanings.insert(&*variable.kind, meaning);
        let next = self.names.imports.len();
        Some((meaning, import.map(|import| self.names.imports.entry(import).or_insert(next)).is_some()))
    }

    fn publish(&mut self, field: Name, span: Span) {
        self.names.public.entry(field).and_modify(|first| *first = span.min(*first)).or_insert(span);
    }

    fn depend(&mut self, on: Name) {
        if let Some(class) = self.class {
            self.dependants.entry(on).or_default().push(class);
        }
    }
}
