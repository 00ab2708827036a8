//! From the source tree to Python.
//!
//! Python has statements where the source tree has expressions. A sequence in an expression becomes
//! `(a, b)[-1]` and an assignment `(x := e)`. What is left, such as a loop or an annotated function, goes in a
//! numbered `def` or `class` just before its statement, and is put back in place when the text is read.

mod classes;
mod exprs;
mod members;
mod prepare;
mod statements;
mod variables;

use std::collections::BTreeSet;

use kafka_core::{Base, Diagnostic, Name, Span, Style, grow};
use kafka_sources::syntax::{Class, ExprKind, Function, Program, Type, TypeKind};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Result;
use crate::helpers::{self, HELPERS, Meaning};
use members::Members;
use statements::Goal;
use variables::Variables;

/// Python refuses a file with more levels of indentation.
const DEEPEST_INDENT: usize = 99;

struct Printer<'a> {
    /// The lines so far, each with its level. One that stays empty is left out.
    lines: Vec<(usize, String)>,
    level: usize,
    members: Members,
    variables: Variables,
    /// The Python names of classes and aliases.
    types: FxHashMap<Name, Name>,
    classes: FxHashMap<Name, &'a Class>,
    /// The class whose method is being printed.
    class: Option<&'a Class>,
    /// The function values that a `lambda` can spell.
    lambdas: FxHashSet<*const Function>,
    jumps: statements::Jumps,
    imports: BTreeSet<&'static str>,
    /// Indices into [`HELPERS`].
    helpers: BTreeSet<usize>,
    styles: Vec<Style>,
    numbered: usize,
}

/// The text of `program`.
pub fn program(program: &Program) -> Result<String> {
    let program = &prepare::prepare(program.clone());
    let mut printer = Printer {
        lines: Vec::new(),
        level: 0,
        members: Members::of(program),
        variables: Variables::of(program),
        types: FxHashMap::default(),
        classes: program.classes.iter().map(|class| (class.name.name, class)).collect(),
        class: None,
        lambdas: prepare::lambdas(program),
        jumps: statements::Jumps::default(),
        imports: BTreeSet::new(),
        helpers: BTreeSet::new(),
        styles: Vec::new(),
        numbered: 0,
    };
    printer.module(program)?;
    Ok(printer.finish())
}

impl<'a> Printer<'a> {
    fn module(&mut self, program: &'a Program) -> Result<()> {
        let aliases = program.aliases.iter().map(|alias| alias.name);
        let mut names: Vec<_> = program.classes.iter().map(|class| class.name).chain(aliases).collect();
        // A result is reported by its class's name, so those that Python can spell get first pick.
        names.sort_by_key(|x| variables::identifier_like(x.name) != x.name.as_str());
        for name in names {
            self.types.entry(name.name).or_insert_with(|| self.variables.type_name(name.name));
        }
        let functions: Vec<Name> =
            program.functions.iter().map(|f| self.variables.bind_function(f.name.name)).collect();
        let main = match &*program.main.kind {
            ExprKind::Block(statements) => statements.as_slice(),
            _ => std::slice::from_ref(&program.main),
        };
        self.variables.open_block(main);
        for alias in &program.aliases {
            let (name, marker) = (self.type_name(alias.name.name), self.typing("TypeAlias"));
            let ty = self.ty(&alias.ty)?;
            self.line(format!("{name}: {marker} = \"{ty}\""));
        }
        for class in self.parents_first(&program.classes) {
            self.gap();
            self.class(class)?;
        }
        for (function, name) in program.functions.iter().zip(functions) {
            self.gap();
            self.def(name, function, false)?;
        }
        self.gap();
        self.sequence(main, Goal::Result)
    }

