//! A program as the JavaScript that runs: without types, and with any calls of `RT`.

use kafka_core::text::quote;
use kafka_core::{Span, grow};

use crate::syntax::spell::{key, number_text};
use crate::syntax::tree::{
    Binary, Binder, Block, Class, Expr, ExprKind, Family, Form, Function, Literal, Program, Role, Runtime,
    Stmt, StmtKind, Unary, Var, operator,
};
use crate::syntax::types::Ty;

/// How tightly the forms bind, around the levels of the binary operators.
const SEQUENCE: u8 = 0;
const ASSIGNMENT: u8 = 1;
const CONDITIONAL: u8 = 2;
const PREFIX: u8 = 14;
const POSTFIX: u8 = 15;

/// Indentation stops growing here, which keeps the text linear in the size of the tree.
const DEEPEST_INDENT: usize = 20;
const LONGEST_TYPE: usize = 2000;

/// What a checker has found out about each clone of each function, to be shown in the text. The top level is clone 0.
pub(crate) trait Overlay {
    /// The clones of a `function` inside the `outer` one.
    fn clones(&self, _outer: usize, _function: &Function) -> Vec<usize> {
        Vec::new()
    }

    /// The starts of the calls that `e` is the last argument of, from the innermost on.
    fn around(&self, _clone: usize, _e: &Expr) -> Vec<String> {
        Vec::new()
    }

    /// The start of a call that takes the callee of `e`, and whether it takes the arguments too.
    fn caller(&self, _clone: usize, _e: &Expr, _arity: usize) -> Option<(String, bool)> {
        None
    }

    /// What stands for returning nothing.
    fn exit(&self, _clone: usize) -> Option<String> {
        None
    }

    /// The version of the variable `e`, or of the one that it initialises.
    fn version(&self, _clone: usize, _e: &Expr, _is_initialiser: bool) -> Option<usize> {
        None
    }

    /// The versions that are made where paths meet: after the code at `span`, or at its head if it is a loop.
    fn joins(&self, _clone: usize, _span: Span, _is_head: bool) -> Vec<String> {
        Vec::new()
    }
}

impl Overlay for () {}

pub(crate) fn program(program: &Program) -> String {
    overlaid(program, &())
}

pub(crate) fn overlaid(program: &Program, overlay: &dyn Overlay) -> String {
    let mut printer =
        Printer { program, overlay, clone: 0, out: String::new(), depth: 0, temporaries: Vec::new() };
    printer.body(&program.body.body);
    printer.out.trim_start().to_owned() + "\n"
}

struct Printer<'p> {
    program: &'p Program,
    overlay: &'p dyn Overlay,
    clone: usize,
    out: String,
    depth: usize,
    /// Those that have been used and not yet declared.
    temporaries: Vec<Var>,
}

