//! From the tree of Python to the source tree.
//!
//! Every variable is first declared at the top of its function, as Python has it. Then `sink` moves the
//! declarations inwards.

mod builtins;
mod checked;
mod classes;
mod collections;
mod decorated;
mod exceptions;
mod exprs;
mod hierarchy;
mod loops;
mod names;
pub mod order;
mod sink;
mod statements;
mod statics;
mod strings;
mod targets;
mod types;

use kafka_core::{Diagnostic, Name, Span, Style};
use kafka_sources::differences::Differences;
use kafka_sources::front::build::{self, var};
use kafka_sources::front::{Data, Scopes};
use kafka_sources::syntax::{Expr, ExprKind, Generic, Ident, Param, Program};
use kafka_sources::{Dialect, Files, Parsed};
use names::{Binding, Scope};
pub use names::{defined, is_own_module};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::helpers::{self, HELPERS, Helper};
use crate::read::Linked;
use crate::tree::{self as py, Comparison, Stmt, StmtKind};
use crate::{Result, differences};

#[derive(Default)]
struct Respeller<'a> {
    text: &'a str,
    linked: Option<&'a Linked>,
    bindings: Scopes<Binding>,
    scope: Scope,
    /// The names in `global` and `nonlocal` statements: the variables that a call may assign.
    volatile: FxHashSet<Name>,
    /// The names of the methods that the file defines, in any class.
    methods: FxHashSet<Name>,
    /// The same for the attributes that it declares or assigns.
    attributes: FxHashSet<Name>,
    properties: FxHashSet<Name>,
    classes: classes::Known,
    styles: FxHashMap<Name, Style>,
    dialect: Option<&'static Dialect>,
    temporaries: usize,
    /// Whether the program is known to be wide, so that it need not keep to the forms that the others have.
    is_wide: bool,
    /// The values of default arguments, which are computed before the definition at hand.
    defaults: Vec<Expr>,
    /// The exceptions that are being handled.
    handled: Vec<Ident>,
    /// The type variables of the module; and those that the definitions around the code at hand have taken.
    type_variables: FxHashMap<Name, Generic>,
    generics: Vec<Name>,
    statics: statics::Statics,
    /// Whether the program uses `random`; and `type`, whose results have a text of their own.
    draws: bool,
    shows_types: bool,
    /// Its data files, and a place where it opens one.
    data: Option<&'a Data>,
    opens: Option<Span>,
    /// The number of arguments in the calls of each name, if that is always the same.
    calls: FxHashMap<Name, Option<usize>>,
    notes: Differences,
}

/// The program that a file's statements make.
pub fn program(files: &Files<'_>, module: &Linked) -> Result<Parsed> {
    let (parsed, opens) = respell(files.text(), module, None)?;
    if kafka_sources::is_wide(&parsed.program).is_none() {
        return Ok(parsed);
    }
    Ok(respell(files.text(), module, Some(&Data::of(files, &parsed.program, opens)?))?.0)
}

/// A program that has its `data` is known to be wide.
fn respell(text: &str, linked: &Linked, data: Option<&Data>) -> Result<(Parsed, Option<Span>)> {
    let (module, is_wide) = (&linked.statements[..], data.is_some());
    let mut respeller = Respeller {
        text,
        is_wide,
        data,
        linked: Some(linked),
        shows_types: is_wide && (text.contains("type(") || text.contains("__class__")),
        notes: differences::new(),
        ..Respeller::default()
    };
    let statements: Vec<&Stmt> =
        module.iter().flat_map(|s| respeller.main_guard(s).unwrap_or(std::slice::from_ref(s))).collect();
    let mut program = respeller.module(&statements)?;
    let Respeller { mut notes, classes, volatile, opens, .. } = respeller;
    let copied = linked.copied.iter().find(|x| volatile.contains(&x.name));
    notes.note(copied.map(|x| x.span), "`from` copies the value that a variable has at that time");
    if sink::declarations(&mut program)? {
        notes.void = Some(differences::UNSET);
    }
    // A program that names one of these could tell that an attribute is there too soon.
    if is_wide && !["hasattr", "AttributeError", "__slots__"].iter().any(|word| text.contains(word)) {
        hierarchy::adopt(&mut program, &mut notes);
    }
    hierarchy::settle(&mut program, &classes.initialised, &mut notes)?;
    differences::survey(&program, &mut notes);
    checked::mark(text, module, &mut program);
    let mut parsed = Parsed::new(program, Some("transient"));
    parsed.differences = notes;
    Ok((parsed, opens))
}