    fn finish(self) -> String {
        let words: Vec<&str> = self.imports.iter().copied().filter(|&word| word != "typing").collect();
        let mut head = String::from("from __future__ import annotations\n");
        if !self.imports.is_empty() {
            head.push('\n');
        }
        if self.imports.contains("typing") {
            head.push_str("import typing\n");
        }
        if !words.is_empty() {
            head.push_str(&format!("from typing import {}\n", words.join(", ")));
        }
        for (index, style) in self.styles.iter().enumerate() {
            let words = style.words().map(exprs::quote).join(", ");
            head.push_str(&format!("\n{}{} = ({words})\n", helpers::STYLE, index + 1));
        }
        let mut parts = vec![head];
        parts.extend(self.helpers.iter().map(|&index| format!("{}\n", HELPERS[index].text)));
        parts.push(String::new());
        for (level, line) in self.lines.iter().filter(|(_, line)| !line.is_empty()) {
            match (parts.last_mut(), line.as_str()) {
                (Some(part), "\n") if *level > 0 => part.push('\n'),
                (Some(part), line) if line != "\n" => part.extend([&"    ".repeat(*level), line, "\n"]),
                _ => parts.push(String::new()),
            }
        }
        parts.retain(|part| !part.is_empty());
        parts.join("\n\n")
    }

    fn line(&mut self, text: impl Into<String>) {
        self.lines.push((self.level, text.into()));
    }

    /// The blank lines between two definitions.
    fn gap(&mut self) {
        self.line("\n");
    }

    /// `head:` and the lines that `body` adds, or `pass`.
    fn suite(&mut self, head: &str, span: Span, body: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        if self.level == DEEPEST_INDENT {
            return Err(unspellable(span, &format!("blocks nested more than {DEEPEST_INDENT} deep")));
        }
        self.line(format!("{head}:"));
        let start = self.lines.len();
        self.level += 1;
        body(self)?;
        if self.lines[start..].iter().all(|(_, line)| line.is_empty()) {
            self.line("pass");
        }
        self.level -= 1;
        Ok(())
    }

    /// A new name of one of the numbered kinds in [`helpers`].
    fn number(&mut self, prefix: &str) -> Name {
        self.numbered += 1;
        format!("{prefix}{}", self.numbered).into()
    }

    /// A word of `typing`, qualified if a class has taken it.
    fn typing(&mut self, word: &'static str) -> String {
        let is_taken = self.types.get(&word.into()).is_some_and(|name| *name == word);
        self.imports.insert(if is_taken { "typing" } else { word });
        if is_taken { format!("typing.{word}") } else { word.to_owned() }
    }

    /// The name of the helper that has this meaning.
    fn helper(&mut self, meaning: &Meaning, span: Span) -> Result<&'static str> {
        let index = HELPERS.iter().position(|helper| helper.meaning == *meaning);
        let index = index.ok_or_else(|| unspellable(span, "this operator"))?;
        self.helpers.insert(index);
        Ok(HELPERS[index].name())
    }

    fn type_name(&self, name: Name) -> Name {
        self.types.get(&name).copied().unwrap_or_else(|| Variables::unbound(name))
    }

    fn ty(&mut self, ty: &Type) -> Result<String> {
        let mut text = String::new();
        self.write_type(ty, &mut text)?;
        Ok(text)
    }

    fn write_type(&mut self, ty: &Type, out: &mut String) -> Result<()> {
        match &*ty.kind {
            TypeKind::Any => out.push_str(&self.typing("Any")),
            TypeKind::Named(name) => out.push_str(self.type_name(*name).as_str()),
            TypeKind::Base(base) => out.push_str(base_name(*base)),
            TypeKind::Array(element) => {
                out.push_str("list[");
                grow(|| self.write_type(element, out))?;
                out.push(']');
            }
            TypeKind::Function(params, result) => {
                out.extend([&self.typing("Callable"), "[["]);
                for (index, param) in params.iter().enumerate() {
                    out.push_str(if index > 0 { ", " } else { "" });
                    grow(|| self.write_type(param, out))?;
                }
                out.push_str("], ");
                grow(|| self.write_type(result, out))?;
                out.push(']');
            }
            TypeKind::Like(_) => return Err(unspellable(ty.span, "like types")),
            _ => return Err(unspellable(ty.span, "this type")),
        }
        Ok(())
    }
}

fn base_name(base: Base) -> &'static str {
    crate::words::TYPING.base(base)
}

fn unspellable(span: Span, what: &str) -> Diagnostic {
    Diagnostic::new(span, format!("Python cannot spell {what}"))
}