impl Printer<'_> {
    fn put(&mut self, text: &str) -> &mut Self {
        self.out += text;
        self
    }

    fn line(&mut self) -> &mut Self {
        let indent = "  ".repeat(self.depth.min(DEEPEST_INDENT));
        self.put("\n").put(&indent)
    }

    fn var(&mut self, var: Var) -> &mut Self {
        self.put(&self.program.binding(var).name.name.as_str().replace('%', "$$"))
    }

    fn list<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut each: impl FnMut(&mut Self, T),
    ) -> &mut Self {
        for (index, item) in items.into_iter().enumerate() {
            each(self.put(if index > 0 { ", " } else { "" }), item);
        }
        self
    }

    fn braces(&mut self, inside: impl FnOnce(&mut Self)) -> &mut Self {
        let start = self.put("{").out.len();
        self.depth += 1;
        grow(|| inside(self));
        self.depth -= 1;
        if self.out.len() > start { self.line() } else { self }.put("}")
    }

    fn block(&mut self, block: &Block) -> &mut Self {
        self.braces(|printer| printer.statements(&block.body))
    }

    /// The statements of a function or of the file, with its temporaries declared after any `"use strict"`.
    fn body(&mut self, statements: &[Stmt]) {
        let is_directive =
            |s: &&Stmt| matches!(&*s.kind, StmtKind::Expr(e) if matches!(*e.kind, ExprKind::Literal(_)));
        let (directives, rest) = statements.split_at(statements.iter().take_while(is_directive).count());
        self.statements(directives);
        let (start, outer) = (self.out.len(), self.temporaries.len());
        self.statements(rest);
        let temporaries = self.temporaries.split_off(outer);
        if !temporaries.is_empty() {
            let rest = self.out.split_off(start);
            self.line().put("var ").list(temporaries, |p, var| _ = p.var(var)).put(";").put(&rest);
        }
    }

    fn statements(&mut self, statements: &[Stmt]) {
        // The clones of a function are a constant, which must be made before anything runs.
        let is_cloned = |it: &&Stmt| matches!(&*it.kind, StmtKind::Function(_, f) if self.overlay.clones(self.clone, f).len() > 1);
        let (cloned, others): (Vec<_>, Vec<_>) = statements.iter().partition(is_cloned);
        for statement in cloned.into_iter().chain(others) {
            self.line().statement(statement);
            let joins = if matches!(*statement.kind, StmtKind::Expr(_)) {
                Vec::new()
            } else {
                self.overlay.joins(self.clone, statement.span, false)
            };
            joins.iter().for_each(|join| _ = self.line().put(join).put(";"));
        }
    }

    /// The versions that are made at `span`, in brackets.
    fn joins(&mut self, span: Span, is_head: bool) -> &mut Self {
        let joins = self.overlay.joins(self.clone, span, is_head);
        if joins.is_empty() { self } else { self.put(" [").put(&joins.join("; ")).put("]") }
    }

    fn version(&mut self, e: Option<&Expr>, is_initialiser: bool) -> &mut Self {
        let version = e.and_then(|e| self.overlay.version(self.clone, e, is_initialiser));
        self.put(&version.map(|n| format!("${n}")).unwrap_or_default())
    }

    /// Prints `function` by `each` for every clone of it, with this between them.
    fn clones(&mut self, function: &Function, between: &str, each: impl Fn(&mut Self)) -> &mut Self {
        let (outer, mut all) = (self.clone, self.overlay.clones(self.clone, function));
        all.extend(all.is_empty().then_some(usize::MAX));
        for (at, clone) in all.into_iter().enumerate() {
            self.clone = clone;
            each(self.put(if at > 0 { between } else { "" }));
        }
        self.clone = outer;
        self
    }

    /// A function as a value.
    fn closure(&mut self, function: &Function) -> &mut Self {
        let name = if function.titled { function.name.as_str() } else { "" };
        let word = if function.form == Form::Arrow { String::new() } else { format!("function {name}") };
        let (open, close) = if self.overlay.clones(self.clone, function).len() > 1 {
            ("RT.clones([", "])")
        } else {
            ("", "")
        };
        self.put(open).clones(function, ", ", |p| _ = p.put(&word).function(function)).put(close)
    }

    fn binder(&self, var: Var) -> &'static str {
        match self.program.binding(var).role {
            Role::Variable(Binder::Let) => "let ",
            Role::Variable(Binder::Const) => "const ",
            _ => "var ",
        }
    }

    /// The declarations or the expression of a statement, without the semicolon.
    fn clause(&mut self, statement: &Stmt, first: bool) -> &mut Self {
        match &*statement.kind {
            StmtKind::Declare(declaration) => {
                self.put(if first { self.binder(declaration.var) } else { "" });
                self.var(declaration.var).version(declaration.init.as_ref(), true).optional(
                    " = ",
                    declaration.init.as_ref(),
                    ASSIGNMENT,
                )
            }
            StmtKind::Expr(e) => {
                let start = self.out.len();
                self.expr(e, SEQUENCE);
                if self.out[start..].starts_with('{') || self.out[start..].starts_with("function") {
                    self.put(")").out.insert(start, '(');
                }
                self
            }
            _ => self,
        }
    }

    fn optional(&mut self, before: &str, e: Option<&Expr>, level: u8) -> &mut Self {
        match e {
            Some(e) => self.put(before).expr(e, level),
            None => self,
        }
    }

    fn statement(&mut self, statement: &Stmt) {
        match &*statement.kind {
            StmtKind::Expr(_) | StmtKind::Declare(_) => self.clause(statement, true).put(";"),
            StmtKind::Function(var, function) if self.overlay.clones(self.clone, function).len() > 1 => {
                self.put("const ").var(*var).put(" = ").closure(function).put(";")
            }
            StmtKind::Function(var, function) => {
                self.put("function ").var(*var).clones(function, "", |p| _ = p.function(function))
            }
            StmtKind::Class(class) => self.class(class),
            StmtKind::Block(block) => self.block(block),
            StmtKind::If(test, then, None) => self.put("if (").expr(test, SEQUENCE).put(") ").block(then),
            StmtKind::If(test, then, Some(otherwise)) => {
                self.put("if (").expr(test, SEQUENCE).put(") ").block(then).put(" else ").block(otherwise)
            }
            StmtKind::Loop(repeat) => {
                match (&repeat.head.body[..], repeat.test.as_ref(), repeat.step.as_ref()) {
                    (_, test, _) if !repeat.tests_first => {
                        self.put("do ").block(&repeat.body).optional(" while (", test, SEQUENCE).put(");")
                    }
                    ([], Some(test), None) => self
                        .put("while")
                        .joins(statement.span, true)
                        .put(" (")
                        .expr(test, SEQUENCE)
                        .put(") ")
                        .block(&repeat.body),
                    (head, test, step) => {
                        self.put("for (").list(head.iter().enumerate(), |p, (i, s)| _ = p.clause(s, i == 0));
                        self.put(";").joins(statement.span, true).optional(" ", test, SEQUENCE).put(";");
                        step.iter()
                            .for_each(|step| _ = self.joins(step.span, true).put(" ").expr(step, SEQUENCE));
                        self.put(") ").block(&repeat.body)
                    }
                }
            }
            StmtKind::Switch(subject, cases, block) => {
                self.put("switch (").expr(subject, SEQUENCE).put(") ").braces(|p| {
                    for (index, (test, start)) in cases.iter().enumerate() {
                        p.line().put(if test.is_some() { "case" } else { "default" });
                        p.optional(" ", test.as_ref(), ASSIGNMENT).put(":").depth += 1;
                        p.statements(
                            &block.body[*start..cases.get(index + 1).map_or(block.body.len(), |next| next.1)],
                        );
                        p.depth -= 1;
                    }
                })
            }
            StmtKind::Return(None) if let Some(exit) = self.overlay.exit(self.clone) => self.put(&exit),
            StmtKind::Return(value) => self.put("return").optional(" ", value.as_ref(), SEQUENCE).put(";"),
            StmtKind::Each(each) => {
                let (binder, word) = (self.binder(each.var), if each.is_keys { " in " } else { " of " });
                self.put("for (")
                    .put(binder)
                    .var(each.var)
                    .put(word)
                    .expr(&each.subject, ASSIGNMENT)
                    .put(") ")
                    .block(&each.body)
            }
            StmtKind::Throw(e) => self.put("throw ").expr(e, SEQUENCE).put(";"),
            StmtKind::Try(attempt) => {
                self.put("try ").block(&attempt.body);
                if let Some((var, block)) = &attempt.catch {
                    self.put(" catch ");
                    var.iter().for_each(|&var| _ = self.put("(").var(var).put(") "));
                    self.block(block);
                }
                attempt.finally.iter().fold(self, |p, block| p.put(" finally ").block(block))
            }
            StmtKind::Break => self.put("break;"),
            StmtKind::Continue => self.put("continue;"),
        };
    }

    fn class(&mut self, class: &Class) -> &mut Self {
        self.put("class ").var(class.var);
        class.parent.iter().for_each(|&parent| _ = self.put(" extends ").var(parent));
        self.put(" ").braces(|p| {
            for field in &class.fields {
                p.line()
                    .put(&key(field.name.name.as_str()))
                    .optional(" = ", field.init.as_ref(), ASSIGNMENT)
                    .put(";");
            }
            for function in class.constructor.iter().chain(&class.methods) {
                let name = if function.form == Form::Constructor {
                    "constructor".into()
                } else {
                    key(function.name.as_str())
                };
                p.clones(function, "", |p| _ = p.line().put(&name).function(function));
            }
        })
    }

    /// The parameters and the body.
    fn function(&mut self, function: &Function) -> &mut Self {
        self.put("(").list(&function.params, |p, &(var, _)| _ = p.var(var));
        self.put(if function.form == Form::Arrow { ") => " } else { ") " }).braces(|p| {
            p.body(&function.body.body);
            p.overlay.exit(p.clone).into_iter().for_each(|exit| _ = p.line().put(&exit));
        })
    }

    fn arguments(&mut self, args: &[Expr]) -> &mut Self {
        self.put("(").list(args, |p, arg| _ = p.expr(arg, ASSIGNMENT)).put(")")
    }

    /// `e`, in parentheses if it binds less tightly than `level`.
    fn expr(&mut self, e: &Expr, level: u8) -> &mut Self {
        let calls = self.overlay.around(self.clone, e);
        calls.iter().rev().for_each(|call| _ = self.put(call));
        self.bare(e, if calls.is_empty() { level } else { ASSIGNMENT }).put(&")".repeat(calls.len()))
    }

    fn bare(&mut self, e: &Expr, level: u8) -> &mut Self {
        let own = match &*e.kind {
            ExprKind::Bracketed(inner) | ExprKind::Assert(_, inner) => {
                return grow(|| self.expr(inner, level));
            }
            ExprKind::Sequence(..) if self.postfix(e).is_some() => PREFIX,
            ExprKind::Sequence(..) => SEQUENCE,
            ExprKind::Assign(..) => ASSIGNMENT,
            ExprKind::Function(function) if function.form == Form::Arrow => ASSIGNMENT,
            ExprKind::Conditional(..) => CONDITIONAL,
            ExprKind::Binary(_, Binary::Coalesce, _) => CONDITIONAL,
            ExprKind::Binary(_, op, _) => operator(*op).1,
            ExprKind::Unary(Unary::Text, _) => POSTFIX,
            ExprKind::Unary(..) | ExprKind::Literal(Literal::Number(_)) => PREFIX,
            _ => POSTFIX,
        };
        let (open, close) = if own < level { ("(", ")") } else { ("", "") };
        grow(|| _ = self.put(open).form(e).joins(e.span, false));
        self.put(close)
    }

    fn form(&mut self, e: &Expr) -> &mut Self {
        match &*e.kind {
            ExprKind::Literal(Literal::Undefined) => self.put("undefined"),
            ExprKind::Literal(Literal::Null) => self.put("null"),
            ExprKind::Literal(Literal::Bool(b)) => self.put(&b.to_string()),
            ExprKind::Literal(Literal::Number(n)) => self.put(&number_text(*n)),
            ExprKind::Literal(Literal::String(text)) => self.put(&quote(text, '"')),
            ExprKind::Literal(Literal::Native(builtin)) => self.put(builtin.name),
            ExprKind::Array(items) => {
                self.put("[").list(items, |p, item| _ = p.expr(item, ASSIGNMENT)).put("]")
            }
            ExprKind::Var(var) => self.var(*var).version(Some(e), false),
            ExprKind::Unbound(name) => self.put(name.as_str()),
            ExprKind::Object(properties) if properties.is_empty() => self.put("{}"),
            ExprKind::Object(properties) => {
                self.put("{ ").list(properties, |p, (name, value)| match &*value.kind {
                    ExprKind::Function(f) if f.form == Form::Method => {
                        _ = p.put(&key(name.name.as_str())).function(f)
                    }
                    _ => _ = p.put(&key(name.name.as_str())).put(": ").expr(value, ASSIGNMENT),
                });
                self.put(" }")
            }
            ExprKind::Function(function) => self.closure(function),
            ExprKind::Bracketed(inner) | ExprKind::Assert(_, inner) => self.form(inner),
            ExprKind::Member(object, name) => self.expr(object, POSTFIX).put(".").put(name.name.as_str()),
            ExprKind::Index(object, key) => self.expr(object, POSTFIX).put("[").expr(key, SEQUENCE).put("]"),
            ExprKind::Call(callee, args) => match self.overlay.caller(self.clone, e, args.len()) {
                Some((start, true)) => self
                    .put(&start)
                    .list([callee].into_iter().chain(args), |p, e| _ = p.expr(e, ASSIGNMENT))
                    .put(")"),
                Some((start, false)) => self.put(&start).expr(callee, ASSIGNMENT).put(")").arguments(args),
                None => self.expr(callee, POSTFIX).arguments(args),
            },
            ExprKind::Binary(a, _, b) if let Some((start, _)) = self.overlay.caller(self.clone, e, 2) => {
                self.put(&start).put("RT.plus, ").list([a, b], |p, e| _ = p.expr(e, ASSIGNMENT)).put(")")
            }
            ExprKind::Library(builtin, args) => {
                let dot = if builtin.owner.is_empty() { "" } else { "." };
                self.put(builtin.owner).put(dot).put(builtin.name).arguments(args)
            }
            ExprKind::New(class, args) => {
                let level = POSTFIX + u8::from(!matches!(*class.kind, ExprKind::Var(_)));
                self.put("new ").expr(class, level).arguments(args)
            }
            ExprKind::Super { method: None, args, .. } => self.put("super").arguments(args),
            ExprKind::Super { method: Some(name), args, .. } => {
                self.put("super.").put(name.name.as_str()).arguments(args)
            }
            ExprKind::Assign(place, value) => self.assignment(place, value),
            ExprKind::Unary(Unary::Text, operand) => self.put("`${").expr(operand, SEQUENCE).put("}`"),
            ExprKind::Unary(op, operand) => {
                let signed = matches!(
                    *operand.kind,
                    ExprKind::Unary(..) | ExprKind::Assert(..) | ExprKind::Sequence(..)
                );
                self.put(op.symbol()).expr(operand, if signed { POSTFIX } else { PREFIX })
            }
            ExprKind::Binary(left, op, right) => {
                let (symbol, level) = operator(*op);
                let (before, after) = match op {
                    Binary::Pow => (POSTFIX, level),
                    Binary::Coalesce => (level + 2, level + 2),
                    _ => (level, level + 1),
                };
                self.expr(left, before).put(" ").put(symbol).put(" ").expr(right, after)
            }
            ExprKind::Conditional(test, then, otherwise) => self
                .expr(test, CONDITIONAL + 1)
                .put(" ? ")
                .expr(then, ASSIGNMENT)
                .put(" : ")
                .expr(otherwise, ASSIGNMENT),
            ExprKind::Sequence(..) if let Some((place, symbol)) = self.postfix(e) => {
                self.expr(place, POSTFIX).put(symbol).put(symbol)
            }
            ExprKind::Sequence(Some(var), first, second) => {
                self.temporaries.push(*var);
                self.var(*var).put(" = ").expr(first, ASSIGNMENT).put(", ").expr(second, SEQUENCE)
            }
            ExprKind::Sequence(None, first, second) => {
                self.expr(first, SEQUENCE).put(", ").expr(second, SEQUENCE)
            }
            ExprKind::Runtime(function, operands) => self.runtime(function, operands),
        }
    }

    fn postfix<'e>(&self, e: &'e Expr) -> Option<(&'e Expr, &'static str)> {
        postfix(e).filter(|it| self.overlay.version(self.clone, it.0, false).is_none())
    }

    /// An assignment, as `+=` or `++` if it was written so and no check has come between.
    fn assignment(&mut self, place: &Expr, value: &Expr) -> &mut Self {
        let same = |read: &Expr| read.span == place.span && !matches!(*read.kind, ExprKind::Runtime(..));
        if let ExprKind::Binary(read, op, operand) = &*value.kind
            && same(read)
            && self.overlay.version(self.clone, place, false).is_none()
            && Family::of(*op) != Family::Choice
        {
            let symbol = operator(*op).0;
            return match *read.kind {
                ExprKind::Unary(..) => self.put(symbol).put(symbol).expr(place, POSTFIX),
                _ => self.expr(place, POSTFIX).put(" ").put(symbol).put("= ").expr(operand, ASSIGNMENT),
            };
        }
        self.expr(place, POSTFIX).put(" = ").expr(value, ASSIGNMENT)
    }

    /// A call of `RT`. An operand is followed by its static type, where that tells more than its value does.
    fn runtime(&mut self, function: &Runtime, operands: &[Expr]) -> &mut Self {
        let (name, types, target): (_, Vec<Ty>, _) = match function {
            Runtime::ShallowTag(loss) => ("shallowTag", Vec::new(), Some(*loss)),
            Runtime::CheckAndTag { from, to } => ("checkAndTag", vec![*from], Some(*to)),
            Runtime::Read(object) => ("readField", vec![*object], None),
            Runtime::Write { object, value } => ("writeField", vec![*object, Ty::ANY, *value], None),
            Runtime::CallMethod(object, args) => {
                ("callMethod", [&[*object, Ty::ANY], &args[..]].concat(), None)
            }
            Runtime::CallFunction(args) => ("callFunction", [&[Ty::ANY], &args[..]].concat(), None),
        };
        let table = &self.program.types;
        self.put("RT.").put(name).put("(").list(operands.iter().enumerate(), |p, (index, operand)| {
            match types.get(index).filter(|&&ty| table.shape(ty).is_some()) {
                Some(&ty) => p.expr(operand, POSTFIX).put(" as ").put(&table.spell(ty, LONGEST_TYPE)),
                None => p.expr(operand, ASSIGNMENT),
            };
        });
        target.into_iter().for_each(|ty| _ = self.put(", ").put(&table.spell(ty, LONGEST_TYPE)));
        self.put(")")
    }
}

/// The place and the operator of `e`, if it was written as `p++` or `p--` and no check has come between.
fn postfix(e: &Expr) -> Option<(&Expr, &'static str)> {
    let ExprKind::Sequence(Some(_), old, rest) = &*e.kind else { return None };
    let (ExprKind::Unary(..), ExprKind::Sequence(None, store, _)) = (&*old.kind, &*rest.kind) else {
        return None;
    };
    let ExprKind::Assign(place, sum) = &*store.kind else { return None };
    if let ExprKind::Binary(_, op, _) = *sum.kind { Some((place, operator(op).0)) } else { None }
}