impl Respeller<'_> {
    fn module(&mut self, statements: &[&Stmt]) -> Result<Program> {
        self.bind_module(statements)?;
        let mut program = Program::new(Vec::new(), Expr::void(Span::NONE));
        let (mut main, mut result) = (Vec::new(), None);
        for &statement in statements {
            match &*statement.kind {
                StmtKind::Class(class) if !names::is_inlined(class.name.name) => {
                    program.classes.push(self.class(class, &mut main)?);
                    program.functions.append(&mut self.statics.functions);
                }
                StmtKind::Def(_) if self.helper(statement).is_some() => {}
                StmtKind::Def(def) if !names::is_inlined(def.name.name) => {
                    program.functions.push(self.function(def, None)?);
                    main.append(&mut self.defaults);
                }
                _ if self.style(statement)?.is_some() => {}
                _ if self.type_variable(statement)? => {}
                _ if let Some(alias) = self.alias_definition(statement)? => program.aliases.push(alias),
                StmtKind::Expr(e) if !is_comment(e) => {
                    main.push(self.expr(e)?);
                    result = Some(main.len());
                }
                _ => self.statement(statement, &mut main)?,
            }
        }
        let end = Span::new(self.text.trim_end().len(), self.text.trim_end().len());
        if result != Some(main.len()) {
            main.push(Expr::void(end));
        }
        if self.draws {
            main.insert(
                0,
                build::declare(
                    Ident::new(builtins::GENERATOR, Span::NONE),
                    None,
                    build::quote("new #Random()", [], Span::NONE),
                ),
            );
        }
        program.main = self.leave(Scope::default(), main);
        program.dialect = self.dialect.unwrap_or(&crate::TYPING);
        Ok(program)
    }

    /// The body of `if __name__ == "__main__":`.
    fn main_guard<'s>(&self, statement: &'s Stmt) -> Option<&'s [Stmt]> {
        let StmtKind::If(test, body, otherwise) = &*statement.kind else { return None };
        let py::ExprKind::Compare(a, rest) = &*test.bare().kind else { return None };
        let [(Comparison::Equal(false), b)] = rest.as_slice() else { return None };
        let guards = |name: &py::Expr, value| {
            name.ident().is_some_and(|x| x.name == "__name__")
                && self.string(value).is_some_and(|value| value == "__main__")
        };
        let is_main = self.module_name(statement.span) == "__main__";
        (otherwise.is_empty() && (guards(a, b) || guards(b, a))).then_some(if is_main { body } else { &[] })
    }

    /// `__name__` at `span`.
    fn module_name(&self, span: Span) -> &str {
        let imported = self.linked.iter().flat_map(|it| it.files.iter().rev().skip(1));
        imported
            .into_iter()
            .find(|file| Span::from(file.0.clone()).contains(span))
            .map_or("__main__", |file| &file.1)
    }

    /// The expression in a `part` of the text.
    fn fragment(&self, part: std::ops::Range<usize>) -> Result<py::Expr> {
        let file = self.linked.iter().flat_map(|it| &it.files).find(|file| file.0.contains(&part.start));
        crate::read::fragment(self.text, part, file.map(|file| &file.2))
    }

    /// The helper of a printed program that `statement` defines.
    fn helper(&self, statement: &Stmt) -> Option<&'static Helper> {
        let text = self.text.get(statement.span.range()?)?;
        let blank = |rest: &str| rest.lines().map(str::trim).all(|l| l.is_empty() || l.starts_with('#'));
        HELPERS.iter().find(|helper| text.strip_prefix(helper.text).is_some_and(blank))
    }

    /// The style of a printed program that `statement` defines.
    fn style(&self, statement: &Stmt) -> Result<Option<(Name, Style)>> {
        let StmtKind::Assign(targets, value) = &*statement.kind else { return Ok(None) };
        let name = targets.iter().find_map(py::Expr::ident).map(|x| x.name);
        let Some(name) = name.filter(|&name| helpers::numbered(name, helpers::STYLE)) else {
            return Ok(None);
        };
        let words: Option<Vec<String>> = value.parts().iter().map(|word| self.string(word)).collect();
        let words: [String; 7] = words
            .and_then(|words| words.try_into().ok())
            .ok_or_else(|| Diagnostic::new(value.span, "a style is a tuple of seven strings"))?;
        Ok(Some((name, Style::new(words.each_ref().map(String::as_str)))))
    }

    /// A variable that no program can name. `role` is what messages call it.
    fn temporary(&mut self, role: &str, span: Span) -> Ident {
        self.temporaries += 1;
        Ident::new(format!("{role} {}", self.temporaries), span)
    }

    /// Evaluates `e` at the end of `before`, and gives a way to mention its value again and again.
    fn once(&mut self, e: Expr, before: &mut Vec<Expr>) -> Expr {
        match *e.kind {
            ExprKind::Literal(_) | ExprKind::This => e,
            ExprKind::Var(x) if !self.volatile.contains(&x) && !x.as_str().contains('.') => e,
            _ => self.saved(e, before),
        }
    }

    /// Like [`Self::once`], and safe from assignments too.
    fn saved(&mut self, e: Expr, before: &mut Vec<Expr>) -> Expr {
        let x = self.temporary("value", e.span);
        before.push(ExprKind::Declare(Param::new(x, None), Some(e)).at(x.span));
        var(x)
    }
}

/// Whether a top-level expression is only there to be read: `...`, or a string in triple quotes.
fn is_comment(e: &py::Expr) -> bool {
    match &*e.kind {
        py::ExprKind::Strings(parts) => parts.iter().all(|part| part.triple && !part.formatted),
        kind => matches!(kind, py::ExprKind::Ellipsis),
    }
}

/// `last`, once `before` has run.
fn after(before: Vec<Expr>, last: Expr) -> Expr {
    let span = last.span;
    build::after(before, last, span)
}
